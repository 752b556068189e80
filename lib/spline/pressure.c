#include "spline/pressure.h"

#include <string.h>

/* The factors alone are not enough. Two chambers that a slit of width w joins are coupled by w^3,
 * which may be under the raise of the diagonal; conjugate gradients find each such mode in a step or
 * two. They stop when a step adds under the first share to the energy, or under the second and no
 * longer shrinks by the third. If the last step adds more than the fourth, they have failed. */
static const double SETTLED = 1e-22, NEAR_ROUNDING = 1e-16, LEAST_SHRINKING = 0.1, UNSETTLED = 1e-12;
enum { MOST_STEPS = 200 };

typedef struct {
    const rfi_system *system;
    const rfi_spline_solution *solution;
    double *energies; /* on each element, of the terms that make the pressure */
} filling;

static rf_status fill_momentum(void *job, size_t e, const rfi_worker *worker)
{
    const filling *work = job;
    const rfi_element *element = &work->system->assembler->elements[e];
    double *given = work->system->given[e];
    RFI_TRY(rfi_spline_momentum(worker->scratch, work->solution, element, given));
    for (size_t i = 0; i < element->real_count; i++) {
        const rfi_momentum at = rfi_momentum_at(given + i, element->points.count);
        work->energies[e] +=
            element->measure[i] * (vec_dot(at.grad_u, at.grad_u) + vec_dot(at.grad_v, at.grad_v) +
                                   element->weight[i] * vec_dot(at.rate, at.rate));
    }
    return RF_OK;
}

/* An outflow holds the pressure as firmly as a stretch of channel of its own width. If their
 * pressures may differ, only the first does. */
static rf_status find_grips(rfi_arena *arena, const rfi_domain *domain, double **grips)
{
    bool held = false;
    RFI_NEW(arena, *grips, (size_t)domain->wall_count);
    for (int wall = 0; wall < domain->wall_count; wall++)
        if (domain->walls[wall].trace->order == 0 && !(held && domain->outflows_float)) {
            (*grips)[wall] = 1 / rfi_curve_rough_length(&domain->arcs[wall].curve);
            held = true;
        }
    return RF_OK;
}

rf_status rfi_recovery_open(rfi_arena *arena, const rf_assembler *assembler, rfi_recovery *recovery)
{
    const rf_basis *basis = assembler->basis;
    const rfi_form form = RFI_CALL(arena->context, rfi_pressure_form, basis->domain);
    double **given, *grips;
    RFI_TRY(find_grips(arena, basis->domain, &grips));
    RFI_NEW(arena, given, basis->cells.count);
    for (size_t e = 0; e < basis->cells.count; e++) {
        const rfi_element *element = &assembler->elements[e];
        const size_t count = element->points.count;
        RFI_TRY(rfi_poll(arena->context));
        RFI_NEW(arena, given[e], RFI_PRESSURE_ROWS * count);
        memcpy(given[e] + RFI_M * count, element->weight, 3 * count * sizeof(double));
        for (size_t i = element->inside; i < count; i++)
            given[e][RFI_GRIP * count + i] = grips[element->walls[i - element->inside].wall];
    }
    recovery->system = (rfi_system){assembler, form, .bare = true, .given = given};
    RFI_TRY(rfi_system_init(arena, &recovery->system));
    RFI_NEW(arena, recovery->coefficients, (size_t)recovery->system.size);
    RFI_TRY(rfi_plan_elimination(arena, basis, false, form.symmetric, &recovery->frontal));
    return rfi_system_factor(arena, &recovery->system, &recovery->frontal);
}

/* `share` gets what the last step added to the energy, relative to that and `energy` together. */
static rf_status conjugate_gradients(rfi_recovery *recovery, double energy, double *vector,
                                     double *share)
{
    RFI_SCRATCH(scratch, recovery->frontal.context);
    const size_t size = (size_t)recovery->system.size;
    double *residual, *direction, *image, product = INFINITY;
    RFI_COPY(scratch, residual, vector, size);
    RFI_NEW(scratch, direction, size);
    RFI_NEW_RAW(scratch, image, size);
    memset(vector, 0, size * sizeof *vector);
    *share = INFINITY;
    for (int step = 0; step < MOST_STEPS; step++) {
        memcpy(image, residual, size * sizeof *image);
        RFI_TRY(rfi_frontal_solve(&recovery->frontal, false, image));
        const double before = product, last_share = *share;
        product = rfi_dot(size, residual, image);
        for (size_t i = 0; i < size; i++)
            direction[i] = image[i] + product / before * direction[i];
        RFI_TRY(rfi_system_residual(&recovery->system, direction, RFI_MULTIPLY, image));
        const double stiffness = rfi_dot(size, direction, image), length = product / stiffness;
        *share = 0;
        if (product == 0 || stiffness <= 0) /* only the level is left */
            break;
        for (size_t i = 0; i < size; i++) {
            vector[i] += length * direction[i];
            residual[i] -= length * image[i];
        }
        energy += length * product;
        *share = length * product / energy;
        if (!(*share > SETTLED) || (*share < NEAR_ROUNDING && *share > LEAST_SHRINKING * last_share))
            break;
    }
    return RF_OK;
}

rf_status rfi_recovery_solve(rfi_recovery *recovery, double *vector)
{
    return conjugate_gradients(recovery, 0, vector, &(double){0});
}

static rf_status solve(rfi_arena *scratch, rfi_recovery *recovery,
                       const rfi_spline_solution *solution)
{
    rfi_system *system = &recovery->system;
    filling work = {system, solution};
    double *zeros, energy = 0, share;
    RFI_NEW(scratch, work.energies, solution->basis->cells.count);
    RFI_NEW(scratch, zeros, (size_t)system->size);
    RFI_TRY(rfi_for_elements(system->assembler, fill_momentum, &work));
    for (size_t e = 0; e < solution->basis->cells.count; e++)
        energy += work.energies[e];
    RFI_TRY(rfi_system_residual(system, zeros, RFI_LINEARIZE, recovery->coefficients));
    for (int i = 0; i < system->size; i++)
        recovery->coefficients[i] *= -1;
    RFI_TRY(conjugate_gradients(recovery, energy, recovery->coefficients, &share));
    RFI_CHECK(scratch->context, share < UNSETTLED, RF_ERROR_DIVERGED,
              "the pressure did not converge, as rounding hides the flow through some gap; widen "
              "the narrowest, or read the pressure at the openings");
    return RF_OK;
}

rf_status rfi_pressure_field(rfi_arena *arena, const rf_basis *basis, const rfi_pressure *pressure,
                             const rfi_element *element, double **field)
{
    RFI_NEW_RAW(arena, *field, rfi_field_size(element));
    RFI_CALL(arena->context, rfi_tensor_interpolate, &element->points,
             rfi_cell_legendre(basis, pressure->legendre, element->cell), NULL, NULL, *field);
    return RF_OK;
}

typedef struct {
    const rf_assembler *assembler;
    const rfi_pressure *pressure;
    vec2 *integrals; /* on each element, of the pressure and of 1 */
} averaging;

static rf_status integrate_pressure(void *job, size_t e, const rfi_worker *worker)
{
    const averaging *work = job;
    const rfi_element *element = &work->assembler->elements[e];
    double *values;
    RFI_TRY(rfi_pressure_field(worker->scratch, work->assembler->basis, work->pressure, element,
                               &values));
    for (size_t i = 0; i < element->real_count; i++)
        work->integrals[e] = vec_along(work->integrals[e], element->measure[i], (vec2){values[i], 1});
    return RF_OK;
}

/* The change of level that leaves a zero mean. */
static rf_status level_closed(rfi_arena *scratch, const rf_assembler *assembler,
                              const rfi_pressure *pressure, double *level)
{
    averaging work = {assembler, pressure};
    vec2 sum = {0, 0};
    RFI_NEW(scratch, work.integrals, assembler->basis->cells.count);
    RFI_TRY(rfi_for_elements(assembler, integrate_pressure, &work));
    for (size_t e = 0; e < assembler->basis->cells.count; e++)
        sum = vec_add(sum, work.integrals[e]);
    *level = -sum.x / sum.y;
    return RF_OK;
}

vec2 rfi_upstream_end(const rfi_domain *domain)
{
    const box2 box = domain->region.box;
    return (vec2){domain->poiseuille_peak < 0 ? box.high.x : box.low.x, 0.5};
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

rf_status rfi_recover_pressure(rfi_recovery *recovery, const rfi_spline_solution *solution)
{
    RFI_SCRATCH(scratch, solution->base.object.context);
    const rf_basis *basis = solution->basis;
    RFI_OWNED rfi_pressure *pressure = NULL;
    double level = 0;
    RFI_TRY(solve(scratch, recovery, solution));
    RFI_ASSIGN(pressure, rfi_object_create(scratch->context, sizeof *pressure, NULL));
    RFI_NEW_RAW(&pressure->object.arena, pressure->legendre,
                rfi_legendre_offset(basis, basis->cells.count));
    RFI_TRY(rfi_basis_gather(basis, recovery->coefficients, pressure->legendre));
    if (basis->domain->layout->extent == RFI_CHANNEL)
        level = level_channel(basis, pressure);
    else if (!basis->domain->has_outflow)
        RFI_TRY(level_closed(scratch, recovery->system.assembler, pressure, &level));
    rfi_add_level(basis, level, pressure->legendre);
    if (atomic_compare_exchange_strong(&((rfi_spline_solution *)solution)->pressure,
                                       &(rfi_pressure *){NULL}, pressure))
        rfi_retain(pressure);
    return RF_OK;
}

rf_status rfi_spline_prepare_pressure(const rf_solution *solution)
{
    const rfi_spline_solution *spline = (const rfi_spline_solution *)solution;
    if (spline->pressure)
        return RF_OK;
    RFI_SCRATCH(scratch, solution->object.context);
    RFI_OWNED rf_assembler *assembler = NULL;
    rfi_recovery recovery;
    RFI_TRY(rfi_spline_assembler(spline, &assembler));
    RFI_TRY(rfi_recovery_open(scratch, assembler, &recovery));
    return rfi_recover_pressure(&recovery, spline);
}
