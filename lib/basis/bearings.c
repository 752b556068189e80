/* How each wall lies about each well; see basis/well_modes.h. */
#include "basis/structure.h"

typedef struct {
    const rfi_curve *curve;
    vec2 center;
} sighting;

/* The angle's derivatives in t and into the fluid. */
static rf_status sample_angle(void *job, const double t[RFI_SERIES_NODES],
                              vec2 values[RFI_SERIES_NODES])
{
    const sighting *work = job;
    for (int i = 0; i < RFI_SERIES_NODES; i++) {
        vec2 p[2];
        rfi_curve_evaluate(work->curve, t[i], 1, p);
        const vec2 arm = vec_sub(p[0], work->center),
                   slope = vec_scale(1 / (2 * M_PI * vec_dot(arm, arm)), vec_left(arm));
        values[i] = (vec2){vec_dot(slope, p[1]), vec_cross(vec_unit(p[1]), slope)};
    }
    return RF_OK;
}

static rf_status fit_angle(rfi_arena *arena, sighting work, double turn, rfi_series *profile)
{
    const rfi_curve *curve = work.curve;
    const double length = rfi_curve_rough_length(curve);
    RFI_TRY(rfi_series_fit(arena, sample_angle, &work, curve->t0, curve->t1,
                           (vec2){(curve->t1 - curve->t0) / length, 1},
                           RFI_ROUNDOFF * (1 + vec_length(work.center) / length), profile));
    RFI_FOR_EACH (panel, profile->panels)
        turn = rfi_panel_integrate_x(panel, turn);
    profile->periodic = curve->closed;
    return RF_OK;
}

/* Towards the middle of the angles at which the wall is seen, or with no steps its start. */
static void aim(const rfi_domain *domain, sighting work, int steps, double turn,
                rfi_bearing *bearing)
{
    double low = turn, high = turn;
    for (int k = 1; k <= steps; k++) {
        turn = rfi_turn_near(domain, work.center, rfi_curve_point_at(work.curve, (double)k / steps),
                             turn);
        low = lesser(low, turn);
        high = greater(high, turn);
    }
    bearing->turn = (low + high) / 2;
    bearing->away = rfi_vector_to_local(
        domain, (vec2){-cos(2 * M_PI * bearing->turn), -sin(2 * M_PI * bearing->turn)});
}

rf_status rfi_take_bearings(rfi_structure *structure)
{
    const rfi_domain *domain = structure->domain;
    const size_t count = domain->wells.count;
    RFI_NEW(&structure->object.arena, structure->bearings, domain->wall_count * count);
    RFI_FOR_EACH (piece, structure->pieces)
        for (size_t well = 0; well < count && rfi_piece_trace(domain, piece)->order > 0; well++) {
            const size_t index = piece->wall * count + well;
            const sighting work = {&domain->arcs[piece->wall].curve,
                                   domain->wells.items[well].center};
            rfi_bearing *bearing = &structure->bearings[index];
            RFI_TRY(rfi_poll(structure->object.context));
            if (RFI_IS_ONE_OF(piece->kind, RFI_PIECE_LINE, RFI_PIECE_OVAL, RFI_PIECE_POINT))
                aim(domain, work,
                    piece->kind == RFI_PIECE_POINT ? 0 : rfi_curve_chords(work.curve, 1),
                    domain->turns[index], bearing);
            else if (!bearing->profile.panels.count)
                RFI_TRY(fit_angle(&structure->object.arena, work, domain->turns[index],
                                  &bearing->profile));
        }
    return RF_OK;
}
