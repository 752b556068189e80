#include "problem/rates.h"

static const rfi_trace *trace_of(const rfi_domain *domain, int wall)
{
    return domain->walls[wall].trace;
}

static bool has_rate(const rfi_domain *domain, int wall)
{
    return trace_of(domain, wall)->role == RFI_RATE_PORT;
}

/* The next port or outflow on the loop, which may be this one; -1 if it lies past the wall `end`.
 */
static int next_opening(const rfi_domain *domain, int wall, int end)
{
    do
        wall = domain->walls[wall].next;
    while (wall != end && !rfi_psi_is_free(domain, wall));
    return wall == end ? -1 : wall;
}

static bool same_port(const rfi_domain *domain, int wall, int other)
{
    return other >= 0 && trace_of(domain, wall)->condition == trace_of(domain, other)->condition;
}

static rf_status check_ends(const rfi_domain *domain, int wall)
{
    const int before = domain->walls[wall].previous;
    const vec2 at = rfi_to_user(domain, domain->arcs[wall].start);
    RFI_CHECK(domain->object.context,
              (!has_rate(domain, wall) && !has_rate(domain, before)) ||
                  same_port(domain, wall, before) || !rfi_psi_is_free(domain, wall) ||
                  !rfi_psi_is_free(domain, before),
              RF_ERROR_UNSUPPORTED,
              "a port with a rate meets another opening at (%g, %g); put a wall between them, or "
              "give it a pressure",
              at.x, at.y);
    return RF_OK;
}

rf_status rfi_check_rates(rfi_arena *scratch, const rfi_domain *domain)
{
    rfi_ints ports = {0}; /* a wall of each */
    rfi_ints exits = {0}; /* how often another opening follows it */
    for (int wall = 0; wall < domain->wall_count; wall++) {
        RFI_TRY(check_ends(domain, wall));
        if (!has_rate(domain, wall))
            continue;
        size_t k = 0;
        while (k < ports.count && !same_port(domain, wall, ports.items[k]))
            k++;
        if (k == ports.count) {
            RFI_PUSH(scratch, ports, wall);
            RFI_PUSH(scratch, exits, 0);
        }
        exits.items[k] += !same_port(domain, wall, next_opening(domain, wall, -1));
        const vec2 at = rfi_to_user(domain, domain->arcs[wall].start);
        RFI_CHECK(scratch->context,
                  exits.items[k] <= 1 &&
                      domain->walls[wall].loop == domain->walls[ports.items[k]].loop,
                  RF_ERROR_UNSUPPORTED,
                  "one rate is given for openings that are not neighbours on one boundary, as at "
                  "(%g, %g); give each its own rate, or find their common pressure from the "
                  "conductance",
                  at.x, at.y);
    }
    return RF_OK;
}

int rfi_find_seam(const rfi_domain *domain, int loop)
{
    const int first = domain->loops[loop].first;
    int seam = first, best = 0;
    for (int wall = first; wall < first + domain->loops[loop].count; wall++) {
        const int before = domain->walls[wall].previous;
        if (rfi_psi_is_free(domain, wall) || !rfi_psi_is_free(domain, before))
            continue;
        const int rank = !has_rate(domain, before)                                    ? 3
                         : !same_port(domain, before, next_opening(domain, wall, -1)) ? 2
                                                                                      : 1;
        seam = rank > best ? wall : seam;
        best = rank > best ? rank : best;
    }
    return seam;
}

bool rfi_ends_rate(const rfi_domain *domain, int wall)
{
    return !same_port(domain, wall,
                      next_opening(domain, wall, domain->seams[domain->walls[wall].loop]));
}

bool rfi_free_dividers(rfi_domain *domain)
{
    const int before = domain->constant_count;
    for (int port = 0; port < domain->wall_count; port++) {
        int wall = domain->walls[port].next;
        if (!has_rate(domain, port) || rfi_psi_is_free(domain, wall) || rfi_ends_rate(domain, port))
            continue;
        for (; !rfi_psi_is_free(domain, wall); wall = domain->walls[wall].next)
            domain->walls[wall].trace->constant = domain->constant_count;
        domain->constant_count++;
    }
    return domain->constant_count > before;
}
