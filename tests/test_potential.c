/* Potential flow against closed forms and conformal maps. */
#include "solving.h"

static void pose_stream(scene *s, rf_geometry *body, double angle)
{
    pose(s, outside(s, body), RF_EQUATION_POTENTIAL, 1);
    scene_require(s, rf_problem_set_uniform_stream(s->problem, cos(angle), sin(angle)));
}

static void test_magnus_matches_closed_form_in_field_and_force(void **state)
{
    scene *s = *state;
    const double a = 0.7, gamma = 3;
    rf_geometry *disc = circle(s, 2, -1, a);
    pose_stream(s, disc, 0);
    scene_require(s, rf_problem_set_density(s->problem, 1.2));
    scene_require(s, rf_problem_set_circulation(s->problem, disc, gamma));
    rf_solution *solution = solved(s, RF_GOAL_AUTOMATIC, 1e-10);
    assert_near(cabs(force(solution, disc) + 1.2 * I * gamma), 0, 1e-10);
    for (int k = 0; k < 200; k++) {
        const double complex z = a * (1 + (k % 20 ? pow(10, k % 20 - 15) : 0)) * cexp(0.77 * I * k);
        const double complex q = 1 - a * a / (z * z) - I * gamma / (2 * M_PI * z);
        const double psi = cimag(z + a * a / z) - gamma / (2 * M_PI) * log(cabs(z) / a);
        const double x = 2 + creal(z), y = cimag(z) - 1, cp = 1 - pow(cabs(q), 2);
        double closed[3];
        scene_require(s, rf_disc_flow(s->context, 2, -1, a, 1, gamma, 1, &x, &y, closed, closed + 1,
                                      closed + 2));
        assert_near(closed[0], psi, 1e-11);
        assert_near(cabs(closed[1] - I * closed[2] - q), 0, 1e-13);
        assert_near(field_at(s, solution, RF_FIELD_STREAM, x, y), psi, 1e-10);
        assert_near(field_at(s, solution, RF_FIELD_VELOCITY_X, x, y), creal(q), 1e-10);
        assert_near(field_at(s, solution, RF_FIELD_VELOCITY_Y, x, y), -cimag(q), 1e-10);
        assert_near(field_at(s, solution, RF_FIELD_PRESSURE_COEFFICIENT, x, y), cp, 1e-9);
        assert_near(field_at(s, solution, RF_FIELD_PRESSURE, x, y), 0.6 * cp, 1e-9);
    }
    assert_true(isnan(field_at(s, solution, RF_FIELD_SPEED, 2.1, -1)));
    rf_solution_release(solution);
}

static void test_thin_ellipse_feels_munks_moment_and_no_force(void **state)
{
    scene *s = *state;
    rf_geometry *body = ellipse(s, 0, 0, 1, 0.02, 0);
    double torque;
    pose_stream(s, body, 0.3);
    rf_solution *solution = solved(s, RF_GOAL_FORCES, 1e-10);
    scene_require(s, rf_solution_torque(solution, body, 0, 0, &torque));
    assert_near(torque, -M_PI / 2 * (1 - 0.02 * 0.02) * sin(0.6), 1e-10);
    assert_near(cabs(force(solution, body)), 0, 1e-10);
    rf_solution_release(solution);
}

/* Towards the tips the ellipse's own parameter slows a hundredfold, which no one panel may span. */
static void test_needle_of_an_ellipse_lifts_as_its_map_says(void **state)
{
    scene *s = *state;
    rf_geometry *body = ellipse(s, 0, 0, 1, 0.01, 0);
    const double lift = 2 * M_PI * 1.01 * sin(0.1);
    pose_stream(s, body, 0.1);
    scene_require(s, rf_problem_set_kutta_at(s->problem, body, 1, 0));
    rf_solution *solution = solved(s, RF_GOAL_FIELD, 1e-6);
    assert_near(cabs(force(solution, body) - I * lift * cexp(0.1 * I)), 0, 1e-9 * lift);
    rf_solution_release(solution);
}

/* The forces of such a needle are right on any panels, so they ask for no refinement. */
static void test_velocity_beside_a_needle_matches_its_map(void **state)
{
    scene *s = *state;
    const double width = 0.003, radius = (1 + width) / 2, focus = sqrt(1 - width * width) / 2;
    rf_geometry *body = ellipse(s, 0, 0, 1, width, 0);
    pose_stream(s, body, 0);
    scene_require(s, rf_problem_set_circulation(s->problem, body, 2));
    const rf_solution *solution = own_solution(s, solved(s, RF_GOAL_FORCES, 1e-2));
    for (int k = 0; k < 100; k++) {
        const double complex w = 1.03 * radius * cexp(0.0633 * I * k), z = w + focus * focus / w;
        const double complex q =
            (1 - radius * radius / (w * w) - I / (M_PI * w)) / (1 - focus * focus / (w * w));
        assert_near(field_at(s, solution, RF_FIELD_VELOCITY_X, creal(z), cimag(z)), creal(q), 1e-6);
        assert_near(field_at(s, solution, RF_FIELD_VELOCITY_Y, creal(z), cimag(z)), -cimag(q),
                    1e-6);
    }
}

static void test_flow_leaves_a_smooth_body_at_the_point_named(void **state)
{
    scene *s = *state;
    rf_geometry *body = ellipse(s, 0, 0, 1, 0.3, 0);
    pose_stream(s, body, 0.2);
    scene_require(s, rf_problem_set_kutta_at(s->problem, body, 1, 0));
    rf_solution *solution = solved(s, RF_GOAL_FORCES, 1e-9);
    assert_near(circulation(solution, body), -2 * M_PI * 1.3 * sin(0.2), 2e-9);
    rf_solution_release(solution);
}

/* Karman and Trefftz's map takes a circle of radius 1 / cos(camber) through -1 and 1 to a lens
 * whose edges, at -n and n, have the fluid angle n pi. */
static void test_kutta_lift_of_lenses_is_within_each_tolerance(void **state)
{
    scene *s = *state;
    const double powers[3] = {1.6, 1.9, 1.99}, cambers[3] = {0, 0.05, 0.1}, attack = 0.1;
    for (int k = 0; k < 3; k++) {
        const double n = powers[k], half = (2 - n) * M_PI / 2;
        const double upper = half + n * cambers[k], lower = half - n * cambers[k];
        rf_geometry *top = circle(s, 0, -n / tan(upper), n / sin(upper)),
                    *bottom = circle(s, 0, n / tan(lower), n / fabs(sin(lower)));
        rf_geometry *lens = lower > 0 ? both(s, top, bottom) : without(s, top, bottom);
        const double lift = 4 * M_PI * sin(attack + cambers[k]) / cos(cambers[k]);
        pose_stream(s, lens, attack);
        scene_require(s, rf_problem_set_kutta(s->problem, lens));
        for (int digits = 2; digits <= 8; digits += 2) {
            rf_solution *solution = solved(s, RF_GOAL_FORCES, pow(10, -digits));
            assert_near(cabs(force(solution, lens) - I * lift * cexp(I * attack)), 0,
                        lift * pow(10, -digits));
            rf_solution_release(solution);
        }
    }
}

static void test_blunt_wedge_lifts_by_symmetry_and_about_as_a_plate(void **state)
{
    scene *s = *state;
    rf_geometry *wedge = polygon(s, 3, (double[]){0, 1, 1}, (double[]){0, -0.002, 0.002});
    for (int k = 0; k < 2; k++) {
        pose_stream(s, wedge, 0.1 * k);
        scene_require(s, rf_problem_set_kutta(s->problem, wedge));
        rf_solution *solution = solved(s, RF_GOAL_FORCES, 1e-6);
        assert_near(circulation(solution, wedge), -M_PI * sin(0.1 * k), k ? 3e-3 : 1e-7);
        rf_solution_release(solution);
    }
}

/* Between walls at y = 0 and 1 the images of a dipole in the middle sum to a hyperbolic cotangent.
 * A small disc is such a dipole, up to terms of the fourth order in its radius. */
static void test_small_disc_in_a_strip_matches_its_images(void **state)
{
    scene *s = *state;
    const double a = 0.01, strength = a * a / (1 - pow(M_PI * a, 2) / 3);
    pose(s, without(s, strip(s, 0, 1), circle(s, 0, 0.5, a)), RF_EQUATION_POTENTIAL, 1);
    scene_require(s, rf_problem_set_uniform_stream(s->problem, -2, 0));
    rf_solution *solution = solved(s, RF_GOAL_FIELD, 1e-10);
    for (int k = -8; k <= 8; k++) {
        const double complex z = 0.05 * k * k * k + 0.06 * I * (k ? k : 5);
        const double complex w = -2 * (z + 0.5 * I + strength * M_PI / ctanh(M_PI * z));
        assert_near(field_at(s, solution, RF_FIELD_STREAM, creal(z), 0.5 + cimag(z)), cimag(w),
                    1e-10);
    }
    rf_solution_release(solution);
}

static int magnus_velocity(void *user, size_t count, const double *x, const double *y, double *u,
                           double *v)
{
    return (int)rf_disc_flow(user, 0, 0, 1, 1, -5, count, x, y, NULL, u, v);
}

/* The line x = 0 is one of constant potential in that flow. */
static void test_box_with_exact_inflow_and_an_outflow_gives_the_free_flow(void **state)
{
    scene *s = *state;
    rf_geometry *disc = circle(s, 0, 0, 1);
    rf_geometry *boxes[2] = {rectangle(s, -3, -2, 4, 2.5), rectangle(s, -3, 1.2, 0, 3)};
    for (int k = 0; k < 2; k++) {
        pose(s, without(s, boxes[k], disc), RF_EQUATION_POTENTIAL, 1);
        scene_require(
            s, rf_problem_set_inflow(s->problem, boxes[k], magnus_velocity, s->context, NULL));
        scene_require(s, k ? rf_problem_set_outflow(s->problem, side(s, boxes[k], "right"))
                           : rf_problem_set_circulation(s->problem, disc, -5));
        rf_solution *solution = solved(s, RF_GOAL_FIELD, 1e-9);
        for (int i = 0; i <= 6; i++) {
            double x = -0.5 * i, y = 1.5, u, v;
            magnus_velocity(s->context, 1, &x, &y, &u, &v);
            assert_near(field_at(s, solution, RF_FIELD_VELOCITY_X, x, y), u, 1e-8);
            assert_near(field_at(s, solution, RF_FIELD_VELOCITY_Y, x, y), v, 1e-8);
        }
        if (k == 0)
            assert_near(cabs(force(solution, disc) - 5 * I), 0, 1e-9);
        rf_solution_release(solution);
    }
}

/* The fluid's momentum balance fixes the force on a step between two uniform streams. */
static void test_pressure_on_a_step_balances_momentum(void **state)
{
    scene *s = *state;
    rf_geometry *duct =
        polygon(s, 6, (double[]){0, 9, 9, 18, 18, 0}, (double[]){0, 0, 0.5, 0.5, 1, 1});
    pose(s, duct, RF_EQUATION_POTENTIAL, 1);
    scene_require(s, rf_problem_set_uniform_inflow(s->problem, edge(s, duct, 5), 1, 0));
    scene_require(s, rf_problem_set_outflow(s->problem, edge(s, duct, 3)));
    rf_solution *solution = solved(s, RF_GOAL_FIELD, 1e-6);
    assert_near(field_at(s, solution, RF_FIELD_PRESSURE, 17, 0.7), -1.5, 1e-6);
    assert_near(creal(force(solution, edge(s, duct, 1))), 1 - 0.5 * (4 - 1.5), 1e-3);
    rf_solution_release(solution);
}

static void test_forces_on_two_bodies_sum_to_the_lift_of_their_circulation(void **state)
{
    scene *s = *state;
    rf_geometry *disc = circle(s, 0, 1, 0.5), *block = rectangle(s, -0.3, 0, 1, 0.45);
    pose_stream(s, either(s, disc, block), 0);
    scene_require(s, rf_problem_set_circulation(s->problem, disc, 2));
    rf_solution *solution = solved(s, RF_GOAL_FORCES, 1e-7),
                *rough = solved(s, RF_GOAL_FORCES, 1e-3);
    const double complex on_disc = force(solution, disc);
    assert_near(cabs(on_disc + force(solution, block) + 2 * I), 0, 1e-7);
    assert_near(cabs(force(rough, disc) - on_disc), 0, 1e-3 * cabs(on_disc));
    assert_near(circulation(solution, block), 0, 1e-12);
    rf_solution_release(solution);
    rf_solution_release(rough);
}

static void test_conditions_without_meaning_are_refused(void **state)
{
    scene *s = *state;
    rf_geometry *disc = circle(s, 0, 0, 1), *channel = strip(s, -2, 2);
    rf_solution *solution;
    rf_basis *basis;
    pose_plane(s, disc, RF_EQUATION_OSEEN, 1);
    assert_int_equal(rf_problem_set_circulation(s->problem, disc, 1), RF_ERROR_PROBLEM);
    pose(s, without(s, channel, disc), RF_EQUATION_POTENTIAL, 1);
    assert_int_equal(rf_problem_set_uniform_stream(s->problem, 1, 1), RF_ERROR_PROBLEM);
    assert_int_equal(rf_problem_set_poiseuille_stream(s->problem, 1), RF_ERROR_PROBLEM);
    assert_int_equal(rf_problem_set_wall(s->problem, disc, 0, 0, 1), RF_ERROR_PROBLEM);
    assert_int_equal(rf_problem_set_wall(s->problem, disc, 1, 0, 0), RF_ERROR_UNSUPPORTED);
    assert_int_equal(rf_problem_set_circulation(s->problem, disc, NAN), RF_ERROR_ARGUMENT);
    assert_int_not_equal(rf_problem_set_circulation(s->problem, channel, 1), RF_OK);
    scene_require(s, rf_problem_set_kutta(s->problem, disc));
    assert_int_equal(rf_solve(s->problem, 1e-4, &solution), RF_ERROR_PROBLEM);
    assert_non_null(strstr(rf_context_message(s->context), "trailing edge"));
    pose(s, disc, RF_EQUATION_POTENTIAL, 1);
    assert_int_equal(rf_basis_create_uniform(s->problem, 3, 2, 2, &basis), RF_ERROR_UNSUPPORTED);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scene_test(test_magnus_matches_closed_form_in_field_and_force),
        scene_test(test_thin_ellipse_feels_munks_moment_and_no_force),
        scene_test(test_needle_of_an_ellipse_lifts_as_its_map_says),
        scene_test(test_velocity_beside_a_needle_matches_its_map),
        scene_test(test_flow_leaves_a_smooth_body_at_the_point_named),
        scene_test(test_kutta_lift_of_lenses_is_within_each_tolerance),
        scene_test(test_blunt_wedge_lifts_by_symmetry_and_about_as_a_plate),
        scene_test(test_small_disc_in_a_strip_matches_its_images),
        scene_test(test_box_with_exact_inflow_and_an_outflow_gives_the_free_flow),
        scene_test(test_pressure_on_a_step_balances_momentum),
        scene_test(test_forces_on_two_bodies_sum_to_the_lift_of_their_circulation),
        scene_test(test_conditions_without_meaning_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
