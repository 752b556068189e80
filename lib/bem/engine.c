/* The solve to a tolerance on boundary elements: solve, weigh the slip that is left, and refine. */
#include "bem/engine.h"
#include "adapt/probes.h"
#include "bem/channel.h"
#include "bem/dense.h"
#include "bem/plan.h"
#include "bem/residual.h"

enum { MAX_LEVELS = 40, MAX_STALLS = 4, PROBE_LINES = 16 };

/* Each level aims this far under the tolerance. */
static const double MARGIN = 0.3;

/* The slip on the bodies does not show how well a reflection keeps psi zero on the walls. */
static const double REFLECTION_ROUNDING = 4e-14;

typedef struct {
    rfi_run *run;
    rf_goal goal;
    double tolerance;
    double floor; /* the error that no refinement removes: of rounding, data and far walls */
    const rfi_rival *rival;
    double affordable;  /* seconds for a level */
    rfi_bem_mesh *mesh; /* the level to solve next */
    rf_solution *best;
    double last_seconds;
    int stalls;
} adaptation;

typedef struct {
    rfi_bem_system system;
    rfi_lu lu;
    rf_solution *solution;
    rfi_bem_residual *residuals;
    double *shares;      /* of each panel in the error, or in its square for the goal field */
    double error, noise; /* the second is the part of the first that comes from rounding */
} level;

static rf_status weigh_forces(rfi_arena *scratch, level *now)
{
    const rfi_bem_mesh *mesh = now->system.mesh;
    const double speed = mesh->domain->speed;
    const rfi_scales scales = rfi_force_scales(now->solution, speed, speed);
    const double scale_of[RFI_BEM_OUTPUTS] = {scales.force, scales.force, scales.torque,
                                              scales.stream};
    const size_t outputs = RFI_BEM_OUTPUTS * (size_t)mesh->domain->body_count;
    double *adjoints;
    RFI_COPY(scratch, adjoints, now->system.outputs, outputs * now->system.size);
    rfi_lu_solve(&now->lu, true, outputs, adjoints);
    for (size_t k = 0; k < outputs; k++) {
        double error = 0;
        for (size_t i = 0; i < mesh->panels.count; i++) {
            const double share = rfi_bem_output_error(&mesh->panels.items[i], &now->residuals[i],
                                                      adjoints + k * now->system.size) /
                                 scale_of[k % RFI_BEM_OUTPUTS];
            now->shares[i] = greater(now->shares[i], share);
            error += share;
        }
        now->error = greater(now->error, error);
    }
    return RF_OK;
}

static rf_status weigh_field(rfi_arena *scratch, level *now)
{
    const rfi_bem_mesh *mesh = now->system.mesh;
    rfi_probes probes;
    double norm, unused, sum = 0;
    RFI_TRY(rfi_probes_spread(scratch, mesh->domain, PROBE_LINES, &probes));
    RFI_TRY(rfi_probes_measure(scratch, &probes, now->solution, NULL, &norm, &unused));
    for (size_t i = 0; i < mesh->panels.count; i++) {
        now->shares[i] =
            rfi_bem_field_error(scratch->context, &mesh->panels.items[i], &now->residuals[i]) /
            norm;
        sum += now->shares[i];
    }
    now->error = sqrt(sum);
    return RF_OK;
}

static double noise_in(const level *now, rf_goal goal)
{
    double noise = 0, total = 1e-300;
    for (size_t i = 0; i < now->system.mesh->panels.count; i++) {
        noise += now->residuals[i].is_noise ? now->shares[i] : 0;
        total += now->shares[i];
    }
    return now->error * (goal == RF_GOAL_FORCES ? noise / total : sqrt(noise / total));
}

static rf_status solve_level(adaptation *job, rfi_arena *scratch, level *now)
{
    rfi_run *run = job->run;
    const size_t size = rfi_bem_unknowns(job->mesh);
    RFI_TRY(rfi_run_tick(run, size, 0));
    rfi_run_lap(run, RF_STATISTIC_SETUP_SECONDS);
    RFI_TRY(rfi_bem_assemble(scratch, job->mesh, &now->system));
    rfi_run_lap(run, RF_STATISTIC_MATRIX_SECONDS);
    RFI_TRY(rfi_lu_factor(scratch, size, now->system.matrix, &now->lu));
    rfi_run_lap(run, RF_STATISTIC_FACTOR_SECONDS);
    run->statistics[RF_STATISTIC_FACTORIZATIONS]++;
    run->statistics[RF_STATISTIC_FACTOR_FLOPS] += 2 * pow((double)size, 3) / 3;
    rfi_lu_solve(&now->lu, false, 1, now->system.right_side);
    RFI_TRY(rfi_layer_create(&now->system, now->system.right_side, &now->solution));
    rfi_run_lap(run, RF_STATISTIC_ITERATION_SECONDS);
    RFI_TRY(rfi_bem_residuals(scratch, (const rfi_layer *)now->solution, &now->residuals));
    RFI_NEW(scratch, now->shares, job->mesh->panels.count);
    RFI_TRY(job->goal == RF_GOAL_FORCES ? weigh_forces(scratch, now) : weigh_field(scratch, now));
    now->noise = noise_in(now, job->goal);
    rfi_run_lap(run, RF_STATISTIC_ESTIMATE_SECONDS);
    run->statistics[RF_STATISTIC_LEVELS]++;
    RFI_CHECK(run->context, isfinite(now->error + now->system.right_side[0]), RF_ERROR_DIVERGED,
              "the boundary elements gave values that are not finite; check the size of the data, "
              "or use splines");
    now->solution->goal = job->goal;
    now->solution->error_estimate = now->error + job->floor;
    return RF_OK;
}

static void keep_best(adaptation *job, const rf_solution *solution)
{
    const double before = job->best ? job->best->error_estimate : INFINITY;
    job->stalls = solution->error_estimate > 0.6 * before ? job->stalls + 1 : 0;
    if (solution->error_estimate < before) {
        rfi_release(job->best);
        job->best = rfi_retain(solution);
    }
    job->run->estimate = job->best->error_estimate;
    job->run->deadline = job->run->started + job->run->solver->max_seconds;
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

static rf_status plan_next_level(adaptation *job, rfi_arena *scratch, const level *now)
{
    const size_t count = job->mesh->panels.count;
    const double power = job->goal == RF_GOAL_FORCES ? 1 : 2,
                 aim = greater(greater(MARGIN * (job->tolerance - job->floor), now->noise),
                               1e-6 * lesser(now->error, 1));
    double *excess, total = 0;
    rfi_bem_mesh *finer;
    RFI_COPY(scratch, excess, now->shares, count);
    for (size_t i = 0; i < count; i++)
        total += now->shares[i];
    const double cap = common_share(count, excess, total * pow(aim / now->error, power));
    for (size_t i = 0; i < count; i++)
        excess[i] = now->residuals[i].at_rounding ? 0 : pow(now->shares[i] / cap, 1 / power);
    RFI_TRY(rfi_bem_mesh_refine(job->mesh, excess, &finer));
    const bool grew = finer->nodes > job->mesh->nodes;
    rfi_release(job->mesh);
    job->mesh = finer;
    return grew ? RF_OK : RF_UNMET_ROUNDING;
}

/* The most unknowns whose matrix, and the rows of outputs and adjoints, fit the budget. */
static size_t fitting_memory(const rf_solver *solver, const rfi_domain *domain)
{
    const double rows = RFI_BEM_OUTPUTS * (double)domain->body_count;
    return (size_t)(sqrt(rows * rows + (double)solver->max_memory / sizeof(double)) - rows);
}

/* A factorisation cannot be interrupted, so one that would pass the deadline is not begun. */
static rf_status check_budgets(const adaptation *job, const rfi_bem_mesh *last)
{
    const size_t size = rfi_bem_unknowns(job->mesh);
    if (size > fitting_memory(job->run->solver, job->mesh->domain))
        return RF_UNMET_MEMORY;
    if (size > job->run->solver->max_unknowns || rfi_bem_seconds(job->mesh) > job->affordable ||
        job->run->statistics[RF_STATISTIC_LEVELS] >= MAX_LEVELS)
        return RF_UNMET_UNKNOWNS;
    const double seconds = job->last_seconds * rfi_bem_seconds(job->mesh) / rfi_bem_seconds(last);
    return rfi_now() + seconds > job->run->deadline ? RF_UNMET_TIME : RF_OK;
}

static rf_status advance(adaptation *job, rfi_arena *scratch, level *now)
{
    const double started = rfi_now();
    RFI_TRY(solve_level(job, scratch, now));
    job->last_seconds = rfi_now() - started;
    keep_best(job, now->solution);
    if (job->best->error_estimate <= job->tolerance)
        return RF_OK;
    if (now->error < job->floor / 3 ||
        (now->noise > job->tolerance && (job->stalls || now->error < 3 * now->noise)) ||
        (job->stalls >= MAX_STALLS && job->best->error_estimate < 1e-4))
        return RF_UNMET_ROUNDING;
    RFI_TRY(plan_next_level(job, scratch, now));
    return check_budgets(job, now->system.mesh);
}

/* A first mesh with reflected walls mostly suffices. Elements on walls are refined once, and more
 * where the layer is singular: in a box's corners, and above all where the velocity jumps. */
static double whole_solve_seconds(const rfi_bem_mesh *first)
{
    const rfi_domain *domain = first->domain;
    double effort = first->reflected ? 1 : rfi_is_plain_channel(domain) ? 2.5 : 1.5;
    for (int i = 0; i < domain->wall_count; i++) {
        const rfi_wall *wall = &domain->walls[i];
        if (wall->far || domain->walls[wall->previous].far)
            continue;
        if (wall->trace->jumps)
            effort = greater(effort, 40);
        if (wall->has_corner && wall->loop == 0)
            effort = greater(effort, 15);
    }
    return effort * rfi_bem_seconds(first);
}

static rf_status first_level(adaptation *job, const rfi_domain *domain, double remnant)
{
    const rf_solver *solver = job->run->solver;
    const size_t fitting = fitting_memory(solver, domain),
                 wanted = fitting < solver->max_unknowns ? fitting : solver->max_unknowns;
    rfi_bem_request request = {job->tolerance, remnant, wanted, fitting};
    job->floor += 2e-15 + domain->misfit + 1e-3 * domain->slack;
    job->affordable = INFINITY;
    if (job->rival) {
        job->affordable =
            job->rival->patience * job->rival->seconds(domain, job->goal, job->tolerance);
        request.wanted = SIZE_MAX;
        request.limit = (size_t)lesser((double)wanted, rfi_bem_most_unknowns(job->affordable));
    }
    const rf_status status = rfi_bem_plan(domain, request, &job->mesh);
    RFI_CHECK(job->run->context, status != RF_ERROR_LIMIT, RF_ERROR_LIMIT,
              "the boundary needs over %zu unknowns, whose dense matrix passes the budget of %zu "
              "bytes; raise the budget, or use splines",
              fitting, solver->max_memory);
    RFI_TRY(status);
    job->floor += job->mesh->reflected ? REFLECTION_ROUNDING : 0;
    if (whole_solve_seconds(job->mesh) > job->affordable)
        return RF_ERROR_LIMIT;
    job->affordable *= 2; /* by now a change of engine would waste the work that was done */
    return RF_OK;
}

static rf_status adapt(adaptation *job, const rf_problem *problem)
{
    const double remnant = 0.02 * lesser(job->tolerance, 1e-3);
    rfi_domain *domain;
    RFI_TRY(rfi_bem_domain(problem, remnant, &domain));
    job->floor = domain->layout->extent == RFI_CHANNEL ? remnant : 0;
    rf_status status = first_level(job, domain, remnant);
    rfi_release(domain);
    while (status == RF_OK && !(job->best && job->best->error_estimate <= job->tolerance)) {
        rfi_arena scratch = {.context = job->run->context};
        level now = {0};
        status = advance(job, &scratch, &now);
        rfi_release(now.solution);
        rfi_arena_free(&scratch);
    }
    return status;
}

rf_status rfi_solve_elements(rfi_run *run, const rf_problem *problem, double tolerance,
                             const rfi_rival *rival, rf_solution **solution)
{
    adaptation job = {
        .run = run, .goal = rfi_run_goal(run, problem), .tolerance = tolerance, .rival = rival};
    const rf_status status = adapt(&job, problem);
    rfi_release(job.mesh);
    return rfi_run_conclude(run, status, tolerance, job.best, solution);
}
