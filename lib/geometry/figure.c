#include "geometry/figure.h"

#include <stdlib.h>

/* With the shape to the left of its edges, the first one above a point tells. Where two are about
 * as near, they are counted instead. */
static bool is_on_the_left(const rfi_figure *figure, vec2 point)
{
    const rfi_region *region = &figure->region;
    const double margin = 2 * RFI_VERTEX_REACH * figure->blur;
    box2 ray = {point, {point.x, INFINITY}};
    double nearest[2] = {INFINITY, INFINITY}; /* of those that run right, and left */
    RFI_FOR_EACH_MEETING (i, &region->tree, ray) {
        const rfi_span *span = &region->spans.items[i];
        const bool leftward = span->start.x > point.x;
        if (leftward == (span->end.x > point.x))
            continue;
        const double y = rfi_curve_point(span->curve, rfi_span_solve(span, 0, point.x)).y;
        if (y > point.y) {
            nearest[leftward] = lesser(nearest[leftward], y);
            ray.high.y = lesser(ray.high.y, y + margin);
        }
    }
    return fabs(nearest[0] - nearest[1]) <= margin ? rfi_region_contains(region, point)
                                                   : nearest[1] < nearest[0];
}

bool rfi_figure_contains(const rfi_figure *figure, vec2 point)
{
    if (figure->rule == RFI_ON_THE_LEFT)
        return is_on_the_left(figure, point);
    const int winding = rfi_region_winding(&figure->region, point);
    return figure->rule == RFI_NONZERO ? winding : winding % 2;
}

/* The Hessian is -k / (1 - k d) along the level curve, where the wall has the curvature k. Nearest
 * to a corner, the level curve is a circle round it. */
static void signed_distance(const rfi_figure *figure, vec2 point, double values[6])
{
    const rfi_nearest nearest = rfi_region_nearest(&figure->region, point);
    const rfi_curve *curve = &figure->arcs[nearest.arc].curve;
    const double inward = figure->clockwise ? -1 : 1,
                 d = rfi_figure_contains(figure, point) ? nearest.distance : -nearest.distance;
    const bool corner = !curve->closed && (nearest.t == curve->t0 || nearest.t == curve->t1);
    const double curvature = inward * rfi_curve_curvature(curve, nearest.t),
                 bend = corner ? 1 / d : -curvature / (1 - curvature * d);
    const vec2 n = corner ? vec_scale(1 / d, vec_sub(point, rfi_curve_point(curve, nearest.t)))
                          : vec_scale(inward, vec_left(rfi_curve_tangent(curve, nearest.t)));
    values[0] = d;
    values[1] = n.x;
    values[2] = n.y;
    values[3] = bend * n.y * n.y;
    values[4] = -bend * n.x * n.y;
    values[5] = bend * n.x * n.x;
}

static int distance_function(void *user, size_t count, const double *x, const double *y, int order,
                             double *derivatives)
{
    const size_t rows = order == 0 ? 1 : order == 1 ? 3 : 6;
    for (size_t i = 0; i < count; i++) {
        double values[6] = {NAN, NAN, NAN, NAN, NAN, NAN};
        if (isfinite(square(x[i]) + square(y[i])))
            signed_distance(user, (vec2){x[i], y[i]}, values);
        for (size_t k = 0; k < rows; k++)
            derivatives[k * count + i] = values[k];
    }
    return 0;
}

rf_status rfi_figure_index(rf_geometry *leaf, const rfi_arc *arcs)
{
    RFI_NEW(&leaf->object.arena, leaf->figure, 1);
    leaf->figure->arcs = arcs;
    return rfi_region_build(&leaf->object.arena, leaf->edges.count, arcs, &leaf->figure->region);
}

rf_status rfi_figure_attach(rf_geometry *leaf, const rfi_arc *arcs, bool clockwise)
{
    RFI_TRY(rfi_figure_index(leaf, arcs));
    leaf->figure->clockwise = clockwise;
    leaf->function_order = 2;
    leaf->parameter = 1; /* the slope of a distance */
    return rfi_callback_create(leaf->object.context, (rfi_any_fn)distance_function, leaf->figure,
                               NULL, &leaf->function);
}

static int by_series(const void *a, const void *b)
{
    const uintptr_t p = (uintptr_t)(*(rfi_curve *const *)a)->series,
                    q = (uintptr_t)(*(rfi_curve *const *)b)->series;
    return (p > q) - (p < q);
}

/* Parts of one series go on sharing it. */
static rf_status copy_series(rf_geometry *leaf, size_t count, rfi_arc *arcs)
{
    RFI_SCRATCH(scratch, leaf->object.context);
    RFI_LIST(rfi_curve *) curves = {0};
    const rfi_series *original = NULL;
    rfi_series *copy = NULL;
    for (size_t i = 0; i < count; i++)
        if (arcs[i].curve.series)
            RFI_PUSH(scratch, curves, &arcs[i].curve);
    if (curves.count)
        qsort((void *)curves.items, curves.count, sizeof(rfi_curve *), by_series);
    RFI_FOR_EACH (curve, curves) {
        if (!copy || (*curve)->series != original) {
            original = (*curve)->series;
            RFI_COPY(&leaf->object.arena, copy, original, 1);
            RFI_COPY(&leaf->object.arena, copy->panels.items, original->panels.items,
                     original->panels.count);
            copy->simple_loop = original->simple_loop ? leaf : NULL;
        }
        (*curve)->series = copy;
    }
    return RF_OK;
}

static rf_status add_edge(rf_geometry *leaf, const rfi_arc *arc, const rfi_edge *labels)
{
    rfi_edge *edge = &leaf->edges.items[leaf->edges.count++];
    const vec2 inner = rfi_curve_point_at(&arc->curve, 0.4); /* off any axis of symmetry */
    *edge = labels ? labels[arc->source] : (rfi_edge){.number = (size_t)arc->source};
    edge->curve = arc->curve;
    if (edge->aliases.count)
        RFI_COPY(&leaf->object.arena, edge->aliases.items, labels[arc->source].aliases.items,
                 edge->aliases.count);
    leaf->hash =
        rfi_hash_doubles(leaf->hash, 4, (double[]){arc->start.x, arc->start.y, inner.x, inner.y});
    return RF_OK;
}

rf_status rfi_figure_create(rf_context *context, size_t count, const rfi_arc *arcs,
                            const rfi_edge *labels, rfi_figure_rule rule, rf_geometry **result)
{
    RFI_OWNED rf_geometry *leaf = NULL;
    RFI_TRY(rfi_node_create(context, RFI_IMPLICIT, NULL, NULL, &leaf));
    rfi_arc *kept;
    double blur = 0;
    RFI_COPY(&leaf->object.arena, kept, arcs, count);
    RFI_NEW_RAW(&leaf->object.arena, leaf->edges.items, count);
    if (rule == RFI_ON_THE_LEFT)
        RFI_TRY(copy_series(leaf, count, kept));
    for (size_t i = 0; i < count; i++) {
        RFI_TRY(add_edge(leaf, &kept[i], labels));
        blur = greater(blur, rfi_arc_blur(&kept[i]));
    }
    RFI_TRY(rule == RFI_ON_THE_LEFT ? rfi_figure_attach(leaf, kept, false)
                                    : rfi_figure_index(leaf, kept));
    leaf->figure->rule = rule;
    leaf->figure->blur = blur;
    return RFI_HAND_OVER(leaf, result);
}
