#include "basis/streaks.h"

/* In shares of the wall. A profile has eight panels unless it needs more, so one under the first is
 * a feature. Panels also crowd towards a mere kink, which degrees do show; so one under the second
 * counts only if the data are steep there. Under the third, cells would be too slender to solve on.
 */
static const double NARROW_PANEL = 0.1, KINK_PANEL = 2e-3, LEAST_PANEL = 1e-5;

/* Steep data change by this many times their size over the length of the wall. */
static const double STEEP = 30;

/* A panel has 17 terms, the last of them at rounding. A cell of this many panels sees its main
 * ones. */
static const double SEEN_WIDTHS = 6;

/* In lengths of the wall: the weight of a curve that is no circle has faded by here. */
static const double CURVE_REACH = 0.3;

/* A bound on the wall's velocity or scalar over a panel, or on its derivative in t. */
static double size_of(const rfi_domain *domain, const rfi_curve *curve, const rfi_panel *panel,
                      int order)
{
    const bool flow = domain->field == RFI_FIELD_PSI;
    const double speed = flow ? rfi_curve_speed(curve, panel->t0) : 1;
    double size = 0;
    for (int k = 0; k <= panel->degree; k++)
        size += fabs(panel->terms[order + flow][k].x) / speed + fabs(panel->terms[order][k].y);
    return size;
}

static rf_status add_streaks(rfi_arena *arena, const rfi_domain *domain, int wall,
                             rfi_streaks *streaks)
{
    const rfi_curve *curve = &domain->arcs[wall].curve;
    const rfi_series *profile = &domain->walls[wall].trace->profile;
    const double range = curve->t1 - curve->t0,
                 reach = curve->kind == RFI_CURVE_LINE || rfi_curve_is_circle(curve)
                             ? INFINITY
                             : CURVE_REACH * rfi_curve_rough_length(curve);
    double largest = 0;
    RFI_FOR_EACH (panel, profile->panels)
        largest = greater(largest, size_of(domain, curve, panel, 0));
    RFI_FOR_EACH (panel, profile->panels) {
        const double t = (panel->t0 + panel->t1) / 2, share = (panel->t1 - panel->t0) / range;
        const bool steep = size_of(domain, curve, panel, 1) * range > STEEP * largest;
        if (share < NARROW_PANEL && share > (steep ? LEAST_PANEL : KINK_PANEL))
            RFI_PUSH(arena, *streaks,
                     (rfi_streak){rfi_curve_point(curve, t), rfi_curve_tangent(curve, t),
                                  share * range * rfi_curve_speed(curve, t), reach});
    }
    return RF_OK;
}

rf_status rfi_find_streaks(rfi_arena *arena, const rfi_domain *domain, rfi_streaks *streaks)
{
    for (int wall = 0; wall < domain->wall_count; wall++)
        if (domain->walls[wall].trace->order > 0 &&
            domain->walls[wall].trace->kind == RFI_DATA_PROFILE)
            RFI_TRY(add_streaks(arena, domain, wall, streaks));
    return RF_OK;
}

int rfi_axis_across_streaks(const rfi_streaks *streaks, box2 box)
{
    const vec2 size = box_size(box);
    RFI_FOR_EACH (streak, *streaks) {
        const vec2 offset = vec_sub(box_center(box), streak->point),
                   across = {fabs(streak->tangent.x) * size.x, fabs(streak->tangent.y) * size.y};
        const double ahead =
            vec_cross(streak->tangent, offset) +
            (fabs(streak->tangent.y) * size.x + fabs(streak->tangent.x) * size.y) / 2;
        if (across.x + across.y > SEEN_WIDTHS * streak->width && ahead > 0 &&
            2 * fabs(vec_dot(offset, streak->tangent)) < across.x + across.y + streak->width &&
            box_distance(box, streak->point) < streak->reach)
            return across.y > across.x;
    }
    return -1;
}
