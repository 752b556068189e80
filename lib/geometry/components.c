#include "geometry/components.h"

#include "core/watch.h"

static rf_status index_edges(rfi_arena *arena, rfi_components *components)
{
    const rfi_region *all = &components->all;
    rfi_region *edges = &components->edges;
    box2 *boxes;
    RFI_NEW(arena, boxes, all->spans.count);
    RFI_FOR_EACH (span, all->spans)
        if (components->boundary->arcs.items[span->arc].source >= 0) {
            boxes[edges->spans.count] = rfi_span_box(span);
            RFI_PUSH(arena, edges->spans, *span);
        }
    return rfi_box_tree_build(arena, edges->spans.count, boxes, &edges->tree);
}

/* The smallest outer loop round a loop, as a component, or -1. */
static int surrounding(const rfi_components *components, const rfi_region *insides,
                       const rfi_box_tree *tree, const rfi_loop *loop)
{
    const rfi_boundary *boundary = components->boundary;
    const vec2 point = rfi_curve_point_at(&boundary->arcs.items[loop->first].curve, 0.5);
    double least = INFINITY;
    int found = -1;
    RFI_FOR_EACH_MEETING (k, tree, box_around(point, 0)) {
        const double area = boundary->loops.items[components->outer_loops.items[k]].area;
        if (area < least && area > fabs(loop->area) && rfi_region_contains(&insides[k], point)) {
            least = area;
            found = k;
        }
    }
    return found;
}

static rf_status assign_loops(rf_context *context, rfi_components *components)
{
    const rfi_boundary *boundary = components->boundary;
    const size_t count = components->outer_loops.count;
    RFI_SCRATCH(scratch, context);
    rfi_region *insides;
    box2 *boxes;
    rfi_box_tree tree;
    RFI_NEW(scratch, insides, count);
    RFI_NEW(scratch, boxes, count);
    for (size_t k = 0; k < count; k++) {
        const rfi_loop *loop = &boundary->loops.items[components->outer_loops.items[k]];
        RFI_TRY(rfi_region_build(scratch, (size_t)loop->count, boundary->arcs.items + loop->first,
                                 &insides[k]));
        boxes[k] = insides[k].box;
    }
    RFI_TRY(rfi_box_tree_build(scratch, count, boxes, &tree));
    int outer = 0;
    RFI_FOR_EACH (loop, boundary->loops) {
        RFI_TRY(rfi_poll(scratch->context));
        const int around = surrounding(components, insides, &tree, loop),
                  own = loop->area > 0 ? outer++ : around;
        RFI_CHECK(scratch->context, own >= 0, RF_ERROR_GEOMETRY,
                  "rounding decides whether two of the shapes touch; make them overlap or part "
                  "clearly");
        if (loop->area > 0)
            components->enclosing[own] = around;
        for (int i = 0; i < loop->count; i++)
            components->of_arc[loop->first + i] = own;
    }
    return RF_OK;
}

rf_status rfi_find_components(rfi_arena *arena, const rfi_boundary *boundary,
                              rfi_components *components)
{
    *components = (rfi_components){boundary};
    for (size_t i = 0; i < boundary->loops.count; i++)
        if (boundary->loops.items[i].area > 0)
            RFI_PUSH(arena, components->outer_loops, (int)i);
    RFI_CHECK(arena->context, components->outer_loops.count, RF_ERROR_GEOMETRY,
              "the shape is empty; check that what is taken from it does not cover it");
    RFI_NEW(arena, components->of_arc, boundary->arcs.count);
    RFI_NEW(arena, components->enclosing, components->outer_loops.count);
    RFI_TRY(rfi_region_build(arena, boundary->arcs.count, boundary->arcs.items, &components->all));
    RFI_TRY(index_edges(arena, components));
    return assign_loops(arena->context, components);
}

vec2 rfi_component_point(const rfi_components *components, int index)
{
    const rfi_boundary *boundary = components->boundary;
    return rfi_deepest_disc(&components->all, boundary->arcs.items,
                            &boundary->loops.items[components->outer_loops.items[index]],
                            box_extent(components->all.box))
        .center;
}

int rfi_component_at(const rfi_components *components, vec2 point)
{
    return components->edges.spans.count
               ? components->of_arc[rfi_region_nearest(&components->edges, point).arc]
               : 0;
}

static box2 box_of_dropped(const rfi_connection *connection)
{
    const rfi_components *components = &connection->components;
    box2 box = box_empty();
    RFI_FOR_EACH (span, components->all.spans)
        if (components->of_arc[span->arc] != connection->kept)
            box =
                connection->boundary.arcs.items[span->arc].source < 0
                    ? box_around((vec2){0, 0}, INFINITY)
                    : box_join(box, box_padded(rfi_span_box(span), connection->boundary.tolerance));
    return box;
}

rf_status rf_geometry_connected_to(const rf_geometry *a, double x, double y, rf_geometry **shape)
{
    RFI_CREATE_FROM(a, context, shape);
    RFI_REQUIRE_SHAPE(a);
    RFI_REQUIRE_COORDINATE(context, x);
    RFI_REQUIRE_COORDINATE(context, y);
    RFI_OWNED rf_geometry *node = NULL;
    RFI_TRY(rfi_node_create(context, RFI_CONNECTED, a, NULL, &node));
    rfi_arena *arena = &node->object.arena;
    RFI_NEW(arena, node->connection, 1);
    rfi_connection *made = node->connection;
    const rfi_components *components = &made->components;
    const vec2 point = {x, y};
    RFI_TRY(rfi_boundary_find(arena, a, NULL, &made->boundary));
    RFI_TRY(rfi_find_components(arena, &made->boundary, &made->components));
    bool inside;
    RFI_TRY(rfi_shape_holds(context, &made->boundary, point, &inside));
    RFI_REQUIRE(context,
                inside || rfi_region_nearest(&components->edges, point).distance <=
                              RFI_VERTEX_REACH * made->boundary.tolerance,
                "the point (%g, %g) is outside the shape; name one in the region to keep", x, y);
    made->kept = rfi_component_at(components, point);
    made->dropped = box_of_dropped(made);
    return RFI_HAND_OVER(node, shape);
}
