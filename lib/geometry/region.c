#include "geometry/region.h"

#include "core/roots.h"

/* An ellipse's coordinate turns round every half turn, so steps of a fifth of a turn miss none. */
enum { ELLIPSE_STEPS = 5 };

/* A slope under this is rounding, and has no sign. */
static const double LEVEL = 1e-10;

/* A disc fits when nothing is nearer to its centre than this share of its radius. */
static const double DISC_FITS = 0.98;

/* A loop is tried at about so many points, each for up to so many rounds. */
enum { DISC_PLACES = 16, DISC_ROUNDS = 60 };

/* Rays run upward, unless they would meet this many times fewer spans on the way to the right. */
static const double FAR_FEWER = 16;

typedef struct {
    const rfi_curve *curve;
    int axis, order;
    double value;
} coordinate;

static double coordinate_excess(const void *job, double t)
{
    const coordinate *of = job;
    vec2 p[2];
    rfi_curve_evaluate(of->curve, t, of->order, p);
    return vec_axis(p[of->order], of->axis) - of->value;
}

/* A curve through rounded points may ripple between any two, too gently to count as a bend. */
static rf_status add_ripple_samples(rfi_arena *arena, const rfi_curve *curve, rfi_doubles *samples)
{
    if (!curve->series || !curve->series->simple_loop)
        return RF_OK;
    for (double from = curve->t0, to; from < curve->t1; from = to) { // NOLINT(cert-flp30-c)
        to = lesser(rfi_curve_next_joint(curve, from), curve->t1);
        for (int k = 0; k < RFI_STEPS_A_PANEL; k++)
            RFI_PUSH(arena, *samples, from + (to - from) * k / RFI_STEPS_A_PANEL);
    }
    rfi_sort_doubles(samples->items, samples->count);
    return RF_OK;
}

/* The parameters where a coordinate turns round. */
static rf_status add_extremes(rfi_arena *arena, const rfi_curve *curve, int axis,
                              rfi_doubles *breaks)
{
    RFI_SCRATCH(scratch, arena->context);
    const coordinate slope = {curve, axis, 1, 0};
    const int steps = curve->kind == RFI_CURVE_ELLIPSE ? ELLIPSE_STEPS : rfi_curve_steps(curve);
    double last_t = 0, last = 0;
    rfi_doubles samples = {0};
    for (int i = 0; i <= steps; i++)
        RFI_PUSH(scratch, samples, rfi_curve_at(curve, (double)i / steps));
    RFI_TRY(add_ripple_samples(scratch, curve, &samples));
    RFI_FOR_EACH (t, samples) {
        vec2 p[2];
        rfi_curve_evaluate(curve, *t, 1, p);
        const double value = vec_axis(p[1], axis);
        if (fabs(value) < LEVEL * vec_length(p[1]))
            continue;
        if (value * last < 0)
            RFI_PUSH(arena, *breaks,
                     rfi_find_root(coordinate_excess, &slope, last_t, last, *t, value));
        last_t = *t;
        last = value;
    }
    return RF_OK;
}

static rf_status add_spans(rfi_arena *arena, const rfi_arc *arc, int index, rfi_doubles *breaks,
                           rfi_region *region)
{
    const rfi_curve *curve = &arc->curve;
    breaks->count = 0;
    for (int axis = 0; axis < 2 && curve->kind != RFI_CURVE_LINE; axis++)
        RFI_TRY(add_extremes(arena, curve, axis, breaks));
    rfi_sort_doubles(breaks->items, breaks->count);
    rfi_span span = {curve, index, curve->t0, curve->t0, arc->start, arc->start};
    for (size_t i = 0; i <= breaks->count; i++) {
        span.t0 = span.t1;
        span.start = span.end;
        span.t1 = i < breaks->count ? breaks->items[i] : curve->t1;
        span.end = i < breaks->count ? rfi_curve_point(curve, span.t1) : arc->end;
        RFI_PUSH(arena, region->spans, span);
    }
    return RF_OK;
}

rf_status rfi_region_build(rfi_arena *arena, size_t count, const rfi_arc *arcs, rfi_region *region)
{
    rfi_doubles breaks = {0};
    box2 *boxes;
    vec2 total = {0, 0}; /* over the box's size, how many spans a line along the other axis meets */
    *region = (rfi_region){.box = box_empty()};
    for (size_t i = 0; i < count; i++)
        RFI_TRY(add_spans(arena, &arcs[i], (int)i, &breaks, region));
    RFI_NEW(arena, boxes, region->spans.count);
    for (size_t i = 0; i < region->spans.count; i++) {
        boxes[i] = rfi_span_box(&region->spans.items[i]);
        region->box = box_join(region->box, boxes[i]);
        total = vec_add(total, box_size(boxes[i]));
    }
    const vec2 size = box_size(region->box);
    region->rays_run_right = total.x * size.y > FAR_FEWER * total.y * size.x;
    return rfi_box_tree_build(arena, region->spans.count, boxes, &region->tree);
}

/* On an ellipse the coordinate is centre + amplitude cos(t - phase), monotone for half a turn. */
static double solve_on_ellipse(const rfi_span *span, int axis, double value)
{
    const rfi_curve *curve = span->curve;
    const vec2 wave = {vec_axis(curve->a, axis),
                       (curve->reversed ? -1 : 1) * vec_axis(curve->b, axis)};
    const double middle = (span->t0 + span->t1) / 2;
    const double phase = middle - remainder(middle - atan2(wave.y, wave.x), 2 * M_PI);
    const double angle =
        acos(clamp((value - vec_axis(curve->origin, axis)) / vec_length(wave), -1, 1));
    return clamp(phase + copysign(angle, middle - phase), span->t0, span->t1);
}

double rfi_span_solve(const rfi_span *span, int axis, double value)
{
    const double first = vec_axis(span->start, axis) - value,
                 last = vec_axis(span->end, axis) - value;
    if (first == 0 || last == 0 || (first < 0) == (last < 0))
        return fabs(first) <= fabs(last) ? span->t0 : span->t1;
    if (span->curve->kind == RFI_CURVE_LINE)
        return span->t0 + (span->t1 - span->t0) * first / (first - last);
    if (span->curve->kind == RFI_CURVE_ELLIPSE)
        return solve_on_ellipse(span, axis, value);
    const coordinate position = {span->curve, axis, 0, value};
    return rfi_find_root(coordinate_excess, &position, span->t0, first, span->t1, last);
}

/* Moves an end along the span until its coordinate is between the bounds. */
static void clip_end(rfi_span *span, int axis, double low, double high, double *t, vec2 *end)
{
    const double target = clamp(vec_axis(*end, axis), low, high);
    if (target == vec_axis(*end, axis))
        return;
    const box2 range = rfi_span_box(span);
    *t = rfi_span_solve(span, axis, target);
    const vec2 point = rfi_curve_point(span->curve, *t);
    *end = axis ? (vec2){clamp(point.x, range.low.x, range.high.x), target}
                : (vec2){target, clamp(point.y, range.low.y, range.high.y)};
}

bool rfi_span_clip(rfi_span *span, box2 box)
{
    for (int axis = 0; axis < 2; axis++) {
        if (!box_meets(rfi_span_box(span), box))
            return false;
        const double low = vec_axis(box.low, axis), high = vec_axis(box.high, axis);
        clip_end(span, axis, low, high, &span->t0, &span->start);
        clip_end(span, axis, low, high, &span->t1, &span->end);
    }
    return true;
}

/* By the spans that a ray from the point crosses. */
int rfi_region_winding(const rfi_region *region, vec2 point)
{
    const int across = region->rays_run_right, along = !across;
    const box2 ray = {point, across ? (vec2){INFINITY, point.y} : (vec2){point.x, INFINITY}};
    const double place = vec_axis(point, across), from = vec_axis(point, along);
    int winding = 0;
    RFI_FOR_EACH_MEETING (i, &region->tree, ray) {
        const rfi_span *span = &region->spans.items[i];
        const bool forward = vec_axis(span->start, across) <= place;
        if (forward != (vec_axis(span->end, across) <= place) &&
            (from < vec_axis(rfi_span_box(span).low, along) ||
             from < vec_axis(rfi_curve_point(span->curve, rfi_span_solve(span, across, place)),
                             along)))
            winding += forward == across ? 1 : -1;
    }
    return winding;
}

bool rfi_region_contains(const rfi_region *region, vec2 point)
{
    return rfi_region_winding(region, point) % 2;
}

bool rfi_region_arcs_cut(const rfi_region *region, const bool *marks, box2 box)
{
    RFI_FOR_EACH_MEETING (i, &region->tree, box) {
        rfi_span span = region->spans.items[i];
        if ((!marks || marks[span.arc]) && rfi_span_clip(&span, box))
            return true;
    }
    return false;
}

bool rfi_region_cuts(const rfi_region *region, box2 box)
{
    return rfi_region_arcs_cut(region, NULL, box);
}

static void try_span(const rfi_span *span, vec2 point, rfi_nearest *best)
{
    const rfi_curve part = rfi_curve_part(*span->curve, span->t0, span->t1);
    const double t = rfi_curve_nearest(&part, point),
                 distance = vec_distance(rfi_curve_point(&part, t), point);
    if (distance < best->distance)
        *best = (rfi_nearest){span->arc, t, distance};
}

rfi_nearest rfi_region_nearest(const rfi_region *region, vec2 point)
{
    rfi_nearest best = {0, 0, INFINITY};
    const int guess = rfi_box_tree_nearby(&region->tree, point);
    try_span(&region->spans.items[guess], point, &best);
    RFI_FOR_EACH_MEETING (i, &region->tree, box_around(point, best.distance))
        if (i != guess &&
            box_distance(rfi_span_box(&region->spans.items[i]), point) < best.distance)
            try_span(&region->spans.items[i], point, &best);
    return best;
}

rfi_disc rfi_fit_disc(const rfi_region *region, const rfi_arc *arcs, vec2 point, vec2 normal,
                      double radius, int rounds)
{
    for (int round = 0; round < rounds; round++) {
        const rfi_nearest nearest = rfi_region_nearest(region, vec_along(point, radius, normal));
        const vec2 chord = vec_sub(rfi_curve_point(&arcs[nearest.arc].curve, nearest.t), point);
        if (nearest.distance > DISC_FITS * radius || vec_dot(chord, normal) <= 0)
            break;
        radius = vec_dot(chord, chord) / (2 * vec_dot(chord, normal));
    }
    return (rfi_disc){vec_along(point, radius, normal), radius};
}

rfi_disc rfi_deepest_disc(const rfi_region *region, const rfi_arc *arcs, const rfi_loop *loop,
                          double radius)
{
    const int stride = 1 + loop->count / DISC_PLACES, places = 1 + DISC_PLACES / loop->count;
    rfi_disc best = {0};
    for (int i = 0; i < loop->count; i += stride)
        for (int k = 0; k < places; k++) {
            const rfi_curve *curve = &arcs[loop->first + i].curve;
            const double t = rfi_curve_at(curve, (k + 0.5) / places);
            const vec2 normal =
                vec_scale(copysign(1, radius), vec_left(rfi_curve_tangent(curve, t)));
            const rfi_disc disc = rfi_fit_disc(region, arcs, rfi_curve_point(curve, t), normal,
                                               fabs(radius), DISC_ROUNDS);
            best = disc.radius > (1 + RFI_TIE) * best.radius ? disc : best;
        }
    return best;
}
