#include "solution/ports.h"

#include <rflow/device.h>

/* A mean with the flow as its weight magnifies errors by the flow either way over the net flow. So
 * it is taken only where the net flow is this share or more. */
static const double LEAST_NET_SHARE = 0.1;

/* Of the greatest speed: a smaller normal velocity is rounding, or the misfit of a profile. */
static const double LEAST_NORMAL_SPEED = 1e-7;

/* Of the flow that a port's range of pressure would drive along a channel of its width. */
static const double STIRRED_SHARE = 1e-6;

/* A wall's data are judged in so many steps. */
enum { DATA_STEPS = 64 };

/* The rule along a wall has PANELS even panels of NODES nodes. Those at its ends shrink LAYERS
 * times by the factor SHRINKING, as the stress may be singular there. */
enum { PANELS = 16, NODES = 12, LAYERS = 8 };
static const double SHRINKING = 0.25;

/* Through walls whose psi is given: the flow out, that either way, and their length. */
typedef struct {
    double net, gross, length;
} given_flow;

static void add_given_flow(const rfi_domain *domain, int wall, given_flow *flow)
{
    const rfi_curve *curve = &domain->arcs[wall].curve;
    double psi = rfi_wall_datum(domain, wall, curve->t0);
    for (int k = 1; k <= DATA_STEPS && !rfi_is_streamline(&domain->walls[wall]); k++) {
        const double next =
            rfi_wall_datum(domain, wall, rfi_curve_at(curve, (double)k / DATA_STEPS));
        flow->net += next - psi;
        flow->gross += fabs(next - psi);
        psi = next;
    }
    flow->length += curve->closed ? rfi_curve_rough_length(curve)
                                  : vec_distance(domain->arcs[wall].start, domain->arcs[wall].end);
}

static bool has_net_flow(const rfi_domain *domain, given_flow flow)
{
    return fabs(flow.net) >
           LEAST_NET_SHARE * flow.gross + LEAST_NORMAL_SPEED * domain->speed * flow.length;
}

static bool continues_opening(const rfi_domain *domain, int wall)
{
    const rfi_wall *own = &domain->walls[wall], *before = &domain->walls[own->previous];
    return own->far == before->far && own->trace->order == before->trace->order &&
           ((rfi_is_outflow(own->trace) && rfi_is_outflow(before->trace)) ||
            own->trace->condition == before->trace->condition);
}

static bool is_open(const rfi_domain *domain, rfi_opening run)
{
    given_flow flow = {0};
    if (domain->walls[run.first].far || rfi_psi_is_free(domain, run.first))
        return !domain->walls[run.first].far;
    for (int wall = run.first; run.count--; wall = domain->walls[wall].next)
        add_given_flow(domain, wall, &flow);
    return has_net_flow(domain, flow);
}

/* An opening may be a whole loop, and then starts with it. */
static bool starts_opening(const rfi_domain *domain, int wall)
{
    const rfi_loop *loop = &domain->loops[domain->walls[wall].loop];
    bool whole = wall == loop->first;
    for (int k = 0; k < loop->count && whole; k++)
        whole = continues_opening(domain, loop->first + k);
    return whole || !continues_opening(domain, wall);
}

rf_status rfi_find_openings(rfi_arena *arena, const rfi_domain *domain, rfi_openings *openings)
{
    *openings = (rfi_openings){0};
    for (int first = 0; first < domain->wall_count && domain->field == RFI_FIELD_PSI; first++) {
        if (!starts_opening(domain, first))
            continue;
        rfi_opening run = {first, 1};
        for (int wall = domain->walls[first].next; wall != first && continues_opening(domain, wall);
             wall = domain->walls[wall].next)
            run.count++;
        if (is_open(domain, run))
            RFI_PUSH(arena, *openings, run);
    }
    return RF_OK;
}

rf_status rfi_opening_marks(rfi_arena *arena, const rfi_domain *domain, rfi_opening opening,
                            bool **marks)
{
    RFI_NEW(arena, *marks, (size_t)domain->wall_count);
    for (int wall = opening.first; opening.count--; wall = domain->walls[wall].next)
        (*marks)[wall] = true;
    return RF_OK;
}

static void add_well_flow(const rfi_domain *domain, size_t well, double factor,
                          rfi_flux_parts *parts)
{
    parts->known += factor * domain->wells.items[well].flow;
    for (int k = 0; k < domain->free_wells; k++)
        parts->factors[rfi_well_constant(domain, k)] += factor * rfi_well_share(domain, well, k);
}

/* What psi gains once round a loop. */
static void add_round(const rfi_domain *domain, int loop, double factor, rfi_flux_parts *parts)
{
    for (size_t well = 0; well < domain->wells.count; well++)
        if (loop == 0 || loop == domain->wells.items[well].loop)
            add_well_flow(domain, well, loop ? -factor : factor, parts);
}

/* Adds `sign` times psi at the start of a wall, as it runs on from the loop's seam. */
static rf_status add_corner(rfi_arena *arena, const rfi_domain *domain, int after, double sign,
                            rfi_flux_parts *parts)
{
    const int wall = rfi_psi_is_free(domain, after) ? domain->walls[after].previous : after;
    const rfi_curve *curve = &domain->arcs[wall].curve;
    const int constant = domain->walls[wall].trace->constant;
    if (rfi_psi_is_free(domain, wall)) {
        RFI_PUSH(arena, parts->terms,
                 (rfi_point_term){domain->arcs[after].start, {[RFI_PSI] = sign}});
        for (size_t well = 0; well < domain->wells.count; well++)
            add_well_flow(domain, well,
                          -sign * rfi_turns_skipped(domain, after, well,
                                                    domain->arcs[after].curve.t0,
                                                    domain->arcs[after].start),
                          parts);
        return RF_OK;
    }
    parts->known += sign * rfi_wall_datum(domain, wall, wall == after ? curve->t0 : curve->t1);
    if (constant >= 0)
        parts->factors[constant] += sign;
    return RF_OK;
}

rf_status rfi_find_flux_parts(rfi_arena *arena, const rfi_domain *domain, const bool *marks,
                              rfi_flux_parts *parts)
{
    *parts = (rfi_flux_parts){0};
    RFI_NEW(arena, parts->factors, (size_t)domain->constant_count);
    for (int wall = 0; wall < domain->wall_count; wall++)
        if (marks[wall] != marks[domain->walls[wall].previous])
            RFI_TRY(add_corner(arena, domain, wall, marks[wall] ? -1 : 1, parts));
    for (int loop = 0; loop <= domain->body_count && domain->wells.count; loop++)
        if (marks[domain->walls[domain->seams[loop]].previous])
            add_round(domain, loop, 1, parts);
    return RF_OK;
}

static rf_status scalar_flux(const rf_solution *solution, const bool *marks, double *flux)
{
    const rfi_domain *domain = solution->domain;
    *flux = 0;
    for (int i = 0; i < domain->wall_count; i++) {
        const vec2 at = rfi_to_user(domain, domain->arcs[i].start);
        RFI_CHECK(solution->object.context,
                  !domain->walls[i].trace->jumps || marks[i] == marks[domain->walls[i].previous],
                  RF_ERROR_INFINITE,
                  "the flux through this piece is infinite, as the value jumps at (%g, %g); make "
                  "the value continuous, or put an insulated gap there",
                  at.x, at.y);
        *flux += marks[i] ? solution->fluxes[i] : 0;
    }
    return RF_OK;
}

rf_status rfi_flux_through(const rf_solution *solution, const bool *marks, double *flux)
{
    RFI_SCRATCH(scratch, solution->object.context);
    const rfi_domain *domain = solution->domain;
    rfi_flux_parts parts;
    if (domain->field == RFI_FIELD_SCALAR)
        return scalar_flux(solution, marks, flux);
    RFI_TRY(rfi_find_flux_parts(scratch, domain, marks, &parts));
    *flux =
        parts.known + rfi_dot((size_t)domain->constant_count, parts.factors, solution->constants);
    RFI_TRY(rfi_add_point_terms(solution, &parts.terms, flux));
    *flux *= rfi_flow_unit(domain);
    return RF_OK;
}

static bool flows_at_end(const rfi_domain *domain, int wall, double fraction)
{
    const rfi_curve *curve = &domain->arcs[wall].curve;
    const double t = rfi_curve_at(curve, fraction);
    return fabs(vec_cross(rfi_wall_velocity(domain, wall, t), rfi_curve_tangent(curve, t))) >
           LEAST_NORMAL_SPEED * domain->speed;
}

/* The corner at which a given flow through the walls jumps, or -1. The stress grows as 1 / r there.
 */
static int jump_in_flow(const rfi_domain *domain, const bool *marks)
{
    for (int wall = 0; wall < domain->wall_count; wall++)
        for (int end = 0; end < 2 && marks[wall]; end++) {
            const int corner = end ? domain->walls[wall].next : wall;
            if (domain->walls[corner].trace->jumps && flows_at_end(domain, wall, end))
                return corner;
        }
    return -1;
}

bool rfi_has_port_pressure(const rfi_domain *domain, const bool *marks)
{
    return jump_in_flow(domain, marks) < 0;
}

rf_status rfi_check_port(const rfi_domain *domain, const bool *marks)
{
    rf_context *context = domain->object.context;
    given_flow flow = {0};
    bool kinds[2] = {false, false}, mixed = false;
    const rfi_trace *first = domain->walls[rfi_first_marked(marks)].trace;
    RFI_TRY(rfi_domain_require_flow(domain));
    for (int wall = 0; wall < domain->wall_count; wall++) {
        kinds[rfi_psi_is_free(domain, wall)] |= marks[wall];
        const rfi_trace *trace = domain->walls[wall].trace;
        mixed |= marks[wall] && trace->condition != first->condition &&
                 (trace->role == RFI_RATE_PORT || first->role == RFI_RATE_PORT);
        if (marks[wall] && !rfi_psi_is_free(domain, wall))
            add_given_flow(domain, wall, &flow);
    }
    RFI_CHECK(context, (!kinds[0] || !kinds[1]) && !mixed, RF_ERROR_PROBLEM,
              "only part of the piece is an outflow or a port; name one opening");
    RFI_CHECK(
        context, kinds[1] || has_net_flow(domain, flow), RF_ERROR_PROBLEM,
        "little or no net flow passes through the piece, so it has no pressure as an opening; "
        "ask for the force on it, or the pressure at a point");
    const int corner = jump_in_flow(domain, marks);
    const vec2 at = rfi_to_user(domain, domain->arcs[corner < 0 ? 0 : corner].start);
    RFI_CHECK(
        context, corner < 0, RF_ERROR_INFINITE,
        "the pressure on this opening is infinite, as the velocity jumps at (%g, %g); give it "
        "a profile that falls to the wall's velocity",
        at.x, at.y);
    return RF_OK;
}

/* The flow that the solve's error may leave where a pressure that varies holds the fluid at rest.
 */
static double stirred_flow(const rfi_domain *domain, const rfi_port_nodes *nodes, double length)
{
    double range = 0;
    RFI_FOR_EACH (node, *nodes)
        range = greater(range, fabs(node->pressure - nodes->items->pressure));
    return STIRRED_SHARE * range / (12 / square(length) + domain->friction);
}

rf_status rfi_choose_port_mean(const rf_solution *solution, const bool *marks,
                               const rfi_port_nodes *nodes, rfi_port_mean *mean)
{
    RFI_SCRATCH(scratch, solution->object.context);
    double net, gross = 0, length = 0;
    bool given = true;
    vec2 *points;
    rfi_samples at;
    RFI_NEW_RAW(scratch, points, nodes->count);
    for (size_t i = 0; i < nodes->count; i++)
        points[i] = nodes->items[i].point;
    RFI_TRY(rfi_solution_sample(solution, scratch, nodes->count, points,
                                1U << RFI_PSI_X | 1U << RFI_PSI_Y, &at));
    for (size_t i = 0; i < nodes->count; i++) {
        rfi_port_node *node = &nodes->items[i];
        node->velocity = (vec2){at.rows[RFI_PSI_Y][i], -at.rows[RFI_PSI_X][i]};
        gross += node->length * fabs(vec_dot(node->velocity, node->normal));
        length += node->length;
    }
    for (int wall = 0; wall < solution->domain->wall_count; wall++)
        given &= !marks[wall] || !rfi_psi_is_free(solution->domain, wall);
    RFI_TRY(rfi_flux_through(solution, marks, &net));
    net /= rfi_flow_unit(solution->domain);
    mean->by_flow = given || fabs(net) > LEAST_NET_SHARE * gross +
                                             stirred_flow(solution->domain, nodes, length);
    mean->total = mean->by_flow ? net : length;
    return RF_OK;
}

/* The fraction of a wall at which a panel starts. */
static double panel_start(int panel)
{
    enum { ALL = PANELS + 2 * LAYERS };
    if (2 * panel > ALL)
        return 1 - panel_start(ALL - panel);
    return panel > LAYERS ? (double)(panel - LAYERS) / PANELS
           : panel        ? pow(SHRINKING, LAYERS + 1 - panel) / PANELS
                          : 0;
}

static rf_status add_nodes(rfi_arena *arena, const rfi_curve *curve, rfi_port_nodes *nodes)
{
    const rfi_gauss_rule *gauss = &arena->context->gauss.rule[NODES];
    for (int panel = 0; panel < PANELS + 2 * LAYERS; panel++) {
        const double from = rfi_curve_at(curve, panel_start(panel)),
                     width = rfi_curve_at(curve, panel_start(panel + 1)) - from;
        for (int k = 0; k < NODES; k++) {
            vec2 p[2];
            rfi_curve_evaluate(curve, from + width * gauss->node[k], 1, p);
            RFI_PUSH(arena, *nodes,
                     (rfi_port_node){p[0], vec_scale(-1, vec_left(vec_unit(p[1]))),
                                     gauss->weight[k] * width * vec_length(p[1])});
        }
    }
    return RF_OK;
}

static rf_status sample_port(const rf_solution *solution, const bool *marks, double *pressure)
{
    RFI_SCRATCH(scratch, solution->object.context);
    const rfi_domain *domain = solution->domain;
    rfi_port_nodes nodes = {0};
    rfi_point_terms terms = {0};
    rfi_port_mean mean;
    for (int wall = 0; wall < domain->wall_count; wall++)
        if (marks[wall])
            RFI_TRY(add_nodes(scratch, &domain->arcs[wall].curve, &nodes));
    RFI_TRY(rfi_choose_port_mean(solution, marks, &nodes, &mean));
    RFI_FOR_EACH (node, nodes) {
        const double share = rfi_port_share(mean, node);
        rfi_point_term term = {node->point, {[RFI_PRESSURE] = share}};
        if (rfi_is_viscous(domain->equation))
            rfi_add_gradient_weights(-2 * share, node->normal, node->normal, &term);
        RFI_PUSH(scratch, terms, term);
    }
    *pressure = 0;
    return rfi_add_point_terms(solution, &terms, pressure);
}

rf_status rfi_port_pressure(const rf_solution *solution, const bool *marks, double *pressure)
{
    RFI_TRY(rfi_check_port(solution->domain, marks));
    RFI_TRY((solution->methods->port_pressure ? solution->methods->port_pressure
                                              : sample_port)(solution, marks, pressure));
    *pressure *= solution->domain->viscosity / solution->domain->length;
    return RF_OK;
}

rf_status rf_solution_wells(const rf_solution *solution, size_t capacity, double *x, double *y,
                            double *flow, size_t *count)
{
    RFI_CONTEXT_OF(solution, context);
    RFI_REQUIRE_ARRAY(context, x, capacity);
    RFI_REQUIRE_ARRAY(context, y, capacity);
    RFI_REQUIRE_ARRAY(context, flow, capacity);
    RFI_REQUIRE_POINTER(context, count);
    const rfi_domain *domain = solution->domain;
    *count = domain->wells.count;
    for (size_t well = 0; well < *count && well < capacity; well++) {
        vec_store(rfi_to_user(domain, domain->wells.items[well].center), x, y, well);
        flow[well] = rfi_well_flow(domain, solution->constants, well) * rfi_flow_unit(domain);
    }
    return RF_OK;
}
