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

typedef struct {
    /* Writes NaN outside the fluid. Threads may call it at once. */
    rf_status (*evaluate)(const rf_solution *solution, rfi_arena *scratch, size_t count,
                          const double *x, const double *y, const rfi_samples *out);
    /* Called before the pressure is asked for, on the caller's thread. It may be NULL. */
    rf_status (*prepare_pressure)(const rf_solution *solution);
    /* The load on the marked walls, which are not whole bodies, about the local origin. */
    rf_status (*partial_load)(const rf_solution *solution, rfi_arena *scratch, const bool *marks,
                              rfi_load *load);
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
    rf_goal goal;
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

/* The constant that the solve added to a wall's data, or 0 if it has none. */
static inline double rfi_wall_constant(const rf_solution *solution, int wall)
{
    const int constant = solution->domain->walls[wall].trace->constant;
    return constant < 0 ? 0 : solution->constants[constant];
}

/* The value on a wall that gives one, with that constant. */
static inline double rfi_wall_value(const rf_solution *solution, int wall, double t)
{
    return rfi_wall_datum(solution->domain, wall, t) + rfi_wall_constant(solution, wall);
}

/* The field whose level lines picture the solution. */
static inline rf_field rfi_level_field(const rf_solution *solution)
{
    return solution->domain->equation == RF_EQUATION_POISSON ? RF_FIELD_SCALAR : RF_FIELD_STREAM;
}

/* Refuses the solution of a scalar. */
rf_status rfi_require_flow(const rf_solution *solution);

/* The relative error to expect of the velocity, whatever the goal was. */
double rfi_solution_noise(const rf_solution *solution);

/* What is worth seeing of the flow, in local coordinates, and a box round that in the user's. */
box2 rfi_solution_view(const rfi_domain *domain);
box2 rfi_solution_extent(const rfi_domain *domain);

#endif
