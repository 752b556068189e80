/* Partial factorisation of one dense front.
 *
 * L, and U transposed, are lower trapezoids. Each is stored in tiles of eight rows, a column of a
 * tile after another, so that products and sweeps stream through them with no packing. A diagonal
 * entry holds its own inverse.
 *
 * A symmetric matrix is L S L', where S has the signs of L's diagonal. Rounding makes a few of them
 * negative, and to drop one would spoil every pivot that depends on it. */
#ifndef RFI_FRONT_H
#define RFI_FRONT_H

#include "core/dispatch.h"

enum { RFI_TILE = RFI_WIDEST, RFI_PIVOT_BLOCK = 4 };

typedef struct {
    int size;              /* a multiple of RFI_TILE; the padding is zero */
    int pivots;            /* a multiple of RFI_PIVOT_BLOCK; the padding is zero too */
    double *lower, *upper; /* the same array for Cholesky's factor */
    int *exchanges;        /* of rows, unless the matrix was symmetric */
} rfi_factor;

static inline int rfi_padded_pivots(int pivots)
{
    return (pivots + RFI_PIVOT_BLOCK - 1) / RFI_PIVOT_BLOCK * RFI_PIVOT_BLOCK;
}

/* Of the row's entry in column 0; each later column is RFI_TILE further on. */
static inline size_t rfi_factor_offset(int pivots, int row)
{
    const size_t tile = (size_t)row / RFI_TILE, square = (size_t)pivots / RFI_TILE,
                 growing = tile < square ? tile : square;
    return RFI_TILE * (RFI_TILE * growing * (growing + 1) / 2 + (tile - growing) * pivots) +
           (size_t)row % RFI_TILE;
}

static inline size_t rfi_factor_storage(const rfi_factor *factor)
{
    return rfi_factor_offset(factor->pivots, factor->size);
}

typedef struct {
    rf_context *context;
    int threads;
    /* By columns, and left with the Schur complement. Of a symmetric one only the lower triangle
     * counts, but the tiles on its diagonal must be initialised. */
    double *matrix;
    /* Rows are exchanged among the pivots only, comparing entries times these. NULL if symmetric.
     */
    double *row_scales;
    rfi_factor factor;
} rfi_elimination;

/* Returns whether a symmetric matrix had a negative pivot. A large one is left unfinished if the
 * thread's watch stops it, so poll that afterwards. */
RFI_DECLARE_KERNEL(bool, rfi_eliminate, (const rfi_elimination *work));

/* Multiplies by S, which goes between the two sweeps. */
static inline void rfi_apply_signs(const rfi_factor *factor, double *vector)
{
    for (int k = 0; k < factor->pivots; k++)
        if (factor->lower[rfi_factor_offset(factor->pivots, k) + (size_t)k * RFI_TILE] < 0)
            vector[k] = -vector[k];
}

/* A child's Schur complement, with the rows of its parent that it adds to, which ascend. */
typedef struct {
    const double *matrix;
    size_t leading;
    int count;
    const int *places;
} rfi_update;

/* Sets the matrix to the sum of the two. `scratch` takes twice `size` values. */
RFI_DECLARE_KERNEL(void, rfi_sum_updates,
                   (const rfi_update updates[2], bool symmetric, int size, int *scratch,
                    double *matrix));

/* Solves with one trapezoid, and with its transpose, on a vector of `size` values. The second
 * expects those past the pivots to be known, and `scratch` takes RFI_WIDEST times `pivots`. */
RFI_DECLARE_KERNEL(void, rfi_sweep_forward,
                   (int size, int pivots, const double *tiles, double *vector));
RFI_DECLARE_KERNEL(void, rfi_sweep_backward,
                   (int size, int pivots, const double *tiles, double *scratch, double *vector));

#endif
