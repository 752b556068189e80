#include "drawing/sketch.h"

#include "core/watch.h"
#include "geometry/point_set.h"

#include <stdlib.h>

/* In sizes of the drawing. The first covers numbers of seven digits, and on a wafer of 100 mm
 * leaves a feature of 50 nm alone. The second covers two decimals in a drawing 50 wide. */
static const double USUAL_GAP = 2e-7, WIDEST_GAP = 3e-4;

/* A curve takes its ends along when they move, and the more so the nearer they are to each other.
 * So the vertices are placed first at the ends of such curves, and last at those of lines. */
enum { NEARLY_CLOSED, CURVED, STRAIGHT, CLOSED, RANKS };

static int rank_of(const rfi_arc *arc)
{
    if (arc->curve.kind == RFI_CURVE_LINE || arc->curve.closed)
        return arc->curve.closed ? CLOSED : STRAIGHT;
    return 2 * vec_distance(arc->start, arc->end) < rfi_curve_rough_length(&arc->curve)
               ? NEARLY_CLOSED
               : CURVED;
}

/* The segments' ends are numbered by the joints of their strokes, and their patch is the stroke. */
static rf_status list_segments(rfi_sketch *sketch, const rf_drawing *drawing, int *joints)
{
    for (int s = 0; s < (int)drawing->strokes.count; s++) {
        const rfi_stroke *stroke = &drawing->strokes.items[s];
        const rfi_arc *first = drawing->arcs.items + stroke->first,
                      *last = first + stroke->count - 1;
        const int start = *joints;
        const bool closed = vec_distance(first->start, last->end) == 0;
        for (const rfi_arc *arc = first; arc <= last; arc++, ++*joints)
            RFI_PUSH(sketch->arena, sketch->segments,
                     (rfi_segment){*arc, *joints, closed && arc == last ? start : *joints + 1, s});
        if (!closed && stroke->paint.fill != RF_FILL_NONE)
            RFI_PUSH(sketch->arena, sketch->segments,
                     (rfi_segment){rfi_arc_line(last->end, first->start), *joints, start, s});
        *joints += !closed;
    }
    return RF_OK;
}

static rf_status join_ends(rfi_sketch *sketch, size_t joints)
{
    RFI_SCRATCH(scratch, sketch->arena->context);
    rfi_point_set set;
    int *vertex_after; /* one more than each joint's */
    RFI_NEW(scratch, vertex_after, joints);
    RFI_TRY(rfi_point_set_create(sketch->arena, joints, sketch->gap, &set));
    for (int rank = 0; rank < RANKS; rank++)
        RFI_FOR_EACH (segment, sketch->segments)
            for (int end = rank_of(&segment->arc) == rank ? 0 : 2; end < 2; end++) {
                int *vertex = &vertex_after[end ? segment->to : segment->from];
                const vec2 point = end ? segment->arc.end : segment->arc.start;
                *vertex = *vertex ? *vertex : 1 + rfi_point_set_enter(&set, point, sketch->gap);
            }
    RFI_FOR_EACH (segment, sketch->segments) {
        segment->from = vertex_after[segment->from] - 1;
        segment->to = vertex_after[segment->to] - 1;
    }
    sketch->vertices = set.points;
    sketch->vertex_count = (size_t)set.count;
    return RF_OK;
}

bool rfi_has_shrunk(const rfi_segment *segment, double gap)
{
    /* Ends that are a gap from their vertex along both axes may be nearly three gaps apart. */
    return segment->from == segment->to && (segment->arc.curve.kind == RFI_CURVE_LINE ||
                                            rfi_curve_rough_length(&segment->arc.curve) <= 6 * gap);
}

static rf_status assign_patches(rfi_sketch *sketch, const rf_drawing *drawing)
{
    rfi_segment *segments = sketch->segments.items;
    size_t kept = 0;
    int object = -1;
    for (size_t first = 0, end = 0; first < sketch->segments.count; first = end) {
        const rfi_stroke *stroke = &drawing->strokes.items[segments[first].patch];
        while (end < sketch->segments.count && segments[end].patch == segments[first].patch)
            end++;
        const bool closed = segments[first].from == segments[end - 1].to;
        if (closed && (stroke->paint.fill == RF_FILL_NONE || stroke->object != object))
            RFI_PUSH(sketch->arena, sketch->patches, (rfi_patch){stroke->paint});
        object = stroke->object;
        for (size_t i = first; i < end; i++)
            if (!rfi_has_shrunk(&segments[i], sketch->gap)) {
                segments[kept] = segments[i];
                segments[kept++].patch = closed ? (int)sketch->patches.count - 1 : RFI_LOOSE;
            }
    }
    sketch->segments.count = kept;
    return RF_OK;
}

typedef struct {
    double t;
    int vertex;
} stop;

typedef struct {
    rfi_sketch *sketch;
    rfi_arena *scratch;
    double gap;
    bool bends; /* the vertices stay where they are, and only lines are cut */
    rfi_box_tree tree;
    rfi_ints listed; /* the vertices in the tree */
    RFI_LIST(stop) stops;
    rfi_segments parts;
} splitting;

static int by_parameter(const void *a, const void *b)
{
    const stop *p = a, *q = b;
    return p->t != q->t ? (p->t > q->t) - (p->t < q->t) : p->vertex - q->vertex;
}

static rf_status find_stops(splitting *work, const rfi_segment *segment)
{
    const rfi_sketch *sketch = work->sketch;
    const rfi_curve *curve = &segment->arc.curve;
    const box2 around = box_padded(rfi_curve_bounds(curve), work->gap);
    RFI_FOR_EACH_MEETING (i, &work->tree, around) {
        const int vertex = work->listed.items[i];
        const double t = rfi_curve_nearest(curve, sketch->vertices[vertex]);
        const vec2 foot = rfi_curve_point(curve, t);
        const double miss = vec_distance(foot, sketch->vertices[vertex]);
        const bool at_end =
            vertex == segment->from || vertex == segment->to || t == curve->t0 || t == curve->t1;
        if (miss > work->gap || (at_end && !curve->closed) ||
            (work->bends && miss <= sketch->slack / 2))
            continue;
        RFI_PUSH(work->scratch, work->stops, (stop){t, vertex});
        if (!work->bends)
            sketch->vertices[vertex] = foot;
    }
    if (work->stops.count)
        qsort(work->stops.items, work->stops.count, sizeof(stop), by_parameter);
    return RF_OK;
}

static rf_status split_segment(splitting *work, const rfi_segment *segment)
{
    const rfi_curve *curve = &segment->arc.curve;
    work->stops.count = 0;
    if (!work->bends || curve->kind == RFI_CURVE_LINE)
        RFI_TRY(find_stops(work, segment));
    if (!work->stops.count) {
        RFI_PUSH(work->sketch->arena, work->parts, *segment);
        return RF_OK;
    }
    stop last = curve->closed ? work->stops.items[0] : (stop){curve->t0, segment->from};
    RFI_PUSH(work->scratch, work->stops,
             (stop){last.t + (curve->t1 - curve->t0), curve->closed ? last.vertex : segment->to});
    for (size_t i = curve->closed; i < work->stops.count; last = work->stops.items[i++]) {
        const stop next = work->stops.items[i];
        RFI_PUSH(work->sketch->arena, work->parts,
                 (rfi_segment){rfi_arc_of_curve(rfi_curve_part(*curve, last.t, next.t)),
                               last.vertex, next.vertex, segment->patch});
    }
    return RF_OK;
}

static rf_status split_all(splitting work, const bool *marks, rfi_segments *segments)
{
    const rfi_sketch *sketch = work.sketch;
    RFI_SCRATCH(scratch, sketch->arena->context);
    work.scratch = scratch;
    box2 *boxes;
    RFI_NEW_RAW(scratch, boxes, sketch->vertex_count);
    for (int vertex = 0; vertex < (int)sketch->vertex_count; vertex++)
        if (marks[vertex]) {
            boxes[work.listed.count] = box_around(sketch->vertices[vertex], 0);
            RFI_PUSH(scratch, work.listed, vertex);
        }
    RFI_TRY(rfi_box_tree_build(scratch, work.listed.count, boxes, &work.tree));
    RFI_FOR_EACH (segment, *segments) {
        RFI_TRY(rfi_poll(scratch->context));
        RFI_TRY(split_segment(&work, segment));
        RFI_CHECK(scratch->context, work.parts.count <= RFI_MAX_SEGMENTS, RF_ERROR_LIMIT,
                  "the drawing's shapes cut each other into over %d segments, which is the limit; "
                  "remove those that lie on top of one another",
                  RFI_MAX_SEGMENTS);
    }
    *segments = work.parts;
    return RF_OK;
}

rf_status rfi_split_at(rfi_sketch *sketch, const bool *marks, double gap, rfi_segments *segments)
{
    return split_all((splitting){sketch, .gap = gap}, marks, segments);
}

rf_status rfi_close_slits(rfi_sketch *sketch)
{
    bool *used;
    RFI_NEW(sketch->arena, used, sketch->vertex_count);
    RFI_FOR_EACH (segment, sketch->segments) {
        used[segment->from] = used[segment->to] = true;
        if (segment->arc.curve.kind == RFI_CURVE_LINE && segment->from != segment->to)
            segment->arc =
                rfi_arc_line(sketch->vertices[segment->from], sketch->vertices[segment->to]);
    }
    return split_all((splitting){sketch, .gap = sketch->gap, .bends = true}, used,
                     &sketch->segments);
}

rf_status rfi_sketch_create(rfi_arena *arena, const rf_drawing *drawing, double gap,
                            rfi_sketch *sketch)
{
    int joints = 0;
    box2 box = box_empty();
    *sketch = (rfi_sketch){arena};
    RFI_TRY(list_segments(sketch, drawing, &joints));
    RFI_FOR_EACH (segment, sketch->segments)
        box = box_join(box, rfi_curve_bounds(&segment->arc.curve));
    sketch->size = box_extent(box);
    RFI_CHECK(arena->context, sketch->size >= RFI_MIN_LENGTH, RF_ERROR_GEOMETRY, RFI_NO_AREA);
    sketch->slack = rfi_tolerance_within(box);
    sketch->gap = greater(gap > 0 ? gap : USUAL_GAP * sketch->size, rfi_least_gap(box));
    sketch->widest_gap = greater(sketch->gap, gap > 0 ? 0 : WIDEST_GAP * sketch->size);
    RFI_TRY(join_ends(sketch, (size_t)joints));
    return assign_patches(sketch, drawing);
}
