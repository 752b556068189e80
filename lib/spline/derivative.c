#include "spline/derivative.h"

#include "algebra/vectors.h"
#include "solution/ports.h"

/* The most points of one cell that are taken together. */
enum { BLOCK = 256 };

void rfi_transpose_tests(const rfi_system *flow, size_t element, double *jets)
{
    const rfi_points points = rfi_form_points(&flow->assembler->elements[element], NULL);
    flow->form.flux(&flow->form, &points, RFI_FLUX_TRANSPOSED, flow->state[element], jets, jets);
}

static void scatter(const rfi_cell *cell, int count, const double *local, double *sum)
{
    for (int k = 0; k < count; k++)
        sum[cell->unknowns[k]] += local[k];
}

static rf_status derive_block(rfi_arena *scratch, rfi_derivative *derivative, double factor,
                              const rfi_cell *cell, size_t count, const rfi_point_term *terms)
{
    const rf_basis *basis = derivative->flow->assembler->basis;
    const size_t stride = rfi_padded(count), size = RFI_JET_ROWS * stride;
    rfi_structure_fields fields = {stride, .chi_count = cell->constant_count, .with_wells = true};
    double *x, *flux, *local;
    RFI_NEW_RAW(scratch, x, 2 * stride);
    RFI_NEW(scratch, flux, 2 * size); /* the second is the pressure's */
    RFI_NEW_RAW(scratch, local, (size_t)cell->spline_count + cell->constant_count);
    RFI_NEW_RAW(scratch, fields.weight, size * (1 + cell->constant_count));
    RFI_NEW_RAW(scratch, fields.scratch, rfi_structure_scratch(&cell->pieces));
    fields.chi = fields.weight + size;
    for (size_t i = 0; i < stride; i++)
        vec_store(terms[i < count ? i : 0].point, x, x + stride, i);
    for (size_t i = 0; i < count; i++) {
        for (int k = 0; k < RFI_QUANTITIES; k++)
            flux[k * stride + i] = factor * terms[i].weights[k];
        derivative->by_level += flux[size + i];
    }
    const rfi_tensor_points points = {cell->degree + 1, cell->support, stride, x, x + stride};
    rfi_structure_at(basis->structure, &cell->pieces, stride, x, x + stride, &fields);
    rfi_test_splines(scratch->context, cell, &points, flux, fields.weight, local);
    for (int slot = 0; slot < cell->constant_count; slot++)
        local[cell->spline_count + slot] =
            RFI_CALL(scratch->context, rfi_wide_dot, size, flux, fields.chi + slot * size);
    scatter(cell, cell->spline_count + cell->constant_count, local, derivative->by_flow);
    if (derivative->recovery) {
        rfi_test_splines(scratch->context, cell, &points, flux + size, NULL, local);
        scatter(cell, cell->spline_count, local, derivative->by_pressure);
    }
    return RF_OK;
}

/* Beyond the ends of a channel the pressure runs on from theirs. Nothing else out there depends on
 * the splines. */
static rfi_point_term brought_inside(const rfi_domain *domain, rfi_point_term term)
{
    const box2 box = domain->region.box;
    if (domain->layout->extent != RFI_CHANNEL ||
        box_holds(box_padded(box, domain->slack), term.point))
        return term;
    return (rfi_point_term){{clamp(term.point.x, box.low.x, box.high.x), 0.5},
                            {[RFI_PRESSURE] = term.weights[RFI_PRESSURE]}};
}

rf_status rfi_derive_terms(rfi_derivative *derivative, double factor, const rfi_point_terms *terms)
{
    const rf_basis *basis = derivative->flow->assembler->basis;
    RFI_SCRATCH(scratch, basis->object.context);
    for (size_t first = 0, count; first < terms->count; first += count) {
        const rfi_point_term lead = brought_inside(basis->domain, terms->items[first]);
        const rfi_cell *cell = rfi_basis_locate(basis, lead.point);
        for (count = 1; count < BLOCK && first + count < terms->count &&
                        vec_distance(lead.point, terms->items[first].point) == 0 &&
                        rfi_basis_locate(basis, terms->items[first + count].point) == cell;)
            count++;
        rfi_arena_clear(scratch);
        RFI_TRY(rfi_poll(scratch->context));
        if (cell)
            RFI_TRY(derive_block(scratch, derivative, factor, cell, count,
                                 count > 1 ? terms->items + first : &lead));
    }
    return RF_OK;
}

rf_status rfi_derive_flux(rfi_derivative *derivative, const bool *marks, double factor)
{
    const rf_basis *basis = derivative->flow->assembler->basis;
    RFI_SCRATCH(scratch, basis->object.context);
    rfi_flux_parts parts;
    RFI_TRY(rfi_find_flux_parts(scratch, basis->domain, marks, &parts));
    for (int k = 0; k < basis->domain->constant_count; k++)
        derivative->by_flow[basis->spline_count + k] += factor * parts.factors[k];
    return rfi_derive_terms(derivative, factor, &parts.terms);
}

static rf_status test_mean(void *job, size_t e, const rfi_worker *worker)
{
    const rfi_derivative *derivative = job;
    const rfi_system *system = &derivative->recovery->system;
    const rfi_element *element = &system->assembler->elements[e];
    double *flux;
    RFI_NEW(worker->scratch, flux, rfi_field_size(element));
    for (size_t i = 0; i < element->real_count; i++)
        flux[i] = -derivative->by_level * element->measure[i];
    rfi_system_test(system, e, flux);
    return RF_OK;
}

/* Where no open wall sets the pressure's level, a mean or a value upstream is taken off it. */
static rf_status derive_level(rfi_derivative *derivative)
{
    const rfi_system *system = &derivative->recovery->system;
    const rfi_domain *domain = system->domain;
    if (domain->layout->extent == RFI_CHANNEL) {
        rfi_point_term end = {rfi_upstream_end(domain), {[RFI_PRESSURE] = -derivative->by_level}};
        return rfi_derive_terms(derivative, 1, &(rfi_point_terms){&end, 1});
    }
    if (domain->has_open_wall)
        return RF_OK;
    double area = 0;
    for (size_t e = 0; e < system->assembler->basis->cells.count; e++)
        for (size_t i = 0; i < system->assembler->elements[e].real_count; i++)
            area += system->assembler->elements[e].measure[i];
    derivative->by_level /= area;
    RFI_TRY(rfi_for_elements(system->assembler, test_mean, derivative));
    rfi_system_add_tests(system, derivative->by_pressure);
    return RF_OK;
}

/* Minus the pressure's form, tested with its adjoint z, as a function of the flow. */
static rf_status test_adjoint(void *job, size_t e, const rfi_worker *worker)
{
    const rfi_derivative *derivative = job;
    const rf_assembler *assembler = derivative->flow->assembler;
    const rfi_element *element = &assembler->elements[e];
    const size_t count = element->points.count;
    const double *m = element->weight, *given = derivative->recovery->system.given[e];
    double legendre[RFI_MAX_TERMS * RFI_MAX_TERMS], *z, *flux;
    RFI_NEW_RAW(worker->scratch, z, rfi_field_size(element));
    RFI_NEW(worker->scratch, flux, rfi_field_size(element));
    rfi_cell_gather(assembler->basis, element->cell, derivative->by_pressure, legendre);
    RFI_CALL(worker->scratch->context, rfi_tensor_interpolate, &element->points, legendre, NULL,
             NULL, z);
    for (size_t i = 0; i < element->real_count; i++) {
        const vec2 slope = rfi_graded_at(z + i, count).slope,
                   rise = rfi_graded_at(m + i, count).slope,
                   bend_x = {z[RFI_PSI_XX * count + i], z[RFI_PSI_XY * count + i]},
                   bend_y = {bend_x.y, z[RFI_PSI_YY * count + i]};
        rfi_store_test(-1,
                       (rfi_test_velocity){vec_scale(m[i], slope),
                                           vec_along(vec_scale(m[i], bend_x), slope.x, rise),
                                           vec_along(vec_scale(m[i], bend_y), slope.y, rise)},
                       flux + i, count);
    }
    for (size_t i = element->inside; i < count; i++) {
        const rfi_wall_point *at = &element->walls[i - element->inside];
        const vec2 slope = rfi_graded_at(z + i, count).slope, n = at->normal;
        const double outward = vec_dot(slope, n) + given[RFI_GRIP * count + i] * z[i];
        if (rfi_is_on_port(at))
            rfi_store_test(m[i],
                           (rfi_test_velocity){vec_along(vec_scale(-1, slope), 2 * outward, n)},
                           flux + i, count);
    }
    rfi_transpose_tests(derivative->flow, e, flux);
    for (size_t i = element->inside; i < count; i++) {
        const rfi_wall_point *at = &element->walls[i - element->inside];
        const double outward = vec_dot(rfi_graded_at(z + i, count).slope, at->normal) +
                               given[RFI_GRIP * count + i] * z[i];
        rfi_point_term term = {0};
        rfi_add_gradient_weights(element->measure[i] * m[i] * outward, at->normal, at->normal,
                                 &term);
        for (int k = 0; k < RFI_JET_ROWS && !rfi_is_on_port(at); k++)
            flux[k * count + i] = term.weights[k];
    }
    rfi_system_test(derivative->flow, e, flux);
    return RF_OK;
}

rf_status rfi_eliminate_pressure(rfi_derivative *derivative)
{
    RFI_TRY(derive_level(derivative));
    RFI_TRY(rfi_recovery_solve(derivative->recovery, derivative->by_pressure));
    RFI_TRY(rfi_for_elements(derivative->flow->assembler, test_adjoint, derivative));
    rfi_system_add_tests(derivative->flow, derivative->by_flow);
    return RF_OK;
}
