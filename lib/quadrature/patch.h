/* Patches: smooth maps from the unit square into a trapezoid, each carrying a tensor Gauss rule.
 *
 * At a corner of the boundary, integrands depend on the direction of approach. Duffy's map, which
 * collapses one side of the square onto the corner, makes them smooth again. */
#ifndef RFI_PATCH_H
#define RFI_PATCH_H

#include "quadrature/trapezoids.h"

typedef enum {
    RFI_PATCH_PLAIN,   /* (s, t) = (u, v) */
    RFI_PATCH_DUFFY_S, /* (u, u v) */
    RFI_PATCH_DUFFY_T  /* (u v, u) */
} rfi_patch_kind;

typedef struct {
    const rfi_trapezoid *part;
    rfi_patch_kind kind;
    vec2 origin, sides; /* s and t are scaled into this rectangle of the trapezoid's own square */
    box2 range;         /* of u and v */
} rfi_patch;

typedef RFI_LIST(rfi_patch) rfi_patches;

/* Appends patches that cover the trapezoid. */
rf_status rfi_cover(rfi_arena *arena, const rfi_trapezoid *part, size_t corner_count,
                    const vec2 *corners, rfi_patches *patches);

/* The coordinate that the points of one u share: 0 for x, 1 for y, or -1 for neither. */
int rfi_patch_line_axis(const rfi_patch *patch);

/* In the order of box_corner, so u runs from the first to the second. */
void rfi_patch_corners(const rfi_patch *patch, vec2 corners[4]);

/* How far x and y move at most as u, and as v, runs over its range. */
void rfi_patch_sweep(const rfi_patch *patch, vec2 sweep[2]);

/* counts[0] lines of counts[1] points each. */
void rfi_patch_points(const rfi_patch *patch, const rfi_gauss_table *gauss, const int counts[2],
                      double *x, double *y, double *weights);

#endif
