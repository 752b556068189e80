/* Points spread through the fluid, at which velocities are compared whatever method made them. */
#ifndef RFI_PROBES_H
#define RFI_PROBES_H

#include "solution/solution.h"

typedef struct {
    size_t count;
    double *x, *y; /* in the user's coordinates */
    double *areas; /* that each stands for, in local units */
} rfi_probes;

/* Gauss points on as many lines across the fluid, or the part of a channel that is in view. */
rf_status rfi_probes_spread(rfi_arena *arena, const rfi_domain *domain, int lines,
                            rfi_probes *probes);

/* The integrals of |u|^2 for `solution`, and of its squared difference from `other`, if any. */
rf_status rfi_probes_measure(rfi_arena *scratch, const rfi_probes *probes,
                             const rf_solution *solution, const rf_solution *other, double *norm,
                             double *difference);

#endif
