/* The goal `forces`. Each kind of output is measured against its largest member, but never against
 * less than a small share of what the other kinds suggest, as any of them may vanish. */
#include "adapt/goal.h"

/* These shares are part of what a tolerance means; docs/accuracy.md states them. A force counts as
 * at least the first times a torque over its radius, and the other way round; and as at least the
 * second times the viscous force of the typical speed. */
static const double LEAST_SHARE = 0.05, LEAST_FORCE = 1e-3;

/* Without viscosity forces often vanish, so none counts as less than a tenth of the dynamic
 * pressure times the size. That is this times LEAST_FORCE times density, speed^2 and size. */
static const double INVISCID_STRAIN = 50;

/* The outputs of a body, and also their families. */
enum { FORCE_X, FORCE_Y, TORQUE, STREAM, PER_BODY };

typedef struct {
    double force, torque, stream;
} scales;

/* Until psi has its level, a body's constant stands for it; in the plane, less the first body's. */
static double body_stream(const rfi_results *results, int solid)
{
    const rfi_domain *domain = results->domain;
    const int wall = domain->loops[domain->solids[solid] + 1].first;
    if (isnan(results->stream_shift))
        return results->constants[solid] -
               (domain->layout->extent == RFI_PLANE ? results->constants[0] : 0);
    return rfi_wall_datum(domain, wall, domain->arcs[wall].curve.t0) + results->constants[solid] +
           results->stream_shift;
}

static scales find_scales(const rfi_results *results)
{
    const rfi_domain *domain = results->domain;
    scales of = {LEAST_FORCE * greater(results->strain, results->speed) + 1e-300, 1e-300, 1e-300};
    double largest_radius = 0;
    for (int solid = 0; solid < domain->solid_count; solid++) {
        const int body = domain->solids[solid];
        const double radius = box_extent(domain->loop_boxes[body + 1]) / 2;
        const double force = vec_length(results->loads[body].force),
                     torque = fabs(results->loads[body].torque);
        of.force = greater(of.force, greater(force, LEAST_SHARE * torque / radius));
        of.torque = greater(of.torque, torque);
        of.stream = greater(of.stream, results->speed * radius / 2);
        if (!isnan(results->stream_shift))
            of.stream = greater(of.stream, fabs(body_stream(results, solid)));
        largest_radius = greater(largest_radius, radius);
    }
    of.torque = greater(of.torque, LEAST_SHARE * of.force * largest_radius);
    return of;
}

static void read_forces(const rfi_results *results, const rfi_domain *units, rfi_output *outputs)
{
    const rfi_domain *domain = results->domain;
    const scales of = find_scales(results);
    const double ratio = domain->length / units->length;
    const bool plane = domain->layout->extent == RFI_PLANE;
    for (int solid = 0; solid < domain->solid_count; solid++, outputs += PER_BODY) {
        const int body = domain->solids[solid];
        const rfi_load load = results->loads[body];
        const vec2 force = units == domain
                               ? load.force
                               : rfi_vector_to_local(units, rfi_vector_to_user(domain, load.force));
        const double stream = body_stream(results, solid);
        outputs[FORCE_X] =
            (rfi_output){force.x, of.force, true, FORCE_X, solid, 1, {{RFI_OF_FORCE_X, body, 1}}};
        outputs[FORCE_Y] =
            (rfi_output){force.y, of.force, false, FORCE_Y, solid, 1, {{RFI_OF_FORCE_Y, body, 1}}};
        outputs[TORQUE] = (rfi_output){
            ratio * load.torque, of.torque, false, TORQUE, solid, 1, {{RFI_OF_TORQUE, body, 1}}};
        /* In the plane psi counts from the first body, so its own depends on nothing. */
        outputs[STREAM] = (rfi_output){ratio * stream,
                                       greater(of.stream, fabs(stream)),
                                       false,
                                       STREAM,
                                       solid,
                                       plane ? 2 * (solid > 0) : 1,
                                       {{RFI_OF_CONSTANT, solid, 1}, {RFI_OF_CONSTANT, 0, -1}}};
    }
}

rfi_goal rfi_forces_goal(const rfi_domain *domain)
{
    const bool alone_in_plane = domain->layout->extent == RFI_PLANE && domain->body_count == 1;
    return (rfi_goal){.name = RF_GOAL_FORCES,
                      .output_count = PER_BODY * (size_t)domain->solid_count,
                      .family_count = PER_BODY - alone_in_plane,
                      .place_count = domain->solid_count,
                      .places = domain->solid_boxes,
                      .read = read_forces};
}

rfi_results rfi_inviscid_results(const rf_solution *solution)
{
    const rfi_domain *domain = solution->domain;
    double size = 0, speed = domain->reference_speed;
    for (int body = 0; body < domain->body_count; body++) {
        const double extent = box_extent(domain->loop_boxes[body + 1]);
        size = greater(size, extent);
        speed = greater(speed, fabs(solution->circulations[body]) / (M_PI * extent));
    }
    return rfi_results_of(solution, INVISCID_STRAIN * domain->inertia * square(speed) * size,
                          speed);
}
