/* Which of many points a shape holds. */
#ifndef RFI_MEMBERSHIP_H
#define RFI_MEMBERSHIP_H

#include "geometry/tape.h"

/* `leaf_boxes` has for each step a box outside which that leaf is false; it may be NULL. */
rf_status rfi_classify_points(rf_context *context, const rfi_tape *tape, const box2 *leaf_boxes,
                              size_t count, const vec2 *points, bool *inside);

#endif
