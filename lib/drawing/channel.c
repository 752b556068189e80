/* A channel: the band along a centre line of lines and bends. */
#include "drawing/drawing.h"

enum { MAX_POINTS = 100000 };

/* A centre line that turns by less than this angle needs no bend. */
static const double STRAIGHT = 1e-7;

typedef struct {
    vec2 point;
    size_t given;
    double turn, setback; /* its bend starts so far before it */
} waypoint;

typedef struct {
    RFI_LIST(waypoint) points; /* the last of a ring repeats its first */
    double slack;
    bool ring;
} route;

static rf_status list_points(rfi_arena *scratch, size_t count, const double *x, const double *y,
                             route *line)
{
    box2 box;
    RFI_TRY(rfi_bound_points(scratch->context, count, x, y, &box));
    line->slack = rfi_least_gap(box);
    for (size_t i = 0; i < count; i++) {
        const vec2 point = {x[i], y[i]};
        waypoint *last = i ? &line->points.items[line->points.count - 1] : NULL;
        if (last && vec_distance(last->point, point) <= line->slack)
            continue;
        /* A point on a straight run takes no room from a bend. */
        if (line->points.count > 1 && fabs(vec_angle(vec_sub(last->point, last[-1].point),
                                                     vec_sub(point, last->point))) < RFI_TIE)
            line->points.count--;
        RFI_PUSH(scratch, line->points, (waypoint){point, i});
    }
    RFI_CHECK(scratch->context, line->points.count > 1, RF_ERROR_GEOMETRY,
              "the centre line has no length; give at least two distinct points");
    RFI_REQUIRE_SIZE(scratch->context, box_extent(box));
    waypoint *first = line->points.items, *last = first + line->points.count - 1;
    line->ring = vec_distance(first->point, last->point) <= line->slack;
    if (line->ring)
        last->point = first->point;
    return RF_OK;
}

static rf_status plan_bends(rf_context *context, route *line, double radius)
{
    waypoint *first = line->points.items, *last = first + line->points.count - 1;
    for (waypoint *at = first + 1; at < last + line->ring; at++) {
        const vec2 next = (at == last ? first : at)[1].point;
        at->turn = vec_angle(vec_sub(at->point, at[-1].point), vec_sub(next, at->point));
        RFI_CHECK(context, cos(at->turn / 2) * (radius > 0 ? 1 / STRAIGHT : RFI_MITRE_LIMIT) >= 1,
                  RF_ERROR_GEOMETRY,
                  "the centre line turns back on itself at point %zu, (%g, %g); add a point to "
                  "make a U",
                  at->given, at->point.x, at->point.y);
        at->setback = fabs(at->turn) > STRAIGHT ? radius * tan(fabs(at->turn) / 2) : 0;
    }
    first->setback = last->setback;
    for (const waypoint *at = first; at < last; at++) {
        const double length = vec_distance(at->point, at[1].point),
                     needed = at->setback + at[1].setback;
        RFI_CHECK(context, needed <= length + line->slack, RF_ERROR_GEOMETRY,
                  "bends of radius %g do not fit between points %zu and %zu, from (%g, %g) to (%g, "
                  "%g); that leg takes a radius of at most %g",
                  radius, at->given, at[1].given, at->point.x, at->point.y, at[1].point.x,
                  at[1].point.y, radius * length / needed);
    }
    return RF_OK;
}

static vec2 towards(const waypoint *from, const waypoint *to)
{
    return vec_along(from->point, from->setback, vec_unit(vec_sub(to->point, from->point)));
}

static rf_status draw_centre(rfi_arena *scratch, const route *line, double radius, rfi_arcs *arcs)
{
    const waypoint *first = line->points.items, *last = first + line->points.count - 1;
    vec2 pen = towards(first, first + 1);
    for (const waypoint *at = first + 1; at <= last; at++) {
        const vec2 entry = towards(at, at - 1);
        if (vec_distance(pen, entry) > 2 * line->slack) {
            RFI_PUSH(scratch, *arcs, rfi_arc_line(pen, entry));
            pen = entry;
        }
        if (at->setback == 0)
            continue;
        const vec2 leave = at == last ? towards(first, first + 1) : towards(at, at + 1),
                   center = vec_along(entry, copysign(radius, at->turn),
                                      vec_left(vec_unit(vec_sub(at->point, at[-1].point))));
        RFI_PUSH(scratch, *arcs, rfi_arc_about(center, entry, leave, at->turn));
        pen = leave;
    }
    RFI_CHECK(scratch->context, arcs->count, RF_ERROR_GEOMETRY,
              "the centre line is lost in rounding; move it nearer to the origin");
    return RF_OK;
}

rf_status rf_geometry_channel(rf_context *context, size_t count, const double *x, const double *y,
                              double width, double bend_radius, rf_geometry **shape)
{
    static const rfi_edge labels[] = {
        [RFI_BAND_START] = {.side = RFI_START}, [RFI_BAND_END] = {.side = RFI_END}};
    RFI_BEGIN_CREATE(context, context, shape);
    RFI_CHECK(context, count <= MAX_POINTS, RF_ERROR_LIMIT,
              "the centre line has %zu points; the limit is %d", count, MAX_POINTS);
    RFI_REQUIRE(context, count >= 2, "the centre line has %zu points; it needs at least 2", count);
    RFI_REQUIRE_POINTER(context, x);
    RFI_REQUIRE_POINTER(context, y);
    RFI_REQUIRE_SIZE(context, width);
    if (bend_radius != 0)
        RFI_REQUIRE_SIZE(context, bend_radius);
    RFI_SCRATCH(scratch, context);
    route line = {0};
    rfi_arcs centre = {0}, band = {0};
    RFI_TRY(list_points(scratch, count, x, y, &line));
    RFI_TRY(plan_bends(context, &line, bend_radius));
    RFI_TRY(draw_centre(scratch, &line, bend_radius, &centre));
    RFI_TRY(rfi_add_band(scratch, scratch, centre.count, centre.items,
                         (rfi_band_style){width, RF_CAP_FLAT, RF_JOIN_MITRE}, &band));
    RFI_OWNED rf_geometry *wound = NULL;
    RFI_TRY(rfi_figure_create(context, band.count, band.items, labels, RFI_NONZERO, &wound));
    return rfi_trace_figure(wound, 0, shape);
}
