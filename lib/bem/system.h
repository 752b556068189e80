/* The disturbance is a uniform velocity plus the flow of a layer of forces on the boundary, and is
 * made to take the wall's velocity at each panel's Gauss nodes.
 *
 * The forces sum to zero. That fixes the uniform velocity, and takes the unit of length out of the
 * logarithm, so that there is no size at which the system is singular. A uniform pressure in a
 * solid moves no fluid, so each solid has one condition that rules it out, and one multiplier.
 *
 * Where a channel's walls are reflected, their Green function needs neither the uniform velocity
 * nor the zero sum. */
#ifndef RFI_BEM_SYSTEM_H
#define RFI_BEM_SYSTEM_H

#include "adapt/goal.h"
#include "bem/mesh.h"

/* Each body has a row for each rfi_result_kind. That of its constant gives the disturbance's psi at
 * the loop's gauge, less that at the outer loop's. */
enum { RFI_BEM_OUTPUTS = 4 };

typedef struct {
    const rfi_bem_mesh *mesh;
    size_t size;
    double *matrix; /* by rows */
    double *right_side;
    /* Rows that act on the coefficients. */
    double *outputs; /* RFI_BEM_OUTPUTS for each body */
    double *mean_pressure;
} rfi_bem_system;

static inline double *rfi_bem_output_row(const rfi_bem_system *system, int body,
                                         rfi_result_kind kind)
{
    return system->outputs + ((size_t)body * RFI_BEM_OUTPUTS + kind) * system->size;
}

rf_status rfi_bem_assemble(rfi_arena *arena, const rfi_bem_mesh *mesh, rfi_bem_system *system);

#endif
