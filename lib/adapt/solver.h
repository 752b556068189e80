/* A solver's settings, and the bookkeeping of one solve. */
#ifndef RFI_SOLVER_H
#define RFI_SOLVER_H

#include <rflow/fd.h>
#include <rflow/solver.h>

#include "solution/solution.h"

typedef struct {
    double cutoff;
    size_t exterior, interior;
} rfi_galerkin_settings;

typedef struct {
    rf_stencil stencil;
    double spacing, relaxation;
    size_t max_sweeps;
} rfi_fd_settings;

struct rf_solver {
    rfi_object object;
    rf_goal goal;
    rf_method method;
    size_t max_unknowns, max_memory;
    double max_seconds;
    rf_solution *start;
    rfi_callback *progress;
    rfi_galerkin_settings galerkin;
    rfi_fd_settings fd;
};

typedef struct {
    const rf_solver *solver;
    rf_context *context; /* the problem's, which gets the messages */
    double started, lap;
    double deadline; /* infinite until there is a solution to fall back on */
    double estimate;
    int step;
    double statistics[RFI_STATISTICS];
} rfi_run;

rfi_run rfi_run_begin(const rf_solver *solver, rf_context *context);

/* Books the time since the last lap to a phase. */
void rfi_run_lap(rfi_run *run, rf_statistic phase);

/* Reports progress. Fails if the caller cancels, or with RF_UNMET_TIME past the deadline. */
rf_status rfi_run_tick(rfi_run *run, size_t unknowns, double reynolds);

/* Gives the solution the run's statistics. */
void rfi_run_finish(const rfi_run *run, rf_solution *solution);

/* Counts a level, and makes its solution `best` if its estimate is the least so far. True if that
 * is real progress. */
bool rfi_run_keep(rfi_run *run, const rf_solution *solution, rf_solution **best);

/* Ends a solve to a tolerance: hands `best` over if the status comes with a result, and otherwise
 * releases it. */
rf_status rfi_run_conclude(const rfi_run *run, rf_status status, double tolerance,
                           rf_solution *best, rf_solution **solution);

/* The solver's goal, or the default for the problem. */
rf_goal rfi_run_goal(const rfi_run *run, const rf_problem *problem);

/* What the goal `forces` measures errors against, in local units. */
typedef struct {
    double force, torque, stream;
} rfi_scales;

/* `strain` is the root of the integral of |grad u|^2, and `speed` a typical one. */
rfi_scales rfi_force_scales(const rf_solution *solution, double strain, double speed);

/* The same before psi is known. */
rfi_scales rfi_load_scales(const rfi_domain *domain, const rfi_load *loads, double strain,
                           double speed);

/* The largest difference in any body's force, torque or psi, relative to the scales. The two
 * solutions are of one problem. */
double rfi_force_difference(const rf_solution *a, const rf_solution *b, rfi_scales scales);

/* An engine's entry: the solve to a tolerance. */
typedef rf_status rfi_solve_fn(rfi_run *run, const rf_problem *problem, double tolerance,
                               rf_solution **solution);

#endif
