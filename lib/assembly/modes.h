/* The modes of a body's trace: its constant of psi, which is an unknown, and its rigid motions,
 * whose residuals are its load. */
#ifndef RFI_MODES_H
#define RFI_MODES_H

#include "assembly/assembler.h"

/* The flux paired with the field times 1, y, -x and -r^2 / 2 about a point: for a body's chi, the
 * last three are the test functions of its rigid motions. */
RFI_DECLARE_KERNEL(void, rfi_mode_moments,
                   (const rfi_element *element, const double *flux, const double *field, vec2 about,
                    double moments[4]));

/* sum += the field times that combination of the same four polynomials. */
RFI_DECLARE_KERNEL(void, rfi_add_modes,
                   (const rfi_element *element, const double *field, vec2 about,
                    const double *motion, double *sum));

#endif
