/* Straight elements round the bodies of a channel, and along its walls. */
#include "bem/channel.h"
#include "papers/kohr/kohr.h"

/* Beyond the bodies, a wall's elements lengthen as e^(GROWTH x). The vorticity falls as e^(-4.2 x),
 * which keeps the second order. */
static const double GROWTH = 1.2;

/* Walls whose velocities differ by this share of the largest speed differ by rounding alone. */
static const double SAME_VELOCITY = 1e-12;

/* In widths. A wall's elements are sized by its gap to the bodies, but by no wider one than this.
 */
static const double WIDEST_GAP = 0.25;

static rf_status check_bodies(const rfi_domain *domain)
{
    rf_context *context = domain->object.context;
    RFI_CHECK(context, rfi_is_plain_channel(domain) && domain->body_count, RF_ERROR_UNSUPPORTED,
              "constant elements need an infinite channel with obstacles that are clear of its "
              "walls; use the high-order elements");
    for (int i = domain->loops->count; i < domain->wall_count; i++) {
        const rfi_wall *wall = &domain->walls[i], *next = &domain->walls[wall->next];
        RFI_CHECK(context,
                  wall->trace->kind == RFI_DATA_RIGID && wall->trace->spin == next->trace->spin &&
                      vec_distance(wall->trace->velocity, next->trace->velocity) <=
                          SAME_VELOCITY * domain->speed,
                  RF_ERROR_UNSUPPORTED,
                  "constant elements need each obstacle to move as one rigid body; use the "
                  "high-order elements");
    }
    return RF_OK;
}

static rf_status check_room(const rfi_segments *segments, double more, size_t limit)
{
    RFI_CHECK(segments->domain->object.context,
              (double)rfi_constant_unknowns(segments) + more <= (double)limit, RF_ERROR_LIMIT,
              "the elements need more than the %zu unknowns that the budgets of unknowns and "
              "memory allow; use fewer, or raise the budgets",
              limit);
    return RF_OK;
}

static rfi_segment segment_between(int wall, vec2 from, vec2 to)
{
    const vec2 chord = vec_sub(to, from);
    return (rfi_segment){vec_along(from, 0.5, chord), vec_unit(chord), vec_length(chord), wall};
}

static double perimeter(const rfi_domain *domain, const rfi_loop *loop)
{
    double sum = 0;
    for (int i = 0; i < loop->count; i++)
        sum += rfi_curve_rough_length(&domain->arcs[loop->first + i].curve);
    return sum;
}

/* Each side has one element, and its share of the rest by length, in equal steps of its parameter.
 */
static rf_status cover_body(rfi_arena *arena, rfi_segments *segments, const rfi_loop *loop,
                            size_t count)
{
    const rfi_domain *domain = segments->domain;
    RFI_REQUIRE(domain->object.context, count >= (size_t)loop->count,
                "elements is %zu; an obstacle has %d sides, and each needs one", count,
                loop->count);
    const double density = (double)(count - (size_t)loop->count) / perimeter(domain, loop);
    double passed = 0;
    for (int wall = loop->first; wall < loop->first + loop->count; wall++) {
        const rfi_curve *curve = &domain->arcs[wall].curve;
        const long before = lround(density * passed);
        passed += rfi_curve_rough_length(curve);
        const long steps = 1 + lround(density * passed) - before;
        for (long k = 0; k < steps; k++)
            RFI_PUSH(arena, segments->list,
                     segment_between(wall, rfi_curve_point_at(curve, (double)k / (double)steps),
                                     rfi_curve_point_at(curve, (double)(k + 1) / (double)steps)));
    }
    segments->on_bodies = segments->list.count;
    return RF_OK;
}

/* The inverse of the map that leaves the bodies' range alone and draws the rest in. */
static double stretched(box2 bodies, double u)
{
    const double nearest = clamp(u, bodies.low.x, bodies.high.x);
    return nearest + copysign(log1p(-GROWTH * fabs(u - nearest)) / GROWTH, u - nearest);
}

/* Elements are as long as on a disc whose radius is the least gap, so both are refined together. */
static rf_status cover_wall(rfi_arena *arena, rfi_segments *segments, int wall, size_t per_body,
                            size_t limit)
{
    const rfi_domain *domain = segments->domain;
    const rfi_arc *arc = &domain->arcs[wall];
    const double y = round(arc->start.y);
    double gap = WIDEST_GAP;
    for (size_t i = 0; i < segments->on_bodies; i++)
        gap = lesser(gap, greater(fabs(segments->list.items[i].middle.y - y),
                                  segments->list.items[i].length * (double)per_body / (2 * M_PI)));
    const box2 drawn_in =
        box_padded(domain->features, -expm1(-GROWTH * domain->options.reach_upstream) / GROWTH);
    const double width = box_size(drawn_in).x,
                 count = ceil(width * (double)per_body / (2 * M_PI * gap)),
                 step = copysign(width / count, arc->end.x - arc->start.x),
                 start = step > 0 ? drawn_in.low.x : drawn_in.high.x;
    RFI_TRY(check_room(segments, count, limit));
    for (size_t k = 0; k < (size_t)count; k++)
        RFI_PUSH(arena, segments->list,
                 segment_between(
                     wall, (vec2){stretched(domain->features, start + (double)k * step), y},
                     (vec2){stretched(domain->features, start + (double)(k + 1) * step), y}));
    return RF_OK;
}

rf_status rfi_segments_place(rfi_arena *arena, const rfi_domain *domain, size_t per_body,
                             bool on_walls, size_t limit, rfi_segments *segments)
{
    *segments = (rfi_segments){domain};
    RFI_TRY(check_bodies(domain));
    RFI_TRY(check_room(segments, 2.0 * (double)per_body * domain->body_count, limit));
    for (int body = 0; body < domain->body_count; body++)
        RFI_TRY(cover_body(arena, segments, &domain->loops[body + 1], per_body));
    for (int wall = 0; wall < domain->loops->count && on_walls; wall++)
        if (!domain->walls[wall].far)
            RFI_TRY(cover_wall(arena, segments, wall, per_body, limit));
    return RF_OK;
}
