/* A layer is an exact Stokes flow, so its only error is the slip that it leaves between the nodes.
 * That is sampled at the Gauss points of the next order, which interlace the nodes. */
#ifndef RFI_BEM_RESIDUAL_H
#define RFI_BEM_RESIDUAL_H

#include "bem/layer.h"

typedef struct {
    double slip[RFI_BEM_MAX_ORDER + 1];
    double steady;    /* how much of it need not change sign at the nodes */
    bool is_noise;    /* rounding alone would leave as much */
    bool at_rounding; /* refining the panel would gain nothing */
} rfi_bem_residual;

/* One for each panel, made in the arena. */
rf_status rfi_bem_residuals(rfi_arena *arena, const rfi_layer *layer, rfi_bem_residual **residuals);

/* A panel's share of the error in an output. By reciprocity the error is the work that the slip
 * does against the forces of the adjoint flow, which `adjoint` holds node by node. Slip that
 * changes sign at each of n nodes does work only near the panel's ends, about 1 / n^2 of the bound;
 * 16 / n^2 is taken. */
double rfi_bem_output_error(const rfi_bem_panel *panel, const rfi_bem_residual *residual,
                            const double *adjoint);

/* A panel's share of the integral of the velocity's squared error. The slip changes sign at every
 * node, so it reaches into the fluid by less than the panel's length. */
double rfi_bem_field_error(const rf_context *context, const rfi_bem_panel *panel,
                           const rfi_bem_residual *residual);

#endif
