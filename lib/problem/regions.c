/* A fluid may fall into separate regions. The flow is solved in the one that its conditions drive,
 * and the others count as solid. */
#include "problem/problem.h"

#include <stdio.h>

/* The message names a point in so many regions at most. */
enum { MOST_NAMED = 6 };

/* How strong a region's claim is. A single port leaves its fluid at rest, and so does a pocket that
 * moves as a whole. */
typedef enum { DEAD, STIRRED, DEAD_END, OPEN } claim;

typedef struct {
    const rfi_condition *port, *wall;
    bool has_wall;
    claim rank;
} evidence;

static void raise_claim(evidence *found, claim rank)
{
    found->rank = rank > found->rank ? rank : found->rank;
}

static bool moves(const rfi_condition *wall)
{
    return wall && (wall->rate != 0 || vec_length(wall->velocity) > 0);
}

static void weigh_arc(const rfi_condition *condition, evidence *found)
{
    const rfi_condition_kind kind = condition ? condition->kind : RFI_SET_RIGID;
    if (RFI_IS_ONE_OF(kind, RFI_SET_PARABOLIC, RFI_SET_VELOCITY, RFI_SET_STREAM_DATA) ||
        (condition && condition->is_inflow)) {
        raise_claim(found, OPEN);
    } else if (RFI_IS_ONE_OF(kind, RFI_SET_OUTFLOW, RFI_SET_PRESSURE, RFI_SET_FLOW_RATE)) {
        raise_claim(found, found->port && found->port != condition ? OPEN : DEAD_END);
        found->port = condition;
    } else {
        const rfi_condition *wall = moves(condition) ? condition : NULL;
        if ((found->has_wall && found->wall != wall) || (wall && kind != RFI_SET_RIGID))
            raise_claim(found, STIRRED);
        found->wall = wall;
        found->has_wall = true;
    }
}

static rf_status weigh_regions(rfi_arena *scratch, const rf_problem *problem, evidence *found)
{
    const rfi_layout *whole = problem->whole;
    const rfi_condition **conditions;
    RFI_NEW(scratch, conditions, whole->boundary.arcs.count);
    for (size_t arc = 0; arc < whole->boundary.arcs.count; arc++)
        if (whole->boundary.arcs.items[arc].source < 0)
            raise_claim(&found[whole->components.of_arc[arc]], OPEN);
    RFI_FOR_EACH (condition, problem->conditions)
        RFI_FOR_EACH (arc, condition->arcs)
            conditions[*arc] = condition;
    for (size_t arc = 0; arc < whole->boundary.arcs.count; arc++)
        weigh_arc(conditions[arc], &found[whole->components.of_arc[arc]]);
    return RF_OK;
}

/* The regions with the best claim. Where no region has any, those in the holes of another have
 * less.
 */
static rf_status find_rivals(rfi_arena *scratch, const rf_problem *problem, rfi_ints *rivals)
{
    const rfi_components *components = &problem->whole->components;
    const int count = (int)components->outer_loops.count;
    evidence *found, best = {0};
    RFI_NEW(scratch, found, (size_t)count);
    RFI_TRY(weigh_regions(scratch, problem, found));
    for (int k = 0; k < count; k++)
        raise_claim(&best, found[k].rank);
    for (int k = 0; k < count; k++)
        if (found[k].rank == best.rank && (best.rank != DEAD || components->enclosing[k] < 0))
            RFI_PUSH(scratch, *rivals, k);
    return RF_OK;
}

static rf_status refuse(const rf_problem *problem, const rfi_ints *rivals)
{
    char points[RFI_MESSAGE_SIZE / 2] = "";
    size_t used = 0;
    for (size_t k = 0; k < rivals->count && k < MOST_NAMED && used < sizeof points; k++) {
        const vec2 at = rfi_component_point(&problem->whole->components, rivals->items[k]);
        used += (size_t)snprintf(points + used, sizeof points - used, "%s(%.8g, %.8g)",
                                 k ? ", " : "", at.x, at.y);
    }
    return RFI_FAIL(problem->object.context, RF_ERROR_GEOMETRY,
                    "the fluid falls into %zu separate regions, as where a body blocks the "
                    "channel, and the conditions do not tell which to solve: those round %s%s. "
                    "Open a passage, or keep one with connected_to",
                    problem->whole->components.outer_loops.count, points,
                    rivals->count > MOST_NAMED ? " and more" : "");
}

rf_status rfi_require_one_region(const rf_problem *problem)
{
    RFI_SCRATCH(scratch, problem->object.context);
    rfi_ints rivals = {0};
    if (problem->layout == problem->whole)
        return RF_OK;
    if (problem->equation == RF_EQUATION_POISSON) /* a scalar lives in every region */
        for (int k = 0; k < (int)problem->whole->components.outer_loops.count; k++)
            RFI_PUSH(scratch, rivals, k);
    else
        RFI_TRY(find_rivals(scratch, problem, &rivals));
    return rivals.count == 1 ? RF_OK : refuse(problem, &rivals);
}

static const rfi_loop *outer_loop(const rfi_layout *whole, int region)
{
    return &whole->boundary.loops.items[whole->components.outer_loops.items[region]];
}

rf_status rfi_choose_region(rf_problem *problem)
{
    const rfi_layout *whole = problem->whole;
    RFI_SCRATCH(scratch, problem->object.context);
    rfi_ints rivals = {0};
    if (!whole->components.boundary) {
        problem->layout = problem->layout ? problem->layout : rfi_retain(whole);
        return RF_OK;
    }
    RFI_TRY(find_rivals(scratch, problem, &rivals));
    int chosen = rivals.items[0];
    RFI_FOR_EACH (region, rivals)
        chosen =
            outer_loop(whole, *region)->area > outer_loop(whole, chosen)->area ? *region : chosen;
    if (rivals.count > 1 && outer_loop(whole, chosen)->frame_arcs) /* no condition can help */
        return refuse(problem, &rivals);
    if (problem->layout && chosen == problem->region)
        return RF_OK;
    const vec2 point = rfi_component_point(&whole->components, chosen);
    RFI_OWNED rf_geometry *fluid = NULL;
    RFI_OWNED rfi_layout *layout = NULL;
    RFI_TRY(rf_geometry_connected_to(whole->fluid, point.x, point.y, &fluid));
    RFI_TRY(rfi_layout_create(scratch->context, fluid, NULL, &layout));
    RFI_CHECK(
        scratch->context, !layout->components.boundary, RF_ERROR_GEOMETRY,
        "rounding decides whether two of the shapes touch; make them overlap or part clearly");
    rfi_release(problem->layout);
    problem->layout = rfi_retain(layout);
    problem->region = chosen;
    return RF_OK;
}
