/* A multifrontal factorisation along the grid's own tree (Duff and Reid 1983). An unknown is
 * eliminated at the lowest node that holds all of its cells, so no global matrix is formed and no
 * ordering is searched for. */
#ifndef RFI_FRONTAL_H
#define RFI_FRONTAL_H

#include "basis/basis.h"

/* A cell's matrix by columns, over its splines and, if they take part, its constants. */
typedef rf_status (*rfi_cell_matrix)(const void *job, size_t cell, rfi_arena *scratch,
                                     double **matrix);

typedef struct {
    int size, pivots;
    int *unknowns;  /* in the order of elimination */
    int *places[2]; /* of each child's remaining unknowns, or of a leaf's cell's */
    double *columns, *rows;
    int *exchanges;
    size_t stack[2]; /* the subtree's peak use of this node's stack, and of its children's */
    double flops;    /* of the subtree */
    int cell_count;  /* of the subtree */
    double matrix_seconds;
} rfi_front;

typedef struct {
    const rf_basis *basis;
    int size;
    bool may_pivot;    /* there is room for an unsymmetric factorisation */
    bool symmetric;    /* the last one was symmetric */
    rfi_front *fronts; /* one for each node of the grid */
    rfi_ints order;    /* the nodes that eliminate something, children first */
    double *stacks[2], *vector;
    size_t bytes;
} rfi_frontal;

/* Plans the elimination. It allocates no factors yet, so `bytes` can be set against a budget. */
rf_status rfi_frontal_plan(rfi_arena *arena, const rf_basis *basis, bool with_constants,
                           bool symmetric, rfi_frontal *frontal);

rf_status rfi_frontal_factor(rfi_arena *arena, rfi_frontal *frontal, bool symmetric,
                             rfi_cell_matrix cell_matrix, const void *job);

void rfi_frontal_solve(const rfi_frontal *frontal, bool transposed, double *vector);

/* Several at once, so that the factors come from memory only once. */
void rfi_frontal_solve_each(const rfi_frontal *frontal, bool transposed, int vector_count,
                            double *const *vectors);

/* The share of the last factorisation's time that went into the cells' matrices, over all threads.
 */
double rfi_frontal_matrix_seconds(const rfi_frontal *frontal);

static inline size_t rfi_front_storage(const rfi_front *front)
{
    return rfi_padded((size_t)front->size * (front->size + 1));
}

#endif
