/* psi = omega_M^2 (psi_0 + Phi_1) + omega_M^2 (1 - omega_M) Phi_2. */
#include "papers/galerkin/galerkin.h"

/* 1 - omega_M = exp(M omega / (omega - M)), whose exponent is M - M^2 / (M - omega). */
static germ cutoff_complement(germ omega, double cutoff)
{
    const double gap = cutoff - germ_value(&omega);
    double exponent[5], exponential[5] = {exp(-cutoff * germ_value(&omega) / gap)};
    exponent[0] = -cutoff * cutoff / gap;
    for (int k = 1; k < 5; k++) {
        exponent[k] = exponent[k - 1] / gap;
        exponential[k] = exponential[k - 1] / k;
    }
    return germ_chain(germ_chain(omega, exponent), exponential);
}

static void set_factors(rfi_factors *at, germ omega, double cutoff)
{
    at->in_ring = !(germ_value(&omega) >= cutoff * (1 - RFI_TIE));
    if (!at->in_ring)
        return;
    const germ rest = cutoff_complement(omega, cutoff),
               omega_m = germ_along(germ_constant(1), -1, &rest);
    at->of[0] = germ_times(&omega_m, &omega_m);
    at->of[1] = germ_times(&at->of[0], &rest);
}

rf_status rfi_galerkin_factors(const rfi_galerkin_flow *flow, rfi_arena *arena, size_t count,
                               const double *x, const double *y, rfi_factors **factors)
{
    germ *omega;
    RFI_NEW_RAW(arena, omega, count);
    RFI_NEW_RAW(arena, *factors, count);
    RFI_TRY(rfi_omega_evaluate(flow, arena, count, x, y, omega));
    for (size_t i = 0; i < count; i++) {
        (*factors)[i] = (rfi_factors){{x[i], y[i]}, false, {germ_constant(1), germ_constant(0)}};
        if (hypot(x[i], y[i]) < flow->outer_radius) /* far away, omega may overflow */
            set_factors(&(*factors)[i], omega[i], flow->cutoff);
    }
    return RF_OK;
}

static void add_monomial(germ *sum, double coefficient, rfi_monomial term, const rfi_powers *z)
{
    FOR_GERM (a, b) {
        const vec2 half = vec_scale(coefficient / (a == 2 ? 4 : 2) / (b == 2 ? 2 : 1),
                                    rfi_monomial_derivative(term, z, a, b));
        sum->c[a][b] = vec_add(sum->c[a][b], half);
        sum->c[b][a] = vec_add(sum->c[b][a], (vec2){half.x, -half.y});
    }
}

/* psi_0 = y - R^2 y / r^2. */
static germ ideal_flow(const rfi_galerkin_flow *flow, const rfi_powers *z)
{
    germ psi = germ_constant(0);
    add_monomial(&psi, 1, rfi_family_member(RF_BIHARMONIC_INTERIOR, 3), z);
    add_monomial(&psi, -square(flow->inner_radius), rfi_family_member(RF_BIHARMONIC_EXTERIOR, 1),
                 z);
    return psi;
}

static rfi_monomial member(const rfi_galerkin_flow *flow, size_t k)
{
    return k < flow->exterior ? rfi_family_member(RF_BIHARMONIC_EXTERIOR, k)
                              : rfi_family_member(RF_BIHARMONIC_INTERIOR, k - flow->exterior);
}

static void tabulate(const rfi_galerkin_flow *flow, const rfi_factors *at, rfi_powers *z)
{
    rfi_powers_tabulate(at->point,
                        flow->exterior > flow->interior ? flow->exterior : flow->interior, z);
}

void rfi_galerkin_trials(const rfi_galerkin_flow *flow, const rfi_factors *at, germ *trials)
{
    rfi_powers z;
    tabulate(flow, at, &z);
    for (size_t k = 0; k < flow->base.unknowns; k++) {
        germ phi = germ_constant(0);
        add_monomial(&phi, 1, member(flow, k), &z);
        trials[k] = germ_times(&at->of[k >= flow->exterior], &phi);
    }
    const germ ideal = ideal_flow(flow, &z);
    trials[flow->base.unknowns] = germ_times(&at->of[0], &ideal);
}

void rfi_galerkin_trial_values(const rfi_galerkin_flow *flow, const rfi_factors *at, double *values)
{
    rfi_powers z;
    tabulate(flow, at, &z);
    for (size_t k = 0; k < flow->base.unknowns; k++)
        values[k] = germ_value(&at->of[k >= flow->exterior]) *
                    rfi_monomial_derivative(member(flow, k), &z, 0, 0).x;
}

germ rfi_galerkin_stream(const rfi_galerkin_flow *flow, const rfi_factors *at)
{
    rfi_powers z;
    tabulate(flow, at, &z);
    germ phi[2] = {ideal_flow(flow, &z), germ_constant(0)};
    for (size_t k = 0; k < (at->in_ring ? flow->base.unknowns : flow->exterior); k++)
        add_monomial(&phi[k >= flow->exterior], flow->base.coefficients[k], member(flow, k), &z);
    const germ second = germ_times(&at->of[1], &phi[1]);
    return germ_along(germ_times(&at->of[0], &phi[0]), 1, &second);
}
