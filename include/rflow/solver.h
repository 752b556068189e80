/* A solver holds settings. It may serve several threads at once, but not while it is being
 * changed. */
#ifndef RFLOW_SOLVER_H
#define RFLOW_SOLVER_H

#include <rflow/types.h>

#ifdef __cplusplus
extern "C" {
#endif

/* What a tolerance applies to. goals.h adds single numbers. */
typedef enum rf_goal {
    /* Forces for a flow with solid bodies, otherwise the field; in viscous flow the ports too. */
    RF_GOAL_AUTOMATIC = 0,
    RF_GOAL_FORCES = 1, /* each body's force, torque and psi, relative to the largest of its kind */
    RF_GOAL_FIELD = 2,  /* the relative root-mean-square error of the velocity or the scalar */
    /* Each opening's flow, relative to itself, and its pressure, relative to the largest. */
    RF_GOAL_PORTS = 3
} rf_goal;

/* The automatic choice is boundary elements for potential flow; for Stokes flow that both can take,
 * the faster of them and splines, and the other if that fails; and otherwise splines. */
typedef enum rf_method {
    RF_METHOD_AUTOMATIC = 0,
    RF_METHOD_SPLINE = 1,   /* splines in an R-function structure */
    RF_METHOD_BEM = 2,      /* boundary elements; see bem.h */
    RF_METHOD_GALERKIN = 3, /* biharmonic series outside one body; see galerkin.h */
    RF_METHOD_FD = 4        /* finite differences; see fd.h */
} rf_method;

/* Called at every step of a solve, and about 20 times a second in between. `reynolds` is the
 * Reynolds number being worked on, and `estimate` the best error estimate so far, or NaN. Return 0
 * to go on; anything else cancels. */
typedef int (*rf_progress_fn)(void *user, int step, size_t unknowns, double reynolds,
                              double estimate);

/* Solves to a tolerance from 1e-14 to 0.5 with the default settings. */
RF_API rf_status rf_solve(const rf_problem *problem, double tolerance, rf_solution **solution);

RF_API rf_status rf_solver_create(rf_context *context, rf_solver **solver);
RF_API void rf_solver_release(rf_solver *solver);

/* The first replaces all goals, and the second adds one to those that were set or added. */
RF_API rf_status rf_solver_set_goal(rf_solver *solver, rf_goal goal);
RF_API rf_status rf_solver_add_goal(rf_solver *solver, rf_goal goal);

RF_API rf_status rf_solver_set_method(rf_solver *solver, rf_method method);

/* Budgets for rf_solver_solve; by default 2,000,000 unknowns, 8e9 bytes and no limit on time. The
 * first, coarsest solve is made whatever they are, so that there is a solution to return; bem.h
 * states an exception. */
RF_API rf_status rf_solver_set_max_unknowns(rf_solver *solver, size_t unknowns);
RF_API rf_status rf_solver_set_max_memory(rf_solver *solver, size_t bytes);
RF_API rf_status rf_solver_set_max_seconds(rf_solver *solver, double seconds);

/* Stops any solve within 0.2 s of this time, even the first and coarsest. The status is
 * RF_ERROR_TIMEOUT if there is no solution yet, and otherwise RF_UNMET_TIME with the best. */
RF_API rf_status rf_solver_set_timeout(rf_solver *solver, double seconds);

/* A nearby flow to start from, on any basis and a similar geometry. If it was solved to a tolerance
 * in the same outer boundary, and no corner has moved, its grid is the first one too. NULL starts
 * cold. Boundary elements, finite differences and scalars make no use of it. */
RF_API rf_status rf_solver_set_start(rf_solver *solver, const rf_solution *start);

RF_API rf_status rf_solver_set_progress(rf_solver *solver, rf_progress_fn progress, void *user,
                                        rf_destroy_fn destroy);

/* Discretises by the solver's method, and refines until the error estimate is within the tolerance,
 * which is from 1e-14 to 0.5. */
RF_API rf_status rf_solver_solve(const rf_solver *solver, const rf_problem *problem,
                                 double tolerance, rf_solution **solution);

/* Solves on the assembler's basis, with no error estimate: by Ritz's method for a linear problem,
 * and by damped Newton steps with continuation in the Reynolds number for Navier-Stokes flow. The
 * iteration stops when its step is under `tolerance` relative to the flow, in the energy norm;
 * 0 goes on to rounding. */
RF_API rf_status rf_solver_solve_assembled(const rf_solver *solver, const rf_assembler *assembler,
                                           double tolerance, rf_solution **solution);

/* Solves Stokes or Oseen flow as psi_0 + sum alpha_i psi_i from one factorisation. psi_0 has the
 * data and every constant zero; psi_i has the i-th constant 1 and no other data.
 * rf_solution_component reads them. Ports, slip, wells and a permeability's callback are
 * RF_ERROR_UNSUPPORTED. */
RF_API rf_status rf_solver_superpose(const rf_solver *solver, const rf_assembler *assembler,
                                     rf_solution **solution);

#ifdef __cplusplus
}
#endif
#endif
