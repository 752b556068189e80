/* Running a tape in truncated Taylor arithmetic, over a block of points. */
#ifndef RFI_TAYLOR_H
#define RFI_TAYLOR_H

#include "core/dispatch.h"
#include "geometry/tape.h"

enum { RFI_TAYLOR_BLOCK = 64 };

/* The coefficient of x^i y^j stands at this index. */
static inline int rfi_taylor_index(int i, int j)
{
    return (i + j) * (i + j + 1) / 2 + j;
}
static inline int rfi_taylor_terms(int order)
{
    return rfi_taylor_index(0, order) + 1;
}

/* Runs one step that is not an implicit leaf. `result`, `a` and `b` hold a row of RFI_TAYLOR_BLOCK
 * values for each coefficient; `map` leads from the step's coordinates to the user's. */
RFI_DECLARE_KERNEL(void, rfi_taylor_step,
                   (const rf_geometry *node, similarity map, int order, size_t count,
                    const double *x, const double *y, const double *a, const double *b,
                    double *result));

/* Turns an implicit leaf's coefficients in its own coordinates into those in the user's. */
RFI_DECLARE_KERNEL(void, rfi_taylor_place,
                   (similarity map, int order, size_t count, double *coefficients));

#endif
