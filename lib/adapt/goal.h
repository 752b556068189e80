/* A goal is what a tolerance applies to: some outputs, which are numbers that a user reads, or the
 * field as a whole, or both. It knows nothing of engines. It gives each output's value, the scale
 * that its error is relative to, and its derivative, which is the right side of its adjoint. */
#ifndef RFI_GOAL_H
#define RFI_GOAL_H

#include <rflow/solver.h>

#include "solution/solution.h"

/* What every engine finds, also part way through a solve. All is in local units. */
typedef struct {
    const rfi_domain *domain;
    const rfi_load *loads;
    const double *constants;
    double stream_shift;  /* NaN until a solution has fixed the level of psi */
    double strain, speed; /* the root of the integral of |grad u|^2, and a typical speed */
} rfi_results;

static inline rfi_results rfi_results_of(const rf_solution *solution, double strain, double speed)
{
    return (rfi_results){solution->domain,       solution->loads, solution->constants,
                         solution->stream_shift, strain,          speed};
}

typedef enum { RFI_OF_FORCE_X, RFI_OF_FORCE_Y, RFI_OF_TORQUE, RFI_OF_CONSTANT } rfi_result_kind;

/* An output's derivative with respect to one of the results. */
typedef struct {
    rfi_result_kind kind;
    int index; /* of the body, or of the constant */
    double weight;
} rfi_dependence;

typedef struct {
    double value, scale;
    bool opens_vector; /* with the next output it is a vector, whose error is a length */
    /* An engine may solve one adjoint for a whole family, whose members are at different places. */
    int family, place;
    int dependence_count;
    rfi_dependence dependences[2];
} rfi_output;

typedef struct {
    rf_goal name;
    bool whole_field; /* the field's root-mean-square error counts */
    size_t output_count;
    int family_count, place_count;
    const box2 *places; /* each round the part of the boundary whose outputs are there */
    /* In the axes and the unit of length of `units`, a domain of the same problem. */
    void (*read)(const rfi_results *results, const rfi_domain *units, rfi_output *outputs);
} rfi_goal;

/* Each body's force, torque and psi. */
rfi_goal rfi_forces_goal(const rfi_domain *domain);

/* The goal that was asked for, or the default for the problem. */
rf_goal rfi_goal_name(rf_goal asked, const rf_problem *problem);

rfi_goal rfi_goal_named(rf_goal name, const rfi_domain *domain);

/* In an array made in the arena. */
rf_status rfi_goal_read(rfi_arena *arena, const rfi_goal *goal, rfi_results results,
                        rfi_output **outputs);

/* The largest difference in any output, relative to its scale in `now`. */
double rfi_outputs_change(const rfi_goal *goal, const rfi_output *now, const rfi_output *before);

/* The same from another solution of the problem. */
rf_status rfi_goal_change(rfi_arena *scratch, const rfi_goal *goal, rfi_results now,
                          const rf_solution *other, double *change);

/* The results of a potential flow, with a speed and a strain that suit it. */
rfi_results rfi_inviscid_results(const rf_solution *solution);

#endif
