/* The inner nodes of a tree: set operations, maps, normalisation and the choice of an edge. */
#include "geometry/node.h"

static rf_status check_system(rf_context *context, rf_system system, double parameter)
{
    switch (system) {
    case RF_SYSTEM_ALPHA:
        RFI_REQUIRE(context, parameter > -1 && parameter <= 1,
                    "alpha is %g; it must be above -1 and at most 1", parameter);
        return RF_OK;
    case RF_SYSTEM_ZERO_M:
        RFI_REQUIRE(context, parameter >= 0 && parameter <= 16, "m is %g; it must be from 0 to 16",
                    parameter);
        return RF_OK;
    case RF_SYSTEM_P:
        RFI_REQUIRE(context, parameter >= 2 && parameter <= 64 && fmod(parameter, 2) == 0,
                    "p is %g; it must be even, from 2 to 64", parameter);
        return RF_OK;
    }
    return RFI_FAIL(context, RF_ERROR_ARGUMENT, "system is %d, which is no rf_system value",
                    (int)system);
}

rf_status rf_geometry_combine(const rf_geometry *a, const rf_geometry *b, rf_operation operation,
                              rf_system system, double parameter, rf_geometry **shape)
{
    RFI_CREATE_FROM(a, context, shape);
    RFI_REQUIRE_POINTER(context, b);
    RFI_REQUIRE(context,
                RFI_IS_ONE_OF(operation, RF_OPERATION_UNION, RF_OPERATION_INTERSECTION,
                              RF_OPERATION_DIFFERENCE),
                "operation is %d, which is no rf_operation value", (int)operation);
    RFI_REQUIRE(context, operation == RF_OPERATION_UNION || !(a->is_piece || b->is_piece),
                "edges can only be joined by a union; pass shapes");
    RFI_TRY(check_system(context, system, parameter));
    RFI_OWNED rf_geometry *outside_b = NULL;
    if (operation == RF_OPERATION_DIFFERENCE)
        RFI_TRY(rfi_node_create(context, RFI_COMPLEMENT, b, NULL, &outside_b));
    const rfi_node_kind kind = operation == RF_OPERATION_UNION ? RFI_DISJUNCTION : RFI_CONJUNCTION;
    RFI_TRY(rfi_node_create(context, kind, a, outside_b ? outside_b : b, shape));
    (*shape)->system = system;
    (*shape)->parameter = parameter;
    return RF_OK;
}

rf_status rf_geometry_union(const rf_geometry *a, const rf_geometry *b, rf_geometry **shape)
{
    return rf_geometry_combine(a, b, RF_OPERATION_UNION, RF_SYSTEM_ALPHA, 0, shape);
}

rf_status rf_geometry_intersection(const rf_geometry *a, const rf_geometry *b, rf_geometry **shape)
{
    return rf_geometry_combine(a, b, RF_OPERATION_INTERSECTION, RF_SYSTEM_ALPHA, 0, shape);
}

rf_status rf_geometry_difference(const rf_geometry *a, const rf_geometry *b, rf_geometry **shape)
{
    return rf_geometry_combine(a, b, RF_OPERATION_DIFFERENCE, RF_SYSTEM_ALPHA, 0, shape);
}

rf_status rf_geometry_complement(const rf_geometry *a, rf_geometry **shape)
{
    RFI_CREATE_FROM(a, context, shape);
    RFI_REQUIRE_SHAPE(a);
    return rfi_node_create(context, RFI_COMPLEMENT, a, NULL, shape);
}

static rf_status transform(const rf_geometry *a, similarity map, rf_geometry **shape)
{
    const double values[] = {map.factor.x, map.factor.y, map.shift.x, map.shift.y};
    RFI_TRY(rfi_node_create(a->object.context, RFI_TRANSFORM, a, NULL, shape));
    (*shape)->map = map;
    (*shape)->hash = rfi_hash_doubles(RFI_TRANSFORM, 4, values);
    return RF_OK;
}

static rf_status transform_about(const rf_geometry *a, vec2 factor, double about_x, double about_y,
                                 rf_geometry **shape)
{
    RFI_REQUIRE_COORDINATE(a->object.context, about_x);
    RFI_REQUIRE_COORDINATE(a->object.context, about_y);
    const vec2 pivot = {about_x, about_y};
    return transform(a, (similarity){factor, vec_sub(pivot, vec_times(factor, pivot))}, shape);
}

rf_status rf_geometry_move(const rf_geometry *a, double dx, double dy, rf_geometry **shape)
{
    RFI_CREATE_FROM(a, context, shape);
    RFI_REQUIRE_COORDINATE(context, dx);
    RFI_REQUIRE_COORDINATE(context, dy);
    return transform(a, (similarity){{1, 0}, {dx, dy}}, shape);
}

rf_status rf_geometry_turn(const rf_geometry *a, double angle, double about_x, double about_y,
                           rf_geometry **shape)
{
    RFI_CREATE_FROM(a, context, shape);
    RFI_REQUIRE_FINITE(context, angle);
    return transform_about(a, (vec2){cos(angle), sin(angle)}, about_x, about_y, shape);
}

rf_status rf_geometry_scale(const rf_geometry *a, double factor, double about_x, double about_y,
                            rf_geometry **shape)
{
    RFI_CREATE_FROM(a, context, shape);
    RFI_REQUIRE_SIZE(context, factor);
    return transform_about(a, (vec2){factor, 0}, about_x, about_y, shape);
}

rf_status rf_geometry_normalize(const rf_geometry *a, double length, rf_geometry **shape)
{
    RFI_CREATE_FROM(a, context, shape);
    RFI_REQUIRE_SHAPE(a);
    RFI_REQUIRE_SIZE(context, length);
    RFI_CHECK(context, a->normalize_depth < RFI_MAX_NORMALIZE, RF_ERROR_LIMIT,
              "normalisations are nested more than %d deep; normalise the finished shape once",
              RFI_MAX_NORMALIZE);
    RFI_TRY(rfi_node_create(context, RFI_NORMALIZE, a, NULL, shape));
    (*shape)->parameter = length;
    (*shape)->normalize_depth++;
    return RF_OK;
}
