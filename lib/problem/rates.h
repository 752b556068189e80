/* Ports with a given rate. Such a port fixes the difference of psi between the walls at its two
 * ends. Walls may divide it into *stretches*; psi on those *dividers* is unknown. */
#ifndef RFI_RATES_H
#define RFI_RATES_H

#include "problem/domain.h"

/* Refuses ports whose rate is no such difference. */
rf_status rfi_check_rates(rfi_arena *scratch, const rfi_domain *domain);

/* A wall that follows an open one, or else a port's last stretch; failing both, the loop's first.
 */
int rfi_find_seam(const rfi_domain *domain, int loop);

/* Whether this is the last wall of its port, counting from the loop's seam. */
bool rfi_ends_rate(const rfi_domain *domain, int wall);

/* Gives each divider a constant of its own. Returns whether there are any. */
bool rfi_free_dividers(rfi_domain *domain);

#endif
