/* What every Stokes flow on boundary elements does with its quantities at points. */
#ifndef RFI_BEM_SAMPLES_H
#define RFI_BEM_SAMPLES_H

#include "solution/solution.h"

/* What is added to the pressure of the elements. */
typedef struct {
    double level;
    double ends[2]; /* the disturbance's whole pressure, far along a channel towards -x and +x */
} rfi_bem_pressures;

/* From the elements' own pressure at a channel's ends. Far upstream it becomes Poiseuille's. */
rfi_bem_pressures rfi_level_channel_pressure(const rfi_domain *domain, const double ends[2]);

/* psi and its gradient at a point of the fluid, and with `stress` the other quantities too. */
typedef void rfi_bem_sampler(const rf_solution *solution, vec2 point, bool stress,
                             double values[RFI_QUANTITIES]);

/* A solution's `evaluate`. It needs no sampler outside the fluid, or far along a channel. */
void rfi_bem_evaluate(const rf_solution *solution, rfi_bem_sampler *sample,
                      const rfi_bem_pressures *pressures, size_t count, const double *x,
                      const double *y, const rfi_samples *out);

/* Copies all but psi and its gradient. */
static inline void rfi_copy_stress(const double from[RFI_QUANTITIES], double to[RFI_QUANTITIES])
{
    for (int k = 0; k < RFI_QUANTITIES; k++)
        to[k] = RFI_IS_ONE_OF(k, RFI_PSI, RFI_PSI_X, RFI_PSI_Y) ? to[k] : from[k];
}

/* `normal` points into the fluid, and is as long as the stretch of wall that it stands for. */
void rfi_add_stress_load(const double at[RFI_QUANTITIES], vec2 point, vec2 normal, rfi_load *load);

#endif
