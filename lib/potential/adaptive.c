/* Potential flow to a tolerance. Each set of panels is solved at two orders. Their difference is
 * the error of the lower, and at a corner, where order helps least, about that of the higher. */
#include "potential/sheet.h"

enum { MAX_STALLS = 4 };

static const double SAFETY = 2, MARGIN = 0.3;

typedef struct {
    rfi_run *run;
    rfi_arena arena;
    rfi_domain *domain;
    rf_goal goal;
    double tolerance;
    rfi_trailing_edge *edges;
    rfi_resolution resolution; /* with the lower order */
    rfi_cuts cuts;
    rf_solution *best;
    int stalls;
} adaptation;

static int higher_order(const adaptation *job)
{
    return job->resolution.order * 4 / 3 + (job->resolution.order < 12);
}

/* Forces converge as the square of the flow. */
static double energy_error(const adaptation *job, double error)
{
    return job->goal == RF_GOAL_FORCES ? sqrt(error) : error;
}

/* The squared velocity, integrated over the fluid, of the difference on one panel. */
static double panel_energy(const rfi_sheet *low, const rfi_sheet *high, size_t p)
{
    const rfi_sheet *sheets[2] = {low, high};
    const bool outflow = rfi_panel_wall(high, &high->panels[p])->trace->order == 0;
    double energy = 0;
    for (int k = 0; k < high->rule.order; k++) {
        double terms[2] = {0, 0};
        for (int s = k >= low->rule.order; s < 2; s++)
            terms[s] =
                rfi_panel_apply(&sheets[s]->rule, sheets[s]->rule.legendre[k],
                                outflow ? sheets[s]->panels[p].dpsi : sheets[s]->panels[p].dphi);
        energy += square((terms[1] - terms[0]) / (2 * k + 1));
    }
    return energy;
}

/* The same of the flow: by Green's formula, or else that of the stream near the bodies. */
static double flow_energy(const rfi_sheet *sheet)
{
    const rfi_domain *domain = sheet->base.domain;
    const bool bounded = domain->layout->extent == RFI_BOUNDED;
    const vec2 view = box_size(box_padded(domain->features, 0.5));
    double energy = bounded ? 0 : square(domain->reference_speed) * view.x * view.y;
    for (size_t p = 0; p < sheet->count && bounded; p++)
        for (int j = 0; j < sheet->rule.order; j++)
            energy -= sheet->rule.weight[j] * sheet->panels[p].psi[j] * sheet->panels[p].dphi[j];
    for (int body = 0; body < domain->body_count && !bounded; body++)
        energy += square(sheet->base.circulations[body]) / (2 * M_PI);
    return fabs(energy) + 1e-300;
}

static rf_status compare(adaptation *job, rfi_arena *scratch, const rfi_sheet *low, rfi_sheet *high)
{
    double *energies, sum = 0;
    RFI_NEW(scratch, energies, high->count);
    for (size_t p = 0; p < high->count; p++)
        sum += energies[p] = panel_energy(low, high, p);
    const double error =
        SAFETY * (job->goal == RF_GOAL_FORCES ? rfi_inviscid_force_error(&low->base, &high->base)
                                              : sqrt(sum / flow_energy(high)));
    high->base.goal = job->goal;
    high->base.error_estimate =
        error + 2e-14 + job->domain->misfit + 1e-3 * job->domain->slack +
        (job->domain->layout->extent == RFI_CHANNEL) * 0.01 * job->tolerance;
    const double reduction = energy_error(job, clamp(MARGIN * job->tolerance / error, 1e-3, 0.3));
    for (size_t p = 0; p < high->count; p++)
        job->cuts.items[p].marked = energies[p] > square(reduction) * sum / (double)high->count;
    job->resolution.energy *= greater(reduction, 0.3);
    job->resolution.base *= greater(reduction, 0.3);
    return RF_OK;
}

static rf_status solve_pair(adaptation *job, rfi_arena *scratch, rf_solution *pair[2])
{
    for (int k = 0; k < 2; k++) {
        RFI_TRY(rfi_sheet_create(job->domain, &job->cuts,
                                 k ? higher_order(job) : job->resolution.order, &pair[k]));
        RFI_TRY(rfi_run_tick(job->run, pair[k]->unknowns, INFINITY));
        RFI_TRY(rfi_sheet_solve(scratch, job->run, job->edges, (rfi_sheet *)pair[k]));
        rfi_arena_free(scratch);
    }
    RFI_TRY(compare(job, scratch, (rfi_sheet *)pair[0], (rfi_sheet *)pair[1]));
    rfi_run_lap(job->run, RF_STATISTIC_ESTIMATE_SECONDS);
    job->stalls = rfi_run_keep(job->run, pair[1], &job->best) ? 0 : job->stalls + 1;
    return RF_OK;
}

static rf_status check_budgets(const adaptation *job)
{
    const size_t unknowns = job->cuts.count * higher_order(job);
    RFI_CHECK(job->run->context, job->best || unknowns <= RFI_MAX_SHEET_UNKNOWNS, RF_ERROR_LIMIT,
              "the walls need over %d unknowns, the most that potential flow takes; use fewer "
              "bodies or corners, or loosen the tolerance",
              RFI_MAX_SHEET_UNKNOWNS);
    if (!job->best)
        return RF_OK;
    if (unknowns > job->run->solver->max_unknowns || unknowns > RFI_MAX_SHEET_UNKNOWNS)
        return RF_UNMET_UNKNOWNS;
    return unknowns * unknowns * sizeof(double) > job->run->solver->max_memory ? RF_UNMET_MEMORY
                                                                               : RF_OK;
}

static rf_status run_level(adaptation *job)
{
    const size_t before = job->cuts.count;
    RFI_TRY(rfi_refine_panels(&job->arena, job->domain, job->resolution, &job->cuts));
    if (job->best && (job->cuts.count == before ||
                      job->stalls >= (job->best->error_estimate < 1e-11 ? 1 : MAX_STALLS)))
        return RF_UNMET_ROUNDING;
    RFI_TRY(check_budgets(job));
    rfi_arena scratch = {.context = job->run->context};
    rf_solution *pair[2] = {NULL, NULL};
    const rf_status status = solve_pair(job, &scratch, pair);
    rfi_release(pair[0]);
    rfi_release(pair[1]);
    rfi_arena_free(&scratch);
    return status;
}

/* Along a channel a disturbance dies out as exp(-pi x). */
static rf_status adapt(adaptation *job, const rf_problem *problem)
{
    const double reach = 1 - log(1e-3 * job->tolerance) / M_PI;
    const rfi_domain_options options = {
        .any_equation = true, .reach_upstream = reach, .reach_downstream = reach};
    RFI_TRY(rfi_domain_create(problem, options, &job->domain));
    RFI_NEW(&job->arena, job->edges, (size_t)job->domain->body_count);
    for (int body = 0; body < job->domain->body_count; body++)
        if (job->domain->circulations[body].kutta)
            RFI_TRY(rfi_find_trailing_edge(job->domain, body, &job->edges[body]));
    const double energy = energy_error(job, 0.03 * job->tolerance);
    job->resolution = (rfi_resolution){energy > 5e-4   ? 6
                                       : energy > 1e-5 ? 8
                                                       : 12,
                                       energy, job->tolerance};
    do
        RFI_TRY(run_level(job));
    while (job->best->error_estimate > job->tolerance);
    return RF_OK;
}

rf_status rfi_solve_potential(rfi_run *run, const rf_problem *problem, double tolerance,
                              rf_solution **solution)
{
    RFI_CHECK(run->context,
              run->solver->method == RF_METHOD_AUTOMATIC || run->solver->method == RF_METHOD_BEM,
              RF_ERROR_UNSUPPORTED,
              "this method does not solve potential flow; use boundary elements, the default, or "
              "finite differences");
    adaptation job = {.run = run,
                      .arena.context = run->context,
                      .goal = rfi_run_goal(run, problem),
                      .tolerance = tolerance};
    const rf_status status = adapt(&job, problem);
    rfi_release(job.domain);
    rfi_arena_free(&job.arena);
    return rfi_run_conclude(run, status, tolerance, job.best, solution);
}
