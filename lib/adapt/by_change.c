/* The errors of targets for an engine that has no adjoints of them. It refines for its field or its
 * forces, and the targets are judged by how they change from one level to the next. */
#include "adapt/driver.h"
#include "adapt/probes.h"

/* The change is the error of the level before. That is taken to have fallen by the root of what the
 * engine's own error did, with the first figure as a margin. Where it falls slowly, as in a cusp,
 * the second figure times the change may be left. */
static const double CHANGE_MARGIN = 6, MOST_LEFT = 2;

/* With no level before, a target may err by this many times the engine's own error. */
static const double UNSEEN_GAIN = 1000;

/* The probes give only a scalar's typical size. */
enum { PROBE_LINES = 8 };

/* For a scalar, its root mean square over the unit of length. */
static rf_status typical_speed(rfi_arena *scratch, const rf_solution *solution, double *speed)
{
    rfi_probes probes;
    double *values, sum = 0, area = 0;
    if (solution->domain->field == RFI_FIELD_PSI) {
        *speed = rfi_plain_results(solution).speed;
        return RF_OK;
    }
    RFI_TRY(rfi_probes_spread(scratch, solution->domain, PROBE_LINES, &probes));
    RFI_NEW(scratch, values, probes.count);
    RFI_TRY(
        rf_solution_evaluate(solution, RF_FIELD_SCALAR, probes.count, probes.x, probes.y, values));
    for (size_t i = 0; i < probes.count; i++) {
        sum += isnan(values[i]) ? 0 : probes.areas[i] * square(values[i]);
        area += probes.areas[i];
    }
    *speed = sqrt(sum / area) / solution->domain->length;
    return RF_OK;
}

rf_status rfi_judge_by_change(rfi_adaptation *job, rfi_arena *scratch, rfi_level *level)
{
    const rfi_goal *goal = &job->goal;
    rf_solution *now = level->solution;
    const bool loads = goal->whole_field && goal->output_count;
    if (!goal->targets.count && !loads)
        return RF_OK;
    const double own = level->error + job->floor, unseen = UNSEEN_GAIN * level->error,
                 left = fmin(MOST_LEFT, CHANGE_MARGIN * sqrt(own / job->own_error));
    double speed, worst = 0;
    job->own_error = own;
    RFI_TRY(typical_speed(scratch, now, &speed));
    RFI_TRY(rfi_read_targets(goal, speed, now));
    if (job->last && !job->last->readings.count) /* an engine's own step towards its first level */
        RFI_TRY(rfi_read_targets(goal, speed, job->last));
    if (loads && job->last)
        RFI_TRY(rfi_goal_change(scratch, goal, rfi_plain_results(now), job->last, &worst));
    worst = job->last ? left * worst : loads * unseen;
    for (size_t k = 0; k < goal->targets.count; k++) {
        rfi_reading *reading = &now->readings.items[k];
        const double error = job->last
                                 ? left * rfi_reading_change(reading, &job->last->readings.items[k])
                                 : unseen / goal->targets.items[k].slack;
        reading->error = (error + job->floor) * reading->scale;
        worst = greater(worst, error);
    }
    /* What is only feared counts in the estimate, but is nothing to refine by. */
    if (job->last)
        level->error = greater(level->error, worst);
    else if (worst > level->error)
        level->iteration_error += worst - level->error;
    if (level->verdict == RFI_LEVEL_EXHAUSTED && !job->last)
        level->verdict = RFI_LEVEL_PLAIN;
    return RF_OK;
}
