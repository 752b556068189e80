/* The trace that each kind of condition leaves on a wall. */
#include "problem/stretch.h"

enum { NODES = RFI_SERIES_NODES };

static void set_rigid(rfi_trace *trace, vec2 velocity, double spin, vec2 pivot)
{
    trace->kind = RFI_DATA_RIGID;
    trace->velocity = vec_along(velocity, -spin, vec_left(pivot));
    trace->spin = spin;
}

static rf_status find_pivot(const rfi_domain *domain, const rfi_condition *condition, int loop,
                            vec2 *pivot)
{
    *pivot = condition->has_pivot ? condition->pivot
                                  : domain->layout->boundary.loops.items[loop].centroid;
    if (!condition->has_pivot && condition->rate != 0 && loop == 0 && !condition->piece->is_piece)
        RFI_TRY(rf_geometry_centroid(condition->piece, &pivot->x, &pivot->y));
    *pivot = rfi_to_local(domain, *pivot);
    return RF_OK;
}

/* Along the wall's own direction, which is clockwise round a body. */
static double sliding_speed(const rfi_stretch *part)
{
    return part->loop ? -part->conditions[RFI_FIELD_PSI]->rate
                      : part->conditions[RFI_FIELD_PSI]->rate;
}

/* On a line or a circle, sliding is a rigid motion. */
static void set_sliding(const rfi_stretch *part, rfi_trace *trace)
{
    const rfi_curve *curve = &part->arc.curve;
    const double speed = sliding_speed(part);
    if (curve->kind == RFI_CURVE_LINE)
        set_rigid(trace, vec_scale(speed, rfi_curve_tangent(curve, curve->t0)), 0, curve->origin);
    else if (rfi_curve_is_circle(curve))
        set_rigid(trace, (vec2){0, 0}, speed * rfi_curve_curvature(curve, curve->t0),
                  curve->origin);
    else
        trace->kind = RFI_DATA_PROFILE;
}

/* The flow leaves through the far wall that lies downstream, and is given on the others. */
static void set_far(const rfi_domain *domain, const rfi_stretch *part, rfi_trace *trace)
{
    const double downstream = domain->poiseuille_peak < 0 ? -1 : 1;
    if (downstream * rfi_curve_tangent(&part->arc.curve, part->arc.curve.t0).y > 0.5) {
        trace->order = 0;
    } else if (domain->layout->extent == RFI_CHANNEL && rfi_is_viscous(domain->equation)) {
        trace->kind = RFI_DATA_PARABOLIC;
        trace->peak = fabs(domain->poiseuille_peak);
    } else {
        trace->velocity = domain->stream;
    }
}

rf_status rfi_trace_condition(const rfi_domain *domain, rfi_field field, rfi_stretch *part)
{
    const rfi_condition *condition = part->conditions[field];
    rfi_trace *trace = &part->traces[field];
    vec2 pivot;
    trace->constant = -1;
    trace->condition = condition;
    /* With no condition, a wall is at rest and a scalar is zero. */
    trace->order = field == RFI_FIELD_PSI && domain->equation != RF_EQUATION_POTENTIAL ? 2 : 1;
    if (field == RFI_FIELD_PSI && rfi_stretch_is_far(part))
        set_far(domain, part, trace);
    if (!condition)
        return RF_OK;
    if (condition->callback)
        trace->kind = RFI_DATA_PROFILE;
    switch (condition->kind) {
    case RFI_SET_RIGID:
        RFI_TRY(find_pivot(domain, condition, part->loop, &pivot));
        set_rigid(trace, rfi_vector_to_local(domain, condition->velocity),
                  condition->rate * domain->length, pivot);
        if (condition->slip_length > 0) {
            trace->order = 1;
            trace->role = RFI_SLIP_WALL;
            trace->slip_length = condition->slip_length / domain->length;
        }
        break;
    case RFI_SET_SLIDING:
        set_sliding(part, trace);
        break;
    case RFI_SET_PARABOLIC:
        trace->kind = RFI_DATA_PARABOLIC;
        trace->peak = condition->rate;
        break;
    case RFI_SET_STREAM_DATA:
        trace->given_stream = true;
        break;
    case RFI_SET_OUTFLOW:
        trace->order = 0;
        break;
    case RFI_SET_PRESSURE:
        trace->order = 0;
        trace->role = RFI_PRESSURE_PORT;
        trace->offset = condition->rate * domain->length / domain->viscosity;
        break;
    case RFI_SET_FLOW_RATE:
        trace->order = 0;
        trace->role = RFI_RATE_PORT;
        trace->rate = condition->rate / rfi_flow_unit(domain);
        break;
    case RFI_SET_VALUE:
        trace->offset = condition->rate;
        break;
    case RFI_SET_MIXED:
        trace->order = 0;
        trace->offset = condition->rate * domain->length;
        trace->transfer = condition->transfer * domain->length;
        break;
    case RFI_SET_VELOCITY:
    case RFI_SET_CIRCULATION:
    case RFI_SET_KUTTA:
        break;
    }
    return RF_OK;
}

typedef struct {
    const rfi_domain *domain;
    const rfi_stretch *part;
    rfi_field field;
} profile_source;

/* psi and its inward derivative for stream data; otherwise dpsi/dt in place of psi. */
static rf_status sample_profile(void *job, const double t[NODES], vec2 values[NODES])
{
    const rfi_domain *domain = ((const profile_source *)job)->domain;
    const rfi_stretch *part = ((const profile_source *)job)->part;
    const rfi_callback *callback = part->conditions[RFI_FIELD_PSI]->callback;
    rf_context *context = domain->object.context;
    double x[NODES], y[NODES], normal_x[NODES], normal_y[NODES], first[NODES], second[NODES];
    vec2 p[NODES][2];
    for (int i = 0; i < NODES; i++) {
        rfi_curve_evaluate(&part->arc.curve, t[i], 1, p[i]);
        const vec2 point = rfi_to_user(domain, p[i][0]),
                   inward = rfi_vector_to_user(domain, vec_left(vec_unit(p[i][1])));
        vec_store(point, x, y, i);
        normal_x[i] = -inward.x;
        normal_y[i] = -inward.y;
        first[i] = second[i] = NAN;
        values[i] = (vec2){0, sliding_speed(part)};
    }
    if (part->traces[RFI_FIELD_PSI].given_stream) {
        const rf_stream_data_fn data = (rf_stream_data_fn)callback->function;
        RFI_TRY(rfi_poll(context));
        RFI_WATCH(context, NULL);
        RFI_TRY(rfi_callback_status(
            context, "stream data",
            data(callback->user, NODES, x, y, normal_x, normal_y, first, second)));
        RFI_TRY(rfi_callback_values(context, "stream data", NODES, x, y, first));
        RFI_TRY(rfi_callback_values(context, "stream data", NODES, x, y, second));
        for (int i = 0; i < NODES; i++)
            values[i] = (vec2){first[i] / domain->length, -second[i]};
    } else if (callback) {
        RFI_TRY(rfi_callback_vectors(callback, "inflow", NODES, x, y, first, second));
        for (int i = 0; i < NODES; i++) {
            const vec2 velocity = rfi_vector_to_local(domain, (vec2){first[i], second[i]});
            values[i] = (vec2){vec_cross(velocity, p[i][1]), vec_dot(velocity, vec_unit(p[i][1]))};
        }
    }
    return RF_OK;
}

/* A scalar's value or flux, or a port's pressure. */
static rf_status sample_scalar(void *job, const double t[NODES], vec2 values[NODES])
{
    const profile_source *source = job;
    const rfi_domain *domain = source->domain;
    const rfi_condition *condition = source->part->conditions[source->field];
    const bool value = condition->kind == RFI_SET_VALUE,
               pressure = condition->kind == RFI_SET_PRESSURE;
    const double unit = value ? 1 : domain->length / (pressure ? domain->viscosity : 1);
    vec2 points[NODES];
    double data[NODES];
    for (int i = 0; i < NODES; i++)
        points[i] = rfi_curve_point(&source->part->arc.curve, t[i]);
    RFI_TRY(rfi_sample_function(domain, condition->callback,
                                value      ? "value"
                                : pressure ? "pressure"
                                           : "flux",
                                NODES, points, data, NULL));
    for (int i = 0; i < NODES; i++)
        values[i] = (vec2){data[i] * unit, 0};
    return RF_OK;
}

/* The stretches of the curve that the caller's spikes touch. */
static rf_status find_suspects(rfi_arena *arena, const rfi_domain *domain, const rfi_curve *curve,
                               rfi_doubles *suspects)
{
    RFI_FOR_EACH (spike, domain->spikes) {
        const double t = rfi_curve_nearest(curve, spike->point),
                     reach = spike->width / rfi_curve_speed(curve, t);
        if (vec_distance(rfi_curve_point(curve, t), spike->point) > spike->width)
            continue;
        RFI_PUSH(arena, *suspects, greater(curve->t0, t - reach));
        RFI_PUSH(arena, *suspects, lesser(curve->t1, t + reach));
    }
    return RF_OK;
}

rf_status rfi_fit_profile(rfi_domain *domain, rfi_field field, rfi_stretch *part)
{
    rfi_trace *trace = &part->traces[field];
    if (trace->kind != RFI_DATA_PROFILE)
        return RF_OK;
    const rfi_curve *curve = &part->arc.curve;
    rfi_series *profile = &trace->profile;
    const double length = rfi_curve_rough_length(curve);
    const double noise = 8 * DBL_EPSILON * vec_length(rfi_to_user(domain, part->arc.start)) /
                         (length * domain->length);
    const vec2 weight = {(trace->given_stream ? 1 : curve->t1 - curve->t0) / length, 1};
    profile_source source = {domain, part, field};
    const bool scalar = field == RFI_FIELD_SCALAR || trace->order == 0;
    RFI_SCRATCH(scratch, domain->object.context);
    rfi_doubles suspects = {0};
    RFI_TRY(find_suspects(scratch, domain, curve, &suspects));
    RFI_TRY(rfi_series_fit_data(&domain->object.arena, scalar ? sample_scalar : sample_profile,
                                &source, curve->t0, curve->t1, weight, noise, &suspects, profile));
    double stream = 0;
    for (size_t i = 0; i < profile->panels.count && !trace->given_stream && !scalar; i++)
        stream = rfi_panel_integrate_x(&profile->panels.items[i], stream);
    profile->periodic = curve->closed;
    domain->misfit = greater(domain->misfit, profile->misfit);
    return RF_OK;
}
