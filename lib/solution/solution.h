/* The solution that every method returns. A method supplies values in local coordinates; units,
 * selection of pieces and all derived quantities are handled once, here. */
#ifndef RFI_SOLUTION_H
#define RFI_SOLUTION_H

#include <rflow/solution.h>

#include "core/dispatch.h"
#include "core/parallel.h"
#include "problem/domain.h"

/* On a body, in local units, with the torque about its centroid. */
typedef struct {
    vec2 force;
    double torque;
} rfi_load;

static inline void rfi_add_force(rfi_load *load, vec2 arm, vec2 force)
{
    *load = (rfi_load){vec_add(load->force, force), load->torque + vec_cross(arm, force)};
}

/* Factors on a load are a rigid motion, at which the load does work. This is its velocity. */
static inline vec2 rfi_motion_at(rfi_load motion, vec2 point)
{
    return vec_along(motion.force, motion.torque, vec_left(point));
}

/* Each value is the index of a row. The first six are a jet's rows as they lie in memory. */
typedef enum {
    RFI_PSI = 0,
    RFI_PSI_X = 1,
    RFI_PSI_Y = 2,
    RFI_PSI_XX = 3,
    RFI_PSI_XY = 4,
    RFI_PSI_YY = 5,
    RFI_PRESSURE = 6
} rfi_quantity;

/* The numbers of rows, and a jet as a set of quantities, which has the bit 1 << q for each. */
enum { RFI_JET_ROWS = 6, RFI_QUANTITIES = 7, RFI_JET = (1 << RFI_JET_ROWS) - 1 };

/* A row of values for each quantity that is wanted, and NULL for the others. */
typedef struct {
    double *rows[RFI_QUANTITIES];
} rfi_samples;

/* A weighted sum of the quantities at a local point. */
typedef struct {
    vec2 point;
    double weights[RFI_QUANTITIES];
} rfi_point_term;

typedef RFI_LIST(rfi_point_term) rfi_point_terms;

static inline bool rfi_term_has_stress(const rfi_point_term *term)
{
    const double *on = term->weights;
    return on[RFI_PSI_XX] != 0 || on[RFI_PSI_XY] != 0 || on[RFI_PSI_YY] != 0 ||
           on[RFI_PRESSURE] != 0;
}

/* Adds `factor` times the velocity's component `a`; or that component's derivative along `b`. */
static inline void rfi_add_velocity_weights(double factor, vec2 a, rfi_point_term *term)
{
    term->weights[RFI_PSI_X] -= factor * a.y;
    term->weights[RFI_PSI_Y] += factor * a.x;
}
static inline void rfi_add_gradient_weights(double factor, vec2 a, vec2 b, rfi_point_term *term)
{
    term->weights[RFI_PSI_XX] -= factor * a.y * b.x;
    term->weights[RFI_PSI_XY] += factor * (a.x * b.x - a.y * b.y);
    term->weights[RFI_PSI_YY] += factor * a.x * b.y;
}

/* What a solve found of one of its goals, in the user's units. */
typedef struct {
    double key; /* of its functional */
    vec2 value;
    double scale, error; /* what the tolerance was relative to, and the absolute error */
} rfi_reading;

typedef struct {
    /* Writes NaN outside the fluid. Threads may call it at once. */
    rf_status (*evaluate)(const rf_solution *solution, rfi_arena *scratch, size_t count,
                          const double *x, const double *y, const rfi_samples *out);
    /* Called before the pressure is asked for, on the caller's thread. It may be NULL. */
    rf_status (*prepare_pressure)(const rf_solution *solution);
    /* The load on the marked walls, which are not whole bodies, about the local origin. */
    rf_status (*partial_load)(const rf_solution *solution, rfi_arena *scratch, const bool *marks,
                              rfi_load *load);
    /* The local pressure of an opening. If it is NULL, the stress is sampled along the walls. */
    rf_status (*port_pressure)(const rf_solution *solution, const bool *marks, double *pressure);
} rfi_solution_methods;

/* Arrays of statistics are indexed by rf_statistic, and are as long as this table. */
#define RFI_IS_STATISTIC \
    ((const bool[]){[RF_STATISTIC_LEVELS] = 1, \
                    [RF_STATISTIC_FACTORIZATIONS] = 1, \
                    [RF_STATISTIC_ITERATIONS] = 1, \
                    [RF_STATISTIC_SETUP_SECONDS] = 1, \
                    [RF_STATISTIC_MATRIX_SECONDS] = 1, \
                    [RF_STATISTIC_FACTOR_SECONDS] = 1, \
                    [RF_STATISTIC_ITERATION_SECONDS] = 1, \
                    [RF_STATISTIC_ESTIMATE_SECONDS] = 1, \
                    [RF_STATISTIC_MATRIX_FLOPS] = 1, \
                    [RF_STATISTIC_FACTOR_FLOPS] = 1})
enum { RFI_STATISTICS = sizeof RFI_IS_STATISTIC / sizeof(bool) };

/* A method puts this at the head of a struct of its own. */
struct rf_solution {
    rfi_object object;
    const rfi_solution_methods *methods;
    rf_method method;
    rfi_domain *domain;
    size_t unknowns;
    double *coefficients;
    double *constants;    /* one for each of the domain's */
    rfi_load *loads;      /* one for each body */
    double *circulations; /* one for each body, in potential flow */
    double *fluxes;       /* one for each wall, of a scalar */
    double imbalance;     /* of a scalar's fluxes and source, where they alone are given */
    double stream_shift;
    rf_goal goal; /* the widest: the field, else the forces, else RF_GOAL_PORTS for any others */
    bool covers_loads; /* the estimate holds for those of the bodies */
    RFI_LIST(rfi_reading) readings;
    double error_estimate;
    double statistics[RFI_STATISTICS];
    RFI_LIST(rf_solution *) components;
};

/* Room for the coefficients, constants and loads is made; the estimate is NaN. */
rf_status rfi_solution_create(const rfi_domain *domain, const rfi_solution_methods *methods,
                              rf_method method, size_t size, size_t unknowns,
                              rf_solution **solution);

/* Once the solution can be evaluated: makes psi zero at the conventional point. */
rf_status rfi_solution_anchor(rf_solution *solution);

/* A set of quantities at local points, in rows made in the arena. */
rf_status rfi_solution_sample(const rf_solution *solution, rfi_arena *arena, size_t count,
                              const vec2 *points, unsigned quantities, rfi_samples *samples);

/* Adds the terms' values to `sum`. */
rf_status rfi_add_point_terms(const rf_solution *solution, const rfi_point_terms *terms,
                              double *sum);

/* The factors on the local quantities that make a linear field in the user's units. */
rf_status rfi_field_weights(const rfi_domain *domain, rf_field field,
                            double weights[RFI_QUANTITIES]);

/* Whether the body is a solid, and all its walls are marked. */
bool rfi_body_is_marked(const rfi_domain *domain, const bool *marks, int body);

/* Unmarks such bodies, and returns whether any wall is left. */
bool rfi_unmark_bodies(const rfi_domain *domain, bool *marks);

/* Refuses a scalar, and walls on which the force is infinite. */
rf_status rfi_check_load(const rfi_domain *domain, const bool *marks);

/* In the user's units, and about a point of the user's. It changes the marks. */
rf_status rfi_load_on(const rf_solution *solution, bool *marks, vec2 user_point, rfi_load *total);

/* The constant that the solve added to a wall's data, or 0 if it has none. */
static inline double rfi_wall_constant(const rf_solution *solution, int wall)
{
    const int constant = solution->domain->walls[wall].trace->constant;
    return constant < 0 ? 0 : solution->constants[constant];
}

/* The value on a wall that gives one, with that constant. Round a well it is on the branch that
 * fields have at the point `beside`, or else at the wall's own. */
double rfi_wall_value_beside(const rf_solution *solution, int wall, double t, vec2 beside);

static inline double rfi_wall_value(const rf_solution *solution, int wall, double t)
{
    return rfi_wall_value_beside(solution, wall, t,
                                 rfi_curve_point(&solution->domain->arcs[wall].curve, t));
}

/* The field whose level lines picture the solution. */
static inline rf_field rfi_level_field(const rf_solution *solution)
{
    return solution->domain->equation == RF_EQUATION_POISSON ? RF_FIELD_SCALAR : RF_FIELD_STREAM;
}

/* Refuses the solution of a scalar. */
rf_status rfi_require_flow(const rf_solution *solution);
rf_status rfi_domain_require_flow(const rfi_domain *domain);

/* The relative error to expect of the velocity, whatever the goal was. */
double rfi_solution_noise(const rf_solution *solution);

/* What is worth seeing of the flow, in local coordinates, and a box round that in the user's. */
box2 rfi_solution_view(const rfi_domain *domain);
box2 rfi_solution_extent(const rfi_domain *domain);

#endif
