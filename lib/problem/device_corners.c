/* The corners of slip walls and ports.
 *
 * The structure fixes only psi on a slip wall, so its data may have any velocity along it. But
 * where two walls' data disagree in a corner, their blend has infinite energy. So that velocity is
 * chosen to agree with the neighbours at both ends. */
#include "problem/domain.h"

/* Walls that meet within this of a straight angle go on smoothly. */
static const double SMOOTH_JOINT = 1e-6;

/* Where the velocity goes as r^e, cells of size h leave an error of h^(2e). Under this exponent the
 * smallest cells that rounding allows would leave a percent. */
static const double LEAST_EXPONENT = 0.1;

/* A corner's flow is smooth if its exponent is a whole number to within this. */
static const double WHOLE_EXPONENT = 1e-6;

/* Of a velocity that needs no cells of its own, and of one that may. */
static const double SMOOTH_EXPONENT = 2, LINEAR_EXPONENT = 1;

bool rfi_is_smooth_joint(const rfi_wall *wall)
{
    return wall->has_corner && fabs(wall->angle - M_PI) < SMOOTH_JOINT;
}

/* Between slip walls and ports the modes of psi are sines and cosines, with the powers k pi / angle
 * and 2 less those. Between one of each, k is half an odd number. */
static double separable_exponent(double angle, bool alike)
{
    const double step = M_PI / angle, first = alike ? step : step / 2;
    const double exponent = fabs(first + step * greater(0, round((1 - first) / step)) - 1);
    return exponent > WHOLE_EXPONENT ? lesser(exponent, SMOOTH_EXPONENT)
           : alike                   ? LINEAR_EXPONENT
                                     : SMOOTH_EXPONENT;
}

/* A slip wall mirrors a wedge without slip. This follows the least root of
 * sin(2 l angle) = l sin(2 angle), which is 2 at a right angle and 1/2 at a straight one. */
static double mirrored_exponent(double angle)
{
    return lesser(SMOOTH_EXPONENT, M_PI / (2 * angle) * greater(1, M_PI / angle));
}

double rfi_device_exponent(const rfi_domain *domain, int index)
{
    const rfi_wall *wall = &domain->walls[index];
    const rfi_trace *a = wall->trace, *b = domain->walls[wall->previous].trace;
    const int slips = rfi_slips(a) + rfi_slips(b), ports = rfi_is_port(a) + rfi_is_port(b);
    if (slips + ports == 2)
        return separable_exponent(wall->angle, slips != 1);
    if (!slips || a->order == 0 || b->order == 0)
        return rfi_wedge_exponent(wall->angle, true);
    const bool has_data = !rfi_trace_is_constant(a) || !rfi_trace_is_constant(b);
    return lesser(mirrored_exponent(wall->angle), has_data ? LINEAR_EXPONENT : INFINITY);
}

/* Of a corner between two slip walls, or two ports. */
static rf_status check_resolvable(const rfi_domain *domain, int index, const char *walls,
                                  const char *remedy)
{
    const double angle = domain->walls[index].angle;
    const vec2 at = rfi_to_user(domain, domain->arcs[index].start);
    RFI_CHECK(
        domain->object.context, separable_exponent(angle, true) >= LEAST_EXPONENT,
        RF_ERROR_UNSUPPORTED,
        "two %s meet at %.7g degrees at (%g, %g), where the fluid stops within a distance too "
        "small to resolve; draw a curve as a circle or a smooth outline, round the corner, %s",
        walls, angle * 180 / M_PI, at.x, at.y, remedy);
    return RF_OK;
}

static rf_status check_corner(const rfi_domain *domain, int index)
{
    const rfi_wall *wall = &domain->walls[index];
    const rfi_trace *a = wall->trace, *b = domain->walls[wall->previous].trace;
    const vec2 at = rfi_to_user(domain, domain->arcs[index].start);
    if (rfi_slips(a) && rfi_slips(b))
        RFI_TRY(check_resolvable(domain, index, "slip walls", "or let one of them not slip"));
    RFI_CHECK(domain->object.context,
              !wall->holds_fluid || (!rfi_is_outflow(a) && !rfi_is_outflow(b)),
              RF_ERROR_UNSUPPORTED,
              "an outflow meets a slip wall at %.4g degrees at (%g, %g), where the wall would run "
              "on into the fluid; make it a port with a pressure",
              wall->angle * 180 / M_PI, at.x, at.y);
    return RF_OK;
}

/* What an end of a slip wall must add to its own motion, along itself. NaN if any will do. */
static double slip_at_end(const rfi_domain *domain, int index, int end)
{
    const rfi_wall *wall = &domain->walls[index], *corner = end ? &domain->walls[wall->next] : wall;
    const int neighbour = end ? wall->next : wall->previous;
    const rfi_trace *other = domain->walls[neighbour].trace;
    const rfi_curve *own = &domain->arcs[index].curve, *beside = &domain->arcs[neighbour].curve;
    const vec2 point = end ? domain->arcs[index].end : domain->arcs[index].start,
               tangent = rfi_curve_tangent(own, rfi_curve_at(own, end)),
               other_tangent = rfi_curve_tangent(beside, rfi_curve_at(beside, !end));
    const vec2 given = other->order == 2
                           ? rfi_wall_velocity(domain, neighbour, rfi_curve_at(beside, !end))
                       : rfi_slips(other) ? rfi_rigid_velocity(other, point)
                                          : (vec2){0, 0},
               difference = vec_sub(given, rfi_rigid_velocity(wall->trace, point));
    if (!corner->holds_fluid)
        return rfi_slips(other) ? vec_dot(difference, tangent) / 2 : NAN;
    /* The neighbour fixes this component of the velocity. */
    const vec2 fixed = other->order == 2  ? tangent
                       : rfi_slips(other) ? vec_left(other_tangent)
                                          : other_tangent;
    const double cosine = vec_dot(fixed, tangent);
    return fabs(cosine) > SMOOTH_JOINT ? vec_dot(difference, fixed) / cosine : 0;
}

typedef struct {
    const rfi_curve *curve;
    const rfi_trace *trace;
    double ends[2];
} blend;

static rf_status sample_blend(void *job, const double t[RFI_SERIES_NODES],
                              vec2 values[RFI_SERIES_NODES])
{
    const blend *work = job;
    const rfi_curve *curve = work->curve;
    for (int i = 0; i < RFI_SERIES_NODES; i++) {
        const vec2 point = rfi_curve_point(curve, t[i]);
        const double s = (t[i] - curve->t0) / (curve->t1 - curve->t0);
        values[i] =
            (vec2){rfi_rigid_stream(work->trace, point) - work->trace->offset,
                   vec_dot(rfi_rigid_velocity(work->trace, point), rfi_curve_tangent(curve, t[i])) +
                       work->ends[0] + s * s * (3 - 2 * s) * (work->ends[1] - work->ends[0])};
    }
    return RF_OK;
}

static rf_status join_neighbours(rfi_domain *domain, int wall)
{
    rfi_trace *trace = domain->walls[wall].trace;
    blend work = {&domain->arcs[wall].curve, trace};
    for (int end = 0; end < 2; end++)
        work.ends[end] = slip_at_end(domain, wall, end);
    for (int end = 0; end < 2; end++)
        work.ends[end] = isnan(work.ends[end]) ? work.ends[!end] : work.ends[end];
    if (!(fabs(work.ends[0]) + fabs(work.ends[1]) > RFI_NOISE * domain->speed))
        return RF_OK;
    trace->kind = RFI_DATA_PROFILE;
    return rfi_series_fit(&domain->object.arena, sample_blend, &work, work.curve->t0,
                          work.curve->t1, (vec2){1, 1}, RFI_ROUNDOFF, &trace->profile);
}

rf_status rfi_describe_slip(rfi_domain *domain)
{
    for (int index = 0; index < domain->wall_count; index++) {
        rfi_wall *wall = &domain->walls[index];
        const rfi_trace *a = wall->trace, *b = domain->walls[wall->previous].trace;
        if (!wall->has_corner || (!rfi_slips(a) && !rfi_slips(b)))
            continue;
        wall->holds_fluid = a->order == 0 || b->order == 0
                                ? wall->angle > M_PI - RFI_NEARLY_STRAIGHT
                                : a->order != b->order || !rfi_is_smooth_joint(wall);
        RFI_TRY(check_corner(domain, index));
    }
    for (int wall = 0; wall < domain->wall_count; wall++)
        if (rfi_slips(domain->walls[wall].trace) && domain->walls[wall].has_corner)
            RFI_TRY(join_neighbours(domain, wall));
    return RF_OK;
}

/* Left to the splines, psi in such a corner would be lost to rounding in cells under 1e-6. */
rf_status rfi_hold_port_corners(rfi_domain *domain)
{
    for (int index = 0; index < domain->wall_count; index++) {
        rfi_wall *wall = &domain->walls[index];
        if (!rfi_is_port(wall->trace) || !rfi_is_port(domain->walls[wall->previous].trace) ||
            !rfi_corner_is_singular(wall))
            continue;
        RFI_TRY(check_resolvable(domain, index, "ports", "put a wall there, or use an outflow"));
        RFI_NEW(&domain->object.arena, wall->corner_trace, 1);
        *wall->corner_trace = (rfi_trace){.order = 2, .constant = domain->constant_count++};
    }
    return RF_OK;
}
