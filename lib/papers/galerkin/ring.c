/* The ring 0 <= omega < M, in sectors between rays from the centroid. */
#include "papers/galerkin/galerkin.h"

enum { NODES = RFI_SERIES_NODES, LEAST_SECTORS = 16, BISECTIONS = 52, MAX_WALLS = 64 };

/* That a wall turns about the centroid is checked FINENESS times in each of its steps. Each
 * TERMS_A_SECTOR members of a family add a wave round the body, and get a sector. */
enum { FINENESS = 4, TERMS_A_SECTOR = 4 };

/* A ray's depth is the logarithm of how far it reaches, relative to the body. It is sought in steps
 * of DEPTH_STEP, up to MAX_DEPTH, and fitted with room for the noise of the search. */
static const double DEPTH_STEP = 0.25, MAX_DEPTH = 20, DEPTH_NOISE = 1e-11;

typedef struct {
    rfi_galerkin_flow *flow;
    const rfi_curve *curve;
} sounding;

/* Marches out along each ray until omega passes M, and then bisects. */
static rf_status sample_depth(void *job, const double t[NODES], vec2 values[NODES])
{
    const sounding *along = job;
    rfi_galerkin_flow *flow = along->flow;
    double depth[NODES] = {0}, step[NODES], x[NODES], y[NODES], omega[NODES];
    int halvings[NODES] = {0};
    for (bool open = true; open;) {
        open = false;
        for (int i = 0; i < NODES; i++) {
            step[i] = ldexp(DEPTH_STEP, -halvings[i]);
            vec_store(vec_scale(exp(depth[i] + step[i]), rfi_curve_point(along->curve, t[i])), x, y,
                      i);
        }
        RFI_TRY(rf_geometry_evaluate(flow->omega, NODES, x, y, 0, omega));
        for (int i = 0; i < NODES; i++) {
            RFI_CHECK(flow->base.object.context,
                      depth[i] < MAX_DEPTH && omega[i] > -RFI_TIE && isfinite(omega[i]),
                      RF_ERROR_UNSUPPORTED,
                      "the fluid's function, divided by its slope, does not rise to the cut-off "
                      "M = %g away from the body; lower M, or use the default method",
                      flow->cutoff);
            depth[i] += omega[i] < flow->cutoff ? step[i] : 0;
            halvings[i] += halvings[i] || omega[i] >= flow->cutoff;
            open |= halvings[i] < BISECTIONS;
        }
    }
    for (int i = 0; i < NODES; i++) {
        values[i] = (vec2){depth[i], 0};
        flow->outer_radius = greater(flow->outer_radius, 2 * hypot(x[i], y[i]));
    }
    return RF_OK;
}

/* Where omega is r / R - 1. No body reaches 3 units from its centroid. */
static rf_status even_depth(void *job, const double t[NODES], vec2 values[NODES])
{
    rfi_galerkin_flow *flow = ((const sounding *)job)->flow;
    (void)t;
    for (int i = 0; i < NODES; i++)
        values[i] = (vec2){log1p(flow->cutoff), 0};
    flow->outer_radius = 3 * (1 + flow->cutoff);
    return RF_OK;
}

/* The wall runs clockwise, so it must turn that way about the centroid all along. */
static rf_status measure_sweep(rf_context *context, const rfi_curve *wall, double *sweep)
{
    const int steps = FINENESS * rfi_curve_steps(wall);
    vec2 last = rfi_curve_point(wall, wall->t0);
    *sweep = 0;
    for (int i = 0; i <= steps; i++) {
        vec2 p[2];
        rfi_curve_evaluate(wall, rfi_curve_at(wall, (double)i / steps), 1, p);
        RFI_CHECK(context, vec_cross(p[1], p[0]) > 0, RF_ERROR_UNSUPPORTED,
                  "the Galerkin method expands about the body's centroid, and needs a body that is "
                  "star-shaped about it; use the default method");
        *sweep += vec_angle(p[0], last);
        last = p[0];
    }
    return RF_OK;
}

static rf_status add_sectors(rfi_galerkin_flow *flow, const rfi_curve *wall)
{
    rfi_arena *arena = &flow->base.object.arena;
    const double per_turn = greater(
        LEAST_SECTORS, greater((double)flow->exterior, (double)flow->interior) / TERMS_A_SECTOR);
    double sweep;
    RFI_TRY(measure_sweep(arena->context, wall, &sweep));
    if (!flow->sectors.count)
        RFI_TRY(rfi_omega_build(flow, wall));
    const int count = (int)greater(1, ceil(per_turn * sweep / (2 * M_PI) - RFI_WHOLE));
    sounding along = {flow, wall};
    rfi_series depth;
    RFI_TRY(rfi_series_fit(arena, flow->omega ? sample_depth : even_depth, &along, wall->t0,
                           wall->t1, (vec2){1, 0}, DEPTH_NOISE, &depth));
    for (int k = 0; k < count; k++)
        RFI_PUSH(arena, flow->sectors,
                 (rfi_sector){rfi_curve_part(*wall, rfi_curve_at(wall, (double)k / count),
                                             rfi_curve_at(wall, (k + 1.0) / count)),
                              depth});
    return RF_OK;
}

rf_status rfi_ring_build(rfi_galerkin_flow *flow)
{
    const rfi_domain *domain = flow->base.domain;
    const rfi_loop *body = &domain->loops[1];
    RFI_CHECK(
        domain->object.context, body->count <= MAX_WALLS, RF_ERROR_UNSUPPORTED,
        "the body has %d sides, and the Galerkin method takes up to %d; use the default method",
        body->count, MAX_WALLS);
    flow->inner_radius = INFINITY;
    for (int i = body->first; i < body->first + body->count; i++) {
        const rfi_arc wall =
            rfi_arc_undo(&domain->arcs[i], (similarity){{flow->unit, 0}, flow->center});
        flow->inner_radius =
            lesser(flow->inner_radius, rfi_curve_distance(&wall.curve, (vec2){0, 0}));
        RFI_TRY(add_sectors(flow, &wall.curve));
    }
    return RF_OK;
}

vec2 rfi_sector_point(const rfi_sector *sector, double t, double s, double *area)
{
    const double parameter = rfi_curve_at(&sector->curve, t);
    vec2 p[2], depth;
    rfi_curve_evaluate(&sector->curve, parameter, 1, p);
    rfi_series_evaluate(&sector->depth, parameter, 0, &depth);
    const double stretch = exp(s * depth.x);
    *area =
        vec_cross(p[1], p[0]) * square(stretch) * depth.x * (sector->curve.t1 - sector->curve.t0);
    return vec_scale(stretch, p[0]);
}
