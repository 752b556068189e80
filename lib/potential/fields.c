/* The sheet as a solution. */
#include "potential/sheet.h"
#include "solution/harmonic.h"

typedef struct {
    double psi;
    vec2 velocity;
} flow;

static double stream_at(const rfi_sheet *sheet, vec2 z)
{
    const rfi_panel_rule *rule = &sheet->rule;
    double sum = 0, row[RFI_PANEL_NODES];
    for (const rfi_sheet_panel *panel = sheet->panels; panel < sheet->panels + sheet->count;
         panel++) {
        rfi_logarithm_row(rule, &panel->point, z, row);
        sum += rfi_panel_apply(rule, row, panel->dphi);
        if (rfi_panel_wall(sheet, panel)->loop)
            continue;
        rfi_angle_row(rule, panel, z, row);
        sum += rfi_panel_apply(rule, row, panel->psi);
    }
    return vec_cross(rfi_free_stream(sheet->base.domain), z) + sheet->level + sum / (2 * M_PI);
}

/* So near a wall that it may lie behind the panel, a point gets the sheet's own values. */
static bool flow_on_wall(const rfi_sheet *sheet, vec2 z, flow *at)
{
    const rfi_domain *domain = sheet->base.domain;
    if (!rfi_region_cuts(&domain->region, box_around(z, sheet->skin)))
        return false;
    const rfi_nearest nearest = rfi_region_nearest(&domain->region, z);
    const rfi_sheet_panel *panel = NULL;
    for (size_t p = 0; p < sheet->count; p++)
        if (sheet->panels[p].cut.wall == nearest.arc &&
            (!panel || sheet->panels[p].cut.t0 <= nearest.t))
            panel = &sheet->panels[p];
    if (!panel || nearest.distance > panel->skin)
        return false;
    const double range = panel->cut.t1 - panel->cut.t0;
    double row[RFI_PANEL_NODES];
    vec2 p[2];
    rfi_curve_evaluate(&domain->arcs[nearest.arc].curve, nearest.t, 1, p);
    rfi_panel_value_row(&sheet->rule, (nearest.t - panel->cut.t0) / range, row);
    const vec2 rates = {rfi_panel_apply(&sheet->rule, row, panel->dphi),
                        -rfi_panel_apply(&sheet->rule, row, panel->dpsi)};
    at->velocity = vec_scale(1 / (range * vec_dot(p[1], p[1])), vec_times(rates, p[1]));
    at->psi =
        rfi_panel_apply(&sheet->rule, row, panel->psi) + vec_cross(at->velocity, vec_sub(z, p[0]));
    return true;
}

/* Past the ends of a channel's computed part the flow no longer changes. */
static flow flow_at(const rfi_sheet *sheet, vec2 z, bool with_psi, bool with_velocity)
{
    const rfi_domain *domain = sheet->base.domain;
    const box2 box = domain->region.box;
    flow at = {NAN, {NAN, NAN}};
    if (!isfinite(z.x + z.y))
        return at;
    if (domain->layout->extent == RFI_CHANNEL)
        z.x = clamp(z.x, box.low.x, box.high.x);
    const bool beyond = domain->layout->extent == RFI_PLANE && !box_holds(box, z);
    if ((!beyond && !rfi_domain_holds(domain, z)) || flow_on_wall(sheet, z, &at))
        return at;
    at.psi = with_psi ? stream_at(sheet, z) : 0;
    at.velocity = with_velocity ? rfi_sheet_velocity(sheet, z, -1) : (vec2){0, 0};
    return at;
}

static rf_status evaluate(const rf_solution *solution, rfi_arena *scratch, size_t count,
                          const double *x, const double *y, const rfi_samples *out)
{
    const bool with_velocity =
        out->rows[RFI_PSI_X] || out->rows[RFI_PSI_Y] || out->rows[RFI_PRESSURE];
    (void)scratch;
    for (size_t i = 0; i < count; i++) {
        const flow at = flow_at((const rfi_sheet *)solution, (vec2){x[i], y[i]},
                                out->rows[RFI_PSI] != NULL, with_velocity);
        rfi_store_harmonic(solution->domain, at.psi, vec_left(at.velocity), out, i);
    }
    return RF_OK;
}

static void sample_panel(const rfi_sheet *sheet, rfi_sheet_panel *panel)
{
    const rfi_domain *domain = sheet->base.domain;
    const rfi_panel_rule *rule = &sheet->rule;
    const rfi_cut cut = panel->cut;
    for (int j = 0; j < rule->order; j++) {
        const double t = cut.t0 + rule->node[j] * (cut.t1 - cut.t0);
        vec2 p[2];
        rfi_curve_evaluate(&domain->arcs[cut.wall].curve, t, 1, p);
        const vec2 step = vec_scale(cut.t1 - cut.t0, p[1]);
        panel->point.x[j] = p[0].x;
        panel->point.y[j] = p[0].y;
        panel->step.x[j] = step.x;
        panel->step.y[j] = step.y;
        if (domain->walls[cut.wall].trace->order == 0)
            continue;
        panel->psi[j] = rfi_wall_stream(domain, cut.wall, t);
        panel->dpsi[j] = vec_cross(rfi_wall_velocity(domain, cut.wall, t), step);
    }
    panel->skin = 2 * domain->slack;
    for (int k = rule->order - 2; k < rule->order; k++)
        panel->skin += 4 * hypot(rfi_panel_apply(rule, rule->legendre[k], panel->point.x),
                                 rfi_panel_apply(rule, rule->legendre[k], panel->point.y));
}

static rf_status fill(rfi_sheet *sheet, const rfi_cuts *cuts, int order)
{
    rfi_panel_rule_init(sheet->base.object.context, order, &sheet->rule);
    sheet->count = cuts->count;
    RFI_NEW(&sheet->base.object.arena, sheet->panels, cuts->count);
    for (size_t p = 0; p < cuts->count; p++) {
        sheet->panels[p].cut = cuts->items[p];
        sample_panel(sheet, &sheet->panels[p]);
        sheet->skin = greater(sheet->skin, sheet->panels[p].skin);
    }
    return RF_OK;
}

rf_status rfi_sheet_create(const rfi_domain *domain, const rfi_cuts *cuts, int order,
                           rf_solution **solution)
{
    static const rfi_solution_methods methods = {.evaluate = evaluate,
                                                 .partial_load = rfi_sheet_partial_load};
    const size_t unknowns =
        cuts->count * order + domain->constant_count + (domain->layout->extent != RFI_PLANE);
    rf_solution *made;
    RFI_TRY(
        rfi_solution_create(domain, &methods, RF_METHOD_BEM, sizeof(rfi_sheet), unknowns, &made));
    RFI_RETURN_BUILT(made, solution, fill((rfi_sheet *)made, cuts, order));
}
