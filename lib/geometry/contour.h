/* Level curves of values on a grid, by marching squares. */
#ifndef RFI_CONTOUR_H
#define RFI_CONTOUR_H

#include "core/arena.h"
#include "core/plane.h"

typedef struct {
    box2 box;
    size_t columns, rows;
    const double *values; /* row by row from the bottom; cells with a NaN are left out */
} rfi_grid_values;

/* The larger values lie to its left. A closed line repeats its first point. */
typedef struct {
    RFI_LIST(vec2) points;
    bool closed;
} rfi_polyline;

typedef RFI_LIST(rfi_polyline) rfi_polylines;

/* Nodes are numbered as the values are. */
vec2 rfi_grid_point(const rfi_grid_values *grid, size_t node);

/* The coordinates of all nodes, and room for a value at each, in the arena. */
rf_status rfi_grid_points(rfi_arena *arena, const rfi_grid_values *grid, double **x, double **y,
                          double **values);

/* Appends to `lines`. */
rf_status rfi_contour(rfi_arena *arena, const rfi_grid_values *grid, double level,
                      rfi_polylines *lines);

#endif
