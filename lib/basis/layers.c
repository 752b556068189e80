#include "basis/layers.h"

/* In thicknesses of the layer, the depth of a cell on the wall; and the share of that within which
 * a cell counts as on it. Of 6 to 40, this was quickest on boxes, bends and reservoirs. */
static const double LAYER_CELL = 16, NEAR_SHARE = 0.3;

int rfi_axis_across_layers(const rfi_domain *domain, box2 box)
{
    const double deepest = LAYER_CELL / sqrt(domain->friction);
    const box2 around = box_padded(box, NEAR_SHARE * deepest);
    const vec2 size = box_size(box);
    if (!(size.x + size.y > deepest))
        return -1;
    RFI_FOR_EACH_MEETING (i, &domain->region.tree, around) {
        rfi_span span = domain->region.spans.items[i];
        const rfi_trace *trace = domain->walls[span.arc].trace;
        if (trace->order == 0 || trace->slip_length > deepest || !rfi_span_clip(&span, around))
            continue;
        const vec2 tangent = rfi_curve_tangent(span.curve, (span.t0 + span.t1) / 2),
                   depth = {fabs(tangent.y) * size.x, fabs(tangent.x) * size.y};
        if (depth.x + depth.y > deepest)
            return depth.y > depth.x;
    }
    return -1;
}
