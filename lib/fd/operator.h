/* Linear equations on a lattice of nodes: one stencil at most of them, and a sparse row at others.
 * Each reads centre u = sum of weight times neighbour + b, with no weight negative. */
#ifndef RFI_OPERATOR_H
#define RFI_OPERATOR_H

#include "adapt/solver.h"

enum { RFI_NODE_OUTSIDE = -2, RFI_NODE_REGULAR = -1 };

typedef struct {
    double centre, edge, corner;
} rfi_stencil;

typedef struct {
    int node;
    double weight;
} rfi_coupling;

typedef struct {
    double centre;
    size_t first, last; /* of its couplings */
} rfi_row;

typedef struct {
    int columns, size;
    int *kinds; /* for each node: one of the above, or the index of its row */
    rfi_stencil stencil;
    RFI_LIST(rfi_row) rows;
    RFI_LIST(rfi_coupling) couplings;
} rfi_operator;

/* The k-th of the stencil's nine terms at a node, row by row. The centre's weight is negative. */
static inline rfi_coupling rfi_stencil_term(const rfi_operator *a, int node, int k)
{
    const double weight = k == 4 ? -a->stencil.centre : k % 2 ? a->stencil.edge : a->stencil.corner;
    return (rfi_coupling){node + (k / 3 - 1) * a->columns + k % 3 - 1, weight};
}

/* Vectors have an entry for each node of the lattice, which is zero outside. */
double rfi_operator_dot(const rfi_operator *a, const double *x, const double *y);
void rfi_operator_apply(const rfi_operator *a, const double *x, double *product);

/* One sweep in place. Only regular nodes are relaxed by `factor`, as the others are not symmetric.
 */
void rfi_operator_sweep(const rfi_operator *a, const double *b, double factor, bool backwards,
                        double *x);

/* An iteration from zero. It ends when the residual is `accuracy` times the solution, and
 * `reduction` times what it was. */
typedef struct {
    rfi_run *run;
    size_t unknowns;
    double accuracy, reduction;
    rfi_arena *arena; /* for the history */
    rfi_doubles *history;
} rfi_iteration;

/* Records a step's residual. `floor` is the accuracy that rounding allows. */
rf_status rfi_iteration_record(const rfi_iteration *control, const rfi_operator *a, const double *x,
                               double norm, double first, double floor, bool *done);

/* Each leaves its last iterate in x when the status is an unmet one. */
rf_status rfi_relax(rfi_arena *scratch, const rfi_operator *a, const rfi_iteration *control,
                    const double *b, double *x);

typedef struct rfi_multigrid rfi_multigrid;

rf_status rfi_multigrid_build(rfi_arena *arena, const rfi_operator *a, rfi_multigrid **multigrid);
rf_status rfi_multigrid_solve(rfi_multigrid *top, const rfi_iteration *control, const double *b,
                              double *x);

#endif
