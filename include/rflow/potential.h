/* Potential flow: problems made with RF_EQUATION_POTENTIAL, in a box, a strip or the plane.
 *
 * The fluid slips along walls. An inflow gives the normal velocity only. At an outflow the fluid
 * leaves along the normal, and all outflows are at one potential. In a strip or the plane,
 * rf_problem_set_uniform_stream gives the flow far away. Bodies are solid and at rest, and have no
 * circulation unless one is set. The viscosity plays no part.
 *
 * The pressure is Bernoulli's, zero where the speed is the reference speed: that of the stream, or
 * in a bounded region the mean normal speed of the inflow. */
#ifndef RFLOW_POTENTIAL_H
#define RFLOW_POTENTIAL_H

#include <rflow/types.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The counter-clockwise circulation round the one body that `piece` lies on. */
RF_API rf_status rf_problem_set_circulation(rf_problem *problem, const rf_geometry *piece,
                                            double circulation);

/* The circulation with which the flow leaves the body's trailing edge smoothly. That edge is the
 * sharpest corner or short blunt base, and of equally sharp ones the farthest downstream; or else a
 * slightly rounded tip. At a base, the two sides get the same mean speed over a length of one base
 * width. */
RF_API rf_status rf_problem_set_kutta(rf_problem *problem, const rf_geometry *piece);

/* The same with the flow leaving at the point of the body nearest to (x, y), which may be smooth.
 * A corner or blunt base within a hundredth of the body's size takes the point's place. */
RF_API rf_status rf_problem_set_kutta_at(rf_problem *problem, const rf_geometry *piece, double x,
                                         double y);

RF_API rf_status rf_solution_circulation(const rf_solution *solution, const rf_geometry *piece,
                                         double *circulation);

/* The closed form for a disc in a stream of `speed` along x: with z counted from the centre,
 *
 *     w = speed (z + radius^2 / z) - i circulation / (2 pi) log(z / radius),
 *
 * so psi is zero on the disc, and the force is (0, -density speed circulation). Points inside get
 * NaN. Outputs may be NULL. */
RF_API rf_status rf_disc_flow(rf_context *context, double center_x, double center_y, double radius,
                              double speed, double circulation, size_t count, const double *x,
                              const double *y, double *psi, double *u, double *v);

#ifdef __cplusplus
}
#endif
#endif
