/* The Kutta condition. Flow that turns round a corner has the same sign of dphi on both sides, and
 * flow that leaves it has opposite signs. So the condition is that dphi sums to zero over equal
 * lengths of the two sides: very short ones at a sharp edge, its width at a blunt one. */
#include "potential/sheet.h"

/* At a sharp edge the length is a share of the panels there that shrinks with the order as the rest
 * of the error does, so that comparing two orders reveals it. At this order it would be all. */
static const double WHOLE_PANEL_ORDER = 5;

static double reach_at_sharp_edge(const rfi_sheet *sheet, const rfi_trailing_edge *edge)
{
    double shortest = INFINITY, s;
    for (int k = 0; k < 2; k++) {
        const double t = rfi_curve_at(&sheet->base.domain->arcs[edge->walls[k]].curve, !k);
        const rfi_bem_panel *panel = rfi_bem_panel_at(&sheet->panels, edge->walls[k], t, &s);
        shortest = lesser(shortest, vec_distance(panel->ends[0], panel->ends[1]));
    }
    return shortest * square(WHOLE_PANEL_ORDER / sheet->order);
}

/* Adds each polynomial's integral from the panel's start, to the nearest it comes to the wall's
 * parameter t. */
static void add_integrals(const rfi_bem_panel *panel, double t, double sign, double *row)
{
    const double s = clamp(rfi_bem_share(panel->cut, t), 0, 1);
    double p[RFI_MAX_SHEET_ORDER + 1];
    rfi_legendre_values(panel->cut.order + 1, 2 * s - 1, p);
    for (int k = 0; k < panel->cut.order; k++)
        row[panel->first + k] += sign * (k ? (p[k + 1] - p[k - 1]) / (4 * k + 2) : s);
}

void rfi_kutta_row(const rfi_sheet *sheet, const rfi_trailing_edge *edge, double *row)
{
    if (!isnan(edge->t)) {
        double s;
        const rfi_bem_panel *panel = rfi_bem_panel_at(&sheet->panels, edge->walls[0], edge->t, &s);
        rfi_legendre_values(sheet->order, 2 * s - 1, row + panel->first);
        return;
    }
    const double reach = edge->base > 0 ? edge->base : reach_at_sharp_edge(sheet, edge);
    for (int k = 0; k < 2; k++) {
        const rfi_curve side = rfi_trailing_side(sheet->base.domain, edge, k, reach);
        RFI_FOR_EACH (panel, sheet->panels) {
            if (panel->cut.wall != edge->walls[k] || panel->cut.t1 <= side.t0 ||
                panel->cut.t0 >= side.t1)
                continue;
            add_integrals(panel, side.t1, 1, row);
            add_integrals(panel, side.t0, -1, row);
        }
    }
}
