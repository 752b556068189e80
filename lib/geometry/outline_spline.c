/* Spline interpolation of a curve, in B-splines with not-a-knot ends. The parameter starts as the
 * length of the chords, which limits the order to four, and is then corrected to the arc length. */
#include "core/bspline_values.h"
#include "geometry/outline.h"

/* An end's influence falls by 0.43 a point, so a periodic spline is the middle of an open one that
 * runs on for OVERLAP points each way. */
enum { MAX_DEGREE = 5, BAND = 2 * MAX_DEGREE + 1, OVERLAP = 64, LENGTH_PASSES = 2 };

/* An interval's length counts as at most LONGEST_ARC chords, which keeps a spline that swings wide
 * from feeding on its own length. */
static const double LONGEST_ARC = 1.2;

typedef struct {
    int count, degree;
    const vec2 *points;
    double *sites, *knots;
    vec2 *coefficients;
} spline;

/* The last B-spline that lives on the interval that starts at a site. */
static int last_alive(const spline *curve, int site)
{
    const int last = site + (curve->degree + 1) / 2;
    return last < curve->degree ? curve->degree : last < curve->count ? last : curve->count - 1;
}

static vec2 point_on(const spline *curve, int interval, double t)
{
    const int last = last_alive(curve, interval);
    double values[MAX_DEGREE + 1] = {0};
    vec2 sum = {0, 0};
    rfi_bspline_values(curve->knots + last, curve->degree, t, values);
    for (int k = 0; k <= curve->degree; k++)
        sum = vec_along(sum, values[k], curve->coefficients[last - curve->degree + k]);
    return sum;
}

/* The matrix is banded and totally positive, so it needs no pivoting. */
static void solve(spline *curve, double (*band)[BAND])
{
    const int n = curve->count, degree = curve->degree;
    vec2 *c = curve->coefficients;
    for (int k = 0; k <= n + degree; k++)
        curve->knots[k] = curve->sites[k <= degree ? 0 : k >= n ? n - 1 : k - (degree + 1) / 2];
    for (int i = 0; i < n; i++) {
        const int last = last_alive(curve, i);
        double *row = band[i] + MAX_DEGREE; /* indexed from the diagonal */
        for (int k = 0; k < BAND; k++)
            band[i][k] = 0;
        rfi_bspline_values(curve->knots + last, degree, curve->sites[i], row + last - degree - i);
        c[i] = curve->points[i];
        for (int j = last - degree; j < i; j++) {
            const double factor = row[j - i] / band[j][MAX_DEGREE];
            for (int k = 1; k <= degree; k++)
                row[j - i + k] -= factor * band[j][MAX_DEGREE + k];
            c[i] = vec_along(c[i], -factor, c[j]);
        }
    }
    for (int i = n - 1; i >= 0; i--) {
        for (int k = 1; k <= degree && i + k < n; k++)
            c[i] = vec_along(c[i], -band[i][MAX_DEGREE + k], c[i + k]);
        c[i] = vec_scale(1 / band[i][MAX_DEGREE], c[i]);
    }
}

/* From the chord and the two half chords, by Richardson's extrapolation. */
static double arc_length(const spline *curve, int i)
{
    const vec2 from = curve->points[i], to = curve->points[i + 1],
               middle = point_on(curve, i, (curve->sites[i] + curve->sites[i + 1]) / 2);
    const double chord = vec_distance(from, to);
    return lesser((4 * (vec_distance(from, middle) + vec_distance(middle, to)) - chord) / 3,
                  LONGEST_ARC * chord);
}

static rf_status fit(rfi_arena *scratch, spline *curve)
{
    const size_t count = (size_t)curve->count;
    double(*band)[BAND], *lengths;
    RFI_NEW(scratch, band, count);
    RFI_NEW(scratch, lengths, count);
    RFI_NEW(scratch, curve->sites, count);
    RFI_NEW(scratch, curve->knots, count + MAX_DEGREE + 1);
    RFI_NEW(scratch, curve->coefficients, count);
    for (int pass = 0; pass <= (curve->degree > 3 ? LENGTH_PASSES : 0); pass++) {
        for (int i = 0; i + 1 < curve->count; i++)
            lengths[i] =
                pass ? arc_length(curve, i) : vec_distance(curve->points[i], curve->points[i + 1]);
        for (int i = 0; i + 1 < curve->count; i++)
            curve->sites[i + 1] = curve->sites[i] + lengths[i];
        solve(curve, band);
    }
    return RF_OK;
}

rf_status rfi_interpolate(rfi_arena *arena, int count, const vec2 *points, int degree,
                          bool periodic, rfi_series *series)
{
    *series = (rfi_series){.periodic = periodic};
    RFI_SCRATCH(scratch, arena->context);
    const int extra = series->periodic ? OVERLAP : 0, total = count + 2 * extra;
    vec2 *offsets;
    RFI_NEW(scratch, offsets, (size_t)total);
    for (int i = 0; i < total; i++)
        offsets[i] =
            vec_sub(points[extra ? (i + extra * (count - 2)) % (count - 1) : i], points[0]);
    spline curve = {
        .count = total, .degree = degree < total ? degree : total - 1, .points = offsets};
    RFI_TRY(fit(scratch, &curve));
    RFI_NEW_RAW(arena, series->panels.items, (size_t)count - 1);
    series->panels.count = series->panels.capacity = (size_t)count - 1;
    /* The parameter runs from 0 to 1, so that it is the same in any unit of length. */
    const double *sites = curve.sites + extra, length = sites[count - 1] - sites[0];
    for (int i = 0; i + 1 < count; i++) {
        vec2 values[RFI_SERIES_NODES];
        for (int k = 0; k < RFI_SERIES_NODES; k++)
            values[k] = vec_add(
                points[0], point_on(&curve, extra + i, rfi_panel_node(sites[i], sites[i + 1], k)));
        rfi_panel_fit(&series->panels.items[i], (sites[i] - sites[0]) / length,
                      (sites[i + 1] - sites[0]) / length, values);
    }
    rfi_series_measure_pace(series);
    return RF_OK;
}
