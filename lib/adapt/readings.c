/* The targets' values, scales and errors. */
#include "adapt/goal.h"

/* These shares are part of what a tolerance means; docs/accuracy.md states them. A value counts as
 * at least the first times the typical one of its kind, and a flow as the second times the largest.
 */
static const double LEAST_SHARE = 0.01, LEAST_FLUX_SHARE = 1e-4;

/* In the user's units. */
typedef struct {
    const rfi_domain *domain;
    double speed, flux, port_pressure;
} typical_values;

static double viscous_stress(const typical_values *typical)
{
    const rfi_domain *domain = typical->domain;
    return rfi_is_viscous(domain->equation) ? domain->viscosity * typical->speed / domain->length
                                            : domain->density * square(typical->speed);
}

static double typical_pressure(const typical_values *typical)
{
    const rfi_domain *domain = typical->domain;
    return greater(viscous_stress(typical) * (1 + domain->friction / 12),
                   domain->inertia > 0 ? domain->density * square(typical->speed) : 0);
}

static double typical_field(const typical_values *typical, rf_field field)
{
    const double length = typical->domain->length;
    return field == RF_FIELD_PRESSURE                               ? typical_pressure(typical)
           : field == RF_FIELD_VORTICITY                            ? typical->speed / length
           : RFI_IS_ONE_OF(field, RF_FIELD_STREAM, RF_FIELD_SCALAR) ? typical->speed * length
                                                                    : typical->speed;
}

static double least_scale(const typical_values *typical, const rfi_summand *summand)
{
    const double length = typical->domain->length, stress = LEAST_SHARE * viscous_stress(typical);
    switch (summand->kind) {
    case RFI_SUM_FORCE:
        return stress * length * typical->domain->depth;
    case RFI_SUM_TORQUE:
        return stress * square(length) * typical->domain->depth;
    case RFI_SUM_FLUX:
        return LEAST_FLUX_SHARE * typical->flux;
    case RFI_SUM_PORT_PRESSURE:
        return LEAST_SHARE * typical_pressure(typical);
    case RFI_SUM_FIELD:
        return LEAST_SHARE * typical_field(typical, (rf_field)summand->component);
    case RFI_SUM_SHEAR:
        break;
    }
    return stress;
}

/* Where the fluid is at rest, with or without a body force, no flow is large, and the speed stands
 * in. */
static rf_status find_largest_flux(const rf_solution *solution, typical_values *typical)
{
    RFI_SCRATCH(scratch, solution->object.context);
    const rfi_domain *domain = solution->domain;
    rfi_openings openings;
    RFI_TRY(rfi_find_openings(scratch, domain, &openings));
    RFI_FOR_EACH (opening, openings) {
        bool *marks;
        double flux;
        RFI_TRY(rfi_opening_marks(scratch, domain, *opening, &marks));
        RFI_TRY(rfi_flux_through(solution, marks, &flux));
        const double at_rest = domain->forced
                                   ? typical->speed * rfi_flow_unit(domain) / LEAST_FLUX_SHARE *
                                         LEAST_SHARE *
                                         rfi_curve_rough_length(&domain->arcs[opening->first].curve)
                                   : 0;
        typical->flux = greater(typical->flux, greater(fabs(flux), at_rest));
    }
    if (typical->flux == 0)
        typical->flux = typical->speed * rfi_flow_unit(domain);
    return RF_OK;
}

rf_status rfi_read_targets(const rfi_goal *goal, double speed, rf_solution *solution)
{
    typical_values typical = {solution->domain, speed};
    const double level =
        typical.domain->pressure_level * typical.domain->viscosity / typical.domain->length;
    if (!goal->targets.count)
        return RF_OK;
    RFI_TRY(find_largest_flux(solution, &typical));
    solution->readings.count = 0;
    RFI_FOR_EACH (target, goal->targets) {
        rfi_reading reading = {target->key, .error = NAN};
        RFI_TRY(rfi_poll(solution->object.context));
        RFI_TRY(rfi_summands_value(solution, &target->summands, &reading.value));
        if (rfi_is_port_pressure(target))
            typical.port_pressure = greater(typical.port_pressure, fabs(reading.value.x - level));
        RFI_PUSH(&solution->object.arena, solution->readings, reading);
    }
    rfi_reading *reading = solution->readings.items;
    RFI_FOR_EACH (target, goal->targets) {
        double least = 0;
        RFI_FOR_EACH (summand, target->summands)
            least += fabs(summand->weight) * least_scale(&typical, summand) / target->summands.size;
        /* An inlet of infinite pressure leaves only outflows, whose own is about zero. */
        const double size = rfi_is_port_pressure(target)
                                ? greater(typical.port_pressure, viscous_stress(&typical))
                                : vec_length(reading->value);
        reading++->scale = target->slack * greater(size, greater(least, DBL_MIN));
    }
    return RF_OK;
}

/* The error of one summand with a weight of 1, alone or as part of a pair; NaN if there is none. */
static rf_status look_up(const rf_solution *solution, rfi_summand summand, double *error)
{
    const bool force = summand.kind == RFI_SUM_FORCE,
               velocity =
                   summand.kind == RFI_SUM_FIELD &&
                   RFI_IS_ONE_OF(summand.component, RF_FIELD_VELOCITY_X, RF_FIELD_VELOCITY_Y);
    const rfi_reading *reading;
    summand.row = 0;
    summand.weight = 1;
    rfi_summand rows[2] = {summand, summand};
    RFI_TRY(rfi_find_reading(solution, &(rfi_summands){1, 1, rows}, &reading));
    rows[1].row = 1;
    rows[0].component = force ? 0 : RF_FIELD_VELOCITY_X;
    rows[1].component = rows[0].component + 1;
    if (!reading && (force || velocity))
        RFI_TRY(rfi_find_reading(solution, &(rfi_summands){2, 2, rows}, &reading));
    *error = reading ? reading->error : NAN;
    return RF_OK;
}

/* Given flows are as exact as their fit, and any other passes through whole outflows. */
static rf_status flux_error(rfi_arena *scratch, const rf_solution *solution, bool *marks,
                            double *error)
{
    const rfi_domain *domain = solution->domain;
    rfi_openings openings;
    RFI_TRY(rfi_find_openings(scratch, domain, &openings));
    *error = domain->field == RFI_FIELD_PSI
                 ? (RFI_NOISE + domain->misfit) * domain->speed * rfi_flow_unit(domain)
                 : NAN;
    RFI_FOR_EACH (opening, openings) {
        int marked = 0;
        double part;
        for (int k = 0, wall = opening->first; k < opening->count;
             k++, wall = domain->walls[wall].next)
            marked += marks[wall] && domain->walls[wall].trace->order == 0;
        if (!marked)
            continue;
        RFI_TRY(look_up(solution, (rfi_summand){RFI_SUM_FLUX, .opening = *opening}, &part));
        *error += marked == opening->count ? part : NAN;
    }
    return RF_OK;
}

static rf_status load_error(rfi_arena *scratch, const rf_solution *solution,
                            const rfi_summand *summand, bool *marks, double *error)
{
    const rfi_domain *domain = solution->domain;
    const rfi_goal forces = rfi_forces_goal(domain);
    const rfi_load motion = rfi_summand_motion(domain, summand);
    rfi_output *outputs;
    RFI_TRY(rfi_goal_read(scratch, &forces, rfi_plain_results(solution), &outputs));
    *error = 0;
    for (const rfi_output *output = outputs; output < outputs + forces.output_count; output++) {
        const int body = domain->solids[output->place];
        const vec2 centroid = domain->loops[body + 1].centroid;
        const rfi_result_kind kind = output->dependences->kind;
        const double factor = kind == RFI_OF_TORQUE    ? fabs(motion.torque)
                              : kind == RFI_OF_FORCE_X ? vec_length(rfi_motion_at(motion, centroid))
                                                       : 0;
        if (rfi_body_is_marked(domain, marks, body))
            *error += factor * output->scale * solution->error_estimate;
    }
    if (rfi_unmark_bodies(domain, marks))
        *error = NAN;
    return RF_OK;
}

static rf_status summand_error(const rf_solution *solution, rfi_summand summand, double *error)
{
    RFI_SCRATCH(scratch, solution->object.context);
    bool *marks;
    summand.weight = 1;
    RFI_TRY(look_up(solution, summand, error));
    if (!isnan(*error) || rfi_is_at_point(&summand) || summand.kind == RFI_SUM_PORT_PRESSURE)
        return RF_OK;
    RFI_TRY(rfi_summand_marks(scratch, solution->domain, &summand, &marks));
    if (summand.kind == RFI_SUM_FLUX)
        return flux_error(scratch, solution, marks, error);
    return solution->covers_loads ? load_error(scratch, solution, &summand, marks, error) : RF_OK;
}

rf_status rf_solution_error(const rf_solution *solution, const rf_functional *functional,
                            double *error)
{
    RFI_CONTEXT_OF(solution, context);
    RFI_REQUIRE_POINTER(context, functional);
    RFI_REQUIRE_POINTER(context, error);
    const rfi_reading *reading;
    double rows[2] = {0, 0};
    *error = NAN;
    RFI_TRY(rfi_find_reading(solution, &functional->summands, &reading));
    if (reading) {
        *error = reading->error;
        return RF_OK;
    }
    RFI_FOR_EACH (summand, functional->summands) {
        double part;
        RFI_TRY(summand_error(solution, *summand, &part));
        RFI_CHECK(
            context, !isnan(part), RF_ERROR_UNSUPPORTED,
            "the solve did not estimate this error; name it among the goals, and solve again");
        rows[summand->row] += fabs(summand->weight) * part;
    }
    /* A pair's rows come from pairs, and each has the length of the whole error. */
    *error = greater(rows[0], rows[1]);
    return RF_OK;
}
