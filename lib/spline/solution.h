/* The solution of the spline method. */
#ifndef RFI_SPLINE_H
#define RFI_SPLINE_H

#include "assembly/system.h"

/* Legendre coefficients on every cell. */
typedef struct {
    rfi_object object;
    double *legendre;
    double at_ends[2]; /* of an infinite channel's computed part */
} rfi_pressure;

typedef struct {
    rf_solution base;
    rf_basis *basis;
    rf_assembler *assembler; /* kept only if rebuilding it would call the user back */
    double quadrature_tolerance;
    struct rfi_tail_factors *tail_factors; /* of the estimate, for a warm start; may be NULL */
    int inherited_levels; /* of refinement, since its grid was made for another problem */
    double *legendre;     /* of Phi, on every cell */
    /* Solved for on first use. Threads that race each solve, and the first to finish wins. */
    _Atomic(rfi_pressure *) pressure;
} rfi_spline_solution;

/* NULL if it is of another kind. */
const rfi_spline_solution *rfi_as_spline_solution(const rf_solution *solution);

/* The system must be in the state of these coefficients. */
rf_status rfi_spline_solution_create(const rfi_system *system, const double *coefficients,
                                     rf_solution **solution);

/* psi at the points of an element of the same or a like structure, which lies within one of the
 * solution's cells. */
void rfi_spline_stream(const rfi_spline_solution *solution, const rf_basis *basis,
                       const rfi_element *element, double *psi);

static inline const double *rfi_cell_legendre(const rf_basis *basis, const double *legendre,
                                              const rfi_cell *cell)
{
    return legendre + rfi_legendre_offset(basis, (size_t)(cell - basis->cells.items));
}

rf_status rfi_spline_assembler(const rfi_spline_solution *solution, rf_assembler **assembler);
rf_status rfi_spline_prepare_pressure(const rf_solution *solution);
rf_status rfi_spline_partial_load(const rf_solution *solution, rfi_arena *scratch,
                                  const bool *marks, rfi_load *load);

/* The velocity gradient, and inertia (a . grad) u - f, at a point of an element. */
typedef struct {
    vec2 grad_u, grad_v, source;
} rfi_momentum;

static inline rfi_momentum rfi_momentum_at(const rfi_domain *domain, const rfi_element *element,
                                           const double *psi, size_t i)
{
    const size_t count = element->points.count;
    const vec2 grad_u = {psi[4 * count + i], psi[5 * count + i]},
               grad_v = {-psi[3 * count + i], -psi[4 * count + i]};
    const vec2 a = domain->equation == RF_EQUATION_NAVIER_STOKES
                       ? (vec2){psi[2 * count + i], -psi[count + i]}
                       : domain->stream;
    const vec2 force =
        element->force ? (vec2){element->force[i], element->force[count + i]} : (vec2){0, 0};
    return (rfi_momentum){
        grad_u, grad_v,
        vec_sub(vec_scale(domain->inertia, (vec2){vec_dot(a, grad_u), vec_dot(a, grad_v)}), force)};
}

/* Whether the asymptotic values beat the computed ones, though the point is inside the far walls.
 */
bool rfi_far_field_is_better(const rfi_domain *domain, vec2 point);

/* Values beyond the far walls of an unbounded region; false if the point is outside the fluid. */
bool rfi_far_field(const rf_solution *solution, vec2 point, double values[RFI_QUANTITIES]);

#endif
