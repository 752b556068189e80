/* The pen. A call that fails leaves the drawing as it was. */
#include "drawing/drawing.h"

/* An end may miss its circle or ellipse by OFF_CURVE of the radius, as typed numbers do. */
static const double OFF_CURVE = 1e-5;

rf_status rf_drawing_create(rf_context *context, rf_drawing **drawing)
{
    RFI_BEGIN_CREATE(context, context, drawing);
    RFI_ASSIGN(*drawing, rfi_object_create(context, sizeof **drawing, NULL));
    return RF_OK;
}

void rf_drawing_release(rf_drawing *drawing)
{
    rfi_release(drawing);
}

static void start_stroke(rf_drawing *drawing, vec2 point)
{
    drawing->pen = point;
    drawing->has_pen = true;
    drawing->drawn = false;
    drawing->moves = 0;
}

static rf_status require_room(const rf_drawing *drawing, size_t count)
{
    RFI_CHECK(drawing->object.context, count <= RFI_MAX_SEGMENTS, RF_ERROR_LIMIT,
              "the drawing has over %d segments, which is the limit; take a part of it",
              RFI_MAX_SEGMENTS);
    return RF_OK;
}

/* Whether only rounding parts two points of a curve of this size. */
static bool coincide(vec2 a, vec2 b, double size)
{
    return vec_distance(a, b) <= rfi_slack(RFI_TIE * size, a);
}

static rf_status add_arc(rf_drawing *drawing, rfi_arc arc)
{
    rfi_arena *arena = &drawing->object.arena;
    RFI_TRY(require_room(drawing, drawing->arcs.count + 1));
    const bool moves = arc.curve.kind != RFI_CURVE_LINE || !coincide(arc.start, arc.end, 0);
    if (moves) {
        arc.source = drawing->moves;
        RFI_PUSH(arena, drawing->arcs, arc);
        drawing->arcs.count--; /* until there is a stroke for it */
        if (!drawing->drawn)
            RFI_PUSH(arena, drawing->strokes,
                     (rfi_stroke){drawing->arcs.count, 0, drawing->objects, drawing->paint});
        drawing->arcs.count++;
        drawing->strokes.items[drawing->strokes.count - 1].count++;
        drawing->drawn = true;
        drawing->pen = arc.end;
    }
    drawing->moves++;
    return RF_OK;
}

static rf_status require_move(const rf_drawing *drawing, double x, double y)
{
    RFI_CONTEXT_OF(drawing, context);
    RFI_REQUIRE_COORDINATE(context, x);
    RFI_REQUIRE_COORDINATE(context, y);
    RFI_REQUIRE(context, drawing->has_pen, "no stroke is under way; move to its start first");
    return RF_OK;
}

rf_status rf_drawing_move_to(rf_drawing *drawing, double x, double y)
{
    RFI_CONTEXT_OF(drawing, context);
    RFI_REQUIRE_COORDINATE(context, x);
    RFI_REQUIRE_COORDINATE(context, y);
    start_stroke(drawing, (vec2){x, y});
    return RF_OK;
}

rf_status rf_drawing_line_to(rf_drawing *drawing, double x, double y)
{
    RFI_TRY(require_move(drawing, x, y));
    return add_arc(drawing, rfi_arc_line(drawing->pen, (vec2){x, y}));
}

rf_status rf_drawing_lines_to(rf_drawing *drawing, size_t count, const double *x, const double *y)
{
    RFI_CONTEXT_OF(drawing, context);
    RFI_TRY(require_room(drawing, count));
    RFI_REQUIRE_ARRAY(context, x, count);
    RFI_REQUIRE_ARRAY(context, y, count);
    const rf_drawing before = *drawing;
    const size_t drawn = before.drawn ? before.strokes.items[before.strokes.count - 1].count : 0;
    rf_status status = RF_OK;
    for (size_t i = 0; i < count && !status; i++)
        status = rf_drawing_line_to(drawing, x[i], y[i]);
    if (status) {
        drawing->arcs.count = before.arcs.count;
        drawing->strokes.count = before.strokes.count;
        drawing->pen = before.pen;
        drawing->drawn = before.drawn;
        drawing->moves = before.moves;
        if (drawn)
            drawing->strokes.items[before.strokes.count - 1].count = drawn;
    }
    return status;
}

static rfi_arc pinned(rfi_arc arc, vec2 start, vec2 end)
{
    return rfi_arc_pinned(arc, start, end, rfi_slack(rfi_slack(0, start), arc.curve.origin));
}

/* Along the ellipse with the semi-axes u and v, of which the second is to the left. */
static rf_status turn_to(rf_drawing *drawing, vec2 end, vec2 center, vec2 u, vec2 v, bool clockwise)
{
    double angles[2];
    for (int k = 0; k < 2; k++) {
        const vec2 point = k ? end : drawing->pen, arm = vec_sub(point, center),
                   unit = {vec_dot(arm, u) / vec_dot(u, u), vec_dot(arm, v) / vec_dot(v, v)};
        RFI_CHECK(drawing->object.context, fabs(vec_length(unit) - 1) <= OFF_CURVE,
                  RF_ERROR_GEOMETRY,
                  "the arc's end (%.9g, %.9g) is %.9g from its centre (%.9g, %.9g), where the "
                  "curve is %.9g from it; correct the end or the centre",
                  point.x, point.y, vec_length(arm), center.x, center.y,
                  vec_length(unit) > 0 ? vec_length(arm) / vec_length(unit) : vec_length(u));
        angles[k] = atan2(unit.y, unit.x);
    }
    const bool whole = coincide(drawing->pen, end, vec_length(u));
    const double sense = clockwise ? -1 : 1, turn = sense * (angles[1] - angles[0]),
                 sweep = whole      ? 2 * M_PI
                         : turn > 0 ? turn
                                    : turn + 2 * M_PI;
    return add_arc(drawing,
                   pinned(rfi_arc_of_ellipse(center, u, v, angles[0], angles[0] + sense * sweep),
                          drawing->pen, whole ? drawing->pen : end));
}

rf_status rf_drawing_arc_to(rf_drawing *drawing, double x, double y, double center_x,
                            double center_y, int clockwise)
{
    RFI_TRY(require_move(drawing, x, y));
    RFI_REQUIRE_COORDINATE(drawing->object.context, center_x);
    RFI_REQUIRE_COORDINATE(drawing->object.context, center_y);
    const vec2 center = {center_x, center_y};
    const double radius = vec_distance(drawing->pen, center);
    RFI_REQUIRE_SIZE(drawing->object.context, radius);
    return turn_to(drawing, (vec2){x, y}, center, (vec2){radius, 0}, (vec2){0, radius}, clockwise);
}

rf_status rf_drawing_ellipse_to(rf_drawing *drawing, double x, double y, double center_x,
                                double center_y, double a, double b, double angle, int clockwise)
{
    RFI_TRY(require_move(drawing, x, y));
    rf_context *context = drawing->object.context;
    RFI_REQUIRE_COORDINATE(context, center_x);
    RFI_REQUIRE_COORDINATE(context, center_y);
    RFI_REQUIRE_SIZE(context, a);
    RFI_REQUIRE_SIZE(context, b);
    RFI_REQUIRE_FINITE(context, angle);
    const vec2 axis = {cos(angle), sin(angle)};
    return turn_to(drawing, (vec2){x, y}, (vec2){center_x, center_y}, vec_scale(a, axis),
                   vec_scale(b, vec_left(axis)), clockwise);
}

rf_status rf_drawing_sweep(rf_drawing *drawing, double center_x, double center_y, double u_x,
                           double u_y, double v_x, double v_y, double from, double to)
{
    RFI_CONTEXT_OF(drawing, context);
    const vec2 u = {u_x, u_y}, v = {v_x, v_y};
    const double size = greater(vec_length(u), vec_length(v)), angle = fabs(to - from);
    RFI_REQUIRE_COORDINATE(context, center_x);
    RFI_REQUIRE_COORDINATE(context, center_y);
    RFI_REQUIRE_SIZE(context, hypot(u_x, u_y));
    RFI_REQUIRE_SIZE(context, hypot(v_x, v_y));
    RFI_REQUIRE(context, fabs(vec_cross(u, v)) > RFI_TIE * size * size,
                "the vectors u and v span no ellipse; draw a line");
    RFI_REQUIRE(context, angle > 0 && angle <= 2 * M_PI * (1 + RFI_TIE),
                "the arc runs from %g to %g; it must turn, and by at most 2 pi", from, to);
    const bool whole = angle >= 2 * M_PI * (1 - RFI_TIE);
    const double start = remainder(from, 2 * M_PI);
    const rfi_arc arc = rfi_arc_of_ellipse((vec2){center_x, center_y}, u, v, start,
                                           start + copysign(whole ? 2 * M_PI : angle, to - from));
    if (!drawing->has_pen)
        start_stroke(drawing, arc.start);
    RFI_CHECK(context,
              vec_distance(arc.start, drawing->pen) <= rfi_slack(OFF_CURVE * size, arc.start),
              RF_ERROR_GEOMETRY,
              "the arc starts at (%.9g, %.9g), but the pen is at (%.9g, %.9g); move there first",
              arc.start.x, arc.start.y, drawing->pen.x, drawing->pen.y);
    return add_arc(drawing, pinned(arc, drawing->pen, whole ? drawing->pen : arc.end));
}

rf_status rf_drawing_curve_to(rf_drawing *drawing, size_t count, const double *x, const double *y,
                              const double *weights)
{
    RFI_CONTEXT_OF(drawing, context);
    RFI_REQUIRE(context, count >= 1 && count <= RFI_MAX_BEZIER_DEGREE,
                "count is %zu; a curve takes from 1 to %d points", count, RFI_MAX_BEZIER_DEGREE);
    RFI_REQUIRE_POINTER(context, x);
    RFI_REQUIRE_POINTER(context, y);
    vec2 points[RFI_MAX_BEZIER_DEGREE + 1] = {drawing->pen};
    double all_weights[RFI_MAX_BEZIER_DEGREE + 1] = {1};
    for (size_t i = 0; i < count; i++) {
        const double weight = all_weights[i + 1] = weights ? weights[i] : 1;
        RFI_TRY(require_move(drawing, x[i], y[i]));
        RFI_REQUIRE_SIZE(context, weight);
        points[i + 1] = (vec2){x[i], y[i]};
    }
    rfi_arc arc;
    RFI_TRY(rfi_bezier(&drawing->object.arena, (int)count, points, all_weights, &arc));
    return add_arc(drawing, pinned(arc, points[0], points[count]));
}

rf_status rf_drawing_close(rf_drawing *drawing)
{
    RFI_REQUIRE_HANDLE(drawing);
    if (drawing->drawn) {
        rfi_arc *last = &drawing->arcs.items[drawing->arcs.count - 1];
        const vec2 start =
            drawing->arcs.items[drawing->strokes.items[drawing->strokes.count - 1].first].start;
        if (coincide(start, last->end, rfi_curve_rough_length(&last->curve)))
            *last = pinned(*last, last->start, start);
        else
            RFI_TRY(add_arc(drawing, rfi_arc_line(last->end, start)));
    }
    drawing->has_pen = drawing->drawn = false;
    return RF_OK;
}

rf_status rf_drawing_begin(rf_drawing *drawing, rf_fill fill, int erases)
{
    RFI_CONTEXT_OF(drawing, context);
    RFI_REQUIRE(context, RFI_IS_ONE_OF(fill, RF_FILL_NONE, RF_FILL_NONZERO, RF_FILL_EVEN_ODD),
                "fill is %d, which is no rf_fill value", (int)fill);
    RFI_REQUIRE(context, !erases || fill != RF_FILL_NONE,
                "only a filled object can erase; give it a fill");
    drawing->objects++;
    drawing->paint = (rfi_paint){fill, erases};
    drawing->has_pen = drawing->drawn = false;
    return RF_OK;
}

/* Appends to `changed`, whose lists may share their memory with the drawing's. */
static rf_status append_loops(rfi_arena *arena, const rfi_arcs *band, rf_drawing *changed)
{
    size_t first = changed->arcs.count;
    RFI_FOR_EACH (arc, *band) {
        RFI_PUSH(arena, changed->arcs, *arc);
        if (vec_distance(arc->end, changed->arcs.items[first].start) > 0)
            continue;
        RFI_PUSH(
            arena, changed->strokes,
            (rfi_stroke){first, changed->arcs.count - first, changed->objects, changed->paint});
        first = changed->arcs.count;
    }
    return RF_OK;
}

rf_status rf_drawing_widen(rf_drawing *drawing, double width, rf_cap cap, rf_join join)
{
    RFI_CONTEXT_OF(drawing, context);
    RFI_REQUIRE_SIZE(context, width);
    RFI_REQUIRE(context, RFI_IS_ONE_OF(cap, RF_CAP_FLAT, RF_CAP_ROUND, RF_CAP_SQUARE),
                "cap is %d, which is no rf_cap value", (int)cap);
    RFI_REQUIRE(context, RFI_IS_ONE_OF(join, RF_JOIN_MITRE, RF_JOIN_ROUND, RF_JOIN_BEVEL),
                "join is %d, which is no rf_join value", (int)join);
    RFI_SCRATCH(scratch, context);
    rfi_stroke *strokes = drawing->strokes.items;
    rfi_arcs band = {0};
    const size_t last = drawing->strokes.count;
    size_t first = last;
    while (first && strokes[first - 1].object == drawing->objects)
        first--;
    for (size_t i = first; i < last; i++)
        RFI_TRY(rfi_add_band(scratch, &drawing->object.arena, strokes[i].count,
                             drawing->arcs.items + strokes[i].first,
                             (rfi_band_style){width, cap, join}, &band));
    RFI_TRY(require_room(drawing, drawing->arcs.count + band.count));
    rf_drawing changed = {.arcs = drawing->arcs,
                          .strokes = drawing->strokes,
                          .objects = drawing->objects,
                          .paint = {RF_FILL_NONZERO, drawing->paint.erases}};
    RFI_TRY(append_loops(&drawing->object.arena, &band, &changed));
    /* The centre lines' arcs stay in the list, but no stroke has them. */
    for (size_t i = last; i < changed.strokes.count; i++)
        changed.strokes.items[first + i - last] = changed.strokes.items[i];
    changed.strokes.count -= last - first;
    drawing->arcs = changed.arcs;
    drawing->strokes = changed.strokes;
    drawing->paint = changed.paint;
    drawing->has_pen = drawing->drawn = false;
    return RF_OK;
}
