/* Levels that are each solved at two degrees, with a quadrature for each. Their difference is the
 * error of the lower, and at a corner, where degree helps least, about that of the higher. Its
 * gradient, which is not polluted from afar, tells where to refine. */
#include "spline/levels.h"
#include "spline/scalar.h"

/* On the difference, which is only about the error at a corner. */
static const double SAFETY = 2;

/* The lower degree is 3 for tolerances above the first, 5 above the second, and else 7. */
static const double DEGREE_3_REACH = 3e-4, DEGREE_5_REACH = 3e-7;

/* A rule is asked for this share of the tolerance, within the two bounds. */
static const double RULE_SHARE = 0.1, TIGHTEST_RULE = 1e-13, LOOSEST_RULE = 1e-4;

/* Two degrees show no rate of decay. This one is slow, so every corner is taken to be singular. */
static const double ASSUMED_DECAY = 0.5;

static int lower_degree(const rfi_adaptation *base)
{
    return base->tolerance > DEGREE_3_REACH ? 3 : base->tolerance > DEGREE_5_REACH ? 5 : 7;
}

static rf_status solve_degree(rfi_spline_job *job, const rf_basis *basis, rf_solution **solution)
{
    RFI_SCRATCH(scratch, job->base.run->context);
    rfi_newton newton = {.arena = scratch};
    RFI_TRY(rfi_set_up_level(
        job, basis, clamp(RULE_SHARE * job->base.tolerance, TIGHTEST_RULE, LOOSEST_RULE), &newton));
    return rfi_solve_scalar(&newton, job->assembler, solution);
}

typedef struct {
    const rfi_spline_solution *high, *low;
    rf_assembler *assembler; /* of the higher */
    rfi_indicator *indicators;
    double (*squares)[2]; /* on each cell, the integrals of u^2 and of the difference's square */
} pair;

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
    const pair *both = job;
    const rfi_element *element = &both->assembler->elements[e];
    rfi_indicator *indicator = &both->indicators[e];
    double *fields[2];
    for (int k = 0; k < 2; k++)
        RFI_TRY(rfi_spline_field(worker->scratch, k ? both->low : both->high,
                                 both->assembler->basis, element, &fields[k]));
    for (size_t i = 0; i < element->real_count; i++) {
        const rfi_graded high = rfi_graded_at(fields[0] + i, element->points.count),
                         low = rfi_graded_at(fields[1] + i, element->points.count);
        const double measure = element->measure[i];
        both->squares[e][0] += measure * square(high.value);
        both->squares[e][1] += measure * square(high.value - low.value);
        indicator->share[0] += measure * square(high.slope.x - low.slope.x);
        indicator->share[1] += measure * square(high.slope.y - low.slope.y);
    }
    for (int axis = 0; axis < 2; axis++) {
        indicator->share[axis] *= square(dual_length(both->low->basis, element->cell, axis));
        indicator->decay[axis] = ASSUMED_DECAY;
    }
    return RF_OK;
}

static rf_status compare(rfi_spline_job *job, rfi_arena *scratch, pair *both, rfi_level *level)
{
    const size_t cells = job->basis->cells.count;
    double norm = 1e-300, difference = 0, shares = 0;
    RFI_NEW(scratch, both->indicators, cells);
    RFI_NEW(scratch, both->squares, cells);
    RFI_TRY(rfi_for_elements(both->assembler, compare_cell, both));
    for (size_t e = 0; e < cells; e++) {
        norm += both->squares[e][0];
        difference += both->squares[e][1];
        shares += both->indicators[e].share[0] + both->indicators[e].share[1];
    }
    job->estimate = (rfi_estimate){NULL, 1, sqrt(shares)};
    RFI_NEW(scratch, job->estimate.criteria, 1);
    *job->estimate.criteria = (rfi_criterion){both->indicators, 1, true, sqrt(shares)};
    level->error = SAFETY * sqrt(difference / norm);
    /* A point source S raises u by about S / (2 pi). */
    level->iteration_error = rfi_integral_error(both->assembler, RFI_SOURCE) /
                             (2 * M_PI * sqrt(norm / job->base.domain->loops->area));
    level->verdict =
        level->error < job->base.domain->misfit ? RFI_LEVEL_EXHAUSTED : RFI_LEVEL_PLAIN;
    RFI_CHECK(scratch->context, isfinite(level->error), RF_ERROR_DIVERGED,
              "the solution is not finite; scale the data down");
    return RF_OK;
}

static rf_status solve(rfi_adaptation *base, rfi_arena *scratch, rfi_level *level)
{
    rfi_spline_job *job = (rfi_spline_job *)base;
    RFI_OWNED rf_solution *high = NULL;
    RFI_OWNED rf_solution *low = NULL;
    RFI_OWNED rf_basis *low_basis = NULL;
    rfi_grid grid = job->basis->grid;
    /* The higher degree comes first, as it is the one to pass a budget. */
    RFI_TRY(solve_degree(job, job->basis, &high));
    RFI_OWNED rf_assembler *assembler = rfi_retain(job->assembler);
    RFI_COPY(scratch, grid.items, grid.items, grid.count);
    rfi_grid_set_degree(&grid, lower_degree(base));
    RFI_TRY(rfi_basis_create_hermite(job->structure, &grid, &low_basis));
    RFI_TRY(solve_degree(job, low_basis, &low));
    pair both = {(rfi_spline_solution *)high, (rfi_spline_solution *)low, assembler};
    RFI_TRY(compare(job, scratch, &both, level));
    RFI_TRY(rfi_find_fluxes(assembler, (rfi_spline_solution *)high));
    rfi_run_lap(base->run, RF_STATISTIC_ESTIMATE_SECONDS);
    return RFI_HAND_OVER(high, &level->solution);
}

/* The error is the lower degree's, whose basis the job's assembler still holds. */
static rf_status refine(rfi_adaptation *base, rfi_arena *scratch, const rfi_level *level,
                        double reduction)
{
    rfi_spline_job *job = (rfi_spline_job *)base;
    const int degree = lower_degree(base);
    rfi_grid grid;
    (void)level;
    RFI_TRY(rfi_refine_level(job, scratch, job->assembler->basis,
                             (rfi_aim){reduction, degree, degree}, &grid));
    rfi_grid_set_degree(&grid, degree + 2);
    return rfi_plan_level(job, &grid);
}

static rf_status open_levels(rfi_adaptation *base, const rf_problem *problem)
{
    rfi_spline_job *job = (rfi_spline_job *)base;
    const rfi_grading grading = {.degree = lower_degree(base) + 2,
                                 .resolution = 1,
                                 .growth = RFI_GROWTH,
                                 .corner_layers = 1,
                                 .follows_data = true};
    rfi_grid grid;
    RFI_TRY(rfi_open_splines(job, problem, (rfi_domain_options){.any_equation = true}));
    RFI_TRY(rfi_grid_from_geometry(&base->arena, base->domain, &job->rule, grading, &grid));
    RFI_TRY(rfi_separate_sides(&base->arena, base->domain, &job->rule, base->tolerance, &grid));
    return rfi_plan_level(job, &grid);
}

/* The higher degree is well within the estimate, so a level may aim near the tolerance. With no
 * rate of decay to go by, it is less bold than one by tails. */
const rfi_engine rfi_splines_by_degrees = {open_levels,
                                           solve,
                                           refine,
                                           rfi_predict_level,
                                           .rounding = 2e-14,
                                           .margin = 0.5,
                                           .boldest_reduction = 1e-3,
                                           .most_stalls = 3,
                                           .stalls_count_under = 1e-5,
                                           .one_stall_counts_under = 1e-12};
