/* The *components* of a shape: its separate regions, each an outer loop with its holes. */
#ifndef RFI_COMPONENTS_H
#define RFI_COMPONENTS_H

#include "geometry/region.h"

typedef struct {
    const rfi_boundary *boundary;
    rfi_ints outer_loops; /* one for each component */
    int *of_arc;
    int *enclosing; /* for each component, the one in whose hole it lies, or -1 */
    rfi_region all;
    rfi_region edges; /* without the frame; only for the nearest arc */
} rfi_components;

/* They refer to the boundary, which must outlive them. */
rf_status rfi_find_components(rfi_arena *arena, const rfi_boundary *boundary,
                              rfi_components *components);

/* A point well inside one. */
vec2 rfi_component_point(const rfi_components *components, int index);

/* Of a point of the shape. The nearest edge is always one of that component. */
int rfi_component_at(const rfi_components *components, vec2 point);

/* What a node of the kind RFI_CONNECTED keeps of its operand. */
typedef struct rfi_connection {
    rfi_boundary boundary;
    rfi_components components;
    int kept;
    box2 dropped; /* round the other components */
} rfi_connection;

/* For a point of the operand, in its coordinates. */
static inline bool rfi_is_dropped(const rfi_connection *connection, vec2 point)
{
    return box_holds(connection->dropped, point) &&
           rfi_component_at(&connection->components, point) != connection->kept;
}

#endif
