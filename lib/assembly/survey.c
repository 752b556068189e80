#include "assembly/survey.h"

#include "assembly/tiles.h"
#include "core/legendre.h"

enum { NODES = RFI_TILE_NODES };

/* With TILES tiles across the root of the area, no two points are 1/140 of that apart. A patch has
 * at least LEAST_TILES each way, so that they are finer than its own points, and at most
 * MOST_TILES. */
enum { TILES = 24, LEAST_TILES = 2, MOST_TILES = 2048 };

/* So many tiles go to the callback at once. No more than the second number are made by halving,
 * which takes a second or two. */
enum { BATCH = 200, MOST_HALVED = 150000 };

/* A patch's own points are judged by the moments under this degree. */
enum { JUDGED_DEGREES = 3 };

/* A patch or a tile may err by this share of the tolerance times the integral of the coefficient's
 * size.
 */
static const double ALLOWED_SHARE = 0.01;

/* A rough tile errs by under this share of its tail times its area. One that is the second figure
 * times as rough along one axis is halved only along that. From the third on it holds a straight
 * edge, and errs like the tiles beside it. */
static const double ERROR_PER_TAIL = 0.1, ONE_WAY = 10, STRAIGHT_EDGE = 1e4;

/* A tile within a spike's width of it is halved down to this many widths. */
static const double SPIKE_TILE = 4;

/* A patch under survey. The coefficient counts less its first value, so that a constant stays
 * exact. */
typedef struct {
    rfi_element *element;
    const rfi_ruled_patch *ruled;
    vec2 base, *moments; /* against products of Legendre polynomials over its range */
    int degrees[2];
    bool is_rough;
} plot;

typedef struct {
    RFI_LIST(rfi_patch) patches;
    RFI_LIST(plot *) owners;
} tile_list;

typedef struct {
    rfi_arena *scratch;
    rf_assembler *assembler;
    rfi_coefficient which;
    RFI_LIST(plot) plots;
    rfi_box_tree spikes;
    double allowed, total; /* the second is the integral of the size, as far as it is known */
    bool halving; /* tiles are halved where they need it; otherwise they are searched for spikes */
    size_t halved;
    tile_list next;
} survey;

/* Adds `sign` times the moments of values on Gauss points over a part of the patch's range. */
static void add_moments(const survey *work, const plot *own, box2 range, const int counts[2],
                        const double *measure, const vec2 *values, double sign)
{
    const box2 whole = own->ruled->patch.range;
    double legendre[2][RFI_MAX_GAUSS][RFI_MAX_GAUSS];
    for (int axis = 0; axis < 2; axis++)
        for (int i = 0; i < counts[axis]; i++) {
            const double at = vec_axis(range.low, axis) - vec_axis(whole.low, axis) +
                              work->scratch->context->gauss.rule[counts[axis]].node[i] *
                                  vec_axis(box_size(range), axis);
            rfi_legendre_values(own->degrees[axis], 2 * at / vec_axis(box_size(whole), axis) - 1,
                                legendre[axis][i]);
        }
    for (int i = 0; i < counts[0]; i++)
        for (int l = 0; l < own->degrees[1]; l++) {
            vec2 line = {0, 0};
            for (int j = 0, point = i * counts[1]; j < counts[1]; j++, point++)
                line = vec_along(line, sign * measure[point] * legendre[1][j][l],
                                 vec_sub(values[point], own->base));
            for (int k = 0; k < own->degrees[0]; k++)
                own->moments[k * own->degrees[1] + l] =
                    vec_along(own->moments[k * own->degrees[1] + l], legendre[0][i][k], line);
        }
}

static rf_status add_tile(survey *work, plot *own, rfi_patch patch, box2 range)
{
    patch.range = range;
    RFI_PUSH(work->scratch, work->next.patches, patch);
    RFI_PUSH(work->scratch, work->next.owners, own);
    return RF_OK;
}

static rf_status divide(survey *work, plot *own, const rfi_patch *patch, const int counts[2])
{
    const vec2 size = {box_size(patch->range).x / counts[0], box_size(patch->range).y / counts[1]};
    for (int column = 0; column < counts[0]; column++)
        for (int row = 0; row < counts[1]; row++) {
            const vec2 low = vec_add(patch->range.low, (vec2){column * size.x, row * size.y});
            RFI_TRY(add_tile(work, own, *patch, (box2){low, vec_add(low, size)}));
        }
    return RF_OK;
}

static rf_status start_plot(survey *work, plot *own, const int degrees[2])
{
    vec2 sweep[2];
    int counts[2];
    rfi_patch_sweep(&own->ruled->patch, sweep);
    for (int axis = 0; axis < 2; axis++) {
        own->degrees[axis] = degrees[axis];
        counts[axis] =
            (int)clamp(ceil(TILES * vec_length(sweep[axis]) / sqrt(work->assembler->area)),
                       LEAST_TILES, MOST_TILES);
    }
    RFI_NEW(work->scratch, own->moments, (size_t)degrees[0] * degrees[1]);
    return divide(work, own, &own->ruled->patch, counts);
}

/* The narrowest spike in or beside the patch; infinite if there is none. */
static double narrowest_spike(const survey *work, const rfi_patch *patch)
{
    vec2 corners[4];
    box2 box = box_empty();
    double width = INFINITY;
    if (!work->spikes.count)
        return width;
    rfi_patch_corners(patch, corners);
    for (int k = 0; k < 4; k++)
        box = box_with(box, corners[k]);
    RFI_FOR_EACH_MEETING (i, &work->spikes, box)
        width = lesser(width, work->assembler->spikes.items[i].width);
    return width;
}

static rf_status take_tile(survey *work, plot *own, const rfi_patch *patch, const rfi_tile *tile)
{
    rf_assembler *assembler = work->assembler;
    const double error =
        ERROR_PER_TAIL * tile->tail * tile->area * (tile->is_rough ? 1 : square(tile->decay));
    int counts[2] = {1, 1};
    work->total = greater(work->total, tile->tail * tile->area);
    work->allowed = ALLOWED_SHARE * assembler->tolerance * work->total;
    if (work->halving) {
        const double width = narrowest_spike(work, patch);
        vec2 sweep[2];
        rfi_patch_sweep(patch, sweep);
        for (int axis = 0; axis < 2 && work->halved < MOST_HALVED; axis++)
            counts[axis] +=
                (error > work->allowed && ONE_WAY * tile->tails[axis] > tile->tails[!axis]) ||
                vec_length(sweep[axis]) > SPIKE_TILE * width;
    } else if (tile->is_rough) {
        own->is_rough = true;
        RFI_TRY(rfi_hunt_spike(&assembler->object.arena, assembler->basis->domain, work->which,
                               *patch, tile, &assembler->spikes));
    }
    if (counts[0] * counts[1] > 1) {
        work->halved += (size_t)counts[0] * counts[1];
        return divide(work, own, patch, counts);
    }
    add_moments(work, own, patch->range, (int[]){NODES, NODES}, tile->measure, tile->values, 1);
    if (work->halving && tile->tail > STRAIGHT_EDGE * lesser(tile->tails[0], tile->tails[1]))
        own->element->bias[work->which] += error;
    else if (work->halving)
        own->element->scatter[work->which] += square(error);
    return RF_OK;
}

/* A round at a time, so that if the budget ends, it has been spread evenly. */
static rf_status take_tiles(survey *work)
{
    rfi_tile *tiles;
    RFI_NEW_RAW(work->scratch, tiles, BATCH);
    while (work->next.patches.count) {
        const tile_list round = work->next;
        work->next = (tile_list){0};
        for (size_t first = 0; first < round.patches.count; first += BATCH) {
            const size_t count =
                round.patches.count - first < BATCH ? round.patches.count - first : BATCH;
            RFI_TRY(rfi_sample_tiles(work->assembler->basis->domain, work->which, count,
                                     round.patches.items + first, tiles));
            for (size_t k = 0; k < count; k++)
                RFI_TRY(take_tile(work, round.owners.items[first + k],
                                  &round.patches.items[first + k], &tiles[k]));
        }
    }
    return RF_OK;
}

/* A spike that one of the patch's own points hit, and no tile. */
static rf_status hunt_from_own(const survey *work, const plot *own, const vec2 *values)
{
    const rfi_gauss_table *gauss = &work->scratch->context->gauss;
    const int *counts = own->ruled->counts, total = counts[0] * counts[1];
    rf_assembler *assembler = work->assembler;
    rfi_patch patch = own->ruled->patch;
    const vec2 size = box_size(patch.range);
    vec2 mean = {0, 0};
    int oddest = 0;
    rfi_tile tile;
    for (int i = 0; i < total; i++)
        mean = vec_along(mean, 1.0 / total, values[i]);
    for (int i = 0; i < total; i++)
        oddest = vec_distance(values[i], mean) > vec_distance(values[oddest], mean) ? i : oddest;
    const vec2 offset = {gauss->rule[counts[0]].node[oddest / counts[1]],
                         gauss->rule[counts[1]].node[oddest % counts[1]]};
    const double room = 2 * lesser(lesser(offset.x, 1 - offset.x), lesser(offset.y, 1 - offset.y));
    patch.range =
        rfi_range_around(vec_add(patch.range.low, (vec2){offset.x * size.x, offset.y * size.y}),
                         vec_scale(room, size));
    RFI_TRY(rfi_sample_tiles(assembler->basis->domain, work->which, 1, &patch, &tile));
    return rfi_hunt_spike(&assembler->object.arena, assembler->basis->domain, work->which, patch,
                          &tile, &assembler->spikes);
}

/* Marks the plot as rough if its own points give other moments than its tiles did. */
static rf_status compare(const survey *work, plot *own)
{
    const rfi_ruled_patch *ruled = own->ruled;
    vec2 values[RFI_MAX_GAUSS * RFI_MAX_GAUSS];
    double worst = 0;
    for (int i = 0; i < ruled->counts[0] * ruled->counts[1]; i++)
        values[i] =
            rfi_coefficient_at(work->assembler, work->which, own->element, ruled->first + i);
    add_moments(work, own, ruled->patch.range, ruled->counts, own->element->measure + ruled->first,
                values, -1);
    for (int k = 0; k < own->degrees[0] * own->degrees[1]; k++)
        worst = greater(worst, vec_length(own->moments[k]));
    if (worst <= work->allowed || own->is_rough) {
        own->element->scatter[work->which] += own->is_rough ? 0 : square(worst);
        return RF_OK;
    }
    own->is_rough = true;
    return hunt_from_own(work, own, values);
}

/* Gauss's rule gives the moments of a polynomial of those degrees exactly. */
static void project(const survey *work, const plot *own)
{
    const rfi_gauss_table *gauss = &work->scratch->context->gauss;
    const int *counts = own->degrees;
    rfi_element *element = own->element;
    double factors[2][RFI_MAX_GAUSS][RFI_MAX_GAUSS];
    for (int axis = 0; axis < 2; axis++)
        for (int i = 0; i < counts[axis]; i++) {
            rfi_legendre_values(counts[axis], 2 * gauss->rule[counts[axis]].node[i] - 1,
                                factors[axis][i]);
            for (int k = 0; k < counts[axis]; k++)
                factors[axis][i][k] *= (2 * k + 1) * gauss->rule[counts[axis]].weight[i];
        }
    for (int i = 0; i < counts[0] * counts[1]; i++) {
        const size_t point = own->ruled->first + i;
        vec2 value = own->base;
        for (int k = 0; k < counts[0] * counts[1] && element->measure[point] > 0; k++)
            value =
                vec_along(value,
                          factors[0][i / counts[1]][k / counts[1]] *
                              factors[1][i % counts[1]][k % counts[1]] / element->measure[point],
                          own->moments[k]);
        element->coefficients[work->which][point] = value.x;
        if (rfi_coefficient_rows(work->assembler->basis->domain, work->which) > 1)
            element->coefficients[work->which][element->points.count + point] = value.y;
    }
}

static rf_status index_spikes(survey *work)
{
    const rfi_spikes *spikes = &work->assembler->spikes;
    box2 *boxes;
    RFI_NEW(work->scratch, boxes, spikes->count);
    for (size_t i = 0; i < spikes->count; i++)
        boxes[i] = box_around(spikes->items[i].point, spikes->items[i].width);
    return rfi_box_tree_build(work->scratch, spikes->count, boxes, &work->spikes);
}

static rf_status search(survey *work)
{
    const rf_assembler *assembler = work->assembler;
    for (rfi_element *element = assembler->elements;
         element < assembler->elements + assembler->basis->cells.count; element++)
        for (size_t k = 0; k < element->patch_count; k++)
            RFI_PUSH(work->scratch, work->plots,
                     (plot){element, &element->patches[k],
                            rfi_coefficient_at(assembler, work->which, element,
                                               element->patches[k].first)});
    RFI_FOR_EACH (own, work->plots)
        RFI_TRY(start_plot(work, own, (int[]){JUDGED_DEGREES, JUDGED_DEGREES}));
    RFI_TRY(take_tiles(work));
    RFI_FOR_EACH (own, work->plots) {
        RFI_TRY(rfi_poll(work->scratch->context));
        RFI_TRY(compare(work, own));
    }
    return index_spikes(work);
}

rf_status rfi_survey_coefficient(rf_assembler *assembler, rfi_coefficient which)
{
    RFI_SCRATCH(scratch, assembler->object.context);
    survey work = {scratch, assembler, which, .total = assembler->means[which] * assembler->area};
    RFI_TRY(search(&work));
    work.halving = true;
    RFI_FOR_EACH (own, work.plots) {
        own->is_rough |= isfinite(narrowest_spike(&work, &own->ruled->patch));
        if (own->is_rough)
            RFI_TRY(start_plot(&work, own, own->ruled->counts));
    }
    RFI_TRY(take_tiles(&work));
    RFI_FOR_EACH (own, work.plots) {
        RFI_TRY(rfi_poll(scratch->context));
        if (own->is_rough)
            project(&work, own);
    }
    return RF_OK;
}
