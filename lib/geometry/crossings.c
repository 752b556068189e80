#include "geometry/crossings.h"

#include "core/box_tree.h"
#include "core/roots.h"
#include "core/watch.h"
#include "geometry/point_set.h"

#include <stdlib.h>

/* A closed curve is entered at the one of ENTRIES points that is farthest from the other curve. */
enum { MAX_CUTS = 8000000, ENTRIES = 7 };

/* A point is on a curve within so many slacks: more than the one by which it was found. */
static const double ON_CURVE = 1.5;

/* The first curve's distance to the left of the second, and its rate of change. */
typedef struct {
    double t, height, rate;
    bool extreme;
} station;

typedef struct {
    rfi_arena *arena;
    const rfi_curve *curves;
    double tolerance;
    rfi_crossings *found;
    int first, second;
    rfi_curve whole_second; /* an arc is completed, lest the height jump between its ends */
    RFI_LIST(station) stations;
} search;

static rf_status add_cut(const search *work, int curve, double t, vec2 point)
{
    const rfi_curve *cut = &work->curves[curve];
    RFI_CHECK(work->arena->context, work->found->cuts.count < MAX_CUTS, RF_ERROR_LIMIT,
              "the shapes cross each other at over %d points; simplify the geometry", MAX_CUTS / 2);
    if (cut->closed && t >= cut->t1)
        t -= cut->t1 - cut->t0;
    RFI_PUSH(work->arena, work->found->cuts, (rfi_cut){curve, -1, t, point});
    return RF_OK;
}

/* Cuts both curves at a point of one, if the other passes through it. */
static rf_status cut_if_shared(const search *work, int one, double t, int other)
{
    const vec2 point = rfi_curve_point(&work->curves[one], t);
    const double s = rfi_curve_nearest(&work->curves[other], point);
    if (vec_distance(rfi_curve_point(&work->curves[other], s), point) >
        ON_CURVE * rfi_slack(work->tolerance, point))
        return RF_OK;
    RFI_TRY(add_cut(work, one, t, point));
    return add_cut(work, other, s, point);
}

static station station_at(const search *work, double t)
{
    const rfi_curve *second = &work->whole_second;
    vec2 p[2], q[2];
    rfi_curve_evaluate(&work->curves[work->first], t, 1, p);
    rfi_curve_evaluate(second, second->kind == RFI_CURVE_LINE ? 0 : rfi_curve_nearest(second, p[0]),
                       1, q);
    const vec2 tangent = vec_unit(q[1]);
    return (station){t, vec_cross(tangent, vec_sub(p[0], q[0])), vec_cross(tangent, p[1]), false};
}

static double height_at(const void *job, double t)
{
    return station_at(job, t).height;
}
static double rate_at(const void *job, double t)
{
    return station_at(job, t).rate;
}

/* Samples the height with its extrema, so that it is monotone between stations. A closed curve is
 * entered away from the other, so that no contact straddles the seam. */
static rf_status survey(search *work)
{
    const rfi_curve *curve = &work->curves[work->first];
    const int steps = rfi_curve_steps(curve);
    station last = station_at(work, curve->t0);
    for (int i = 1; curve->closed && i < ENTRIES; i++) {
        const station other = station_at(work, rfi_curve_at(curve, (double)i / ENTRIES));
        if (fabs(other.height) > fabs(last.height))
            last = other;
    }
    const double shift = last.t - curve->t0;
    work->stations.count = 0;
    RFI_PUSH(work->arena, work->stations, last);
    for (int i = 1; i <= steps; i++) {
        const station next = station_at(work, shift + rfi_curve_at(curve, (double)i / steps));
        if ((last.rate < 0) != (next.rate < 0) &&
            greater(fabs(last.height), fabs(next.height)) > work->tolerance) {
            station turning = station_at(
                work, rfi_find_root(rate_at, work, last.t, last.rate, next.t, next.rate));
            turning.extreme = true;
            RFI_PUSH(work->arena, work->stations, turning);
        }
        RFI_PUSH(work->arena, work->stations, last = next);
    }
    return RF_OK;
}

/* Stations `from` to `to` lie on the second curve: a touch, a crossing, or the curves coincide. */
static rf_status cut_contact(const search *work, size_t from, size_t to)
{
    const station *stations = work->stations.items;
    if (from == 0 && to + 1 == work->stations.count) {
        RFI_TRY(cut_if_shared(work, work->first, work->curves[work->first].t0, work->second));
        return cut_if_shared(work, work->second, work->curves[work->second].t0, work->first);
    }
    size_t chosen = from == 0 ? 0 : to + 1 == work->stations.count ? to : (from + to) / 2;
    for (size_t i = from; i <= to; i++)
        if (stations[i].extreme && from > 0 && to + 1 < work->stations.count)
            chosen = i;
    return cut_if_shared(work, work->first, stations[chosen].t, work->second);
}

static rf_status cut_pair(search *work)
{
    for (int k = 0; k < 2; k++) {
        const int one = k ? work->second : work->first, other = k ? work->first : work->second;
        if (!work->curves[one].closed) {
            RFI_TRY(cut_if_shared(work, one, work->curves[one].t0, other));
            RFI_TRY(cut_if_shared(work, one, work->curves[one].t1, other));
        }
    }
    work->whole_second = work->curves[work->second];
    if (work->whole_second.kind == RFI_CURVE_ELLIPSE && !work->whole_second.closed)
        work->whole_second.t1 = work->whole_second.t0 + 2 * M_PI;
    RFI_TRY(survey(work));
    const station *at = work->stations.items;
    const size_t count = work->stations.count;
    for (size_t i = 0; i < count; i++) {
        if (fabs(at[i].height) <= work->tolerance) {
            const size_t from = i;
            while (i + 1 < count && fabs(at[i + 1].height) <= work->tolerance)
                i++;
            RFI_TRY(cut_contact(work, from, i));
        } else if (i + 1 < count && fabs(at[i + 1].height) > work->tolerance &&
                   (at[i].height < 0) != (at[i + 1].height < 0)) {
            const double t = rfi_find_root(height_at, work, at[i].t, at[i].height, at[i + 1].t,
                                           at[i + 1].height);
            RFI_TRY(cut_if_shared(work, work->first, t, work->second));
        }
    }
    return RF_OK;
}

static bool circles_apart(const rfi_curve *a, const rfi_curve *b, double tolerance)
{
    if (a->kind != RFI_CURVE_ELLIPSE || !rfi_curve_is_circle(a) || !rfi_curve_is_circle(b))
        return false;
    const double distance = vec_distance(a->origin, b->origin), ra = vec_length(a->a),
                 rb = vec_length(b->a);
    return distance > ra + rb + 2 * tolerance || distance < fabs(ra - rb) - 2 * tolerance;
}

/* Whether the line `a` lies wholly to one side of the line `b`. */
static bool lies_beside(const rfi_curve *a, const rfi_curve *b, double tolerance)
{
    if (a->kind != RFI_CURVE_LINE || b->kind != RFI_CURVE_LINE)
        return false;
    const double sign = a->reversed ? -1 : 1;
    const vec2 p = vec_along(a->origin, sign * a->t0, a->a),
               q = vec_along(a->origin, sign * a->t1, a->a);
    const double first = vec_cross(b->a, vec_sub(p, b->origin)),
                 second = vec_cross(b->a, vec_sub(q, b->origin)),
                 margin = RFI_VERTEX_REACH * rfi_slack(rfi_slack(tolerance, p), q) *
                          (fabs(b->a.x) + fabs(b->a.y));
    return lesser(first, second) > margin || greater(first, second) < -margin;
}

static bool sides_of_one_loop(const rfi_curve *a, const rfi_curve *b)
{
    return a->series && b->series && a->series != b->series && a->series->simple_loop &&
           a->series->simple_loop == b->series->simple_loop &&
           vec_distance(a->origin, b->origin) == 0 && vec_distance(a->a, b->a) == 0;
}

static int by_abscissa(const void *a, const void *b)
{
    const rfi_cut *p = a, *q = b;
    if (p->point.x != q->point.x)
        return p->point.x < q->point.x ? -1 : 1;
    return (p->point.y > q->point.y) - (p->point.y < q->point.y);
}

static int along_curves(const void *a, const void *b)
{
    const rfi_cut *p = a, *q = b;
    return p->curve != q->curve ? p->curve - q->curve : (p->t > q->t) - (p->t < q->t);
}

static rf_status merge_vertices(const search *work)
{
    rfi_crossings *found = work->found;
    if (!found->cuts.count)
        return RF_OK;
    qsort(found->cuts.items, found->cuts.count, sizeof(rfi_cut), by_abscissa);
    double widest = 0;
    rfi_point_set vertices;
    RFI_FOR_EACH (cut, found->cuts)
        widest = greater(widest, RFI_VERTEX_REACH * rfi_slack(work->tolerance, cut->point));
    RFI_TRY(rfi_point_set_create(work->arena, found->cuts.count, widest, &vertices));
    RFI_FOR_EACH (cut, found->cuts)
        cut->vertex = rfi_point_set_enter(
            &vertices, cut->point, RFI_VERTEX_REACH * rfi_slack(work->tolerance, cut->point));
    found->vertices.items = vertices.points;
    found->vertices.count = (size_t)vertices.count;
    qsort(found->cuts.items, found->cuts.count, sizeof(rfi_cut), along_curves);
    return RF_OK;
}

rf_status rfi_find_crossings(rfi_arena *arena, size_t count, const rfi_curve *curves,
                             const int *groups, double tolerance, rfi_crossings *crossings)
{
    search work = {.arena = arena, .curves = curves, .tolerance = tolerance, .found = crossings};
    box2 *boxes;
    rfi_box_tree tree;
    *crossings = (rfi_crossings){0};
    RFI_NEW(arena, boxes, count);
    for (size_t i = 0; i < count; i++)
        boxes[i] = box_padded(rfi_curve_bounds(&curves[i]), 2 * tolerance);
    RFI_TRY(rfi_box_tree_build(arena, count, boxes, &tree));
    for (int i = 0; i < (int)count; i++) {
        for (int end = 0; end < 2 && !curves[i].closed; end++) {
            const double t = rfi_curve_at(&curves[i], end);
            RFI_TRY(add_cut(&work, i, t, rfi_curve_point(&curves[i], t)));
        }
        RFI_TRY(rfi_poll(arena->context));
        RFI_FOR_EACH_MEETING (j, &tree, boxes[i]) {
            if (j <= i || (groups && groups[i] >= 0 && groups[i] == groups[j]) ||
                lies_beside(&curves[i], &curves[j], tolerance) ||
                circles_apart(&curves[i], &curves[j], tolerance) ||
                sides_of_one_loop(&curves[i], &curves[j]))
                continue;
            /* Walk along the curve with the finer features, and measure from the other. */
            const bool straight_i = curves[i].kind == RFI_CURVE_LINE,
                       straight_j = curves[j].kind == RFI_CURVE_LINE;
            const bool walk_i = straight_i != straight_j
                                    ? straight_j
                                    : box_extent(boxes[i]) <= box_extent(boxes[j]);
            work.first = walk_i ? i : j;
            work.second = walk_i ? j : i;
            RFI_TRY(cut_pair(&work));
        }
    }
    return merge_vertices(&work);
}

rf_status rfi_cut_curves(rfi_arena *arena, size_t count, const rfi_curve *curves,
                         const rfi_crossings *crossings, rfi_links *links)
{
    const rfi_cut *cuts = crossings->cuts.items;
    size_t next = 0;
    for (int i = 0; i < (int)count; i++) {
        const rfi_curve *curve = &curves[i];
        const size_t first = next;
        while (next < crossings->cuts.count && cuts[next].curve == i)
            next++;
        if (first == next) {
            const vec2 start = rfi_curve_point(curve, curve->t0);
            RFI_PUSH(arena, *links, (rfi_link){{*curve, start, start, i}, -1, -1});
        }
        for (size_t k = first; k + !curve->closed < next; k++) {
            const rfi_cut *from = &cuts[k], *to = &cuts[k + 1 < next ? k + 1 : first];
            const double end = to->t + (k + 1 < next ? 0 : curve->t1 - curve->t0);
            if (from->vertex == to->vertex && end - from->t < (curve->t1 - curve->t0) / 2)
                continue;
            const rfi_arc arc = {rfi_curve_part(*curve, from->t, end),
                                 crossings->vertices.items[from->vertex],
                                 crossings->vertices.items[to->vertex], i};
            RFI_PUSH(arena, *links, (rfi_link){arc, from->vertex, to->vertex});
        }
    }
    return RF_OK;
}

void rfi_points_beside(const rfi_curve *curve, double tolerance, vec2 sides[2])
{
    const vec2 middle = rfi_curve_point_at(curve, 0.5);
    const vec2 left = vec_left(rfi_curve_tangent(curve, rfi_curve_at(curve, 0.5)));
    const double offset = 2 * rfi_slack(tolerance, middle);
    sides[0] = vec_along(middle, offset, left);
    sides[1] = vec_along(middle, -offset, left);
}
