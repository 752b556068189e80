/* Legendre's recurrence, (k + 1) P_(k+1) = (2 k + 1) x P_k - k P_(k-1). The macros serve doubles
 * and vector lanes alike. */
#ifndef RFI_CORE_LEGENDRE_H
#define RFI_CORE_LEGENDRE_H

/* For a caller that scales or tabulates the two factors itself. How they are rounded shows in the
 * last bits of a flow. */
#define RFI_LEGENDRE_STEP(gain, lag, x, current, before) \
    ((gain) * (x) * (current) - (lag) * (before))

/* P_(k+1) from P_k and P_(k-1). */
#define RFI_LEGENDRE_NEXT(k, x, current, before) \
    RFI_LEGENDRE_STEP((2.0 * (k) + 1) / ((k) + 1), (k) / ((k) + 1.0), x, current, before)

/* The first `count` polynomials at x. */
static inline void rfi_legendre_values(int count, double x, double *p)
{
    p[0] = 1;
    for (int k = 0; k + 1 < count; k++)
        p[k + 1] = RFI_LEGENDRE_NEXT(k, x, p[k], k ? p[k - 1] : 0);
}

#endif
