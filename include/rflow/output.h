/* Pictures and exports. A file is replaced only once the new one is complete. */
#ifndef RFLOW_OUTPUT_H
#define RFLOW_OUTPUT_H

#include <rflow/types.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Streamlines over the extent of the solution: at equal steps of psi, those that divide the flow at
 * walls, and rings in weak eddies. A scalar gets level lines. `title` is UTF-8 text, or NULL. */
RF_API rf_status rf_solution_write_svg(const rf_solution *solution, const char *path,
                                       const char *title);

/* Every field that the solution has, on triangles, in VTK's legacy binary format (".vtk"). The
 * triangles are those of a grid of about `points` points (0: 100,000; at most 20 million) over
 * `box`, which is x0, y0, x1, y1 or NULL for the solution's extent. They are cut off at the
 * boundary; a corner or a body that is smaller than one of them is cut short or missed. */
RF_API rf_status rf_solution_write_vtk(const rf_solution *solution, const char *path,
                                       const double *box, size_t points);

/* A line of names, then x, y and every field at each point, to 17 digits; nan outside the fluid. */
RF_API rf_status rf_solution_write_csv(const rf_solution *solution, const char *path, size_t count,
                                       const double *x, const double *y);

/* A viscous flow that was solved to a tolerance by splines or boundary elements, as bytes that any
 * machine can read; any other is RF_ERROR_UNSUPPORTED. `size` gets their number, and they are
 * written if `capacity` is enough. They hold the grid or elements, the coefficients, the loads and
 * a fingerprint of the problem, but neither the problem itself nor the statistics. */
RF_API rf_status rf_solution_serialize(const rf_solution *solution, size_t capacity,
                                       unsigned char *bytes, size_t *size);

/* The solution again, from the bytes of this or any earlier release. `problem` must be built as the
 * solution's was: another is RF_ERROR_PROBLEM, though bytes from 0.2.0 or before may not show a
 * change about as small as their estimate. Damaged bytes are RF_ERROR_FILE.
 *
 * It is exact and takes no solve, unless this release discretises the problem differently. Then the
 * problem is solved again, more tightly, and RF_STATISTIC_LEVELS is not 0. The result has the
 * stored loads, and the stored estimate unless its own is larger. Its fields differ from the old
 * ones by the old error. */
RF_API rf_status rf_solution_deserialize(const rf_problem *problem, size_t size,
                                         const unsigned char *bytes, rf_solution **solution);

#ifdef __cplusplus
}
#endif
#endif
