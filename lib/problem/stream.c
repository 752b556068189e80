/* Makes psi continuous along the boundary, checks that the flows balance, and numbers the unknown
 * constants: one for each solid, then one for each further chain, and last the free wells' flows.
 * A *chain* is the walls from one open wall to the next. A port with a given rate is part of it. */
#include "problem/rates.h"

/* What a mismatch in psi is put down to, before the data are refused: rounding in the flux and in
 * psi's own value, and margins over the misfit of the data and the slack of the geometry. */
static const double FLUX_ROUNDING = 1e-11, PSI_ROUNDING = 1e-13, MISFITS = 10, SLACKS = 100;

static double stream_at(const rfi_domain *domain, int wall, double fraction)
{
    return rfi_wall_datum(domain, wall, rfi_curve_at(&domain->arcs[wall].curve, fraction));
}

static bool is_open(const rfi_domain *domain, int wall)
{
    return rfi_is_open(domain->walls[wall].trace);
}

/* The wall after this one in the chain that starts at `first`, or -1. */
static int next_in_chain(const rfi_domain *domain, int first, int wall)
{
    const int next = domain->walls[wall].next;
    return next == first || is_open(domain, next) ? -1 : next;
}

#define FOR_CHAIN(wall, domain, first) \
    for (int wall = (first); (wall) >= 0; (wall) = next_in_chain(domain, first, wall))

static void shift_chain(rfi_domain *domain, int first, double by, int constant)
{
    FOR_CHAIN (wall, domain, first) {
        if (rfi_psi_is_free(domain, wall))
            continue;
        domain->walls[wall].trace->offset += by;
        domain->walls[wall].trace->constant = constant;
    }
}

/* A mismatch in psi that rounding, or the fit of the data, can explain. */
static double flux_slack(const rfi_domain *domain, int loop)
{
    const double size = box_extent(domain->loop_boxes[loop]);
    return domain->speed * ((FLUX_ROUNDING + MISFITS * domain->misfit) * size +
                            SLACKS * domain->slack * greater(size, 1));
}

/* Walls in one rigid motion get the same psi to the last bit. Their ends may be apart by rounding,
 * and a jump of that size holds real energy in a cusp or beside a very short wall. */
static double continuing_offset(const rfi_domain *domain, int wall)
{
    const rfi_wall *data = &domain->walls[wall], *before = &domain->walls[data->previous];
    if (data->trace->kind == RFI_DATA_RIGID && before->trace->kind == RFI_DATA_RIGID &&
        data->trace->spin == before->trace->spin &&
        vec_distance(data->trace->velocity, before->trace->velocity) == 0)
        return before->trace->offset;
    return stream_at(domain, data->previous, 1) - stream_at(domain, wall, 0);
}

typedef struct {
    int first;
    int given;     /* a wall on which the user gave psi, or -1 */
    double inflow; /* through all its walls */
} chain;

typedef RFI_LIST(chain) chains;

static rf_status join_chain(rfi_domain *domain, chain *own)
{
    int *given = &own->given;
    double level = 0; /* at the end of the last wall */
    *given = -1;
    FOR_CHAIN (wall, domain, own->first) {
        rfi_wall *data = &domain->walls[wall];
        if (rfi_psi_is_free(domain, wall)) {
            const double rate = rfi_ends_rate(domain, wall) ? data->trace->rate : 0;
            level -= rate;
            own->inflow += rate;
            continue;
        }
        if (wall != own->first)
            data->trace->offset = rfi_psi_is_free(domain, data->previous)
                                      ? level - stream_at(domain, wall, 0)
                                      : continuing_offset(domain, wall);
        level = stream_at(domain, wall, 1);
        own->inflow = stream_at(domain, own->first, 0) - level;
        if (!data->trace->given_stream)
            continue;
        if (*given < 0)
            *given = wall;
        const double jump = data->trace->offset - domain->walls[*given].trace->offset;
        const vec2 at = rfi_to_user(domain, domain->arcs[wall].start);
        RFI_CHECK(domain->object.context,
                  fabs(jump) <=
                      flux_slack(domain, data->loop) +
                          PSI_ROUNDING * fabs(stream_at(domain, wall, 0) - data->trace->offset),
                  RF_ERROR_PROBLEM,
                  "the given psi jumps by %g at (%g, %g); it must be continuous along the boundary",
                  -jump * domain->length, at.x, at.y);
    }
    if (*given >= 0)
        shift_chain(domain, own->first, -domain->walls[*given].trace->offset, -1);
    return RF_OK;
}

static rf_status find_chains(rfi_arena *scratch, rfi_domain *domain, int loop, chains *found)
{
    const int first = domain->loops[loop].first, end = first + domain->loops[loop].count;
    bool closed = true;
    for (int wall = first; wall < end; wall++)
        closed &= !is_open(domain, wall);
    for (int wall = first; wall < end; wall++)
        if (closed ? wall == domain->seams[loop]
                   : !is_open(domain, wall) && is_open(domain, domain->walls[wall].previous)) {
            chain own = {wall};
            RFI_TRY(join_chain(domain, &own));
            RFI_PUSH(scratch, *found, own);
        }
    return RF_OK;
}

/* Of a loop, by the wall before its seam. */
static bool has_open_wall(const rfi_domain *domain, int loop)
{
    return is_open(domain, domain->walls[domain->seams[loop]].previous);
}

static bool balances(const rfi_domain *domain, int loop, double inflow)
{
    return fabs(inflow) <= flux_slack(domain, loop) +
                               PSI_ROUNDING * fabs(stream_at(domain, domain->seams[loop], 0));
}

/* The pressure of a port with a rate is found from a flow through it, so its hole is a well even if
 * that rate is zero. */
static rf_status find_wells(rfi_domain *domain, const chains *loops)
{
    for (int loop = 1; loop <= domain->body_count; loop++)
        if (has_open_wall(domain, loop))
            RFI_TRY(rfi_add_well(domain, loop, 0));
    domain->has_drain = domain->wells.count && !has_open_wall(domain, 0);
    domain->free_wells = (int)domain->wells.count - domain->has_drain;
    double inflow = has_open_wall(domain, 0) ? 0 : loops->items->inflow;
    for (int loop = 1; loop <= domain->body_count; loop++) {
        if (has_open_wall(domain, loop))
            continue;
        const double own = loops[loop].items->inflow;
        if (balances(domain, loop, own) &&
            !rfi_psi_is_free(domain, domain->walls[domain->seams[loop]].previous))
            continue;
        RFI_TRY(rfi_add_well(domain, loop, own));
        inflow += own;
    }
    if (domain->has_drain)
        domain->wells.items[domain->free_wells].flow = -inflow;
    RFI_CHECK(domain->object.context, domain->has_open_wall || balances(domain, 0, inflow),
              RF_ERROR_PROBLEM,
              "the inflow does not balance: a net flux of %g enters the fluid; add an outflow or a "
              "port with a pressure, or make the flows sum to zero",
              inflow * rfi_flow_unit(domain));
    return rfi_find_turns(domain);
}

/* The outer boundary's lowest, then leftmost, point in the user's axes. */
static rf_status find_lowest_point(rfi_arena *scratch, const rfi_domain *domain, vec2 *point)
{
    const rfi_boundary *boundary = &domain->layout->boundary;
    rfi_region outer;
    RFI_TRY(rfi_region_build(scratch, (size_t)boundary->loops.items->count,
                             boundary->arcs.items + boundary->loops.items->first, &outer));
    vec2 best = {INFINITY, INFINITY};
    RFI_FOR_EACH (span, outer.spans)
        if (span->start.y <= outer.box.low.y + boundary->tolerance && span->start.x < best.x)
            best = span->start;
    *point = rfi_to_local(domain, best);
    return RF_OK;
}

/* The wall at the point where psi is zero, and the value of its data there. */
static rf_status find_reference(rfi_arena *scratch, rfi_domain *domain, int *wall, double *value)
{
    const rfi_extent extent = domain->layout->extent;
    if (extent == RFI_BOUNDED)
        RFI_TRY(find_lowest_point(scratch, domain, &domain->stream_origin));
    else
        domain->stream_origin = (vec2){domain->region.box.low.x, 0};
    const rfi_nearest nearest = rfi_region_nearest(&domain->region, domain->stream_origin);
    const rfi_arc *arc = &domain->arcs[nearest.arc];
    *wall = nearest.arc;
    if (!rfi_psi_is_free(domain, *wall)) {
        *value = rfi_wall_datum(domain, *wall, nearest.t);
    } else {
        const double slack = RFI_VERTEX_REACH * domain->slack;
        const bool at_start = vec_distance(arc->start, domain->stream_origin) <= slack;
        const bool at_end = vec_distance(arc->end, domain->stream_origin) <= slack;
        const int before = domain->walls[*wall].previous;
        const bool from_before = at_start && !rfi_psi_is_free(domain, before);
        *wall = from_before ? before : domain->walls[*wall].next;
        domain->shift_stream = !from_before && (!at_end || rfi_psi_is_free(domain, *wall));
        while (rfi_psi_is_free(domain, *wall))
            *wall = domain->walls[*wall].next;
        *value = stream_at(domain, *wall, from_before);
    }
    if (extent == RFI_PLANE) {
        domain->shift_stream = true;
        domain->stream_origin = domain->arcs[domain->loops[1].first].start;
    }
    return RF_OK;
}

static rf_status float_level(rfi_arena *scratch, rfi_domain *domain)
{
    RFI_CHECK(scratch->context, domain->has_ports || domain->wells.count, RF_ERROR_PROBLEM,
              "the whole outer boundary is an outflow, which leaves the flow undetermined; give "
              "the velocity on part of it");
    domain->level_floats = true;
    return find_lowest_point(scratch, domain, &domain->stream_origin);
}

static rf_status connect_outer(rfi_arena *scratch, rfi_domain *domain, const chains *outer)
{
    if (rfi_psi_is_free(domain, domain->seams[0]))
        return float_level(scratch, domain);
    for (size_t k = 0; k < outer->count; k++)
        shift_chain(domain, outer->items[k].first, 0, (int)k);
    int reference;
    double value;
    RFI_TRY(find_reference(scratch, domain, &reference, &value));
    /* Chains on which the user gave psi share one constant, so that the flux between them holds. */
    const chain *pinned = &outer->items[domain->walls[reference].trace->constant];
    int given_constant = pinned->given >= 0 ? -1 : -2;
    RFI_FOR_EACH (each, *outer) {
        const bool given = each->given >= 0;
        domain->outflows_float |= given && given_constant != -2 && each != pinned;
        if (given && given_constant == -2)
            given_constant = domain->constant_count++;
        shift_chain(domain, each->first, -value,
                    each == pinned ? -1
                    : given        ? given_constant
                                   : domain->constant_count++);
    }
    RFI_CHECK(scratch->context,
              !domain->outflows_float || (!domain->has_ports && !domain->wells.count),
              RF_ERROR_UNSUPPORTED,
              "psi is given on both sides of an opening, which fixes its flow and cannot be "
              "combined with ports or with a net flow through a hole; give that opening a rate");
    return RF_OK;
}

static bool is_solid(const rfi_domain *domain, int loop)
{
    return !rfi_psi_is_free(domain, domain->walls[domain->seams[loop]].previous);
}

static void connect_hole(rfi_domain *domain, const chains *own)
{
    RFI_FOR_EACH (each, *own)
        if (!rfi_psi_is_free(domain, each->first))
            shift_chain(domain, each->first,
                        each->given < 0 ? -stream_at(domain, each->first, 0) : 0,
                        domain->constant_count++);
}

rf_status rfi_connect_stream(rfi_arena *scratch, rfi_domain *domain)
{
    const size_t loop_count = (size_t)domain->body_count + 1;
    chains *loops;
    RFI_NEW(scratch, loops, loop_count);
    RFI_NEW(&domain->object.arena, domain->seams, loop_count);
    RFI_NEW(&domain->object.arena, domain->solids, loop_count);
    RFI_NEW(&domain->object.arena, domain->solid_boxes, loop_count);
    RFI_TRY(rfi_check_rates(scratch, domain));
    for (int loop = 0; loop <= domain->body_count; loop++) {
        domain->seams[loop] = rfi_find_seam(domain, loop);
        RFI_TRY(find_chains(scratch, domain, loop, &loops[loop]));
    }
    RFI_TRY(find_wells(domain, loops));
    for (int body = 0; body < domain->body_count; body++)
        if (is_solid(domain, body + 1)) {
            domain->solid_boxes[domain->solid_count] = domain->loop_boxes[body + 1];
            domain->solids[domain->solid_count++] = body;
            connect_hole(domain, &loops[body + 1]);
        }
    RFI_TRY(connect_outer(scratch, domain, loops));
    for (int loop = 1; loop <= domain->body_count; loop++)
        if (!is_solid(domain, loop))
            connect_hole(domain, &loops[loop]);
    domain->shift_stream |= rfi_free_dividers(domain) || domain->wells.count;
    RFI_TRY(rfi_hold_port_corners(domain));
    domain->constant_count += domain->free_wells;
    return RF_OK;
}
