#include "algebra/lu.h"

#include <cblas.h>

_Static_assert(sizeof(lapack_int) == sizeof(blasint),
               "LAPACKE and OpenBLAS must be built for indices of one width");

/* OpenBLAS replaces dgetrf by a threaded routine that takes megabytes of the caller's stack.
 * dgetrf2 is LAPACK's own: it halves the matrix recursively, keeps only scalars at each of its
 * log2(size) levels, and leaves the work to BLAS. A matrix by rows is factored as its transpose. */
bool rfi_lu_factor(const rfi_lu *lu)
{
    const lapack_int n = (lapack_int)lu->size;
    return !n || LAPACKE_dgetrf2_work(LAPACK_COL_MAJOR, n, n, lu->matrix, n, lu->pivots) == 0;
}

/* The same by blocks of columns, each applied to strips of the rest. Up to WHOLE unknowns one call
 * takes under 0.1 s. A block is wide enough for BLAS's full speed, and a strip keeps each call as
 * short for any matrix that fits in memory. */
enum { WHOLE = 1200, BLOCK = 128, STRIP = 256 };

static rf_status apply_block(rf_context *context, const rfi_lu *lu, lapack_int first,
                             lapack_int width)
{
    const lapack_int n = (lapack_int)lu->size, last = first + width;
    const double *block = lu->matrix + (size_t)first * lu->size + first;
    for (lapack_int column = 0, count; column < n; column += count) {
        const lapack_int end = column < first ? first : column < last ? last : n;
        double *strip = lu->matrix + (size_t)column * lu->size;
        count = end - column < STRIP ? end - column : STRIP;
        RFI_TRY(rfi_poll(context));
        if (column != first)
            (void)LAPACKE_dlaswp_work(LAPACK_COL_MAJOR, count, strip, n, first + 1, last,
                                      lu->pivots, 1);
        if (column < last)
            continue;
        cblas_dtrsm(CblasColMajor, CblasLeft, CblasLower, CblasNoTrans, CblasUnit, width, count, 1,
                    block, n, strip + first, n);
        cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, n - last, count, width, -1,
                    block + width, n, strip + first, n, 1, strip + last, n);
    }
    return RF_OK;
}

rf_status rfi_lu_factor_watched(rf_context *context, const rfi_lu *lu, bool *regular)
{
    const lapack_int n = (lapack_int)lu->size;
    *regular = n > WHOLE || rfi_lu_factor(lu);
    for (lapack_int first = 0; n > WHOLE && first < n && *regular; first += BLOCK) {
        const lapack_int width = n - first < BLOCK ? n - first : BLOCK;
        *regular = LAPACKE_dgetrf2_work(LAPACK_COL_MAJOR, n - first, width,
                                        lu->matrix + (size_t)first * lu->size + first, n,
                                        lu->pivots + first) == 0;
        for (lapack_int k = first; k < first + width; k++)
            lu->pivots[k] += first;
        RFI_TRY(apply_block(context, lu, first, width));
    }
    return RF_OK;
}

/* It fails only on bad arguments, and a leading dimension of 0 would be one. */
void rfi_lu_solve(const rfi_lu *lu, bool transposed, size_t count, double *vectors)
{
    const lapack_int n = (lapack_int)lu->size;
    if (n)
        (void)LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, transposed == lu->by_rows ? 'N' : 'T', n,
                                  (lapack_int)count, lu->matrix, n, lu->pivots, vectors, n);
}

bool rfi_lu_solve_once(const rfi_lu *lu, double *vector)
{
    const bool regular = rfi_lu_factor(lu);
    if (regular)
        rfi_lu_solve(lu, false, 1, vector);
    return regular;
}
