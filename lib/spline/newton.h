/* The solve on one basis. */
#ifndef RFI_NEWTON_H
#define RFI_NEWTON_H

#include "adapt/goal.h"
#include "adapt/solver.h"
#include "assembly/system.h"

/* The steps that Anderson's acceleration remembers. */
enum { RFI_SECANTS = 6 };

typedef struct {
    rfi_arena *arena;
    rfi_run *run;
    const rf_basis *basis;
    rfi_form form;        /* to be solved; on the way, the system may have an easier one */
    const rfi_goal *goal; /* that tolerances apply to; NULL for the energy norm */
    rfi_system system;
    rfi_frontal frontal;
    double *coefficients, *residual;
    double *step, *base, *direction, *fallback;
    /* Differences of coefficients and of residuals since the last factorisation. */
    double *secants[2][RFI_SECANTS];
    int secant_count;
    double last_step;           /* relative to the flow, in the energy norm */
    double drift;               /* the sum of such steps since the last factorisation */
    rfi_norms correction;       /* of the first step from a start */
    double visible_step, error; /* the last step, and what is thought to remain, in the goal */
    bool checked;               /* a second step has measured that error */
    bool foreign_start, misfit; /* it is from another solve; the factorisation was made there */
    rfi_output *outputs[2];     /* of the goal, after the last step and before it */
    /* Those of the goal's targets, once they are known. They measure the error that is left. */
    int adjoint_count;
    double *const *adjoints;
} rfi_newton;

/* The caller sets the arena, the run, the basis, the form and the goal, and zeroes the rest. Then
 * come these two, of which the first needs no assembler yet, and can be an errand. */
rf_status rfi_newton_plan(void *newton);
rf_status rfi_newton_init(rfi_newton *newton, const rf_assembler *assembler);

/* The Jacobian at the system's state. */
rf_status rfi_newton_factor(rfi_newton *newton);

/* Iterates from the coefficients, whose residual is current, to the tolerance or to rounding. With
 * `from_state`, the first step linearises about the system's state instead. */
rf_status rfi_newton_iterate(rfi_newton *newton, double tolerance, bool from_state,
                             bool *converged);

/* Goes on to a tighter tolerance, with at least one step to check the last factorisation. */
rf_status rfi_newton_polish(rfi_newton *newton, double tolerance);

/* From `start` if there is one and it works, and otherwise by continuation in the Reynolds number.
 * `nested` says that the start is a spline solution whose cells hold this basis's. */
rf_status rfi_newton_solve(rfi_newton *newton, const rf_solution *start, bool nested,
                           double tolerance);

/* What is left in the goal. For targets the residual tells it, once their adjoints are known; for
 * the rest it is `by_steps`. */
double rfi_newton_error(const rfi_newton *newton, double by_steps);

/* The greater of the data's speed and the flow's root-mean-square speed. */
double rfi_newton_speed(const rfi_newton *newton);

/* That speed, and the integral of |u|^2, as scales of errors: they are never zero. */
double rfi_newton_speed_scale(const rfi_newton *newton);
double rfi_newton_field_norm(const rfi_newton *newton);

#endif
