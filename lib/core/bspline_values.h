/* B-splines at a point, by the recurrence of Cox and de Boor. */
#ifndef RFI_BSPLINE_VALUES_H
#define RFI_BSPLINE_VALUES_H

/* The degree + 1 that live between knot[0] and knot[1]. It reads `degree` knots each way. */
static inline void rfi_bspline_values(const double *knot, int degree, double t, double *values)
{
    values[0] = 1;
    for (int order = 1; order <= degree; order++) {
        double carried = 0;
        for (int k = 0; k < order; k++) {
            const double low = knot[k + 1 - order], high = knot[k + 1],
                         share = values[k] / (high - low);
            values[k] = carried + (high - t) * share;
            carried = (t - low) * share;
        }
        values[order] = carried;
    }
}

#endif
