/* Each kind of piece at a vector of points: its omega, its fading and its data. */
#ifndef RFI_PIECE_VALUES_H
#define RFI_PIECE_VALUES_H

#include "basis/weights.h"

enum { FADE_POWER = 8 };

/* A piece at the points. */
typedef struct {
    jet square;          /* omega^2 */
    jet factor;          /* g, if it fades */
    jet along, distance; /* the wall's parameter and the distance from it, for its data */
    /* What omega is made from: a function that is positive on the fluid's side, and if it is
     * trimmed, how far the point is past each end. */
    jet across, after, before;
    bool fades;
} piece_values;

RFI_INLINE bool is_trimmed(const rfi_piece *piece)
{
    return !isinf(piece->trim[0]) || !isinf(piece->trim[1]);
}

RFI_INLINE jet coordinate(vec2 origin, vec2 slope, lanes x, lanes y)
{
    return jet_linear(slope.x * (x - origin.x) + slope.y * (y - origin.y), slope.x, slope.y);
}

RFI_INLINE jet squared_distance(vec2 center, double unit, lanes x, lanes y)
{
    return jet_add(jet_square(coordinate(center, (vec2){1 / unit, 0}, x, y)),
                   jet_square(coordinate(center, (vec2){0, 1 / unit}, x, y)));
}

/* (1 - q)^8 for q < 1, and 0 beyond. */
RFI_INLINE jet fade(jet q)
{
    jet rest = jet_shift(jet_scale(-1, q), 1);
    rest.f = lanes_max(rest.f, lanes_of(0));
    return jet_pow(rest, FADE_POWER);
}

RFI_INLINE void halo_values(const rfi_piece *halo, const rfi_curve *curve, lanes x, lanes y,
                            piece_values *out)
{
    *out = (piece_values){.square = jet_constant(1),
                          .factor = halo_weight(halo, x, y),
                          .along = jet_constant((curve->t0 + curve->t1) / 2),
                          .fades = true};
}

RFI_INLINE void line_values(const rfi_piece *piece, const rfi_curve *line, lanes x, lanes y,
                            piece_values *out)
{
    const double length = vec_length(line->a);
    out->along = coordinate(line->origin, vec_scale(1 / (length * length), line->a), x, y);
    out->distance = coordinate(line->origin, vec_scale(1 / length, vec_left(line->a)), x, y);
    const jet after = jet_scale(length, jet_shift(out->along, -piece->trim[0])),
              before = jet_scale(-length, jet_shift(out->along, -piece->trim[1]));
    out->across = out->distance;
    out->after = isinf(piece->trim[0]) ? before : after;
    out->before = before;
    if (!isinf(piece->trim[0]) && !isinf(piece->trim[1]))
        out->square = two_ended_square(piece, out->distance, after, before,
                                       length * (piece->trim[1] - piece->trim[0]));
    else if (is_trimmed(piece))
        out->square = half_line_square(piece, out->distance, out->after);
    else
        out->square = jet_square(out->distance);
}

/* Outside a slender ellipse its polynomial stays small all along the major axis. Here omega is
 * sqrt(r1 r2) (1 - (a + b) / (a' + b')), with r1 and r2 the distances to the foci and a' and b' the
 * axes of the confocal ellipse through the point: it is singular only where the flow itself is. */
RFI_INLINE void confocal_values(double a, double b, jet xi, jet eta, piece_values *out)
{
    const jet xi2 = jet_square(xi), eta2 = jet_square(eta);
    const jet linear = jet_shift(jet_add(jet_scale(-a * a, xi2), jet_scale(-b * b, eta2)),
                                 a * a + b * b),
              constant = jet_scale(square(a * b), jet_shift(jet_add(xi2, eta2), -1));
    const jet product = jet_sqrt(jet_add(jet_square(linear), jet_scale(4, constant)));
    const jet sum = jet_add(product, jet_abs(linear));
    const jet growth = jet_select(linear.f >= 0, jet_scale(2, jet_mul(constant, jet_inverse(sum))),
                                  jet_scale(0.5, sum));
    const jet a_out = jet_sqrt(jet_shift(growth, a * a)),
              b_out = jet_sqrt(jet_shift(growth, b * b));
    const jet gain = jet_mul(
        growth, jet_add(jet_inverse(jet_shift(a_out, a)), jet_inverse(jet_shift(b_out, b))));
    const jet share = jet_mul(gain, jet_inverse(jet_add(a_out, b_out)));
    out->square = jet_mul(product, jet_square(share));
    out->across = jet_mul(jet_sqrt(product), share);
}

RFI_INLINE void oval_values(const rfi_piece *piece, const rfi_curve *oval, lanes x, lanes y,
                            piece_values *out)
{
    const double n = oval->exponent, a2 = vec_dot(oval->a, oval->a), b2 = vec_dot(oval->b, oval->b),
                 minor = sqrt(lesser(a2, b2));
    const jet xi = coordinate(oval->origin, vec_scale(1 / a2, oval->a), x, y),
              eta = coordinate(oval->origin, vec_scale(1 / b2, oval->b), x, y);
    jet level;
    if (n == 2 && oval->reversed && !is_trimmed(piece)) {
        if (fabs(a2 - b2) > 4e-16 * a2) {
            confocal_values(sqrt(a2), sqrt(b2), xi, eta, out);
            return;
        }
        const jet gap = jet_shift(jet_sqrt(jet_add(jet_square(xi), jet_square(eta))), -1);
        out->square = jet_scale(a2, jet_square(gap));
        out->across = jet_scale(minor, gap);
        return;
    }
    if (n == 2) {
        level = jet_add(jet_square(xi), jet_square(eta));
    } else {
        level =
            jet_shift(jet_scale(2 / n, jet_add(jet_pow(jet_abs(xi), n), jet_pow(jet_abs(eta), n))),
                      1 - 2 / n);
    }
    const jet f = jet_scale(minor / 2, jet_shift(level, -1));
    out->across = jet_scale(oval->reversed ? 1 : -1, f);
    if (!is_trimmed(piece)) {
        out->square = jet_square(f);
        return;
    }
    /* A circle is trimmed by the circle that crosses it at right angles at the two ends. */
    const double middle = (oval->reversed ? -1 : 1) * (piece->trim[0] + piece->trim[1]) / 2,
                 half = (piece->trim[1] - piece->trim[0]) / 2;
    const jet chord =
        jet_scale(minor, jet_shift(jet_add(jet_scale(cos(middle), xi), jet_scale(sin(middle), eta)),
                                   -cos(half)));
    out->after = jet_scale(1 / sin(half), jet_sub(chord, jet_scale(cos(half), f)));
    out->square = half_line_square(piece, out->across, out->after);
}

/* Rises from 0 to 1 with six vanishing derivatives at each end. */
RFI_INLINE jet smooth_step(jet u)
{
    const lanes s = u.f, product = s * (1 - s), fifth = lanes_pow(product, 5), r = 1 - s;
    const lanes sum = 1 + r * (7 + r * (28 + r * (84 + r * (210 + r * (462 + r * 924)))));
    return jet_chain(u, lanes_pow(lanes_abs(s), 7) * sum, 12012 * fifth * product,
                     72072 * fifth * (1 - 2 * s));
}

static inline bool normal_coordinates(const rfi_piece *tube, const rfi_curve *curve, lanes x,
                                      lanes y, piece_values *out, lanes *inside)
{
    bool any = false;
    out->along = jet_constant((tube->ends[0].t + tube->ends[1].t) / 2);
    out->distance = jet_constant(1);
    *inside = lanes_of(0);
    for (int lane = 0; lane < LANES; lane++) {
        rfi_foot foot;
        if (!rfi_tube_foot(tube, curve, (vec2){x[lane], y[lane]}, &foot))
            continue;
        any = true;
        const vec2 t = foot.tangent, n = vec_left(t);
        const double stretch = 1 / (1 - foot.curvature * foot.distance),
                     bend = -foot.curvature * stretch;
        const double slope = stretch / foot.speed, mixed = foot.curvature * stretch * slope;
        const double lengthwise =
            slope * stretch *
            (foot.curvature_rate * foot.distance * stretch - foot.speed_rate / foot.speed);
        (*inside)[lane] = 1;
        out->distance.f[lane] = foot.distance;
        out->distance.x[lane] = n.x;
        out->distance.y[lane] = n.y;
        out->distance.xx[lane] = bend * t.x * t.x;
        out->distance.xy[lane] = bend * t.x * t.y;
        out->distance.yy[lane] = bend * t.y * t.y;
        out->along.f[lane] = foot.t;
        out->along.x[lane] = slope * t.x;
        out->along.y[lane] = slope * t.y;
        out->along.xx[lane] = 2 * mixed * t.x * n.x + lengthwise * t.x * t.x;
        out->along.xy[lane] = mixed * (t.x * n.y + t.y * n.x) + lengthwise * t.x * t.y;
        out->along.yy[lane] = 2 * mixed * t.y * n.y + lengthwise * t.y * t.y;
    }
    return any;
}

static inline bool tube_values(const rfi_piece *tube, const rfi_curve *curve, lanes x, lanes y,
                               piece_values *out)
{
    lanes inside = {0};
    if (!normal_coordinates(tube, curve, x, y, out, &inside))
        return false;
    const rfi_tube_end *ends = tube->ends;
    /* The distances from the two normals are smooth where the curve's parameter is not. */
    const jet ahead = coordinate(ends[0].point, ends[0].tangent, x, y),
              behind = coordinate(ends[1].point, vec_scale(-1, ends[1].tangent), x, y);
    const jet width = jet_select(inside > 0, jet_add(ahead, behind), jet_constant(1));
    const jet rise = smooth_step(jet_times(inside, jet_mul(ahead, jet_inverse(width))));
    const jet plain = jet_square(out->distance);
    jet conversion = jet_constant(1); /* from a plain end's 1 / d^2 to the trimmed form */
    out->square = plain;
    out->across = out->distance;
    if (is_trimmed(tube)) {
        const rfi_tube_end *end = &ends[ends[1].wraps];
        const jet t =
            coordinate(end->point, vec_scale(isinf(tube->trim[0]) ? -1 : 1, end->tangent), x, y);
        const jet rho = end_distance(t, plain);
        out->after = t;
        out->square = half_line_square(tube, out->distance, t);
        conversion = jet_scale(2, jet_mul(rho, jet_inverse(jet_add(rho, jet_abs(t)))));
    }
    const lane_mask fluid_side =
        out->distance.f > -1e-6 * vec_distance(ends[0].point, ends[1].point);
    out->factor = jet_constant(0);
    for (int k = 0; k < 2; k++) {
        jet term = jet_mul(k ? rise : jet_shift(jet_scale(-1, rise), 1),
                           fade(jet_scale(1 / square(ends[k].reach), plain)));
        if (!ends[k].wraps)
            term = jet_select(fluid_side, jet_mul(term, conversion), jet_constant(0));
        out->factor = jet_add(out->factor, jet_times(ends[k].strength * inside, term));
    }
    out->fades = true;
    return true;
}

static inline jet profile_data(const rfi_series *profile, const piece_values *values)
{
    lanes stream[3], shear[3];
    for (int lane = 0; lane < LANES; lane++) {
        vec2 data[3];
        rfi_series_evaluate(profile, values->along.f[lane], 2, data);
        for (int d = 0; d < 3; d++) {
            stream[d][lane] = data[d].x;
            shear[d][lane] = data[d].y;
        }
    }
    return jet_add(
        jet_chain(values->along, stream[0], stream[1], stream[2]),
        jet_mul(values->distance, jet_chain(values->along, shear[0], shear[1], shear[2])));
}

RFI_INLINE jet wall_data(const rfi_trace *trace, const rfi_curve *curve, const piece_values *values,
                         lanes x, lanes y)
{
    if (trace->kind == RFI_DATA_PROFILE)
        return profile_data(&trace->profile, values);
    if (trace->kind == RFI_DATA_PARABOLIC) {
        const double rate = -4 * trace->peak * vec_length(curve->a);
        const lanes t = values->along.f;
        return jet_chain(values->along, rate * t * t * (0.5 - t * (1.0 / 3)), rate * t * (1 - t),
                         rate * (1 - 2 * t));
    }
    return jet_rigid(x, y, trace->velocity.x, trace->velocity.y, trace->spin);
}

RFI_INLINE bool has_faded(const rfi_piece *piece, lanes x, lanes y)
{
    const lanes dx = x - piece->center.x, dy = y - piece->center.y;
    return lanes_sum(lanes_max(square(piece->radius) - dx * dx - dy * dy, lanes_of(0))) == 0;
}

static inline jet pin_factor(const rfi_piece *piece, lanes x, lanes y)
{
    jet sums[2] = {jet_constant(1), jet_constant(1)};
    for (const rfi_pin *pin = piece->pins; pin < piece->pins + 2; pin++)
        if (pin->size > 0)
            sums[pin->squared] = jet_add(
                sums[pin->squared],
                jet_inverse(jet_shift(squared_distance(pin->corner, pin->size, x, y), 1e-40)));
    return jet_mul(sums[1], jet_sqrt(sums[0]));
}

RFI_INLINE bool evaluate_unpinned(const rfi_piece *piece, const rfi_curve *curve, lanes x, lanes y,
                                  piece_values *out)
{
    if (piece->radius > 0 && has_faded(piece, x, y))
        return false;
    out->fades = false;
    out->factor = out->along = out->distance = jet_constant(1);
    if (piece->kind == RFI_PIECE_LINE)
        line_values(piece, curve, x, y, out);
    else if (piece->kind == RFI_PIECE_OVAL)
        oval_values(piece, curve, x, y, out);
    else if (piece->kind == RFI_PIECE_POINT)
        out->square = squared_distance(rfi_curve_point(curve, curve->t0), 1, x, y);
    else if (piece->kind == RFI_PIECE_HALO)
        halo_values(piece, curve, x, y, out);
    else if (!tube_values(piece, curve, x, y, out))
        return false;
    out->square = jet_scale(square(piece->scale), out->square);
    if (piece->radius > 0) {
        const jet bump = fade(squared_distance(piece->center, piece->radius, x, y));
        out->factor = out->fades ? jet_mul(out->factor, bump) : bump;
        out->fades = true;
    }
    return true;
}

RFI_INLINE bool evaluate_piece(const rfi_piece *piece, const rfi_curve *curve, lanes x, lanes y,
                               piece_values *out)
{
    if (!evaluate_unpinned(piece, curve, x, y, out))
        return false;
    if (rfi_is_pinned(piece)) {
        out->factor = jet_mul(out->factor, pin_factor(piece, x, y));
        out->fades = true;
    }
    return true;
}

#endif
