/* The flow beyond the far walls, where the disturbance is already under the tolerance. */
#include "spline/solution.h"

#include <string.h>

/* The asymptotic form is used beyond this share of the far walls' distance, but only beyond the
 * second figure in body sizes and viscous lengths, and where the wake has fallen to exp(-the
 * third). */
static const double ASYMPTOTIC_SHARE = 1e-3, LEAST_DISTANCE = 300, WAKE_DECAY = 30;

/* Poiseuille flow, with the pressure running on from the end of the computed part. */
static void channel_values(const rf_solution *base, vec2 point, double values[RFI_QUANTITIES])
{
    const rfi_spline_solution *solution = (const rfi_spline_solution *)base;
    const double y = point.y, peak = base->domain->poiseuille_peak;
    const double end =
        clamp(point.x, base->domain->region.box.low.x, base->domain->region.box.high.x);
    const rfi_pressure *pressure = solution->pressure;
    values[RFI_PSI] = peak * y * y * (2 - 4 * y / 3);
    values[RFI_PSI_Y] = 4 * peak * y * (1 - y);
    values[RFI_PSI_YY] = 4 * peak * (1 - 2 * y);
    values[RFI_PRESSURE] =
        (pressure ? pressure->at_ends[point.x > end] : 0) - 8 * peak * (point.x - end);
}

/* Oseen's solution for a point force, with its Bessel functions at large argument: a source and a
 * vortex, and a parabolic wake that carries the source's flux back. */
static void plane_values(const rf_solution *solution, vec2 point, double values[RFI_QUANTITIES])
{
    const rfi_domain *domain = solution->domain;
    const double speed = domain->stream.x, k = domain->inertia * speed / 2,
                 r = hypot(point.x, point.y);
    vec2 strength = {0, 0}; /* the flux, and the clockwise circulation */
    for (int body = 0; body < domain->body_count; body++)
        strength = vec_along(strength, 1 / (2 * k), solution->loads[body].force);
    const vec2 inverse = {point.x / r / r, -point.y / r / r};
    const vec2 w1 = vec_scale(1 / (2 * M_PI), vec_times(strength, inverse)),
               w2 = vec_scale(-1, vec_times(w1, inverse));
    /* Across the wake, eta^2 = k (r - x). */
    const double half_angle = atan2(point.y, point.x) / 2, eta = sqrt(2 * k * r) * sin(half_angle);
    const vec2 slope = vec_scale(sqrt(k / (2 * r)), (vec2){-sin(half_angle), cos(half_angle)});
    const double deficit = -strength.x * exp(-eta * eta) / sqrt(M_PI), bend = -2 * eta * deficit;
    const double reference = -domain->region.box.low.x;
    values[RFI_PSI] = speed * point.y +
                      (2 * strength.x * half_angle + strength.y * log(r / reference)) / (2 * M_PI) -
                      strength.x * erf(eta) / 2;
    values[RFI_PSI_X] = w1.y + deficit * slope.x;
    values[RFI_PSI_Y] = speed + w1.x + deficit * slope.y;
    values[RFI_PSI_XX] = w2.y + bend * slope.x * slope.x;
    values[RFI_PSI_XY] = w2.x + bend * slope.x * slope.y;
    values[RFI_PSI_YY] = -w2.y + bend * slope.y * slope.y;
    values[RFI_PRESSURE] = -2 * k * w1.x;
}

/* Outside the wake the asymptotic form errs by r^(-3/2), and the far walls by 1 / their distance.
 */
bool rfi_far_field_is_better(const rfi_domain *domain, vec2 point)
{
    if (domain->layout->extent != RFI_PLANE)
        return false;
    const double k = domain->inertia * domain->stream.x / 2, r = vec_length(point);
    return r > greater(-ASYMPTOTIC_SHARE * domain->region.box.low.x,
                       LEAST_DISTANCE * (1 + 1 / k)) &&
           k * (r - point.x) > WAKE_DECAY;
}

bool rfi_far_field(const rf_solution *solution, vec2 point, double values[RFI_QUANTITIES])
{
    const rfi_domain *domain = solution->domain;
    const box2 box = domain->region.box;
    if (domain->layout->extent == RFI_BOUNDED || !isfinite(point.x + point.y))
        return false;
    memset(values, 0, RFI_QUANTITIES * sizeof *values);
    if (domain->layout->extent == RFI_PLANE) {
        if (box_holds(box_padded(domain->features, 1), point))
            return false;
        plane_values(solution, point, values);
        return true;
    }
    channel_values(solution, point, values);
    return (point.x < box.low.x || point.x > box.high.x) && point.y >= -domain->slack &&
           point.y <= 1 + domain->slack;
}
