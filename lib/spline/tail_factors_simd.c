#include "spline/tail_factors.h"

#include "algebra/front.h"
#include "core/lanes.h"

enum { VECTORS = RFI_WIDEST / LANES };

/* On a sliver the products are dependent but for rounding. */
static const double SHIFT = 1e-13;

/* The lower triangle, and the tiles on the diagonal, with the two axes exchanged. */
static void exchange_axes(int n, size_t size, const double *from, double *to)
{
    int other[RFI_MAX_TERMS * RFI_MAX_TERMS + RFI_WIDEST];
    for (int k = 0; k < (int)size; k++)
        other[k] = k < n * n ? k % n * n + k / n : k;
    for (size_t j = 0; j < size; j++)
        for (size_t i = j / RFI_TILE * RFI_TILE; i < size; i++)
            to[j * size + i] = from[other[j] * size + other[i]];
}

static void pack_triangle(int n, const rfi_factor *factor, double *triangle)
{
    for (int first = (n - RFI_TAIL_DEGREES) * n; first < n * n; first += RFI_WIDEST)
        for (int i = first; i < n * n; i++, triangle += RFI_WIDEST) {
            const double *row =
                factor->lower + rfi_factor_offset(factor->pivots, i) + (size_t)first * RFI_TILE;
            const int below = i - first;
            for (int j = 0; j < RFI_WIDEST; j++)
                triangle[j] = j < below ? row[j * RFI_TILE] : 0;
            if (below < RFI_WIDEST)
                triangle[below] = 1 / row[below * RFI_TILE];
        }
}

void RFI_KERNEL(rfi_factor_tails)(rf_context *context, int n, double *energy, double *scratch,
                                  double *triangles)
{
    const size_t size = rfi_padded((size_t)n * n);
    const rfi_factor factor = {(int)size, rfi_padded_pivots(n * n), scratch, scratch, NULL};
    double *matrices[2] = {scratch + size * size, energy};
    for (size_t k = 0; k < size; k++)
        energy[k * size + k] *= 1 + SHIFT;
    exchange_axes(n, size, energy, matrices[0]);
    for (int axis = 0; axis < 2; axis++) {
        RFI_KERNEL(rfi_eliminate)(&(rfi_elimination){context, 1, matrices[axis], NULL, factor});
        pack_triangle(n, &factor, triangles + axis * rfi_triangle_size(n));
    }
}

/* The count is a multiple of four. */
RFI_INLINE const double *project(int count, const double *triangle, const double *ordered,
                                 double *parts)
{
    for (int first = 0; first < count; first += RFI_WIDEST) {
        lanes sums[2][VECTORS] = {0};
        for (int i = first; i < count; i += 2, triangle += 2 * RFI_WIDEST) {
            RFI_UNROLL
            for (int k = 0; k < 2 * VECTORS; k++)
                sums[k / VECTORS][k % VECTORS] +=
                    ordered[i + k / VECTORS] * lanes_load(triangle + k * LANES);
        }
        for (int v = 0; v < VECTORS; v++)
            lanes_store(parts + first + v * LANES, sums[0][v] + sums[1][v]);
    }
    return triangle;
}

void RFI_KERNEL(rfi_project_tails)(int n, const double *triangles, const double *legendre,
                                   double *x_parts, double *y_parts)
{
    const int count = RFI_TAIL_DEGREES * n, low = n - RFI_TAIL_DEGREES;
    double by_y[RFI_MAX_TAIL];
    for (int j = 0; j < RFI_TAIL_DEGREES; j++)
        for (int i = 0; i < n; i++)
            by_y[j * n + i] = legendre[i * n + low + j];
    project(count, project(count, triangles, legendre + low * n, x_parts), by_y, y_parts);
}
