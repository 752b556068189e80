/* LU factors of a matrix that is stored by rows. */
#ifndef RFI_BEM_DENSE_H
#define RFI_BEM_DENSE_H

#include "core/arena.h"

typedef struct {
    size_t size;
    double *factors;
    void *pivots;
} rfi_lu;

/* The factors overwrite the matrix. */
rf_status rfi_lu_factor(rfi_arena *arena, size_t size, double *matrix, rfi_lu *lu);

/* In place, for `count` vectors that follow one another. */
void rfi_lu_solve(const rfi_lu *lu, bool transposed, size_t count, double *vectors);

#endif
