/* Integrals over a panel, seen from a point. A panel that is too near for its Gauss rule is halved,
 * and the halves' rows are carried back to its nodes by the transposed interpolation. */
#include "potential/sheet.h"

enum { MAX_DEPTH = 48 };

/* Inside this ellipse about the chord; outside, the rule's error falls by 15 for each node. */
static bool is_near(int order, const rfi_nodes *offsets)
{
    const vec2 a = rfi_node(offsets, 0), b = rfi_node(offsets, order - 1);
    return vec_length(a) + vec_length(b) < 2.1 * vec_distance(a, b);
}

static void far_rows(const rfi_panel_rule *rule, const rfi_nodes *offsets, bool cauchy,
                     rfi_nodes *rows)
{
    const double *x = offsets->x, *y = offsets->y;
    for (int j = 0; j < rule->order && !cauchy; j++)
        rows->x[j] = 0.5 * rule->weight[j] * log(x[j] * x[j] + y[j] * y[j] + 1e-300);
    for (int j = 0; j < rule->order && cauchy; j++) {
        const double factor = rule->weight[j] / (x[j] * x[j] + y[j] * y[j] + 1e-300);
        rows->x[j] = factor * x[j];
        rows->y[j] = -factor * y[j];
    }
}

static void add_carried(const rfi_panel_rule *rule, int half, const double *restrict part,
                        double *restrict row)
{
    for (int i = 0; i < rule->order; i++)
        for (int j = 0; j < rule->order; j++)
            row[j] += 0.5 * part[i] * rule->halves[half][i][j];
}

static void find_rows(const rfi_panel_rule *rule, const rfi_nodes *offsets, bool cauchy, int depth,
                      rfi_nodes *rows)
{
    if (depth == MAX_DEPTH || !is_near(rule->order, offsets)) {
        far_rows(rule, offsets, cauchy, rows);
        return;
    }
    *rows = (rfi_nodes){0};
    for (int half = 0; half < 2; half++) {
        rfi_nodes inner, part;
        for (int i = 0; i < rule->order; i++) {
            inner.x[i] = rfi_panel_apply(rule, rule->halves[half][i], offsets->x);
            inner.y[i] = rfi_panel_apply(rule, rule->halves[half][i], offsets->y);
        }
        find_rows(rule, &inner, cauchy, depth + 1, &part);
        add_carried(rule, half, part.x, rows->x);
        if (cauchy)
            add_carried(rule, half, part.y, rows->y);
    }
}

static void rows_from(const rfi_panel_rule *rule, const rfi_nodes *panel, vec2 z, bool cauchy,
                      rfi_nodes *rows)
{
    rfi_nodes offsets;
    for (int j = 0; j < RFI_PANEL_NODES; j++) {
        offsets.x[j] = panel->x[j] - z.x;
        offsets.y[j] = panel->y[j] - z.y;
    }
    find_rows(rule, &offsets, cauchy, 0, rows);
}

void rfi_logarithm_row(const rfi_panel_rule *rule, const rfi_nodes *panel, vec2 z, double *row)
{
    rfi_nodes rows;
    rows_from(rule, panel, z, false, &rows);
    for (int j = 0; j < rule->order; j++)
        row[j] = rows.x[j];
}

void rfi_cauchy_rows(const rfi_panel_rule *rule, const rfi_nodes *panel, vec2 z, rfi_nodes *rows)
{
    rows_from(rule, panel, z, true, rows);
}

void rfi_angle_row(const rfi_panel_rule *rule, const rfi_sheet_panel *panel, vec2 z, double *row)
{
    rfi_nodes rows;
    rfi_cauchy_rows(rule, &panel->point, z, &rows);
    for (int j = 0; j < rule->order; j++)
        row[j] = vec_times(rfi_node(&rows, j), rfi_node(&panel->step, j)).y;
}

vec2 rfi_sheet_velocity(const rfi_sheet *sheet, vec2 z, int without)
{
    vec2 sum = {0, 0};
    for (const rfi_sheet_panel *panel = sheet->panels; panel < sheet->panels + sheet->count;
         panel++) {
        rfi_nodes rows;
        if (rfi_panel_wall(sheet, panel)->loop == without)
            continue;
        rfi_cauchy_rows(&sheet->rule, &panel->point, z, &rows);
        for (int j = 0; j < sheet->rule.order; j++)
            sum =
                vec_add(sum, vec_times(rfi_node(&rows, j), (vec2){panel->dphi[j], panel->dpsi[j]}));
    }
    return vec_along(rfi_free_stream(sheet->base.domain), 0.5 / M_PI, (vec2){sum.y, sum.x});
}
