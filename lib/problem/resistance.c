/* Whether the boundary resists every rigid motion of the fluid. Viscosity does not. */
#include "problem/domain.h"

enum { MOTIONS = 3 };

/* A motion is free if the boundary holds it by under this share of its hold on all three. A sine of
 * the root of this is far more than rounding leaves of parallel walls. */
static const double LEAST_HOLD = 1e-13;

typedef struct {
    double sums[MOTIONS][MOTIONS];
} gram;

/* The component along `direction` of the two translations and the spin. */
static void components(vec2 point, vec2 direction, double row[MOTIONS])
{
    row[0] += direction.x;
    row[1] += direction.y;
    row[2] += vec_cross(point, direction);
}

static void add_row(gram *held, double weight, const double row[MOTIONS])
{
    for (int i = 0; i < MOTIONS; i++)
        for (int j = 0; j < MOTIONS; j++)
            held->sums[i][j] += weight * row[i] * row[j];
}

/* Free slip holds the normal component, a port the tangential one, and a rate the flow. */
static rf_status add_wall(const rfi_domain *domain, int wall, gram *held)
{
    RFI_SCRATCH(scratch, domain->object.context);
    const rfi_trace *trace = domain->walls[wall].trace;
    const double unit = 1 / box_extent(domain->region.box);
    double flow[MOTIONS] = {0};
    rfi_curve_nodes nodes = {0};
    if (rfi_is_outflow(trace)) { /* its condition is on du/dn, which a spin has */
        add_row(held, 1, (double[MOTIONS]){0, 0, 1});
        return RF_OK;
    }
    RFI_TRY(rfi_curve_quadrature(scratch, &domain->arcs[wall].curve, &nodes));
    RFI_FOR_EACH (node, nodes) {
        const vec2 point = vec_scale(unit, node->point), tangent = vec_unit(node->step);
        double row[MOTIONS] = {0};
        components(point, rfi_slips(trace) ? vec_left(tangent) : tangent, row);
        add_row(held, vec_length(node->step), row);
        components(point, vec_left(node->step), flow);
    }
    add_row(held, trace->role == RFI_RATE_PORT, flow);
    return RF_OK;
}

/* By elimination, which meets a zero pivot if the matrix is singular. */
static bool is_definite(gram held)
{
    const double trace = held.sums[0][0] + held.sums[1][1] + held.sums[2][2];
    for (int k = 0; k < MOTIONS; k++) {
        if (!(held.sums[k][k] > LEAST_HOLD * trace))
            return false;
        for (int i = k + 1; i < MOTIONS; i++)
            for (int j = k + 1; j < MOTIONS; j++)
                held.sums[i][j] -= held.sums[i][k] * held.sums[k][j] / held.sums[k][k];
    }
    return true;
}

rf_status rfi_refuse_unresisted(rf_context *context)
{
    return RFI_FAIL(
        context, RF_ERROR_PROBLEM,
        "nothing resists the flow: the fluid can slide or turn as a whole between the "
        "slip walls and the openings; give a wall a finite slip length, give a rate, or "
        "add a depth or a permeability");
}

rf_status rfi_check_resistance(rfi_domain *domain)
{
    gram held = {0};
    for (int wall = 0; wall < domain->wall_count; wall++) {
        const rfi_trace *trace = domain->walls[wall].trace;
        if (domain->friction > 0 || trace->order == 2 ||
            (rfi_slips(trace) && isfinite(trace->slip_length)))
            return RF_OK;
    }
    for (int wall = 0; wall < domain->wall_count; wall++)
        RFI_TRY(add_wall(domain, wall, &held));
    domain->needs_friction = !is_definite(held);
    return domain->needs_friction && !domain->permeability
               ? rfi_refuse_unresisted(domain->object.context)
               : RF_OK;
}
