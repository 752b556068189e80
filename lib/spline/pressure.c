/* The pressure of a spline solution, from the momentum equation tested with v = m grad q:
 *
 *     integral of m grad p . grad q = -integral of grad u : grad v + (inertia (a . grad) u - f) .
 * v.
 *
 * The weight m vanishes to second order on the whole boundary. So no wall vorticity is needed, and
 * the left side stays finite at sharp corners, where grad p is not square-integrable. */
#include "algebra/frontal.h"
#include "spline/solution.h"

#include <string.h>

enum { SQUARE = RFI_MAX_TERMS * RFI_MAX_TERMS, REFINEMENTS = 3, LEVEL_TESTS = 3 };

/* For a test field v: the integrals of div v, of |grad v|^2, and of the momentum equation. */
typedef struct {
    double flux, size, balance;
} level_test;

typedef struct {
    const rfi_spline_solution *solution;
    const rf_assembler *assembler;
    double **weights; /* m times the measure, with its gradient: three rows on each element */
    double **local, *coefficients;
    level_test (*tests)[LEVEL_TESTS];
} recovery;

static rf_status weigh_element(void *job, size_t e, const rfi_worker *worker)
{
    const recovery *work = job;
    const rf_basis *basis = work->assembler->basis;
    const rfi_element *element = &work->assembler->elements[e];
    const size_t count = element->points.count;
    rfi_structure_fields fields = {.stride = count, .weight = element->weight};
    if (basis->domain->has_outflow) {
        rfi_live_pieces pieces;
        RFI_TRY(rfi_structure_select(worker->scratch, basis->structure, element->cell->support,
                                     true, &pieces));
        RFI_NEW_RAW(worker->scratch, fields.weight, 6 * count);
        RFI_DISPATCH(basis->object.context, rfi_structure_evaluate)
        (basis->structure, &pieces, count, element->points.x, element->points.y, &fields);
    }
    for (size_t i = 0; i < 3 * count; i++)
        work->weights[e][i] = fields.weight[i] * element->measure[i % count];
    return RF_OK;
}

static rf_status element_matrix(const void *job, size_t e, rfi_arena *scratch,
                                rfi_local_matrix *matrix)
{
    const recovery *work = job;
    const rfi_element *element = &work->assembler->elements[e];
    const size_t count = element->points.count;
    double *rows;
    RFI_NEW(scratch, rows, rfi_form_size(element));
    memcpy(rows + (6 * RFI_PSI_X + RFI_PSI_X) * count, work->weights[e], count * sizeof *rows);
    memcpy(rows + (6 * RFI_PSI_Y + RFI_PSI_Y) * count, work->weights[e], count * sizeof *rows);
    RFI_TRY(
        rfi_integrate_form(scratch, element, (rfi_local_form){rows, .symmetric = true}, matrix));
    matrix->raised = true;
    return RF_OK;
}

static rf_status element_fields(const recovery *work, const rfi_element *element,
                                rfi_arena *scratch, double **psi, double **pressure)
{
    const rf_basis *basis = work->assembler->basis;
    double legendre[SQUARE];
    RFI_NEW_RAW(scratch, *psi, rfi_field_size(element));
    RFI_NEW_RAW(scratch, *pressure, rfi_field_size(element));
    rfi_spline_stream(work->solution, basis, element, *psi);
    rfi_cell_gather(basis, element->cell, work->coefficients, legendre);
    RFI_DISPATCH(basis->object.context, rfi_tensor_interpolate)
    (&element->points, legendre, NULL, NULL, *pressure);
    return RF_OK;
}

static rf_status element_residual(void *job, size_t e, const rfi_worker *worker)
{
    const recovery *work = job;
    const rfi_element *element = &work->assembler->elements[e];
    const size_t count = element->points.count;
    const double *m = work->weights[e];
    double *psi, *flux, legendre[SQUARE], local[SQUARE];
    RFI_TRY(element_fields(work, element, worker->scratch, &psi, &flux));
    for (size_t i = 0; i < count; i++) {
        const rfi_momentum at = rfi_momentum_at(work->solution->base.domain, element, psi, i);
        const vec2 slope = {m[count + i], m[2 * count + i]};
        flux[i] = 0;
        flux[count + i] = m[i] * (flux[count + i] + at.source.x) + vec_dot(at.grad_u, slope);
        flux[2 * count + i] =
            m[i] * (flux[2 * count + i] + at.source.y) + vec_dot(at.grad_v, slope);
        flux[3 * count + i] = m[i] * at.grad_u.x;
        flux[4 * count + i] = m[i] * (at.grad_u.y + at.grad_v.x);
        flux[5 * count + i] = m[i] * at.grad_v.y;
    }
    RFI_DISPATCH(worker->scratch->context, rfi_tensor_test)(&element->points, flux, NULL, legendre);
    rfi_cell_localize(worker->scratch->context, element->cell, legendre, local);
    rfi_cell_spread(element->cell, local, work->local[e]);
    return RF_OK;
}

/* The weak form holds for any v that vanishes on the walls, and one with a flux through the
 * outflows fixes the level. Of W times (1, 0), (0, 1) and (x, y), one always has such a flux.
 * Without an outflow, div v = 1 asks for a zero mean. */
static rf_status test_level(void *job, size_t e, const rfi_worker *worker)
{
    const recovery *work = job;
    const rfi_domain *domain = work->solution->base.domain;
    const rfi_element *element = &work->assembler->elements[e];
    const size_t count = element->points.count;
    double *psi, *pressure;
    RFI_TRY(element_fields(work, element, worker->scratch, &psi, &pressure));
    for (size_t i = 0; i < count; i++) {
        const rfi_momentum at = rfi_momentum_at(domain, element, psi, i);
        const double w = element->weight[i], measure = element->measure[i];
        const vec2 slope = {element->weight[count + i], element->weight[2 * count + i]};
        const vec2 directions[LEVEL_TESTS] = {
            {1, 0}, {0, 1}, {element->points.x[i], element->points.y[i]}};
        for (int k = 0; k < LEVEL_TESTS; k++) {
            const vec2 d = directions[k], own = {k == 2 ? w : 0, 0};
            const vec2 grad_x = vec_along(own, d.x, slope),
                       grad_y = vec_along(vec_left(own), d.y, slope);
            const double divergence = domain->has_outflow ? grad_x.x + grad_y.y : 1;
            const double momentum =
                vec_dot(at.grad_u, grad_x) + vec_dot(at.grad_v, grad_y) + w * vec_dot(at.source, d);
            work->tests[e][k].flux += measure * divergence;
            work->tests[e][k].size += measure * (vec_dot(grad_x, grad_x) + vec_dot(grad_y, grad_y));
            work->tests[e][k].balance +=
                measure * ((domain->has_outflow ? momentum : 0) - pressure[i] * divergence);
        }
    }
    return RF_OK;
}

static rf_status find_level(rfi_arena *scratch, recovery *work, double *level)
{
    const size_t cells = work->assembler->basis->cells.count;
    double best = -1;
    RFI_NEW(scratch, work->tests, cells);
    RFI_TRY(rfi_for_elements(work->assembler, test_level, work));
    for (int k = 0; k < LEVEL_TESTS; k++) {
        level_test sum = {0, 0, 0};
        for (size_t e = 0; e < cells; e++)
            sum = (level_test){sum.flux + work->tests[e][k].flux, sum.size + work->tests[e][k].size,
                               sum.balance + work->tests[e][k].balance};
        if (square(sum.flux) / sum.size > best) {
            best = square(sum.flux) / sum.size;
            *level = sum.balance / sum.flux;
        }
    }
    return RF_OK;
}

static rf_status solve(rfi_arena *scratch, recovery *work)
{
    const rf_assembler *assembler = work->assembler;
    const rf_basis *basis = assembler->basis;
    rfi_frontal frontal;
    double *step;
    RFI_NEW(scratch, work->weights, basis->cells.count);
    for (size_t e = 0; e < basis->cells.count; e++)
        RFI_NEW_RAW(scratch, work->weights[e], 3 * assembler->elements[e].points.count);
    RFI_NEW(scratch, work->coefficients, (size_t)basis->spline_count);
    RFI_NEW(scratch, step, (size_t)basis->spline_count);
    RFI_TRY(rfi_element_vectors(scratch, assembler, 0, &work->local));
    RFI_TRY(rfi_for_elements(assembler, weigh_element, work));
    RFI_TRY(rfi_frontal_plan(scratch, basis, false, true, &frontal));
    /* The factorisation's shift also takes care of the undetermined constant. */
    RFI_TRY(rfi_frontal_factor(scratch, &frontal, true, element_matrix, work));
    for (int round = 0; round < REFINEMENTS; round++) {
        RFI_TRY(rfi_for_elements(assembler, element_residual, work));
        rfi_assemble_vector(assembler, work->local, basis->spline_count, step);
        rfi_frontal_solve(&frontal, false, step);
        for (int i = 0; i < basis->spline_count; i++)
            work->coefficients[i] -= step[i];
    }
    return RF_OK;
}

static double value_at(const rf_basis *basis, const rfi_pressure *pressure, vec2 point)
{
    const rfi_cell *cell = rfi_basis_locate(basis, point);
    double x[RFI_WIDEST], y[RFI_WIDEST], values[6 * RFI_WIDEST];
    for (int i = 0; i < RFI_WIDEST; i++) {
        x[i] = point.x;
        y[i] = point.y;
    }
    const rfi_tensor_points points = {cell->degree + 1, cell->support, RFI_WIDEST, x, y};
    RFI_DISPATCH(basis->object.context, rfi_tensor_interpolate)
    (&points, rfi_cell_legendre(basis, pressure->legendre, cell), NULL, NULL, values);
    return values[0];
}

/* In an infinite channel, the pressure far upstream is that of Poiseuille flow, zero at the user's
 * origin. Returns the change of level that makes it so. */
static double level_channel(const rf_basis *basis, rfi_pressure *pressure)
{
    const rfi_domain *domain = basis->domain;
    const double ends[2] = {domain->region.box.low.x, domain->region.box.high.x},
                 peak = domain->poiseuille_peak;
    const double origin = rfi_to_local(domain, (vec2){0, 0}).x;
    for (int k = 0; k < 2; k++)
        pressure->at_ends[k] = value_at(basis, pressure, (vec2){ends[k], 0.5});
    const double change = -8 * peak * (ends[peak < 0] - origin) - pressure->at_ends[peak < 0];
    for (int k = 0; k < 2; k++)
        pressure->at_ends[k] += change;
    return change;
}

static rf_status recover(rfi_arena *scratch, recovery *work, rfi_pressure *pressure)
{
    const rf_basis *basis = work->assembler->basis;
    const size_t terms = (size_t)(basis->degree + 1) * (basis->degree + 1);
    double level = 0;
    RFI_TRY(solve(scratch, work));
    RFI_NEW_RAW(&pressure->object.arena, pressure->legendre, basis->cells.count * terms);
    RFI_TRY(rfi_basis_gather(basis, work->coefficients, pressure->legendre));
    if (basis->domain->layout->extent == RFI_CHANNEL)
        level = level_channel(basis, pressure);
    else
        RFI_TRY(find_level(scratch, work, &level));
    for (size_t c = 0; c < basis->cells.count; c++)
        pressure->legendre[c * terms] += level;
    return RF_OK;
}

rf_status rfi_spline_prepare_pressure(const rf_solution *solution)
{
    rfi_spline_solution *spline = (rfi_spline_solution *)solution;
    if (spline->pressure)
        return RF_OK;
    rf_assembler *assembler;
    rfi_arena scratch = {.context = solution->object.context};
    RFI_TRY(rfi_spline_assembler(spline, &assembler));
    recovery work = {.solution = spline, .assembler = assembler};
    rfi_pressure *pressure = rfi_object_create(scratch.context, sizeof *pressure, NULL),
                 *none = NULL;
    const rf_status status = pressure ? recover(&scratch, &work, pressure) : RF_ERROR_MEMORY;
    if (status != RF_OK || !atomic_compare_exchange_strong(&spline->pressure, &none, pressure))
        rfi_release(pressure);
    rfi_arena_free(&scratch);
    rfi_release(assembler);
    return status;
}
