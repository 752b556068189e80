/* The load on walls that are not a whole body. With chi equal to 1 on them and 0 on the rest of the
 * boundary, the divergence theorem turns it into an integral of the stress over the fluid, which is
 * more accurate than one along the walls. */
#include "spline/solution.h"

typedef struct {
    const rfi_spline_solution *solution;
    const rf_assembler *assembler;
    const bool *marks;
    rfi_load *loads; /* of each element */
} integration;

static rf_status evaluate_chi(const integration *work, const rfi_element *element,
                              rfi_arena *scratch, double **chi)
{
    const rfi_structure *structure = work->assembler->basis->structure;
    rfi_live_pieces pieces;
    RFI_TRY(rfi_structure_select(scratch, structure, element->cell->support, true, &pieces));
    for (size_t k = 0; k < pieces.count; k++)
        pieces.items[k].slot = work->marks[pieces.items[k].wall] ? 0 : -1;
    rfi_structure_fields fields = {.stride = element->points.count, .chi_count = 1};
    RFI_NEW_RAW(scratch, fields.weight, rfi_field_size(element));
    RFI_NEW_RAW(scratch, fields.chi, rfi_field_size(element));
    RFI_NEW_RAW(scratch, fields.scratch, rfi_structure_scratch(&pieces));
    RFI_CALL(scratch->context, rfi_structure_evaluate, structure, &pieces, fields.stride,
             element->points.x, element->points.y, &fields);
    *chi = fields.chi;
    return RF_OK;
}

static rf_status element_load(void *job, size_t e, const rfi_worker *worker)
{
    const integration *work = job;
    const rf_basis *basis = work->assembler->basis;
    const rfi_element *element = &work->assembler->elements[e];
    const size_t count = element->points.count;
    double *momentum, *pressure, *chi;
    RFI_TRY(evaluate_chi(work, element, worker->scratch, &chi));
    RFI_NEW_RAW(worker->scratch, momentum, RFI_MOMENTUM_ROWS * count);
    RFI_TRY(rfi_spline_momentum(worker->scratch, work->solution, element, momentum));
    RFI_TRY(
        rfi_pressure_field(worker->scratch, basis, work->solution->pressure, element, &pressure));
    for (size_t i = 0; i < element->real_count; i++) {
        const rfi_momentum at = rfi_momentum_at(momentum + i, count);
        const vec2 slope = {chi[count + i], chi[2 * count + i]};
        const double shear = at.grad_u.y + at.grad_v.x;
        const vec2 stress = {(2 * at.grad_u.x - pressure[i]) * slope.x + shear * slope.y,
                             shear * slope.x + (2 * at.grad_v.y - pressure[i]) * slope.y};
        const vec2 force = vec_scale(-element->measure[i], vec_along(stress, chi[i], at.rate));
        rfi_add_force(&work->loads[e], (vec2){element->points.x[i], element->points.y[i]}, force);
    }
    return RF_OK;
}

rf_status rfi_spline_partial_load(const rf_solution *solution, rfi_arena *scratch,
                                  const bool *marks, rfi_load *load)
{
    const rfi_spline_solution *spline = (const rfi_spline_solution *)solution;
    integration work = {.solution = spline, .marks = marks};
    RFI_OWNED rf_assembler *assembler = NULL;
    RFI_TRY(rfi_spline_prepare_pressure(solution));
    RFI_NEW(scratch, work.loads, spline->basis->cells.count);
    RFI_TRY(rfi_spline_assembler(spline, &assembler));
    work.assembler = assembler;
    RFI_TRY(rfi_for_elements(assembler, element_load, &work));
    for (size_t e = 0; e < spline->basis->cells.count; e++)
        *load = (rfi_load){vec_add(load->force, work.loads[e].force),
                           load->torque + work.loads[e].torque};
    return RF_OK;
}
