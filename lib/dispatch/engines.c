/* The choice between splines and boundary elements, and their comparison. */
#include "dispatch/engines.h"
#include "adapt/goal.h"
#include "adapt/probes.h"
#include "bem/channel.h"

#include <rflow/bem.h>
#include <stdio.h>

enum { COMPARED_LINES = 64 };

/* Once splines have failed, elements may take this many times as long as those should have. */
static const double LAST_PATIENCE = 300;

/* The best outcome so far. */
typedef struct {
    rf_status status;
    rf_solution *solution;
    char message[RFI_MESSAGE_SIZE];
} outcome;

static bool other_engine_may_do(rf_status status)
{
    return status == RF_ERROR_UNSUPPORTED || status == RF_ERROR_LIMIT ||
           status == RF_ERROR_DIVERGED || status == RF_ERROR_GEOMETRY ||
           (rf_status_is_unmet(status) && status != RF_UNMET_TIME);
}

/* A patience of 0 stands for the splines. Each engine gets a fresh count of levels, but the clock
 * runs on. */
static rf_status attempt(rfi_run *run, const rf_problem *problem, double tolerance, double patience,
                         outcome *best)
{
    RFI_OWNED rf_solution *made = NULL;
    run->deadline = INFINITY;
    run->has_result = false;
    run->statistics[RF_STATISTIC_LEVELS] = 0;
    const bool by_splines = patience == 0;
    rf_status status = by_splines
                           ? rfi_solve_spline(run, problem, tolerance, &made)
                           : rfi_solve_elements(run, problem, tolerance,
                                                &(rfi_rival){rfi_spline_seconds, patience}, &made);
    if (status == RF_ERROR_TIMEOUT && best->solution)
        return best->status = RF_UNMET_TIME;
    const bool fatal = !made && !other_engine_may_do(status);
    if (status == RF_OK || fatal ||
        (made && !(best->solution && best->solution->error_estimate < made->error_estimate))) {
        rfi_release(best->solution);
        best->solution = rfi_retain(made);
    }
    /* The splines' reason for stopping stands, unless the elements have a better result. */
    if ((made && made == best->solution) || (by_splines && (made || !best->solution)) || fatal ||
        status == RF_UNMET_TIME) {
        best->status = status;
        (void)snprintf(best->message, sizeof best->message, "%s", rf_context_message(run->context));
    }
    return status;
}

static bool has_time(const rfi_run *run)
{
    return rfi_now() < run->started + run->solver->max_seconds;
}

rf_status rfi_solve_by_faster(rfi_run *run, const rf_problem *problem, double tolerance,
                              rf_solution **solution)
{
    if (!rfi_bem_suits(problem))
        return rfi_solve_spline(run, problem, tolerance, solution);
    outcome best = {0};
    const rf_status first = attempt(run, problem, tolerance, 1, &best);
    if (other_engine_may_do(first) &&
        other_engine_may_do(attempt(run, problem, tolerance, 0, &best)) &&
        (first == RF_ERROR_LIMIT || first == RF_UNMET_UNKNOWNS) && has_time(run))
        (void)attempt(run, problem, tolerance, LAST_PATIENCE, &best);
    RFI_CHECK(run->context, best.solution, best.status, "%s", best.message);
    return rfi_run_conclude(run, best.status, tolerance, best.solution, solution);
}

static rf_status measure(const rfi_aims *aims, double tolerance, const rf_solution *by_splines,
                         const rf_solution *by_elements, double *difference)
{
    RFI_SCRATCH(scratch, by_elements->object.context);
    const rfi_domain *domain = by_elements->domain;
    rfi_probes probes;
    double norm, squared;
    rfi_goal goal;
    RFI_TRY(rfi_goal_create(scratch, aims, domain, tolerance, &goal));
    *difference = 0;
    if (goal.output_count)
        RFI_TRY(rfi_goal_change(scratch, &goal,
                                rfi_results_of(by_elements, domain->speed, domain->speed),
                                by_splines, difference));
    for (size_t k = 0; k < goal.targets.count; k++)
        *difference = greater(*difference, rfi_reading_change(&by_elements->readings.items[k],
                                                              &by_splines->readings.items[k]));
    if (!goal.whole_field)
        return RF_OK;
    RFI_TRY(rfi_probes_spread(scratch, domain, COMPARED_LINES, &probes));
    RFI_TRY(rfi_probes_measure(scratch, &probes, by_elements, by_splines, &norm, &squared));
    *difference = greater(*difference, sqrt(squared / norm));
    return RF_OK;
}

rf_status rf_solver_compare(const rf_solver *solver, const rf_problem *problem, double tolerance,
                            double *difference, rf_solution **by_splines, rf_solution **by_elements)
{
    if (by_splines)
        *by_splines = NULL;
    if (by_elements)
        *by_elements = NULL;
    RFI_CONTEXT_OF(solver, context);
    RFI_REQUIRE_POINTER(context, problem);
    RFI_REQUIRE_POINTER(context, difference);
    *difference = NAN;
    RFI_CHECK(problem->object.context, rfi_bem_suits(problem), RF_ERROR_UNSUPPORTED,
              "only Stokes flow without a body force, ports, slip, a depth or a permeability has "
              "two engines to compare; solve at two tolerances instead");
    rf_solver settings = rfi_budgets_of(solver);
    settings.aims = solver->aims;
    RFI_OWNED rf_solution *splines = NULL;
    RFI_OWNED rf_solution *elements = NULL;
    rf_status worst = RF_OK;
    for (int i = 0; i < 2; i++) { /* the elements first, as they may refuse */
        settings.method = i ? RF_METHOD_SPLINE : RF_METHOD_BEM;
        const rf_status status =
            rf_solver_solve(&settings, problem, tolerance, i ? &splines : &elements);
        if (status != RF_OK && !rf_status_is_unmet(status))
            return status;
        worst = status == RF_OK ? worst : status;
    }
    RFI_TRY(measure(&solver->aims, tolerance, splines, elements, difference));
    if (by_splines)
        *by_splines = rfi_retain(splines);
    if (by_elements)
        *by_elements = rfi_retain(elements);
    return worst;
}
