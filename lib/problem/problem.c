#include "problem/problem.h"

#include <rflow/potential.h>

static void release_condition(const rfi_condition *condition)
{
    rf_geometry_release(condition->piece);
    rfi_release(condition->callback);
}

static void finalize(void *self)
{
    const rf_problem *problem = self;
    for (size_t i = 0; i < problem->conditions.count; i++)
        release_condition(&problem->conditions.items[i]);
    rfi_release(problem->body_force);
    rfi_release(problem->source_function);
    rfi_release(problem->permeability_function);
    rfi_release(problem->layout);
    rfi_release(problem->whole);
}

static rf_status create(const rfi_layout *whole, rf_equation equation, rf_problem **problem)
{
    RFI_OWNED rf_problem *made = NULL;
    RFI_ASSIGN(made, rfi_object_create(whole->object.context, sizeof *made, finalize));
    made->equation = equation;
    made->viscosity = made->density = 1;
    made->depth = made->permeability = INFINITY;
    made->whole = rfi_retain(whole);
    RFI_TRY(rfi_choose_region(made));
    if (equation == RF_EQUATION_POISSON)
        RFI_TRY(rfi_require_one_region(made));
    return RFI_HAND_OVER(made, problem);
}

rf_status rf_problem_create(const rf_geometry *fluid, rf_equation equation, rf_problem **problem)
{
    RFI_CREATE_FROM(fluid, context, problem);
    RFI_REQUIRE(context,
                rfi_is_viscous(equation) ||
                    RFI_IS_ONE_OF(equation, RF_EQUATION_POTENTIAL, RF_EQUATION_POISSON),
                "equation is %d, which is no rf_equation value", (int)equation);
    RFI_OWNED rfi_layout *whole = NULL;
    RFI_TRY(rfi_layout_create(context, fluid, NULL, &whole));
    return create(whole, equation, problem);
}

rf_status rfi_copy_medium(const rf_problem *problem, rf_problem *fresh)
{
    fresh->viscosity = problem->viscosity;
    fresh->density = problem->density;
    fresh->depth = problem->depth;
    fresh->permeability = problem->permeability;
    fresh->permeability_function = rfi_retain(problem->permeability_function);
    RFI_FOR_EACH (spike, problem->spikes)
        RFI_PUSH(&fresh->object.arena, fresh->spikes, *spike);
    return RF_OK;
}

rf_status rfi_problem_alike(const rf_problem *problem, rf_problem **copy)
{
    RFI_OWNED rf_problem *made = NULL;
    RFI_TRY(create(problem->whole, problem->equation, &made));
    RFI_TRY(rfi_copy_medium(problem, made));
    return RFI_HAND_OVER(made, copy);
}

void rf_problem_release(rf_problem *problem)
{
    rfi_release(problem);
}

rf_status rf_problem_set_viscosity(rf_problem *problem, double viscosity)
{
    RFI_CONTEXT_OF(problem, context);
    RFI_REQUIRE_SIZE(context, viscosity);
    problem->viscosity = viscosity;
    return RF_OK;
}

rf_status rf_problem_set_density(rf_problem *problem, double density)
{
    RFI_CONTEXT_OF(problem, context);
    RFI_REQUIRE_SIZE(context, density);
    problem->density = density;
    return RF_OK;
}

static rf_context *context_of(const rf_problem *problem)
{
    return problem ? problem->object.context : NULL;
}

rf_status rf_problem_set_body_force(rf_problem *problem, rf_vector_fn force, void *user,
                                    rf_destroy_fn destroy)
{
    RFI_OWNED rfi_callback *callback = NULL;
    RFI_TRY(rfi_callback_create(context_of(problem), (rfi_any_fn)force, user, destroy, &callback));
    RFI_REQUIRE_HANDLE(problem);
    rfi_release(problem->body_force);
    problem->body_force = force ? rfi_retain(callback) : NULL;
    problem->uniform_force = (vec2){0, 0};
    return RF_OK;
}

rf_status rf_problem_set_uniform_body_force(rf_problem *problem, double force_x, double force_y)
{
    RFI_CONTEXT_OF(problem, context);
    RFI_REQUIRE_COORDINATE(context, force_x);
    RFI_REQUIRE_COORDINATE(context, force_y);
    rfi_release(problem->body_force);
    problem->body_force = NULL;
    problem->uniform_force = (vec2){force_x, force_y};
    return RF_OK;
}

rf_status rf_problem_set_uniform_stream(rf_problem *problem, double u, double v)
{
    RFI_CONTEXT_OF(problem, context);
    RFI_REQUIRE_COORDINATE(context, u);
    RFI_REQUIRE_COORDINATE(context, v);
    const bool slips =
        problem->layout->extent == RFI_CHANNEL && problem->equation == RF_EQUATION_POTENTIAL;
    RFI_CHECK(context,
              !slips || fabs(vec_cross(problem->layout->channel_axis, (vec2){u, v})) <=
                            1e-12 * hypot(u, v),
              RF_ERROR_PROBLEM,
              "the stream (%g, %g) crosses the channel's walls; direct it along (%g, %g)", u, v,
              problem->layout->channel_axis.x, problem->layout->channel_axis.y);
    RFI_CHECK(context,
              problem->layout->extent == RFI_PLANE || problem->equation == RF_EQUATION_OSEEN ||
                  slips,
              RF_ERROR_PROBLEM,
              "a uniform stream needs the unbounded plane or Oseen's equation; in a bounded region "
              "set an inflow, and in a strip a Poiseuille stream");
    RFI_CHECK(context, problem->equation != RF_EQUATION_POISSON, RF_ERROR_PROBLEM,
              "Poisson's equation has no stream; for flow past bodies use potential flow");
    problem->stream = (vec2){u, v};
    problem->has_stream = true;
    return RF_OK;
}

rf_status rf_problem_set_poiseuille_stream(rf_problem *problem, double peak)
{
    RFI_CONTEXT_OF(problem, context);
    RFI_REQUIRE_COORDINATE(context, peak);
    RFI_CHECK(context, problem->layout->extent == RFI_CHANNEL, RF_ERROR_PROBLEM,
              "a Poiseuille stream needs an infinite channel; in a bounded region set a parabolic "
              "inflow");
    RFI_CHECK(context, rfi_is_viscous(problem->equation), RF_ERROR_PROBLEM,
              "a Poiseuille stream is viscous; for potential flow set a uniform stream");
    problem->poiseuille_peak = peak;
    return RF_OK;
}

static rf_status check_equation(const rf_problem *problem, const rf_geometry *piece,
                                const rfi_condition *condition)
{
    rf_context *context = problem->object.context;
    const rfi_condition_kind kind = condition->kind;
    const bool potential = problem->equation == RF_EQUATION_POTENTIAL;
    RFI_CHECK(context, condition->field == rfi_field_of(problem->equation), RF_ERROR_PROBLEM, "%s",
              condition->field == RFI_FIELD_PSI
                  ? "this is a condition for a flow; Poisson's equation takes a value, a flux or a "
                    "mixed condition"
                  : "a value, a flux or a mixed condition needs Poisson's equation; a flow takes "
                    "walls, inflows and outflows");
    RFI_REQUIRE(context, condition->transfer >= 0 && condition->transfer <= 1e50,
                "transfer is %g; it must be finite and not negative", condition->transfer);
    if (kind == RFI_SET_CIRCULATION || kind == RFI_SET_KUTTA) {
        size_t body;
        RFI_CHECK(context, potential, RF_ERROR_PROBLEM,
                  "a circulation or the Kutta condition needs potential flow; in a viscous flow, "
                  "spin the wall");
        return rfi_layout_body(problem->layout, piece, &body);
    }
    RFI_CHECK(context,
              !potential || (kind != RFI_SET_RIGID && kind != RFI_SET_SLIDING) ||
                  condition->rate == 0,
              RF_ERROR_PROBLEM,
              "a spinning or sliding wall does not drag an inviscid fluid; set a circulation");
    RFI_CHECK(context, !potential || condition->slip_length == 0, RF_ERROR_UNSUPPORTED,
              "every wall slips freely in potential flow; leave the condition out");
    const bool port = RFI_IS_ONE_OF(kind, RFI_SET_PRESSURE, RFI_SET_FLOW_RATE);
    RFI_CHECK(
        context, !port || !potential, RF_ERROR_UNSUPPORTED,
        "a port with a pressure or a rate needs a viscous equation; in potential flow give an "
        "inflow's velocity, and an outflow");
    RFI_CHECK(context, !port || problem->layout->extent == RFI_BOUNDED, RF_ERROR_UNSUPPORTED,
              "a port with a pressure or a rate needs a bounded region, as the flow far away is "
              "given; intersect the fluid with a rectangle");
    return RF_OK;
}

static rf_status check_piece(rfi_arena *scratch, const rf_problem *problem,
                             const rf_geometry *piece, const rfi_condition *condition,
                             rfi_ints *arcs)
{
    const rfi_layout *layout = problem->whole;
    const rfi_condition_kind kind = condition->kind;
    const bool crossed =
        RFI_IS_ONE_OF(kind, RFI_SET_PARABOLIC, RFI_SET_VELOCITY, RFI_SET_STREAM_DATA) ||
        vec_length(condition->velocity) > 0;
    RFI_TRY(rfi_select_arcs(scratch, &layout->names, piece, arcs));
    for (size_t i = 0; i < arcs->count; i++) {
        const int index = arcs->items[i];
        const rfi_arc *arc = &layout->boundary.arcs.items[index];
        RFI_CHECK(scratch->context, kind != RFI_SET_PARABOLIC || arc->curve.kind == RFI_CURVE_LINE,
                  RF_ERROR_PROBLEM,
                  "a parabolic inflow needs a straight piece, but this one is curved at (%g, %g); "
                  "give the velocity by a callback",
                  arc->start.x, arc->start.y);
        const bool on_body = !rfi_is_outer_arc(layout, index);
        RFI_CHECK(scratch->context,
                  problem->equation != RF_EQUATION_POTENTIAL || !on_body || !crossed,
                  RF_ERROR_UNSUPPORTED,
                  "in potential flow a body is solid and at rest; describe the flow in its frame");
        RFI_CHECK(scratch->context,
                  kind != RFI_SET_OUTFLOW || !on_body ||
                      (rfi_is_viscous(problem->equation) && problem->layout->extent == RFI_BOUNDED),
                  RF_ERROR_PROBLEM,
                  "an outflow on a body lets a net flow out through it, which needs a viscous "
                  "equation and a bounded region; put outflows on the outer boundary");
    }
    return RF_OK;
}

/* A piece that is set again forgets its old condition on that field, so a sweep does not pile them
 * up. */
static void forget_condition(rf_problem *problem, const rf_geometry *piece, rfi_field field)
{
    rfi_condition *conditions = problem->conditions.items;
    size_t kept = 0;
    for (size_t i = 0; i < problem->conditions.count; i++) {
        if (conditions[i].piece == piece && conditions[i].field == field &&
            i + 1 < problem->conditions.count)
            release_condition(&conditions[i]);
        else
            conditions[kept++] = conditions[i];
    }
    problem->conditions.count = kept;
}

rf_status rfi_set_condition(rf_problem *problem, const rf_geometry *piece, rfi_condition condition)
{
    RFI_CONTEXT_OF(problem, context);
    RFI_REQUIRE(context, fabs(condition.velocity.x) <= 1e50 && fabs(condition.velocity.y) <= 1e50,
                "the velocity is (%g, %g); it must be finite", condition.velocity.x,
                condition.velocity.y);
    RFI_REQUIRE(context, fabs(condition.rate) <= 1e50, "the %s is %g; it must be finite",
                condition.kind == RFI_SET_RIGID     ? "spin"
                : condition.kind == RFI_SET_SLIDING ? "speed"
                                                    : "peak",
                condition.rate);
    RFI_SCRATCH(scratch, context);
    RFI_TRY(check_equation(problem, piece, &condition));
    rfi_ints arcs;
    RFI_TRY(check_piece(scratch, problem, piece, &condition, &arcs));
    condition.piece = (rf_geometry *)piece;
    if (problem->layout != problem->whole) {
        condition.arcs.count = condition.arcs.capacity = arcs.count;
        RFI_COPY(&problem->object.arena, condition.arcs.items, arcs.items, arcs.count);
    }
    RFI_PUSH(&problem->object.arena, problem->conditions, condition);
    const rf_status status = rfi_choose_region(problem);
    problem->conditions.count -= status != RF_OK;
    RFI_TRY(status);
    rfi_retain(piece);
    rfi_retain(condition.callback);
    forget_condition(problem, piece, condition.field);
    return RF_OK;
}

rf_status rfi_set_callback(rf_problem *problem, const rf_geometry *piece, rfi_condition condition,
                           rfi_any_fn function, void *user, rf_destroy_fn destroy)
{
    RFI_OWNED rfi_callback *callback = NULL;
    RFI_TRY(rfi_callback_create(context_of(problem), function, user, destroy, &callback));
    condition.callback = callback;
    RFI_REQUIRE(context_of(problem), function, "the callback is NULL; pass a function");
    return rfi_set_condition(problem, piece, condition);
}

rf_status rf_problem_set_wall(rf_problem *problem, const rf_geometry *piece, double u, double v,
                              double spin)
{
    return rfi_set_condition(
        problem, piece, (rfi_condition){.kind = RFI_SET_RIGID, .velocity = {u, v}, .rate = spin});
}

rf_status rf_problem_set_wall_about(rf_problem *problem, const rf_geometry *piece, double u,
                                    double v, double spin, double about_x, double about_y)
{
    RFI_CONTEXT_OF(problem, context);
    RFI_REQUIRE_COORDINATE(context, about_x);
    RFI_REQUIRE_COORDINATE(context, about_y);
    return rfi_set_condition(problem, piece,
                             (rfi_condition){.kind = RFI_SET_RIGID,
                                             .velocity = {u, v},
                                             .rate = spin,
                                             .pivot = {about_x, about_y},
                                             .has_pivot = true});
}

rf_status rf_problem_set_sliding_wall(rf_problem *problem, const rf_geometry *piece, double speed)
{
    return rfi_set_condition(problem, piece,
                             (rfi_condition){.kind = RFI_SET_SLIDING, .rate = speed});
}

rf_status rf_problem_set_parabolic_inflow(rf_problem *problem, const rf_geometry *piece,
                                          double peak)
{
    return rfi_set_condition(problem, piece,
                             (rfi_condition){.kind = RFI_SET_PARABOLIC, .rate = peak});
}

rf_status rf_problem_set_uniform_inflow(rf_problem *problem, const rf_geometry *piece, double u,
                                        double v)
{
    return rfi_set_condition(
        problem, piece,
        (rfi_condition){.kind = RFI_SET_RIGID, .velocity = {u, v}, .is_inflow = true});
}

rf_status rf_problem_set_inflow(rf_problem *problem, const rf_geometry *piece,
                                rf_vector_fn velocity, void *user, rf_destroy_fn destroy)
{
    return rfi_set_callback(problem, piece, (rfi_condition){.kind = RFI_SET_VELOCITY},
                            (rfi_any_fn)velocity, user, destroy);
}

rf_status rf_problem_set_outflow(rf_problem *problem, const rf_geometry *piece)
{
    return rfi_set_condition(problem, piece, (rfi_condition){.kind = RFI_SET_OUTFLOW});
}

rf_status rf_problem_set_stream_data(rf_problem *problem, const rf_geometry *piece,
                                     rf_stream_data_fn data, void *user, rf_destroy_fn destroy)
{
    return rfi_set_callback(problem, piece, (rfi_condition){.kind = RFI_SET_STREAM_DATA},
                            (rfi_any_fn)data, user, destroy);
}

rf_status rf_problem_set_circulation(rf_problem *problem, const rf_geometry *piece,
                                     double circulation)
{
    RFI_CONTEXT_OF(problem, context);
    RFI_REQUIRE_COORDINATE(context, circulation);
    return rfi_set_condition(problem, piece,
                             (rfi_condition){.kind = RFI_SET_CIRCULATION, .rate = circulation});
}

rf_status rf_problem_set_kutta(rf_problem *problem, const rf_geometry *piece)
{
    return rfi_set_condition(problem, piece, (rfi_condition){.kind = RFI_SET_KUTTA});
}

rf_status rf_problem_set_kutta_at(rf_problem *problem, const rf_geometry *piece, double x, double y)
{
    RFI_CONTEXT_OF(problem, context);
    RFI_REQUIRE_COORDINATE(context, x);
    RFI_REQUIRE_COORDINATE(context, y);
    return rfi_set_condition(
        problem, piece, (rfi_condition){.kind = RFI_SET_KUTTA, .pivot = {x, y}, .has_pivot = true});
}

rf_status rf_problem_body_count(const rf_problem *problem, size_t *count)
{
    RFI_CONTEXT_OF(problem, context);
    RFI_REQUIRE_POINTER(context, count);
    RFI_TRY(rfi_require_one_region(problem));
    *count = problem->layout->boundary.loops.count - 1;
    return RF_OK;
}

rf_status rf_problem_body_index(const rf_problem *problem, const rf_geometry *piece, size_t *index)
{
    RFI_CONTEXT_OF(problem, context);
    RFI_REQUIRE_POINTER(context, index);
    RFI_TRY(rfi_require_one_region(problem));
    return rfi_layout_body(problem->layout, piece, index);
}
