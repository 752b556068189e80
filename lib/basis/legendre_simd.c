#include "basis/legendre.h"

#include "core/lanes.h"

#include <string.h>

enum { ROOM = RFI_MAX_TERMS * RFI_MAX_TERMS + RFI_WIDEST };

/* out[i][j] = sum of left[i, k] right[k][j]. Each row's last vector spills into the next row, which
 * is written after it. */
RFI_INLINE void multiply(int n, const double *left, int i_step, int k_step, const double *right,
                         double *out)
{
    for (int i = 0; i < n; i++) {
        RFI_UNROLL
        for (int j = 0; j < n; j += LANES) {
            lanes sum = lanes_of(0);
            RFI_UNROLL
            for (int k = 0; k < n; k++)
                sum += left[i * i_step + k * k_step] * lanes_load(right + k * n + j);
            lanes_store(out + i * n + j, sum);
        }
    }
}

RFI_INLINE void to_legendre(int n, const double *x_shapes, const double *y_shapes,
                            const double *local, double *legendre)
{
    double half[ROOM], whole[ROOM];
    multiply(n, local, 1, n, y_shapes, half);
    multiply(n, x_shapes, 1, n, half, whole);
    memcpy(legendre, whole, sizeof *whole * n * n);
}

void RFI_KERNEL(rfi_shapes_to_legendre)(int n, const double *x_shapes, const double *y_shapes,
                                        const double *local, double *legendre)
{
    WITH_CONSTANT_N(n, to_legendre, x_shapes, y_shapes, local, legendre)
}

RFI_INLINE void to_shapes(int n, const double *x_shapes, const double *y_shapes,
                          const double *legendre, double *local)
{
    double half[ROOM], whole[ROOM];
    for (int i = 0; i < n; i++)
        for (int k = 0; k < n; k++)
            whole[k * n + i] = x_shapes[i * n + k];
    lanes_store(whole + n * n, lanes_of(0));
    multiply(n, legendre, 1, n, whole, half);
    multiply(n, y_shapes, n, 1, half, whole);
    memcpy(local, whole, sizeof *whole * n * n);
}

void RFI_KERNEL(rfi_legendre_to_shapes)(int n, const double *x_shapes, const double *y_shapes,
                                        const double *legendre, double *local)
{
    WITH_CONSTANT_N(n, to_shapes, x_shapes, y_shapes, legendre, local)
}
