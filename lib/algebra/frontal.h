/* A multifrontal factorisation (Duff and Reid 1983). Cells are joined in pairs of ever larger
 * clusters, and an unknown is eliminated in the first that holds all of its cells. So no global
 * matrix is formed. */
#ifndef RFI_FRONTAL_H
#define RFI_FRONTAL_H

#include "algebra/connectivity.h"
#include "algebra/front.h"

/* Fills a square of a padded `size` by rows, with the cell's unknown k at `places[k]`. */
typedef rf_status (*rfi_cell_matrix)(const void *job, size_t cell, rfi_arena *scratch,
                                     const int *places, size_t size, double *matrix);

/* Its rows are the pivots, their padding, the rest, and more padding. */
typedef struct {
    rfi_factor factor;
    int count, pivots; /* without padding */
    int *unknowns;     /* in the order of elimination */
    int children[2];   /* -1 in the front of a cell */
    int *places[2];    /* the rows of each child's remaining unknowns, or of the cell's */
    size_t stack[2];   /* the subtree's peak use of this front's stack, and of its children's */
    double flops;      /* of the subtree */
    int cell_count;    /* of the subtree */
    bool indefinite;
    double
        matrix_seconds; /* that the subtree's cells took to give their matrices, over all threads */
} rfi_front;

typedef struct {
    rf_context *context;
    int size, largest_front;
    bool may_pivot;    /* there is room for an unsymmetric factorisation */
    bool symmetric;    /* the last one was symmetric */
    rfi_front *fronts; /* the cells', and then the clusters' */
    int root;
    rfi_ints order; /* the fronts that eliminate something, children first */
    double *sweep_room;
    /* Two large subtrees that a solve sweeps side by side: where each ends in the order, which they
     * begin, and the root of the second. All are 0 if there are none. */
    struct {
        size_t ends[2];
        int second;
        double *pending; /* a copy of the vector, for the second's updates */
    } fork;
    size_t bytes;
} rfi_frontal;

/* Plans the elimination. It allocates no factors yet, so `bytes` can be set against a budget. */
rf_status rfi_frontal_plan(rfi_arena *arena, const rfi_connectivity *graph, bool symmetric,
                           rfi_frontal *frontal);

rf_status rfi_frontal_factor(rfi_arena *arena, rfi_frontal *frontal, bool symmetric,
                             rfi_cell_matrix cell_matrix, const void *job);

/* Room for the solves, which rfi_frontal_factor makes along with the factors. */
rf_status rfi_frontal_prepare_sweeps(rfi_arena *arena, rfi_frontal *frontal);

rf_status rfi_frontal_solve(const rfi_frontal *frontal, bool transposed, double *vector);

/* Several at once, so that the factors come from memory only once. */
rf_status rfi_frontal_solve_each(const rfi_frontal *frontal, bool transposed, int vector_count,
                                 double *const *vectors);

/* The matrix, and then the diagonal that its unknowns had before any elimination. */
static inline size_t rfi_front_storage(const rfi_front *front)
{
    return (size_t)front->factor.size * (front->factor.size + 1);
}

static inline int rfi_front_row(const rfi_front *front, int index)
{
    return index < front->pivots ? index : index + front->factor.pivots - front->pivots;
}

#endif
