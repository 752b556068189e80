/* The snapshot of a problem that every method works on, in local coordinates.
 *
 * Lengths are divided by `length` and the axes turn with the problem; velocities keep the user's
 * unit. Divided by the viscosity, the momentum equation is
 *
 *     -laplacian u + inertia (a . grad) u + friction u + grad p = f,
 *
 * so in the user's units psi is `length` times the local one, a force is `viscosity depth` times,
 * and a pressure `viscosity / length` times. */
#ifndef RFI_DOMAIN_H
#define RFI_DOMAIN_H

#include "core/watch.h"
#include "geometry/region.h"
#include "problem/problem.h"

/* One smooth stretch of the boundary, on which no field's condition changes. */
typedef struct {
    rfi_trace *traces; /* one for each field */
    rfi_trace *trace;  /* that of the domain's field */
    bool far;          /* it only cuts an unbounded region off */
    int loop, previous, next;
    int arc_count;    /* of the layout's arcs that were merged into it */
    bool has_corner;  /* at its start, unless it is a whole closed curve */
    double angle;     /* of that corner, on the fluid's side */
    bool holds_fluid; /* a slip wall ends in that corner, and the velocity there is fixed */
    /* Two ports meet there at an angle, so the fluid is at rest. The structure treats that corner
     * as a body of no size, with this trace; otherwise it is NULL. */
    rfi_trace *corner_trace;
} rfi_wall;

/* See problem/wells.c. */
typedef struct {
    int loop;
    vec2 center;
    double flow; /* the part of it that is known */
} rfi_well;

/* Round a body in potential flow. */
typedef struct {
    double value;
    bool kutta, has_point;
    vec2 point; /* where the flow is to leave */
} rfi_circulation;

typedef struct {
    bool user_axes;    /* do not turn the axes */
    bool any_equation; /* the method is not one for viscous flow alone */
    /* How far from the features an unbounded region is cut off, in local lengths. */
    double reach_upstream, reach_downstream;
    /* These two change what a spline's coefficients mean, and stored ones must keep their meaning.
     * With the first, the two sides of a thin wall share neither splines nor weights. With the
     * second, as up to 0.2.0, the weight of an arc that nearly closes runs on over its own start.
     */
    bool parts_sides, arcs_overlap;
} rfi_domain_options;

typedef struct {
    rfi_object object;
    rfi_domain_options options;
    rfi_layout *layout;
    rf_equation equation;
    rfi_field field;  /* that the equation solves for */
    similarity frame; /* from local coordinates to the user's */
    vec2 axis;        /* the local x axis in the user's */
    double length, viscosity, density, inertia;
    vec2 stream;
    double poiseuille_peak; /* the channel is 0 < y < 1 */
    bool forced;            /* by the callback, or else by the uniform force */
    rfi_callback *body_force;
    vec2 uniform_force;
    double depth;    /* in the user's unit; 1 if there is none */
    double friction; /* without that of the permeability's callback */
    rfi_callback *permeability;
    bool needs_friction; /* the boundary leaves a rigid motion free */
    rfi_spikes spikes;   /* that the caller pointed at */

    int wall_count;
    rfi_arc *arcs; /* the shape of each wall, with the fluid to its left */
    rfi_wall *walls;
    int *wall_of_arc; /* for each arc of the layout */
    int body_count, constant_count;
    /* A *solid* is a body with no outflow or port on it. Constant i is that of solid i. */
    int solid_count;
    int *solids; /* their indices among the bodies */
    box2 *solid_boxes;
    rfi_loop *loops; /* over walls: the outer loop, then the bodies */
    box2 *loop_boxes;
    rfi_region region;
    box2 features; /* round everything but the far walls and a channel's plain ends */
    double slack;  /* a point this near the boundary is on it */

    /* The first wells' flows are the last constants. If no wall of the outer loop is open, one more
     * well is the *drain*, which takes what those bring. */
    RFI_LIST(rfi_well) wells;
    int free_wells;
    bool has_drain;
    int *seams;    /* for each loop, the wall from which its data run on */
    double *turns; /* the angle of each wall's start about each well */

    bool has_open_wall, has_ports, has_slip;
    double pressure_level; /* that was taken off the ports' data, lest rounding drive a flow */
    bool level_floats;     /* the outer loop has no wall to fix that of psi */
    /* Given values of psi fix the flow through some outflows, whose pressures are then unknown. */
    bool outflows_float;
    double speed;  /* the largest in the data */
    double misfit; /* the relative error with which the data could be fitted */
    /* If no wall's data can make psi zero at the conventional point, the solution is shifted. */
    bool shift_stream;
    vec2 stream_origin;

    /* Potential flow. Its `viscosity` is 1, which only sets the unit of force. */
    rfi_circulation *circulations; /* one for each body */
    double reference_speed;

    /* Poisson's equation, in the user's units. */
    double source;
    rfi_callback *source_function;
} rfi_domain;

rf_status rfi_domain_create(const rf_problem *problem, rfi_domain_options options,
                            rfi_domain **domain);

/* The data of a wall's trace, without its unknown constant: psi, or a scalar's value, or its
 * du/dn + transfer u. And the velocity, where that is given. */
double rfi_wall_datum(const rfi_domain *domain, int wall, double t);
vec2 rfi_wall_velocity(const rfi_domain *domain, int wall, double t);

/* On an outflow or a port. */
static inline bool rfi_psi_is_free(const rfi_domain *domain, int wall)
{
    return domain->walls[wall].trace->order == 0;
}

/* With the fluid on it, if that is viscous. */
static inline bool rfi_wall_at_rest(const rfi_wall *wall)
{
    return wall->trace->order > 0 && !wall->far && !rfi_slips(wall->trace) &&
           rfi_trace_is_constant(wall->trace);
}

/* The same, or a slip wall at rest. */
static inline bool rfi_is_streamline(const rfi_wall *wall)
{
    return rfi_slips(wall->trace) ? wall->trace->spin == 0 && vec_length(wall->trace->velocity) == 0
                                  : rfi_wall_at_rest(wall);
}

/* The body's constant of psi, or -1 if it is no solid. */
static inline int rfi_solid_constant(const rfi_domain *domain, int body)
{
    const int constant = domain->walls[domain->loops[body + 1].first].trace->constant;
    return constant < domain->solid_count ? constant : -1;
}

/* Whether the flow's form has terms on walls. */
static inline bool rfi_has_wall_laws(const rfi_domain *domain)
{
    return domain->has_ports || domain->has_slip || domain->level_floats;
}

/* Layers are then 1/10,000 of the region's width. A curved wall needs a cell for every few. */
#define RFI_MOST_FRICTION 1e8

/* Of a free well. */
static inline int rfi_well_constant(const rfi_domain *domain, int well)
{
    return domain->constant_count - domain->free_wells + well;
}

/* The derivative of a well's flow with respect to that of a free one. */
static inline int rfi_well_share(const rfi_domain *domain, size_t well, int free_well)
{
    return ((int)well == free_well) - (domain->has_drain && (int)well == domain->free_wells);
}

/* `constants` may be NULL, for zeros. */
double rfi_well_flow(const rfi_domain *domain, const double *constants, size_t well);

/* The angle of a point about a centre, from the user's x axis, in turns from -1/2 to 1/2. It is not
 * inline, so that all callers round alike, and agree on which side of the cut a point is. */
double rfi_turn_of(const rfi_domain *domain, vec2 center, vec2 point);

/* The same plus the whole turns that bring it nearest to `turn`. */
double rfi_turn_near(const rfi_domain *domain, vec2 center, vec2 point, double turn);

/* The angle about a well, as it runs on along the walls from their seam. */
double rfi_turn_along(const rfi_domain *domain, int wall, size_t well, double t);

/* rfi_turn_of less that, at the wall's point `point`. */
double rfi_turns_skipped(const rfi_domain *domain, int wall, size_t well, double t, vec2 point);

/* Whether the stress is infinite in the corner at the start of the wall. */
static inline bool rfi_corner_is_singular(const rfi_wall *wall)
{
    return wall->has_corner && !wall->far && wall->trace->exponent < RFI_SINGULAR_EXPONENT;
}

/* The exponent of the velocity in a viscous corner between walls, or between a wall and an outflow.
 */
double rfi_wedge_exponent(double angle, bool at_outflow);

/* Whether the wall goes on from the one before it with the same tangent. */
bool rfi_is_smooth_joint(const rfi_wall *wall);

/* The exponent in the corner at the start of a wall, if that is a port's or a slip wall's. */
double rfi_device_exponent(const rfi_domain *domain, int index);

/* A wall's curve runs straight on into the fluid at a corner whose angle is within this of pi, or
 * over it. */
#define RFI_NEARLY_STRAIGHT 0.05

/* A corner with an exponent over this is too mild to need any cells of its own. */
#define RFI_MILD_EXPONENT 1.5

/* Whether some wall is a spline through sparse or noisy points. */
bool rfi_domain_is_rough(const rfi_domain *domain);

/* Whether a local point is in the fluid or on its boundary, and inside the far walls. */
bool rfi_domain_holds(const rfi_domain *domain, vec2 point);

/* A point of the fluid, moved if need be to lie about `distance` inside. */
vec2 rfi_stand_off(const rfi_domain *domain, vec2 point, double distance);

/* Whether every wall gives only the flux of a scalar, which leaves a constant free. */
bool rfi_scalar_floats(const rfi_domain *domain);

/* An rf_scalar_fn at local points, or with `second` an rf_vector_fn, in the user's units. */
rf_status rfi_sample_function(const rfi_domain *domain, const rfi_callback *callback,
                              const char *role, size_t count, const vec2 *points, double *first,
                              double *second);

/* What an equation takes at each point: a scalar's source or a body force, and the friction of a
 * permeability that varies. */
typedef enum { RFI_SOURCE, RFI_FRICTION, RFI_COEFFICIENTS } rfi_coefficient;

/* The function that gives it, or NULL. */
static inline const rfi_callback *rfi_coefficient_callback(const rfi_domain *domain,
                                                           rfi_coefficient which)
{
    return which == RFI_FRICTION               ? domain->permeability
           : domain->field == RFI_FIELD_SCALAR ? domain->source_function
                                               : domain->body_force;
}

/* Its rows of values: two for a body force, and none if the domain lacks it. */
static inline size_t rfi_coefficient_rows(const rfi_domain *domain, rfi_coefficient which)
{
    return which == RFI_FRICTION               ? domain->permeability != NULL
           : domain->field == RFI_FIELD_SCALAR ? 1
                                               : 2 * domain->forced;
}

/* Those rows, in local units. */
rf_status rfi_sample_coefficient(const rfi_domain *domain, rfi_coefficient which, size_t count,
                                 const vec2 *points, double *values);

static inline bool rfi_has_coefficient_callback(const rfi_domain *domain)
{
    return rfi_coefficient_callback(domain, RFI_SOURCE) || domain->permeability;
}

/* The error for a flow that nothing resists. */
rf_status rfi_refuse_unresisted(rf_context *context);

/* Marks the walls of a piece. `marks` is made in the arena. */
rf_status rfi_domain_select(const rfi_domain *domain, rfi_arena *arena, const rf_geometry *piece,
                            bool **marks);

/* Of the largest body, or else of the narrower side of the region. */
double rfi_domain_reynolds(const rfi_domain *domain, double speed);

static inline double rfi_force_unit(const rfi_domain *domain)
{
    return domain->viscosity * domain->depth;
}
static inline double rfi_flow_unit(const rfi_domain *domain)
{
    return domain->length * domain->depth;
}

static inline vec2 rfi_to_user(const rfi_domain *domain, vec2 point)
{
    return similarity_apply(domain->frame, point);
}
static inline vec2 rfi_to_local(const rfi_domain *domain, vec2 point)
{
    return similarity_undo(domain->frame, point);
}
static inline vec2 rfi_vector_to_user(const rfi_domain *domain, vec2 v)
{
    return vec_times(domain->axis, v);
}
static inline vec2 rfi_vector_to_local(const rfi_domain *domain, vec2 v)
{
    return (vec2){vec_dot(domain->axis, v), vec_cross(domain->axis, v)};
}

/* Stages of rfi_domain_create. */
rf_status rfi_choose_frame(rfi_domain *domain, const rf_problem *problem,
                           rfi_domain_options options);
rf_status rfi_build_walls(rfi_arena *scratch, rfi_domain *domain, const rf_problem *problem);
rf_status rfi_describe_friction(rfi_domain *domain, const rf_problem *problem);
void rfi_describe_ports(rfi_domain *domain);
rf_status rfi_describe_slip(rfi_domain *domain);
rf_status rfi_hold_port_corners(rfi_domain *domain);
rf_status rfi_check_resistance(rfi_domain *domain);
rf_status rfi_add_well(rfi_domain *domain, int loop, double flow);
rf_status rfi_find_turns(rfi_domain *domain);
rf_status rfi_connect_stream(rfi_arena *scratch, rfi_domain *domain);
rf_status rfi_describe_inviscid(rfi_arena *scratch, rfi_domain *domain, const rf_problem *problem);
void rfi_describe_scalar(rfi_domain *domain, const rf_problem *problem);

#endif
