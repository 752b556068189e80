/* The points where curves cross, touch or end on one another. */
#ifndef RFI_CROSSINGS_H
#define RFI_CROSSINGS_H

#include "geometry/arc.h"

typedef struct {
    int curve, vertex;
    double t;
    vec2 point;
} rfi_cut;

typedef struct {
    /* By curve, then by parameter; the ends of open curves are among them. */
    RFI_LIST(rfi_cut) cuts;
    RFI_LIST(vec2) vertices;
} rfi_crossings;

/* An arc between two numbered vertices, which are -1 for a closed curve that nothing cuts. */
typedef struct {
    rfi_arc arc;
    int from, to;
    bool used;
} rfi_link;

typedef RFI_LIST(rfi_link) rfi_links;

/* Points of a geometry that fills this box are one, at first, if they are closer than this. */
static inline double rfi_tolerance_within(box2 box)
{
    return 1e-12 * box_extent(box) + RFI_ROUNDOFF * box_magnitude(box);
}

/* How far apart two computed copies of a point may lie. */
static inline double rfi_slack(double tolerance, vec2 point)
{
    return greater(tolerance, RFI_ROUNDOFF * greater(fabs(point.x), fabs(point.y)));
}

/* Curves with the same entry in `groups`, unless it is negative, are known to meet only at their
 * ends. `groups` may be NULL. */
rf_status rfi_find_crossings(rfi_arena *arena, size_t count, const rfi_curve *curves,
                             const int *groups, double tolerance, rfi_crossings *crossings);

/* Appends the parts of the curves between their cuts. An arc's source is its curve's index. */
rf_status rfi_cut_curves(rfi_arena *arena, size_t count, const rfi_curve *curves,
                         const rfi_crossings *crossings, rfi_links *links);

/* A point just to the left of the curve's middle, and one just to the right. */
void rfi_points_beside(const rfi_curve *curve, double tolerance, vec2 sides[2]);

#endif
