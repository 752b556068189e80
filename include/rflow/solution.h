/* A solution gives fields and forces, whichever method made it. Several threads may read it at
 * once. A point on the boundary gets the boundary value, and one outside the fluid gets NaN. */
#ifndef RFLOW_SOLUTION_H
#define RFLOW_SOLUTION_H

#include <rflow/solver.h>
#include <rflow/types.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum rf_field {
    RF_FIELD_STREAM = 0,
    RF_FIELD_VELOCITY_X = 1,
    RF_FIELD_VELOCITY_Y = 2,
    RF_FIELD_SPEED = 3,
    RF_FIELD_VORTICITY = 4,
    RF_FIELD_PRESSURE = 5,
    RF_FIELD_PRESSURE_COEFFICIENT = 6, /* of potential flow: 1 - (speed / reference speed)^2 */
    /* The fields of Poisson's equation, which has no others. */
    RF_FIELD_SCALAR = 7,
    RF_FIELD_GRADIENT_X = 8,
    RF_FIELD_GRADIENT_Y = 9
} rf_field;

typedef enum rf_statistic {
    RF_STATISTIC_LEVELS = 0, /* grids or sets of elements solved on */
    RF_STATISTIC_FACTORIZATIONS = 1,
    RF_STATISTIC_ITERATIONS = 2,
    RF_STATISTIC_SETUP_SECONDS = 3, /* geometry, basis and quadrature */
    RF_STATISTIC_MATRIX_SECONDS = 4,
    RF_STATISTIC_FACTOR_SECONDS = 5,
    RF_STATISTIC_ITERATION_SECONDS = 6, /* residuals and triangular solves */
    RF_STATISTIC_ESTIMATE_SECONDS = 7,
    RF_STATISTIC_MATRIX_FLOPS = 8,
    RF_STATISTIC_FACTOR_FLOPS = 9
} rf_statistic;

RF_API void rf_solution_release(rf_solution *solution);

/* The error relative to the goal; NaN where the method claims none. */
RF_API double rf_solution_error_estimate(const rf_solution *solution);
RF_API rf_method rf_solution_method(const rf_solution *solution);
RF_API rf_status rf_solution_statistic(const rf_solution *solution, rf_statistic statistic,
                                       double *value);

/* `coefficients` takes rf_solution_unknowns values. */
RF_API size_t rf_solution_unknowns(const rf_solution *solution);
RF_API rf_status rf_solution_coefficients(const rf_solution *solution, double *coefficients);

/* The basis of a viscous flow that was solved by splines; any other is RF_ERROR_UNSUPPORTED. */
RF_API rf_status rf_solution_basis(const rf_solution *solution, rf_basis **basis);

/* psi_index of rf_solver_superpose, and the alpha that multiplies it (1 for psi_0). `alpha` may be
 * NULL. */
RF_API rf_status rf_solution_component(const rf_solution *solution, size_t index, double *alpha,
                                       rf_solution **component);

/* The first call that needs the pressure of a spline solution solves for it. */
RF_API rf_status rf_solution_evaluate(const rf_solution *solution, rf_field field, size_t count,
                                      const double *x, const double *y, double *values);
RF_API rf_status rf_solution_velocity(const rf_solution *solution, size_t count, const double *x,
                                      const double *y, double *u, double *v);

/* A field as a callback for your own code or for another problem. `user` keeps the solution alive
 * until it is passed to `destroy`. */
RF_API rf_status rf_solution_field_callback(const rf_solution *solution, rf_field field,
                                            rf_scalar_fn *function, void **user,
                                            rf_destroy_fn *destroy);
RF_API rf_status rf_solution_velocity_callback(const rf_solution *solution, rf_vector_fn *function,
                                               void **user, rf_destroy_fn *destroy);

/* The force and torque on any part of the boundary. The goal `forces` covers whole bodies; for
 * another part, name it as a goal (goals.h). Where the velocity jumps at an end of the part,
 * as at a cavity's lid, the status is RF_ERROR_INFINITE. */
RF_API rf_status rf_solution_force(const rf_solution *solution, const rf_geometry *piece,
                                   double *force_x, double *force_y);
RF_API rf_status rf_solution_torque(const rf_solution *solution, const rf_geometry *piece,
                                    double about_x, double about_y, double *torque);

/* Of a flow, the volume that leaves through `piece`. Of a scalar, the integral of du/dn over it;
 * where the value jumps at an end of the piece, the status is RF_ERROR_INFINITE. */
RF_API rf_status rf_solution_flux(const rf_solution *solution, const rf_geometry *piece,
                                  double *flux);

/* Minus the normal stress on an opening, averaged with the flow through it as the weight. If under
 * a tenth of the flow either way is net flow, an outflow or a port gives the plain mean, and any
 * other piece RF_ERROR_PROBLEM. Where the normal velocity jumps at an end, the status is
 * RF_ERROR_INFINITE. */
RF_API rf_status rf_solution_port_pressure(const rf_solution *solution, const rf_geometry *piece,
                                           double *pressure);

/* psi on a piece. If it varies there, as on a moving body, this is its mean along the piece. */
RF_API rf_status rf_solution_stream_value(const rf_solution *solution, const rf_geometry *piece,
                                          double *psi);

RF_API size_t rf_solution_body_count(const rf_solution *solution);

/* The force, the torque about the centroid, and psi of a body, by the index that
 * rf_problem_body_index gives. One with an outflow or a port has NaN for psi. Outputs may be NULL.
 */
RF_API rf_status rf_solution_body(const rf_solution *solution, size_t index, double *force_x,
                                  double *force_y, double *torque, double *psi);

/* The force per unit length on `piece`, at the middles of `count` equal stretches of it, with the
 * fluid to the left. `distance` is measured along the piece. Outputs may be NULL. */
RF_API rf_status rf_solution_traction(const rf_solution *solution, const rf_geometry *piece,
                                      size_t count, double *distance, double *x, double *y,
                                      double *traction_x, double *traction_y);

/* The parts of that traction, at the same points: along the piece, and into the fluid. So the
 * normal part on a wall at rest is minus the pressure. Outputs may be NULL. */
RF_API rf_status rf_solution_wall_stress(const rf_solution *solution, const rf_geometry *piece,
                                         size_t count, double *shear, double *normal);

/* In the next two, `count` gets the number found, and up to `capacity` of them are written. */

/* The extrema of psi inside the fluid, strongest first. Eddies too weak for the solution to
 * resolve are left out. */
RF_API rf_status rf_solution_vortices(const rf_solution *solution, size_t capacity, double *x,
                                      double *y, double *psi, size_t *count);

/* The points of `piece` (NULL: of every wall at rest) where the shear changes sign. `separates` is
 * 1 where the flow leaves the wall and 0 where it attaches. */
RF_API rf_status rf_solution_separation_points(const rf_solution *solution,
                                               const rf_geometry *piece, size_t capacity, double *x,
                                               double *y, int *separates, size_t *count);

/* The distance from the rear of a body to the end of the reversed flow behind it, along the stream.
 * It is 0 if the flow is attached. */
RF_API rf_status rf_solution_bubble_length(const rf_solution *solution, const rf_geometry *piece,
                                           double *length);

/* A box round the fluid, or round what is worth seeing of an unbounded flow. */
RF_API rf_status rf_solution_extent(const rf_solution *solution, double *x0, double *y0, double *x1,
                                    double *y1);

#ifdef __cplusplus
}
#endif
#endif
