/* Cuts an outline's ring into pieces, and draws each as a line, an arc of a circle or a spline. */
#include "geometry/outline.h"

/* The most that the two splines may differ by between two points, as a share of their distance. */
static const double USABLE_QUINTIC = 0.005, SMOOTH_QUINTIC = 5e-4;

/* In radians. The centre of a flatter arc is so far off that rounding would move its ends. */
static const double LEAST_SWEEP = 0.2;

static bool lie_on_line(const vec2 *points, size_t count, double slack)
{
    const vec2 chord = vec_sub(points[count - 1], points[0]);
    for (size_t i = 1; i < count; i++)
        if (fabs(vec_cross(chord, vec_sub(points[i], points[0]))) > slack * vec_length(chord) ||
            vec_dot(chord, vec_sub(points[i], points[i - 1])) <= 0)
            return false;
    return true;
}

static bool lie_on_arc(const vec2 *points, size_t count, double slack, rfi_curve *arc)
{
    const vec2 p = vec_sub(points[count / 2], points[0]), q = vec_sub(points[count - 1], points[0]);
    const vec2 inward =
        vec_scale(0.5 / vec_cross(p, q),
                  vec_left(vec_sub(vec_scale(vec_dot(q, q), p), vec_scale(vec_dot(p, p), q))));
    const vec2 center = vec_add(points[0], inward), radius = vec_scale(-1, inward);
    const double sense = vec_cross(p, q) > 0 ? 1 : -1;
    double sweep = 0;
    for (size_t i = 1; i < count; i++) {
        const vec2 ray = vec_sub(points[i], center);
        const double step = sense * vec_angle(vec_sub(points[i - 1], center), ray);
        if (!(step > 0 && step < M_PI / 2 && fabs(vec_length(ray) - vec_length(radius)) <= slack))
            return false;
        sweep += step;
    }
    *arc = (rfi_curve){RFI_CURVE_ELLIPSE, center, radius, vec_scale(sense, vec_left(radius)),
                       .t1 = sweep};
    return sweep > LEAST_SWEEP && sweep < 2 * M_PI;
}

/* Where the points resolve the curve, the quintic is close to the cubic and better. Where they are
 * sparse or rough, it swings wider. */
static bool agree(const rfi_series *cubic, const rfi_series *quintic, const vec2 *points,
                  double share)
{
    for (size_t i = 0; i < cubic->panels.count; i++) {
        const rfi_panel *a = &cubic->panels.items[i], *b = &quintic->panels.items[i];
        const vec2 chord = vec_sub(points[i + 1], points[i]);
        const vec2 p = rfi_panel_point(a, (a->t0 + a->t1) / 2);
        const vec2 q = rfi_panel_point(b, (b->t0 + b->t1) / 2);
        if (!(fabs(vec_cross(chord, vec_sub(p, q))) <= share * vec_dot(chord, chord)))
            return false;
    }
    return true;
}

typedef struct {
    rfi_arena *arena;
    const rfi_ring *ring;
    bool try_quintic;
    rfi_outline_pieces *pieces;
} drawing;

static rf_status draw_spline(const drawing *job, const vec2 *points, size_t count, bool periodic,
                             rfi_curve *curve)
{
    rfi_series *cubic, *quintic;
    RFI_NEW(job->arena, cubic, 1);
    RFI_TRY(rfi_interpolate(job->arena, (int)count, points, 3, periodic, cubic));
    cubic->rough = true;
    *curve = rfi_curve_of_series(cubic);
    if (!job->try_quintic)
        return RF_OK;
    RFI_NEW(job->arena, quintic, 1);
    RFI_TRY(rfi_interpolate(job->arena, (int)count, points, 5, periodic, quintic));
    quintic->rough = !agree(cubic, quintic, points, SMOOTH_QUINTIC);
    if (agree(cubic, quintic, points, USABLE_QUINTIC))
        *curve = rfi_curve_of_series(quintic);
    return RF_OK;
}

static bool is_corner(const rfi_ring *ring, size_t point)
{
    return ring->is_corner[point % ring->count];
}

static bool is_straight(const rfi_ring *ring, size_t interval)
{
    return ring->is_straight[interval % ring->count];
}

/* Only beside a straight interval is the outline known to be a drawing, which may have arcs. */
static rf_status add_piece(const drawing *job, size_t first, size_t last, size_t edge)
{
    const rfi_ring *ring = job->ring;
    const vec2 *points = ring->points + first % ring->count;
    const size_t count = last - first + 1;
    const bool whole = count > ring->count, periodic = whole && !is_corner(ring, first),
               drawn = !whole && !(is_corner(ring, first) && is_corner(ring, last));
    rfi_curve curve = rfi_curve_segment(points[0], points[count - 1]);
    if (!lie_on_line(points, count, ring->slack) &&
        !(drawn && lie_on_arc(points, count, ring->slack, &curve)))
        RFI_TRY(draw_spline(job, points, count, periodic, &curve));
    RFI_PUSH(job->arena, *job->pieces,
             (rfi_outline_piece){curve, first % ring->count, count - 1, edge});
    return RF_OK;
}

/* Whether the intervals on the two sides of a point are parts of different lines, or only one is
 * straight. */
static bool is_joint(const rfi_ring *ring, size_t point)
{
    const size_t before = (point + ring->count - 1) % ring->count;
    return is_straight(ring, before) != is_straight(ring, point) ||
           (is_straight(ring, point) && !lie_on_line(ring->points + before, 3, ring->slack));
}

/* Straight intervals that each pass for one line with the next may still bend on the whole. */
static rf_status add_run(const drawing *job, size_t first, size_t last, size_t edge)
{
    const rfi_ring *ring = job->ring;
    if (!is_straight(ring, first) ||
        lie_on_line(ring->points + first % ring->count, last - first + 1, ring->slack))
        return add_piece(job, first, last, edge);
    for (size_t i = first; i < last; i++)
        RFI_TRY(add_piece(job, i, i + 1, edge));
    return RF_OK;
}

static rf_status add_edge(const drawing *job, size_t first, size_t last, size_t edge)
{
    if (lie_on_line(job->ring->points + first, last - first + 1, job->ring->slack))
        return add_piece(job, first, last, edge);
    for (size_t from = first, to = first + 1; to <= last; to++)
        if (to == last || is_joint(job->ring, to)) {
            RFI_TRY(add_run(job, from, to, edge));
            from = to;
        }
    return RF_OK;
}

rf_status rfi_draw_pieces(rfi_arena *arena, const rfi_ring *ring, bool try_quintic,
                          rfi_outline_pieces *pieces)
{
    const drawing job = {arena, ring, try_quintic, pieces};
    size_t edges = 0, start = 0;
    *pieces = (rfi_outline_pieces){0};
    for (size_t first = 0; first < ring->count; first++) {
        if (!is_corner(ring, first))
            continue;
        size_t last = first + 1;
        while (!is_corner(ring, last))
            last++;
        RFI_TRY(add_edge(&job, first, last, edges++));
    }
    if (edges)
        return RF_OK;
    while (start < ring->count && !is_joint(ring, start))
        start++;
    start %= ring->count;
    return add_edge(&job, start, start + ring->count, 0);
}
