/* The points where curves cross, touch or end on one another. */
#ifndef RFI_CROSSINGS_H
#define RFI_CROSSINGS_H

#include "geometry/curve.h"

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

/* How far apart two computed copies of a point may lie. */
static inline double rfi_slack(double tolerance, vec2 point)
{
    return greater(tolerance, RFI_ROUNDOFF * greater(fabs(point.x), fabs(point.y)));
}

rf_status rfi_find_crossings(rfi_arena *arena, size_t count, const rfi_curve *curves,
                             double tolerance, rfi_crossings *crossings);

#endif
