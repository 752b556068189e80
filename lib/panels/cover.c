#include "panels/cover.h"

/* A bound on the change in the complex logarithm of a panel's tangent, which lets a quarter of a
 * circle pass, and the steps over which that change is summed. */
static const double MOST_CHANGE = 1.6;
enum { STEPS = 8 };

bool rfi_bem_is_even(const rfi_domain *domain, rfi_bem_cut cut)
{
    const rfi_curve *curve = &domain->arcs[cut.wall].curve;
    double change = 0;
    vec2 last = {0, 0};
    for (int i = 0; i <= STEPS && curve->kind != RFI_CURVE_LINE; i++) {
        vec2 p[2];
        rfi_curve_evaluate(curve, rfi_bem_along(cut, (double)i / STEPS), 1, p);
        if (i)
            change += hypot(vec_angle(last, p[1]), log(vec_length(p[1]) / vec_length(last)));
        last = p[1];
    }
    return change < MOST_CHANGE;
}

rf_status rfi_bem_cover(rfi_arena *arena, const rfi_domain *domain, rfi_bem_cut cut,
                        rfi_bem_judge *judge, void *job, rfi_bem_panels *panels)
{
    rfi_bem_panel panel;
    rfi_bem_cut parts[2];
    double split = NAN;
    rfi_bem_panel_fit(domain, cut, &panel);
    if (judge)
        RFI_TRY(judge(job, &panel, &split));
    if (isnan(split)) {
        RFI_PUSH(arena, *panels, panel);
        return RF_OK;
    }
    rfi_bem_split(cut, split, parts);
    RFI_TRY(rfi_bem_cover(arena, domain, parts[0], judge, job, panels));
    return rfi_bem_cover(arena, domain, parts[1], judge, job, panels);
}

const rfi_bem_panel *rfi_bem_panel_at(const rfi_bem_panels *panels, int wall, double t, double *tau)
{
    const rfi_bem_panel *best = panels->items;
    *tau = INFINITY;
    RFI_FOR_EACH (panel, *panels) {
        const double share = rfi_bem_share(panel->cut, t);
        if (panel->cut.wall == wall && fabs(share - 0.5) < fabs(*tau - 0.5)) {
            best = panel;
            *tau = share;
        }
    }
    return best;
}
