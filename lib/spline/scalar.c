#include "spline/scalar.h"

/* With fluxes alone there is a solution only if the loads sum to zero. What is left over is taken
 * out evenly, and returned as a share of their size. */
static double balance(rf_assembler *assembler)
{
    rfi_element *const end = assembler->elements + assembler->basis->cells.count;
    double sum = 0, size = 1e-300, area = 0;
    for (const rfi_element *element = assembler->elements; element < end; element++)
        for (size_t i = 0; i < element->points.count; i++) {
            const double load = element->measure[i] *
                                (i < element->inside ? element->coefficients[RFI_SOURCE][i]
                                                     : element->walls[i - element->inside].datum);
            sum += load;
            size += fabs(load);
            area += i < element->inside ? element->measure[i] : 0;
        }
    for (rfi_element *element = assembler->elements; element < end; element++)
        for (size_t i = 0; i < element->real_count; i++)
            element->coefficients[RFI_SOURCE][i] -= sum / area;
    return sum / size;
}

/* No wall has a weight, so W is constant, and the level goes into Phi. */
static rf_status remove_mean(const rf_assembler *assembler, rfi_spline_solution *solution)
{
    RFI_SCRATCH(scratch, assembler->object.context);
    double sum = 0, weight = 0, *u;
    for (size_t e = 0; e < assembler->basis->cells.count; e++) {
        const rfi_element *element = &assembler->elements[e];
        rfi_arena_clear(scratch);
        RFI_TRY(rfi_spline_field(scratch, solution, assembler->basis, element, &u));
        sum += rfi_dot(element->inside, element->measure, u);
        weight += rfi_dot(element->inside, element->measure, element->weight);
    }
    rfi_add_level(assembler->basis, -sum / weight, solution->legendre);
    return RF_OK;
}

rf_status rfi_solve_scalar(rfi_newton *newton, rf_assembler *assembler, rf_solution **solution)
{
    const bool floats = newton->form.ignores_level && rfi_scalar_floats(assembler->basis->domain);
    const double imbalance = floats ? balance(assembler) : 0;
    if (newton->form.linear) {
        RFI_TRY(rfi_newton_factor(newton));
        RFI_TRY(rfi_solve_refined(&newton->system, &newton->frontal, newton->coefficients,
                                  newton->residual));
    } else {
        RFI_TRY(rfi_newton_solve(newton, NULL, false, 0));
    }
    rfi_run_lap(newton->run, RF_STATISTIC_ITERATION_SECONDS);
    RFI_TRY(rfi_spline_solution_create(&newton->system, newton->coefficients, solution));
    (*solution)->imbalance = imbalance;
    return floats ? remove_mean(assembler, (rfi_spline_solution *)*solution) : RF_OK;
}

/* The form tested with omega / omega_j, which is 1 on wall j and 0 on the other walls with a given
 * value, is the flux through wall j. */
static double tested_flux(const rfi_element *element, const double *flux, const double *own_omega)
{
    const size_t count = element->points.count;
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        const rfi_graded omega = rfi_graded_at(element->weight + i, count),
                         own = rfi_graded_at(own_omega + i, count),
                         factors = rfi_graded_at(flux + i, count);
        const double share = omega.value / own.value;
        sum += factors.value * share +
               vec_dot(factors.slope, vec_along(omega.slope, -share, own.slope)) / own.value;
    }
    return sum;
}

rf_status rfi_find_fluxes(const rf_assembler *assembler, rfi_spline_solution *solution)
{
    RFI_SCRATCH(scratch, assembler->object.context);
    const rfi_structure *structure = assembler->basis->structure;
    for (size_t e = 0; e < assembler->basis->cells.count; e++) {
        const rfi_element *element = &assembler->elements[e];
        const rfi_points points = rfi_form_points(element, NULL);
        rfi_structure_fields wall = {.stride = points.count};
        double *flux;
        rfi_arena_clear(scratch);
        RFI_NEW_RAW(scratch, wall.weight, rfi_field_size(element));
        RFI_TRY(rfi_spline_field(scratch, solution, assembler->basis, element, &flux));
        solution->form.flux(&solution->form, &points, RFI_FLUX_RESIDUAL, flux, flux, flux);
        for (size_t i = points.inside; i < points.count; i++)
            solution->base.fluxes[points.walls[i - points.inside].wall] -= flux[i];
        for (size_t k = 0; k < element->cell->pieces.count;) {
            const rfi_live_pieces pieces = rfi_pieces_of_wall(&element->cell->pieces, k);
            rfi_first_order_wall(structure, &pieces, points.count, points.x, points.y, &wall);
            solution->base.fluxes[pieces.items[0].wall] += tested_flux(element, flux, wall.weight);
            k += pieces.count;
        }
    }
    return RF_OK;
}
