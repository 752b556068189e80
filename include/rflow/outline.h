/* An outline is a shape bounded by a closed curve through given points, such as a wing section.
 * The curve is an interpolating spline, smooth except at its corners, but a long interval among
 * short ones is straight. Edge i (rf_geometry_edge) runs from corner i to the next. Its function is
 * the signed distance, with two derivatives. */
#ifndef RFLOW_OUTLINE_H
#define RFLOW_OUTLINE_H

#include <rflow/types.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Through 3 to 10,000 points, either way round. A point may repeat the one before it, and the last
 * may repeat the first. Points whose polygon crosses or touches itself are RF_ERROR_GEOMETRY,
 * unless the spline through them is clear. rf_geometry_notice tells if the curve strays from that
 * polygon, if it was straightened so as not to cross itself, or if the points seem cut short.
 *
 * `corners` holds the indices of the points that are corners; there may be none. If it is NULL,
 * they are detected: a corner turns far more sharply than the points beside it. The gap of an open
 * trailing edge becomes a straight edge between two corners. */
RF_API rf_status rf_geometry_outline(rf_context *context, size_t count, const double *x,
                                     const double *y, size_t corner_count, const size_t *corners,
                                     rf_geometry **shape);

/* From a Selig or Lednicer airfoil file, or a table in text or CSV, of up to 4 MB. Columns of text,
 * an index and a constant third coordinate are left out, and a heading may name x and y among more.
 * Coordinates stay as written, whatever the locale, and corners are detected. What is damaged or
 * ambiguous is RF_ERROR_FILE, with the number of the line; so is another format, with its name. */
RF_API rf_status rf_geometry_read_outline(rf_context *context, const char *path,
                                          rf_geometry **shape);

/* The rest take a shape that one of the calls in this file made, not a moved or combined one. */

/* The outline scaled, and shifted along x, so that its points span 0 <= x <= 1. */
RF_API rf_status rf_geometry_outline_unit_chord(const rf_geometry *outline, rf_geometry **shape);

/* The outline as releases up to 0.2.0 drew it, with one spline from each corner to the next and no
 * straight intervals. It is the same handle if nothing differs, and RF_ERROR_GEOMETRY if that curve
 * crosses itself. Use it with coefficients that you found on those releases. */
RF_API rf_status rf_geometry_outline_former(const rf_geometry *outline, rf_geometry **shape);

/* In the next two, `count` gets the number there are, and up to `capacity` are written. */

/* The points as given or read, with any repeats. A Lednicer file's are in Selig's order. */
RF_API rf_status rf_geometry_outline_points(const rf_geometry *outline, size_t capacity, double *x,
                                            double *y, size_t *count);

/* The indices of the corners among those points, ascending. */
RF_API rf_status rf_geometry_outline_corners(const rf_geometry *outline, size_t capacity,
                                             size_t *corners, size_t *count);

#ifdef __cplusplus
}
#endif
#endif
