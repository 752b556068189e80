#include "problem/trailing_edge.h"

#include "core/roots.h"
#include "geometry/outline.h"
#include "problem/tip.h"

/* Turnings of the wall, in radians. An edge that is found unaided must turn by more than a right
 * angle, so that a rectangle's corner is none. Each corner of a base must turn by the second
 * figure. Edges within the third of the sharpest compete, and the one farthest downstream wins. */
static const double LEAST_EDGE = 1.65, LEAST_CORNER = 0.5, RIVALRY = 0.35;

/* A base lies across the flow, so its corners turn about alike. Beside an edge, a corner that turns
 * by under the first share as much is a kink in the side: the wall between them slants by over 45
 * degrees. The gap that an outline's points leave open is meant as a base, and may slant by 60. */
static const double KINK_SHARE = 1.0 / 3, KINK_SHARE_AT_GAP = 1.0 / 5;

/* A rounded edge turns by the first figure, in radians, within the second share of the body's size.
 * The ends of an ellipse do so if it is under an eighth as thick as it is long. To compete with a
 * corner it must turn as much within the third, which the nose of an airfoil does not. */
static const double LEAST_TIP = 2, TIP_LENGTH = 0.04, SHARP_TIP_LENGTH = 0.01;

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

static bool is_outline_gap(const rfi_domain *domain, const rfi_arc *arc)
{
    if (arc->source < 0)
        return false;
    const rfi_boundary *boundary = &domain->layout->boundary;
    const rfi_source *source = &boundary->sources.items[arc->source];
    const rfi_outline *outline = boundary->tape.steps.items[source->step].node->outline;
    return outline && outline->ends_in_gap && source->edge->number + 1 == outline->corners.count;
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
    const double share = is_outline_gap(domain, arc) ? KINK_SHARE_AT_GAP : KINK_SHARE;
    const bool kinked = greater(first, second) > LEAST_EDGE &&
                        lesser(first, second) < share * greater(first, second);
    const bool blunt = wall->next != index && !kinked &&
                       lesser(first, second) > (only ? 0 : LEAST_CORNER) &&
                       rfi_curve_rough_length(&arc->curve) <
                           RFI_WIDEST_BASE * box_extent(domain->loop_boxes[wall->loop]);
    return (candidate){{{wall->previous, wall->next}, NAN, width},
                       vec_scale(0.5, vec_add(arc->start, arc->end)),
                       blunt ? greater(first + second, only ? M_PI : 0) : -1};
}

static candidate sharpest_corner_or_base(const rfi_domain *domain, const rfi_loop *loop)
{
    double sharpest = 0, farthest = -INFINITY;
    candidate best = {.turning = -1};
    for (int k = 0; k < 2 * loop->count; k++)
        sharpest = greater(sharpest, candidate_at(domain, loop->first + k / 2, k % 2).turning);
    for (int k = 0; k < 2 * loop->count; k++) {
        const candidate each = candidate_at(domain, loop->first + k / 2, k % 2);
        /* A base wins over its own corners. */
        const double along =
            vec_dot(each.point, domain->stream) + each.edge.base * vec_length(domain->stream);
        if (each.turning > greater(sharpest - RIVALRY, LEAST_EDGE) && along > farthest) {
            farthest = along;
            best = each;
        }
    }
    return best;
}

/* With no stream to tell the tail from the nose, only a tip that has no rival will do. */
static rf_status find_lone_tip(const rfi_domain *domain, const rfi_loop *loop, double length,
                               rfi_tip *tip)
{
    rfi_tip rival;
    RFI_TRY(rfi_find_tip(domain, loop, (vec2){0, 0}, length, tip));
    RFI_TRY(rfi_find_tip(domain, loop, vec_sub(loop->centroid, tip->point), length, &rival));
    if (rival.turning > tip->turning - RIVALRY)
        tip->turning = 0;
    return RF_OK;
}

static rf_status find_sharpest(const rfi_domain *domain, int index, rfi_trailing_edge *edge)
{
    const rfi_loop *loop = &domain->loops[index];
    const candidate sharp = sharpest_corner_or_base(domain, loop);
    const double size = box_extent(domain->loop_boxes[index]);
    const bool found = sharp.turning > 0;
    rfi_tip tip;
    *edge = sharp.edge;
    if (found && vec_dot(vec_sub(sharp.point, loop->centroid), domain->stream) >= 0)
        return RF_OK;
    if (vec_length(domain->stream) > 0)
        RFI_TRY(rfi_find_tip(domain, loop, domain->stream,
                             size * (found ? SHARP_TIP_LENGTH : TIP_LENGTH), &tip));
    else
        RFI_TRY(find_lone_tip(domain, loop, size * SHARP_TIP_LENGTH, &tip));
    const bool rounded = tip.turning > greater(LEAST_TIP, sharp.turning - RIVALRY);
    if (rounded)
        *edge = isnan(tip.t) ? candidate_at(domain, tip.wall, false).edge
                             : (rfi_trailing_edge){{tip.wall, tip.wall}, tip.t, 0};
    const vec2 at = rfi_to_user(domain, loop->centroid);
    RFI_CHECK(domain->object.context, found || rounded, RF_ERROR_PROBLEM,
              "the body at (%g, %g) has no sharp trailing edge for the Kutta condition; name the "
              "point where the flow leaves it, or give its circulation",
              at.x, at.y);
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
            RFI_TRY(find_sharpest(domain, body + 1, *edges + body));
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
