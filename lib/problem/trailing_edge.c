#include "problem/trailing_edge.h"

#include "core/roots.h"

/* Turnings of the wall, in radians. An edge that is found unaided must turn by more than a right
 * angle, so that a rectangle's corner is none. Each corner of a base must turn by the second
 * figure. Edges within the third of the sharpest compete, and the one farthest downstream wins. */
static const double LEAST_EDGE = 1.65, LEAST_CORNER = 0.5, RIVALRY = 0.35;

/* In sizes of the body. A named point that is this near to an edge means that edge. */
static const double CAPTURE = 0.01;

typedef struct {
    rfi_trailing_edge edge;
    vec2 point;
    double turning; /* negative if there is no such edge */
} candidate;

static double turning_at(const rfi_domain *domain, int wall)
{
    return domain->walls[wall].has_corner ? domain->walls[wall].angle - M_PI : -1;
}

/* The corner at the start of a wall, or the whole wall as a base. */
static candidate candidate_at(const rfi_domain *domain, int index, bool base)
{
    const rfi_wall *wall = &domain->walls[index];
    const rfi_arc *arc = &domain->arcs[index];
    if (!base)
        return (candidate){
            {{wall->previous, index}, NAN, 0}, arc->start, turning_at(domain, index)};
    const double width = vec_distance(arc->start, arc->end);
    const double first = turning_at(domain, index), second = turning_at(domain, wall->next);
    /* A body's only two corners bound its trailing edge, however little they turn. */
    const bool only = domain->loops[wall->loop].count == 2;
    const bool blunt = wall->next != index && lesser(first, second) > (only ? 0 : LEAST_CORNER) &&
                       rfi_curve_rough_length(&arc->curve) <
                           RFI_WIDEST_BASE * box_extent(domain->loop_boxes[wall->loop]);
    return (candidate){{{wall->previous, wall->next}, NAN, width},
                       vec_scale(0.5, vec_add(arc->start, arc->end)),
                       blunt ? greater(first + second, only ? M_PI : 0) : -1};
}

static rf_status find_sharpest(const rfi_domain *domain, const rfi_loop *loop,
                               rfi_trailing_edge *edge)
{
    double sharpest = 0, farthest = -INFINITY;
    for (int k = 0; k < 2 * loop->count; k++)
        sharpest = greater(sharpest, candidate_at(domain, loop->first + k / 2, k % 2).turning);
    const vec2 at = rfi_to_user(domain, loop->centroid);
    RFI_CHECK(domain->object.context, sharpest > LEAST_EDGE, RF_ERROR_PROBLEM,
              "the body at (%g, %g) has no sharp trailing edge for the Kutta condition; name the "
              "point where the flow leaves it, or give its circulation",
              at.x, at.y);
    for (int k = 0; k < 2 * loop->count; k++) {
        const candidate each = candidate_at(domain, loop->first + k / 2, k % 2);
        /* A base wins over its own corners. */
        const double along =
            vec_dot(each.point, domain->stream) + each.edge.base * vec_length(domain->stream);
        if (each.turning > greater(sharpest - RIVALRY, LEAST_EDGE) && along > farthest) {
            farthest = along;
            *edge = each.edge;
        }
    }
    return RF_OK;
}

static void find_nearest(const rfi_domain *domain, int loop, vec2 point, rfi_trailing_edge *edge)
{
    const int first = domain->loops[loop].first, count = domain->loops[loop].count;
    double nearest = INFINITY;
    vec2 foot = point;
    for (int wall = first; wall < first + count; wall++) {
        const double t = rfi_curve_nearest(&domain->arcs[wall].curve, point);
        const vec2 on_wall = rfi_curve_point(&domain->arcs[wall].curve, t);
        if (vec_distance(on_wall, point) < nearest) {
            nearest = vec_distance(on_wall, point);
            foot = on_wall;
            *edge = (rfi_trailing_edge){{wall, wall}, t, 0};
        }
    }
    nearest = CAPTURE * box_extent(domain->loop_boxes[loop]);
    for (int k = 0; k < 2 * count; k++) {
        const candidate each = candidate_at(domain, first + k / 2, k % 2);
        if (each.turning > 0 && vec_distance(each.point, foot) < nearest) {
            nearest = vec_distance(each.point, foot);
            *edge = each.edge;
        }
    }
}

rf_status rfi_find_trailing_edges(rfi_arena *arena, const rfi_domain *domain,
                                  rfi_trailing_edge **edges)
{
    RFI_NEW(arena, *edges, (size_t)domain->body_count);
    for (int body = 0; body < domain->body_count; body++) {
        const rfi_circulation *given = &domain->circulations[body];
        if (given->kutta && given->has_point)
            find_nearest(domain, body + 1, given->point, *edges + body);
        else if (given->kutta)
            RFI_TRY(find_sharpest(domain, &domain->loops[body + 1], *edges + body));
    }
    return RF_OK;
}

typedef struct {
    const rfi_curve *curve;
    vec2 corner;
    double reach;
} side;

static double past_reach(const void *job, double t)
{
    const side *from = job;
    return vec_distance(rfi_curve_point(from->curve, t), from->corner) - from->reach;
}

rfi_curve rfi_trailing_side(const rfi_domain *domain, const rfi_trailing_edge *edge, int k,
                            double reach)
{
    const rfi_arc *arc = &domain->arcs[edge->walls[k]];
    const rfi_curve *curve = &arc->curve;
    const side from = {curve, k ? arc->start : arc->end, reach};
    const double near = rfi_curve_at(curve, !k), middle = rfi_curve_at(curve, 0.5);
    /* Both ends of the wall may be at the edge. */
    const double far = past_reach(&from, middle) > 0 ? middle : rfi_curve_at(curve, k);
    const double t0 = lesser(near, far), t1 = greater(near, far);
    const double t =
        past_reach(&from, far) > 0
            ? rfi_find_root(past_reach, &from, t0, past_reach(&from, t0), t1, past_reach(&from, t1))
            : far;
    return rfi_curve_part(*curve, lesser(near, t), greater(near, t));
}
