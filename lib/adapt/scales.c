/* The scales of the goal `forces`. Each kind is measured against its largest member, but never
 * against less than a small share of what the other kinds suggest, as any of them may vanish. */
#include "adapt/solver.h"

static const double LEAST_SHARE = 0.05;

static double body_stream(const rf_solution *solution, int body)
{
    const rfi_domain *domain = solution->domain;
    const int wall = domain->loops[body + 1].first;
    return rfi_wall_stream(domain, wall, domain->arcs[wall].curve.t0) + solution->constants[body] +
           solution->stream_shift;
}

rfi_scales rfi_load_scales(const rfi_domain *domain, const rfi_load *loads, double strain,
                           double speed)
{
    rfi_scales scales = {1e-3 * greater(strain, speed) + 1e-300, 1e-300, 1e-300};
    double largest_radius = 0;
    for (int body = 0; body < domain->body_count; body++) {
        const double radius = box_extent(domain->loop_boxes[body + 1]) / 2;
        const double force = vec_length(loads[body].force), torque = fabs(loads[body].torque);
        scales.force = greater(scales.force, greater(force, LEAST_SHARE * torque / radius));
        scales.torque = greater(scales.torque, torque);
        scales.stream = greater(scales.stream, speed * radius / 2);
        largest_radius = greater(largest_radius, radius);
    }
    scales.torque = greater(scales.torque, LEAST_SHARE * scales.force * largest_radius);
    return scales;
}

rfi_scales rfi_force_scales(const rf_solution *solution, double strain, double speed)
{
    rfi_scales scales = rfi_load_scales(solution->domain, solution->loads, strain, speed);
    for (int body = 0; body < solution->domain->body_count; body++)
        scales.stream = greater(scales.stream, fabs(body_stream(solution, body)));
    return scales;
}

/* The two may differ in their local axes and unit of length. */
double rfi_force_difference(const rf_solution *a, const rf_solution *b, rfi_scales scales)
{
    const double ratio = b->domain->length / a->domain->length;
    double worst = 0;
    for (int body = 0; body < a->domain->body_count; body++) {
        const vec2 force =
            rfi_vector_to_local(a->domain, rfi_vector_to_user(b->domain, b->loads[body].force));
        worst = greater(worst, vec_distance(a->loads[body].force, force) / scales.force);
        worst = greater(worst, fabs(a->loads[body].torque - ratio * b->loads[body].torque) /
                                   scales.torque);
        worst = greater(worst,
                        fabs(body_stream(a, body) - ratio * body_stream(b, body)) / scales.stream);
    }
    return worst;
}
