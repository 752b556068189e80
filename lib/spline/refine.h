/* The next grid, and the degree in each of its cells. */
#ifndef RFI_REFINE_H
#define RFI_REFINE_H

#include "spline/estimate.h"

typedef struct {
    double reduction; /* of the estimate */
    int degree;       /* of most cells */
    int least_degree; /* of those deep in a corner */
} rfi_aim;

rf_status rfi_refine(rfi_arena *arena, const rf_basis *basis, const rfi_cut_rule *rule,
                     const rfi_estimate *estimate, rfi_aim aim, rfi_grid *grid);

/* A cell under one criterion. */
typedef struct {
    const rfi_indicator *indicator;
    double share[2];  /* at the new degree */
    double threshold; /* of a share that may be left */
    int corner;       /* the wall whose singular corner dominates it, or -1 */
    double order;     /* of the share in the size of such a cell */
    bool squared;     /* as in the criterion */
    bool held;        /* under the degree of most */
} rfi_candidate;

/* The last stage of rfi_refine. `cells` has all the basis's cells for each criterion in turn. */
rf_status rfi_choose_degrees(rfi_arena *arena, const rf_basis *basis, int criterion_count,
                             const rfi_candidate *cells, rfi_aim aim, rfi_grid *grid);

#endif
