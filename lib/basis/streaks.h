/* A wall's data are carried into the fluid along its normals. So a narrow feature of the data
 * leaves a *streak* in the lift, which the spline must undo. In a far wider cell no degree would
 * show it, so the first grid follows it. */
#ifndef RFI_STREAKS_H
#define RFI_STREAKS_H

#include "problem/domain.h"

typedef struct {
    vec2 point, tangent; /* of the wall */
    double width, reach;
} rfi_streak;

typedef RFI_LIST(rfi_streak) rfi_streaks;

rf_status rfi_find_streaks(rfi_arena *arena, const rfi_domain *domain, rfi_streaks *streaks);

/* The axis along which the box must be halved to see every streak, or -1. */
int rfi_axis_across_streaks(const rfi_streaks *streaks, box2 box);

#endif
