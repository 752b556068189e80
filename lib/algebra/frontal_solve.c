/* Solves with the factors. The fronts hold the transpose of the matrix. */
#include "algebra/frontal.h"

#include "core/parallel.h"
#include "core/plane.h"

#include <string.h>

/* If there are enough unknowns, threads share out the vectors of a solve, or the two halves of the
 * tree for a single one. */
enum { MOST_GROUPS = 4, LEAST_THREADED_SIZE = 3000, LEAST_FORKED_SIZE = 10000 };

/* A small front takes no longer than a look at the clock. */
enum { FRONTS_PER_POLL = 32 };

typedef struct {
    const rfi_frontal *frontal;
    bool transposed;
    size_t vector_count, groups;
    double *const *vectors;
    bool forward; /* for the halves of the tree */
} solving;

static size_t group_room(const rfi_frontal *frontal)
{
    return (size_t)(1 + RFI_WIDEST) * frontal->largest_front;
}

static size_t eliminating_fronts(const rfi_frontal *frontal, int index)
{
    size_t count = 0;
    for (;; index = frontal->fronts[index].children[0]) {
        const rfi_front *front = &frontal->fronts[index];
        count += front->pivots > 0;
        if (front->children[0] < 0)
            return count;
        count += eliminating_fronts(frontal, front->children[1]);
    }
}

/* The larger child comes first, so the subtrees down that side begin the order. */
rf_status rfi_frontal_prepare_sweeps(rfi_arena *arena, rfi_frontal *frontal)
{
    const rfi_front *fronts = frontal->fronts, *front = &fronts[frontal->root];
    const int least = front->cell_count / 4;
    RFI_NEW_RAW(arena, frontal->sweep_room, MOST_GROUPS * group_room(frontal));
    while (front->children[0] >= 0 && fronts[front->children[1]].cell_count < least)
        front = &fronts[front->children[0]];
    if (front->children[0] < 0 || frontal->size < LEAST_FORKED_SIZE)
        return RF_OK;
    frontal->fork.second = front->children[1];
    frontal->fork.ends[0] = eliminating_fronts(frontal, front->children[0]);
    frontal->fork.ends[1] = frontal->fork.ends[0] + eliminating_fronts(frontal, front->children[1]);
    RFI_NEW_RAW(arena, frontal->fork.pending, (size_t)frontal->size);
    return RF_OK;
}

static void exchange(const rfi_factor *factor, int k, double *local)
{
    const double kept = local[k];
    local[k] = local[factor->exchanges[k]];
    local[factor->exchanges[k]] = kept;
}

/* It reads and updates `pending`, and leaves the pivots' results in `vector`. */
static void sweep_front(const solving *work, const rfi_front *front, bool forward, double *local,
                        double *pending, double *vector)
{
    const rf_context *context = work->frontal->context;
    const rfi_factor *factor = &front->factor;
    const bool by_lower = forward == work->transposed,
               exchanged = by_lower && !work->frontal->symmetric;
    const double *tiles = by_lower ? factor->lower : factor->upper;
    double *shifted = local + (factor->pivots - front->pivots);
    memset(local + front->pivots, 0, (factor->size - front->pivots) * sizeof *local);
    for (int k = 0; k < front->pivots; k++)
        local[k] = pending[front->unknowns[k]];
    for (int k = front->pivots; k < front->count; k++)
        shifted[k] = pending[front->unknowns[k]];
    if (forward) {
        for (int k = 0; k < front->pivots && exchanged; k++)
            exchange(factor, k, local);
        RFI_CALL(context, rfi_sweep_forward, factor->size, factor->pivots, tiles, local);
        if (front->indefinite)
            rfi_apply_signs(factor, local);
        for (int k = front->pivots; k < front->count; k++)
            pending[front->unknowns[k]] = shifted[k];
    } else {
        RFI_CALL(context, rfi_sweep_backward, factor->size, factor->pivots, tiles,
                 local + factor->size, local);
        for (int k = front->pivots - 1; k >= 0 && exchanged; k--)
            exchange(factor, k, local);
    }
    for (int k = 0; k < front->pivots; k++)
        vector[front->unknowns[k]] = local[k];
}

/* The fronts from `first` to `end` in the order, for a group of the vectors. `pending` stands in
 * for a single one until the end of a forward sweep, or is NULL. */
static rf_status sweep(const solving *work, bool forward, size_t first, size_t end, size_t group,
                       double *pending)
{
    const rfi_frontal *frontal = work->frontal;
    for (size_t step = first; step < end; step++) {
        if (step % FRONTS_PER_POLL == FRONTS_PER_POLL - 1)
            RFI_TRY(rfi_poll(frontal->context));
        const int front = frontal->order.items[forward ? step : first + end - 1 - step];
        for (size_t k = group % work->groups; k < work->vector_count; k += work->groups)
            sweep_front(work, &frontal->fronts[front], forward,
                        frontal->sweep_room + group * group_room(frontal),
                        pending ? pending : work->vectors[k], work->vectors[k]);
    }
    return RF_OK;
}

static rf_status solve_group(void *job, size_t group, const rfi_worker *worker)
{
    const solving *work = job;
    (void)worker;
    RFI_TRY(sweep(work, true, 0, work->frontal->order.count, group, NULL));
    return sweep(work, false, 0, work->frontal->order.count, group, NULL);
}

static rf_status sweep_half(void *job, size_t half, const rfi_worker *worker)
{
    const solving *work = job;
    const rfi_frontal *frontal = work->frontal;
    (void)worker;
    return sweep(work, work->forward, half ? frontal->fork.ends[0] : 0, frontal->fork.ends[half],
                 half, half && work->forward ? frontal->fork.pending : NULL);
}

rf_status rfi_frontal_solve_each(const rfi_frontal *frontal, bool transposed, int vector_count,
                                 double *const *vectors)
{
    rf_context *context = frontal->context;
    const int most =
        frontal->size < LEAST_THREADED_SIZE ? 1 : (int)lesser(context->threads, MOST_GROUPS);
    const int groups = vector_count < most ? vector_count : most;
    solving work = {frontal, transposed, (size_t)vector_count, (size_t)groups, vectors};
    return rfi_parallel_for(context, groups, work.groups, solve_group, &work);
}

/* One thread goes the same way as two, so that the rounding is the same. */
rf_status rfi_frontal_solve(const rfi_frontal *frontal, bool transposed, double *vector)
{
    rf_context *context = frontal->context;
    solving work = {frontal, transposed, 1, 1, &vector, true};
    double *pending = frontal->fork.pending;
    if (pending) {
        const rfi_front *second = &frontal->fronts[frontal->fork.second];
        memcpy(pending, vector, frontal->size * sizeof *pending);
        for (int k = second->pivots; k < second->count; k++)
            pending[second->unknowns[k]] = 0;
        RFI_TRY(rfi_parallel_for(context, context->threads, 2, sweep_half, &work));
        for (int k = second->pivots; k < second->count; k++)
            vector[second->unknowns[k]] += pending[second->unknowns[k]];
    }
    RFI_TRY(sweep(&work, true, frontal->fork.ends[1], frontal->order.count, 0, NULL));
    RFI_TRY(sweep(&work, false, frontal->fork.ends[1], frontal->order.count, 0, NULL));
    work.forward = false;
    return pending ? rfi_parallel_for(context, context->threads, 2, sweep_half, &work) : RF_OK;
}
