/* A geometry is an immutable tree of R-functions: positive inside its shape, zero on the boundary
 * and negative outside. Any thread may read it.
 *
 * A geometry also names boundary pieces. Where a call takes a `piece`, pass any shape that the
 * fluid region was built from, or one of its edges; it stands for whatever part of that shape's
 * boundary borders the fluid, in every moved, turned or scaled copy of it. */
#ifndef RFLOW_GEOMETRY_H
#define RFLOW_GEOMETRY_H

#include <rflow/types.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The family that a conjunction (upper sign) or disjunction (lower sign) is taken from. */
typedef enum rf_system {
    /* (a + b -+ sqrt(a^2 + b^2 - 2 alpha a b)) / (1 + alpha), -1 < alpha <= 1 */
    RF_SYSTEM_ALPHA = 0,
    /* (a + b -+ sqrt(a^2 + b^2)) (a^2 + b^2)^(m/2), 0 <= m <= 16 */
    RF_SYSTEM_ZERO_M = 1,
    /* a + b -+ (a^p + b^p)^(1/p), p even, 2 <= p <= 64 */
    RF_SYSTEM_P = 2
} rf_system;

typedef enum rf_operation {
    RF_OPERATION_UNION = 0,
    RF_OPERATION_INTERSECTION = 1,
    RF_OPERATION_DIFFERENCE = 2
} rf_operation;

/* Writes a function and its derivatives up to `order`, laid out as in rf_geometry_evaluate. */
typedef int (*rf_implicit_fn)(void *user, size_t count, const double *x, const double *y, int order,
                              double *derivatives);

/* The side of the line through (x, y) that the normal points to. */
RF_API rf_status rf_geometry_half_plane(rf_context *context, double x, double y, double normal_x,
                                        double normal_y, rf_geometry **shape);

/* y0 < y < y1, with the edges "bottom" and "top". */
RF_API rf_status rf_geometry_strip(rf_context *context, double y0, double y1, rf_geometry **shape);

RF_API rf_status rf_geometry_circle(rf_context *context, double x, double y, double radius,
                                    rf_geometry **shape);

/* Semi-axes a and b; the first is turned from the x axis by `angle`. */
RF_API rf_status rf_geometry_ellipse(rf_context *context, double x, double y, double a, double b,
                                     double angle, rf_geometry **shape);

/* |x/a|^exponent + |y/b|^exponent < 1, with an exponent from 2 to 100. */
RF_API rf_status rf_geometry_superellipse(rf_context *context, double x, double y, double a,
                                          double b, double exponent, double angle,
                                          rf_geometry **shape);

/* With the edges "bottom", "right", "top" and "left", numbered in that order. */
RF_API rf_status rf_geometry_rectangle(rf_context *context, double x0, double y0, double x1,
                                       double y1, rf_geometry **shape);

/* A simple polygon of up to 10,000 vertices, either way round. Edge i runs from vertex i to the
 * next. A vertex that repeats the one before it, or closes the polygon, is allowed. */
RF_API rf_status rf_geometry_polygon(rf_context *context, size_t count, const double *x,
                                     const double *y, rf_geometry **shape);

/* The part of the box [x0, x1] x [y0, y1] where `function` is positive. Its zero curves must be
 * smooth; they are traced here, and a feature under 1/200 of the box can be missed. If the shape
 * reaches the box, it has the edges of a rectangle there.
 *
 * `order` is the highest derivative that the function can give. Solving needs values alone, so 0
 * will do. `slope` bounds the length of its gradient for rf_geometry_bounds; 0 means unknown. */
RF_API rf_status rf_geometry_implicit(rf_context *context, double x0, double y0, double x1,
                                      double y1, int order, double slope, rf_implicit_fn function,
                                      void *user, rf_destroy_fn destroy, rf_geometry **shape);

/* These three use R_alpha with alpha = 0. */
RF_API rf_status rf_geometry_union(const rf_geometry *a, const rf_geometry *b, rf_geometry **shape);
RF_API rf_status rf_geometry_intersection(const rf_geometry *a, const rf_geometry *b,
                                          rf_geometry **shape);
RF_API rf_status rf_geometry_difference(const rf_geometry *a, const rf_geometry *b,
                                        rf_geometry **shape);

/* `parameter` is alpha, m or p. The system changes the function, never the shape or a flow. */
RF_API rf_status rf_geometry_combine(const rf_geometry *a, const rf_geometry *b,
                                     rf_operation operation, rf_system system, double parameter,
                                     rf_geometry **shape);

RF_API rf_status rf_geometry_complement(const rf_geometry *a, rf_geometry **shape);
RF_API rf_status rf_geometry_move(const rf_geometry *a, double dx, double dy, rf_geometry **shape);
RF_API rf_status rf_geometry_turn(const rf_geometry *a, double angle, double about_x,
                                  double about_y, rf_geometry **shape);

/* The function is scaled too, so that its slope on the boundary stays as it was. */
RF_API rf_status rf_geometry_scale(const rf_geometry *a, double factor, double about_x,
                                   double about_y, rf_geometry **shape);

/* f / sqrt((f / length)^2 + |grad f|^2): of slope 1 on the boundary, and at most `length`. It uses
 * one more derivative of f, and may be nested four deep. */
RF_API rf_status rf_geometry_normalize(const rf_geometry *a, double length, rf_geometry **shape);

/* An edge of the strips, rectangles, polygons, outlines, contours, channels or images in `a`, by
 * name or by number. The result serves as a `piece`; it is not a shape. */
RF_API rf_status rf_geometry_side(const rf_geometry *a, const char *name, rf_geometry **piece);
RF_API rf_status rf_geometry_edge(const rf_geometry *a, size_t index, rf_geometry **piece);

/* The edge of the boundary of `a` that is nearest to a point, as a piece. It runs as far as one
 * edge of a primitive stays on that boundary unbroken, and on along the edges of other primitives
 * that lie on the same line or ellipse. */
RF_API rf_status rf_geometry_edge_at(const rf_geometry *a, double x, double y, rf_geometry **piece);

/* The whole closed curve of that boundary that is nearest, such as a pillar in a drawing. It has
 * a centroid, which is that of what it encloses. */
RF_API rf_status rf_geometry_loop_at(const rf_geometry *a, double x, double y, rf_geometry **piece);

/* The connected region of `a` that holds a point. In the other regions the function changes sign.
 */
RF_API rf_status rf_geometry_connected_to(const rf_geometry *a, double x, double y,
                                          rf_geometry **shape);

/* What the user should be told about how this shape was made from their points or drawing: a gap
 * that was closed, say, or a curve that strays. One line for each matter, or "" if there is none.
 * The text lasts as long as the shape, and is not passed on to shapes that are built from it. */
RF_API const char *rf_geometry_notice(const rf_geometry *shape);

RF_API void rf_geometry_release(rf_geometry *shape);

/* Exact derivatives up to `order`, 0 to 4. `derivatives` takes (order + 1)(order + 2)/2 rows of
 * `count` values: f; f_x, f_y; f_xx, f_xy, f_yy; and so on. Where a derivative does not exist, as
 * at a corner, it is not finite. */
RF_API rf_status rf_geometry_evaluate(const rf_geometry *shape, size_t count, const double *x,
                                      const double *y, int order, double *derivatives);

/* Bounds that hold the function's values over each box [x0, x1] x [y0, y1]. */
RF_API rf_status rf_geometry_bounds(const rf_geometry *shape, size_t count, const double *x0,
                                    const double *y0, const double *x1, const double *y1,
                                    double *lower, double *upper);

/* Infinity for an unbounded shape. */
RF_API rf_status rf_geometry_area(const rf_geometry *shape, double *area);

/* Of the shape, or of its complement if only that is bounded. */
RF_API rf_status rf_geometry_centroid(const rf_geometry *shape, double *x, double *y);

/* The closed curves of the boundary as polylines, for drawing: the shape lies to their left, and a
 * NaN follows each. An unbounded shape is cut off around its features. `count` gets the number of
 * points there are; up to `capacity` of them are written. */
RF_API rf_status rf_geometry_polyline(const rf_geometry *shape, size_t capacity, double *x,
                                      double *y, size_t *count);

/* For each of those curves, the number of the connected region that it bounds, from 0. `count` gets
 * the number of curves; up to `capacity` are written. */
RF_API rf_status rf_geometry_polyline_regions(const rf_geometry *shape, size_t capacity,
                                              size_t *regions, size_t *count);

#ifdef __cplusplus
}
#endif
#endif
