/* The boundary of a shape as closed loops of arcs, with the shape to their left. */
#ifndef RFI_BOUNDARY_H
#define RFI_BOUNDARY_H

#include "geometry/tape.h"

/* The leaf's edge that an arc lies on. Where edges coincide there are several, in a list. */
typedef struct {
    int step;
    const rfi_edge *edge;
    int next;
} rfi_source;

typedef struct {
    rfi_curve curve;
    vec2 start, end; /* shared exactly with the neighbours */
    int source;      /* -1 on the frame that cuts an unbounded shape off */
} rfi_arc;

/* The arc in the coordinates that `map` leads from. */
static inline rfi_arc rfi_arc_undo(const rfi_arc *arc, similarity map)
{
    rfi_curve curve = arc->curve;
    curve.origin = similarity_undo(map, curve.origin);
    curve.a = similarity_undo_vector(map, curve.a);
    curve.b = similarity_undo_vector(map, curve.b);
    return (rfi_arc){curve, similarity_undo(map, arc->start), similarity_undo(map, arc->end),
                     arc->source};
}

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

/* An arc between two numbered vertices, which are -1 for a closed curve that nothing cuts. */
typedef struct {
    rfi_arc arc;
    int from, to;
    bool used;
} rfi_link;

/* Chains the links into the boundary's arcs and loops. */
rf_status rfi_boundary_chain(rfi_arena *arena, rfi_arena *scratch, size_t count, rfi_link *links,
                             size_t vertex_count, rfi_boundary *boundary);

#endif
