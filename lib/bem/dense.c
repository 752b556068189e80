#include "bem/dense.h"
#include "algebra/lu.h"

/* LAPACK reads the rows as columns, and so factors the transpose. */
rf_status rfi_lu_factor(rfi_arena *arena, size_t size, double *matrix, rfi_lu *lu)
{
    const lapack_int n = (lapack_int)size;
    lapack_int *pivots;
    RFI_NEW_RAW(arena, pivots, size);
    *lu = (rfi_lu){size, matrix, pivots};
    RFI_CHECK(arena->context, rfi_lapack_lu(n, matrix, pivots), RF_ERROR_GEOMETRY,
              "the matrix of the boundary elements is singular; check for walls that coincide");
    return RF_OK;
}

void rfi_lu_solve(const rfi_lu *lu, bool transposed, size_t count, double *vectors)
{
    const lapack_int n = (lapack_int)lu->size;
    if (count) /* it fails only on bad arguments */
        (void)LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, transposed ? 'N' : 'T', n, (lapack_int)count,
                                  lu->factors, n, lu->pivots, vectors, n);
}
