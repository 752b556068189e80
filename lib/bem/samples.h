/* What every Stokes flow on boundary elements does with its quantities at points. */
#ifndef RFI_BEM_SAMPLES_H
#define RFI_BEM_SAMPLES_H

#include "solution/solution.h"

/* psi and its gradient at a point of the fluid, and with `stress` the other quantities too. */
typedef void rfi_bem_sampler(const rf_solution *solution, vec2 point, bool stress,
                             double values[RFI_QUANTITIES]);

/* Each formulation puts this at the head of its solution. */
typedef struct {
    rf_solution base;
    rfi_bem_sampler *sample; /* not called outside the fluid, or far along a channel */
    double pressure_level;   /* added to the pressure of the elements */
    double end_pressures[2]; /* the disturbance's, far along a channel towards -x and +x */
} rfi_bem_flow;

/* From the elements' own pressure at a channel's ends. Far upstream it becomes Poiseuille's. */
void rfi_level_channel_pressure(rfi_bem_flow *flow, const double ends[2]);

/* The `evaluate` of an rfi_bem_flow. */
rf_status rfi_bem_evaluate(const rf_solution *solution, rfi_arena *scratch, size_t count,
                           const double *x, const double *y, const rfi_samples *out);

/* Copies all but psi and its gradient. */
static inline void rfi_copy_stress(const double from[RFI_QUANTITIES], double to[RFI_QUANTITIES])
{
    for (int k = 0; k < RFI_QUANTITIES; k++)
        to[k] = RFI_IS_ONE_OF(k, RFI_PSI, RFI_PSI_X, RFI_PSI_Y) ? to[k] : from[k];
}

/* `normal` points into the fluid, and is as long as the stretch of wall that it stands for. */
void rfi_add_stress_load(const double at[RFI_QUANTITIES], vec2 point, vec2 normal, rfi_load *load);

#endif
