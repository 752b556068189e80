/* The place on a body at which the Kutta condition holds. An edge is a corner, a rounded tip, a
 * point that the user names, or a base: a short wall between two corners, which makes the edge
 * blunt. */
#ifndef RFI_TRAILING_EDGE_H
#define RFI_TRAILING_EDGE_H

#include "problem/domain.h"

/* In sizes of the body. A longer wall is a side, and no base. */
static const double RFI_WIDEST_BASE = 0.25;

/* Where the flow leaves a body. The speeds towards it are made equal on its two sides. */
typedef struct {
    int walls[2]; /* the side that arrives there, and the one that starts there */
    double t;     /* at a smooth point of walls[0]; NaN at a corner or a base */
    double base;  /* the width of a blunt edge, or 0 */
} rfi_trailing_edge;

/* Makes an entry for each body in the arena, and fills those with a Kutta condition. */
rf_status rfi_find_trailing_edges(rfi_arena *arena, const rfi_domain *domain,
                                  rfi_trailing_edge **edges);

/* The part of side k that is within `reach` of the edge. */
rfi_curve rfi_trailing_side(const rfi_domain *domain, const rfi_trailing_edge *edge, int k,
                            double reach);

#endif
