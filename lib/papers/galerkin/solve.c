/* The paper's Problem 1 by a linear solve, and its Problem 2 by Newton's method. Steps are measured
 * by the root of the integral of their squared laplacian, which is of order 1 for the flow. */
#include "algebra/lu.h"
#include "papers/galerkin/galerkin.h"

#include <string.h>

enum { MAX_SIZE = 2 * RFI_MAX_FAMILY, NEWTON_STEPS = 25, CORRECTIONS = 20, MAX_ATTEMPTS = 24 };

/* Newton's method on the fixed rule stops at a step of CONVERGED, as the corrections go on from
 * there. They have failed if they end over ROUGH. A step in the Reynolds number that succeeds is
 * followed by one GROWTH times as long. The domain's far walls, at REACH, play no part. */
static const double CONVERGED = 1e-4, ROUGH = 1e-2, GROWTH = 1.5, REACH = 8;

rf_status rf_solver_set_galerkin_cutoff(rf_solver *solver, double cutoff)
{
    RFI_CONTEXT_OF(solver, context);
    RFI_REQUIRE(context, cutoff >= 0.1 && cutoff <= 100, "cutoff is %g; it must be from 0.1 to 100",
                cutoff);
    solver->galerkin.cutoff = cutoff;
    return RF_OK;
}

rf_status rf_solver_set_galerkin_terms(rf_solver *solver, size_t exterior, size_t interior)
{
    RFI_CONTEXT_OF(solver, context);
    RFI_REQUIRE(context,
                exterior <= RFI_MAX_FAMILY && interior <= RFI_MAX_FAMILY && exterior + interior,
                "the terms are %zu and %zu; each may be up to %d, and not both 0", exterior,
                interior, RFI_MAX_FAMILY);
    solver->galerkin.exterior = exterior;
    solver->galerkin.interior = interior;
    return RF_OK;
}

typedef struct {
    rfi_run *run;
    rfi_galerkin_flow *flow;
    rfi_products products;
    double *jacobian, *half, *factors; /* the last is in the orthonormal functions, by columns */
    rfi_pivot pivots[MAX_SIZE];
    double residual[MAX_SIZE];
} iteration;

/* Also finds the residual. False if the matrix is singular. */
static bool factorize(iteration *work, bool oseen, double reynolds)
{
    const rfi_products *products = &work->products;
    const size_t size = products->size;
    double residual[MAX_SIZE];
    rfi_products_linearize(products, work->flow->base.coefficients, oseen, reynolds, work->jacobian,
                           residual);
    rfi_run_lap(work->run, RF_STATISTIC_MATRIX_SECONDS);
    rfi_to_orthonormal(products, residual, work->residual, 1);
    for (size_t i = 0; i < size; i++)
        rfi_to_orthonormal(products, work->jacobian + i * (size + 1), work->half + i, size);
    for (size_t j = 0; j < size; j++) {
        rfi_to_orthonormal(products, work->half + j * size, work->factors + j * size, 1);
        work->factors[j * size + j] += products->orthonormal[j * size + j] == 0;
    }
    const bool regular = rfi_lu_factor(&(rfi_lu){size, work->factors, work->pivots});
    work->run->statistics[RF_STATISTIC_FACTORIZATIONS]++;
    rfi_run_lap(work->run, RF_STATISTIC_FACTOR_SECONDS);
    return regular;
}

/* Removes the residual, to first order. */
static rf_status take_step(iteration *work, double reynolds, double *length)
{
    const size_t size = work->products.size;
    rfi_lu_solve(&(rfi_lu){size, work->factors, work->pivots}, false, 1, work->residual);
    *length = 0;
    for (size_t i = 0; i < size; i++) {
        *length = hypot(*length, work->residual[i]);
        for (size_t k = 0; k <= i; k++)
            work->flow->base.coefficients[k] -=
                work->residual[i] * work->products.orthonormal[i * size + k];
    }
    work->run->statistics[RF_STATISTIC_ITERATIONS]++;
    rfi_run_lap(work->run, RF_STATISTIC_ITERATION_SECONDS);
    return rfi_run_tick(work->run, size, 2 * reynolds);
}

static rf_status solve_oseen(iteration *work, double reynolds)
{
    double length;
    memset(work->flow->base.coefficients, 0, work->products.size * sizeof(double));
    RFI_CHECK(work->run->context, factorize(work, true, reynolds), RF_ERROR_DIVERGED,
              "the Galerkin equations are singular; change the cut-off or the number of terms");
    return take_step(work, reynolds, &length);
}

/* Steps that stop shrinking lead to another of the many roots, if to any. */
static rf_status newton(iteration *work, double reynolds, bool *converged)
{
    double last = INFINITY, length;
    *converged = false;
    for (int step = 0; step < NEWTON_STEPS && !*converged && factorize(work, false, reynolds);
         step++) {
        RFI_TRY(take_step(work, reynolds, &length));
        if (!(length < last))
            break;
        *converged = length < CONVERGED;
        last = length;
    }
    return RF_OK;
}

/* Returns the start's Reynolds number, or 0 if there is none that this method made. */
static double adopt_start(rfi_galerkin_flow *flow, const rf_solution *start)
{
    if (!start || start->method != RF_METHOD_GALERKIN)
        return 0;
    const rfi_galerkin_flow *from = (const rfi_galerkin_flow *)start;
    for (size_t k = 0; k < flow->exterior && k < from->exterior; k++)
        flow->base.coefficients[k] = start->coefficients[k];
    for (size_t k = 0; k < flow->interior && k < from->interior; k++)
        flow->base.coefficients[flow->exterior + k] = start->coefficients[from->exterior + k];
    return from->reynolds;
}

/* Goes on from the coefficients, which hold at `*reached`, or from Oseen flow if that is 0. */
static rf_status climb(iteration *work, double *reached, bool *arrived)
{
    double *coefficients = work->flow->base.coefficients, saved[MAX_SIZE];
    const size_t bytes = work->products.size * sizeof *saved;
    const double target = work->flow->reynolds;
    double share = 1; /* of the way that is left */
    *arrived = false;
    for (int attempt = 0; attempt < MAX_ATTEMPTS && !*arrived; attempt++) {
        const double reynolds = *reached + share * (target - *reached);
        bool converged;
        memcpy(saved, coefficients, bytes);
        if (*reached == 0)
            RFI_TRY(solve_oseen(work, reynolds));
        RFI_TRY(newton(work, reynolds, &converged));
        *arrived = converged && share == 1;
        if (converged)
            *reached = reynolds;
        else
            memcpy(coefficients, saved, bytes);
        share = converged ? lesser(1, GROWTH * share / (1 - share + RFI_TIE)) : share / 2;
    }
    return RF_OK;
}

static rf_status solve_navier_stokes(iteration *work)
{
    double reached = adopt_start(work->flow, work->run->solver->start);
    bool arrived = false;
    if (reached > 0)
        RFI_TRY(climb(work, &reached, &arrived));
    if (!arrived) {
        reached = 0;
        RFI_TRY(climb(work, &reached, &arrived));
    }
    RFI_CHECK(
        work->run->context, arrived, RF_ERROR_DIVERGED,
        "the Galerkin equations could be solved up to a Reynolds number of %.3g on the body's "
        "size, but not at %.3g; change the cut-off or the terms, or use the default method",
        2 * reached, 2 * work->flow->reynolds);
    return RF_OK;
}

/* Further steps with the last matrix, now on Cubature's residual. */
static rf_status correct(iteration *work, double tolerance, double *error)
{
    double last = INFINITY, length = INFINITY;
    for (int step = 0; step < CORRECTIONS; step++) {
        RFI_TRY(
            rfi_galerkin_residual(work->flow, &work->products, tolerance, work->residual, error));
        RFI_TRY(take_step(work, work->flow->reynolds, &length));
        if (!(length > greater(tolerance, *error) && length < last))
            break;
        last = length;
    }
    RFI_CHECK(work->run->context, length <= greater(tolerance, ROUGH), RF_ERROR_DIVERGED,
              "the Galerkin products are too rough to integrate on this body; use fewer terms, or "
              "the default method");
    *error = greater(*error, length);
    return RF_OK;
}

static rf_status solve(rfi_run *run, rfi_galerkin_flow *flow, double tolerance)
{
    RFI_SCRATCH(scratch, run->context);
    iteration work = {.run = run, .flow = flow};
    const size_t size = flow->base.unknowns;
    double error, load_error;
    RFI_NEW(scratch, work.jacobian, size * (size + 1));
    RFI_NEW(scratch, work.half, size * size);
    RFI_NEW(scratch, work.factors, size * size);
    RFI_TRY(rfi_products_tabulate(scratch, flow, &work.products));
    rfi_run_lap(run, RF_STATISTIC_SETUP_SECONDS);
    RFI_TRY(flow->base.domain->equation == RF_EQUATION_OSEEN ? solve_oseen(&work, flow->reynolds)
                                                             : solve_navier_stokes(&work));
    RFI_TRY(correct(&work, tolerance, &error));
    RFI_TRY(rfi_galerkin_load(flow, tolerance, &load_error));
    run->statistics[RF_STATISTIC_LEVELS] = 1;
    rfi_run_finish(run, &flow->base);
    RFI_CHECK(run->context, error <= tolerance && load_error <= tolerance, RF_UNMET_ROUNDING,
              "the Galerkin products could be integrated to %.2g only; loosen the tolerance, which "
              "does not govern this method's distance from the true flow",
              greater(error, load_error));
    return RF_OK;
}

rf_status rfi_solve_galerkin(rfi_run *run, const rf_problem *problem, double tolerance,
                             rf_solution **solution)
{
    const rfi_domain_options options = {.reach_upstream = REACH, .reach_downstream = REACH};
    RFI_OWNED rfi_domain *domain = NULL;
    RFI_OWNED rfi_galerkin_flow *flow = NULL;
    RFI_CHECK(run->context,
              problem->layout->extent == RFI_PLANE && problem->layout->boundary.loops.count == 2 &&
                  rfi_is_viscous(problem->equation),
              RF_ERROR_UNSUPPORTED,
              "the Galerkin method is for viscous flow past one body in the unbounded plane; use "
              "the default method");
    RFI_TRY(rfi_domain_create(problem, options, &domain));
    const rfi_loop *body = &domain->loops[1];
    for (int i = body->first; i < body->first + body->count; i++)
        RFI_CHECK(run->context, rfi_wall_at_rest(&domain->walls[i]), RF_ERROR_UNSUPPORTED,
                  "the Galerkin method needs a body at rest, with no slip; use the default method");
    RFI_TRY(rfi_galerkin_flow_create(domain, run->solver, &flow));
    const rf_status status = solve(run, flow, tolerance);
    if (status == RF_OK || rf_status_is_unmet(status))
        *solution = rfi_retain(flow);
    return status;
}
