#include "bem/elementary.h"
#include "bem/kernels.h"
#include "core/legendre.h"

static const double STRENGTH = 0.25 / M_PI;

#define RATIOS(k) \
    (k) / ((k) + 1.0), ((k) + 1) / ((k) + 2.0), ((k) + 2) / ((k) + 3.0), ((k) + 3) / ((k) + 4.0)

/* P_(k+1) from P_k and P_(k-1), which move up by one. */
RFI_INLINE void advance_legendre(int k, lanes x, lanes *current, lanes *before)
{
    static const double ratio[RFI_BEM_MAX_ORDER] = {RATIOS(0), RATIOS(4), RATIOS(8), RATIOS(12),
                                                    RATIOS(16)};
    const lanes next = RFI_LEGENDRE_STEP(1 + ratio[k], ratio[k], x, *current, *before);
    *before = *current;
    *current = next;
}

void RFI_KERNEL(rfi_bem_place)(const rfi_bem_panel *panel, double center, size_t count, double *s,
                               double *x, double *y)
{
    for (size_t i = 0; i < count; i += LANES) {
        const lanes step = lanes_load(s + i), at = center + step;
        lanes stretch = lanes_of(1), slope_x = {0}, slope_y = {0};
        double tau = center;
        for (int k = 1; k < panel->cut.power; k++) {
            stretch = stretch * at + tau;
            tau *= center;
        }
        const lanes rise = 2 * step * stretch, place = 2 * tau - 1 + rise;
        vec2 value = {0, 0};
        for (int k = panel->degree; k > 0; k--) {
            value = vec_along(panel->shape[k], 2 * tau - 1, value);
            slope_x = slope_x * place + value.x;
            slope_y = slope_y * place + value.y;
        }
        lanes_store(s + i, at);
        lanes_store(x + i, rise * slope_x);
        lanes_store(y + i, rise * slope_y);
    }
}

void RFI_KERNEL(rfi_bem_integrate)(const rfi_bem_rule *rule, int order, bool stream,
                                   rfi_bem_moments *moments)
{
    lanes sums[RFI_BEM_MAX_ORDER][3];
    for (int k = 0; k < order; k++)
        sums[k][0] = sums[k][1] = sums[k][2] = lanes_of(0);
    for (size_t i = 0; i < rule->count; i += LANES) {
        const lanes x = rule->target.x - lanes_load(rule->x + i),
                    y = rule->target.y - lanes_load(rule->y + i), squared = x * x + y * y;
        const lanes weight = STRENGTH * lanes_load(rule->weight + i), spread = weight / squared,
                    level = weight * (1 - half_log(squared)),
                    place = 2 * lanes_load(rule->s + i) - 1;
        const lanes kernel[3] = {stream ? level * y : level - spread * y * y,
                                 stream ? -level * x : spread * x * y, level - spread * x * x};
        lanes current = lanes_of(1), before = {0};
        for (int k = 0; k < order; k++) {
            RFI_UNROLL
            for (int part = 0; part < 3; part++)
                sums[k][part] += kernel[part] * current;
            advance_legendre(k, place, &current, &before);
        }
    }
    for (int k = 0; k < order; k++)
        for (int part = 0; part < 3; part++)
            moments->of[part][k] = lanes_sum(sums[k][part]);
}

void RFI_KERNEL(rfi_bem_lump)(const rfi_bem_rule *rule, int order, const double *terms,
                              double *force_x, double *force_y)
{
    for (size_t i = 0; i < rule->count; i += LANES) {
        const lanes place = 2 * lanes_load(rule->s + i) - 1;
        lanes current = lanes_load(rule->weight + i), before = {0}, x = {0}, y = {0};
        for (size_t k = 0; k < (size_t)order; k++) {
            x += terms[2 * k] * current;
            y += terms[2 * k + 1] * current;
            advance_legendre((int)k, place, &current, &before);
        }
        lanes_store(force_x + i, x);
        lanes_store(force_y + i, y);
    }
}

RFI_INLINE void add(rfi_bem_sums *sums, rfi_quantity quantity, lanes value)
{
    lanes_store(sums->of[quantity], lanes_load(sums->of[quantity]) + STRENGTH * value);
}

void RFI_KERNEL(rfi_bem_add_flow)(const rfi_bem_rule *rule, const double *force_x,
                                  const double *force_y, bool stress, rfi_bem_sums *sums)
{
    for (size_t i = 0; i < rule->count; i += LANES) {
        const lanes x = rule->target.x - lanes_load(rule->x + i),
                    y = rule->target.y - lanes_load(rule->y + i), squared = x * x + y * y;
        const lanes fx = lanes_load(force_x + i), fy = lanes_load(force_y + i);
        const lanes inverse = 1 / squared, a = x * inverse, b = y * inverse;
        const lanes level = 1 - half_log(squared), cross = fx * y - fy * x;
        add(sums, RFI_PSI, level * cross);
        add(sums, RFI_PSI_X, -level * fy - cross * a);
        add(sums, RFI_PSI_Y, level * fx - cross * b);
        if (!stress)
            continue;
        const lanes bend = cross * (a * a - b * b);
        add(sums, RFI_PSI_XX, 2 * fy * a + bend);
        add(sums, RFI_PSI_XY, fy * b - fx * a + 2 * cross * a * b);
        add(sums, RFI_PSI_YY, -2 * fx * b - bend);
        add(sums, RFI_PRESSURE, 2 * (fx * a + fy * b));
    }
}
