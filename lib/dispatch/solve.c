/* Sends a problem to its engine. */
#include "dispatch/engines.h"

static rf_status solve_by_elements(rfi_run *run, const rf_problem *problem, double tolerance,
                                   rf_solution **solution)
{
    return rfi_solve_elements(run, problem, tolerance, NULL, solution);
}

/* An engine that does not suit the problem refuses it, with its reason. */
static rfi_solve_fn *engine_for(rf_method method, rf_equation equation)
{
    if (method == RF_METHOD_FD)
        return rfi_solve_fd;
    if (equation == RF_EQUATION_POISSON || (method == RF_METHOD_SPLINE && rfi_is_viscous(equation)))
        return rfi_solve_spline;
    if (method == RF_METHOD_GALERKIN)
        return rfi_solve_galerkin;
    if (equation == RF_EQUATION_POTENTIAL)
        return rfi_solve_potential;
    return method == RF_METHOD_BEM ? solve_by_elements : rfi_solve_by_faster;
}

rf_status rf_solver_solve(const rf_solver *solver, const rf_problem *problem, double tolerance,
                          rf_solution **solution)
{
    RFI_CREATE_FROM(solver, context, solution);
    RFI_REQUIRE_POINTER(context, problem);
    rfi_run run = rfi_run_begin(solver, problem->object.context);
    RFI_WATCH_RUN(&run);
    RFI_TRY(rfi_check_tolerance(run.context, tolerance));
    RFI_TRY(rfi_require_one_region(problem));
    const bool forces = rfi_aims_at(&solver->aims, RF_GOAL_FORCES);
    RFI_CHECK(run.context, !forces || problem->layout->boundary.loops.count > 1, RF_ERROR_PROBLEM,
              "the goal is forces, but the fluid surrounds no body; use the goal field");
    RFI_CHECK(run.context, !forces || problem->equation != RF_EQUATION_POISSON, RF_ERROR_PROBLEM,
              "the goal is forces, but a scalar exerts none; use the goal field");
    RFI_CHECK(
        run.context,
        problem->equation != RF_EQUATION_POISSON ||
            RFI_IS_ONE_OF(solver->method, RF_METHOD_AUTOMATIC, RF_METHOD_SPLINE, RF_METHOD_FD),
        RF_ERROR_UNSUPPORTED,
        "this method does not solve Poisson's equation; use splines, the default, or finite "
        "differences");
    return engine_for(solver->method, problem->equation)(&run, problem, tolerance, solution);
}

rf_status rf_solve(const rf_problem *problem, double tolerance, rf_solution **solution)
{
    RFI_CREATE_FROM(problem, context, solution);
    RFI_OWNED rf_solver *solver = NULL;
    RFI_TRY(rf_solver_create(context, &solver));
    return rf_solver_solve(solver, problem, tolerance, solution);
}
