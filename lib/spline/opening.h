/* What a solve to a tolerance opens with: the far walls, and the first grid. */
#ifndef RFI_OPENING_H
#define RFI_OPENING_H

#include "spline/solution.h"

enum { RFI_FIRST_DEGREE = 5 };

/* `error` is what cutting an unbounded region off there costs. */
rfi_domain_options rfi_far_walls(const rf_problem *problem, double tolerance, double *error);

/* Each restart halves the cells. */
rf_status rfi_opening_grid(rfi_arena *arena, const rfi_domain *domain, const rfi_cut_rule *rule,
                           int restarts, rfi_grid *grid);

/* Whether the last grid of a warm start can be the first one here. */
rf_status rfi_grid_suits(rfi_arena *arena, const rf_solution *start, const rfi_domain *domain,
                         const rfi_cut_rule *rule, double tolerance, bool *suits);

#endif
