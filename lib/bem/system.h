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

#include "bem/mesh.h"

/* What is read off the coefficients for each body. */
typedef enum {
    RFI_BEM_FORCE_X,
    RFI_BEM_FORCE_Y,
    RFI_BEM_TORQUE,
    RFI_BEM_STREAM, /* the disturbance's psi at the loop's gauge, less that at the outer loop's */
    RFI_BEM_OUTPUTS
} rfi_bem_output;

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
                                         rfi_bem_output output)
{
    return system->outputs + ((size_t)body * RFI_BEM_OUTPUTS + output) * system->size;
}

rf_status rfi_bem_assemble(rfi_arena *arena, const rfi_bem_mesh *mesh, rfi_bem_system *system);

#endif
