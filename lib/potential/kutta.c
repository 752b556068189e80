/* The trailing edge and its condition. Flow that turns round a corner has the same sign of dphi on
 * both sides, and flow that leaves it has opposite signs. So the condition is that dphi sums to
 * zero over equal lengths of the two sides: very short ones at a sharp edge, its width at a blunt
 * one. */
#include "core/roots.h"
#include "potential/sheet.h"

typedef struct {
    const rfi_curve *curve;
    vec2 corner;
    double reach;
} side;

static double past_reach(const void *job, double t)
{
    const side *from = job;
    return vec_distance(rfi_curve_point(from->curve, t), from->corner) - from->reach;
}

static side side_of(const rfi_domain *domain, const rfi_trailing_edge *edge, int k, double reach)
{
    const rfi_arc *arc = &domain->arcs[edge->walls[k]];
    return (side){&arc->curve, k ? arc->start : arc->end, reach};
}

/* The panel of side k at the edge. */
static const rfi_sheet_panel *end_panel(const rfi_sheet *sheet, const rfi_trailing_edge *edge,
                                        int k)
{
    const rfi_sheet_panel *panel = k ? sheet->panels : sheet->panels + sheet->count - 1;
    while (panel->cut.wall != edge->walls[k])
        panel += k ? 1 : -1;
    return panel;
}

static void add_side(const rfi_sheet *sheet, const rfi_trailing_edge *edge, int k, double reach,
                     double *row)
{
    const rfi_panel_rule *rule = &sheet->rule;
    const side from = side_of(sheet->base.domain, edge, k, reach);
    for (ptrdiff_t p = end_panel(sheet, edge, k) - sheet->panels;
         p >= 0 && p < (ptrdiff_t)sheet->count && sheet->panels[p].cut.wall == edge->walls[k];
         p += k ? 1 : -1) {
        const rfi_cut cut = sheet->panels[p].cut;
        const double excess[2] = {past_reach(&from, cut.t0), past_reach(&from, cut.t1)};
        const double t =
            excess[k] > 0 ? rfi_find_root(past_reach, &from, cut.t0, excess[0], cut.t1, excess[1])
            : k           ? cut.t1
                          : cut.t0;
        double part[RFI_PANEL_NODES];
        rfi_panel_integral_row(rule, (t - cut.t0) / (cut.t1 - cut.t0), part);
        for (int j = 0; j < rule->order; j++)
            row[p * rule->order + j] += k ? part[j] : rule->weight[j] - part[j];
        if (excess[k] >= 0)
            return;
    }
}

void rfi_kutta_row(const rfi_sheet *sheet, const rfi_trailing_edge *edge, double *row)
{
    if (!isnan(edge->t)) {
        const rfi_sheet_panel *panel = end_panel(sheet, edge, 1), *last = end_panel(sheet, edge, 0);
        while (panel < last && panel->cut.t1 < edge->t)
            panel++;
        rfi_panel_value_row(&sheet->rule,
                            (edge->t - panel->cut.t0) / (panel->cut.t1 - panel->cut.t0),
                            row + (panel - sheet->panels) * sheet->rule.order);
        return;
    }
    /* At a sharp edge the length shrinks with the order as the rest of the error does, so that
     * comparing two orders reveals it. */
    double reach = edge->base > 0 ? edge->base : INFINITY;
    for (int k = 0; k < 2 && edge->base == 0; k++) {
        const side from = side_of(sheet->base.domain, edge, k, 0);
        const rfi_cut cut = end_panel(sheet, edge, k)->cut;
        reach =
            lesser(reach, past_reach(&from, k ? cut.t1 : cut.t0) * 25 / square(sheet->rule.order));
    }
    for (int k = 0; k < 2; k++)
        add_side(sheet, edge, k, reach, row);
}
