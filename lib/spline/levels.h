/* The levels of the spline engine. It has two ways to tell a level's error, and they share the
 * rest.
 */
#ifndef RFI_LEVELS_H
#define RFI_LEVELS_H

#include "adapt/driver.h"
#include "spline/refine.h"
#include "spline/unseen.h"

typedef struct {
    rfi_adaptation base;
    rfi_form_maker *make_form;
    rfi_form form;
    rfi_structure *structure;
    rfi_cut_rule rule;
    rf_basis *basis; /* of the level to solve next */
    /* Of the last solve. */
    rf_assembler *assembler;
    rfi_tail_factors *tail_factors;
    double bytes_per_unknown;
    rfi_estimate estimate;

    /* Only for an estimate by tails. */
    double expected;        /* the error that the next level should have */
    double *last_indicated; /* that of the level before, by each criterion's indicators alone */
    double sensitivity;     /* of the targets on the level before; see rfi_adjoints */
    double unseen;          /* the errors of its rules and its source */
    int restarts;
    bool inherited; /* the first grid was the start's */
    int inherited_levels;
} rfi_spline_job;

/* By what the highest degrees add in each cell, weighed by the goal's adjoints. It serves flows. */
extern const rfi_engine rfi_splines_by_tails;

/* By solving each grid at two degrees. It serves scalars. */
extern const rfi_engine rfi_splines_by_degrees;

/* Makes the domain, the form, the structure and the rule of cuts. */
rf_status rfi_open_splines(rfi_spline_job *job, const rf_problem *problem,
                           rfi_domain_options options);

/* Replaces the job's basis. */
rf_status rfi_plan_level(rfi_spline_job *job, const rfi_grid *grid);

/* Replaces the job's assembler, and readies an iteration on it, whose arena and goal are set. */
rf_status rfi_set_up_level(rfi_spline_job *job, const rf_basis *basis, double quadrature_tolerance,
                           rfi_newton *newton);

/* The grid that the job's estimate asks of the basis. RF_UNMET_ROUNDING if that is no finer. */
rf_status rfi_refine_level(const rfi_spline_job *job, rfi_arena *scratch, const rf_basis *basis,
                           rfi_aim aim, rfi_grid *grid);

rfi_cost rfi_predict_level(const rfi_adaptation *base);

/* For an estimate by tails: what the next level's rules are asked for; and the errors of a level's
 * rules and coefficients, which go into `unseen` and the estimate. */
double rfi_rule_tolerance(const rfi_spline_job *job);
rf_status rfi_add_unseen(rfi_spline_job *job, const rfi_newton *newton);

/* Runs the driver, and frees what the job holds. */
rf_status rfi_climb_splines(const rfi_engine *engine, rfi_spline_job *job,
                            const rf_problem *problem, rf_solution **solution);

#endif
