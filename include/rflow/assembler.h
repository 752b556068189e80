/* An assembler holds the quadrature for a basis, and hands out the discrete equations R(c) = 0:
 *
 *     R_i = integral of  mu grad u : grad v_i + rho (u . grad u) . v_i - f . v_i,
 *
 * divided by mu, where v_i is the velocity of the i-th basis function. It is immutable.
 *
 * The equations and the coefficients c are in the problem's own unit of length, which
 * rf_assembler_length_unit gives: a constant of psi is its coefficient times that length. */
#ifndef RFLOW_ASSEMBLER_H
#define RFLOW_ASSEMBLER_H

#include <rflow/types.h>

#ifdef __cplusplus
extern "C" {
#endif

/* `quadrature_tolerance` is the relative accuracy wanted of the integrals, from 1e-14 to 1e-2;
 * 0 picks one that suits the degree. */
RF_API rf_status rf_assembler_create(const rf_basis *basis, double quadrature_tolerance,
                                     rf_assembler **assembler);
RF_API void rf_assembler_release(rf_assembler *assembler);

RF_API size_t rf_assembler_size(const rf_assembler *assembler);
RF_API double rf_assembler_length_unit(const rf_assembler *assembler);

/* The sparsity pattern in compressed rows, columns ascending. `row_starts` takes size + 1 entries
 * and `columns` takes `count`. */
RF_API rf_status rf_assembler_nonzero_count(const rf_assembler *assembler, size_t *count);
RF_API rf_status rf_assembler_pattern(const rf_assembler *assembler, size_t *row_starts,
                                      size_t *columns);

/* The linear part of the equations as A c = b: all of them for Stokes and Oseen flow, and Stokes
 * flow for Navier-Stokes. `values` follows the pattern; `right_side` may be NULL. Splines that
 * barely touch the fluid make A nearly singular: scale it by its diagonal, and solve directly. */
RF_API rf_status rf_assembler_matrix(const rf_assembler *assembler, double *values,
                                     double *right_side);
RF_API rf_status rf_assembler_residual(const rf_assembler *assembler, const double *coefficients,
                                       double *residual);
RF_API rf_status rf_assembler_jacobian(const rf_assembler *assembler, const double *coefficients,
                                       double *values);

/* Fields and forces for coefficients from your own solver. It has no error estimate. */
RF_API rf_status rf_assembler_solution(const rf_assembler *assembler, const double *coefficients,
                                       rf_solution **solution);

/* The points and weights of the quadrature over the fluid, in the user's units. */
RF_API size_t rf_assembler_point_count(const rf_assembler *assembler);
RF_API rf_status rf_assembler_points(const rf_assembler *assembler, double *x, double *y,
                                     double *weights);

/* The integral of a function over a bounded fluid region, adaptively by Cubature, to a tolerance
 * relative to the integral of its absolute value. `error` may be NULL. RF_UNMET_UNKNOWNS comes with
 * the best value after 50 million evaluations. To integrate a functional of a flow, evaluate the
 * solution inside the callback. A build without Cubature gives RF_ERROR_UNSUPPORTED. */
RF_API rf_status rf_integrate(const rf_geometry *region, rf_scalar_fn function, void *user,
                              double tolerance, double *integral, double *error);

#ifdef __cplusplus
}
#endif
#endif
