/* Products between parts of one square matrix, stored by columns. */
#ifndef RFI_BEM_PRODUCT_H
#define RFI_BEM_PRODUCT_H

#include "core/context.h"

typedef struct {
    rf_context *context;
    int threads, size;
    double *matrix;
} rfi_square;

/* c -= a b, for a of m by k, by OpenBLAS. */
void rfi_subtract_product(const rfi_square *work, int m, int n, int k, const double *a,
                          const double *b, double *c);

#endif
