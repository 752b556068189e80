/* The connected parts of a region in a box, called pockets. A thin wall through the box leaves one
 * on each of its sides. */
#ifndef RFI_POCKETS_H
#define RFI_POCKETS_H

#include "quadrature/trapezoids.h"

typedef RFI_LIST(rfi_trapezoids) rfi_pockets;

/* `parts` are those of one box, in the order that rfi_cut_box gave. Fluid that is no wider than
 * `pinch` joins nothing. */
rf_status rfi_find_pockets(rfi_arena *arena, const rfi_trapezoids *parts, double pinch,
                           rfi_pockets *pockets);

/* Whether fluid passes between two pockets, across the line on which the coordinate along `axis` is
 * `level`. The first lies below that level, and the second above it. */
bool rfi_pockets_touch(const rfi_trapezoids *lower, const rfi_trapezoids *upper, int axis,
                       double level, double pinch);

/* Zero inside; otherwise the way to the pocket, first along x and then along y. */
double rfi_pocket_distance(const rfi_trapezoids *pocket, vec2 point);

/* A point well inside. */
vec2 rfi_pocket_point(const rfi_trapezoids *pocket);

#endif
