#include "core/elementary.h"
#include "papers/kohr/green.h"

/* So many widths along the strip, all that is left of a source is a step in pressure. */
static const double HORIZON = 15;

/* Under this, 1 - e^-a would cancel, and 14 terms of its series reach rounding. */
static const double SERIES_REACH = 0.3;

/* 1 - e^-a. */
RFI_INLINE lanes decayed_share(lanes a)
{
    return lanes_select(a < SERIES_REACH,
                        a * (alternate_terms(a * a, 1, 13) - a * alternate_terms(a * a, 2, 14)),
                        1 - decay(a));
}

/* A complex number in each lane. */
typedef struct {
    lanes x, y;
} pair;

RFI_INLINE pair times(pair a, pair b)
{
    return (pair){a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x};
}

/* An analytic function and its first two derivatives. */
typedef struct {
    pair of[3];
} analytic;

/* For w = X + i Y and e = exp(-pi |X|): 4 e |sinh (pi w / 2)|^2, and T = (pi / 2) coth (pi w / 2).
 * Only the decaying exponential appears, so nothing overflows. `fall` is 1 - e. */
typedef struct {
    lanes modulus;
    analytic slope;
} image;

RFI_INLINE image image_at(lanes along, lanes fall, lanes across)
{
    lanes cosine, sine;
    turn(M_PI_2 * across, &cosine, &sine);
    const lanes e = 1 - fall, modulus = fall * fall + 4 * e * sine * sine, scale = M_PI_2 / modulus;
    const pair t = {scale * lanes_select(along < 0, -fall, fall) * (1 + e),
                    -4 * scale * e * sine * cosine},
               bend = {M_PI_2 * M_PI_2 - t.x * t.x + t.y * t.y, -2 * t.x * t.y};
    return (image){modulus, {{t, bend, times((pair){-2 * t.x, -2 * t.y}, bend)}}};
}

/* (a T(z - q) - conj a T(z - conj q)) / 2 pi. */
RFI_INLINE analytic combine(vec2 a, const image *direct, const image *mirror)
{
    analytic sum;
    a = vec_scale(0.5 / M_PI, a);
    RFI_UNROLL
    for (int k = 0; k < 3; k++) {
        const pair d = direct->slope.of[k], m = mirror->slope.of[k];
        sum.of[k] =
            (pair){a.x * (d.x - m.x) - a.y * (d.y + m.y), a.x * (d.y - m.y) + a.y * (d.x + m.x)};
    }
    return sum;
}

/* Adds q Re h with its derivatives, for a q of the given gradient whose Hessian is `bend` times 1.
 */
RFI_INLINE void add_product(lanes q, pair gradient, lanes bend, const analytic *h, lanes *sums)
{
    const lanes value = h->of[0].x, x = h->of[1].x, y = -h->of[1].y;
    sums[RFI_PSI] += q * value;
    sums[RFI_PSI_X] += gradient.x * value + q * x;
    sums[RFI_PSI_Y] += gradient.y * value + q * y;
    sums[RFI_PSI_XX] += bend * value + 2 * gradient.x * x + q * h->of[2].x;
    sums[RFI_PSI_XY] += gradient.x * y + gradient.y * x - q * h->of[2].y;
    sums[RFI_PSI_YY] += bend * value + 2 * gradient.y * y - q * h->of[2].x;
}

/* The pressure is minus the conjugate of the harmonic part. The conjugate of F has branch cuts, so
 * the flux's share is integrated by parts. */
void RFI_KERNEL(rfi_strip_integrate)(const rfi_gauss_rule *gauss, const rfi_segment *segment,
                                     vec2 offset, double from, double to, rfi_influence *sum)
{
    const vec2 tangent = segment->tangent, inward = vec_left(tangent);
    const double height = segment->middle.y - (segment->middle.y > 0.5); /* from the nearer wall */
    lanes value[RFI_INFLUENCES] = {0}, flux[RFI_INFLUENCES] = {0}, jump = {0};
    for (size_t i = 0; i < RFI_WIDEST; i += LANES) {
        const lanes s = from + (to - from) * lanes_load(gauss->node + i),
                    weight = (to - from) * lanes_load(gauss->weight + i);
        const pair r = {offset.x - s * tangent.x, offset.y - s * tangent.y};
        const lanes fall = decayed_share(M_PI * lanes_abs(r.x));
        const image direct = image_at(r.x, fall, r.y),
                    mirror = image_at(r.x, fall, r.y + 2 * (height + s * tangent.y));
        const analytic across = combine(inward, &direct, &mirror),
                       slope = combine((vec2){1, 0}, &direct, &mirror),
                       along = combine(tangent, &direct, &mirror);
        const analytic f = {
            {{0.5 / M_PI * half_log(direct.modulus / mirror.modulus)}, slope.of[0], slope.of[1]}};
        const lanes half = lanes_select(lanes_abs(r.x) < HORIZON, weight / 2, lanes_of(0)),
                    quadratic = half * (r.x * r.x + r.y * r.y) / 2;
        add_product(quadratic, (pair){half * r.x, half * r.y}, half, &across, value);
        add_product(half * (r.x * inward.x + r.y * inward.y),
                    (pair){half * inward.x, half * inward.y}, lanes_of(0), &f, value);
        add_product(-quadratic, (pair){-half * r.x, -half * r.y}, -half, &f, flux);
        value[RFI_HARMONIC] += weight * across.of[0].x;
        flux[RFI_HARMONIC] -= weight * f.of[0].x;
        value[RFI_PRESSURE] -= weight * across.of[0].y;
        flux[RFI_PRESSURE] += weight * s * along.of[0].y;
        jump += weight * along.of[0].y;
    }
    for (int k = 0; k < RFI_INFLUENCES; k++) {
        sum->value[k] += lanes_sum(value[k]);
        sum->flux[k] += lanes_sum(flux[k]);
    }
    sum->pressure_jump += lanes_sum(jump);
}
