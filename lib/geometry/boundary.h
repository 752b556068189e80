/* The boundary of a shape as closed loops of arcs, with the shape to their left. */
#ifndef RFI_BOUNDARY_H
#define RFI_BOUNDARY_H

#include "geometry/crossings.h"
#include "geometry/tape.h"

/* The leaf's edge that an arc lies on. Where edges coincide there are several, in a list. */
typedef struct {
    int step;
    const rfi_edge *edge;
    int next;
} rfi_source;

typedef struct {
    int first, count;
    double area; /* negative for a hole */
    vec2 centroid;
    int frame_arcs;
} rfi_loop;

typedef struct {
    rfi_tape tape;
    RFI_LIST(rfi_source) sources;
    RFI_LIST(rfi_arc) arcs; /* loop by loop, in order */
    RFI_LIST(rfi_loop) loops;
    double tolerance; /* points closer than this are one */
} rfi_boundary;

/* `frame` is a counter-clockwise convex quadrilateral; NULL stands for one well outside every
 * feature. The boundary refers to the shape, which must outlive it. */
rf_status rfi_boundary_find(rfi_arena *arena, const rf_geometry *shape, const vec2 frame[4],
                            rfi_boundary *boundary);

/* Of the shape whose boundary it is. */
rf_status rfi_shape_holds(rf_context *context, const rfi_boundary *boundary, vec2 point,
                          bool *inside);

/* Whether `b`, which follows `a`, is part of the same edge: of one edge of a leaf, or of edges of
 * different leaves that have come to lie on one line or ellipse. */
bool rfi_on_one_edge(const rfi_boundary *boundary, const rfi_arc *a, const rfi_arc *b);

/* Chains the links into the boundary's arcs and loops. */
rf_status rfi_boundary_chain(rfi_arena *arena, rfi_arena *scratch, size_t count, rfi_link *links,
                             size_t vertex_count, rfi_boundary *boundary);

#endif
