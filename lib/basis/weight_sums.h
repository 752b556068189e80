/* The structure by its plain sums, a piece at a time. That is several times quicker than with the
 * denominators cleared, but close to a wall its rounding grows as 1 / W. */
#ifndef RFI_WEIGHT_SUMS_H
#define RFI_WEIGHT_SUMS_H

#include "basis/piece_values.h"

/* Where one piece's terms go, for points from `first` to `last`. */
typedef struct {
    const rfi_piece *piece;
    const rfi_trace *trace;
    const rfi_curve *curve;
    const double *x, *y;
    size_t first, last, stride;
    double *weights, *data,
        *shares;  /* the sums of w, w psi and a chi's w; the last two may be NULL */
    double level; /* of psi */
} summation;

RFI_INLINE void accumulate(double *sum, size_t stride, jet term)
{
    jet_store(sum, stride, jet_add(jet_load(sum, stride), term));
}

RFI_INLINE void add_weight(const summation *to, size_t point, jet w, bool at_rest,
                           const piece_values *values)
{
    accumulate(to->weights + point, to->stride, w);
    if (to->shares)
        accumulate(to->shares + point, to->stride, w);
    if (to->data && at_rest)
        accumulate(to->data + point, to->stride, jet_scale(to->level, w));
    else if (to->data)
        accumulate(
            to->data + point, to->stride,
            jet_mul(w, jet_shift(wall_data(to->trace, to->curve, values, lanes_load(to->x + point),
                                           lanes_load(to->y + point)),
                                 to->level)));
}

/* A function of q = r^2 / 2, from its two derivatives in q. */
RFI_INLINE jet radial(lanes dx, lanes dy, lanes f, lanes slope, lanes bend)
{
    return (jet){
        f, slope * dx, slope * dy, slope + bend * dx * dx, bend * dx * dy, slope + bend * dy * dy};
}

/* 1 / (scale (r - radius))^2, fading about the same centre if at all. */
static inline void sum_disc(summation to, bool at_rest)
{
    const vec2 center = to.curve->origin;
    const double radius = vec_length(to.curve->a), gain = 1 / square(to.piece->scale),
                 rate = to.piece->radius > 0 ? 1 / square(to.piece->radius) : 0;
    for (size_t point = to.first; point < to.last; point += LANES) {
        const lanes dx = lanes_load(to.x + point) - center.x,
                    dy = lanes_load(to.y + point) - center.y, r2 = dx * dx + dy * dy,
                    rest = lanes_max(1 - rate * r2, lanes_of(0));
        if (!lanes_any(rest > 0))
            continue;
        const lanes r = lanes_sqrt(r2), gap = r - radius, both = 1 / (r * gap), over_r = both * gap,
                    over_gap = both * r;
        const lanes f = gain * over_gap * over_gap, slope = -2 * f * both,
                    bend = -slope * over_r * (3 * over_gap + over_r);
        const lanes lower = lanes_pow(rest, FADE_POWER - 2), g = lower * rest * rest,
                    g_slope = -2 * FADE_POWER * rate * lower * rest,
                    g_bend = 4 * FADE_POWER * (FADE_POWER - 1) * rate * rate * lower;
        add_weight(&to, point,
                   radial(dx, dy, f * g, slope * g + f * g_slope,
                          bend * g + 2 * slope * g_slope + f * g_bend),
                   at_rest, &(piece_values){0});
    }
}

static inline void sum_whole_line(summation to, bool at_rest)
{
    const vec2 origin = to.curve->origin, side = to.curve->a, normal = vec_unit(vec_left(side)),
               along = vec_scale(1 / vec_dot(side, side), side);
    const double gain = 1 / square(to.piece->scale);
    for (size_t point = to.first; point < to.last; point += LANES) {
        const lanes x = lanes_load(to.x + point), y = lanes_load(to.y + point);
        piece_values values;
        values.along = coordinate(origin, along, x, y);
        values.distance = coordinate(origin, normal, x, y);
        const lanes inverse = 1 / values.distance.f, f = gain * inverse * inverse,
                    slope = -2 * f * inverse, bend = -3 * slope * inverse;
        add_weight(&to, point,
                   (jet){f, slope * normal.x, slope * normal.y, bend * square(normal.x),
                         bend * (normal.x * normal.y), bend * square(normal.y)},
                   at_rest, &values);
    }
}

RFI_INLINE jet distance_from(lanes dx, lanes dy)
{
    const lanes r = lanes_sqrt(dx * dx + dy * dy), inverse = 1 / r;
    return radial(dx, dy, r, inverse, -inverse * inverse * inverse);
}

/* With p and q the vectors from the two ends, P = |p| |q| and D = p . q, a segment's weight is
 * length (|p| + |q|) / (2 P (P + D)). Beside it P + D cancels, and is (p x q)^2 / (P - D). */
static inline void sum_segment(summation to, bool at_rest)
{
    const vec2 start = vec_along(to.curve->origin, to.piece->trim[0], to.curve->a),
               end = vec_along(to.curve->origin, to.piece->trim[1], to.curve->a),
               normal = vec_unit(vec_left(to.curve->a));
    const double length = vec_distance(start, end), gain = 0.5 / (length * square(to.piece->scale));
    for (size_t point = to.first; point < to.last; point += LANES) {
        const lanes x = lanes_load(to.x + point), y = lanes_load(to.y + point), px = x - start.x,
                    py = y - start.y, qx = x - end.x, qy = y - end.y;
        const jet p = distance_from(px, py), q = distance_from(qx, qy), product = jet_mul(p, q);
        const lanes dot = px * qx + py * qy, f = coordinate(to.curve->origin, normal, x, y).f;
        const lane_mask beside = dot < 0;
        const lanes sign = lanes_select(beside, lanes_of(-1), lanes_of(1));
        const jet sum = jet_add(product, (jet){sign * dot, sign * (px + qx), sign * (py + qy),
                                               2 * sign, lanes_of(0), 2 * sign});
        const jet across = {f * f,
                            2 * normal.x * f,
                            2 * normal.y * f,
                            lanes_of(2 * square(normal.x)),
                            lanes_of(2 * normal.x * normal.y),
                            lanes_of(2 * square(normal.y))};
        const jet above =
                      jet_mul(jet_add(p, q), jet_select(beside, sum, jet_constant(square(length)))),
                  below = jet_mul(product, jet_select(beside, across, sum));
        add_weight(&to, point, jet_scale(gain, jet_mul(above, jet_inverse(below))), at_rest,
                   &(piece_values){0});
    }
}

static inline void sum_any(summation to, bool at_rest)
{
    for (size_t point = to.first; point < to.last; point += LANES) {
        piece_values values;
        if (!evaluate_piece(to.piece, to.curve, lanes_load(to.x + point), lanes_load(to.y + point),
                            &values))
            continue;
        const jet inverse = jet_inverse(values.square);
        add_weight(&to, point, values.fades ? jet_mul(inverse, values.factor) : inverse, at_rest,
                   &values);
    }
}

static inline bool is_disc(const rfi_piece *piece, const rfi_curve *curve)
{
    const double a2 = vec_dot(curve->a, curve->a);
    return piece->kind == RFI_PIECE_OVAL && curve->exponent == 2 && curve->reversed &&
           !is_trimmed(piece) && fabs(a2 - vec_dot(curve->b, curve->b)) <= 4e-16 * a2 &&
           (piece->radius == 0 ||
            fabs(piece->center.x - curve->origin.x) + fabs(piece->center.y - curve->origin.y) <
                1e-13 * piece->radius);
}

static inline void sum_piece(const summation *to)
{
    const rfi_piece *piece = to->piece;
    const bool rigid = to->trace->kind == RFI_DATA_RIGID,
               at_rest = rfi_trace_is_constant(to->trace), plain = !rfi_is_pinned(piece),
               line = plain && piece->kind == RFI_PIECE_LINE && piece->radius == 0;
    if (line && !is_trimmed(piece))
        sum_whole_line(*to, at_rest);
    else if (line && piece->back == 0 && (rigid || !to->data) &&
             isfinite(piece->trim[0] + piece->trim[1]))
        sum_segment(*to, at_rest);
    else if (plain && is_disc(piece, to->curve) && (rigid || !to->data))
        sum_disc(*to, at_rest);
    else
        sum_any(*to, at_rest);
}

#endif
