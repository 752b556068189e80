/* Interval bounds of a geometry's function over boxes. */
#include "geometry/components.h"

typedef struct {
    double low, high;
} interval;

/* Makes room for rounding in a computation with terms of size `terms`. */
static interval widened(interval a, double terms)
{
    const double slack = RFI_ROUNDOFF * terms;
    return (interval){isnan(a.low - slack) ? -INFINITY : a.low - slack,
                      isnan(a.high + slack) ? INFINITY : a.high + slack};
}

static interval magnitude(interval a)
{
    return (interval){greater(0, greater(a.low, -a.high)), greater(-a.low, a.high)};
}

/* The exact range of the leaf's coordinate along `direction`. */
static interval coordinate(const rf_geometry *leaf, similarity map, vec2 direction, box2 box)
{
    const vec2 origin = similarity_apply(map, leaf->origin), half = vec_scale(0.5, box_size(box));
    const vec2 slope =
        vec_scale(1 / vec_dot(map.factor, map.factor), vec_times(map.factor, direction));
    const double middle = vec_dot(slope, vec_sub(box_center(box), origin));
    const double reach = fabs(slope.x) * half.x + fabs(slope.y) * half.y;
    return widened((interval){middle - reach, middle + reach},
                   vec_length(slope) * (box_magnitude(box) + vec_length(origin)));
}

static interval primitive(const rf_geometry *leaf, similarity map, box2 box)
{
    const vec2 size = leaf->size;
    const double n = leaf->parameter, height = lesser(size.x, size.y) / n;
    const interval xi = magnitude(coordinate(leaf, map, vec_scale(1 / size.x, leaf->axis), box));
    const interval eta =
        magnitude(coordinate(leaf, map, vec_scale(1 / size.y, vec_left(leaf->axis)), box));
    const interval value = {
        greater(RFI_LEAST_VALUE, height * (1 - pow(xi.high, n) - pow(eta.high, n))),
        greater(RFI_LEAST_VALUE, height * (1 - pow(xi.low, n) - pow(eta.low, n)))};
    return (interval){widened(value, height + fabs(value.low)).low,
                      widened(value, height + fabs(value.high)).high};
}

static rf_status implicit(const rf_geometry *leaf, similarity map, box2 box, interval *range)
{
    *range = (interval){-INFINITY, INFINITY};
    if (leaf->parameter == 0)
        return RF_OK;
    const vec2 center = similarity_undo(map, box_center(box));
    const double reach = leaf->parameter * vec_length(box_size(box)) / (2 * vec_length(map.factor));
    double value = NAN;
    RFI_TRY(rfi_implicit_call(leaf->object.context, leaf, 1, &center.x, &center.y, 0, &value));
    *range = widened((interval){value - reach, value + reach}, fabs(value) + reach);
    return RF_OK;
}

/* R_alpha and R_p grow with each argument, so their bounds are values at the corners. `excess` is
 * norm(a, b) / |large| - 1, which keeps the value free of cancellation. */
static interval at_corner(const rf_geometry *node, double a, double b)
{
    const double alpha = node->system == RF_SYSTEM_ALPHA ? node->parameter : 0;
    const double p = node->system == RF_SYSTEM_P ? node->parameter : 2;
    const double large = fabs(a) > fabs(b) ? a : b, small = fabs(a) > fabs(b) ? b : a;
    const double r = small == 0 ? 0 : small / large;
    const double excess =
        p == 2 ? r * (r - 2 * alpha) / (1 + sqrt(square(r - alpha) + 1 - alpha * alpha))
               : expm1(log1p(pow(r, p)) / p);
    const bool cancels = (large > 0) == (node->kind == RFI_CONJUNCTION);
    const double value = (small + large * (cancels ? -excess : 2 + excess)) / (1 + alpha);
    return widened((interval){value, value}, fabs(value) + fabs(small) / (1 + alpha));
}

static interval r_function(const rf_geometry *node, interval a, interval b)
{
    const interval value = {at_corner(node, a.low, b.low).low,
                            at_corner(node, a.high, b.high).high};
    if (node->system != RF_SYSTEM_ZERO_M)
        return value;
    const double least = pow(hypot(magnitude(a).low, magnitude(b).low), node->parameter);
    const double most = pow(hypot(magnitude(a).high, magnitude(b).high), node->parameter);
    const interval product = {value.low * (value.low < 0 ? most : least),
                              value.high * (value.high > 0 ? most : least)};
    return widened(product, (1 + node->parameter) * magnitude(product).high);
}

static interval connected(const rfi_connection *connection, similarity map, box2 box, interval a)
{
    box2 own = box_empty();
    for (int k = 0; k < 4; k++)
        own = box_with(own, similarity_undo(map, box_corner(box, k)));
    return (interval){box_meets(own, connection->dropped) ? lesser(a.low, -a.high) : a.low, a.high};
}

static rf_status bound_step(const rfi_tape *tape, const rfi_step *step, box2 box,
                            const interval *ranges, interval *range)
{
    const rf_geometry *node = step->node;
    const similarity map = rfi_step_map(tape, step);
    const interval a = step->a < 0 ? (interval){0, 0} : ranges[step->a];
    const double scale = vec_length(node->map.factor), cap = node->parameter * (1 + RFI_ROUNDOFF);
    switch (node->kind) {
    case RFI_IMPLICIT:
        return implicit(node, map, box, range);
    case RFI_HALF_PLANE:
        *range = coordinate(node, map, node->axis, box);
        break;
    case RFI_STRIP:
    case RFI_SUPERELLIPSE:
        *range = primitive(node, map, box);
        break;
    case RFI_CONJUNCTION:
    case RFI_DISJUNCTION:
        *range = r_function(node, a, ranges[step->b]);
        break;
    case RFI_COMPLEMENT:
        *range = (interval){-a.high, -a.low};
        break;
    case RFI_NORMALIZE:
        *range = (interval){a.low < 0 ? -cap : 0, a.high > 0 ? cap : 0};
        break;
    case RFI_TRANSFORM:
        *range = (interval){scale * a.low, scale * a.high};
        break;
    case RFI_CONNECTED:
        *range = connected(node->connection, map, box, a);
        break;
    default:
        *range = a;
    }
    return RF_OK;
}

rf_status rf_geometry_bounds(const rf_geometry *shape, size_t count, const double *x0,
                             const double *y0, const double *x1, const double *y1, double *lower,
                             double *upper)
{
    RFI_CONTEXT_OF(shape, context);
    RFI_REQUIRE_SHAPE(shape);
    RFI_REQUIRE_ARRAY(context, x0, count);
    RFI_REQUIRE(context, !count || (y0 && x1 && y1 && lower && upper),
                "an array is NULL; pass six arrays of %zu values", count);

    RFI_SCRATCH(scratch, context);
    rfi_tape tape;
    interval *ranges;
    RFI_TRY(rfi_tape_build(scratch, shape, RFI_POLYGONS_AS_FORMULAS, &tape));
    RFI_NEW(scratch, ranges, tape.steps.count);
    for (size_t i = 0; i < count; i++) {
        const box2 box = {{x0[i], y0[i]}, {x1[i], y1[i]}};
        RFI_REQUIRE(context,
                    box.low.x <= box.high.x && box.low.y <= box.high.y && isfinite(box_extent(box)),
                    "box %zu is [%g, %g] x [%g, %g]; its ends must be finite and in order", i,
                    box.low.x, box.high.x, box.low.y, box.high.y);
        for (size_t k = 0; k < tape.steps.count; k++)
            RFI_TRY(bound_step(&tape, &tape.steps.items[k], box, ranges, &ranges[k]));
        lower[i] = ranges[tape.steps.count - 1].low;
        upper[i] = ranges[tape.steps.count - 1].high;
    }
    return RF_OK;
}
