/* A quantity along a curve: the shear on a wall, or the velocity along a straight line. */
#ifndef RFI_ALONG_H
#define RFI_ALONG_H

#include "solution/solution.h"

typedef struct {
    const rf_solution *solution;
    rfi_curve curve;
    bool shear;
} rfi_along;

rf_status rfi_sample_along(const rfi_along *along, size_t count, const double *t, double *values);

/* Between two parameters at which its signs differ. Each vector has a parameter and the value. */
rf_status rfi_zero_along(const rfi_along *along, vec2 from, vec2 to, double *t);

/* Refuses any other solution. */
rf_status rfi_require_viscosity(const rf_solution *solution);

#endif
