/* The two sides of a fin or a slot have different values, but a spline that spans the solid between
 * them ties them together. It does so at every degree alike, which the error estimate would miss.
 * So cells on a wall are made no deeper than a few times the solid behind it. */
#include "spline/scalar.h"

/* Past this a solid counts as too thin. */
enum { MAX_NODES = 200000 };

/* Of a cell, in thicknesses. */
static const double DEPTH = 2;

/* The cosine within which another wall lies straight behind. */
static const double BEHIND = 0.8;

/* A tip is left tied over this share of the tolerance, or the second figure, in lengths of its
 * wall. */
static const double TIP_SHARE = 0.1, SHORTEST_TIP = 1e-9;

typedef struct {
    const rfi_domain *domain;
    double tolerance;
} thinning;

static bool has_wall_behind(const rfi_domain *domain, vec2 point, vec2 outward, double reach)
{
    RFI_FOR_EACH_MEETING (i, &domain->region.tree, box_around(point, reach)) {
        const rfi_span *span = &domain->region.spans.items[i];
        const rfi_curve part = rfi_curve_part(*span->curve, span->t0, span->t1);
        const vec2 chord = vec_sub(rfi_curve_point(&part, rfi_curve_nearest(&part, point)), point);
        const double distance = vec_length(chord);
        if (distance > domain->slack && distance < reach &&
            vec_dot(chord, outward) > BEHIND * distance)
            return true;
    }
    return false;
}

/* To tie the tip of a wedge is to shorten it, and the error is in proportion. */
static bool is_at_tip(const thinning *work, int wall, vec2 point)
{
    const rfi_arc *arc = &work->domain->arcs[wall];
    return !arc->curve.closed &&
           lesser(vec_distance(point, arc->start), vec_distance(point, arc->end)) <
               work->tolerance * rfi_curve_rough_length(&arc->curve);
}

/* The axis along which the box is too deep, or -1. */
static int deep_axis(const thinning *work, box2 box)
{
    const rfi_domain *domain = work->domain;
    const box2 around = box_padded(box, domain->slack);
    RFI_FOR_EACH_MEETING (i, &domain->region.tree, around) {
        rfi_span span = domain->region.spans.items[i];
        if (!rfi_span_clip(&span, around))
            continue;
        const double t = (span.t0 + span.t1) / 2;
        const vec2 point = rfi_curve_point(span.curve, t),
                   outward = vec_scale(-1, vec_left(rfi_curve_tangent(span.curve, t))),
                   depth = {fabs(outward.x) * box_size(box).x, fabs(outward.y) * box_size(box).y};
        if (!is_at_tip(work, span.arc, point) &&
            has_wall_behind(domain, point, outward, (depth.x + depth.y) / DEPTH))
            return depth.y > depth.x;
    }
    return -1;
}

rf_status rfi_separate_sides(rfi_arena *arena, const rfi_domain *domain, const rfi_cut_rule *rule,
                             double tolerance, rfi_grid *grid)
{
    const thinning work = {domain, greater(TIP_SHARE * tolerance, SHORTEST_TIP)};
    for (size_t node = 0; node < grid->count; node++) {
        const box2 box = grid->items[node].box;
        const int axis = grid->items[node].axis < 0 ? deep_axis(&work, box) : -1;
        if (axis < 0)
            continue;
        const vec2 at = rfi_to_user(domain, box_center(box));
        RFI_CHECK(arena->context, grid->count < MAX_NODES, RF_ERROR_LIMIT,
                  "the solid near (%g, %g) is too thin to keep its two sides apart; thicken it, or "
                  "turn the problem to make it parallel to the longest side",
                  at.x, at.y);
        RFI_TRY(rfi_grid_halve(arena, grid, rule, (int)node, axis));
    }
    return RF_OK;
}
