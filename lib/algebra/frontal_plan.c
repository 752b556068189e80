/* The symbolic phase: which unknowns each front holds, and which it eliminates. */
#include "algebra/frontal.h"

#include "algebra/merges.h"

typedef struct {
    rfi_arena *arena;
    rfi_frontal *frontal;
    const rfi_connectivity *graph;
    const rfi_merge *merges;
    /* For each unknown. */
    int *cell_count; /* that it lives on */
    int *seen;       /* of those, in the front at hand */
    int *mark;
    int **seen_in; /* for each front: that count for each of its unknowns */
} planning;

typedef struct {
    const int *unknowns, *seen; /* the second is NULL for a cell's own */
    int count;
} group;

/* Lists the union of the groups, those that are complete first. */
static rf_status list_unknowns(rfi_arena *scratch, planning *plan, int index, const group groups[2])
{
    rfi_front *front = &plan->frontal->fronts[index];
    const size_t most = (size_t)groups[0].count + groups[1].count;
    RFI_NEW_RAW(plan->arena, front->unknowns, most);
    RFI_NEW_RAW(scratch, plan->seen_in[index], most);
    for (int g = 0; g < 2; g++)
        for (int k = 0; k < groups[g].count; k++)
            plan->seen[groups[g].unknowns[k]] += groups[g].seen ? groups[g].seen[k] : 1;
    for (int complete = 1; complete >= 0; complete--) {
        for (int g = 0; g < 2; g++)
            for (int k = 0; k < groups[g].count; k++) {
                const int unknown = groups[g].unknowns[k], seen = plan->seen[unknown];
                if (!seen || (complete && seen < plan->cell_count[unknown]))
                    continue;
                plan->seen_in[index][front->count] = seen;
                front->unknowns[front->count++] = unknown;
                plan->seen[unknown] = 0;
            }
        if (complete)
            front->pivots = front->count;
    }
    /* A vertex's or an edge's unknowns are numbered together, and so stay together. */
    rfi_sort_ints(front->unknowns, (size_t)front->pivots);
    front->factor.pivots = rfi_padded_pivots(front->pivots);
    front->factor.size = (int)rfi_padded((size_t)rfi_front_row(front, front->count));
    return RF_OK;
}

static size_t larger(size_t a, size_t b)
{
    return a > b ? a : b;
}

static void count_costs(rfi_frontal *frontal, rfi_front *front)
{
    front->stack[0] = rfi_front_storage(front);
    front->flops = 2.0 / 3 * (pow(front->count, 3) - pow(front->count - front->pivots, 3));
    front->cell_count = front->children[0] < 0;
    frontal->bytes +=
        sizeof(double) * (1 + frontal->may_pivot) * rfi_factor_storage(&front->factor);
    if (front->factor.size > frontal->largest_front)
        frontal->largest_front = front->factor.size;
    for (int k = 0; k < 2 && front->children[0] >= 0; k++) {
        const rfi_front *child = &frontal->fronts[front->children[k]];
        const size_t held = k ? rfi_front_storage(&frontal->fronts[front->children[0]]) : 0;
        front->stack[0] = larger(front->stack[0], child->stack[1]);
        front->stack[1] = larger(front->stack[1], held + child->stack[0]);
        front->flops += child->flops;
        front->cell_count += child->cell_count;
    }
}

static rf_status plan_front(rfi_arena *scratch, planning *plan, int index)
{
    rfi_frontal *frontal = plan->frontal;
    rfi_front *front = &frontal->fronts[index];
    const int cells = plan->graph->cell_count;
    group groups[2] = {0};
    RFI_TRY(rfi_poll(scratch->context));
    front->children[0] = front->children[1] = -1;
    if (index < cells)
        groups[0] =
            (group){plan->graph->cells[index].unknowns, NULL, plan->graph->cells[index].count};
    for (int k = 0; k < 2 && index >= cells; k++) {
        /* The larger goes first, so that little waits on the stack beneath it. */
        const int *parts = plan->merges[index - cells].parts;
        const bool swap =
            frontal->fronts[parts[1]].cell_count > frontal->fronts[parts[0]].cell_count;
        const int part = front->children[k] = parts[k != swap];
        const rfi_front *child = &frontal->fronts[part];
        groups[k] = (group){child->unknowns + child->pivots, plan->seen_in[part] + child->pivots,
                            child->count - child->pivots};
    }
    RFI_TRY(list_unknowns(scratch, plan, index, groups));
    count_costs(frontal, front);
    return RF_OK;
}

static rf_status place_cell(planning *plan, int index)
{
    rfi_front *front = &plan->frontal->fronts[index];
    const rfi_cell_unknowns *cell = &plan->graph->cells[index];
    RFI_NEW_RAW(plan->arena, front->places[0], (size_t)front->count);
    for (int k = 0; k < front->count; k++)
        plan->seen[front->unknowns[k]] = rfi_front_row(front, k);
    for (int k = 0; k < front->count; k++)
        front->places[0][k] = plan->seen[cell->unknowns[k]];
    return RF_OK;
}

/* Puts what each child passes up in its parent's order, so that lower triangles stay lower and the
 * additions run through memory in one direction. */
static rf_status order_subtree(planning *plan, int index)
{
    rfi_frontal *frontal = plan->frontal;
    rfi_front *front = &frontal->fronts[index];
    RFI_TRY(rfi_poll(frontal->context));
    if (front->children[0] < 0)
        RFI_TRY(place_cell(plan, index));
    for (int side = 0; side < 2 && front->children[0] >= 0; side++) {
        const int stamp = front->children[side] + 1;
        const rfi_front *child = &frontal->fronts[front->children[side]];
        int count = 0;
        RFI_NEW_RAW(plan->arena, front->places[side], (size_t)(child->count - child->pivots));
        for (int k = child->pivots; k < child->count; k++)
            plan->mark[child->unknowns[k]] = stamp;
        for (int k = 0; k < front->count; k++)
            if (plan->mark[front->unknowns[k]] == stamp) {
                child->unknowns[child->pivots + count] = front->unknowns[k];
                front->places[side][count++] = rfi_front_row(front, k);
            }
        RFI_TRY(order_subtree(plan, front->children[side]));
    }
    if (front->pivots)
        RFI_PUSH(plan->arena, frontal->order, index);
    return RF_OK;
}

rf_status rfi_frontal_plan(rfi_arena *arena, const rfi_connectivity *graph, bool symmetric,
                           rfi_frontal *frontal)
{
    *frontal = (rfi_frontal){.context = arena->context,
                             .size = graph->size,
                             .may_pivot = !symmetric,
                             .root = 2 * graph->cell_count - 2};
    RFI_NEW(arena, frontal->fronts, (size_t)frontal->root + 1);
    RFI_SCRATCH(scratch, arena->context);
    const size_t size = (size_t)frontal->size;
    planning plan = {.arena = arena, .frontal = frontal, .graph = graph};
    rfi_merge *merges;
    RFI_TRY(rfi_order_merges(scratch, graph, &merges));
    plan.merges = merges;
    RFI_NEW(scratch, plan.cell_count, size);
    RFI_NEW(scratch, plan.seen, size);
    RFI_NEW(scratch, plan.mark, size);
    RFI_NEW(scratch, plan.seen_in, (size_t)frontal->root + 1);
    for (const rfi_cell_unknowns *cell = graph->cells; cell < graph->cells + graph->cell_count;
         cell++)
        for (int k = 0; k < cell->count; k++)
            plan.cell_count[cell->unknowns[k]]++;
    for (int index = 0; index <= frontal->root; index++)
        RFI_TRY(plan_front(scratch, &plan, index));
    const rfi_front *root = &frontal->fronts[frontal->root];
    frontal->bytes += sizeof(double) * (root->stack[0] + root->stack[1]);
    return order_subtree(&plan, frontal->root);
}
