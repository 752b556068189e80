/* Marching squares, and how far each segment of their lines can be trusted. */
#include "drawing/raster.h"

#include "core/watch.h"
#include "drawing/drawing.h"
#include "geometry/contour.h"

/* In pixels. A sharp step places its edge to within half a pixel, and a fitted curve needs a little
 * more. Interpolating the share of a pixel that is covered errs by up to 0.09. */
static const double STEP_LEEWAY = 0.55, GREY_LEEWAY = 0.12;

/* A step is sharp if it takes this share of the change across four pixels. */
static const double SHARP = 0.9;

/* A line keeps about OFF_CENTRE from a pixel's centre, so that no two touch, and OFF_RIDGE if it
 * passes on both sides, so that a curve can turn round the tip. */
static const double OFF_CENTRE = 0.02, OFF_RIDGE = 0.2;

/* Values of both signs are those of a level-set function if over this share of them lies in the
 * middle third of their range. A noisy image of two phases has next to none there. */
static const double LEVEL_SET = 0.1;

/* A curve uses at most this share of the distance to another part of the boundary. Two points of
 * one line are on different parts if the way between them is DETOUR times their distance. */
static const double SHARE_OF_GAP = 0.4, DETOUR = 3;

/* The noise is estimated from so many places, and a value may be off by so many deviations. */
enum { NOISE_SAMPLES = 4096, DEVIATIONS = 4 };

typedef struct {
    rfi_grid_values grid; /* less the level */
    double *values, noise;
} raster;

static double value_at(const raster *image, double column, double row)
{
    const size_t columns = image->grid.columns;
    return image->values[(size_t)clamp(row, 0, (double)image->grid.rows - 1) * columns +
                         (size_t)clamp(column, 0, (double)columns - 1)];
}

static rf_status choose_level(rf_context *context, size_t count, size_t columns,
                              const double *values, double *level)
{
    double least = INFINITY, most = -INFINITY;
    for (size_t i = 0; i < count; i++) {
        RFI_REQUIRE(context, fabs(values[i]) <= RFI_MAX_LENGTH,
                    "the value in row %zu and column %zu is %g; it must be finite, and at most "
                    "1e50 in size",
                    i / columns, i % columns, values[i]);
        least = lesser(least, values[i]);
        most = greater(most, values[i]);
    }
    if (isnan(*level)) {
        size_t middling = 0;
        *level = (least + most) / 2;
        for (size_t i = 0; i < count; i++)
            middling += 6 * fabs(values[i] - *level) < most - least;
        if (least == most ||
            (least < 0 && most > 0 && (double)middling > LEVEL_SET * (double)count))
            *level = 0;
    }
    RFI_CHECK(context, most > *level, RF_ERROR_GEOMETRY,
              "the image's values are from %g to %g, so none is above the level %g and the shape "
              "is empty",
              least, most, *level);
    return RF_OK;
}

static void part_from_level(double *a, double *b)
{
    if ((*a > 0) == (*b > 0))
        return;
    double *smaller = fabs(*a) < fabs(*b) ? a : b;
    const double least = -OFF_CENTRE * *(smaller == a ? b : a);
    *smaller = fabs(*smaller) < fabs(least) ? least : *smaller;
}

static void widen_ridge(double *value, ptrdiff_t stride)
{
    const double a = value[-stride], b = value[stride],
                 least = -OFF_RIDGE * (fabs(a) < fabs(b) ? a : b);
    if ((a > 0) == (b > 0) && (a > 0) != (*value > 0) && fabs(*value) < fabs(least))
        *value = least;
}

/* The mixed difference of four values has twice their deviation, and the median size of a normal
 * variable is 0.6745 deviations. */
static double estimate_noise(const raster *image)
{
    const size_t columns = image->grid.columns, cells = (image->grid.rows - 1) * (columns - 1),
                 stride = cells / NOISE_SAMPLES + 1;
    double sizes[NOISE_SAMPLES];
    size_t count = 0;
    for (size_t cell = 0; cell < cells; cell += stride) {
        const double *v = image->values + cell + cell / (columns - 1);
        sizes[count++] = fabs(v[0] - v[1] - v[columns] + v[columns + 1]);
    }
    rfi_sort_doubles(sizes, count);
    return sizes[count / 2] / (2 * 0.6745);
}

static rf_status load(rfi_arena *arena, size_t rows, size_t columns, const double *values,
                      double level, raster *image)
{
    RFI_NEW_RAW(arena, image->values, rows * columns);
    double *own = image->values;
    image->grid = (rfi_grid_values){
        {{0.5, 0.5}, {(double)columns - 0.5, (double)rows - 0.5}}, columns, rows, own};
    for (size_t row = 0; row < rows; row++)
        for (size_t column = 0; column < columns; column++) {
            double *value = own + row * columns + column;
            *value = values[(rows - 1 - row) * columns + column] - level;
            if (column)
                part_from_level(value, value - 1);
            if (row)
                part_from_level(value, value - columns);
        }
    for (size_t i = 0; i < rows * columns; i++) {
        if (i % columns && (i + 1) % columns)
            widen_ridge(own + i, 1);
        if (i >= columns && i + columns < rows * columns)
            widen_ridge(own + i, (ptrdiff_t)columns);
    }
    image->noise = estimate_noise(image);
    return RF_OK;
}

/* Of a point on the way from one pixel's centre to the next. */
static double leeway_at(const raster *image, vec2 point)
{
    const vec2 at = {point.x - 0.5, point.y - 0.5};
    const bool along_x = fabs(at.x - round(at.x)) > fabs(at.y - round(at.y));
    double v[4];
    for (int k = 0; k < 4; k++)
        v[k] = along_x ? value_at(image, floor(at.x) + k - 1, round(at.y))
                       : value_at(image, round(at.x), floor(at.y) + k - 1);
    const double step = fabs(v[2] - v[1]), change = fabs(v[1] - v[0]) + step + fabs(v[3] - v[2]);
    return step >= SHARP * change
               ? STEP_LEEWAY
               : clamp(DEVIATIONS * image->noise / step, GREY_LEEWAY, STEP_LEEWAY);
}

/* An open line goes on for the half pixel to the border, in the direction of its last few segments.
 * It stays between the same two pixels, so the ends keep their order. */
static vec2 end_on_border(const raster *image, const vec2 *end, ptrdiff_t inward, size_t segments,
                          int *axis)
{
    enum { LAST_FEW = 3 };
    const box2 centres = image->grid.box;
    const int across = *axis = end->x == centres.low.x || end->x == centres.high.x ? 0 : 1;
    const vec2 direction =
        vec_sub(*end, end[inward * (ptrdiff_t)(segments < LAST_FEW ? segments : LAST_FEW)]);
    const double place = vec_axis(*end, !across), before = floor(place - 0.5) + 0.5,
                 depth = greater(fabs(vec_axis(direction, across)), 0.5),
                 drifted = clamp(place + 0.5 * vec_axis(direction, !across) / depth,
                                 lesser(place, before + OFF_CENTRE),
                                 greater(place, before + 1 - OFF_CENTRE)),
                 border = vec_axis(*end, across) == 0.5 ? 0 : vec_axis(*end, across) + 0.5;
    return across ? (vec2){drifted, border} : (vec2){border, drifted};
}

static rf_status add_line(rfi_arena *arena, const raster *image, const rfi_polyline *traced,
                          rfi_level_lines *found)
{
    const size_t own = traced->points.count, extra = !traced->closed, count = own - 1 + 2 * extra;
    const vec2 *given = traced->points.items;
    vec2 *points;
    double *leeway;
    RFI_NEW(arena, points, count + 1);
    RFI_NEW(arena, leeway, count);
    for (size_t i = 0; i < own; i++)
        points[extra + i] = given[i];
    for (size_t i = 0; i + 1 < own; i++)
        leeway[extra + i] = greater(leeway_at(image, given[i]), leeway_at(image, given[i + 1]));
    rfi_noisy_line line = {count, points, leeway, traced->closed};
    if (extra) {
        points[0] = end_on_border(image, given, 1, own - 1, &line.across[0]);
        points[count] = end_on_border(image, given + own - 1, -1, own - 1, &line.across[1]);
        leeway[0] = leeway[count - 1] = STEP_LEEWAY;
    }
    RFI_PUSH(arena, found->lines, line);
    return RF_OK;
}

typedef struct {
    const rfi_noisy_line *line;
    const vec2 *ends;
    double *leeway, before; /* the length of the line up to it */
} segment;

static void keep_apart(const segment *one, const segment *other, double line_length)
{
    const vec2 step = vec_sub(other->ends[1], other->ends[0]);
    for (int end = 0; end < 2; end++) {
        const vec2 arm = vec_sub(one->ends[end], other->ends[0]);
        const double share = clamp(vec_dot(arm, step) / vec_dot(step, step), 0, 1),
                     distance = vec_distance(arm, vec_scale(share, step)),
                     way = fabs(one->before + vec_distance(one->ends[0], one->ends[end]) -
                                other->before - share * vec_length(step));
        if (one->line == other->line && (one->line->closed ? lesser(way, line_length - way)
                                                           : way) <= DETOUR * distance + OFF_CENTRE)
            continue;
        *one->leeway = lesser(*one->leeway, SHARE_OF_GAP * distance);
        *other->leeway = lesser(*other->leeway, SHARE_OF_GAP * distance);
    }
}

static rf_status keep_all_apart(rf_context *context, const rfi_level_lines *found, box2 border)
{
    RFI_SCRATCH(scratch, context);
    RFI_LIST(segment) segments = {0};
    RFI_LIST(box2) boxes = {0};
    rfi_doubles lengths = {0};
    rfi_box_tree tree;
    RFI_FOR_EACH (line, found->lines) {
        double length = 0;
        for (size_t i = 0; i < line->count; i++) {
            const vec2 *ends = line->points + i;
            RFI_PUSH(scratch, segments, (segment){line, ends, line->leeway + i, length});
            RFI_PUSH(scratch, boxes, box_with(box_around(ends[0], 0), ends[1]));
            length += vec_distance(ends[0], ends[1]);
        }
        RFI_PUSH(scratch, lengths, length);
    }
    RFI_TRY(rfi_box_tree_build(scratch, boxes.count, boxes.items, &tree));
    for (size_t i = 0; i < segments.count; i++) {
        const segment *one = &segments.items[i];
        const box2 reach = box_padded(boxes.items[i], STEP_LEEWAY / SHARE_OF_GAP);
        RFI_TRY(rfi_poll(context));
        RFI_FOR_EACH_MEETING (j, &tree, reach)
            keep_apart(one, &segments.items[j], lengths.items[one->line - found->lines.items]);
        if (!box_holds(border, reach.low) || !box_holds(border, reach.high))
            *one->leeway = lesser(*one->leeway, SHARE_OF_GAP);
    }
    return RF_OK;
}

rf_status rfi_trace_levels(rfi_arena *arena, size_t rows, size_t columns, const double *values,
                           double level, rfi_level_lines *found)
{
    RFI_SCRATCH(scratch, arena->context);
    raster image;
    rfi_polylines traced = {0};
    size_t points = 0;
    RFI_TRY(choose_level(arena->context, rows * columns, columns, values, &level));
    RFI_TRY(load(scratch, rows, columns, values, level, &image));
    for (size_t i = 0; i < rows * columns; i++)
        points += (size_t)(i % columns && (image.values[i] > 0) != (image.values[i - 1] > 0)) +
                  (i >= columns && (image.values[i] > 0) != (image.values[i - columns] > 0));
    RFI_CHECK(arena->context, points <= RFI_MAX_SEGMENTS, RF_ERROR_LIMIT,
              "the image's boundary passes between %zu pairs of pixels, and the limit is %d; crop "
              "it, or remove its noise",
              points, RFI_MAX_SEGMENTS);
    RFI_TRY(rfi_contour(scratch, &image.grid, 0, &traced));
    *found = (rfi_level_lines){.corner_is_inside = image.values[0] > 0};
    RFI_FOR_EACH (line, traced)
        RFI_TRY(add_line(arena, &image, line, found));
    return keep_all_apart(arena->context, found, (box2){{0, 0}, {(double)columns, (double)rows}});
}
