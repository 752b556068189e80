/* Sends a problem to its engine. */
#include "dispatch/engines.h"

rf_status rf_solver_solve(const rf_solver *solver, const rf_problem *problem, double tolerance,
                          rf_solution **solution)
{
    RFI_BEGIN_CREATE(solver, solver->object.context, solution);
    RFI_REQUIRE_POINTER(solver->object.context, problem);
    rfi_run run = rfi_run_begin(solver, problem->object.context);
    RFI_REQUIRE(run.context, tolerance >= 1e-14 && tolerance <= 0.5,
                "tolerance is %g; it must be from 1e-14 to 0.5", tolerance);
    RFI_CHECK(run.context,
              solver->goal != RF_GOAL_FORCES || problem->layout->boundary.loops.count > 1,
              RF_ERROR_PROBLEM,
              "the goal is forces, but the fluid surrounds no body; use the goal field");
    RFI_CHECK(run.context,
              solver->goal != RF_GOAL_FORCES || problem->equation != RF_EQUATION_POISSON,
              RF_ERROR_PROBLEM, "the goal is forces, but a scalar exerts none; use the goal field");
    if (solver->method == RF_METHOD_FD)
        return rfi_solve_fd(&run, problem, tolerance, solution);
    if (problem->equation == RF_EQUATION_POISSON)
        return rfi_solve_scalar(&run, problem, tolerance, solution);
    if (solver->method == RF_METHOD_GALERKIN)
        return rfi_solve_galerkin(&run, problem, tolerance, solution);
    if (problem->equation == RF_EQUATION_POTENTIAL)
        return rfi_solve_potential(&run, problem, tolerance, solution);
    if (solver->method == RF_METHOD_BEM)
        return rfi_solve_elements(&run, problem, tolerance, NULL, solution);
    if (solver->method == RF_METHOD_AUTOMATIC)
        return rfi_solve_by_faster(&run, problem, tolerance, solution);
    return rfi_solve_spline(&run, problem, tolerance, solution);
}

rf_status rf_solve(const rf_problem *problem, double tolerance, rf_solution **solution)
{
    RFI_BEGIN_CREATE(problem, problem->object.context, solution);
    rf_solver *solver;
    RFI_TRY(rf_solver_create(problem->object.context, &solver));
    const rf_status status = rf_solver_solve(solver, problem, tolerance, solution);
    rf_solver_release(solver);
    return status;
}
