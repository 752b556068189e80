/* The ladder of grids, each twice as fine as the last: three that end at a given spacing, or as
 * many as a tolerance takes. */
#include "fd/fd.h"

enum { FIRST_CELLS = 8, BYTES_A_NODE = 190, ALWAYS_AFFORDED = 1000000, MAX_NODES = 1 << 30 };

/* The iteration's share of the tolerance. */
static const double ITERATION_SHARE = 0.01;

typedef struct {
    rfi_run *run;
    const rfi_fd_settings *settings;
    rfi_domain *domain;
    rf_goal goal;
    double tolerance;
    rfi_feature feature;
    rf_solution *last, *best;
    double difference; /* between the last two grids */
} ladder;

static bool fits(const ladder *job, double spacing)
{
    const double nodes = rfi_fd_lattice_size(job->domain, spacing);
    return nodes < MAX_NODES && nodes * BYTES_A_NODE <= (double)job->run->solver->max_memory;
}

static rf_status assess(ladder *job, rfi_fd *fd)
{
    const double earlier = job->difference;
    if (job->last)
        RFI_TRY(rfi_fd_difference((const rfi_fd *)job->last, fd, &job->difference));
    RFI_CHECK(job->run->context, !job->last || isfinite(job->difference), RF_ERROR_DIVERGED,
              "the solution is not finite; scale the data down");
    if (!isnan(earlier))
        fd->base.error_estimate = rfi_fd_estimate(fd, job->difference, earlier) +
                                  (job->settings->spacing ? 0 : ITERATION_SHARE * job->tolerance);
    rfi_run_lap(job->run, RF_STATISTIC_ESTIMATE_SECONDS);
    rfi_release(job->last);
    job->last = rfi_retain(fd);
    return RF_OK;
}

/* The grids that only serve the first estimate are solved by multigrid, and are not kept. */
static rf_status climb(ladder *job, double spacing, bool keep)
{
    const bool relax = keep && job->settings->relaxation > 0;
    const double tolerance =
        relax || !job->settings->spacing ? ITERATION_SHARE * job->tolerance : 0;
    rf_solution *made;
    RFI_TRY(rfi_fd_create(job->domain, job->settings->stencil, spacing, job->feature.size, &made));
    rfi_fd *fd = (rfi_fd *)made;
    made->goal = job->goal;
    const rf_status solved = rfi_fd_solve(job->run, tolerance, relax, fd);
    const rf_status assessed = fd->is_complete ? assess(job, fd) : solved;
    if (assessed == RF_OK && keep)
        rfi_run_keep(job->run, made, &job->best);
    rfi_release(made);
    return assessed == RF_OK ? solved : assessed;
}

static double shorter_side(const rfi_domain *domain)
{
    return lesser(box_size(domain->region.box).x, box_size(domain->region.box).y);
}

/* Whether the grid of four times this spacing is fine enough to tell anything of the error. */
static bool allows_estimate(const ladder *job, double spacing)
{
    return 4 * spacing <=
           (1 + 1e-9) * lesser(job->feature.size, shorter_side(job->domain) / FIRST_CELLS);
}

static rf_status solve_first(ladder *job, double spacing)
{
    for (int coarser = allows_estimate(job, spacing) ? 2 : 0; coarser >= 0; coarser--)
        RFI_TRY(climb(job, ldexp(spacing, coarser), coarser == 0));
    return RF_OK;
}

static rf_status solve_at_spacing(ladder *job)
{
    const rfi_domain *domain = job->domain;
    const double spacing = job->settings->spacing / domain->length;
    const vec2 at = rfi_to_user(domain, job->feature.at);
    RFI_CHECK(job->run->context, spacing <= job->feature.size * (1 + 1e-9), RF_ERROR_ARGUMENT,
              "the spacing is %g, too wide for the region near (%g, %g); use at most %g",
              job->settings->spacing, at.x, at.y, job->feature.size * domain->length);
    RFI_CHECK(
        job->run->context, fits(job, spacing), RF_ERROR_LIMIT,
        "a spacing of %g makes %.3g nodes, too many for the budget of memory; use a wider one",
        job->settings->spacing, rfi_fd_lattice_size(domain, spacing));
    return solve_first(job, spacing);
}

static rf_status solve_to_tolerance(ladder *job)
{
    const rfi_domain *domain = job->domain;
    const vec2 at = rfi_to_user(domain, job->feature.at);
    double spacing = shorter_side(domain);
    while (!allows_estimate(job, spacing))
        spacing /= 2;
    const double nodes = rfi_fd_lattice_size(domain, spacing);
    RFI_CHECK(job->run->context,
              nodes <= ALWAYS_AFFORDED ||
                  (nodes <= (double)job->run->solver->max_unknowns && fits(job, spacing)),
              RF_ERROR_LIMIT,
              "a uniform grid needs %.3g nodes to resolve the width of %g near (%g, %g); use the "
              "default method, or raise the budgets",
              nodes, job->feature.size * domain->length, at.x, at.y);
    RFI_TRY(solve_first(job, spacing));
    while (job->best->error_estimate > job->tolerance) {
        const double before = job->best->error_estimate;
        spacing /= 2;
        if (4 * job->last->unknowns > job->run->solver->max_unknowns)
            return RF_UNMET_UNKNOWNS;
        if (!fits(job, spacing))
            return RF_UNMET_MEMORY;
        RFI_TRY(climb(job, spacing, true));
        if (before < 1e-10 && job->best->error_estimate > greater(0.6 * before, job->tolerance))
            return RF_UNMET_ROUNDING;
    }
    return RF_OK;
}

static rf_status solve(ladder *job, const rf_problem *problem)
{
    RFI_TRY(rfi_domain_create(
        problem, (rfi_domain_options){.user_axes = true, .any_equation = true}, &job->domain));
    job->feature = rfi_narrowest_feature(job->domain);
    const rf_status status =
        job->settings->spacing ? solve_at_spacing(job) : solve_to_tolerance(job);
    if (status != RF_OK && !rf_status_is_unmet(status))
        return status;
    RFI_TRY(
        rfi_check_balance(job->run->context, ((const rfi_fd *)job->best)->imbalance,
                          fmax(job->tolerance, isnan(job->best->error_estimate)
                                                   ? square(((const rfi_fd *)job->best)->spacing)
                                                   : job->best->error_estimate)));
    return status;
}

rf_status rfi_solve_fd(rfi_run *run, const rf_problem *problem, double tolerance,
                       rf_solution **solution)
{
    RFI_CHECK(
        run->context, !rfi_is_viscous(problem->equation), RF_ERROR_UNSUPPORTED,
        "finite differences solve only potential flow and Poisson's equation; use the default "
        "method");
    RFI_CHECK(run->context, problem->layout->extent == RFI_BOUNDED, RF_ERROR_UNSUPPORTED,
              "finite differences need a bounded region; intersect it with a rectangle, or use the "
              "default method");
    ladder job = {.run = run,
                  .settings = &run->solver->fd,
                  .goal = rfi_run_goal(run, problem),
                  .tolerance = tolerance,
                  .difference = NAN};
    const rf_status status = solve(&job, problem);
    rfi_release(job.last);
    rfi_release(job.domain);
    return rfi_run_conclude(run, status, tolerance, job.best, solution);
}
