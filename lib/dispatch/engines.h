/* The engines that a problem can be sent to. */
#ifndef RFI_ENGINES_H
#define RFI_ENGINES_H

#include "bem/engine.h"
#include "spline/engine.h"

rfi_solve_fn rfi_solve_fd, rfi_solve_galerkin, rfi_solve_potential;

/* By splines or boundary elements, whichever is likely to be quicker; then by the other if that
 * fails. */
rfi_solve_fn rfi_solve_by_faster;

#endif
