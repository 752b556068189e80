/* A *figure* is an implicit leaf that is given by its edges, which form closed loops. Its function
 * is the signed distance. Outlines, contours and all that is made from a drawing are figures. */
#ifndef RFI_FIGURE_H
#define RFI_FIGURE_H

#include "geometry/region.h"

/* Which points the edges enclose. With the first two they may cross, and such a figure only serves
 * to trace a boundary, unless it is an outline. With the last they meet only at their ends. */
typedef enum { RFI_EVEN_ODD, RFI_NONZERO, RFI_ON_THE_LEFT } rfi_figure_rule;

typedef struct rfi_figure {
    const rfi_arc *arcs; /* one for each of the leaf's edges */
    rfi_region region;
    rfi_figure_rule rule;
    bool clockwise; /* an outline that lies to the right of its edges */
    double blur;    /* by how much its edges may miss each other */
} rfi_figure;

/* Gives a leaf that has its edges a figure, for rfi_figure_contains alone. The arcs must last as
 * long as the leaf. */
rf_status rfi_figure_index(rf_geometry *leaf, const rfi_arc *arcs);

/* The same, and makes the distance its function. */
rf_status rfi_figure_attach(rf_geometry *leaf, const rfi_arc *arcs, bool clockwise);

/* An arc's source is the index of the entry of `labels` whose number, side, run and aliases its
 * edge takes. If `labels` is NULL, the source is the number. Only a figure that is RFI_ON_THE_LEFT
 * copies its curves' series; the others must not outlive them. */
rf_status rfi_figure_create(rf_context *context, size_t count, const rfi_arc *arcs,
                            const rfi_edge *labels, rfi_figure_rule rule, rf_geometry **result);

bool rfi_figure_contains(const rfi_figure *figure, vec2 point);

#endif
