/* The end of the Cholesky factor of a cell's energy, with the Legendre products ordered by their
 * degree along one axis and then along the other. */
#ifndef RFI_TAIL_FACTORS_H
#define RFI_TAIL_FACTORS_H

#include "basis/legendre.h"

enum { RFI_TAIL_DEGREES = 4, RFI_MAX_TAIL = RFI_TAIL_DEGREES * RFI_MAX_TERMS };

/* A triangle is stored in strips of RFI_WIDEST columns, each by rows. */
static inline size_t rfi_triangle_size(int n)
{
    size_t size = 0;
    for (int rows = RFI_TAIL_DEGREES * n; rows > 0; rows -= RFI_WIDEST)
        size += (size_t)rows * RFI_WIDEST;
    return size;
}

/* Makes the triangles of both axes, and destroys the energy, a local matrix over Legendre products.
 * `scratch` takes two such matrices. */
RFI_DECLARE_KERNEL(void, rfi_factor_tails,
                   (rf_context * context, int n, double *energy, double *scratch,
                    double *triangles));

/* The components of a polynomial along the orthonormal functions of each axis's last degrees. */
RFI_DECLARE_KERNEL(void, rfi_project_tails,
                   (int n, const double *triangles, const double *legendre, double *x_parts,
                    double *y_parts));

#endif
