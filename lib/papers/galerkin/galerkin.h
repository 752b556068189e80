/* The method of Lamtyugova and Sidorov, "Numerical analysis of the problem of flow past a
 * cylindrical body applying the R-functions method and the Galerkin method" (2014).
 *
 * Everything here is in the method's own units: the origin is the body's centroid, its half-size
 * is 1, and the stream is 1 along x. The residual
 *
 *     Q = laplacian^2 psi - Re (a . grad) laplacian psi,      a = (1, 0) or the velocity,
 *
 * is made orthogonal to the trial functions over the ring 0 <= omega < M. */
#ifndef RFI_GALERKIN_H
#define RFI_GALERKIN_H

#include "adapt/solver.h"
#include "papers/galerkin/families.h"
#include "papers/galerkin/germ.h"

/* A sector of the ring: the points exp(s depth(t)) curve(t), for 0 <= s <= 1. */
typedef struct {
    rfi_curve curve;
    rfi_series depth;
} rfi_sector;

typedef struct {
    rf_solution base;
    vec2 center; /* in local coordinates, as is the next */
    double unit;
    double reynolds, cutoff;
    size_t exterior, interior;
    rf_geometry *omega; /* NULL if omega comes from the harmonics of the body's log radius */
    vec2 *harmonics;
    int harmonic_count;
    double inner_radius, outer_radius; /* of circles inside the body and round the ring */
    RFI_LIST(rfi_sector) sectors;
} rfi_galerkin_flow;

/* With zero coefficients. */
rf_status rfi_galerkin_flow_create(const rfi_domain *domain, const rf_solver *solver,
                                   rfi_galerkin_flow **flow);

rf_status rfi_omega_build(rfi_galerkin_flow *flow, const rfi_curve *first_wall);
rf_status rfi_omega_evaluate(const rfi_galerkin_flow *flow, rfi_arena *arena, size_t count,
                             const double *x, const double *y, germ *omega);

/* Makes omega, the sectors and the radii. */
rf_status rfi_ring_build(rfi_galerkin_flow *flow);

/* The point at (t, s) of the unit square, and the area per unit of that square. */
vec2 rfi_sector_point(const rfi_sector *sector, double t, double s, double *area);

/* The factors of Phi_1 and Phi_2 at a point: omega_M^2 and omega_M^2 (1 - omega_M). */
typedef struct {
    vec2 point;
    bool in_ring;
    germ of[2];
} rfi_factors;

rf_status rfi_galerkin_factors(const rfi_galerkin_flow *flow, rfi_arena *arena, size_t count,
                               const double *x, const double *y, rfi_factors **factors);

/* Every trial function, and then omega_M^2 psi_0. */
void rfi_galerkin_trials(const rfi_galerkin_flow *flow, const rfi_factors *at, germ *trials);
void rfi_galerkin_trial_values(const rfi_galerkin_flow *flow, const rfi_factors *at,
                               double *values);

/* psi for the flow's coefficients. */
germ rfi_galerkin_stream(const rfi_galerkin_flow *flow, const rfi_factors *at);

/* What Newton's matrix is made of, by a fixed Gauss rule. Matrices are stored by rows, with a
 * column for each trial function and one for psi_0's term. */
typedef struct {
    size_t size, point_count;
    double *viscous; /* the products of laplacian^2 with the trial functions */
    /* Lower triangular: row i combines the trial functions into the i-th of a set whose laplacians
     * are orthonormal, or is zero. */
    double *orthonormal;
    double *tests;   /* for each point, the trial functions times the weight */
    vec2 *slopes[2]; /* for each point, the gradients of the functions and of their laplacians */
} rfi_products;

rf_status rfi_products_tabulate(rfi_arena *arena, const rfi_galerkin_flow *flow,
                                rfi_products *products);

/* out = T in, for the triangle T that makes the functions orthonormal. The entries of `out` are
 * `stride` apart. */
static inline void rfi_to_orthonormal(const rfi_products *products, const double *in, double *out,
                                      size_t stride)
{
    for (size_t i = 0; i < products->size; i++)
        out[i * stride] = rfi_dot(i + 1, products->orthonormal + i * products->size, in);
}

/* The Jacobian, and the residual by the same rule, both tested with the trial functions. */
void rfi_products_linearize(const rfi_products *products, const double *coefficients, bool oseen,
                            double reynolds, double *jacobian, double *residual);

/* The next two use Cubature, and aim at an absolute error. `error` gets its estimate. */

/* The residual of the flow's coefficients, tested with the orthonormal functions. */
rf_status rfi_galerkin_residual(const rfi_galerkin_flow *flow, const rfi_products *products,
                                double tolerance, double *residual, double *error);

/* Sets the body's load. */
rf_status rfi_galerkin_load(rfi_galerkin_flow *flow, double tolerance, double *error);

#endif
