/* Which vertices and edges of cells share their coefficients. Two cells are tied along a whole edge
 * wherever fluid passes between them, and across no solid but a stout body.
 *
 * An edge runs along an axis, on a cell's lower (0) or upper (1) side. Where a small cell meets a
 * larger one, its edge and the vertices inside the larger edge *hang* on that edge. */
#ifndef RFI_TIES_H
#define RFI_TIES_H

#include "basis/basis.h"

static inline int rfi_edge_index(int cell, int axis, int side)
{
    return 4 * cell + 2 * axis + side;
}
static inline int rfi_vertex_index(int cell, int side_x, int side_y)
{
    return 4 * cell + 2 * side_x + side_y;
}

/* Of the vertices, or of the edges. */
typedef struct {
    int *firsts;  /* the first of those that are the same */
    int *masters; /* the edge that it hangs on, or -1 */
} rfi_tie_list;

typedef struct {
    rfi_tie_list vertices, edges;
    int *edge_shapes; /* along each edge that does not hang: the fewest of any cell along it */
} rfi_ties;

rf_status rfi_find_ties(rfi_arena *arena, const rf_basis *basis, rfi_ties *ties);

#endif
