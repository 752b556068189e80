#include "assembly/system.h"

#include "algebra/vectors.h"
#include "assembly/modes.h"

#include <string.h>

enum { SQUARE = RFI_MAX_TERMS * RFI_MAX_TERMS, MOTIONS = 3 };

/* An element as one system sees it. */
typedef struct {
    const rfi_system *system;
    const rf_context *context;
    const rfi_element *element;
    rfi_points points;
    const double *weight;
    double *state;
    int constants;
} view;

static view view_of(const rfi_system *system, size_t e)
{
    const rfi_element *element = &system->assembler->elements[e];
    return (view){system,
                  system->assembler->object.context,
                  element,
                  rfi_form_points(element, system->given ? system->given[e] : NULL),
                  system->bare ? NULL : element->weight,
                  system->tracked ? system->state[e] : NULL,
                  system->bare ? 0 : element->cell->constant_count};
}

static void apply_form(const view *at, rfi_flux_kind kind, const double *field, double *flux)
{
    at->system->form.flux(&at->system->form, &at->points, kind, at->state, field, flux);
}

/* Room for each element's unknowns, and for `extra` values more for each of its constants. */
static rf_status element_vectors(rfi_arena *arena, const rf_assembler *assembler, size_t extra,
                                 double ***vectors)
{
    RFI_NEW_RAW(arena, *vectors, assembler->basis->cells.count);
    for (size_t e = 0; e < assembler->basis->cells.count; e++) {
        const rfi_element *element = &assembler->elements[e];
        RFI_TRY(rfi_poll(arena->context));
        RFI_NEW_RAW(arena, (*vectors)[e],
                    rfi_element_size(element) + extra * element->cell->constant_count);
    }
    return RF_OK;
}

static void add_vectors(const rfi_system *system, double *const *vectors, double *sum)
{
    const rf_basis *basis = system->assembler->basis;
    for (size_t e = 0; e < basis->cells.count; e++) {
        const rfi_cell *cell = &basis->cells.items[e];
        const int count = cell->spline_count + (system->bare ? 0 : cell->constant_count);
        for (int k = 0; k < count; k++)
            sum[cell->unknowns[k]] += vectors[e][k];
    }
}

static rf_status start_at_lift(void *job, size_t e, const rfi_worker *worker)
{
    const view at = view_of(job, e);
    (void)worker;
    memcpy(at.state, at.element->lift, rfi_field_size(at.element) * sizeof *at.state);
    return RF_OK;
}

rf_status rfi_system_init(rfi_arena *arena, rfi_system *system)
{
    const rf_assembler *assembler = system->assembler;
    const rf_basis *basis = assembler->basis;
    system->domain = basis->domain;
    system->size = system->bare ? basis->spline_count : rfi_basis_size(basis);
    RFI_NEW(arena, system->element_norms, basis->cells.count);
    RFI_NEW(arena, system->loads, (size_t)basis->domain->body_count);
    RFI_TRY(element_vectors(arena, assembler, MOTIONS, &system->local));
    if (!system->tracked)
        return RF_OK;
    RFI_NEW(arena, system->state, basis->cells.count);
    for (size_t e = 0; e < basis->cells.count; e++) {
        RFI_TRY(rfi_poll(arena->context));
        RFI_NEW_RAW(arena, system->state[e], rfi_field_size(&assembler->elements[e]));
    }
    return rfi_for_elements(assembler, start_at_lift, system);
}

static int constant_in_slot(const rf_basis *basis, const rfi_element *element, int slot)
{
    return element->cell->unknowns[element->cell->spline_count + slot] - basis->spline_count;
}

static const double *chi_in_slot(const rfi_element *element, int slot)
{
    return element->chi + slot * rfi_field_size(element);
}

static double dot_chi(const view *at, const double *flux, int slot)
{
    return RFI_CALL(at->context, rfi_wide_dot, rfi_field_size(at->element), flux,
                    chi_in_slot(at->element, slot));
}

static vec2 pivot_of(const rfi_domain *domain, int constant)
{
    return constant < domain->solid_count ? domain->loops[domain->solids[constant] + 1].centroid
                                          : (vec2){0, 0};
}

void rfi_element_field(const rf_basis *basis, const rfi_element *element,
                       const rfi_tensor_points *points, const double *legendre,
                       const double *constants, double *field)
{
    const rf_context *context = basis->object.context;
    RFI_CALL(context, rfi_tensor_interpolate, points, legendre, element->weight, element->lift,
             field);
    for (int slot = 0; slot < element->cell->constant_count; slot++) {
        RFI_CALL(context, rfi_add_multiple, rfi_field_size(element),
                 constants[constant_in_slot(basis, element, slot)], chi_in_slot(element, slot),
                 field);
    }
}

/* The flux against the local functions. */
static void test_locally(const rf_context *context, const rfi_cell *cell,
                         const rfi_tensor_points *points, const double *flux, const double *weight,
                         double *local)
{
    double legendre[SQUARE];
    RFI_CALL(context, rfi_tensor_test, points, flux, weight, legendre);
    RFI_CALL(context, rfi_legendre_to_shapes, points->n, cell->shapes[0], cell->shapes[1], legendre,
             local);
}

void rfi_test_splines(const rf_context *context, const rfi_cell *cell,
                      const rfi_tensor_points *points, const double *flux, const double *weight,
                      double *out)
{
    double local[SQUARE];
    test_locally(context, cell, points, flux, weight, local);
    rfi_cell_spread(cell, local, out);
}

static void test_functions(const view *at, const double *flux, double *local)
{
    test_locally(at->context, at->element->cell, &at->element->points, flux, at->weight, local);
}

static void test_splines(const view *at, const double *flux, double *out)
{
    rfi_test_splines(at->context, at->element->cell, &at->element->points, flux, at->weight, out);
}

static void test_splines_and_constants(const view *at, const double *flux, double *out)
{
    test_splines(at, flux, out);
    for (int slot = 0; slot < at->constants; slot++)
        out[at->element->cell->spline_count + slot] = dot_chi(at, flux, slot);
}

void rfi_system_test(const rfi_system *system, size_t element, const double *flux)
{
    const view at = view_of(system, element);
    if (flux)
        test_splines_and_constants(&at, flux, system->local[element]);
    else
        memset(system->local[element], 0, rfi_element_size(at.element) * sizeof *flux);
}

void rfi_system_add_tests(const rfi_system *system, double *sum)
{
    add_vectors(system, system->local, sum);
}

/* The element as the rigid motions of its solids see it. */
static view view_of_loads(view at)
{
    for (size_t i = at.points.inside; i < at.points.count && at.constants; i++)
        at.points.of_loads |= at.points.walls[i - at.points.inside].slips;
    return at;
}

/* The flux against the cell's constants, and then against the rigid motions of each. */
static void test_constants(const view *at, const double *flux, double *out)
{
    const rfi_element *element = at->element;
    const rf_basis *basis = at->system->assembler->basis;
    for (int slot = 0; slot < at->constants; slot++) {
        double moments[1 + MOTIONS];
        RFI_CALL(at->context, rfi_mode_moments, element, flux, chi_in_slot(element, slot),
                 pivot_of(basis->domain, constant_in_slot(basis, element, slot)), moments);
        out[element->cell->spline_count + slot] = moments[0];
        memcpy(out + rfi_element_size(element) + MOTIONS * slot, moments + 1,
               MOTIONS * sizeof *moments);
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
    const view at = view_of(system, e);
    const rfi_element *element = at.element;
    double legendre[SQUARE], *room;
    RFI_NEW_RAW(worker->scratch, room, rfi_field_size(element));
    const double *field = work->coefficients ? room : element->lift;
    if (work->coefficients)
        rfi_cell_gather(basis, element->cell, work->coefficients, legendre);
    if (system->bare)
        RFI_CALL(at.context, rfi_tensor_interpolate, &element->points, legendre, NULL, NULL, room);
    else if (work->coefficients)
        rfi_element_field(basis, element, &element->points, legendre,
                          work->coefficients + basis->spline_count, room);
    if (work->mode == RFI_ADVANCE && at.state)
        system->form.advance(&at.points, field, at.state, system->element_norms[e]);
    const rfi_flux_kind kind = work->mode == RFI_MULTIPLY ? RFI_FLUX_JACOBIAN : RFI_FLUX_RESIDUAL;
    const view loaded = view_of_loads(at);
    double *load_flux = room;
    if (loaded.points.of_loads) {
        RFI_NEW_RAW(worker->scratch, load_flux, rfi_field_size(element));
        apply_form(&loaded, kind, field, load_flux);
    }
    apply_form(&at, kind, field, room);
    test_splines(&at, room, system->local[e]);
    test_constants(&at, load_flux, system->local[e]);
    return RF_OK;
}

static rfi_norms add_norms(rfi_norms a, rfi_norms b)
{
    return (rfi_norms){a.energy + b.energy, a.mass + b.mass};
}

/* A body's load is minus the residual of its rigid motions. */
static void sum_results(rfi_system *system)
{
    const rf_basis *basis = system->assembler->basis;
    system->norms = system->change = (rfi_norms){0, 0};
    memset(system->loads, 0, system->domain->body_count * sizeof *system->loads);
    for (size_t e = 0; e < basis->cells.count; e++) {
        const rfi_element *element = &system->assembler->elements[e];
        system->norms = add_norms(system->norms, system->element_norms[e][0]);
        system->change = add_norms(system->change, system->element_norms[e][1]);
        for (int slot = 0; slot < element->cell->constant_count; slot++) {
            const int solid = constant_in_slot(basis, element, slot);
            const double *moments = system->local[e] + rfi_element_size(element) + MOTIONS * slot;
            if (solid >= system->domain->solid_count)
                continue;
            const int body = system->domain->solids[solid];
            system->loads[body].force =
                vec_sub(system->loads[body].force, (vec2){moments[0], moments[1]});
            system->loads[body].torque -= moments[2];
        }
    }
}

rf_status rfi_system_residual(rfi_system *system, const double *coefficients,
                              rfi_residual_mode mode, double *residual)
{
    RFI_TRY(
        rfi_for_elements(system->assembler, element_residual, &(pass){system, coefficients, mode}));
    memset(residual, 0, system->size * sizeof *residual);
    add_vectors(system, system->local, residual);
    if (!system->bare)
        sum_results(system);
    return RF_OK;
}

rf_status rfi_system_at(rfi_arena *arena, const rf_assembler *assembler, const double *coefficients,
                        rfi_system *system, double **residual)
{
    RFI_REQUIRE_POINTER(arena->context, coefficients);
    *system = (rfi_system){assembler, rfi_domain_form(assembler->basis->domain), .tracked = true};
    RFI_TRY(rfi_system_init(arena, system));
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
    rfi_load *const *weights;
    double ***local; /* for each sum and element */
} differentiation;

static void test_motions(const view *at, const rfi_load *weights, double *field, double *out)
{
    const rf_basis *basis = at->system->assembler->basis;
    const rfi_element *element = at->element;
    memset(field, 0, rfi_field_size(element) * sizeof *field);
    for (int slot = 0; slot < at->constants; slot++) {
        const int solid = constant_in_slot(basis, element, slot);
        if (solid >= basis->domain->solid_count)
            continue;
        const int body = basis->domain->solids[solid];
        const double motion[1 + MOTIONS] = {0, -weights[body].force.x, -weights[body].force.y,
                                            -weights[body].torque};
        RFI_CALL(at->context, rfi_add_modes, element, chi_in_slot(element, slot),
                 pivot_of(basis->domain, solid), motion, field);
    }
    apply_form(at, RFI_FLUX_TRANSPOSED, field, field);
    test_splines_and_constants(at, field, out);
}

static rf_status element_gradients(void *job, size_t e, const rfi_worker *worker)
{
    const differentiation *work = job;
    const view at = view_of_loads(view_of(work->system, e));
    double *field;
    RFI_NEW_RAW(worker->scratch, field, rfi_field_size(at.element));
    for (int k = 0; k < work->count; k++)
        if (work->weights[k])
            test_motions(&at, work->weights[k], field, work->local[k][e]);
    return RF_OK;
}

rf_status rfi_system_load_gradients(rfi_arena *arena, const rfi_system *system, int count,
                                    rfi_load *const *weights, double *const *gradients)
{
    differentiation work = {system, count, weights};
    RFI_NEW_RAW(arena, work.local, (size_t)count);
    for (int k = 0; k < count; k++)
        if (weights[k])
            RFI_TRY(element_vectors(arena, system->assembler, 0, &work.local[k]));
    RFI_TRY(rfi_for_elements(system->assembler, element_gradients, &work));
    for (int k = 0; k < count; k++)
        if (weights[k])
            add_vectors(system, work.local[k], gradients[k]);
    return RF_OK;
}

/* The rows and columns of the constants, whose functions are not tensor products. */
static void add_constants(const view *at, double *flux, const rfi_local_matrix *local)
{
    const int functions = at->element->points.n * at->element->points.n;
    const size_t size = local->leading;
    const bool symmetric = at->system->form.symmetric;
    double *matrix = local->values;
    for (int slot = 0; slot < at->constants; slot++) {
        double *column = matrix + (functions + slot) * size, row[SQUARE];
        apply_form(at, RFI_FLUX_JACOBIAN, chi_in_slot(at->element, slot), flux);
        test_functions(at, flux, column);
        for (int other = 0; other < at->constants; other++)
            column[functions + other] = symmetric && other < slot
                                            ? matrix[(functions + other) * size + functions + slot]
                                            : dot_chi(at, flux, other);
        if (!symmetric) {
            apply_form(at, RFI_FLUX_TRANSPOSED, chi_in_slot(at->element, slot), flux);
            test_functions(at, flux, row);
        }
        for (int k = 0; k < functions; k++)
            matrix[k * size + functions + slot] = symmetric ? column[k] : row[k];
    }
}

rf_status rfi_system_matrix(const rfi_system *system, size_t cell, rfi_arena *scratch,
                            rfi_local_matrix *matrix)
{
    const view at = view_of(system, cell);
    const rfi_local_form form = {&system->form, at.points.given, at.state, at.weight, at.constants};
    double *flux;
    RFI_TRY(rfi_integrate_form(scratch, at.element, form, matrix));
    RFI_NEW_RAW(scratch, flux, rfi_field_size(at.element));
    add_constants(&at, flux, matrix);
    /* The level of a chamber may hang on a slit alone, which the usual raise would outweigh. */
    if (system->bare && system->form.ignores_level)
        rfi_raise_sparing_constant(matrix, at.element->points.n,
                                   system->assembler->basis->constant_shapes,
                                   at.element->cell == system->pinned);
    else if (matrix->raised && at.element->walls && system->assembler->basis->is_hermite &&
             system->domain->field == RFI_FIELD_PSI)
        rfi_raise_sparing_quadratics(matrix, system->assembler->basis, at.element->cell);
    return RF_OK;
}
