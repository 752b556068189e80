/* A problem as the user has set it up. */
#ifndef RFI_PROBLEM_H
#define RFI_PROBLEM_H

#include <rflow/problem.h>

#include "problem/layout.h"
#include "problem/trace.h"

typedef enum {
    RFI_SET_RIGID,
    RFI_SET_SLIDING,
    RFI_SET_PARABOLIC,
    RFI_SET_VELOCITY,
    RFI_SET_STREAM_DATA,
    RFI_SET_OUTFLOW,
    RFI_SET_PRESSURE,
    RFI_SET_FLOW_RATE,
    RFI_SET_CIRCULATION,
    RFI_SET_KUTTA,
    RFI_SET_VALUE,
    RFI_SET_MIXED
} rfi_condition_kind;

typedef struct {
    rfi_condition_kind kind;
    rfi_field field;
    rf_geometry *piece;
    vec2 velocity, pivot;
    double rate; /* the spin, sliding speed, peak, flow or circulation, or a constant datum */
    double transfer, slip_length;
    bool has_pivot;
    bool is_inflow; /* a rigid motion that was set as one */
    rfi_callback *callback;
    rfi_ints arcs; /* of the whole fluid, if that has several regions */
} rfi_condition;

static inline bool rfi_is_viscous(rf_equation equation)
{
    return RFI_IS_ONE_OF(equation, RF_EQUATION_STOKES, RF_EQUATION_OSEEN,
                         RF_EQUATION_NAVIER_STOKES);
}

static inline rfi_field rfi_field_of(rf_equation equation)
{
    return equation == RF_EQUATION_POISSON ? RFI_FIELD_SCALAR : RFI_FIELD_PSI;
}

/* A place where a callback changes over a short distance. */
typedef struct {
    vec2 point;
    double width;
} rfi_spike;

typedef RFI_LIST(rfi_spike) rfi_spikes;

struct rf_problem {
    rfi_object object;
    rfi_layout *whole, *layout; /* of the fluid, and of its one region that is solved */
    int region;
    rf_equation equation;
    double viscosity, density;
    rfi_callback *body_force;
    vec2 uniform_force;
    double depth, permeability; /* infinite if there is none */
    rfi_callback *permeability_function;
    vec2 stream;
    bool has_stream;
    double poiseuille_peak;
    double source;
    rfi_callback *source_function;
    RFI_LIST(rfi_condition) conditions;
    rfi_spikes spikes;
};

static inline bool rfi_problem_is_forced(const rf_problem *problem)
{
    return problem->body_force || vec_length(problem->uniform_force) > 0;
}

static inline bool rfi_problem_has_friction(const rf_problem *problem)
{
    return isfinite(problem->depth) || isfinite(problem->permeability) ||
           problem->permeability_function;
}

rf_status rfi_set_condition(rf_problem *problem, const rf_geometry *piece, rfi_condition condition);

/* Gives a problem that was just made the viscosity, density, friction and spikes of another. */
rf_status rfi_copy_medium(const rf_problem *problem, rf_problem *fresh);

/* A copy with the same fluid and medium, but no conditions and no force. */
rf_status rfi_problem_alike(const rf_problem *problem, rf_problem **copy);

/* A copy in which nothing drives the flow, and the pieces are ports. */
rf_status rfi_problem_between_ports(const rf_problem *problem, size_t count,
                                    const rf_geometry *const *ports, rf_problem **copy);

/* Sets the layout to that of the region with the best claim, or the largest of those. */
rf_status rfi_choose_region(rf_problem *problem);

/* Refuses a problem in which several regions have that claim. */
rf_status rfi_require_one_region(const rf_problem *problem);

/* rfi_set_condition, after giving the condition a callback. */
rf_status rfi_set_callback(rf_problem *problem, const rf_geometry *piece, rfi_condition condition,
                           rfi_any_fn function, void *user, rf_destroy_fn destroy);

#endif
