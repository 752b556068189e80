/* Solves with the factors. The fronts hold the transpose of the matrix. */
#include "algebra/frontal.h"

#include "core/parallel.h"

#include <string.h>

/* Threads share out the vectors of a solve, if there are enough unknowns. */
enum { MOST_GROUPS = 4, LEAST_THREADED_SIZE = 3000 };

typedef struct {
    const rfi_frontal *frontal;
    bool transposed;
    size_t vector_count, groups;
    double *const *vectors;
} solving;

static size_t group_room(const rfi_frontal *frontal)
{
    return (size_t)(1 + RFI_WIDEST) * frontal->largest_front;
}

rf_status rfi_frontal_prepare_sweeps(rfi_arena *arena, rfi_frontal *frontal)
{
    RFI_NEW_RAW(arena, frontal->sweep_room, MOST_GROUPS * group_room(frontal));
    return RF_OK;
}

static void exchange(const rfi_factor *factor, int k, double *local)
{
    const double kept = local[k];
    local[k] = local[factor->exchanges[k]];
    local[factor->exchanges[k]] = kept;
}

static void sweep_front(const solving *work, const rfi_front *front, bool forward, double *local,
                        double *vector)
{
    const rf_context *context = work->frontal->basis->object.context;
    const rfi_factor *factor = &front->factor;
    const bool by_lower = forward == work->transposed,
               exchanged = by_lower && !work->frontal->symmetric;
    const double *tiles = by_lower ? factor->lower : factor->upper;
    double *shifted = local + (factor->pivots - front->pivots);
    memset(local + front->pivots, 0, (factor->size - front->pivots) * sizeof *local);
    for (int k = 0; k < front->pivots; k++)
        local[k] = vector[front->unknowns[k]];
    for (int k = front->pivots; k < front->count; k++)
        shifted[k] = vector[front->unknowns[k]];
    if (forward) {
        for (int k = 0; k < front->pivots && exchanged; k++)
            exchange(factor, k, local);
        RFI_DISPATCH(context, rfi_sweep_forward)(factor->size, factor->pivots, tiles, local);
        for (int k = front->pivots; k < front->count; k++)
            vector[front->unknowns[k]] = shifted[k];
    } else {
        RFI_DISPATCH(context, rfi_sweep_backward)
        (factor->size, factor->pivots, tiles, local + factor->size, local);
        for (int k = front->pivots - 1; k >= 0 && exchanged; k--)
            exchange(factor, k, local);
    }
    for (int k = 0; k < front->pivots; k++)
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
        const int front = frontal->order.items[forward ? step : 2 * count - 1 - step];
        for (size_t k = group; k < work->vector_count; k += work->groups)
            sweep_front(work, &frontal->fronts[front], forward,
                        frontal->sweep_room + group * group_room(frontal), work->vectors[k]);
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
