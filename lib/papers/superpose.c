/* Semerich and Sidorov's superposition psi_0 + sum alpha_i psi_i. The splines' matrix is factorised
 * once, and serves every component. Testing the weak form with psi_i, rather than integrating third
 * derivatives round body i, gives the equation that makes the pressure single-valued there. */
#include "adapt/solver.h"
#include "algebra/lu.h"
#include "spline/solution.h"

#include <string.h>

enum { MAX_COMPONENTS = 1000 };

typedef struct {
    rfi_arena *arena;
    rfi_run *run;
    rfi_system system;
    rfi_frontal frontal;
    double *residual;
    rfi_system resting; /* the same with no data, for psi_1 and so on */
    RFI_LIST(rf_solution *) components;
} superposition;

/* Solves for the splines with the constants held. The constants' residuals remain. */
static rf_status solve_component(superposition *work, rfi_system *system, double *coefficients)
{
    RFI_TRY(rfi_run_tick(work->run, (size_t)system->size, 0));
    RFI_TRY(rfi_solve_refined(system, &work->frontal, coefficients, work->residual));
    RFI_TRY(rfi_system_residual(system, coefficients, RFI_ADVANCE, work->residual));
    RFI_PUSH(work->arena, work->components, NULL);
    return rfi_spline_solution_create(system, coefficients,
                                      &work->components.items[work->components.count - 1]);
}

static rf_status attach_components(superposition *work, rf_solution *whole)
{
    RFI_COPY(&whole->object.arena, whole->components.items, work->components.items,
             work->components.count);
    whole->components.count = whole->components.capacity = work->components.count;
    work->components.count = 0;
    rfi_run_lap(work->run, RF_STATISTIC_ITERATION_SECONDS);
    rfi_run_finish(work->run, whole);
    return RF_OK;
}

static rf_status superpose(superposition *work, const rf_assembler *assembler,
                           const rf_assembler *resting, rf_solution **solution)
{
    const int splines = assembler->basis->spline_count,
              count = assembler->basis->domain->constant_count;
    const size_t size = (size_t)splines + count;
    double *coefficients, *coupling; /* column i has the residuals of the constants for psi_i */
    rfi_pivot *exchanges;
    const rfi_form form = rfi_domain_form(assembler->basis->domain);
    work->system = (rfi_system){assembler, form};
    work->resting = (rfi_system){resting, form};
    RFI_TRY(rfi_system_init(work->arena, &work->system));
    RFI_TRY(rfi_system_init(work->arena, &work->resting));
    RFI_NEW(work->arena, work->residual, size);
    RFI_NEW(work->arena, coefficients, size);
    RFI_NEW(work->arena, coupling, (size_t)count * (count + 1));
    RFI_NEW(work->arena, exchanges, (size_t)count);
    RFI_TRY(
        rfi_plan_elimination(work->arena, assembler->basis, false, form.symmetric, &work->frontal));
    RFI_TRY(rfi_system_factor(work->arena, &work->system, &work->frontal));
    work->run->statistics[RF_STATISTIC_FACTORIZATIONS] =
        work->run->statistics[RF_STATISTIC_LEVELS] = 1;
    for (int i = 0; i <= count; i++) {
        memset(coefficients, 0, size * sizeof *coefficients);
        if (i)
            coefficients[splines + i - 1] = 1 / assembler->basis->domain->length;
        RFI_TRY(solve_component(work, i ? &work->resting : &work->system, coefficients));
        memcpy(coupling + (size_t)i * count, work->residual + splines, count * sizeof *coupling);
    }
    const rfi_lu lu = {(size_t)count, coupling + count, exchanges};
    RFI_CHECK(work->run->context, rfi_lu_solve_once(&lu, coupling), RF_ERROR_DIVERGED,
              "the equations for the constants are singular; use a finer basis");
    memcpy(coefficients, work->components.items[0]->coefficients, size * sizeof *coefficients);
    for (int i = 0; i < count; i++)
        for (size_t k = 0; k < size; k++)
            coefficients[k] -= coupling[i] * work->components.items[i + 1]->coefficients[k];
    rf_solution *whole;
    RFI_TRY(rfi_system_residual(&work->system, coefficients, RFI_ADVANCE, work->residual));
    RFI_TRY(rfi_spline_solution_create(&work->system, coefficients, &whole));
    RFI_RETURN_BUILT(whole, solution, attach_components(work, whole));
}

rf_status rf_solver_superpose(const rf_solver *solver, const rf_assembler *assembler,
                              rf_solution **solution)
{
    RFI_BEGIN_CREATE(solver, solver->object.context, solution);
    RFI_REQUIRE_POINTER(solver->object.context, assembler);
    const rfi_domain *domain = assembler->basis->domain;
    rfi_run run = rfi_run_begin(solver, assembler->object.context);
    RFI_CHECK(run.context, domain->equation != RF_EQUATION_NAVIER_STOKES, RF_ERROR_UNSUPPORTED,
              "Navier-Stokes flows do not superpose; use rf_solver_solve_assembled");
    RFI_CHECK(
        run.context, domain->constant_count <= MAX_COMPONENTS, RF_ERROR_LIMIT,
        "there are %d constants, and superposition keeps a whole flow for each; the limit is %d",
        domain->constant_count, MAX_COMPONENTS);
    rf_basis *resting_basis;
    rf_assembler *resting = NULL;
    rfi_arena arena = {.context = run.context};
    superposition work = {.arena = &arena, .run = &run};
    RFI_TRY(rfi_basis_at_rest(assembler->basis, &resting_basis));
    rf_status status = rfi_assembler_create(resting_basis, assembler->rule.tolerance, &resting);
    if (status == RF_OK)
        status = superpose(&work, assembler, resting, solution);
    for (size_t i = 0; i < work.components.count; i++)
        rfi_release(work.components.items[i]);
    rfi_arena_free(&arena);
    rfi_release(resting);
    rfi_release(resting_basis);
    return status;
}
