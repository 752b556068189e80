/* Points in a hashed grid, for finding one near a given place in constant time. */
#ifndef RFI_POINT_SET_H
#define RFI_POINT_SET_H

#include "core/arena.h"
#include "core/plane.h"

typedef struct {
    vec2 *points;
    int count;
    double cell;
    int *heads, *next; /* the lists of the buckets, as one more than a point's index */
    size_t mask;
} rfi_point_set;

/* For up to `capacity` points, and searches of up to `reach`, which is well over their rounding. */
rf_status rfi_point_set_create(rfi_arena *arena, size_t capacity, double reach, rfi_point_set *set);

/* The index of the latest point that is within `reach` along both axes, or else of this one, which
 * is added. */
int rfi_point_set_enter(rfi_point_set *set, vec2 point, double reach);

#endif
