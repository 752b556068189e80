/* Solves on a basis of the caller's choosing. */
#include "spline/newton.h"
#include "spline/solution.h"

rf_status rf_solver_solve_assembled(const rf_solver *solver, const rf_assembler *assembler,
                                    double tolerance, rf_solution **solution)
{
    RFI_CREATE_FROM(solver, context, solution);
    RFI_REQUIRE_POINTER(context, assembler);
    RFI_REQUIRE(assembler->object.context, tolerance >= 0 && tolerance <= 0.5,
                "tolerance is %g; it must be from 0 to 0.5", tolerance);
    RFI_SCRATCH(scratch, assembler->object.context);
    rfi_run run = rfi_run_begin(solver, scratch->context);
    RFI_WATCH_RUN(&run);
    rfi_newton newton = {scratch, &run, assembler->basis,
                         rfi_domain_form(assembler->basis->domain)};
    RFI_TRY(rfi_newton_plan(&newton));
    RFI_TRY(rfi_newton_init(&newton, assembler));
    RFI_TRY(rfi_newton_solve(&newton, solver->start, false, tolerance));
    if (!newton.checked)
        RFI_TRY(rfi_newton_polish(&newton, tolerance));
    RFI_TRY(rfi_spline_solution_create(&newton.system, newton.coefficients, solution));
    rfi_run_lap(&run, RF_STATISTIC_ITERATION_SECONDS);
    run.statistics[RF_STATISTIC_LEVELS] = 1;
    rfi_run_finish(&run, *solution);
    return RF_OK;
}
