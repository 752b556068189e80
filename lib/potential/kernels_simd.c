#include "panels/moments.h"
#include "potential/sheet.h"

static inline void logarithm(const void *job, const rule_points *at, lanes *kernels)
{
    (void)job;
    kernels[0] = at->weight * half_log(at->x * at->x + at->y * at->y);
}

/* The panel is not graded, so its shape is in powers of the place. */
static inline void logarithm_and_angle(const void *job, const rule_points *at, lanes *kernels)
{
    const rfi_bem_panel *panel = job;
    lanes step_x = {0}, step_y = {0};
    for (int k = panel->degree; k > 0; k--) {
        step_x = step_x * at->place + 2 * k * panel->shape[k].x;
        step_y = step_y * at->place + 2 * k * panel->shape[k].y;
    }
    logarithm(job, at, kernels);
    kernels[1] = at->weight * (at->y * step_x - at->x * step_y) / (at->x * at->x + at->y * at->y);
}

/* Most entries of a matrix are far ones, whose polynomials are tabulated. */
RFI_INLINE void integrate_far(const rfi_bem_rule *rule, const rfi_bem_panel *panel,
                              const rfi_bem_weights *weights, int parts, kernels_at *evaluate,
                              rfi_bem_moments *moments)
{
    enum { VECTORS = RFI_BEM_FAR_POINTS / LANES };
    lanes kernels[VECTORS][2];
    RFI_UNROLL
    for (size_t v = 0; v < VECTORS; v++) {
        rule_points at = points_of(rule, v * LANES);
        at.weight = lanes_of(1);
        evaluate(panel, &at, kernels[v]);
    }
    for (int part = 0; part < parts; part++)
        for (int k = 0; k < panel->cut.order; k++) {
            lanes sum = {0};
            RFI_UNROLL
            for (size_t v = 0; v < VECTORS; v++)
                sum += kernels[v][part] * lanes_load(weights->of[k] + v * LANES);
            moments->of[part][k] = lanes_sum(sum);
        }
}

RFI_INLINE void integrate(const rfi_sheet *sheet, const rfi_bem_panel *panel,
                          const rfi_bem_target *target, int parts, kernels_at *evaluate,
                          rfi_bem_moments *moments)
{
    const rf_context *context = sheet->base.object.context;
    rfi_bem_room room;
    if (target->own == panel || rfi_bem_is_far(panel, target)) {
        rfi_bem_rule rule;
        rfi_bem_far_rule(context, panel, target, &rule);
        integrate_far(&rule, panel, &sheet->weights, parts, evaluate, moments);
    } else {
        rfi_bem_rule rule;
        rfi_bem_near_rule(context, panel, target, &room, &rule);
        integrate_moments(&rule, sheet->order, parts, evaluate, panel, moments);
    }
}

void RFI_KERNEL(rfi_sheet_integrate)(const rfi_sheet *sheet, size_t p, const rfi_bem_target *target,
                                     rfi_bem_moments *moments)
{
    if (rfi_sheet_wall(sheet, p)->loop)
        integrate(sheet, &sheet->panels.items[p], target, 1, logarithm, moments);
    else
        integrate(sheet, &sheet->panels.items[p], target, 2, logarithm_and_angle, moments);
}

vec2 RFI_KERNEL(rfi_sheet_velocity)(const rfi_sheet *sheet, vec2 z, int without)
{
    const rfi_bem_target target = {.anchor = z};
    rfi_bem_room room;
    lanes u = {0}, v = {0};
    for (size_t p = 0; p < sheet->panels.count; p++) {
        const rfi_sheet_terms *terms = &sheet->terms[p];
        if (rfi_sheet_wall(sheet, p)->loop == without)
            continue;
        rfi_bem_rule rule;
        rfi_bem_lumped_rule(sheet->base.object.context, &sheet->panels.items[p],
                            (const double *)terms->dw, &terms->lumps, &target, &room, &rule);
        for (size_t i = 0; i < rule.count; i += LANES) {
            const rule_points at = points_of(&rule, i);
            const lanes inverse = 1 / (at.x * at.x + at.y * at.y),
                        dphi = lanes_load(rule.lumps[0] + i), dpsi = lanes_load(rule.lumps[1] + i);
            u += inverse * (at.y * dphi - at.x * dpsi);
            v -= inverse * (at.x * dphi + at.y * dpsi);
        }
    }
    return vec_along(rfi_free_stream(sheet->base.domain), 0.5 / M_PI,
                     (vec2){lanes_sum(u), lanes_sum(v)});
}
