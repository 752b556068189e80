/* Parametric curves P(t) = origin + a xi(t) + b eta(t), for t0 <= t <= t1. */
#ifndef RFI_CURVE_H
#define RFI_CURVE_H

#include "core/series.h"

typedef enum {
    RFI_CURVE_LINE,    /* (xi, eta) = (t, 0) */
    RFI_CURVE_ELLIPSE, /* (cos t, sin t) */
    RFI_CURVE_SERIES
} rfi_curve_kind;

typedef struct {
    rfi_curve_kind kind;
    vec2 origin, a, b;
    double t0, t1;
    bool closed;   /* the range is one whole period */
    bool reversed; /* xi and eta are taken at -t */
    const rfi_series *series;
    double exponent; /* n if the series is |xi|^n + |eta|^n = 1, otherwise 0 */
} rfi_curve;

/* Ends and crossings of curves that lie within so many tolerances are merged into one vertex. */
enum { RFI_VERTEX_REACH = 4 };

rfi_curve rfi_curve_segment(vec2 from, vec2 to);
rfi_curve rfi_curve_of_series(const rfi_series *series);
rfi_curve rfi_curve_mapped(rfi_curve curve, similarity map);
rfi_curve rfi_curve_part(rfi_curve curve, double t0, double t1);
rfi_curve rfi_curve_reversed(rfi_curve curve);
bool rfi_curve_is_circle(const rfi_curve *curve);

/* The point and its derivatives up to `order`, at most 3. The curve goes on past its ends. */
void rfi_curve_evaluate(const rfi_curve *curve, double t, int order, vec2 *derivatives);
vec2 rfi_curve_point(const rfi_curve *curve, double t);
vec2 rfi_curve_tangent(const rfi_curve *curve, double t);
double rfi_curve_speed(const rfi_curve *curve, double t);

/* Positive where the curve turns left. */
double rfi_curve_curvature(const rfi_curve *curve, double t);

/* A number of equal steps in t that is enough to see every bend. */
int rfi_curve_steps(const rfi_curve *curve);

static inline double rfi_curve_at(const rfi_curve *curve, double fraction)
{
    return fraction == 1 ? curve->t1 : curve->t0 + fraction * (curve->t1 - curve->t0);
}

static inline vec2 rfi_curve_point_at(const rfi_curve *curve, double fraction)
{
    return rfi_curve_point(curve, rfi_curve_at(curve, fraction));
}

/* The number of chords in a polyline that is `fineness` times finer than rfi_curve_steps. */
static inline int rfi_curve_chords(const rfi_curve *curve, int fineness)
{
    return curve->kind == RFI_CURVE_LINE ? 1 : fineness * rfi_curve_steps(curve);
}

/* Contains the curve, with some room to spare unless it is a segment or a whole ellipse. */
box2 rfi_curve_bounds(const rfi_curve *curve);

/* The parameter of the point of the curve that is nearest to `point`. */
double rfi_curve_nearest(const rfi_curve *curve, vec2 point);
double rfi_curve_distance(const rfi_curve *curve, vec2 point);

/* The first joint between panels after t, or infinity. The curve is analytic between joints. */
double rfi_curve_next_joint(const rfi_curve *curve, double t);

/* A node of a rule that integrates smooth functions along a curve to rounding. */
typedef struct {
    double t;
    vec2 point, step; /* step is P'(t) times the weight */
} rfi_curve_node;

typedef RFI_LIST(rfi_curve_node) rfi_curve_nodes;

/* Appends to `nodes`. */
rf_status rfi_curve_quadrature(rfi_arena *arena, const rfi_curve *curve, rfi_curve_nodes *nodes);

/* To about three digits. */
double rfi_curve_rough_length(const rfi_curve *curve);

/* The angle, from 0 to 2 pi, on the left side of the corner where one curve leads into the next. */
double rfi_curve_corner_angle(const rfi_curve *incoming, const rfi_curve *outgoing);

/* The same between chords of the given length, which tells tangent curves apart. */
double rfi_curve_chord_angle(const rfi_curve *incoming, const rfi_curve *outgoing, double chord);

#endif
