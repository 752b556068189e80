/* Semerich and Sidorov's superposition psi_0 + sum alpha_i psi_i. The splines' matrix is factorised
 * once, and serves every component. Testing the weak form with psi_i, rather than integrating third
 * derivatives round body i, gives the equation that makes the pressure single-valued there. */
#include "adapt/solver.h"
#include "algebra/lu.h"
#include "spline/solution.h"

#include <string.h>

enum { MAX_COMPONENTS = 1000 };

typedef struct {
    rfi_run run;
    rfi_system system, resting; /* the second has no data, and serves psi_1 and so on */
    rfi_frontal frontal;
    double *coefficients, *residual;
    double *coupling; /* column i has the residuals of the constants for psi_i */
} superposition;

static rf_status prepare(rfi_arena *arena, superposition *work)
{
    const rf_basis *basis = work->system.assembler->basis;
    const size_t count = (size_t)basis->domain->constant_count;
    RFI_TRY(rfi_system_init(arena, &work->system));
    RFI_TRY(rfi_system_init(arena, &work->resting));
    RFI_NEW(arena, work->residual, rf_basis_size(basis));
    RFI_NEW(arena, work->coefficients, rf_basis_size(basis));
    RFI_NEW(arena, work->coupling, count * (count + 1));
    RFI_TRY(rfi_plan_elimination(arena, basis, false, work->system.form.symmetric, &work->frontal));
    work->run.statistics[RF_STATISTIC_FACTORIZATIONS] = work->run.statistics[RF_STATISTIC_LEVELS] =
        1;
    return rfi_system_factor(arena, &work->system, &work->frontal);
}

/* Solves for the splines with the constants held. The constants' residuals remain. */
static rf_status solve_component(superposition *work, int index, rf_solution **component)
{
    rfi_system *system = index ? &work->resting : &work->system;
    const int splines = work->frontal.size, count = system->size - splines;
    memset(work->coefficients, 0, system->size * sizeof(double));
    if (index)
        work->coefficients[splines + index - 1] = 1 / system->domain->length;
    RFI_TRY(rfi_run_tick(&work->run, (size_t)system->size, 0));
    RFI_TRY(rfi_solve_refined(system, &work->frontal, work->coefficients, work->residual));
    RFI_TRY(rfi_system_residual(system, work->coefficients, RFI_ADVANCE, work->residual));
    memcpy(work->coupling + (size_t)index * count, work->residual + splines,
           count * sizeof(double));
    return rfi_spline_solution_create(system, work->coefficients, component);
}

static rf_status superpose(rfi_arena *arena, superposition *work, rf_solution **components,
                           rf_solution **solution)
{
    const size_t size = (size_t)work->system.size, count = size - work->frontal.size;
    rfi_lu lu = {count, work->coupling + count};
    RFI_OWNED rf_solution *whole = NULL;
    for (size_t i = 0; i <= count; i++)
        RFI_TRY(solve_component(work, (int)i, &components[i]));
    RFI_NEW(arena, lu.pivots, count);
    RFI_CHECK(arena->context, rfi_lu_solve_once(&lu, work->coupling), RF_ERROR_DIVERGED,
              "the equations for the constants are singular; use a finer basis");
    memcpy(work->coefficients, components[0]->coefficients, size * sizeof(double));
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < size; k++)
            work->coefficients[k] -= work->coupling[i] * components[i + 1]->coefficients[k];
    RFI_TRY(rfi_system_residual(&work->system, work->coefficients, RFI_ADVANCE, work->residual));
    RFI_TRY(rfi_spline_solution_create(&work->system, work->coefficients, &whole));
    RFI_NEW(&whole->object.arena, whole->components.items, count + 1);
    for (size_t i = 0; i <= count; whole->components.count = ++i)
        RFI_HOLD(whole, whole->components.items[i], components[i]);
    rfi_run_lap(&work->run, RF_STATISTIC_ITERATION_SECONDS);
    rfi_run_finish(&work->run, whole);
    return RFI_HAND_OVER(whole, solution);
}

rf_status rf_solver_superpose(const rf_solver *solver, const rf_assembler *assembler,
                              rf_solution **solution)
{
    RFI_CREATE_FROM(solver, context, solution);
    RFI_REQUIRE_POINTER(context, assembler);
    const rfi_domain *domain = assembler->basis->domain;
    rfi_run run = rfi_run_begin(solver, assembler->object.context);
    RFI_CHECK(run.context, domain->equation != RF_EQUATION_NAVIER_STOKES, RF_ERROR_UNSUPPORTED,
              "Navier-Stokes flows do not superpose; use rf_solver_solve_assembled");
    RFI_CHECK(
        run.context, !rfi_has_wall_laws(domain) && !domain->wells.count && !domain->permeability,
        RF_ERROR_UNSUPPORTED,
        "superposition takes no ports, slip, net flow through a hole or varying permeability; "
        "use rf_solver_solve_assembled");
    RFI_CHECK(
        run.context, domain->constant_count <= MAX_COMPONENTS, RF_ERROR_LIMIT,
        "there are %d constants, and superposition keeps a whole flow for each; the limit is %d",
        domain->constant_count, MAX_COMPONENTS);
    RFI_SCRATCH(scratch, run.context);
    RFI_OWNED rf_basis *resting_basis = NULL;
    RFI_OWNED rf_assembler *resting = NULL;
    rf_solution **components;
    RFI_NEW(scratch, components, (size_t)domain->constant_count + 1);
    superposition work = {run, {assembler, rfi_domain_form(domain)}};
    RFI_WATCH_RUN(&work.run);
    RFI_TRY(rfi_basis_at_rest(assembler->basis, &resting_basis));
    RFI_TRY(rfi_assembler_create(resting_basis, assembler->tolerance, &resting));
    work.resting = (rfi_system){resting, rfi_domain_form(domain)};
    RFI_TRY(prepare(scratch, &work));
    const rf_status status = superpose(scratch, &work, components, solution);
    for (int i = 0; i <= domain->constant_count; i++)
        rfi_release(components[i]);
    return status;
}
