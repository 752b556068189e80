/* A *tip* is a place where a body's wall turns back within a short length, though it may have no
 * corner there: a trailing edge that is slightly rounded. */
#ifndef RFI_TIP_H
#define RFI_TIP_H

#include "problem/domain.h"

typedef struct {
    double turning; /* in radians, within that length; 0 if the wall is nowhere convex */
    int wall;
    double t; /* of its apex; NaN for the corner at the wall's start */
    vec2 point;
} rfi_tip;

/* The sharpest tip on the side of the body's centroid that `direction` points to, or anywhere if
 * that is zero. `length` must be small beside the body. */
rf_status rfi_find_tip(const rfi_domain *domain, const rfi_loop *loop, vec2 direction,
                       double length, rfi_tip *tip);

#endif
