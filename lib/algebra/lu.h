/* The library's one dense LU factorisation, which is LAPACK's. It runs on as many threads as
 * OpenBLAS is set to. */
#ifndef RFI_LU_H
#define RFI_LU_H

#include "core/watch.h"

#include <lapacke.h>

typedef lapack_int rfi_pivot;

/* The caller provides both arrays; nothing here allocates. */
typedef struct {
    size_t size;
    double *matrix;    /* which its factors overwrite */
    rfi_pivot *pivots; /* room for `size` */
    bool by_rows;
} rfi_lu;

/* False if the matrix is singular. */
bool rfi_lu_factor(const rfi_lu *lu);

/* The same for a matrix that may be large, in steps between which the thread's watch is polled. */
rf_status rfi_lu_factor_watched(rf_context *context, const rfi_lu *lu, bool *regular);

/* In place, for `count` vectors that follow one another. */
void rfi_lu_solve(const rfi_lu *lu, bool transposed, size_t count, double *vectors);

/* Both steps, for one vector. */
bool rfi_lu_solve_once(const rfi_lu *lu, double *vector);

#endif
