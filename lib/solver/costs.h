/* How long each engine is likely to take to meet a tolerance, in seconds of one core. The rules are
 * fitted to timings such as those of `bench/engines choice`, and only their ratio matters. */
#ifndef RFI_COSTS_H
#define RFI_COSTS_H

#include <rflow/solver.h>

#include "bem/mesh.h"

double rfi_spline_seconds(const rfi_domain *domain, rf_goal goal, double tolerance);
double rfi_elements_seconds(const rfi_bem_mesh *first);

#endif
