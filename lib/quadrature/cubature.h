/* The one call into Cubature: an adaptive integral over the unit square. */
#ifndef RFI_CUBATURE_H
#define RFI_CUBATURE_H

#include "core/context.h"

typedef struct {
    /* Takes the points as pairs, and gives the components of one point after another. */
    rf_status (*sample)(void *job, size_t count, const double *square, double *values);
    void *job;
    size_t components;
    bool smooth; /* then the degree is raised, which is far cheaper than subdividing */
} rfi_integrand;

/* It stops at the budget of evaluations, or once the length of `errors` is within either bound. */
rf_status rfi_cubature(rf_context *context, rfi_integrand integrand, size_t budget,
                       double absolute_error, double relative_error, double *values,
                       double *errors);

#endif
