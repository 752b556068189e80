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
    rfi_form form;
    rf_assembler *assembler; /* kept only if rebuilding it is slow, or calls the user back */
    double quadrature_tolerance;
    struct rfi_tail_factors *tail_factors; /* of the estimate, for a warm start; may be NULL */
    int inherited_levels; /* of refinement, since its grid was made for another problem */
    double *legendre;     /* of Phi, on every cell */
    /* Solved for on first use. Threads that race each solve, and the first to finish wins. */
    _Atomic(rfi_pressure *) pressure;
} rfi_spline_solution;

/* A solution keeps a body force or a friction as the solve saw it. */
static inline bool rfi_keeps_assembler(const rfi_domain *domain)
{
    return domain->forced || domain->permeability;
}

/* NULL if it is of another kind, or a scalar. */
const rfi_spline_solution *rfi_as_spline_solution(const rf_solution *solution);

/* A flow's last residual must have been that of these coefficients, as it gives the loads. */
rf_status rfi_spline_solution_create(const rfi_system *system, const double *coefficients,
                                     rf_solution **solution);

/* The field at the points of an element of the same or a like structure, which lies within one of
 * the solution's cells. The second makes the room for it. */
void rfi_spline_fill(const rfi_spline_solution *solution, const rf_basis *basis,
                     const rfi_element *element, double *field);
rf_status rfi_spline_field(rfi_arena *arena, const rfi_spline_solution *solution,
                           const rf_basis *basis, const rfi_element *element, double **field);

/* A flow's momentum on an element of its own basis. */
rf_status rfi_spline_momentum(rfi_arena *scratch, const rfi_spline_solution *solution,
                              const rfi_element *element, double *rows);

typedef struct {
    vec2 grad_u, grad_v, rate;
} rfi_momentum;

static inline rfi_momentum rfi_momentum_at(const double *point, size_t stride)
{
    return (rfi_momentum){{point[RFI_U_X * stride], point[RFI_U_Y * stride]},
                          {point[RFI_V_X * stride], point[RFI_V_Y * stride]},
                          {point[RFI_RATE_X * stride], point[RFI_RATE_Y * stride]}};
}

/* Adds a constant to Legendre coefficients on every cell. */
static inline void rfi_add_level(const rf_basis *basis, double level, double *legendre)
{
    for (size_t c = 0; c < basis->cells.count; c++)
        legendre[rfi_legendre_offset(basis, c)] += level;
}

static inline const double *rfi_cell_legendre(const rf_basis *basis, const double *legendre,
                                              const rfi_cell *cell)
{
    return legendre + rfi_legendre_offset(basis, (size_t)(cell - basis->cells.items));
}

/* At the points of an element of the basis, in a field made in the arena. */
rf_status rfi_pressure_field(rfi_arena *arena, const rf_basis *basis, const rfi_pressure *pressure,
                             const rfi_element *element, double **field);

rf_status rfi_spline_assembler(const rfi_spline_solution *solution, rf_assembler **assembler);
rf_status rfi_spline_prepare_pressure(const rf_solution *solution);
rf_status rfi_spline_partial_load(const rf_solution *solution, rfi_arena *scratch,
                                  const bool *marks, rfi_load *load);
rf_status rfi_spline_port_pressure(const rf_solution *solution, const bool *marks,
                                   double *pressure);

/* Whether the asymptotic values beat the computed ones, though the point is inside the far walls.
 */
bool rfi_far_field_is_better(const rfi_domain *domain, vec2 point);

/* Values beyond the far walls of an unbounded region; false if the point is outside the fluid. */
bool rfi_far_field(const rf_solution *solution, vec2 point, double values[RFI_QUANTITIES]);

#endif
