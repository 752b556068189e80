/* A problem is a fluid region, an equation, and a condition on each boundary piece. A piece with
 * no condition is a wall at rest; where two conditions name one piece, the later holds.
 *
 * Whatever is made from a problem takes a snapshot, which later changes leave alone. A problem may
 * be solved on several threads at once, but not while it is being changed. */
#ifndef RFLOW_PROBLEM_H
#define RFLOW_PROBLEM_H

#include <rflow/types.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum rf_equation {
    RF_EQUATION_STOKES = 0,
    RF_EQUATION_OSEEN = 1, /* convected by the velocity of rf_problem_set_uniform_stream */
    RF_EQUATION_NAVIER_STOKES = 2,
    RF_EQUATION_POTENTIAL = 3, /* see potential.h */
    RF_EQUATION_POISSON = 4    /* for a scalar; see scalar.h */
} rf_equation;

/* Writes psi and its derivative along the unit normal, which points out of the fluid. */
typedef int (*rf_stream_data_fn)(void *user, size_t count, const double *x, const double *y,
                                 const double *normal_x, const double *normal_y, double *psi,
                                 double *normal_derivative);

/* Shapes that overlap or touch form one body, and a shape that touches the outer boundary is part
 * of it. Viscosity and density start at 1.
 *
 * If the fluid falls into separate regions, the one that the conditions drive is solved, and the
 * others count as solid. Where that is ambiguous, a solve fails with a point in each of them, for
 * rf_geometry_connected_to. Poisson's equation needs a single region. */
RF_API rf_status rf_problem_create(const rf_geometry *fluid, rf_equation equation,
                                   rf_problem **problem);
RF_API void rf_problem_release(rf_problem *problem);

/* The dynamic viscosity. */
RF_API rf_status rf_problem_set_viscosity(rf_problem *problem, double viscosity);
RF_API rf_status rf_problem_set_density(rf_problem *problem, double density);

/* A force per unit volume. NULL removes it. */
RF_API rf_status rf_problem_set_body_force(rf_problem *problem, rf_vector_fn force, void *user,
                                           rf_destroy_fn destroy);

/* The same force everywhere, such as the density times gravity. Each of the two replaces the other.
 */
RF_API rf_status rf_problem_set_uniform_body_force(rf_problem *problem, double force_x,
                                                   double force_y);

/* The velocity at infinity in the unbounded plane, the one that convects in Oseen flow, and that of
 * potential flow far along a strip. */
RF_API rf_status rf_problem_set_uniform_stream(rf_problem *problem, double u, double v);

/* The flow far along an infinite channel, by its velocity on the centre line. It is positive
 * towards growing x in the strip's own axes. Without it the fluid far away is still. */
RF_API rf_status rf_problem_set_poiseuille_stream(rf_problem *problem, double peak);

/* A wall in rigid motion. It spins about the centroid of the body that it belongs to; on the outer
 * boundary, about the centroid of `piece`. */
RF_API rf_status rf_problem_set_wall(rf_problem *problem, const rf_geometry *piece, double u,
                                     double v, double spin);

/* The same, spinning about a given point, which moves at (u, v). */
RF_API rf_status rf_problem_set_wall_about(rf_problem *problem, const rf_geometry *piece, double u,
                                           double v, double spin, double about_x, double about_y);

/* A wall that slides along itself like a belt. A positive speed runs counter-clockwise round the
 * body, or round the outer boundary. */
RF_API rf_status rf_problem_set_sliding_wall(rf_problem *problem, const rf_geometry *piece,
                                             double speed);

/* A parabola across each straight stretch of `piece`, normal to it. A negative peak flows out. */
RF_API rf_status rf_problem_set_parabolic_inflow(rf_problem *problem, const rf_geometry *piece,
                                                 double peak);
RF_API rf_status rf_problem_set_uniform_inflow(rf_problem *problem, const rf_geometry *piece,
                                               double u, double v);

/* Any velocity. The callback is asked only about points of the piece. */
RF_API rf_status rf_problem_set_inflow(rf_problem *problem, const rf_geometry *piece,
                                       rf_vector_fn velocity, void *user, rf_destroy_fn destroy);

/* viscosity du/dn - p n = 0, which also fixes the level of the pressure. Without an outflow or a
 * port with a given pressure (device.h), the pressure in a bounded region has zero mean. */
RF_API rf_status rf_problem_set_outflow(rf_problem *problem, const rf_geometry *piece);

/* General data psi and dpsi/dn. One constant is added to psi on the outer boundary, to make it zero
 * at the lowest, then leftmost, point; and one on each body, to make the pressure single-valued. */
RF_API rf_status rf_problem_set_stream_data(rf_problem *problem, const rf_geometry *piece,
                                            rf_stream_data_fn data, void *user,
                                            rf_destroy_fn destroy);

/* The number of separate bodies that the fluid surrounds. */
RF_API rf_status rf_problem_body_count(const rf_problem *problem, size_t *count);

/* The index of the one body that `piece` lies on. */
RF_API rf_status rf_problem_body_index(const rf_problem *problem, const rf_geometry *piece,
                                       size_t *index);

/* Points at a place where a callback changes over about `width`, up to 10,000 of them. A solve to a
 * tolerance resolves whatever its samples show of a callback. They are sure to show what is wider
 * than 1/100 of the root of the fluid's area, or in boundary data than 1/80 of the edge. */
RF_API rf_status rf_problem_add_spike(rf_problem *problem, double x, double y, double width);

#ifdef __cplusplus
}
#endif
#endif
