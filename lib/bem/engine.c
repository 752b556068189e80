/* The solve to a tolerance on boundary elements: solve, weigh the slip that is left, and refine. */
#include "bem/engine.h"
#include "adapt/driver.h"
#include "adapt/probes.h"
#include "bem/channel.h"
#include "bem/plan.h"
#include "bem/residual.h"
#include "panels/dense.h"

/* The probes give only the norm of the flow, for which a coarse set serves. */
enum { PROBE_LINES = 16 };

/* The slip on the bodies does not show how well a reflection keeps psi zero on the walls. */
static const double REFLECTION_ROUNDING = 4e-14;

/* An infinite channel is cut off where a disturbance has fallen to this share of the tolerance, or
 * of the second figure if that is less. */
static const double REMNANT_SHARE = 0.02, LOOSEST_CUT = 1e-3;

/* An error within this factor of its own noise cannot be lowered much. */
static const double NEAR_NOISE = 3;

/* Once a solve has begun, a change of engine wastes its work, so it may take this much longer. */
static const double COMMITMENT = 2;

/* Targets are judged by how they change, which shows only the errors of panels that did. So with
 * targets every panel is asked to gain at least this, which raises its order by two. The
 * pressure in the tip of a cusp changes only if the panel there is cut. */
static const double LEAST_EXCESS = 1.01;

/* What a level leaves for its refinement. */
typedef struct {
    rfi_bem_system system;
    rfi_lu lu;
    rfi_bem_residual *residuals;
    double *shares; /* of each panel in the error, or in its square for the whole field */
    double error;
} attempt;

typedef struct {
    rfi_adaptation base;
    const rfi_rival *rival;
    double affordable;  /* seconds for a level */
    rfi_bem_mesh *mesh; /* the level to solve next */
    attempt now;
    double pace; /* of the last level: its seconds, over those that were predicted */
} layer_job;

/* Adds the output's derivative to a row over the coefficients. */
static void differentiate(const rfi_bem_system *system, const rfi_output *output, double *row)
{
    for (int k = 0; k < output->dependence_count; k++) {
        const rfi_dependence *on = &output->dependences[k];
        const double *part = rfi_bem_output_row(system, on->index, on->kind);
        for (size_t i = 0; i < system->size; i++)
            row[i] += on->weight * part[i];
    }
}

static rf_status weigh_outputs(rfi_arena *scratch, const rfi_goal *goal,
                               const rf_solution *solution, attempt *now)
{
    const rfi_bem_mesh *mesh = now->system.mesh;
    const double speed = mesh->domain->speed;
    rfi_output *outputs;
    double *adjoints;
    RFI_TRY(rfi_goal_read(scratch, goal, rfi_results_of(solution, speed, speed), &outputs));
    RFI_NEW(scratch, adjoints, goal->output_count * now->system.size);
    for (size_t k = 0; k < goal->output_count; k++)
        differentiate(&now->system, &outputs[k], adjoints + k * now->system.size);
    rfi_lu_solve(&now->lu, true, goal->output_count, adjoints);
    for (size_t k = 0; k < goal->output_count; k++) {
        double error = 0;
        for (size_t i = 0; i < mesh->panels.count; i++) {
            const double share = rfi_bem_output_error(&mesh->panels.items[i], &now->residuals[i],
                                                      adjoints + k * now->system.size) /
                                 outputs[k].scale;
            now->shares[i] = greater(now->shares[i], share);
            error += share;
        }
        now->error = greater(now->error, error);
    }
    return RF_OK;
}

static rf_status weigh_field(rfi_arena *scratch, const rf_solution *solution, attempt *now)
{
    const rfi_bem_mesh *mesh = now->system.mesh;
    rfi_probes probes;
    double norm, unused, sum = 0;
    RFI_TRY(rfi_probes_spread(scratch, mesh->domain, PROBE_LINES, &probes));
    RFI_TRY(rfi_probes_measure(scratch, &probes, solution, NULL, &norm, &unused));
    for (size_t i = 0; i < mesh->panels.count; i++) {
        now->shares[i] =
            rfi_bem_field_error(scratch->context, &mesh->panels.items[i], &now->residuals[i]) /
            norm;
        sum += now->shares[i];
    }
    now->error = sqrt(sum);
    return RF_OK;
}

/* The part of the error that comes from rounding. */
static double noise_in(const attempt *now, bool squared)
{
    double noise = 0, total = 1e-300;
    for (size_t i = 0; i < now->system.mesh->panels.count; i++) {
        noise += now->residuals[i].is_noise ? now->shares[i] : 0;
        total += now->shares[i];
    }
    return now->error * (squared ? sqrt(noise / total) : noise / total);
}

static rf_status solve(rfi_adaptation *base, rfi_arena *scratch, rfi_level *level)
{
    layer_job *job = (layer_job *)base;
    rfi_run *run = base->run;
    attempt *now = &job->now;
    const double started = rfi_now();
    const size_t size = rfi_bem_unknowns(job->mesh);
    RFI_OWNED rf_solution *solution = NULL;
    *now = (attempt){0};
    RFI_TRY(rfi_run_tick(run, size, 0));
    rfi_run_lap(run, RF_STATISTIC_SETUP_SECONDS);
    RFI_TRY(rfi_bem_assemble(scratch, job->mesh, &now->system));
    RFI_TRY(rfi_bem_solve_dense(scratch, run, size, now->system.matrix, now->system.right_side,
                                &now->lu));
    RFI_TRY(rfi_layer_create(&now->system, now->system.right_side, &solution));
    rfi_run_lap(run, RF_STATISTIC_ITERATION_SECONDS);
    RFI_TRY(rfi_bem_residuals(scratch, (const rfi_layer *)solution, &now->residuals));
    RFI_NEW(scratch, now->shares, job->mesh->panels.count);
    RFI_TRY(base->goal.whole_field ? weigh_field(scratch, solution, now)
                                   : weigh_outputs(scratch, &base->goal, solution, now));
    rfi_run_lap(run, RF_STATISTIC_ESTIMATE_SECONDS);
    RFI_CHECK(run->context, isfinite(now->error + now->system.right_side[0]), RF_ERROR_DIVERGED,
              "the boundary elements gave values that are not finite; check the size of the data, "
              "or use splines");
    job->pace = (rfi_now() - started) / rfi_bem_seconds(job->mesh);
    level->error = now->error;
    return RFI_HAND_OVER(solution, &level->solution);
}

/* The share at which panels must be capped for the shares to sum to `allowed`. */
static double common_share(size_t count, double *shares, double allowed)
{
    rfi_sort_doubles(shares, count);
    size_t kept = 0;
    while (kept + 1 < count && shares[kept] * (double)(count - kept) < allowed)
        allowed -= shares[kept++];
    return allowed / (double)(count - kept);
}

static rf_status refine(rfi_adaptation *base, rfi_arena *scratch, const rfi_level *level,
                        double reduction)
{
    layer_job *job = (layer_job *)base;
    const attempt *now = &job->now;
    const double noise = noise_in(now, base->goal.whole_field);
    const bool judged_by_change = base->goal.targets.count;
    const bool first = base->run->statistics[RF_STATISTIC_LEVELS] == 1;
    if (noise > base->tolerance && !(judged_by_change && first) &&
        (base->stalls || level->error < NEAR_NOISE * noise))
        return RF_UNMET_ROUNDING;
    const size_t count = job->mesh->panels.count;
    const double power = base->goal.whole_field ? 2 : 1;
    double *excess, total = 0;
    rfi_bem_mesh *finer;
    RFI_COPY(scratch, excess, now->shares, count);
    for (size_t i = 0; i < count; i++)
        total += now->shares[i];
    const double cap =
        common_share(count, excess, total * pow(greater(reduction, noise / level->error), power));
    for (size_t i = 0; i < count; i++)
        excess[i] = now->residuals[i].at_rounding ? 0 : pow(now->shares[i] / cap, 1 / power);
    for (size_t i = 0; i < count && judged_by_change; i++)
        excess[i] = rfi_bem_is_in_cusp(base->domain, job->mesh->panels.items[i].cut)
                        ? INFINITY
                        : greater(excess[i], LEAST_EXCESS);
    RFI_TRY(rfi_bem_mesh_refine(job->mesh, excess, &finer));
    const bool grew = finer->nodes > job->mesh->nodes;
    rfi_release(job->mesh);
    job->mesh = finer;
    if (!grew)
        return RF_UNMET_ROUNDING;
    return rfi_bem_seconds(finer) > job->affordable ? RF_UNMET_UNKNOWNS : RF_OK;
}

/* Beside its matrix a level holds the rows of the outputs, and those of their adjoints. */
static double extra_rows(const rfi_domain *domain)
{
    return 2 * RFI_BEM_OUTPUTS * (double)domain->body_count;
}

/* A level that would pass the deadline is not begun. */
static rfi_cost predict(const rfi_adaptation *base)
{
    const layer_job *job = (const layer_job *)base;
    const size_t size = rfi_bem_unknowns(job->mesh);
    return (rfi_cost){size,
                      sizeof(double) * (double)size * ((double)size + extra_rows(base->domain)),
                      job->pace * rfi_bem_seconds(job->mesh)};
}

/* The time of a whole solve, in first levels, as `bench/engines choice` measures it. A first mesh
 * with reflected walls mostly suffices. Elements on walls are refined once, and more where the
 * layer is singular: in a box's corners, and above all where the velocity jumps. */
static const double PLAIN_EFFORT = 1.5, CHANNEL_EFFORT = 2.5, CORNER_EFFORT = 15, JUMP_EFFORT = 40;

static double whole_solve_seconds(const rfi_bem_mesh *first)
{
    const rfi_domain *domain = first->domain;
    double effort = first->reflected               ? 1
                    : rfi_is_plain_channel(domain) ? CHANNEL_EFFORT
                                                   : PLAIN_EFFORT;
    for (int i = 0; i < domain->wall_count; i++) {
        const rfi_wall *wall = &domain->walls[i];
        if (wall->far || domain->walls[wall->previous].far)
            continue;
        if (wall->trace->jumps)
            effort = greater(effort, JUMP_EFFORT);
        if (wall->has_corner && wall->loop == 0)
            effort = greater(effort, CORNER_EFFORT);
    }
    return effort * rfi_bem_seconds(first);
}

static rf_status open_mesh(rfi_adaptation *base, const rf_problem *problem)
{
    layer_job *job = (layer_job *)base;
    const rf_solver *solver = base->run->solver;
    const double remnant = REMNANT_SHARE * lesser(base->tolerance, LOOSEST_CUT);
    RFI_TRY(rfi_bem_domain(problem, remnant, &base->domain));
    const rfi_domain *domain = base->domain;
    const double half_rows = extra_rows(domain) / 2;
    const size_t fitting = (size_t)(sqrt(square(half_rows) +
                                         (double)solver->max_memory / sizeof(double)) -
                                    half_rows),
                 wanted = fitting < solver->max_unknowns ? fitting : solver->max_unknowns;
    rfi_bem_request request = {base->tolerance, remnant, wanted, fitting};
    job->affordable = INFINITY;
    if (job->rival) {
        job->affordable =
            job->rival->patience * job->rival->seconds(domain, base->goal.name, base->tolerance);
        request.wanted = SIZE_MAX;
        request.limit = (size_t)lesser((double)wanted, rfi_bem_most_unknowns(job->affordable));
    }
    const rf_status status = rfi_bem_plan(domain, request, &job->mesh);
    RFI_CHECK(base->run->context, status != RF_ERROR_LIMIT, RF_ERROR_LIMIT,
              "the boundary needs over %zu unknowns, whose dense matrix passes the budget of %zu "
              "bytes; raise the budget, or use splines",
              fitting, solver->max_memory);
    RFI_TRY(status);
    base->floor = (domain->layout->extent == RFI_CHANNEL ? remnant : 0) +
                  (job->mesh->reflected ? REFLECTION_ROUNDING : 0);
    if (whole_solve_seconds(job->mesh) > job->affordable)
        return RF_ERROR_LIMIT;
    job->affordable *= COMMITMENT;
    return RF_OK;
}

rf_status rfi_solve_elements(rfi_run *run, const rf_problem *problem, double tolerance,
                             const rfi_rival *rival, rf_solution **solution)
{
    /* Panels converge so regularly that one level can be trusted to gain six digits. Their rules
     * reach rounding, and the noise in the slip is weighed apart, so the floor is a few roundings.
     * `refine` stops at that noise, which leaves the count of stalls as a last resort. */
    static const rfi_engine engine = {open_mesh,
                                      solve,
                                      refine,
                                      predict,
                                      .rounding = 2e-15,
                                      .margin = 0.3,
                                      .boldest_reduction = 1e-6,
                                      .most_stalls = 4,
                                      .stalls_count_under = 1e-4};
    layer_job job = {{run, tolerance}, rival};
    const rf_status status = rfi_adapt(&engine, &job.base, problem, solution);
    rfi_release(job.mesh);
    return status;
}
