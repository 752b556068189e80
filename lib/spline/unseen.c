#include "spline/unseen.h"

/* Under this share of the speed, a slip is the rounding of a point that is meant to be on the wall.
 */
static const double LEAST_SLIP = 1e-8;

/* Adds the integrals of the squared slip and of 1. Gauss's points crowd at the ends, where the
 * weight of another wall is the most likely to intrude. */
static rf_status add_slip(rfi_arena *scratch, const rfi_structure *structure, const rfi_span *span,
                          vec2 *sums)
{
    enum { COUNT = RFI_WIDEST };
    const rfi_domain *domain = structure->domain;
    const rfi_gauss_rule *gauss = &scratch->context->gauss.rule[COUNT];
    double t[COUNT], x[COUNT], y[COUNT], weight[RFI_JET_ROWS * COUNT], lift[RFI_JET_ROWS * COUNT];
    rfi_live_pieces pieces;
    for (int i = 0; i < COUNT; i++) {
        t[i] = span->t0 + gauss->node[i] * (span->t1 - span->t0);
        vec_store(rfi_curve_point(span->curve, t[i]), x, y, i);
    }
    RFI_TRY(rfi_structure_select(scratch, structure, box_padded(rfi_span_box(span), domain->slack),
                                 false, &pieces));
    rfi_structure_at(structure, &pieces, COUNT, x, y, &(rfi_structure_fields){COUNT, weight, lift});
    for (int i = 0; i < COUNT; i++) {
        const vec2 velocity = {lift[RFI_PSI_Y * COUNT + i], -lift[RFI_PSI_X * COUNT + i]};
        const double slip =
            vec_distance(velocity, rfi_wall_velocity(domain, span->arc, t[i])) / domain->speed;
        *sums = vec_along(*sums, gauss->weight[i] * vec_distance(span->start, span->end),
                          (vec2){slip > LEAST_SLIP ? square(slip) : 0, 1});
    }
    return RF_OK;
}

rf_status rfi_find_wall_slip(const rfi_structure *structure, double *slip)
{
    RFI_SCRATCH(scratch, structure->object.context);
    const rfi_domain *domain = structure->domain;
    vec2 sums = {0, 0};
    RFI_FOR_EACH (span, domain->region.spans) {
        const rfi_wall *wall = &domain->walls[span->arc];
        rfi_arena_clear(scratch);
        RFI_TRY(rfi_poll(scratch->context));
        if (wall->trace->order == 2 && !wall->far && domain->speed > 0)
            RFI_TRY(add_slip(scratch, structure, span, &sums));
    }
    *slip = sums.x > 0 ? sqrt(sums.x / sums.y) : 0;
    return RF_OK;
}

rf_status rfi_judge_rules(rfi_arena *arena, const rfi_system *system, double gain,
                          rfi_criterion *criterion, double *error)
{
    const rf_assembler *assembler = system->assembler;
    *error = 0;
    *criterion = (rfi_criterion){.group_count = 1};
    RFI_NEW(arena, criterion->cells, assembler->basis->cells.count);
    for (size_t e = 0; e < assembler->basis->cells.count && system->norms.energy > 0; e++) {
        const double share = gain * assembler->elements[e].rule_error *
                             system->element_norms[e][0].energy / system->norms.energy;
        *error += share;
        if (!assembler->elements[e].rule_gave_up)
            continue;
        criterion->cells[e].share[0] = criterion->cells[e].share[1] = share / 2;
        criterion->error += share;
    }
    return RF_OK;
}

double rfi_integral_error(const rf_assembler *assembler, rfi_coefficient which)
{
    double bias = 0, scatter = 0;
    for (size_t e = 0; e < assembler->basis->cells.count; e++) {
        bias += assembler->elements[e].bias[which];
        scatter += assembler->elements[e].scatter[which];
    }
    return bias + sqrt(scatter);
}

/* A point force F moves the fluid at about F / (4 pi), and one that friction holds at the mean of F
 * over that friction. An error in the friction is a force in proportion to the speed. */
double rfi_coefficient_error(const rf_assembler *assembler, double speed)
{
    return (rfi_integral_error(assembler, RFI_SOURCE) / speed +
            rfi_integral_error(assembler, RFI_FRICTION)) /
           (4 * M_PI + assembler->basis->domain->friction * lesser(1, assembler->area));
}
