#include "geometry/selection.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_NAMES = 20000000 };

static uint64_t edge_key(const rf_geometry *leaf, const rfi_edge *edge)
{
    return rfi_hash_mix(leaf->hash, (uint64_t)(edge - leaf->edges.items));
}

/* Names the fillets at the corners of a leaf. */
static uint64_t corner_key(const rf_geometry *leaf)
{
    return rfi_hash_mix(leaf->hash, UINT64_MAX);
}

static int by_key(const void *a, const void *b)
{
    const uint64_t p = ((const rfi_arc_name *)a)->key, q = ((const rfi_arc_name *)b)->key;
    return (p > q) - (p < q);
}

static rf_status add_names(rfi_arena *arena, const rfi_tape *tape, const rfi_step *step,
                           rfi_alias name, rfi_aliases *names)
{
    const rfi_placement *placements = tape->placements.items;
    for (int p = step->placement; p >= 0; p = placements[p].outer) {
        RFI_PUSH(arena, *names, name);
        name.key = p ? rfi_hash_mix(name.key, placements[p].node->hash) : name.key;
    }
    return RF_OK;
}

rf_status rfi_list_names(rfi_arena *arena, const rfi_boundary *boundary, const rfi_arc *arc,
                         bool of_corner, rfi_aliases *names)
{
    const rfi_tape *tape = &boundary->tape;
    for (int s = arc->source; s >= 0; s = boundary->sources.items[s].next) {
        const rfi_step *step = &tape->steps.items[boundary->sources.items[s].step];
        const rfi_edge *edge = boundary->sources.items[s].edge;
        const similarity map = rfi_step_map(tape, step);
        const uint64_t key = of_corner ? corner_key(step->node) : edge_key(step->node, edge);
        RFI_TRY(add_names(arena, tape, step, (rfi_alias){key, map, of_corner}, names));
        RFI_FOR_EACH (alias, edge->aliases)
            if (!of_corner || alias->of_corner)
                RFI_TRY(add_names(
                    arena, tape, step,
                    (rfi_alias){alias->key, similarity_compose(map, alias->map), alias->of_corner},
                    names));
    }
    return RF_OK;
}

rf_status rfi_name_arcs(rfi_arena *arena, const rfi_boundary *boundary, rfi_arc_names *names)
{
    RFI_SCRATCH(scratch, arena->context);
    rfi_aliases own = {0};
    for (int arc = 0; arc < (int)boundary->arcs.count; arc++) {
        const vec2 middle = rfi_curve_point_at(&boundary->arcs.items[arc].curve, 0.5);
        own.count = 0;
        RFI_TRY(rfi_list_names(scratch, boundary, &boundary->arcs.items[arc], false, &own));
        RFI_CHECK(arena->context, names->count + own.count <= MAX_NAMES, RF_ERROR_LIMIT,
                  "the edges lie under more than %d moves, turns and scalings in all; combine them",
                  MAX_NAMES);
        RFI_FOR_EACH (name, own)
            RFI_PUSH(arena, *names,
                     (rfi_arc_name){name->key, arc, similarity_undo(name->map, middle)});
    }
    if (names->count)
        qsort(names->items, names->count, sizeof *names->items, by_key);
    return RF_OK;
}

/* Puts the key under the transforms above the step. False if a choice of edge there rules this one
 * out, as any does a part, whose `edge` is NULL. */
static bool place_key(const rfi_tape *tape, const rfi_step *step, const rfi_edge *edge,
                      uint64_t *key)
{
    for (int p = step->placement; p > 0; p = tape->placements.items[p].outer) {
        const rf_geometry *node = tape->placements.items[p].node;
        if (node->kind == RFI_TRANSFORM)
            *key = rfi_hash_mix(*key, node->hash);
        else if (!edge || (node->side != RFI_NO_SIDE ? node->side != edge->side
                                                     : node->edge != edge->number))
            return false;
    }
    return true;
}

uint64_t rfi_source_key(const rfi_tape *tape, const rfi_source *source)
{
    const rfi_step *step = &tape->steps.items[source->step];
    uint64_t key = edge_key(step->node, source->edge);
    (void)place_key(tape, step, source->edge, &key);
    return key;
}

typedef struct {
    uint64_t key;
    const rfi_edge_part *part; /* or NULL for the whole edge */
} wanted_edge;

typedef RFI_LIST(wanted_edge) key_list;

static rf_status list_keys(rfi_arena *arena, const rf_geometry *piece, key_list *keys)
{
    rfi_tape tape;
    RFI_TRY(rfi_tape_build(arena, piece, RFI_POLYGONS_AS_LEAVES, &tape));
    RFI_FOR_EACH (step, tape.steps) {
        RFI_FOR_EACH (edge, step->node->edges) {
            uint64_t key = edge_key(step->node, edge);
            if (place_key(&tape, step, edge, &key))
                RFI_PUSH(arena, *keys, (wanted_edge){key});
        }
        uint64_t corners = corner_key(step->node);
        if (step->node->edges.count && place_key(&tape, step, NULL, &corners))
            RFI_PUSH(arena, *keys, (wanted_edge){corners});
        RFI_FOR_EACH (part, step->node->parts) {
            uint64_t key = part->key;
            if (place_key(&tape, step, NULL, &key))
                RFI_PUSH(arena, *keys, (wanted_edge){key, part});
        }
    }
    return RF_OK;
}

static rf_status add_named(rfi_arena *arena, const rfi_arc_names *names, const wanted_edge *edge,
                           rfi_ints *arcs)
{
    const rfi_arc_name wanted = {edge->key};
    const rfi_arc_name *name = bsearch(&wanted, names->items, names->count, sizeof wanted, by_key);
    while (name && name > names->items && name[-1].key == wanted.key)
        name--;
    for (; name && name < names->items + names->count && name->key == wanted.key; name++)
        if (!edge->part ||
            rfi_curve_distance(&edge->part->curve, name->middle) <= edge->part->slack)
            RFI_PUSH(arena, *arcs, name->arc);
    return RF_OK;
}

rf_status rfi_find_arcs(rfi_arena *arena, const rfi_arc_names *names, const rf_geometry *piece,
                        rfi_ints *arcs)
{
    key_list keys = {0};
    *arcs = (rfi_ints){0};
    RFI_REQUIRE_POINTER(arena->context, piece);
    RFI_TRY(list_keys(arena, piece, &keys));
    for (size_t i = 0; i < keys.count && names->count; i++)
        RFI_TRY(add_named(arena, names, &keys.items[i], arcs));
    if (!arcs->count)
        return RF_OK;
    rfi_sort_ints(arcs->items, arcs->count);
    size_t distinct = 1;
    for (size_t i = 1; i < arcs->count; i++)
        if (arcs->items[i] != arcs->items[distinct - 1])
            arcs->items[distinct++] = arcs->items[i];
    arcs->count = distinct;
    return RF_OK;
}

rf_status rfi_select_arcs(rfi_arena *arena, const rfi_arc_names *names, const rf_geometry *piece,
                          rfi_ints *arcs)
{
    RFI_TRY(rfi_find_arcs(arena, names, piece, arcs));
    RFI_CHECK(arena->context, arcs->count, RF_ERROR_GEOMETRY,
              "the piece is not on the boundary of the fluid: it lies outside the fluid, inside "
              "another body or in a dead pocket, or the region was not built from it");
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
    RFI_REQUIRE(context, keys.count || !name,
                "the shape has no side \"%s\"; rectangles have a left, right, bottom and top, "
                "strips the last two, and open channels a start and an end",
                name);
    RFI_REQUIRE(context, keys.count, "the shape has no edge %zu; edges count from 0", index);
    return RFI_HAND_OVER(node, piece);
}

rf_status rf_geometry_side(const rf_geometry *a, const char *name, rf_geometry **piece)
{
    static const char *const names[] = {
        [RFI_BOTTOM] = "bottom", [RFI_RIGHT] = "right", [RFI_TOP] = "top",
        [RFI_LEFT] = "left",     [RFI_START] = "start", [RFI_END] = "end"};
    RFI_CREATE_FROM(a, context, piece);
    RFI_REQUIRE_POINTER(context, name);
    for (size_t side = 0; side < sizeof names / sizeof *names; side++)
        if (names[side] && strcmp(name, names[side]) == 0)
            return choose_edge(a, 0, (rfi_side)side, name, piece);
    return RFI_FAIL(
        context, RF_ERROR_ARGUMENT,
        "\"%.60s\" is no side; use \"bottom\", \"right\", \"top\", \"left\", \"start\" or \"end\"",
        name);
}

rf_status rf_geometry_edge(const rf_geometry *a, size_t index, rf_geometry **piece)
{
    RFI_BEGIN_CREATE(a, a->object.context, piece);
    return choose_edge(a, index, RFI_NO_SIDE, NULL, piece);
}
