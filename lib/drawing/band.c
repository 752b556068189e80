/* The band along a stroke. Its loop runs out along the stroke's left side and back along the right.
 * It is the sum of a loop round each segment's own band and each corner's wedge, all clockwise, so
 * it winds round their union. Inside a tight corner it therefore passes through the stroke itself.
 */
#include "drawing/drawing.h"

/* Curves that join with a kink under this angle were meant to be tangent. */
static const double TANGENT = 1e-4;

typedef struct {
    rfi_arena *arena, *lasting;
    rfi_band_style style;
    double half, slack;
    rfi_arcs *band;
    size_t first; /* of the loop that is being drawn */
    vec2 start, pen;
} outlining;

static rf_status add(outlining *work, rfi_arc arc, int source)
{
    if (arc.curve.kind == RFI_CURVE_LINE && vec_distance(work->pen, arc.end) <= work->slack)
        return RF_OK;
    arc = rfi_arc_pinned(arc, work->pen, arc.end, rfi_slack(0, arc.end));
    arc.source = source;
    RFI_PUSH(work->arena, *work->band, arc);
    work->pen = arc.end;
    return RF_OK;
}

static rf_status line_to(outlining *work, vec2 point, int source)
{
    return add(work, rfi_arc_line(work->pen, point), source);
}

static vec2 beside(const rfi_arc *arc, int end, double distance)
{
    const vec2 tangent = rfi_curve_tangent(&arc->curve, rfi_curve_at(&arc->curve, end));
    return vec_along(end ? arc->end : arc->start, distance, vec_left(tangent));
}

typedef struct {
    const outlining *work;
    rfi_curve curve; /* about its own start, so that one far from the origin keeps its digits */
    vec2 start;
} parallel;

static rf_status sample_parallel(void *job, const double t[RFI_SERIES_NODES],
                                 vec2 values[RFI_SERIES_NODES])
{
    const parallel *of = job;
    for (int i = 0; i < RFI_SERIES_NODES; i++) {
        const double at = rfi_curve_at(&of->curve, t[i]);
        const vec2 point = rfi_curve_point(&of->curve, at);
        RFI_CHECK(of->work->arena->context,
                  rfi_curve_curvature(&of->curve, at) * of->work->half < 1, RF_ERROR_GEOMETRY,
                  "near (%.9g, %.9g) a curve bends more tightly than half its width of %g; make it "
                  "narrower or gentler, or draw its walls",
                  of->start.x + point.x, of->start.y + point.y, of->work->style.width);
        values[i] = vec_along(point, of->work->half, vec_left(rfi_curve_tangent(&of->curve, at)));
    }
    return RF_OK;
}

static rf_status add_parallel_curve(outlining *work, const rfi_arc *arc)
{
    /* A tangent is a derivative of the series, and has lost some digits. */
    static const double TANGENT_NOISE = 1e-11;
    parallel job = {work, arc->curve, arc->start};
    rfi_series *series;
    job.curve.origin = vec_sub(job.curve.origin, arc->start);
    RFI_NEW(work->lasting, series, 1);
    RFI_TRY(rfi_series_fit(work->lasting, sample_parallel, &job, 0, 1, (vec2){1, 1}, TANGENT_NOISE,
                           series));
    const rfi_curve curve =
        rfi_curve_mapped(rfi_curve_of_series(series), (similarity){{1, 0}, arc->start});
    return add(work, rfi_arc_of_curve(curve), RFI_BAND_WALL);
}

/* The inside of a bend that is tighter than the band is wide shrinks to its centre. */
static rf_status add_parallel_arc(outlining *work, const rfi_arc *arc)
{
    rfi_curve curve = arc->curve;
    const double radius = vec_length(curve.a),
                 other = radius + (curve.reversed ? work->half : -work->half);
    if (other <= work->slack) {
        RFI_TRY(line_to(work, curve.origin, RFI_BAND_WALL));
        return line_to(work, beside(arc, 1, work->half), RFI_BAND_WALL);
    }
    curve.a = vec_scale(other / radius, curve.a);
    curve.b = vec_left(curve.a);
    return add(work, rfi_arc_of_curve(curve), RFI_BAND_WALL);
}

static double turn_between(const rfi_arc *arc, const rfi_arc *next)
{
    return vec_angle(rfi_curve_tangent(&arc->curve, arc->curve.t1),
                     rfi_curve_tangent(&next->curve, next->curve.t0));
}

/* Whether the sides of two lines just run to where they cross. */
static bool sides_meet(const outlining *work, const rfi_arc *arc, const rfi_arc *next)
{
    const double turn = turn_between(arc, next);
    if (arc->curve.kind != RFI_CURVE_LINE || next->curve.kind != RFI_CURVE_LINE)
        return false;
    if (turn > 0)
        return work->half * tan(turn / 2) <=
               lesser(vec_distance(arc->start, arc->end), vec_distance(next->start, next->end)) / 2;
    return -turn < TANGENT ||
           (work->style.join == RF_JOIN_MITRE && cos(turn / 2) * RFI_MITRE_LIMIT >= 1);
}

static vec2 mitre(const outlining *work, const rfi_arc *arc, double turn)
{
    return vec_along(beside(arc, 1, work->half), -work->half * tan(turn / 2),
                     rfi_curve_tangent(&arc->curve, arc->curve.t1));
}

static rf_status add_join(outlining *work, const rfi_arc *arc, const rfi_arc *next)
{
    const double turn = turn_between(arc, next);
    const vec2 end = beside(next, 0, work->half);
    if (fabs(turn) < TANGENT)
        return RF_OK;
    if (turn > 0 && turn < M_PI - TANGENT)
        RFI_TRY(line_to(work, arc->end, RFI_BAND_WALL));
    else if (work->style.join == RF_JOIN_ROUND)
        return add(work, rfi_arc_about(arc->end, work->pen, end, turn > 0 ? turn - 2 * M_PI : turn),
                   RFI_BAND_WALL);
    else if (work->style.join == RF_JOIN_MITRE && cos(turn / 2) * RFI_MITRE_LIMIT >= 1)
        RFI_TRY(line_to(work, mitre(work, arc, turn), RFI_BAND_WALL));
    return line_to(work, end, RFI_BAND_WALL);
}

/* The left side of a segment, and of the corner after it unless `next` is NULL. */
static rf_status add_side(outlining *work, const rfi_arc *arc, const rfi_arc *next)
{
    if (next && sides_meet(work, arc, next))
        return line_to(work, mitre(work, arc, turn_between(arc, next)), RFI_BAND_WALL);
    if (arc->curve.kind == RFI_CURVE_LINE)
        RFI_TRY(line_to(work, beside(arc, 1, work->half), RFI_BAND_WALL));
    else
        RFI_TRY(
            (rfi_curve_is_circle(&arc->curve) ? add_parallel_arc : add_parallel_curve)(work, arc));
    return next ? add_join(work, arc, next) : RF_OK;
}

static rf_status add_cap(outlining *work, const rfi_arc *arc, int source)
{
    const vec2 end = beside(arc, 1, -work->half),
               ahead = vec_scale(work->half, rfi_curve_tangent(&arc->curve, arc->curve.t1));
    if (work->style.cap == RF_CAP_ROUND)
        return add(work, rfi_arc_about(arc->end, work->pen, end, -M_PI), source);
    if (work->style.cap == RF_CAP_FLAT)
        return line_to(work, end, source);
    RFI_TRY(line_to(work, vec_add(work->pen, ahead), RFI_BAND_WALL));
    RFI_TRY(line_to(work, vec_add(end, ahead), source));
    return line_to(work, end, RFI_BAND_WALL);
}

static void start_loop(outlining *work, const rfi_arc *before, const rfi_arc *arc)
{
    work->first = work->band->count;
    work->start = work->pen = before && sides_meet(work, before, arc)
                                  ? mitre(work, before, turn_between(before, arc))
                                  : beside(arc, 0, work->half);
}

static void close_loop(const outlining *work)
{
    if (work->band->count == work->first)
        return;
    rfi_arc *last = &work->band->items[work->band->count - 1];
    *last = rfi_arc_pinned(*last, last->start, work->start, rfi_slack(0, work->start));
}

rf_status rfi_add_band(rfi_arena *arena, rfi_arena *lasting, size_t count, const rfi_arc *stroke,
                       rfi_band_style style, rfi_arcs *band)
{
    const box2 box = box_padded(rfi_arcs_bounds(count, stroke), style.width);
    outlining work = {arena, lasting, style, style.width / 2, rfi_least_gap(box), band};
    const bool closed = vec_distance(stroke->start, stroke[count - 1].end) <= work.slack;
    rfi_arc *back;
    RFI_CHECK(arena->context, work.half > work.slack, RF_ERROR_GEOMETRY,
              "a width of %g is lost in rounding beside a length of %g at coordinates up to %g",
              style.width, box_extent(box), box_magnitude(box));
    RFI_NEW_RAW(arena, back, count);
    for (size_t i = 0; i < count; i++)
        back[i] = rfi_arc_reversed(stroke[count - 1 - i]);
    for (int side = 0; side < 2; side++) {
        const rfi_arc *arcs = side ? back : stroke, *last = arcs + count - 1;
        if (closed || !side)
            start_loop(&work, closed ? last : NULL, arcs);
        for (const rfi_arc *arc = arcs; arc <= last; arc++)
            RFI_TRY(add_side(&work, arc, arc < last ? arc + 1 : closed ? arcs : NULL));
        if (!closed)
            RFI_TRY(add_cap(&work, last, side ? RFI_BAND_START : RFI_BAND_END));
        if (closed || side)
            close_loop(&work);
    }
    return RF_OK;
}
