/* How long splines are likely to take to meet a tolerance, in seconds of one core. The rule is
 * fitted to timings such as those of `bench/engines choice`, and only its ratio to that of boundary
 * elements matters. */
#include "spline/engine.h"

/* By how much the tightest bend of a curved wall is finer than its loop; 1 for a circle. */
static double sharpness(const rfi_domain *domain, int wall)
{
    const rfi_curve *curve = &domain->arcs[wall].curve;
    if (curve->kind == RFI_CURVE_LINE || rfi_curve_is_circle(curve))
        return 1;
    const int steps = 4 * rfi_curve_steps(curve);
    double largest = 0;
    for (int k = 0; k < steps; k++)
        largest =
            fmax(largest, fabs(rfi_curve_curvature(curve, rfi_curve_at(curve, (k + 0.5) / steps))));
    return clamp(largest * box_extent(domain->loop_boxes[domain->walls[wall].loop]) / 2, 1, 1000);
}

/* Splines pay for each body, for each halving of a small one, for bends and for corners that point
 * into the fluid. Then they pay for each digit, and more for one of the field than of the forces.
 */
double rfi_spline_seconds(const rfi_domain *domain, rf_goal goal, double tolerance)
{
    double smooth = domain->layout->extent == RFI_CHANNEL ? 0.004 : 0.001, singular = 0;
    for (int body = 1; body <= domain->body_count; body++)
        smooth += (domain->body_count > 1 ? 0.012 : 0.005) +
                  0.02 * greater(0, log2(0.1 / box_extent(domain->loop_boxes[body])));
    for (int i = 0; i < domain->wall_count; i++) {
        const rfi_wall *wall = &domain->walls[i];
        smooth += 0.0005 * (sharpness(domain, i) - 1);
        if (wall->has_corner && !wall->far && !domain->walls[wall->previous].far)
            singular += wall->angle > M_PI ? 0.035 : goal == RF_GOAL_FIELD ? 0.001 : 0;
    }
    singular *= 1 + singular / 3; /* the factors fill in where corners crowd */
    const double digits = -log10(tolerance) * (goal == RF_GOAL_FIELD ? 1.3 : 1) - 6;
    return smooth * pow(1.45, digits) + singular * pow(1.65, digits);
}
