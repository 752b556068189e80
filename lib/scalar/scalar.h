/* Poisson's equation by Ritz's method on the structure u = G + omega Phi, with Phi a spline and
 *
 *     1 / omega = 1 / omega_0 + sum 1 / omega_j,    G = omega sum u_j / omega_j,
 *
 * over the walls whose value u_j is given; omega_j vanishes on wall j to first order. The exact Phi
 * is then u / omega_0 + sum (u - u_j) / omega_j, as smooth as u. Flux and mixed conditions are the
 * natural ones of the weak form. */
#ifndef RFI_SCALAR_H
#define RFI_SCALAR_H

#include "adapt/solver.h"
#include "assembly/system.h"
#include "solution/harmonic.h"

typedef struct {
    rf_solution base;
    rf_basis *basis;
    double *fading;   /* for each wall: the length over which its weight fades, or infinity */
    double *legendre; /* of Phi, on every cell */
    double shift;     /* added to u to make its mean zero, where nothing else fixes it */
    double imbalance; /* of the fluxes and the source in that case, relative to their size */
} rfi_scalar;

static inline rfi_graded rfi_graded_at(const double *field, size_t count, size_t i)
{
    return (rfi_graded){field[i], {field[count + i], field[2 * count + i]}};
}

/* The structure at the points of one cell. */
typedef struct {
    rfi_graded *omega, *lift;
} rfi_scalar_structure;

/* Refines a first grid at thin solids. */
rf_status rfi_separate_sides(rfi_arena *arena, const rfi_domain *domain, const rfi_cut_rule *rule,
                             double tolerance, rfi_grid *grid);

/* A solution on the basis, with every coefficient zero. */
rf_status rfi_scalar_create(const rf_basis *basis, rf_solution **solution);

rf_status rfi_find_fading(rfi_scalar *scalar);

/* omega_j and u_j of the wall of the cell's piece `first`, or NULL for both if an earlier piece has
 * that wall. */
rf_status rfi_wall_structure(rfi_arena *arena, const rfi_scalar *scalar, const rfi_cell *cell,
                             size_t first, const rfi_tensor_points *points,
                             rfi_scalar_structure *wall);

/* Fills the arrays of `whole`, and clears `scratch` as it goes. */
rf_status rfi_whole_structure(rfi_arena *scratch, const rfi_scalar *scalar, const rfi_cell *cell,
                              const rfi_tensor_points *points, const rfi_scalar_structure *whole);

/* u at points in cell `index`, in an array made in the arena. */
rf_status rfi_scalar_values(rfi_arena *arena, const rfi_scalar *scalar, size_t index,
                            rfi_tensor_points points, const rfi_scalar_structure *structure,
                            rfi_graded **values);

/* A cell's quadrature points, followed by those of its walls with natural conditions. The weak form
 * is the sum over them of measure grad u . grad v + (mass u - load) v. */
typedef struct {
    rfi_element rule; /* the measure is zero on walls */
    double *mass, *load;
    int *walls; /* -1 inside */
    rfi_scalar_structure structure;
} rfi_scalar_element;

rf_status rfi_scalar_elements(rfi_arena *arena, const rfi_scalar *scalar,
                              const rf_assembler *assembler, rfi_scalar_element **elements);

/* Fills in the coefficients. Past `max_bytes` the status is RF_UNMET_MEMORY. */
rf_status rfi_scalar_solve(rfi_arena *scratch, rfi_run *run, const rf_assembler *assembler,
                           rfi_scalar_element *elements, size_t max_bytes, rfi_scalar *scalar);

/* Fills in the flux through each wall. */
rf_status rfi_scalar_fluxes(rfi_arena *scratch, const rfi_scalar_element *elements,
                            rfi_scalar *scalar);

#endif
