/* Integrals along walls: fluxes, the pressure's load, and the Kutta condition. */
#include "fd/fd.h"

/* Gauss points to a stretch of two spacings. */
enum { ORDER = 4 };

/* Only a few points are read at a trailing edge, so a small reader does. */
static const size_t EDGE_POINTS = 32;

rf_status rfi_fd_curve_rule(rfi_arena *arena, const rfi_fd *fd, rfi_curve curve,
                            rfi_curve_nodes *nodes)
{
    const rfi_gauss_rule *rule = &arena->context->gauss.rule[ORDER];
    const int stretches = 1 + (int)(rfi_curve_rough_length(&curve) / (2 * fd->spacing));
    const double range = (curve.t1 - curve.t0) / stretches;
    for (int k = 0; k < stretches; k++)
        for (int i = 0; i < ORDER; i++) {
            const double t = curve.t0 + (k + rule->node[i]) * range;
            vec2 p[2];
            rfi_curve_evaluate(&curve, t, 1, p);
            RFI_PUSH(arena, *nodes,
                     (rfi_curve_node){t, p[0], vec_scale(rule->weight[i] * range, p[1])});
        }
    return RF_OK;
}

/* A jump's own flux is a difference of logarithms. Its infinite part is left out, as that cancels
 * between the two walls at its corner. */
static double jump_flux(const rfi_fd *fd, const rfi_jump *jump, const rfi_curve *curve,
                        const rfi_curve_nodes *nodes)
{
    double excess = 0;
    for (int end = 0; end < 2; end++) {
        const double r = vec_distance(rfi_curve_point_at(curve, end), jump->corner);
        excess += r > rfi_fd_slack(fd) ? (end ? -1 : 1) * log(r) : 0;
    }
    RFI_FOR_EACH (node, *nodes) {
        const vec2 offset = vec_sub(node->point, jump->corner);
        excess += vec_dot(offset, node->step) / vec_dot(offset, offset);
    }
    return jump->strength * excess;
}

/* Adds the integral of du/dn along a part of a wall. */
static rf_status add_flux(rfi_reader *reader, int wall, rfi_curve curve, double *flux)
{
    const rfi_fd *fd = reader->fd;
    RFI_SCRATCH(scratch, fd->base.object.context);
    const rfi_domain *domain = fd->base.domain;
    const bool natural = rfi_is_natural(domain, wall);
    const double transfer = domain->walls[wall].trace->transfer;
    rfi_curve_nodes nodes = {0};
    RFI_TRY(rfi_fd_curve_rule(scratch, fd, curve, &nodes));
    RFI_FOR_EACH (node, nodes) {
        rfi_graded u = {0};
        if (!natural || transfer > 0)
            RFI_TRY(rfi_read(reader, node->point, &u));
        *flux += natural ? vec_length(node->step) *
                               (rfi_wall_datum(domain, wall, node->t) - transfer * u.value)
                         : vec_cross(u.slope, node->step);
    }
    for (size_t i = 0; i < fd->jumps.count && !natural; i++)
        *flux += jump_flux(fd, &fd->jumps.items[i], &curve, &nodes);
    return RF_OK;
}

rf_status rfi_fd_kutta(const rfi_fd *fd, const rfi_trailing_edge *edge, double *defect)
{
    RFI_READER(reader, fd, EDGE_POINTS);
    const rfi_domain *domain = fd->base.domain;
    *defect = 0;
    if (isnan(edge->t)) {
        const double reach = greater(edge->base, 2 * fd->spacing);
        for (int k = 0; k < 2; k++)
            RFI_TRY(add_flux(reader, edge->walls[k], rfi_trailing_side(domain, edge, k, reach),
                             defect));
        return RF_OK;
    }
    const rfi_curve *curve = &domain->arcs[edge->walls[0]].curve;
    rfi_graded u;
    RFI_TRY(rfi_read(reader, rfi_curve_point(curve, edge->t), &u));
    *defect = vec_cross(u.slope, rfi_curve_tangent(curve, edge->t));
    return RF_OK;
}

static bool starts_singular(const rfi_wall *wall)
{
    return wall->has_corner && !wall->trace->jumps && wall->trace->exponent < RFI_SINGULAR_EXPONENT;
}

static int singular_ends(const rfi_domain *domain, int wall)
{
    const rfi_wall *walls = domain->walls;
    return starts_singular(&walls[wall]) + starts_singular(&walls[walls[wall].next]);
}

/* The gradient on a wall misses flux at singular corners, which the collar finds. */
static rf_status correct_run(rfi_fd *fd, int start, bool *marks)
{
    const rfi_domain *domain = fd->base.domain;
    rfi_totals totals;
    double sum = 0;
    int ends = 0;
    for (int wall = 0; wall < domain->wall_count; wall++) {
        marks[wall] = domain->walls[wall].trace->run == start;
        sum += marks[wall] ? fd->base.fluxes[wall] : 0;
        ends += marks[wall] ? singular_ends(domain, wall) : 0;
    }
    if (!ends)
        return RF_OK;
    RFI_TRY(rfi_fd_collar(fd, marks, &totals));
    for (int wall = 0; wall < domain->wall_count; wall++)
        if (marks[wall])
            fd->base.fluxes[wall] += (totals.flux - sum) * singular_ends(domain, wall) / ends;
    return RF_OK;
}

rf_status rfi_fd_fluxes(rfi_fd *fd)
{
    RFI_READER(reader, fd, SIZE_MAX);
    RFI_SCRATCH(scratch, fd->base.object.context);
    const rfi_domain *domain = fd->base.domain;
    bool *marks;
    RFI_NEW(scratch, marks, (size_t)domain->wall_count);
    for (int wall = 0; wall < domain->wall_count; wall++)
        RFI_TRY(add_flux(reader, wall, domain->arcs[wall].curve, &fd->base.fluxes[wall]));
    for (int wall = 0; wall < domain->wall_count; wall++)
        if (domain->walls[wall].trace->run == wall)
            RFI_TRY(correct_run(fd, wall, marks));
    return RF_OK;
}

rf_status rfi_fd_partial_load(const rf_solution *solution, rfi_arena *arena, const bool *marks,
                              rfi_load *load)
{
    const rfi_fd *fd = (const rfi_fd *)solution;
    rfi_curve_nodes nodes = {0};
    for (int wall = 0; wall < solution->domain->wall_count; wall++)
        if (marks[wall])
            RFI_TRY(rfi_fd_curve_rule(arena, fd, solution->domain->arcs[wall].curve, &nodes));
    RFI_READER(reader, fd, nodes.count);
    RFI_FOR_EACH (node, nodes) {
        rfi_graded u;
        RFI_TRY(rfi_read(reader, node->point, &u));
        const vec2 force =
            vec_scale(-rfi_bernoulli(fd->base.domain, vec_length(u.slope)), vec_left(node->step));
        rfi_add_force(load, node->point, force);
    }
    return RF_OK;
}
