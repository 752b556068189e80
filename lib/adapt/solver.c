#include "adapt/solver.h"

static void drop_functionals(void *self)
{
    rf_solver *solver = self;
    while (solver->aims.functionals.count)
        rfi_release(solver->aims.functionals.items[--solver->aims.functionals.count]);
}

rf_status rf_solver_create(rf_context *context, rf_solver **solver)
{
    RFI_BEGIN_CREATE(context, context, solver);
    RFI_OWNED rf_solver *made = NULL;
    RFI_ASSIGN(made, rfi_object_create(context, sizeof *made, drop_functionals));
    RFI_HOLD(made, made->start, NULL);
    RFI_HOLD(made, made->progress, NULL);
    made->max_unknowns = 2000000;
    made->max_memory = (size_t)lesser(8e9, (double)(SIZE_MAX / 2));
    made->max_seconds = made->timeout = INFINITY;
    made->fd.max_sweeps = 100000;
    made->galerkin = (rfi_galerkin_settings){.cutoff = 10, .exterior = 48, .interior = 35};
    return RFI_HAND_OVER(made, solver);
}

void rf_solver_release(rf_solver *solver)
{
    rfi_release(solver);
}

static rf_status check_goal(rf_context *context, rf_goal goal)
{
    RFI_REQUIRE(
        context,
        RFI_IS_ONE_OF(goal, RF_GOAL_AUTOMATIC, RF_GOAL_FORCES, RF_GOAL_FIELD, RF_GOAL_PORTS),
        "goal is %d, which is no rf_goal value", (int)goal);
    return RF_OK;
}

rf_status rf_solver_set_goal(rf_solver *solver, rf_goal goal)
{
    RFI_CONTEXT_OF(solver, context);
    RFI_TRY(check_goal(context, goal));
    drop_functionals(solver);
    solver->aims.goals = goal == RF_GOAL_AUTOMATIC ? 0 : 1U << goal;
    return RF_OK;
}

rf_status rf_solver_add_goal(rf_solver *solver, rf_goal goal)
{
    RFI_CONTEXT_OF(solver, context);
    RFI_TRY(check_goal(context, goal));
    solver->aims.goals |= 1U << goal;
    return RF_OK;
}

rf_status rf_solver_add_functional(rf_solver *solver, const rf_functional *functional)
{
    RFI_CONTEXT_OF(solver, context);
    RFI_REQUIRE_POINTER(context, functional);
    RFI_CHECK(context, solver->aims.functionals.count < RFI_MAX_FUNCTIONALS, RF_ERROR_LIMIT,
              "a solver takes at most %d goals; for many values at once, use the goal field",
              RFI_MAX_FUNCTIONALS);
    RFI_PUSH(&solver->object.arena, solver->aims.functionals, functional);
    rfi_retain(functional);
    return RF_OK;
}

rf_status rf_solver_set_method(rf_solver *solver, rf_method method)
{
    RFI_CONTEXT_OF(solver, context);
    RFI_REQUIRE(context,
                RFI_IS_ONE_OF(method, RF_METHOD_AUTOMATIC, RF_METHOD_SPLINE, RF_METHOD_BEM,
                              RF_METHOD_GALERKIN, RF_METHOD_FD),
                "method is %d, which is no rf_method value", (int)method);
    solver->method = method;
    return RF_OK;
}

rf_status rf_solver_set_max_unknowns(rf_solver *solver, size_t unknowns)
{
    RFI_CONTEXT_OF(solver, context);
    RFI_REQUIRE(context, unknowns > 0, "unknowns is 0; the budget must be positive");
    solver->max_unknowns = unknowns;
    return RF_OK;
}

rf_status rf_solver_set_max_memory(rf_solver *solver, size_t bytes)
{
    RFI_CONTEXT_OF(solver, context);
    RFI_REQUIRE(context, bytes > 0, "bytes is 0; the budget must be positive");
    solver->max_memory = bytes;
    return RF_OK;
}

rf_status rf_solver_set_max_seconds(rf_solver *solver, double seconds)
{
    RFI_CONTEXT_OF(solver, context);
    RFI_REQUIRE(context, seconds > 0,
                "seconds is %g; it must be positive, or infinity for no limit", seconds);
    solver->max_seconds = seconds;
    return RF_OK;
}

rf_status rf_solver_set_timeout(rf_solver *solver, double seconds)
{
    RFI_CONTEXT_OF(solver, context);
    RFI_REQUIRE(context, seconds > 0,
                "the timeout is %g; it must be positive, or infinity for none", seconds);
    solver->timeout = seconds;
    return RF_OK;
}

rf_status rf_solver_set_start(rf_solver *solver, const rf_solution *start)
{
    RFI_CONTEXT_OF(solver, context);
    RFI_REQUIRE(context, !start || start->domain->equation != RF_EQUATION_POISSON,
                "the start is a scalar; only a flow can start Newton's method");
    rf_solution *old = solver->start;
    solver->start = rfi_retain(start);
    rfi_release(old);
    return RF_OK;
}

rf_status rf_solver_set_progress(rf_solver *solver, rf_progress_fn progress, void *user,
                                 rf_destroy_fn destroy)
{
    RFI_OWNED rfi_callback *callback = NULL;
    RFI_TRY(rfi_callback_create(solver ? solver->object.context : NULL, (rfi_any_fn)progress, user,
                                destroy, &callback));
    RFI_REQUIRE_HANDLE(solver);
    rfi_release(solver->progress);
    solver->progress = progress ? rfi_retain(callback) : NULL;
    return RF_OK;
}
