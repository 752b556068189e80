/* Error indicators for each cell. */
#ifndef RFI_ESTIMATE_H
#define RFI_ESTIMATE_H

#include "spline/adjoints.h"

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
    bool of_targets;
} rfi_criterion;

typedef struct {
    /* For the bodies' outputs and for the field, if the goal has them, and then for each further
     * group of adjoints. */
    rfi_criterion *criteria;
    int count;
    double error;
    rfi_results results; /* that the goal's outputs were read from */
    double field_norm;   /* the integral of |u|^2 that the goal `field` is relative to */
    rfi_adjoints adjoints;
    rfi_criterion of_rules; /* see rfi_judge_rules */
} rfi_estimate;

/* The arguments are those of rfi_solve_adjoints, and the factors those of rfi_measure_tails. */
rf_status rfi_estimate_error(rfi_newton *newton, rfi_recovery *recovery,
                             const rf_solution *solution, rfi_tail_factors **factors,
                             rfi_estimate *estimate);

/* The largest error in the energy of `count` flows, which follow a NULL in `fields`. */
rf_status rfi_estimate_energies(rfi_arena *arena, const rfi_system *system, int count,
                                double **fields, rfi_tail_factors **factors,
                                rfi_estimate *estimate);

/* Multiplies a criterion's error, and its shares to match. */
void rfi_scale_criterion(rfi_criterion *criterion, size_t cell_count, double gain);

/* The index of a target's criterion, or -1 if it has no error. */
static inline int rfi_criterion_of(const rfi_estimate *estimate, size_t target)
{
    const int group = estimate->adjoints.group_of[target];
    return group ? estimate->count - estimate->adjoints.flows.group_count + group : -1;
}

/* The wall at a corner of the cell that is singular and dominates its error, or -1. */
int rfi_dominant_corner(const rf_basis *basis, const rfi_cell *cell,
                        const rfi_indicator *indicator);

/* The exponent of an adjoint flow at a corner, which a jump in the data does not change. */
double rfi_adjoint_exponent(const rfi_wall *wall);

#endif
