/* The pressure of an opening, as the work at its own velocity. */
#include "spline/wall_work.h"

static int first_marked(const bool *marks)
{
    int wall = 0;
    while (!marks[wall])
        wall++;
    return wall;
}

/* A lift must carry the opening's flow to an outflow whose pressure sets the level. */
bool rfi_port_needs_pressure(const rfi_domain *domain, const bool *marks)
{
    bool on_body = false;
    if (domain->outflows_float || domain->layout->extent == RFI_CHANNEL)
        return true;
    for (int wall = domain->loops->count; wall < domain->wall_count; wall++)
        on_body |= marks[wall];
    return on_body || !domain->has_outflow;
}

/* The data of the marked walls, with every other wall at rest. They stay NULL if those are the
 * flow's own. */
static rf_status isolate_data(rfi_arena *arena, const rfi_domain *domain, const bool *marks,
                              const rfi_trace **traces)
{
    rfi_trace *made;
    bool alone = true;
    double level = 0;
    int wall = 0;
    RFI_NEW(arena, made, (size_t)domain->wall_count);
    for (int k = 0; k < domain->wall_count; k++)
        alone &= marks[k] || !domain->walls[k].trace->order || rfi_wall_at_rest(&domain->walls[k]);
    while (domain->walls[wall].trace->order)
        wall++;
    for (int k = 0; k < domain->loops->count; k++, wall = domain->walls[wall].next) {
        const rfi_curve *curve = &domain->arcs[wall].curve;
        made[wall].offset = level;
        if (!marks[wall])
            continue;
        const double shift = level - rfi_wall_datum(domain, wall, curve->t0);
        made[wall] = *domain->walls[wall].trace;
        made[wall].offset += shift;
        level = rfi_wall_datum(domain, wall, curve->t1) + shift;
    }
    *traces = alone ? NULL : made;
    return RF_OK;
}

/* A parabolic inflow is straight and normal, and does not stretch along the normal. */
static bool may_stretch(const rfi_wall *wall)
{
    return !rfi_wall_at_rest(wall) && wall->trace->kind != RFI_DATA_PARABOLIC;
}

/* The pressure is the mean of p - 2 du_n/dn. On an outflow p is du_n/dn. Elsewhere the integral
 * gives the work of du/dn - p n at the whole velocity, so that along the wall is taken out again.
 * How the weights of the mean depend on the flow is left out of the derivative, as the smoother
 * part. */
static rf_status work_of_port(rfi_wall_work work, double *sum)
{
    const rf_solution *solution = &work.solution->base;
    const rfi_domain *domain = solution->domain;
    RFI_SCRATCH(scratch, solution->object.context);
    const bool given = domain->walls[first_marked(work.marks)].trace->order;
    const double factor = work.factor;
    rfi_port_nodes nodes = {0};
    rfi_point_terms terms = {0};
    rfi_port_mean mean;
    RFI_TRY(rfi_find_work_nodes(scratch, &work, may_stretch, &nodes));
    RFI_TRY(rfi_choose_port_mean(solution, work.marks, &nodes, &mean));
    work.kind = rfi_port_needs_pressure(domain, work.marks) ? RFI_BY_FLOW : RFI_BY_LIFT;
    RFI_FOR_EACH (node, nodes) {
        const vec2 n = node->normal, t = vec_left(n);
        const double share = rfi_port_share(mean, node);
        const bool reads_pressure = !given && work.kind == RFI_BY_FLOW;
        rfi_point_term term = {node->point, {[RFI_PRESSURE] = reads_pressure * share}};
        rfi_add_gradient_weights(-(1 + reads_pressure) * share, n, n, &term);
        if (given)
            rfi_add_gradient_weights(node->length * vec_dot(node->velocity, t) / mean.total, t, n,
                                     &term);
        RFI_PUSH(scratch, terms, term);
    }
    RFI_TRY(rfi_add_work_terms(&work, factor, &terms, sum));
    if (given && work.kind == RFI_BY_LIFT)
        RFI_TRY(isolate_data(scratch, domain, work.marks, &work.traces));
    work.count = 1;
    work.factor = -factor / mean.total;
    return given ? rfi_integrate_work(scratch, work, sum) : RF_OK;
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
