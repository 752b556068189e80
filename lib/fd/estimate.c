/* The error of a grid, from coarser ones. Where a corner falls between nodes the error does not
 * fall evenly, so two grids may agree by chance; the estimate therefore heeds a third. */
#include "fd/fd.h"

/* Cells are cut this many times each way at a corner, and until there are enough points in all. */
enum { CORNER_CUTS = 6, LEAST_POINTS = 600 };

/* If each grid gains a factor g, the error is the last difference over g - 1. The estimate is
 * SAFETY times that, with g at least LEAST_GAIN, and never under LEAST_FACTOR differences. */
static const double SAFETY = 2, LEAST_FACTOR = 2, LEAST_GAIN = 1.25;

/* Under this exponent, so much of the error lies at a corner that its cells are sampled finely. */
static const double STRONG_EXPONENT = 0.9;

/* The orders that are assumed of the nine-point stencil and of the others: on smooth data, and
 * where a given value jumps. */
enum { HIGH_ORDER = 5, LOW_ORDER = 2, HIGH_ORDER_AT_JUMP = 3, LOW_ORDER_AT_JUMP = 1 };

typedef struct {
    rfi_reader *coarse, *fine;
    double difference, norm;
    double count; /* of points so far */
} comparison;

/* The points wander within their cells by the fractions of two irrational numbers. */
static rf_status compare_cell(comparison *work, int cell, int cuts)
{
    const rfi_fd *grid = work->coarse->fd;
    const bool scalar = grid->base.domain->equation == RF_EQUATION_POISSON;
    for (int k = 0; k < cuts * cuts; k++) {
        const int row = k / cuts;
        const vec2 turns = vec_scale(++work->count, (vec2){0.7548776662466927, 0.5698402909980532});
        const vec2 point =
            vec_along(rfi_fd_point(grid, cell), grid->spacing / cuts,
                      (vec2){k % cuts + turns.x - floor(turns.x), row + turns.y - floor(turns.y)});
        rfi_graded low, high;
        RFI_TRY(rfi_read(work->coarse, point, &low));
        if (isnan(low.value))
            continue;
        RFI_TRY(rfi_read(work->fine, point, &high));
        const vec2 change = vec_sub(high.slope, low.slope);
        work->difference +=
            (scalar ? square(high.value - low.value) : vec_dot(change, change)) / (cuts * cuts);
        work->norm +=
            (scalar ? square(high.value) : vec_dot(high.slope, high.slope)) / (cuts * cuts);
    }
    return RF_OK;
}

static rf_status compare(rfi_arena *scratch, const rfi_fd *grid, const rfi_fd *finer,
                         double *difference)
{
    const rfi_domain *domain = grid->base.domain;
    RFI_READER(coarse, grid, SIZE_MAX);
    RFI_READER(fine, finer, SIZE_MAX);
    comparison work = {coarse, fine, .norm = 1e-300};
    bool *at_corner; /* for each cell of the coarse grid */
    const int cuts = (int)ceil(sqrt(LEAST_POINTS / (double)grid->base.unknowns));

    RFI_NEW(scratch, at_corner, (size_t)grid->size);
    for (int wall = 0; wall < domain->wall_count; wall++) {
        const vec2 at =
            vec_scale(1 / grid->spacing, vec_sub(domain->arcs[wall].start, grid->origin));
        for (int k = 0; k < 9 && domain->walls[wall].has_corner &&
                        domain->walls[wall].trace->exponent < STRONG_EXPONENT;
             k++)
            at_corner[((int)at.y + k / 3 - 1) * grid->columns + (int)at.x + k % 3 - 1] = true;
    }
    for (int cell = 0; cell < grid->size; cell++) {
        if (cell % grid->columns == 0)
            RFI_TRY(rfi_poll(scratch->context));
        RFI_TRY(compare_cell(&work, cell, at_corner[cell] ? CORNER_CUTS : cuts));
    }
    *difference = sqrt(work.difference / work.norm);
    return RF_OK;
}

rf_status rfi_fd_difference(const rfi_goal *goal, const rfi_fd *coarse, const rfi_fd *fine,
                            double *difference)
{
    RFI_SCRATCH(scratch, fine->base.object.context);
    if (goal->whole_field)
        return compare(scratch, coarse, fine, difference);
    return rfi_goal_change(scratch, goal, rfi_inviscid_results(&fine->base), &coarse->base,
                           difference);
}

/* The order that corners leave. With u as r^exponent, the velocity converges with that exponent,
 * and values and forces with twice it. */
static double expected_order(const rfi_goal *goal, const rfi_fd *fd)
{
    const rfi_domain *domain = fd->base.domain;
    const bool flow = domain->equation == RF_EQUATION_POTENTIAL;
    const double factor = flow && goal->whole_field ? 1 : 2;
    const bool high = fd->stencil == RF_STENCIL_NINE_POINT;
    double order = high ? HIGH_ORDER : LOW_ORDER;
    for (const rfi_wall *wall = domain->walls; wall < domain->walls + domain->wall_count; wall++) {
        if (wall->trace->jumps)
            order = lesser(order, high ? HIGH_ORDER_AT_JUMP : LOW_ORDER_AT_JUMP);
        else if (wall->has_corner &&
                 fabs(wall->trace->exponent - round(wall->trace->exponent)) > RFI_WHOLE)
            order = lesser(order, factor * wall->trace->exponent);
    }
    for (int body = 0; body < domain->body_count && flow; body++)
        order = lesser(order, domain->circulations[body].kutta ? 1 : order);
    return order;
}

double rfi_fd_estimate(const rfi_goal *goal, const rfi_fd *fd, double difference, double earlier)
{
    const double expected = exp2(expected_order(goal, fd));
    const double gain = lesser(expected, greater(earlier / (difference + 1e-300), LEAST_GAIN));
    return greater(LEAST_FACTOR, SAFETY / (gain - 1)) * greater(difference, earlier / expected);
}
