#include "adapt/goal.h"

/* Rounding leaves the ports of a small branch, or those of boundary elements, about this far off.
 * So the default, which must reach as far as the forces or the field can, asks no more of them. */
static const double TIGHTEST_DEFAULT_PORTS = 1e-9;

static bool wants_default(const rfi_aims *aims)
{
    return rfi_aims_at(aims, RF_GOAL_AUTOMATIC) || (!aims->goals && !aims->functionals.count);
}

static bool wants(const rfi_aims *aims, rf_goal goal, rf_equation equation, int solids)
{
    const bool has_forces = solids > 0 && rfi_field_of(equation) == RFI_FIELD_PSI;
    return rfi_aims_at(aims, goal) ||
           (wants_default(aims) && goal == (has_forces ? RF_GOAL_FORCES : RF_GOAL_FIELD));
}

rf_goal rfi_goal_name(const rfi_aims *aims, rf_equation equation, int solids)
{
    return wants(aims, RF_GOAL_FIELD, equation, solids)    ? RF_GOAL_FIELD
           : wants(aims, RF_GOAL_FORCES, equation, solids) ? RF_GOAL_FORCES
                                                           : RF_GOAL_PORTS;
}

static rf_status add_target(rfi_arena *arena, const rfi_domain *domain, rfi_target target,
                            rfi_goal *goal)
{
    RFI_TRY(rfi_summands_key(domain, &target.summands, &target.key));
    RFI_PUSH(arena, goal->targets, target);
    return RF_OK;
}

/* An opening whose pressure is infinite has only its flow as a target. */
static rf_status add_ports(rfi_arena *arena, const rfi_domain *domain, double slack, rfi_goal *goal)
{
    RFI_SCRATCH(scratch, arena->context);
    rfi_openings openings;
    RFI_TRY(rfi_find_openings(scratch, domain, &openings));
    RFI_FOR_EACH (opening, openings) {
        const rfi_summand both[] = {{RFI_SUM_FLUX, .weight = 1, .opening = *opening},
                                    {RFI_SUM_PORT_PRESSURE, .weight = 1, .opening = *opening}};
        rfi_summand *kept;
        bool *marks;
        RFI_COPY(arena, kept, both, 2);
        RFI_TRY(rfi_opening_marks(scratch, domain, *opening, &marks));
        for (int k = 0; k < 1 + rfi_has_port_pressure(domain, marks); k++)
            RFI_TRY(add_target(arena, domain,
                               (rfi_target){{1, 1, kept + k}, .of_ports = true, .slack = slack},
                               goal));
    }
    return RF_OK;
}

/* So that a goal that cannot be met is refused before any solve. */
static rf_status check_summands(const rfi_domain *domain, const rfi_summands *summands)
{
    RFI_SCRATCH(scratch, domain->object.context);
    for (int row = 0; row < summands->size; row++)
        RFI_TRY(rfi_summand_points(scratch, domain, summands, row, &(rfi_point_terms){0}));
    RFI_FOR_EACH (summand, *summands) {
        bool *marks;
        if (rfi_is_at_point(summand) || summand->kind == RFI_SUM_FLUX)
            continue;
        RFI_TRY(rfi_summand_marks(scratch, domain, summand, &marks));
        RFI_TRY((summand->kind == RFI_SUM_PORT_PRESSURE ? rfi_check_port : rfi_check_load)(domain,
                                                                                           marks));
    }
    return RF_OK;
}

rf_status rfi_goal_create(rfi_arena *arena, const rfi_aims *aims, const rfi_domain *domain,
                          double tolerance, rfi_goal *goal)
{
    const bool viscous = rfi_is_viscous(domain->equation), ports = rfi_aims_at(aims, RF_GOAL_PORTS);
    const rf_goal name = rfi_goal_name(aims, domain->equation, domain->solid_count);
    RFI_CHECK(arena->context, domain->solid_count || !rfi_aims_at(aims, RF_GOAL_FORCES),
              RF_ERROR_PROBLEM,
              "the goal is forces, but every hole in the fluid has an opening; use the goal ports, "
              "or name a force as the goal");
    /* In the viscous plane the forces set the far field, so they count for any goal. */
    const bool forces = wants(aims, RF_GOAL_FORCES, domain->equation, domain->solid_count) ||
                        (viscous && domain->layout->extent == RFI_PLANE);
    *goal = forces ? rfi_forces_goal(domain) : (rfi_goal){0};
    goal->name = name;
    goal->whole_field = name == RF_GOAL_FIELD;
    if (ports || (viscous && wants_default(aims)))
        RFI_TRY(add_ports(arena, domain, ports ? 1 : greater(1, TIGHTEST_DEFAULT_PORTS / tolerance),
                          goal));
    RFI_CHECK(
        arena->context, !ports || goal->targets.count, RF_ERROR_PROBLEM,
        "the goal is ports, but no flow enters or leaves through an opening; use the goal field");
    RFI_FOR_EACH (functional, aims->functionals) {
        RFI_TRY(check_summands(domain, &(*functional)->summands));
        RFI_TRY(add_target(arena, domain, (rfi_target){(*functional)->summands, .slack = 1}, goal));
    }
    return RF_OK;
}

rf_status rfi_goal_read(rfi_arena *arena, const rfi_goal *goal, rfi_results results,
                        rfi_output **outputs)
{
    RFI_NEW_RAW(arena, *outputs, goal->output_count);
    goal->read(&results, results.domain, *outputs);
    return RF_OK;
}

double rfi_outputs_change(const rfi_goal *goal, const rfi_output *now, const rfi_output *before)
{
    double worst = 0;
    for (size_t k = 0; k < goal->output_count; k += 1 + now[k].opens_vector) {
        const double step = now[k].value - before[k].value;
        const double length = now[k].opens_vector
                                  ? vec_length((vec2){step, now[k + 1].value - before[k + 1].value})
                                  : fabs(step);
        worst = greater(worst, length / now[k].scale);
    }
    return worst;
}

rf_status rfi_goal_change(rfi_arena *scratch, const rfi_goal *goal, rfi_results now,
                          const rf_solution *other, double *change)
{
    const rfi_results before = rfi_results_of(other, now.strain, now.speed);
    rfi_output *own, *others;
    RFI_TRY(rfi_goal_read(scratch, goal, now, &own));
    RFI_NEW_RAW(scratch, others, goal->output_count);
    goal->read(&before, now.domain, others);
    *change = rfi_outputs_change(goal, own, others);
    return RF_OK;
}
