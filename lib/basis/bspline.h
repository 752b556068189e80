/* Tensor products of B-splines. */
#ifndef RFI_BSPLINE_H
#define RFI_BSPLINE_H

#include "basis/basis.h"

/* `knots` are local and ascending, with inner ones repeated as wanted and the two ends once each.
 */
rf_status rfi_basis_create_bspline(const rfi_structure *structure, int degree,
                                   const rfi_doubles knots[2], rf_basis **basis);

#endif
