/* Streamlines as the paths of particles. Unlike level lines of psi, they do not break where that
 * jumps. */
#include <rflow/paths.h>

#include "solution/solution.h"

/* The inflow is summed in so many steps along each wall. */
enum { STEPS = 256, MAX_LINES = 10000, MAX_EDDIES = 64, EDDY_RINGS = 2 };

/* Seeds start this share of a wall's length inside. */
static const double SEED_DEPTH = 1e-6;

/* Far finer than a picture shows. */
static const double PATH_TOLERANCE = 1e-6;

typedef struct {
    rfi_arena *arena;
    const rf_solution *solution;
    rfi_doubles x, y;
} seeding;

static rf_status add_seed(seeding *work, vec2 local)
{
    const vec2 point = rfi_to_user(work->solution->domain, local);
    RFI_PUSH(work->arena, work->x, point.x);
    RFI_PUSH(work->arena, work->y, point.y);
    return RF_OK;
}

/* The flow in through each step of a wall, or 0 where it leaves. */
static rf_status sample_inflow(const seeding *work, const rfi_curve *curve, double *flows)
{
    vec2 points[STEPS];
    rfi_samples at;
    for (int k = 0; k < STEPS; k++)
        points[k] = rfi_curve_point_at(curve, (k + 0.5) / STEPS);
    RFI_TRY(rfi_solution_sample(work->solution, work->arena, STEPS, points,
                                1U << RFI_PSI_X | 1U << RFI_PSI_Y, &at));
    for (int k = 0; k < STEPS; k++) {
        const vec2 step = vec_sub(rfi_curve_point_at(curve, (k + 1.0) / STEPS),
                                  rfi_curve_point_at(curve, (double)k / STEPS));
        flows[k] = fmax(0, -vec_dot((vec2){at.rows[RFI_PSI_X][k], at.rows[RFI_PSI_Y][k]}, step));
    }
    return RF_OK;
}

static rf_status seed_inflows(seeding *work, size_t count)
{
    const rfi_domain *domain = work->solution->domain;
    double *flows, total = 0, passed = 0;
    RFI_NEW(work->arena, flows, (size_t)domain->wall_count * STEPS);
    for (int wall = 0; wall < domain->wall_count; wall++)
        if (!rfi_is_streamline(&domain->walls[wall]))
            RFI_TRY(sample_inflow(work, &domain->arcs[wall].curve, flows + wall * STEPS));
    for (int k = 0; k < domain->wall_count * STEPS; k++)
        total += flows[k];
    for (int k = 0; k < domain->wall_count * STEPS; k++) {
        const rfi_curve *curve = &domain->arcs[k / STEPS].curve;
        while (work->x.count < count) {
            const double ahead = ((double)work->x.count + 0.5) * total / (double)count - passed;
            if (ahead >= flows[k])
                break;
            const double t = rfi_curve_at(curve, (k % STEPS + ahead / flows[k]) / STEPS);
            RFI_TRY(add_seed(work, vec_along(rfi_curve_point(curve, t),
                                             SEED_DEPTH * rfi_curve_rough_length(curve),
                                             vec_left(rfi_curve_tangent(curve, t)))));
        }
        passed += flows[k];
    }
    return RF_OK;
}

/* On the way from its centre to the nearest wall, wherever the path closes. */
static rf_status seed_eddy(seeding *work, vec2 center)
{
    const rfi_domain *domain = work->solution->domain;
    const rfi_nearest foot = rfi_region_nearest(&domain->region, center);
    const vec2 way = vec_sub(rfi_curve_point(&domain->arcs[foot.arc].curve, foot.t), center);
    for (int ring = 1; ring <= EDDY_RINGS; ring++) {
        const vec2 seed = vec_along(center, ring / (EDDY_RINGS + 1.0), way),
                   user = rfi_to_user(domain, seed);
        RFI_OWNED rf_paths *trial = NULL;
        rf_path_end end;
        RFI_TRY(rf_solution_trace(work->solution, 1, &user.x, &user.y, INFINITY, PATH_TOLERANCE,
                                  &trial));
        RFI_TRY(rf_paths_describe(trial, 0, NULL, &end));
        if (end == RF_PATH_END_CLOSED)
            RFI_TRY(add_seed(work, seed));
    }
    return RF_OK;
}

rf_status rf_solution_streamlines(const rf_solution *solution, size_t count, rf_paths **paths)
{
    RFI_CREATE_FROM(solution, context, paths);
    RFI_TRY(rfi_require_flow(solution));
    RFI_CHECK(context, solution->domain->layout->extent == RFI_BOUNDED, RF_ERROR_UNSUPPORTED,
              "the flow into an unbounded region has no end; draw level lines of psi, or trace "
              "paths from seeds of your own");
    RFI_CHECK(context, count <= MAX_LINES, RF_ERROR_LIMIT, "count is %zu; ask for up to %d lines",
              count, MAX_LINES);
    RFI_SCRATCH(scratch, context);
    seeding work = {scratch, solution};
    double x[MAX_EDDIES], y[MAX_EDDIES], psi[MAX_EDDIES];
    size_t eddies;
    RFI_TRY(seed_inflows(&work, count));
    RFI_TRY(rf_solution_vortices(solution, MAX_EDDIES, x, y, psi, &eddies));
    for (size_t k = 0; k < eddies && k < MAX_EDDIES; k++)
        RFI_TRY(seed_eddy(&work, rfi_to_local(solution->domain, (vec2){x[k], y[k]})));
    return rf_solution_trace(solution, work.x.count, work.x.items, work.y.items, INFINITY,
                             PATH_TOLERANCE, paths);
}
