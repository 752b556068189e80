/* The reference cases on hand-picked bases, and the order of convergence of every degree. */
#include "check.h"

static void test_dfg_matches_the_published_figures(void **state)
{
    scene *s = *state;
    pose_dfg(s);
    const rf_solution *solution = solution_on(s, local_basis(s, 9, 4, 0));
    const body_figures disc = figures_of(s, solution, s->bodies[0]);
    assert_relative(500 * disc.fx, 5.57953523384, 1e-9);
    assert_relative(500 * disc.fy, 0.010618948146, 1e-6);
    assert_relative(field_at(s, solution, RF_FIELD_PRESSURE, 0.15, 0.2) -
                        field_at(s, solution, RF_FIELD_PRESSURE, 0.25, 0.2),
                    0.11752016697, 1e-5);
}

static void test_two_discs_match_finite_elements(void **state)
{
    const body_figures want[] = {{49.968710825, -16.612372418, -0.814074843, 0.7273109657},
                                 {69.393020952, -17.678941464, 3.986992938, 1.7671799066}};
    scene *s = *state;
    pose_two_discs(s);
    const rf_solution *solution = solution_on(s, graded_basis(s, 7, 0.05, 0.055, 1.2));
    for (int body = 0; body < 2; body++) {
        const body_figures got = figures_of(s, solution, s->bodies[body]);
        assert_relative(got.fx, want[body].fx, 1e-8);
        assert_relative(got.fy, want[body].fy, 1e-8);
        assert_relative(got.torque, want[body].torque, 1e-8);
        assert_relative(got.psi, want[body].psi, 1e-8);
    }
}

static void test_couette_matches_its_closed_form(void **state)
{
    scene *s = *state;
    pose_couette(s);
    const rf_solution *solution = solution_on(s, uniform_basis(s, 9, 32, 32));
    const body_figures inner = figures_of(s, solution, s->bodies[0]);
    assert_relative(inner.psi, (4 * log(2) - 1.5) / 3, 1e-9);
    assert_relative(inner.torque, -16 * M_PI / 3, 1e-9);
    assert_small(field_error(s, solution, couette_velocity, NULL), 1e-9);
}

static void test_shaken_matches_its_closed_form(void **state)
{
    scene *s = *state;
    pose_shaken(s);
    const rf_solution *solution = solution_on(s, uniform_basis(s, 9, 36, 36));
    assert_relative(figures_of(s, solution, s->bodies[0]).fx, -4 * M_PI / (log(2) - 0.6), 1e-9);
    assert_small(field_error(s, solution, shaken_velocity, NULL), 1e-9);
}

static void test_stirred_matches_its_closed_form(void **state)
{
    scene *s = *state;
    pose_stirred(s);
    const rf_solution *solution = solution_on(s, uniform_basis(s, 6, 4, 4));
    assert_small(field_error(s, solution, stirred_velocity, NULL), 1e-9);
    assert_relative(field_at(s, solution, RF_FIELD_STREAM, 0, 0), 1.0 / 64, 1e-9);
    assert_relative(field_at(s, solution, RF_FIELD_VORTICITY, 0.3, 0.4), 1.0 / 16, 1e-9);
    assert_relative(field_at(s, solution, RF_FIELD_PRESSURE, 0.5, -0.6), -0.15, 1e-9);
}

static void test_poiseuille_matches_its_closed_form_in_either_equation(void **state)
{
    scene *s = *state;
    for (int k = 0; k < 2; k++) {
        pose_channel(s, 4, 1, NULL, k ? RF_EQUATION_NAVIER_STOKES : RF_EQUATION_STOKES, 1, 1);
        const rf_solution *solution = solution_on(s, uniform_basis(s, 7, 8, 3));
        assert_small(field_error(s, solution, poiseuille_velocity, NULL), 1e-9);
        for (int x = 0; x <= 4; x++)
            assert_near(field_at(s, solution, RF_FIELD_PRESSURE, x, 0.3), 8 * (4 - x), 32e-9);
    }
}

static void test_micro_channel_has_the_exact_pressure_drop(void **state)
{
    scene *s = *state;
    pose_micro(s);
    const rf_solution *solution = solution_on(s, uniform_basis(s, 7, 20, 3));
    assert_small(field_error(s, solution, micro_velocity, NULL), 1e-9);
    assert_relative(field_at(s, solution, RF_FIELD_PRESSURE, 0, 5e-5) -
                        field_at(s, solution, RF_FIELD_PRESSURE, 1e-3, 5e-5),
                    1.2, 1e-9);
}

static void test_kovasznay_matches_its_closed_form(void **state)
{
    scene *s = *state;
    pose_kovasznay(s);
    const rf_solution *solution = solution_on(s, graded_basis(s, 9, 0.025, 0.06, 1.2));
    assert_small(field_error(s, solution, kovasznay_velocity, NULL), 1e-9);
}

/* Splines of degree p give the velocity to order p. Where the boundary cuts the cells varies from
 * grid to grid, which moves a measured order by a few tenths. */
static void check_orders(scene *s, exact_velocity exact, size_t cells)
{
    for (int degree = 2; degree <= 9; degree++) {
        double errors[2];
        for (int k = 0; k < 2; k++)
            errors[k] = field_error(
                s, solution_on(s, uniform_basis(s, degree, cells << k, cells << k)), exact, NULL);
        const double order = log2(errors[0] / errors[1]);

        assert_small(fmax(0, degree - order), 0.3);
    }
}

static void test_couette_converges_at_the_order_of_each_degree(void **state)
{
    pose_couette(*state);
    check_orders(*state, couette_velocity, 16);
}

static void test_shaken_converges_at_the_order_of_each_degree(void **state)
{
    pose_shaken(*state);
    check_orders(*state, shaken_velocity, 16);
}

static void test_kovasznay_converges_at_the_order_of_each_degree(void **state)
{
    pose_kovasznay(*state);
    check_orders(*state, kovasznay_velocity, 20);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scene_test(test_dfg_matches_the_published_figures),
        scene_test(test_two_discs_match_finite_elements),
        scene_test(test_couette_matches_its_closed_form),
        scene_test(test_shaken_matches_its_closed_form),
        scene_test(test_stirred_matches_its_closed_form),
        scene_test(test_poiseuille_matches_its_closed_form_in_either_equation),
        scene_test(test_micro_channel_has_the_exact_pressure_drop),
        scene_test(test_kovasznay_matches_its_closed_form),
        scene_test(test_couette_converges_at_the_order_of_each_degree),
        scene_test(test_shaken_converges_at_the_order_of_each_degree),
        scene_test(test_kovasznay_converges_at_the_order_of_each_degree),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
