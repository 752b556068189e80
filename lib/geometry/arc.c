#include "geometry/arc.h"

/* Semi-axes that differ by under this share are those of a circle whose numbers were rounded. */
static const double ROUND = 1e-9;

rfi_arc rfi_arc_line(vec2 from, vec2 to)
{
    return (rfi_arc){rfi_curve_segment(from, to), from, to};
}

rfi_arc rfi_arc_of_curve(rfi_curve curve)
{
    const vec2 start = rfi_curve_point(&curve, curve.t0);
    return (rfi_arc){curve, start, curve.closed ? start : rfi_curve_point(&curve, curve.t1)};
}

rfi_arc rfi_arc_reversed(rfi_arc arc)
{
    return (rfi_arc){rfi_curve_reversed(arc.curve), arc.end, arc.start, arc.source};
}

/* The second semi-axis is to the left of the first, as the engines expect. */
static rfi_curve ellipse(vec2 center, vec2 a, vec2 b, double from, double to)
{
    const rfi_curve curve = {.kind = RFI_CURVE_ELLIPSE,
                             .origin = center,
                             .a = a,
                             .b = b,
                             .t0 = lesser(from, to),
                             .t1 = greater(from, to),
                             .closed = fabs(to - from) >= 2 * M_PI * (1 - RFI_ROUNDOFF),
                             .exponent = 2};
    return to > from ? curve : rfi_curve_reversed(curve);
}

rfi_arc rfi_arc_about(vec2 center, vec2 from, vec2 to, double sweep)
{
    const vec2 arm = vec_sub(from, center), a = {vec_length(arm), 0};
    const double angle = atan2(arm.y, arm.x);
    return (rfi_arc){ellipse(center, a, vec_left(a), angle, angle + sweep), from, to};
}

rfi_arc rfi_arc_of_ellipse(vec2 center, vec2 u, vec2 v, double from, double to)
{
    /* The distance from the centre is greatest at this t. */
    const double apex = atan2(2 * vec_dot(u, v), vec_dot(u, u) - vec_dot(v, v)) / 2,
                 sense = copysign(1, vec_cross(u, v));
    const vec2 a = vec_along(vec_scale(cos(apex), u), sin(apex), v);
    const double ratio = fabs(vec_cross(u, v)) / vec_dot(a, a);
    if (ratio < 1 - ROUND)
        return rfi_arc_of_curve(ellipse(center, a, vec_scale(ratio, vec_left(a)),
                                        sense * (from - apex), sense * (to - apex)));
    const vec2 radius = {vec_length(u), 0};
    const double start = atan2(u.y, u.x) + sense * from;
    return rfi_arc_of_curve(
        ellipse(center, radius, vec_left(radius), start, start + sense * (to - from)));
}

rfi_arc rfi_arc_pinned(rfi_arc arc, vec2 start, vec2 end, double slack)
{
    const vec2 from = rfi_curve_point(&arc.curve, arc.curve.t0),
               to = rfi_curve_point(&arc.curve, arc.curve.t1);
    const double miss = greater(vec_distance(from, start), vec_distance(to, end));
    rfi_arc pinned = {arc.curve, start, end, arc.source};
    if (arc.curve.kind == RFI_CURVE_LINE) {
        pinned.curve = rfi_curve_segment(start, end);
    } else if (miss > slack) {
        const similarity chord = {vec_sub(to, from)};
        const vec2 factor = vec_length(chord.factor) > 2 * miss
                                ? similarity_undo_vector(chord, vec_sub(end, start))
                                : (vec2){1, 0};
        pinned.curve.origin = vec_sub(arc.curve.origin, from);
        pinned.curve = rfi_curve_mapped(pinned.curve, (similarity){factor, start});
    }
    return pinned;
}

/* Moves `t` on to the parameter of a point less than half a turn ahead, if that is on the ellipse.
 */
static bool advance_on_ellipse(const rfi_curve *curve, vec2 point, double slack, double *t)
{
    const vec2 arm = vec_sub(point, curve->origin);
    const double angle = atan2(vec_dot(arm, curve->b) / vec_dot(curve->b, curve->b),
                               vec_dot(arm, curve->a) / vec_dot(curve->a, curve->a)),
                 step = remainder((curve->reversed ? -angle : angle) - *t, 2 * M_PI);
    *t += step;
    return step > 0 && vec_distance(rfi_curve_point(curve, *t), point) <= slack;
}

static bool is_same_series(const rfi_curve *a, const rfi_curve *b)
{
    return a->series == b->series && a->reversed == b->reversed &&
           vec_distance(a->origin, b->origin) + vec_distance(a->a, b->a) == 0 &&
           (a->series->periodic || fabs(a->t1 - b->t0) <= RFI_TIE * (b->t1 - a->t0));
}

bool rfi_arc_absorb(rfi_arc *arc, const rfi_arc *next, double slack)
{
    enum { PLACES = 4 };
    rfi_curve *curve = &arc->curve;
    const vec2 first = vec_sub(arc->end, arc->start), second = vec_sub(next->end, next->start);
    if (curve->kind != next->curve.kind || curve->closed || next->curve.closed)
        return false;
    if (curve->kind == RFI_CURVE_LINE) {
        if (vec_dot(first, second) <= 0 ||
            fabs(vec_cross(first, second)) > slack * vec_distance(arc->start, next->end))
            return false;
        *curve = rfi_curve_segment(arc->start, next->end);
    } else if (curve->kind == RFI_CURVE_ELLIPSE) {
        double t = curve->t1;
        for (int k = 1; k <= PLACES; k++)
            if (!advance_on_ellipse(curve, rfi_curve_point_at(&next->curve, (double)k / PLACES),
                                    slack, &t))
                return false;
        curve->t1 = lesser(t, curve->t0 + 2 * M_PI);
    } else {
        if (!is_same_series(curve, &next->curve))
            return false;
        curve->t1 += next->curve.t1 - next->curve.t0;
    }
    arc->end = next->end;
    return true;
}

double rfi_arc_blur(const rfi_arc *arc)
{
    const rfi_curve *curve = &arc->curve;
    return greater(greater(vec_distance(rfi_curve_point(curve, curve->t0), arc->start),
                           vec_distance(rfi_curve_point(curve, curve->t1), arc->end)),
                   RFI_ROUNDOFF *
                       box_magnitude(box_with(box_around(arc->start, 0), curve->origin)));
}

box2 rfi_arcs_bounds(size_t count, const rfi_arc *arcs)
{
    box2 box = box_empty();
    for (size_t i = 0; i < count; i++)
        box = box_join(box, rfi_curve_bounds(&arcs[i].curve));
    return box;
}

rf_status rfi_arcs_area(rf_context *context, size_t count, const rfi_arc *arcs, double *area)
{
    RFI_SCRATCH(scratch, context);
    rfi_curve_nodes nodes = {0};
    *area = 0;
    for (size_t i = 0; i < count; i++) {
        nodes.count = 0;
        RFI_TRY(rfi_curve_quadrature(scratch, &arcs[i].curve, &nodes));
        RFI_FOR_EACH (node, nodes)
            *area += vec_cross(vec_sub(node->point, arcs->start), node->step) / 2;
    }
    return RF_OK;
}
