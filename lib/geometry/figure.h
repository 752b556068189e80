/* A *figure* is an implicit leaf that is given by its edges, which form closed loops. Its function
 * is the signed distance. Outlines, contours and all that is made from a drawing are figures. */
#ifndef RFI_FIGURE_H
#define RFI_FIGURE_H

#include "geometry/region.h"

typedef struct rfi_figure {
    const rfi_arc *arcs; /* one for each of the leaf's edges */
    rfi_region region;
    bool clockwise; /* it lies to the right of its edges */
} rfi_figure;

/* Completes a leaf that has its edges. The arcs must last as long as the leaf. */
rf_status rfi_figure_attach(rf_geometry *leaf, const rfi_arc *arcs, bool clockwise);

#endif
