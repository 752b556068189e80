/* The arcs that round the corners of one loop. */
#ifndef RFI_FILLET_H
#define RFI_FILLET_H

#include "drawing/drawing.h"

/* The joint at the start of an arc, and what the fillets leave of that arc. */
typedef struct {
    double turn; /* to the left */
    bool sharp, rounded;
    rfi_arc fillet;
    double from, to;
} rfi_corner;

/* An arc of which no more than so many tolerances are left is used up. */
enum { RFI_USED_UP = 1000 };

/* Negative where two fillets overlap. */
static inline double rfi_length_left(const rfi_arc *arc, const rfi_corner *corner)
{
    return rfi_curve_rough_length(&arc->curve) * (corner->to - corner->from) /
           (arc->curve.t1 - arc->curve.t0);
}

/* Finds the fillets of the corners that are to be rounded, and shortens the arcs beside them. */
rf_status rfi_round_corners(rf_context *context, size_t count, const rfi_arc *arcs, double radius,
                            double tolerance, rfi_corner *corners);

#endif
