/* The load on walls that are not a whole body, as their work at rigid motions. */
#include "spline/wall_work.h"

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
        const int given = domain->walls[wall].trace->order == 2 ? wall : domain->walls[wall].previous;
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

static rf_status work_of_load(rfi_wall_work work, double *sums)
{
    RFI_SCRATCH(scratch, work.solution->base.object.context);
    rfi_port_nodes nodes = {0};
    work.kind = RFI_BY_MOTION;
    work.factor = -1;
    RFI_TRY(rfi_integrate_work(scratch, work, sums));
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
