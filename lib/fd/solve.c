/* The solve on one grid. The conditions on psi's unknown constants are linear in them, so one solve
 * for each constant gives a small system for them all. */
#include "algebra/lu.h"
#include "fd/fd.h"

#include <string.h>

typedef struct {
    rfi_arena *arena;
    rfi_fd *fd;
    rfi_iteration control;
    rfi_equations equations;
    rfi_multigrid *multigrid;
    rfi_trailing_edge *edges;
    double *b;
    bool *marks;
} solving;

static rf_status iterate(solving *job, bool relax)
{
    const rfi_equations *equations = &job->equations;
    rfi_fd *fd = job->fd;
    memcpy(job->b, equations->b, (size_t)fd->size * sizeof *job->b);
    RFI_FOR_EACH (term, equations->terms)
        job->b[term->node] += term->weight * fd->base.constants[term->constant];
    fd->residuals.count = 0;
    if (relax)
        return rfi_relax(job->arena, &equations->a, &job->control, job->b, fd->values);
    if (!job->multigrid)
        RFI_TRY(rfi_multigrid_build(job->arena, &equations->a, &job->multigrid));
    return rfi_multigrid_solve(job->multigrid, &job->control, job->b, fd->values);
}

static rf_status collar_of(const solving *job, int constant, rfi_totals *totals)
{
    const rfi_domain *domain = job->fd->base.domain;
    for (int wall = 0; wall < domain->wall_count; wall++)
        job->marks[wall] = domain->walls[wall].trace->constant == constant;
    return rfi_fd_collar(job->fd, job->marks, totals);
}

/* The flux of psi is the circulation round a body, and the drop in potential between outflows. */
static rf_status find_defects(solving *job, double *defects)
{
    const rfi_domain *domain = job->fd->base.domain;
    RFI_TRY(iterate(job, false));
    for (int k = 0; k < domain->constant_count; k++) {
        const rfi_circulation given =
            k < domain->body_count ? domain->circulations[k] : (rfi_circulation){0};
        rfi_totals totals;
        if (given.kutta) {
            RFI_TRY(rfi_fd_kutta(job->fd, &job->edges[k], &defects[k]));
        } else {
            RFI_TRY(collar_of(job, k, &totals));
            defects[k] = totals.flux - given.value;
        }
    }
    return RF_OK;
}

static rf_status find_constants(solving *job)
{
    const rfi_domain *domain = job->fd->base.domain;
    const size_t count = (size_t)domain->constant_count;
    double *constants = job->fd->base.constants, *matrix, *at_zero, trial = domain->speed;
    rfi_pivot *pivots;
    RFI_NEW(job->arena, matrix, count * count);
    RFI_NEW(job->arena, at_zero, count);
    RFI_NEW(job->arena, pivots, count);
    RFI_TRY(rfi_find_trailing_edges(job->arena, domain, &job->edges));
    for (int body = 0; body < domain->body_count; body++)
        trial = greater(trial, fabs(domain->circulations[body].value));
    if (trial == 0)
        return RF_OK;
    RFI_TRY(find_defects(job, at_zero));
    for (size_t k = 0; k < count; k++) {
        constants[k] = trial;
        RFI_TRY(find_defects(job, matrix + k * count));
        constants[k] = 0;
        for (size_t i = 0; i < count; i++)
            matrix[k * count + i] = (at_zero[i] - matrix[k * count + i]) / trial;
    }
    memcpy(constants, at_zero, count * sizeof *constants);
    RFI_CHECK(job->arena->context, rfi_lu_solve_once(&(rfi_lu){count, matrix, pivots}, constants),
              RF_ERROR_PROBLEM,
              "the grid leaves psi on a body undetermined; use a smaller spacing");
    return RF_OK;
}

/* With fluxes alone there is a solution only if they balance the source. What is left over is
 * taken out evenly, and recorded. */
static rf_status balance(solving *job)
{
    rfi_fd *fd = job->fd;
    const rfi_domain *domain = fd->base.domain;
    rfi_totals totals;
    RFI_TRY(rfi_fd_integrate(fd, &totals));
    double sum = totals.source, size = totals.source_size + 1e-300;
    for (int wall = 0; wall < domain->wall_count; wall++) {
        rfi_curve_nodes nodes = {0};
        RFI_TRY(rfi_fd_curve_rule(job->arena, fd, domain->arcs[wall].curve, &nodes));
        RFI_FOR_EACH (node, nodes) {
            const double flux = vec_length(node->step) * rfi_wall_datum(domain, wall, node->t);
            sum += flux;
            size += fabs(flux);
        }
    }
    fd->source -= sum / totals.area;
    fd->base.imbalance = sum / size;
    return RF_OK;
}

/* The equation of a node in the middle gives way to u = 0. */
static rf_status pin(solving *job)
{
    rfi_operator *a = &job->equations.a;
    const rfi_domain *domain = job->fd->base.domain;
    int best = -1;
    double nearest = INFINITY;
    for (int node = 0; node < a->size; node++) {
        const double distance = vec_distance(rfi_fd_point(job->fd, node), domain->loops->centroid);
        if (a->kinds[node] != RFI_NODE_OUTSIDE && distance < nearest) {
            nearest = distance;
            best = node;
        }
    }
    RFI_COPY(job->arena, a->kinds, job->fd->kinds, (size_t)a->size);
    a->kinds[best] = (int)a->rows.count;
    job->equations.b[best] = 0;
    RFI_PUSH(job->arena, a->rows, (rfi_row){a->stencil.centre});
    return RF_OK;
}

static rf_status remove_mean(rfi_fd *fd)
{
    rfi_totals totals;
    RFI_TRY(rfi_fd_integrate(fd, &totals));
    for (int node = 0; node < fd->size; node++)
        fd->values[node] -= totals.value / totals.area;
    return RF_OK;
}

static rf_status find_loads(const solving *job)
{
    rf_solution *solution = &job->fd->base;
    const rfi_domain *domain = solution->domain;
    for (int body = 0; body < domain->body_count; body++) {
        rfi_totals totals;
        RFI_TRY(collar_of(job, body, &totals));
        totals.load.torque -= vec_cross(domain->loops[body + 1].centroid, totals.load.force);
        solution->loads[body] = totals.load;
        solution->circulations[body] =
            domain->circulations[body].kutta ? totals.flux : domain->circulations[body].value;
    }
    return rfi_solution_anchor(solution);
}

static rf_status complete(const solving *job, bool floats)
{
    rfi_fd *fd = job->fd;
    const bool scalar = fd->base.domain->equation == RF_EQUATION_POISSON;
    if (floats)
        RFI_TRY(remove_mean(fd));
    RFI_TRY(scalar ? rfi_fd_fluxes(fd) : find_loads(job));
    const double unit = scalar ? 1 : fd->base.domain->length;
    for (int node = 0, k = 0; node < fd->size; node++)
        if (fd->kinds[node] != RFI_NODE_OUTSIDE)
            fd->base.coefficients[k++] = (fd->values[node] + fd->base.stream_shift) * unit;
    return RF_OK;
}

rf_status rfi_fd_solve(rfi_run *run, double tolerance, bool relax, rfi_fd *fd)
{
    RFI_SCRATCH(scratch, run->context);
    const rfi_domain *domain = fd->base.domain;
    const bool floats = rfi_scalar_floats(domain);
    /* The slowest mode's error is its residual times about the square of the grid's side. */
    const double accuracy = tolerance * square(fd->spacing / box_extent(domain->region.box));
    const rfi_iteration control = {run,       fd->base.unknowns,      accuracy,
                                   tolerance, &fd->base.object.arena, &fd->residuals};
    solving job = {scratch, fd, control};

    RFI_NEW_RAW(scratch, job.b, (size_t)fd->size);
    RFI_NEW(scratch, job.marks, (size_t)domain->wall_count);
    RFI_TRY(rfi_run_tick(run, fd->base.unknowns, 0));
    if (floats)
        RFI_TRY(balance(&job));
    rfi_run_lap(run, RF_STATISTIC_SETUP_SECONDS);
    RFI_TRY(rfi_fd_equations(scratch, fd, &job.equations));
    if (floats)
        RFI_TRY(pin(&job));
    rfi_run_lap(run, RF_STATISTIC_MATRIX_SECONDS);
    if (domain->constant_count)
        RFI_TRY(find_constants(&job));
    if (relax) /* which has something to return after any sweep */
        run->deadline = run->started + run->solver->max_seconds;
    const rf_status status = iterate(&job, relax);
    rfi_run_lap(run, RF_STATISTIC_ITERATION_SECONDS);
    if (status != RF_OK && !rf_status_is_unmet(status))
        return status;
    RFI_TRY(complete(&job, floats));
    fd->is_complete = true;
    return status;
}
