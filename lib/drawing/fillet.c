/* Rounding a shape's corners. The result is a figure, whose edges keep the names that they had. */
#include "drawing/fillet.h"

#include "core/watch.h"
#include "geometry/selection.h"

/* A joint that turns by less than this angle was meant to be smooth. */
static const double LEAST_TURN = 1e-3;

/* An unbounded shape is cut off this many radii beyond its usual frame, out of a fillet's reach. */
static const double FRAME_RADII = 4;

typedef struct {
    rfi_arena *scratch;
    rfi_boundary boundary;
    rfi_corner *corners; /* at the start of each arc */
    rfi_arcs arcs;
    RFI_LIST(rfi_edge) labels;
    rfi_ints loop_starts;
} filleting;

static int arc_before(const rfi_loop *loop, int arc)
{
    return arc > loop->first ? arc - 1 : arc + loop->count - 1;
}

static rf_status find_corners(filleting *work)
{
    const rfi_arc *arcs = work->boundary.arcs.items;
    RFI_NEW(work->scratch, work->corners, work->boundary.arcs.count);
    RFI_FOR_EACH (loop, work->boundary.loops)
        for (int i = loop->first; i < loop->first + loop->count; i++) {
            const rfi_arc *before = &arcs[arc_before(loop, i)];
            rfi_corner *corner = &work->corners[i];
            *corner = (rfi_corner){.from = arcs[i].curve.t0, .to = arcs[i].curve.t1};
            if (!arcs[i].curve.closed)
                corner->turn = M_PI - rfi_curve_corner_angle(&before->curve, &arcs[i].curve);
            corner->sharp = fabs(corner->turn) > LEAST_TURN;
            corner->rounded = corner->sharp && arcs[i].source >= 0 && before->source >= 0;
        }
    return RF_OK;
}

static rf_status choose_nearest(const filleting *work, size_t count, const double *x,
                                const double *y)
{
    rfi_ints listed = {0};
    rfi_box_tree tree;
    box2 *boxes;
    RFI_NEW(work->scratch, boxes, work->boundary.arcs.count);
    for (int i = 0; i < (int)work->boundary.arcs.count; i++)
        if (work->corners[i].rounded) {
            boxes[listed.count] = box_around(work->boundary.arcs.items[i].start, 0);
            RFI_PUSH(work->scratch, listed, i);
            work->corners[i].rounded = false;
        }
    RFI_CHECK(work->scratch->context, listed.count, RF_ERROR_GEOMETRY, "the shape has no corner");
    RFI_TRY(rfi_bound_points(work->scratch->context, count, x, y, &(box2){0}));
    RFI_TRY(rfi_box_tree_build(work->scratch, listed.count, boxes, &tree));
    for (size_t k = 0; k < count; k++) {
        const vec2 point = {x[k], y[k]};
        double least = box_distance(boxes[rfi_box_tree_nearby(&tree, point)], point);
        RFI_FOR_EACH_MEETING (i, &tree, box_around(point, least))
            least = lesser(least, box_distance(boxes[i], point));
        /* Where shapes touch, two corners are at one place. */
        RFI_FOR_EACH_MEETING (i, &tree, box_around(point, least + work->boundary.tolerance))
            work->corners[listed.items[i]].rounded |= box_distance(boxes[i], point) == least;
    }
    return RF_OK;
}

static rf_status spare_pieces(const filleting *work, size_t count, const rf_geometry *const *kept)
{
    rfi_arc_names names = {0};
    bool *marks;
    RFI_NEW(work->scratch, marks, work->boundary.arcs.count);
    RFI_TRY(rfi_name_arcs(work->scratch, &work->boundary, &names));
    for (size_t k = 0; k < count; k++) {
        rfi_ints arcs;
        RFI_TRY(rfi_find_arcs(work->scratch, &names, kept[k], &arcs));
        RFI_CHECK(work->scratch->context, arcs.count, RF_ERROR_GEOMETRY,
                  "piece %zu of those to keep sharp is not on the shape's boundary", k);
        RFI_FOR_EACH (arc, arcs)
            marks[*arc] = true;
    }
    RFI_FOR_EACH (loop, work->boundary.loops)
        for (int i = loop->first; i < loop->first + loop->count; i++)
            work->corners[i].rounded &= !marks[i] && !marks[arc_before(loop, i)];
    return RF_OK;
}

static rf_status add_edge(filleting *work, rfi_arc arc, rfi_edge label, bool continues)
{
    const size_t count = work->labels.count;
    label.run = continues ? work->labels.items[count - 1].run : (int)count + 1;
    arc.source = (int)count;
    RFI_PUSH(work->scratch, work->arcs, arc);
    RFI_PUSH(work->scratch, work->labels, label);
    return RF_OK;
}

static rf_status add_fillet(filleting *work, const rfi_loop *loop, int index, bool after_fillet)
{
    const rfi_arc *arcs = work->boundary.arcs.items, *fillet = &work->corners[index].fillet;
    rfi_edge label = {.number = SIZE_MAX};
    RFI_TRY(rfi_list_names(work->scratch, &work->boundary, &arcs[arc_before(loop, index)], true,
                           &label.aliases));
    RFI_TRY(rfi_list_names(work->scratch, &work->boundary, &arcs[index], true, &label.aliases));
    rfi_arc before = after_fillet ? work->arcs.items[work->arcs.count - 1] : *fillet;
    return add_edge(work, *fillet, label,
                    after_fillet && rfi_arc_absorb(&before, fillet, work->boundary.tolerance));
}

static rf_status add_remainder(filleting *work, const rfi_arc *arc, const rfi_corner *corner,
                               bool continues)
{
    rfi_edge label = {.number = SIZE_MAX};
    rfi_arc rest = arc->curve.closed
                       ? *arc
                       : rfi_arc_of_curve(rfi_curve_part(arc->curve, corner->from, corner->to));
    rest.start = corner->from == arc->curve.t0 ? arc->start : rest.start;
    rest.end = corner->to == arc->curve.t1 ? arc->end : rest.end;
    for (int s = arc->source; s >= 0 && !label.side; s = work->boundary.sources.items[s].next) {
        label.number = work->boundary.sources.items[s].edge->number;
        label.side = work->boundary.sources.items[s].edge->side;
    }
    RFI_TRY(rfi_list_names(work->scratch, &work->boundary, arc, false, &label.aliases));
    return add_edge(work, rest, label, continues);
}

/* It starts at a corner, so that the parts of an edge follow one another. */
static rf_status add_loop(filleting *work, const rfi_loop *loop)
{
    const rfi_arc *arcs = work->boundary.arcs.items;
    const size_t first = work->arcs.count;
    int start = 0;
    enum { NOTHING, FILLET, REMAINDER } last = NOTHING;
    while (start < loop->count && !work->corners[loop->first + start].sharp)
        start++;
    for (int k = 0; k < loop->count; k++) {
        const int i = loop->first + (start + k) % loop->count;
        const rfi_corner *corner = &work->corners[i];
        if (corner->rounded) {
            RFI_TRY(add_fillet(work, loop, i, last == FILLET));
            last = FILLET;
        }
        if (rfi_length_left(&arcs[i], corner) <= RFI_USED_UP * work->boundary.tolerance)
            continue;
        RFI_TRY(add_remainder(
            work, &arcs[i], corner,
            last == REMAINDER &&
                rfi_on_one_edge(&work->boundary, &arcs[arc_before(loop, i)], &arcs[i])));
        last = REMAINDER;
    }
    rfi_arc *made = work->arcs.items + first, *end = work->arcs.items + work->arcs.count;
    for (rfi_arc *arc = made; arc < end; arc++)
        *arc = rfi_arc_pinned(*arc, arc->start, (arc + 1 < end ? arc + 1 : made)->start,
                              work->boundary.tolerance);
    if (made < end)
        RFI_PUSH(work->scratch, work->loop_starts, (int)first);
    return RF_OK;
}

/* A fillet may cross another wall, or take in a whole hole or island. */
static rf_status require_clear(const filleting *work, const rf_geometry *figure, double radius)
{
    vec2 place;
    RFI_TRY(rfi_find_self_crossing(work->scratch->context, work->arcs.count, work->arcs.items, true,
                                   &place));
    RFI_FOR_EACH (start, work->loop_starts) {
        vec2 sides[2];
        rfi_points_beside(&work->arcs.items[*start].curve, work->boundary.tolerance, sides);
        if (isnan(place.x) && rfi_region_winding(&figure->figure->region, sides[0]) != 1)
            place = sides[0];
    }
    RFI_CHECK(work->scratch->context, isnan(place.x), RF_ERROR_GEOMETRY,
              "a fillet of radius %g runs into another wall at (%.9g, %.9g); use a smaller one, or "
              "choose the corners",
              radius, place.x, place.y);
    return RF_OK;
}

static rf_status trace(filleting *work, const rf_geometry *a, double radius, box2 *frame)
{
    RFI_TRY(rfi_boundary_find(work->scratch, a, NULL, &work->boundary));
    *frame = box_empty();
    RFI_FOR_EACH (loop, work->boundary.loops)
        if (loop->frame_arcs && loop->frame_arcs < loop->count)
            *frame = rfi_arcs_bounds(work->boundary.arcs.count, work->boundary.arcs.items);
    if (frame->low.x > frame->high.x)
        return RF_OK;
    vec2 corners[4];
    *frame = box_padded(*frame, FRAME_RADII * radius);
    for (int k = 0; k < 4; k++)
        corners[k] = box_corner(*frame, k);
    return rfi_boundary_find(work->scratch, a, corners, &work->boundary);
}

/* Beyond the frame the shape stays as it is. */
static rf_status add_far_parts(const rf_geometry *a, const rf_geometry *near, box2 frame,
                               rf_geometry **shape)
{
    RFI_OWNED rf_geometry *box = NULL;
    RFI_OWNED rf_geometry *far = NULL;
    RFI_TRY(rf_geometry_polygon(
        a->object.context, 4, (double[]){frame.low.x, frame.high.x, frame.high.x, frame.low.x},
        (double[]){frame.low.y, frame.low.y, frame.high.y, frame.high.y}, &box));
    RFI_TRY(rf_geometry_difference(a, box, &far));
    return rf_geometry_union(near, far, shape);
}

static rf_status build(filleting *work, const rf_geometry *a, double radius, box2 frame,
                       rf_geometry **shape)
{
    bool exterior = false;
    RFI_FOR_EACH (loop, work->boundary.loops) {
        RFI_TRY(rfi_poll(work->scratch->context));
        if (loop->frame_arcs == loop->count && frame.low.x > frame.high.x) {
            exterior = true;
            continue;
        }
        RFI_TRY(rfi_round_corners(work->scratch->context, (size_t)loop->count,
                                  work->boundary.arcs.items + loop->first, radius,
                                  work->boundary.tolerance, work->corners + loop->first));
        RFI_TRY(add_loop(work, loop));
    }
    RFI_CHECK(work->scratch->context, work->arcs.count, RF_ERROR_GEOMETRY,
              "the shape is empty or the whole plane, so it has no corner");
    RFI_FOR_EACH (arc, work->arcs)
        *arc = exterior ? rfi_arc_reversed(*arc) : *arc;
    RFI_OWNED rf_geometry *figure = NULL;
    RFI_TRY(rfi_figure_create(work->scratch->context, work->arcs.count, work->arcs.items,
                              work->labels.items, RFI_ON_THE_LEFT, &figure));
    RFI_TRY(require_clear(work, figure, radius));
    if (exterior)
        return rf_geometry_complement(figure, shape);
    return frame.low.x > frame.high.x ? RFI_HAND_OVER(figure, shape)
                                      : add_far_parts(a, figure, frame, shape);
}

rf_status rf_geometry_fillet(const rf_geometry *a, double radius, size_t count, const double *x,
                             const double *y, size_t kept_count, const rf_geometry *const *kept,
                             rf_geometry **shape)
{
    RFI_CREATE_FROM(a, context, shape);
    RFI_REQUIRE_SHAPE(a);
    RFI_REQUIRE_SIZE(context, radius);
    RFI_REQUIRE_ARRAY(context, x, count);
    RFI_REQUIRE_ARRAY(context, y, count);
    RFI_REQUIRE_ARRAY(context, kept, kept_count);
    RFI_SCRATCH(scratch, context);
    filleting work = {scratch};
    box2 frame;
    RFI_TRY(trace(&work, a, radius, &frame));
    RFI_TRY(find_corners(&work));
    if (count)
        RFI_TRY(choose_nearest(&work, count, x, y));
    if (kept_count)
        RFI_TRY(spare_pieces(&work, kept_count, kept));
    return build(&work, a, radius, frame, shape);
}
