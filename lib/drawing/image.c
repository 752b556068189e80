/* A shape from an image: smooth curves along its level lines, closed along its border. */
#include "drawing/drawing.h"
#include "drawing/raster.h"

#include <stdlib.h>

enum { MAX_PIXELS = 64000000 };

/* So many chords stand for a panel in the search for crossings. */
enum { CHORDS = 8 };

/* Where curves cross, they are fitted again with this share of the leeway, up to REFITS times. */
static const double TIGHTER = 0.4;
enum { REFITS = 6 };

/* A corner of the image, or an end of a curve, by its distance counter-clockwise round the border.
 */
typedef struct {
    double place;
    vec2 point;
    rfi_side side; /* that leads on from it */
    int change;    /* 1 where the shape's boundary comes onto the border, -1 where it leaves */
} post;

typedef struct {
    rfi_arena *scratch;
    vec2 size;
    RFI_LIST(post) posts;
    rfi_arcs arcs, chords; /* the source of each is its side */
} outlining;

static rf_status add_post(outlining *work, vec2 point, int change)
{
    const double width = work->size.x, height = work->size.y;
    const rfi_side side = point.y == 0 && point.x < width        ? RFI_BOTTOM
                          : point.x == width && point.y < height ? RFI_RIGHT
                          : point.y == height && point.x > 0     ? RFI_TOP
                                                                 : RFI_LEFT;
    const double way = point.x + point.y;
    RFI_PUSH(work->scratch, work->posts,
             (post){side <= RFI_RIGHT ? way : 2 * (width + height) - way, point, side, change});
    return RF_OK;
}

static vec2 on_border(vec2 point, vec2 exact, int axis)
{
    return axis ? (vec2){point.x, exact.y} : (vec2){exact.x, point.y};
}

static rf_status add_curve(outlining *work, const rfi_noisy_line *line)
{
    rfi_series *series;
    RFI_NEW(work->scratch, series, 1);
    RFI_TRY(rfi_smooth(work->scratch, line, series));
    rfi_arc arc = rfi_arc_of_curve(rfi_curve_of_series(series));
    if (!line->closed) {
        arc.start = on_border(arc.start, line->points[0], line->across[0]);
        arc.end = on_border(arc.end, line->points[line->count], line->across[1]);
        RFI_TRY(add_post(work, arc.start, -1));
        RFI_TRY(add_post(work, arc.end, 1));
    }
    RFI_PUSH(work->scratch, work->arcs, arc);
    vec2 pen = arc.start;
    RFI_FOR_EACH (panel, series->panels)
        for (int k = 1; k <= CHORDS; k++) {
            const double t = panel->t0 + (panel->t1 - panel->t0) * k / CHORDS;
            const vec2 next = t > 1 - RFI_ROUNDOFF ? arc.end : rfi_panel_point(panel, t);
            RFI_PUSH(work->scratch, work->chords, rfi_arc_line(pen, next));
            pen = next;
        }
    return RF_OK;
}

static rf_status add_border(outlining *work, bool corner_is_inside)
{
    for (int k = 0; k < 4; k++)
        RFI_TRY(add_post(work, box_corner((box2){{0, 0}, work->size}, k), 0));
    qsort(work->posts.items, work->posts.count, sizeof(post), rfi_compare_doubles);
    int inside = corner_is_inside;
    for (size_t i = 0; i < work->posts.count; i++) {
        const post *from = &work->posts.items[i];
        rfi_arc arc =
            rfi_arc_line(from->point, work->posts.items[(i + 1) % work->posts.count].point);
        arc.source = (int)from->side;
        inside += from->change;
        if (inside) {
            RFI_PUSH(work->scratch, work->arcs, arc);
            RFI_PUSH(work->scratch, work->chords, arc);
        }
    }
    return RF_OK;
}

static rf_status tighten(rfi_arena *scratch, const rfi_places *crossings, rfi_level_lines *found)
{
    box2 *boxes;
    rfi_box_tree tree;
    RFI_NEW_RAW(scratch, boxes, crossings->count);
    for (size_t i = 0; i < crossings->count; i++)
        boxes[i] = box_around(crossings->items[i], 1);
    RFI_TRY(rfi_box_tree_build(scratch, crossings->count, boxes, &tree));
    RFI_FOR_EACH (line, found->lines)
        for (size_t i = 0; i < line->count; i++) {
            const box2 own = box_with(box_around(line->points[i], 0), line->points[i + 1]);
            line->leeway[i] *= rfi_box_tree_next(&tree, own, &(int){0}) >= 0 ? TIGHTER : 1;
        }
    return RF_OK;
}

static rf_status make_figure(outlining *work, double pixel, rf_geometry **shape)
{
    rfi_edge *labels;
    RFI_NEW(work->scratch, labels, work->arcs.count);
    for (size_t i = 0; i < work->arcs.count; i++) {
        rfi_arc *arc = &work->arcs.items[i];
        labels[i] = (rfi_edge){.number = i, .side = (rfi_side)arc->source};
        *arc = (rfi_arc){rfi_curve_mapped(arc->curve, (similarity){{pixel, 0}}),
                         vec_scale(pixel, arc->start), vec_scale(pixel, arc->end), (int)i};
    }
    return rfi_figure_create(work->scratch->context, work->arcs.count, work->arcs.items, labels,
                             RFI_ON_THE_LEFT, shape);
}

rf_status rf_geometry_from_image(rf_context *context, size_t rows, size_t columns,
                                 const double *values, double level, double pixel,
                                 rf_geometry **shape)
{
    RFI_BEGIN_CREATE(context, context, shape);
    RFI_REQUIRE(context, rows >= 2 && columns >= 2,
                "the image has %zu rows and %zu columns; it needs at least 2 of each", rows,
                columns);
    RFI_CHECK(context, rows <= MAX_PIXELS / columns, RF_ERROR_LIMIT,
              "the image has %zu rows and %zu columns; the limit is %d pixels", rows, columns,
              MAX_PIXELS);
    RFI_REQUIRE_POINTER(context, values);
    RFI_REQUIRE(context, !(fabs(level) > RFI_MAX_LENGTH),
                "level is %g; it must be at most 1e50 in size, or NaN", level);
    RFI_REQUIRE_SIZE(context, pixel);
    RFI_REQUIRE_SIZE(context, pixel * (double)(rows + columns));
    RFI_SCRATCH(scratch, context);
    rfi_level_lines found;
    RFI_TRY(rfi_trace_levels(scratch, rows, columns, values, level, &found));
    for (int refit = 0;; refit++) {
        RFI_SCRATCH(attempt, context);
        outlining work = {attempt, {(double)columns, (double)rows}};
        rfi_places crossings = {0};
        RFI_FOR_EACH (line, found.lines)
            RFI_TRY(add_curve(&work, line));
        RFI_TRY(add_border(&work, found.corner_is_inside));
        RFI_TRY(rfi_list_self_crossings(attempt, work.chords.count, work.chords.items, false,
                                        &crossings));
        if (!crossings.count)
            return make_figure(&work, pixel, shape);
        RFI_CHECK(context, refit < REFITS, RF_ERROR_GEOMETRY,
                  "near row %.0f and column %.0f the image has a feature far thinner than a pixel; "
                  "blur it a little, or change the level",
                  floor(work.size.y - crossings.items->y), floor(crossings.items->x));
        RFI_TRY(tighten(attempt, &crossings, &found));
    }
}
