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

typedef enum {
    RFI_PSI,
    RFI_PSI_X,
    RFI_PSI_Y,
    RFI_PSI_XX,
    RFI_PSI_XY,
    RFI_PSI_YY,
    RFI_PRESSURE,
    RFI_QUANTITIES
} rfi_quantity;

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
    void (*finalize)(rf_solution *solution);
} rfi_solution_methods;

enum { RFI_STATISTICS = RF_STATISTIC_FACTOR_FLOPS + 1 };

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

/* All quantities up to `last` at local points, in rows made in the arena. */
rf_status rfi_solution_sample(const rf_solution *solution, rfi_arena *arena, size_t count,
                              const double *x, const double *y, rfi_quantity last,
                              rfi_samples *samples);

/* The field whose level lines picture the solution. */
static inline rf_field rfi_level_field(const rf_solution *solution)
{
    return solution->domain->equation == RF_EQUATION_POISSON ? RF_FIELD_SCALAR : RF_FIELD_STREAM;
}

/* Refuses the solution of a scalar. */
rf_status rfi_require_flow(const rf_solution *solution);

/* The relative error to expect of the velocity, whatever the goal was. */
double rfi_solution_noise(const rf_solution *solution);

/* In local coordinates. */
box2 rfi_solution_view(const rfi_domain *domain);

#endif
