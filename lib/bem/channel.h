/* The undisturbed flow of a channel, to which both formulations add a disturbance. */
#ifndef RFI_BEM_CHANNEL_H
#define RFI_BEM_CHANNEL_H

#include "solution/solution.h"

/* Adds Poiseuille flow, with its pressure zero at the user's origin. Nothing in a bounded region.
 */
void rfi_add_poiseuille(const rfi_domain *domain, vec2 point, double values[RFI_QUANTITIES]);

/* The disturbance's velocity on a wall. */
vec2 rfi_disturbance_on_wall(const rfi_domain *domain, int wall, double t);

/* Whether the fluid is an infinite channel with nothing on its two straight walls. */
static inline bool rfi_is_plain_channel(const rfi_domain *domain)
{
    return domain->layout->extent == RFI_CHANNEL && domain->loops->count == 4;
}

/* Beyond its two ends, a disturbance in a channel is taken to have died out. */
box2 rfi_disturbed_box(const rfi_domain *domain);

/* The domain with its far walls where a disturbance has fallen to the share `remnant`. It is
 * RF_ERROR_UNSUPPORTED if boundary elements do not apply. */
rf_status rfi_bem_domain(const rf_problem *problem, double remnant, rfi_domain **domain);

/* Whether they may apply, as far as can be told without a domain. */
bool rfi_bem_suits(const rf_problem *problem);

#endif
