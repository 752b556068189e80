/* The ladder of grids, each twice as fine as the last: three that end at a given spacing, or as
 * many as a tolerance takes. */
#include "adapt/driver.h"
#include "fd/fd.h"

/* A grid tells something of the error once it has FIRST_CELLS across the region. One of up to
 * ALWAYS_AFFORDED nodes is solved whatever the budgets, so that there is a result. BYTES_A_NODE is
 * the measured peak, with multigrid; nodes are numbered by ints. */
enum { FIRST_CELLS = 8, BYTES_A_NODE = 190, ALWAYS_AFFORDED = 1000000, MAX_NODES = 1 << 30 };

/* The iteration's share of the tolerance. */
static const double ITERATION_SHARE = 0.01;

/* So that a spacing which fits exactly is not refused for its rounding. */
static const double FIT = 1 + 1e-9;

typedef struct {
    rfi_adaptation base;
    const rfi_fd_settings *settings;
    rfi_feature feature;
    double spacing;    /* of the grid to solve next */
    double difference; /* between the last two grids */
} ladder;

static rfi_cost predict(const rfi_adaptation *base)
{
    const double nodes = rfi_fd_lattice_size(base->domain, ((const ladder *)base)->spacing);
    return (rfi_cost){base->last ? 4 * base->last->unknowns : 0,
                      nodes < MAX_NODES ? nodes * BYTES_A_NODE : INFINITY};
}

static bool fits(const rfi_adaptation *base)
{
    return predict(base).bytes <= (double)base->run->solver->max_memory;
}

static rf_status assess(ladder *job, rfi_fd *fd, rfi_level *level)
{
    const rf_solution *last = job->base.last;
    const double earlier = job->difference;
    if (last)
        RFI_TRY(rfi_fd_difference(&job->base.goal, (const rfi_fd *)last, fd, &job->difference));
    RFI_CHECK(job->base.run->context, !last || isfinite(job->difference), RF_ERROR_DIVERGED,
              "the solution is not finite; scale the data down");
    level->error =
        isnan(earlier) ? NAN : rfi_fd_estimate(&job->base.goal, fd, job->difference, earlier);
    /* A grid with no estimate is taken to be of second order. */
    if (isnan(level->error) && fabs(fd->base.imbalance) <= square(fd->spacing))
        fd->base.imbalance = 0;
    level->iteration_error = job->settings->spacing ? 0 : ITERATION_SHARE * job->base.tolerance;
    level->verdict = job->settings->spacing ? RFI_LEVEL_CHOSEN : RFI_LEVEL_PLAIN;
    rfi_run_lap(job->base.run, RF_STATISTIC_ESTIMATE_SECONDS);
    return RF_OK;
}

static rf_status solve_grid(ladder *job, double spacing, bool relax, rfi_level *level)
{
    const double tolerance =
        relax || !job->settings->spacing ? ITERATION_SHARE * job->base.tolerance : 0;
    rf_solution *made;
    RFI_TRY(
        rfi_fd_create(job->base.domain, job->settings->stencil, spacing, job->feature.size, &made));
    rfi_fd *fd = (rfi_fd *)made;
    const rf_status solved = rfi_fd_solve(job->base.run, tolerance, relax, fd);
    const rf_status assessed = fd->is_complete ? assess(job, fd, level) : solved;
    level->solution = assessed == RF_OK ? rfi_retain(made) : NULL;
    rfi_release(made);
    return assessed == RF_OK ? solved : assessed;
}

/* Whether the grid of four times the spacing is fine enough to tell anything of the error. */
static bool allows_estimate(const ladder *job)
{
    return 4 * job->spacing <=
           FIT * lesser(job->feature.size, box_breadth(job->base.domain->region.box) / FIRST_CELLS);
}

/* The two grids that only serve the first estimate are solved by multigrid, and are no levels. */
static rf_status solve(rfi_adaptation *base, rfi_arena *scratch, rfi_level *level)
{
    ladder *job = (ladder *)base;
    (void)scratch;
    for (int coarser = !base->last && allows_estimate(job) ? 2 : 0; coarser > 0; coarser--) {
        rfi_level rung = {0};
        const rf_status status = solve_grid(job, ldexp(job->spacing, coarser), false, &rung);
        rfi_release(base->last);
        base->last = rung.solution;
        RFI_TRY(status);
    }
    return solve_grid(job, job->spacing, job->settings->relaxation > 0, level);
}

static rf_status refine(rfi_adaptation *base, rfi_arena *scratch, const rfi_level *level,
                        double reduction)
{
    (void)scratch, (void)level, (void)reduction;
    ((ladder *)base)->spacing /= 2;
    return RF_OK;
}

static rf_status open_at_spacing(ladder *job)
{
    const rfi_domain *domain = job->base.domain;
    const vec2 at = rfi_to_user(domain, job->feature.at);
    job->spacing = job->settings->spacing / domain->length;
    RFI_CHECK(job->base.run->context, job->spacing <= job->feature.size * FIT, RF_ERROR_ARGUMENT,
              "the spacing is %g, too wide for the region near (%g, %g); use at most %g",
              job->settings->spacing, at.x, at.y, job->feature.size * domain->length);
    RFI_CHECK(
        job->base.run->context, fits(&job->base), RF_ERROR_LIMIT,
        "a spacing of %g makes %.3g nodes, too many for the budget of memory; use a wider one",
        job->settings->spacing, rfi_fd_lattice_size(domain, job->spacing));
    return RF_OK;
}

static rf_status open_ladder(rfi_adaptation *base, const rf_problem *problem)
{
    ladder *job = (ladder *)base;
    RFI_TRY(rfi_domain_create(
        problem, (rfi_domain_options){.user_axes = true, .any_equation = true}, &base->domain));
    const rfi_domain *domain = base->domain;
    job->feature = rfi_narrowest_feature(domain);
    if (job->settings->spacing)
        return open_at_spacing(job);
    job->spacing = box_breadth(domain->region.box);
    while (!allows_estimate(job))
        job->spacing /= 2;
    const vec2 at = rfi_to_user(domain, job->feature.at);
    const double nodes = rfi_fd_lattice_size(domain, job->spacing);
    RFI_CHECK(base->run->context,
              nodes <= ALWAYS_AFFORDED ||
                  (nodes <= (double)base->run->solver->max_unknowns && fits(base)),
              RF_ERROR_LIMIT,
              "a uniform grid needs %.3g nodes to resolve the width of %g near (%g, %g); use the "
              "default method, or raise the budgets",
              nodes, job->feature.size * domain->length, at.x, at.y);
    return RF_OK;
}

rf_status rfi_solve_fd(rfi_run *run, const rf_problem *problem, double tolerance,
                       rf_solution **solution)
{
    /* Singular corners make the ladder stall at any error, so only the smallest blames rounding. */
    static const rfi_engine engine = {
        open_ladder, solve, refine, predict, .rounding = 2e-14, .one_stall_counts_under = 1e-10};
    RFI_CHECK(run->context, !rfi_is_viscous(problem->equation), RF_ERROR_UNSUPPORTED,
              "finite differences solve only potential flow and Poisson's equation; use the "
              "default method");
    RFI_CHECK(run->context, problem->layout->extent == RFI_BOUNDED, RF_ERROR_UNSUPPORTED,
              "finite differences need a bounded region; intersect it with a rectangle, or use the "
              "default method");
    ladder job = {{run, tolerance}, &run->solver->fd, .difference = NAN};
    return rfi_adapt(&engine, &job.base, problem, solution);
}
