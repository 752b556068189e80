/* Which patches lie inside which. Their edges are cut where they meet, and each part is looked at
 * from both sides. A patch is *inside* another if every part is: it may touch the other's edge at
 * points, but neither cross it nor run along it. */
#include "core/watch.h"
#include "drawing/sketch.h"

#include <stdlib.h>

enum { MAX_DEPTH = 1000 };

/* A part is looked at half way along this share of it, where no symmetry puts a near contact. */
static const double SHARE = 0.764;

/* A curve that rounding has pushed a gap over its tangent is cut for a length of under this many
 * times the root of the gap and its size. Such a part *grazes* the other patch. */
static const double GRAZE = 4;

typedef struct {
    rfi_sketch *sketch;
    rfi_arena *scratch;
    rf_geometry *const *figures;
    rfi_box_tree tree;
    rfi_ints met;      /* the patches that hold some part of the one in hand */
    int *held;         /* for each patch, how many */
    int *grazed;       /* how many graze it */
    vec2 *held_at;     /* and one of them */
    rfi_ints *holders; /* for each patch, those that it is inside */
} nesting;

static bool is_filled(const nesting *nest, int patch)
{
    return nest->sketch->patches.items[patch].paint.fill != RF_FILL_NONE;
}

static int sides_inside(const nesting *nest, int patch, const vec2 sides[2])
{
    const rfi_figure *figure = nest->figures[patch]->figure;
    return rfi_figure_contains(figure, sides[0]) + rfi_figure_contains(figure, sides[1]);
}

/* Says whether the part lies on the edge of a filled patch. */
static rf_status look_beside(nesting *nest, int patch, const rfi_curve *part, bool *on_filled)
{
    const double size = box_extent(nest->figures[patch]->figure->region.box);
    const bool is_short = part->kind != RFI_CURVE_LINE &&
                          rfi_curve_rough_length(part) < GRAZE * sqrt(nest->sketch->gap * size);
    vec2 sides[2];
    rfi_points_beside(part, nest->sketch->gap, sides);
    *on_filled = false;
    RFI_FOR_EACH_MEETING (other, &nest->tree, box_with(box_around(sides[0], 0), sides[1])) {
        if (other == patch || !nest->figures[other] ||
            (is_filled(nest, patch) && is_filled(nest, other)))
            continue;
        const int inside = sides_inside(nest, other, sides);
        *on_filled |= inside == 1 && is_filled(nest, other);
        if (inside < 2 && !(inside && is_short))
            continue;
        if (!nest->held[other] && !nest->grazed[other])
            RFI_PUSH(nest->scratch, nest->met, other);
        if (inside < 2)
            nest->grazed[other]++;
        else if (!nest->held[other]++)
            nest->held_at[other] = rfi_curve_point_at(part, 0.5);
    }
    return RF_OK;
}

/* An outline that only repeats the edges of filled patches is left out, like one with no area. */
static rf_status find_holders(nesting *nest, int patch, const rfi_link *first, const rfi_link *end)
{
    rfi_sketch *sketch = nest->sketch;
    int parts = 0, repeats = 0;
    nest->met.count = 0;
    for (const rfi_link *link = first; link < end; link++) {
        const rfi_curve *curve = &link->arc.curve;
        const rfi_curve part = rfi_curve_part(*curve, curve->t0, rfi_curve_at(curve, SHARE));
        vec2 sides[2];
        bool on_filled;
        rfi_points_beside(&part, sketch->gap / 4, sides);
        if (sides_inside(nest, patch, sides) != 1)
            continue;
        RFI_TRY(look_beside(nest, patch, &part, &on_filled));
        parts++;
        repeats += on_filled;
    }
    RFI_FOR_EACH (other, nest->met) {
        const bool held = repeats < parts && nest->held[*other];
        if (held && nest->held[*other] + nest->grazed[*other] == parts)
            RFI_PUSH(nest->scratch, nest->holders[patch], *other);
        else if (held)
            rfi_note(&sketch->overlaps, nest->held_at[*other], 0);
        nest->held[*other] = nest->grazed[*other] = 0;
    }
    sketch->patches.items[patch].level = repeats < parts ? 0 : -1;
    RFI_CHECK(nest->scratch->context, nest->holders[patch].count < MAX_DEPTH, RF_ERROR_LIMIT,
              "the drawing's loops are nested over %d deep, which is the limit", MAX_DEPTH);
    return RF_OK;
}

/* A holder has fewer holders itself, so in that order its level is known when it is needed. */
static rf_status assign_levels(const nesting *nest)
{
    rfi_sketch *sketch = nest->sketch;
    rfi_patch *patches = sketch->patches.items;
    rfi_ints order = {0};
    for (size_t patch = 0; patch < sketch->patches.count; patch++) {
        RFI_PUSH(nest->scratch, order, (int)nest->holders[patch].count);
        RFI_PUSH(nest->scratch, order, (int)patch);
    }
    if (order.count)
        qsort(order.items, order.count / 2, 2 * sizeof(int), rfi_compare_ints);
    for (size_t i = 1; i < order.count; i += 2) {
        const int patch = order.items[i];
        RFI_FOR_EACH (holder, nest->holders[patch])
            if (patches[*holder].level >= patches[patch].level)
                patches[patch].level = patches[*holder].level + 1;
        if (patches[patch].level % 2 == 1 && is_filled(nest, patch))
            rfi_note(&sketch->filled_holes, nest->figures[patch]->figure->arcs->start, 0);
    }
    return RF_OK;
}

/* `owners` gets the patch of each curve, which is the source of its links. */
static rf_status cut_edges(nesting *nest, rfi_ints *owners, rfi_links *links)
{
    RFI_LIST(rfi_curve) curves = {0};
    const size_t count = nest->sketch->patches.count;
    rfi_crossings crossings;
    box2 *boxes;
    RFI_NEW(nest->scratch, boxes, count);
    for (int patch = 0; patch < (int)count; patch++) {
        if (!nest->figures[patch])
            continue;
        boxes[patch] = nest->figures[patch]->figure->region.box;
        RFI_FOR_EACH (edge, nest->figures[patch]->edges) {
            RFI_PUSH(nest->scratch, curves, edge->curve);
            RFI_PUSH(nest->scratch, *owners, patch);
        }
    }
    RFI_TRY(rfi_box_tree_build(nest->scratch, count, boxes, &nest->tree));
    RFI_TRY(rfi_find_crossings(nest->scratch, curves.count, curves.items, owners->items,
                               nest->sketch->slack, &crossings));
    return rfi_cut_curves(nest->scratch, curves.count, curves.items, &crossings, links);
}

rf_status rfi_nest_patches(rfi_sketch *sketch, rf_geometry *const *figures)
{
    RFI_SCRATCH(scratch, sketch->arena->context);
    nesting nest = {sketch, scratch, figures};
    rfi_ints owners = {0};
    rfi_links links = {0};
    RFI_NEW(scratch, nest.held, sketch->patches.count);
    RFI_NEW(scratch, nest.grazed, sketch->patches.count);
    RFI_NEW(scratch, nest.held_at, sketch->patches.count);
    RFI_NEW(scratch, nest.holders, sketch->patches.count);
    RFI_TRY(cut_edges(&nest, &owners, &links));
    for (size_t first = 0, end = 0; first < links.count; first = end) {
        const int patch = owners.items[links.items[first].arc.source];
        while (end < links.count && owners.items[links.items[end].arc.source] == patch)
            end++;
        RFI_TRY(rfi_poll(scratch->context));
        RFI_TRY(find_holders(&nest, patch, links.items + first, links.items + end));
    }
    return assign_levels(&nest);
}
