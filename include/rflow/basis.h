/* A basis is a space of splines Phi inside the structure
 *
 *     psi = (sum psi_j / omega_j^2 + Phi) / sum (1 / omega_j^2),
 *
 * which meets the velocity conditions of a viscous flow exactly whatever Phi is. How omega_j is
 * shaped away from its wall may change between releases, and the coefficients of a flow with it.
 *
 * The unknowns are the coefficients of the splines that touch the fluid, followed by the constant
 * of psi on each body and on each wall between two outflows. Ports add further constants, and last
 * come the unknown flows of wells (device.h). A basis is immutable. Degrees run from 2 to 9. All
 * but rf_basis_create_hp need a bounded region.
 *
 * Unless knots are given, the grid's axes follow the longest straight edge of the outer boundary,
 * so that it turns with the problem. */
#ifndef RFLOW_BASIS_H
#define RFLOW_BASIS_H

#include <rflow/types.h>

#ifdef __cplusplus
extern "C" {
#endif

/* B-splines on equal cells, `cells_along` that edge and `cells_across` it. */
RF_API rf_status rf_basis_create_uniform(const rf_problem *problem, int degree, size_t cells_along,
                                         size_t cells_across, rf_basis **basis);

/* B-splines on cells of size `finest` at bodies and sharp corners, each up to `growth` (1 to 4)
 * times the one before it away from them, and none larger than `coarsest`. */
RF_API rf_status rf_basis_create_graded(const rf_problem *problem, int degree, double finest,
                                        double coarsest, double growth, rf_basis **basis);

/* B-splines on knots along the x and y axes, which ascend and span the fluid. An inner knot may
 * stand up to degree - 1 times; each repeat lowers the smoothness there by one. */
RF_API rf_status rf_basis_create_knots(const rf_problem *problem, int degree, size_t count_x,
                                       const double *knots_x, size_t count_y, const double *knots_y,
                                       rf_basis **basis);

/* C1 splines of degree 3 to 9 on cells that are refined locally, as the curvature, gaps and corners
 * of the geometry suggest. `resolution` 1 is a coarse grid, and 2 has cells of half the size.
 * Cells shrink by `corner_layers` further steps into each singular corner, and by half as many into
 * a mild one, as where a wall meets an outflow. */
RF_API rf_status rf_basis_create_local(const rf_problem *problem, int degree, double resolution,
                                       int corner_layers, rf_basis **basis);

/* A local basis that needs fewer unknowns for the same accuracy. The rings of cells round a corner
 * fall in degree inwards, by up to 2 but not under 3, and so do cells far out in the plane. Away
 * from curved walls, cells may be larger by `growth` (0.5 to 10) times their distance over
 * `resolution`; rf_basis_create_local has 2.5.
 *
 * `reach` is 0 for a bounded region. An unbounded one is cut off that many lengths from the bodies:
 * 1 to 1e3 widths of a channel, or 1 to 1e9 times the extent of the bodies in the plane. There the
 * cut changes forces by about (1 + 1 / Re) / reach of their size. */
RF_API rf_status rf_basis_create_hp(const rf_problem *problem, int degree, double resolution,
                                    double growth, int corner_layers, double reach,
                                    rf_basis **basis);

RF_API void rf_basis_release(rf_basis *basis);

/* The highest of any cell. */
RF_API int rf_basis_degree(const rf_basis *basis);

/* The number of unknowns. */
RF_API size_t rf_basis_size(const rf_basis *basis);

/* How many of the unknowns, the last ones, are constants of psi. */
RF_API size_t rf_basis_constant_count(const rf_basis *basis);

/* The cells that touch the fluid. `x` and `y` take four corners a cell, counter-clockwise. */
RF_API size_t rf_basis_cell_count(const rf_basis *basis);
RF_API rf_status rf_basis_cells(const rf_basis *basis, double *x, double *y);

#ifdef __cplusplus
}
#endif
#endif
