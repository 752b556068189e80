/* Boundary elements for Stokes flow, to a tolerance. */
#ifndef RFI_BEM_ENGINE_H
#define RFI_BEM_ENGINE_H

#include "adapt/solver.h"

/* Another engine that could do the job. Elements give way to it, with RF_ERROR_LIMIT or
 * RF_UNMET_UNKNOWNS, once they are likely to take over `patience` times its seconds. */
typedef struct {
    double (*seconds)(const rfi_domain *domain, rf_goal goal, double tolerance);
    double patience;
} rfi_rival;

/* `rival` may be NULL. */
rf_status rfi_solve_elements(rfi_run *run, const rf_problem *problem, double tolerance,
                             const rfi_rival *rival, rf_solution **solution);

#endif
