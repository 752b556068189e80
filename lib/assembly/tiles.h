/* A *tile* is a part of a patch on which a coefficient is sampled, to see how smooth it is. */
#ifndef RFI_TILES_H
#define RFI_TILES_H

#include "problem/domain.h"
#include "quadrature/patch.h"

/* Gauss points each way: an odd number, so that one is in the middle. */
enum { RFI_TILE_NODES = 9, RFI_TILE_POINTS = RFI_TILE_NODES * RFI_TILE_NODES };

typedef struct {
    vec2 points[RFI_TILE_POINTS], values[RFI_TILE_POINTS];
    double measure[RFI_TILE_POINTS], area;
    /* The root mean square of the last two degrees, along each axis and together; and its ratio to
     * that of the two before. */
    double tails[2], tail, decay;
    bool is_rough; /* those degrees do not fall, and are more than rounding */
    bool is_lone;  /* one point accounts for them */
    int oddest;    /* the point that does most */
} rfi_tile;

/* In one call of its function. */
rf_status rfi_sample_tiles(const rfi_domain *domain, rfi_coefficient which, size_t count,
                           const rfi_patch *patches, rfi_tile *tiles);

/* The part of the patch's square that has this size and this middle, moved if need be to stay in
 * it. */
box2 rfi_range_around(vec2 middle, vec2 size);

/* Closes in on what makes a tile rough. If that is a spike which the list lacks, it is added. */
rf_status rfi_hunt_spike(rfi_arena *arena, const rfi_domain *domain, rfi_coefficient which,
                         rfi_patch patch, const rfi_tile *tile, rfi_spikes *spikes);

#endif
