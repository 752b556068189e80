/* Partial factorisation of dense matrices, stored by columns. */
#ifndef RFI_DENSE_H
#define RFI_DENSE_H

#include "core/dispatch.h"

typedef struct {
    rf_context *context;
    int threads;
    int size, pivots; /* the leading `pivots` rows and columns are eliminated */
    double *matrix; /* becomes L below the diagonal, U on and above it, and the Schur complement */
    /* Rows are exchanged among the pivots only, comparing entries times these. NULL: never. */
    double *row_scales;
    int *exchanges;
    /* Only the lower triangle is read, and only that of the Schur complement is kept up. */
    bool symmetric;
} rfi_elimination;

RFI_DECLARE_KERNEL(void, rfi_eliminate, (const rfi_elimination *work));

/* c -= a b, for a of m by k, by OpenBLAS. With `lower`, tiles above the diagonal are skipped. */
void rfi_subtract_product(const rfi_elimination *work, int m, int n, int k, const double *a,
                          const double *b, double *c, bool lower);

/* What rfi_eliminate leaves in the pivots' columns, and in the rest of their rows. */
typedef struct {
    int size, pivots;
    const double *columns; /* size by pivots */
    const double *rows;    /* pivots by size - pivots; NULL if the matrix was symmetric */
    const int *exchanges;
} rfi_factor;

/* The two sweeps of a solve with the matrix or its transpose, on a vector of `size` values. The
 * second expects the values of the rest to be known. */
RFI_DECLARE_KERNEL(void, rfi_sweep_forward,
                   (const rfi_factor *factor, bool transposed, double *vector));
RFI_DECLARE_KERNEL(void, rfi_sweep_backward,
                   (const rfi_factor *factor, bool transposed, double *vector));

#endif
