#include "adapt/solver.h"

#include <string.h>

rfi_run rfi_run_begin(const rf_solver *solver, rf_context *context)
{
    const double now = rfi_now();
    return (rfi_run){solver,         context, .started = now, .lap = now, .deadline = INFINITY,
                     .estimate = NAN};
}

void rfi_run_lap(rfi_run *run, rf_statistic phase)
{
    const double now = rfi_now();
    run->statistics[phase] += now - run->lap;
    run->lap = now;
}

static rf_status ask(void *job)
{
    rfi_run *run = job;
    const rfi_callback *progress = run->solver->progress;
    RFI_TRY(rfi_watch_poll(run->context, run->outer_watch));
    run->step++;
    if (progress && ((rf_progress_fn)progress->function)(progress->user, run->step, run->unknowns,
                                                         run->reynolds, run->estimate))
        return RF_ERROR_CANCELLED;
    const double now = rfi_now(), end = run->started + run->solver->timeout;
    if (run->has_result)
        return now > lesser(end, run->deadline) ? RF_UNMET_TIME : RF_OK;
    return now > end ? RF_ERROR_TIMEOUT : RF_OK;
}

rfi_watch *rfi_run_watch(rfi_run *run)
{
    run->outer_watch = rfi_watch_of(run->context);
    run->watch = rfi_watch_make(ask, run);
    run->watch.due = lesser(run->watch.due, run->started + run->solver->timeout);
    return &run->watch;
}

rf_status rfi_run_tick(rfi_run *run, size_t unknowns, double reynolds)
{
    run->unknowns = unknowns;
    run->reynolds = reynolds;
    run->watch.due = -INFINITY;
    RFI_TRY(rfi_poll(run->context));
    return rfi_now() > run->deadline ? RF_UNMET_TIME : RF_OK;
}

void rfi_run_finish(const rfi_run *run, rf_solution *solution)
{
    memcpy(solution->statistics, run->statistics, sizeof run->statistics);
}

rf_status rfi_run_conclude(const rfi_run *run, rf_status status, double tolerance,
                           rf_solution *best, rf_solution **solution)
{
    if (status != RF_OK && !rf_status_is_unmet(status)) {
        rfi_release(best);
        return status;
    }
    rfi_run_finish(run, best);
    *solution = best;
    RFI_CHECK(run->context, status == RF_OK, status,
              "%s: the best solution has %zu unknowns and an estimated error of %.2g, against %g "
              "asked; %s",
              rf_status_string(status), best->unknowns, best->error_estimate, tolerance,
              status == RF_UNMET_ROUNDING ? "loosen the tolerance"
              : status == RF_UNMET_TIME && rfi_now() > run->started + run->solver->timeout
                  ? "raise the timeout, or loosen the tolerance"
                  : "raise the budget, or loosen the tolerance");
    return RF_OK;
}
