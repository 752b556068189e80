/* Makes psi continuous along the boundary, checks that the fluxes balance, and numbers the unknown
 * constants: one for each body, then one for each further chain of walls between outflows. */
#include "problem/domain.h"

/* What a mismatch in psi is put down to, before the data are refused: rounding in the flux and in
 * psi's own value, and margins over the misfit of the data and the slack of the geometry. */
static const double FLUX_ROUNDING = 1e-11, PSI_ROUNDING = 1e-13, MISFITS = 10, SLACKS = 100;

static double stream_at(const rfi_domain *domain, int wall, double fraction)
{
    return rfi_wall_datum(domain, wall, rfi_curve_at(&domain->arcs[wall].curve, fraction));
}

static bool is_outflow(const rfi_domain *domain, int wall)
{
    return domain->walls[wall].trace->order == 0;
}

/* The wall after this one in the chain that starts at `first`, or -1. */
static int next_in_chain(const rfi_domain *domain, int first, int wall)
{
    const int next = domain->walls[wall].next;
    return next == first || is_outflow(domain, next) ? -1 : next;
}

#define FOR_CHAIN(wall, domain, first) \
    for (int wall = (first); (wall) >= 0; (wall) = next_in_chain(domain, first, wall))

static void shift_chain(rfi_domain *domain, int first, double by, int constant)
{
    FOR_CHAIN (wall, domain, first) {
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

/* Afterwards `given` is a wall of the chain on which the user gave psi, or -1. */
static rf_status join_chain(rfi_domain *domain, int first, int *given)
{
    *given = -1;
    FOR_CHAIN (wall, domain, first) {
        rfi_wall *data = &domain->walls[wall];
        if (wall != first)
            data->trace->offset = continuing_offset(domain, wall);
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
        shift_chain(domain, first, -domain->walls[*given].trace->offset, -1);
    return RF_OK;
}

static rf_status check_balance(const rfi_domain *domain, int loop)
{
    const int first = domain->loops[loop].first, last = domain->walls[first].previous;
    const double inflow = stream_at(domain, first, 0) - stream_at(domain, last, 1);
    const vec2 at = rfi_to_user(domain, domain->loops[loop].centroid);
    if (fabs(inflow) <= flux_slack(domain, loop) + PSI_ROUNDING * fabs(stream_at(domain, first, 0)))
        return RF_OK;
    RFI_CHECK(domain->object.context, loop == 0, RF_ERROR_PROBLEM,
              "there is a net flux of %g out of the body at (%g, %g); a stream function needs "
              "none, so balance its inflow and outflow",
              inflow * domain->length, at.x, at.y);
    return RFI_FAIL(domain->object.context, RF_ERROR_PROBLEM,
                    "the inflow does not balance: a net flux of %g enters the fluid; add an "
                    "outflow, or make the fluxes sum to zero",
                    inflow * domain->length);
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
    if (!is_outflow(domain, *wall)) {
        *value = rfi_wall_datum(domain, *wall, nearest.t);
    } else {
        const double slack = RFI_VERTEX_REACH * domain->slack;
        const bool at_start = vec_distance(arc->start, domain->stream_origin) <= slack;
        const bool at_end = vec_distance(arc->end, domain->stream_origin) <= slack;
        const int before = domain->walls[*wall].previous;
        const bool from_before = at_start && !is_outflow(domain, before);
        *wall = from_before ? before : domain->walls[*wall].next;
        domain->shift_stream = !from_before && (!at_end || is_outflow(domain, *wall));
        while (is_outflow(domain, *wall))
            *wall = domain->walls[*wall].next;
        *value = stream_at(domain, *wall, from_before);
    }
    if (extent == RFI_PLANE) {
        domain->shift_stream = true;
        domain->stream_origin = domain->arcs[domain->loops[1].first].start;
    }
    return RF_OK;
}

typedef struct {
    int first;
    bool given;
} chain;

static rf_status connect_outer(rfi_arena *scratch, rfi_domain *domain)
{
    RFI_LIST(chain) chains = {0};
    for (int wall = 0; wall < domain->loops->count; wall++) {
        int given;
        if (is_outflow(domain, wall) ||
            (domain->has_outflow ? !is_outflow(domain, domain->walls[wall].previous) : wall > 0))
            continue;
        RFI_TRY(join_chain(domain, wall, &given));
        shift_chain(domain, wall, 0, (int)chains.count);
        RFI_PUSH(scratch, chains, (chain){wall, given >= 0});
    }
    RFI_CHECK(scratch->context, chains.count, RF_ERROR_PROBLEM,
              "the whole outer boundary is an outflow, which leaves the flow undetermined; give "
              "the velocity on part of it");
    if (!domain->has_outflow)
        RFI_TRY(check_balance(domain, 0));
    int reference;
    double value;
    RFI_TRY(find_reference(scratch, domain, &reference, &value));
    /* Chains on which the user gave psi share one constant, so that the flux between them holds. */
    const chain *pinned = &chains.items[domain->walls[reference].trace->constant];
    int given_constant = pinned->given ? -1 : -2;
    RFI_FOR_EACH (each, chains) {
        domain->outflows_float |= each->given && given_constant != -2 && each != pinned;
        if (each->given && given_constant == -2)
            given_constant = domain->constant_count++;
        shift_chain(domain, each->first, -value,
                    each == pinned ? -1
                    : each->given  ? given_constant
                                   : domain->constant_count++);
    }
    return RF_OK;
}

rf_status rfi_connect_stream(rfi_arena *scratch, rfi_domain *domain)
{
    for (int body = 0; body < domain->body_count; body++) {
        const int first = domain->loops[body + 1].first;
        int given;
        RFI_TRY(join_chain(domain, first, &given));
        RFI_TRY(check_balance(domain, body + 1));
        shift_chain(domain, first, given < 0 ? -stream_at(domain, first, 0) : 0, body);
    }
    domain->constant_count = domain->body_count;
    return connect_outer(scratch, domain);
}
