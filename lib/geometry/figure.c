#include "geometry/figure.h"

/* The Hessian is -k / (1 - k d) along the level curve, where the wall has the curvature k. Nearest
 * to a corner, the level curve is a circle round it. */
static void signed_distance(const rfi_figure *figure, vec2 point, double values[6])
{
    const rfi_nearest nearest = rfi_region_nearest(&figure->region, point);
    const rfi_curve *curve = &figure->arcs[nearest.arc].curve;
    const double inward = figure->clockwise ? -1 : 1,
                 d = rfi_region_contains(&figure->region, point) ? nearest.distance
                                                                 : -nearest.distance;
    const bool corner = !curve->closed && (nearest.t == curve->t0 || nearest.t == curve->t1);
    const double curvature = inward * rfi_curve_curvature(curve, nearest.t),
                 bend = corner ? 1 / d : -curvature / (1 - curvature * d);
    const vec2 n = corner ? vec_scale(1 / d, vec_sub(point, rfi_curve_point(curve, nearest.t)))
                          : vec_scale(inward, vec_left(rfi_curve_tangent(curve, nearest.t)));
    values[0] = d;
    values[1] = n.x;
    values[2] = n.y;
    values[3] = bend * n.y * n.y;
    values[4] = -bend * n.x * n.y;
    values[5] = bend * n.x * n.x;
}

static int distance_function(void *user, size_t count, const double *x, const double *y, int order,
                             double *derivatives)
{
    const size_t rows = order == 0 ? 1 : order == 1 ? 3 : 6;
    for (size_t i = 0; i < count; i++) {
        double values[6] = {NAN, NAN, NAN, NAN, NAN, NAN};
        if (isfinite(square(x[i]) + square(y[i])))
            signed_distance(user, (vec2){x[i], y[i]}, values);
        for (size_t k = 0; k < rows; k++)
            derivatives[k * count + i] = values[k];
    }
    return 0;
}

rf_status rfi_figure_attach(rf_geometry *leaf, const rfi_arc *arcs, bool clockwise)
{
    rfi_arena *arena = &leaf->object.arena;
    RFI_NEW(arena, leaf->figure, 1);
    *leaf->figure = (rfi_figure){.arcs = arcs, .clockwise = clockwise};
    RFI_TRY(rfi_region_build(arena, leaf->edges.count, arcs, &leaf->figure->region));
    leaf->function_order = 2;
    leaf->parameter = 1; /* the slope of a distance */
    return rfi_callback_create(arena->context, (rfi_any_fn)distance_function, leaf->figure, NULL,
                               &leaf->function);
}
