/* LAPACK's dense LU factorisation. */
#ifndef RFI_LU_H
#define RFI_LU_H

#include <lapacke.h>
#include <stdbool.h>

/* In place, by columns; false if the matrix is singular. OpenBLAS's own dgetrf recurses with half
 * a megabyte of stack a level, which overflows a host's thread, so this is the recursive dgetrf2.
 */
static inline bool rfi_lapack_lu(lapack_int size, double *matrix, lapack_int *pivots)
{
    return !size || LAPACKE_dgetrf2_work(LAPACK_COL_MAJOR, size, size, matrix, size, pivots) == 0;
}

#endif
