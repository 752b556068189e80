#include "geometry/node.h"

#include "geometry/figure.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { NOTICE_SIZE = 1024 };

static rf_geometry *drop_onto(rf_geometry *dead, rf_geometry *node)
{
    if (!rfi_object_drop(node))
        return dead;
    node->next_dead = dead;
    return node;
}

/* A list of dead nodes stands in for recursion, as a tree may be very deep. Each has lost its
 * operands by the time that it is destroyed. */
static void finalize(void *self)
{
    const rf_geometry *root = self;
    rfi_release(root->function);
    for (rf_geometry *dead = drop_onto(drop_onto(NULL, root->a), root->b); dead;) {
        rf_geometry *node = dead;
        dead = drop_onto(drop_onto(node->next_dead, node->a), node->b);
        node->a = node->b = NULL;
        rfi_object_destroy(node);
    }
}

rf_status rfi_node_create(rf_context *context, rfi_node_kind kind, const rf_geometry *a,
                          const rf_geometry *b, rf_geometry **node)
{
    rf_geometry *made;
    RFI_ASSIGN(made, rfi_object_create(context, sizeof *made, finalize));
    made->kind = kind;
    made->hash = kind;
    made->a = rfi_retain(a);
    made->b = rfi_retain(b);
    made->is_piece =
        kind == RFI_EDGE || kind == RFI_STRETCH || (a && a->is_piece) || (b && b->is_piece);
    made->normalize_depth = a ? a->normalize_depth : 0;
    if (b && b->normalize_depth > made->normalize_depth)
        made->normalize_depth = b->normalize_depth;
    *node = made;
    return RF_OK;
}

void rf_geometry_release(rf_geometry *shape)
{
    rfi_release(shape);
}

rf_status rfi_add_notice(rf_geometry *leaf, const char *format, ...)
{
    if (!leaf->notice)
        RFI_NEW(&leaf->object.arena, leaf->notice, NOTICE_SIZE);
    size_t used = strlen(leaf->notice);
    if (used && used + 1 < NOTICE_SIZE)
        leaf->notice[used++] = '\n';
    va_list values;
    va_start(values, format);
    (void)vsnprintf(leaf->notice + used, NOTICE_SIZE - used, format, values);
    va_end(values);
    return RF_OK;
}

const char *rf_geometry_notice(const rf_geometry *shape)
{
    return shape && shape->notice ? shape->notice : "";
}

uint64_t rfi_hash_mix(uint64_t hash, uint64_t value)
{
    for (int round = 0; round < 2; round++) {
        hash = (hash ^ value) * UINT64_C(0x9E3779B97F4A7C15) + 1;
        hash ^= hash >> 31;
    }
    return hash;
}

uint64_t rfi_hash_doubles(uint64_t hash, size_t count, const double *values)
{
    for (size_t i = 0; i < count; i++) {
        const double unsigned_zero = values[i] + 0.0;
        uint64_t bits;
        memcpy(&bits, &unsigned_zero, sizeof bits);
        hash = rfi_hash_mix(hash, bits);
    }
    return hash;
}

static bool superellipse_contains(const rf_geometry *leaf, vec2 point)
{
    const vec2 offset = vec_sub(point, leaf->origin);
    const double n = leaf->parameter;
    const double xi = fabs(vec_dot(leaf->axis, offset)) / leaf->size.x;
    const double eta = fabs(vec_cross(leaf->axis, offset)) / leaf->size.y;
    return (n == 2 ? xi * xi + eta * eta : pow(xi, n) + pow(eta, n)) < 1;
}

static bool polygon_contains(const rf_geometry *polygon, vec2 point)
{
    bool inside = false;
    vec2 from = polygon->edges.items[polygon->edges.count - 1].curve.origin;
    for (size_t i = 0; i < polygon->edges.count; i++) {
        const vec2 to = polygon->edges.items[i].curve.origin;
        if ((from.x <= point.x) != (to.x <= point.x))
            inside ^= (vec_cross(vec_sub(to, from), vec_sub(point, from)) < 0) == (to.x > from.x);
        from = to;
    }
    return inside;
}

/* By the side of the nearest traced curve, so that the answer agrees with the curves exactly. */
static bool implicit_contains(const rf_geometry *leaf, vec2 point)
{
    bool inside = leaf->reaches_box;
    double least = INFINITY;
    RFI_FOR_EACH (edge, leaf->edges) {
        vec2 p[2];
        rfi_curve_evaluate(&edge->curve, rfi_curve_nearest(&edge->curve, point), 1, p);
        if (vec_distance(point, p[0]) < least) {
            least = vec_distance(point, p[0]);
            inside = vec_cross(p[1], vec_sub(point, p[0])) > 0;
        }
    }
    return inside;
}

rf_status rfi_bound_points(rf_context *context, size_t count, const double *x, const double *y,
                           box2 *box)
{
    *box = box_empty();
    for (size_t i = 0; i < count; i++) {
        RFI_REQUIRE(context, fabs(x[i]) <= RFI_MAX_LENGTH && fabs(y[i]) <= RFI_MAX_LENGTH,
                    "point %zu is (%g, %g); it must be finite, and at most 1e50 in size", i, x[i],
                    y[i]);
        *box = box_with(*box, (vec2){x[i], y[i]});
    }
    return RF_OK;
}

bool rfi_leaf_contains(const rf_geometry *leaf, vec2 point)
{
    if (leaf->figure)
        return rfi_figure_contains(leaf->figure, point);
    if (leaf->kind == RFI_POLYGON)
        return polygon_contains(leaf, point);
    if (leaf->kind == RFI_IMPLICIT)
        return implicit_contains(leaf, point);
    if (leaf->kind == RFI_HALF_PLANE)
        return vec_dot(vec_sub(point, leaf->origin), leaf->axis) > 0;
    return superellipse_contains(leaf, point);
}

rf_status rfi_require_box(rf_context *context, double x0, double y0, double x1, double y1)
{
    RFI_REQUIRE_COORDINATE(context, x0);
    RFI_REQUIRE_COORDINATE(context, y0);
    RFI_REQUIRE_SIZE(context, x1 - x0);
    RFI_REQUIRE_SIZE(context, y1 - y0);
    return RF_OK;
}
