/* How long splines are likely to take to meet a tolerance, in seconds of one core. The rule is
 * fitted to timings such as those of `bench/engines choice`, and only its ratio to that of boundary
 * elements matters. */
#include "spline/engine.h"

/* Seconds at six digits: for the region, bounded or a channel; for a body, alone or among others;
 * and for each halving of a body under the size SMALL_BODY. */
static const double BOUNDED = 0.001, CHANNEL = 0.004, LONE_BODY = 0.005, BODY = 0.012,
                    HALVING = 0.02, SMALL_BODY = 0.1;

/* Seconds for each unit of a wall's sharpness, which counts up to the second figure. */
static const double BEND = 0.0005, MOST_SHARPNESS = 1000;

/* Seconds for a corner that points into the fluid, and under the goal `field` for any other. Where
 * corners crowd the factors fill in, which doubles their cost at CROWDED seconds. */
static const double SHARP_CORNER = 0.035, MILD_CORNER = 0.001, CROWDED = 3;

/* The factors that a digit costs, and the digits of the forces that one of the field costs. */
static const double SMOOTH_DIGIT = 1.45, SINGULAR_DIGIT = 1.65, FIELD_DIGITS = 1.3;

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
    return clamp(largest * box_extent(domain->loop_boxes[domain->walls[wall].loop]) / 2, 1,
                 MOST_SHARPNESS);
}

double rfi_spline_seconds(const rfi_domain *domain, rf_goal goal, double tolerance)
{
    double smooth = domain->layout->extent == RFI_CHANNEL ? CHANNEL : BOUNDED, singular = 0;
    for (int body = 1; body <= domain->body_count; body++)
        smooth += (domain->body_count > 1 ? BODY : LONE_BODY) +
                  HALVING * greater(0, log2(SMALL_BODY / box_extent(domain->loop_boxes[body])));
    for (int i = 0; i < domain->wall_count; i++) {
        const rfi_wall *wall = &domain->walls[i];
        smooth += BEND * (sharpness(domain, i) - 1);
        if (wall->has_corner && !wall->far && !domain->walls[wall->previous].far)
            singular += wall->angle > M_PI ? SHARP_CORNER : goal == RF_GOAL_FIELD ? MILD_CORNER : 0;
    }
    singular *= 1 + singular / CROWDED;
    const double digits = -log10(tolerance) * (goal == RF_GOAL_FIELD ? FIELD_DIGITS : 1) - 6;
    return smooth * pow(SMOOTH_DIGIT, digits) + singular * pow(SINGULAR_DIGIT, digits);
}
