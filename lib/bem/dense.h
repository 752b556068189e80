/* Products and LU factors of matrices that are stored by rows. */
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

/* c = a b for a of m by k. It must be so small that OpenBLAS keeps it on the calling thread. */
void rfi_multiply(size_t m, size_t n, size_t k, const double *a, const double *b, double *c);

/* The dot products of m vectors with n others, all of the same length. */
typedef struct {
    size_t m, n, length;
    const double *left, *right;
    double *sums; /* a row for each left vector */
    size_t stride;
} rfi_dots;

void rfi_add_dots(rf_context *context, const rfi_dots *dots);

/* The threads that are worth starting for work on a dense matrix of this size. */
static inline int rfi_threads_for(const rf_context *context, size_t size)
{
    return size < 300 ? 1 : context->threads;
}

#endif
