/* The solve to a tolerance: solve, estimate and refine, each level starting from the last. */
#include "spline/opening.h"
#include "spline/refine.h"
#include "spline/solution.h"

enum { MAX_LEVELS = 40, MAX_STALLS = 3, MAX_RESTARTS = 2 };

/* Each level aims this far under the tolerance, and at most this far under the last estimate. */
static const double MARGIN = 0.4;
static const double BOLDEST_REDUCTION = 5e-4;

/* The most of the tolerance that Newton's method may leave. */
static const double NEWTON_SHARE = 0.2;

/* A first level is believed without a second only if its estimate is this far under the tolerance.
 */
static const double UNCONFIRMED_MARGIN = 0.05;

/* With this many bodies, indicators that were this many times the next change are lowered, at most
 * to this share. On random arrays the true error was then under a quarter of the indicators. */
enum { MANY_BODIES = 9 };
static const double EXCESS_SHOWN = 6, LEAST_CONFIRMED_SHARE = 1.0 / 3;

typedef struct {
    rfi_run *run;
    rfi_arena arena;
    rfi_structure *structure;
    rfi_cut_rule rule;
    rf_goal goal;
    double tolerance;
    double floor; /* the error that no refinement removes: of rounding, data and far walls */
    /* The level to solve next. */
    rf_basis *basis;
    double expected;
    /* The level before. */
    rf_assembler *assembler;
    rfi_tail_factors *tail_factors;
    rf_solution *last, *best;
    double last_indicated, bytes_per_unknown;
    int stalls;
    bool inherited; /* the first grid was the start's */
    int inherited_levels;
    bool done;
} adaptation;

static int next_degree(const adaptation *job)
{
    /* Forces converge at twice the order of the field. */
    const double strain_error =
        job->goal == RF_GOAL_FORCES ? sqrt(job->tolerance) : 10 * job->tolerance;
    const int final = strain_error > 2e-2 ? RFI_FIRST_DEGREE : strain_error > 5e-7 ? 7 : 9;
    return job->basis->degree + (job->basis->degree < final ? 2 : 0);
}

/* Where W is smooth a rule does hundreds of times better than it promises. Tubes and the fading
 * weights of many bodies are less so, in the plane far cells count for more, and with a body force
 * the rule serves the pressure too. */
static double quadrature_slack(const rfi_structure *structure)
{
    const rfi_domain *domain = structure->domain;
    const bool smooth = !structure->tube_count && !structure->bodies_fade;
    return smooth && domain->layout->extent != RFI_PLANE && !domain->body_force ? 10 : 1;
}

static double quadrature_tolerance(const adaptation *job, double slack)
{
    return clamp(slack * job->expected, 1e-13, 1e-3);
}

/* The indicators of the last level should have covered the change that this one brought. If they
 * fell short, this level's are taken to fall as short. A change that is far smaller may be luck,
 * unless it is so for many bodies. */
static double confirmed_error(const adaptation *job, const rfi_newton *newton,
                              const rf_solution *solution, const rfi_estimate *estimate)
{
    if (!job->last)
        return estimate->error;
    const bool by_forces = !estimate->criteria->squared;
    const double change = by_forces ? rfi_force_difference(solution, job->last, estimate->scales)
                                    : sqrt(newton->correction.velocity / estimate->velocity_norm);
    const double removed = job->last_indicated - estimate->error;
    if (job->goal == RF_GOAL_FORCES && solution->domain->body_count >= MANY_BODIES &&
        removed > estimate->error && removed > EXCESS_SHOWN * change)
        return estimate->error *
               greater(LEAST_CONFIRMED_SHARE, sqrt(EXCESS_SHOWN * change / removed));
    return estimate->error * greater(1, change / (job->last_indicated + estimate->error + 1e-300));
}

static bool is_same_grid(const rfi_grid *a, const rfi_grid *b)
{
    bool same = a->count == b->count;
    for (size_t i = 0; same && i < a->count; i++)
        same = b->items[i].cell < 0 || a->items[i].degree == b->items[i].degree;
    return same;
}

static rf_status plan_next_level(adaptation *job, rfi_arena *scratch, const rfi_estimate *estimate,
                                 double error)
{
    const double goal = greater(MARGIN * (job->tolerance - job->floor), job->floor / 10);
    const double reduction = clamp(goal / error, BOLDEST_REDUCTION, 0.3);
    rfi_grid grid;
    rf_basis *next;
    RFI_TRY(rfi_refine(scratch, job->basis, &job->rule, estimate,
                       (rfi_aim){reduction, next_degree(job), RFI_FIRST_DEGREE}, &grid));
    if (is_same_grid(&grid, &job->basis->grid))
        return RF_UNMET_ROUNDING;
    RFI_TRY(rfi_basis_create_hermite(job->structure, &grid, &next));
    rfi_release(job->basis);
    job->basis = next;
    job->inherited_levels += job->inherited;
    job->expected = greater(reduction * error, MARGIN * job->tolerance);
    return RF_OK;
}

static void keep_solution(adaptation *job, rf_solution *solution)
{
    ((rfi_spline_solution *)solution)->tail_factors = rfi_retain(job->tail_factors);
    rfi_release(job->last);
    job->last = rfi_retain(solution);
    /* A finer level is the better one unless it is clearly worse. */
    job->stalls = job->best && solution->error_estimate > 0.6 * job->best->error_estimate
                      ? job->stalls + 1
                      : 0;
    if (!job->best || solution->error_estimate < 10 * job->best->error_estimate ||
        job->best->error_estimate > 1e-6) {
        rfi_release(job->best);
        job->best = rfi_retain(solution);
    }
    job->run->estimate = job->best->error_estimate;
    job->run->deadline = job->run->started + job->run->solver->max_seconds;
}

static rf_status remake_solution(const adaptation *job, const rfi_newton *newton,
                                 rf_solution **solution)
{
    rfi_release(*solution);
    *solution = NULL;
    RFI_TRY(rfi_spline_solution_create(&newton->system, newton->coefficients, solution));
    (*solution)->goal = job->goal;
    rfi_spline_solution *spline = (rfi_spline_solution *)*solution;
    spline->inherited_levels = job->inherited_levels;
    spline->quadrature_tolerance = quadrature_tolerance(job, 1); /* for the pressure */
    rfi_run_lap(job->run, RF_STATISTIC_ITERATION_SECONDS);
    return RF_OK;
}

typedef struct {
    rfi_newton *newton;
    const rf_basis *basis;
} planning;

static rf_status plan_elimination(void *job)
{
    const planning *plan = job;
    return rfi_newton_plan(plan->newton, plan->basis);
}

static rf_status set_up_level(adaptation *job, rfi_newton *newton)
{
    rf_assembler *assembler;
    RFI_TRY(rfi_assembler_create_finer(
        job->assembler, job->basis, quadrature_tolerance(job, quadrature_slack(job->structure)),
        (rfi_errand){plan_elimination, &(planning){newton, job->basis}}, &assembler));
    rfi_release(job->assembler);
    job->assembler = assembler;
    return rfi_newton_init(newton, assembler);
}

static rf_status solve_level(adaptation *job, rfi_arena *scratch, rf_solution **solution)
{
    rfi_newton newton = {.arena = scratch, .run = job->run, .goal = job->goal};
    rfi_estimate estimate;
    RFI_TRY(set_up_level(job, &newton));
    const rf_assembler *assembler = job->assembler;
    const size_t bytes = rfi_assembler_bytes(assembler) + scratch->bytes + newton.frontal.bytes +
                         rfi_tail_factors_bytes(job->tail_factors);
    if (job->best && bytes > job->run->solver->max_memory)
        return RF_UNMET_MEMORY;
    job->bytes_per_unknown = (double)bytes / newton.system.size;
    RFI_TRY(rfi_newton_solve(&newton, job->last ? job->last : job->run->solver->start,
                             job->last || job->inherited,
                             greater(NEWTON_SHARE * job->tolerance, 0.1 * job->expected)));
    RFI_TRY(remake_solution(job, &newton, solution));
    RFI_TRY(rfi_estimate_error(scratch, &newton, *solution, &job->tail_factors, &estimate));
    rfi_run_lap(job->run, RF_STATISTIC_ESTIMATE_SECONDS);
    job->run->statistics[RF_STATISTIC_LEVELS]++;
    const double error = confirmed_error(job, &newton, *solution, &estimate);
    const bool suffices =
        error + job->floor <=
            (job->last || job->inherited ? 0.9 : UNCONFIRMED_MARGIN) * job->tolerance ||
        error < job->floor / 3;
    const double final_tolerance = clamp(job->tolerance - error - job->floor, 0.1 * job->tolerance,
                                         NEWTON_SHARE * job->tolerance);
    if (suffices && (newton.error > final_tolerance || !newton.checked)) {
        RFI_TRY(rfi_newton_polish(&newton, final_tolerance));
        RFI_TRY(remake_solution(job, &newton, solution));
    }
    (*solution)->error_estimate = error + job->floor + newton.error;
    job->last_indicated = estimate.error + newton.error;
    keep_solution(job, *solution);
    job->done = suffices && (*solution)->error_estimate <= job->tolerance;
    if (job->done)
        return RF_OK;
    if (suffices || (job->stalls >= MAX_STALLS && job->best->error_estimate < 1e-5))
        return RF_UNMET_ROUNDING;
    /* The next level may change too little to lower its estimate as this one did. */
    return plan_next_level(job, scratch, &estimate, greater(error, estimate.error));
}

static rf_status check_budgets(const adaptation *job)
{
    const rf_solver *solver = job->run->solver;
    const size_t unknowns = rf_basis_size(job->basis);
    if (unknowns > solver->max_unknowns || job->run->statistics[RF_STATISTIC_LEVELS] >= MAX_LEVELS)
        return RF_UNMET_UNKNOWNS;
    if (0.6 * job->bytes_per_unknown * (double)unknowns > (double)solver->max_memory)
        return RF_UNMET_MEMORY;
    return rfi_now() > job->run->deadline ? RF_UNMET_TIME : RF_OK;
}

static rf_status run_level(adaptation *job)
{
    if (job->best)
        RFI_TRY(check_budgets(job));
    rfi_arena scratch = {.context = job->run->context};
    rf_solution *solution = NULL;
    const rf_status status = solve_level(job, &scratch, &solution);
    rfi_arena_free(&scratch);
    rfi_release(solution);
    return status;
}

static rf_status first_level(adaptation *job, int restarts)
{
    const rf_solution *start = job->run->solver->start;
    rfi_release(job->basis);
    rfi_release(job->last);
    rfi_release(job->assembler);
    rfi_release(job->tail_factors);
    job->tail_factors = NULL;
    job->basis = NULL;
    job->assembler = NULL;
    job->last = NULL;
    job->inherited = false;
    if (start && restarts == 0 && start->goal == job->goal)
        RFI_TRY(rfi_grid_suits(&job->arena, start, job->structure->domain, &job->rule,
                               job->tolerance, &job->inherited));
    job->expected = greater(job->inherited ? 0 : 1e-3, MARGIN * job->tolerance);
    if (job->inherited) {
        const rfi_spline_solution *spline = (const rfi_spline_solution *)start;
        job->inherited_levels = spline->inherited_levels;
        job->tail_factors = rfi_retain(spline->tail_factors);
        return rfi_basis_create_hermite(job->structure, &spline->basis->grid, &job->basis);
    }
    rfi_grid grid;
    job->inherited_levels = 0;
    RFI_TRY(rfi_opening_grid(&job->arena, job->structure->domain, &job->rule, restarts, &grid));
    return rfi_basis_create_hermite(job->structure, &grid, &job->basis);
}

static rf_status adapt(adaptation *job, const rf_problem *problem)
{
    rfi_domain *domain;
    RFI_TRY(
        rfi_domain_create(problem, rfi_far_walls(problem, job->tolerance, &job->floor), &domain));
    job->floor += 2e-14 + domain->misfit + 1e-3 * domain->slack;
    rf_status status = rfi_structure_create(domain, &job->structure);
    rfi_release(domain);
    RFI_TRY(status);
    RFI_TRY(rfi_cut_rule_build(&job->arena, job->structure->domain, &job->rule));
    const bool nonlinear = problem->equation == RF_EQUATION_NAVIER_STOKES;
    /* A grid that is too coarse for the flow can make Newton's method fail. */
    for (int restarts = 0;; restarts++) {
        status = first_level(job, restarts);
        while (status == RF_OK && !job->done)
            status = run_level(job);
        if (status != RF_ERROR_DIVERGED)
            return status;
        if (job->best && (!nonlinear || job->best->error_estimate < 1e-5))
            return RF_UNMET_ROUNDING;
        if (!nonlinear || restarts == MAX_RESTARTS)
            return status;
    }
}

rf_status rfi_solve_spline(rfi_run *run, const rf_problem *problem, double tolerance,
                           rf_solution **solution)
{
    adaptation job = {.run = run,
                      .arena.context = run->context,
                      .goal = rfi_run_goal(run, problem),
                      .tolerance = tolerance};
    rf_status status = adapt(&job, problem);
    status = rfi_run_conclude(run, status, tolerance,
                              rfi_retain(status == RF_OK ? job.last : job.best), solution);
    rfi_release(job.best);
    rfi_release(job.last);
    rfi_release(job.basis);
    rfi_release(job.structure);
    rfi_release(job.assembler);
    rfi_release(job.tail_factors);
    rfi_arena_free(&job.arena);
    return status;
}
