/* The function omega, which is zero on the body and grows away from it. The method's error depends
 * heavily on how evenly it grows. For a smooth body r = R(theta) it is r / R - 1, with log R as a
 * Fourier series; for any other it is the fluid's R-function divided by its slope. */
#include "core/roots.h"
#include "geometry/taylor.h"
#include "papers/galerkin/galerkin.h"

enum { RAYS = 1024, HARMONICS = RAYS / 2 };

/* The series has converged if its last quarter is under this. The normalisation is to a length so
 * great that it only divides by the slope. */
static const double CONVERGED = 1e-8, ENDLESS = 1e12;

typedef struct {
    const rfi_curve *wall;
    vec2 direction;
} ray;

static double side_of_ray(const void *job, double t)
{
    const ray *along = job;
    return vec_cross(along->direction, rfi_curve_point(along->wall, t));
}

/* The wall runs clockwise from its first point, in steps of less than half a turn. */
static void sample_radii(const rfi_curve *wall, vec2 directions[RAYS], double log_radii[RAYS])
{
    const vec2 first = rfi_curve_point(wall, wall->t0);
    const double step = (wall->t1 - wall->t0) / rfi_curve_steps(wall);
    double t = wall->t0;
    for (int i = 0; i < RAYS; i++) {
        const double angle = atan2(first.y, first.x) - 2 * M_PI * i / RAYS;
        const ray along = {wall, {cos(angle), sin(angle)}};
        while (i && side_of_ray(&along, t + step) > 0)
            t += step;
        if (i)
            t = rfi_find_root(side_of_ray, &along, t, side_of_ray(&along, t), t + step,
                              side_of_ray(&along, t + step));
        directions[i] = along.direction;
        log_radii[i] = log(vec_length(rfi_curve_point(wall, t)));
    }
}

/* log R = Re sum c_k exp(i k theta). There are no harmonics if the series does not converge. */
static rf_status expand_radius(rfi_galerkin_flow *flow, const rfi_curve *wall)
{
    vec2 directions[RAYS];
    double log_radii[RAYS];
    RFI_NEW(&flow->base.object.arena, flow->harmonics, HARMONICS);
    sample_radii(wall, directions, log_radii);
    for (int i = 0; i < RAYS; i++) {
        vec2 wave = {log_radii[i] / RAYS, 0};
        for (int k = 0; k < HARMONICS; k++) {
            flow->harmonics[k] = vec_along(flow->harmonics[k], k ? 2 : 1, wave);
            wave = vec_times(wave, (vec2){directions[i].x, -directions[i].y});
        }
    }
    double tail = 0;
    for (int k = 3 * HARMONICS / 4; k < HARMONICS; k++)
        tail = greater(tail, vec_length(flow->harmonics[k]));
    for (int k = 0; k < HARMONICS && tail < CONVERGED; k++)
        if (k == 0 || vec_length(flow->harmonics[k]) > RFI_NOISE + 2 * tail)
            flow->harmonic_count = k + 1;
    return RF_OK;
}

static rf_status normalize_fluid(rfi_galerkin_flow *flow)
{
    const rfi_domain *domain = flow->base.domain;
    const vec2 center = rfi_to_user(domain, flow->center);
    RFI_OWNED rf_geometry *moved = NULL;
    RFI_OWNED rf_geometry *turned = NULL;
    RFI_OWNED rf_geometry *scaled = NULL;
    RFI_TRY(rf_geometry_move(domain->layout->fluid, -center.x, -center.y, &moved));
    RFI_TRY(rf_geometry_turn(moved, -atan2(domain->axis.y, domain->axis.x), 0, 0, &turned));
    RFI_TRY(rf_geometry_scale(turned, 1 / (flow->unit * domain->length), 0, 0, &scaled));
    return rf_geometry_normalize(scaled, ENDLESS, &flow->omega);
}

rf_status rfi_omega_build(rfi_galerkin_flow *flow, const rfi_curve *first_wall)
{
    if (first_wall->closed)
        RFI_TRY(expand_radius(flow, first_wall));
    return flow->harmonic_count ? RF_OK : normalize_fluid(flow);
}

/* Re(factor log z), less its value. */
static germ logarithm(vec2 factor, vec2 z)
{
    const vec2 inverse = vec_scale(1 / vec_dot(z, z), (vec2){z.x, -z.y});
    germ f = germ_constant(0);
    f.c[1][0] = vec_scale(0.5, vec_times(factor, inverse));
    f.c[2][0] = vec_scale(-0.5, vec_times(f.c[1][0], inverse));
    return germ_mirrored(f);
}

static germ radial_omega(const rfi_galerkin_flow *flow, vec2 z)
{
    const vec2 direction = vec_unit(z);
    vec2 wave = {1, 0};
    double log_radius[5] = {0};
    for (int k = 0; k < flow->harmonic_count; k++, wave = vec_times(wave, direction)) {
        const vec2 term = vec_times(flow->harmonics[k], wave);
        const double n = k;
        log_radius[0] += term.x;
        log_radius[1] -= n * term.y;
        log_radius[2] -= n * n / 2 * term.x;
        log_radius[3] += n * n * n * (1.0 / 6) * term.y;
        log_radius[4] += n * n * n * n * (1.0 / 24) * term.x;
    }
    const double ratio = vec_length(z) * exp(-log_radius[0]);
    const germ log_r = germ_chain(logarithm((vec2){0, -1}, z), log_radius);
    return germ_chain(germ_along(logarithm((vec2){1, 0}, z), -1, &log_r),
                      (double[]){ratio - 1, ratio, ratio / 2, ratio / 6, ratio / 24});
}

rf_status rfi_omega_evaluate(const rfi_galerkin_flow *flow, rfi_arena *arena, size_t count,
                             const double *x, const double *y, germ *omega)
{
    double *rows = NULL;
    if (flow->omega) {
        RFI_NEW_RAW(arena, rows, count * (size_t)rfi_taylor_terms(4));
        RFI_TRY(rf_geometry_evaluate(flow->omega, count, x, y, 4, rows));
    }
    for (size_t i = 0; i < count; i++)
        omega[i] =
            rows ? germ_of_derivatives(rows + i, count) : radial_omega(flow, (vec2){x[i], y[i]});
    return RF_OK;
}
