/* A drawing on its way to a shape. Its segments run between numbered vertices, and belong to
 * *patches*: a filled object, a closed stroke, or loose segments that were chained together. */
#ifndef RFI_SKETCH_H
#define RFI_SKETCH_H

#include "drawing/drawing.h"

/* In place of a patch. A *spare* segment is a copy of a patch's, which may close a loose chain. */
enum { RFI_LOOSE = -1, RFI_SPARE = -2 };

typedef struct {
    rfi_arc arc; /* its own ends may be up to a gap from the vertices */
    int from, to, patch;
} rfi_segment;

typedef RFI_LIST(rfi_segment) rfi_segments;

typedef struct {
    rfi_paint paint;
    int level; /* patches are laid down level by level, and the odd ones erase; -1 if not at all */
} rfi_patch;

/* How often something happened that the user should know of, and one place where it did. */
typedef struct {
    size_t count;
    vec2 place;
    double size;
} rfi_finding;

typedef struct {
    rfi_arena *arena;
    rfi_segments segments;
    vec2 *vertices;
    size_t vertex_count;
    RFI_LIST(rfi_patch) patches;
    double size, slack;
    double gap, widest_gap; /* between any points, and between free ends */
    rfi_finding closed_gaps, overlaps, filled_holes, doubled_loops;
} rfi_sketch;

/* Makes one vertex of the points within a gap, and drops the segments that have no length then. */
rf_status rfi_sketch_create(rfi_arena *arena, const rf_drawing *drawing, double gap,
                            rfi_sketch *sketch);

/* Whether a segment that ends where it starts is no larger than the gap. */
bool rfi_has_shrunk(const rfi_segment *segment, double gap);

/* Cuts segments where they pass within a gap of the marked vertices, which move onto them. */
rf_status rfi_split_at(rfi_sketch *sketch, const bool *marks, double gap, rfi_segments *segments);

/* Bends a line through each vertex that it just misses, lest a slit stay between two patches. */
rf_status rfi_close_slits(rfi_sketch *sketch);

/* Puts the loose segments into patches, or drops them as duplicates. */
rf_status rfi_chain_segments(rfi_sketch *sketch);

/* Gives each patch its level: one more than that of the patches which surround it. `figures` has
 * one for each patch, or NULL for one without segments. */
rf_status rfi_nest_patches(rfi_sketch *sketch, rf_geometry *const *figures);

static inline void rfi_note(rfi_finding *finding, vec2 place, double size)
{
    if (!finding->count++ || size > finding->size) {
        finding->place = place;
        finding->size = size;
    }
}

#endif
