/* A scalar to a tolerance. Each grid is solved at two degrees, each with its own quadrature. Their
 * difference is the error of the lower, and at a corner, where degree helps least, about that of
 * the higher. Its gradient, which is not polluted from afar, tells where to refine. */
#include "scalar/scalar.h"
#include "spline/refine.h"

enum { MAX_STALLS = 3, MAX_LEVELS = 40 };

static const double SAFETY = 2, MARGIN = 0.5, BOLDEST_REDUCTION = 1e-3;

typedef struct {
    rfi_run *run;
    rfi_arena arena;
    rfi_structure *structure;
    rfi_cut_rule rule;
    rfi_grid grid;
    double tolerance;
    int degree; /* the lower */
    rf_solution *best;
    int stalls;
} adaptation;

typedef struct {
    rfi_arena arena;
    rf_basis *basis;
    rf_assembler *assembler;
    rf_solution *solution;
    rfi_scalar_element *elements;
} level;

static rf_status solve_degree(adaptation *job, int degree, level *at)
{
    const rf_solver *solver = job->run->solver;
    rfi_grid_set_degree(&job->grid, degree);
    RFI_TRY(rfi_basis_create_hermite(job->structure, &job->grid, &at->basis));
    if (job->best && rf_basis_size(at->basis) > solver->max_unknowns)
        return RF_UNMET_UNKNOWNS;
    RFI_TRY(rfi_run_tick(job->run, rf_basis_size(at->basis), 0));
    RFI_TRY(
        rfi_assembler_create(at->basis, clamp(0.1 * job->tolerance, 1e-13, 1e-4), &at->assembler));
    RFI_TRY(rfi_scalar_create(at->basis, &at->solution));
    rfi_scalar *scalar = (rfi_scalar *)at->solution;
    RFI_TRY(rfi_scalar_elements(&at->arena, scalar, at->assembler, &at->elements));
    RFI_RETURN_WITH_SCRATCH(job->run->context,
                            rfi_scalar_solve(scratch, job->run, at->assembler, at->elements,
                                             job->best ? solver->max_memory : SIZE_MAX, scalar));
}

typedef struct {
    const level *low, *high;
    rfi_indicator *indicators;
    double *squares, *differences; /* the integrals of u^2 and of the difference's square */
} comparison;

/* The length by which an error in the gradient becomes one in the value. At a corner that is the
 * dual solution's error, which falls only with the corner's exponent. */
static double dual_length(const rf_basis *basis, const rfi_cell *cell, int axis)
{
    const double length = vec_axis(box_size(cell->support), axis) / (2 * basis->degree);
    const int corner = rfi_worst_corner(basis->domain, rfi_cell_box(basis, cell));
    return corner < 0 ? length
                      : pow(length, lesser(1, rfi_adjoint_exponent(&basis->domain->walls[corner])));
}

static rf_status compare_cell(void *job, size_t e, const rfi_worker *worker)
{
    const comparison *work = job;
    const rfi_scalar_element *element = &work->high->elements[e];
    rfi_indicator *indicator = &work->indicators[e];
    rfi_graded *u[2];
    for (int k = 0; k < 2; k++)
        RFI_TRY(rfi_scalar_values(worker->scratch,
                                  (const rfi_scalar *)(k ? work->high : work->low)->solution, e,
                                  element->rule.points, &element->structure, &u[k]));
    for (size_t i = 0; i < element->rule.real_count; i++) {
        const double measure = element->rule.measure[i];
        const vec2 change = vec_sub(u[1][i].slope, u[0][i].slope);
        work->squares[e] += measure * square(u[1][i].value);
        work->differences[e] += measure * square(u[1][i].value - u[0][i].value);
        indicator->share[0] += measure * square(change.x);
        indicator->share[1] += measure * square(change.y);
    }
    for (int axis = 0; axis < 2; axis++) {
        indicator->share[axis] *= square(dual_length(work->low->basis, element->rule.cell, axis));
        indicator->decay[axis] = 0.5;
    }
    return RF_OK;
}

static rf_status compare(rfi_arena *arena, const level *low, const level *high,
                         rfi_estimate *estimate)
{
    const size_t cells = high->basis->cells.count;
    comparison work = {low, high};
    double norm = 1e-300, difference = 0, shares = 0;
    RFI_NEW(arena, work.indicators, cells);
    RFI_NEW(arena, work.squares, cells);
    RFI_NEW(arena, work.differences, cells);
    RFI_TRY(rfi_for_elements(high->assembler, compare_cell, &work));
    for (size_t e = 0; e < cells; e++) {
        norm += work.squares[e];
        difference += work.differences[e];
        shares += work.indicators[e].share[0] + work.indicators[e].share[1];
    }
    *estimate = (rfi_estimate){.criteria = {{.cells = work.indicators,
                                             .group_count = 1,
                                             .squared = true,
                                             .error = sqrt(shares)}},
                               .count = 1,
                               .error = sqrt(shares)};
    high->solution->error_estimate = SAFETY * sqrt(difference / norm) + 2e-14 +
                                     high->basis->domain->misfit +
                                     1e-3 * high->basis->domain->slack;
    return RF_OK;
}

static rf_status find_fluxes(const level *at)
{
    RFI_RETURN_WITH_SCRATCH(at->arena.context,
                            rfi_scalar_fluxes(scratch, at->elements, (rfi_scalar *)at->solution));
}

static rf_status advance(adaptation *job, level *low, level *high)
{
    rfi_estimate estimate;
    RFI_TRY(solve_degree(job, job->degree + 2, high));
    RFI_TRY(solve_degree(job, job->degree, low));
    RFI_TRY(compare(&low->arena, low, high, &estimate));
    RFI_TRY(find_fluxes(high));
    rfi_run_lap(job->run, RF_STATISTIC_ESTIMATE_SECONDS);
    const double error = high->solution->error_estimate;
    RFI_CHECK(job->run->context, isfinite(error), RF_ERROR_DIVERGED,
              "the solution is not finite; scale the data down");
    job->stalls = rfi_run_keep(job->run, high->solution, &job->best) ? 0 : job->stalls + 1;
    if (error <= job->tolerance)
        return RF_OK;
    const size_t before = job->grid.count;
    RFI_TRY(rfi_refine(&job->arena, low->basis, &job->rule, &estimate,
                       (rfi_aim){clamp(MARGIN * job->tolerance / error, BOLDEST_REDUCTION, 0.3),
                                 job->degree, job->degree},
                       &job->grid));
    if (job->grid.count == before || (job->stalls >= MAX_STALLS && error < 1e-5) ||
        (job->stalls && error < 1e-12) || error < 2 * job->structure->domain->misfit)
        return RF_UNMET_ROUNDING;
    return job->run->statistics[RF_STATISTIC_LEVELS] < MAX_LEVELS ? RF_OK : RF_UNMET_UNKNOWNS;
}

static rf_status run_level(adaptation *job)
{
    level pair[2] = {{.arena.context = job->run->context}, {.arena.context = job->run->context}};
    const rf_status status = advance(job, &pair[0], &pair[1]);
    for (int k = 0; k < 2; k++) {
        rfi_release(pair[k].solution);
        rfi_release(pair[k].assembler);
        rfi_release(pair[k].basis);
        rfi_arena_free(&pair[k].arena);
    }
    return status;
}

static rf_status adapt(adaptation *job, const rf_problem *problem)
{
    rfi_domain *domain;
    RFI_TRY(rfi_domain_create(problem, (rfi_domain_options){.any_equation = true}, &domain));
    rf_status status = rfi_structure_create(domain, &job->structure);
    rfi_release(domain);
    RFI_TRY(status);
    domain = job->structure->domain;
    RFI_TRY(rfi_cut_rule_build(&job->arena, domain, &job->rule));
    RFI_TRY(rfi_grid_from_geometry(&job->arena, domain, &job->rule,
                                   (rfi_grading){0, 1, RFI_GROWTH, 1}, &job->grid));
    RFI_TRY(rfi_separate_sides(&job->arena, domain, &job->rule, job->tolerance, &job->grid));
    do
        status = run_level(job);
    while (status == RF_OK && job->best->error_estimate > job->tolerance);
    if (status != RF_OK && !rf_status_is_unmet(status))
        return status;
    RFI_TRY(rfi_check_balance(job->run->context, ((const rfi_scalar *)job->best)->imbalance,
                              greater(job->tolerance, job->best->error_estimate)));
    return status;
}

rf_status rfi_solve_scalar(rfi_run *run, const rf_problem *problem, double tolerance,
                           rf_solution **solution)
{
    RFI_CHECK(run->context,
              run->solver->method == RF_METHOD_AUTOMATIC || run->solver->method == RF_METHOD_SPLINE,
              RF_ERROR_UNSUPPORTED,
              "this method does not solve Poisson's equation; use splines, the default, or finite "
              "differences");
    adaptation job = {.run = run,
                      .arena.context = run->context,
                      .tolerance = tolerance,
                      .degree = tolerance > 3e-4   ? 3
                                : tolerance > 3e-7 ? 5
                                                   : 7};
    const rf_status status = adapt(&job, problem);
    rfi_release(job.structure);
    rfi_arena_free(&job.arena);
    return rfi_run_conclude(run, status, tolerance, job.best, solution);
}
