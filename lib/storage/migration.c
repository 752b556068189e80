/* Solves a stored solution's problem again, when its record does not replay, and holds the result
 * to the stored loads and probes. */
#include "adapt/solver.h"
#include "spline/solution.h"
#include "storage/record.h"

/* The new solve's tolerance, as a share of the stored estimate: it adds little to the old error. */
static const double TIGHTER = 0.05;

/* Its budget, as a multiple of the stored unknowns, so that the size of the bytes bounds the work
 * that they can set off. Most migrations need under 5. */
enum { MOST_GROWTH = 16 };

/* An estimate is no bound: errors of twice as much are known, and under the goal `field` it does
 * not cover the loads at all. */
static const double MARGIN = 4;

/* Where the goals were single numbers, the rest of the flow may be as far off as on a first grid.
 */
static const double UNAIMED_ERROR = 0.01;

static double speed_scale(const rfi_record *record)
{
    const size_t count = record->probe_count;
    const rfi_spline_solution *spline = rfi_as_spline_solution(record->solution);
    double speed = record->domain->forced ? rfi_least_speed(spline->assembler) : 0;
    for (size_t i = 0; i < count; i++)
        speed = fmax(speed, hypot(record->probes[2 * count + i], record->probes[3 * count + i]));
    return greater(speed, record->domain->speed) + 1e-300;
}

/* A torque counts as a force at the largest body's radius. A speed is a force in local units. */
static double load_deviation(const rfi_record *record, double speed)
{
    double radius = 0, worst = 0, largest = speed;
    for (int body = 1; body <= record->domain->body_count; body++)
        radius = greater(radius, box_extent(record->domain->loop_boxes[body]) / 2);
    for (size_t i = 0; i < (size_t)record->domain->body_count; i++) {
        const double *stored = record->loads + LOAD_WORDS * i;
        const rfi_load load = record->solution->loads[i];
        worst = greater(worst, hypot(vec_distance(load.force, (vec2){stored[0], stored[1]}),
                                     (load.torque - stored[2]) / radius));
        largest = greater(largest, hypot(vec_length(load.force), load.torque / radius));
    }
    return worst / largest;
}

void rfi_record_restore_loads(const rfi_record *record)
{
    for (size_t i = 0; record->loads && i < (size_t)record->domain->body_count; i++) {
        const double *load = record->loads + LOAD_WORDS * i;
        record->solution->loads[i] = (rfi_load){.force = {load[0], load[1]}, .torque = load[2]};
    }
}

rf_status rfi_record_compare(rfi_arena *scratch, const rfi_record *record, rfi_deviation *found)
{
    const size_t count = record->probe_count;
    const double speed = speed_scale(record), *x = record->probes;
    double *u;
    *found = (rfi_deviation){.loads = load_deviation(record, speed)};
    if (!count)
        return RF_OK;
    rfi_record_restore_loads(record);
    RFI_NEW(scratch, u, 3 * count);
    double *v = u + count, *gaps = v + count;
    RFI_TRY(rf_solution_velocity(record->solution, count, x, x + count, u, v));
    for (size_t i = 0; i < count; i++) {
        const vec2 stored = {x[2 * count + i], x[3 * count + i]};
        if (!isnan(u[i]) || !isnan(stored.x)) /* fmin makes a lone NaN infinite */
            gaps[i] = fmin(vec_distance((vec2){u[i], v[i]}, stored) / speed, INFINITY);
    }
    rfi_sort_doubles(gaps, count);
    found->worst_probe = gaps[count - 1];
    found->most_probes = gaps[3 * count / 4];
    return RF_OK;
}

/* Probes crowd where cells do, at corners, whose errors count for little in an estimate; so the
 * worst of them are let off. A field converges half as fast as the loads. */
bool rfi_record_allows(const rfi_record *record, rfi_deviation found)
{
    const double allowed =
        MARGIN * greater(record->estimate, record->goal == RF_GOAL_PORTS ? UNAIMED_ERROR : 0);
    return found.loads <= allowed &&
           found.most_probes <= (record->goal == RF_GOAL_FORCES ? sqrt(allowed) : allowed);
}

rf_status rfi_solve_within(const rf_problem *problem, rf_method method, rf_goal goal,
                           double tolerance, size_t unknowns, bool as_released,
                           rf_solution **solution)
{
    RFI_OWNED rf_solver *solver = NULL;
    RFI_TRY(rf_solver_create(problem->object.context, &solver));
    solver->method = method;
    solver->aims.goals = 1U << (goal == RF_GOAL_PORTS ? RF_GOAL_FIELD : goal);
    solver->max_unknowns = unknowns;
    solver->as_released = as_released;
    const rf_status status = rf_solver_solve(solver, problem, tolerance, solution);
    return rf_status_is_unmet(status) ? RF_OK : status;
}

rf_status rfi_record_migrate(rfi_arena *scratch, const rf_problem *problem, rfi_record *record)
{
    bool should_replay = false;
    rfi_deviation found;
    if (!record->enveloped && record->replay == RFI_REPLAY_FAILED)
        RFI_TRY(rfi_is_as_released(scratch->context, record->method, &should_replay));
    RFI_TRY(require_match(scratch->context, !should_replay));
    rfi_release(record->solution);
    record->solution = NULL;
    const rf_status status =
        rfi_solve_within(problem, record->method, (rf_goal)record->goal,
                         clamp(TIGHTER * record->estimate, 1e-14, 0.5),
                         MOST_GROWTH * record->unknowns, false, &record->solution);
    /* The stored problem had a solution. */
    RFI_TRY(require_match(scratch->context, record->enveloped || status != RF_ERROR_DIVERGED));
    RFI_TRY(status);
    RFI_TRY(rfi_record_compare(scratch, record, &found));
    return require_match(scratch->context, rfi_record_allows(record, found));
}
