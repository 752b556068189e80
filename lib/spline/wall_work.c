#include "spline/wall_work.h"

#include "algebra/vectors.h"
#include "assembly/modes.h"

/* Leaves `chi` NULL where it is zero. */
static rf_status evaluate_chi(const rfi_wall_work *work, const rfi_element *element,
                              rfi_arena *scratch, const double **chi)
{
    const rfi_structure *structure = work->assembler->basis->structure;
    rfi_live_pieces pieces;
    RFI_TRY(rfi_structure_select(scratch, structure, element->cell->support,
                                 !work->plane && rfi_chi_spares_openings(structure->domain),
                                 &pieces));
    size_t kept = 0;
    RFI_FOR_EACH (piece, pieces)
        if (!work->plane || !work->plane[piece->wall])
            pieces.items[kept++] = *piece;
    pieces.count = kept;
    rfi_structure_fields fields = {.stride = element->points.count, .chi_count = 1};
    *chi = NULL;
    if (!rfi_mark_pieces(work->marks, &pieces))
        return RF_OK;
    RFI_NEW_RAW(scratch, fields.weight, rfi_field_size(element));
    RFI_NEW_RAW(scratch, fields.chi, rfi_field_size(element));
    RFI_NEW_RAW(scratch, fields.scratch, rfi_structure_scratch(&pieces));
    rfi_structure_at(structure, &pieces, fields.stride, element->points.x, element->points.y,
                     &fields);
    *chi = fields.chi;
    return RF_OK;
}

static rf_status evaluate_lift(const rfi_wall_work *work, const rfi_element *element,
                               rfi_arena *scratch, const double **lift)
{
    rfi_structure_fields fields = {
        .stride = element->points.count, .traces = work->traces, .flows = work->flows};
    *lift = element->lift;
    if (!work->traces)
        return RF_OK;
    RFI_NEW_RAW(scratch, fields.weight, rfi_field_size(element));
    RFI_NEW_RAW(scratch, fields.lift, rfi_field_size(element));
    rfi_structure_at(work->assembler->basis->structure, &element->cell->pieces, fields.stride,
                     element->points.x, element->points.y, &fields);
    *lift = fields.lift;
    return RF_OK;
}

static rf_status evaluate_gliding(const rfi_wall_work *work, const rfi_element *element,
                                  rfi_arena *scratch, const double **lift)
{
    const vec2 velocity = work->motions->force;
    const double *chi;
    double *made;
    RFI_TRY(evaluate_chi(work, element, scratch, &chi));
    RFI_NEW(scratch, made, rfi_field_size(element));
    if (chi)
        RFI_CALL(scratch->context, rfi_add_modes, element, chi, work->on_plane,
                 (double[]){0, velocity.x, velocity.y, 0}, made);
    *lift = made;
    return RF_OK;
}

static rf_status evaluate_shape(const rfi_wall_work *work, const rfi_element *element,
                                rfi_arena *scratch, const double **shape)
{
    if (work->kind != RFI_BY_LIFT)
        return evaluate_chi(work, element, scratch, shape);
    return (work->plane ? evaluate_gliding : evaluate_lift)(work, element, scratch, shape);
}

/* The form's terms on the marked walls stand for the very stress that is wanted. */
static void drop_marked_points(const rfi_wall_work *work, const rfi_element *element, double *jets)
{
    for (size_t i = element->inside; i < element->points.count && work->plane; i++)
        for (int row = 0;
             row < RFI_JET_ROWS && work->marks[element->walls[i - element->inside].wall]; row++)
            jets[row * element->points.count + i] = 0;
}

static inline rfi_test_velocity velocity_of(const double *psi, size_t stride)
{
    const double xy = psi[RFI_PSI_XY * stride];
    return (rfi_test_velocity){{psi[RFI_PSI_Y * stride], -psi[RFI_PSI_X * stride]},
                               {xy, psi[RFI_PSI_YY * stride]},
                               {-psi[RFI_PSI_XX * stride], -xy}};
}

/* The fields of jets on an element that v is made of. */
typedef struct {
    const rfi_element *element;
    const double *shape; /* chi, or the lift */
    double *psi;
} ingredients;

static inline rfi_test_velocity test_at(const rfi_wall_work *work, const ingredients *on,
                                        int motion, size_t i)
{
    const size_t stride = on->element->points.count;
    const rfi_graded chi = rfi_graded_at(on->shape + i, stride);
    const vec2 point = {on->element->points.x[i], on->element->points.y[i]};
    const rfi_test_velocity full =
        work->kind == RFI_BY_FLOW ? velocity_of(on->psi + i, stride)
                                  : (rfi_test_velocity){rfi_motion_at(work->motions[motion], point),
                                                        {0, -work->motions[motion].torque},
                                                        {work->motions[motion].torque, 0}};
    return (rfi_test_velocity){vec_scale(chi.value, full.v),
                               vec_along(vec_scale(chi.value, full.grad_x), full.v.x, chi.slope),
                               vec_along(vec_scale(chi.value, full.grad_y), full.v.y, chi.slope)};
}

static rf_status add_up(const rfi_wall_work *work, rfi_arena *scratch, const ingredients *on,
                        double *integrals)
{
    const rfi_element *element = on->element;
    const rfi_points points = rfi_form_points(element, NULL);
    double *momentum, *pressure;
    RFI_NEW_RAW(scratch, momentum, RFI_MOMENTUM_ROWS * points.count);
    work->solution->form.momentum(&work->solution->form, &points, on->psi, momentum);
    RFI_TRY(rfi_pressure_field(scratch, work->assembler->basis, work->solution->pressure, element,
                               &pressure));
    for (int motion = 0; motion < work->count; motion++) {
        double sum = 0;
        for (size_t i = 0; i < element->real_count; i++) {
            const rfi_momentum at = rfi_momentum_at(momentum + i, points.count);
            const rfi_test_velocity test = test_at(work, on, motion, i);
            sum += element->measure[i] *
                   (vec_dot(at.grad_u, test.grad_x) + vec_dot(at.grad_v, test.grad_y) +
                    vec_dot(at.rate, test.v) - pressure[i] * (test.grad_x.x + test.grad_y.y));
        }
        integrals[motion] = sum;
    }
    return RF_OK;
}

/* Any v with the right values on the walls gives the same integral, so it is held fixed. */
static rf_status differentiate(const rfi_wall_work *work, rfi_arena *scratch, const ingredients *on,
                               size_t e)
{
    const rfi_element *element = on->element;
    double *flux, *pressure_flux;
    RFI_NEW(scratch, flux, rfi_field_size(element));
    for (size_t i = 0; i < element->real_count; i++)
        rfi_store_test(work->factor, test_at(work, on, 0, i), flux + i, element->points.count);
    rfi_transpose_tests(work->derivative->flow, e, flux);
    rfi_system_test(work->derivative->flow, e, flux);
    RFI_NEW(scratch, pressure_flux, rfi_field_size(element));
    for (size_t i = 0; i < element->real_count; i++) {
        const rfi_test_velocity test = test_at(work, on, 0, i);
        pressure_flux[i] = -work->factor * element->measure[i] * (test.grad_x.x + test.grad_y.y);
        work->integrals[e][0] += pressure_flux[i];
    }
    rfi_system_test(&work->derivative->recovery->system, e, pressure_flux);
    return RF_OK;
}

/* A lift is a test function like any other, so this is the form's residual. */
static rf_status test_lift(const rfi_wall_work *work, rfi_arena *scratch, const ingredients *on,
                           size_t e)
{
    const size_t size = rfi_field_size(on->element);
    const rfi_form *form = &work->solution->form;
    const rfi_points points = rfi_form_points(on->element, NULL);
    double *flux;
    RFI_NEW(scratch, flux, size);
    if (work->derivative) {
        RFI_CALL(scratch->context, rfi_add_multiple, size, work->factor, on->shape, flux);
        drop_marked_points(work, on->element, flux);
        rfi_transpose_tests(work->derivative->flow, e, flux);
        rfi_system_test(work->derivative->flow, e, flux);
    } else {
        form->flux(form, &points, RFI_FLUX_RESIDUAL, on->psi, on->psi, flux);
        drop_marked_points(work, on->element, flux);
        work->integrals[e][0] = RFI_CALL(scratch->context, rfi_wide_dot, size, flux, on->shape);
    }
    return RF_OK;
}

static rf_status integrate_element(void *job, size_t e, const rfi_worker *worker)
{
    const rfi_wall_work *work = job;
    ingredients on = {&work->assembler->elements[e]};
    RFI_TRY(evaluate_shape(work, on.element, worker->scratch, &on.shape));
    if (!on.shape && work->derivative) {
        rfi_system_test(work->derivative->flow, e, NULL);
        rfi_system_test(&work->derivative->recovery->system, e, NULL);
    }
    if (!on.shape)
        return RF_OK;
    if (work->derivative)
        on.psi = work->derivative->flow->state[e];
    else
        RFI_TRY(rfi_spline_field(worker->scratch, work->solution, work->solution->basis, on.element,
                                 &on.psi));
    return work->kind == RFI_BY_LIFT ? test_lift(work, worker->scratch, &on, e)
           : work->derivative        ? differentiate(work, worker->scratch, &on, e)
                                     : add_up(work, worker->scratch, &on, work->integrals[e]);
}

rf_status rfi_integrate_work(rfi_arena *scratch, rfi_wall_work work, double *sums)
{
    const size_t cells = work.solution->basis->cells.count;
    rfi_derivative *derivative = work.derivative;
    RFI_OWNED rf_assembler *assembler = NULL;
    if (work.kind != RFI_BY_LIFT)
        RFI_TRY(rfi_spline_prepare_pressure(&work.solution->base));
    RFI_TRY(rfi_spline_assembler(work.solution, &assembler));
    RFI_NEW(scratch, work.integrals, cells);
    RFI_OWNED rf_assembler *finer = NULL;
    if (!derivative && work.kind == RFI_BY_MOTION)
        RFI_TRY(rfi_assembler_for_piece(assembler, work.marks, &finer));
    work.assembler = finer ? finer : assembler;
    RFI_TRY(rfi_for_elements(work.assembler, integrate_element, &work));
    for (size_t e = 0; e < cells; e++)
        for (int k = 0; k < work.count; k++)
            if (derivative)
                derivative->by_level += work.integrals[e][k];
            else
                sums[k] += work.factor * work.integrals[e][k];
    if (derivative)
        rfi_system_add_tests(derivative->flow, derivative->by_flow);
    if (derivative && work.kind != RFI_BY_LIFT)
        rfi_system_add_tests(&derivative->recovery->system, derivative->by_pressure);
    return RF_OK;
}

rf_status rfi_add_work_terms(const rfi_wall_work *work, double factor, const rfi_point_terms *terms,
                             double *sum)
{
    return work->derivative ? rfi_derive_terms(work->derivative, factor, terms)
                            : rfi_add_point_terms(&work->solution->base, terms, sum);
}

rf_status rfi_find_work_nodes(rfi_arena *arena, const rfi_wall_work *work,
                              bool (*wanted)(const rfi_wall *wall), rfi_port_nodes *nodes)
{
    const rf_basis *basis = work->solution->basis;
    rfi_wall_nodes found = {0};
    bool *marks, any = false;
    RFI_NEW(arena, marks, (size_t)basis->domain->wall_count);
    for (int wall = 0; wall < basis->domain->wall_count; wall++)
        any |= marks[wall] = work->marks[wall] && wanted(&basis->domain->walls[wall]);
    for (size_t c = 0; c < basis->cells.count && any; c++)
        RFI_TRY(rfi_find_wall_nodes(arena, basis, &basis->cells.items[c],
                                    work->solution->quadrature_tolerance, marks, &found));
    RFI_FOR_EACH (node, found) {
        const rfi_trace *trace = basis->domain->walls[node->data.wall].trace;
        RFI_PUSH(arena, *nodes,
                 (rfi_port_node){node->point, node->data.normal, node->length,
                                 rfi_is_port(trace) ? node->data.datum : 0, rfi_is_outflow(trace)});
    }
    return RF_OK;
}
