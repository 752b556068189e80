/* Elementary functions of vectors, for the *_simd.c files. */
#ifndef RFI_ELEMENTARY_H
#define RFI_ELEMENTARY_H

#include "core/lanes.h"

typedef uint64_t lane_bits __attribute__((vector_size(8 * LANES)));

/* Adding it rounds to a whole number, which then stands in the lowest bits. */
static const double ROUNDER = 0x1.8p52;

/* 1 / n! */
static const double TAYLOR[] = {1,
                                1,
                                1 / 2.,
                                1 / 6.,
                                1 / 24.,
                                1 / 120.,
                                1 / 720.,
                                1 / 5040.,
                                1 / 40320.,
                                1 / 362880.,
                                1 / 3628800.,
                                1 / 39916800.,
                                1 / 479001600.,
                                1 / 6227020800.,
                                1 / 87178291200.,
                                1 / 1307674368000.,
                                1 / 20922789888000.,
                                1 / 355687428096000.,
                                1 / 6402373705728000.,
                                1 / 121645100408832000.,
                                1 / 2432902008176640000.};

/* The sum of a^j / (first + 2 j)!, as far as last!. */
RFI_INLINE lanes alternate_terms(lanes a, int first, int last)
{
    lanes sum = lanes_of(TAYLOR[last]);
    RFI_UNROLL
    for (int n = last - 2; n >= first; n -= 2)
        sum = sum * a + TAYLOR[n];
    return sum;
}

/* e^-a stops falling here, as products of smaller values would become subnormal, and slow. */
static const double DEEPEST_DECAY = 100;

/* e^-a for a >= 0. */
RFI_INLINE lanes decay(lanes a)
{
    const lanes x = lanes_max(-a, lanes_of(-DEEPEST_DECAY)), rounded = x * M_LOG2E + ROUNDER,
                n = rounded - ROUNDER;
    const lanes r = (x - n * 0x1.62e42feep-1) - n * 0x1.a39ef35793c76p-33;
    const lanes near_one = alternate_terms(r * r, 0, 12) + r * alternate_terms(r * r, 1, 13);
    return (lanes)((lane_bits)near_one + ((lane_bits)rounded << 52));
}

RFI_INLINE void turn(lanes angle, lanes *cosine, lanes *sine)
{
    const lanes rounded = angle * M_1_PI + ROUNDER, n = rounded - ROUNDER;
    const lanes r = (angle - n * 0x1.921fb544p+1) - n * 0x1.0b4611a626331p-33;
    const lane_bits sign = (lane_bits)rounded << 63;
    *cosine = (lanes)((lane_bits)alternate_terms(-r * r, 0, 20) ^ sign);
    *sine = (lanes)((lane_bits)(r * alternate_terms(-r * r, 1, 19)) ^ sign);
}

/* Half the logarithm of a = 2^e m, with m within a factor sqrt 2 of 1, by the series of
 * artanh((m - 1) / (m + 1)). */
RFI_INLINE lanes half_log(lanes a)
{
    const lane_bits one = (lane_bits)lanes_of(1), root = (lane_bits)lanes_of(M_SQRT1_2);
    const lane_bits biased = ((lane_bits)a + (one - root)) >> 52;
    const lanes exponent = (lanes)(biased | (lane_bits)lanes_of(0x1p52)) - (0x1p52 + 1023);
    const lanes m = (lanes)((lane_bits)a - (biased << 52) + one);
    const lanes ratio = (m - 1) / (m + 1), squared = ratio * ratio;
    lanes series = lanes_of(1.0 / 19);
    RFI_UNROLL
    for (int k = 17; k > 0; k -= 2)
        series = series * squared + 1.0 / k;
    return exponent * (M_LN2 / 2) + ratio * series;
}

#endif
