/* Shapes as people draw them: from lines, arcs and curves, from a centre line, or from an image.
 * The function of each is the signed distance, with two derivatives. Edges that join with the same
 * tangent make no corner. After making one, read rf_geometry_notice.
 *
 * A drawing records the moves of a pen, up to 1,000,000 segments. A *stroke* is what the pen draws
 * from one rf_drawing_move_to to the next. One thread at a time may use a drawing; the shapes that
 * are made from it do not need it afterwards. */
#ifndef RFLOW_DRAWING_H
#define RFLOW_DRAWING_H

#include <rflow/types.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct rf_drawing rf_drawing;

/* What the strokes of an object stand for. A filled one closes each with a straight line. */
typedef enum rf_fill {
    RF_FILL_NONE = 0,    /* walls, in any order and direction */
    RF_FILL_NONZERO = 1, /* the points that they wind round */
    RF_FILL_EVEN_ODD = 2 /* the points that they wind round an odd number of times */
} rf_fill;

/* The ends of a stroke that is given a width. A square one reaches half the width further. */
typedef enum rf_cap { RF_CAP_FLAT = 0, RF_CAP_ROUND = 1, RF_CAP_SQUARE = 2 } rf_cap;

/* The outside of its corners. A mitre that would be over five widths long is bevelled. */
typedef enum rf_join { RF_JOIN_MITRE = 0, RF_JOIN_ROUND = 1, RF_JOIN_BEVEL = 2 } rf_join;

RF_API rf_status rf_drawing_create(rf_context *context, rf_drawing **drawing);
RF_API void rf_drawing_release(rf_drawing *drawing);

RF_API rf_status rf_drawing_move_to(rf_drawing *drawing, double x, double y);
RF_API rf_status rf_drawing_line_to(rf_drawing *drawing, double x, double y);

/* The same through `count` points in turn. */
RF_API rf_status rf_drawing_lines_to(rf_drawing *drawing, size_t count, const double *x,
                                     const double *y);

/* Along a circle, on which both ends must lie to 1e-5 of its radius. To the point where the pen is,
 * it goes all the way round. */
RF_API rf_status rf_drawing_arc_to(rf_drawing *drawing, double x, double y, double center_x,
                                   double center_y, int clockwise);

/* The same along an ellipse with semi-axes a and b, the first turned from the x axis by `angle`. */
RF_API rf_status rf_drawing_ellipse_to(rf_drawing *drawing, double x, double y, double center_x,
                                       double center_y, double a, double b, double angle,
                                       int clockwise);

/* The curve center + u cos t + v sin t, as t runs from `from` to `to`: an arc under any affine map.
 * If a stroke is under way, the curve must start at the pen, as above; otherwise it starts one. */
RF_API rf_status rf_drawing_sweep(rf_drawing *drawing, double center_x, double center_y, double u_x,
                                  double u_y, double v_x, double v_y, double from, double to);

/* A Bezier curve from the pen, with 1 to 15 more control points, the last of which is its end.
 * `weights` is NULL, or holds a positive weight for each of those, where the pen's point has 1. */
RF_API rf_status rf_drawing_curve_to(rf_drawing *drawing, size_t count, const double *x,
                                     const double *y, const double *weights);

/* Ends the stroke with a line to its start, unless it is there already. */
RF_API rf_status rf_drawing_close(rf_drawing *drawing);

/* The strokes that follow form a new *object*. The first one of a drawing is not filled. A filled
 * object that `erases` is taken from those before it; all the objects must then be filled. */
RF_API rf_status rf_drawing_begin(rf_drawing *drawing, rf_fill fill, int erases);

/* Replaces the strokes of the latest object with bands of this width along them, and fills it. */
RF_API rf_status rf_drawing_widen(rf_drawing *drawing, double width, rf_cap cap, rf_join join);

/* The inside of a drawing's only stroke, either way round, closed with a line if need be. It must
 * not cross or touch itself. Edge i (rf_geometry_edge) is what the pen's move i drew. */
RF_API rf_status rf_geometry_contour(const rf_drawing *drawing, rf_geometry **shape);

/* The region that a whole drawing shows.
 *
 * Walls are chained into loops, without their duplicates and those of no length. An end that meets
 * no other is RF_ERROR_GEOMETRY, with its place. A loop inside another is a hole, and one inside
 * that an island. Loops that abut or overlap are united, as are filled objects. Edges that lie on
 * one line or ellipse merge.
 *
 * Points within `gap` are one. With 0, it is 2e-7 of the drawing's size, and free ends are then
 * joined across up to 3e-4 of it. */
RF_API rf_status rf_geometry_from_drawing(const rf_drawing *drawing, double gap,
                                          rf_geometry **shape);

/* A channel along a centre line of 2 to 100,000 points, with the edges "start" and "end". The line
 * bends along arcs of `bend_radius`; with 0, both walls have sharp corners. It may cross itself. If
 * its last point is its first, the channel is a ring. */
RF_API rf_status rf_geometry_channel(rf_context *context, size_t count, const double *x,
                                     const double *y, double width, double bend_radius,
                                     rf_geometry **shape);

/* `a` with its corners rounded, convex and concave alike: those nearest to `count` points, or with
 * none, all of them. The corners of the `kept_count` pieces in `kept`, such as ports, stay sharp.
 * A piece of `a` names what is left of it, and a whole shape its fillets too. A radius for which
 * there is no room is RF_ERROR_GEOMETRY. */
RF_API rf_status rf_geometry_fillet(const rf_geometry *a, double radius, size_t count,
                                    const double *x, const double *y, size_t kept_count,
                                    const rf_geometry *const *kept, rf_geometry **shape);

/* Where an image of up to 64,000,000 pixels is above `level`, with a smooth boundary. `values` runs
 * row by row from the top, and the image covers [0, columns pixel] x [0, rows pixel]. Where the
 * shape reaches its border, it has the edges of a rectangle. A level that is NaN stands for the
 * middle of the values' range; or for 0 if they are all equal, or have both signs and fill their
 * range. */
RF_API rf_status rf_geometry_from_image(rf_context *context, size_t rows, size_t columns,
                                        const double *values, double level, double pixel,
                                        rf_geometry **shape);

#ifdef __cplusplus
}
#endif
#endif
