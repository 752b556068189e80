/* Pictures and exports. A file is replaced only once the new one is complete. */

/* Streamlines over the extent of the solution. `title` is UTF-8 text, or NULL. */
#ifndef RFLOW_OUTPUT_H
#define RFLOW_OUTPUT_H

#include <rflow/types.h>

#ifdef __cplusplus
extern "C" {
#endif
RF_API rf_status rf_solution_write_svg(const rf_solution *solution, const char *path,
                                       const char *title);

#ifdef __cplusplus
}
#endif
#endif
