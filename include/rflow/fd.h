/* RF_METHOD_FD: finite differences on a square grid, for Poisson's equation and potential flow in a
 * bounded region. The grid starts at the lower left corner of the box round the region. A node
 * whose stencil the boundary cuts gets a formula of its own, of at least the stencil's order.
 *
 * By default the spacing is halved until the error estimate, which compares the last three grids,
 * is within the tolerance. The grid is uniform, so re-entrant corners slow that down a great deal.
 */
#ifndef RFLOW_FD_H
#define RFLOW_FD_H

#include <rflow/types.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum rf_stencil {
    /* The default: weights 4 and 1, of sixth order, or fourth with a source. It also allows for
     * jumps in a given value. */
    RF_STENCIL_NINE_POINT = 0,
    RF_STENCIL_FIVE_POINT = 1, /* the mean of four neighbours; second order */
    RF_STENCIL_EIGHT_MEAN = 2  /* the plain mean of eight; second order too */
} rf_stencil;

RF_API rf_status rf_solver_set_fd_stencil(rf_solver *solver, rf_stencil stencil);

/* Solves on this one grid, whatever its error; 0, the default, lets the tolerance choose. The
 * tolerance then only ends relaxation. A spacing wider than the region's smallest gap, body or
 * piece is refused, and the error estimate is NaN unless 4 spacings fit into that and 32 across the
 * region. */
RF_API rf_status rf_solver_set_fd_spacing(rf_solver *solver, double spacing);

/* Sweeps the grid row by row from zero, and moves each value `factor` of the way to the mean of its
 * neighbours. 1 is the method of Gauss and Seidel, and up to 2 over-relaxes. 0, the default,
 * chooses multigrid, whose cost is nearly proportional to the number of nodes. */
RF_API rf_status rf_solver_set_fd_relaxation(rf_solver *solver, double factor);

/* The budget of sweeps on a grid, 100,000 by default. Past it the status is RF_UNMET_ITERATIONS. */
RF_API rf_status rf_solver_set_fd_max_sweeps(rf_solver *solver, size_t sweeps);

/* The spacing of the grid that the solution is on. */
RF_API rf_status rf_solution_fd_spacing(const rf_solution *solution, double *spacing);

/* The nodes, row by row from below: rf_solution_unknowns of them. rf_solution_coefficients gives
 * the scalar or psi there. */
RF_API rf_status rf_solution_fd_nodes(const rf_solution *solution, double *x, double *y);

/* The root-mean-square residual on that grid after each sweep or multigrid cycle, relative to that
 * of a grid of zeros. `count` gets their number, and up to `capacity` of them are written. */
RF_API rf_status rf_solution_fd_residuals(const rf_solution *solution, size_t capacity,
                                          double *residuals, size_t *count);

#ifdef __cplusplus
}
#endif
#endif
