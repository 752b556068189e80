/* An *arc* is a curve of any kind between two vertices, which it may miss by rounding. */
#ifndef RFI_ARC_H
#define RFI_ARC_H

#include "geometry/curve.h"

typedef struct {
    rfi_curve curve;
    vec2 start, end; /* shared exactly with the neighbours */
    int source;      /* what it is part of; -1 on the frame that cuts an unbounded shape off */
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

typedef RFI_LIST(rfi_arc) rfi_arcs;

rfi_arc rfi_arc_line(vec2 from, vec2 to);

/* Along a circle, by an angle that is negative for a clockwise turn. */
rfi_arc rfi_arc_about(vec2 center, vec2 from, vec2 to, double sweep);

/* The curve center + u cos t + v sin t, for t from `from` to `to`, in its principal axes. */
rfi_arc rfi_arc_of_ellipse(vec2 center, vec2 u, vec2 v, double from, double to);

rfi_arc rfi_arc_of_curve(rfi_curve curve);
rfi_arc rfi_arc_reversed(rfi_arc arc);

/* The arc moved, turned and scaled so that it has these ends. A curve that misses them by no more
 * than `slack` stays where it is. */
rfi_arc rfi_arc_pinned(rfi_arc arc, vec2 start, vec2 end, double slack);

/* If `next` goes on along the same line, ellipse or series, to within `slack`, takes it in. */
bool rfi_arc_absorb(rfi_arc *arc, const rfi_arc *next, double slack);

/* By how much the curve may miss its ends. A flat arc is rounded like its distant centre. */
double rfi_arc_blur(const rfi_arc *arc);

/* Round the arcs, with a little room to spare. */
box2 rfi_arcs_bounds(size_t count, const rfi_arc *arcs);

/* What a closed loop of arcs encloses; negative if it runs clockwise. */
rf_status rfi_arcs_area(rf_context *context, size_t count, const rfi_arc *arcs, double *area);

#endif
