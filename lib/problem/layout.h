/* The boundary of a fluid region in the user's coordinates, checked to be one that can be solved.
 */
#ifndef RFI_LAYOUT_H
#define RFI_LAYOUT_H

#include "geometry/components.h"
#include "geometry/selection.h"

typedef enum {
    RFI_BOUNDED,
    RFI_CHANNEL, /* goes on for ever both ways between two parallel walls */
    RFI_PLANE    /* everything outside some bodies */
} rfi_extent;

typedef struct {
    rfi_object object;
    rf_geometry *fluid;
    rfi_boundary boundary; /* loop 0 is the outer one, and loop i + 1 is body i */
    rfi_arc_names names;
    /* Only if there are several. Such a layout serves to choose one, and has nothing below. */
    rfi_components components;
    rfi_extent extent;
    vec2 channel_origin, channel_axis; /* a point of the lower wall, and its direction */
    double channel_width;
} rfi_layout;

/* `frame` closes an unbounded region, as in rfi_boundary_find. */
rf_status rfi_layout_create(rf_context *context, const rf_geometry *fluid, const vec2 frame[4],
                            rfi_layout **result);

/* Whether an arc is on the outer loop of its region. */
bool rfi_is_outer_arc(const rfi_layout *layout, int arc);

/* The rough extent of the boundary, without the frame. */
double rfi_layout_size(const rfi_layout *layout);

/* The one body that the piece lies on. */
rf_status rfi_layout_body(const rfi_layout *layout, const rf_geometry *piece, size_t *body);

#endif
