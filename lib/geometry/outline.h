/* An outline is a figure whose edges are splines, lines and arcs through given points. */
#ifndef RFI_OUTLINE_H
#define RFI_OUTLINE_H

#include <rflow/outline.h>

#include "geometry/figure.h"

enum { RFI_MAX_OUTLINE_POINTS = 10000 };

typedef struct rfi_outline {
    size_t count;
    double *x, *y; /* as given */
    RFI_LIST(size_t) corners;
    bool ends_in_gap; /* its last edge only joins the last point to the first */
} rfi_outline;

/* An outline's distinct points. Interval i runs from point i to the next. */
typedef struct {
    size_t count;
    vec2 *points;  /* twice round, and one more */
    size_t *given; /* the first index of each among the points as given */
    bool *is_corner;
    bool *is_straight; /* of each interval: the curve must follow its chord */
    bool open;         /* the last point given did not repeat the first */
    double extent;
    double width; /* the length against which a bulge is judged */
    double slack; /* of rounding */
} rfi_ring;

/* A *piece* is one smooth curve through a run of points. It ends at corners and at straight
 * intervals, so an edge from one corner to the next may have several. */
typedef struct {
    rfi_curve curve;
    size_t first, intervals;
    size_t edge;
} rfi_outline_piece;

typedef RFI_LIST(rfi_outline_piece) rfi_outline_pieces;

/* These set the ring's `is_corner`, and then its `is_straight`. */
rf_status rfi_detect_corners(rfi_arena *scratch, const rfi_ring *ring);
rf_status rfi_detect_lines(rfi_arena *scratch, const rfi_ring *ring);

/* In order round the ring. Without `try_quintic` all splines are cubic. */
rf_status rfi_draw_pieces(rfi_arena *arena, const rfi_ring *ring, bool try_quintic,
                          rfi_outline_pieces *pieces);

/* What a fine polygon along the pieces shows. */
typedef struct {
    bool clockwise;
    vec2 crossing;    /* where the curve meets itself, or NaN */
    bool is_plain;    /* the polygon shows a crossing, with no closer look */
    double stray;     /* the farthest that it goes from the chord of an interval */
    size_t strays_at; /* that interval */
} rfi_survey;

/* If `crossed` is not NULL, the intervals that meet others are flagged in it. */
rf_status rfi_survey_pieces(rf_context *context, const rfi_ring *ring,
                            const rfi_outline_pieces *pieces, bool *crossed, rfi_survey *found);

/* Straightens intervals of a curve that crosses itself until it does not, and draws it again in
 * `arena`, which it clears. If the polygon of the points crosses itself too, `found` says where. */
rf_status rfi_uncross(rfi_arena *arena, const rfi_ring *ring, rfi_outline_pieces *pieces,
                      rfi_survey *found);

/* A spline of degree 3 or 5 through distinct points, in nearly its arc length, with a panel for
 * each interval. If it is periodic, the last point repeats the first. */
rf_status rfi_interpolate(rfi_arena *arena, int count, const vec2 *points, int degree,
                          bool periodic, rfi_series *series);

/* Gives the leaf its curve and its notices. A *former* curve is that of releases up to 0.2.0, which
 * has one piece to an edge. */
rf_status rfi_outline_draw(rf_geometry *leaf, const rfi_ring *ring, bool former);

/* Whether a node is an outline whose curve is not the former one. */
static inline bool rfi_is_redrawn(const rf_geometry *node)
{
    return node->outline && node->edges.count > 1 &&
           node->edges.count > node->outline->corners.count;
}

#endif
