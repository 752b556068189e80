/* The numeric phase. Fronts live on two stacks that alternate with depth, so that a child's Schur
 * complement can stay where it was computed until its parent takes it. The diagonal that a front's
 * unknowns had before any elimination scales the choice of pivots. */
#include "algebra/frontal.h"

#include "core/parallel.h"
#include "core/plane.h"

#include <string.h>

/* The cost of a cell's matrix, in flops of elimination, for sharing out the work. */
static const double CELL_FLOPS = 2e6;

/* A subtree repays a thread of its own if it has the work of this many cells, and this share of
 * that of both. */
static const double LEAST_FORKED_CELLS = 4, LEAST_FORKED_SHARE = 0.15;

typedef struct {
    const rfi_frontal *frontal;
    rfi_cell_matrix cell_matrix;
    const void *job;
} factoring;

typedef struct {
    const factoring *shared;
    int front, threads;
    double *own_stack, *child_stack; /* the front is left at the start of the first */
    rfi_arena *scratch;
} subtree;

static rf_status factor_subtree(const subtree *tree);

static double *first_diagonal(const rfi_front *front, double *matrix)
{
    return matrix + (size_t)front->factor.size * front->factor.size;
}

static rf_status assemble_cell(const subtree *tree, rfi_front *front)
{
    const size_t size = (size_t)front->factor.size;
    const double start = rfi_now();
    rfi_arena_clear(tree->scratch);
    RFI_TRY(tree->shared->cell_matrix(tree->shared->job, (size_t)tree->front, tree->scratch,
                                      front->places[0], size, tree->own_stack));
    for (size_t k = 0; k < size; k++)
        first_diagonal(front, tree->own_stack)[k] = fabs(tree->own_stack[k * size + k]);
    front->matrix_seconds = rfi_now() - start;
    return RF_OK;
}

static rf_status sum_children(const subtree *tree, const rfi_front *front, const subtree sides[2])
{
    const rfi_frontal *frontal = tree->shared->frontal;
    double *diagonal = first_diagonal(front, tree->own_stack);
    rfi_update updates[2];
    int *room;
    rfi_arena_clear(tree->scratch);
    RFI_NEW_RAW(tree->scratch, room, 2 * (size_t)front->factor.size);
    memset(diagonal, 0, front->factor.size * sizeof *diagonal);
    for (int side = 0; side < 2; side++) {
        const rfi_front *child = &frontal->fronts[sides[side].front];
        const size_t size = (size_t)child->factor.size, first = (size_t)child->factor.pivots;
        updates[side] = (rfi_update){sides[side].own_stack + first * size + first, size,
                                     child->count - child->pivots, front->places[side]};
        for (int k = 0; k < updates[side].count; k++)
            diagonal[front->places[side][k]] +=
                first_diagonal(child, sides[side].own_stack)[first + k];
    }
    RFI_CALL(tree->scratch->context, rfi_sum_updates, updates, frontal->symmetric,
             front->factor.size, room, tree->own_stack);
    return RF_OK;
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

/* Children of like cost run side by side, the second on stacks of its own. */
static rf_status assemble_children(const subtree *tree, rfi_front *front)
{
    RFI_SCRATCH(extra, tree->scratch->context);
    const rfi_front *fronts = tree->shared->frontal->fronts, *first = &fronts[front->children[0]],
                    *second = &fronts[front->children[1]];
    const double work[2] = {subtree_work(first), subtree_work(second)};
    subtree sides[2] = {{tree->shared, front->children[0], tree->threads, tree->child_stack,
                         tree->own_stack, tree->scratch}};
    sides[1] = sides[0];
    sides[1].front = front->children[1];
    sides[1].own_stack += rfi_front_storage(first);
    if (tree->threads > 1 &&
        lesser(work[0], work[1]) >
            greater(LEAST_FORKED_CELLS * CELL_FLOPS, LEAST_FORKED_SHARE * (work[0] + work[1]))) {
        sides[0].threads =
            (int)clamp(round(tree->threads * work[0] / (work[0] + work[1])), 1, tree->threads - 1);
        sides[1].threads -= sides[0].threads;
        RFI_NEW_RAW(extra, sides[1].own_stack, second->stack[0]);
        RFI_NEW_RAW(extra, sides[1].child_stack, second->stack[1]);
        RFI_TRY(rfi_parallel_for(extra->context, 2, 2, run_forked, sides));
    } else {
        RFI_TRY(factor_subtree(&sides[0]));
        RFI_TRY(factor_subtree(&sides[1]));
    }
    front->matrix_seconds = first->matrix_seconds + second->matrix_seconds;
    return sum_children(tree, front, sides);
}

static rf_status factor_subtree(const subtree *tree)
{
    const rfi_frontal *frontal = tree->shared->frontal;
    rfi_front *front = &frontal->fronts[tree->front];
    rfi_factor *factor = &front->factor;
    RFI_TRY(front->children[0] < 0 ? assemble_cell(tree, front) : assemble_children(tree, front));
    if (!front->pivots)
        return RF_OK;
    double *scales = frontal->symmetric ? NULL : first_diagonal(front, tree->own_stack);
    for (int k = 0; k < factor->pivots && scales; k++)
        scales[k] = 1 / sqrt(scales[k] + 1e-300);
    factor->upper = factor->lower + (scales ? rfi_factor_storage(factor) : 0);
    rf_context *context = tree->scratch->context;
    front->indefinite =
        RFI_CALL(context, rfi_eliminate,
                 &(rfi_elimination){context, tree->threads, tree->own_stack, scales, *factor});
    return rfi_poll(context);
}

static rf_status allocate_factors(rfi_arena *arena, rfi_frontal *frontal)
{
    for (size_t i = 0; i < frontal->order.count; i++) {
        rfi_factor *factor = &frontal->fronts[frontal->order.items[i]].factor;
        RFI_NEW_RAW(arena, factor->lower, (1 + frontal->may_pivot) * rfi_factor_storage(factor));
        if (frontal->may_pivot)
            RFI_NEW_RAW(arena, factor->exchanges, (size_t)factor->pivots);
    }
    return rfi_frontal_prepare_sweeps(arena, frontal);
}

rf_status rfi_frontal_factor(rfi_arena *arena, rfi_frontal *frontal, bool symmetric,
                             rfi_cell_matrix cell_matrix, const void *job)
{
    const factoring shared = {frontal, cell_matrix, job};
    if (!frontal->sweep_room)
        RFI_TRY(allocate_factors(arena, frontal));
    frontal->symmetric = symmetric;
    RFI_SCRATCH(stacks, arena->context);
    RFI_SCRATCH(scratch, arena->context);
    const size_t *sizes = frontal->fronts[frontal->root].stack;
    double *room;
    RFI_NEW_RAW(stacks, room, sizes[0] + sizes[1]);
    return factor_subtree(&(subtree){&shared, frontal->root, arena->context->threads, room,
                                     room + sizes[0], scratch});
}
