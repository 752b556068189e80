/* The choice between splines and boundary elements, and their comparison. */
#include "bem/channel.h"
#include "solver/probes.h"
#include "solver/solver.h"

#include <rflow/bem.h>

enum { COMPARED_LINES = 64 };

/* Both costs are fitted to timings such as those of bench/engines.c, in seconds of one core.
 * Splines pay for each body and corner, and for each digit; a digit of the field costs more than
 * one of the forces. Elements take 0.06 (n / 500)^2.5 from a first mesh of n unknowns. Where the
 * velocity jumps they converge slowly, and splines always win. */
size_t rfi_break_even_unknowns(const rfi_domain *domain, rf_goal goal, double tolerance)
{
    double seconds = 0.02 + 0.04 * domain->body_count;
    for (const rfi_wall *wall = domain->walls; wall < domain->walls + domain->wall_count; wall++) {
        if (wall->velocity_jumps && !wall->far)
            return 0;
        if (wall->has_corner && !wall->far && !domain->walls[wall->previous].far)
            seconds += wall->angle > M_PI ? 0.12 : 0.02;
    }
    const double digits = -log10(tolerance) * (goal == RF_GOAL_FIELD ? 1.3 : 1);
    return (size_t)(500 * pow(seconds * pow(1.5, digits - 6) / 0.06, 1 / 2.5));
}

/* The splines get a fresh count of levels, but the clock runs on. */
static rf_status hand_over(rfi_run *run, const rf_problem *problem, double tolerance,
                           rf_status unmet, rf_solution **solution)
{
    rf_solution *by_elements = *solution;
    *solution = NULL;
    run->deadline = INFINITY;
    run->statistics[RF_STATISTIC_LEVELS] = 0;
    const rf_status status = rfi_solve_spline(run, problem, tolerance, solution);
    if (by_elements && rf_status_is_unmet(status) &&
        by_elements->error_estimate < (*solution)->error_estimate) {
        rfi_release(*solution);
        return rfi_run_conclude(run, unmet == RF_UNMET_ROUNDING ? unmet : status, tolerance,
                                by_elements, solution);
    }
    rfi_release(by_elements);
    return status;
}

rf_status rfi_solve_by_faster(rfi_run *run, const rf_problem *problem, double tolerance,
                              rf_solution **solution)
{
    if (!rfi_bem_suits(problem))
        return rfi_solve_spline(run, problem, tolerance, solution);
    const rf_status status = rfi_solve_elements(run, problem, tolerance, true, solution);
    const bool splines_may_do = status == RF_ERROR_UNSUPPORTED || status == RF_ERROR_LIMIT ||
                                (rf_status_is_unmet(status) && status != RF_UNMET_TIME);
    return splines_may_do ? hand_over(run, problem, tolerance, status, solution) : status;
}

static rf_status measure(rfi_arena *scratch, const rf_solution *by_splines,
                         const rf_solution *by_elements, double *difference)
{
    const rfi_domain *domain = by_elements->domain;
    rfi_probes probes;
    double norm, squared;
    if (by_elements->goal == RF_GOAL_FORCES) {
        *difference = rfi_force_difference(
            by_elements, by_splines, rfi_force_scales(by_elements, domain->speed, domain->speed));
        return RF_OK;
    }
    RFI_TRY(rfi_probes_spread(scratch, domain, COMPARED_LINES, &probes));
    RFI_TRY(rfi_probes_measure(scratch, &probes, by_elements, by_splines, &norm, &squared));
    *difference = sqrt(squared / norm);
    return RF_OK;
}

static rf_status compare(rfi_arena *scratch, const rf_solver *solver, const rf_problem *problem,
                         double tolerance, double *difference, rf_solution *solutions[2])
{
    rf_status outcome = RF_OK;
    rf_solver settings = {.object.context = solver->object.context,
                          .goal = solver->goal,
                          .max_unknowns = solver->max_unknowns,
                          .max_memory = solver->max_memory,
                          .max_seconds = solver->max_seconds,
                          .progress = solver->progress};
    RFI_CHECK(scratch->context, rfi_bem_suits(problem), RF_ERROR_UNSUPPORTED,
              "only Stokes flow without a body force has two engines to compare; solve at two "
              "tolerances instead");
    for (int i = 1; i >= 0; i--) { /* the elements first, as they may refuse */
        settings.method = i ? RF_METHOD_BEM : RF_METHOD_SPLINE;
        const rf_status status = rf_solver_solve(&settings, problem, tolerance, &solutions[i]);
        if (status != RF_OK && !rf_status_is_unmet(status))
            return status;
        outcome = status == RF_OK ? outcome : status;
    }
    RFI_TRY(measure(scratch, solutions[0], solutions[1], difference));
    return outcome;
}

rf_status rf_solver_compare(const rf_solver *solver, const rf_problem *problem, double tolerance,
                            double *difference, rf_solution **by_splines, rf_solution **by_elements)
{
    rf_solution **const outputs[2] = {by_splines, by_elements}, *solutions[2] = {NULL, NULL};
    for (int i = 0; i < 2; i++)
        if (outputs[i])
            *outputs[i] = NULL;
    RFI_REQUIRE_HANDLE(solver);
    RFI_REQUIRE_POINTER(solver->object.context, problem);
    RFI_REQUIRE_POINTER(solver->object.context, difference);
    *difference = NAN;
    rfi_arena scratch = {.context = problem->object.context};
    const rf_status status = compare(&scratch, solver, problem, tolerance, difference, solutions);
    rfi_arena_free(&scratch);
    for (int i = 0; i < 2; i++) {
        if (outputs[i] && (status == RF_OK || rf_status_is_unmet(status)))
            *outputs[i] = rfi_retain(solutions[i]);
        rfi_release(solutions[i]);
    }
    return status;
}
