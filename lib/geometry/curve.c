#include "geometry/curve.h"

#include "core/roots.h"

/* The steps that see every bend: for an ellipse in half a turn, and at least; for a series on top
 * of its own, and at least. The search for the nearest point tries a stretch of up to SCANNED_STEPS
 * step by step. */
enum {
    HALF_TURN_STEPS = 32,
    LEAST_ARC_STEPS = 8,
    SERIES_STEPS = 64,
    LEAST_SERIES_STEPS = 16,
    SCANNED_STEPS = 8
};

/* A line adds no variation of its own to an integrand, so it gets a shorter Gauss rule. */
enum { LINE_NODES = 8 };

/* Semi-axes that differ by under ROUND are equal but for rounding. An ellipse is integrated in
 * panels of the angle ELLIPSE_PANEL. Within the angle CUSP of a full reversal, tangents cannot tell
 * a cusp from a needle, and chords of CUSP_CHORD of the shorter side do. */
static const double ROUND = 2e-15, ELLIPSE_PANEL = M_PI / 16, CUSP = 1e-6, CUSP_CHORD = 1e-3;

rfi_curve rfi_curve_segment(vec2 from, vec2 to)
{
    return (rfi_curve){.kind = RFI_CURVE_LINE, .origin = from, .a = vec_sub(to, from), .t1 = 1};
}

rfi_curve rfi_curve_of_series(const rfi_series *series)
{
    return (rfi_curve){.kind = RFI_CURVE_SERIES,
                       .a = {1, 0},
                       .b = {0, 1},
                       .t0 = rfi_series_start(series),
                       .t1 = rfi_series_end(series),
                       .closed = series->periodic,
                       .series = series};
}

rfi_curve rfi_curve_mapped(rfi_curve curve, similarity map)
{
    curve.origin = similarity_apply(map, curve.origin);
    curve.a = vec_times(map.factor, curve.a);
    curve.b = vec_times(map.factor, curve.b);
    return curve;
}

rfi_curve rfi_curve_part(rfi_curve curve, double t0, double t1)
{
    curve.t0 = t0;
    curve.t1 = t1;
    curve.closed = false;
    return curve;
}

rfi_curve rfi_curve_reversed(rfi_curve curve)
{
    const double t0 = curve.t0;
    curve.t0 = -curve.t1;
    curve.t1 = -t0;
    curve.reversed = !curve.reversed;
    return curve;
}

bool rfi_curve_is_circle(const rfi_curve *curve)
{
    const double a = vec_length(curve->a), b = vec_length(curve->b);
    return curve->kind == RFI_CURVE_ELLIPSE && fabs(a - b) <= ROUND * a;
}

void rfi_curve_evaluate(const rfi_curve *curve, double t, int order, vec2 *derivatives)
{
    const double s = curve->reversed ? -t : t;
    vec2 unit[RFI_SERIES_ORDERS] = {{s, 0}, {1, 0}};
    if (curve->kind == RFI_CURVE_ELLIPSE) {
        unit[0] = (vec2){cos(s), sin(s)};
        for (int d = 1; d <= order; d++)
            unit[d] = vec_left(unit[d - 1]);
    } else if (curve->kind == RFI_CURVE_SERIES) {
        rfi_series_evaluate(curve->series, s, order, unit);
    }
    derivatives[0] =
        vec_add(curve->origin, vec_along(vec_scale(unit[0].x, curve->a), unit[0].y, curve->b));
    for (int d = 1; d <= order; d++) {
        const vec2 signed_unit = vec_scale(curve->reversed && d % 2 ? -1 : 1, unit[d]);
        derivatives[d] = vec_along(vec_scale(signed_unit.x, curve->a), signed_unit.y, curve->b);
    }
}

vec2 rfi_curve_point(const rfi_curve *curve, double t)
{
    vec2 point;
    rfi_curve_evaluate(curve, t, 0, &point);
    return point;
}

vec2 rfi_curve_tangent(const rfi_curve *curve, double t)
{
    vec2 p[2];
    rfi_curve_evaluate(curve, t, 1, p);
    return vec_unit(p[1]);
}

double rfi_curve_speed(const rfi_curve *curve, double t)
{
    vec2 p[2];
    rfi_curve_evaluate(curve, t, 1, p);
    return vec_length(p[1]);
}

double rfi_curve_curvature(const rfi_curve *curve, double t)
{
    vec2 p[3];
    rfi_curve_evaluate(curve, t, 2, p);
    const double speed = vec_length(p[1]);
    return vec_cross(vec_scale(1 / speed, p[1]), p[2]) / (speed * speed);
}

int rfi_curve_steps(const rfi_curve *curve)
{
    const double range = curve->t1 - curve->t0;
    if (curve->kind == RFI_CURVE_LINE)
        return 1;
    if (curve->kind == RFI_CURVE_ELLIPSE)
        return (int)greater(LEAST_ARC_STEPS, ceil(range * HALF_TURN_STEPS / M_PI - RFI_TIE));
    const rfi_series *series = curve->series;
    const double share = range / (rfi_series_end(series) - rfi_series_start(series));
    const double steps =
        series->steps > 0 ? series->steps : RFI_STEPS_A_PANEL * (double)series->panels.count;
    return (int)greater(LEAST_SERIES_STEPS, ceil(share * (SERIES_STEPS + steps)));
}

box2 rfi_curve_bounds(const rfi_curve *curve)
{
    if (curve->kind == RFI_CURVE_ELLIPSE && curve->closed) {
        const vec2 half = {hypot(curve->a.x, curve->b.x), hypot(curve->a.y, curve->b.y)};
        return (box2){vec_sub(curve->origin, half), vec_add(curve->origin, half)};
    }
    const int steps = rfi_curve_steps(curve);
    vec2 last = rfi_curve_point(curve, curve->t0);
    box2 box = {last, last};
    double longest = 0;
    for (int i = 1; i <= steps; i++) {
        const vec2 point = rfi_curve_point_at(curve, (double)i / steps);
        longest = greater(longest, vec_distance(point, last));
        box = box_with(box, last = point);
    }
    return box_padded(box, curve->kind == RFI_CURVE_LINE ? 0 : longest / 2);
}

typedef struct {
    const rfi_curve *curve;
    vec2 point;
} projection;

/* Half the derivative of the squared distance. */
static double receding(const void *job, double t)
{
    const projection *onto = job;
    vec2 p[2];
    rfi_curve_evaluate(onto->curve, t, 1, p);
    return vec_dot(vec_sub(p[0], onto->point), p[1]);
}

static double distance_at(const projection *onto, double t)
{
    return vec_distance(rfi_curve_point(onto->curve, t), onto->point);
}

static double nearer(const projection *onto, double s, double t)
{
    return distance_at(onto, s) <= distance_at(onto, t) ? s : t;
}

/* Looks from step `first` to step `last`. Where the speed is bounded, so is how much nearer than
 * its middle a long stretch can come, and most can be passed over. */
static void search_steps(const projection *onto, int steps, int first, int last, double *best)
{
    const rfi_curve *curve = onto->curve;
    double s = rfi_curve_at(curve, (double)first / steps);
    if (last - first > SCANNED_STEPS && curve->series && curve->series->top_speed > 0) {
        const double half = (curve->t1 - curve->t0) * (last - first) / steps / 2;
        if (distance_at(onto, s + half) - half * curve->series->top_speed * vec_length(curve->a) >
            distance_at(onto, *best))
            return;
        const int middle = (first + last) / 2;
        const bool later = distance_at(onto, s + 1.5 * half) < distance_at(onto, s + 0.5 * half);
        search_steps(onto, steps, later ? middle : first, later ? last : middle, best);
        search_steps(onto, steps, later ? first : middle, later ? middle : last, best);
        return;
    }
    double before = receding(onto, s);
    for (int i = first + 1; i <= last; i++) {
        const double t = rfi_curve_at(curve, (double)i / steps), after = receding(onto, t);
        if (before < 0 && after >= 0)
            *best = nearer(onto, rfi_find_root(receding, onto, s, before, t, after), *best);
        s = t;
        before = after;
    }
}

double rfi_curve_nearest(const rfi_curve *curve, vec2 point)
{
    const projection onto = {curve, point};
    const vec2 offset = vec_sub(point, curve->origin);
    const double sign = curve->reversed ? -1 : 1;
    if (curve->kind == RFI_CURVE_LINE)
        return clamp(sign * vec_dot(offset, curve->a) / vec_dot(curve->a, curve->a), curve->t0,
                     curve->t1);
    if (rfi_curve_is_circle(curve)) {
        double t = sign * atan2(vec_dot(offset, curve->b), vec_dot(offset, curve->a));
        t -= 2 * M_PI * floor((t - curve->t0) / (2 * M_PI));
        return t <= curve->t1 ? t : nearer(&onto, curve->t0, curve->t1);
    }
    double best = nearer(&onto, curve->t0, curve->t1);
    search_steps(&onto, rfi_curve_steps(curve), 0, rfi_curve_steps(curve), &best);
    return best;
}

double rfi_curve_distance(const rfi_curve *curve, vec2 point)
{
    return vec_distance(rfi_curve_point(curve, rfi_curve_nearest(curve, point)), point);
}

double rfi_curve_next_joint(const rfi_curve *curve, double t)
{
    if (curve->kind == RFI_CURVE_LINE)
        return INFINITY;
    if (curve->kind == RFI_CURVE_ELLIPSE)
        return t + (rfi_curve_is_circle(curve) ? M_PI : ELLIPSE_PANEL);
    const rfi_series *series = curve->series;
    const double start = rfi_series_start(series), period = rfi_series_end(series) - start,
                 sign = curve->reversed ? -1 : 1, past = sign * (t + RFI_NOISE * period),
                 shift = series->periodic ? period * floor((past - start) / period) : 0;
    const rfi_panel *panel = rfi_series_panel(series, past - shift);
    const double near = sign * (shift + (curve->reversed ? panel->t1 : panel->t0)),
                 far = sign * (shift + (curve->reversed ? panel->t0 : panel->t1));
    return near > sign * past ? near : far > t + RFI_NOISE / 2 * period ? far : INFINITY;
}

rf_status rfi_curve_quadrature(rfi_arena *arena, const rfi_curve *curve, rfi_curve_nodes *nodes)
{
    const int count = curve->kind == RFI_CURVE_LINE ? LINE_NODES : RFI_MAX_GAUSS;
    const rfi_gauss_rule *rule = &arena->context->gauss.rule[count];
    for (double from = curve->t0, to; from < curve->t1; from = to) { // NOLINT(cert-flp30-c)
        to = lesser(rfi_curve_next_joint(curve, from), curve->t1);
        for (int i = 0; i < count; i++) {
            const double t = from + (to - from) * rule->node[i];
            vec2 p[2];
            rfi_curve_evaluate(curve, t, 1, p);
            RFI_PUSH(arena, *nodes,
                     (rfi_curve_node){t, p[0], vec_scale((to - from) * rule->weight[i], p[1])});
        }
    }
    return RF_OK;
}

double rfi_curve_rough_length(const rfi_curve *curve)
{
    if (curve->kind == RFI_CURVE_LINE || rfi_curve_is_circle(curve))
        return vec_length(curve->a) * (curve->t1 - curve->t0);
    const int steps = rfi_curve_steps(curve);
    double length = 0;
    for (int i = 0; i < steps; i++)
        length += rfi_curve_speed(curve, rfi_curve_at(curve, (i + 0.5) / steps));
    return length * (curve->t1 - curve->t0) / steps;
}

static vec2 chord_from(const rfi_curve *curve, double t, double length)
{
    const double end = t + length / rfi_curve_speed(curve, t);
    return vec_sub(rfi_curve_point(curve, end), rfi_curve_point(curve, t));
}

double rfi_curve_chord_angle(const rfi_curve *incoming, const rfi_curve *outgoing, double chord)
{
    const double angle = vec_angle(chord_from(outgoing, outgoing->t0, chord),
                                   chord_from(incoming, incoming->t1, -chord));
    return angle > 0 ? angle : angle + 2 * M_PI;
}

double rfi_curve_corner_angle(const rfi_curve *incoming, const rfi_curve *outgoing)
{
    const double turn = vec_angle(rfi_curve_tangent(incoming, incoming->t1),
                                  rfi_curve_tangent(outgoing, outgoing->t0));
    if (fabs(turn) < M_PI - CUSP)
        return M_PI - turn;
    const double chord =
        CUSP_CHORD * lesser(rfi_curve_rough_length(incoming), rfi_curve_rough_length(outgoing));
    return rfi_curve_chord_angle(incoming, outgoing, chord) < M_PI ? M_PI - fabs(turn)
                                                                   : M_PI + fabs(turn);
}
