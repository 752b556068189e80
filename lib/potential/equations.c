/* The dense system of the sheet, by rows. Its unknowns are each panel's series of dphi, or of psi
 * on an outflow; `known` is the part of each equation that no unknown multiplies. */
#include "panels/dense.h"
#include "potential/sheet.h"

#include <string.h>

typedef struct {
    rfi_sheet *sheet;
    size_t nodes, size;
    double *matrix, *known;
    double missed[RFI_MAX_SHEET_ORDER][RFI_MAX_SHEET_ORDER]; /* for each node; see find_missed */
} equations;

typedef struct {
    double *row, *known;
} equation;

static equation equation_at(const equations *system, size_t index)
{
    return (equation){system->matrix + index * system->size, system->known + index};
}

/* Adds `factor` times the sum of each term of a panel's psi times its moment. */
static void add_psi(const equations *system, size_t p, double factor, const double *moments,
                    equation to)
{
    const rfi_sheet *sheet = system->sheet;
    const int constant = rfi_sheet_wall(sheet, p)->trace->constant;
    if (rfi_on_outflow(sheet, p)) {
        for (int k = 0; k < sheet->order; k++)
            to.row[p * sheet->order + k] += factor * moments[k];
        return;
    }
    for (int k = 0; k < sheet->order; k++)
        *to.known += factor * moments[k] * sheet->terms[p].psi[k];
    if (constant >= 0)
        to.row[system->nodes + constant] += factor * moments[0];
}

/* On its own panel log |zeta - z| is log |s - node| plus a smooth function, so the far rule misses
 * the same part of its moments on every panel. By parts, the true moments are differences of
 * Legendre's second functions, which obey the same recurrence. */
static void find_missed(const rfi_sheet *sheet, double node, double *missed)
{
    const double *s = sheet->base.object.context->gauss.rule[RFI_BEM_FAR_POINTS].node;
    const double x = 2 * node - 1, first = log(node / (1 - node)) / 2;
    double q[RFI_MAX_SHEET_ORDER + 1] = {first, x * first - 1};
    missed[0] = node * log(node) + (1 - node) * log(1 - node) - 1;
    for (int k = 1; k < sheet->order; k++) {
        q[k + 1] = RFI_LEGENDRE_NEXT(k, x, q[k], q[k - 1]);
        missed[k] = (q[k + 1] - q[k - 1]) / (2 * k + 1);
    }
    for (int i = 0; i < RFI_BEM_FAR_POINTS; i++) {
        const double kernel = log(fabs(s[i] - node));
        for (int k = 0; k < sheet->order; k++)
            missed[k] -= sheet->weights.of[k][i] * kernel;
    }
}

/* The formula for psi, times 2 pi, at node i of panel `own`. A body's constant psi subtends no net
 * angle. The outer boundary subtends 2 pi, so the node's own psi is taken under that integral,
 * which cancels both the kernel's jump and its rounding on tiny panels. */
static void collocate(const equations *system, size_t own, int i)
{
    const rfi_sheet *sheet = system->sheet;
    const bool plane = sheet->base.domain->layout->extent == RFI_PLANE;
    const equation to = equation_at(system, own * sheet->order + i);
    const double s = sheet->base.object.context->gauss.rule[sheet->order].node[i];
    const rfi_bem_target target = rfi_bem_target_on(&sheet->panels.items[own], s, 0);
    double angle = plane ? 2 * M_PI : 0, legendre[RFI_MAX_SHEET_ORDER];
    for (size_t p = 0; p < sheet->panels.count; p++) {
        rfi_bem_moments moments;
        RFI_CALL(sheet->base.object.context, rfi_sheet_integrate, sheet, p, &target, &moments);
        if (!rfi_on_outflow(sheet, p))
            memcpy(to.row + p * sheet->order, moments.of[0], sheet->order * sizeof *to.row);
        if (!rfi_sheet_wall(sheet, p)->loop) {
            add_psi(system, p, 1, moments.of[1], to);
            angle += moments.of[1][0];
        }
    }
    for (int k = 0; k < sheet->order && !rfi_on_outflow(sheet, own); k++)
        to.row[own * sheet->order + k] += system->missed[i][k];
    rfi_legendre_values(sheet->order, 2 * s - 1, legendre);
    add_psi(system, own, -angle, legendre, to);
    if (plane)
        *to.known += 2 * M_PI * vec_cross(sheet->base.domain->stream, rfi_bem_position(&target));
    else
        to.row[system->size - 1] = 2 * M_PI;
}

static rf_status collocate_panel(void *job, size_t p, const rfi_worker *worker)
{
    const equations *system = job;
    (void)worker;
    for (int i = 0; i < system->sheet->order; i++)
        collocate(system, p, i);
    return RF_OK;
}

/* Each constant is fixed by the rise of phi along its walls: minus the circulation round a body,
 * and nothing from one outflow to the next. Over all walls together phi comes back to itself. */
static void close_system(const equations *system, const rfi_trailing_edge *edges)
{
    const rfi_sheet *sheet = system->sheet;
    const rfi_domain *domain = sheet->base.domain;
    for (size_t p = 0; p < sheet->panels.count; p++) {
        const rfi_wall *wall = rfi_sheet_wall(sheet, p);
        if (rfi_on_outflow(sheet, p))
            continue;
        if (wall->trace->constant >= 0 &&
            !(wall->loop && domain->circulations[wall->loop - 1].kutta))
            equation_at(system, system->nodes + wall->trace->constant).row[p * sheet->order] = 1;
        if (domain->layout->extent != RFI_PLANE)
            equation_at(system, system->size - 1).row[p * sheet->order] = 1;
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
    if (status != RF_OK && status != RF_ERROR_GEOMETRY)
        return status;
    for (size_t i = 0; i < system->size; i++) {
        RFI_CHECK(scratch->context, status == RF_OK && isfinite(system->known[i]),
                  RF_ERROR_DIVERGED,
                  "the panel equations are singular; check that no walls lie on each other");
        system->sheet->base.coefficients[i] = -system->known[i];
    }
    return RF_OK;
}

/* P_k(2 s - 1) has the derivative 2 (2 j + 1) P_j, summed over j = k - 1, k - 3, and so on. */
static void take_outflow(int order, const double *psi, rfi_sheet_terms *terms)
{
    double higher[2] = {0, 0};
    for (int k = order - 1; k >= 0; k--) {
        terms->psi[k] = psi[k];
        terms->dw[k].y = (4 * k + 2) * higher[1 - k % 2];
        higher[k % 2] += psi[k];
    }
}

static void take_panel(rfi_sheet *sheet, size_t p, double *unknowns)
{
    const rf_context *context = sheet->base.object.context;
    const rfi_bem_panel *panel = &sheet->panels.items[p];
    const bool outflow = rfi_on_outflow(sheet, p);
    rfi_sheet_terms *terms = &sheet->terms[p];
    if (outflow) {
        take_outflow(sheet->order, unknowns, terms);
    } else {
        terms->psi[0] += rfi_wall_constant(&sheet->base, panel->cut.wall);
        for (int k = 0; k < sheet->order; k++)
            terms->dw[k].x = unknowns[k];
    }
    rfi_bem_lump_panel(context, panel, (const double *)terms->dw, &terms->lumps);
    for (int i = 0; i < sheet->order; i++) {
        const rfi_sheet_values at =
            rfi_sheet_at(sheet, p, context->gauss.rule[sheet->order].node[i]);
        unknowns[i] = outflow ? at.psi : at.dw.x;
    }
}

static void distribute(const equations *system)
{
    rfi_sheet *sheet = system->sheet;
    double *unknowns = sheet->base.coefficients;
    for (int k = 0; k < sheet->base.domain->constant_count; k++)
        sheet->base.constants[k] = unknowns[system->nodes + k];
    if (sheet->base.domain->layout->extent != RFI_PLANE)
        sheet->level = unknowns[system->size - 1];
    for (size_t p = 0; p < sheet->panels.count; p++)
        take_panel(sheet, p, unknowns + p * sheet->order);
}

rf_status rfi_sheet_solve(rfi_run *run, const rfi_trailing_edge *edges, rfi_sheet *sheet)
{
    equations system = {sheet, sheet->panels.count * sheet->order, sheet->base.unknowns};
    const int threads = rfi_threads_for(run->context, system.size);
    RFI_SCRATCH(scratch, run->context);
    RFI_TRY(rfi_run_tick(run, system.size, INFINITY));
    RFI_NEW(scratch, system.matrix, system.size * system.size);
    RFI_NEW(scratch, system.known, system.size);
    for (int i = 0; i < sheet->order; i++)
        find_missed(sheet, run->context->gauss.rule[sheet->order].node[i], system.missed[i]);
    rfi_run_lap(run, RF_STATISTIC_SETUP_SECONDS);
    RFI_TRY(rfi_parallel_for(run->context, threads, sheet->panels.count, collocate_panel, &system));
    close_system(&system, edges);
    RFI_TRY(eliminate(scratch, run, &system));
    distribute(&system);
    rfi_sheet_loads(sheet);
    return rfi_solution_anchor(&sheet->base);
}
