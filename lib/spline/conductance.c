/* The conductance between ports, on the levels of any flow.
 *
 * With every datum zero, the flow of a unit pressure on port i solves A x_i = b_i, where b_i . x is
 * the flow in through that port. So C_ij = b_i . x_j, and its error is the product of the errors of
 * x_i and x_j in the energy. A level's solution is the last port's, with the matrix as its
 * readings.
 */
#include <rflow/device.h>

#include "spline/derivative.h"
#include "spline/levels.h"

#include <string.h>

/* The first solves; the others take out the raised diagonal of cut cells. */
enum { CORRECTIONS = 3 };

/* Each is a vector of unknowns on every level. */
enum { MAX_PORTS = 100 };

typedef struct {
    rfi_spline_job spline;
    size_t count;
    const rf_geometry *const *ports;
    double last_error; /* by the indicators alone */
} conductance_job;

static rf_status solve_port(rfi_newton *newton, const rf_geometry *port, double *side, double *flow)
{
    RFI_SCRATCH(scratch, newton->arena->context);
    const int size = newton->system.size;
    double *residual = newton->residual;
    bool *marks;
    RFI_TRY(rfi_domain_select(newton->system.domain, scratch, port, &marks));
    RFI_TRY(rfi_derive_flux(&(rfi_derivative){&newton->system, .by_flow = side}, marks, -1));
    memset(residual, 0, size * sizeof *residual);
    for (int round = 0; round < CORRECTIONS; round++) {
        for (int i = 0; i < size; i++)
            residual[i] = side[i] - residual[i];
        RFI_TRY(rfi_frontal_solve(&newton->frontal, false, residual));
        for (int i = 0; i < size; i++)
            flow[i] += residual[i];
        RFI_TRY(rfi_system_residual(&newton->system, flow, RFI_ADVANCE, residual));
    }
    return RF_OK;
}

/* Leaves each flow scaled to a unit energy. What the matrix lacks of symmetry is rounding. */
static rf_status fill_matrix(const conductance_job *job, rfi_newton *newton, double **flows,
                             rf_solution **solution, double *rounding)
{
    const size_t count = job->count, size = (size_t)newton->system.size;
    double **sides, *roots;
    RFI_NEW(newton->arena, sides, count);
    RFI_NEW(newton->arena, roots, count);
    for (size_t i = 0; i < count; i++) {
        RFI_NEW(newton->arena, sides[i], size);
        RFI_NEW(newton->arena, flows[i], size);
        RFI_TRY(solve_port(newton, job->ports[i], sides[i], flows[i]));
        roots[i] = sqrt(fabs(rfi_dot(size, sides[i], flows[i])) + DBL_MIN);
    }
    RFI_TRY(rfi_spline_solution_create(&newton->system, flows[count - 1], solution));
    for (size_t k = 0; k < count * count; k++) {
        const size_t i = k / count, j = k % count;
        const double own = rfi_dot(size, sides[i], flows[j]),
                     mirrored = rfi_dot(size, sides[j], flows[i]), scale = roots[i] * roots[j];
        RFI_TRY(rfi_poll(newton->arena->context));
        *rounding = greater(*rounding, fabs(own - mirrored) / scale);
        RFI_PUSH(&(*solution)->object.arena, (*solution)->readings,
                 (rfi_reading){.value.x = (own + mirrored) / 2, .scale = scale});
    }
    for (size_t k = 0; k < count * size; k++)
        flows[k / size][k % size] /= roots[k / size];
    return RF_OK;
}

/* As for any goal, the last level's indicators should have covered the change. */
static void confirm(conductance_job *job, const rf_solution *solution)
{
    rfi_estimate *estimate = &job->spline.estimate;
    const rfi_adaptation *base = &job->spline.base;
    double change = 0;
    for (size_t k = 0; base->last && k < solution->readings.count; k++)
        change = greater(change, rfi_reading_change(&solution->readings.items[k],
                                                    &base->last->readings.items[k]));
    const double gain = greater(1, change / (job->last_error + estimate->error + base->floor));
    job->last_error = estimate->error;
    estimate->error *= gain;
    for (int k = 0; k < estimate->count; k++)
        rfi_scale_criterion(&estimate->criteria[k], job->spline.basis->cells.count, gain);
}

static rf_status solve(rfi_adaptation *base, rfi_arena *scratch, rfi_level *level)
{
    conductance_job *job = (conductance_job *)base;
    rfi_spline_job *spline = &job->spline;
    RFI_OWNED rf_solution *solution = NULL;
    rfi_newton newton = {.arena = scratch};
    double **fields;
    RFI_NEW(scratch, fields, 1 + job->count);
    RFI_TRY(rfi_set_up_level(spline, spline->basis, rfi_rule_tolerance(spline), &newton));
    RFI_TRY(rfi_newton_factor(&newton));
    RFI_TRY(fill_matrix(job, &newton, fields + 1, &solution, &level->iteration_error));
    RFI_TRY(rfi_estimate_energies(scratch, &newton.system, (int)job->count, fields,
                                  &spline->tail_factors, &spline->estimate));
    spline->sensitivity = 1;
    confirm(job, solution);
    RFI_TRY(rfi_add_unseen(spline, &newton));
    job->last_error += spline->unseen;
    level->error = spline->estimate.error;
    level->verdict = base->last ? RFI_LEVEL_PLAIN : RFI_LEVEL_UNCONFIRMED;
    return RFI_HAND_OVER(solution, &level->solution);
}

static rf_status adapt(const rf_solver *solver, const rf_problem *problem, conductance_job job,
                       rf_solution **solution)
{
    rf_solver settings = rfi_budgets_of(solver);
    settings.aims = (rfi_aims){1U << RF_GOAL_PORTS};
    rfi_run run = rfi_run_begin(&settings, problem->object.context);
    RFI_WATCH_RUN(&run);
    rfi_engine engine = rfi_splines_by_tails;
    engine.solve = solve;
    job.spline.base.run = &run;
    return rfi_climb_splines(&engine, &job.spline, problem, solution);
}

rf_status rf_solver_conductance(const rf_solver *solver, const rf_problem *problem, size_t count,
                                const rf_geometry *const *ports, double tolerance, double *matrix,
                                double *error_estimate)
{
    RFI_REQUIRE_HANDLE(solver);
    RFI_REQUIRE_POINTER(solver->object.context, problem);
    rf_context *context = problem->object.context;
    RFI_REQUIRE(context, count > 0, "there are no ports; name at least one");
    RFI_CHECK(context, count <= MAX_PORTS, RF_ERROR_LIMIT,
              "there are %zu ports, and the limit is %d; join some by a union", count, MAX_PORTS);
    RFI_REQUIRE_ARRAY(context, ports, count);
    RFI_REQUIRE_POINTER(context, matrix);
    RFI_TRY(rfi_check_tolerance(context, tolerance));
    RFI_CHECK(
        context, problem->equation == RF_EQUATION_STOKES, RF_ERROR_UNSUPPORTED,
        "only Stokes flow has a conductance, as its flows are in proportion to its pressures; "
        "use that equation, or solve for each set of pressures");
    RFI_CHECK(context, RFI_IS_ONE_OF(solver->method, RF_METHOD_AUTOMATIC, RF_METHOD_SPLINE),
              RF_ERROR_UNSUPPORTED, "only splines take ports; use the default method");
    RFI_OWNED rf_problem *network = NULL;
    RFI_OWNED rf_solution *best = NULL;
    RFI_TRY(rfi_problem_between_ports(problem, count, ports, &network));
    const rf_status status =
        adapt(solver, network,
              (conductance_job){{{.tolerance = tolerance}, rfi_domain_form}, count, ports}, &best);
    if (!best)
        return status;
    const rfi_domain *domain = best->domain;
    for (size_t k = 0; k < count * count; k++)
        matrix[k] = best->readings.items[k].value.x * rfi_flow_unit(domain) * domain->length /
                    domain->viscosity;
    if (error_estimate)
        *error_estimate = best->error_estimate;
    return status;
}
