/* Levels that each start from the last, and are judged by their own highest degrees. */
#include "spline/levels.h"
#include "spline/opening.h"

/* Of a grid on which Newton's method fails. Each has four times the cells of the one before. */
enum { MAX_RESTARTS = 2 };

/* Under this error a level that stalls or diverges has met rounding, not a flow it cannot resolve.
 */
#define ROUNDING_ONSET 1e-5

/* Each level aims this far under the tolerance. The first is expected to have the second error. */
#define MARGIN 0.4
static const double FIRST_ERROR = 1e-3;

/* Newton's method may leave the first share of the tolerance, and is never asked for less than the
 * second. On the way, it may leave the third share of the error that is expected of the level. */
static const double NEWTON_SHARE = 0.2, LEAST_NEWTON_SHARE = 0.1, EXPECTED_SHARE = 0.1;

/* A first level is believed without a second only if its estimate is this far under the tolerance.
 */
static const double UNCONFIRMED_MARGIN = 0.05;

/* With this many bodies, indicators that were this many times the next change are lowered, at most
 * to this share. On random arrays the true error was then under a quarter of the indicators. */
enum { MANY_BODIES = 9 };
static const double EXCESS_SHOWN = 6, LEAST_CONFIRMED_SHARE = 1.0 / 3;

/* The first degree serves down to the first error in the strain, and degree 7 to the second. The
 * strain errs by about the third figure times as much as the velocity. */
static const double FIRST_DEGREE_REACH = 2e-2, DEGREE_7_REACH = 5e-7, STRAIN_PER_FIELD = 10;

/* A rule is asked for the error that is expected, within these bounds; or for this many times that,
 * where it does far better than it promises. */
static const double TIGHTEST_RULE = 1e-13, LOOSEST_RULE = 1e-3, SMOOTH_RULE_SLACK = 10;

static int next_degree(const rfi_spline_job *job)
{
    /* Outputs converge at twice the order of the strain. */
    const double tolerance = job->base.tolerance, strain_error = job->base.goal.whole_field
                                                                     ? STRAIN_PER_FIELD * tolerance
                                                                     : sqrt(tolerance);
    const int final = strain_error > FIRST_DEGREE_REACH ? RFI_FIRST_DEGREE
                      : strain_error > DEGREE_7_REACH   ? 7
                                                        : 9;
    return job->basis->degree + (job->basis->degree < final ? 2 : 0);
}

/* Where W is smooth a rule does hundreds of times better than it promises. Tubes and the fading
 * weights of many bodies are less so, in the plane far cells count for more, and with a body force
 * the rule serves the pressure too. */
static double quadrature_slack(const rfi_structure *structure)
{
    const rfi_domain *domain = structure->domain;
    const bool smooth = !structure->tube_count && !structure->bodies_fade;
    return smooth && domain->layout->extent != RFI_PLANE && !domain->body_force ? SMOOTH_RULE_SLACK
                                                                                : 1;
}

static double quadrature_tolerance(const rfi_spline_job *job, double slack)
{
    return clamp(slack * job->expected, TIGHTEST_RULE, LOOSEST_RULE);
}

/* The indicators of the last level should have covered the change that this one brought. If they
 * fell short, this level's are taken to fall as short. A change that is far smaller may be luck,
 * unless it is so for many bodies. */
static rf_status confirm(const rfi_spline_job *job, const rfi_newton *newton, double *error)
{
    const rfi_estimate *estimate = &job->estimate;
    const rfi_goal *goal = &job->base.goal;
    double change = sqrt(newton->correction.mass / estimate->field_norm);
    if (goal->output_count)
        RFI_TRY(rfi_goal_change(newton->arena, goal, estimate->results, job->base.last, &change));
    const double removed = job->last_indicated - estimate->error;
    if (!goal->whole_field && job->base.domain->body_count >= MANY_BODIES &&
        removed > estimate->error && removed > EXCESS_SHOWN * change)
        *error *= greater(LEAST_CONFIRMED_SHARE, sqrt(EXCESS_SHOWN * change / removed));
    else
        *error *= greater(1, change / (job->last_indicated + estimate->error + 1e-300));
    return RF_OK;
}

static rf_status remake_solution(const rfi_spline_job *job, const rfi_newton *newton,
                                 rf_solution **solution)
{
    rfi_release(*solution);
    *solution = NULL;
    RFI_TRY(rfi_spline_solution_create(&newton->system, newton->coefficients, solution));
    rfi_spline_solution *spline = (rfi_spline_solution *)*solution;
    spline->inherited_levels = job->inherited_levels;
    spline->quadrature_tolerance = quadrature_tolerance(job, 1); /* for the pressure */
    rfi_run_lap(job->base.run, RF_STATISTIC_ITERATION_SECONDS);
    return RF_OK;
}

static rf_status solve(rfi_adaptation *base, rfi_arena *scratch, rfi_level *level)
{
    rfi_spline_job *job = (rfi_spline_job *)base;
    RFI_OWNED rf_solution *solution = NULL;
    const double tolerance = base->tolerance;
    const bool nested = base->last || job->inherited;
    rfi_newton newton = {.arena = scratch, .goal = &base->goal};
    RFI_TRY(rfi_set_up_level(job, job->basis,
                             quadrature_tolerance(job, quadrature_slack(job->structure)), &newton));
    RFI_TRY(rfi_newton_solve(&newton, base->last ? base->last : base->run->solver->start, nested,
                             greater(NEWTON_SHARE * tolerance, EXPECTED_SHARE * job->expected)));
    RFI_TRY(remake_solution(job, &newton, &solution));
    RFI_TRY(rfi_estimate_error(scratch, &newton, solution, &job->tail_factors, &job->estimate));
    rfi_run_lap(base->run, RF_STATISTIC_ESTIMATE_SECONDS);
    /* The next level may change too little to lower its estimate as this one does. */
    level->error = level->refinable = job->estimate.error;
    if (base->last)
        RFI_TRY(confirm(job, &newton, &level->error));
    const bool is_last = level->error + base->floor <=
                             (nested ? 1 - LEAST_NEWTON_SHARE : UNCONFIRMED_MARGIN) * tolerance ||
                         rfi_is_at_floor(base, level->error);
    const double left = clamp(tolerance - level->error - base->floor,
                              LEAST_NEWTON_SHARE * tolerance, NEWTON_SHARE * tolerance);
    if (is_last && (newton.error > left || !newton.checked)) {
        RFI_TRY(rfi_newton_polish(&newton, left));
        RFI_TRY(remake_solution(job, &newton, &solution));
    }
    level->verdict = is_last ? RFI_LEVEL_EXHAUSTED : RFI_LEVEL_UNCONFIRMED;
    level->iteration_error = newton.error;
    job->last_indicated = job->estimate.error + newton.error;
    RFI_HOLD(solution, ((rfi_spline_solution *)solution)->tail_factors, job->tail_factors);
    return RFI_HAND_OVER(solution, &level->solution);
}

static rf_status refine(rfi_adaptation *base, rfi_arena *scratch, const rfi_level *level,
                        double reduction)
{
    rfi_spline_job *job = (rfi_spline_job *)base;
    rfi_grid grid;
    RFI_TRY(rfi_refine_level(job, scratch, job->basis,
                             (rfi_aim){reduction, next_degree(job), RFI_FIRST_DEGREE}, &grid));
    job->inherited_levels += job->inherited;
    job->expected = greater(reduction * level->refinable, MARGIN * base->tolerance);
    return rfi_plan_level(job, &grid);
}

static rf_status start_afresh(rfi_spline_job *job)
{
    rfi_grid grid;
    job->inherited = false;
    job->inherited_levels = 0;
    job->expected = greater(FIRST_ERROR, MARGIN * job->base.tolerance);
    RFI_TRY(rfi_opening_grid(&job->base.arena, job->base.domain, &job->rule, job->restarts, &grid));
    return rfi_plan_level(job, &grid);
}

static rf_status open_levels(rfi_adaptation *base, const rf_problem *problem)
{
    rfi_spline_job *job = (rfi_spline_job *)base;
    const rf_solution *start = base->run->solver->start;
    RFI_TRY(rfi_open_splines(job, problem, rfi_far_walls(problem, base->tolerance, &base->floor)));
    if (start && start->goal == base->goal.name)
        RFI_TRY(rfi_grid_suits(&base->arena, start, base->domain, &job->rule, base->tolerance,
                               &job->inherited));
    if (!job->inherited)
        return start_afresh(job);
    const rfi_spline_solution *spline = (const rfi_spline_solution *)start;
    job->expected = MARGIN * base->tolerance;
    job->inherited_levels = spline->inherited_levels;
    job->tail_factors = rfi_retain(spline->tail_factors);
    return rfi_plan_level(job, &spline->basis->grid);
}

/* A grid that is too coarse for the flow can make Newton's method fail. */
static rf_status recover(rfi_adaptation *base)
{
    rfi_spline_job *job = (rfi_spline_job *)base;
    if (base->best && (job->form.linear || base->best->error_estimate < ROUNDING_ONSET))
        return RF_UNMET_ROUNDING;
    if (job->form.linear || job->restarts++ == MAX_RESTARTS)
        return RF_ERROR_DIVERGED;
    rfi_release(base->last);
    rfi_release(job->assembler);
    rfi_release(job->tail_factors);
    base->last = NULL;
    job->assembler = NULL;
    job->tail_factors = NULL;
    return start_afresh(job);
}

/* The estimate of a coarse level can be small by chance, so the finer one is preferred. */
const rfi_engine rfi_splines_by_tails = {open_levels,
                                         solve,
                                         refine,
                                         rfi_predict_level,
                                         recover,
                                         .rounding = 2e-14,
                                         .margin = MARGIN,
                                         .boldest_reduction = 5e-4,
                                         .most_stalls = 3,
                                         .stalls_count_under = ROUNDING_ONSET,
                                         .prefers_finer = true};
