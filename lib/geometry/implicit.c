/* A user's implicit function. Its zero curves are found on a grid, then fitted to rounding by
 * Chebyshev series in arc length, so that nothing later has to call the function. */
#include "geometry/contour.h"
#include "geometry/node.h"

/* The guide is the rough polyline of a zero curve on a grid of GRID^2 points, whose spacing is a
 * cell. */
enum { GRID = 401, NODES = RFI_SERIES_NODES, MAX_PANELS = 4000, SECANT_STEPS = 30 };

/* In cells: the secant method's first step, and the chord under which a stretch that still does not
 * fit holds a corner. */
static const double FIRST_STEP = 1e-4, LEAST_CHORD = 1e-3;

/* Parts of a cell: guide points closer than the first are one, and steps under the second have no
 * reliable direction. */
enum { SAME_POINT = 20, SHORT_STEP = 10 };

/* The secant method has converged with steps under a part of the accuracy, and leaves a point alone
 * under a smaller part. A panel's ends may miss by END_MISS accuracies, as no node is there. */
enum { CONVERGED = 10, SETTLED = 100, END_MISS = 20 };

/* A stretch is a graph over its chord while the cosine between them is over ALIGNED. Unit tangents
 * that differ by KINK at a joint show a corner. */
static const double ALIGNED = 0.85, KINK = 1e-4;

typedef struct {
    rf_geometry *leaf;
    box2 box;
    double cell, accuracy;
    const vec2 *guide; /* the rough polyline of the curve being fitted */
    rfi_series *series;
    double length;
} tracing;

static rf_status sample(const tracing *trace, size_t count, const double *x, const double *y,
                        double *values)
{
    rf_context *context = trace->leaf->object.context;
    for (size_t i = 0; i < count; i++)
        values[i] = NAN;
    RFI_TRY(rfi_implicit_call(context, trace->leaf, count, x, y, 0, values));
    return rfi_callback_values(context, "implicit function", count, x, y, values);
}

/* Slides each point along `direction` onto the curve, by the secant method. */
static rf_status project(const tracing *trace, size_t count, vec2 *points, vec2 direction,
                         bool *converged)
{
    double x[NODES], y[NODES], value[NODES], last_value[NODES], step[NODES];
    *converged = false;
    for (int round = 0; round < SECANT_STEPS && !*converged; round++) {
        for (size_t i = 0; i < count; i++)
            vec_store(points[i], x, y, i);
        RFI_TRY(sample(trace, count, x, y, value));
        *converged = round > 0;
        for (size_t i = 0; i < count; i++) {
            if (round == 0)
                step[i] = FIRST_STEP * trace->cell;
            else if (value[i] == last_value[i] ||
                     (round > 1 && fabs(step[i]) < trace->accuracy / SETTLED))
                step[i] = 0;
            else
                step[i] = clamp(step[i] * value[i] / (last_value[i] - value[i]), -trace->cell,
                                trace->cell);
            last_value[i] = value[i];
            points[i] = vec_along(points[i], step[i], direction);
            *converged &= fabs(step[i]) < trace->accuracy / CONVERGED;
        }
    }
    return RF_OK;
}

/* A stretch of the curve between two of its points, and the guide's points that lie between. */
typedef struct {
    vec2 from, to;
    size_t first, last;
} stretch;

/* The guide's point above a fraction of the chord. */
static vec2 guess(const tracing *trace, const stretch *part, double fraction)
{
    const vec2 chord = vec_sub(part->to, part->from);
    vec2 before = part->from;
    double passed = 0;
    for (size_t i = part->first + 1;; i++) {
        const vec2 after = i < part->last ? trace->guide[i] : part->to;
        const double reached = vec_dot(vec_sub(after, part->from), chord) / vec_dot(chord, chord);
        if (reached >= fraction || i >= part->last)
            return vec_along(before, (fraction - passed) / (reached - passed),
                             vec_sub(after, before));
        before = after;
        passed = reached;
    }
}

static bool is_nearly_straight(const tracing *trace, const stretch *part)
{
    const vec2 chord = vec_sub(part->to, part->from);
    for (size_t i = part->first; i < part->last; i++) {
        const vec2 step = vec_sub(trace->guide[i + 1], trace->guide[i]);
        if (part->last > part->first + 1 && vec_length(step) > trace->cell / SHORT_STEP &&
            vec_dot(step, chord) <= ALIGNED * vec_length(step) * vec_length(chord))
            return false;
    }
    return vec_length(chord) > 0;
}

/* Fits the curve as a graph over the chord, and from that again by arc length. */
static rf_status try_panel(tracing *trace, const stretch *part, bool *fitted)
{
    vec2 points[NODES], speeds[NODES], p[2];
    rfi_panel graph, lengths, panel;
    for (int i = 0; i < NODES; i++)
        points[i] = guess(trace, part, rfi_panel_node(0, 1, i));
    RFI_TRY(
        project(trace, NODES, points, vec_left(vec_unit(vec_sub(part->to, part->from))), fitted));
    *fitted = *fitted && vec_length(rfi_panel_fit(&graph, 0, 1, points)) < trace->accuracy;
    if (!*fitted)
        return RF_OK;
    for (int i = 0; i < NODES; i++) {
        rfi_panel_evaluate(&graph, rfi_panel_node(0, 1, i), 1, p);
        speeds[i] = (vec2){vec_length(p[1]), 0};
    }
    rfi_panel_fit(&lengths, 0, 1, speeds);
    const double length = rfi_panel_integrate_x(&lengths, 0);
    const rfi_series arc = {{&lengths, 1}};
    for (int i = 0; i < NODES; i++)
        points[i] =
            rfi_panel_point(&graph, rfi_series_invert(&arc, length, rfi_panel_node(0, length, i)));
    *fitted = vec_length(rfi_panel_fit(&panel, trace->length, trace->length + length, points)) <
              trace->accuracy;
    /* The nodes miss the ends, where a corner could hide. */
    const double miss = vec_distance(rfi_panel_point(&panel, panel.t0), part->from) +
                        vec_distance(rfi_panel_point(&panel, panel.t1), part->to);
    *fitted = *fitted && miss < END_MISS * trace->accuracy;
    if (*fitted) {
        RFI_PUSH(&trace->leaf->object.arena, trace->series->panels, panel);
        trace->length += length;
    }
    return RF_OK;
}

static rf_status not_smooth(const tracing *trace, vec2 near)
{
    return RFI_FAIL(trace->leaf->object.context, RF_ERROR_GEOMETRY,
                    "the implicit function's zero curve is not smooth near (%g, %g); build corners "
                    "by union and intersection, and make the box no larger than it needs to be",
                    near.x, near.y);
}

/* The normal of the guide at an inner point. Where it has none, any unit vector will do. */
static vec2 guide_normal(const vec2 *guide, size_t before, size_t after)
{
    const vec2 along = vec_sub(guide[after], guide[before]);
    return vec_length(along) > 0 ? vec_left(vec_unit(along)) : (vec2){0.6, 0.8};
}

static rf_status fit_stretch(tracing *trace, stretch part)
{
    bool done = false;
    if (is_nearly_straight(trace, &part))
        RFI_TRY(try_panel(trace, &part, &done));
    if (done)
        return RF_OK;
    const bool guided = part.last > part.first + 1;
    const size_t index = guided ? (part.first + part.last) / 2 : part.first;
    const vec2 chord = vec_sub(part.to, part.from);
    vec2 middle = guided ? trace->guide[index] : vec_along(part.from, 0.5, chord);
    if ((!guided && vec_length(chord) < LEAST_CHORD * trace->cell) ||
        trace->series->panels.count > MAX_PANELS)
        return not_smooth(trace, middle);
    RFI_TRY(project(trace, 1, &middle,
                    guided ? guide_normal(trace->guide, index - 1, index + 1)
                           : vec_left(vec_unit(chord)),
                    &done));
    if (!done)
        return not_smooth(trace, middle);
    RFI_TRY(fit_stretch(trace, (stretch){part.from, middle, part.first, index}));
    return fit_stretch(trace, (stretch){middle, part.to, index, guided ? part.last : index});
}

/* An open curve ends on the box, and must stay on it. */
static vec2 along_box(const tracing *trace, vec2 end)
{
    const bool on_side =
        lesser(end.x - trace->box.low.x, trace->box.high.x - end.x) < trace->accuracy;
    return on_side ? (vec2){0, 1} : (vec2){1, 0};
}

static rf_status check_joints(const tracing *trace)
{
    const rfi_panel *panels = trace->series->panels.items;
    const size_t count = trace->series->panels.count;
    for (size_t i = trace->series->periodic ? 0 : 1; i < count; i++) {
        const rfi_panel *previous = &panels[(i + count - 1) % count];
        vec2 before[2], after[2];
        rfi_panel_evaluate(previous, previous->t1, 1, before);
        rfi_panel_evaluate(&panels[i], panels[i].t0, 1, after);
        if (vec_distance(before[1], after[1]) > KINK)
            return not_smooth(trace, after[0]);
    }
    return RF_OK;
}

static rf_status fit_curve(tracing *trace, rfi_polyline *line)
{
    vec2 *guide = line->points.items;
    size_t last = 0;
    /* A curve through a grid node gives several points at nearly one place. */
    for (size_t i = 1; i < line->points.count; i++) {
        last += vec_distance(guide[i], guide[last]) > trace->cell / SAME_POINT ||
                (last == 0 && i + 1 == line->points.count);
        if (last && (i + 1 == line->points.count ||
                     vec_distance(guide[i], guide[last - 1]) > trace->cell / SAME_POINT))
            guide[last] = guide[i];
    }
    if (last == 1 && vec_distance(guide[0], guide[1]) < trace->accuracy)
        return RF_OK; /* the function only touches zero here */
    stretch whole = {guide[0], guide[last], 0, last};
    bool start_found, end_found = true;
    RFI_TRY(project(trace, 1, &whole.from,
                    line->closed ? guide_normal(guide, last - 1, 1) : along_box(trace, whole.from),
                    &start_found));
    if (line->closed)
        whole.to = whole.from;
    else
        RFI_TRY(project(trace, 1, &whole.to, along_box(trace, whole.to), &end_found));
    if (!start_found || !end_found)
        return not_smooth(trace, start_found ? whole.to : whole.from);
    rf_geometry *leaf = trace->leaf;
    RFI_NEW(&leaf->object.arena, trace->series, 1);
    trace->series->periodic = line->closed;
    trace->guide = guide;
    trace->length = 0;
    RFI_TRY(fit_stretch(trace, whole));
    RFI_TRY(check_joints(trace));
    RFI_PUSH(&leaf->object.arena, leaf->edges,
             (rfi_edge){rfi_curve_of_series(trace->series), leaf->edges.count, RFI_NO_SIDE});
    return RF_OK;
}

static rf_status trace_curves(rf_geometry *leaf, box2 box)
{
    RFI_SCRATCH(scratch, leaf->object.context);
    tracing trace = {.leaf = leaf,
                     .box = box,
                     .cell = box_extent(box) / (GRID - 1),
                     .accuracy =
                         RFI_NOISE * box_extent(box) + RFI_ROUNDOFF / 4 * box_magnitude(box)};
    const size_t count = (size_t)GRID * GRID;
    double *x, *y, *values;
    rfi_grid_values grid = {box, GRID, GRID};
    RFI_TRY(rfi_grid_points(scratch, &grid, &x, &y, &values));
    grid.values = values;
    RFI_TRY(sample(&trace, count, x, y, values));
    for (size_t i = 0; i < GRID; i++)
        leaf->reaches_box |= values[i] > 0 || values[count - 1 - i] > 0 || values[i * GRID] > 0 ||
                             values[i * GRID + GRID - 1] > 0;
    rfi_polylines lines = {0};
    RFI_TRY(rfi_contour(scratch, &grid, 0, &lines));
    RFI_FOR_EACH (line, lines)
        RFI_TRY(fit_curve(&trace, line));
    RFI_FOR_EACH (edge, leaf->edges)
        RFI_FOR_EACH (panel, edge->curve.series->panels)
            leaf->hash = rfi_hash_doubles(leaf->hash, 2,
                                          (double[]){panel->terms[0][0].x, panel->terms[0][0].y});
    return RF_OK;
}

rf_status rf_geometry_implicit(rf_context *context, double x0, double y0, double x1, double y1,
                               int order, double slope, rf_implicit_fn function, void *user,
                               rf_destroy_fn destroy, rf_geometry **shape)
{
    if (shape)
        *shape = NULL;
    RFI_OWNED rfi_callback *callback = NULL;
    RFI_TRY(rfi_callback_create(context, (rfi_any_fn)function, user, destroy, &callback));
    RFI_REQUIRE_POINTER(context, shape);
    RFI_REQUIRE(context, function, "function is NULL; pass the implicit function");
    RFI_TRY(rfi_require_box(context, x0, y0, x1, y1));
    RFI_REQUIRE(context, order >= 0, "order is %d; it must not be negative", order);
    RFI_REQUIRE(context, slope >= 0 && isfinite(slope),
                "slope is %g; it must be finite, and 0 or more", slope);

    RFI_OWNED rf_geometry *leaf = NULL;
    RFI_TRY(rfi_node_create(context, RFI_IMPLICIT, NULL, NULL, &leaf));
    leaf->function = rfi_retain(callback);
    leaf->function_order = order;
    leaf->parameter = slope;
    RFI_TRY(trace_curves(leaf, (box2){{x0, y0}, {x1, y1}}));
    if (!leaf->reaches_box)
        return RFI_HAND_OVER(leaf, shape);
    RFI_OWNED rf_geometry *frame = NULL;
    RFI_TRY(rf_geometry_rectangle(context, x0, y0, x1, y1, &frame));
    return rf_geometry_intersection(leaf, frame, shape);
}
