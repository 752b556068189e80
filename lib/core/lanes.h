/* The vector type of the instruction set that a *_simd.c file is being compiled for. */
#ifndef RFI_LANES_H
#define RFI_LANES_H

#include "core/dispatch.h"

#if defined(RFI_TARGET_AVX512) && (defined(__AVX512F__) || defined(RFI_EMULATE_AVX512))
#include <immintrin.h>
#define LANES 8
#define RFI_KERNEL(name) name##_avx512
#elif defined(__AVX2__) && defined(RFI_TARGET_AVX2)
#include <immintrin.h>
#define LANES 4
#define RFI_KERNEL(name) name##_avx2
#else
#define LANES 2
#define RFI_KERNEL(name) name##_portable
#endif

/* Loads and stores through it may be unaligned. */
typedef double lanes __attribute__((vector_size(8 * LANES), aligned(8), may_alias));
typedef int64_t lane_mask __attribute__((vector_size(8 * LANES)));

/* Rounded up to whole vectors. */
#define ROW(count) (((count) + LANES - 1) / LANES * LANES)

#ifdef RFI_SANITIZED /* with a check at every access, unrolled kernels take minutes to compile */
#define RFI_INLINE static inline
#define RFI_UNROLL
#else
#define RFI_INLINE static inline __attribute__((always_inline))
#define RFI_UNROLL _Pragma("GCC unroll 16")
#endif

RFI_INLINE lanes lanes_of(double value)
{
    return value - (lanes){0};
}
RFI_INLINE lanes lanes_load(const double *from)
{
    return *(const lanes *)from;
}
RFI_INLINE void lanes_store(double *to, lanes value)
{
    *(lanes *)to = value;
}

RFI_INLINE lanes lanes_gather(const double *from, size_t stride)
{
    lanes value = {0};
    RFI_UNROLL
    for (int lane = 0; lane < LANES; lane++)
        value[lane] = from[lane * stride];
    return value;
}

#if LANES == 8
/* Runs of `width` lanes, from a and b in turn: their even runs, or their odd ones. */
RFI_INLINE lanes lanes_interleave(lanes a, lanes b, int width, bool odd)
{
    if (width == 1)
        return odd ? (lanes){a[1], b[1], a[3], b[3], a[5], b[5], a[7], b[7]}
                   : (lanes){a[0], b[0], a[2], b[2], a[4], b[4], a[6], b[6]};
    if (width == 2)
        return odd ? (lanes){a[2], a[3], b[2], b[3], a[6], a[7], b[6], b[7]}
                   : (lanes){a[0], a[1], b[0], b[1], a[4], a[5], b[4], b[5]};
    return odd ? (lanes){a[4], a[5], a[6], a[7], b[4], b[5], b[6], b[7]}
               : (lanes){a[0], a[1], a[2], a[3], b[0], b[1], b[2], b[3]};
}

RFI_INLINE lanes lanes_fold(lanes a, lanes b, int width)
{
    return lanes_interleave(a, b, width, false) + lanes_interleave(a, b, width, true);
}
#endif

/* A square of LANES rows. */
RFI_INLINE void lanes_transpose(const double *from, size_t from_stride, double *to,
                                size_t to_stride)
{
#if LANES == 4
    __m256d pairs[4];
    RFI_UNROLL
    for (size_t k = 0; k < 4; k++)
        pairs[k] = _mm256_loadu2_m128d(from + (k % 2 + 2) * from_stride + k / 2 * 2,
                                       from + k % 2 * from_stride + k / 2 * 2);
    RFI_UNROLL
    for (size_t k = 0; k < 4; k += 2) {
        lanes_store(to + k * to_stride, _mm256_unpacklo_pd(pairs[k], pairs[k + 1]));
        lanes_store(to + (k + 1) * to_stride, _mm256_unpackhi_pd(pairs[k], pairs[k + 1]));
    }
#elif LANES == 8
    lanes stages[4][8];
    RFI_UNROLL
    for (int k = 0; k < 8; k++)
        stages[0][k] = lanes_load(from + k * from_stride);
    RFI_UNROLL
    for (int stage = 0; stage < 3; stage++) {
        const int width = 1 << stage;
        RFI_UNROLL
        for (int k = 0; k < 8; k++)
            stages[stage + 1][k] = lanes_interleave(stages[stage][k & ~width],
                                                    stages[stage][k | width], width, k & width);
    }
    RFI_UNROLL
    for (int k = 0; k < 8; k++)
        lanes_store(to + k * to_stride, stages[3][k]);
#else
    RFI_UNROLL
    for (int lane = 0; lane < LANES; lane++)
        lanes_store(to + lane * to_stride, lanes_gather(from + lane, from_stride));
#endif
}

RFI_INLINE bool lanes_any(lane_mask mask)
{
#if LANES == 4
    return _mm256_movemask_pd((__m256d)mask);
#elif LANES == 8 && defined(__AVX512F__)
    return _mm512_movepi64_mask((__m512i)mask);
#else
    int64_t any = 0;
    for (int lane = 0; lane < LANES; lane++)
        any |= mask[lane];
    return any;
#endif
}

RFI_INLINE lanes lanes_select(lane_mask mask, lanes yes, lanes no)
{
    return (lanes)((mask & (lane_mask)yes) | (~mask & (lane_mask)no));
}

RFI_INLINE lanes lanes_abs(lanes a)
{
    return lanes_select(a < 0, -a, a);
}
RFI_INLINE lanes lanes_max(lanes a, lanes b)
{
    return lanes_select(a > b, a, b);
}

RFI_INLINE lanes lanes_sqrt(lanes a)
{
    lanes root = a;
    for (int lane = 0; lane < LANES; lane++)
        root[lane] = __builtin_sqrt(a[lane]);
    return root;
}

/* For a >= 0. Whole exponents, the usual ones, need no call to pow. */
RFI_INLINE lanes lanes_pow(lanes a, double exponent)
{
    lanes power = lanes_of(1);
    if (exponent == 0.5)
        return lanes_sqrt(a);
    if (exponent >= 0 && exponent <= 128 && exponent == (int)exponent) {
        for (int bits = (int)exponent; bits; bits /= 2, a *= a)
            if (bits % 2)
                power *= a;
        return power;
    }
    for (int lane = 0; lane < LANES; lane++)
        power[lane] = pow(a[lane], exponent);
    return power;
}

RFI_INLINE double lanes_sum(lanes a)
{
#if LANES == 8
    typedef double four __attribute__((vector_size(32)));
    const four half = (four){a[0], a[1], a[2], a[3]} + (four){a[4], a[5], a[6], a[7]};
    return (half[0] + half[2]) + (half[1] + half[3]);
#else
    for (int half = LANES / 2; half > 0; half /= 2)
        for (int lane = 0; lane < half; lane++)
            a[lane] += a[lane + half];
    return a[0];
#endif
}

/* Those of LANES vectors, side by side. */
RFI_INLINE lanes lanes_sums(const lanes *a)
{
#if LANES == 4
    const __m256d low = _mm256_hadd_pd(a[0], a[1]), high = _mm256_hadd_pd(a[2], a[3]);
    return _mm256_permute2f128_pd(low, high, 0x21) + _mm256_blend_pd(low, high, 0xC);
#elif LANES == 8
    return lanes_fold(lanes_fold(lanes_fold(a[0], a[1], 1), lanes_fold(a[2], a[3], 1), 2),
                      lanes_fold(lanes_fold(a[4], a[5], 1), lanes_fold(a[6], a[7], 1), 2), 4);
#else
    lanes sums = {0};
    RFI_UNROLL
    for (int lane = 0; lane < LANES; lane++)
        sums[lane] = lanes_sum(a[lane]);
    return sums;
#endif
}

#endif
