/* What the methods for potential flow and for a scalar share in writing their samples. */
#ifndef RFI_HARMONIC_H
#define RFI_HARMONIC_H

#include "solution/solution.h"

/* A function and its gradient. */
typedef struct {
    double value;
    vec2 slope;
} rfi_graded;

/* In local units. */
static inline double rfi_bernoulli(const rfi_domain *domain, double speed)
{
    return domain->inertia * (square(domain->reference_speed) - square(speed)) / 2;
}

/* The rows of second derivatives serve for vorticity and viscous stress, of which there is none. */
static inline void rfi_store_harmonic(const rfi_domain *domain, double value, vec2 gradient,
                                      const rfi_samples *out, size_t index)
{
    const double none = isnan(value) ? NAN : 0;
    const double values[RFI_QUANTITIES] = {[RFI_PSI] = value,
                                           gradient.x,
                                           gradient.y,
                                           none,
                                           none,
                                           none,
                                           [RFI_PRESSURE] =
                                               rfi_bernoulli(domain, vec_length(gradient))};
    for (int k = 0; k < RFI_QUANTITIES; k++)
        if (out->rows[k])
            out->rows[k][index] = values[k];
}

#endif
