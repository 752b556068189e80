/* Poisson's equation -laplacian u = f for a scalar such as a temperature or a voltage: problems
 * made with RF_EQUATION_POISSON, on a bounded region. Without a source it is Laplace's equation.
 *
 * A piece with no condition has the value 0. The normal n points out of the region, and "flux" is
 * du/dn. If every piece has a given flux, the data must balance, and u has zero mean. A tolerance
 * applies to the relative root-mean-square error of u. Read the solution with RF_FIELD_SCALAR,
 * RF_FIELD_GRADIENT_X and RF_FIELD_GRADIENT_Y. */
#ifndef RFLOW_SCALAR_H
#define RFLOW_SCALAR_H

#include <rflow/solution.h>

#ifdef __cplusplus
extern "C" {
#endif

/* u = value. It may jump from one piece to the next. */
RF_API rf_status rf_problem_set_value(rf_problem *problem, const rf_geometry *piece, double value);

/* du/dn = flux. */
RF_API rf_status rf_problem_set_flux(rf_problem *problem, const rf_geometry *piece, double flux);

/* du/dn + transfer u = data, with a transfer coefficient that is not negative. */
RF_API rf_status rf_problem_set_mixed(rf_problem *problem, const rf_geometry *piece,
                                      double transfer, double data);

/* The right-hand side f. */
RF_API rf_status rf_problem_set_source(rf_problem *problem, double source);

/* The same four with data that vary; those of conditions may jump, in up to 256 places. A
 * condition's callback is asked only about points of its piece, and the source's only about points
 * of the region. */
RF_API rf_status rf_problem_set_value_function(rf_problem *problem, const rf_geometry *piece,
                                               rf_scalar_fn value, void *user,
                                               rf_destroy_fn destroy);
RF_API rf_status rf_problem_set_flux_function(rf_problem *problem, const rf_geometry *piece,
                                              rf_scalar_fn flux, void *user, rf_destroy_fn destroy);
RF_API rf_status rf_problem_set_mixed_function(rf_problem *problem, const rf_geometry *piece,
                                               double transfer, rf_scalar_fn data, void *user,
                                               rf_destroy_fn destroy);
RF_API rf_status rf_problem_set_source_function(rf_problem *problem, rf_scalar_fn source,
                                                void *user, rf_destroy_fn destroy);

#ifdef __cplusplus
}
#endif
#endif
