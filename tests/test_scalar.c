/* Laplace's and Poisson's equation against series and closed forms. */
#include "solving.h"

static rf_solution *solved_like(const scene *s, double (*exact)(double, double), double tolerance)
{
    rf_solution *solution = solved(s, RF_GOAL_AUTOMATIC, tolerance);
    assert_near(scattered_error(s, solution, exact), 0, tolerance);
    return solution;
}

static void test_square_with_one_hot_side_matches_fourier_series(void **state)
{
    scene *s = *state;
    rf_geometry *square = rectangle(s, 0, 0, 1, 1);
    double through_left = 0, value;
    pose(s, square, RF_EQUATION_POISSON, 1);
    scene_require(s, rf_problem_set_value(s->problem, side(s, square, "right"), 1));
    for (int n = 1; n < 20; n += 2)
        through_left -= 8 / (n * M_PI * sinh(n * M_PI));
    for (int digits = 2; digits <= 8; digits += 3) {
        rf_solution *solution = solved_like(s, hot_side_series, pow(10, -digits));
        assert_near(flux(solution, side(s, square, "left")), through_left, pow(10, -digits));
        assert_near(field_at(s, solution, RF_FIELD_SCALAR, 1, 0.3), 1, 1e-12);
        assert_int_equal(rf_solution_flux(solution, side(s, square, "top"), &value),
                         RF_ERROR_INFINITE);
        rf_solution_release(solution);
    }
}

/* 5 on the radius 0.02, and du/dn + 30 u = 6 on the radius 0.1. */
static const double PIPE_SLOPE = (6 - 30 * 5.0) / (10 + 30 * 1.6094379124341003);

static double pipe_temperature(double x, double y)
{
    return 5 + PIPE_SLOPE * log(hypot(x - 3, y) / 0.02);
}

static void test_cooled_pipe_gives_value_gradient_and_flux(void **state)
{
    scene *s = *state;
    rf_geometry *outer = circle(s, 3, 0, 0.1), *inner = circle(s, 3, 0, 0.02);
    pose(s, without(s, outer, inner), RF_EQUATION_POISSON, 1);
    scene_require(s, rf_problem_set_value(s->problem, inner, 5));
    scene_require(s, rf_problem_set_mixed(s->problem, outer, 30, 6));
    rf_solution *solution = solved_like(s, pipe_temperature, 1e-8);
    assert_near(flux(solution, outer), 2 * M_PI * PIPE_SLOPE, 1e-8);
    assert_near(flux(solution, inner), -2 * M_PI * PIPE_SLOPE, 1e-8);
    assert_near(field_at(s, solution, RF_FIELD_GRADIENT_X, 3.02, 0) * 0.02, PIPE_SLOPE, 1e-6);
    assert_near(field_at(s, solution, RF_FIELD_GRADIENT_Y, 3, 0.05) * 0.05, PIPE_SLOPE, 1e-6);
    assert_true(isnan(field_at(s, solution, RF_FIELD_SCALAR, 3, 0)));
    rf_solution_release(solution);
}

static void test_manufactured_solution_with_every_kind_of_condition(void **state)
{
    scene *s = *state;
    pose_wave(s);
    rf_solution_release(solved_like(s, wave, 1e-3));
    rf_solution_release(solved_like(s, wave, 1e-6));
}

static void test_reentrant_corner_between_value_and_flux_meets_the_tolerance(void **state)
{
    scene *s = *state;
    pose_corner_mode(s);
    rf_solution_release(solved_like(s, corner_mode, 1e-3));
    rf_solution *solution = solved_like(s, corner_mode, 1e-6);
    assert_near(flux(solution, edge(s, s->fluid, 0)), -1, 1e-5);
    rf_solution_release(solution);
}

static void test_two_sides_of_a_thin_blade_are_kept_apart(void **state)
{
    scene *s = *state;
    pose_blade(s, true);
    rf_solution_release(solved_like(s, blade_potential, 1e-3));
    pose_blade(s, false);
    rf_solution_release(solved_like(s, blade_stream, 1e-3));
}

static double upper_half(double x, double y)
{
    (void)x;
    return y > 0.3;
}

/* By the angle that the arc above the chord subtends. */
static double under_hot_arc(double x, double y)
{
    const double half = sqrt(0.91);
    return (M_PI - acos(0.3) + atan2(2 * half * (y - 0.3), half * half - x * x - pow(y - 0.3, 2))) /
           M_PI;
}

static double polar_angle(double x, double y)
{
    return atan2(y, x);
}

static double twice_inscribed_angle(double x, double y)
{
    return 2 * atan2(y, 1 + x);
}

static void test_value_may_jump_within_a_function(void **state)
{
    static formula value = {upper_half}, angle = {polar_angle};
    scene *s = *state;
    pose(s, circle(s, 0, 0, 1), RF_EQUATION_POISSON, 1);
    assert_ok(s, rf_problem_set_value_function(s->problem, s->fluid, call_formula, &value, NULL));
    rf_solution *solution = solved_like(s, under_hot_arc, 1e-3);
    assert_small(flux(solution, s->fluid), 1e-3);
    rf_solution_release(solution);
    assert_ok(s, rf_problem_set_value_function(s->problem, s->fluid, call_formula, &angle, NULL));
    rf_solution_release(solved_like(s, twice_inscribed_angle, 1e-3));
}

static void test_fluxes_alone_give_zero_mean_and_must_balance(void **state)
{
    scene *s = *state;
    rf_geometry *disc = circle(s, 0, 0, 1);
    rf_solution *solution;
    pose(s, disc, RF_EQUATION_POISSON, 1);
    scene_require(s, rf_problem_set_source(s->problem, 4));
    scene_require(s, rf_problem_set_flux(s->problem, disc, -2));
    rf_solution_release(solved_like(s, bowl, 1e-10));
    scene_require(s, rf_problem_set_flux(s->problem, disc, -2.001));
    assert_int_equal(rf_solve(s->problem, 1e-6, &solution), RF_ERROR_PROBLEM);
    assert_non_null(strstr(rf_context_message(s->context), "balance"));
}

static void test_flow_and_scalar_refuse_each_others_terms(void **state)
{
    scene *s = *state;
    rf_geometry *disc = circle(s, 0, 0, 1);
    rf_solution *solution;
    double x = 0, y = 0, value;
    pose(s, disc, RF_EQUATION_STOKES, 1);
    assert_int_equal(rf_problem_set_value(s->problem, disc, 1), RF_ERROR_PROBLEM);
    assert_int_equal(rf_problem_set_source(s->problem, 1), RF_ERROR_PROBLEM);
    pose(s, outside(s, disc), RF_EQUATION_POISSON, 1);
    assert_int_equal(rf_solve(s->problem, 1e-3, &solution), RF_ERROR_UNSUPPORTED);
    pose(s, disc, RF_EQUATION_POISSON, 1);
    assert_int_equal(rf_problem_set_outflow(s->problem, disc), RF_ERROR_PROBLEM);
    assert_int_equal(rf_problem_set_mixed(s->problem, disc, -1, 0), RF_ERROR_ARGUMENT);
    assert_int_equal(rf_problem_set_value(s->problem, disc, NAN), RF_ERROR_ARGUMENT);
    assert_int_equal(rf_problem_set_source_function(s->problem, NULL, NULL, NULL),
                     RF_ERROR_ARGUMENT);
    solution = solved(s, RF_GOAL_AUTOMATIC, 1e-3);
    assert_near(field_at(s, solution, RF_FIELD_SCALAR, 0, 0), 0, 0);
    assert_int_equal(rf_solution_evaluate(solution, RF_FIELD_PRESSURE, 1, &x, &y, &value),
                     RF_ERROR_UNSUPPORTED);
    assert_int_equal(rf_solution_force(solution, disc, &x, &y), RF_ERROR_UNSUPPORTED);
    rf_solution_release(solution);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scene_test(test_square_with_one_hot_side_matches_fourier_series),
        scene_test(test_cooled_pipe_gives_value_gradient_and_flux),
        scene_test(test_manufactured_solution_with_every_kind_of_condition),
        scene_test(test_reentrant_corner_between_value_and_flux_meets_the_tolerance),
        scene_test(test_two_sides_of_a_thin_blade_are_kept_apart),
        scene_test(test_value_may_jump_within_a_function),
        scene_test(test_fluxes_alone_give_zero_mean_and_must_balance),
        scene_test(test_flow_and_scalar_refuse_each_others_terms),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
