/* The discrete equations of flow, with the state that one solve keeps at the quadrature points. */
#ifndef RFI_SYSTEM_H
#define RFI_SYSTEM_H

#include "assembly/weak_form.h"
#include "solution/solution.h"

typedef struct {
    const rf_assembler *assembler;
    const rfi_domain *domain;
    int size;
    rfi_form form;
    double **state; /* psi on each element; it starts as the lift */
    double **local;
    rfi_norms (*element_norms)[2];
    /* Results of the last residual. */
    rfi_norms norms, change; /* of psi, and of its step from the state before */
    rfi_load *loads;
} rfi_system;

rf_status rfi_system_init(rfi_arena *arena, const rf_assembler *assembler, rfi_system *system);

typedef enum {
    RFI_ADVANCE,  /* the state becomes the flow of the coefficients */
    RFI_LINEARIZE /* the state stays, and convection is linearised about it */
} rfi_residual_mode;

/* NULL stands for coefficients that are all zero. */
rf_status rfi_system_residual(rfi_system *system, const double *coefficients,
                              rfi_residual_mode mode, double *residual);

/* A system in the state of a caller's coefficients, which are checked. */
rf_status rfi_system_at(rfi_arena *arena, const rf_assembler *assembler, const double *coefficients,
                        rfi_system *system, double **residual);

/* The derivatives, with respect to the unknowns, of `count` sums of the bodies' loads. Each has a
 * load for each body in `weights`. */
rf_status rfi_system_load_gradients(rfi_arena *arena, const rfi_system *system, int count,
                                    const rfi_load *weights, double *const *gradients);

/* The Jacobian at the state on one cell. `system` is an rfi_system. */
rf_status rfi_system_matrix(const void *system, size_t cell, rfi_arena *scratch,
                            rfi_local_matrix *matrix);

/* psi from Legendre coefficients over `points`, which are the element's, and all the constants. */
void rfi_element_stream(const rf_basis *basis, const rfi_element *element,
                        const rfi_tensor_points *points, const double *legendre,
                        const double *constants, double *psi);

#endif
