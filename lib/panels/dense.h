/* The dense system that every kind of boundary element ends in. */
#ifndef RFI_PANELS_DENSE_H
#define RFI_PANELS_DENSE_H

#include "adapt/solver.h"
#include "algebra/lu.h"

/* The rows of a smaller system do not repay the start of a thread. */
enum { RFI_BEM_THREADED_SIZE = 300 };

static inline int rfi_threads_for(const rf_context *context, size_t size)
{
    return size < RFI_BEM_THREADED_SIZE ? 1 : context->threads;
}

/* Takes a matrix by rows that was just assembled, and books the time of that and of its own work.
 * The factors overwrite the matrix, and the solution the vector. RF_ERROR_GEOMETRY if singular. */
rf_status rfi_bem_solve_dense(rfi_arena *arena, rfi_run *run, size_t size, double *matrix,
                              double *vector, rfi_lu *lu);

#endif
