/* The quadrature rule of a cell. W is rational, with poles wherever two walls come near each other,
 * so each patch is checked: the decay of W's Legendre coefficients says how many points it needs.
 */
#ifndef RFI_CELL_RULE_H
#define RFI_CELL_RULE_H

#include "assembly/assembler.h"

typedef struct {
    rfi_arena *scratch;
    const rf_basis *basis;
    const rfi_cell *cell;
    int degree;             /* of the polynomials to integrate */
    rfi_live_pieces pieces; /* of the weight to resolve */
    double tolerance, area;
    double rough_tolerance; /* for the tail itself; infinite where W is analytic */
    RFI_LIST(rfi_line) lines;
    rfi_doubles x, y, measure;
    double *sample[3];           /* of the patch being tried: x, y and measure */
    rfi_structure_fields fields; /* there: W, and the lift or a chi if that must be resolved too */
    RFI_LIST(rfi_ruled_patch) patches;
    bool gave_up;
    double error; /* of the patches so far, relative to the cell's integrals */
} rfi_cell_rule;

/* The caller sets the arena, the basis, the cell and the tolerance. With `marks`, the rule also
 * resolves the chi of those walls. */
rf_status rfi_cell_rule_build(rfi_cell_rule *rule, const bool *marks);

#endif
