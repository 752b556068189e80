/* The load on walls that are not a whole body, as their work at rigid motions. */
#include "spline/wall_work.h"

/* In slacks of the domain: how far off a plane a point of it may be. */
static const double PLANE_SLACKS = 16;

static bool moves(const rfi_wall *wall)
{
    return !rfi_wall_at_rest(wall);
}

/* The transpose in the stress does the work  -[V . left(u)] + spin times the circulation  at a
 * motion V. The bracket is from the start of each run of marked walls to its end. */
static rf_status add_transpose(rfi_arena *scratch, const rfi_wall_work *work,
                               const rfi_port_nodes *nodes, rfi_load motion, double *sum)
{
    const rfi_domain *domain = work->solution->base.domain;
    rfi_point_terms terms = {0};
    for (int wall = 0; wall < domain->wall_count; wall++) {
        if (work->marks[wall] == work->marks[domain->walls[wall].previous])
            continue;
        rfi_point_term term = {domain->arcs[wall].start};
        rfi_add_velocity_weights(work->marks[wall] ? -1 : 1,
                                 vec_left(rfi_motion_at(motion, term.point)), &term);
        const int given =
            domain->walls[wall].trace->order == 2 ? wall : domain->walls[wall].previous;
        const rfi_curve *curve = &domain->arcs[given].curve;
        if (domain->walls[given].trace->order != 2) {
            RFI_PUSH(scratch, terms, term);
            continue;
        }
        const vec2 u = rfi_wall_velocity(domain, given, given == wall ? curve->t0 : curve->t1);
        *sum += term.weights[RFI_PSI_Y] * u.x - term.weights[RFI_PSI_X] * u.y;
    }
    for (size_t i = 0; i < nodes->count && motion.torque != 0; i++) {
        rfi_point_term term = {nodes->items[i].point};
        rfi_add_velocity_weights(motion.torque * nodes->items[i].length,
                                 vec_left(nodes->items[i].normal), &term);
        RFI_PUSH(scratch, terms, term);
    }
    return rfi_add_work_terms(work, 1, &terms, sum);
}

static bool lies_on(const rfi_domain *domain, const rfi_arc *line, vec2 point)
{
    return fabs(vec_cross(vec_unit(line->curve.a), vec_sub(point, line->start))) <=
           PLANE_SLACKS * domain->slack;
}

static bool is_in_plane(const rfi_domain *domain, const rfi_arc *line, int wall)
{
    const rfi_arc *arc = &domain->arcs[wall];
    return rfi_slips(domain->walls[wall].trace) && arc->curve.kind == RFI_CURVE_LINE &&
           lies_on(domain, line, arc->start) && lies_on(domain, line, arc->end);
}

/* If the marked walls end only on one plane of slip walls, as half a body does, this gives the work
 * that plane and a wall of it. Otherwise `line` is NULL. */
static rf_status find_plane(rfi_arena *arena, rfi_wall_work *work, const rfi_arc **line)
{
    const rfi_domain *domain = work->solution->base.domain;
    bool *plane, fits = domain->has_slip && !domain->outflows_float;
    *line = NULL;
    for (int wall = 0; wall < domain->wall_count && fits; wall++) {
        const int before = domain->walls[wall].previous, beside = work->marks[wall] ? before : wall;
        fits = !work->marks[wall] || domain->walls[wall].trace->order > 0;
        if (work->marks[wall] == work->marks[before])
            continue;
        *line = *line ? *line : &domain->arcs[beside];
        fits &= is_in_plane(domain, *line, beside);
    }
    if (!fits || !*line) {
        *line = NULL;
        return RF_OK;
    }
    RFI_NEW(arena, plane, (size_t)domain->wall_count);
    for (int wall = 0; wall < domain->wall_count; wall++)
        plane[wall] = !work->marks[wall] && is_in_plane(domain, *line, wall);
    work->plane = plane;
    work->on_plane = (*line)->start;
    return RF_OK;
}

/* A motion along such a plane has a test function with no jump and no divergence, as it has on the
 * whole body. So that part of each motion is taken out, and its work is found at twice the order.
 */
static rf_status integrate_motions(rfi_arena *scratch, rfi_wall_work work, double *sums)
{
    rfi_wall_work gliding = work;
    rfi_load rest[RFI_WORK_MOTIONS];
    const rfi_arc *line;
    RFI_TRY(find_plane(scratch, &gliding, &line));
    if (!line)
        return rfi_integrate_work(scratch, work, sums);
    const rfi_load along = {vec_unit(line->curve.a)};
    double shares[RFI_WORK_MOTIONS], unit_work = 0, left = 0;
    for (int k = 0; k < work.count; k++) {
        const rfi_load motion = work.motions[k];
        shares[k] = vec_dot(rfi_motion_at(motion, line->start), along.force);
        rest[k] = (rfi_load){vec_along(motion.force, -shares[k], along.force), motion.torque};
        left += vec_length(rest[k].force) + fabs(motion.torque) - RFI_ROUNDOFF * fabs(shares[k]);
    }
    gliding.kind = RFI_BY_LIFT;
    gliding.count = 1;
    gliding.motions = &along;
    gliding.factor *= work.derivative ? shares[0] : 1;
    RFI_TRY(rfi_integrate_work(scratch, gliding, &unit_work));
    for (int k = 0; k < work.count; k++)
        sums[k] += shares[k] * unit_work;
    work.motions = rest;
    return left > 0 ? rfi_integrate_work(scratch, work, sums) : RF_OK;
}

static rf_status work_of_load(rfi_wall_work work, double *sums)
{
    RFI_SCRATCH(scratch, work.solution->base.object.context);
    rfi_port_nodes nodes = {0};
    work.kind = RFI_BY_MOTION;
    work.factor = -1;
    RFI_TRY(integrate_motions(scratch, work, sums));
    RFI_TRY(rfi_find_work_nodes(scratch, &work, moves, &nodes));
    for (int k = 0; k < work.count; k++)
        RFI_TRY(add_transpose(scratch, &work, &nodes, work.motions[k], &sums[k]));
    return RF_OK;
}

rf_status rfi_spline_partial_load(const rf_solution *solution, rfi_arena *scratch,
                                  const bool *marks, rfi_load *load)
{
    static const rfi_load motions[RFI_WORK_MOTIONS] = {{{1, 0}, 0}, {{0, 1}, 0}, {{0, 0}, 1}};
    double sums[RFI_WORK_MOTIONS] = {0};
    (void)scratch;
    RFI_TRY(work_of_load((rfi_wall_work){(const rfi_spline_solution *)solution, marks,
                                         .count = RFI_WORK_MOTIONS, .motions = motions},
                         sums));
    *load = (rfi_load){{sums[0], sums[1]}, sums[2]};
    return RF_OK;
}

rf_status rfi_derive_load(rfi_derivative *derivative, const rfi_spline_solution *solution,
                          const bool *marks, rfi_load motion)
{
    return work_of_load(
        (rfi_wall_work){solution, marks, .count = 1, .motions = &motion, .derivative = derivative},
        (double[RFI_WORK_MOTIONS]){0});
}
