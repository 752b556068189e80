/* Bezier curves as series.
 *
 * Drawing programs often put a control point on an end. The curve then
 * starts from rest, like (t^2, t^3), and has an infinite curvature there. It is taken in the
 * parameter s = t^2, in which it has a speed, and its odd part is faded in by erf(t / FADING),
 * which makes it analytic in s. That moves it by under 1e-8 of its size, and only within 1e-4 of
 * the end. */
#include "drawing/drawing.h"

static const double FADING = 2e-3;

/* In sizes of the curve. Control points within STRAIGHT of a line are on it. One within AT_REST of
 * its end is moved onto it, as its hook would be lost in rounding. A curve whose speed falls under
 * STOPPED has a cusp. */
static const double STRAIGHT = 1e-7, AT_REST = 5e-6, STOPPED = 1e-8;

/* A rational quadratic with a middle weight over this has its centre too far off to serve. */
static const double FLAT_CONIC = 0.9999;

typedef struct {
    int degree;
    vec2 points[RFI_MAX_BEZIER_DEGREE + 1]; /* less the first */
    const double *weights;
    bool rests[2];
} bezier;

/* By de Casteljau's algorithm. */
static vec2 point_at(const bezier *curve, double t)
{
    vec2 p[RFI_MAX_BEZIER_DEGREE + 1] = {0};
    double w[RFI_MAX_BEZIER_DEGREE + 1] = {0};
    for (int i = 0; i <= curve->degree; i++) {
        w[i] = curve->weights[i];
        p[i] = vec_scale(w[i], curve->points[i]);
    }
    for (int left = curve->degree; left > 0; left--)
        for (int i = 0; i < left; i++) {
            p[i] = vec_along(vec_scale(1 - t, p[i]), t, p[i + 1]);
            w[i] = (1 - t) * w[i] + t * w[i + 1];
        }
    return vec_scale(1 / w[0], p[0]);
}

static vec2 faded_point(const bezier *curve, double s)
{
    const bool first = curve->rests[0], last = curve->rests[1];
    const double t = first && last ? atan2(sqrt(s), sqrt(1 - s)) / M_PI_2
                     : first       ? sqrt(s)
                     : last        ? 1 - sqrt(1 - s)
                                   : s;
    const int end = t > 0.5;
    const vec2 point = point_at(curve, t);
    const double share = curve->rests[end] ? erfc(fabs(t - end) / FADING) / 2 : 0;
    return share > DBL_EPSILON
               ? vec_along(point, share, vec_sub(point_at(curve, 2 * end - t), point))
               : point;
}

static rf_status sample(void *job, const double t[RFI_SERIES_NODES], vec2 values[RFI_SERIES_NODES])
{
    for (int i = 0; i < RFI_SERIES_NODES; i++)
        values[i] = faded_point(job, t[i]);
    return RF_OK;
}

static rf_status fit(rfi_arena *arena, bezier *curve, rfi_series *series)
{
    bool polynomial = !curve->rests[0] && !curve->rests[1];
    for (int i = 1; i <= curve->degree; i++)
        polynomial &= curve->weights[i] == 1;
    if (!polynomial)
        return rfi_series_fit(arena, sample, curve, 0, 1, (vec2){1, 1}, 0, series);
    vec2 values[RFI_SERIES_NODES];
    for (int i = 0; i < RFI_SERIES_NODES; i++)
        values[i] = point_at(curve, rfi_panel_node(0, 1, i));
    RFI_NEW(arena, series->panels.items, 1);
    series->panels.count = series->panels.capacity = 1;
    (void)rfi_panel_fit(series->panels.items, 0, 1, values);
    return RF_OK;
}

/* Through a cusp the tangent reverses between two samples, where the curve has all but stopped. */
static rf_status require_no_cusp(rf_context *context, const rfi_curve *curve, double size)
{
    enum { HALVINGS = 40 };
    const int steps = rfi_curve_steps(curve);
    for (int i = 0; i < steps; i++) {
        double from = (double)i / steps, to = (i + 1.0) / steps;
        for (int k = 0; k < HALVINGS; k++) {
            const double slowest = lesser(rfi_curve_speed(curve, from), rfi_curve_speed(curve, to));
            RFI_CHECK(context, slowest > STOPPED * size, RF_ERROR_GEOMETRY,
                      "the curve has a cusp near (%.9g, %.9g); end it there, and start another",
                      rfi_curve_point(curve, from).x, rfi_curve_point(curve, from).y);
            const vec2 tangent = rfi_curve_tangent(curve, from);
            if (vec_dot(tangent, rfi_curve_tangent(curve, to)) > 0)
                break;
            const double middle = (from + to) / 2;
            *(vec_dot(tangent, rfi_curve_tangent(curve, middle)) > 0 ? &from : &to) = middle;
        }
    }
    return RF_OK;
}

/* The middle weight is the cosine of half the arc's angle. */
static rfi_arc conic(const vec2 points[3], double weight)
{
    const vec2 middle = vec_scale(0.5, vec_add(points[0], points[2]));
    const double sine = sqrt(1 - weight * weight);
    const vec2 u = vec_scale(weight / (sine * sine), vec_sub(points[1], middle));
    return rfi_arc_of_ellipse(vec_along(middle, -weight, u), u,
                              vec_scale(0.5 / sine, vec_sub(points[2], points[0])), -acos(weight),
                              acos(weight));
}

static bool is_straight(const bezier *curve, vec2 farthest, double slack)
{
    for (int i = 1; i <= curve->degree; i++)
        if (fabs(vec_cross(farthest, curve->points[i])) > slack * vec_length(farthest))
            return false;
    return true;
}

rf_status rfi_bezier(rfi_arena *arena, int degree, const vec2 *points, const double *weights,
                     rfi_arc *arc)
{
    bezier curve = {degree, .weights = weights};
    vec2 farthest = {0, 0};
    for (int i = 0; i <= degree; i++) {
        curve.points[i] = vec_sub(points[i], points[0]);
        farthest = vec_length(curve.points[i]) > vec_length(farthest) ? curve.points[i] : farthest;
    }
    const double size = vec_length(farthest);
    if (size < RFI_MIN_LENGTH ||
        is_straight(&curve, farthest, rfi_slack(STRAIGHT * size, points[0]))) {
        *arc = rfi_arc_line(points[0], points[degree]);
        return RF_OK;
    }
    if (degree == 2 && weights[1] < FLAT_CONIC * sqrt(weights[2])) {
        *arc = conic(points, weights[1] / sqrt(weights[2]));
        return RF_OK;
    }
    curve.rests[0] = vec_length(curve.points[1]) <= AT_REST * size;
    curve.rests[1] = vec_distance(curve.points[degree - 1], curve.points[degree]) <= AT_REST * size;
    if (curve.rests[0])
        curve.points[1] = curve.points[0];
    if (curve.rests[1])
        curve.points[degree - 1] = curve.points[degree];
    rfi_series *series;
    RFI_NEW(arena, series, 1);
    RFI_TRY(fit(arena, &curve, series));
    *arc = rfi_arc_of_curve(
        rfi_curve_mapped(rfi_curve_of_series(series), (similarity){{1, 0}, points[0]}));
    return require_no_cusp(arena->context, &arc->curve, size);
}
