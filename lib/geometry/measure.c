/* Area, centroid and outline of a shape. */
#include "geometry/components.h"

/* Of a polyline: a circle gets 256 chords. */
enum { FINENESS = 4 };

rf_status rf_geometry_area(const rf_geometry *shape, double *area)
{
    RFI_CONTEXT_OF(shape, context);
    RFI_REQUIRE_POINTER(context, area);
    RFI_SCRATCH(scratch, context);
    rfi_boundary boundary;
    RFI_TRY(rfi_boundary_find(scratch, shape, NULL, &boundary));
    *area = 0;
    RFI_FOR_EACH (loop, boundary.loops)
        *area += loop->frame_arcs ? INFINITY : loop->area;
    return RF_OK;
}

rf_status rf_geometry_centroid(const rf_geometry *shape, double *x, double *y)
{
    RFI_CONTEXT_OF(shape, context);
    RFI_REQUIRE_POINTER(context, x);
    RFI_REQUIRE_POINTER(context, y);
    if (shape->kind == RFI_STRETCH && !isnan(shape->origin.x)) {
        vec_store(shape->origin, x, y, 0);
        return RF_OK;
    }
    RFI_SCRATCH(scratch, context);
    rfi_boundary boundary;
    RFI_TRY(rfi_boundary_find(scratch, shape, NULL, &boundary));
    vec2 moment = {0, 0};
    double area = 0;
    RFI_FOR_EACH (loop, boundary.loops) {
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
    if (*count < capacity)
        vec_store(point, x, y, *count);
    ++*count;
}

static bool is_needless_vertex(const rfi_boundary *boundary, const rfi_arc *before,
                               const rfi_arc *after)
{
    return before->curve.kind == RFI_CURVE_LINE && rfi_on_one_edge(boundary, before, after);
}

rf_status rf_geometry_polyline(const rf_geometry *shape, size_t capacity, double *x, double *y,
                               size_t *count)
{
    RFI_CONTEXT_OF(shape, context);
    RFI_REQUIRE_ARRAY(context, x, capacity);
    RFI_REQUIRE_ARRAY(context, y, capacity);
    RFI_REQUIRE_POINTER(context, count);
    RFI_SCRATCH(scratch, context);
    rfi_boundary boundary;
    RFI_TRY(rfi_boundary_find(scratch, shape, NULL, &boundary));
    *count = 0;
    RFI_FOR_EACH (loop, boundary.loops) {
        const rfi_arc *arcs = boundary.arcs.items + loop->first;
        const rfi_arc *first = NULL;
        for (int k = 0; k < loop->count; k++) {
            const rfi_curve *curve = &arcs[k].curve;
            if (curve->kind == RFI_CURVE_LINE &&
                is_needless_vertex(&boundary, &arcs[k ? k - 1 : loop->count - 1], &arcs[k]))
                continue;
            first = first ? first : &arcs[k];
            const int steps = rfi_curve_chords(curve, FINENESS);
            for (int step = 0; step < steps; step++)
                append(step ? rfi_curve_point_at(curve, (double)step / steps) : arcs[k].start,
                       capacity, x, y, count);
        }
        append((first ? first : arcs)->start, capacity, x, y, count);
        append((vec2){NAN, NAN}, capacity, x, y, count);
    }
    return RF_OK;
}

rf_status rf_geometry_polyline_regions(const rf_geometry *shape, size_t capacity, size_t *regions,
                                       size_t *count)
{
    RFI_CONTEXT_OF(shape, context);
    RFI_REQUIRE_ARRAY(context, regions, capacity);
    RFI_REQUIRE_POINTER(context, count);
    RFI_SCRATCH(scratch, context);
    rfi_boundary boundary;
    rfi_components components;
    RFI_TRY(rfi_boundary_find(scratch, shape, NULL, &boundary));
    *count = boundary.loops.count;
    if (!*count || !capacity)
        return RF_OK;
    RFI_TRY(rfi_find_components(scratch, &boundary, &components));
    for (size_t i = 0; i < capacity && i < *count; i++)
        regions[i] = (size_t)components.of_arc[boundary.loops.items[i].first];
    return RF_OK;
}
