#include "problem/layout.h"

#include <string.h>

/* Lines are parallel if the sine between them is under this, which leaves room for the rounding of
 * turns. */
static const double PARALLEL = 1e-12;

static rf_status put_outer_loop_first(rfi_layout *layout)
{
    rfi_loop *loops = layout->boundary.loops.items;
    size_t regions = 0, outer = 0;
    for (size_t i = 0; i < layout->boundary.loops.count; i++)
        if (loops[i].area > 0 && regions++ == 0)
            outer = i;
    RFI_CHECK(layout->object.context, regions > 0, RF_ERROR_GEOMETRY,
              "the fluid region is empty; check that the bodies are taken from the region, and do "
              "not cover it");
    if (regions > 1)
        return rfi_find_components(&layout->object.arena, &layout->boundary, &layout->components);
    const rfi_loop first = loops[outer];
    memmove(loops + 1, loops, outer * sizeof *loops);
    loops[0] = first;
    return RF_OK;
}

/* The direction of growing x in a strip's own axes; between half-planes, in the user's. */
static vec2 channel_axis(const rfi_boundary *boundary, const rfi_arc *wall)
{
    const rf_geometry *leaf =
        boundary->tape.steps.items[boundary->sources.items[wall->source].step].node;
    const vec2 axis = vec_unit(wall->curve.a);
    const bool forward =
        leaf->kind == RFI_STRIP || (fabs(axis.x) > PARALLEL ? axis.x > 0 : axis.y > 0);
    return vec_scale(forward ? 1 : -1, axis);
}

/* Whether the four arcs that run off to the frame lie in pairs on two parallel lines. */
static bool find_channel(rfi_layout *layout)
{
    const rfi_loop *outer = layout->boundary.loops.items;
    const rfi_arc *arcs = layout->boundary.arcs.items + outer->first, *ends[4];
    int count = 0;
    for (int i = 0; i < outer->count; i++)
        for (int side = -1; side <= 1; side += 2)
            if (arcs[i].source >= 0 && arcs[(i + side + outer->count) % outer->count].source < 0) {
                if (count == 4 || arcs[i].curve.kind != RFI_CURVE_LINE)
                    return false;
                ends[count++] = &arcs[i];
            }
    if (count != 4)
        return false;
    const vec2 axis = layout->channel_axis = channel_axis(&layout->boundary, ends[0]);
    double levels[4];
    for (int i = 0; i < 4; i++) {
        if (fabs(vec_cross(axis, vec_unit(ends[i]->curve.a))) > PARALLEL)
            return false;
        levels[i] = vec_cross(axis, vec_sub(ends[i]->start, ends[0]->start));
    }
    rfi_sort_doubles(levels, 4);
    layout->channel_origin = vec_along(ends[0]->curve.origin, levels[0], vec_left(axis));
    layout->channel_width = levels[3] - levels[0];
    const double slack = RFI_VERTEX_REACH * layout->boundary.tolerance;
    return levels[1] - levels[0] <= slack && levels[3] - levels[2] <= slack &&
           layout->channel_width > slack;
}

/* The range of a curve across the channel, from its lower wall, joined to `range`. */
static void span_across(const rfi_layout *layout, rfi_curve curve, double range[2])
{
    const int steps = rfi_curve_steps(&curve);
    for (int i = 0; i <= steps; i++) {
        const vec2 point = rfi_curve_point_at(&curve, (double)i / steps);
        const double level =
            vec_cross(layout->channel_axis, vec_sub(point, layout->channel_origin));
        range[0] = lesser(range[0], level);
        range[1] = greater(range[1], level);
    }
}

static bool is_bounded_leaf(const rf_geometry *node)
{
    return RFI_IS_ONE_OF(node->kind, RFI_SUPERELLIPSE, RFI_POLYGON, RFI_IMPLICIT) &&
           node->edges.count;
}

/* Empty unless the step is a bounded leaf. */
static box2 leaf_box(const rfi_boundary *boundary, const rfi_step *step)
{
    box2 box = box_empty();
    for (size_t i = 0; is_bounded_leaf(step->node) && i < step->node->edges.count; i++) {
        const rfi_curve curve =
            rfi_curve_mapped(step->node->edges.items[i].curve, rfi_step_map(&boundary->tape, step));
        box = box_join(box, box_padded(rfi_curve_bounds(&curve), boundary->tolerance));
    }
    return box;
}

/* A shape that meets another may be the buried part of a bump. */
static rf_status check_obstacle(const rfi_layout *layout, const box2 *boxes, size_t index,
                                const double fluid[2])
{
    const rfi_step *step = &layout->boundary.tape.steps.items[index];
    const similarity map = rfi_step_map(&layout->boundary.tape, step);
    const rf_geometry *leaf = step->node;
    const double slack = layout->boundary.tolerance;
    double range[2] = {INFINITY, -INFINITY};
    RFI_FOR_EACH (edge, leaf->edges)
        span_across(layout, rfi_curve_mapped(edge->curve, map), range);
    bool placed = range[0] < fluid[1] - slack && range[1] > fluid[0] + slack;
    for (size_t i = 0; i < layout->boundary.tape.steps.count && !placed; i++)
        placed = i != index && box_meets(boxes[i], boxes[index]);
    const vec2 at = similarity_apply(
        map, rfi_curve_point(&leaf->edges.items->curve, leaf->edges.items->curve.t0));
    RFI_CHECK(layout->object.context, placed, RF_ERROR_GEOMETRY,
              "the obstacle through (%g, %g) lies outside the channel; move it between the walls, "
              "or leave it out",
              at.x, at.y);
    return RF_OK;
}

/* An infinite channel has no ends to miss, so a shape that is taken from it and lies alone beyond a
 * wall can only be misplaced. */
static rf_status check_obstacles(const rfi_layout *layout)
{
    RFI_SCRATCH(scratch, layout->object.context);
    enum { ADDED = 1, TAKEN = 2, BORDERS = 4 };
    const rfi_boundary *boundary = &layout->boundary;
    const size_t count = boundary->tape.steps.count;
    double fluid[2] = {INFINITY, -INFINITY};
    int *roles;
    box2 *boxes;
    RFI_NEW(scratch, roles, count);
    RFI_NEW(scratch, boxes, count);
    for (size_t i = 0; i < count; i++)
        boxes[i] = leaf_box(boundary, &boundary->tape.steps.items[i]);
    RFI_FOR_EACH (arc, boundary->arcs) {
        span_across(layout, arc->curve, fluid);
        for (int source = arc->source; source >= 0; source = boundary->sources.items[source].next)
            roles[boundary->sources.items[source].step] = BORDERS;
    }
    roles[count - 1] |= ADDED;
    for (size_t i = count; i-- > 0;) {
        const rfi_step *step = &boundary->tape.steps.items[i];
        const int turned = (roles[i] & ADDED ? TAKEN : 0) | (roles[i] & TAKEN ? ADDED : 0);
        if (step->a >= 0)
            roles[step->a] |= step->node->kind == RFI_COMPLEMENT ? turned : roles[i];
        if (step->b >= 0)
            roles[step->b] |= roles[i];
        if (roles[i] == TAKEN && is_bounded_leaf(step->node))
            RFI_TRY(check_obstacle(layout, boxes, i, fluid));
    }
    return RF_OK;
}

rf_status rfi_layout_create(rf_context *context, const rf_geometry *fluid, const vec2 frame[4],
                            rfi_layout **result)
{
    RFI_OWNED rfi_layout *layout = NULL;
    RFI_ASSIGN(layout, rfi_object_create(context, sizeof *layout, NULL));
    RFI_HOLD(layout, layout->fluid, fluid);
    RFI_TRY(rfi_boundary_find(&layout->object.arena, layout->fluid, frame, &layout->boundary));
    RFI_TRY(put_outer_loop_first(layout));
    RFI_TRY(rfi_name_arcs(&layout->object.arena, &layout->boundary, &layout->names));
    if (layout->components.boundary)
        return RFI_HAND_OVER(layout, result);
    const rfi_loop *outer = layout->boundary.loops.items;
    layout->extent = !outer->frame_arcs                  ? RFI_BOUNDED
                     : outer->frame_arcs == outer->count ? RFI_PLANE
                                                         : RFI_CHANNEL;
    RFI_CHECK(context, layout->extent != RFI_PLANE || layout->boundary.loops.count > 1,
              RF_ERROR_GEOMETRY, "the fluid fills the whole plane; take a body out of it");
    RFI_CHECK(context, layout->extent != RFI_CHANNEL || find_channel(layout), RF_ERROR_UNSUPPORTED,
              "the fluid is unbounded, but is neither the outside of some bodies nor a straight "
              "channel; intersect it with a rectangle");
    if (layout->extent == RFI_CHANNEL && !frame)
        RFI_TRY(check_obstacles(layout));
    return RFI_HAND_OVER(layout, result);
}

bool rfi_is_outer_arc(const rfi_layout *layout, int arc)
{
    const rfi_components *several = &layout->components;
    const rfi_loop *outer =
        layout->boundary.loops.items +
        (several->boundary ? several->outer_loops.items[several->of_arc[arc]] : 0);
    return arc >= outer->first && arc < outer->first + outer->count;
}

rf_status rfi_layout_body(const rfi_layout *layout, const rf_geometry *piece, size_t *body)
{
    RFI_SCRATCH(scratch, layout->object.context);
    rfi_ints arcs;
    RFI_TRY(rfi_select_arcs(scratch, &layout->names, piece, &arcs));
    for (size_t i = 1; i < layout->boundary.loops.count; i++) {
        const rfi_loop *loop = &layout->boundary.loops.items[i];
        if (arcs.items[0] >= loop->first &&
            arcs.items[arcs.count - 1] < loop->first + loop->count) {
            *body = i - 1;
            return RF_OK;
        }
    }
    return RFI_FAIL(
        scratch->context, RF_ERROR_ARGUMENT,
        "the piece lies on the outer boundary or on several bodies; name a single body");
}

double rfi_layout_size(const rfi_layout *layout)
{
    box2 box = box_empty();
    RFI_FOR_EACH (arc, layout->boundary.arcs)
        if (arc->source >= 0)
            box = box_join(box, rfi_curve_bounds(&arc->curve));
    return box_extent(box);
}
