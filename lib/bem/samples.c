#include "bem/samples.h"

#include "bem/channel.h"

void rfi_level_channel_pressure(rfi_bem_flow *flow, const double ends[2])
{
    flow->pressure_level = -ends[flow->base.domain->poiseuille_peak < 0];
    for (int end = 0; end < 2; end++)
        flow->end_pressures[end] = ends[end] + flow->pressure_level;
}

/* Whether the point is in a channel, where the disturbance has died out. */
static bool is_far_along(const rfi_domain *domain, vec2 point)
{
    const box2 box = rfi_disturbed_box(domain);
    return domain->layout->extent == RFI_CHANNEL && isfinite(point.x) &&
           (point.x < box.low.x || point.x > box.high.x) &&
           fabs(point.y - 0.5) <= 0.5 + domain->slack;
}

rf_status rfi_bem_evaluate(const rf_solution *solution, rfi_arena *scratch, size_t count,
                           const double *x, const double *y, const rfi_samples *out)
{
    const rfi_bem_flow *flow = (const rfi_bem_flow *)solution;
    const bool stress = out->rows[RFI_PSI_XX] || out->rows[RFI_PSI_XY] || out->rows[RFI_PSI_YY] ||
                        out->rows[RFI_PRESSURE];
    (void)scratch;
    for (size_t i = 0; i < count; i++) {
        const vec2 point = {x[i], y[i]};
        const bool far = is_far_along(solution->domain, point),
                   inside = far || rfi_domain_holds(solution->domain, point);
        double values[RFI_QUANTITIES] = {0};
        if (far) {
            values[RFI_PRESSURE] = flow->end_pressures[point.x > 0];
            rfi_add_poiseuille(solution->domain, point, values);
        } else if (inside) {
            flow->sample(solution, point, stress, values);
        }
        for (int k = 0; k < RFI_QUANTITIES; k++)
            if (out->rows[k])
                out->rows[k][i] = inside ? values[k] : NAN;
    }
    return RF_OK;
}

void rfi_add_stress_load(const double at[RFI_QUANTITIES], vec2 point, vec2 normal, rfi_load *load)
{
    const vec2 strain = {2 * at[RFI_PSI_XY], at[RFI_PSI_YY] - at[RFI_PSI_XX]};
    rfi_add_force(
        load, point,
        vec_along(vec_times(strain, (vec2){normal.x, -normal.y}), -at[RFI_PRESSURE], normal));
}
