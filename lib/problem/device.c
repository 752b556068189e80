/* Ports, slip and friction, as they are set and as a domain takes them over. */
#include <rflow/device.h>

#include "problem/domain.h"

/* A parabola's peak over its mean, which is the most that a developed profile has. */
static const double PEAK_PER_MEAN = 1.5;

/* The places along a port at which its pressure is sampled for its range. */
enum { PRESSURE_STEPS = 8 };

rf_status rf_problem_set_pressure(rf_problem *problem, const rf_geometry *piece, double pressure)
{
    RFI_CONTEXT_OF(problem, context);
    RFI_REQUIRE_COORDINATE(context, pressure);
    return rfi_set_condition(problem, piece,
                             (rfi_condition){.kind = RFI_SET_PRESSURE, .rate = pressure});
}

rf_status rf_problem_set_pressure_function(rf_problem *problem, const rf_geometry *piece,
                                           rf_scalar_fn pressure, void *user, rf_destroy_fn destroy)
{
    return rfi_set_callback(problem, piece, (rfi_condition){.kind = RFI_SET_PRESSURE},
                            (rfi_any_fn)pressure, user, destroy);
}

rf_status rf_problem_set_flow_rate(rf_problem *problem, const rf_geometry *piece, double rate)
{
    RFI_CONTEXT_OF(problem, context);
    RFI_REQUIRE_COORDINATE(context, rate);
    return rfi_set_condition(problem, piece,
                             (rfi_condition){.kind = RFI_SET_FLOW_RATE, .rate = rate});
}

static rf_status set_slip(rf_problem *problem, const rf_geometry *piece, rfi_condition wall)
{
    RFI_REQUIRE(problem->object.context, wall.slip_length >= 0,
                "the slip length is %g; it must not be negative (0 is no slip, and infinity is "
                "free slip)",
                wall.slip_length);
    wall.kind = RFI_SET_RIGID;
    return rfi_set_condition(problem, piece, wall);
}

rf_status rf_problem_set_slip(rf_problem *problem, const rf_geometry *piece, double length,
                              double u, double v, double spin)
{
    RFI_REQUIRE_HANDLE(problem);
    return set_slip(problem, piece,
                    (rfi_condition){.velocity = {u, v}, .rate = spin, .slip_length = length});
}

rf_status rf_problem_set_slip_about(rf_problem *problem, const rf_geometry *piece, double length,
                                    double u, double v, double spin, double about_x, double about_y)
{
    RFI_CONTEXT_OF(problem, context);
    RFI_REQUIRE_COORDINATE(context, about_x);
    RFI_REQUIRE_COORDINATE(context, about_y);
    return set_slip(problem, piece,
                    (rfi_condition){.velocity = {u, v},
                                    .rate = spin,
                                    .slip_length = length,
                                    .pivot = {about_x, about_y},
                                    .has_pivot = true});
}

static rfi_condition without_data(const rfi_condition *condition)
{
    const bool opens =
        RFI_IS_ONE_OF(condition->kind, RFI_SET_OUTFLOW, RFI_SET_PRESSURE, RFI_SET_FLOW_RATE);
    return (rfi_condition){opens ? condition->kind : RFI_SET_RIGID,
                           .slip_length = condition->slip_length};
}

static rf_status check_apart(const rfi_layout *layout, size_t count,
                             const rf_geometry *const *ports)
{
    RFI_SCRATCH(scratch, layout->object.context);
    size_t *owners;
    RFI_NEW(scratch, owners, layout->boundary.arcs.count);
    for (size_t k = 0; k < count; k++) {
        rfi_ints arcs;
        RFI_TRY(rfi_select_arcs(scratch, &layout->names, ports[k], &arcs));
        RFI_FOR_EACH (arc, arcs) {
            RFI_REQUIRE(scratch->context, !owners[*arc],
                        "ports %zu and %zu overlap; name each opening once", owners[*arc] - 1, k);
            owners[*arc] = k + 1;
        }
    }
    return RF_OK;
}

rf_status rfi_problem_between_ports(const rf_problem *problem, size_t count,
                                    const rf_geometry *const *ports, rf_problem **copy)
{
    RFI_OWNED rf_problem *made = NULL;
    RFI_TRY(check_apart(problem->whole, count, ports));
    RFI_TRY(rfi_problem_alike(problem, &made));
    RFI_FOR_EACH (condition, problem->conditions)
        RFI_TRY(rfi_set_condition(made, condition->piece, without_data(condition)));
    for (size_t k = 0; k < count; k++)
        RFI_TRY(rf_problem_set_pressure(made, ports[k], 0));
    return RFI_HAND_OVER(made, copy);
}

static rf_status allow_friction(const rf_problem *problem, const char *name)
{
    RFI_CHECK(problem->object.context, rfi_is_viscous(problem->equation), RF_ERROR_UNSUPPORTED,
              "a %s acts through viscosity; use a viscous equation", name);
    RFI_CHECK(problem->object.context, problem->layout->extent == RFI_BOUNDED, RF_ERROR_UNSUPPORTED,
              "a %s needs a bounded region, as it changes the flow far away; intersect the fluid "
              "with a rectangle",
              name);
    return RF_OK;
}

rf_status rf_problem_set_depth(rf_problem *problem, double depth)
{
    RFI_CONTEXT_OF(problem, context);
    if (depth != INFINITY) {
        RFI_REQUIRE_SIZE(context, depth);
        RFI_TRY(allow_friction(problem, "depth"));
    }
    problem->depth = depth;
    return RF_OK;
}

static void replace_permeability(rf_problem *problem, double permeability,
                                 const rfi_callback *function)
{
    rfi_release(problem->permeability_function);
    problem->permeability_function = rfi_retain(function);
    problem->permeability = permeability;
}

rf_status rf_problem_set_permeability(rf_problem *problem, double permeability)
{
    RFI_CONTEXT_OF(problem, context);
    if (permeability != INFINITY) {
        RFI_REQUIRE_SIZE(context, permeability);
        RFI_TRY(allow_friction(problem, "permeability"));
    }
    replace_permeability(problem, permeability, NULL);
    return RF_OK;
}

rf_status rf_problem_set_permeability_function(rf_problem *problem, rf_scalar_fn permeability,
                                               void *user, rf_destroy_fn destroy)
{
    RFI_OWNED rfi_callback *callback = NULL;
    RFI_TRY(rfi_callback_create(problem ? problem->object.context : NULL, (rfi_any_fn)permeability,
                                user, destroy, &callback));
    RFI_CONTEXT_OF(problem, context);
    RFI_REQUIRE(context, permeability, "the callback is NULL; pass a function");
    RFI_TRY(allow_friction(problem, "permeability"));
    replace_permeability(problem, INFINITY, callback);
    return RF_OK;
}

rf_status rfi_describe_friction(rfi_domain *domain, const rf_problem *problem)
{
    RFI_HOLD(domain, domain->permeability, problem->permeability_function);
    domain->depth = isinf(problem->depth) ? 1 : problem->depth;
    domain->friction =
        square(domain->length) * (12 / square(problem->depth) + 1 / problem->permeability);
    RFI_CHECK(domain->object.context, domain->friction <= RFI_MOST_FRICTION, RF_ERROR_LIMIT,
              "the layers along the walls are only %.2g thick, in a region %.2g wide; check the "
              "units of the depth and the permeability, or solve for potential flow",
              domain->length / sqrt(domain->friction), domain->length);
    return RF_OK;
}

/* The given pressure that is nearest to zero. An outflow's is zero. */
static double common_pressure(const rfi_domain *domain)
{
    double low = INFINITY, high = -INFINITY;
    for (int wall = 0; wall < domain->wall_count; wall++)
        for (int k = 0; k <= PRESSURE_STEPS && rfi_is_open(domain->walls[wall].trace); k++) {
            const double pressure = rfi_wall_datum(
                domain, wall, rfi_curve_at(&domain->arcs[wall].curve, (double)k / PRESSURE_STEPS));
            low = lesser(low, pressure);
            high = greater(high, pressure);
        }
    return low <= high ? clamp(0, low, high) : 0;
}

void rfi_describe_ports(rfi_domain *domain)
{
    domain->pressure_level = domain->has_ports ? common_pressure(domain) : 0;
    for (int wall = 0; wall < domain->wall_count; wall++) {
        rfi_trace *trace = domain->walls[wall].trace;
        double width = 0;
        if (trace->role == RFI_PRESSURE_PORT)
            trace->offset -= domain->pressure_level;
        if (trace->role != RFI_RATE_PORT)
            continue;
        for (int other = 0; other < domain->wall_count; other++)
            if (domain->walls[other].trace->condition == trace->condition)
                width += rfi_curve_rough_length(&domain->arcs[other].curve);
        domain->speed = greater(domain->speed, PEAK_PER_MEAN * fabs(trace->rate) / width);
    }
}
