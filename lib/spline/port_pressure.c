/* The pressure of an opening, as the work at its own velocity. */
#include "spline/wall_work.h"

/* Whether the flow's own lift has only the data of the marked walls. */
static bool drives_alone(const rfi_domain *domain, const bool *marks)
{
    bool alone = true;
    for (int k = 0; k < domain->wall_count; k++) {
        const rfi_wall *wall = &domain->walls[k];
        alone &= wall->trace->order ? marks[k] || rfi_is_streamline(wall)
                                    : !marks[k] && wall->trace->rate == 0;
    }
    return alone;
}

static bool is_well(const rfi_domain *domain, int loop)
{
    RFI_FOR_EACH (well, domain->wells)
        if (well->loop == loop)
            return true;
    return false;
}

/* A lift must carry the opening's flow to an open wall, whose pressure sets the level. Beside a
 * slip wall it must also agree with that wall's data. */
bool rfi_port_needs_pressure(const rfi_domain *domain, const bool *marks)
{
    bool needed = !domain->has_open_wall, beside_slip = false;
    if (domain->outflows_float || domain->layout->extent == RFI_CHANNEL)
        return true;
    for (int k = 0; k < domain->wall_count; k++) {
        const rfi_wall *wall = &domain->walls[k];
        needed |= marks[k] && wall->loop > 0 && !is_well(domain, wall->loop);
        beside_slip |= marks[k] && wall->trace->order > 0 &&
                       (rfi_slips(wall->trace) || rfi_slips(domain->walls[wall->previous].trace) ||
                        rfi_slips(domain->walls[wall->next].trace));
    }
    return needed || (beside_slip && !drives_alone(domain, marks));
}

bool rfi_port_pressure_is_given(const rfi_domain *domain, const bool *marks)
{
    const rfi_trace *first = domain->walls[rfi_first_marked(marks)].trace;
    bool given = true;
    for (int wall = 0; wall < domain->wall_count; wall++) {
        const rfi_trace *trace = domain->walls[wall].trace;
        given &= !marks[wall] || (trace->role == RFI_PRESSURE_PORT &&
                                  rfi_trace_is_constant(trace) && trace->offset == first->offset);
    }
    return given;
}

/* Returns the flow out through the loop. */
static double isolate_loop(const rfi_domain *domain, const bool *marks, int loop, rfi_trace *made)
{
    const int first = rfi_first_marked(marks);
    double level = 0;
    for (int k = 0, wall = domain->seams[loop]; k < domain->loops[loop].count;
         k++, wall = domain->walls[wall].next) {
        const rfi_curve *curve = &domain->arcs[wall].curve;
        made[wall].offset = level;
        level += wall == first && domain->walls[wall].trace->order == 0;
        if (!marks[wall] || domain->walls[wall].trace->order == 0)
            continue;
        const double shift = level - rfi_wall_datum(domain, wall, curve->t0);
        made[wall] = *domain->walls[wall].trace;
        made[wall].offset += shift;
        level = rfi_wall_datum(domain, wall, curve->t1) + shift;
    }
    return level;
}

/* A lift with the data of the marked walls, or a unit flow out through a port, and with every other
 * wall at rest. */
static rf_status isolate_data(rfi_arena *arena, const rfi_domain *domain, rfi_wall_work *work)
{
    rfi_trace *made;
    double *flows;
    if (drives_alone(domain, work->marks))
        return RF_OK;
    RFI_NEW(arena, made, (size_t)domain->wall_count);
    RFI_NEW(arena, flows, domain->wells.count);
    double left = isolate_loop(domain, work->marks, 0, made);
    for (size_t well = 0; well < domain->wells.count; well++)
        left -= flows[well] =
            -isolate_loop(domain, work->marks, domain->wells.items[well].loop, made);
    if (domain->has_drain)
        flows[domain->free_wells] += left;
    work->traces = made;
    work->flows = flows;
    return RF_OK;
}

/* A parabolic inflow is straight and normal, and does not stretch along the normal. */
static bool may_stretch(const rfi_wall *wall)
{
    return !rfi_wall_at_rest(wall) && wall->trace->kind != RFI_DATA_PARABOLIC;
}

/* The mean of the given pressures, less the domain's level. It counts from the first, so that a
 * uniform one comes out exactly. Its weights depend on the flow. */
static rf_status add_given_pressure(rfi_arena *scratch, const rfi_wall_work *work,
                                    const rfi_port_nodes *nodes, rfi_port_mean mean, double *sum)
{
    rfi_point_terms terms = {0};
    double pressure = nodes->items->pressure;
    RFI_FOR_EACH (node, *nodes)
        pressure += rfi_port_share(mean, node) * (node->pressure - nodes->items->pressure);
    *sum += pressure;
    if (!work->derivative || !mean.by_flow || !work->solution->base.domain->has_ports)
        return RF_OK;
    RFI_FOR_EACH (node, *nodes) {
        rfi_point_term term = {node->point};
        rfi_add_velocity_weights(node->length * (node->pressure - pressure) / mean.total,
                                 node->normal, &term);
        RFI_PUSH(scratch, terms, term);
    }
    return rfi_derive_terms(work->derivative, work->factor, &terms);
}

/* The pressure is the mean of p - 2 du_n/dn. On an outflow p is du_n/dn. Elsewhere the integral
 * gives the work of du/dn - p n at the whole velocity, so that along the wall is taken out again.
 * How the weights of that mean depend on the flow is left out of the derivative, as the smoother
 * part. */
static rf_status work_by_nodes(rfi_arena *scratch, rfi_wall_work work, double *sum)
{
    const rf_solution *solution = &work.solution->base;
    const rfi_trace *first = solution->domain->walls[rfi_first_marked(work.marks)].trace;
    rfi_port_nodes nodes = {0};
    rfi_point_terms terms = {0};
    rfi_port_mean mean;
    RFI_TRY(rfi_find_work_nodes(scratch, &work, may_stretch, &nodes));
    RFI_TRY(rfi_choose_port_mean(solution, work.marks, &nodes, &mean));
    const bool given = !rfi_is_open(first) && mean.by_flow,
               reads_pressure = !given && work.kind == RFI_BY_FLOW;
    RFI_FOR_EACH (node, nodes) {
        const vec2 n = node->normal, t = vec_left(n);
        const double share = rfi_port_share(mean, node);
        rfi_point_term term = {node->point, {[RFI_PRESSURE] = reads_pressure * share}};
        rfi_add_gradient_weights(-(1 + reads_pressure) * share, n, n, &term);
        if (given)
            rfi_add_gradient_weights(node->length * vec_dot(node->velocity, t) / mean.total, t, n,
                                     &term);
        if (given || reads_pressure || node->on_outflow)
            RFI_PUSH(scratch, terms, term);
    }
    RFI_TRY(rfi_add_work_terms(&work, work.factor, &terms, sum));
    if (!given)
        return reads_pressure ? RF_OK : add_given_pressure(scratch, &work, &nodes, mean, sum);
    work.factor /= -mean.total;
    return rfi_integrate_work(scratch, work, sum);
}

/* The form has no term for the pressure of a port with a rate. So it is minus the residual of a
 * unit flow out through the port. */
static rf_status work_of_port(rfi_wall_work work, double *sum)
{
    const rfi_domain *domain = work.solution->base.domain;
    const rfi_trace *first = domain->walls[rfi_first_marked(work.marks)].trace;
    RFI_SCRATCH(scratch, domain->object.context);
    work.count = 1;
    work.kind = rfi_port_needs_pressure(domain, work.marks) ? RFI_BY_FLOW : RFI_BY_LIFT;
    if (work.kind == RFI_BY_FLOW)
        return work_by_nodes(scratch, work, sum);
    *sum += domain->pressure_level;
    if (rfi_port_pressure_is_given(domain, work.marks)) {
        *sum += first->offset;
        return RF_OK;
    }
    if (!rfi_is_open(first))
        RFI_TRY(isolate_data(scratch, domain, &work));
    if (first->role != RFI_RATE_PORT)
        return work_by_nodes(scratch, work, sum);
    work.factor *= -1;
    return rfi_integrate_work(scratch, work, sum);
}

rf_status rfi_spline_port_pressure(const rf_solution *solution, const bool *marks, double *pressure)
{
    *pressure = 0;
    return work_of_port((rfi_wall_work){(const rfi_spline_solution *)solution, marks, .factor = 1},
                        pressure);
}

rf_status rfi_derive_port(rfi_derivative *derivative, const rfi_spline_solution *solution,
                          const bool *marks, double factor)
{
    return work_of_port(
        (rfi_wall_work){solution, marks, .derivative = derivative, .factor = factor}, &(double){0});
}
