/* A new equation in one file, as docs/architecture.md describes: -laplacian u + u = f. The problem
 * is posed as for Poisson's equation, which gives it its conditions and its source. */
#include "forms/scalar.h"
#include "solving.h"
#include "spline/engine.h"

/* Lengths are local, so the term without derivatives has the factor length^2. */
RFI_INLINE jet flux_at(const site *at, rfi_flux_kind kind, jet u)
{
    if (at->on_wall)
        return mixed_condition(at, kind, u);
    const lanes f = kind == RFI_FLUX_RESIDUAL ? row_at(at, at->points->source, 0) : lanes_of(0);
    return (jet){.f = at->form->strength * u.f - f, .x = u.x, .y = u.y};
}

static rfi_form screened_form(const rfi_domain *domain)
{
    return (rfi_form){RFI_POINTWISE, .linear = true, .symmetric = true, .has_wall_terms = true,
                      .strength = square(domain->length)};
}

static rf_solution *solved_to(scene *s, double tolerance)
{
    rfi_run run = rfi_run_begin(default_solver(s), s->context);
    rf_solution *solution = NULL;
    assert_ok(s, rfi_solve_form(&run, s->problem, screened_form, tolerance, &solution));
    assert_true(rf_solution_error_estimate(solution) <= tolerance);
    return own_solution(s, solution);
}

static double screened_wave_source(double x, double y)
{
    return wave_source(x, y) + wave(x, y);
}

static void test_manufactured_solution_meets_each_tolerance(void **state)
{
    static formula source = {screened_wave_source};
    scene *s = *state;
    pose_wave(s);
    assert_ok(s, rf_problem_set_source_function(s->problem, call_formula, &source, NULL));
    for (int digits = 3; digits <= 7; digits += 2)
        assert_small(scattered_error(s, solved_to(s, pow(10, -digits)), wave), pow(10, -digits));
}

/* The modified Bessel function I_order, by its series. */
static double bessel_i(int order, double r)
{
    double sum = 0;
    for (int k = 0; k < 25; k++)
        sum += pow(r / 2, 2 * k + order) / (tgamma(k + 1) * tgamma(k + order + 1));
    return sum;
}

static double held_at_zero(double x, double y)
{
    return 1 - bessel_i(0, hypot(x, y)) / bessel_i(0, 3);
}

static void test_disc_gives_bessel_function_and_its_flux(void **state)
{
    scene *s = *state;
    pose(s, circle(s, 0, 0, 3), RF_EQUATION_POISSON, 1);
    assert_ok(s, rf_problem_set_source(s->problem, 1));
    const rf_solution *solution = solved_to(s, 1e-8);
    assert_small(scattered_error(s, solution, held_at_zero), 1e-8);
    assert_relative(flux(solution, s->fluid), -6 * M_PI * bessel_i(1, 3) / bessel_i(0, 3), 1e-8);
}

static double fed_through_rim(double x, double y)
{
    return bessel_i(0, hypot(x, y)) / bessel_i(1, 3);
}

/* Poisson's equation would refuse this flux, which nothing balances. */
static void test_fluxes_alone_fix_the_level(void **state)
{
    scene *s = *state;
    pose(s, circle(s, 0, 0, 3), RF_EQUATION_POISSON, 1);
    assert_ok(s, rf_problem_set_flux(s->problem, s->fluid, 1));
    assert_small(scattered_error(s, solved_to(s, 1e-7), fed_through_rim), 1e-7);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scene_test(test_manufactured_solution_meets_each_tolerance),
        scene_test(test_disc_gives_bessel_function_and_its_flux),
        scene_test(test_fluxes_alone_fix_the_level),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
