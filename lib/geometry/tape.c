#include "geometry/tape.h"

/* A node that is waiting for its operands. */
typedef struct {
    rfi_step step;
    int inner_placement, operands_done;
} visit;

typedef struct {
    rfi_arena *arena, *scratch;
    rfi_tape *tape;
    RFI_LIST(visit) stack;
    int *table; /* open addressing: one more than a step's index, or 0 */
    size_t table_size;
} flattening;

static int *table_slot(const flattening *work, const rf_geometry *node, int placement)
{
    size_t index = rfi_hash_mix((uintptr_t)node, (uint64_t)placement);
    for (;; index++) {
        int *slot = &work->table[index & (work->table_size - 1)];
        if (!*slot)
            return slot;
        const rfi_step *step = &work->tape->steps.items[*slot - 1];
        if (step->node == node && step->placement == placement)
            return slot;
    }
}

static rf_status emit(flattening *work, rfi_step step)
{
    rfi_tape *tape = work->tape;
    size_t first_new = tape->steps.count;
    RFI_PUSH(work->arena, tape->steps, step);
    if (2 * tape->steps.count > work->table_size) {
        work->table_size *= 4;
        RFI_NEW(work->scratch, work->table, work->table_size);
        first_new = 0;
    }
    for (size_t i = first_new; i < tape->steps.count; i++)
        *table_slot(work, tape->steps.items[i].node, tape->steps.items[i].placement) = (int)i + 1;
    return RF_OK;
}

static rf_status enter(flattening *work, const rf_geometry *node, int placement)
{
    rfi_tape *tape = work->tape;
    RFI_CHECK(work->arena->context, tape->steps.count + work->stack.count < RFI_MAX_TAPE,
              RF_ERROR_LIMIT,
              "the geometry has over %d nodes once its moved copies are written out; simplify it",
              RFI_MAX_TAPE);
    int inner = placement;
    if (node->kind == RFI_TRANSFORM || node->kind == RFI_EDGE) {
        similarity map = tape->placements.items[placement].map;
        if (node->kind == RFI_TRANSFORM)
            map = similarity_compose(map, node->map);
        const double scale = hypot(map.factor.x, map.factor.y);
        RFI_CHECK(work->arena->context, scale >= RFI_MIN_LENGTH && scale <= RFI_MAX_LENGTH,
                  RF_ERROR_LIMIT, "a shape is scaled by %g in all; the limits are 1e-50 and 1e50",
                  scale);
        inner = (int)tape->placements.count;
        RFI_PUSH(work->arena, tape->placements, (rfi_placement){node, placement, map});
    }
    RFI_PUSH(work->scratch, work->stack, (visit){{node, -1, -1, placement}, inner, 0});
    return RF_OK;
}

rf_status rfi_tape_build(rfi_arena *arena, const rf_geometry *root, rfi_polygon_form form,
                         rfi_tape *tape)
{
    *tape = (rfi_tape){0};
    RFI_SCRATCH(scratch, arena->context);
    flattening work = {.arena = arena, .scratch = scratch, .tape = tape, .table_size = 64};
    RFI_NEW(scratch, work.table, work.table_size);
    RFI_PUSH(arena, tape->placements, (rfi_placement){NULL, -1, {.factor = {1, 0}}});
    RFI_TRY(enter(&work, root, 0));
    while (work.stack.count) {
        visit *top = &work.stack.items[work.stack.count - 1];
        const rf_geometry *node = top->step.node;
        const rf_geometry *operand = top->operands_done == 0   ? node->a
                                     : top->operands_done == 1 ? node->b
                                                               : NULL;
        if (!operand || node->kind == RFI_STRETCH ||
            (node->kind == RFI_POLYGON && form == RFI_POLYGONS_AS_LEAVES)) {
            work.stack.count--;
            RFI_TRY(emit(&work, top->step));
            continue;
        }
        const int known = *table_slot(&work, operand, top->inner_placement) - 1;
        if (known < 0)
            RFI_TRY(enter(&work, operand, top->inner_placement));
        else
            *(top->operands_done++ ? &top->step.b : &top->step.a) = known;
    }
    return RF_OK;
}
