/* The first mesh of a solve, with elements on a channel's walls or their reflection instead. */
#ifndef RFI_BEM_PLAN_H
#define RFI_BEM_PLAN_H

#include "bem/mesh.h"

/* About how long one level on the mesh takes, in seconds of one core. */
double rfi_bem_seconds(const rfi_bem_mesh *mesh);

/* More unknowns than this take longer on any mesh. */
double rfi_bem_most_unknowns(double seconds);

/* Whether the bodies keep so far from the walls that the reflection is short. */
bool rfi_bem_can_reflect(const rfi_bem_mesh *mesh);

/* As rfi_bem_mesh_create, with whichever treatment of the walls is cheaper. */
rf_status rfi_bem_plan(const rfi_domain *domain, rfi_bem_request request, rfi_bem_mesh **mesh);

#endif
