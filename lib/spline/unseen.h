/* The errors that no change of degree shows: those of the rules, of the caller's coefficients, and
 * of the conditions on the walls. */
#ifndef RFI_UNSEEN_H
#define RFI_UNSEEN_H

#include "spline/estimate.h"

/* The root mean square of the velocity by which the structure misses its walls' data, relative to
 * the largest. No refinement changes it. */
rf_status rfi_find_wall_slip(const rfi_structure *structure, double *slip);

/* The error of the rules, for a goal that errs by `gain` times the relative error of the integrals.
 * The system's last residual gave each cell's energy. The criterion has the cells that must be cut
 * for it, as no tighter tolerance would help them. */
rf_status rfi_judge_rules(rfi_arena *arena, const rfi_system *system, double gain,
                          rfi_criterion *criterion, double *error);

/* The error that is left in the integral of a coefficient. */
double rfi_integral_error(const rf_assembler *assembler, rfi_coefficient which);

/* What those leave in a flow, relative to its typical speed. */
double rfi_coefficient_error(const rf_assembler *assembler, double speed);

#endif
