/* Triangular solves, a tile of rows at a time, in the order of memory. */
#include "algebra/front.h"

#include "core/lanes.h"

enum { VECTORS = RFI_TILE / LANES, BLOCK = RFI_PIVOT_BLOCK };

/* Sweeps wait on memory, so they ask for it this many values ahead. */
enum { LOOKAHEAD = 256 };

/* The square block of a tile's own pivots, of which there are `width`. */
RFI_INLINE void forward_diagonal(int width, const double *block, double *vector)
{
    double x[RFI_TILE];
    RFI_UNROLL
    for (int i = 0; i < RFI_TILE; i++) {
        x[i] = vector[i];
        RFI_UNROLL
        for (int k = 0; k < i && k < width; k++)
            x[i] -= block[k * RFI_TILE + i] * x[k];
        if (i < width)
            x[i] *= block[i * RFI_TILE + i];
        vector[i] = x[i];
    }
}

void RFI_KERNEL(rfi_sweep_forward)(int size, int pivots, const double *tiles, double *vector)
{
    for (int row = 0; row < size; row += RFI_TILE) {
        const int known = row < pivots ? row : pivots;
        lanes sums[BLOCK][VECTORS] = {0};
        for (int k = 0; k < known; k += BLOCK) {
            RFI_UNROLL
            for (int j = 0; j < BLOCK; j++, tiles += RFI_TILE) {
                __builtin_prefetch(tiles + LOOKAHEAD);
                RFI_UNROLL
                for (int v = 0; v < VECTORS; v++)
                    sums[j][v] += lanes_load(tiles + v * LANES) * vector[k + j];
            }
        }
        RFI_UNROLL
        for (int v = 0; v < VECTORS; v++) {
            double *out = vector + row + v * LANES;
            lanes_store(out,
                        lanes_load(out) - (sums[0][v] + sums[1][v] + (sums[2][v] + sums[3][v])));
        }
        if (row + RFI_TILE <= pivots) {
            forward_diagonal(RFI_TILE, tiles, vector + row);
            tiles += RFI_TILE * RFI_TILE;
        } else if (row < pivots) {
            forward_diagonal(BLOCK, tiles, vector + row);
            tiles += RFI_TILE * BLOCK;
        }
    }
}

RFI_INLINE void backward_diagonal(int width, const double *block, const lanes *sums, double *vector)
{
    RFI_UNROLL
    for (int k = width - 1; k >= 0; k--) {
        double x = vector[k] - lanes_sum(sums[k]);
        RFI_UNROLL
        for (int i = RFI_TILE - 1; i > k; i--)
            x -= block[k * RFI_TILE + i] * vector[i];
        vector[k] = x * block[k * RFI_TILE + k];
    }
}

void RFI_KERNEL(rfi_sweep_backward)(int size, int pivots, const double *tiles, double *scratch,
                                    double *vector)
{
    lanes *sums = (lanes *)scratch;
    for (int k = 0; k < pivots; k++)
        sums[k] = lanes_of(0);
    for (int row = size - RFI_TILE; row >= 0; row -= RFI_TILE) {
        const double *tile = tiles + rfi_factor_offset(pivots, row);
        if (row + RFI_TILE <= pivots)
            backward_diagonal(RFI_TILE, tile + row * RFI_TILE, sums + row, vector + row);
        else if (row < pivots)
            backward_diagonal(BLOCK, tile + row * RFI_TILE, sums + row, vector + row);
        lanes x[VECTORS];
        RFI_UNROLL
        for (int v = 0; v < VECTORS; v++)
            x[v] = lanes_load(vector + row + v * LANES);
        for (int k = (row < pivots ? row : pivots) - 1; k >= 0; k--) {
            lanes sum = sums[k];
            __builtin_prefetch(tile + k * RFI_TILE - LOOKAHEAD);
            RFI_UNROLL
            for (int v = 0; v < VECTORS; v++)
                sum += lanes_load(tile + k * RFI_TILE + v * LANES) * x[v];
            sums[k] = sum;
        }
    }
}
