/* A sparse matrix as a sum of dense ones, each over the unknowns of one cell. */
#ifndef RFI_CONNECTIVITY_H
#define RFI_CONNECTIVITY_H

#include "core/arena.h"
#include "core/watch.h"

/* Its first `local_count` unknowns are under the connectivity's `local_size`. */
typedef struct {
    const int *unknowns;
    int count, local_count;
} rfi_cell_unknowns;

/* In a tree that divides the cells into compact groups. Children come after their parent. */
typedef struct {
    int child; /* the first of two, or -1 in a leaf */
    int cell;  /* of a leaf that has one; otherwise -1 */
} rfi_division;

typedef struct {
    /* Unknowns from `local_size` on may live on any number of cells, so they guide no ordering. */
    int size, local_size;
    int cell_count, division_count;
    const rfi_cell_unknowns *cells;
    const rfi_division *divisions;
} rfi_connectivity;

#endif
