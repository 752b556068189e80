/* The derivative of a number with respect to a flow's unknowns, gathered from its parts. */
#ifndef RFI_DERIVATIVE_H
#define RFI_DERIVATIVE_H

#include "spline/pressure.h"

/* The two vectors start as zeros. */
typedef struct {
    const rfi_system *flow; /* in the solution's state */
    rfi_recovery *recovery; /* of that solution, if the number depends on its pressure */
    double *by_flow, *by_pressure;
    double by_level; /* of the pressure */
} rfi_derivative;

/* A velocity that the momentum equation is tested with. It need not be free of divergence. */
typedef struct {
    vec2 v, grad_x, grad_y;
} rfi_test_velocity;

/* As the jet of a stream function that a flow's flux is paired with to the same effect. */
static inline void rfi_store_test(double factor, rfi_test_velocity test, double *point,
                                  size_t stride)
{
    point[RFI_PSI_X * stride] = -factor * test.v.y;
    point[RFI_PSI_Y * stride] = factor * test.v.x;
    point[RFI_PSI_XX * stride] = -factor * test.grad_y.x;
    point[RFI_PSI_XY * stride] = factor * (test.grad_x.x - test.grad_y.y) / 2;
    point[RFI_PSI_YY * stride] = factor * test.grad_x.y;
}

/* Replaces such jets on an element by the flux of the transposed Jacobian. */
void rfi_transpose_tests(const rfi_system *flow, size_t element, double *jets);

/* Adds that of `factor` times the terms. */
rf_status rfi_derive_terms(rfi_derivative *derivative, double factor, const rfi_point_terms *terms);

/* And that of `factor` times the local flow out through the marked walls. */
rf_status rfi_derive_flux(rfi_derivative *derivative, const bool *marks, double factor);

/* Passes the dependence on the pressure on to the flow, and leaves the pressure's adjoint in
 * `by_pressure`. */
rf_status rfi_eliminate_pressure(rfi_derivative *derivative);

/* Add those of a load's work at a rigid motion, and of `factor` times an opening's pressure. */
rf_status rfi_derive_load(rfi_derivative *derivative, const rfi_spline_solution *solution,
                          const bool *marks, rfi_load motion);
rf_status rfi_derive_port(rfi_derivative *derivative, const rfi_spline_solution *solution,
                          const bool *marks, double factor);

/* Whether an opening's pressure is found with the help of the pressure's field. */
bool rfi_port_needs_pressure(const rfi_domain *domain, const bool *marks);

/* Whether it is that of ports with one uniform pressure. */
bool rfi_port_pressure_is_given(const rfi_domain *domain, const bool *marks);

#endif
