/* The spline engine: any form, to a tolerance. */
#ifndef RFI_SPLINE_ENGINE_H
#define RFI_SPLINE_ENGINE_H

#include "adapt/solver.h"
#include "forms/form.h"

/* The problem gives the region, the conditions and the source; the form gives the equation. */
rf_status rfi_solve_form(rfi_run *run, const rf_problem *problem, rfi_form_maker *make_form,
                         double tolerance, rf_solution **solution);

/* With the problem's own form. */
rfi_solve_fn rfi_solve_spline;

double rfi_spline_seconds(const rfi_domain *domain, rf_goal goal, double tolerance);

#endif
