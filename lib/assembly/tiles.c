#include "assembly/tiles.h"

#include "core/legendre.h"

enum { NODES = RFI_TILE_NODES, POINTS = RFI_TILE_POINTS };

/* A tile is rough if its last two degrees hold this share of the two before, and more than rounding
 * leaves of its largest value. */
static const double ROUGH_DECAY = 0.2, ROUNDING = 1e-12;

/* A rough tile is halved round its oddest point for as long as its roughness grows by GROWTH, which
 * it may fail to do PATIENCE times; or while that point alone has LONE_SHARE of it. The edge of a
 * step does neither. */
static const double GROWTH = 2, LONE_SHARE = 0.4;
enum { PATIENCE = 2, MOST_ZOOMS = 20 };

typedef struct {
    const double *weight;
    double legendre[NODES][NODES]; /* orthonormal, at each node */
} tables;

/* Adds to `rest` the part of each line along the axis that has the last four degrees. Returns the
 * squared sizes of the pair before last, and of the last. */
static vec2 high_degrees(const tables *work, const rfi_tile *at, int axis, vec2 rest[POINTS])
{
    const double *weight = work->weight;
    const int step = axis ? 1 : NODES, line_step = axis ? NODES : 1;
    double pairs[2] = {0, 0};
    for (int line = 0; line < NODES; line++)
        for (int degree = NODES - 4; degree < NODES; degree++) {
            vec2 term = {0, 0};
            for (int i = 0; i < NODES; i++)
                term = vec_along(term, weight[i] * work->legendre[i][degree],
                                 at->values[line * line_step + i * step]);
            for (int i = 0; i < NODES; i++)
                rest[line * line_step + i * step] =
                    vec_along(rest[line * line_step + i * step], work->legendre[i][degree], term);
            pairs[degree >= NODES - 2] += weight[line] * vec_dot(term, term);
        }
    return (vec2){pairs[0], pairs[1]};
}

static void judge(const tables *work, rfi_tile *tile)
{
    vec2 rest[POINTS] = {0};
    const vec2 pairs[2] = {high_degrees(work, tile, 0, rest), high_degrees(work, tile, 1, rest)};
    double largest = 0, oddest = 0, sum = 0;
    tile->area = 0;
    tile->oddest = 0;
    for (int i = 0; i < POINTS; i++) {
        const double odd =
            work->weight[i / NODES] * work->weight[i % NODES] * vec_dot(rest[i], rest[i]);
        largest = greater(largest, fabs(tile->values[i].x) + fabs(tile->values[i].y));
        tile->oddest = odd > oddest ? i : tile->oddest;
        tile->area += tile->measure[i];
        oddest = greater(oddest, odd);
        sum += odd;
    }
    for (int axis = 0; axis < 2; axis++)
        tile->tails[axis] = sqrt(pairs[axis].y);
    tile->tail = sqrt(pairs[0].y + pairs[1].y);
    tile->decay =
        tile->tail > ROUNDING * largest ? lesser(1, tile->tail / sqrt(pairs[0].x + pairs[1].x)) : 0;
    tile->is_rough = tile->decay > ROUGH_DECAY;
    tile->is_lone = oddest > LONE_SHARE * sum;
}

rf_status rfi_sample_tiles(const rfi_domain *domain, rfi_coefficient which, size_t count,
                           const rfi_patch *patches, rfi_tile *tiles)
{
    RFI_SCRATCH(scratch, domain->object.context);
    const rfi_gauss_table *gauss = &scratch->context->gauss;
    const size_t total = count * POINTS;
    tables work = {gauss->rule[NODES].weight};
    vec2 *points;
    double *values, x[POINTS], y[POINTS];
    RFI_NEW_RAW(scratch, points, total);
    RFI_NEW(scratch, values, 2 * total);
    for (int i = 0; i < NODES; i++) {
        rfi_legendre_values(NODES, 2 * gauss->rule[NODES].node[i] - 1, work.legendre[i]);
        for (int degree = 0; degree < NODES; degree++)
            work.legendre[i][degree] *= sqrt(2 * degree + 1);
    }
    for (size_t k = 0; k < count; k++) {
        rfi_patch_points(&patches[k], gauss, (int[]){NODES, NODES}, x, y, tiles[k].measure);
        for (int i = 0; i < POINTS; i++)
            points[k * POINTS + i] = tiles[k].points[i] = (vec2){x[i], y[i]};
    }
    RFI_TRY(rfi_sample_coefficient(domain, which, total, points, values));
    for (size_t k = 0; k < count; k++) {
        for (size_t i = 0; i < POINTS; i++)
            tiles[k].values[i] = (vec2){values[k * POINTS + i], values[total + k * POINTS + i]};
        judge(&work, &tiles[k]);
    }
    return RF_OK;
}

box2 rfi_range_around(vec2 middle, vec2 size)
{
    const vec2 low = {clamp(middle.x - size.x / 2, 0, 1 - size.x),
                      clamp(middle.y - size.y / 2, 0, 1 - size.y)};
    return (box2){low, vec_add(low, size)};
}

rf_status rfi_hunt_spike(rfi_arena *arena, const rfi_domain *domain, rfi_coefficient which,
                         rfi_patch patch, const rfi_tile *tile, rfi_spikes *spikes)
{
    const double *node = arena->context->gauss.rule[NODES].node;
    rfi_tile now = *tile;
    rfi_spike found = {0};
    double best = now.tail;
    for (int zoom = 0, misses = 0; zoom < MOST_ZOOMS && now.is_rough && misses < PATIENCE; zoom++) {
        const vec2 size = box_size(patch.range),
                   offset = {node[now.oddest / NODES] * size.x, node[now.oddest % NODES] * size.y};
        patch.range = rfi_range_around(vec_add(patch.range.low, offset), vec_scale(0.5, size));
        RFI_TRY(rfi_sample_tiles(domain, which, 1, &patch, &now));
        if (now.is_lone || now.tail > GROWTH * best)
            found = (rfi_spike){now.points[now.oddest], sqrt(now.area) / 4};
        else
            misses++;
        best = greater(best, now.tail);
    }
    RFI_FOR_EACH (known, *spikes)
        if (vec_distance(found.point, known->point) < known->width &&
            known->width < 2 * found.width)
            return RF_OK;
    if (found.width > 0)
        RFI_PUSH(arena, *spikes, found);
    return RF_OK;
}
