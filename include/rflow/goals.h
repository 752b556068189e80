/* A functional is a number, or a pair, that is read off a solution: a force, a flow, a pressure, or
 * a sum of them. As a solver's goal, its error is held to the tolerance times its own size. Where
 * that nearly vanishes, a hundredth of the flow's typical value of that kind counts instead; for a
 * flow through a piece, 1e-4 of the largest.
 *
 * A functional never changes, and belongs to no problem. */
#ifndef RFLOW_GOALS_H
#define RFLOW_GOALS_H

#include <rflow/solution.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct rf_functional rf_functional;

/* What rf_solution_force, rf_solution_torque, rf_solution_flux and rf_solution_port_pressure give.
 * A piece may be a union of bodies or of edges. */
RF_API rf_status rf_functional_force(const rf_geometry *piece, rf_functional **functional);
RF_API rf_status rf_functional_torque(const rf_geometry *piece, double about_x, double about_y,
                                      rf_functional **functional);
RF_API rf_status rf_functional_flux(const rf_geometry *piece, rf_functional **functional);
RF_API rf_status rf_functional_port_pressure(const rf_geometry *piece, rf_functional **functional);

/* At a point of the fluid or of its boundary. */
RF_API rf_status rf_functional_pressure(rf_context *context, double x, double y,
                                        rf_functional **functional);
RF_API rf_status rf_functional_velocity(rf_context *context, double x, double y,
                                        rf_functional **functional);

/* The shear of rf_solution_wall_stress, at the nearest point of the boundary. That must be within a
 * thousandth of the region's width. */
RF_API rf_status rf_functional_shear(rf_context *context, double x, double y,
                                     rf_functional **functional);

/* A functional of your own: the sum of weights times a field at up to 1,000,000 points. With the
 * points and weights of a quadrature rule, it is an integral along a line or over an area. The
 * field may be any but the speed and the pressure coefficient, which are not linear. */
RF_API rf_status rf_functional_sum(rf_context *context, rf_field field, size_t count,
                                   const double *x, const double *y, const double *weights,
                                   rf_functional **functional);

/* first_weight times `first`, plus second_weight times `second`, which may be NULL. Both must be
 * numbers, or both pairs. */
RF_API rf_status rf_functional_combine(const rf_functional *first, double first_weight,
                                       const rf_functional *second, double second_weight,
                                       rf_functional **functional);

/* Of a pair: x for the index 0, and y for 1. */
RF_API rf_status rf_functional_component(const rf_functional *pair, size_t index,
                                         rf_functional **functional);

/* 1 for a number, and 2 for a pair. */
RF_API size_t rf_functional_size(const rf_functional *functional);
RF_API void rf_functional_release(rf_functional *functional);

/* Adds a goal, up to 10,000. A solver with one of these refines for its default only after
 * rf_solver_add_goal with RF_GOAL_AUTOMATIC. */
RF_API rf_status rf_solver_add_functional(rf_solver *solver, const rf_functional *functional);

/* It need not have been a goal of the solve. `values` takes rf_functional_size of them. */
RF_API rf_status rf_solution_value(const rf_solution *solution, const rf_functional *functional,
                                   double *values);

/* The estimate of its absolute error, which for a pair is a length. The solve's goals must have
 * covered it, or each of its terms; otherwise the status is RF_ERROR_UNSUPPORTED. */
RF_API rf_status rf_solution_error(const rf_solution *solution, const rf_functional *functional,
                                   double *error);

#ifdef __cplusplus
}
#endif
#endif
