#include "assembly/system.h"

#include <string.h>

enum { SQUARE = RFI_MAX_TERMS * RFI_MAX_TERMS };

static rf_status start_at_lift(void *job, size_t e, const rfi_worker *worker)
{
    const rfi_system *system = job;
    const rfi_element *element = &system->assembler->elements[e];
    (void)worker;
    memcpy(system->state[e], element->lift, rfi_field_size(element) * sizeof *element->lift);
    return RF_OK;
}

rf_status rfi_system_init(rfi_arena *arena, const rf_assembler *assembler, rfi_system *system)
{
    const rf_basis *basis = assembler->basis;
    *system = (rfi_system){.assembler = assembler,
                           .domain = basis->domain,
                           .size = rfi_basis_size(basis),
                           .form = rfi_domain_form(basis->domain)};
    RFI_NEW(arena, system->state, basis->cells.count);
    RFI_NEW(arena, system->element_norms, basis->cells.count);
    RFI_NEW(arena, system->loads, (size_t)basis->domain->body_count);
    for (size_t e = 0; e < basis->cells.count; e++)
        RFI_NEW_RAW(arena, system->state[e], rfi_field_size(&assembler->elements[e]));
    RFI_TRY(rfi_for_elements(assembler, start_at_lift, system));
    return rfi_element_vectors(arena, assembler, 3, &system->local);
}

static int constant_in_slot(const rf_basis *basis, const rfi_element *element, int slot)
{
    return element->cell->unknowns[element->cell->spline_count + slot] - basis->spline_count;
}

static const double *chi_in_slot(const rfi_element *element, int slot)
{
    return element->chi + slot * rfi_field_size(element);
}

static vec2 pivot_of(const rfi_domain *domain, int constant)
{
    return constant < domain->body_count ? domain->loops[constant + 1].centroid : (vec2){0, 0};
}

void rfi_element_stream(const rf_basis *basis, const rfi_element *element,
                        const rfi_tensor_points *points, const double *legendre,
                        const double *constants, double *psi)
{
    const rf_context *context = basis->object.context;
    RFI_DISPATCH(context, rfi_tensor_interpolate)
    (points, legendre, element->weight, element->lift, psi);
    for (int slot = 0; slot < element->cell->constant_count; slot++) {
        RFI_DISPATCH(context, rfi_field_add)
        (rfi_field_size(element), constants[constant_in_slot(basis, element, slot)],
         chi_in_slot(element, slot), psi);
    }
}

/* The flux against the local functions. */
static void test_functions(const rf_context *context, const rfi_element *element,
                           const double *flux, double *local)
{
    double legendre[SQUARE];
    RFI_DISPATCH(context, rfi_tensor_test)(&element->points, flux, element->weight, legendre);
    rfi_cell_localize(context, element->cell, legendre, local);
}

/* The flux against the cell's unknowns, and then against the three rigid motions of each. */
static void test_unknowns(const rfi_system *system, const rfi_element *element, const double *flux,
                          double *out)
{
    const rf_basis *basis = system->assembler->basis;
    double local[SQUARE];
    test_functions(basis->object.context, element, flux, local);
    rfi_cell_spread(element->cell, local, out);
    for (int slot = 0; slot < element->cell->constant_count; slot++) {
        double moments[4];
        RFI_DISPATCH(basis->object.context, rfi_flow_moments)
        (element, flux, chi_in_slot(element, slot),
         pivot_of(system->domain, constant_in_slot(basis, element, slot)), moments);
        out[element->cell->spline_count + slot] = moments[0];
        memcpy(out + rfi_element_size(element) + 3 * slot, moments + 1, 3 * sizeof *moments);
    }
}

typedef struct {
    rfi_system *system;
    const double *coefficients;
    rfi_residual_mode mode;
} pass;

static rf_status element_residual(void *job, size_t e, const rfi_worker *worker)
{
    const pass *work = job;
    const rfi_system *system = work->system;
    const rf_basis *basis = system->assembler->basis;
    const rf_context *context = basis->object.context;
    const rfi_element *element = &system->assembler->elements[e];
    double legendre[SQUARE], *field;
    RFI_NEW_RAW(worker->scratch, field, rfi_field_size(element));
    const double *psi = work->coefficients ? field : element->lift;
    if (work->coefficients) {
        rfi_cell_gather(basis, element->cell, work->coefficients, legendre);
        rfi_element_stream(basis, element, &element->points, legendre,
                           work->coefficients + basis->spline_count, field);
    }
    if (work->mode == RFI_ADVANCE) {
        RFI_DISPATCH(context, rfi_flow_advance)
        (element, psi, system->state[e], system->element_norms[e]);
    }
    RFI_DISPATCH(context, rfi_flow_flux)
    (element, &system->form, RFI_FLUX_RESIDUAL, system->state[e], psi, field);
    test_unknowns(system, element, field, system->local[e]);
    return RF_OK;
}

/* A body's load is minus the residual of its rigid motions. */
static void sum_results(rfi_system *system)
{
    const rf_basis *basis = system->assembler->basis;
    system->norms = system->change = (rfi_norms){0, 0};
    memset(system->loads, 0, system->domain->body_count * sizeof *system->loads);
    for (size_t e = 0; e < basis->cells.count; e++) {
        const rfi_element *element = &system->assembler->elements[e];
        const rfi_norms *norms = system->element_norms[e];
        system->norms = (rfi_norms){system->norms.energy + norms[0].energy,
                                    system->norms.velocity + norms[0].velocity};
        system->change = (rfi_norms){system->change.energy + norms[1].energy,
                                     system->change.velocity + norms[1].velocity};
        for (int slot = 0; slot < element->cell->constant_count; slot++) {
            const int body = constant_in_slot(basis, element, slot);
            const double *moments = system->local[e] + rfi_element_size(element) + 3 * slot;
            if (body >= system->domain->body_count)
                continue;
            system->loads[body].force =
                vec_sub(system->loads[body].force, (vec2){moments[0], moments[1]});
            system->loads[body].torque -= moments[2];
        }
    }
}

rf_status rfi_system_residual(rfi_system *system, const double *coefficients,
                              rfi_residual_mode mode, double *residual)
{
    pass work = {system, coefficients, mode};
    RFI_TRY(rfi_for_elements(system->assembler, element_residual, &work));
    rfi_assemble_vector(system->assembler, system->local, system->size, residual);
    sum_results(system);
    return RF_OK;
}

rf_status rfi_system_at(rfi_arena *arena, const rf_assembler *assembler, const double *coefficients,
                        rfi_system *system, double **residual)
{
    RFI_REQUIRE_POINTER(arena->context, coefficients);
    RFI_TRY(rfi_system_init(arena, assembler, system));
    for (int i = 0; i < system->size; i++)
        RFI_REQUIRE(arena->context, isfinite(coefficients[i]),
                    "coefficient %d is %g; it must be finite", i, coefficients[i]);
    RFI_NEW_RAW(arena, *residual, (size_t)system->size);
    RFI_TRY(rfi_system_residual(system, coefficients, RFI_ADVANCE, *residual));
    for (int i = 0; i < system->size; i++)
        RFI_REQUIRE(arena->context, isfinite((*residual)[i]),
                    "the coefficients are so large that the equations overflow; damp the step");
    return RF_OK;
}

typedef struct {
    const rfi_system *system;
    int count;
    const rfi_load *weights;
    double ***local; /* for each sum and element */
} differentiation;

static void test_motions(const rfi_system *system, size_t e, const rfi_load *weights, double *field,
                         double *out)
{
    const rf_basis *basis = system->assembler->basis;
    const rf_context *context = basis->object.context;
    const rfi_element *element = &system->assembler->elements[e];
    const rfi_cell *cell = element->cell;
    double local[SQUARE];
    memset(field, 0, rfi_field_size(element) * sizeof *field);
    for (int slot = 0; slot < cell->constant_count; slot++) {
        const int body = constant_in_slot(basis, element, slot);
        if (body >= system->domain->body_count)
            continue;
        const double motion[4] = {0, -weights[body].force.x, -weights[body].force.y,
                                  -weights[body].torque};
        RFI_DISPATCH(context, rfi_flow_add_motion)
        (element, chi_in_slot(element, slot), pivot_of(system->domain, body), motion, field);
    }
    RFI_DISPATCH(context, rfi_flow_flux)
    (element, &system->form, RFI_FLUX_TRANSPOSED, system->state[e], field, field);
    test_functions(context, element, field, local);
    rfi_cell_spread(cell, local, out);
    for (int slot = 0; slot < cell->constant_count; slot++)
        out[cell->spline_count + slot] = RFI_DISPATCH(context, rfi_field_dot)(
            rfi_field_size(element), field, chi_in_slot(element, slot));
}

static rf_status element_gradients(void *job, size_t e, const rfi_worker *worker)
{
    const differentiation *work = job;
    double *field;
    RFI_NEW_RAW(worker->scratch, field, rfi_field_size(&work->system->assembler->elements[e]));
    for (int k = 0; k < work->count; k++)
        test_motions(work->system, e, work->weights + k * work->system->domain->body_count, field,
                     work->local[k][e]);
    return RF_OK;
}

rf_status rfi_system_load_gradients(rfi_arena *arena, const rfi_system *system, int count,
                                    const rfi_load *weights, double *const *gradients)
{
    differentiation work = {system, count, weights};
    RFI_NEW_RAW(arena, work.local, (size_t)count);
    for (int k = 0; k < count; k++)
        RFI_TRY(rfi_element_vectors(arena, system->assembler, 0, &work.local[k]));
    RFI_TRY(rfi_for_elements(system->assembler, element_gradients, &work));
    for (int k = 0; k < count; k++)
        rfi_assemble_vector(system->assembler, work.local[k], system->size, gradients[k]);
    return RF_OK;
}

/* The rows and columns of the constants, whose functions are not tensor products. */
static void add_constants(const rfi_system *system, size_t e, double *flux,
                          const rfi_local_matrix *local)
{
    const rf_context *context = system->assembler->object.context;
    const rfi_element *element = &system->assembler->elements[e];
    const int functions = element->points.n * element->points.n,
              constants = element->cell->constant_count;
    const size_t size = local->leading;
    double *matrix = local->values;
    const bool symmetric = system->form.inertia == 0;
    for (int slot = 0; slot < constants; slot++) {
        double *column = matrix + (functions + slot) * size, row[SQUARE];
        RFI_DISPATCH(context, rfi_flow_flux)
        (element, &system->form, RFI_FLUX_JACOBIAN, system->state[e], chi_in_slot(element, slot),
         flux);
        test_functions(context, element, flux, column);
        for (int other = 0; other < constants; other++)
            column[functions + other] =
                symmetric && other < slot
                    ? matrix[(functions + other) * size + functions + slot]
                    : RFI_DISPATCH(context, rfi_field_dot)(rfi_field_size(element), flux,
                                                           chi_in_slot(element, other));
        if (!symmetric) {
            RFI_DISPATCH(context, rfi_flow_flux)
            (element, &system->form, RFI_FLUX_TRANSPOSED, system->state[e],
             chi_in_slot(element, slot), flux);
            test_functions(context, element, flux, row);
        }
        for (int k = 0; k < functions; k++)
            matrix[k * size + functions + slot] = symmetric ? column[k] : row[k];
    }
}

rf_status rfi_system_matrix(const void *system, size_t cell, rfi_arena *scratch,
                            rfi_local_matrix *matrix)
{
    const rfi_system *flow = system;
    const rfi_element *element = &flow->assembler->elements[cell];
    rfi_local_form form = {.symmetric = flow->form.inertia == 0,
                           .constants = element->cell->constant_count};
    RFI_NEW_RAW(scratch, form.rows, rfi_form_size(element));
    RFI_DISPATCH(scratch->context, rfi_flow_jacobian)
    (element, &flow->form, flow->state[cell], form.rows);
    RFI_TRY(rfi_integrate_form(scratch, element, form, matrix));
    add_constants(flow, cell, form.rows, matrix);
    return RF_OK;
}
