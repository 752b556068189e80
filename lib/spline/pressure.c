#include "spline/pressure.h"

#include "core/legendre.h"

#include <string.h>

/* The factors alone are not enough: two chambers that a slit of width w joins are coupled by w^3,
 * which may be near rounding. Conjugate gradients find each such mode in a step or two. They stop
 * when the correction that the factors propose is under the first share of the pressure; or small
 * and no longer shrinking by the second, as what is left then lives in slivers. After the last step
 * it must be under the third. */
static const double SETTLED = 1e-11, LEAST_SHRINKING = 0.1, UNSETTLED = 1e-4;

/* Small is the tolerance of the rules, between the first two figures. An adjoint only weighs
 * errors. */
static const double LEAST_SMALL = 1e-7, MOST_SMALL = 1e-5, SMALL_FOR_ADJOINT = 1e-2;
enum { MOST_STEPS = 30 };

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

/* An open wall holds the pressure as firmly as a stretch of channel of its own width. If their
 * pressures may differ, only the first does. */
static rf_status find_grips(rfi_arena *arena, const rfi_domain *domain, double **grips)
{
    bool held = false;
    RFI_NEW(arena, *grips, (size_t)domain->wall_count);
    for (int wall = 0; wall < domain->wall_count; wall++)
        if (rfi_is_open(domain->walls[wall].trace) && !(held && domain->outflows_float)) {
            (*grips)[wall] = 1 / rfi_curve_rough_length(&domain->arcs[wall].curve);
            held = true;
        }
    return RF_OK;
}

/* Without an open wall, the heaviest cell holds the level. */
static rf_status weigh_cells(rfi_arena *arena, rfi_recovery *recovery)
{
    const rf_assembler *assembler = recovery->system.assembler;
    const rf_basis *basis = assembler->basis;
    size_t heaviest = 0;
    double total = 0;
    RFI_NEW(arena, recovery->masses, basis->cells.count);
    for (size_t e = 0; e < basis->cells.count; e++) {
        const rfi_element *element = &assembler->elements[e];
        total += recovery->masses[e] =
            rfi_dot(element->real_count, element->measure, element->weight);
        heaviest = recovery->masses[e] > recovery->masses[heaviest] ? e : heaviest;
    }
    for (size_t e = 0; e < basis->cells.count; e++)
        recovery->masses[e] /= total;
    recovery->system.pinned = basis->domain->has_open_wall ? NULL : &basis->cells.items[heaviest];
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
        for (size_t i = element->inside; i < count; i++) {
            const rfi_wall_point *at = &element->walls[i - element->inside];
            given[e][RFI_GRIP * count + i] = at->transfer > 0 ? 0 : grips[at->wall];
        }
    }
    recovery->system = (rfi_system){assembler, form, .bare = true, .given = given};
    RFI_TRY(weigh_cells(arena, recovery));
    RFI_TRY(rfi_system_init(arena, &recovery->system));
    RFI_NEW(arena, recovery->coefficients, (size_t)recovery->system.size);
    RFI_TRY(rfi_plan_elimination(arena, basis, false, form.symmetric, &recovery->frontal));
    return rfi_system_factor(arena, &recovery->system, &recovery->frontal);
}

static double polynomial_at(const rfi_cell *cell, const double *legendre, vec2 point)
{
    const int n = cell->degree + 1;
    const vec2 size = box_size(cell->support), offset = vec_sub(point, box_center(cell->support));
    double along_x[RFI_MAX_TERMS], along_y[RFI_MAX_TERMS], sum = 0;
    rfi_legendre_values(n, 2 * offset.x / size.x, along_x);
    rfi_legendre_values(n, 2 * offset.y / size.y, along_y);
    for (int i = 0; i < n; i++)
        sum += along_x[i] * rfi_dot((size_t)n, legendre + i * n, along_y);
    return sum;
}

/* About the root mean square with the weight m, from a point in each cell. Where only a cell holds
 * the level, that drifts with the cell's coefficients outside the fluid, and does not count. */
static double rough_norm(const rfi_recovery *recovery, const double *coefficients)
{
    const rf_basis *basis = recovery->system.assembler->basis;
    double sum = 0, mean = 0, legendre[RFI_MAX_TERMS * RFI_MAX_TERMS];
    for (size_t c = 0; c < basis->cells.count; c++) {
        const rfi_cell *cell = &basis->cells.items[c];
        rfi_cell_gather(basis, cell, coefficients, legendre);
        const double value = polynomial_at(cell, legendre, rfi_pocket_point(&cell->parts));
        sum += recovery->masses[c] * square(value);
        mean += recovery->masses[c] * value;
    }
    return sqrt(recovery->system.pinned ? greater(sum - square(mean), DBL_EPSILON * sum) : sum);
}

/* `left` gets the last correction, relative to the solution's norm plus `least`. */
static rf_status conjugate_gradients(rfi_recovery *recovery, double least, double small,
                                     double *vector, double *left)
{
    RFI_SCRATCH(scratch, recovery->frontal.context);
    const size_t size = (size_t)recovery->system.size;
    double *residual, *direction, *image, product = INFINITY;
    RFI_COPY(scratch, residual, vector, size);
    RFI_NEW(scratch, direction, size);
    RFI_NEW_RAW(scratch, image, size);
    memset(vector, 0, size * sizeof *vector);
    *left = INFINITY;
    for (int step = 0;; step++) {
        const double before = product, left_before = *left;
        memcpy(image, residual, size * sizeof *image);
        RFI_TRY(rfi_frontal_solve(&recovery->frontal, false, image));
        product = rfi_dot(size, residual, image);
        *left = product == 0 ? 0
                : step       ? rough_norm(recovery, image) / (rough_norm(recovery, vector) + least)
                             : 1;
        const bool stalls = *left > LEAST_SHRINKING * left_before;
        if (!(*left > SETTLED) || step == MOST_STEPS || (stalls && *left < small))
            break;
        for (size_t i = 0; i < size; i++)
            direction[i] = image[i] + product / before * direction[i];
        RFI_TRY(rfi_system_residual(&recovery->system, direction, RFI_MULTIPLY, image));
        const double length = product / rfi_dot(size, direction, image);
        for (size_t i = 0; i < size; i++) {
            vector[i] += length * direction[i];
            residual[i] -= length * image[i];
        }
    }
    for (size_t i = 0; i < size; i++)
        vector[i] += image[i];
    return RF_OK;
}

rf_status rfi_recovery_solve(rfi_recovery *recovery, double *vector)
{
    return conjugate_gradients(recovery, 0, SMALL_FOR_ADJOINT, vector, &(double){0});
}

static rf_status solve(rfi_arena *scratch, rfi_recovery *recovery,
                       const rfi_spline_solution *solution)
{
    rfi_system *system = &recovery->system;
    filling work = {system, solution};
    double *zeros, energy = 0, left;
    RFI_NEW(scratch, work.energies, solution->basis->cells.count);
    RFI_NEW(scratch, zeros, (size_t)system->size);
    RFI_TRY(rfi_for_elements(system->assembler, fill_momentum, &work));
    for (size_t e = 0; e < solution->basis->cells.count; e++)
        energy += work.energies[e];
    RFI_TRY(rfi_system_residual(system, zeros, RFI_LINEARIZE, recovery->coefficients));
    for (int i = 0; i < system->size; i++)
        recovery->coefficients[i] *= -1;
    RFI_TRY(conjugate_gradients(recovery, sqrt(energy),
                                clamp(system->assembler->tolerance, LEAST_SMALL, MOST_SMALL),
                                recovery->coefficients, &left));
    RFI_CHECK(scratch->context, left < UNSETTLED, RF_ERROR_DIVERGED,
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
        work->integrals[e] =
            vec_along(work->integrals[e], element->measure[i], (vec2){values[i], 1});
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
    return polynomial_at(cell, rfi_cell_legendre(basis, pressure->legendre, cell), point);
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
    double level = basis->domain->pressure_level;
    RFI_TRY(solve(scratch, recovery, solution));
    RFI_ASSIGN(pressure, rfi_object_create(scratch->context, sizeof *pressure, NULL));
    RFI_NEW_RAW(&pressure->object.arena, pressure->legendre,
                rfi_legendre_offset(basis, basis->cells.count));
    RFI_TRY(rfi_basis_gather(basis, recovery->coefficients, pressure->legendre));
    if (basis->domain->layout->extent == RFI_CHANNEL)
        level = level_channel(basis, pressure);
    else if (!basis->domain->has_open_wall)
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
