/* Loads on walls that are not a whole body, and the pressure of an opening, with their derivatives.
 *
 * Both are the work of the stress at some velocity on the walls. For any v that has that velocity
 * there, and is zero on the other walls,
 *
 *     integral along the walls of (du/dn - p n) . v
 *         =  integral of  grad u : grad v - p div v + (acceleration - f) . v,
 *
 * and the right side converges at up to twice the order of the stress. An outflow adds nothing to
 * the left side. What the true stress adds to it depends only on the velocity along the walls. */
#include "spline/derivative.h"

#include "solution/ports.h"

enum { MOTIONS = 3 };

/* With chi equal to 1 on the marked walls and 0 on the others, v is chi times a rigid motion or the
 * flow itself; or it is the velocity of a lift, which has no divergence. */
typedef enum { BY_MOTION, BY_FLOW, BY_LIFT } test_kind;

typedef struct {
    const rfi_spline_solution *solution;
    const bool *marks;
    test_kind kind;
    int count; /* of motions; otherwise 1 */
    const rfi_load *motions;
    const rfi_trace *traces;    /* of the lift, or NULL for the flow's own */
    rfi_derivative *derivative; /* that gets `factor` times that of the one integral, or NULL */
    double factor;

    const rf_assembler *assembler;
    double (*integrals)[MOTIONS]; /* on each element; for a derivative, that of div v */
} integration;

/* Leaves `chi` NULL where it is zero. Outflows whose pressure is unknown count as walls. */
static rf_status evaluate_chi(const integration *work, const rfi_element *element,
                              rfi_arena *scratch, const double **chi)
{
    const rfi_structure *structure = work->assembler->basis->structure;
    rfi_live_pieces pieces;
    RFI_TRY(rfi_structure_select(scratch, structure, element->cell->support,
                                 structure->domain->outflows_float, &pieces));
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

static rf_status evaluate_lift(const integration *work, const rfi_element *element,
                               rfi_arena *scratch, const double **lift)
{
    rfi_structure_fields fields = {.stride = element->points.count, .traces = work->traces};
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

static inline rfi_test_velocity test_at(const integration *work, const ingredients *on, int motion,
                                        size_t i)
{
    const size_t stride = on->element->points.count;
    if (work->kind == BY_LIFT)
        return velocity_of(on->shape + i, stride);
    const rfi_graded chi = rfi_graded_at(on->shape + i, stride);
    const vec2 point = {on->element->points.x[i], on->element->points.y[i]};
    const rfi_test_velocity full =
        work->kind == BY_FLOW ? velocity_of(on->psi + i, stride)
                              : (rfi_test_velocity){rfi_motion_at(work->motions[motion], point),
                                                    {0, -work->motions[motion].torque},
                                                    {work->motions[motion].torque, 0}};
    return (rfi_test_velocity){vec_scale(chi.value, full.v),
                               vec_along(vec_scale(chi.value, full.grad_x), full.v.x, chi.slope),
                               vec_along(vec_scale(chi.value, full.grad_y), full.v.y, chi.slope)};
}

static rf_status add_up(const integration *work, rfi_arena *scratch, const ingredients *on,
                        double *integrals)
{
    const rfi_element *element = on->element;
    const rfi_points points = rfi_form_points(element, NULL);
    double *momentum, *pressure = NULL;
    RFI_NEW_RAW(scratch, momentum, RFI_MOMENTUM_ROWS * points.count);
    work->solution->form.momentum(&work->solution->form, &points, on->psi, momentum);
    if (work->kind != BY_LIFT)
        RFI_TRY(rfi_pressure_field(scratch, work->assembler->basis, work->solution->pressure,
                                   element, &pressure));
    for (int motion = 0; motion < work->count; motion++) {
        double sum = 0;
        for (size_t i = 0; i < element->real_count; i++) {
            const rfi_momentum at = rfi_momentum_at(momentum + i, points.count);
            const rfi_test_velocity test = test_at(work, on, motion, i);
            sum += element->measure[i] *
                   (vec_dot(at.grad_u, test.grad_x) + vec_dot(at.grad_v, test.grad_y) +
                    vec_dot(at.rate, test.v) -
                    (pressure ? pressure[i] * (test.grad_x.x + test.grad_y.y) : 0));
        }
        integrals[motion] = sum;
    }
    return RF_OK;
}

/* Any v with the right values on the walls gives the same integral, so it is held fixed. */
static rf_status differentiate(const integration *work, rfi_arena *scratch, const ingredients *on,
                               size_t e)
{
    const rfi_element *element = on->element;
    double *flux, *pressure_flux;
    RFI_NEW(scratch, flux, rfi_field_size(element));
    for (size_t i = 0; i < element->real_count; i++)
        rfi_store_test(work->factor, test_at(work, on, 0, i), flux + i, element->points.count);
    rfi_transpose_tests(work->derivative->flow, e, flux);
    rfi_system_test(work->derivative->flow, e, flux);
    if (work->kind == BY_LIFT)
        return RF_OK;
    RFI_NEW(scratch, pressure_flux, rfi_field_size(element));
    for (size_t i = 0; i < element->real_count; i++) {
        const rfi_test_velocity test = test_at(work, on, 0, i);
        pressure_flux[i] = -work->factor * element->measure[i] * (test.grad_x.x + test.grad_y.y);
        work->integrals[e][0] += pressure_flux[i];
    }
    rfi_system_test(&work->derivative->recovery->system, e, pressure_flux);
    return RF_OK;
}

static rf_status integrate_element(void *job, size_t e, const rfi_worker *worker)
{
    const integration *work = job;
    ingredients on = {&work->assembler->elements[e]};
    RFI_TRY((work->kind == BY_LIFT ? evaluate_lift : evaluate_chi)(work, on.element,
                                                                   worker->scratch, &on.shape));
    if (!on.shape && work->derivative) {
        rfi_system_test(work->derivative->flow, e, NULL);
        rfi_system_test(&work->derivative->recovery->system, e, NULL);
    }
    if (!on.shape)
        return RF_OK;
    if (work->derivative) {
        on.psi = work->derivative->flow->state[e];
        return differentiate(work, worker->scratch, &on, e);
    }
    RFI_TRY(rfi_spline_field(worker->scratch, work->solution, work->solution->basis, on.element,
                             &on.psi));
    return add_up(work, worker->scratch, &on, work->integrals[e]);
}

/* Adds `factor` times each integral to `sums`, or else to the derivative. */
static rf_status integrate(rfi_arena *scratch, integration work, double *sums)
{
    const size_t cells = work.solution->basis->cells.count;
    rfi_derivative *derivative = work.derivative;
    RFI_OWNED rf_assembler *assembler = NULL;
    if (work.kind != BY_LIFT)
        RFI_TRY(rfi_spline_prepare_pressure(&work.solution->base));
    RFI_TRY(rfi_spline_assembler(work.solution, &assembler));
    RFI_NEW(scratch, work.integrals, cells);
    RFI_OWNED rf_assembler *finer = NULL;
    if (!derivative && work.kind == BY_MOTION)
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
    if (derivative && work.kind != BY_LIFT)
        rfi_system_add_tests(&derivative->recovery->system, derivative->by_pressure);
    return RF_OK;
}

static rf_status add_terms(const integration *work, double factor, const rfi_point_terms *terms,
                           double *sum)
{
    return work->derivative ? rfi_derive_terms(work->derivative, factor, terms)
                            : rfi_add_point_terms(&work->solution->base, terms, sum);
}

/* Along the marked walls for which `wanted` holds. */
static rf_status find_nodes(rfi_arena *arena, const integration *work,
                            bool (*wanted)(const rfi_wall *wall), rfi_port_nodes *nodes)
{
    const rf_basis *basis = work->solution->basis;
    rfi_wall_nodes found = {0};
    bool *marks, any = false;
    RFI_NEW(arena, marks, (size_t)basis->domain->wall_count);
    for (int wall = 0; wall < basis->domain->wall_count; wall++)
        any |= marks[wall] = work->marks[wall] && wanted(&basis->domain->walls[wall]);
    for (size_t c = 0; c < basis->cells.count && any; c++)
        RFI_TRY(rfi_find_wall_nodes(arena, basis, &basis->cells.items[c], marks, &found));
    RFI_FOR_EACH (node, found)
        RFI_PUSH(arena, *nodes, (rfi_port_node){node->point, node->data.normal, node->length});
    return RF_OK;
}

static bool moves(const rfi_wall *wall)
{
    return !rfi_wall_at_rest(wall);
}

/* The transpose in the stress does the work  -[V . left(u)] + spin times the circulation  at a
 * motion V. The bracket is from the start of each run of marked walls to its end. */
static rf_status add_transpose(rfi_arena *scratch, const integration *work,
                               const rfi_port_nodes *nodes, rfi_load motion, double *sum)
{
    const rfi_domain *domain = work->solution->base.domain;
    rfi_point_terms terms = {0};
    for (int wall = 0; wall < domain->wall_count; wall++) {
        if (work->marks[wall] == work->marks[domain->walls[wall].previous])
            continue;
        rfi_point_term term = {domain->arcs[wall].start};
        rfi_add_velocity_weights(work->marks[wall] ? -1 : 1,
                                 vec_left(rfi_motion_at(motion, term.point)), &term);
        const int given = domain->walls[wall].trace->order ? wall : domain->walls[wall].previous;
        const rfi_curve *curve = &domain->arcs[given].curve;
        if (!domain->walls[given].trace->order) {
            RFI_PUSH(scratch, terms, term);
            continue;
        }
        const vec2 u = rfi_wall_velocity(domain, given, given == wall ? curve->t0 : curve->t1);
        *sum += term.weights[RFI_PSI_Y] * u.x - term.weights[RFI_PSI_X] * u.y;
    }
    for (size_t i = 0; i < nodes->count && motion.torque != 0; i++) {
        rfi_point_term term = {nodes->items[i].point};
        rfi_add_velocity_weights(motion.torque * nodes->items[i].length,
                                 vec_left(nodes->items[i].normal), &term);
        RFI_PUSH(scratch, terms, term);
    }
    return add_terms(work, 1, &terms, sum);
}

static rf_status work_of_load(integration work, double *sums)
{
    RFI_SCRATCH(scratch, work.solution->base.object.context);
    rfi_port_nodes nodes = {0};
    work.kind = BY_MOTION;
    work.factor = -1;
    RFI_TRY(integrate(scratch, work, sums));
    RFI_TRY(find_nodes(scratch, &work, moves, &nodes));
    for (int k = 0; k < work.count; k++)
        RFI_TRY(add_transpose(scratch, &work, &nodes, work.motions[k], &sums[k]));
    return RF_OK;
}

rf_status rfi_spline_partial_load(const rf_solution *solution, rfi_arena *scratch,
                                  const bool *marks, rfi_load *load)
{
    static const rfi_load motions[MOTIONS] = {{{1, 0}, 0}, {{0, 1}, 0}, {{0, 0}, 1}};
    double sums[MOTIONS] = {0};
    (void)scratch;
    RFI_TRY(work_of_load((integration){(const rfi_spline_solution *)solution, marks,
                                       .count = MOTIONS, .motions = motions},
                         sums));
    *load = (rfi_load){{sums[0], sums[1]}, sums[2]};
    return RF_OK;
}

rf_status rfi_derive_load(rfi_derivative *derivative, const rfi_spline_solution *solution,
                          const bool *marks, rfi_load motion)
{
    return work_of_load(
        (integration){solution, marks, .count = 1, .motions = &motion, .derivative = derivative},
        (double[MOTIONS]){0});
}

static int first_marked(const bool *marks)
{
    int wall = 0;
    while (!marks[wall])
        wall++;
    return wall;
}

/* A lift must carry the opening's flow to an outflow whose pressure sets the level. */
bool rfi_port_needs_pressure(const rfi_domain *domain, const bool *marks)
{
    bool on_body = false;
    if (domain->outflows_float || domain->layout->extent == RFI_CHANNEL)
        return true;
    for (int wall = domain->loops->count; wall < domain->wall_count; wall++)
        on_body |= marks[wall];
    return on_body || !domain->has_outflow;
}

/* The data of the marked walls, with every other wall at rest. They stay NULL if those are the
 * flow's own. */
static rf_status isolate_data(rfi_arena *arena, const rfi_domain *domain, const bool *marks,
                              const rfi_trace **traces)
{
    rfi_trace *made;
    bool alone = true;
    double level = 0;
    int wall = 0;
    RFI_NEW(arena, made, (size_t)domain->wall_count);
    for (int k = 0; k < domain->wall_count; k++)
        alone &= marks[k] || !domain->walls[k].trace->order || rfi_wall_at_rest(&domain->walls[k]);
    while (domain->walls[wall].trace->order)
        wall++;
    for (int k = 0; k < domain->loops->count; k++, wall = domain->walls[wall].next) {
        const rfi_curve *curve = &domain->arcs[wall].curve;
        made[wall].offset = level;
        if (!marks[wall])
            continue;
        const double shift = level - rfi_wall_datum(domain, wall, curve->t0);
        made[wall] = *domain->walls[wall].trace;
        made[wall].offset += shift;
        level = rfi_wall_datum(domain, wall, curve->t1) + shift;
    }
    *traces = alone ? NULL : made;
    return RF_OK;
}

/* A parabolic inflow is straight and normal, and does not stretch along the normal. */
static bool may_stretch(const rfi_wall *wall)
{
    return moves(wall) && wall->trace->kind != RFI_DATA_PARABOLIC;
}

/* The pressure is the mean of p - 2 du_n/dn. On an outflow p is du_n/dn. Elsewhere the integral
 * gives the work of du/dn - p n at the whole velocity, so that along the wall is taken out again.
 * How the weights of the mean depend on the flow is left out of the derivative, as the smoother
 * part. */
static rf_status work_of_port(integration work, double *sum)
{
    const rf_solution *solution = &work.solution->base;
    const rfi_domain *domain = solution->domain;
    RFI_SCRATCH(scratch, solution->object.context);
    const bool given = domain->walls[first_marked(work.marks)].trace->order;
    const double factor = work.factor;
    rfi_port_nodes nodes = {0};
    rfi_point_terms terms = {0};
    rfi_port_mean mean;
    RFI_TRY(find_nodes(scratch, &work, may_stretch, &nodes));
    RFI_TRY(rfi_choose_port_mean(solution, work.marks, &nodes, &mean));
    work.kind = rfi_port_needs_pressure(domain, work.marks) ? BY_FLOW : BY_LIFT;
    RFI_FOR_EACH (node, nodes) {
        const vec2 n = node->normal, t = vec_left(n);
        const double share = rfi_port_share(mean, node);
        const bool reads_pressure = !given && work.kind == BY_FLOW;
        rfi_point_term term = {node->point, {[RFI_PRESSURE] = reads_pressure * share}};
        rfi_add_gradient_weights(-(1 + reads_pressure) * share, n, n, &term);
        if (given)
            rfi_add_gradient_weights(node->length * vec_dot(node->velocity, t) / mean.total, t, n,
                                     &term);
        RFI_PUSH(scratch, terms, term);
    }
    RFI_TRY(add_terms(&work, factor, &terms, sum));
    if (given && work.kind == BY_LIFT)
        RFI_TRY(isolate_data(scratch, domain, work.marks, &work.traces));
    work.count = 1;
    work.factor = -factor / mean.total;
    return given ? integrate(scratch, work, sum) : RF_OK;
}

rf_status rfi_spline_port_pressure(const rf_solution *solution, const bool *marks, double *pressure)
{
    *pressure = 0;
    return work_of_port((integration){(const rfi_spline_solution *)solution, marks, .factor = 1},
                        pressure);
}

rf_status rfi_derive_port(rfi_derivative *derivative, const rfi_spline_solution *solution,
                          const bool *marks, double factor)
{
    return work_of_port((integration){solution, marks, .derivative = derivative, .factor = factor},
                        &(double){0});
}
