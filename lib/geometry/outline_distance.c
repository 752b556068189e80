/* An outline's function: the distance to its curve, positive inside. */
#include "geometry/outline.h"

/* The Hessian is -k / (1 - k d) along the level curve, where the wall has the curvature k. Nearest
 * to a corner, the level curve is a circle round it. */
static void signed_distance(const rfi_outline *outline, vec2 point, double values[6])
{
    const rfi_nearest nearest = rfi_region_nearest(&outline->region, point);
    const rfi_curve *curve = &outline->arcs[nearest.arc].curve;
    const double inward = outline->clockwise ? -1 : 1,
                 d = rfi_region_contains(&outline->region, point) ? nearest.distance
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

int rfi_outline_distance(void *user, size_t count, const double *x, const double *y, int order,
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
