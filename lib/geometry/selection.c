#include "geometry/selection.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_NAMES = 20000000 };

static uint64_t edge_key(const rf_geometry *leaf, const rfi_edge *edge)
{
    return rfi_hash_mix(leaf->hash, edge->number);
}

static int by_key(const void *a, const void *b)
{
    const uint64_t p = ((const rfi_arc_name *)a)->key, q = ((const rfi_arc_name *)b)->key;
    return (p > q) - (p < q);
}

rf_status rfi_name_arcs(rfi_arena *arena, const rfi_boundary *boundary, rfi_arc_names *names)
{
    const rfi_placement *placements = boundary->tape.placements.items;
    for (int arc = 0; arc < (int)boundary->arcs.count; arc++)
        for (int s = boundary->arcs.items[arc].source; s >= 0;
             s = boundary->sources.items[s].next) {
            const rfi_step *step = &boundary->tape.steps.items[boundary->sources.items[s].step];
            uint64_t key = edge_key(step->node, boundary->sources.items[s].edge);
            for (int p = step->placement; p >= 0; p = placements[p].outer) {
                RFI_CHECK(arena->context, names->count < MAX_NAMES, RF_ERROR_LIMIT,
                          "the edges lie under more than %d moves, turns and scalings in all; "
                          "combine them",
                          MAX_NAMES);
                RFI_PUSH(arena, *names, (rfi_arc_name){key, arc});
                key = p ? rfi_hash_mix(key, placements[p].node->hash) : key;
            }
        }
    if (names->count)
        qsort(names->items, names->count, sizeof *names->items, by_key);
    return RF_OK;
}

/* False if a choice of edge above the step rules this one out. */
static bool placed_key(const rfi_tape *tape, const rfi_step *step, const rfi_edge *edge,
                       uint64_t *key)
{
    *key = edge_key(step->node, edge);
    for (int p = step->placement; p > 0; p = tape->placements.items[p].outer) {
        const rf_geometry *node = tape->placements.items[p].node;
        if (node->kind == RFI_TRANSFORM)
            *key = rfi_hash_mix(*key, node->hash);
        else if (node->side != RFI_NO_SIDE ? node->side != edge->side : node->edge != edge->number)
            return false;
    }
    return true;
}

typedef RFI_LIST(uint64_t) key_list;

static rf_status list_keys(rfi_arena *arena, const rf_geometry *piece, key_list *keys)
{
    rfi_tape tape;
    RFI_TRY(rfi_tape_build(arena, piece, RFI_POLYGONS_AS_LEAVES, &tape));
    RFI_FOR_EACH (step, tape.steps) {
        uint64_t key;
        for (size_t k = 0; k < step->node->edges.count; k++)
            if (placed_key(&tape, step, &step->node->edges.items[k], &key))
                RFI_PUSH(arena, *keys, key);
    }
    return RF_OK;
}

rf_status rfi_select_arcs(rfi_arena *arena, const rfi_arc_names *names, const rf_geometry *piece,
                          rfi_ints *arcs)
{
    key_list keys = {0};
    *arcs = (rfi_ints){0};
    RFI_REQUIRE_POINTER(arena->context, piece);
    RFI_TRY(list_keys(arena, piece, &keys));
    for (size_t i = 0; i < keys.count && names->count; i++) {
        const rfi_arc_name wanted = {keys.items[i], 0};
        const rfi_arc_name *name =
            bsearch(&wanted, names->items, names->count, sizeof wanted, by_key);
        while (name && name > names->items && name[-1].key == wanted.key)
            name--;
        for (; name && name < names->items + names->count && name->key == wanted.key; name++)
            RFI_PUSH(arena, *arcs, name->arc);
    }
    RFI_CHECK(arena->context, arcs->count, RF_ERROR_GEOMETRY,
              "the piece is not on the boundary of the fluid: it lies outside the fluid or inside "
              "another body, or the region was not built from it");
    rfi_sort_ints(arcs->items, arcs->count);
    size_t distinct = 1;
    for (size_t i = 1; i < arcs->count; i++)
        if (arcs->items[i] != arcs->items[distinct - 1])
            arcs->items[distinct++] = arcs->items[i];
    arcs->count = distinct;
    return RF_OK;
}

/* By its side, which has a `name`, or else by its index. */
static rf_status choose_edge(const rf_geometry *a, size_t index, rfi_side side, const char *name,
                             rf_geometry **piece)
{
    rf_context *context = a->object.context;
    RFI_OWNED rf_geometry *node = NULL;
    RFI_TRY(rfi_node_create(context, RFI_EDGE, a, NULL, &node));
    node->edge = index;
    node->side = side;
    RFI_SCRATCH(scratch, context);
    key_list keys = {0};
    RFI_TRY(list_keys(scratch, node, &keys));
    RFI_REQUIRE(
        context, keys.count || !name,
        "the shape has no side \"%s\"; rectangles have all four, and strips a bottom and a top",
        name);
    RFI_REQUIRE(context, keys.count, "the shape has no edge %zu; edges count from 0", index);
    return RFI_HAND_OVER(node, piece);
}

rf_status rf_geometry_side(const rf_geometry *a, const char *name, rf_geometry **piece)
{
    static const char *const names[] = {
        [RFI_BOTTOM] = "bottom", [RFI_RIGHT] = "right", [RFI_TOP] = "top", [RFI_LEFT] = "left"};
    RFI_CREATE_FROM(a, context, piece);
    RFI_REQUIRE_POINTER(context, name);
    for (size_t side = 0; side < sizeof names / sizeof *names; side++)
        if (names[side] && strcmp(name, names[side]) == 0)
            return choose_edge(a, 0, (rfi_side)side, name, piece);
    return RFI_FAIL(context, RF_ERROR_ARGUMENT,
                    "\"%.60s\" is no side; use \"bottom\", \"right\", \"top\" or \"left\"", name);
}

rf_status rf_geometry_edge(const rf_geometry *a, size_t index, rf_geometry **piece)
{
    RFI_BEGIN_CREATE(a, a->object.context, piece);
    return choose_edge(a, index, RFI_NO_SIDE, NULL, piece);
}
