/* A shape inside one stroke, whose edges stay as they were drawn. */
#include "drawing/drawing.h"

static rf_status close_stroke(rfi_arena *scratch, const rf_drawing *drawing, rfi_arcs *loop)
{
    const rfi_stroke *stroke = drawing->strokes.items;
    for (size_t i = 0; i < stroke->count; i++)
        RFI_PUSH(scratch, *loop, drawing->arcs.items[stroke->first + i]);
    const box2 box = rfi_arcs_bounds(loop->count, loop->items);
    rfi_arc *last = &loop->items[loop->count - 1];
    rfi_arc closing = rfi_arc_line(last->end, loop->items->start);
    closing.source = last->source + 1;
    RFI_REQUIRE_SIZE(scratch->context, box_extent(box));
    if (vec_distance(closing.start, closing.end) <= rfi_least_gap(box))
        *last = rfi_arc_pinned(*last, last->start, closing.end, rfi_tolerance_within(box));
    else
        RFI_PUSH(scratch, *loop, closing);
    return RF_OK;
}

rf_status rf_geometry_contour(const rf_drawing *drawing, rf_geometry **shape)
{
    RFI_CREATE_FROM(drawing, context, shape);
    RFI_CHECK(context, drawing->strokes.count, RF_ERROR_GEOMETRY,
              "the contour encloses nothing; draw its lines and arcs first");
    RFI_REQUIRE(context, drawing->strokes.count == 1,
                "the drawing has %zu strokes, and a contour is one; use rf_geometry_from_drawing",
                drawing->strokes.count);
    RFI_SCRATCH(scratch, context);
    rfi_arcs loop = {0};
    vec2 crossing;
    double area;
    RFI_TRY(close_stroke(scratch, drawing, &loop));
    RFI_TRY(rfi_find_self_crossing(context, loop.count, loop.items, false, &crossing));
    RFI_CHECK(context, isnan(crossing.x), RF_ERROR_GEOMETRY,
              "the contour crosses or touches itself at (%.9g, %.9g); check the order of its "
              "points, and which way its arcs turn",
              crossing.x, crossing.y);
    RFI_TRY(rfi_arcs_area(context, loop.count, loop.items, &area));
    const box2 box = rfi_arcs_bounds(loop.count, loop.items);
    RFI_CHECK(context, fabs(area) > rfi_least_gap(box) * box_extent(box), RF_ERROR_GEOMETRY,
              "the contour encloses nothing: it goes back the way that it came");
    RFI_FOR_EACH (arc, loop) {
        arc->curve.closed &= loop.count == 1;
        *arc = area > 0 ? *arc : rfi_arc_reversed(*arc);
    }
    return rfi_figure_create(context, loop.count, loop.items, NULL, RFI_ON_THE_LEFT, shape);
}
