/* What a drawing has recorded. */
#ifndef RFI_DRAWING_H
#define RFI_DRAWING_H

#include <rflow/drawing.h>

#include "geometry/figure.h"

enum { RFI_MAX_SEGMENTS = 1000000, RFI_MAX_BEZIER_DEGREE = 15 };

#define RFI_NO_AREA "the drawing encloses no area; it needs a closed outline or a filled shape"

typedef struct {
    rf_fill fill;
    bool erases;
} rfi_paint;

typedef struct {
    size_t first, count; /* of its arcs, which share their ends exactly */
    int object;
    rfi_paint paint;
} rfi_stroke;

typedef RFI_LIST(rfi_stroke) rfi_strokes;

struct rf_drawing {
    rfi_object object;
    rfi_arcs arcs; /* the source of each is the number of its move in the stroke */
    rfi_strokes strokes;
    int objects;
    rfi_paint paint;
    vec2 pen;
    bool has_pen; /* a stroke is under way, though it may have no arc yet */
    bool drawn;   /* it has one, and is the last of `strokes` */
    int moves;
};

/* The arc of a Bezier curve, which is a line or an ellipse where it can be. `weights` has one for
 * each point. A series is made in the arena. */
rf_status rfi_bezier(rfi_arena *arena, int degree, const vec2 *points, const double *weights,
                     rfi_arc *arc);

/* The source of an arc of a band. */
enum { RFI_BAND_WALL, RFI_BAND_START, RFI_BAND_END };

typedef struct {
    double width;
    rf_cap cap;
    rf_join join;
} rfi_band_style;

/* A mitre may be this many half widths long. */
static const double RFI_MITRE_LIMIT = 10;

/* Appends the closed loops that wind round the band along a stroke: one, or two if it is closed.
 * They may cross. Series are made in `lasting`. */
rf_status rfi_add_band(rfi_arena *arena, rfi_arena *lasting, size_t count, const rfi_arc *stroke,
                       rfi_band_style style, rfi_arcs *band);

/* Appends an arc, in parts that turn too little to cross themselves. */
rf_status rfi_add_without_loops(rfi_arena *arena, const rfi_arc *arc, rfi_arcs *arcs);

typedef RFI_LIST(vec2) rfi_places;

/* Appends the places where closed loops of arcs cross. Unless they `may_touch`, a vertex that they
 * pass twice counts too. */
rf_status rfi_list_self_crossings(rfi_arena *arena, size_t count, const rfi_arc *arcs,
                                  bool may_touch, rfi_places *places);

/* One of those, or else NaN. */
rf_status rfi_find_self_crossing(rf_context *context, size_t count, const rfi_arc *arcs,
                                 bool may_touch, vec2 *place);

/* A figure with the boundary of a bounded shape, whose leaves may be figures with any rule. Edges
 * and slivers under `gap` go, and edges that continue each other to within it merge. It keeps the
 * edges' sides, and numbers them in order. */
rf_status rfi_trace_figure(const rf_geometry *shape, double gap, rf_geometry **figure);

/* The least gap that is safely over the rounding in a box. */
static inline double rfi_least_gap(box2 box)
{
    return 200 * rfi_tolerance_within(box);
}

#endif
