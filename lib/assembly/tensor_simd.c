#include "assembly/tensor.h"

#include "core/jet.h"

#include <string.h>

enum { N = RFI_MAX_TERMS };

typedef struct {
    lanes d[3][N]; /* by order of derivative */
} legendre_table;

RFI_INLINE void tabulate(int n, lanes coordinate, double low, double high, legendre_table *p)
{
    const double stretch = 2 / (high - low);
    const lanes xi = (coordinate - (low + high) / 2) * stretch;
    p->d[0][0] = lanes_of(1);
    p->d[0][1] = xi;
    p->d[1][0] = p->d[2][0] = p->d[2][1] = lanes_of(0);
    p->d[1][1] = lanes_of(stretch);
    RFI_UNROLL
    for (int k = 2; k < n; k++) {
        p->d[0][k] = RFI_LEGENDRE_NEXT(k - 1, xi, p->d[0][k - 1], p->d[0][k - 2]);
        p->d[1][k] = p->d[1][k - 2] + (2 * k - 1) * stretch * p->d[0][k - 1];
        p->d[2][k] = p->d[2][k - 2] + (2 * k - 1) * stretch * p->d[1][k - 1];
    }
}

RFI_INLINE void tabulate_both(int n, const rfi_tensor_points *points, size_t point,
                              legendre_table *px, legendre_table *py)
{
    tabulate(n, lanes_load(points->x + point), points->support.low.x, points->support.high.x, px);
    tabulate(n, lanes_load(points->y + point), points->support.low.y, points->support.high.y, py);
}

RFI_INLINE jet with_structure(jet sum, const double *weight, const double *lift, size_t point,
                              size_t count)
{
    if (weight)
        sum = jet_mul(sum, jet_load(weight + point, count));
    return lift ? jet_add(sum, jet_load(lift + point, count)) : sum;
}

RFI_INLINE jet load_flux(const double *flux, const double *weight, size_t point, size_t count)
{
    const jet f = jet_load(flux + point, count);
    return weight ? jet_pull(f, jet_load(weight + point, count)) : f;
}

/* Which lanes of a vector at `point` lie from `first` to `end`. */
RFI_INLINE lane_mask lanes_between(size_t point, size_t first, size_t end)
{
    lanes place = {0};
    for (int lane = 0; lane < LANES; lane++)
        place[lane] = lane;
    place += (double)point;
    return (place >= (double)first) & (place < (double)end);
}

/* A line's last vector spills into the next line, which is written after it. At the end of the
 * points it steps back instead. */
RFI_INLINE void interpolate_lines(int n, const rfi_tensor_points *points,
                                  const double *coefficients, const double *weight,
                                  const double *lift, double *out)
{
    const size_t count = points->count;
    const box2 box = points->support;
    double padded[N * N + LANES], along[3][ROW(N)];
    memcpy(padded, coefficients, sizeof *padded * n * n);
    lanes_store(padded + n * n, lanes_of(0));
    for (const rfi_line *line = points->verticals; line->count; line++) {
        const size_t first = (size_t)line->first, end = line[1].count ? first + line->count : count;
        legendre_table p;
        tabulate(n, lanes_of(points->x[first]), box.low.x, box.high.x, &p);
        RFI_UNROLL
        for (int k = 0; k < 3 * ROW(n) / LANES; k++) {
            lanes sum = lanes_of(0);
            RFI_UNROLL
            for (int i = k % 3; i < n; i++)
                sum += p.d[k % 3][i] * lanes_load(padded + i * n + k / 3 * LANES);
            lanes_store(along[k % 3] + k / 3 * LANES, sum);
        }
        for (size_t next = first; next < end; next += LANES) {
            const size_t point = next + LANES > count ? count - LANES : next;
            jet sum = jet_constant(0);
            tabulate(n, lanes_load(points->y + point), box.low.y, box.high.y, &p);
            RFI_UNROLL
            for (int j = 0; j < n; j++)
                sum = jet_add(sum, (jet){along[0][j] * p.d[0][j], along[1][j] * p.d[0][j],
                                         along[0][j] * p.d[1][j], along[2][j] * p.d[0][j],
                                         along[1][j] * p.d[1][j], along[0][j] * p.d[2][j]});
            sum = with_structure(sum, weight, lift, point, count);
            if (point < first)
                sum =
                    jet_select(lanes_between(point, first, end), sum, jet_load(out + point, count));
            jet_store(out + point, count, sum);
        }
    }
}

RFI_INLINE void interpolate(int n, const rfi_tensor_points *points, const double *coefficients,
                            const double *weight, const double *lift, double *out)
{
    const size_t count = points->count;
    for (size_t point = 0; point < count; point += LANES) {
        legendre_table px, py;
        jet sum = jet_constant(0);
        tabulate_both(n, points, point, &px, &py);
        for (int i = 0; i < n; i++) {
            lanes value = lanes_of(0), slope = value, bend = value;
            RFI_UNROLL
            for (int j = 0; j < n; j++) {
                value += coefficients[i * n + j] * py.d[0][j];
                slope += coefficients[i * n + j] * py.d[1][j];
                bend += coefficients[i * n + j] * py.d[2][j];
            }
            sum = jet_add(sum, (jet){px.d[0][i] * value, px.d[1][i] * value, px.d[0][i] * slope,
                                     px.d[2][i] * value, px.d[1][i] * slope, px.d[0][i] * bend});
        }
        jet_store(out + point, count, with_structure(sum, weight, lift, point, count));
    }
}

void RFI_KERNEL(rfi_tensor_interpolate)(const rfi_tensor_points *points, const double *coefficients,
                                        const double *weight, const double *lift, double *out)
{
    if (points->verticals) {
        WITH_CONSTANT_N(points->n, interpolate_lines, points, coefficients, weight, lift, out)
    } else {
        WITH_CONSTANT_N(points->n, interpolate, points, coefficients, weight, lift, out)
    }
}

/* The flux on a line against each polynomial along it, for each order of derivative across it. */
RFI_INLINE void test_along(int n, const rfi_tensor_points *points, const rfi_line *line,
                           const double *flux, const double *weight, lanes sums[3][ROW(N)])
{
    const size_t count = points->count, end = (size_t)line->first + line->count;
    RFI_UNROLL
    for (int j = 0; j < ROW(n); j++)
        sums[0][j] = sums[1][j] = sums[2][j] = lanes_of(0);
    for (size_t next = (size_t)line->first; next < end; next += LANES) {
        const size_t point = next + LANES > count ? count - LANES : next;
        legendre_table p;
        jet f = load_flux(flux, weight, point, count);
        if (next + LANES > end)
            f = jet_select(lanes_between(point, next, end), f, jet_constant(0));
        tabulate(n, lanes_load(points->y + point), points->support.low.y, points->support.high.y,
                 &p);
        RFI_UNROLL
        for (int j = 0; j < n; j++) {
            sums[0][j] = sums[0][j] + f.f * p.d[0][j] + f.y * p.d[1][j] + f.yy * p.d[2][j];
            sums[1][j] = sums[1][j] + f.x * p.d[0][j] + f.xy * p.d[1][j];
            sums[2][j] += f.xx * p.d[0][j];
        }
    }
}

RFI_INLINE void test_lines(int n, const rfi_tensor_points *points, const double *flux,
                           const double *weight, double *integrals)
{
    lanes totals[N][ROW(N) / LANES];
    for (int i = 0; i < n; i++)
        for (int chunk = 0; chunk < ROW(n) / LANES; chunk++)
            totals[i][chunk] = lanes_of(0);
    for (const rfi_line *line = points->verticals; line->count; line++) {
        lanes sums[3][ROW(N)];
        legendre_table p;
        test_along(n, points, line, flux, weight, sums);
        tabulate(n, lanes_of(points->x[line->first]), points->support.low.x, points->support.high.x,
                 &p);
        RFI_UNROLL
        for (int chunk = 0; chunk < ROW(n) / LANES; chunk++) {
            const lanes value = lanes_sums(sums[0] + chunk * LANES),
                        slope = lanes_sums(sums[1] + chunk * LANES),
                        bend = lanes_sums(sums[2] + chunk * LANES);
            RFI_UNROLL
            for (int i = 0; i < n; i++)
                totals[i][chunk] =
                    totals[i][chunk] + value * p.d[0][i] + slope * p.d[1][i] + bend * p.d[2][i];
        }
    }
    for (int i = 0; i < n; i++)
        memcpy(integrals + i * n, totals[i], n * sizeof *integrals);
}

RFI_INLINE void test(int n, const rfi_tensor_points *points, const double *flux,
                     const double *weight, double *integrals)
{
    const size_t count = points->count;
    lanes sums[N * N];
    for (int k = 0; k < n * n; k++)
        sums[k] = lanes_of(0);
    for (size_t point = 0; point < count; point += LANES) {
        legendre_table px, py;
        const jet f = load_flux(flux, weight, point, count);
        tabulate_both(n, points, point, &px, &py);
        for (int i = 0; i < n; i++) {
            const lanes value = f.f * px.d[0][i] + f.x * px.d[1][i] + f.xx * px.d[2][i];
            const lanes slope = f.y * px.d[0][i] + f.xy * px.d[1][i], bend = f.yy * px.d[0][i];
            RFI_UNROLL
            for (int j = 0; j < n; j++)
                sums[i * n + j] =
                    sums[i * n + j] + value * py.d[0][j] + slope * py.d[1][j] + bend * py.d[2][j];
        }
    }
    for (int k = 0; k < n * n; k++)
        integrals[k] = lanes_sum(sums[k]);
}

void RFI_KERNEL(rfi_tensor_test)(const rfi_tensor_points *points, const double *flux,
                                 const double *weight, double *integrals)
{
    if (points->verticals) {
        WITH_CONSTANT_N(points->n, test_lines, points, flux, weight, integrals)
    } else {
        WITH_CONSTANT_N(points->n, test, points, flux, weight, integrals)
    }
}
