/* A function with its first and second derivatives, at a vector of points. */
#ifndef RFI_JET_H
#define RFI_JET_H

#include "core/lanes.h"

typedef struct {
    lanes f, x, y, xx, xy, yy;
} jet;

/* In memory, a field of jets is six rows of `stride` values, in the order of the members. */
RFI_INLINE jet jet_load(const double *from, size_t stride)
{
    return (jet){lanes_load(from),
                 lanes_load(from + stride),
                 lanes_load(from + 2 * stride),
                 lanes_load(from + 3 * stride),
                 lanes_load(from + 4 * stride),
                 lanes_load(from + 5 * stride)};
}

RFI_INLINE void jet_store(double *to, size_t stride, jet a)
{
    lanes_store(to, a.f);
    lanes_store(to + stride, a.x);
    lanes_store(to + 2 * stride, a.y);
    lanes_store(to + 3 * stride, a.xx);
    lanes_store(to + 4 * stride, a.xy);
    lanes_store(to + 5 * stride, a.yy);
}

RFI_INLINE jet jet_constant(double value)
{
    return (jet){.f = lanes_of(value)};
}
RFI_INLINE jet jet_linear(lanes value, double slope_x, double slope_y)
{
    return (jet){.f = value, .x = lanes_of(slope_x), .y = lanes_of(slope_y)};
}
RFI_INLINE jet jet_add(jet a, jet b)
{
    return (jet){a.f + b.f, a.x + b.x, a.y + b.y, a.xx + b.xx, a.xy + b.xy, a.yy + b.yy};
}
RFI_INLINE jet jet_sub(jet a, jet b)
{
    return (jet){a.f - b.f, a.x - b.x, a.y - b.y, a.xx - b.xx, a.xy - b.xy, a.yy - b.yy};
}
RFI_INLINE jet jet_times(lanes s, jet a)
{
    return (jet){s * a.f, s * a.x, s * a.y, s * a.xx, s * a.xy, s * a.yy};
}
RFI_INLINE jet jet_scale(double s, jet a)
{
    return jet_times(lanes_of(s), a);
}

/* The stream function of the rigid motion (u - spin y, v + spin x). */
RFI_INLINE jet jet_rigid(lanes x, lanes y, double u, double v, double spin)
{
    return (jet){u * y - v * x - spin / 2 * (x * x + y * y),
                 -v - spin * x,
                 u - spin * y,
                 lanes_of(-spin),
                 lanes_of(0),
                 lanes_of(-spin)};
}

RFI_INLINE jet jet_shift(jet a, double by)
{
    a.f += by;
    return a;
}

RFI_INLINE jet jet_mul(jet a, jet b)
{
    return (jet){a.f * b.f,
                 a.x * b.f + a.f * b.x,
                 a.y * b.f + a.f * b.y,
                 a.xx * b.f + 2 * a.x * b.x + a.f * b.xx,
                 a.xy * b.f + a.x * b.y + a.y * b.x + a.f * b.xy,
                 a.yy * b.f + 2 * a.y * b.y + a.f * b.yy};
}

RFI_INLINE jet jet_square(jet a)
{
    return jet_mul(a, a);
}

/* g(a), from g and its two derivatives at a. */
RFI_INLINE jet jet_chain(jet a, lanes g, lanes g1, lanes g2)
{
    return (jet){g,
                 g1 * a.x,
                 g1 * a.y,
                 g1 * a.xx + g2 * a.x * a.x,
                 g1 * a.xy + g2 * a.x * a.y,
                 g1 * a.yy + g2 * a.y * a.y};
}

RFI_INLINE jet jet_inverse(jet a)
{
    const lanes inverse = 1 / a.f;
    return jet_chain(a, inverse, -inverse * inverse, 2 * inverse * inverse * inverse);
}

RFI_INLINE jet jet_sqrt(jet a)
{
    const lanes root = lanes_sqrt(a.f), slope = 0.5 / root;
    return jet_chain(a, root, slope, -2 * slope * slope * slope);
}

/* a^exponent, for a >= 0. */
RFI_INLINE jet jet_pow(jet a, double exponent)
{
    const lanes lower = lanes_pow(a.f, exponent - 2);
    return jet_chain(a, lower * a.f * a.f, exponent * lower * a.f,
                     exponent * (exponent - 1) * lower);
}

RFI_INLINE jet jet_select(lane_mask mask, jet a, jet b)
{
    return (jet){lanes_select(mask, a.f, b.f),   lanes_select(mask, a.x, b.x),
                 lanes_select(mask, a.y, b.y),   lanes_select(mask, a.xx, b.xx),
                 lanes_select(mask, a.xy, b.xy), lanes_select(mask, a.yy, b.yy)};
}

RFI_INLINE jet jet_abs(jet a)
{
    return jet_times(lanes_select(a.f < 0, lanes_of(-1), lanes_of(1)), a);
}

/* The pairing of a flux, which holds a factor for each derivative, with a function. */
RFI_INLINE lanes jet_pair(jet flux, jet a)
{
    return flux.f * a.f + flux.x * a.x + flux.y * a.y + flux.xx * a.xx + flux.xy * a.xy +
           flux.yy * a.yy;
}

/* The flux that pairs with b as `flux` pairs with the product a b. */
RFI_INLINE jet jet_pull(jet flux, jet a)
{
    return (jet){jet_pair(flux, a),
                 flux.x * a.f + 2 * flux.xx * a.x + flux.xy * a.y,
                 flux.y * a.f + 2 * flux.yy * a.y + flux.xy * a.x,
                 flux.xx * a.f,
                 flux.xy * a.f,
                 flux.yy * a.f};
}

#endif
