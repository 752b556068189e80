/* The leaves' curves are cut wherever they meet, and a part is kept if the tree is true on just one
 * side of it. */
#include "geometry/boundary.h"

#include "geometry/figure.h"
#include "geometry/membership.h"

/* A tracing that fails is tried again COARSENINGS times, each with a tolerance COARSENING times
 * wider. */
enum { COARSENINGS = 4, COARSENING = 6 };

/* An edge must be so many tolerances long, or its ends might merge; a closed curve needs more. */
static const double LEAST_EDGE = 20, LEAST_LOOP = 1e3;

typedef struct {
    rfi_arena *arena, *scratch;
    rfi_boundary *boundary;
    RFI_LIST(rfi_curve) curves; /* curve i comes from source i; the frame's four come last */
    box2 *leaf_boxes;           /* for each step, where a leaf can be true */
    rfi_ints groups;            /* see rfi_find_crossings */
    vec2 frame[4];
    double blur;           /* the most of any figure */
    double most_tolerance; /* that loses no edge */
    rfi_links links;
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
        if (leaf->figure)
            trace->blur = greater(trace->blur,
                                  leaf->figure->blur * vec_length(rfi_step_map(tape, step).factor));
        RFI_FOR_EACH (edge, leaf->edges) {
            const rfi_curve curve = rfi_curve_mapped(edge->curve, rfi_step_map(tape, step));
            RFI_CHECK(trace->arena->context, trace->curves.count < RFI_MAX_TAPE, RF_ERROR_LIMIT,
                      "the geometry has over %d edges; simplify it", RFI_MAX_TAPE);
            RFI_PUSH(trace->scratch, trace->curves, curve);
            RFI_PUSH(trace->scratch, trace->groups,
                     leaf->figure && leaf->figure->rule == RFI_ON_THE_LEFT ? (int)i : -1);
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
    trace->boundary->tolerance = greater(rfi_tolerance_within(features), trace->blur);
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
    for (int k = 0; k < 4; k++) {
        RFI_PUSH(trace->scratch, trace->curves,
                 rfi_curve_segment(trace->frame[k], trace->frame[(k + 1) % 4]));
        RFI_PUSH(trace->scratch, trace->groups, -1);
    }
    return RF_OK;
}

rf_status rfi_shape_holds(rf_context *context, const rfi_boundary *boundary, vec2 point,
                          bool *inside)
{
    return rfi_classify_points(context, &boundary->tape, NULL, 1, &point, inside);
}

static bool is_in_frame(const tracing *trace, vec2 point)
{
    for (int k = 0; k < 4; k++)
        if (vec_cross(vec_sub(trace->frame[(k + 1) % 4], trace->frame[k]),
                      vec_sub(point, trace->frame[k])) < 0)
            return false;
    return true;
}

static rfi_link reversed(rfi_link link)
{
    return (rfi_link){rfi_arc_reversed(link.arc), link.to, link.from};
}

static rf_status keep_boundary_links(tracing *trace)
{
    rfi_link *links = trace->links.items;
    const size_t count = trace->links.count;
    RFI_SCRATCH(scratch, trace->arena->context);
    vec2 *sides;
    bool *inside;
    size_t kept = 0;
    RFI_NEW_RAW(scratch, sides, 2 * count);
    RFI_NEW_RAW(scratch, inside, 2 * count);
    for (size_t i = 0; i < count; i++)
        rfi_points_beside(&links[i].arc.curve, trace->boundary->tolerance, sides + 2 * i);
    RFI_TRY(rfi_classify_points(scratch->context, &trace->boundary->tape, trace->leaf_boxes,
                                2 * count, sides, inside));
    for (size_t i = 0; i < count; i++) {
        const bool left = inside[2 * i] && is_in_frame(trace, sides[2 * i]),
                   right = inside[2 * i + 1] && is_in_frame(trace, sides[2 * i + 1]);
        if (left != right)
            links[kept++] = left ? links[i] : reversed(links[i]);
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
                               trace->groups.items, boundary->tolerance, &crossings));
    RFI_TRY(rfi_cut_curves(trace->scratch, trace->curves.count, trace->curves.items, &crossings,
                           &trace->links));
    RFI_FOR_EACH (link, trace->links)
        if (link->arc.source >= (int)boundary->sources.count)
            link->arc.source = -1;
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
