/* An outline is a figure whose edges are splines through given points. */
#ifndef RFI_OUTLINE_H
#define RFI_OUTLINE_H

#include <rflow/outline.h>

#include "geometry/figure.h"

enum { RFI_MAX_OUTLINE_POINTS = 10000 };

typedef struct rfi_outline {
    size_t count;
    double *x, *y; /* as given */
    RFI_LIST(size_t) corners;
    rfi_arc *arcs;
    bool clockwise;
} rfi_outline;

/* Marks the corners of a closed chain of distinct points. `open` says that the last point given
 * did not repeat the first. */
rf_status rfi_detect_corners(rfi_arena *scratch, size_t count, const vec2 *points, bool open,
                             bool *is_corner);

/* A spline of degree 3 or 5 through distinct points, in nearly its arc length, with a panel for
 * each interval. If it is periodic, the last point repeats the first. */
rf_status rfi_interpolate(rfi_arena *arena, int count, const vec2 *points, int degree,
                          bool periodic, rfi_series *series);

#endif
