/* Finding where loops of arcs cross themselves. */
#include "drawing/drawing.h"

/* A curve whose direction ranges over less than half a turn cannot cross itself. */
static const double SAFE_RANGE = 0.8 * M_PI;

enum { FINENESS = 2 };

rf_status rfi_add_without_loops(rfi_arena *arena, const rfi_arc *arc, rfi_arcs *arcs)
{
    const rfi_curve *curve = &arc->curve;
    const int steps = curve->series ? FINENESS * rfi_curve_steps(curve) : 0;
    rfi_arc rest = *arc;
    double turn = 0, least = 0, most = 0;
    vec2 tangent = rfi_curve_tangent(curve, curve->t0);
    for (int i = 1; i < steps; i++) {
        const double t = rfi_curve_at(curve, (double)i / steps);
        const vec2 next = rfi_curve_tangent(curve, t), point = rfi_curve_point(curve, t);
        turn += vec_angle(tangent, next);
        tangent = next;
        least = lesser(least, turn);
        most = greater(most, turn);
        if (most - least < SAFE_RANGE)
            continue;
        RFI_PUSH(
            arena, *arcs,
            (rfi_arc){rfi_curve_part(*curve, rest.curve.t0, t), rest.start, point, arc->source});
        rest = (rfi_arc){rfi_curve_part(*curve, t, curve->t1), point, arc->end, arc->source};
        turn = least = most = 0;
    }
    RFI_PUSH(arena, *arcs, rest);
    return RF_OK;
}

rf_status rfi_list_self_crossings(rfi_arena *arena, size_t count, const rfi_arc *arcs,
                                  bool may_touch, rfi_places *places)
{
    RFI_SCRATCH(scratch, arena->context);
    rfi_arcs parts = {0};
    RFI_LIST(rfi_curve) curves = {0};
    rfi_crossings found;
    rfi_links links = {0};
    bool *left;
    double tolerance = rfi_tolerance_within(rfi_arcs_bounds(count, arcs));
    for (size_t i = 0; i < count; i++)
        RFI_TRY(rfi_add_without_loops(scratch, &arcs[i], &parts));
    RFI_FOR_EACH (part, parts) {
        RFI_PUSH(scratch, curves, part->curve);
        tolerance = greater(tolerance, rfi_arc_blur(part));
    }
    RFI_TRY(rfi_find_crossings(scratch, curves.count, curves.items, NULL, tolerance, &found));
    RFI_TRY(rfi_cut_curves(scratch, curves.count, curves.items, &found, &links));
    RFI_NEW(scratch, left, found.vertices.count);
    RFI_FOR_EACH (link, links) {
        if (link->from < 0)
            continue;
        const bool within = link > links.items && link[-1].arc.source == link->arc.source;
        if (within || (left[link->from] && !may_touch))
            RFI_PUSH(arena, *places, link->arc.start);
        left[link->from] = true;
    }
    return RF_OK;
}

rf_status rfi_find_self_crossing(rf_context *context, size_t count, const rfi_arc *arcs,
                                 bool may_touch, vec2 *place)
{
    RFI_SCRATCH(scratch, context);
    rfi_places places = {0};
    RFI_TRY(rfi_list_self_crossings(scratch, count, arcs, may_touch, &places));
    *place = places.count ? places.items[0] : (vec2){NAN, NAN};
    return RF_OK;
}
