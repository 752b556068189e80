#include "spline/solution.h"

#include <string.h>

enum { BLOCK = 256 };

/* A counting sort by cell pays once there is a point for this many cells. */
enum { CELLS_PER_SORTED_POINT = 64 };

/* In slacks of the domain. Only where omega is under the first can a point be within rounding of a
 * corner. A scalar is read the second inside, as the slope of a root has no sign on the wall. */
static const double CORNER_REACH = 300, STANDOFF = 2;

/* Points of one cell, gathered for the kernels. */
typedef struct {
    double x[BLOCK], y[BLOCK], weight[6 * BLOCK], values[6 * BLOCK];
} block;

/* Within rounding of a corner the structure is 0/0, and the wall's own data are taken instead. */
static void mend_corner(const rf_solution *solution, vec2 point, size_t stride, double *values)
{
    const rfi_domain *domain = solution->domain;
    const int corner = rfi_worst_corner(domain, box_around(point, domain->slack));
    if (corner < 0)
        return;
    if (domain->walls[corner].corner_trace)
        values[stride] = values[2 * stride] = 0;
    const rfi_nearest nearest = rfi_region_nearest(&domain->region, point);
    const rfi_trace *own = domain->walls[nearest.arc].trace;
    if (own->order == 0 || domain->walls[corner].trace->order == 0 ||
        (rfi_slips(own) && !domain->walls[corner].holds_fluid))
        return;
    const vec2 velocity = rfi_wall_velocity(domain, nearest.arc, nearest.t);
    values[0] = rfi_wall_value_beside(solution, nearest.arc, nearest.t, point);
    values[stride] = -velocity.y;
    values[2 * stride] = velocity.x;
}

static void evaluate_field(const rfi_spline_solution *solution, const rfi_cell *cell,
                           const rfi_tensor_points *points, block *work)
{
    const rf_basis *basis = solution->basis;
    const rf_context *context = basis->object.context;
    const rfi_structure_fields fields = {.stride = points->count,
                                         .weight = work->weight,
                                         .lift = work->values,
                                         .constants = solution->base.constants};
    rfi_structure_at(basis->structure, &cell->pieces, points->count, work->x, work->y, &fields);
    RFI_CALL(context, rfi_tensor_interpolate, points,
             rfi_cell_legendre(basis, solution->legendre, cell), work->weight, work->values,
             work->values);
    for (size_t i = 0; i < points->count && basis->domain->field == RFI_FIELD_PSI; i++)
        if (work->weight[i] < square(CORNER_REACH * basis->domain->slack))
            mend_corner(&solution->base, (vec2){work->x[i], work->y[i]}, points->count,
                        work->values + i);
}

static void evaluate_block(const rfi_spline_solution *solution, const rfi_cell *cell, size_t count,
                           const int *indices, const double *x, const double *y, block *work,
                           const rfi_samples *out)
{
    const rf_basis *basis = solution->basis;
    const rfi_tensor_points points = {cell->degree + 1, cell->support, rfi_padded(count), work->x,
                                      work->y};
    bool evaluated = false;
    for (size_t i = 0; i < points.count; i++) {
        work->x[i] = x[indices[i < count ? i : 0]];
        work->y[i] = y[indices[i < count ? i : 0]];
    }
    for (int k = 0; k < RFI_QUANTITIES; k++) {
        if (!out->rows[k])
            continue;
        if (k == RFI_PRESSURE) {
            RFI_CALL(basis->object.context, rfi_tensor_interpolate, &points,
                     rfi_cell_legendre(basis, solution->pressure->legendre, cell), NULL, NULL,
                     work->values);
        } else if (!evaluated) {
            evaluate_field(solution, cell, &points, work);
        }
        evaluated = true;
        for (size_t i = 0; i < count; i++)
            out->rows[k][indices[i]] = work->values[(k == RFI_PRESSURE ? 0 : k) * points.count + i];
    }
}

/* The cell of a point, or -1 after writing the values of one that has none. */
static int place_point(const rfi_spline_solution *solution, vec2 point, size_t i,
                       const rfi_samples *out)
{
    const rf_basis *basis = solution->basis;
    const rfi_cell *cell =
        rfi_far_field_is_better(basis->domain, point) ? NULL : rfi_basis_locate(basis, point);
    if (cell && ((cell->whole && box_holds(cell->support, point)) ||
                 rfi_domain_holds(basis->domain, point)))
        return (int)(cell - basis->cells.items);
    double values[RFI_QUANTITIES];
    const bool far = rfi_far_field(&solution->base, point, values);
    for (int k = 0; k < RFI_QUANTITIES; k++)
        if (out->rows[k])
            out->rows[k][i] = far ? values[k] : NAN;
    return -1;
}

static rf_status evaluate(const rf_solution *base, rfi_arena *scratch, size_t count,
                          const double *x, const double *y, const rfi_samples *out)
{
    const rfi_spline_solution *solution = (const rfi_spline_solution *)base;
    const size_t cell_count = solution->basis->cells.count;
    int *cells, *order, *starts;
    size_t placed = 0;
    block *work;
    RFI_NEW_RAW(scratch, cells, count);
    RFI_NEW_RAW(scratch, order, count);
    RFI_NEW_RAW(scratch, work, 1);
    for (size_t i = 0; i < count; i++)
        if ((cells[i] = place_point(solution, (vec2){x[i], y[i]}, i, out)) >= 0)
            order[placed++] = (int)i;
    if (CELLS_PER_SORTED_POINT * placed > cell_count) {
        RFI_NEW(scratch, starts, cell_count + 2);
        for (size_t i = 0; i < count; i++)
            starts[cells[i] + 1] += cells[i] >= 0;
        for (size_t c = 0; c < cell_count; c++)
            starts[c + 1] += starts[c];
        for (size_t i = 0; i < count; i++)
            if (cells[i] >= 0)
                order[starts[cells[i]]++] = (int)i;
    }
    for (size_t first = 0, last = 0; first < placed; first = last) {
        while (last < placed && last - first < BLOCK && cells[order[last]] == cells[order[first]])
            last++;
        evaluate_block(solution, &solution->basis->cells.items[cells[order[first]]], last - first,
                       order + first, x, y, work, out);
    }
    return RF_OK;
}

static rf_status evaluate_scalar(const rf_solution *solution, rfi_arena *scratch, size_t count,
                                 const double *x, const double *y, const rfi_samples *out)
{
    const rfi_domain *domain = solution->domain;
    double *inner_x;
    RFI_NEW_RAW(scratch, inner_x, 5 * count);
    double *inner_y = inner_x + count, *values = inner_y + count;
    const rfi_samples inner = {
        {[RFI_PSI] = values, [RFI_PSI_X] = values + count, [RFI_PSI_Y] = values + 2 * count}};
    for (size_t i = 0; i < count; i++) {
        const vec2 wanted = {x[i], y[i]},
                   point = rfi_domain_holds(domain, wanted)
                               ? rfi_stand_off(domain, wanted, STANDOFF * domain->slack)
                               : wanted;
        vec_store(point, inner_x, inner_y, i);
    }
    RFI_TRY(evaluate(solution, scratch, count, inner_x, inner_y, &inner));
    for (size_t i = 0; i < count; i++) {
        const rfi_graded u = rfi_graded_at(values + i, count);
        rfi_store_harmonic(domain,
                           u.value + vec_dot(u.slope, (vec2){x[i] - inner_x[i], y[i] - inner_y[i]}),
                           u.slope, out, i);
    }
    return RF_OK;
}

static const rfi_solution_methods flow_methods = {evaluate, rfi_spline_prepare_pressure,
                                                  rfi_spline_partial_load,
                                                  rfi_spline_port_pressure},
                                  scalar_methods = {evaluate_scalar};

/* The weak form has grad u for the stress. The missing transpose gives no force, and a torque that
 * is the circulation of the wall's own velocity. On a slip wall the form has it. */
static rf_status correct_torques(rf_solution *solution)
{
    RFI_SCRATCH(scratch, solution->object.context);
    const rfi_domain *domain = solution->domain;
    rfi_curve_nodes nodes = {0};
    for (int i = domain->loops->count; i < domain->wall_count; i++) {
        nodes.count = 0;
        if (domain->walls[i].trace->order == 2 && !rfi_wall_at_rest(&domain->walls[i]))
            RFI_TRY(rfi_curve_quadrature(scratch, &domain->arcs[i].curve, &nodes));
        for (size_t k = 0; k < nodes.count; k++)
            solution->loads[domain->walls[i].loop - 1].torque +=
                vec_dot(rfi_wall_velocity(domain, i, nodes.items[k].t), nodes.items[k].step);
    }
    return RF_OK;
}

rf_status rfi_spline_solution_create(const rfi_system *system, const double *coefficients,
                                     rf_solution **solution)
{
    const rf_basis *basis = system->assembler->basis;
    const rfi_domain *domain = basis->domain;
    const bool flow = domain->field == RFI_FIELD_PSI;
    RFI_OWNED rf_solution *base = NULL;
    RFI_TRY(rfi_solution_create(domain, flow ? &flow_methods : &scalar_methods, RF_METHOD_SPLINE,
                                sizeof(rfi_spline_solution), (size_t)system->size, &base));
    rfi_spline_solution *made = (rfi_spline_solution *)base;
    RFI_HOLD(made, made->basis, basis);
    RFI_HOLD(made, made->pressure, NULL);
    RFI_HOLD(made, made->assembler, rfi_keeps_assembler(domain) ? system->assembler : NULL);
    made->form = system->form;
    made->quadrature_tolerance = system->assembler->tolerance;
    memcpy(base->coefficients, coefficients, base->unknowns * sizeof *coefficients);
    memcpy(base->constants, coefficients + basis->spline_count,
           domain->constant_count * sizeof *coefficients);
    memcpy(base->loads, system->loads, domain->body_count * sizeof *base->loads);
    RFI_NEW_RAW(&base->object.arena, made->legendre,
                rfi_legendre_offset(basis, basis->cells.count));
    RFI_TRY(rfi_basis_gather(basis, coefficients, made->legendre));
    if (flow) {
        RFI_TRY(rfi_solution_anchor(base));
        RFI_TRY(correct_torques(base));
    }
    return RFI_HAND_OVER(base, solution);
}

void rfi_spline_fill(const rfi_spline_solution *solution, const rf_basis *basis,
                     const rfi_element *element, double *field)
{
    const rf_basis *own = solution->basis;
    const rfi_cell *cell = rfi_basis_enclosing(own, element->cell);
    if (!cell) { /* a sliver that was too thin to count in the larger cell */
        memcpy(field, element->lift, rfi_field_size(element) * sizeof *field);
        return;
    }
    const rfi_tensor_points points = {cell->degree + 1,      cell->support,
                                      element->points.count, element->points.x,
                                      element->points.y,     element->points.verticals};
    rfi_element_field(basis, element, &points, rfi_cell_legendre(own, solution->legendre, cell),
                      solution->base.constants, field);
}

rf_status rfi_spline_field(rfi_arena *arena, const rfi_spline_solution *solution,
                           const rf_basis *basis, const rfi_element *element, double **field)
{
    RFI_NEW_RAW(arena, *field, rfi_field_size(element));
    rfi_spline_fill(solution, basis, element, *field);
    return RF_OK;
}

rf_status rfi_spline_momentum(rfi_arena *scratch, const rfi_spline_solution *solution,
                              const rfi_element *element, double *rows)
{
    const rfi_points points = rfi_form_points(element, NULL);
    double *psi;
    RFI_TRY(rfi_spline_field(scratch, solution, solution->basis, element, &psi));
    solution->form.momentum(&solution->form, &points, psi, rows);
    return RF_OK;
}

rf_status rfi_spline_assembler(const rfi_spline_solution *solution, rf_assembler **assembler)
{
    *assembler = rfi_retain(solution->assembler);
    return *assembler
               ? RF_OK
               : rfi_assembler_create(solution->basis, solution->quadrature_tolerance, assembler);
}

rf_status rf_assembler_solution(const rf_assembler *assembler, const double *coefficients,
                                rf_solution **solution)
{
    RFI_CREATE_FROM(assembler, context, solution);
    RFI_SCRATCH(scratch, context);
    rfi_system system;
    double *residual;
    RFI_TRY(rfi_system_at(scratch, assembler, coefficients, &system, &residual));
    return rfi_spline_solution_create(&system, coefficients, solution);
}

const rfi_spline_solution *rfi_as_spline_solution(const rf_solution *solution)
{
    return solution->methods == &flow_methods ? (const rfi_spline_solution *)solution : NULL;
}

rf_status rf_solution_basis(const rf_solution *solution, rf_basis **basis)
{
    RFI_CREATE_FROM(solution, context, basis);
    RFI_TRY(rfi_require_flow(solution));
    RFI_CHECK(context, rfi_as_spline_solution(solution), RF_ERROR_UNSUPPORTED,
              "only a solution by splines has a basis of cells; ask for that method");
    *basis = rfi_retain(((const rfi_spline_solution *)solution)->basis);
    return RF_OK;
}
