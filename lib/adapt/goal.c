#include "adapt/goal.h"

rf_goal rfi_goal_name(rf_goal asked, const rf_problem *problem)
{
    const bool has_forces = problem->layout->boundary.loops.count > 1 &&
                            rfi_field_of(problem->equation) == RFI_FIELD_PSI;
    return asked != RF_GOAL_AUTOMATIC ? asked : has_forces ? RF_GOAL_FORCES : RF_GOAL_FIELD;
}

rfi_goal rfi_goal_named(rf_goal name, const rfi_domain *domain)
{
    if (name == RF_GOAL_FORCES)
        return rfi_forces_goal(domain);
    /* In the viscous plane the forces set the far field, so they count for it too. */
    rfi_goal goal = domain->layout->extent == RFI_PLANE && rfi_is_viscous(domain->equation)
                        ? rfi_forces_goal(domain)
                        : (rfi_goal){0};
    goal.name = RF_GOAL_FIELD;
    goal.whole_field = true;
    return goal;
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
