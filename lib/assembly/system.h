/* The discrete equations of a form on an assembler's elements. */
#ifndef RFI_SYSTEM_H
#define RFI_SYSTEM_H

#include "algebra/frontal.h"
#include "assembly/local_matrix.h"

typedef struct {
    /* The caller sets these, and rfi_system_init the rest. */
    const rf_assembler *assembler;
    rfi_form form;
    bool bare;              /* the field is the spline itself, with no structure and no constants */
    bool tracked;           /* it keeps a state, as a nonlinear form needs */
    double *const *given;   /* the form's own rows on each element, or NULL */
    const rfi_cell *pinned; /* whose matrix holds the level of a bare field, if no wall does */

    const rfi_domain *domain;
    int size;
    double **state; /* the field on each element; it starts as the lift */
    double **local; /* each element's residual, so that threads need not share any sum */
    rfi_norms (*element_norms)[2];
    /* Results of the last residual. */
    rfi_norms norms, change; /* of the state, and of its step from the one before */
    rfi_load *loads;
} rfi_system;

rf_status rfi_system_init(rfi_arena *arena, rfi_system *system);

typedef enum {
    RFI_ADVANCE,   /* the state, if there is one, becomes the field of the coefficients */
    RFI_LINEARIZE, /* the state stays, and the form is linearised about it */
    RFI_MULTIPLY   /* for a bare system: the Jacobian times the coefficients */
} rfi_residual_mode;

/* NULL stands for coefficients that are all zero, unless the system is bare. */
rf_status rfi_system_residual(rfi_system *system, const double *coefficients,
                              rfi_residual_mode mode, double *residual);

/* The domain's own system in the state of a caller's coefficients, which are checked. */
rf_status rfi_system_at(rfi_arena *arena, const rf_assembler *assembler, const double *coefficients,
                        rfi_system *system, double **residual);

/* Adds the derivatives, with respect to the unknowns, of `count` sums of the bodies' loads. Each
 * has a weight for each body, or NULL for none. */
rf_status rfi_system_load_gradients(rfi_arena *arena, const rfi_system *system, int count,
                                    rfi_load *const *weights, double *const *gradients);

/* A gradient is gathered in two steps. First each element's flux, or NULL for none, is tested with
 * its unknowns; threads may do that at once. Then all are added to `sum`. */
void rfi_system_test(const rfi_system *system, size_t element, const double *flux);
void rfi_system_add_tests(const rfi_system *system, double *sum);

/* A flux at any points of a cell, against each of its splines times `weight`, which may be NULL. */
void rfi_test_splines(const rf_context *context, const rfi_cell *cell,
                      const rfi_tensor_points *points, const double *flux, const double *weight,
                      double *out);

/* The Jacobian at the state on one cell. */
rf_status rfi_system_matrix(const rfi_system *system, size_t cell, rfi_arena *scratch,
                            rfi_local_matrix *matrix);

/* The field from Legendre coefficients over `points`, which are the element's, and the constants.
 */
void rfi_element_field(const rf_basis *basis, const rfi_element *element,
                       const rfi_tensor_points *points, const double *legendre,
                       const double *constants, double *field);

/* Plans the elimination of a basis's splines, and of its constants if they are solved for too. */
rf_status rfi_plan_elimination(rfi_arena *arena, const rf_basis *basis, bool with_constants,
                               bool symmetric, rfi_frontal *frontal);

/* The Jacobian at the state. */
rf_status rfi_system_factor(rfi_arena *arena, const rfi_system *system, rfi_frontal *frontal);

/* Solves a linear system for the unknowns that were factored, and holds the others. `residual` is
 * room for one. */
rf_status rfi_solve_refined(rfi_system *system, const rfi_frontal *frontal, double *coefficients,
                            double *residual);

#endif
