/* Pictures and exports. A file is replaced only once the new one is complete. */
#ifndef RFLOW_OUTPUT_H
#define RFLOW_OUTPUT_H

#include <rflow/types.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Streamlines over the extent of the solution: at equal steps of psi, those that divide the flow at
 * walls, and rings in weak eddies. `title` is UTF-8 text, or NULL. */
RF_API rf_status rf_solution_write_svg(const rf_solution *solution, const char *path,
                                       const char *title);

#ifdef __cplusplus
}
#endif
#endif
