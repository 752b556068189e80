/* A tree flattened into a list of steps, operands first. A subtree that is shared under the same
 * placement appears once. */
#ifndef RFI_TAPE_H
#define RFI_TAPE_H

#include "geometry/node.h"

enum { RFI_MAX_TAPE = 1000000 };

/* The transforms and edge choices above a step, as a list from the innermost outwards. */
typedef struct {
    const rf_geometry *node; /* NULL at the root, which is entry 0 */
    int outer;
    similarity map; /* from the coordinates under `node` to the user's */
} rfi_placement;

typedef struct {
    const rf_geometry *node;
    int a, b; /* earlier steps, or -1 */
    int placement;
} rfi_step;

typedef struct {
    RFI_LIST(rfi_step) steps;
    RFI_LIST(rfi_placement) placements;
} rfi_tape;

typedef enum { RFI_POLYGONS_AS_LEAVES, RFI_POLYGONS_AS_FORMULAS } rfi_polygon_form;

/* The tape refers to the tree, which must outlive it. */
rf_status rfi_tape_build(rfi_arena *arena, const rf_geometry *root, rfi_polygon_form form,
                         rfi_tape *tape);

static inline similarity rfi_step_map(const rfi_tape *tape, const rfi_step *step)
{
    return tape->placements.items[step->placement].map;
}

#endif
