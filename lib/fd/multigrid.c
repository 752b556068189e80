/* Multigrid by aggregation: a coarse equation is the sum of those of two by two nodes. That keeps
 * the signs of the weights, so Gauss-Seidel sweeps smooth on every level whatever the geometry. Two
 * Krylov steps on each level make up for the crude interpolation (Notay's K-cycle). */
#include "fd/operator.h"

#include <string.h>

/* The top level keeps RESTART directions, each of which costs two vectors. */
enum { RESTART = 6, INNER_STEPS = 2, MAX_CYCLES = 400 };

/* A coarse diagonal under CANCELLED is zero but for rounding, and gives way to RIGID, which is too
 * large to let its node move. The updated residual falls on past the true one, and is of no use
 * under FLOOR of the solution. */
static const double CANCELLED = 1e-10, RIGID = 1e100, FLOOR = 1e-17;

struct rfi_multigrid {
    rfi_operator a;
    rfi_multigrid *coarser;
    double *residual, *correction;
    double *directions[RESTART], *images[RESTART], products[RESTART];
    bool is_top;
};

static int parent(const rfi_multigrid *fine, int node)
{
    return node / fine->a.columns / 2 * fine->coarser->a.columns + node % fine->a.columns / 2;
}

/* Adds to the last row of the coarse level, which is that of `own`. */
static rf_status add_coupling(rfi_arena *arena, const rfi_multigrid *fine, int own,
                              rfi_coupling coupling)
{
    rfi_operator *coarse = &fine->coarser->a;
    rfi_row *row = &coarse->rows.items[coarse->rows.count - 1];
    const int node = parent(fine, coupling.node);
    if (node == own) {
        row->centre -= coupling.weight;
        return RF_OK;
    }
    size_t k = row->first;
    while (k < row->last && coarse->couplings.items[k].node != node)
        k++;
    if (k == row->last) {
        RFI_PUSH(arena, coarse->couplings, (rfi_coupling){node, 0});
        row->last++;
    }
    coarse->couplings.items[k].weight += coupling.weight;
    return RF_OK;
}

static rf_status add_child(rfi_arena *arena, const rfi_multigrid *fine, int child)
{
    const rfi_operator *a = &fine->a;
    const int kind = a->kinds[child], own = parent(fine, child);
    if (kind >= 0) {
        const rfi_row *row = &a->rows.items[kind];
        RFI_TRY(add_coupling(arena, fine, own, (rfi_coupling){child, -row->centre}));
        for (size_t k = row->first; k < row->last; k++)
            RFI_TRY(add_coupling(arena, fine, own, a->couplings.items[k]));
    }
    for (int k = 0; k < 9 && kind == RFI_NODE_REGULAR; k++)
        RFI_TRY(add_coupling(arena, fine, own, rfi_stencil_term(a, child, k)));
    return RF_OK;
}

static rf_status aggregate(rfi_arena *arena, const rfi_multigrid *fine, int node)
{
    rfi_operator *coarse = &fine->coarser->a;
    int children[4], count = 0, regular = 0;
    for (int k = 0; k < 4; k++) {
        const int column = node % coarse->columns * 2 + k % 2,
                  child = (node / coarse->columns * 2 + k / 2) * fine->a.columns + column;
        if (column >= fine->a.columns || child >= fine->a.size ||
            fine->a.kinds[child] == RFI_NODE_OUTSIDE)
            continue;
        children[count++] = child;
        regular += fine->a.kinds[child] == RFI_NODE_REGULAR;
    }
    coarse->kinds[node] = !count         ? RFI_NODE_OUTSIDE
                          : regular == 4 ? RFI_NODE_REGULAR
                                         : (int)coarse->rows.count;
    if (coarse->kinds[node] < 0)
        return RF_OK;
    RFI_PUSH(arena, coarse->rows, (rfi_row){0, coarse->couplings.count, coarse->couplings.count});
    for (int k = 0; k < count; k++)
        RFI_TRY(add_child(arena, fine, children[k]));
    /* Nodes that are coupled only to each other sum to nothing, and get no correction. */
    double *centre = &coarse->rows.items[coarse->rows.count - 1].centre;
    *centre = *centre > CANCELLED ? *centre : RIGID;
    return RF_OK;
}

static rf_status add_levels(rfi_arena *arena, rfi_multigrid *level)
{
    const size_t size = (size_t)level->a.size;
    RFI_NEW(arena, level->residual, size);
    if (!level->is_top)
        RFI_NEW(arena, level->correction, size);
    for (int k = 0; k < (level->is_top ? RESTART : INNER_STEPS); k++) {
        RFI_NEW_RAW(arena, level->directions[k], size);
        RFI_NEW_RAW(arena, level->images[k], size);
    }
    if (size == 1)
        return RF_OK;
    const rfi_stencil s = level->a.stencil;
    const int columns = (level->a.columns + 1) / 2,
              rows = (level->a.size / level->a.columns + 1) / 2;
    RFI_NEW(arena, level->coarser, 1);
    level->coarser->a = (rfi_operator){
        .columns = columns,
        .size = columns * rows,
        .stencil = {4 * s.centre - 8 * s.edge - 4 * s.corner, 2 * (s.edge + s.corner), s.corner}};
    RFI_NEW_RAW(arena, level->coarser->a.kinds, (size_t)(columns * rows));
    for (int node = 0; node < columns * rows; node++) {
        if (node % columns == 0)
            RFI_TRY(rfi_poll(arena->context));
        RFI_TRY(aggregate(arena, level, node));
    }
    return add_levels(arena, level->coarser);
}

rf_status rfi_multigrid_build(rfi_arena *arena, const rfi_operator *a, rfi_multigrid **multigrid)
{
    RFI_NEW(arena, *multigrid, 1);
    **multigrid = (rfi_multigrid){.a = *a, .is_top = true};
    return add_levels(arena, *multigrid);
}

enum { LEAST_POLLED = 10000 }; /* nodes; a smaller level takes under a millisecond */

/* A cycle on a large grid outlasts the time in which a stop is promised. */
static rf_status poll_if_large(rf_context *context, const rfi_multigrid *level)
{
    return level->a.size > LEAST_POLLED ? rfi_poll(context) : RF_OK;
}

static rf_status krylov_step(rf_context *context, rfi_multigrid *level, int k, double *x);

static rf_status correct(rf_context *context, const rfi_multigrid *level, double *work, double *z)
{
    const rfi_operator *a = &level->a;
    rfi_multigrid *coarse = level->coarser;
    memset(coarse->residual, 0, (size_t)coarse->a.size * sizeof *z);
    memset(coarse->correction, 0, (size_t)coarse->a.size * sizeof *z);
    rfi_operator_apply(a, z, work);
    for (int start = 0; start < a->size; start += a->columns) {
        double *sums = coarse->residual + parent(level, start);
        for (int i = 0; i < a->columns; i++)
            sums[i >> 1] += level->residual[start + i] - work[start + i];
    }
    for (int k = 0; k < INNER_STEPS; k++)
        RFI_TRY(krylov_step(context, coarse, k, coarse->correction));
    for (int start = 0; start < a->size; start += a->columns) {
        const double *changes = coarse->correction + parent(level, start);
        for (int i = 0; i < a->columns; i++)
            z[start + i] += a->kinds[start + i] == RFI_NODE_OUTSIDE ? 0 : changes[i >> 1];
    }
    return RF_OK;
}

static void add_multiple(int size, double factor, const double *restrict x, double *restrict y)
{
    for (int i = 0; i < size; i++)
        y[i] += factor * x[i];
}

/* The top level makes the residual least, which is safe. The others make it orthogonal to their
 * directions, which serves smooth errors better. */
static rf_status krylov_step(rf_context *context, rfi_multigrid *level, int k, double *x)
{
    const rfi_operator *a = &level->a;
    double *z = level->directions[k], *image = level->images[k];
    double *const *tests = level->is_top ? level->images : level->directions;
    RFI_TRY(poll_if_large(context, level));
    memset(z, 0, (size_t)a->size * sizeof *z);
    rfi_operator_sweep(a, level->residual, 1, false, z);
    if (level->coarser)
        RFI_TRY(correct(context, level, image, z));
    rfi_operator_sweep(a, level->residual, 1, true, z);
    RFI_TRY(poll_if_large(context, level));
    rfi_operator_apply(a, z, image);
    const double before = fabs(rfi_operator_dot(a, tests[k], image));
    for (int j = 0; j < k; j++) {
        RFI_TRY(poll_if_large(context, level));
        const double overlap = rfi_operator_dot(a, tests[j], image) / level->products[j];
        add_multiple(a->size, -overlap, level->directions[j], z);
        add_multiple(a->size, -overlap, level->images[j], image);
    }
    const double product = k || level->is_top ? rfi_operator_dot(a, tests[k], image) : before;
    level->products[k] = product > RFI_NOISE * before ? product : INFINITY;
    const double step = rfi_operator_dot(a, tests[k], level->residual) / level->products[k];
    add_multiple(a->size, step, z, x);
    add_multiple(a->size, -step, image, level->residual);
    return RF_OK;
}

rf_status rfi_multigrid_solve(rfi_multigrid *top, const rfi_iteration *control, const double *b,
                              double *x)
{
    const rfi_operator *a = &top->a;
    const double first = sqrt(rfi_operator_dot(a, b, b));
    memset(x, 0, (size_t)a->size * sizeof *x);
    memcpy(top->residual, b, (size_t)a->size * sizeof *b);
    for (int cycle = 0; cycle < MAX_CYCLES; cycle++) {
        RFI_TRY(krylov_step(control->run->context, top, cycle % RESTART, x));
        const double norm = sqrt(rfi_operator_dot(a, top->residual, top->residual));
        bool done;
        RFI_TRY(rfi_iteration_record(control, a, x, norm, first, FLOOR, &done));
        if (done)
            return RF_OK;
        RFI_TRY(rfi_run_tick(control->run, control->unknowns, 0));
    }
    return RFI_FAIL(control->run->context, RF_ERROR_DIVERGED,
                    "multigrid does not converge, as where a thin wedge between walls with given "
                    "flux cuts nodes off; use the default method");
}
