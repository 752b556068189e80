/* The pressure of a spline solution: a spline on the same cells, which solves the form of
 * forms/pressure_simd.c. */
#ifndef RFI_PRESSURE_H
#define RFI_PRESSURE_H

#include "spline/solution.h"

/* The pressure's system on an assembler. Its matrix does not depend on the flow. */
typedef struct {
    rfi_system system;
    rfi_frontal frontal;
    double *masses;       /* each cell's share of the integral of the weight */
    double *coefficients; /* of the last pressure, less its level */
} rfi_recovery;

/* Factors the matrix. */
rf_status rfi_recovery_open(rfi_arena *arena, const rf_assembler *assembler,
                            rfi_recovery *recovery);

/* Gives the solution its pressure, unless another thread has just done so. */
rf_status rfi_recover_pressure(rfi_recovery *recovery, const rfi_spline_solution *solution);

/* Solves the system for another right side, in place. */
rf_status rfi_recovery_solve(rfi_recovery *recovery, double *vector);

/* Where the pressure of an infinite channel is that of Poiseuille flow. */
vec2 rfi_upstream_end(const rfi_domain *domain);

#endif
