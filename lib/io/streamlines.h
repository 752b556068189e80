/* The streamlines that are worth drawing, in the user's coordinates. Each runs with the flow. */
#ifndef RFI_STREAMLINES_H
#define RFI_STREAMLINES_H

#include "geometry/contour.h"
#include "solution/solution.h"

typedef struct {
    rfi_polylines even;     /* at equal steps of psi */
    rfi_polylines dividing; /* those that meet a wall at rest, and so close the bubbles */
    rfi_polylines eddies;   /* rings in the eddies that are too weak for the equal steps */
} rfi_streamlines;

/* `spacing` is that of the grid over `view` on which they are traced. */
rf_status rfi_streamlines_trace(rfi_arena *arena, const rf_solution *solution, box2 view,
                                double spacing, rfi_streamlines *lines);

#endif
