/* Turns the layout's arcs and the user's conditions into walls with data in local coordinates. */
#include "problem/stretch.h"

enum { MAX_JUMPS = 256 };

/* A wall whose velocity has more kinks, as from a table, is cut only where that jumps. */
enum { MOST_KINKS = 64 };

/* Relative to the velocity, and in radians: differences that turning and moving a shape leave. */
static const double SAME_VELOCITY = 1e-14, SAME_DIRECTION = 1e-12;

static bool same_trace(const rfi_stretch *first, const rfi_stretch *second, int field)
{
    const rfi_trace *a = &first->traces[field], *b = &second->traces[field];
    if (a->order != b->order || a->kind != b->kind || a->offset != b->offset ||
        a->transfer != b->transfer || a->role != b->role || a->slip_length != b->slip_length)
        return false;
    if (a->kind != RFI_DATA_RIGID || rfi_is_port(a))
        return first->conditions[field] == second->conditions[field];
    return a->spin == b->spin &&
           vec_distance(a->velocity, b->velocity) <= SAME_VELOCITY * vec_length(a->velocity);
}

static bool is_same_curve(const rfi_curve *first, const rfi_curve *second)
{
    if (first->kind != second->kind ||
        fabs(vec_angle(rfi_curve_tangent(first, first->t1),
                       rfi_curve_tangent(second, second->t0))) > SAME_DIRECTION)
        return false;
    return first->kind == RFI_CURVE_LINE ||
           (first->series == second->series && (!first->series || first->series->periodic) &&
            vec_distance(first->origin, second->origin) + vec_distance(first->a, second->a) +
                    vec_distance(first->b, second->b) ==
                0);
}

/* If `part` only goes on along the curve of `into`, so that there is no corner between them, takes
 * it in. Edges that are short, or far from the origin, agree only to within the slack. */
static bool absorb(const rfi_domain *domain, rfi_stretch *into, const rfi_stretch *part)
{
    for (int field = 0; field < RFI_FIELD_COUNT; field++)
        if (!same_trace(into, part, field))
            return false;
    if (rfi_stretch_is_far(into) != rfi_stretch_is_far(part))
        return false;
    if (is_same_curve(&into->arc.curve, &part->arc.curve)) {
        into->arc.end = part->arc.end;
        into->arc.curve.t1 += part->arc.curve.t1 - part->arc.curve.t0;
    } else if (into->arc.curve.series || !rfi_arc_absorb(&into->arc, &part->arc, domain->slack)) {
        return false;
    }
    into->arc_count++;
    return true;
}

static bool continues(const rfi_domain *domain, rfi_stretch before, const rfi_stretch *part)
{
    return absorb(domain, &before, part);
}

static rf_status add_wall(rfi_domain *domain, rfi_stretch *part)
{
    rfi_wall wall = {
        .far = rfi_stretch_is_far(part), .loop = part->loop, .arc_count = part->arc_count};
    if (part->arc.curve.kind == RFI_CURVE_LINE)
        part->arc.curve = rfi_curve_segment(part->arc.start, part->arc.end);
    for (int field = 0; field < RFI_FIELD_COUNT; field++)
        RFI_TRY(rfi_fit_profile(domain, (rfi_field)field, part));
    RFI_COPY(&domain->object.arena, wall.traces, part->traces, RFI_FIELD_COUNT);
    wall.trace = &wall.traces[domain->field];
    domain->has_open_wall |= rfi_is_open(wall.trace);
    domain->has_ports |= rfi_is_port(wall.trace);
    domain->has_slip |= rfi_slips(wall.trace);
    domain->arcs[domain->wall_count] = part->arc;
    domain->walls[domain->wall_count++] = wall;
    return RF_OK;
}

/* Where the data jump, or a velocity has a kink, the wall is cut, so that there is a corner like
 * any other. The walls after the first count no arcs. */
static rf_status add_cut_walls(rfi_arena *scratch, rfi_domain *domain, rfi_stretch *part,
                               size_t *jumps)
{
    const double misfit = domain->misfit;
    const rfi_stretch whole = *part;
    const rfi_curve *curve = &part->arc.curve;
    const rfi_trace *trace = &part->traces[domain->field];
    const bool flow = domain->field == RFI_FIELD_PSI && trace->order > 0;
    rfi_doubles cuts = {0};
    RFI_TRY(add_wall(domain, part));
    if (trace->kind != RFI_DATA_PROFILE || (flow && !domain->options.parts_sides))
        return RF_OK;
    const double rate = flow ? (curve->t1 - curve->t0) / rfi_curve_rough_length(curve) : 0;
    RFI_TRY(rfi_series_breaks(scratch, &trace->profile, rate, flow, &cuts));
    if (flow && (cuts.count > MOST_KINKS || *jumps + cuts.count > MAX_JUMPS / 2)) {
        cuts.count = 0;
        RFI_TRY(rfi_series_breaks(scratch, &trace->profile, rate, false, &cuts));
    }
    /* One wall cannot carry two values at the corner where it meets itself. */
    if (cuts.count == curve->closed && (!flow || curve->closed) &&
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
        rfi_stretch cut = whole;
        cut.arc.curve = rfi_curve_part(*curve, is_first ? first : cuts.items[k - 1], cuts.items[k]);
        cut.arc.curve.closed = false;
        cut.arc.start = is_first ? start : domain->arcs[domain->wall_count - 1].end;
        cut.arc.end = k + 1 < cuts.count ? rfi_curve_point(curve, cuts.items[k])
                      : curve->closed    ? start
                                         : whole.arc.end;
        cut.arc_count = is_first ? whole.arc_count : 0;
        RFI_TRY(add_wall(domain, &cut));
    }
    return RF_OK;
}

static rf_status add_loop(rfi_arena *scratch, rfi_domain *domain, int index, rfi_stretch *all,
                          size_t *jumps)
{
    const rfi_loop *loop = &domain->layout->boundary.loops.items[index];
    rfi_stretch *parts = all + loop->first;
    const int count = loop->count, first_wall = domain->wall_count;
    for (int i = 0; i < count; i++) {
        parts[i].loop = index;
        for (int field = 0; field < RFI_FIELD_COUNT; field++)
            RFI_TRY(rfi_trace_condition(domain, (rfi_field)field, &parts[i]));
    }
    int start = 0;
    while (start < count && (parts[start].arc.curve.closed ||
                             continues(domain, parts[(start + count - 1) % count], &parts[start])))
        start++;
    for (int i = 0; i < count;) {
        rfi_stretch merged = parts[(start + i) % count];
        domain->wall_of_arc[loop->first + (start + i) % count] = domain->wall_count;
        for (i++; i < count && absorb(domain, &merged, &parts[(start + i) % count]); i++)
            domain->wall_of_arc[loop->first + (start + i) % count] = domain->wall_count;
        merged.arc.curve.closed = start == count && merged.arc_count == count;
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
    const size_t room = boundary->arcs.count + MAX_JUMPS;
    size_t jumps = 0;
    rfi_stretch *parts;
    RFI_NEW(scratch, parts, boundary->arcs.count);
    RFI_NEW_RAW(arena, domain->arcs, room);
    RFI_NEW_RAW(arena, domain->walls, room);
    RFI_NEW(arena, domain->wall_of_arc, boundary->arcs.count);
    RFI_NEW(arena, domain->loops, boundary->loops.count);
    for (size_t i = 0; i < boundary->arcs.count; i++)
        parts[i] = (rfi_stretch){.arc = rfi_arc_undo(&boundary->arcs.items[i], domain->frame),
                                 .arc_count = 1};
    for (size_t k = 0; k < problem->conditions.count; k++) {
        const rfi_condition *condition = &problem->conditions.items[k];
        rfi_ints arcs;
        RFI_TRY(rfi_find_arcs(scratch, &domain->layout->names, condition->piece, &arcs));
        RFI_CHECK(
            scratch->context,
            arcs.count || condition->kind != RFI_SET_FLOW_RATE || condition->rate == 0,
            RF_ERROR_PROBLEM,
            "the rate %g goes into a pocket that has no way out; open a passage, or remove it",
            condition->rate);
        for (size_t i = 0; i < arcs.count; i++)
            parts[arcs.items[i]].conditions[condition->field] = condition;
    }
    domain->body_count = (int)boundary->loops.count - 1;
    for (int index = 0; index <= domain->body_count; index++)
        RFI_TRY(add_loop(scratch, domain, index, parts, &jumps));
    return RF_OK;
}
