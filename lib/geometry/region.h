/* A bounded region for fast questions: its boundary cut into spans along which x and y are both
 * monotone, in a box tree. */
#ifndef RFI_REGION_H
#define RFI_REGION_H

#include "core/box_tree.h"
#include "geometry/boundary.h"

typedef struct {
    const rfi_curve *curve;
    int arc;
    double t0, t1;
    vec2 start, end;
} rfi_span;

typedef struct {
    RFI_LIST(rfi_span) spans;
    rfi_box_tree tree;
    box2 box;
    bool rays_run_right; /* as along the legs of a serpentine */
    double blur;         /* how far rounding may have moved the boundary, if its maker knows */
} rfi_region;

/* The region refers to the arcs, which must form closed loops and outlive it. */
rf_status rfi_region_build(rfi_arena *arena, size_t count, const rfi_arc *arcs, rfi_region *region);

static inline box2 rfi_span_box(const rfi_span *span)
{
    return box_with((box2){span->start, span->start}, span->end);
}

/* The parameter at which a coordinate takes `value`, or the nearer end. */
double rfi_span_solve(const rfi_span *span, int axis, double value);

/* Shortens the span to its part in the box. False if there is none. */
bool rfi_span_clip(rfi_span *span, box2 box);

/* How often the arcs run counter-clockwise round a point; the region holds it if that is odd. */
int rfi_region_winding(const rfi_region *region, vec2 point);
bool rfi_region_contains(const rfi_region *region, vec2 point);

/* Whether the boundary passes through the box: any of it, or the arcs that are marked. */
bool rfi_region_cuts(const rfi_region *region, box2 box);
bool rfi_region_arcs_cut(const rfi_region *region, const bool *marks, box2 box);

typedef struct {
    int arc;
    double t, distance;
} rfi_nearest;

rfi_nearest rfi_region_nearest(const rfi_region *region, vec2 point);

typedef struct {
    vec2 center;
    double radius;
} rfi_disc;

/* About the largest disc, up to `radius`, that touches the boundary at `point` from the side of
 * `normal` and holds none of it. `arcs` are the region's. */
rfi_disc rfi_fit_disc(const rfi_region *region, const rfi_arc *arcs, vec2 point, vec2 normal,
                      double radius, int rounds);

/* The largest of those at some points of a loop: on its left, or for a negative `radius` its right.
 */
rfi_disc rfi_deepest_disc(const rfi_region *region, const rfi_arc *arcs, const rfi_loop *loop,
                          double radius);

#endif
