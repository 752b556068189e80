/* What a local model may use. It must not see through a thin body, where u is another function. */
#include "fd/fd.h"

/* The unit, at first the spacing, doubles until a neighbourhood holds so many values of u. */
enum { LEAST_VALUES = 6, MAX_DOUBLINGS = 4 };

/* The eye stands so many slacks inside, to be clearly on the fluid's side of a wall. */
enum { EYE_HEIGHT = 4 };

/* In units: a neighbourhood's radius, which holds 37 nodes for the model's 11 terms, and the step
 * between points of a wall. ROUND_UP is just under 1, so that a length a little over a whole number
 * of steps gets no more. */
static const double RADIUS = 3.3, WALL_STEP = 0.5, ROUND_UP = 0.999;

/* A point of a wall continues a chord if the cosine between their directions is at least this. */
static const double CONTINUES = 0.5;

typedef struct {
    vec2 start, end, direction;
} chord;

typedef struct {
    rfi_arena *arena;
    const rfi_fd *fd;
    rfi_neighbourhood *near;
    vec2 eye; /* the centre, moved off the wall */
    RFI_LIST(chord) chords;
} survey;

/* A wall does not hide its own continuation round a bend. `tangent` is zero for a node. */
static bool is_hidden(const survey *look, vec2 target, vec2 tangent)
{
    const vec2 ray = vec_sub(target, look->eye);
    const double slack = rfi_fd_slack(look->fd);
    RFI_FOR_EACH (c, look->chords) {
        const double from = vec_cross(c->direction, vec_sub(look->eye, c->start)),
                     to = vec_cross(c->direction, vec_sub(target, c->start));
        if (from * to < 0 && fabs(to) > slack && vec_dot(c->direction, tangent) < CONTINUES &&
            vec_cross(ray, vec_sub(c->start, look->eye)) *
                    vec_cross(ray, vec_sub(c->end, look->eye)) <=
                0)
            return true;
    }
    return false;
}

/* Until it is known to be visible, the observation holds the tangent and the parameter. */
static rf_status trace_wall(survey *look, const rfi_span *span, double from, double to, bool first)
{
    vec2 last = rfi_curve_point(span->curve, from);
    const double length = vec_distance(last, rfi_curve_point(span->curve, to));
    const int steps = length > rfi_fd_slack(look->fd)
                          ? (int)(length / (WALL_STEP * look->near->unit) + ROUND_UP) +
                                (length < WALL_STEP * look->near->unit)
                          : 0;
    for (int k = !first; k <= steps; k++) {
        const double t = k ? from + (to - from) * k / steps : from;
        const vec2 point = rfi_curve_point(span->curve, t);
        RFI_PUSH(look->arena, look->near->seen,
                 (rfi_observation){point, rfi_curve_tangent(span->curve, t), 1, t, -1, span->arc});
        if (k)
            RFI_PUSH(look->arena, look->chords,
                     (chord){last, point, vec_unit(vec_scale(to - from, vec_sub(point, last)))});
        last = point;
    }
    return RF_OK;
}

static rf_status trace_walls(survey *look)
{
    const rfi_region *region = &look->fd->base.domain->region;
    const box2 box = box_around(look->near->centre, RADIUS * look->near->unit);
    RFI_FOR_EACH_MEETING (i, &region->tree, box) {
        rfi_span span = region->spans.items[i];
        if (!rfi_span_clip(&span, box) || span.t1 <= span.t0)
            continue;
        const rfi_curve part = rfi_curve_part(*span.curve, span.t0, span.t1);
        const double foot = rfi_curve_nearest(&part, look->near->centre);
        RFI_TRY(trace_wall(look, &span, foot, span.t0, true));
        RFI_TRY(trace_wall(look, &span, foot, span.t1, false));
    }
    return RF_OK;
}

static rfi_observation wall_condition(const survey *look, rfi_observation traced)
{
    const rfi_domain *domain = look->fd->base.domain;
    const int wall = traced.wall;
    if (!rfi_is_natural(domain, wall))
        return (rfi_observation){traced.at, {0, 0}, 1, rfi_wall_datum(domain, wall, traced.datum),
                                 -1,        wall};
    const double transfer = domain->walls[wall].trace->transfer,
                 scale = 1 / (transfer + 1 / look->near->unit);
    return (rfi_observation){traced.at,
                             vec_scale(-scale, vec_left(traced.slope)),
                             scale * transfer,
                             scale * rfi_wall_datum(domain, wall, traced.datum),
                             -1,
                             wall};
}

/* At a jump itself u is taken along the bisector, where it has the mean of the two values. */
static void settle_jump(const rfi_fd *fd, rfi_observation *what)
{
    const rfi_domain *domain = fd->base.domain;
    for (int end = 0; end < 2; end++) {
        const int wall = end ? domain->walls[what->wall].next : what->wall,
                  before = domain->walls[wall].previous;
        if (domain->walls[wall].trace->jumps &&
            vec_distance(what->at, domain->arcs[wall].start) <= rfi_fd_slack(fd))
            what->datum = (rfi_wall_datum(domain, wall, domain->arcs[wall].curve.t0) +
                           rfi_wall_datum(domain, before, domain->arcs[before].curve.t1)) /
                          2;
    }
}

static rf_status add_nodes(const survey *look)
{
    const rfi_fd *fd = look->fd;
    const vec2 at = vec_scale(1 / fd->spacing, vec_sub(look->near->centre, fd->origin));
    const double reach = RADIUS * look->near->unit / fd->spacing;
    const int rows = fd->size / fd->columns;
    for (int j = (int)ceil(greater(at.y - reach, 0)); j < rows && j <= at.y + reach; j++)
        for (int i = (int)ceil(greater(at.x - reach, 0)); i < fd->columns && i <= at.x + reach;
             i++) {
            const int node = j * fd->columns + i;
            if (fd->kinds[node] == RFI_NODE_OUTSIDE || vec_distance(at, (vec2){i, j}) > reach)
                continue;
            const vec2 point = rfi_fd_point(fd, node);
            if (!is_hidden(look, point, (vec2){0, 0}))
                RFI_PUSH(look->arena, look->near->seen,
                         (rfi_observation){point, {0, 0}, 1, 0, node, -1});
        }
    return RF_OK;
}

static rf_status look_around(survey *look)
{
    rfi_neighbourhood *near = look->near;
    size_t kept = 0;
    near->seen.count = look->chords.count = 0;
    RFI_TRY(trace_walls(look));
    RFI_FOR_EACH (traced, near->seen) {
        if (vec_distance(traced->at, near->centre) > RADIUS * near->unit ||
            is_hidden(look, traced->at, traced->slope))
            continue;
        near->seen.items[kept] = wall_condition(look, *traced);
        settle_jump(look->fd, &near->seen.items[kept++]);
    }
    near->seen.count = kept;
    return add_nodes(look);
}

rf_status rfi_gather(rfi_arena *arena, const rfi_fd *fd, vec2 centre, rfi_neighbourhood *near)
{
    survey look = {arena, fd, near,
                   rfi_stand_off(fd->base.domain, centre, EYE_HEIGHT * rfi_fd_slack(fd))};
    *near = (rfi_neighbourhood){.centre = centre};
    for (int doublings = 0, values = 0; values < LEAST_VALUES && doublings <= MAX_DOUBLINGS;
         doublings++) {
        near->unit = ldexp(fd->spacing, doublings);
        RFI_TRY(look_around(&look));
        values = 0;
        RFI_FOR_EACH (what, near->seen)
            values += what->value == 1;
    }
    return RF_OK;
}
