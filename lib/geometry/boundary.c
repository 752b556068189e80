/* The leaves' curves are cut wherever they meet, and a part is kept if the tree is true on just one
 * side of it. */
#include "geometry/boundary.h"

#include "geometry/components.h"
#include "geometry/crossings.h"

/* Points are classified in batches, a bit for each. A tracing that fails is tried again COARSENINGS
 * times, each with a tolerance COARSENING times wider. */
enum { BATCH = 64, COARSENINGS = 4, COARSENING = 6 };

/* The first tolerance, relative to the geometry's size. An edge must be so many tolerances long, or
 * its ends might merge; a closed curve needs more. */
static const double TOLERANCE = 1e-12, LEAST_EDGE = 20, LEAST_LOOP = 1e3;

typedef struct {
    rfi_arena *arena, *scratch;
    rfi_boundary *boundary;
    RFI_LIST(rfi_curve) curves; /* curve i comes from source i; the frame's four come last */
    box2 *leaf_boxes;           /* for each step, where a leaf can be true */
    vec2 frame[4];
    double most_tolerance; /* that loses no edge */
    RFI_LIST(rfi_link) links;
} tracing;

static rf_status collect_curves(tracing *trace)
{
    const rfi_tape *tape = &trace->boundary->tape;
    RFI_NEW(trace->scratch, trace->leaf_boxes, tape->steps.count);
    for (size_t i = 0; i < tape->steps.count; i++) {
        const rfi_step *step = &tape->steps.items[i];
        const rf_geometry *leaf = step->node;
        const bool bounded =
            leaf->kind != RFI_HALF_PLANE && leaf->kind != RFI_STRIP && !leaf->reaches_box;
        trace->leaf_boxes[i] = bounded ? box_empty() : box_around((vec2){0, 0}, INFINITY);
        RFI_FOR_EACH (edge, leaf->edges) {
            const rfi_curve curve = rfi_curve_mapped(edge->curve, rfi_step_map(tape, step));
            RFI_CHECK(trace->arena->context, trace->curves.count < RFI_MAX_TAPE, RF_ERROR_LIMIT,
                      "the geometry has over %d edges; simplify it", RFI_MAX_TAPE);
            RFI_PUSH(trace->scratch, trace->curves, curve);
            RFI_PUSH(trace->arena, trace->boundary->sources, (rfi_source){(int)i, edge, -1});
            if (bounded)
                trace->leaf_boxes[i] = box_join(trace->leaf_boxes[i], rfi_curve_bounds(&curve));
        }
    }
    return RF_OK;
}

static vec2 foot_on_line(const rfi_curve *line, vec2 point)
{
    return rfi_curve_point(line, rfi_curve_nearest(line, point));
}

/* A box round the finite curves, the points where lines cross, and a point of every line. */
static box2 feature_box(const tracing *trace)
{
    const rfi_curve *curves = trace->curves.items;
    box2 box = box_empty();
    for (size_t i = 0; i < trace->curves.count; i++) {
        if (isfinite(curves[i].t0)) {
            box = box_join(box, rfi_curve_bounds(&curves[i]));
            continue;
        }
        for (size_t j = 0; j < i; j++) {
            if (isfinite(curves[j].t0) ||
                fabs(vec_cross(vec_unit(curves[i].a), vec_unit(curves[j].a))) < RFI_TIE)
                continue;
            const double t = vec_cross(vec_sub(curves[j].origin, curves[i].origin), curves[j].a) /
                             vec_cross(curves[i].a, curves[j].a);
            box = box_with(box, rfi_curve_point(&curves[i], t));
        }
    }
    for (size_t i = 0; i < trace->curves.count; i++)
        if (!isfinite(curves[i].t0))
            box = box_with(box, box.low.x <= box.high.x ? foot_on_line(&curves[i], box_center(box))
                                                        : curves[i].origin);
    if (box.low.x > box.high.x)
        return box_around((vec2){0, 0}, 1);
    return box_extent(box) > RFI_NOISE * box_magnitude(box)
               ? box
               : box_padded(box, 1 + box_magnitude(box));
}

static rf_status add_frame(tracing *trace, const vec2 frame[4])
{
    const box2 features = feature_box(trace);
    const vec2 center = box_center(features);
    double reach = 0;
    trace->boundary->tolerance =
        TOLERANCE * box_extent(features) + RFI_ROUNDOFF * box_magnitude(features);
    for (int k = 0; k < 4; k++) {
        trace->frame[k] =
            frame ? frame[k] : box_corner(box_padded(features, box_extent(features) / 2), k);
        reach = greater(reach, 2 * vec_distance(trace->frame[k], center));
    }
    RFI_FOR_EACH (curve, trace->curves) {
        if (isfinite(curve->t0)) {
            const double size = rfi_curve_rough_length(curve);
            trace->most_tolerance =
                lesser(trace->most_tolerance, size / (curve->closed ? LEAST_LOOP : LEAST_EDGE));
            RFI_CHECK(trace->arena->context, trace->boundary->tolerance < trace->most_tolerance,
                      RF_ERROR_GEOMETRY,
                      "an edge of length %g is lost in rounding beside a geometry of size %g at "
                      "coordinates up to %g; remove it, or move the origin nearer",
                      size, box_extent(features), box_magnitude(features));
            continue;
        }
        curve->origin = foot_on_line(curve, center);
        curve->t1 = reach / vec_length(curve->a);
        curve->t0 = -curve->t1;
    }
    for (int k = 0; k < 4; k++)
        RFI_PUSH(trace->scratch, trace->curves,
                 rfi_curve_segment(trace->frame[k], trace->frame[(k + 1) % 4]));
    return RF_OK;
}

static rf_status cut_curves(tracing *trace, const rfi_crossings *crossings)
{
    const rfi_cut *cuts = crossings->cuts.items;
    size_t next = 0;
    for (int i = 0; i < (int)trace->curves.count; i++) {
        const rfi_curve *curve = &trace->curves.items[i];
        const int source = i < (int)trace->boundary->sources.count ? i : -1;
        const size_t first = next;
        while (next < crossings->cuts.count && cuts[next].curve == i)
            next++;
        if (first == next) {
            const vec2 start = rfi_curve_point(curve, curve->t0);
            RFI_PUSH(trace->scratch, trace->links,
                     (rfi_link){{*curve, start, start, source}, -1, -1});
        }
        for (size_t k = first; k + !curve->closed < next; k++) {
            const rfi_cut *from = &cuts[k], *to = &cuts[k + 1 < next ? k + 1 : first];
            const double end = to->t + (k + 1 < next ? 0 : curve->t1 - curve->t0);
            if (from->vertex == to->vertex && end - from->t < (curve->t1 - curve->t0) / 2)
                continue;
            const rfi_arc arc = {rfi_curve_part(*curve, from->t, end),
                                 crossings->vertices.items[from->vertex],
                                 crossings->vertices.items[to->vertex], source};
            RFI_PUSH(trace->scratch, trace->links, (rfi_link){arc, from->vertex, to->vertex});
        }
    }
    return RF_OK;
}

/* Bit i of the result says whether point i is in the shape. `leaf_boxes` may be NULL. */
static uint64_t run_tape(const rfi_tape *tape, const box2 *leaf_boxes, uint64_t *truth, int count,
                         const vec2 *points)
{
    box2 batch = box_empty();
    for (int i = 0; i < count; i++)
        batch = box_with(batch, points[i]);
    for (size_t k = 0; k < tape->steps.count; k++) {
        const rfi_step *step = &tape->steps.items[k];
        const rfi_node_kind kind = step->node->kind;
        if (step->a >= 0) { /* not a leaf */
            const uint64_t a = truth[step->a];
            truth[k] = kind == RFI_CONJUNCTION   ? a & truth[step->b]
                       : kind == RFI_DISJUNCTION ? a | truth[step->b]
                       : kind == RFI_COMPLEMENT  ? ~a
                                                 : a;
            for (int i = 0; i < count && kind == RFI_CONNECTED; i++)
                if (a >> i & 1 &&
                    rfi_is_dropped(step->node->connection,
                                   similarity_undo(rfi_step_map(tape, step), points[i])))
                    truth[k] ^= UINT64_C(1) << i;
            continue;
        }
        const box2 reach = leaf_boxes ? leaf_boxes[k] : batch;
        truth[k] = 0;
        for (int i = 0; i < count && box_meets(reach, batch); i++)
            if (box_holds(reach, points[i]) &&
                rfi_leaf_contains(step->node, similarity_undo(rfi_step_map(tape, step), points[i])))
                truth[k] |= UINT64_C(1) << i;
    }
    return truth[tape->steps.count - 1];
}

rf_status rfi_shape_holds(rf_context *context, const rfi_boundary *boundary, vec2 point,
                          bool *inside)
{
    RFI_SCRATCH(scratch, context);
    uint64_t *truth;
    RFI_NEW(scratch, truth, boundary->tape.steps.count);
    *inside = run_tape(&boundary->tape, NULL, truth, 1, &point) & 1;
    return RF_OK;
}

/* Whether each is in the shape and in the frame. */
static uint64_t classify(const tracing *trace, uint64_t *truth, int count, const vec2 *points)
{
    uint64_t inside = run_tape(&trace->boundary->tape, trace->leaf_boxes, truth, count, points);
    for (int i = 0; i < count; i++)
        for (int k = 0; k < 4; k++)
            if (vec_cross(vec_sub(trace->frame[(k + 1) % 4], trace->frame[k]),
                          vec_sub(points[i], trace->frame[k])) < 0)
                inside &= ~(UINT64_C(1) << i);
    return inside;
}

static rfi_link reversed(rfi_link link)
{
    const rfi_arc arc = link.arc;
    return (rfi_link){
        {rfi_curve_reversed(arc.curve), arc.end, arc.start, arc.source}, link.to, link.from};
}

static rf_status keep_boundary_links(tracing *trace)
{
    rfi_link *links = trace->links.items;
    uint64_t *truth;
    size_t kept = 0;
    RFI_NEW(trace->scratch, truth, trace->boundary->tape.steps.count);
    for (size_t first = 0; first < trace->links.count; first += BATCH / 2) {
        vec2 points[BATCH];
        int count = 0;
        for (size_t i = first; i < trace->links.count && count < BATCH; i++) {
            const rfi_curve *curve = &links[i].arc.curve;
            const vec2 middle = rfi_curve_point_at(curve, 0.5);
            const vec2 left = vec_left(rfi_curve_tangent(curve, rfi_curve_at(curve, 0.5)));
            const double offset = 2 * rfi_slack(trace->boundary->tolerance, middle);
            points[count++] = vec_along(middle, offset, left);
            points[count++] = vec_along(middle, -offset, left);
        }
        const uint64_t inside = classify(trace, truth, count, points);
        for (int i = 0; i < count; i += 2) {
            const uint64_t sides = inside >> i & 3;
            if (sides == 1 || sides == 2)
                links[kept++] = sides == 1 ? links[first + i / 2] : reversed(links[first + i / 2]);
        }
    }
    trace->links.count = kept;
    return RF_OK;
}

static rf_status trace_loops(tracing *trace)
{
    rfi_boundary *boundary = trace->boundary;
    rfi_crossings crossings;
    trace->links.count = boundary->arcs.count = boundary->loops.count = 0;
    boundary->sources.count = trace->curves.count - 4;
    RFI_TRY(rfi_find_crossings(trace->scratch, trace->curves.count, trace->curves.items,
                               boundary->tolerance, &crossings));
    RFI_TRY(cut_curves(trace, &crossings));
    RFI_TRY(keep_boundary_links(trace));
    return rfi_boundary_chain(trace->arena, trace->scratch, trace->links.count, trace->links.items,
                              crossings.vertices.count, boundary);
}

/* Shapes that miss each other by about the tolerance seem to touch in one test and not in the next.
 * To a coarser tolerance they plainly touch. */
rf_status rfi_boundary_find(rfi_arena *arena, const rf_geometry *shape, const vec2 frame[4],
                            rfi_boundary *boundary)
{
    *boundary = (rfi_boundary){0};
    RFI_REQUIRE_SHAPE(shape);
    RFI_TRY(rfi_tape_build(arena, shape, RFI_POLYGONS_AS_LEAVES, &boundary->tape));
    RFI_SCRATCH(scratch, arena->context);
    tracing trace = {
        .arena = arena, .scratch = scratch, .boundary = boundary, .most_tolerance = INFINITY};
    RFI_TRY(collect_curves(&trace));
    RFI_TRY(add_frame(&trace, frame));
    for (int i = 0;; i++) {
        const rf_status status = trace_loops(&trace);
        if (status != RF_ERROR_GEOMETRY || i == COARSENINGS ||
            COARSENING * boundary->tolerance >= trace.most_tolerance)
            return status;
        boundary->tolerance *= COARSENING;
    }
}
