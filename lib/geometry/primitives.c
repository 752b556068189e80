/* The leaves that have a formula: half-planes, strips and superellipses. */
#include "geometry/node.h"

static rf_status create_leaf(rf_context *context, rfi_node_kind kind, vec2 origin, vec2 axis,
                             vec2 size, double parameter, rf_geometry **leaf)
{
    const double values[] = {origin.x, origin.y, axis.x, axis.y, size.x, size.y, parameter};
    RFI_TRY(rfi_node_create(context, kind, NULL, NULL, leaf));
    (*leaf)->origin = origin;
    (*leaf)->axis = axis;
    (*leaf)->size = size;
    (*leaf)->parameter = parameter;
    (*leaf)->hash = rfi_hash_doubles(kind, sizeof values / sizeof *values, values);
    return RF_OK;
}

static rf_status add_edge(rf_geometry *leaf, rfi_curve curve, rfi_side side)
{
    RFI_PUSH(&leaf->object.arena, leaf->edges, (rfi_edge){curve, leaf->edges.count, side});
    return RF_OK;
}

static rfi_curve line(vec2 point, vec2 direction)
{
    return (rfi_curve){
        .kind = RFI_CURVE_LINE, .origin = point, .a = direction, .t0 = -INFINITY, .t1 = INFINITY};
}

rf_status rf_geometry_half_plane(rf_context *context, double x, double y, double normal_x,
                                 double normal_y, rf_geometry **shape)
{
    RFI_BEGIN_CREATE(context, context, shape);
    RFI_REQUIRE_COORDINATE(context, x);
    RFI_REQUIRE_COORDINATE(context, y);
    const double normal_length = hypot(normal_x, normal_y);
    RFI_REQUIRE_POSITIVE(context, normal_length);
    const vec2 point = {x, y}, normal = {normal_x / normal_length, normal_y / normal_length};
    RFI_OWNED rf_geometry *leaf = NULL;
    RFI_TRY(create_leaf(context, RFI_HALF_PLANE, point, normal, (vec2){0, 0}, 0, &leaf));
    RFI_TRY(add_edge(leaf, line(point, (vec2){normal.y, -normal.x}), RFI_NO_SIDE));
    return RFI_HAND_OVER(leaf, shape);
}

rf_status rf_geometry_strip(rf_context *context, double y0, double y1, rf_geometry **shape)
{
    RFI_BEGIN_CREATE(context, context, shape);
    RFI_TRY(rfi_require_box(context, 0, y0, 1, y1));
    RFI_OWNED rf_geometry *leaf = NULL;
    RFI_TRY(create_leaf(context, RFI_STRIP, (vec2){0, (y0 + y1) / 2}, (vec2){1, 0},
                        (vec2){INFINITY, (y1 - y0) / 2}, 2, &leaf));
    RFI_TRY(add_edge(leaf, line((vec2){0, y0}, (vec2){1, 0}), RFI_BOTTOM));
    RFI_TRY(add_edge(leaf, line((vec2){0, y1}, (vec2){1, 0}), RFI_TOP));
    return RFI_HAND_OVER(leaf, shape);
}

/* The unit superellipse by its polar angle. */
static rf_status sample_superellipse(void *job, const double t[RFI_SERIES_NODES],
                                     vec2 values[RFI_SERIES_NODES])
{
    const double n = *(const double *)job;
    for (int i = 0; i < RFI_SERIES_NODES; i++) {
        const vec2 ray = {cos(t[i]), sin(t[i])};
        values[i] = vec_scale(pow(pow(fabs(ray.x), n) + pow(fabs(ray.y), n), -1 / n), ray);
    }
    return RF_OK;
}

static rf_status add_superellipse_edge(rf_geometry *leaf)
{
    rfi_curve curve = {.kind = RFI_CURVE_ELLIPSE,
                       .origin = leaf->origin,
                       .a = vec_scale(leaf->size.x, leaf->axis),
                       .b = vec_scale(leaf->size.y, vec_left(leaf->axis)),
                       .t1 = 2 * M_PI,
                       .closed = true,
                       .exponent = leaf->parameter};
    if (leaf->parameter != 2) {
        rfi_series *series;
        RFI_NEW(&leaf->object.arena, series, 1);
        RFI_TRY(rfi_series_fit(&leaf->object.arena, sample_superellipse, &leaf->parameter, 0,
                               2 * M_PI, (vec2){1, 1}, 0, series));
        series->periodic = true;
        curve.kind = RFI_CURVE_SERIES;
        curve.series = series;
    }
    return add_edge(leaf, curve, RFI_NO_SIDE);
}

rf_status rf_geometry_superellipse(rf_context *context, double x, double y, double a, double b,
                                   double exponent, double angle, rf_geometry **shape)
{
    RFI_BEGIN_CREATE(context, context, shape);
    RFI_REQUIRE_COORDINATE(context, x);
    RFI_REQUIRE_COORDINATE(context, y);
    RFI_REQUIRE_SIZE(context, a);
    RFI_REQUIRE_SIZE(context, b);
    RFI_REQUIRE_FINITE(context, angle);
    RFI_REQUIRE(context, exponent >= 2 && exponent <= 100,
                "exponent is %g; it must be from 2 to 100 (for sharp corners, use a polygon)",
                exponent);
    RFI_OWNED rf_geometry *leaf = NULL;
    RFI_TRY(create_leaf(context, RFI_SUPERELLIPSE, (vec2){x, y}, (vec2){cos(angle), sin(angle)},
                        (vec2){a, b}, exponent, &leaf));
    RFI_TRY(add_superellipse_edge(leaf));
    return RFI_HAND_OVER(leaf, shape);
}

rf_status rf_geometry_ellipse(rf_context *context, double x, double y, double a, double b,
                              double angle, rf_geometry **shape)
{
    return rf_geometry_superellipse(context, x, y, a, b, 2, angle, shape);
}

rf_status rf_geometry_circle(rf_context *context, double x, double y, double radius,
                             rf_geometry **shape)
{
    RFI_BEGIN_CREATE(context, context, shape);
    RFI_REQUIRE_SIZE(context, radius);
    return rf_geometry_superellipse(context, x, y, radius, radius, 2, 0, shape);
}
