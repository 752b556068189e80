/* The order in which cells are joined into ever larger clusters, which is that of elimination. */
#ifndef RFI_MERGES_H
#define RFI_MERGES_H

#include "algebra/connectivity.h"

/* Cluster i is cell i, and merge k makes the cluster after all the cells and earlier merges. */
typedef struct {
    int parts[2];
} rfi_merge;

/* One merge fewer than there are cells: the cheaper of the given division and a greedy
 * order. */
rf_status rfi_order_merges(rfi_arena *arena, const rfi_connectivity *graph, rfi_merge **merges);

#endif
