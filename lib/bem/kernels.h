/* Sums of Stokeslets. A force f on the fluid gives, at r from it and with unit viscosity,
 *
 *     4 pi psi = (1 - log |r|) f x r,    2 pi p = f . r / |r|^2. */
#ifndef RFI_BEM_KERNELS_H
#define RFI_BEM_KERNELS_H

#include "bem/panel.h"
#include "core/dispatch.h"
#include "solution/solution.h"

/* A quadrature rule on a panel, for one target. The count is a multiple of RFI_WIDEST. */
typedef struct {
    size_t count;
    const double *s, *weight, *x, *y;
    vec2 target; /* from the same origin as x and y */
} rfi_bem_rule;

/* Integrals against each Legendre polynomial: of the xx, xy and yy parts of the velocity's kernel,
 * or of psi's kernel for a force along x and along y. */
typedef struct {
    double of[3][RFI_BEM_MAX_ORDER];
} rfi_bem_moments;

/* Each quantity is the sum of its row. */
typedef struct {
    double of[RFI_QUANTITIES][RFI_WIDEST];
} rfi_bem_sums;

/* Turns steps from `center` into values of s, and writes z(s) - z(center). */
RFI_DECLARE_KERNEL(void, rfi_bem_place,
                   (const rfi_bem_panel *panel, double center, size_t count, double *s, double *x,
                    double *y));

RFI_DECLARE_KERNEL(void, rfi_bem_integrate,
                   (const rfi_bem_rule *rule, int order, bool stream, rfi_bem_moments *moments));

/* The point forces that stand for a series, whose terms are pairs, at the rule's points. */
RFI_DECLARE_KERNEL(void, rfi_bem_lump,
                   (const rfi_bem_rule *rule, int order, const double *terms, double *force_x,
                    double *force_y));

/* Adds the flow of point forces: psi and its gradient, and with `stress` the other quantities. */
RFI_DECLARE_KERNEL(void, rfi_bem_add_flow,
                   (const rfi_bem_rule *rule, const double *force_x, const double *force_y,
                    bool stress, rfi_bem_sums *sums));

#endif
