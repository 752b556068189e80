/* The edge or the loop of a shape's boundary that is nearest to a point, as parts of its leaves'
 * edges. */
#include "geometry/components.h"
#include "geometry/selection.h"

/* In the boundary's tolerances, which a tracing of a larger shape may have coarsened. */
static const double PART_SLACK = 1e4;

/* A line that runs off to the frame is taken to go on this many times as far. */
static const double ENDLESS = 1e12;

static const rfi_arc *neighbour(const rfi_boundary *boundary, const rfi_loop *loop,
                                const rfi_arc *arc, int step)
{
    const rfi_arc *first = boundary->arcs.items + loop->first;
    return first + (arc - first + step + loop->count) % loop->count;
}

static rf_status add_parts(const rfi_boundary *boundary, const rfi_loop *loop, const rfi_arc *arc,
                           rf_geometry *node)
{
    rfi_arc long_arc = *arc;
    const double range = arc->curve.t1 - arc->curve.t0;
    long_arc.curve.t0 -= neighbour(boundary, loop, arc, -1)->source < 0 ? ENDLESS * range : 0;
    long_arc.curve.t1 += neighbour(boundary, loop, arc, 1)->source < 0 ? ENDLESS * range : 0;
    for (int s = arc->source; s >= 0; s = boundary->sources.items[s].next) {
        const rfi_source *source = &boundary->sources.items[s];
        const similarity map =
            rfi_step_map(&boundary->tape, &boundary->tape.steps.items[source->step]);
        RFI_PUSH(&node->object.arena, node->parts,
                 (rfi_edge_part){rfi_source_key(&boundary->tape, source),
                                 rfi_arc_undo(&long_arc, map).curve,
                                 PART_SLACK * boundary->tolerance / vec_length(map.factor)});
    }
    return RF_OK;
}

static bool goes_on(const rfi_boundary *boundary, const rfi_loop *loop, const rfi_arc *arc,
                    int step)
{
    const rfi_arc *other = neighbour(boundary, loop, arc, step);
    return step > 0 ? rfi_on_one_edge(boundary, arc, other) : rfi_on_one_edge(boundary, other, arc);
}

static rf_status add_run(const rfi_boundary *boundary, int nearest, bool whole_loop,
                         rf_geometry *node)
{
    const rfi_loop *loop = boundary->loops.items;
    while (nearest >= loop->first + loop->count)
        loop++;
    int left = loop->count - 1;
    node->origin = whole_loop && !loop->frame_arcs ? loop->centroid : (vec2){NAN, NAN};
    RFI_TRY(add_parts(boundary, loop, &boundary->arcs.items[nearest], node));
    for (int step = -1; step <= 1; step += 2)
        for (const rfi_arc *arc = &boundary->arcs.items[nearest];
             left > 0 && (whole_loop || goes_on(boundary, loop, arc, step)); left--) {
            arc = neighbour(boundary, loop, arc, step);
            RFI_TRY(add_parts(boundary, loop, arc, node));
        }
    return RF_OK;
}

static rf_status stretch_at(const rf_geometry *a, double x, double y, bool whole_loop,
                            rf_geometry **piece)
{
    RFI_CREATE_FROM(a, context, piece);
    RFI_REQUIRE_SHAPE(a);
    RFI_REQUIRE_COORDINATE(context, x);
    RFI_REQUIRE_COORDINATE(context, y);
    RFI_SCRATCH(scratch, context);
    RFI_OWNED rf_geometry *node = NULL;
    rfi_boundary boundary;
    rfi_components components;
    RFI_TRY(rfi_boundary_find(scratch, a, NULL, &boundary));
    RFI_TRY(rfi_find_components(scratch, &boundary, &components));
    RFI_CHECK(context, components.edges.spans.count, RF_ERROR_GEOMETRY,
              "the shape fills the whole plane, so it has no edge");
    RFI_TRY(rfi_node_create(context, RFI_STRETCH, a, NULL, &node));
    const int nearest = rfi_region_nearest(&components.edges, (vec2){x, y}).arc;
    RFI_TRY(add_run(&boundary, nearest, whole_loop, node));
    return RFI_HAND_OVER(node, piece);
}

rf_status rf_geometry_edge_at(const rf_geometry *a, double x, double y, rf_geometry **piece)
{
    return stretch_at(a, x, y, false, piece);
}

rf_status rf_geometry_loop_at(const rf_geometry *a, double x, double y, rf_geometry **piece)
{
    return stretch_at(a, x, y, true, piece);
}
