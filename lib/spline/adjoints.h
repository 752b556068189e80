/* The adjoint flows of a goal. Each is of an output or a target over its scale. */
#ifndef RFI_ADJOINTS_H
#define RFI_ADJOINTS_H

#include "spline/newton.h"
#include "spline/pressure.h"
#include "spline/tails.h"

/* Each group costs a solve and a criterion, so further targets share them. */
enum { RFI_MOST_GROUPS = 32 };

/* The first group has the families of the bodies' outputs, if there are any. Each other group
 * serves one target or several. */
typedef struct {
    rfi_field_groups flows;
    rfi_field_groups pressures; /* the same for the pressure, if a target depends on it */
    int *group_of;              /* each target; 0 if the data alone give its value */
    /* By how much a target magnifies the relative error of an integral, as where a small force is
     * what large stresses leave; at least 1. */
    double sensitivity;
} rfi_adjoints;

rf_status rfi_targets_need_pressure(const rfi_goal *goal, const rfi_domain *domain, bool *needed);

/* `solution` is the iteration's, and has its readings. `recovery` is NULL unless it is needed. */
rf_status rfi_solve_adjoints(rfi_newton *newton, rfi_recovery *recovery,
                             const rf_solution *solution, rfi_results results,
                             rfi_adjoints *adjoints);

#endif
