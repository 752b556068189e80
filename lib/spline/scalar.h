/* What a scalar needs beyond any other field: a level where no wall gives one, fluxes through its
 * walls, and cells that keep the two sides of a thin solid apart. */
#ifndef RFI_SCALAR_H
#define RFI_SCALAR_H

#include "spline/newton.h"
#include "spline/solution.h"

/* Solves to rounding. Where only fluxes are given, it changes the source on the iteration's
 * assembler to balance them, and makes the mean zero. */
rf_status rfi_solve_scalar(rfi_newton *newton, rf_assembler *assembler, rf_solution **solution);

/* Fills in the flux through each wall, on the assembler that it was solved on. */
rf_status rfi_find_fluxes(const rf_assembler *assembler, rfi_spline_solution *solution);

/* Refines a first grid at thin solids. */
rf_status rfi_separate_sides(rfi_arena *arena, const rfi_domain *domain, const rfi_cut_rule *rule,
                             double tolerance, rfi_grid *grid);

#endif
