/* A solver's settings, and the bookkeeping of one solve. */
#ifndef RFI_SOLVER_H
#define RFI_SOLVER_H

#include <rflow/fd.h>
#include <rflow/solver.h>

#include "adapt/goal.h"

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
    rfi_aims aims;
    rf_method method;
    size_t max_unknowns, max_memory;
    double max_seconds, timeout;
    rf_solution *start;
    rfi_callback *progress;
    rfi_galerkin_settings galerkin;
    rfi_fd_settings fd;
    bool as_released; /* splines are made as in 0.2.0, for storage/released.c */
};

/* A solver on the stack, with another's budgets and progress callback. It holds no references. */
static inline rf_solver rfi_budgets_of(const rf_solver *solver)
{
    return (rf_solver){.object.context = solver->object.context,
                       .timeout = solver->timeout,
                       .max_unknowns = solver->max_unknowns,
                       .max_memory = solver->max_memory,
                       .max_seconds = solver->max_seconds,
                       .progress = solver->progress};
}

static inline rf_status rfi_check_tolerance(rf_context *context, double tolerance)
{
    RFI_REQUIRE(context, tolerance >= 1e-14 && tolerance <= 0.5,
                "tolerance is %g; it must be from 1e-14 to 0.5", tolerance);
    return RF_OK;
}

typedef struct {
    const rf_solver *solver;
    rf_context *context; /* the problem's, which gets the messages */
    double started, lap;
    double deadline; /* infinite until there is a solution to fall back on */
    bool has_result; /* that the watch can stop with */
    double estimate;
    int step;
    size_t unknowns; /* as last reported, like the next */
    double reynolds;
    rfi_watch watch, *outer_watch;
    double statistics[RFI_STATISTICS];
} rfi_run;

rfi_run rfi_run_begin(const rf_solver *solver, rf_context *context);

rfi_watch *rfi_run_watch(rfi_run *run);

/* Until the block is left, the run's limits on time and its progress callback can stop any work. */
#define RFI_WATCH_RUN(run) RFI_WATCH((run)->context, rfi_run_watch(run))

/* Books the time since the last lap to a phase. */
void rfi_run_lap(rfi_run *run, rf_statistic phase);

/* Reports progress. Fails if the caller cancels, or with RF_UNMET_TIME past the deadline. */
rf_status rfi_run_tick(rfi_run *run, size_t unknowns, double reynolds);

/* Gives the solution the run's statistics. */
void rfi_run_finish(const rfi_run *run, rf_solution *solution);

/* Ends a solve to a tolerance: hands `best` over if the status comes with a result, and otherwise
 * releases it. */
rf_status rfi_run_conclude(const rfi_run *run, rf_status status, double tolerance,
                           rf_solution *best, rf_solution **solution);

/* An engine's entry: the solve to a tolerance. */
typedef rf_status rfi_solve_fn(rfi_run *run, const rf_problem *problem, double tolerance,
                               rf_solution **solution);

#endif
