/* The part of a region in a box, cut by vertical lines into trapezoids with curved tops and
 * bottoms. The curves are height functions over x, as in Saye, SIAM J. Sci. Comput. 37 (2015). */
#ifndef RFI_TRAPEZOIDS_H
#define RFI_TRAPEZOIDS_H

#include "geometry/region.h"

/* The top or bottom, with its height and parameter at the left and right. */
typedef struct {
    const rfi_span *span; /* NULL if it is straight */
    double y[2], t[2];
} rfi_bound;

typedef struct {
    double x[2];
    rfi_bound bound[2]; /* bottom, top */
    int leader;         /* the bound whose parameter runs across, or -1 for x itself */
} rfi_trapezoid;

typedef RFI_LIST(rfi_trapezoid) rfi_trapezoids;

/* Appends to `parts`. Slivers thinner than 1e-11 of the box are left out. */
rf_status rfi_cut_box(rfi_arena *arena, const rfi_region *region, box2 box, rfi_trapezoids *parts);

/* The vertical line at a fraction s of the way across. Following a curve's own parameter keeps this
 * smooth in s where the curve turns vertical. */
typedef struct {
    double x, dx_ds, bottom, top;
} rfi_section;

rfi_section rfi_trapezoid_section(const rfi_trapezoid *part, double s);
/* Of the bottom (0) or the top (1). */
double rfi_trapezoid_height(const rfi_trapezoid *part, int side, double x);
box2 rfi_trapezoid_box(const rfi_trapezoid *part);
bool rfi_trapezoid_is_rectangle(const rfi_trapezoid *part);

#endif
