/* RF_METHOD_GALERKIN: the method of Lamtyugova and Sidorov (2014) for Oseen and Navier-Stokes flow
 * past one body at rest in the unbounded plane. With a function omega that is zero on the body,
 * and omega_M = 1 - exp(M omega / (omega - M)) below M and 1 beyond,
 *
 *     psi = omega_M^2 (psi_0 + Phi_1) + omega_M^2 (1 - omega_M) Phi_2.
 *
 * For a smooth body r = R(t), omega is r / R - 1; for one with corners, the fluid's function
 * divided by its slope, which takes five derivatives of it. psi_0 is ideal flow past the largest
 * circle in the body about its centroid. Phi_1 and Phi_2 are sums over the exterior and the
 * interior family, about the centroid with x along the stream. The unit of length is half the
 * longer side of the body's box in those axes, and the unit of speed is the stream's.
 * rf_solution_coefficients gives Phi_1's and then Phi_2's, in these units.
 *
 * The structure holds no wake, so the method does not converge to the true flow, and its error
 * estimate is NaN. The tolerance governs only its integrals and Newton's method. It gives psi,
 * velocity and vorticity at any distance, and the load on the whole body; pressure, traction and
 * the load on part of the body are RF_ERROR_UNSUPPORTED. So are a build without Cubature, and a
 * body that is not star-shaped about its centroid or has over 64 sides.
 *
 * Newton's method starts from the solver's start if that was made by this method, and otherwise
 * from Oseen flow; where it fails, it goes through lower Reynolds numbers. */
#ifndef RFLOW_GALERKIN_H
#define RFLOW_GALERKIN_H

#include <rflow/types.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Biharmonic functions in polar coordinates, each as a cosine and then a sine; n = 1, 2, ... */
typedef enum rf_biharmonic_family {
    RF_BIHARMONIC_EXTERIOR = 0, /* for each n: r^-n cos n t, r^-n cos (n + 2) t */
    RF_BIHARMONIC_INTERIOR = 1  /* cos 2 t; then for each n: r^n cos n t, r^(n + 2) cos n t */
} rf_biharmonic_family;

/* M, from 0.1 to 100; it starts at 10. */
RF_API rf_status rf_solver_set_galerkin_cutoff(rf_solver *solver, double cutoff);

/* m_1 and m_2, how many functions of each family are used: up to 120 each, and not both 0. They
 * start at 48 and 35. One that rounding cannot tell from those before it gets the coefficient 0. */
RF_API rf_status rf_solver_set_galerkin_terms(rf_solver *solver, size_t exterior, size_t interior);

/* The first `size` functions of a family (up to 120), with derivatives up to `order`, 0 to 4.
 * `derivatives` takes a block for each function, laid out as in rf_geometry_evaluate. Where a
 * function is singular, at the origin, its values are not finite. */
RF_API rf_status rf_biharmonic_basis(rf_context *context, rf_biharmonic_family family, size_t size,
                                     size_t count, const double *x, const double *y, int order,
                                     double *derivatives);

#ifdef __cplusplus
}
#endif
#endif
