#include "bem/kernels.h"
#include "panels/moments.h"

static const double STRENGTH = 0.25 / M_PI;

static inline void stokeslet(const void *job, const rule_points *at, lanes *kernels)
{
    const bool stream = *(const bool *)job;
    const lanes x = at->x, y = at->y, squared = x * x + y * y;
    const lanes weight = STRENGTH * at->weight, spread = weight / squared,
                level = weight * (1 - half_log(squared));
    kernels[0] = stream ? level * y : level - spread * y * y;
    kernels[1] = stream ? -level * x : spread * x * y;
    kernels[2] = level - spread * x * x;
}

void RFI_KERNEL(rfi_bem_integrate)(const rfi_bem_rule *rule, int order, bool stream,
                                   rfi_bem_moments *moments)
{
    integrate_moments(rule, order, 3, stokeslet, &stream, moments);
}

RFI_INLINE void add(rfi_bem_sums *sums, rfi_quantity quantity, lanes value)
{
    lanes_store(sums->of[quantity], lanes_load(sums->of[quantity]) + STRENGTH * value);
}

void RFI_KERNEL(rfi_bem_add_flow)(const rfi_bem_rule *rule, bool stress, rfi_bem_sums *sums)
{
    for (size_t i = 0; i < rule->count; i += LANES) {
        const rule_points at = points_of(rule, i);
        const lanes x = at.x, y = at.y, squared = x * x + y * y;
        const lanes fx = lanes_load(rule->lumps[0] + i), fy = lanes_load(rule->lumps[1] + i);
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
