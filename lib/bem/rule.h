/* Quadrature on a panel for a target at any distance from it, or on it. */
#ifndef RFI_BEM_RULE_H
#define RFI_BEM_RULE_H

#include "bem/kernels.h"

enum { RFI_BEM_MAX_POINTS = 1024 };

/* Room for the rule of a near target. */
typedef struct {
    double s[RFI_BEM_MAX_POINTS], weight[RFI_BEM_MAX_POINTS];
    double x[RFI_BEM_MAX_POINTS], y[RFI_BEM_MAX_POINTS];
} rfi_bem_room;

/* The panel's own Gauss rule, with the target at ends[0]. */
rfi_bem_rule rfi_bem_far_rule(const rf_context *context, const rfi_bem_panel *panel);

/* The far rule's weights times each Legendre polynomial. */
void rfi_bem_weigh_polynomials(const rf_context *context,
                               double weights[RFI_BEM_MAX_ORDER][RFI_BEM_FAR_POINTS]);

/* The far rule if it will do, and otherwise one in `room`. */
rfi_bem_rule rfi_bem_rule_for(const rf_context *context, const rfi_bem_panel *panel,
                              const rfi_bem_target *target, rfi_bem_room *room);

#endif
