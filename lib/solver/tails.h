/* What the highest degrees of Phi add on each cell, for the flow and for its adjoint flows. */
#ifndef RFI_TAILS_H
#define RFI_TAILS_H

#include "assembly/assembler.h"

enum { RFI_MAX_ADJOINTS = 4 };

/* Along one axis. Index 0 is the flow, and 1 the adjoints together. */
typedef struct {
    double last[2];                       /* the energy of the last pair of degrees */
    double ratio[2];                      /* of that to the pair before */
    double correlation[RFI_MAX_ADJOINTS]; /* of the flow's last pair with each adjoint's */
} rfi_tail;

/* The factors of each cell's energy, which last as long as the cell. Zero it but for the context.
 */
typedef struct {
    rfi_arena arena;
    double **factors;
    bool wanted; /* of the next measurement, for the one after it */
} rfi_tail_factors;

/* `flows` holds the coefficients of the flow, then of the adjoints. Each cell gets two tails.
 * `kept` is from the assembler that this one was refined from, if any. */
rf_status rfi_measure_tails(rfi_arena *arena, const rf_assembler *assembler, rfi_tail_factors *kept,
                            int flow_count, double *const *flows, rfi_tail (**tails)[2]);

#endif
