/* Area, centroid and outline of a shape. */
#include "geometry/boundary.h"

rf_status rf_geometry_area(const rf_geometry *shape, double *area)
{
    RFI_REQUIRE_HANDLE(shape);
    RFI_REQUIRE_POINTER(shape->object.context, area);
    RFI_SCRATCH(scratch, shape->object.context);
    rfi_boundary boundary;
    RFI_TRY(rfi_boundary_find(scratch, shape, NULL, &boundary));
    *area = 0;
    for (size_t i = 0; i < boundary.loops.count; i++)
        *area += boundary.loops.items[i].frame_arcs ? INFINITY : boundary.loops.items[i].area;
    return RF_OK;
}

rf_status rf_geometry_centroid(const rf_geometry *shape, double *x, double *y)
{
    RFI_REQUIRE_HANDLE(shape);
    RFI_REQUIRE_POINTER(shape->object.context, x);
    RFI_REQUIRE_POINTER(shape->object.context, y);
    RFI_SCRATCH(scratch, shape->object.context);
    rfi_boundary boundary;
    RFI_TRY(rfi_boundary_find(scratch, shape, NULL, &boundary));
    vec2 moment = {0, 0};
    double area = 0;
    for (size_t i = 0; i < boundary.loops.count; i++) {
        const rfi_loop *loop = &boundary.loops.items[i];
        if (loop->frame_arcs == loop->count)
            continue;
        RFI_CHECK(scratch->context, !loop->frame_arcs, RF_ERROR_GEOMETRY,
                  "the shape and its complement are both unbounded, so it has no centroid");
        area += loop->area;
        moment = vec_along(moment, loop->area, loop->centroid);
    }
    RFI_CHECK(scratch->context, area != 0, RF_ERROR_GEOMETRY,
              "the shape is empty or the whole plane, so it has no centroid");
    *x = moment.x / area;
    *y = moment.y / area;
    return RF_OK;
}

static void append(vec2 point, size_t capacity, double *x, double *y, size_t *count)
{
    if (*count < capacity) {
        x[*count] = point.x;
        y[*count] = point.y;
    }
    ++*count;
}

rf_status rf_geometry_polyline(const rf_geometry *shape, size_t capacity, double *x, double *y,
                               size_t *count)
{
    RFI_REQUIRE_HANDLE(shape);
    rf_context *context = shape->object.context;
    RFI_REQUIRE_ARRAY(context, x, capacity);
    RFI_REQUIRE_ARRAY(context, y, capacity);
    RFI_REQUIRE_POINTER(context, count);
    RFI_SCRATCH(scratch, context);
    rfi_boundary boundary;
    RFI_TRY(rfi_boundary_find(scratch, shape, NULL, &boundary));
    *count = 0;
    for (size_t i = 0; i < boundary.loops.count; i++) {
        const rfi_arc *arcs = boundary.arcs.items + boundary.loops.items[i].first;
        for (int k = 0; k < boundary.loops.items[i].count; k++) {
            const rfi_curve *curve = &arcs[k].curve;
            const int steps = curve->kind == RFI_CURVE_LINE ? 1 : 4 * rfi_curve_steps(curve);
            for (int step = 0; step < steps; step++)
                append(step ? rfi_curve_point(curve, rfi_curve_at(curve, (double)step / steps))
                            : arcs[k].start,
                       capacity, x, y, count);
        }
        append(arcs->start, capacity, x, y, count);
        append((vec2){NAN, NAN}, capacity, x, y, count);
    }
    return RF_OK;
}
