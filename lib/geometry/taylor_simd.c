#include "geometry/taylor.h"

#include "core/lanes.h"

enum {
    TOP_ORDER = RFI_MAX_ORDER + RFI_MAX_NORMALIZE,
    MAX_TERMS = (TOP_ORDER + 1) * (TOP_ORDER + 2) / 2
};

/* Only the terms up to the order in use are ever touched. */
typedef struct {
    lanes c[MAX_TERMS];
} taylor;

#define FOR_TERMS(k, order) for (int k = 0; k < rfi_taylor_terms(order); k++)

static void set_linear(int order, lanes value, vec2 slope, taylor *out)
{
    FOR_TERMS (k, order)
        out->c[k] = k == 0 ? value : lanes_of(k == 1 ? slope.x : k == 2 ? slope.y : 0);
}

/* out = s a + t b. */
static void combine(int order, double s, const taylor *a, double t, const taylor *b, taylor *out)
{
    FOR_TERMS (k, order)
        out->c[k] = s * a->c[k] + t * b->c[k];
}

static void rescale(int order, lanes factor, const taylor *a, taylor *out)
{
    FOR_TERMS (k, order)
        out->c[k] = factor * a->c[k];
}

/* Highest terms first, so that `out` may be either factor. */
static void multiply(int order, const taylor *a, const taylor *b, taylor *out)
{
    for (int degree = order; degree >= 0; degree--)
        for (int j = 0; j <= degree; j++) {
            lanes sum = lanes_of(0);
            for (int p = 0; p <= degree - j; p++)
                for (int q = 0; q <= j; q++)
                    sum += a->c[rfi_taylor_index(p, q)] *
                           b->c[rfi_taylor_index(degree - j - p, j - q)];
            out->c[rfi_taylor_index(degree - j, j)] = sum;
        }
}

/* |a|^exponent, by Horner's rule in a - a(0). */
static void power(int order, const taylor *a, double exponent, taylor *out)
{
    taylor change;
    lanes series[TOP_ORDER + 1] = {0};
    const lanes base = lanes_abs(a->c[0]);
    double binomial = 1;
    rescale(order, lanes_select(a->c[0] < 0, lanes_of(-1), lanes_of(1)), a, &change);
    change.c[0] = lanes_of(0);
    for (int k = 0; k <= order; k++) {
        if (binomial == 0)
            series[k] = lanes_of(0);
        else
            series[k] = k && exponent < k ? series[k - 1] * (exponent - k + 1) / (k * base)
                                          : binomial * lanes_pow(base, exponent - k);
        binomial *= (exponent - k) / (k + 1);
    }
    set_linear(order, series[order], (vec2){0, 0}, out);
    for (int k = order - 1; k >= 0; k--) {
        multiply(order, out, &change, out);
        out->c[0] = series[k];
    }
}

/* The coordinate along `direction` from the leaf's origin. */
static void coordinate(int order, const rf_geometry *leaf, similarity map, vec2 direction, lanes x,
                       lanes y, taylor *out)
{
    const vec2 origin = similarity_apply(map, leaf->origin);
    const vec2 slope =
        vec_scale(1 / vec_dot(map.factor, map.factor), vec_times(map.factor, direction));
    set_linear(order, slope.x * (x - origin.x) + slope.y * (y - origin.y), slope, out);
}

static void primitive(int order, const rf_geometry *leaf, similarity map, lanes x, lanes y,
                      taylor *out)
{
    const vec2 size = leaf->size;
    const double n = leaf->parameter, height = lesser(size.x, size.y) / n;
    taylor xi, eta;
    coordinate(order, leaf, map, vec_scale(1 / size.x, leaf->axis), x, y, &xi);
    coordinate(order, leaf, map, vec_scale(1 / size.y, vec_left(leaf->axis)), x, y, &eta);
    power(order, &xi, n, &xi);
    power(order, &eta, n, &eta);
    combine(order, -height, &xi, -height, &eta, out);
    out->c[0] = lanes_max(lanes_of(RFI_LEAST_VALUE), out->c[0] + height);
}

/* w = (1 + q)^(1/p) with q = r^p - 2 alpha r. Returns the value of w - 1, which is q over the sum
 * of w^k for k < p. */
static lanes relative_norm(int order, const taylor *r, double p, double alpha, taylor *w)
{
    taylor shifted;
    rescale(order, lanes_of(1), r, &shifted);
    shifted.c[0] -= alpha; /* as (r - alpha)^2 + 1 - alpha^2, which rounding cannot make negative */
    power(order, &shifted, p, w);
    const lanes q = lanes_pow(r->c[0], p) - 2 * alpha * r->c[0];
    w->c[0] += 1 - alpha * alpha;
    power(order, w, 1 / p, w);
    lanes sum = lanes_of(1);
    for (int k = 1; k < p; k++)
        sum = sum * w->c[0] + 1;
    return q / sum;
}

/* With r = small / large, a + b -+ norm(a, b) is small + large (1 -+ sign(large) w(r)). In this
 * form nothing cancels or overflows, so the sign is right however unlike the operands are in size.
 */
static void r_function(int order, const rf_geometry *node, const taylor *a, const taylor *b,
                       taylor *out)
{
    const double alpha = node->system == RF_SYSTEM_ALPHA ? node->parameter : 0;
    taylor large, small, ratio, w;
    FOR_TERMS (k, order) {
        large.c[k] = lanes_select(lanes_abs(a->c[0]) > lanes_abs(b->c[0]), a->c[k], b->c[k]);
        small.c[k] = lanes_select(lanes_abs(a->c[0]) > lanes_abs(b->c[0]), b->c[k], a->c[k]);
    }
    const lanes inverse = 1 / large.c[0];
    rescale(order, inverse, &large, &ratio);
    power(order, &ratio, -1, &ratio);
    multiply(order, &ratio, &small, &ratio);
    rescale(order, inverse, &ratio, &ratio);
    ratio.c[0] = lanes_select(small.c[0] == 0, lanes_of(0), small.c[0] / large.c[0]);
    const lanes excess =
        relative_norm(order, &ratio, node->system == RF_SYSTEM_P ? node->parameter : 2, alpha, &w);
    const lanes sign = lanes_select(large.c[0] < 0, lanes_of(-1), lanes_of(1)) *
                       (node->kind == RFI_CONJUNCTION ? -1 : 1);
    rescale(order, sign, &w, out);
    out->c[0] = (1 + sign) + sign * excess;
    multiply(order, out, &large, out);
    combine(order, 1 / (1 + alpha), out, 1 / (1 + alpha), &small, out);
    if (node->system == RF_SYSTEM_ZERO_M) {
        multiply(order, &w, &large, &w);
        power(order, &w, node->parameter, &w);
        multiply(order, out, &w, out);
    }
}

/* The terms of the top order come out wrong, which is why the tape is run at a higher one. */
static void normalize(int order, const taylor *f, double length, double scale, taylor *out)
{
    taylor slope[2];
    for (int degree = 0; degree <= order; degree++)
        for (int j = 0; j <= degree; j++) {
            const int i = degree - j, k = rfi_taylor_index(i, j);
            slope[0].c[k] = slope[1].c[k] = lanes_of(0);
            if (degree == order)
                continue;
            slope[0].c[k] = scale * (i + 1) * f->c[rfi_taylor_index(i + 1, j)];
            slope[1].c[k] = scale * (j + 1) * f->c[rfi_taylor_index(i, j + 1)];
        }
    rescale(order, lanes_of(1 / length), f, out);
    multiply(order, out, out, out);
    for (int axis = 0; axis < 2; axis++) {
        multiply(order, &slope[axis], &slope[axis], &slope[axis]);
        combine(order, 1, out, 1, &slope[axis], out);
    }
    power(order, out, -0.5, out);
    multiply(order, out, f, out);
}

static void load(int order, const double *rows, taylor *out)
{
    FOR_TERMS (k, order)
        out->c[k] = rows ? lanes_load(rows + (size_t)k * RFI_TAYLOR_BLOCK) : lanes_of(0);
}

static void store(int order, const taylor *value, double *rows)
{
    FOR_TERMS (k, order)
        lanes_store(rows + (size_t)k * RFI_TAYLOR_BLOCK, value->c[k]);
}

void RFI_KERNEL(rfi_taylor_step)(const rf_geometry *node, similarity map, int order, size_t count,
                                 const double *x, const double *y, const double *a, const double *b,
                                 double *result)
{
    for (size_t i = 0; i < count; i += LANES) {
        taylor first, second, out;
        load(order, a ? a + i : NULL, &first);
        switch (node->kind) {
        case RFI_HALF_PLANE:
            coordinate(order, node, map, node->axis, lanes_load(x + i), lanes_load(y + i), &out);
            break;
        case RFI_STRIP:
        case RFI_SUPERELLIPSE:
            primitive(order, node, map, lanes_load(x + i), lanes_load(y + i), &out);
            break;
        case RFI_CONJUNCTION:
        case RFI_DISJUNCTION:
            load(order, b + i, &second);
            r_function(order, node, &first, &second, &out);
            break;
        case RFI_NORMALIZE:
            normalize(order, &first, node->parameter, vec_length(map.factor), &out);
            break;
        case RFI_TRANSFORM:
            rescale(order, lanes_of(vec_length(node->map.factor)), &first, &out);
            break;
        default:
            rescale(order, lanes_of(node->kind == RFI_COMPLEMENT ? -1 : 1), &first, &out);
        }
        store(order, &out, result + i);
    }
}

void RFI_KERNEL(rfi_taylor_place)(similarity map, int order, size_t count, double *coefficients)
{
    const vec2 slope = vec_scale(1 / vec_dot(map.factor, map.factor), map.factor);
    taylor xi, eta;
    set_linear(order, lanes_of(0), slope, &xi);
    set_linear(order, lanes_of(0), vec_left(slope), &eta);
    for (size_t point = 0; point < count; point += LANES) {
        taylor local, column, out;
        load(order, coefficients + point, &local);
        load(order, NULL, &out);
        for (int i = order; i >= 0; i--) {
            load(order, NULL, &column);
            for (int j = order - i; j >= 0; j--) {
                multiply(order, &column, &eta, &column);
                column.c[0] = local.c[rfi_taylor_index(i, j)];
            }
            multiply(order, &out, &xi, &out);
            combine(order, 1, &out, 1, &column, &out);
        }
        store(order, &out, coefficients + point);
    }
}
