/* A least-squares spline, whose spans are halved until it is within the leeway everywhere. So the
 * number of its panels follows the shape, and not the number of points. */
#include "drawing/smoothing.h"

#include "core/bspline_values.h"
#include "core/watch.h"

#include <lapacke.h>

/* A quintic is smooth enough for the engines not to notice its knots. Each part of a segment that
 * lies in one span is sampled at SAMPLES Gauss points. */
enum { DEGREE = 5, ORDER = DEGREE + 1, BAND = 2 * DEGREE, SAMPLES = 3, LOOP_SPANS = 8 };

/* A span this short is not halved: it rounds a corner to within the least gap in an image. */
static const double SHORTEST_SPAN = 0.03;

/* A staircase is longer than the curve that it stands for, by an amount that depends on its slope.
 * So the parameter is the length of the line after RELAXATIONS passes of averaging, but at least
 * LEAST_PACE of its own. */
enum { RELAXATIONS = 3 };
static const double LEAST_PACE = 0.5;

/* An open curve leaves the border at least at this slope. */
static const double LEAST_SLOPE = 0.05;

typedef struct {
    const rfi_noisy_line *line;
    double *sites;      /* the parameter at each point */
    rfi_doubles breaks; /* between the spans, with both ends */
    double *knots;      /* the breaks, and DEGREE more each way */
    size_t spans, unknowns;
    double *matrix, *solution; /* all x, then all y, less those of the line's first point */
    double *misses;            /* for each span, in leeways */
} fitting;

typedef struct {
    size_t span;
    double t, weight, leeway;
    vec2 point;
} sample;

static rf_status find_sites(rfi_arena *scratch, fitting *fit)
{
    const rfi_noisy_line *line = fit->line;
    const size_t n = line->count;
    vec2 *relaxed;
    RFI_COPY(scratch, relaxed, line->points, n + 1);
    RFI_NEW(scratch, fit->sites, n + 1);
    for (int pass = 0; pass < RELAXATIONS; pass++) {
        vec2 before = relaxed[line->closed ? n - 1 : 0];
        for (size_t i = !line->closed; i < n; i++) {
            const vec2 own = relaxed[i];
            relaxed[i] = vec_along(vec_scale(0.5, own), 0.25, vec_add(before, relaxed[i + 1]));
            before = own;
        }
        relaxed[n] = relaxed[line->closed ? 0 : n];
    }
    for (size_t i = 0; i < n; i++)
        fit->sites[i + 1] = fit->sites[i] + greater(vec_distance(relaxed[i], relaxed[i + 1]),
                                                    LEAST_PACE * vec_distance(line->points[i],
                                                                              line->points[i + 1]));
    return RF_OK;
}

/* The unknowns of a loop are taken from both ends in turn, which keeps its matrix banded. */
static size_t unknown_of(const fitting *fit, size_t spline)
{
    if (!fit->line->closed)
        return spline;
    const size_t i = spline % fit->unknowns;
    return 2 * i < fit->unknowns ? 2 * i : 2 * (fit->unknowns - i) - 1;
}

static double span_length(const fitting *fit, size_t span)
{
    return fit->breaks.items[span + 1] - fit->breaks.items[span];
}

static vec2 point_at(const fitting *fit, size_t span, double t)
{
    double values[ORDER];
    vec2 sum = {0, 0};
    rfi_bspline_values(fit->knots + DEGREE + span, DEGREE, t, values);
    for (size_t k = 0; k < ORDER; k++) {
        const double *x = fit->solution + unknown_of(fit, span + k);
        sum = vec_along(sum, values[k], (vec2){x[0], x[fit->unknowns]});
    }
    return vec_add(fit->line->points[0], sum);
}

static void for_each_sample(const fitting *fit, void (*visit)(const fitting *, const sample *))
{
    static const double nodes[SAMPLES] = {0.1127016653792583, 0.5, 0.8872983346207417},
                        weights[SAMPLES] = {5, 8, 5};
    const rfi_noisy_line *line = fit->line;
    const double *sites = fit->sites, *breaks = fit->breaks.items;
    for (size_t i = 0, span = 0; i < line->count && span < fit->spans;) {
        const double from = greater(sites[i], breaks[span]),
                     to = lesser(sites[i + 1], breaks[span + 1]), leeway = line->leeway[i];
        for (int k = 0; k < SAMPLES; k++) {
            const double t = from + nodes[k] * (to - from);
            visit(fit,
                  &(sample){span, t, weights[k] * (to - from) / leeway, leeway,
                            vec_along(line->points[i], (t - sites[i]) / (sites[i + 1] - sites[i]),
                                      vec_sub(line->points[i + 1], line->points[i]))});
        }
        i += to == sites[i + 1];
        span += to == breaks[span + 1];
    }
}

static void add_equation(const fitting *fit, const sample *at)
{
    const vec2 target = vec_sub(at->point, fit->line->points[0]);
    double values[ORDER];
    size_t unknowns[ORDER];
    rfi_bspline_values(fit->knots + DEGREE + at->span, DEGREE, at->t, values);
    for (size_t k = 0; k < ORDER; k++)
        unknowns[k] = unknown_of(fit, at->span + k);
    for (int k = 0; k < ORDER; k++) {
        const double share = at->weight * values[k];
        fit->solution[unknowns[k]] += share * target.x;
        fit->solution[unknowns[k] + fit->unknowns] += share * target.y;
        for (int j = 0; j < ORDER; j++)
            if (unknowns[j] >= unknowns[k])
                fit->matrix[unknowns[k] * BAND + unknowns[j]] += share * values[j];
    }
}

/* The point may lie a little ahead of its own parameter, or behind. */
static void measure_miss(const fitting *fit, const sample *at)
{
    const double *ends = fit->breaks.items + at->span, step = lesser(1, ends[1] - ends[0]) / 4;
    const vec2 own = point_at(fit, at->span, at->t), off = vec_sub(at->point, own),
               tangent = vec_unit(vec_sub(point_at(fit, at->span, at->t + step / 4), own));
    const double miss =
        hypot(vec_cross(tangent, off), greater(0, fabs(vec_dot(tangent, off)) - step));
    fit->misses[at->span] = greater(fit->misses[at->span], miss / at->leeway);
}

/* The end is free to slide along the border. A span lies among its control points. */
static void hold_to_border(const fitting *fit, int end)
{
    const rfi_noisy_line *line = fit->line;
    const vec2 *given = line->points + (end ? line->count : 0), inner = given[end ? -1 : 1];
    const int axis = line->across[end];
    const double border = vec_axis(vec_sub(*given, line->points[0]), axis),
                 inward = copysign(1, vec_axis(vec_sub(inner, *given), axis)),
                 step = span_length(fit, end ? fit->spans - 1 : 0) / DEGREE;
    for (size_t k = 0; k < DEGREE; k++) {
        double *own =
            fit->solution + (size_t)axis * fit->unknowns + (end ? fit->unknowns - 1 - k : k);
        *own = k ? border + inward * greater(inward * (*own - border), LEAST_SLOPE * step) : border;
    }
}

static rf_status solve(rfi_arena *scratch, fitting *fit)
{
    const rfi_noisy_line *line = fit->line;
    const size_t spans = fit->spans = fit->breaks.count - 1;
    const double *breaks = fit->breaks.items, length = breaks[spans];
    fit->unknowns = line->closed ? spans : spans + DEGREE;
    RFI_NEW(scratch, fit->knots, spans + 1 + (size_t)BAND);
    RFI_NEW(scratch, fit->matrix, fit->unknowns * (BAND + 1));
    RFI_NEW(scratch, fit->solution, 2 * fit->unknowns);
    RFI_NEW(scratch, fit->misses, spans);
    for (size_t k = 0; k <= spans; k++)
        fit->knots[DEGREE + k] = breaks[k];
    for (size_t k = 1; k <= DEGREE; k++) {
        fit->knots[DEGREE - k] = line->closed ? breaks[spans - k] - length : 0;
        fit->knots[DEGREE + spans + k] = line->closed ? length + breaks[k] : length;
    }
    for_each_sample(fit, add_equation);
    const int n = (int)fit->unknowns;
    RFI_CHECK(scratch->context,
              LAPACKE_dpbsv_work(LAPACK_COL_MAJOR, 'L', n, BAND, 2, fit->matrix, BAND + 1,
                                 fit->solution, n) == 0,
              RF_ERROR_GEOMETRY, "no smooth curve fits a boundary in the image; blur it a little");
    for (int end = 0; end < 2 && !line->closed; end++)
        hold_to_border(fit, end);
    for_each_sample(fit, measure_miss);
    return RF_OK;
}

/* A corner makes the curve swing in the spans around it, which settle once its own are short. So a
 * span waits for a neighbour that misses by far more. One that is much longer than a neighbour is
 * halved too, or it would carry that swing far along a straight wall. */
static bool needs_halving(const fitting *fit, size_t span)
{
    static const double FAR_MORE = 1.5, MUCH_LONGER = 3;
    const size_t last = fit->spans - 1;
    const bool loop = fit->line->closed;
    const size_t around[] = {span ? span - 1 : loop * last, span < last ? span + 1 : !loop * last};
    bool misses = fit->misses[span] > 1, long_one = false;
    for (int k = 0; k < 2; k++) {
        misses &= fit->misses[around[k]] <= FAR_MORE * fit->misses[span] ||
                  span_length(fit, around[k]) <= SHORTEST_SPAN;
        long_one |= span_length(fit, span) > MUCH_LONGER * span_length(fit, around[k]);
    }
    return (misses || long_one) && span_length(fit, span) > SHORTEST_SPAN;
}

static rf_status refine(rfi_arena *scratch, fitting *fit)
{
    rfi_doubles finer = {0};
    RFI_PUSH(scratch, finer, 0);
    for (size_t span = 0; span < fit->spans; span++) {
        if (needs_halving(fit, span))
            RFI_PUSH(scratch, finer, fit->breaks.items[span] + span_length(fit, span) / 2);
        RFI_PUSH(scratch, finer, fit->breaks.items[span + 1]);
    }
    fit->breaks = finer;
    return RF_OK;
}

static rf_status make_series(rfi_arena *arena, const fitting *fit, rfi_series *series)
{
    const double *breaks = fit->breaks.items, length = breaks[fit->spans];
    *series = (rfi_series){.periodic = fit->line->closed};
    RFI_NEW_RAW(arena, series->panels.items, fit->spans);
    series->panels.count = series->panels.capacity = fit->spans;
    for (size_t span = 0; span < fit->spans; span++) {
        vec2 values[RFI_SERIES_NODES];
        for (int k = 0; k < RFI_SERIES_NODES; k++)
            values[k] = point_at(fit, span, rfi_panel_node(breaks[span], breaks[span + 1], k));
        (void)rfi_panel_fit(&series->panels.items[span], breaks[span] / length,
                            breaks[span + 1] / length, values);
    }
    rfi_series_measure_pace(series);
    return RF_OK;
}

rf_status rfi_smooth(rfi_arena *arena, const rfi_noisy_line *line, rfi_series *series)
{
    RFI_SCRATCH(scratch, arena->context);
    fitting fit = {line};
    RFI_TRY(find_sites(scratch, &fit));
    const int spans = line->closed ? LOOP_SPANS : 1;
    for (int k = 0; k <= spans; k++)
        RFI_PUSH(scratch, fit.breaks, fit.sites[line->count] * k / spans);
    while (fit.breaks.count > fit.spans + 1) {
        RFI_TRY(rfi_poll(arena->context));
        RFI_TRY(solve(scratch, &fit));
        RFI_TRY(refine(scratch, &fit));
    }
    return make_series(arena, &fit, series);
}
