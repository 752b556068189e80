/* The pressure of a spline solution: a spline on the same cells, which solves the form of
 * forms/pressure_simd.c, and its level. */
#include "spline/solution.h"

#include <string.h>

enum { LEVEL_TESTS = 3 };

/* For a test field v: the integrals of div v, of |grad v|^2, and of the momentum equation. */
typedef struct {
    double flux, size, balance;
} level_test;

typedef struct {
    const rfi_spline_solution *solution;
    const rf_assembler *assembler;
    rfi_pressure *pressure;
    double **given; /* to the form, on each element */
    level_test (*tests)[LEVEL_TESTS];
} recovery;

static rf_status fill_given(void *job, size_t e, const rfi_worker *worker)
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
        rfi_structure_at(basis->structure, &pieces, count, element->points.x, element->points.y,
                         &fields);
    }
    memcpy(work->given[e] + RFI_MOMENTUM_ROWS * count, fields.weight, 3 * count * sizeof(double));
    return rfi_spline_momentum(worker->scratch, work->solution, element, work->given[e]);
}

rf_status rfi_pressure_field(rfi_arena *arena, const rf_basis *basis, const rfi_pressure *pressure,
                             const rfi_element *element, double **field)
{
    RFI_NEW_RAW(arena, *field, rfi_field_size(element));
    RFI_CALL(arena->context, rfi_tensor_interpolate, &element->points,
             rfi_cell_legendre(basis, pressure->legendre, element->cell), NULL, NULL, *field);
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
    double *pressure;
    RFI_TRY(rfi_pressure_field(worker->scratch, work->solution->basis, work->pressure, element,
                               &pressure));
    for (size_t i = 0; i < count; i++) {
        const rfi_momentum at = rfi_momentum_at(work->given[e] + i, count);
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
                vec_dot(at.grad_u, grad_x) + vec_dot(at.grad_v, grad_y) + w * vec_dot(at.rate, d);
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
    const rfi_form form = RFI_CALL(scratch->context, rfi_pressure_form, basis->domain);
    rfi_frontal frontal;
    double *coefficients, *residual;
    RFI_NEW(scratch, work->given, basis->cells.count);
    for (size_t e = 0; e < basis->cells.count; e++)
        RFI_NEW_RAW(scratch, work->given[e],
                    (RFI_MOMENTUM_ROWS + 3) * assembler->elements[e].points.count);
    RFI_TRY(rfi_for_elements(assembler, fill_given, work));
    rfi_system system = {assembler, form, .bare = true, .given = work->given};
    RFI_TRY(rfi_system_init(scratch, &system));
    RFI_NEW(scratch, coefficients, (size_t)system.size);
    RFI_NEW(scratch, residual, (size_t)system.size);
    RFI_TRY(rfi_plan_elimination(scratch, basis, false, form.symmetric, &frontal));
    RFI_TRY(rfi_system_factor(scratch, &system, &frontal));
    RFI_TRY(rfi_solve_refined(&system, &frontal, coefficients, residual));
    RFI_NEW_RAW(&work->pressure->object.arena, work->pressure->legendre,
                rfi_legendre_offset(basis, basis->cells.count));
    return rfi_basis_gather(basis, coefficients, work->pressure->legendre);
}

static double value_at(const rf_basis *basis, const rfi_pressure *pressure, vec2 point)
{
    const rfi_cell *cell = rfi_basis_locate(basis, point);
    double x[RFI_WIDEST], y[RFI_WIDEST], values[6 * RFI_WIDEST];
    for (int i = 0; i < RFI_WIDEST; i++)
        vec_store(point, x, y, i);
    const rfi_tensor_points points = {cell->degree + 1, cell->support, RFI_WIDEST, x, y};
    RFI_CALL(basis->object.context, rfi_tensor_interpolate, &points,
             rfi_cell_legendre(basis, pressure->legendre, cell), NULL, NULL, values);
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

rf_status rfi_spline_prepare_pressure(const rf_solution *solution)
{
    rfi_spline_solution *spline = (rfi_spline_solution *)solution;
    if (spline->pressure)
        return RF_OK;
    RFI_SCRATCH(scratch, solution->object.context);
    RFI_OWNED rf_assembler *assembler = NULL;
    RFI_OWNED rfi_pressure *pressure = NULL;
    RFI_TRY(rfi_spline_assembler(spline, &assembler));
    RFI_ASSIGN(pressure, rfi_object_create(scratch->context, sizeof *pressure, NULL));
    recovery work = {spline, assembler, pressure};
    double level = 0;
    RFI_TRY(solve(scratch, &work));
    if (solution->domain->layout->extent == RFI_CHANNEL)
        level = level_channel(spline->basis, pressure);
    else
        RFI_TRY(find_level(scratch, &work, &level));
    rfi_add_level(spline->basis, level, pressure->legendre);
    if (atomic_compare_exchange_strong(&spline->pressure, &(rfi_pressure *){NULL}, pressure))
        rfi_retain(pressure);
    return RF_OK;
}
