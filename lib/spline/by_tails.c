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
 * to this share. The arrays of bench/drawn hold that against boundary elements. */
enum { MANY_BODIES = 9 };
static const double EXCESS_SHOWN = 6, LEAST_CONFIRMED_SHARE = 1.0 / 3;

/* The first degree serves down to the first error in the strain, and degree 7 to the second. The
 * strain errs by about the third figure times as much as the velocity. */
static const double FIRST_DEGREE_REACH = 2e-2, DEGREE_7_REACH = 5e-7, STRAIN_PER_FIELD = 10;

/* A rule is asked for the error that is expected, within these bounds; or for this many times that,
 * where it does far better than it promises. */
static const double TIGHTEST_RULE = 1e-13, LOOSEST_RULE = 1e-3, SMOOTH_RULE_SLACK = 10;

/* A value at a point seems ever more sensitive as its cell shrinks, though the flow there has ever
 * less energy. So a rule is tightened by no more than the first figure, and its error counts by no
 * more than the second. */
static const double MOST_SENSITIVITY = 1e4, COUNTED_SENSITIVITY = 300;

/* The share of what a rule's points suggest that shows in a goal, where it has no slack. */
static const double RULE_ERROR_SHARE = 0.1;

static bool reads_points(const rfi_goal *goal)
{
    RFI_FOR_EACH (target, goal->targets)
        RFI_FOR_EACH (summand, target->summands)
            if (rfi_is_at_point(summand))
                return true;
    return false;
}

static int next_degree(const rfi_spline_job *job)
{
    /* Integrals converge at twice the order of the strain. */
    const double tolerance = job->base.tolerance,
                 strain_error = job->base.goal.whole_field || reads_points(&job->base.goal)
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
static double quadrature_slack(const rfi_spline_job *job)
{
    const rfi_structure *structure = job->structure;
    const rfi_domain *domain = structure->domain;
    const bool smooth =
        !structure->tube_count && !structure->bodies_fade && !reads_points(&job->base.goal);
    return smooth && domain->layout->extent != RFI_PLANE && !domain->forced ? SMOOTH_RULE_SLACK : 1;
}

static double quadrature_tolerance(const rfi_spline_job *job, double slack)
{
    return greater(TIGHTEST_RULE, lesser(slack * job->expected, LOOSEST_RULE) /
                                      clamp(job->sensitivity, 1, MOST_SENSITIVITY));
}

double rfi_rule_tolerance(const rfi_spline_job *job)
{
    return quadrature_tolerance(job, quadrature_slack(job));
}

/* How far the level has moved from the last, by each criterion. */
static rf_status find_changes(const rfi_spline_job *job, const rfi_newton *newton,
                              const rf_solution *solution, double *changes)
{
    const rfi_estimate *estimate = &job->estimate;
    const rfi_goal *goal = &job->base.goal;
    if (goal->output_count)
        RFI_TRY(rfi_goal_change(newton->arena, goal, estimate->results, job->base.last, changes));
    if (goal->whole_field && solution->domain->layout->extent != RFI_PLANE)
        changes[goal->output_count > 0] = sqrt(newton->correction.mass / estimate->field_norm);
    for (size_t k = 0; k < goal->targets.count; k++) {
        const int index = rfi_criterion_of(estimate, k);
        if (index >= 0)
            changes[index] =
                greater(changes[index], rfi_reading_change(&solution->readings.items[k],
                                                           &job->base.last->readings.items[k]));
    }
    return RF_OK;
}

/* The indicators of the last level should have covered the change that this one brought. If they
 * fell short, this level's are taken to fall as short. A change that is far smaller may be luck,
 * unless it is so for many bodies. */
static double confirmed_gain(const rfi_spline_job *job, int criterion, double change)
{
    const double now = job->estimate.criteria[criterion].error,
                 before = job->last_indicated[criterion];
    const bool of_many = criterion == 0 && job->base.goal.output_count &&
                         job->base.domain->solid_count >= MANY_BODIES;
    if (of_many && before > 2 * now && before - now > EXCESS_SHOWN * change)
        return greater(LEAST_CONFIRMED_SHARE, sqrt(EXCESS_SHOWN * change / (before - now)));
    return greater(1, change / (before + now + job->base.floor));
}

static rf_status confirm(rfi_spline_job *job, const rfi_newton *newton, const rf_solution *solution)
{
    rfi_estimate *estimate = &job->estimate;
    double *changes;
    RFI_NEW(newton->arena, changes, (size_t)estimate->count);
    if (job->base.last)
        RFI_TRY(find_changes(job, newton, solution, changes));
    else
        RFI_NEW(&job->base.arena, job->last_indicated, (size_t)estimate->count);
    estimate->error = 0;
    for (int k = 0; k < estimate->count; k++) {
        rfi_criterion *criterion = &estimate->criteria[k];
        const double gain = confirmed_gain(job, k, changes[k]);
        job->last_indicated[k] = criterion->error + newton->error;
        rfi_scale_criterion(criterion, job->basis->cells.count, gain);
        estimate->error = greater(estimate->error, criterion->error);
    }
    return RF_OK;
}

static rf_status remake_solution(const rfi_spline_job *job, const rfi_newton *newton,
                                 rfi_recovery *recovery, rf_solution **solution)
{
    rfi_release(*solution);
    *solution = NULL;
    RFI_TRY(rfi_spline_solution_create(&newton->system, newton->coefficients, solution));
    rfi_spline_solution *spline = (rfi_spline_solution *)*solution;
    spline->inherited_levels = job->inherited_levels;
    spline->quadrature_tolerance = quadrature_tolerance(job, 1); /* for the pressure */
    if (!spline->assembler)
        spline->assembler = rfi_retain(job->assembler);
    rfi_run_lap(job->base.run, RF_STATISTIC_ITERATION_SECONDS);
    if (recovery)
        RFI_TRY(rfi_recover_pressure(recovery, spline));
    RFI_TRY(rfi_read_targets(&job->base.goal, rfi_newton_speed_scale(newton), *solution));
    rfi_run_lap(job->base.run, RF_STATISTIC_ESTIMATE_SECONDS);
    return RF_OK;
}

/* A coefficient's error is cured by no cut, but by a tighter rule. */
rf_status rfi_add_unseen(rfi_spline_job *job, const rfi_newton *newton)
{
    rfi_estimate *estimate = &job->estimate;
    const double gain = lesser(job->sensitivity, COUNTED_SENSITIVITY),
                 of_source =
                     gain * rfi_coefficient_error(job->assembler, rfi_newton_speed_scale(newton));
    RFI_TRY(rfi_judge_rules(newton->arena, &newton->system,
                            RULE_ERROR_SHARE / quadrature_slack(job) * gain, &estimate->of_rules,
                            &job->unseen));
    job->unseen += of_source;
    job->sensitivity =
        greater(job->sensitivity, of_source / (RULE_ERROR_SHARE * job->assembler->tolerance));
    estimate->error += job->unseen;
    return RF_OK;
}

static rf_status estimate_level(rfi_spline_job *job, rfi_newton *newton, rfi_recovery *recovery,
                                const rf_solution *solution)
{
    RFI_TRY(rfi_estimate_error(newton, recovery, solution, &job->tail_factors, &job->estimate));
    const rfi_field_groups *adjoints = &job->estimate.adjoints.flows;
    newton->adjoints = adjoints->fields + adjoints->ends[0];
    newton->adjoint_count = adjoints->ends[adjoints->group_count - 1] - adjoints->ends[0];
    newton->error = rfi_newton_error(newton, newton->error);
    job->sensitivity = job->estimate.adjoints.sensitivity;
    RFI_TRY(confirm(job, newton, solution));
    RFI_TRY(rfi_add_unseen(job, newton));
    for (int k = 0; k < job->estimate.count; k++)
        job->last_indicated[k] += job->unseen;
    rfi_run_lap(job->base.run, RF_STATISTIC_ESTIMATE_SECONDS);
    return RF_OK;
}

/* An assembler is many times the size of a solution, and is quick to make again unless it has
 * tubes. */
static rf_status finish(const rfi_spline_job *job, const rfi_level *level,
                        rfi_spline_solution *solution)
{
    rfi_reading *readings = solution->base.readings.items;
    for (size_t k = 0; k < solution->base.readings.count; k++) {
        const int index = rfi_criterion_of(&job->estimate, k);
        const double error =
            index < 0 ? 0
                      : job->estimate.criteria[index].error + job->unseen + level->iteration_error;
        readings[k].error = (error + job->base.floor) * readings[k].scale;
    }
    if (!rfi_keeps_assembler(job->base.domain) &&
        !(job->structure->tube_count && level->verdict != RFI_LEVEL_UNCONFIRMED)) {
        rfi_release(solution->assembler);
        solution->assembler = NULL;
    }
    RFI_HOLD(solution, solution->tail_factors, job->tail_factors);
    return RF_OK;
}

static rf_status solve(rfi_adaptation *base, rfi_arena *scratch, rfi_level *level)
{
    rfi_spline_job *job = (rfi_spline_job *)base;
    RFI_OWNED rf_solution *solution = NULL;
    const double tolerance = base->tolerance;
    const bool nested = base->last || job->inherited;
    rfi_newton newton = {.arena = scratch, .goal = &base->goal};
    bool needs_pressure;
    RFI_TRY(rfi_targets_need_pressure(&base->goal, base->domain, &needs_pressure));
    rfi_recovery room, *recovery = needs_pressure ? &room : NULL;
    RFI_TRY(rfi_set_up_level(job, job->basis, rfi_rule_tolerance(job), &newton));
    RFI_TRY(rfi_newton_solve(&newton, base->last ? base->last : base->run->solver->start, nested,
                             greater(NEWTON_SHARE * tolerance, EXPECTED_SHARE * job->expected)));
    if (recovery)
        RFI_TRY(rfi_recovery_open(scratch, job->assembler, recovery));
    RFI_TRY(remake_solution(job, &newton, recovery, &solution));
    RFI_TRY(estimate_level(job, &newton, recovery, solution));
    level->error = job->estimate.error;
    const bool is_last = level->error + base->floor <=
                             (nested ? 1 - LEAST_NEWTON_SHARE : UNCONFIRMED_MARGIN) * tolerance ||
                         rfi_is_at_floor(base, level->error);
    const double left = clamp(tolerance - level->error - base->floor,
                              LEAST_NEWTON_SHARE * tolerance, NEWTON_SHARE * tolerance);
    if (is_last && (newton.error > left || !newton.checked)) {
        RFI_TRY(rfi_newton_polish(&newton, left));
        RFI_TRY(remake_solution(job, &newton, recovery, &solution));
    }
    level->verdict = !is_last                              ? RFI_LEVEL_UNCONFIRMED
                     : rfi_is_at_floor(base, level->error) ? RFI_LEVEL_EXHAUSTED
                                                           : RFI_LEVEL_PLAIN;
    level->iteration_error = newton.error;
    RFI_TRY(finish(job, level, (rfi_spline_solution *)solution));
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
    job->expected = greater(reduction * level->error, MARGIN * base->tolerance);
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
    rfi_domain_options options = rfi_far_walls(problem, base->tolerance, &base->floor);
    options.arcs_overlap = base->run->solver->as_released;
    options.parts_sides = !options.arcs_overlap;
    RFI_TRY(rfi_open_splines(job, problem, options));
    double slip;
    RFI_TRY(rfi_find_wall_slip(job->structure, &slip));
    base->floor += slip;
    if (start && start->goal == rfi_goal_name(&base->run->solver->aims, problem->equation,
                                              base->domain->solid_count))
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
                                         .prefers_finer = true,
                                         .weighs_targets = true};
