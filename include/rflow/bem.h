/* Boundary elements: a second engine for Stokes flow, in which only the boundary is discretised.
 *
 * RF_METHOD_BEM solves to a tolerance in a bounded region or an infinite channel, with the velocity
 * given on the whole boundary. An outflow, a body force or inertia is RF_ERROR_UNSUPPORTED. The
 * matrix is dense, of 8 n^2 bytes for n unknowns; if even the coarsest one passes the solver's
 * budget of memory, the status is RF_ERROR_LIMIT. */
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

/* The dense system that the coefficients of a solution by RF_METHOD_BEM satisfy. With n unknowns,
 * `matrix` takes n rows of n values, and `right_side` n values. */
RF_API rf_status rf_bem_system(const rf_solution *solution, double *matrix, double *right_side);

/* The flow that other coefficients give on the same elements. It has no error estimate. */
RF_API rf_status rf_bem_solution(const rf_solution *solution, const double *coefficients,
                                 rf_solution **result);

#ifdef __cplusplus
}
#endif
#endif
