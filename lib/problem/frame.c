/* The local axes, origin and unit of length, and the far walls of an unbounded region. They follow
 * from the geometry alone, so that a problem that is moved, turned or scaled looks the same. */
#include "problem/domain.h"

/* A body is off centre, and so gives an axis, from this many of the boundary's tolerances on. */
static const double OFF_CENTRE = 1e3;

static vec2 bounded_axis(const rfi_boundary *boundary)
{
    const rfi_loop *outer = boundary->loops.items;
    const rfi_arc *arcs = boundary->arcs.items + outer->first;
    vec2 longest = {0, 0};
    for (int i = 0; i < outer->count; i++) {
        const vec2 chord = vec_sub(arcs[i].end, arcs[i].start);
        if (arcs[i].curve.kind == RFI_CURVE_LINE &&
            vec_length(chord) > (1 + RFI_TIE) * vec_length(longest))
            longest = chord;
    }
    if (vec_length(longest) > 0)
        return vec_unit(longest);
    if (rfi_curve_is_circle(&arcs->curve) && boundary->loops.count > 1) {
        const vec2 eccentricity = vec_sub(outer[1].centroid, outer->centroid);
        if (vec_length(eccentricity) > OFF_CENTRE * boundary->tolerance)
            return vec_unit(eccentricity);
    }
    return vec_unit(arcs->curve.a);
}

/* In axes along `axis` through `origin`. The ends of walls that run off to the frame are left out.
 */
static box2 feature_box(const rfi_boundary *boundary, vec2 origin, vec2 axis)
{
    const vec2 back = {axis.x, -axis.y};
    const similarity map = {back, vec_scale(-1, vec_times(back, origin))};
    box2 box = box_empty();
    RFI_FOR_EACH (loop, boundary->loops) {
        const int count = loop->count;
        const rfi_arc *arcs = boundary->arcs.items + loop->first;
        for (int i = 0; i < count; i++) {
            if (arcs[i].source < 0 || arcs[(i + count - 1) % count].source < 0)
                continue;
            const rfi_curve curve = rfi_curve_mapped(arcs[i].curve, map);
            box = box_with(box, similarity_apply(map, arcs[i].start));
            if (curve.kind != RFI_CURVE_LINE)
                box = box_join(box, rfi_curve_bounds(&curve));
        }
    }
    return box.low.x <= box.high.x ? box : box_around((vec2){0, 0}, 0);
}

static rf_status close_region(rfi_domain *domain, const rf_problem *problem,
                              rfi_domain_options options)
{
    const bool channel = problem->layout->extent == RFI_CHANNEL,
               backwards = problem->poiseuille_peak < 0;
    const double across = channel ? 1 : greater(options.reach_upstream, options.reach_downstream);
    box2 box = box_padded(channel ? box_with(box_with(domain->features, (vec2){0, 0}), (vec2){0, 1})
                                  : domain->features,
                          across);
    box.low.x =
        domain->features.low.x - (backwards ? options.reach_downstream : options.reach_upstream);
    box.high.x =
        domain->features.high.x + (backwards ? options.reach_upstream : options.reach_downstream);
    vec2 corners[4];
    for (int k = 0; k < 4; k++)
        corners[k] = rfi_to_user(domain, box_corner(box, k));
    RFI_TRY(rfi_layout_create(domain->object.context, problem->layout->fluid, corners,
                              &domain->layout));
    RFI_CHECK(
        domain->object.context,
        domain->layout->boundary.loops.count == problem->layout->boundary.loops.count,
        RF_ERROR_GEOMETRY,
        "rounding decides whether two of the shapes touch; make them overlap or part clearly");
    domain->slack = greater(domain->slack, domain->layout->boundary.tolerance / domain->length);
    return RF_OK;
}

rf_status rfi_choose_frame(rfi_domain *domain, const rf_problem *problem,
                           rfi_domain_options options)
{
    const rfi_layout *layout = problem->layout;
    const rfi_boundary *boundary = &layout->boundary;
    const bool channel = layout->extent == RFI_CHANNEL;
    vec2 axis = {1, 0};
    if (channel)
        axis = layout->channel_axis;
    else if (layout->extent == RFI_PLANE && vec_length(problem->stream) > 0)
        axis = vec_unit(problem->stream);
    else if (layout->extent == RFI_BOUNDED && !options.user_axes)
        axis = bounded_axis(boundary);
    const vec2 anchor =
        channel ? layout->channel_origin
                : boundary->loops.items[layout->extent == RFI_PLANE ? boundary->loops.count - 1 : 0]
                      .centroid;
    const box2 box = feature_box(boundary, anchor, axis);
    const vec2 center = {box_center(box).x, channel ? 0 : box_center(box).y};
    const double length = channel                       ? layout->channel_width
                          : layout->extent == RFI_PLANE ? box_extent(box)
                                                        : box_breadth(box);
    domain->axis = axis;
    domain->length = length;
    domain->frame = (similarity){vec_scale(length, axis), vec_add(anchor, vec_times(axis, center))};
    domain->features = (box2){vec_scale(1 / length, vec_sub(box.low, center)),
                              vec_scale(1 / length, vec_sub(box.high, center))};
    domain->slack = boundary->tolerance / length;
    if (layout->extent != RFI_BOUNDED)
        return close_region(domain, problem, options);
    domain->layout = rfi_retain(layout);
    return RF_OK;
}
