/* The shape that a drawing shows: its patches are laid over one another, and the boundary traced.
 */
#include "drawing/sketch.h"

#include <stdlib.h>

/* Each patch is a leaf and an operation of a tree. */
enum { MAX_PATCHES = RFI_MAX_TAPE / 4 };

/* In sizes of the drawing. A gap that was closed is worth a word if it is wider than rounding. */
static const double NOTABLE_GAP = 1e-6;

/* An object, so that the figures are released however the work ends. */
typedef struct {
    rfi_object object;
    rf_geometry **figures;
} collage;

static rf_status add_arc(const rfi_sketch *sketch, rfi_arena *arena, const rfi_segment *segment,
                         rfi_arcs *arcs)
{
    rfi_arc arc = segment->arc;
    if (rfi_has_shrunk(segment, sketch->gap))
        return RF_OK;
    if (segment->from == segment->to && arc.curve.kind == RFI_CURVE_ELLIPSE) {
        arc.curve.t1 = arc.curve.t0 + 2 * M_PI;
        arc.curve.closed = true;
        arc = rfi_arc_of_curve(arc.curve);
    } else {
        arc = rfi_arc_pinned(arc, sketch->vertices[segment->from], sketch->vertices[segment->to],
                             sketch->slack / 2);
    }
    return rfi_add_without_loops(arena, &arc, arcs);
}

static rf_status make_figures(const rfi_sketch *sketch, collage *made)
{
    RFI_SCRATCH(scratch, sketch->arena->context);
    rfi_ints *members;
    rfi_arcs arcs = {0};
    RFI_NEW(scratch, members, sketch->patches.count);
    RFI_NEW(&made->object.arena, made->figures, sketch->patches.count);
    for (int i = 0; i < (int)sketch->segments.count; i++)
        RFI_PUSH(scratch, members[sketch->segments.items[i].patch], i);
    for (size_t patch = 0; patch < sketch->patches.count; patch++) {
        arcs.count = 0;
        RFI_FOR_EACH (member, members[patch])
            RFI_TRY(add_arc(sketch, scratch, &sketch->segments.items[*member], &arcs));
        const bool nonzero = sketch->patches.items[patch].paint.fill == RF_FILL_NONZERO;
        RFI_HOLD(made, made->figures[patch], NULL);
        if (arcs.count)
            RFI_TRY(rfi_figure_create(scratch->context, arcs.count, arcs.items, NULL,
                                      nonzero ? RFI_NONZERO : RFI_EVEN_ODD, &made->figures[patch]));
    }
    return RF_OK;
}

typedef struct {
    int level, patch;
    uint64_t hash;
} layer;

static int by_level(const void *a, const void *b)
{
    const layer *p = a, *q = b;
    if (p->level != q->level || p->hash == q->hash)
        return p->level != q->level ? p->level - q->level : p->patch - q->patch;
    return p->hash < q->hash ? -1 : 1;
}

/* Copies of a patch would each cross all the others. */
static rf_status drop_copies(const rfi_sketch *sketch, rf_geometry **figures)
{
    RFI_LIST(layer) order = {0};
    for (int i = 0; i < (int)sketch->patches.count; i++) {
        const rfi_patch *patch = &sketch->patches.items[i];
        if (figures[i])
            RFI_PUSH(sketch->arena, order,
                     (layer){patch->level, i, rfi_hash_mix(figures[i]->hash, patch->paint.fill)});
    }
    if (order.count)
        qsort(order.items, order.count, sizeof(layer), by_level);
    RFI_FOR_EACH (next, order)
        if (next > order.items && next->level == next[-1].level && next->hash == next[-1].hash) {
            rfi_release(figures[next->patch]);
            figures[next->patch] = NULL;
        }
    return RF_OK;
}

static rf_status find_levels(rfi_sketch *sketch, rf_geometry **figures)
{
    bool outlines = false;
    int level = 0;
    RFI_FOR_EACH (patch, sketch->patches) {
        outlines |= patch->paint.fill == RF_FILL_NONE;
        patch->level = level += patch->paint.erases != level % 2;
    }
    RFI_REQUIRE(sketch->arena->context, !outlines || !level,
                "the drawing has both an object that erases and unfilled ones; fill them all");
    RFI_TRY(drop_copies(sketch, figures));
    return outlines ? rfi_nest_patches(sketch, figures) : RF_OK;
}

/* `*tree` stays NULL if nothing is laid down. */
static rf_status lay_down(const rfi_sketch *sketch, rf_geometry *const *figures, rf_geometry **tree)
{
    layer *order;
    RFI_NEW(sketch->arena, order, sketch->patches.count);
    for (int i = 0; i < (int)sketch->patches.count; i++)
        order[i] = (layer){figures[i] ? sketch->patches.items[i].level : -1, i};
    qsort(order, sketch->patches.count, sizeof *order, by_level);
    for (size_t i = 0; i < sketch->patches.count; i++) {
        const int level = order[i].level;
        if (level < 0 || (!*tree && level % 2))
            continue;
        RFI_OWNED rf_geometry *below = *tree;
        if (below)
            RFI_TRY((level % 2 ? rf_geometry_difference
                               : rf_geometry_union)(below, figures[order[i].patch], tree));
        else
            *tree = rfi_retain(figures[order[i].patch]);
    }
    return RF_OK;
}

static rf_status add_notices(const rfi_sketch *sketch, rf_geometry *shape)
{
    const rfi_finding *found = &sketch->closed_gaps;
    if (found->size > greater(NOTABLE_GAP * sketch->size, sketch->gap))
        RFI_TRY(rfi_add_notice(shape,
                               "gaps between the drawing's segments were closed: %zu in all, and "
                               "the widest, of %.3g, at (%.9g, %.9g)",
                               found->count, found->size, found->place.x, found->place.y));
    found = &sketch->overlaps;
    if (found->count)
        RFI_TRY(rfi_add_notice(shape,
                               "outlines that overlap were united, as at (%.9g, %.9g); if one is "
                               "an obstacle, read it by itself and subtract it",
                               found->place.x, found->place.y));
    found = &sketch->filled_holes;
    if (found->count)
        RFI_TRY(rfi_add_notice(shape,
                               "filled shapes inside an outline were taken as holes in it, as at "
                               "(%.9g, %.9g); if the outline is only a frame, leave it out",
                               found->place.x, found->place.y));
    found = &sketch->doubled_loops;
    if (found->count)
        RFI_TRY(rfi_add_notice(shape,
                               "a loop at (%.9g, %.9g) is drawn twice, and was taken for the edges "
                               "between abutting outlines; if it is a wall, draw it once",
                               found->place.x, found->place.y));
    return RF_OK;
}

rf_status rf_geometry_from_drawing(const rf_drawing *drawing, double gap, rf_geometry **shape)
{
    RFI_CREATE_FROM(drawing, context, shape);
    RFI_REQUIRE(context, gap >= 0 && gap <= RFI_MAX_LENGTH,
                "gap is %g; it must be finite, and positive or 0", gap);
    RFI_SCRATCH(scratch, context);
    RFI_OWNED collage *made = NULL;
    RFI_OWNED rf_geometry *tree = NULL;
    RFI_OWNED rf_geometry *figure = NULL;
    rfi_sketch sketch;
    RFI_TRY(rfi_sketch_create(scratch, drawing, gap, &sketch));
    RFI_TRY(rfi_chain_segments(&sketch));
    RFI_TRY(rfi_close_slits(&sketch));
    RFI_CHECK(context, sketch.patches.count <= MAX_PATCHES, RF_ERROR_LIMIT,
              "the drawing has %zu loops and filled shapes; the limit is %d", sketch.patches.count,
              MAX_PATCHES);
    RFI_ASSIGN(made, rfi_object_create(context, sizeof *made, NULL));
    RFI_TRY(make_figures(&sketch, made));
    RFI_TRY(find_levels(&sketch, made->figures));
    RFI_TRY(lay_down(&sketch, made->figures, &tree));
    RFI_CHECK(context, tree, RF_ERROR_GEOMETRY, RFI_NO_AREA);
    RFI_TRY(rfi_trace_figure(tree, sketch.gap, &figure));
    RFI_TRY(add_notices(&sketch, figure));
    return RFI_HAND_OVER(figure, shape);
}
