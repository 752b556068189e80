#ifndef RFI_SPLINE_ENGINE_H
#define RFI_SPLINE_ENGINE_H

#include "adapt/solver.h"

rfi_solve_fn rfi_solve_spline;

double rfi_spline_seconds(const rfi_domain *domain, rf_goal goal, double tolerance);

#endif
