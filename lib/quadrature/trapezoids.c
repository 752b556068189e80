#include "quadrature/trapezoids.h"

/* What is thinner than the boundary's blur is left out, but that counts for between these shares of
 * the box, and for no less than the rounding of its coordinates. */
static const double LEAST_BLUR = 1e-11, MOST_BLUR = 1e-6, ROUNDING = 2e-15;

/* The leader is the bound whose parameter runs across, which keeps it smooth where it turns
 * vertical. The trapezoid is halved if the other bound is steep at a side, with a flatness under
 * STEEP, and under STEEPER times the leader's. */
static const double STEEP = 0.5, STEEPER = 0.7;

typedef struct {
    const rfi_span *whole;
    rfi_span inside; /* its part in the box */
    double height;   /* in the middle of the slab at hand */
} crossing;

typedef struct {
    rfi_arena *arena;
    const rfi_region *region;
    box2 box;
    vec2 thin;
    RFI_LIST(crossing) crossings;
    crossing **stack;
    rfi_trapezoids *parts;
} cutting;

static double height_at(const rfi_span *span, double x)
{
    return rfi_curve_point(span->curve, rfi_span_solve(span, 0, x)).y;
}

static rfi_bound bound_between(const cutting *cut, const crossing *edge, double level, double x0,
                               double x1)
{
    rfi_bound bound = {.y = {level, level}};
    if (!edge)
        return bound;
    const rfi_span *span = &edge->inside;
    const bool rightwards = span->end.x > span->start.x;
    for (int side = 0; side < 2; side++) {
        /* At the span's own end its parameter is known better than x could tell it. */
        const bool end = rightwards == side;
        const double x = side ? x1 : x0;
        const bool at_end = fabs((end ? span->end : span->start).x - x) <= cut->thin.x;
        bound.t[side] = at_end ? (end ? span->t1 : span->t0) : rfi_span_solve(span, 0, x);
        bound.y[side] = at_end ? (end ? span->end : span->start).y
                               : rfi_curve_point(span->curve, bound.t[side]).y;
    }
    bound.span = span->curve->kind == RFI_CURVE_LINE ? NULL : edge->whole;
    return bound;
}

/* The cosine of the slope at a side: 0 where the bound is vertical. */
static double flatness(const rfi_bound *bound, int side)
{
    return bound->span ? fabs(rfi_curve_tangent(bound->span->curve, bound->t[side]).x) : INFINITY;
}

double rfi_trapezoid_height(const rfi_trapezoid *part, int side, double x)
{
    const rfi_bound *bound = &part->bound[side];
    if (bound->span)
        return height_at(bound->span, x);
    return bound->y[0] + (bound->y[1] - bound->y[0]) * (x - part->x[0]) / (part->x[1] - part->x[0]);
}

/* Where a side of the box passes a cusp within rounding, it cuts off a part in which the distances
 * from the walls are all noise. */
static bool is_sliver(const cutting *cut, const rfi_trapezoid *part)
{
    const rfi_bound *bottom = &part->bound[0], *top = &part->bound[1];
    const double middle = (part->x[0] + part->x[1]) / 2;
    return greater(top->y[0] - bottom->y[0], top->y[1] - bottom->y[1]) <= cut->thin.y &&
           rfi_trapezoid_height(part, 1, middle) - rfi_trapezoid_height(part, 0, middle) <=
               cut->thin.y;
}

static rf_status add_trapezoid(const cutting *cut, const crossing *below, const crossing *above,
                               double x0, double x1, bool halved)
{
    rfi_trapezoid part = {{x0, x1},
                          {bound_between(cut, below, cut->box.low.y, x0, x1),
                           bound_between(cut, above, cut->box.high.y, x0, x1)}};
    if (is_sliver(cut, &part))
        return RF_OK;
    const rfi_bound *bottom = &part.bound[0], *top = &part.bound[1];
    const vec2 left = {flatness(bottom, 0), flatness(top, 0)},
               right = {flatness(bottom, 1), flatness(top, 1)};
    const int leader = lesser(left.y, right.y) < lesser(left.x, right.x), follower = !leader;
    part.leader = bottom->span || top->span ? leader : -1;
    const bool outdone =
        vec_axis(left, follower) < lesser(STEEP, STEEPER * vec_axis(left, leader)) ||
        vec_axis(right, follower) < lesser(STEEP, STEEPER * vec_axis(right, leader));
    if (outdone && !halved) {
        RFI_TRY(add_trapezoid(cut, below, above, x0, (x0 + x1) / 2, true));
        return add_trapezoid(cut, below, above, (x0 + x1) / 2, x1, true);
    }
    RFI_PUSH(cut->arena, *cut->parts, part);
    return RF_OK;
}

/* The spans that cross the slab, from the bottom up. */
static size_t stack_crossings(const cutting *cut, double middle)
{
    size_t count = 0;
    RFI_FOR_EACH (edge, cut->crossings) {
        if ((edge->inside.start.x < middle) == (edge->inside.end.x < middle))
            continue;
        edge->height = height_at(&edge->inside, middle);
        size_t place = count++;
        for (; place > 0 && cut->stack[place - 1]->height > edge->height; place--)
            cut->stack[place] = cut->stack[place - 1];
        cut->stack[place] = edge;
    }
    return count;
}

/* The region lies to the left of a span, so above one that runs rightwards. */
static rf_status cut_slab(const cutting *cut, double x0, double x1)
{
    const double middle = (x0 + x1) / 2;
    const size_t count = stack_crossings(cut, middle);
    bool inside = count || rfi_region_contains(cut->region, (vec2){middle, box_center(cut->box).y});
    const crossing *below = NULL;
    for (size_t i = 0; i < count; i++) {
        const bool opens = cut->stack[i]->inside.end.x > cut->stack[i]->inside.start.x;
        if (inside && !opens)
            RFI_TRY(add_trapezoid(cut, below, cut->stack[i], x0, x1, false));
        inside = opens;
        below = cut->stack[i];
    }
    return inside ? add_trapezoid(cut, below, NULL, x0, x1, false) : RF_OK;
}

rf_status rfi_cut_box(rfi_arena *arena, const rfi_region *region, box2 box, rfi_trapezoids *parts)
{
    const vec2 size = box_size(box);
    const double noise_x = ROUNDING * (1 + greater(-box.low.x, box.high.x)),
                 noise_y = ROUNDING * (1 + greater(-box.low.y, box.high.y));
    const vec2 blur = {clamp(region->blur, LEAST_BLUR * size.x, MOST_BLUR * size.x),
                       clamp(region->blur, LEAST_BLUR * size.y, MOST_BLUR * size.y)};
    cutting cut = {.arena = arena,
                   .region = region,
                   .box = box,
                   .parts = parts,
                   .thin = {greater(blur.x, noise_x), greater(blur.y, noise_y)}};
    const box2 interior = {vec_add(box.low, cut.thin), vec_sub(box.high, cut.thin)};
    rfi_doubles events = {0};
    RFI_FOR_EACH_MEETING (i, &region->tree, interior) {
        crossing edge = {&region->spans.items[i], region->spans.items[i], 0};
        if (!rfi_span_clip(&edge.inside, box) || !box_meets(rfi_span_box(&edge.inside), interior))
            continue;
        RFI_PUSH(arena, cut.crossings, edge);
        RFI_PUSH(arena, events, edge.inside.start.x);
        RFI_PUSH(arena, events, edge.inside.end.x);
    }
    if (cut.crossings.count)
        RFI_NEW(arena, cut.stack, cut.crossings.count);
    rfi_sort_doubles(events.items, events.count);
    double left = box.low.x;
    for (size_t i = 0; i < events.count && events.items[i] < interior.high.x; i++)
        if (events.items[i] > left + cut.thin.x) {
            RFI_TRY(cut_slab(&cut, left, events.items[i]));
            left = events.items[i];
        }
    return cut_slab(&cut, left, box.high.x);
}

rfi_section rfi_trapezoid_section(const rfi_trapezoid *part, double s)
{
    if (part->leader < 0) {
        const double width = part->x[1] - part->x[0], x = part->x[0] + s * width;
        return (rfi_section){x, width, rfi_trapezoid_height(part, 0, x),
                             rfi_trapezoid_height(part, 1, x)};
    }
    const rfi_bound *leader = &part->bound[part->leader];
    const double range = leader->t[1] - leader->t[0];
    vec2 p[2];
    rfi_curve_evaluate(leader->span->curve, leader->t[0] + s * range, 1, p);
    const double other = rfi_trapezoid_height(part, !part->leader, p[0].x);
    return (rfi_section){p[0].x, fabs(p[1].x * range), part->leader ? other : p[0].y,
                         part->leader ? p[0].y : other};
}

box2 rfi_trapezoid_box(const rfi_trapezoid *part)
{
    return (box2){{part->x[0], lesser(part->bound[0].y[0], part->bound[0].y[1])},
                  {part->x[1], greater(part->bound[1].y[0], part->bound[1].y[1])}};
}

bool rfi_trapezoid_is_rectangle(const rfi_trapezoid *part)
{
    const double slack = RFI_NOISE * (part->bound[1].y[0] - part->bound[0].y[0]);
    return part->leader < 0 && fabs(part->bound[0].y[0] - part->bound[0].y[1]) <= slack &&
           fabs(part->bound[1].y[0] - part->bound[1].y[1]) <= slack;
}
