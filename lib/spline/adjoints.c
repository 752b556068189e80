#include "spline/adjoints.h"

#include "spline/derivative.h"

/* Signs that keep the members of a family from cancelling; the same in every run. */
static double sign_of(const rfi_output *output)
{
    return rfi_hash_mix((uint64_t)output->place, (uint64_t)output->family) >> 20 & 1 ? 1 : -1;
}

/* Weights on the loads are made as they are needed. */
static rf_status weigh_load(rfi_arena *arena, const rfi_domain *domain, rfi_dependence on,
                            rfi_load **weights)
{
    if (!*weights)
        RFI_NEW(arena, *weights, (size_t)domain->body_count);
    rfi_load *load = *weights + on.index;
    *(on.kind == RFI_OF_TORQUE    ? &load->torque
      : on.kind == RFI_OF_FORCE_Y ? &load->force.y
                                  : &load->force.x) += on.weight;
    return RF_OK;
}

/* One right side for each family, that of the sum of its members over their scales. */
static rf_status derive_outputs(const rfi_newton *newton, rfi_results results, double *const *sides)
{
    RFI_SCRATCH(scratch, newton->arena->context);
    const rfi_system *system = &newton->system;
    const rfi_goal *goal = newton->goal;
    rfi_output *outputs;
    rfi_load **weights;
    RFI_TRY(rfi_goal_read(scratch, goal, results, &outputs));
    RFI_NEW(scratch, weights, (size_t)goal->family_count);
    for (const rfi_output *output = outputs; output < outputs + goal->output_count; output++)
        for (int k = 0; k < output->dependence_count; k++) {
            rfi_dependence on = output->dependences[k];
            on.weight *= sign_of(output) / output->scale;
            if (on.kind == RFI_OF_CONSTANT)
                sides[output->family][newton->basis->spline_count + on.index] += on.weight;
            else
                RFI_TRY(weigh_load(scratch, system->domain, on, &weights[output->family]));
        }
    return rfi_system_load_gradients(scratch, system, goal->family_count, weights, sides);
}

static rf_status derive_any_load(rfi_arena *scratch, rfi_derivative *derivative,
                                 const rfi_spline_solution *solution, bool *marks, rfi_load motion)
{
    const rfi_domain *domain = solution->base.domain;
    rfi_load *weights = NULL;
    for (int body = 0; body < domain->body_count; body++) {
        if (!rfi_body_is_marked(domain, marks, body))
            continue;
        if (!weights)
            RFI_NEW(scratch, weights, (size_t)domain->body_count);
        weights[body] =
            (rfi_load){rfi_motion_at(motion, domain->loops[body + 1].centroid), motion.torque};
    }
    if (weights)
        RFI_TRY(rfi_system_load_gradients(scratch, derivative->flow, 1, &weights,
                                          &derivative->by_flow));
    return rfi_unmark_bodies(domain, marks) ? rfi_derive_load(derivative, solution, marks, motion)
                                            : RF_OK;
}

static rf_status derive_row(rfi_derivative *derivative, const rfi_spline_solution *solution,
                            const rfi_summands *summands, int row, double factor)
{
    const rfi_domain *domain = solution->base.domain;
    RFI_SCRATCH(scratch, domain->object.context);
    rfi_point_terms terms = {0};
    RFI_TRY(rfi_summand_points(scratch, domain, summands, row, &terms));
    RFI_TRY(rfi_derive_terms(derivative, factor, &terms));
    RFI_FOR_EACH (each, *summands) {
        rfi_summand summand = *each;
        bool *marks;
        if (summand.row != row || rfi_is_at_point(&summand))
            continue;
        summand.weight *= factor;
        rfi_arena_clear(scratch);
        RFI_TRY(rfi_summand_marks(scratch, domain, &summand, &marks));
        if (summand.kind == RFI_SUM_FLUX)
            RFI_TRY(rfi_derive_flux(derivative, marks, summand.weight * rfi_flow_unit(domain)));
        else if (summand.kind == RFI_SUM_PORT_PRESSURE)
            RFI_TRY(rfi_derive_port(derivative, solution, marks,
                                    summand.weight * domain->viscosity / domain->length));
        else
            RFI_TRY(derive_any_load(scratch, derivative, solution, marks,
                                    rfi_summand_motion(domain, &summand)));
    }
    return RF_OK;
}

typedef struct {
    bool on_flow, on_pressure;
    bool only_outflows; /* it is their pressure, and no more */
} dependence;

static rf_status add_dependence(rfi_arena *scratch, const rfi_domain *domain,
                                const rfi_summand *summand, dependence *found)
{
    bool *marks, moved = true;
    rfi_flux_parts parts;
    if (rfi_is_at_point(summand)) {
        found->on_pressure |=
            summand->kind == RFI_SUM_FIELD && summand->component == RF_FIELD_PRESSURE;
    } else {
        RFI_TRY(rfi_summand_marks(scratch, domain, summand, &marks));
        if (summand->kind == RFI_SUM_PORT_PRESSURE)
            found->on_pressure |= rfi_port_needs_pressure(domain, marks);
        else if (summand->kind != RFI_SUM_FLUX)
            found->on_pressure |= rfi_unmark_bodies(domain, marks);
    }
    if (summand->kind == RFI_SUM_PORT_PRESSURE)
        moved = !rfi_port_pressure_is_given(domain, marks);
    if (summand->kind == RFI_SUM_FLUX) {
        RFI_TRY(rfi_find_flux_parts(scratch, domain, marks, &parts));
        moved = parts.terms.count ||
                rfi_dot((size_t)domain->constant_count, parts.factors, parts.factors) > 0;
    }
    found->on_flow |= moved;
    return RF_OK;
}

static rf_status find_dependence(const rfi_domain *domain, const rfi_target *target,
                                 dependence *found)
{
    RFI_SCRATCH(scratch, domain->object.context);
    const rfi_summand *first = target->summands.items;
    *found = (dependence){.only_outflows = rfi_is_port_pressure(target) &&
                                           rfi_is_open(domain->walls[first->opening.first].trace)};
    RFI_FOR_EACH (summand, target->summands) {
        rfi_arena_clear(scratch);
        RFI_TRY(add_dependence(scratch, domain, summand, found));
    }
    return RF_OK;
}

rf_status rfi_targets_need_pressure(const rfi_goal *goal, const rfi_domain *domain, bool *needed)
{
    *needed = false;
    RFI_FOR_EACH (target, goal->targets) {
        dependence found;
        RFI_TRY(find_dependence(domain, target, &found));
        *needed |= found.on_pressure;
    }
    return RF_OK;
}

/* A group of adjoints while it is gathered: a derivative for each row. */
typedef struct {
    int rows, members;
    bool on_pressure;
    bool may_cancel; /* unlike the pressure of a port, which is relative to the largest */
    rfi_derivative derivatives[2];
} group;

/* The pressures of outflows are small against the inlets', which they are relative to, and their
 * adjoints live elsewhere. So they all join the group of the first pressure of a port. */
static rf_status form_groups(const rfi_goal *goal, const rfi_domain *domain, group *groups,
                             rfi_adjoints *adjoints)
{
    int made = 0, shared = 0;
    for (int round = 0; round < 2; round++)
        for (size_t k = 0; k < goal->targets.count; k++) {
            const rfi_target *target = &goal->targets.items[k];
            dependence found;
            RFI_TRY(find_dependence(domain, target, &found));
            if (!found.on_flow || found.only_outflows != round)
                continue;
            const int index = adjoints->group_of[k] =
                round && shared ? shared : 1 + made++ % RFI_MOST_GROUPS;
            groups[index].may_cancel |= found.on_pressure || !rfi_is_port_pressure(target);
            if (!shared && rfi_is_port_pressure(target))
                shared = index;
            groups[index].rows = (int)greater(groups[index].rows, target->summands.size);
            groups[index].on_pressure |= found.on_pressure;
        }
    adjoints->flows.group_count = 1 + (made < RFI_MOST_GROUPS ? made : RFI_MOST_GROUPS);
    return RF_OK;
}

static rf_status make_room(rfi_newton *newton, rfi_recovery *recovery, group *groups,
                           rfi_adjoints *adjoints)
{
    rfi_arena *arena = newton->arena;
    rfi_field_groups *flows = &adjoints->flows;
    const size_t size = (size_t)newton->system.size;
    int count = 1;
    groups->rows = newton->goal->family_count;
    RFI_NEW(arena, flows->ends, (size_t)flows->group_count);
    for (int g = 0; g < flows->group_count; g++)
        flows->ends[g] = count += groups[g].rows;
    adjoints->pressures = *flows;
    RFI_NEW(arena, flows->fields, (size_t)count);
    RFI_NEW(arena, adjoints->pressures.fields, (size_t)count);
    double **pressures = adjoints->pressures.fields;
    flows->fields[0] = newton->coefficients;
    pressures[0] = recovery ? recovery->coefficients : NULL;
    for (int g = 0, k = 1; g < flows->group_count; g++)
        for (int row = 0; row < groups[g].rows; row++, k++) {
            RFI_NEW(arena, flows->fields[k], size);
            if (groups[g].on_pressure)
                RFI_NEW(arena, pressures[k], size);
            if (g > 0)
                groups[g].derivatives[row] =
                    (rfi_derivative){&newton->system, pressures[k] ? recovery : NULL,
                                     flows->fields[k], pressures[k]};
        }
    return RF_OK;
}

/* Targets that share a group get uneven factors from 1 to 2, so that like ones do not cancel. */
static double member_factor(int place)
{
    return place ? (place % 2 ? -1 : 1) * (1 + fmod(place * 0.618034, 1)) : 1;
}

static double sum_of_sizes(int count, const double *a, const double *b)
{
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += fabs(a[i] * b[i]);
    return sum;
}

/* An integral of the flow against an adjoint is at most the product of their norms; and one of the
 * pressure has the size of its terms. */
static rf_status solve_groups(rfi_newton *newton, group *groups, rfi_adjoints *adjoints)
{
    RFI_SCRATCH(scratch, newton->arena->context);
    const rfi_field_groups *flows = &adjoints->flows;
    const int end = flows->ends[flows->group_count - 1], size = newton->system.size;
    double **sides;
    adjoints->sensitivity = 1;
    for (int g = 1; g < flows->group_count; g++)
        for (int row = 0; row < groups[g].rows && groups[g].on_pressure; row++) {
            rfi_derivative *derivative = &groups[g].derivatives[row];
            adjoints->sensitivity =
                greater(adjoints->sensitivity,
                        sum_of_sizes(newton->basis->spline_count, derivative->by_pressure,
                                     derivative->recovery->coefficients));
            RFI_TRY(rfi_eliminate_pressure(derivative));
        }
    RFI_NEW(scratch, sides, (size_t)end);
    for (int g = 1; g < flows->group_count; g++)
        for (int k = flows->ends[g - 1]; k < flows->ends[g] && groups[g].may_cancel; k++)
            RFI_COPY(scratch, sides[k], flows->fields[k], (size_t)size);
    if (end > 1)
        RFI_TRY(rfi_frontal_solve_each(&newton->frontal, true, end - 1, flows->fields + 1));
    for (int k = 1; k < end; k++)
        if (sides[k])
            adjoints->sensitivity =
                greater(adjoints->sensitivity,
                        sqrt(newton->system.norms.energy *
                             fabs(rfi_dot((size_t)size, sides[k], flows->fields[k]))));
    return RF_OK;
}

rf_status rfi_solve_adjoints(rfi_newton *newton, rfi_recovery *recovery,
                             const rf_solution *solution, rfi_results results,
                             rfi_adjoints *adjoints)
{
    const rfi_goal *goal = newton->goal;
    group groups[1 + RFI_MOST_GROUPS] = {0};
    *adjoints = (rfi_adjoints){0};
    RFI_NEW(newton->arena, adjoints->group_of, goal->targets.count);
    RFI_TRY(form_groups(goal, solution->domain, groups, adjoints));
    RFI_TRY(make_room(newton, recovery, groups, adjoints));
    if (goal->output_count)
        RFI_TRY(derive_outputs(newton, results, adjoints->flows.fields + 1));
    for (size_t k = 0; k < goal->targets.count; k++) {
        const rfi_summands *summands = &goal->targets.items[k].summands;
        group *own = &groups[adjoints->group_of[k]];
        const double factor = member_factor(own->members++) / solution->readings.items[k].scale;
        for (int row = 0; row < summands->size && own > groups; row++)
            RFI_TRY(derive_row(&own->derivatives[row], (const rfi_spline_solution *)solution,
                               summands, row, factor));
    }
    return solve_groups(newton, groups, adjoints);
}
