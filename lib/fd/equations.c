/* The difference equations: the stencil where it fits, and a mean-value formula elsewhere. */
#include "fd/fd.h"

static const rfi_stencil STENCILS[] = {[RF_STENCIL_NINE_POINT] = {20, 4, 1},
                                       [RF_STENCIL_FIVE_POINT] = {4, 1, 0},
                                       [RF_STENCIL_EIGHT_MEAN] = {8, 1, 1}};

/* The stencil's truncation error on the jumps nearby. */
static double jump_defect(const rfi_fd *fd, const rfi_operator *a, int node)
{
    const rfi_expansion model = {rfi_fd_point(fd, node), fd->spacing};
    double defect = 0;
    for (int k = 0; k < 9; k++) {
        const rfi_coupling term = rfi_stencil_term(a, node, k);
        defect -= term.weight * rfi_expansion_at(fd, &model, rfi_fd_point(fd, term.node)).value;
    }
    return defect;
}

/* The nine-point stencil's leading error is h^2 / 12 times the Laplacian of the source. */
static double regular_side(const rfi_fd *fd, const rfi_operator *a, int node)
{
    const bool compact = fd->stencil == RF_STENCIL_NINE_POINT;
    double source = rfi_fd_source(fd, node);
    if (compact && fd->sources) {
        const double *f = fd->sources + node;
        source += (f[-1] + f[1] + f[-fd->columns] + f[fd->columns] - 4 * *f) / 12;
    }
    const bool jumps = compact && fd->jumps.count && rfi_near_jump(fd, rfi_fd_point(fd, node));
    return (a->stencil.edge + 2 * a->stencil.corner) * square(fd->spacing) * source +
           (jumps ? jump_defect(fd, a, node) : 0);
}

/* A node on a wall with a given value takes that value. */
static bool weigh_on_wall(const rfi_fd *fd, const rfi_neighbourhood *near, double *weights)
{
    for (size_t i = 0; i < near->seen.count; i++) {
        const rfi_observation *what = &near->seen.items[i];
        if (what->wall >= 0 && what->value == 1 &&
            vec_distance(what->at, near->centre) <= rfi_fd_slack(fd)) {
            weights[i] = 1;
            return true;
        }
    }
    return false;
}

static rf_status add_constant(rfi_arena *arena, rfi_equations *equations, rfi_constant_term term)
{
    rfi_constant_term *last =
        equations->terms.count ? &equations->terms.items[equations->terms.count - 1] : NULL;
    if (last && last->node == term.node && last->constant == term.constant)
        last->weight += term.weight;
    else if (term.constant >= 0)
        RFI_PUSH(arena, equations->terms, term);
    return RF_OK;
}

static rf_status add_row(rfi_arena *arena, const rfi_fd *fd, int node, rfi_equations *equations)
{
    RFI_SCRATCH(scratch, arena->context);
    rfi_operator *a = &equations->a;
    const rfi_wall *walls = fd->base.domain->walls;
    rfi_row row = {a->stencil.centre, a->couplings.count};
    rfi_neighbourhood near;
    rfi_expansion known;
    double *weights;
    RFI_TRY(rfi_gather(scratch, fd, rfi_fd_point(fd, node), &near));
    RFI_TRY(rfi_expand_known(scratch, fd, &near, &known));
    RFI_NEW(scratch, weights, near.seen.count);
    if (!weigh_on_wall(fd, &near, weights))
        RFI_TRY(rfi_mean_value_weights(scratch, &near, node, weights));
    /* The known part vanishes at the centre. */
    for (size_t i = 0; i < near.seen.count; i++) {
        const rfi_observation *what = &near.seen.items[i];
        const double weight = row.centre * weights[i];
        if (weight == 0)
            continue;
        equations->b[node] += weight * (what->datum - rfi_observe(fd, &known, what));
        if (what->node >= 0)
            RFI_PUSH(arena, a->couplings, (rfi_coupling){what->node, weight});
        else
            RFI_TRY(
                add_constant(arena, equations,
                             (rfi_constant_term){node, walls[what->wall].trace->constant, weight}));
    }
    row.last = a->couplings.count;
    a->kinds[node] = (int)a->rows.count;
    RFI_PUSH(arena, a->rows, row);
    return RF_OK;
}

rf_status rfi_fd_equations(rfi_arena *arena, rfi_fd *fd, rfi_equations *equations)
{
    *equations = (rfi_equations){.a = {fd->columns, fd->size, fd->kinds, STENCILS[fd->stencil]}};
    RFI_NEW(arena, equations->b, (size_t)fd->size);
    for (int node = 0; node < fd->size; node++) {
        if (node % fd->columns == 0)
            RFI_TRY(rfi_poll(arena->context));
        if (fd->kinds[node] == RFI_NODE_REGULAR)
            equations->b[node] = regular_side(fd, &equations->a, node);
        else if (fd->kinds[node] != RFI_NODE_OUTSIDE)
            RFI_TRY(add_row(arena, fd, node, equations));
    }
    return RF_OK;
}
