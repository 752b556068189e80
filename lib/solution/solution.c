#include "solution/solution.h"

#include <string.h>

/* The relative error that is assumed of a velocity with no estimate, the least that rounding
 * allows, and its ratio to the root of the forces' error. */
static const double ASSUMED_NOISE = 1e-8, LEAST_NOISE = 1e-13, NOISE_PER_ROOT = 0.1;

/* The view round bodies in the plane, in their size, with more room for the wake. A channel is
 * shown one width past its features. */
static const double VIEW_MARGIN = 1.5, VIEW_WAKE = 4;

/* The extent is that of a polyline, which gives a circle 1,024 chords. */
enum { EXTENT_FINENESS = 16 };

rf_status rfi_solution_create(const rfi_domain *domain, const rfi_solution_methods *methods,
                              rf_method method, size_t size, size_t unknowns,
                              rf_solution **solution)
{
    RFI_OWNED rf_solution *made = NULL;
    RFI_ASSIGN(made, rfi_object_create(domain->object.context, size, NULL));
    made->methods = methods;
    made->method = method;
    RFI_HOLD(made, made->domain, domain);
    made->unknowns = unknowns;
    made->error_estimate = NAN;
    RFI_NEW(&made->object.arena, made->coefficients, unknowns);
    RFI_NEW(&made->object.arena, made->constants, (size_t)domain->constant_count);
    RFI_NEW(&made->object.arena, made->loads, (size_t)domain->body_count);
    RFI_NEW(&made->object.arena, made->fluxes, (size_t)domain->wall_count);
    RFI_NEW(&made->object.arena, made->circulations, (size_t)domain->body_count);
    return RFI_HAND_OVER(made, solution);
}

rf_status rfi_solution_sample(const rf_solution *solution, rfi_arena *arena, size_t count,
                              const vec2 *points, unsigned quantities, rfi_samples *samples)
{
    RFI_SCRATCH(scratch, arena->context);
    double *x, *y;
    RFI_NEW_RAW(scratch, x, count);
    RFI_NEW_RAW(scratch, y, count);
    for (size_t i = 0; i < count; i++)
        vec_store(points[i], x, y, i);
    *samples = (rfi_samples){0};
    for (int k = 0; k < RFI_QUANTITIES; k++)
        if (quantities >> k & 1)
            RFI_NEW_RAW(arena, samples->rows[k], count);
    if (samples->rows[RFI_PRESSURE] && solution->methods->prepare_pressure)
        RFI_TRY(solution->methods->prepare_pressure(solution));
    return solution->methods->evaluate(solution, scratch, count, x, y, samples);
}

rf_status rfi_add_point_terms(const rf_solution *solution, const rfi_point_terms *terms,
                              double *sum)
{
    RFI_SCRATCH(scratch, solution->object.context);
    unsigned quantities = 0;
    vec2 *points;
    rfi_samples at;
    if (!terms->count)
        return RF_OK;
    RFI_NEW_RAW(scratch, points, terms->count);
    for (size_t i = 0; i < terms->count; i++) {
        points[i] = terms->items[i].point;
        for (int k = 0; k < RFI_QUANTITIES; k++)
            quantities |= (unsigned)(terms->items[i].weights[k] != 0) << k;
    }
    RFI_TRY(rfi_solution_sample(solution, scratch, terms->count, points, quantities, &at));
    for (size_t i = 0; i < terms->count; i++)
        for (int k = 0; k < RFI_QUANTITIES; k++)
            if (terms->items[i].weights[k] != 0)
                *sum += terms->items[i].weights[k] * at.rows[k][i];
    return RF_OK;
}

double rfi_wall_value_beside(const rf_solution *solution, int wall, double t, vec2 beside)
{
    const rfi_domain *domain = solution->domain;
    double value = rfi_wall_datum(domain, wall, t) + rfi_wall_constant(solution, wall);
    for (size_t well = 0; well < domain->wells.count; well++)
        value += rfi_well_flow(domain, solution->constants, well) *
                 rfi_turns_skipped(domain, wall, well, t, beside);
    return value;
}

rf_status rfi_solution_anchor(rf_solution *solution)
{
    if (!solution->domain->shift_stream)
        return RF_OK;
    RFI_SCRATCH(scratch, solution->object.context);
    const vec2 origin = solution->domain->stream_origin;
    rfi_samples samples;
    RFI_TRY(rfi_solution_sample(solution, scratch, 1, &origin, 1U << RFI_PSI, &samples));
    solution->stream_shift = -samples.rows[RFI_PSI][0];
    return RF_OK;
}

rf_status rfi_require_flow(const rf_solution *solution)
{
    return rfi_domain_require_flow(solution->domain);
}

rf_status rfi_domain_require_flow(const rfi_domain *domain)
{
    RFI_CHECK(domain->object.context, domain->equation != RF_EQUATION_POISSON, RF_ERROR_UNSUPPORTED,
              "this solution is a scalar, not a flow; ask for its value, gradient or flux");
    return RF_OK;
}

/* Outputs converge twice as fast as the flow that they come from. */
double rfi_solution_noise(const rf_solution *solution)
{
    if (isnan(solution->error_estimate))
        return ASSUMED_NOISE;
    return greater(LEAST_NOISE, solution->goal != RF_GOAL_FIELD
                                    ? NOISE_PER_ROOT * sqrt(solution->error_estimate)
                                    : solution->error_estimate);
}

box2 rfi_solution_view(const rfi_domain *domain)
{
    const box2 box = domain->features;
    if (domain->layout->extent == RFI_PLANE)
        return (box2){{box.low.x - VIEW_MARGIN, box.low.y - VIEW_MARGIN},
                      {box.high.x + VIEW_WAKE, box.high.y + VIEW_MARGIN}};
    if (domain->layout->extent == RFI_CHANNEL)
        return (box2){{box.low.x - 1, domain->region.box.low.y},
                      {box.high.x + 1, domain->region.box.high.y}};
    return domain->region.box;
}

box2 rfi_solution_extent(const rfi_domain *domain)
{
    box2 box = box_empty();
    for (int k = 0; k < 4 && domain->layout->extent != RFI_BOUNDED; k++)
        box = box_with(box, rfi_to_user(domain, box_corner(rfi_solution_view(domain), k)));
    for (int i = 0; i < domain->loops->count && domain->layout->extent == RFI_BOUNDED; i++) {
        const rfi_curve *curve = &domain->arcs[i].curve;
        const int steps = rfi_curve_chords(curve, EXTENT_FINENESS);
        for (int k = 0; k < steps; k++)
            box = box_with(box, rfi_to_user(domain, rfi_curve_point_at(curve, (double)k / steps)));
    }
    return box;
}

rf_status rf_solution_extent(const rf_solution *solution, double *x0, double *y0, double *x1,
                             double *y1)
{
    RFI_CONTEXT_OF(solution, context);
    RFI_REQUIRE(context, x0 && y0 && x1 && y1, "an output is NULL; pass four valid pointers");
    const box2 box = rfi_solution_extent(solution->domain);
    *x0 = box.low.x;
    *y0 = box.low.y;
    *x1 = box.high.x;
    *y1 = box.high.y;
    return RF_OK;
}

void rf_solution_release(rf_solution *solution)
{
    rfi_release(solution);
}

double rf_solution_error_estimate(const rf_solution *solution)
{
    return solution ? solution->error_estimate : NAN;
}

rf_method rf_solution_method(const rf_solution *solution)
{
    return solution ? solution->method : RF_METHOD_AUTOMATIC;
}

size_t rf_solution_unknowns(const rf_solution *solution)
{
    return solution ? solution->unknowns : 0;
}

size_t rf_solution_body_count(const rf_solution *solution)
{
    return solution ? (size_t)solution->domain->body_count : 0;
}

rf_status rf_solution_statistic(const rf_solution *solution, rf_statistic statistic, double *value)
{
    RFI_CONTEXT_OF(solution, context);
    RFI_REQUIRE_POINTER(context, value);
    RFI_REQUIRE(context, (unsigned)statistic < RFI_STATISTICS && RFI_IS_STATISTIC[statistic],
                "statistic is %d, which is no rf_statistic value", (int)statistic);
    *value = solution->statistics[statistic];
    return RF_OK;
}

rf_status rf_solution_coefficients(const rf_solution *solution, double *coefficients)
{
    RFI_CONTEXT_OF(solution, context);
    RFI_REQUIRE_POINTER(context, coefficients);
    memcpy(coefficients, solution->coefficients, solution->unknowns * sizeof *coefficients);
    return RF_OK;
}

rf_status rf_solution_component(const rf_solution *solution, size_t index, double *alpha,
                                rf_solution **component)
{
    RFI_CREATE_FROM(solution, context, component);
    RFI_REQUIRE(context, solution->components.count,
                "the solution has no components; solve it with rf_solver_superpose");
    RFI_REQUIRE(context, index < solution->components.count,
                "index is %zu; there are %zu components", index, solution->components.count);
    if (alpha)
        *alpha = index ? solution->constants[index - 1] * solution->domain->length : 1;
    *component = rfi_retain(solution->components.items[index]);
    return RF_OK;
}
