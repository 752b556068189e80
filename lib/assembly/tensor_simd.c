#include "assembly/tensor.h"

#include "core/jet.h"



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
        p->d[0][k] = (2.0 * k - 1) / k * xi * p->d[0][k - 1] - (k - 1.0) / k * p->d[0][k - 2];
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
        if (weight)
            sum = jet_mul(sum, jet_load(weight + point, count));
        jet_store(out + point, count, lift ? jet_add(sum, jet_load(lift + point, count)) : sum);
    }
}

void RFI_KERNEL(rfi_tensor_interpolate)(const rfi_tensor_points *points, const double *coefficients,
                                        const double *weight, const double *lift, double *out)
{
    WITH_CONSTANT_N(points->n, interpolate, points, coefficients, weight, lift, out)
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
        jet f = jet_load(flux + point, count);
        if (weight)
            f = jet_pull(f, jet_load(weight + point, count));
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
    WITH_CONSTANT_N(points->n, test, points, flux, weight, integrals)
}
