#include "basis/legendre.h"

#include <string.h>

/* xi P_k = ((k + 1) P_(k+1) + k P_(k-1)) / (2 k + 1). */
void rfi_legendre_add_times_linear(int n, double a, double b, const double *p, double *out)
{
    for (int k = 0; k < n - 1; k++) {
        const double part = b * p[k] / (2 * k + 1);
        out[k] += a * p[k];
        out[k + 1] += (k + 1) * part;
        if (k)
            out[k - 1] += k * part;
    }
}

/* The recurrence of core/legendre.h, on whole series instead of values. */
void rfi_legendre_restriction(int n, double a, double b, double *matrix)
{
    memset(matrix, 0, sizeof *matrix * n * n);
    matrix[0] = 1;
    for (int k = 1; k < n; k++) {
        double *row = matrix + k * n;
        const double gain = (2.0 * k - 1) / k;
        rfi_legendre_add_times_linear(k + 1, gain * a, gain * b, row - n, row);
        for (int m = 0; m <= k - 2; m++)
            row[m] -= (gain - 1) * row[m - 2 * n];
    }
}

static inline __attribute__((always_inline)) void product(int n, const double *a, const double *b,
                                                          double *out)
{
    for (int i = 0; i < n; i++) {
        double row[RFI_MAX_TERMS] = {0};
        for (int k = 0; k < n; k++)
            for (int j = 0; j < n; j++)
                row[j] += a[i * n + k] * b[k * n + j];
        memcpy(out + i * n, row, n * sizeof *row);
    }
}

void rfi_small_product(int n, const double *a, const double *b, double *out)
{
    WITH_CONSTANT_N(n, product, a, b, out)
}
