/* The symbolic phase: which unknowns each front holds, and which it eliminates. */
#include "algebra/frontal.h"

typedef struct {
    rfi_arena *arena;
    rfi_frontal *frontal;
    int *first_cell, *last_cell, *place, *member_of; /* for each unknown */
} planning;

static int cell_size(const rfi_frontal *frontal, const rfi_cell *cell)
{
    return cell->spline_count +
           (frontal->size > frontal->basis->spline_count ? cell->constant_count : 0);
}

/* Cells are numbered depth first, so a subtree holds a range of them. */
static bool is_complete(const planning *plan, int unknown, int first_cell, int end_cell)
{
    return plan->first_cell[unknown] >= first_cell && plan->last_cell[unknown] < end_cell;
}

typedef struct {
    const int *unknowns;
    int count;
} group;

/* Lists the union of the groups, those that are complete first. */
static rf_status list_unknowns(planning *plan, rfi_front *front, const group groups[2],
                               int first_cell, int end_cell)
{
    RFI_NEW_RAW(plan->arena, front->unknowns, (size_t)groups[0].count + groups[1].count);
    for (int complete = 1; complete >= 0; complete--) {
        for (int g = 0; g < 2; g++)
            for (const int *unknown = groups[g].unknowns;
                 unknown < groups[g].unknowns + groups[g].count; unknown++)
                if (!plan->place[*unknown] &&
                    is_complete(plan, *unknown, first_cell, end_cell) == complete) {
                    front->unknowns[front->size++] = *unknown;
                    plan->place[*unknown] = 1;
                }
        if (complete)
            front->pivots = front->size;
    }
    for (int k = 0; k < front->size; k++)
        plan->place[front->unknowns[k]] = 0;
    return RF_OK;
}

static void count_costs(rfi_frontal *frontal, rfi_front *front, const rfi_front *children)
{
    const size_t pivots = (size_t)front->pivots, rest = (size_t)front->size - pivots;
    front->stack[0] = rfi_front_storage(front);
    front->flops = 2.0 / 3 * (pow(front->size, 3) - pow((double)rest, 3));
    frontal->bytes += sizeof(double) * pivots * (front->size + (frontal->may_pivot ? rest : 0));
    for (int k = 0; k < 2 && children; k++) {
        const size_t held = k ? rfi_front_storage(children) : 0;
        front->stack[0] =
            children[k].stack[1] > front->stack[0] ? children[k].stack[1] : front->stack[0];
        front->stack[1] = held + children[k].stack[0] > front->stack[1]
                              ? held + children[k].stack[0]
                              : front->stack[1];
        front->flops += children[k].flops;
    }
}

static rf_status plan_node(planning *plan, int index, int *next_cell)
{
    rfi_frontal *frontal = plan->frontal;
    const rfi_grid_node *node = &frontal->basis->grid.items[index];
    rfi_front *front = &frontal->fronts[index];
    const int first_cell = *next_cell;
    group groups[2] = {0};
    for (int k = 0; k < 2 && node->axis >= 0; k++) {
        RFI_TRY(plan_node(plan, node->child + k, next_cell));
        const rfi_front *child = &frontal->fronts[node->child + k];
        groups[k] = (group){child->unknowns + child->pivots, child->size - child->pivots};
    }
    if (node->cell >= 0) {
        const rfi_cell *cell = &frontal->basis->cells.items[(*next_cell)++];
        groups[0] = (group){cell->unknowns, cell_size(frontal, cell)};
    }
    RFI_TRY(list_unknowns(plan, front, groups, first_cell, *next_cell));
    front->cell_count = *next_cell - first_cell;
    if (front->pivots)
        RFI_PUSH(plan->arena, frontal->order, index);
    count_costs(frontal, front, node->axis >= 0 ? &frontal->fronts[node->child] : NULL);
    return RF_OK;
}

/* Puts what a child passes up in its parent's order, so that lower triangles stay lower and the
 * additions run through memory in one direction. */
static rf_status order_children(planning *plan, int index)
{
    rfi_frontal *frontal = plan->frontal;
    const rfi_grid_node *node = &frontal->basis->grid.items[index];
    rfi_front *front = &frontal->fronts[index];
    if (node->cell >= 0) {
        const rfi_cell *cell = &frontal->basis->cells.items[node->cell];
        RFI_NEW_RAW(plan->arena, front->places[0], (size_t)front->size);
        for (int k = 0; k < front->size; k++)
            plan->place[front->unknowns[k]] = k;
        for (int k = 0; k < front->size; k++)
            front->places[0][k] = plan->place[cell->unknowns[k]];
    }
    for (int side = 0; side < 2 && node->axis >= 0; side++) {
        const int stamp = node->child + side;
        const rfi_front *child = &frontal->fronts[stamp];
        int count = 0;
        RFI_NEW_RAW(plan->arena, front->places[side], (size_t)(child->size - child->pivots));
        for (int k = child->pivots; k < child->size; k++)
            plan->member_of[child->unknowns[k]] = stamp;
        for (int k = 0; k < front->size; k++)
            if (plan->member_of[front->unknowns[k]] == stamp) {
                child->unknowns[child->pivots + count] = front->unknowns[k];
                front->places[side][count++] = k;
            }
    }
    return RF_OK;
}

static rf_status plan_tree(rfi_arena *scratch, rfi_arena *arena, rfi_frontal *frontal)
{
    const rf_basis *basis = frontal->basis;
    const size_t size = (size_t)frontal->size;
    planning plan = {.arena = arena, .frontal = frontal};
    int next_cell = 0;
    RFI_NEW(scratch, plan.first_cell, size);
    RFI_NEW(scratch, plan.last_cell, size);
    RFI_NEW(scratch, plan.place, size);
    RFI_NEW(scratch, plan.member_of, size);
    for (int forward = 0, count = (int)basis->cells.count; forward < count; forward++) {
        const rfi_cell *early = &basis->cells.items[count - 1 - forward],
                       *late = &basis->cells.items[forward];
        for (int k = 0; k < cell_size(frontal, early); k++)
            plan.first_cell[early->unknowns[k]] = count - 1 - forward;
        for (int k = 0; k < cell_size(frontal, late); k++)
            plan.last_cell[late->unknowns[k]] = forward;
    }
    RFI_TRY(plan_node(&plan, 0, &next_cell));
    for (int index = 0; index < (int)basis->grid.count; index++)
        RFI_TRY(order_children(&plan, index));
    frontal->bytes += sizeof(double) * (frontal->fronts->stack[0] + frontal->fronts->stack[1]);
    return RF_OK;
}

rf_status rfi_frontal_plan(rfi_arena *arena, const rf_basis *basis, bool with_constants,
                           bool symmetric, rfi_frontal *frontal)
{
    *frontal = (rfi_frontal){.basis = basis,
                             .size = with_constants ? rfi_basis_size(basis) : basis->spline_count,
                             .may_pivot = !symmetric};
    RFI_NEW(arena, frontal->fronts, basis->grid.count);
    RFI_RETURN_WITH_SCRATCH(arena->context, plan_tree(scratch, arena, frontal));
}
