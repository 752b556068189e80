#include "problem/domain.h"

/* Between walls, (pi / angle) to this power follows the least root of sin(l angle) = -l sin(angle)
 * closely enough to plan a grid by. Sharper wedges, and smoother flows, are all alike to a grid. */
static const double WEDGE_POWER = 1.45, SHARPEST_WEDGE = 0.1, SMOOTHEST_WEDGE = 4;

/* Velocities that differ across a corner by no more than this share of the largest, plus the second
 * figure times the slack in placing the corner, are taken as continuous. */
static const double LEAST_JUMP = 1e-7, JUMP_PER_SLACK = 100;

/* No steady flow is near this, so it can only be a mistake in the units. */
static const double ABSURD_REYNOLDS = 1e12;

/* The steps in which each span of a wall is searched for its greatest speed. */
enum { PROFILE_STEPS = 32, FORMULA_STEPS = 2 };

/* A point is moved out of a wedge as if its half-angle were at least this, so not far. */
static const double LEAST_HALF_ANGLE = 1e-3;

static rf_status check_far_field(const rf_problem *problem)
{
    rf_context *context = problem->object.context;
    const bool plane = problem->layout->extent == RFI_PLANE;
    RFI_CHECK(context, !plane || problem->equation != RF_EQUATION_STOKES, RF_ERROR_PROBLEM,
              "Stokes flow past a body in the unbounded plane has no solution (Stokes's paradox); "
              "use Oseen's equation, which is the right limit of slow flow");
    RFI_CHECK(context,
              !plane || vec_length(problem->stream) > 0 || !rfi_is_viscous(problem->equation),
              RF_ERROR_PROBLEM,
              "flow in the unbounded plane needs a velocity at infinity that is not zero; set a "
              "uniform stream, and describe a moving body in its own frame");
    RFI_CHECK(context, problem->equation != RF_EQUATION_OSEEN || problem->has_stream,
              RF_ERROR_PROBLEM,
              "Oseen's equation needs the velocity that convects the flow; set a uniform stream");
    RFI_CHECK(
        context, problem->layout->extent == RFI_BOUNDED || problem->equation != RF_EQUATION_POISSON,
        RF_ERROR_UNSUPPORTED,
        "Poisson's equation needs a bounded region; intersect it with a rectangle or a circle");
    RFI_CHECK(context, rfi_is_viscous(problem->equation) || !rfi_problem_is_forced(problem),
              RF_ERROR_UNSUPPORTED, "a body force needs a viscous equation; remove it");
    RFI_CHECK(context, problem->layout->extent == RFI_BOUNDED || !rfi_problem_is_forced(problem),
              RF_ERROR_UNSUPPORTED,
              "a body force needs a bounded region; intersect the fluid with a rectangle");
    return RF_OK;
}

static void find_runs(rfi_domain *domain, const rfi_loop *loop)
{
    rfi_wall *walls = domain->walls;
    int run = loop->first;
    for (int i = 0; i < 2 * loop->count; i++) {
        rfi_wall *wall = &walls[loop->first + i % loop->count];
        wall->trace->run = wall->trace->order == 0 ? -1 : run;
        if (wall->trace->order == 0)
            run = wall->next;
    }
}

static void survey_loops(rfi_domain *domain)
{
    for (int index = 0; index <= domain->body_count; index++) {
        const rfi_loop *loop = &domain->loops[index];
        domain->loop_boxes[index] = box_empty();
        for (int i = 0; i < loop->count; i++) {
            domain->walls[loop->first + i].next = loop->first + (i + 1) % loop->count;
            domain->walls[loop->first + (i + 1) % loop->count].previous = loop->first + i;
        }
        find_runs(domain, loop);
    }
    for (size_t i = 0; i < domain->region.spans.count; i++) {
        const rfi_span *span = &domain->region.spans.items[i];
        const rfi_wall *wall = &domain->walls[span->arc];
        domain->loop_boxes[wall->loop] =
            box_join(domain->loop_boxes[wall->loop], rfi_span_box(span));
        const int samples = wall->trace->kind == RFI_DATA_PROFILE ? PROFILE_STEPS : FORMULA_STEPS;
        for (int k = 0; k <= samples && wall->trace->order > 0; k++) {
            const vec2 velocity = rfi_wall_velocity(domain, span->arc,
                                                    span->t0 + (span->t1 - span->t0) * k / samples);
            domain->speed = greater(domain->speed, vec_length(velocity));
        }
    }
}

/* An outflow mirrors the wedge, roughly doubling its angle. */
static double harmonic_exponent(double angle, bool at_outflow)
{
    return M_PI / greater(angle * (at_outflow ? 2 : 1), SHARPEST_WEDGE);
}

/* The least exponents are those of a slit. */
double rfi_wedge_exponent(double angle, bool at_outflow)
{
    return clamp(pow(harmonic_exponent(angle, at_outflow), WEDGE_POWER), at_outflow ? 0.25 : 0.5,
                 SMOOTHEST_WEDGE);
}

static void measure_corner(rfi_domain *domain, int index)
{
    rfi_wall *wall = &domain->walls[index];
    wall->has_corner = !domain->arcs[index].curve.closed;
    if (wall->has_corner)
        wall->angle =
            rfi_curve_corner_angle(&domain->arcs[wall->previous].curve, &domain->arcs[index].curve);
}

static void classify_corner(rfi_domain *domain, int index)
{
    rfi_wall *wall = &domain->walls[index];
    const rfi_wall *before = &domain->walls[wall->previous];
    const rfi_curve *incoming = &domain->arcs[wall->previous].curve,
                    *outgoing = &domain->arcs[index].curve;
    if (!wall->has_corner)
        return;
    const int outflows = (wall->trace->order == 0) + (before->trace->order == 0);
    const bool viscous = rfi_is_viscous(domain->equation);
    wall->trace->exponent =
        wall->trace->role != RFI_NO_ROLE || before->trace->role != RFI_NO_ROLE
            ? rfi_device_exponent(domain, index)
            : (viscous ? rfi_wedge_exponent : harmonic_exponent)(wall->angle, outflows == 1);
    if (outflows || !viscous)
        return;
    const double jump = vec_distance(rfi_wall_velocity(domain, wall->previous, incoming->t1),
                                     rfi_wall_velocity(domain, index, outgoing->t0));
    wall->trace->jumps = jump > (LEAST_JUMP + JUMP_PER_SLACK * domain->slack) * domain->speed;
    if (wall->trace->jumps)
        wall->trace->exponent = 0;
}

static rf_status check_channel_ends(const rfi_domain *domain)
{
    for (int i = 0; i < domain->loops->count && domain->layout->extent == RFI_CHANNEL; i++) {
        const rfi_wall *wall = &domain->walls[i];
        RFI_CHECK(domain->object.context,
                  wall->far || rfi_wall_at_rest(wall) ||
                      !(domain->walls[wall->previous].far || domain->walls[wall->next].far),
                  RF_ERROR_UNSUPPORTED,
                  "the walls of an infinite channel must be at rest, with no slip; describe the "
                  "flow in their frame, or use a long rectangle");
    }
    return RF_OK;
}

static rf_status describe_equation(rfi_domain *domain, const rf_problem *problem)
{
    domain->equation = problem->equation;
    domain->field = rfi_field_of(problem->equation);
    domain->viscosity = rfi_is_viscous(problem->equation) ? problem->viscosity : 1;
    domain->density = problem->density;
    domain->inertia = RFI_IS_ONE_OF(problem->equation, RF_EQUATION_STOKES, RF_EQUATION_POISSON)
                          ? 0
                          : problem->density * domain->length / domain->viscosity;
    domain->stream = rfi_vector_to_local(domain, problem->stream);
    domain->poiseuille_peak = problem->poiseuille_peak;
    domain->forced = rfi_problem_is_forced(problem);
    domain->uniform_force = problem->uniform_force;
    RFI_HOLD(domain, domain->body_force, problem->body_force);
    RFI_HOLD(domain, domain->source_function, problem->source_function);
    RFI_FOR_EACH (spike, problem->spikes)
        RFI_PUSH(&domain->object.arena, domain->spikes,
                 (rfi_spike){rfi_to_local(domain, spike->point), spike->width / domain->length});
    return rfi_describe_friction(domain, problem);
}

static rf_status build(rfi_domain *domain, const rf_problem *problem, rfi_domain_options options)
{
    RFI_SCRATCH(scratch, problem->object.context);
    const bool viscous = rfi_is_viscous(problem->equation);
    RFI_CHECK(domain->object.context, viscous || options.any_equation, RF_ERROR_UNSUPPORTED,
              "this method or basis is for viscous flow only; solve with the default method");
    RFI_TRY(rfi_require_one_region(problem));
    RFI_TRY(check_far_field(problem));
    RFI_HOLD(domain, domain->layout, NULL);
    RFI_TRY(rfi_choose_frame(domain, problem, options));
    domain->options = options;
    RFI_TRY(describe_equation(domain, problem));
    RFI_TRY(rfi_build_walls(scratch, domain, problem));
    RFI_TRY(rfi_region_build(&domain->object.arena, (size_t)domain->wall_count, domain->arcs,
                             &domain->region));
    domain->region.blur = domain->slack;
    RFI_NEW(&domain->object.arena, domain->loop_boxes, (size_t)domain->body_count + 1);
    survey_loops(domain);
    rfi_describe_ports(domain);
    RFI_CHECK(domain->object.context,
              !viscous || domain->inertia * greater(domain->speed, vec_length(domain->stream)) <
                              ABSURD_REYNOLDS,
              RF_ERROR_LIMIT,
              "the Reynolds number is %g, far past any steady flow; check the units of the "
              "viscosity and density",
              rfi_domain_reynolds(domain, greater(domain->speed, vec_length(domain->stream))));
    for (int wall = 0; wall < domain->wall_count; wall++)
        measure_corner(domain, wall);
    RFI_TRY(rfi_describe_slip(domain));
    for (int wall = 0; wall < domain->wall_count; wall++)
        classify_corner(domain, wall);
    RFI_TRY(check_channel_ends(domain));
    if (domain->field == RFI_FIELD_SCALAR) {
        rfi_describe_scalar(domain, problem);
        return RF_OK;
    }
    if (problem->equation == RF_EQUATION_POTENTIAL)
        RFI_TRY(rfi_describe_inviscid(scratch, domain, problem));
    RFI_TRY(rfi_connect_stream(scratch, domain));
    return viscous ? rfi_check_resistance(domain) : RF_OK;
}

rf_status rfi_domain_create(const rf_problem *problem, rfi_domain_options options,
                            rfi_domain **domain)
{
    RFI_OWNED rfi_domain *made = NULL;
    RFI_ASSIGN(made, rfi_object_create(problem->object.context, sizeof *made, NULL));
    RFI_TRY(build(made, problem, options));
    return RFI_HAND_OVER(made, domain);
}

bool rfi_domain_is_rough(const rfi_domain *domain)
{
    bool rough = false;
    for (int wall = 0; wall < domain->wall_count; wall++)
        rough |= domain->arcs[wall].curve.series && domain->arcs[wall].curve.series->rough;
    return rough;
}

bool rfi_domain_holds(const rfi_domain *domain, vec2 point)
{
    return isfinite(point.x + point.y) &&
           (rfi_region_contains(&domain->region, point) ||
            rfi_region_cuts(&domain->region, box_around(point, domain->slack)));
}

vec2 rfi_stand_off(const rfi_domain *domain, vec2 point, double distance)
{
    if (!rfi_region_cuts(&domain->region, box_around(point, distance)))
        return point;
    const rfi_nearest nearest = rfi_region_nearest(&domain->region, point);
    const rfi_curve *curve = &domain->arcs[nearest.arc].curve;
    const vec2 foot = rfi_curve_point(curve, nearest.t);
    for (int end = 0; end < 2 && !curve->closed; end++) {
        const int wall = end ? domain->walls[nearest.arc].next : nearest.arc;
        const rfi_arc *arc = &domain->arcs[wall];
        const double half = domain->walls[wall].angle / 2;
        if (vec_distance(foot, arc->start) < 2 * distance)
            return vec_along(arc->start, distance / sin(clamp(half, LEAST_HALF_ANGLE, M_PI / 2)),
                             vec_times(rfi_curve_tangent(&arc->curve, arc->curve.t0),
                                       (vec2){cos(half), sin(half)}));
    }
    return vec_along(foot, distance, vec_left(rfi_curve_tangent(curve, nearest.t)));
}

rf_status rfi_domain_select(const rfi_domain *domain, rfi_arena *arena, const rf_geometry *piece,
                            bool **marks)
{
    rfi_ints arcs;
    size_t covered = 0;
    RFI_TRY(rfi_select_arcs(arena, &domain->layout->names, piece, &arcs));
    RFI_NEW(arena, *marks, (size_t)domain->wall_count);
    for (size_t i = 0; i < arcs.count; i++) {
        const int wall = domain->wall_of_arc[arcs.items[i]];
        covered += (*marks)[wall] ? 0 : (size_t)domain->walls[wall].arc_count;
        (*marks)[wall] = true;
    }
    for (int wall = 1; wall < domain->wall_count; wall++)
        (*marks)[wall] |= !domain->walls[wall].arc_count && (*marks)[wall - 1];
    RFI_CHECK(arena->context, covered == arcs.count, RF_ERROR_UNSUPPORTED,
              "the piece is only part of a smooth wall that other edges continue; name the union "
              "of those edges");
    return RF_OK;
}

double rfi_domain_reynolds(const rfi_domain *domain, double speed)
{
    double size = domain->body_count ? 0 : 1;
    for (int body = 1; body <= domain->body_count; body++)
        size = greater(size, box_extent(domain->loop_boxes[body]));
    return domain->inertia * speed * size;
}
