/* Where the flow leaves a wall, or attaches to it: the zeros of its shear. A change of sign counts
 * only between samples that stand clear of the solution's own error. */
#include "solution/along.h"

/* A wall has at least the first number of samples, and the second for each unit of its length, up
 * to the third. Intervals that may hide a pair of zeros are then halved in so many rounds. */
enum { LEAST_SAMPLES = 400, SAMPLES_PER_UNIT = 100, MOST_SAMPLES = 100000, HALVINGS = 5 };

/* The shear jumps from one cell or panel to the next by about its error. So its noise is
 * JUMP_MARGIN times the largest jump within WINDOW samples. Relative to the wall's upper quartile
 * it lies between LEAST_GAIN and MOST_GAIN times the velocity's noise, and under MOST_NOISE.
 * LEAST_SHEAR, per unit of speed, is rounding. */
static const double JUMP_MARGIN = 2, LEAST_GAIN = 3, MOST_GAIN = 100, MOST_NOISE = 0.05,
                    LEAST_SHEAR = 1e-11;
enum { WINDOW = 50 };

/* Walls that meet within this of a straight angle are one to the flow. */
static const double SMOOTH_JOIN = 1e-6;

typedef struct {
    int wall;
    double t, shear, noise;
} sample;

typedef RFI_LIST(sample) samples;

static rfi_along shear_on(const rf_solution *solution, int wall)
{
    return (rfi_along){solution, solution->domain->arcs[wall].curve, true};
}

/* A jump of 1 gives a fourth difference of 3, and a smooth shear next to none. */
static rf_status find_noise(rfi_arena *scratch, const rf_solution *solution, const samples *list)
{
    const int count = (int)list->count;
    const bool closed = solution->domain->arcs[list->items->wall].curve.closed;
    double *sizes, *jumps;
    RFI_NEW(scratch, sizes, list->count);
    RFI_NEW(scratch, jumps, list->count);
    for (int i = 0; i < count; i++) {
        static const double stencil[] = {1, -4, 6, -4, 1};
        sizes[i] = isfinite(list->items[i].shear) ? fabs(list->items[i].shear) : 0;
        for (int k = 0; k < 5 && (closed || i + 4 < count); k++)
            jumps[i] += stencil[k] / 3 * list->items[(i + k) % count].shear;
    }
    rfi_sort_doubles(sizes, list->count);
    const double typical = sizes[count * 3 / 4], relative = rfi_solution_noise(solution);
    for (int i = 0; i < count; i++) {
        double jump = 0;
        for (int k = i - WINDOW; k <= i + WINDOW; k++)
            if (closed || (k >= 0 && k < count))
                jump = fmax(jump, fabs(jumps[(k + count) % count]));
        list->items[i].noise = lesser(greater(JUMP_MARGIN * jump, LEAST_GAIN * relative * typical),
                                      lesser(MOST_NOISE, MOST_GAIN * relative) * typical) +
                               LEAST_SHEAR * solution->domain->speed;
    }
    return RF_OK;
}

/* Whether the shear bends enough round the interval after a sample to reach zero inside it. */
static bool may_dip(const sample *at)
{
    const double width = at[1].t - at[0].t, slope = (at[1].shear - at[0].shear) / width,
                 before = (at[0].shear - at[-1].shear) / (at[0].t - at[-1].t),
                 after = (at[2].shear - at[1].shear) / (at[2].t - at[1].t),
                 bend = width * greater(fabs(slope - before), fabs(after - slope));
    return bend > greater(at->noise, lesser(fabs(at[0].shear), fabs(at[1].shear)));
}

static rf_status halve_dips(rfi_arena *scratch, const rfi_along *along, samples *list)
{
    samples finer = {0};
    for (size_t i = 0; i < list->count; i++) {
        sample own = list->items[i];
        RFI_PUSH(scratch, finer, own);
        if (i == 0 || i + 2 >= list->count || !may_dip(&list->items[i]))
            continue;
        own.t = (own.t + list->items[i + 1].t) / 2;
        RFI_TRY(rfi_sample_along(along, 1, &own.t, &own.shear));
        RFI_PUSH(scratch, finer, own);
    }
    *list = finer;
    return RF_OK;
}

/* Appends the samples that stand clear of the noise. */
static rf_status sample_wall(rfi_arena *arena, const rf_solution *solution, int wall,
                             samples *clear)
{
    RFI_SCRATCH(scratch, arena->context);
    const rfi_along along = shear_on(solution, wall);
    const size_t count = (size_t)clamp(SAMPLES_PER_UNIT * rfi_curve_rough_length(&along.curve),
                                       LEAST_SAMPLES, MOST_SAMPLES);
    samples list = {0};
    double *t;
    RFI_NEW_RAW(scratch, t, 2 * count);
    for (size_t i = 0; i < count; i++) {
        const double fraction = ((double)i + 0.5) / (double)count;
        t[i] = rfi_curve_at(&along.curve,
                            along.curve.closed ? fraction : square(sin(M_PI / 2 * fraction)));
    }
    RFI_TRY(rfi_poll(scratch->context));
    RFI_TRY(rfi_sample_along(&along, count, t, t + count));
    for (size_t i = 0; i < count; i++)
        RFI_PUSH(scratch, list, (sample){wall, t[i], t[count + i]});
    RFI_TRY(find_noise(scratch, solution, &list));
    for (int round = 0; round < HALVINGS; round++)
        RFI_TRY(halve_dips(scratch, &along, &list));
    RFI_FOR_EACH (each, list)
        if (fabs(each->shear) > each->noise)
            RFI_PUSH(arena, *clear, *each);
    return RF_OK;
}

/* Between two samples, on one wall or on either side of a smooth join. */
static rf_status find_zero(const rf_solution *solution, sample from, sample to, vec2 *point)
{
    rfi_along along = shear_on(solution, from.wall);
    if (from.wall == to.wall && to.t < from.t) {
        to.t += along.curve.t1 - along.curve.t0;
    } else if (from.wall != to.wall) {
        sample join = {from.wall, along.curve.t1};
        RFI_TRY(rfi_sample_along(&along, 1, &join.t, &join.shear));
        if ((join.shear < 0) == (from.shear < 0)) {
            along = shear_on(solution, to.wall);
            from = (sample){to.wall, along.curve.t0, join.shear};
        } else {
            to = join;
        }
    }
    double t = from.t;
    if (isfinite(from.shear + to.shear))
        RFI_TRY(rfi_zero_along(&along, (vec2){from.t, from.shear}, (vec2){to.t, to.shear}, &t));
    *point = rfi_to_user(solution->domain, rfi_curve_point(&along.curve, t));
    return RF_OK;
}

typedef struct {
    size_t capacity, *count;
    double *x, *y;
    int *separates;
} point_list;

/* `clear` has the samples of every wall. */
static rf_status scan_wall(const rf_solution *solution, const samples *clear, int wall,
                           const point_list *out)
{
    const rfi_wall *next = &solution->domain->walls[solution->domain->walls[wall].next];
    const samples *own = &clear[wall], *following = &clear[solution->domain->walls[wall].next];
    const bool runs_on =
        following->count && (!next->has_corner || fabs(next->angle - M_PI) < SMOOTH_JOIN);
    for (size_t i = 0; i + !runs_on < own->count; i++) {
        const sample from = own->items[i],
                     to = i + 1 < own->count ? own->items[i + 1] : *following->items;
        vec2 point;
        if ((from.shear < 0) == (to.shear < 0))
            continue;
        RFI_TRY(find_zero(solution, from, to, &point));
        if (*out->count < out->capacity) {
            vec_store(point, out->x, out->y, *out->count);
            out->separates[*out->count] = from.shear > 0;
        }
        ++*out->count;
    }
    return RF_OK;
}

rf_status rf_solution_separation_points(const rf_solution *solution, const rf_geometry *piece,
                                        size_t capacity, double *x, double *y, int *separates,
                                        size_t *count)
{
    RFI_CONTEXT_OF(solution, context);
    RFI_REQUIRE_ARRAY(context, x, capacity);
    RFI_REQUIRE_ARRAY(context, y, capacity);
    RFI_REQUIRE_ARRAY(context, separates, capacity);
    RFI_REQUIRE_POINTER(context, count);
    RFI_TRY(rfi_require_viscosity(solution));
    RFI_SCRATCH(scratch, context);
    const rfi_domain *domain = solution->domain;
    const point_list out = {capacity, count, x, y, separates};
    samples *clear;
    bool *marks = NULL;
    if (piece)
        RFI_TRY(rfi_domain_select(domain, scratch, piece, &marks));
    RFI_NEW(scratch, clear, (size_t)domain->wall_count);
    *count = 0;
    for (int wall = 0; wall < domain->wall_count; wall++) {
        const bool at_rest = rfi_wall_at_rest(&domain->walls[wall]);
        RFI_REQUIRE(context, at_rest || !marks || !marks[wall],
                    "the piece is not a wall at rest, so a zero of its shear is no separation; "
                    "name a wall at rest");
        if (marks ? marks[wall] : at_rest)
            RFI_TRY(sample_wall(scratch, solution, wall, &clear[wall]));
    }
    for (int wall = 0; wall < domain->wall_count; wall++)
        RFI_TRY(scan_wall(solution, clear, wall, &out));
    return RF_OK;
}
