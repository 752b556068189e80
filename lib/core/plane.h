/* Points, boxes and similarity maps of the plane. */
#ifndef RFI_PLANE_H
#define RFI_PLANE_H

#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stddef.h>

/* Allowances for rounding, relative to the lengths in question. ROUNDOFF bounds the error of a few
 * operations, and NOISE that of a longer computation. Lengths within TIE of each other count as
 * equal, and a number within WHOLE of an integer as that integer, so that rounding makes no choice.
 */
static const double RFI_ROUNDOFF = 16 * DBL_EPSILON, RFI_NOISE = 1e-14, RFI_TIE = 1e-9,
                    RFI_WHOLE = 1e-6;

typedef struct {
    double x, y;
} vec2;

/* Unlike fmin and fmax, these compile to one instruction; neither argument may be NaN. */
static inline double lesser(double a, double b)
{
    return a < b ? a : b;
}
static inline double greater(double a, double b)
{
    return a > b ? a : b;
}
static inline double clamp(double a, double low, double high)
{
    return lesser(greater(a, low), high);
}
static inline double square(double a)
{
    return a * a;
}

static inline double rfi_dot(size_t count, const double *a, const double *b)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

static inline vec2 vec_add(vec2 a, vec2 b)
{
    return (vec2){a.x + b.x, a.y + b.y};
}
static inline vec2 vec_sub(vec2 a, vec2 b)
{
    return (vec2){a.x - b.x, a.y - b.y};
}
static inline vec2 vec_scale(double s, vec2 a)
{
    return (vec2){s * a.x, s * a.y};
}
static inline vec2 vec_along(vec2 a, double s, vec2 b)
{
    return vec_add(a, vec_scale(s, b));
}
static inline vec2 vec_left(vec2 a)
{
    return (vec2){-a.y, a.x};
}
static inline double vec_dot(vec2 a, vec2 b)
{
    return a.x * b.x + a.y * b.y;
}
static inline double vec_cross(vec2 a, vec2 b)
{
    return a.x * b.y - a.y * b.x;
}
static inline double vec_length(vec2 a)
{
    return sqrt(vec_dot(a, a));
}
static inline double vec_distance(vec2 a, vec2 b)
{
    return vec_length(vec_sub(a, b));
}
static inline double vec_axis(vec2 a, int axis)
{
    return axis ? a.y : a.x;
}

static inline vec2 vec_unit(vec2 a)
{
    const double length = vec_length(a);
    return (vec2){a.x / length, a.y / length};
}

/* The angle from a to b, in (-pi, pi]. */
static inline double vec_angle(vec2 a, vec2 b)
{
    return atan2(vec_cross(a, b), vec_dot(a, b));
}

/* The product as complex numbers. */
static inline vec2 vec_times(vec2 a, vec2 b)
{
    return (vec2){a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x};
}

static inline void vec_store(vec2 a, double *x, double *y, size_t index)
{
    x[index] = a.x;
    y[index] = a.y;
}

typedef struct {
    vec2 low, high;
} box2;

static inline box2 box_empty(void)
{
    return (box2){{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
}

static inline box2 box_join(box2 a, box2 b)
{
    return (box2){{lesser(a.low.x, b.low.x), lesser(a.low.y, b.low.y)},
                  {greater(a.high.x, b.high.x), greater(a.high.y, b.high.y)}};
}

static inline box2 box_with(box2 a, vec2 p)
{
    return box_join(a, (box2){p, p});
}

static inline box2 box_padded(box2 a, double pad)
{
    return (box2){{a.low.x - pad, a.low.y - pad}, {a.high.x + pad, a.high.y + pad}};
}

static inline box2 box_around(vec2 p, double pad)
{
    return box_padded((box2){p, p}, pad);
}
static inline vec2 box_size(box2 a)
{
    return vec_sub(a.high, a.low);
}
static inline vec2 box_center(box2 a)
{
    return vec_scale(0.5, vec_add(a.low, a.high));
}
static inline double box_extent(box2 a)
{
    return greater(a.high.x - a.low.x, a.high.y - a.low.y);
}

static inline double box_breadth(box2 a)
{
    return lesser(a.high.x - a.low.x, a.high.y - a.low.y);
}

/* Counter-clockwise from the lowest, leftmost one. */
static inline vec2 box_corner(box2 a, int index)
{
    return (vec2){index == 1 || index == 2 ? a.high.x : a.low.x, index >= 2 ? a.high.y : a.low.y};
}

static inline bool box_meets(box2 a, box2 b)
{
    return a.low.x <= b.high.x && b.low.x <= a.high.x && a.low.y <= b.high.y && b.low.y <= a.high.y;
}

static inline bool box_holds(box2 a, vec2 p)
{
    return box_meets(a, (box2){p, p});
}

static inline double box_distance(box2 a, vec2 p)
{
    return vec_length((vec2){greater(0, greater(a.low.x - p.x, p.x - a.high.x)),
                             greater(0, greater(a.low.y - p.y, p.y - a.high.y))});
}

/* The largest coordinate, which sets the rounding error of points in the box. */
static inline double box_magnitude(box2 a)
{
    return greater(greater(-a.low.x, a.high.x), greater(-a.low.y, a.high.y));
}

/* p -> shift + factor p, in complex numbers. */
typedef struct {
    vec2 factor, shift;
} similarity;

static inline vec2 similarity_apply(similarity m, vec2 p)
{
    return vec_add(m.shift, vec_times(m.factor, p));
}

static inline vec2 similarity_undo_vector(similarity m, vec2 v)
{
    const double norm = vec_dot(m.factor, m.factor);
    return (vec2){vec_dot(m.factor, v) / norm, vec_cross(m.factor, v) / norm};
}

static inline vec2 similarity_undo(similarity m, vec2 p)
{
    return similarity_undo_vector(m, vec_sub(p, m.shift));
}

static inline similarity similarity_compose(similarity outer, similarity inner)
{
    return (similarity){vec_times(outer.factor, inner.factor),
                        similarity_apply(outer, inner.shift)};
}

#endif
