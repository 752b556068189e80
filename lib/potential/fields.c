/* The sheet as a solution. */
#include "potential/sheet.h"
#include "solution/harmonic.h"

typedef struct {
    double psi;
    vec2 velocity;
} flow;

rfi_sheet_values rfi_sheet_at(const rfi_sheet *sheet, size_t p, double s)
{
    rfi_sheet_values sum = {0};
    double legendre[RFI_MAX_SHEET_ORDER];
    rfi_legendre_values(sheet->order, 2 * s - 1, legendre);
    for (int k = 0; k < sheet->order; k++) {
        sum.psi += legendre[k] * sheet->terms[p].psi[k];
        sum.dw = vec_along(sum.dw, legendre[k], sheet->terms[p].dw[k]);
    }
    return sum;
}

static double stream_at(const rfi_sheet *sheet, vec2 z)
{
    const rfi_bem_target target = {.anchor = z};
    double sum = 0;
    for (size_t p = 0; p < sheet->panels.count; p++) {
        const bool outer = !rfi_sheet_wall(sheet, p)->loop;
        rfi_bem_moments moments;
        RFI_CALL(sheet->base.object.context, rfi_sheet_integrate, sheet, p, &target, &moments);
        for (int k = 0; k < sheet->order; k++)
            sum += moments.of[0][k] * sheet->terms[p].dw[k].x +
                   (outer ? moments.of[1][k] * sheet->terms[p].psi[k] : 0);
    }
    return vec_cross(rfi_free_stream(sheet->base.domain), z) + sheet->level + sum / (2 * M_PI);
}

/* A point counts as in the fluid if a box of the slack round it reaches there, so it may be more
 * than one slack behind the wall. */
static double skin(const rfi_domain *domain, double misfit)
{
    return rfi_bem_skin(domain, misfit) + domain->slack;
}

/* So near a wall that it may lie behind the panel, a point gets the sheet's own values. */
static bool flow_on_wall(const rfi_sheet *sheet, vec2 z, flow *at)
{
    const rfi_domain *domain = sheet->base.domain;
    if (!rfi_region_cuts(&domain->region, box_around(z, skin(domain, sheet->misfit))))
        return false;
    const rfi_nearest nearest = rfi_region_nearest(&domain->region, z);
    double s;
    const rfi_bem_panel *panel = rfi_bem_panel_at(&sheet->panels, nearest.arc, nearest.t, &s);
    if (isinf(s) || nearest.distance > skin(domain, panel->misfit))
        return false;
    const rfi_sheet_values there = rfi_sheet_at(sheet, (size_t)(panel - sheet->panels.items), s);
    vec2 p[2];
    rfi_curve_evaluate(&domain->arcs[nearest.arc].curve, nearest.t, 1, p);
    at->velocity = vec_scale(1 / ((panel->cut.t1 - panel->cut.t0) * vec_dot(p[1], p[1])),
                             vec_times((vec2){there.dw.x, -there.dw.y}, p[1]));
    at->psi = there.psi + vec_cross(at->velocity, vec_sub(z, p[0]));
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
    at.velocity = with_velocity ? RFI_CALL(domain->object.context, rfi_sheet_velocity, sheet, z, -1)
                                : (vec2){0, 0};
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

static void analyse_data(const rfi_domain *domain, const rfi_bem_weights *weights,
                         const rfi_bem_panel *panel, rfi_sheet_terms *terms)
{
    const double *s = domain->object.context->gauss.rule[RFI_BEM_FAR_POINTS].node;
    double values[RFI_BEM_FAR_POINTS], dpsi[RFI_MAX_SHEET_ORDER];
    rfi_sample_wall_stream(domain, panel, values);
    rfi_bem_analyse(weights, values, panel->cut.order, terms->psi);
    for (int i = 0; i < RFI_BEM_FAR_POINTS; i++)
        values[i] =
            -vec_dot(rfi_wall_velocity(domain, panel->cut.wall, rfi_bem_parameter(panel, s[i])),
                     rfi_bem_normal(panel, s[i]));
    rfi_bem_analyse(weights, values, panel->cut.order, dpsi);
    for (int k = 0; k < panel->cut.order; k++)
        terms->dw[k].y = dpsi[k];
}

rf_status rfi_sheet_create(const rfi_domain *domain, const rfi_bem_panels *panels, int order,
                           rfi_sheet **result)
{
    static const rfi_solution_methods methods = {.evaluate = evaluate,
                                                 .partial_load = rfi_sheet_partial_load};
    const size_t unknowns =
        panels->count * order + domain->constant_count + (domain->layout->extent != RFI_PLANE);
    RFI_OWNED rf_solution *made = NULL;
    RFI_TRY(
        rfi_solution_create(domain, &methods, RF_METHOD_BEM, sizeof(rfi_sheet), unknowns, &made));
    rfi_sheet *sheet = (rfi_sheet *)made;
    sheet->weights = rfi_bem_weigh_polynomials(made->object.context);
    sheet->order = order;
    sheet->panels.count = panels->count;
    RFI_COPY(&made->object.arena, sheet->panels.items, panels->items, panels->count);
    RFI_NEW(&made->object.arena, sheet->terms, panels->count);
    for (size_t p = 0; p < panels->count; p++) {
        rfi_bem_panel *panel = &sheet->panels.items[p];
        panel->cut.order = order;
        panel->first = p * order;
        sheet->misfit = greater(sheet->misfit, panel->misfit);
        if (!rfi_on_outflow(sheet, p))
            analyse_data(domain, &sheet->weights, panel, &sheet->terms[p]);
    }
    return RFI_HAND_OVER(sheet, result);
}
