/* The solution that a layer of forces on panels gives. */
#ifndef RFI_BEM_LAYER_H
#define RFI_BEM_LAYER_H

#include "bem/reflection.h"
#include "bem/samples.h"

typedef struct {
    rfi_bem_flow flow;
    rfi_bem_mesh *mesh;
    rfi_bem_lumps *lumps; /* for each panel */
    rfi_bem_reflection reflection;
    double stream_level;
} rfi_layer;

rf_status rfi_layer_create(const rfi_bem_system *system, const double *coefficients,
                           rf_solution **solution);

/* NULL for a solution of any other kind. */
const rfi_layer *rfi_layer_of(const rf_solution *solution);

/* psi and its gradient; with `stress`, and off the panels, the other quantities too. */
void rfi_layer_disturbance(const rfi_layer *layer, const rfi_bem_target *target, bool stress,
                           double values[RFI_QUANTITIES]);

#endif
