/* The dense system of the sheet. The matrix is held by equations, so it is its transpose that is
 * factored; `known` is the part of each equation that no unknown multiplies. */
#include "panels/dense.h"
#include "potential/sheet.h"

typedef struct {
    rfi_sheet *sheet;
    size_t nodes, size;
    double *matrix, *known;
} equations;

typedef struct {
    double *row, *known;
} equation;

static equation equation_at(const equations *system, size_t index)
{
    return (equation){system->matrix + index * system->size, system->known + index};
}

static void add_psi(const equations *system, size_t p, int j, double factor, equation to)
{
    const rfi_sheet_panel *panel = &system->sheet->panels[p];
    const rfi_wall *wall = rfi_panel_wall(system->sheet, panel);
    if (wall->trace->order == 0) {
        to.row[p * system->sheet->rule.order + j] += factor;
        return;
    }
    *to.known += factor * panel->psi[j];
    if (wall->trace->constant >= 0)
        to.row[system->nodes + wall->trace->constant] += factor;
}

/* log |zeta - z| is log |s - s_i| plus a smooth function. */
static void own_logarithm_row(const rfi_panel_rule *rule, const rfi_sheet_panel *panel, int i,
                              double *row)
{
    for (int j = 0; j < rule->order; j++) {
        const double stretch =
            j == i ? vec_length(rfi_node(&panel->step, i))
                   : vec_distance(rfi_node(&panel->point, j), rfi_node(&panel->point, i)) /
                         fabs(rule->node[j] - rule->node[i]);
        row[j] = rule->logarithm[i][j] + rule->weight[j] * log(stretch);
    }
}

static void own_angle_row(const rfi_panel_rule *rule, const rfi_sheet_panel *panel, int i,
                          double *row)
{
    for (int j = 0; j < rule->order; j++) {
        const vec2 chord = vec_sub(rfi_node(&panel->point, j), rfi_node(&panel->point, i));
        row[j] = j == i ? 0
                        : rule->weight[j] * vec_cross(chord, rfi_node(&panel->step, j)) /
                              vec_dot(chord, chord);
    }
}

/* The formula for psi, times 2 pi, at node i of panel `own`. A body's constant psi subtends no net
 * angle. The outer boundary subtends 2 pi, so the node's own psi is taken under that integral,
 * which cancels both the kernel's jump and its rounding on tiny panels. */
static void collocate(const equations *system, size_t own, int i)
{
    const rfi_sheet *sheet = system->sheet;
    const rfi_panel_rule *rule = &sheet->rule;
    const bool plane = sheet->base.domain->layout->extent == RFI_PLANE;
    const equation to = equation_at(system, own * rule->order + i);
    const vec2 z = rfi_node(&sheet->panels[own].point, i);
    double angle = plane ? 2 * M_PI : 0, angles[RFI_PANEL_NODES];
    for (size_t p = 0; p < sheet->count; p++) {
        const rfi_sheet_panel *panel = &sheet->panels[p];
        if (rfi_panel_wall(sheet, panel)->trace->order == 0)
            continue;
        if (p == own)
            own_logarithm_row(rule, panel, i, to.row + p * rule->order);
        else
            rfi_logarithm_row(rule, &panel->point, z, to.row + p * rule->order);
    }
    for (size_t p = 0; p < sheet->count && !rfi_panel_wall(sheet, &sheet->panels[p])->loop; p++) {
        if (p == own)
            own_angle_row(rule, &sheet->panels[p], i, angles);
        else
            rfi_angle_row(rule, &sheet->panels[p], z, angles);
        for (int j = 0; j < rule->order; j++) {
            add_psi(system, p, j, angles[j], to);
            angle += angles[j];
        }
    }
    add_psi(system, own, i, -angle, to);
    if (plane)
        *to.known += 2 * M_PI * vec_cross(sheet->base.domain->stream, z);
    else
        to.row[system->size - 1] = 2 * M_PI;
}

static rf_status collocate_panel(void *job, size_t p, const rfi_worker *worker)
{
    const equations *system = job;
    (void)worker;
    for (int i = 0; i < system->sheet->rule.order; i++)
        collocate(system, p, i);
    return RF_OK;
}

/* Each constant is fixed by the rise of phi along its walls: minus the circulation round a body,
 * and nothing from one outflow to the next. Over all walls together phi comes back to itself. */
static void close_system(const equations *system, const rfi_trailing_edge *edges)
{
    const rfi_sheet *sheet = system->sheet;
    const rfi_domain *domain = sheet->base.domain;
    for (size_t p = 0; p < sheet->count; p++) {
        const rfi_wall *wall = rfi_panel_wall(sheet, &sheet->panels[p]);
        const bool summed = wall->trace->constant >= 0 &&
                            !(wall->loop && domain->circulations[wall->loop - 1].kutta);
        for (int j = 0; j < sheet->rule.order && wall->trace->order > 0; j++) {
            const size_t node = p * sheet->rule.order + j;
            if (summed)
                equation_at(system, system->nodes + wall->trace->constant).row[node] =
                    sheet->rule.weight[j];
            if (domain->layout->extent != RFI_PLANE)
                equation_at(system, system->size - 1).row[node] = sheet->rule.weight[j];
        }
    }
    for (int body = 0; body < domain->body_count; body++) {
        const equation to = equation_at(system, system->nodes + body);
        *to.known = domain->circulations[body].value;
        if (domain->circulations[body].kutta)
            rfi_kutta_row(sheet, &edges[body], to.row);
    }
}

static rf_status eliminate(rfi_arena *scratch, rfi_run *run, const equations *system)
{
    rfi_lu lu;
    const rf_status status =
        rfi_bem_solve_dense(scratch, run, system->size, system->matrix, system->known, &lu);
    if (status == RF_ERROR_MEMORY)
        return status;
    for (size_t i = 0; i < system->size; i++) {
        RFI_CHECK(scratch->context, status == RF_OK && isfinite(system->known[i]),
                  RF_ERROR_DIVERGED,
                  "the panel equations are singular; check that no walls lie on each other");
        system->sheet->base.coefficients[i] = -system->known[i];
    }
    return RF_OK;
}

static void distribute(const equations *system)
{
    rfi_sheet *sheet = system->sheet;
    const rfi_panel_rule *rule = &sheet->rule;
    const double *unknowns = sheet->base.coefficients;
    for (int k = 0; k < sheet->base.domain->constant_count; k++)
        sheet->base.constants[k] = unknowns[system->nodes + k];
    if (sheet->base.domain->layout->extent != RFI_PLANE)
        sheet->level = unknowns[system->size - 1];
    for (rfi_sheet_panel *panel = sheet->panels; panel < sheet->panels + sheet->count;
         panel++, unknowns += rule->order) {
        const rfi_wall *wall = rfi_panel_wall(sheet, panel);
        for (int j = 0; j < rule->order; j++) {
            if (wall->trace->order == 0) {
                panel->psi[j] = unknowns[j];
                panel->dpsi[j] = rfi_panel_apply(rule, rule->derivative[j], unknowns);
            } else {
                panel->psi[j] +=
                    wall->trace->constant < 0 ? 0 : sheet->base.constants[wall->trace->constant];
                panel->dphi[j] = unknowns[j];
            }
        }
    }
}

rf_status rfi_sheet_solve(rfi_arena *scratch, rfi_run *run, const rfi_trailing_edge *edges,
                          rfi_sheet *sheet)
{
    equations system = {sheet, sheet->count * sheet->rule.order, sheet->base.unknowns};
    const int threads = rfi_threads_for(run->context, system.size);
    RFI_NEW(scratch, system.matrix, system.size * system.size + RFI_WIDEST);
    RFI_NEW(scratch, system.known, rfi_padded(system.size));
    rfi_run_lap(run, RF_STATISTIC_SETUP_SECONDS);
    RFI_TRY(rfi_parallel_for(run->context, threads, sheet->count, collocate_panel, &system));
    close_system(&system, edges);
    RFI_TRY(eliminate(scratch, run, &system));
    distribute(&system);
    rfi_sheet_loads(sheet);
    return rfi_solution_anchor(&sheet->base);
}
