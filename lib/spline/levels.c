#include "spline/levels.h"

#include "spline/engine.h"

/* A level takes at least this share of the last one's bytes for each unknown. Its true need is
 * checked again once it is set up. */
static const double LEAST_BYTES_SHARE = 0.6;

rf_status rfi_open_splines(rfi_spline_job *job, const rf_problem *problem,
                           rfi_domain_options options)
{
    RFI_TRY(rfi_domain_create(problem, options, &job->base.domain));
    job->form = job->make_form(job->base.domain);
    RFI_TRY(rfi_structure_create(job->base.domain, &job->structure));
    return rfi_cut_rule_build(&job->base.arena, job->base.domain, &job->rule);
}

rf_status rfi_plan_level(rfi_spline_job *job, const rfi_grid *grid)
{
    rfi_release(job->basis);
    job->basis = NULL;
    return rfi_basis_create_hermite(job->structure, grid, &job->basis);
}

rf_status rfi_set_up_level(rfi_spline_job *job, const rf_basis *basis, double quadrature_tolerance,
                           rfi_newton *newton)
{
    rf_assembler *assembler;
    newton->run = job->base.run;
    newton->form = job->form;
    newton->basis = basis;
    RFI_TRY(rfi_assembler_build(job->assembler, basis, quadrature_tolerance,
                                (rfi_errand){rfi_newton_plan, newton}, &assembler));
    rfi_release(job->assembler);
    job->assembler = assembler;
    RFI_TRY(rfi_newton_init(newton, assembler));
    const size_t bytes = rfi_assembler_bytes(assembler) + newton->arena->bytes +
                         newton->frontal.bytes + rfi_tail_factors_bytes(job->tail_factors);
    job->bytes_per_unknown = (double)bytes / newton->system.size;
    return job->base.best && bytes > job->base.run->solver->max_memory ? RF_UNMET_MEMORY : RF_OK;
}

rf_status rfi_refine_level(const rfi_spline_job *job, rfi_arena *scratch, const rf_basis *basis,
                           rfi_aim aim, rfi_grid *grid)
{
    RFI_TRY(rfi_refine(scratch, basis, &job->rule, &job->estimate, aim, grid));
    bool same = grid->count == basis->grid.count;
    for (size_t i = 0; same && i < grid->count; i++)
        same =
            basis->grid.items[i].cell < 0 || grid->items[i].degree == basis->grid.items[i].degree;
    return same ? RF_UNMET_ROUNDING : RF_OK;
}

rfi_cost rfi_predict_level(const rfi_adaptation *base)
{
    const rfi_spline_job *job = (const rfi_spline_job *)base;
    const size_t unknowns = rf_basis_size(job->basis);
    return (rfi_cost){unknowns, LEAST_BYTES_SHARE * job->bytes_per_unknown * (double)unknowns};
}

rf_status rfi_climb_splines(const rfi_engine *engine, rfi_spline_job *job,
                            const rf_problem *problem, rf_solution **solution)
{
    const rf_status status = rfi_adapt(engine, &job->base, problem, solution);
    rfi_release(job->basis);
    rfi_release(job->structure);
    rfi_release(job->assembler);
    rfi_release(job->tail_factors);
    return status;
}

rf_status rfi_solve_form(rfi_run *run, const rf_problem *problem, rfi_form_maker *make_form,
                         double tolerance, rf_solution **solution)
{
    const bool scalar = rfi_field_of(problem->equation) == RFI_FIELD_SCALAR;
    rfi_spline_job job = {{run, tolerance}, make_form};
    return rfi_climb_splines(scalar ? &rfi_splines_by_degrees : &rfi_splines_by_tails, &job,
                             problem, solution);
}

rf_status rfi_solve_spline(rfi_run *run, const rf_problem *problem, double tolerance,
                           rf_solution **solution)
{
    return rfi_solve_form(run, problem, rfi_domain_form, tolerance, solution);
}
