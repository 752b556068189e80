#include "adapt/driver.h"

/* Far more than any solve that converges takes. */
enum { MAX_LEVELS = 40 };

/* A level stalls if it leaves more than this share of the best estimate. */
static const double STALL_RATIO = 0.6;

/* A level costs as much as the last, so it must aim to leave no more than this share of the error.
 * To aim under the second share of the floor would gain nothing. */
static const double MILDEST_REDUCTION = 0.3, LEAST_AIM_IN_FLOORS = 0.1;

/* Where the finer level is preferred, a coarser one stays the best only if it is this many times
 * better, and so accurate that the difference can be rounding. */
static const double CLEARLY_BETTER = 10, ROUNDING_CAN_SHOW = 1e-6;

/* A wall is placed to within the domain's slack, but most of it far better. */
static const double ERROR_PER_SLACK = 1e-3;

/* What rounding leaves of loads that balance, as a share of their size. */
static const double BALANCE_ROUNDING = 1e-12;

static bool suffices(const rfi_adaptation *job, const rfi_level *level)
{
    return level->verdict == RFI_LEVEL_CHOSEN ||
           (level->verdict != RFI_LEVEL_UNCONFIRMED &&
            level->solution->error_estimate <= job->tolerance);
}

static void keep(const rfi_engine *engine, rfi_adaptation *job, const rfi_level *level)
{
    rfi_run *run = job->run;
    const double estimate = level->error + job->floor + level->iteration_error,
                 before = job->best ? job->best->error_estimate : INFINITY;
    level->solution->goal = job->goal.name;
    level->solution->covers_loads = job->goal.output_count;
    level->solution->error_estimate = estimate;
    rfi_release(job->last);
    job->last = level->solution;
    job->stalls = estimate > STALL_RATIO * before ? job->stalls + 1 : 0;
    if (!job->best || estimate < before || suffices(job, level) ||
        (engine->prefers_finer &&
         (estimate < CLEARLY_BETTER * before || before > ROUNDING_CAN_SHOW))) {
        rfi_release(job->best);
        job->best = rfi_retain(level->solution);
    }
    run->estimate = job->best->error_estimate;
    run->deadline = run->started + run->solver->max_seconds;
    run->has_result = true;
    run->statistics[RF_STATISTIC_LEVELS]++;
}

static bool has_met_rounding(const rfi_engine *engine, const rfi_adaptation *job,
                             const rfi_level *level)
{
    const double best = job->best->error_estimate;
    return level->verdict == RFI_LEVEL_EXHAUSTED || rfi_is_at_floor(job, level->error) ||
           (job->stalls >= engine->most_stalls && best < engine->stalls_count_under) ||
           (job->stalls && best < engine->one_stall_counts_under);
}

/* The first level is solved whatever it costs, so that there is always a result. */
static rf_status check_budgets(const rfi_engine *engine, const rfi_adaptation *job)
{
    const rfi_run *run = job->run;
    const rfi_cost next = engine->predict(job);
    if (next.unknowns > run->solver->max_unknowns ||
        run->statistics[RF_STATISTIC_LEVELS] >= MAX_LEVELS)
        return RF_UNMET_UNKNOWNS;
    if (next.bytes > (double)run->solver->max_memory)
        return RF_UNMET_MEMORY;
    const double end = lesser(run->deadline, run->started + run->solver->timeout);
    return rfi_now() + next.seconds > end ? RF_UNMET_TIME : RF_OK;
}

static rf_status advance(const rfi_engine *engine, rfi_adaptation *job, bool *done)
{
    RFI_SCRATCH(scratch, job->run->context);
    rfi_level level = {0};
    if (job->best)
        RFI_TRY(check_budgets(engine, job));
    const rf_status status = engine->solve(job, scratch, &level);
    const rf_status judged = level.solution && !engine->weighs_targets
                                 ? rfi_judge_by_change(job, scratch, &level)
                                 : RF_OK;
    if (judged != RF_OK) {
        rfi_release(level.solution);
        return judged;
    }
    if (level.solution)
        keep(engine, job, &level);
    RFI_TRY(status);
    *done = suffices(job, &level);
    if (*done)
        return RF_OK;
    if (has_met_rounding(engine, job, &level))
        return RF_UNMET_ROUNDING;
    const double aim =
        greater(engine->margin * (job->tolerance - job->floor), LEAST_AIM_IN_FLOORS * job->floor);
    return engine->refine(job, scratch, &level,
                          clamp(aim / level.error, engine->boldest_reduction, MILDEST_REDUCTION));
}

static rf_status climb(const rfi_engine *engine, rfi_adaptation *job, const rf_problem *problem)
{
    rfi_aims aims = job->run->solver->aims;
    const int bodies = (int)problem->layout->boundary.loops.count - 1;
    if (!engine->weighs_targets && rfi_goal_name(&aims, problem->equation, bodies) == RF_GOAL_PORTS)
        aims.goals |= 1U << RF_GOAL_FIELD;
    job->goal.name = rfi_goal_name(&aims, problem->equation, bodies);
    rf_status status = engine->open(job, problem);
    RFI_TRY(status);
    RFI_TRY(rfi_goal_create(&job->arena, &aims, job->domain, job->tolerance, &job->goal));
    job->floor += engine->rounding + job->domain->misfit + ERROR_PER_SLACK * job->domain->slack;
    for (bool done = false; status == RF_OK && !done;) {
        status = advance(engine, job, &done);
        if (status == RF_ERROR_DIVERGED && engine->recover)
            status = engine->recover(job);
    }
    if (status != RF_OK && !rf_status_is_unmet(status))
        return status;
    const double allowed = BALANCE_ROUNDING + fmax(job->tolerance, job->best->error_estimate);
    RFI_CHECK(job->run->context, fabs(job->best->imbalance) <= allowed, RF_ERROR_PROBLEM,
              "every piece has a given flux, but the fluxes and the source sum to %.2g of their "
              "size and not to zero; balance them, or give a value or a mixed condition somewhere",
              job->best->imbalance);
    return status;
}

rf_status rfi_adapt(const rfi_engine *engine, rfi_adaptation *job, const rf_problem *problem,
                    rf_solution **solution)
{
    job->arena.context = job->run->context;
    const rf_status status = climb(engine, job, problem);
    rfi_release(job->last);
    rfi_release(job->domain);
    rfi_arena_free(&job->arena);
    return rfi_run_conclude(job->run, status, job->tolerance, job->best, solution);
}
