/* Sums over long vectors. */
#ifndef RFI_VECTORS_H
#define RFI_VECTORS_H

#include "core/dispatch.h"

enum { RFI_DOT_STEP = 2 * RFI_WIDEST };

/* The size is a multiple of RFI_DOT_STEP, as that of a field of jets is. */
RFI_DECLARE_KERNEL(double, rfi_wide_dot, (size_t size, const double *a, const double *b));

/* sum += factor times the vector, whose size is padded. */
RFI_DECLARE_KERNEL(void, rfi_add_multiple,
                   (size_t size, double factor, const double *vector, double *sum));

#endif
