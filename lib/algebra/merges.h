/* The order in which cells are joined into ever larger clusters, which is that of elimination. */
#ifndef RFI_MERGES_H
#define RFI_MERGES_H

#include "basis/basis.h"

/* Cluster i is cell i, and merge k makes the cluster after all the cells and earlier merges. */
typedef struct {
    int parts[2];
} rfi_merge;

/* One merge fewer than there are cells: the cheaper of the grid's own dissection and a greedy
 * order. */
rf_status rfi_order_merges(rfi_arena *arena, const rf_basis *basis, rfi_merge **merges);

#endif
