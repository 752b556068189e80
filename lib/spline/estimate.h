/* Error indicators for each cell. */
#ifndef RFI_ESTIMATE_H
#define RFI_ESTIMATE_H

#include "spline/newton.h"
#include "spline/tails.h"

/* A cell's share of an error, along each axis. */
typedef struct {
    double share[2];
    double decay[2]; /* the factor that two more degrees would bring */
    int group;
} rfi_indicator;

/* The error is the largest sum of shares over a group, or its root. */
typedef struct {
    rfi_indicator *cells;
    int group_count;
    bool squared; /* the shares are squares of the velocity's error, not errors of outputs */
    double error;
} rfi_criterion;

typedef struct {
    rfi_criterion criteria[2];
    int count;
    double error;
    rfi_results results; /* that the goal's outputs were read from */
    double field_norm;   /* the integral of |u|^2 that the goal `field` is relative to */
} rfi_estimate;

/* `solution` is the iteration's. The factorisation is used for the adjoint flows. */
rf_status rfi_estimate_error(rfi_arena *arena, rfi_newton *newton, const rf_solution *solution,
                             rfi_tail_factors **factors, rfi_estimate *estimate);

/* The wall at a corner of the cell that is singular and dominates its error, or -1. */
int rfi_dominant_corner(const rf_basis *basis, const rfi_cell *cell,
                        const rfi_indicator *indicator);

/* The exponent of an adjoint flow at a corner, which a jump in the data does not change. */
double rfi_adjoint_exponent(const rfi_wall *wall);

#endif
