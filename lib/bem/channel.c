#include "bem/channel.h"

/* The real part of the least root of sin k = -k: the slowest decay along a channel of width 1. */
static const double DECAY_RATE = 4.2;

/* In widths: the far walls stand the first distance beyond the remnant's reach, and points within
 * the second of them get the undisturbed flow. */
static const double SPARE_REACH = 1, END_MARGIN = 0.5;

/* The relative rounding in the flux through a channel. */
static const double FLUX_ROUNDING = 1e-13;

void rfi_add_poiseuille(const rfi_domain *domain, vec2 point, double values[RFI_QUANTITIES])
{
    if (domain->layout->extent != RFI_CHANNEL)
        return;
    const double y = point.y, curvature = 8 * domain->poiseuille_peak;
    values[RFI_PSI] += curvature * y * y * (3 - 2 * y) / 12;
    values[RFI_PSI_Y] += curvature * y * (1 - y) / 2;
    values[RFI_PSI_YY] += curvature * (0.5 - y);
    values[RFI_PRESSURE] -= curvature * (point.x - rfi_to_local(domain, (vec2){0, 0}).x);
}

vec2 rfi_disturbance_on_wall(const rfi_domain *domain, int wall, double t)
{
    double undisturbed[RFI_QUANTITIES] = {0};
    const rfi_wall *data = &domain->walls[wall];
    if (data->far || domain->walls[data->previous].far || domain->walls[data->next].far)
        return (vec2){0, 0};
    rfi_add_poiseuille(domain, rfi_curve_point(&domain->arcs[wall].curve, t), undisturbed);
    return vec_sub(rfi_wall_velocity(domain, wall, t), (vec2){undisturbed[RFI_PSI_Y], 0});
}

box2 rfi_disturbed_box(const rfi_domain *domain)
{
    return box_padded(domain->region.box, -END_MARGIN);
}

bool rfi_bem_suits(const rf_problem *problem)
{
    RFI_FOR_EACH (condition, problem->conditions)
        if (condition->slip_length > 0 ||
            RFI_IS_ONE_OF(condition->kind, RFI_SET_PRESSURE, RFI_SET_FLOW_RATE))
            return false;
    return problem->equation == RF_EQUATION_STOKES && !rfi_problem_is_forced(problem) &&
           !rfi_problem_has_friction(problem);
}

static rf_status check_walls(const rfi_domain *domain)
{
    RFI_CHECK(
        domain->object.context, !domain->wells.count, RF_ERROR_UNSUPPORTED,
        "boundary elements take no outflow on a hole, and no net flow through one; use splines");
    for (int i = 0; i < domain->wall_count; i++) {
        const rfi_wall *wall = &domain->walls[i];
        if (wall->trace->order > 0)
            continue;
        RFI_CHECK(domain->object.context, wall->far, RF_ERROR_UNSUPPORTED,
                  "boundary elements need the velocity on the whole boundary, and there is an "
                  "outflow; use splines, or a strip for an infinite channel");
        const double flux =
            rfi_wall_datum(domain, wall->next, domain->arcs[wall->next].curve.t0) -
            rfi_wall_datum(domain, wall->previous, domain->arcs[wall->previous].curve.t1);
        RFI_CHECK(domain->object.context,
                  fabs(flux - fabs(domain->poiseuille_peak) * 2 / 3) <=
                      (FLUX_ROUNDING + domain->slack + domain->misfit) * domain->speed,
                  RF_ERROR_UNSUPPORTED,
                  "fluid enters or leaves through the channel's walls, which boundary elements do "
                  "not allow; use splines");
    }
    return RF_OK;
}

rf_status rfi_bem_domain(const rf_problem *problem, double remnant, rfi_domain **domain)
{
    RFI_CHECK(problem->object.context, rfi_bem_suits(problem), RF_ERROR_UNSUPPORTED,
              "boundary elements solve Stokes flow without a body force, ports, slip, a depth or a "
              "permeability; use splines");
    const double reach = SPARE_REACH - log(remnant) / DECAY_RATE;
    RFI_OWNED rfi_domain *made = NULL;
    RFI_TRY(rfi_domain_create(
        problem, (rfi_domain_options){.reach_upstream = reach, .reach_downstream = reach}, &made));
    RFI_TRY(check_walls(made));
    return RFI_HAND_OVER(made, domain);
}
