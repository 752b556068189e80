/* The paths of particles that the flow carries from seed points, with their travel times. A set of
 * paths is immutable. */
#ifndef RFLOW_PATHS_H
#define RFLOW_PATHS_H

#include <rflow/types.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct rf_paths rf_paths;

/* Why a path ends. */
typedef enum rf_path_end {
    RF_PATH_END_TIME = 0,      /* the duration is over */
    RF_PATH_END_LEFT = 1,      /* it left the fluid, or the extent of an unbounded flow */
    RF_PATH_END_CLOSED = 2,    /* it is back at its seed, so its last time is its period */
    RF_PATH_END_STALLED = 3,   /* its speed fell under 1e-12 of the flow's */
    RF_PATH_END_OUTSIDE = 4,   /* the seed is not in the fluid, and the path has no points */
    RF_PATH_END_UNFINISHED = 5 /* it took 100,000 steps */
} rf_path_end;

/* Follows each seed for a `duration`, backwards if that is negative. Only an infinite duration ends
 * a path when it closes, or when it leaves the box round the solution's extent and its seed.
 * `tolerance`, from 1e-12 to 1e-3, bounds the error of each step relative to its length; the error
 * of the solution's velocity comes on top. Up to 1,000,000 seeds, and 50 million points in all. */
RF_API rf_status rf_solution_trace(const rf_solution *solution, size_t count, const double *x,
                                   const double *y, double duration, double tolerance,
                                   rf_paths **paths);

/* Streamlines of a bounded flow, also where psi jumps behind a well. First come `count` paths, up
 * to 10,000, that start where fluid enters, with equal flows between them; then closed ones in
 * eddies.
 */
RF_API rf_status rf_solution_streamlines(const rf_solution *solution, size_t count,
                                         rf_paths **paths);

RF_API size_t rf_paths_count(const rf_paths *paths);
RF_API void rf_paths_release(rf_paths *paths);

/* The number of points on the path from seed `index`, and why it ends. Outputs may be NULL. */
RF_API rf_status rf_paths_describe(const rf_paths *paths, size_t index, size_t *count,
                                   rf_path_end *end);

/* The points, close enough to draw, from the seed at time 0. Outputs may be NULL. */
RF_API rf_status rf_paths_points(const rf_paths *paths, size_t index, double *x, double *y,
                                 double *time);

#ifdef __cplusplus
}
#endif
#endif
