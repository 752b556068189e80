/* A goal is what a tolerance applies to: the field as a whole, the bodies' outputs, and targets, in
 * any mix. It knows nothing of engines.
 *
 * The outputs follow from what every engine finds anyway, so they can be read at each step of an
 * iteration. Each has a value, a scale that its error is relative to, and a derivative, which is
 * the right side of its adjoint. A target is any functional, and is read off a level's solution. */
#ifndef RFI_GOAL_H
#define RFI_GOAL_H

#include <rflow/solver.h>

#include "solution/functional.h"

enum { RFI_MAX_FUNCTIONALS = 10000 };

/* What a solver was asked for. If that is nothing, it is the default. */
typedef struct {
    unsigned goals; /* the bit 1 << g for each rf_goal */
    RFI_LIST(const rf_functional *) functionals;
} rfi_aims;

static inline bool rfi_aims_at(const rfi_aims *aims, rf_goal goal)
{
    return aims->goals >> goal & 1;
}

typedef struct {
    rfi_summands summands;
    double key;
    bool of_ports; /* the goal `ports` made it, and not the caller */
    double slack;  /* a factor on its scale, which is mostly 1 */
} rfi_target;

/* One that the goal `ports` made. */
static inline bool rfi_is_port_pressure(const rfi_target *target)
{
    return target->of_ports && target->summands.items->kind == RFI_SUM_PORT_PRESSURE;
}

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
    rf_goal name; /* as in a solution */
    RFI_LIST(rfi_target) targets;
    bool whole_field; /* the field's root-mean-square error counts */
    size_t output_count;
    int family_count, place_count;
    const box2 *places; /* each round the part of the boundary whose outputs are there */
    /* In the axes and the unit of length of `units`, a domain of the same problem. */
    void (*read)(const rfi_results *results, const rfi_domain *units, rfi_output *outputs);
} rfi_goal;

/* Each body's force, torque and psi. */
rfi_goal rfi_forces_goal(const rfi_domain *domain);

/* The widest goal, for a fluid round that many solids. */
rf_goal rfi_goal_name(const rfi_aims *aims, rf_equation equation, int solids);

/* It refuses targets that the domain does not have. */
rf_status rfi_goal_create(rfi_arena *arena, const rfi_aims *aims, const rfi_domain *domain,
                          double tolerance, rfi_goal *goal);

/* Gives the solution a reading of each target, with no error yet. `speed` is a typical one. */
rf_status rfi_read_targets(const rfi_goal *goal, double speed, rf_solution *solution);

/* Relative to the scale of the first. */
static inline double rfi_reading_change(const rfi_reading *now, const rfi_reading *before)
{
    return vec_distance(now->value, before->value) / now->scale;
}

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

/* Those of any flow, with a speed from its data alone. */
static inline rfi_results rfi_plain_results(const rf_solution *solution)
{
    const double speed = solution->domain->speed;
    return rfi_is_viscous(solution->domain->equation) ? rfi_results_of(solution, speed, speed)
                                                      : rfi_inviscid_results(solution);
}

#endif
