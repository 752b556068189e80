/* Releases up to 0.2.0 bent an outline's straight sides. What they stored is a flow past that
 * curve, so it opens on a copy of the problem that has it. */
#include "geometry/outline.h"
#include "storage/record.h"

/* An outline whose former curve crosses itself was never in a problem of those releases. */
static rf_status former_leaf(const rf_geometry *leaf, rf_geometry **former)
{
    const rf_status status = rf_geometry_outline_former(leaf, former);
    return status == RF_ERROR_GEOMETRY ? RF_OK : status;
}

/* Leaves `former` NULL if the node stays as it is. `done` has that of each earlier step. */
static rf_status former_step(const rfi_step *step, rf_geometry *const *done, rf_geometry **former)
{
    const rf_geometry *node = step->node, *a = step->a < 0 ? NULL : done[step->a],
                      *b = step->b < 0 ? NULL : done[step->b];
    if (rfi_is_redrawn(node))
        return former_leaf(node, former);
    /* Those releases could not keep one region of a shape. */
    if ((!a && !b) || node->kind == RFI_CONNECTED)
        return RF_OK;
    RFI_TRY(rfi_node_create(node->object.context, node->kind, a ? a : node->a, b ? b : node->b,
                            former));
    (*former)->system = node->system;
    (*former)->parameter = node->parameter;
    (*former)->map = node->map;
    (*former)->hash = node->hash;
    (*former)->normalize_depth = node->normalize_depth;
    return RF_OK;
}

static rf_status former_shape(rfi_arena *scratch, const rf_geometry *shape, rf_geometry **former)
{
    rfi_tape tape;
    rf_geometry **done;
    rf_status status = RF_OK;
    RFI_TRY(rfi_tape_build(scratch, shape, RFI_POLYGONS_AS_LEAVES, &tape));
    RFI_NEW(scratch, done, tape.steps.count);
    for (size_t i = 0; i < tape.steps.count && status == RF_OK; i++)
        status = former_step(&tape.steps.items[i], done, &done[i]);
    *former = rfi_retain(done[tape.steps.count - 1]);
    for (size_t i = 0; i < tape.steps.count; i++)
        rfi_release(done[i]);
    return status;
}

/* All that a viscous flow has. */
static rf_status restate(const rf_problem *problem, rf_problem *copy)
{
    RFI_TRY(rfi_copy_medium(problem, copy));
    copy->body_force = rfi_retain(problem->body_force);
    copy->uniform_force = problem->uniform_force;
    copy->stream = problem->stream;
    copy->has_stream = problem->has_stream;
    copy->poiseuille_peak = problem->poiseuille_peak;
    RFI_FOR_EACH (condition, problem->conditions)
        RFI_TRY(rfi_set_condition(copy, condition->piece, *condition));
    return RF_OK;
}

static rf_status copy_onto(const rf_problem *problem, const rf_geometry *fluid, rf_problem **copy)
{
    RFI_OWNED rf_problem *made = NULL;
    RFI_TRY(rf_problem_create(fluid, problem->equation, &made));
    RFI_TRY(restate(problem, made));
    return RFI_HAND_OVER(made, copy);
}

rf_status rfi_former_problem(const rf_problem *problem, rf_problem **former)
{
    RFI_SCRATCH(scratch, problem->object.context);
    RFI_OWNED rf_geometry *fluid = NULL;
    RFI_TRY(former_shape(scratch, problem->whole->fluid, &fluid));
    const rf_status status = fluid ? copy_onto(problem, fluid, former) : RF_OK;
    /* If the problem cannot be posed on those curves, no solution of it was stored on them. */
    return status == RF_ERROR_MEMORY ? status : require_match(scratch->context, status == RF_OK);
}
