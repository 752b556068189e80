/* The conditions and the source of Poisson's equation, as they are set and as methods read them. */
#include <rflow/scalar.h>

#include "problem/domain.h"

/* The places along a wall at which the size of its data is sampled. */
enum { SAMPLES = 8 };

/* Values that differ across a corner by no more than this share of the largest, plus the second
 * figure times the slack in placing the corner, are taken as continuous. */
static const double LEAST_JUMP = 1e-10, JUMP_PER_SLACK = 100;

static rf_status set_constant(rf_problem *problem, const rf_geometry *piece,
                              rfi_condition_kind kind, double transfer, double data)
{
    RFI_CONTEXT_OF(problem, context);
    RFI_REQUIRE_COORDINATE(context, data);
    return rfi_set_condition(
        problem, piece,
        (rfi_condition){
            .kind = kind, .field = RFI_FIELD_SCALAR, .rate = data, .transfer = transfer});
}

rf_status rf_problem_set_value(rf_problem *problem, const rf_geometry *piece, double value)
{
    return set_constant(problem, piece, RFI_SET_VALUE, 0, value);
}

rf_status rf_problem_set_flux(rf_problem *problem, const rf_geometry *piece, double flux)
{
    return set_constant(problem, piece, RFI_SET_MIXED, 0, flux);
}

rf_status rf_problem_set_mixed(rf_problem *problem, const rf_geometry *piece, double transfer,
                               double data)
{
    return set_constant(problem, piece, RFI_SET_MIXED, transfer, data);
}

rf_status rf_problem_set_value_function(rf_problem *problem, const rf_geometry *piece,
                                        rf_scalar_fn value, void *user, rf_destroy_fn destroy)
{
    return rfi_set_callback(problem, piece,
                            (rfi_condition){.kind = RFI_SET_VALUE, .field = RFI_FIELD_SCALAR},
                            (rfi_any_fn)value, user, destroy);
}

rf_status rf_problem_set_flux_function(rf_problem *problem, const rf_geometry *piece,
                                       rf_scalar_fn flux, void *user, rf_destroy_fn destroy)
{
    return rf_problem_set_mixed_function(problem, piece, 0, flux, user, destroy);
}

rf_status rf_problem_set_mixed_function(rf_problem *problem, const rf_geometry *piece,
                                        double transfer, rf_scalar_fn data, void *user,
                                        rf_destroy_fn destroy)
{
    return rfi_set_callback(
        problem, piece,
        (rfi_condition){.kind = RFI_SET_MIXED, .field = RFI_FIELD_SCALAR, .transfer = transfer},
        (rfi_any_fn)data, user, destroy);
}

static rf_status set_source(rf_problem *problem, double source, const rfi_callback *function)
{
    RFI_CONTEXT_OF(problem, context);
    RFI_REQUIRE_COORDINATE(context, source);
    RFI_REQUIRE(context, !function || function->function, "the callback is NULL; pass a function");
    RFI_CHECK(context, problem->equation == RF_EQUATION_POISSON, RF_ERROR_PROBLEM,
              "a source needs Poisson's equation; a flow takes a body force");
    rfi_release(problem->source_function);
    problem->source_function = rfi_retain(function);
    problem->source = source;
    return RF_OK;
}

rf_status rf_problem_set_source(rf_problem *problem, double source)
{
    return set_source(problem, source, NULL);
}

rf_status rf_problem_set_source_function(rf_problem *problem, rf_scalar_fn source, void *user,
                                         rf_destroy_fn destroy)
{
    RFI_OWNED rfi_callback *callback = NULL;
    RFI_TRY(rfi_callback_create(problem ? problem->object.context : NULL, (rfi_any_fn)source, user,
                                destroy, &callback));
    return set_source(problem, 0, callback);
}

bool rfi_scalar_floats(const rfi_domain *domain)
{
    for (int wall = 0; wall < domain->wall_count; wall++)
        if (domain->walls[wall].trace->order > 0 || domain->walls[wall].trace->transfer > 0)
            return false;
    return true;
}

void rfi_describe_scalar(rfi_domain *domain, const rf_problem *problem)
{
    double largest = 0;
    domain->source = problem->source;
    for (int wall = 0; wall < domain->wall_count; wall++) {
        const rfi_curve *curve = &domain->arcs[wall].curve;
        for (int k = 0; k <= SAMPLES && domain->walls[wall].trace->order > 0; k++)
            largest = greater(
                largest,
                fabs(rfi_wall_datum(domain, wall, rfi_curve_at(curve, (double)k / SAMPLES))));
    }
    for (int index = 0; index < domain->wall_count; index++) {
        rfi_wall *wall = &domain->walls[index];
        const int before = wall->previous;
        if (!wall->has_corner || wall->trace->order == 0 || domain->walls[before].trace->order == 0)
            continue;
        const double jump = rfi_wall_datum(domain, index, domain->arcs[index].curve.t0) -
                            rfi_wall_datum(domain, before, domain->arcs[before].curve.t1);
        wall->trace->jumps = fabs(jump) > (LEAST_JUMP + JUMP_PER_SLACK * domain->slack) * largest;
        if (wall->trace->jumps)
            wall->trace->exponent = 0;
    }
}
