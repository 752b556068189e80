/* The structure of a scalar as a solution. */
#include "scalar/scalar.h"
#include "spline/solution.h"

enum { BLOCK = 64 };

/* Points are kept this many slacks inside, as the slope of a root has no sign on the wall. */
static const double STANDOFF = 2;

rf_status rfi_scalar_values(rfi_arena *arena, const rfi_scalar *scalar, size_t index,
                            rfi_tensor_points points, const rfi_scalar_structure *structure,
                            rfi_graded **values)
{
    const rf_basis *basis = scalar->basis;
    const rfi_cell *cell = &basis->cells.items[index];
    double *field;
    points.n = basis->degree + 1;
    points.support = cell->support;
    RFI_NEW_RAW(arena, field, 6 * points.count);
    RFI_NEW_RAW(arena, *values, points.count);
    RFI_DISPATCH(arena->context, rfi_tensor_interpolate)
    (&points, rfi_cell_legendre(basis, scalar->legendre, cell), NULL, NULL, field);
    for (size_t i = 0; i < points.count; i++) {
        const rfi_graded phi = rfi_graded_at(field, points.count, i), omega = structure->omega[i],
                         lift = structure->lift[i];
        (*values)[i] = (rfi_graded){
            lift.value + omega.value * phi.value + scalar->shift,
            vec_along(vec_along(lift.slope, omega.value, phi.slope), phi.value, omega.slope)};
    }
    return RF_OK;
}

/* Points in a row that share a cell. */
typedef struct {
    const rfi_cell *cell;
    size_t count, indices[BLOCK];
    double x[BLOCK], y[BLOCK];
    vec2 offsets[BLOCK]; /* to the points that were asked for */
    rfi_graded omega[BLOCK], lift[BLOCK];
} block;

static rf_status flush(rfi_arena *scratch, const rfi_scalar *scalar, block *run,
                       const rfi_samples *out)
{
    const rfi_tensor_points points = {.count = rfi_padded(run->count), .x = run->x, .y = run->y};
    const rfi_scalar_structure structure = {run->omega, run->lift};
    rfi_graded *u;
    if (!run->count)
        return RF_OK;
    for (size_t i = run->count; i < points.count; i++) {
        run->x[i] = run->x[0];
        run->y[i] = run->y[0];
    }
    rfi_arena_clear(scratch);
    RFI_TRY(rfi_whole_structure(scratch, scalar, run->cell, &points, &structure));
    RFI_TRY(rfi_scalar_values(scratch, scalar, (size_t)(run->cell - scalar->basis->cells.items),
                              points, &structure, &u));
    for (size_t i = 0; i < run->count; i++)
        rfi_store_harmonic(scalar->base.domain, u[i].value + vec_dot(u[i].slope, run->offsets[i]),
                           u[i].slope, out, run->indices[i]);
    run->count = 0;
    return RF_OK;
}

static rf_status evaluate(const rf_solution *solution, rfi_arena *scratch, size_t count,
                          const double *x, const double *y, const rfi_samples *out)
{
    const rfi_scalar *scalar = (const rfi_scalar *)solution;
    const rfi_domain *domain = solution->domain;
    rfi_arena own = {.context = scratch->context};
    rf_status status = RF_OK;
    block *run;
    RFI_NEW(scratch, run, 1);
    for (size_t i = 0; i < count && status == RF_OK; i++) {
        const vec2 wanted = {x[i], y[i]};
        const bool inside = rfi_domain_holds(domain, wanted);
        const vec2 point =
            inside ? rfi_stand_off(domain, wanted, STANDOFF * domain->slack) : wanted;
        const rfi_cell *cell = inside ? rfi_basis_locate(scalar->basis, point) : NULL;
        if (!cell) {
            rfi_store_harmonic(domain, NAN, (vec2){NAN, NAN}, out, i);
            continue;
        }
        if (cell != run->cell || run->count == BLOCK)
            status = flush(&own, scalar, run, out);
        if (status != RF_OK)
            break;
        run->cell = cell;
        run->x[run->count] = point.x;
        run->y[run->count] = point.y;
        run->offsets[run->count] = vec_sub(wanted, point);
        run->indices[run->count++] = i;
    }
    if (status == RF_OK)
        status = flush(&own, scalar, run, out);
    rfi_arena_free(&own);
    return status;
}

static void finalize(rf_solution *solution)
{
    rfi_release(((rfi_scalar *)solution)->basis);
}

static rf_status fill(rfi_scalar *scalar, const rf_basis *basis)
{
    scalar->basis = rfi_retain(basis);
    scalar->base.goal = RF_GOAL_FIELD;
    RFI_NEW(&scalar->base.object.arena, scalar->legendre,
            basis->cells.count * (basis->degree + 1) * (basis->degree + 1));
    return rfi_find_fading(scalar);
}

rf_status rfi_scalar_create(const rf_basis *basis, rf_solution **solution)
{
    static const rfi_solution_methods methods = {.evaluate = evaluate, .finalize = finalize};
    rf_solution *made;
    RFI_TRY(rfi_solution_create(basis->domain, &methods, RF_METHOD_SPLINE, sizeof(rfi_scalar),
                                (size_t)basis->spline_count, &made));
    RFI_RETURN_BUILT(made, solution, fill((rfi_scalar *)made, basis));
}
