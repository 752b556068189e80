#include "problem/tip.h"

#include "core/roots.h"

/* A curved wall has so many samples in a tip's length, and at least so many between two joints. */
enum { SAMPLES_A_TIP = 16, SAMPLES_A_PANEL = 4 };

/* The apex and the axis are found from each other. Each round gains about the tip's length over its
 * radius. */
enum { AXIS_ROUNDS = 4 };

typedef struct {
    int wall;
    double t;
    vec2 point, tangent;
    double distance, turning; /* from the first sample; a body's wall runs clockwise */
} sample;

typedef RFI_LIST(sample) samples;

static rf_status add_sample(rfi_arena *scratch, sample next, samples *all)
{
    if (all->count) {
        const sample *last = &all->items[all->count - 1];
        next.distance = last->distance + vec_distance(last->point, next.point);
        next.turning = last->turning - vec_angle(last->tangent, next.tangent);
    }
    RFI_PUSH(scratch, *all, next);
    return RF_OK;
}

static sample sample_at(const rfi_domain *domain, int wall, double t)
{
    const rfi_curve *curve = &domain->arcs[wall].curve;
    return (sample){wall, t, rfi_curve_point(curve, t), rfi_curve_tangent(curve, t)};
}

static rf_status sample_wall(rfi_arena *scratch, const rfi_domain *domain, int wall, double spacing,
                             samples *all)
{
    const rfi_curve *curve = &domain->arcs[wall].curve;
    for (double from = curve->t0, to; from < curve->t1; from = to) { // NOLINT(cert-flp30-c)
        to = lesser(rfi_curve_next_joint(curve, from), curve->t1);
        const rfi_curve part = rfi_curve_part(*curve, from, to);
        const int steps = SAMPLES_A_PANEL + (int)(rfi_curve_rough_length(&part) / spacing);
        for (int k = 0; k < steps; k++)
            RFI_TRY(
                add_sample(scratch, sample_at(domain, wall, from + (to - from) * k / steps), all));
    }
    return add_sample(scratch, sample_at(domain, wall, curve->t1), all);
}

/* The point that is `reach` along the wall from `apex`, which lies at or just after `near`. */
static vec2 point_along(const sample *near, vec2 apex, double reach)
{
    const double distance = near->distance + vec_distance(near->point, apex) + reach;
    while (near->distance > distance)
        near--;
    while (near[1].distance <= distance)
        near++;
    return vec_along(near->point, (distance - near->distance) / (near[1].distance - near->distance),
                     vec_sub(near[1].point, near->point));
}

typedef struct {
    const rfi_curve *curve;
    vec2 axis;
} ascent;

static double climb(const void *job, double t)
{
    const ascent *along = job;
    return vec_dot(along->axis, rfi_curve_tangent(along->curve, t));
}

/* Moves the tip to the farthest point along the axis, and returns the sample before that. */
static const sample *find_apex(const rfi_domain *domain, const sample *first, const sample *last,
                               vec2 axis, rfi_tip *tip)
{
    const sample *top = first;
    for (const sample *each = first; each < last; each++)
        if (vec_dot(axis, each->tangent) > 0 && vec_dot(axis, each[1].tangent) <= 0 &&
            (top == first || vec_dot(axis, vec_sub(each->point, top->point)) > 0))
            top = each;
    const ascent along = {&domain->arcs[top[1].wall].curve, axis};
    const double before = vec_dot(axis, top->tangent), after = vec_dot(axis, top[1].tangent);
    const bool joint = top->wall != top[1].wall || top->t > top[1].t;
    const double t = joint || before <= 0 || after >= 0
                         ? top[1].t
                         : rfi_find_root(climb, &along, top->t, before, top[1].t, after);
    tip->wall = top[1].wall;
    tip->t = joint && domain->walls[tip->wall].has_corner ? NAN : t;
    tip->point = rfi_curve_point(along.curve, t);
    return top;
}

/* The axis runs to the apex from between the two sides. Their tangents would give it too, but those
 * ripple beside a tip that few points describe. */
static rfi_tip tip_between(const rfi_domain *domain, const sample *first, const sample *last,
                           double length)
{
    const sample *near = first;
    while (near->turning < (first->turning + last->turning) / 2)
        near++;
    rfi_tip tip = {last->turning - first->turning, .point = near->point};
    for (int round = 0; round < AXIS_ROUNDS; round++) {
        const vec2 between = vec_scale(0.5, vec_add(point_along(near, tip.point, -length / 2),
                                                    point_along(near, tip.point, length / 2)));
        near = find_apex(domain, first, last, vec_sub(tip.point, between), &tip);
    }
    return tip;
}

rf_status rfi_find_tip(const rfi_domain *domain, const rfi_loop *loop, vec2 direction,
                       double length, rfi_tip *tip)
{
    RFI_SCRATCH(scratch, domain->object.context);
    samples all = {0};
    for (int wall = loop->first; wall < loop->first + loop->count; wall++)
        RFI_TRY(sample_wall(scratch, domain, wall, length / SAMPLES_A_TIP, &all));
    const size_t count = all.count;
    for (size_t i = 0; i < 2 * count; i++) /* a lap to spare on each side of the one searched */
        RFI_TRY(add_sample(scratch, all.items[i], &all));
    const sample *best_first = NULL, *best_last = NULL;
    double most = 0;
    for (size_t i = count, j = count; i < 2 * count; i++) {
        const sample *first = &all.items[i];
        while (all.items[j + 1].distance <= first->distance + length)
            j++;
        if (all.items[j].turning - first->turning > most &&
            vec_dot(vec_sub(first->point, loop->centroid), direction) >= 0) {
            best_first = first;
            best_last = &all.items[j];
            most = best_last->turning - first->turning;
        }
    }
    *tip = best_first ? tip_between(domain, best_first, best_last, length) : (rfi_tip){0};
    return RF_OK;
}
