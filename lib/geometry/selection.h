/* Which arcs of a boundary a piece names. */
#ifndef RFI_SELECTION_H
#define RFI_SELECTION_H

#include "geometry/boundary.h"

typedef struct {
    uint64_t key;
    int arc;
    vec2 middle; /* in the leaf's coordinates */
} rfi_arc_name;

/* An arc is known by the hash of its edge under none, some or all of the transforms above it. */
typedef RFI_LIST(rfi_arc_name) rfi_arc_names;

rf_status rfi_name_arcs(rfi_arena *arena, const rfi_boundary *boundary, rfi_arc_names *names);

/* Appends the names of one arc. With `of_corner`, those that a fillet at its end takes: they belong
 * to the whole leaf, but to none of its edges. */
rf_status rfi_list_names(rfi_arena *arena, const rfi_boundary *boundary, const rfi_arc *arc,
                         bool of_corner, rfi_aliases *names);

/* The name of a source's edge under all the transforms. */
uint64_t rfi_source_key(const rfi_tape *tape, const rfi_source *source);

/* The arcs of the piece, ascending. The second fails if there are none. */
rf_status rfi_find_arcs(rfi_arena *arena, const rfi_arc_names *names, const rf_geometry *piece,
                        rfi_ints *arcs);
rf_status rfi_select_arcs(rfi_arena *arena, const rfi_arc_names *names, const rf_geometry *piece,
                          rfi_ints *arcs);

#endif
