/* Turns the layout's arcs and the user's conditions into walls with data in local coordinates. */
#include "problem/domain.h"

#include <float.h>

enum { NODES = RFI_SERIES_NODES, MAX_JUMPS = 256 };

typedef struct {
    rfi_arc arc;
    rfi_wall wall;
    const rfi_condition *condition; /* NULL for a wall at rest or a far wall */
} stretch;

static void set_rigid(rfi_wall *wall, vec2 velocity, double spin, vec2 pivot)
{
    wall->kind = RFI_WALL_RIGID;
    wall->velocity = vec_along(velocity, -spin, vec_left(pivot));
    wall->spin = spin;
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
static double sliding_speed(const stretch *part)
{
    return part->wall.loop ? -part->condition->rate : part->condition->rate;
}

/* On a line or a circle, sliding is a rigid motion. */
static void set_sliding(stretch *part)
{
    const rfi_curve *curve = &part->arc.curve;
    const double speed = sliding_speed(part);
    if (curve->kind == RFI_CURVE_LINE)
        set_rigid(&part->wall, vec_scale(speed, rfi_curve_tangent(curve, curve->t0)), 0,
                  curve->origin);
    else if (rfi_curve_is_circle(curve))
        set_rigid(&part->wall, (vec2){0, 0}, speed * rfi_curve_curvature(curve, curve->t0),
                  curve->origin);
    else
        part->wall.kind = RFI_WALL_PROFILE;
}

/* The flow leaves through the far wall that lies downstream, and is given on the others. */
static void set_far(const rfi_domain *domain, stretch *part)
{
    const double downstream = domain->poiseuille_peak < 0 ? -1 : 1;
    part->wall.far = true;
    if (downstream * rfi_curve_tangent(&part->arc.curve, part->arc.curve.t0).y > 0.5) {
        part->wall.kind = RFI_WALL_OUTFLOW;
    } else if (domain->layout->extent == RFI_CHANNEL && rfi_is_viscous(domain->equation)) {
        part->wall.kind = RFI_WALL_PARABOLIC;
        part->wall.peak = fabs(domain->poiseuille_peak);
    } else {
        part->wall.velocity = domain->stream;
    }
}

static rf_status apply_condition(const rfi_domain *domain, stretch *part)
{
    const rfi_condition *condition = part->condition;
    vec2 pivot;
    if (part->arc.source < 0)
        set_far(domain, part);
    if (!condition)
        return RF_OK;
    switch (condition->kind) {
    case RFI_SET_RIGID:
        RFI_TRY(find_pivot(domain, condition, part->wall.loop, &pivot));
        set_rigid(&part->wall, rfi_vector_to_local(domain, condition->velocity),
                  condition->rate * domain->length, pivot);
        break;
    case RFI_SET_SLIDING:
        set_sliding(part);
        break;
    case RFI_SET_PARABOLIC:
        part->wall.kind = RFI_WALL_PARABOLIC;
        part->wall.peak = condition->rate;
        break;
    case RFI_SET_OUTFLOW:
        part->wall.kind = RFI_WALL_OUTFLOW;
        break;
    case RFI_SET_VALUE:
        part->wall.kind = condition->callback ? RFI_WALL_PROFILE : RFI_WALL_RIGID;
        part->wall.offset = condition->rate;
        break;
    case RFI_SET_MIXED:
        part->wall.kind = RFI_WALL_OUTFLOW;
        part->wall.offset = condition->rate * domain->length;
        part->wall.transfer = condition->transfer * domain->length;
        break;
    case RFI_SET_CIRCULATION:
    case RFI_SET_KUTTA:
        break;
    default:
        part->wall.kind = RFI_WALL_PROFILE;
        part->wall.given_stream = condition->kind == RFI_SET_STREAM_DATA;
    }
    return RF_OK;
}

static bool has_scalar_function(const stretch *part)
{
    return part->condition && part->condition->kind >= RFI_SET_VALUE && part->condition->callback;
}

static bool same_condition(const stretch *a, const stretch *b)
{
    if (a->wall.kind != b->wall.kind || a->wall.far != b->wall.far ||
        a->wall.offset != b->wall.offset || a->wall.transfer != b->wall.transfer)
        return false;
    if (has_scalar_function(a) || has_scalar_function(b))
        return a->condition == b->condition;
    if (a->wall.kind == RFI_WALL_RIGID)
        return a->wall.spin == b->wall.spin && vec_distance(a->wall.velocity, b->wall.velocity) <=
                                                   1e-14 * vec_length(a->wall.velocity);
    return a->wall.kind == RFI_WALL_OUTFLOW || a->condition == b->condition;
}

/* Whether `b` only goes on along the curve of `a`, so that there is no corner between them. */
static bool continues(const stretch *a, const stretch *b)
{
    const rfi_curve *first = &a->arc.curve, *second = &b->arc.curve;
    if (first->kind != second->kind || !same_condition(a, b) ||
        fabs(vec_angle(rfi_curve_tangent(first, first->t1),
                       rfi_curve_tangent(second, second->t0))) > 1e-12)
        return false;
    return first->kind == RFI_CURVE_LINE ||
           (first->series == second->series && (!first->series || first->series->periodic) &&
            vec_distance(first->origin, second->origin) + vec_distance(first->a, second->a) +
                    vec_distance(first->b, second->b) ==
                0);
}

static void absorb(stretch *into, const stretch *part)
{
    into->arc.end = part->arc.end;
    into->arc.curve.t1 += part->arc.curve.t1 - part->arc.curve.t0;
    into->wall.arc_count++;
}

typedef struct {
    const rfi_domain *domain;
    const stretch *part;
} profile_source;

/* psi and its inward derivative for stream data; otherwise dpsi/dt in place of psi. */
static rf_status sample_profile(void *job, const double t[NODES], vec2 values[NODES])
{
    const rfi_domain *domain = ((const profile_source *)job)->domain;
    const stretch *part = ((const profile_source *)job)->part;
    const rfi_callback *callback = part->condition->callback;
    rf_context *context = domain->object.context;
    double x[NODES], y[NODES], normal_x[NODES], normal_y[NODES], first[NODES], second[NODES];
    vec2 p[NODES][2];
    for (int i = 0; i < NODES; i++) {
        rfi_curve_evaluate(&part->arc.curve, t[i], 1, p[i]);
        const vec2 point = rfi_to_user(domain, p[i][0]),
                   inward = rfi_vector_to_user(domain, vec_left(vec_unit(p[i][1])));
        x[i] = point.x;
        y[i] = point.y;
        normal_x[i] = -inward.x;
        normal_y[i] = -inward.y;
        first[i] = second[i] = NAN;
        values[i] = (vec2){0, sliding_speed(part)};
    }
    if (part->wall.given_stream) {
        const rf_stream_data_fn data = (rf_stream_data_fn)callback->function;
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

static rf_status sample_scalar(void *job, const double t[NODES], vec2 values[NODES])
{
    const profile_source *source = job;
    const rfi_condition *condition = source->part->condition;
    const bool value = condition->kind == RFI_SET_VALUE;
    vec2 points[NODES];
    double data[NODES];
    for (int i = 0; i < NODES; i++)
        points[i] = rfi_curve_point(&source->part->arc.curve, t[i]);
    RFI_TRY(rfi_sample_scalar(source->domain, condition->callback, value ? "value" : "flux", NODES,
                              points, data));
    for (int i = 0; i < NODES; i++)
        values[i] = (vec2){value ? data[i] : data[i] * source->domain->length, 0};
    return RF_OK;
}

static rf_status fit_profile(rfi_domain *domain, stretch *part)
{
    const rfi_curve *curve = &part->arc.curve;
    rfi_series *profile = &part->wall.profile;
    const double length = rfi_curve_rough_length(curve);
    const double noise = 8 * DBL_EPSILON * vec_length(rfi_to_user(domain, part->arc.start)) /
                         (length * domain->length);
    const vec2 weight = {(part->wall.given_stream ? 1 : curve->t1 - curve->t0) / length, 1};
    profile_source source = {domain, part};
    const bool scalar = has_scalar_function(part);
    RFI_TRY(rfi_series_fit(&domain->object.arena, scalar ? sample_scalar : sample_profile, &source,
                           curve->t0, curve->t1, weight, noise, profile));
    double stream = 0;
    for (size_t i = 0; i < profile->panels.count && !part->wall.given_stream && !scalar; i++)
        stream = rfi_panel_integrate_x(&profile->panels.items[i], stream);
    profile->periodic = curve->closed;
    domain->misfit = greater(domain->misfit, profile->misfit);
    return RF_OK;
}

static rf_status add_wall(rfi_domain *domain, stretch *part)
{
    if (part->arc.curve.kind == RFI_CURVE_LINE)
        part->arc.curve = rfi_curve_segment(part->arc.start, part->arc.end);
    if (part->wall.kind == RFI_WALL_PROFILE || has_scalar_function(part))
        RFI_TRY(fit_profile(domain, part));
    domain->has_outflow |= part->wall.kind == RFI_WALL_OUTFLOW;
    domain->arcs[domain->wall_count] = part->arc;
    domain->walls[domain->wall_count++] = part->wall;
    return RF_OK;
}

/* Where a scalar's data jump, the wall is cut, so that the jump is a corner like any other. The
 * walls after the first count no arcs. */
static rf_status add_cut_walls(rfi_arena *scratch, rfi_domain *domain, stretch *part, size_t *jumps)
{
    const double misfit = domain->misfit;
    const stretch whole = *part;
    const rfi_curve *curve = &part->arc.curve;
    rfi_doubles cuts = {0};
    RFI_TRY(add_wall(domain, part));
    if (has_scalar_function(part))
        RFI_TRY(rfi_series_jumps(scratch, &part->wall.profile, &cuts));
    /* One wall cannot carry two values at the corner where it meets itself. */
    if (has_scalar_function(part) && cuts.count == curve->closed &&
        (curve->closed || vec_distance(whole.arc.start, whole.arc.end) == 0))
        RFI_PUSH(scratch, cuts,
                 (curve->closed ? cuts.items[0] : curve->t0) + (curve->t1 - curve->t0) / 2);
    if (!cuts.count)
        return RF_OK;
    domain->misfit = misfit;
    domain->wall_count--;
    const double first = curve->closed ? cuts.items[0] : curve->t0;
    RFI_PUSH(scratch, cuts, curve->closed ? first + (curve->t1 - curve->t0) : curve->t1);
    *jumps += cuts.count - 1;
    RFI_CHECK(scratch->context, *jumps <= MAX_JUMPS, RF_ERROR_LIMIT,
              "the boundary data jump in over %d places; smooth them", MAX_JUMPS);
    const vec2 start = curve->closed ? rfi_curve_point(curve, first) : whole.arc.start;
    for (size_t k = curve->closed; k < cuts.count; k++) {
        const bool is_first = k == curve->closed;
        stretch cut = whole;
        cut.arc.curve = rfi_curve_part(*curve, is_first ? first : cuts.items[k - 1], cuts.items[k]);
        cut.arc.curve.closed = false;
        cut.arc.start = is_first ? start : domain->arcs[domain->wall_count - 1].end;
        cut.arc.end = k + 1 < cuts.count ? rfi_curve_point(curve, cuts.items[k])
                      : curve->closed    ? start
                                         : whole.arc.end;
        cut.wall.arc_count = is_first ? whole.wall.arc_count : 0;
        RFI_TRY(add_wall(domain, &cut));
    }
    return RF_OK;
}

static rf_status add_loop(rfi_arena *scratch, rfi_domain *domain, int index, stretch *all,
                          size_t *jumps)
{
    const rfi_loop *loop = &domain->layout->boundary.loops.items[index];
    stretch *parts = all + loop->first;
    const int count = loop->count, first_wall = domain->wall_count;
    for (int i = 0; i < count; i++) {
        parts[i].wall.loop = index;
        RFI_TRY(apply_condition(domain, &parts[i]));
    }
    int start = 0;
    while (start < count && (parts[start].arc.curve.closed ||
                             continues(&parts[(start + count - 1) % count], &parts[start])))
        start++;
    for (int i = 0; i < count;) {
        stretch merged = parts[(start + i) % count];
        domain->wall_of_arc[loop->first + (start + i) % count] = domain->wall_count;
        for (i++; i < count && continues(&merged, &parts[(start + i) % count]); i++) {
            absorb(&merged, &parts[(start + i) % count]);
            domain->wall_of_arc[loop->first + (start + i) % count] = domain->wall_count;
        }
        merged.arc.curve.closed = start == count;
        RFI_TRY(add_cut_walls(scratch, domain, &merged, jumps));
    }
    domain->loops[index] =
        (rfi_loop){first_wall, domain->wall_count - first_wall, loop->area / square(domain->length),
                   rfi_to_local(domain, loop->centroid), loop->frame_arcs};
    return RF_OK;
}

rf_status rfi_build_walls(rfi_arena *scratch, rfi_domain *domain, const rf_problem *problem)
{
    const rfi_boundary *boundary = &domain->layout->boundary;
    rfi_arena *arena = &domain->object.arena;
    const size_t room =
        boundary->arcs.count + (problem->equation == RF_EQUATION_POISSON ? MAX_JUMPS : 0);
    size_t jumps = 0;
    stretch *parts;
    RFI_NEW(scratch, parts, boundary->arcs.count);
    RFI_NEW(arena, domain->arcs, room);
    RFI_NEW(arena, domain->walls, room);
    RFI_NEW(arena, domain->wall_of_arc, boundary->arcs.count);
    RFI_NEW(arena, domain->loops, boundary->loops.count);
    for (size_t i = 0; i < boundary->arcs.count; i++)
        parts[i] = (stretch){.arc = rfi_arc_undo(&boundary->arcs.items[i], domain->frame),
                             .wall.arc_count = 1};
    for (size_t k = 0; k < problem->conditions.count; k++) {
        rfi_ints arcs;
        RFI_TRY(rfi_select_arcs(scratch, &domain->layout->names, problem->conditions.items[k].piece,
                                &arcs));
        for (size_t i = 0; i < arcs.count; i++)
            parts[arcs.items[i]].condition = &problem->conditions.items[k];
    }
    domain->body_count = (int)boundary->loops.count - 1;
    for (int index = 0; index <= domain->body_count; index++)
        RFI_TRY(add_loop(scratch, domain, index, parts, &jumps));
    return RF_OK;
}
