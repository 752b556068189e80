/* The lattice: which nodes are inside, and at which of them the boundary cuts the stencil. */
#include "fd/fd.h"

/* Nodes round the region's box, so that interpolation may look at its neighbours unchecked. */
enum { MARGIN = 3, UNDECIDED = -3, NEAR_WALL = -4 };

/* Nodes within NEAR spacings of a wall are examined: one, and a margin for rounding. A corner under
 * the angle CUSP cannot carry a jump, whose strength is its rise over the angle. */
static const double NEAR = 1.01, CUSP = 0.05;

static double lattice_side(const rfi_domain *domain, double spacing, int axis)
{
    return ceil(vec_axis(box_size(domain->region.box), axis) / spacing) + 2 * MARGIN + 1;
}

double rfi_fd_lattice_size(const rfi_domain *domain, double spacing)
{
    return lattice_side(domain, spacing, 0) * lattice_side(domain, spacing, 1);
}

/* Marks every node within a spacing of the span, column by column. */
static void mark_near(rfi_fd *fd, const rfi_span *span)
{
    const double h = fd->spacing, reach = NEAR * h;
    const box2 box = rfi_span_box(span);
    for (int i = (int)ceil((box.low.x - reach - fd->origin.x) / h);
         fd->origin.x + i * h <= box.high.x + reach; i++) {
        const double x = fd->origin.x + i * h;
        rfi_span part = *span;
        if (!rfi_span_clip(&part, (box2){{x - reach, -INFINITY}, {x + reach, INFINITY}}))
            continue;
        const box2 heights = box_padded(rfi_span_box(&part), reach);
        for (int j = (int)ceil((heights.low.y - fd->origin.y) / h);
             fd->origin.y + j * h <= heights.high.y; j++)
            fd->kinds[j * fd->columns + i] = NEAR_WALL;
    }
}

/* Irregular nodes get the kind 0, until the equations number them. */
static void classify(rfi_fd *fd)
{
    const rfi_domain *domain = fd->base.domain;
    for (int node = 0; node < fd->size; node++)
        fd->kinds[node] = UNDECIDED;
    RFI_FOR_EACH (span, domain->region.spans)
        mark_near(fd, span);
    for (int node = 0, last = RFI_NODE_OUTSIDE; node < fd->size; node++) {
        /* No wall passes between a node that is far from all of them and the node before. */
        if (fd->kinds[node] == NEAR_WALL) {
            const vec2 point = rfi_fd_point(fd, node);
            const box2 stencil = box_around(point, fd->spacing - domain->slack / 2);
            last = !rfi_domain_holds(domain, point)            ? RFI_NODE_OUTSIDE
                   : rfi_region_cuts(&domain->region, stencil) ? 0
                                                               : RFI_NODE_REGULAR;
        } else if (last == 0) {
            last = RFI_NODE_REGULAR;
        }
        fd->kinds[node] = last;
        fd->base.unknowns += last != RFI_NODE_OUTSIDE;
    }
}

static rf_status sample_sources(rfi_fd *fd)
{
    RFI_SCRATCH(scratch, fd->base.object.context);
    const rfi_domain *domain = fd->base.domain;
    vec2 *points;
    double *values;
    RFI_NEW(&fd->base.object.arena, fd->sources, (size_t)fd->size);
    RFI_NEW_RAW(scratch, points, fd->base.unknowns);
    RFI_NEW_RAW(scratch, values, fd->base.unknowns);
    for (int node = 0, k = 0; node < fd->size; node++) {
        if (fd->kinds[node] == RFI_NODE_REGULAR)
            points[k++] = rfi_fd_point(fd, node);
        else if (fd->kinds[node] != RFI_NODE_OUTSIDE)
            points[k++] = rfi_stand_off(domain, rfi_fd_point(fd, node), rfi_fd_slack(fd));
    }
    RFI_TRY(rfi_sample_coefficient(domain, RFI_SOURCE, fd->base.unknowns, points, values));
    for (int node = 0; node < fd->size; node++)
        if (fd->kinds[node] != RFI_NODE_OUTSIDE)
            fd->sources[node] = *values++;
    return RF_OK;
}

static rf_status list_jumps(rfi_fd *fd)
{
    const rfi_domain *domain = fd->base.domain;
    for (int i = 0; i < domain->wall_count; i++) {
        const rfi_wall *wall = &domain->walls[i];
        const rfi_curve *curve = &domain->arcs[i].curve;
        if (!wall->trace->jumps || wall->angle < CUSP)
            continue;
        const double rise =
            rfi_wall_datum(domain, wall->previous, domain->arcs[wall->previous].curve.t1) -
            rfi_wall_datum(domain, i, curve->t0);
        const vec2 half_turn = {cos(wall->angle / 2), sin(wall->angle / 2)};
        RFI_PUSH(&fd->base.object.arena, fd->jumps,
                 (rfi_jump){domain->arcs[i].start,
                            vec_times(rfi_curve_tangent(curve, curve->t0), half_turn),
                            rise / wall->angle});
    }
    return RF_OK;
}

rf_status rfi_fd_create(const rfi_domain *domain, rf_stencil stencil, double spacing,
                        double feature, rf_solution **solution)
{
    RFI_OWNED rf_solution *made = NULL;
    RFI_TRY(rfi_solution_create(domain, &rfi_fd_methods, RF_METHOD_FD, sizeof(rfi_fd), 0, &made));
    rfi_fd *fd = (rfi_fd *)made;
    rfi_arena *arena = &made->object.arena;
    fd->stencil = stencil;
    fd->spacing = spacing;
    fd->feature = feature;
    fd->origin = box_padded(domain->region.box, MARGIN * fd->spacing).low;
    fd->columns = (int)lattice_side(domain, fd->spacing, 0);
    fd->size = (int)rfi_fd_lattice_size(domain, fd->spacing);
    RFI_NEW_RAW(arena, fd->kinds, (size_t)fd->size);
    RFI_NEW(arena, fd->values, (size_t)fd->size);
    classify(fd);
    RFI_CHECK(arena->context, fd->base.unknowns, RF_ERROR_PROBLEM,
              "no node of the grid lies in the region; use a smaller spacing");
    RFI_NEW_RAW(arena, fd->base.coefficients, fd->base.unknowns);
    RFI_TRY(list_jumps(fd));
    if (domain->source_function)
        RFI_TRY(sample_sources(fd));
    else
        fd->source = domain->source * square(domain->length);
    return RFI_HAND_OVER(made, solution);
}
