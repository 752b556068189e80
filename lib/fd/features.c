/* The smallest thing that a grid must resolve. Grids that all miss a gap or a body agree with each
 * other, so no comparison of them could tell. */
#include "fd/fd.h"

/* Gaps are measured from so many points of a curved span. */
enum { CURVE_SAMPLES = 32 };

/* Two walls face each other if the chord between them is at least this steep to both. */
static const double FACING = 0.5;

static void consider(rfi_feature *least, double size, vec2 at)
{
    if (size < least->size)
        *least = (rfi_feature){size, at};
}

static bool always_apart(const rfi_domain *domain, int a, int b)
{
    return domain->walls[a].loop != domain->walls[b].loop ||
           (!rfi_is_natural(domain, a) && !rfi_is_natural(domain, b) &&
            domain->walls[a].trace->run != domain->walls[b].trace->run);
}

static void consider_gaps(const rfi_domain *domain, int wall, double t, rfi_feature *least)
{
    const rfi_curve *curve = &domain->arcs[wall].curve;
    const vec2 point = rfi_curve_point(curve, t), tangent = rfi_curve_tangent(curve, t);
    RFI_FOR_EACH_MEETING (i, &domain->region.tree, box_around(point, least->size)) {
        const rfi_span *span = &domain->region.spans.items[i];
        const bool apart = always_apart(domain, wall, span->arc);
        const bool adjoins = span->arc != wall && (span->arc == domain->walls[wall].next ||
                                                   span->arc == domain->walls[wall].previous);
        if (!apart && (adjoins || box_holds(rfi_span_box(span), point)))
            continue;
        const rfi_curve part = rfi_curve_part(*span->curve, span->t0, span->t1);
        const double s = rfi_curve_nearest(&part, point);
        const vec2 chord = vec_sub(rfi_curve_point(&part, s), point);
        const double gap = vec_length(chord);
        if (apart ||
            (gap > RFI_VERTEX_REACH * domain->slack && vec_cross(tangent, chord) > FACING * gap &&
             vec_cross(chord, rfi_curve_tangent(&part, s)) > FACING * gap))
            consider(least, gap, vec_along(point, 0.5, chord));
    }
}

/* Whether the condition changes at the start of the wall. */
static bool changes_at(const rfi_domain *domain, int index)
{
    const rfi_trace *own = domain->walls[index].trace,
                    *before = domain->walls[domain->walls[index].previous].trace;
    if (own->order != before->order || (own->order > 0 && own->kind != before->kind))
        return true;
    if (domain->field == RFI_FIELD_PSI)
        return rfi_trace_is_constant(own) != rfi_trace_is_constant(before);
    return own->offset != before->offset || own->transfer != before->transfer || own->jumps;
}

rfi_feature rfi_narrowest_feature(const rfi_domain *domain)
{
    const box2 box = domain->region.box;
    rfi_feature least = {box_breadth(box) / 2, box_center(box)};
    for (int loop = 1; loop <= domain->body_count; loop++)
        consider(&least, box_extent(domain->loop_boxes[loop]) / 2, domain->loops[loop].centroid);
    for (int wall = 0; wall < domain->wall_count; wall++) {
        double length = 0;
        for (int next = wall; changes_at(domain, wall) && (!length || !changes_at(domain, next));
             next = domain->walls[next].next)
            length += rfi_curve_rough_length(&domain->arcs[next].curve);
        if (length > 0)
            consider(&least, length, domain->arcs[wall].start);
    }
    RFI_FOR_EACH (span, domain->region.spans) {
        const int samples = span->curve->kind == RFI_CURVE_LINE ? 1 : CURVE_SAMPLES;
        for (int k = 0; k <= samples; k++)
            consider_gaps(domain, span->arc, span->t0 + (span->t1 - span->t0) * k / samples,
                          &least);
    }
    return least;
}
