/* Which loose segments are walls, once their ends are numbered. */
#ifndef RFI_STRANDS_H
#define RFI_STRANDS_H

#include "drawing/sketch.h"

/* All the segments that coincide form a *strand*. */
typedef struct {
    const rfi_segment *segment;
    int low, high; /* its vertices */
    double bulge;  /* orders those between the same two, so that duplicates are neighbours */
    int copies;    /* that are loose */
    bool spare, used;
} rfi_strand;

typedef struct {
    rfi_sketch *sketch;
    rfi_arena *scratch;
    rfi_segments segments; /* loose and spare */
    double gap, blur;      /* for joining vertices, and the most that it has been */
    RFI_LIST(rfi_strand) strands;
    int *degrees;  /* how many used strands end at each vertex */
    int *incident; /* the exclusive or of their indices, which names the only one */
    bool *odd;
    size_t odd_count;
} rfi_chaining;

/* Uses each strand once or not at all, and marks the vertices where an odd number of them meet. */
rf_status rfi_choose_strands(rfi_chaining *chain);

/* The sets of vertices that the used strands connect. */
rf_status rfi_find_connected(const rfi_chaining *chain, int **sets);

#endif
