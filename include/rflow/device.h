/* Devices: ports, pumps, slip, a depth and a porous medium. They are for viscous flow, which is
 * then solved by splines. All but slip on a body need a bounded region.
 *
 * A *port* is an opening, straight or curved, that the flow crosses at right angles. Its pressure
 * is minus the normal stress, p - 2 viscosity du_n/dn; on a straight port that is p. A port may lie
 * on a hole in the fluid, as may any inflow or outflow, and up to 100 holes may have a net flow. */
#ifndef RFLOW_DEVICE_H
#define RFLOW_DEVICE_H

#include <rflow/types.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A port with a given pressure. The flow may go either way. */
RF_API rf_status rf_problem_set_pressure(rf_problem *problem, const rf_geometry *piece,
                                         double pressure);

/* The same with a pressure that varies along the port, such as a hydrostatic one. */
RF_API rf_status rf_problem_set_pressure_function(rf_problem *problem, const rf_geometry *piece,
                                                  rf_scalar_fn pressure, void *user,
                                                  rf_destroy_fn destroy);

/* A port through which a pump drives the volume `rate` into the fluid; a negative one draws. Its
 * pressure is uniform, and the solve finds it. It may not touch an outflow or another port. Walls
 * may divide it into several stretches, which then share the rate and the pressure. */
RF_API rf_status rf_problem_set_flow_rate(rf_problem *problem, const rf_geometry *piece,
                                          double rate);

/* A wall along which the fluid slips, at `length` times the shear rate. With INFINITY there is no
 * shear, as on a plane of symmetry. The wall moves as that of rf_problem_set_wall. */
RF_API rf_status rf_problem_set_slip(rf_problem *problem, const rf_geometry *piece, double length,
                                     double u, double v, double spin);

/* The same, spinning about a given point, which moves at (u, v). */
RF_API rf_status rf_problem_set_slip_about(rf_problem *problem, const rf_geometry *piece,
                                           double length, double u, double v, double spin,
                                           double about_x, double about_y);

/* The fluid lies between two plates this far apart, which hold it back by 12 viscosity u / depth^2.
 * The velocity is then the mean across the depth, and rates, flows, forces and torques are totals.
 * INFINITY removes the plates. */
RF_API rf_status rf_problem_set_depth(rf_problem *problem, double depth);

/* A porous medium, which holds the fluid back by viscosity u / permeability. INFINITY is clear
 * fluid, also as a value of the callback. Each call replaces the last. */
RF_API rf_status rf_problem_set_permeability(rf_problem *problem, double permeability);
RF_API rf_status rf_problem_set_permeability_function(rf_problem *problem,
                                                      rf_scalar_fn permeability, void *user,
                                                      rf_destroy_fn destroy);

/* For Stokes flow: the symmetric `count` by `count` matrix that turns the pressures on these ports
 * into the flows in through them, from one factorisation on each level. The pieces become ports,
 * whatever their conditions were. All else that drives the flow is taken away: any other pressure
 * or rate is zero, and every wall is at rest. An entry's error is within `tolerance` times the root
 * of the two diagonal entries in its row and column.
 *
 * The solver gives the budgets. An unmet tolerance comes with the best matrix. `error_estimate` may
 * be NULL. There may be up to 100 ports. */
RF_API rf_status rf_solver_conductance(const rf_solver *solver, const rf_problem *problem,
                                       size_t count, const rf_geometry *const *ports,
                                       double tolerance, double *matrix, double *error_estimate);

/* A *well* is a hole through which a net flow can pass. This gives a point in each, and its flow
 * into the fluid. psi then has a term like atan2(y - y_well, x - x_well): across the ray from that
 * point towards -x, it jumps by the flow per unit depth. `count` gets the number of wells, and up
 * to `capacity` of them are written. */
RF_API rf_status rf_solution_wells(const rf_solution *solution, size_t capacity, double *x,
                                   double *y, double *flow, size_t *count);

#ifdef __cplusplus
}
#endif
#endif
