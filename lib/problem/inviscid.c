/* What potential flow adds to a domain: circulations, and the speed that pressures refer to. */
#include "problem/domain.h"

/* Fluid enters where its normal speed is over this share of the largest; less is rounding. */
static const double LEAST_INFLOW = 1e-12;

static rf_status read_circulations(rfi_domain *domain, const rf_problem *problem)
{
    RFI_NEW(&domain->object.arena, domain->circulations, (size_t)domain->body_count);
    RFI_FOR_EACH (condition, problem->conditions) {
        const bool kutta = condition->kind == RFI_SET_KUTTA;
        size_t body;
        if (!kutta && condition->kind != RFI_SET_CIRCULATION)
            continue;
        RFI_TRY(rfi_layout_body(domain->layout, condition->piece, &body));
        domain->circulations[body] =
            (rfi_circulation){condition->rate / domain->length, kutta, condition->has_pivot,
                              rfi_to_local(domain, condition->pivot)};
    }
    return RF_OK;
}

/* A bounded region's stream is its mean inflow, which tells which way is downstream. */
static rf_status average_inflow(rfi_arena *scratch, rfi_domain *domain)
{
    double flux = 0, width = 0;
    vec2 through = {0, 0};
    for (int wall = 0; wall < domain->loops->count; wall++) {
        rfi_curve_nodes nodes = {0};
        if (domain->walls[wall].trace->order > 0)
            RFI_TRY(rfi_curve_quadrature(scratch, &domain->arcs[wall].curve, &nodes));
        RFI_FOR_EACH (node, nodes) {
            const double entering = vec_cross(node->step, rfi_wall_velocity(domain, wall, node->t));
            through = vec_along(through, entering, vec_left(vec_unit(node->step)));
            if (entering > LEAST_INFLOW * domain->speed * vec_length(node->step)) {
                flux += entering;
                width += vec_length(node->step);
            }
        }
    }
    domain->reference_speed = width > 0 ? flux / width : 0;
    if (vec_length(through) > 0)
        domain->stream = vec_scale(domain->reference_speed, vec_unit(through));
    return RF_OK;
}

rf_status rfi_describe_inviscid(rfi_arena *scratch, rfi_domain *domain, const rf_problem *problem)
{
    domain->reference_speed = vec_length(domain->stream);
    RFI_TRY(read_circulations(domain, problem));
    return domain->layout->extent == RFI_BOUNDED ? average_inflow(scratch, domain) : RF_OK;
}
