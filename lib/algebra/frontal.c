/* The numeric phase. Fronts live on two stacks that alternate with depth, so that a child's Schur
 * complement can stay where it was computed until its parent takes it. A front is followed by the
 * diagonal that its unknowns had before any elimination, which scales the choice of pivots. */
#include "algebra/frontal.h"

#include "algebra/dense.h"
#include "core/parallel.h"

#include <string.h>

/* The cost of a cell's matrix, in flops of elimination, for sharing out the work. */
static const double CELL_FLOPS = 2e6;

/* Threads share out the vectors of a solve, if there are enough unknowns. */
enum { MOST_GROUPS = 4, LEAST_THREADED_SIZE = 3000 };

typedef struct {
    const rfi_frontal *frontal;
    rfi_cell_matrix cell_matrix;
    const void *job;
} factoring;

typedef struct {
    const factoring *shared;
    int node, threads;
    double *own_stack, *child_stack; /* the front is left at the start of the first */
    rfi_arena *scratch;
} subtree;

static rf_status factor_subtree(const subtree *tree);

static rf_status assemble_leaf(const subtree *tree, rfi_front *front, int cell)
{
    const size_t size = (size_t)front->size;
    const int *places = front->places[0];
    const double start = rfi_now();
    double *matrix;
    rfi_arena_clear(tree->scratch);
    RFI_TRY(tree->shared->cell_matrix(tree->shared->job, (size_t)cell, tree->scratch, &matrix));
    for (size_t j = 0; j < size; j++, matrix += size) {
        double *column = tree->own_stack + places[j] * size;
        for (size_t i = 0; i < size; i++)
            column[places[i]] = matrix[i];
        tree->own_stack[size * size + places[j]] = fabs(matrix[j]);
    }
    front->matrix_seconds = rfi_now() - start;
    return RF_OK;
}

/* Places ascend, mostly in long runs, each of which is one vector addition. */
static void add_child(const rfi_front *child, const double *from, const int *places, bool lower,
                      size_t size, int *run_ends, double *to)
{
    const int count = child->size - child->pivots;
    for (int i = count - 1; i >= 0; i--)
        run_ends[i] = i + 1 < count && places[i + 1] == places[i] + 1 ? run_ends[i + 1] : i + 1;
    for (int j = 0; j <= count && count; j++) { /* the last round adds the diagonal */
        const double *restrict source =
            from + (size_t)(child->pivots + j) * child->size + child->pivots;
        double *column = to + (j < count ? (size_t)places[j] : size) * size;
        for (int i = lower && j < count ? j : 0; i < count;) {
            double *restrict target = column + places[i] - i;
            for (const int end = run_ends[i]; i < end; i++)
                target[i] += source[i];
        }
    }
}

static rf_status run_forked(void *job, size_t side, const rfi_worker *worker)
{
    subtree tree = ((const subtree *)job)[side];
    tree.scratch = worker->scratch;
    return factor_subtree(&tree);
}

static double subtree_work(const rfi_front *front)
{
    return front->flops + CELL_FLOPS * front->cell_count;
}

/* Children of like cost run side by side, the second on stacks of its own in `extra`. */
static rf_status assemble_children(rfi_arena *extra, const subtree *tree, const rfi_front *front,
                                   int first_child)
{
    const rfi_frontal *frontal = tree->shared->frontal;
    const rfi_front *child = &frontal->fronts[first_child];
    const double work[2] = {subtree_work(&child[0]), subtree_work(&child[1])};
    subtree sides[2] = {{tree->shared, first_child, tree->threads, tree->child_stack,
                         tree->own_stack, tree->scratch}};
    sides[1] = sides[0];
    sides[1].node++;
    sides[1].own_stack += rfi_front_storage(child);
    if (tree->threads > 1 &&
        lesser(work[0], work[1]) > greater(4 * CELL_FLOPS, 0.15 * (work[0] + work[1]))) {
        sides[0].threads =
            (int)clamp(round(tree->threads * work[0] / (work[0] + work[1])), 1, tree->threads - 1);
        sides[1].threads -= sides[0].threads;
        RFI_NEW_RAW(extra, sides[1].own_stack, child[1].stack[0]);
        RFI_NEW_RAW(extra, sides[1].child_stack, child[1].stack[1]);
        RFI_TRY(rfi_parallel_for(extra->context, 2, 2, run_forked, sides));
    } else {
        RFI_TRY(factor_subtree(&sides[0]));
        RFI_TRY(factor_subtree(&sides[1]));
    }
    int *run_ends;
    rfi_arena_clear(tree->scratch);
    RFI_NEW_RAW(tree->scratch, run_ends, (size_t)front->size);
    memset(tree->own_stack, 0, rfi_front_storage(front) * sizeof(double));
    for (int k = 0; k < 2; k++)
        add_child(&child[k], sides[k].own_stack, front->places[k], frontal->symmetric,
                  (size_t)front->size, run_ends, tree->own_stack);
    return RF_OK;
}

static rf_status assemble_node(const subtree *tree, rfi_front *front)
{
    const rfi_grid_node *node = &tree->shared->frontal->basis->grid.items[tree->node];
    if (node->axis < 0)
        return node->cell < 0 ? RF_OK : assemble_leaf(tree, front, node->cell);
    RFI_RETURN_WITH_SCRATCH(tree->scratch->context,
                            assemble_children(scratch, tree, front, node->child));
}

static rf_status factor_subtree(const subtree *tree)
{
    const rfi_frontal *frontal = tree->shared->frontal;
    rfi_front *front = &frontal->fronts[tree->node];
    const size_t size = (size_t)front->size, pivots = (size_t)front->pivots;
    RFI_TRY(assemble_node(tree, front));
    if (!pivots)
        return RF_OK;
    double *matrix = tree->own_stack, *scales = matrix + size * size;
    for (size_t k = 0; k < pivots && !frontal->symmetric; k++)
        scales[k] = 1 / sqrt(scales[k] + 1e-300);
    const rfi_elimination work = {tree->scratch->context,
                                  tree->threads,
                                  front->size,
                                  front->pivots,
                                  matrix,
                                  frontal->symmetric ? NULL : scales,
                                  front->exchanges,
                                  frontal->symmetric};
    RFI_DISPATCH(work.context, rfi_eliminate)(&work);
    memcpy(front->columns, matrix, size * pivots * sizeof *matrix);
    for (size_t j = pivots; j < size && !frontal->symmetric; j++)
        memcpy(front->rows + (j - pivots) * pivots, matrix + j * size, pivots * sizeof *matrix);
    return RF_OK;
}

static rf_status allocate_factors(rfi_arena *arena, rfi_frontal *frontal)
{
    for (size_t i = 0; i < frontal->order.count; i++) {
        rfi_front *front = &frontal->fronts[frontal->order.items[i]];
        const size_t pivots = (size_t)front->pivots;
        RFI_NEW_RAW(
            arena, front->columns,
            pivots * (frontal->may_pivot ? 2 * (size_t)front->size - pivots : (size_t)front->size));
        RFI_NEW_RAW(arena, front->exchanges, pivots);
        front->rows = front->columns + pivots * front->size;
    }
    RFI_NEW_RAW(arena, frontal->stacks[0], frontal->fronts->stack[0]);
    RFI_NEW_RAW(arena, frontal->stacks[1], frontal->fronts->stack[1]);
    RFI_NEW_RAW(arena, frontal->vector, (size_t)MOST_GROUPS * frontal->size);
    return RF_OK;
}

rf_status rfi_frontal_factor(rfi_arena *arena, rfi_frontal *frontal, bool symmetric,
                             rfi_cell_matrix cell_matrix, const void *job)
{
    const factoring shared = {frontal, cell_matrix, job};
    if (!frontal->vector)
        RFI_TRY(allocate_factors(arena, frontal));
    frontal->symmetric = symmetric;
    RFI_RETURN_WITH_SCRATCH(arena->context, factor_subtree(&(subtree){
                                                &shared, 0, arena->context->threads,
                                                frontal->stacks[0], frontal->stacks[1], scratch}));
}

typedef struct {
    const rfi_frontal *frontal;
    bool transposed;
    size_t vector_count, groups;
    double *const *vectors;
} solving;

static void sweep_front(const solving *work, const rfi_front *front, bool forward, double *local,
                        double *vector)
{
    const rf_context *context = work->frontal->basis->object.context;
    const rfi_factor factor = {front->size, front->pivots, front->columns,
                               work->frontal->symmetric ? NULL : front->rows, front->exchanges};
    for (int k = 0; k < front->size; k++)
        local[k] = vector[front->unknowns[k]];
    (forward ? RFI_DISPATCH(context, rfi_sweep_forward)
             : RFI_DISPATCH(context, rfi_sweep_backward))(&factor, work->transposed, local);
    for (int k = 0; k < (forward ? front->size : front->pivots); k++)
        vector[front->unknowns[k]] = local[k];
}

static rf_status solve_group(void *job, size_t group, const rfi_worker *worker)
{
    const solving *work = job;
    const rfi_frontal *frontal = work->frontal;
    const size_t count = frontal->order.count;
    (void)worker;
    for (size_t step = 0; step < 2 * count; step++) {
        const bool forward = step < count;
        const int node = frontal->order.items[forward ? step : 2 * count - 1 - step];
        for (size_t k = group; k < work->vector_count; k += work->groups)
            sweep_front(work, &frontal->fronts[node], forward,
                        frontal->vector + group * frontal->size, work->vectors[k]);
    }
    return RF_OK;
}

void rfi_frontal_solve_each(const rfi_frontal *frontal, bool transposed, int vector_count,
                            double *const *vectors)
{
    rf_context *context = frontal->basis->object.context;
    const int most =
        frontal->size < LEAST_THREADED_SIZE ? 1 : (int)lesser(context->threads, MOST_GROUPS);
    const int groups = vector_count < most ? vector_count : most;
    solving work = {frontal, transposed, (size_t)vector_count, (size_t)groups, vectors};
    (void)rfi_parallel_for(context, groups, work.groups, solve_group, &work); /* no group fails */
}

void rfi_frontal_solve(const rfi_frontal *frontal, bool transposed, double *vector)
{
    rfi_frontal_solve_each(frontal, transposed, 1, &vector);
}

double rfi_frontal_matrix_seconds(const rfi_frontal *frontal)
{
    double seconds = 0;
    for (size_t i = 0; i < frontal->basis->grid.count; i++)
        seconds += frontal->fronts[i].matrix_seconds;
    return seconds;
}
