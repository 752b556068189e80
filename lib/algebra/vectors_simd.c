#include "algebra/vectors.h"

#include "core/lanes.h"

double RFI_KERNEL(rfi_wide_dot)(size_t size, const double *a, const double *b)
{
    enum { CHAINS = RFI_DOT_STEP / LANES };
    lanes sums[CHAINS] = {0};
    for (size_t i = 0; i < size; i += (size_t)CHAINS * LANES)
        for (int k = 0; k < CHAINS; k++)
            sums[k] += lanes_load(a + i + k * LANES) * lanes_load(b + i + k * LANES);
    for (int k = 1; k < CHAINS; k++)
        sums[0] += sums[k];
    return lanes_sum(sums[0]);
}

void RFI_KERNEL(rfi_add_multiple)(size_t size, double factor, const double *vector, double *sum)
{
    for (size_t i = 0; i < size; i += LANES)
        lanes_store(sum + i, lanes_load(sum + i) + factor * lanes_load(vector + i));
}
