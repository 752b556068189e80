/* Triangles that cover the fluid, for viewers that need cells: those of a regular grid, cut off
 * where their edges meet the boundary. */
#ifndef RFI_TRIANGLES_H
#define RFI_TRIANGLES_H

#include "geometry/contour.h"
#include "solution/solution.h"

typedef struct {
    rfi_doubles x, y;
    rfi_ints corners; /* three a triangle, counter-clockwise */
} rfi_triangles;

/* The grid is in the user's coordinates; its values are not read. */
rf_status rfi_triangles_cover(rfi_arena *arena, const rf_solution *solution,
                              const rfi_grid_values *grid, rfi_triangles *mesh);

#endif
