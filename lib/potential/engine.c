/* Potential flow to a tolerance. Each set of panels is solved at two orders. Their difference is
 * the error of the lower, and at a corner, where order helps least, about that of the higher. */
#include "adapt/driver.h"
#include "potential/sheet.h"

/* On the difference between the two orders, which is only about the error at a corner. */
static const double SAFETY = 2;

/* The first panels aim at this share of the tolerance. No level makes them finer everywhere by more
 * than the second factor, as the marked panels take the rest. */
static const double FIRST_SHARE = 0.03, BOLDEST_GENERAL_STEP = 0.3;

/* A solve takes the first pair of orders whose reach is under the error allowed in the flow. */
static const struct {
    double reach;
    int low, high;
} ORDERS[] = {{5e-4, 6, 9}, {1e-5, 8, 11}, {0, 12, RFI_MAX_SHEET_ORDER}};

/* A channel is cut off where a disturbance, which dies out as exp(-pi x), has fallen to the first
 * share of the tolerance. The second is counted for that, as its size is not known. */
static const double REMNANT_SHARE = 1e-3, CUT_SHARE = 0.01;

/* In an unbounded region, an error is measured against the flow within this distance of the bodies.
 */
static const double VIEW_MARGIN = 0.5;

typedef struct {
    rfi_adaptation base;
    rfi_trailing_edge *edges;
    rfi_resolution resolution; /* with the lower order */
    int higher_order;
    rfi_bem_panels panels;
    double *energies, energy; /* of the last difference: on each panel, and in all */
} sheet_job;

/* Forces converge as the square of the flow. */
static double energy_error(const sheet_job *job, double error)
{
    return job->base.goal.name == RF_GOAL_FORCES ? sqrt(error) : error;
}

/* The squared velocity, integrated over the fluid, of the difference on one panel. */
static double panel_energy(const rfi_sheet *low, const rfi_sheet *high, size_t p)
{
    const int part = rfi_on_outflow(high, p);
    double energy = 0;
    for (int k = 0; k < high->order; k++)
        energy += square(vec_axis(vec_sub(high->terms[p].dw[k], low->terms[p].dw[k]), part) /
                         (2 * k + 1));
    return energy;
}

/* The same of the flow: by Green's formula, or else that of the stream near the bodies. */
static double flow_energy(const rfi_sheet *sheet)
{
    const rfi_domain *domain = sheet->base.domain;
    const bool bounded = domain->layout->extent == RFI_BOUNDED;
    const vec2 view = box_size(box_padded(domain->features, VIEW_MARGIN));
    double energy = bounded ? 0 : square(domain->reference_speed) * view.x * view.y;
    for (size_t p = 0; p < sheet->panels.count && bounded; p++)
        for (int k = 0; k < sheet->order; k++)
            energy -= sheet->terms[p].psi[k] * sheet->terms[p].dw[k].x / (2 * k + 1);
    for (int body = 0; body < domain->body_count && !bounded; body++)
        energy += square(sheet->base.circulations[body]) / (2 * M_PI);
    return fabs(energy) + 1e-300;
}

static rf_status compare(sheet_job *job, rfi_arena *scratch, const rfi_sheet *low,
                         const rfi_sheet *high, double *difference)
{
    RFI_NEW(scratch, job->energies, high->panels.count);
    job->energy = 0;
    for (size_t p = 0; p < high->panels.count; p++)
        job->energy += job->energies[p] = panel_energy(low, high, p);
    if (!job->base.goal.whole_field)
        return rfi_goal_change(scratch, &job->base.goal, rfi_inviscid_results(&high->base),
                               &low->base, difference);
    *difference = sqrt(job->energy / flow_energy(high));
    return RF_OK;
}

static rf_status solve(rfi_adaptation *base, rfi_arena *scratch, rfi_level *level)
{
    sheet_job *job = (sheet_job *)base;
    RFI_OWNED rfi_sheet *low = NULL, *high = NULL;
    RFI_TRY(rfi_sheet_create(base->domain, &job->panels, job->resolution.order, &low));
    RFI_TRY(rfi_sheet_solve(base->run, job->edges, low));
    RFI_TRY(rfi_sheet_create(base->domain, &job->panels, job->higher_order, &high));
    RFI_TRY(rfi_sheet_solve(base->run, job->edges, high));
    RFI_TRY(compare(job, scratch, low, high, &level->error));
    level->error *= SAFETY;
    rfi_run_lap(base->run, RF_STATISTIC_ESTIMATE_SECONDS);
    return RFI_HAND_OVER(high, &level->solution);
}

static rfi_cost predict(const rfi_adaptation *base)
{
    const sheet_job *job = (const sheet_job *)base;
    const size_t unknowns = job->panels.count * job->higher_order;
    return (rfi_cost){unknowns, sizeof(double) * square((double)unknowns)};
}

static rf_status refine(rfi_adaptation *base, rfi_arena *scratch, const rfi_level *level,
                        double reduction)
{
    sheet_job *job = (sheet_job *)base;
    const size_t before = job->panels.count;
    const double share = energy_error(job, reduction);
    bool *marks;
    (void)level;
    RFI_NEW(scratch, marks, before);
    for (size_t p = 0; p < before; p++)
        marks[p] = job->energies[p] > square(share) * job->energy / (double)before;
    job->resolution.energy *= greater(share, BOLDEST_GENERAL_STEP);
    job->resolution.base *= greater(share, BOLDEST_GENERAL_STEP);
    RFI_TRY(rfi_refine_panels(&base->arena, base->domain, job->resolution, marks, &job->panels));
    if (job->panels.count == before)
        return RF_UNMET_ROUNDING;
    return predict(base).unknowns > RFI_MAX_SHEET_UNKNOWNS ? RF_UNMET_UNKNOWNS : RF_OK;
}

static rf_status open_panels(rfi_adaptation *base, const rf_problem *problem)
{
    sheet_job *job = (sheet_job *)base;
    const double reach = 1 - log(REMNANT_SHARE * base->tolerance) / M_PI,
                 energy = energy_error(job, FIRST_SHARE * base->tolerance);
    const rfi_domain_options options = {
        .any_equation = true, .reach_upstream = reach, .reach_downstream = reach};
    RFI_TRY(rfi_domain_create(problem, options, &base->domain));
    const rfi_domain *domain = base->domain;
    base->floor = domain->layout->extent == RFI_CHANNEL ? CUT_SHARE * base->tolerance : 0;
    RFI_TRY(rfi_find_trailing_edges(&base->arena, domain, &job->edges));
    size_t pair = 0;
    while (energy <= ORDERS[pair].reach && ORDERS[pair].high < RFI_MAX_SHEET_ORDER)
        pair++;
    job->higher_order = ORDERS[pair].high;
    job->resolution = (rfi_resolution){ORDERS[pair].low, energy, base->tolerance};
    RFI_TRY(rfi_refine_panels(&base->arena, domain, job->resolution, NULL, &job->panels));
    RFI_CHECK(base->run->context, predict(base).unknowns <= RFI_MAX_SHEET_UNKNOWNS, RF_ERROR_LIMIT,
              "the walls need over %d unknowns, the most that potential flow takes; use fewer "
              "bodies or corners, or loosen the tolerance",
              RFI_MAX_SHEET_UNKNOWNS);
    return RF_OK;
}

rf_status rfi_solve_potential(rfi_run *run, const rf_problem *problem, double tolerance,
                              rf_solution **solution)
{
    /* The order is fixed and a level gains only by splitting panels, so it aims at three digits at
     * most. The first panels already follow every wall and corner, so stalls count at any error. */
    static const rfi_engine engine = {open_panels,
                                      solve,
                                      refine,
                                      predict,
                                      .rounding = 2e-14,
                                      .margin = 0.3,
                                      .boldest_reduction = 1e-3,
                                      .most_stalls = 4,
                                      .stalls_count_under = INFINITY,
                                      .one_stall_counts_under = 1e-11};
    RFI_CHECK(run->context, RFI_IS_ONE_OF(run->solver->method, RF_METHOD_AUTOMATIC, RF_METHOD_BEM),
              RF_ERROR_UNSUPPORTED,
              "this method does not solve potential flow; use boundary elements, the default, or "
              "finite differences");
    return rfi_adapt(&engine, &(sheet_job){{run, tolerance}}.base, problem, solution);
}
