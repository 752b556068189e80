/* Sums of Stokeslets, the flows of point forces. A force f on the fluid gives, at r from it and
 * with unit viscosity,
 *
 *     4 pi psi = (1 - log |r|) f x r,    2 pi p = f . r / |r|^2. */
#ifndef RFI_BEM_KERNELS_H
#define RFI_BEM_KERNELS_H

#include "panels/rule.h"
#include "solution/solution.h"

/* Each quantity is the sum of its row. */
typedef struct {
    double of[RFI_QUANTITIES][RFI_WIDEST];
} rfi_bem_sums;

/* The moments of the xx, xy and yy parts of the velocity's kernel, or with `stream` those of psi's
 * kernel for a force along x and along y. */
RFI_DECLARE_KERNEL(void, rfi_bem_integrate,
                   (const rfi_bem_rule *rule, int order, bool stream, rfi_bem_moments *moments));

/* Adds the flow of a rule's lumps: psi and its gradient, and with `stress` the other quantities. */
RFI_DECLARE_KERNEL(void, rfi_bem_add_flow,
                   (const rfi_bem_rule *rule, bool stress, rfi_bem_sums *sums));

#endif
