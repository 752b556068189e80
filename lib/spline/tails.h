/* A tail is what the highest degrees of Phi add on a cell, for the flow and its adjoint flows. */
#ifndef RFI_TAILS_H
#define RFI_TAILS_H

#include "assembly/system.h"

/* Along one axis. Index 0 is the flow, and 1 a group of adjoints together. */
typedef struct {
    double last[2];      /* the energy of the last pair of degrees */
    double ratio[2];     /* of that to the pair before */
    double *correlation; /* of the flow's last pair with each adjoint's */
} rfi_tail;

/* The factors of each cell's energy, as an immutable object. They serve the cells that a later
 * level, or a solve that starts from this one, has in common with it. */
typedef struct rfi_tail_factors rfi_tail_factors;

size_t rfi_tail_factors_bytes(const rfi_tail_factors *factors);

/* Coefficients: first the field's own, and then those of adjoints, in groups. An adjoint that is
 * NULL is zero. */
typedef struct {
    double **fields;
    int group_count;
    int *ends; /* of each group; the first starts at 1 */
} rfi_field_groups;

/* Each cell gets two tails for the first group, then each gets two for the second, and so on.
 * `factors` is NULL or from a grid that this one was refined or copied from, and is replaced. */
rf_status rfi_measure_tails(rfi_arena *arena, const rfi_system *system, rfi_tail_factors **factors,
                            const rfi_field_groups *groups, rfi_tail (**tails)[2]);

#endif
