/* The linear system of a scalar on one basis, and the fluxes that its residual gives. */
#include "algebra/frontal.h"
#include "scalar/scalar.h"

enum { SQUARE = RFI_MAX_TERMS * RFI_MAX_TERMS, REFINEMENTS = 3 };

typedef struct {
    rfi_scalar *scalar;
    const rfi_scalar_element *elements;
    double **local;
} ritz;

/* The weak form at a point, as what multiplies Phi's test function and its gradient. */
static void store_flux(const rfi_scalar_element *element, size_t i, rfi_graded u, double load,
                       double *flux)
{
    const size_t count = element->rule.points.count;
    const rfi_graded omega = element->structure.omega[i];
    const vec2 slope = vec_scale(element->rule.measure[i], u.slope);
    flux[i] = vec_dot(slope, omega.slope) + (element->mass[i] * u.value - load) * omega.value;
    flux[count + i] = slope.x * omega.value;
    flux[2 * count + i] = slope.y * omega.value;
}

static rf_status element_matrix(const void *job, size_t e, rfi_arena *scratch,
                                rfi_local_matrix *matrix)
{
    const rfi_scalar_element *element = &((const ritz *)job)->elements[e];
    const size_t count = element->rule.points.count;
    double *rows;
    RFI_NEW(scratch, rows, rfi_form_size(&element->rule));
    for (size_t i = 0; i < count; i++) {
        const rfi_graded omega = element->structure.omega[i];
        store_flux(element, i, omega, 0, rows);
        store_flux(element, i, (rfi_graded){0, {omega.value, 0}}, 0, rows + 6 * count);
        store_flux(element, i, (rfi_graded){0, {0, omega.value}}, 0, rows + 12 * count);
    }
    return rfi_integrate_form(scratch, &element->rule, (rfi_local_form){rows, .symmetric = true},
                              matrix);
}

static rf_status element_residual(void *job, size_t e, const rfi_worker *worker)
{
    const ritz *work = job;
    const rfi_scalar_element *element = &work->elements[e];
    const rfi_tensor_points *points = &element->rule.points;
    double *flux, legendre[SQUARE], local[SQUARE];
    rfi_graded *u;
    RFI_TRY(rfi_scalar_values(worker->scratch, work->scalar, e, *points, &element->structure, &u));
    RFI_NEW(worker->scratch, flux, 6 * points->count);
    for (size_t i = 0; i < points->count; i++)
        store_flux(element, i, u[i], element->load[i], flux);
    RFI_DISPATCH(worker->scratch->context, rfi_tensor_test)(points, flux, NULL, legendre);
    rfi_cell_localize(worker->scratch->context, element->rule.cell, legendre, local);
    rfi_cell_spread(element->rule.cell, local, work->local[e]);
    return RF_OK;
}

static double total_area(const rfi_scalar *scalar, const rfi_scalar_element *elements)
{
    double area = 0;
    for (size_t e = 0; e < scalar->basis->cells.count; e++)
        for (size_t i = 0; i < elements[e].rule.real_count; i++)
            area += elements[e].rule.measure[i];
    return area;
}

/* With fluxes alone there is a solution only if the loads sum to zero. What is left over is taken
 * out evenly, and recorded. */
static void balance(rfi_scalar *scalar, rfi_scalar_element *elements)
{
    const size_t cells = scalar->basis->cells.count;
    const double area = total_area(scalar, elements);
    double sum = 0, size = 1e-300;
    for (size_t e = 0; e < cells; e++)
        for (size_t i = 0; i < elements[e].rule.points.count; i++) {
            sum += elements[e].load[i];
            size += fabs(elements[e].load[i]);
        }
    for (size_t e = 0; e < cells; e++)
        for (size_t i = 0; i < elements[e].rule.real_count; i++)
            elements[e].load[i] -= sum / area * elements[e].rule.measure[i];
    scalar->imbalance = sum / size;
}

static rf_status remove_mean(rfi_arena *scratch, rfi_scalar *scalar,
                             const rfi_scalar_element *elements)
{
    double sum = 0;
    for (size_t e = 0; e < scalar->basis->cells.count; e++) {
        rfi_graded *u;
        rfi_arena_clear(scratch);
        RFI_TRY(rfi_scalar_values(scratch, scalar, e, elements[e].rule.points,
                                  &elements[e].structure, &u));
        for (size_t i = 0; i < elements[e].rule.real_count; i++)
            sum += elements[e].rule.measure[i] * u[i].value;
    }
    scalar->shift = -sum / total_area(scalar, elements);
    return RF_OK;
}

rf_status rfi_scalar_solve(rfi_arena *scratch, rfi_run *run, const rf_assembler *assembler,
                           rfi_scalar_element *elements, size_t max_bytes, rfi_scalar *scalar)
{
    const rf_basis *basis = scalar->basis;
    const bool floating = rfi_scalar_floats(basis->domain);
    ritz work = {scalar, elements};
    rfi_frontal frontal;
    double *step;
    if (floating)
        balance(scalar, elements);
    RFI_NEW(scratch, step, (size_t)basis->spline_count);
    RFI_TRY(rfi_element_vectors(scratch, assembler, 0, &work.local));
    RFI_TRY(rfi_frontal_plan(scratch, basis, false, true, &frontal));
    if (2 * rfi_assembler_bytes(assembler) + frontal.bytes > max_bytes)
        return RF_UNMET_MEMORY;
    rfi_run_lap(run, RF_STATISTIC_SETUP_SECONDS);
    RFI_TRY(rfi_frontal_factor(scratch, &frontal, true, element_matrix, &work));
    rfi_run_lap(run, RF_STATISTIC_FACTOR_SECONDS);
    run->statistics[RF_STATISTIC_FACTORIZATIONS]++;
    for (int round = 0; round < REFINEMENTS; round++) {
        RFI_TRY(rfi_for_elements(assembler, element_residual, &work));
        rfi_assemble_vector(assembler, work.local, basis->spline_count, step);
        rfi_frontal_solve(&frontal, false, step);
        for (int i = 0; i < basis->spline_count; i++)
            scalar->base.coefficients[i] -= step[i];
        RFI_TRY(rfi_basis_gather(basis, scalar->base.coefficients, scalar->legendre));
    }
    rfi_run_lap(run, RF_STATISTIC_ITERATION_SECONDS);
    return floating ? remove_mean(scratch, scalar, elements) : RF_OK;
}

/* The weak form tested with omega / omega_j, which is 1 on wall j and 0 on the other walls with a
 * given value, is the flux through wall j. */
static double tested_flux(const rfi_scalar_element *element, const rfi_graded *u,
                          const rfi_graded *own)
{
    double flux = 0;
    for (size_t i = 0; i < element->rule.points.count; i++) {
        const rfi_graded omega = element->structure.omega[i];
        const double share = omega.value / own[i].value;
        const vec2 slope =
            vec_scale(1 / own[i].value, vec_along(omega.slope, -share, own[i].slope));
        flux += element->rule.measure[i] * vec_dot(u[i].slope, slope) +
                (element->mass[i] * u[i].value - element->load[i]) * share;
    }
    return flux;
}

rf_status rfi_scalar_fluxes(rfi_arena *scratch, const rfi_scalar_element *elements,
                            rfi_scalar *scalar)
{
    const rfi_piece *pieces = scalar->basis->structure->pieces.items;
    double *fluxes = scalar->base.fluxes;
    for (size_t e = 0; e < scalar->basis->cells.count; e++) {
        const rfi_scalar_element *element = &elements[e];
        const rfi_cell *cell = element->rule.cell;
        rfi_graded *u;
        rfi_arena_clear(scratch);
        RFI_TRY(
            rfi_scalar_values(scratch, scalar, e, element->rule.points, &element->structure, &u));
        for (size_t i = 0; i < element->rule.points.count; i++)
            if (element->walls[i] >= 0)
                fluxes[element->walls[i]] += element->load[i] - element->mass[i] * u[i].value;
        for (size_t k = 0; k < cell->pieces.count; k++) {
            rfi_scalar_structure wall;
            RFI_TRY(rfi_wall_structure(scratch, scalar, cell, k, &element->rule.points, &wall));
            if (wall.omega)
                fluxes[pieces[cell->pieces.items[k].piece].wall] +=
                    tested_flux(element, u, wall.omega);
        }
    }
    return RF_OK;
}
