/* The undisturbed flow of a channel, to which both formulations add a disturbance. */
#ifndef RFI_BEM_CHANNEL_H
#define RFI_BEM_CHANNEL_H

#include "solution/solution.h"

/* Adds Poiseuille flow, with its pressure zero at the user's origin. Nothing in a bounded region.
 */
void rfi_add_poiseuille(const rfi_domain *domain, vec2 point, double values[RFI_QUANTITIES]);

/* The disturbance's velocity on a wall. */
vec2 rfi_disturbance_on_wall(const rfi_domain *domain, int wall, double t);

/* Whether the point is in the channel, and within `margin` of a far wall or beyond it. */
bool rfi_is_far_along(const rfi_domain *domain, vec2 point, double margin);

/* The domain with its far walls where a disturbance has fallen to `remnant`. It is
 * RF_ERROR_UNSUPPORTED if boundary elements do not apply. */
rf_status rfi_bem_domain(const rf_problem *problem, double remnant, rfi_domain **domain);

/* Whether they may apply, as far as can be told without a domain. */
bool rfi_bem_suits(const rf_problem *problem);

#endif
