/* Boundary elements: a second engine for Stokes flow, in which only the boundary is discretised.
 *
 * RF_METHOD_BEM solves it to a tolerance in a bounded region or an infinite channel, with the
 * velocity given on the whole boundary. An outflow, a body force, inertia, a net flow through a
 * hole or anything of device.h is RF_ERROR_UNSUPPORTED. The matrix is dense, of 8 n^2 bytes for n
 * unknowns; if even the coarsest one passes the solver's budget of memory, the status is
 * RF_ERROR_LIMIT. For potential flow, see potential.h. */
#ifndef RFLOW_BEM_H
#define RFLOW_BEM_H

#include <rflow/types.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Solves by splines and by boundary elements, whatever the solver's method. `difference` is
 * measured as the goal measures errors. If either misses the tolerance, its RF_UNMET status is
 * returned with all the results. `by_splines` and `by_elements` may be NULL. */
RF_API rf_status rf_solver_compare(const rf_solver *solver, const rf_problem *problem,
                                   double tolerance, double *difference, rf_solution **by_splines,
                                   rf_solution **by_elements);

/* What holds on a channel's walls, in Kohr's formulation. */
typedef enum rf_wall_closure {
    RF_WALL_CLOSURE_NO_SLIP = 0,  /* their vorticity is an unknown, on elements of their own */
    RF_WALL_CLOSURE_PUBLISHED = 1 /* the disturbance's is set to zero, as in the paper's (4.13) */
} rf_wall_closure;

/* Kohr's formulation: stream function and vorticity, with the strip's Green functions, by
 * collocation on `elements` straight, constant elements for each obstacle (at least 3, and at least
 * one for each side). The obstacles must be rigid, and clear of the walls of an infinite channel.
 * Of the solver's settings only the budgets of unknowns and memory, the timeout and the progress
 * callback are used. The solution has no error estimate; on smooth bodies its loads converge at
 * nearly second order.
 *
 * The published closure lets the fluid slip, and does not converge to the true flow; see
 * docs/boundary-elements.md for how far off it is. */
RF_API rf_status rf_solver_solve_constant_elements(const rf_solver *solver,
                                                   const rf_problem *problem, size_t elements,
                                                   rf_wall_closure closure, rf_solution **solution);

/* Kohr's Green functions of the strip 0 <= y <= width, for a source at (xi, eta) in it: F of
 * Laplace's equation, and G = r^2 F / 4 of the biharmonic one. Both vanish on the walls, but the
 * slope of G does not. At the source F is minus infinity and G is 0; outside the strip both are
 * NaN. */
RF_API rf_status rf_strip_green(rf_context *context, double width, double xi, double eta,
                                size_t count, const double *x, const double *y, double *laplace,
                                double *biharmonic);

/* Kohr's drag coefficient (6.2), for a solution by any method in Poiseuille flow U y (l - y): the
 * force on the piece along the flow, over density radius^2 U^2 l^4 / 2. */
RF_API rf_status rf_solution_strip_drag_coefficient(const rf_solution *solution,
                                                    const rf_geometry *piece, double radius,
                                                    double *coefficient);

/* The dense system that the coefficients of a Stokes flow on boundary elements satisfy. With n
 * unknowns, `matrix` takes n rows of n values, and `right_side` n values. */
RF_API rf_status rf_solution_bem_system(const rf_solution *solution, double *matrix,
                                        double *right_side);

/* The flow that other coefficients give on the same elements. It has no error estimate. */
RF_API rf_status rf_solution_bem_with_coefficients(const rf_solution *solution,
                                                   const double *coefficients,
                                                   rf_solution **result);

#ifdef __cplusplus
}
#endif
#endif
