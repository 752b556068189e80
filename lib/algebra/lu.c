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
