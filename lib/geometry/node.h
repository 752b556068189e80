/* The nodes of a geometry tree. */
#ifndef RFI_NODE_H
#define RFI_NODE_H

#include <rflow/geometry.h>

#include "core/callback.h"
#include "geometry/curve.h"

typedef enum {
    RFI_HALF_PLANE,   /* origin, with axis as the normal */
    RFI_STRIP,        /* an ellipse whose size.x is infinite */
    RFI_SUPERELLIPSE, /* origin, axis, size, parameter; circles and ellipses have exponent 2 */
    RFI_POLYGON,      /* a is its formula in half-planes */
    RFI_IMPLICIT,

    RFI_CONJUNCTION, /* a, b, system, parameter */
    RFI_DISJUNCTION,
    RFI_COMPLEMENT,
    RFI_NORMALIZE, /* parameter is the length */
    RFI_TRANSFORM, /* map */
    RFI_CONNECTED, /* connection */
    RFI_EDGE,      /* edge, or side */
    RFI_STRETCH    /* parts; origin is a loop's centroid, or NaN. A tape does not enter it */
} rfi_node_kind;

typedef enum { RFI_NO_SIDE, RFI_BOTTOM, RFI_RIGHT, RFI_TOP, RFI_LEFT, RFI_START, RFI_END } rfi_side;

enum { RFI_MAX_NORMALIZE = 4, RFI_MAX_ORDER = 4 };

/* Far from a superellipse of high exponent its function would overflow, and stops here instead. */
#define RFI_LEAST_VALUE (-1e290)

/* A name that an edge keeps from the shape that its leaf was made from. The key is as in
 * geometry/selection.h, and `map` leads from the coordinates of the leaf that had it. */
typedef struct {
    uint64_t key;
    similarity map;
    bool of_corner;
} rfi_alias;

typedef RFI_LIST(rfi_alias) rfi_aliases;

/* A curve of a leaf's boundary. Lines have an infinite range. */
typedef struct {
    rfi_curve curve;
    size_t number;
    rfi_side side;
    int run; /* unless it is 0, edges that share it are parts of one that differ in their aliases */
    rfi_aliases aliases;
} rfi_edge;

/* Part of a leaf's edge, in that leaf's coordinates. The key is as in geometry/selection.h. */
typedef struct {
    uint64_t key;
    rfi_curve curve;
    double slack;
} rfi_edge_part;

struct rf_geometry {
    rfi_object object;
    rfi_node_kind kind;
    rf_geometry *a, *b;
    vec2 origin, axis, size;
    double parameter;
    rf_system system;
    similarity map;
    size_t edge;
    rfi_side side;
    RFI_LIST(rfi_edge) edges;
    rfi_callback *function; /* of an implicit leaf, whose edges have it positive on their left */
    int function_order;
    struct rfi_figure *figure;   /* of an implicit leaf that is one, or a large polygon */
    struct rfi_outline *outline; /* of a figure that is one */
    char *notice;                /* see rf_geometry_notice; or NULL */
    bool reaches_box;            /* an implicit leaf that is positive on a side of its box */
    struct rfi_connection *connection;
    RFI_LIST(rfi_edge_part) parts;
    uint64_t hash; /* of a leaf or transform by value: equal shapes name the same piece */
    int normalize_depth;
    bool is_piece;
    rf_geometry *next_dead;
};

/* `a` and `b` are retained, and may be NULL. */
rf_status rfi_node_create(rf_context *context, rfi_node_kind kind, const rf_geometry *a,
                          const rf_geometry *b, rf_geometry **node);

/* Adds a line to the notice of a leaf that is being made. */
__attribute__((format(printf, 2, 3))) rf_status rfi_add_notice(rf_geometry *leaf,
                                                               const char *format, ...);

/* Calls an implicit leaf's function, at points in the leaf's own coordinates. */
static inline rf_status rfi_implicit_call(rf_context *context, const rf_geometry *leaf,
                                          size_t count, const double *x, const double *y, int order,
                                          double *values)
{
    const rf_implicit_fn function = (rf_implicit_fn)leaf->function->function;
    const int returned = function(leaf->function->user, count, x, y, order, values);
    return rfi_callback_status(context, "implicit function", returned);
}

uint64_t rfi_hash_mix(uint64_t hash, uint64_t value);
uint64_t rfi_hash_doubles(uint64_t hash, size_t count, const double *values);

bool rfi_segments_meet(const rfi_curve *p, const rfi_curve *q, double slack);
bool rfi_leaf_contains(const rf_geometry *leaf, vec2 point);

/* Lengths outside this range would overflow or vanish in the fourth powers that the method forms.
 * The messages spell the limits out. */
static const double RFI_MIN_LENGTH = 1e-50, RFI_MAX_LENGTH = 1e50;

#define RFI_REQUIRE_COORDINATE(context, value) \
    RFI_REQUIRE(context, fabs(value) <= RFI_MAX_LENGTH, \
                "%s is %g; it must be finite, and at most 1e50 in size", #value, value)
#define RFI_REQUIRE_SIZE(context, value) \
    RFI_REQUIRE(context, (value) >= RFI_MIN_LENGTH && (value) <= RFI_MAX_LENGTH, \
                "%s is %g; it must be positive, from 1e-50 to 1e50", #value, value)

#define RFI_REQUIRE_SHAPE(geometry) \
    RFI_REQUIRE((geometry)->object.context, !(geometry)->is_piece, \
                "%s is an edge, which only names a boundary piece; pass a shape", #geometry)

rf_status rfi_require_box(rf_context *context, double x0, double y0, double x1, double y1);

/* The box round a caller's points. One that is out of range is refused by its number. */
rf_status rfi_bound_points(rf_context *context, size_t count, const double *x, const double *y,
                           box2 *box);

#endif
