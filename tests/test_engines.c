/* The choice between splines and boundary elements, their comparison, and their limits. */
#include "elements.h"

static void test_engines_agree_on_random_obstacles(void **state)
{
    bench *b = *state;
    const unsigned seeds[] = {0, 3}; /* bench/engines runs fifty */
    for (size_t k = 0; k < COUNT(seeds); k++) {
        rf_solution **splines = slot(b), **elements = slot(b);
        double difference;
        pose_random_obstacles(b->s, seeds[k]);
        assert_int_equal(
            rf_solver_compare(b->solver, b->s->problem, 1e-8, &difference, splines, elements),
            RF_OK);
        assert_int_equal(rf_solution_method(*splines), RF_METHOD_SPLINE);
        assert_int_equal(rf_solution_method(*elements), RF_METHOD_BEM);
        assert_true(difference > 0 && difference <= 1e-7);
    }
}

static void test_engines_agree_on_the_fields_of_a_turned_channel(void **state)
{
    bench *b = *state;
    rf_solution **splines = slot(b), **elements = slot(b);
    double difference;
    pose(b->s, without(b->s, turned(b->s, strip(b->s, -1, 2), 0.4), circle(b->s, 3, 2, 0.5)),
         RF_EQUATION_STOKES, 0.3);
    assert_int_equal(rf_problem_set_poiseuille_stream(b->s->problem, -2), RF_OK);
    assert_int_equal(rf_solver_set_goal(b->solver, RF_GOAL_FIELD), RF_OK);
    assert_int_equal(
        rf_solver_compare(b->solver, b->s->problem, 1e-6, &difference, splines, elements), RF_OK);
    assert_true(difference > 0 && difference <= 2e-6);
    for (rf_field field = RF_FIELD_STREAM; field <= RF_FIELD_PRESSURE; field++)
        assert_near(at(*elements, field, 2, 1), at(*splines, field, 2, 1), 1e-3);
}

static void test_budgets_stop_with_a_readable_solution(void **state)
{
    bench *b = *state;
    pose_strip_disc(b->s, 2);
    rf_solver_set_max_unknowns(b->solver, 50);
    const rf_solution *best = solve_expecting(b, 1e-10, RF_UNMET_UNKNOWNS);
    assert_true(rf_solution_unknowns(best) <= 50);
    assert_near(first_body(best).x / 352.95320256, 1, rf_solution_error_estimate(best));
    rf_solver_set_max_unknowns(b->solver, 100000);
    rf_solver_set_max_memory(b->solver, 20000);
    assert_true(rf_solution_unknowns(solve_expecting(b, 1e-10, RF_UNMET_MEMORY)) <= 50);
    rf_solver_set_max_memory(b->solver, 1000000000);
    rf_solver_set_max_seconds(b->solver, 1e-9);
    pose_regular_polygon(b->s, 3);
    assert_non_null(solve_expecting(b, 1e-14, RF_UNMET_TIME));
    rf_solver_set_max_seconds(b->solver, INFINITY);
    pose_couette(b->s);
    assert_near(first_body(solve_expecting(b, 1e-14, RF_UNMET_ROUNDING)).torque, -16 * M_PI / 3,
                1e-11);
}

static void test_matrix_past_the_memory_budget_is_refused_or_handed_over(void **state)
{
    bench *b = *state;
    pose_strip_disc(b->s, 2);
    rf_solver_set_max_memory(b->solver, 10000);
    assert_null(solve_expecting(b, 0.1, RF_ERROR_LIMIT));
    assert_message(b, "use splines");
    rf_solver_set_method(b->solver, RF_METHOD_AUTOMATIC);
    rf_solution **solution = slot(b);
    rf_solver_solve(b->solver, b->s->problem, 0.1, solution);
    assert_int_equal(rf_solution_method(*solution), RF_METHOD_SPLINE);
}

static void test_automatic_choice_takes_the_engine_that_suits(void **state)
{
    bench *b = *state;
    rf_solver_set_method(b->solver, RF_METHOD_AUTOMATIC);
    pose_regular_polygon(b->s, 4);
    assert_int_equal(rf_solution_method(solve(b, 1e-6)), RF_METHOD_BEM);
    pose_cavity(b->s, 0);
    assert_int_equal(rf_solution_method(solve(b, 1e-3)), RF_METHOD_SPLINE);
    pose_two_discs(b->s);
    assert_int_equal(rf_solution_method(solve(b, 1e-3)), RF_METHOD_SPLINE);
}

static void test_outflow_inertia_and_body_force_are_refused(void **state)
{
    bench *b = *state;
    void (*const poses[])(scene *) = {pose_two_discs, pose_kovasznay, pose_stirred};
    for (int k = 0; k < 3; k++) {
        poses[k](b->s);
        assert_null(solve_expecting(b, 1e-3, RF_ERROR_UNSUPPORTED));
        assert_message(b, "use splines");
    }
}

static void test_obstacle_outside_or_across_the_channel_is_an_error(void **state)
{
    bench *b = *state;
    scene *s = b->s;
    rf_geometry *channel = strip(s, 0, 4), *stray = circle(s, 0, 6, 1);
    rf_geometry *strays[] = {
        stray, either(s, circle(s, 0, 2, 1), moved(s, rectangle(s, 0, 1, 1, 2), 3, -4))};
    rf_problem *problem;
    for (int k = 0; k < 2; k++) {
        assert_int_equal(
            rf_problem_create(without(s, channel, strays[k]), RF_EQUATION_STOKES, &problem),
            RF_ERROR_GEOMETRY);
        assert_message(b, "outside the channel");
    }
    assert_int_equal(
        rf_problem_create(without(s, channel, circle(s, 0, 2, 2.5)), RF_EQUATION_STOKES, &problem),
        RF_ERROR_GEOMETRY);
    assert_message(b, "blocks the channel");
    pose(s, without(s, rectangle(s, 0, 0, 4, 4), stray), RF_EQUATION_STOKES, 1);
    assert_near(at(solve(b, 1e-3), RF_FIELD_SPEED, 1, 1), 0, 0);
}

static void test_automatic_choice_falls_to_the_other_engine(void **state)
{
    bench *b = *state;
    assert_ok(b->s, rf_solver_set_method(b->solver, RF_METHOD_AUTOMATIC));
    pose_cavity(b->s, 0);
    const size_t by_splines = rf_solution_unknowns(solve(b, 1e-4));
    assert_ok(b->s, rf_solver_set_max_unknowns(b->solver, by_splines / 2));
    assert_int_equal(rf_solution_method(solve(b, 1e-4)), RF_METHOD_BEM);

    pose_strip_disc(b->s, 2);
    assert_ok(b->s, rf_solver_set_max_unknowns(b->solver, 40));
    assert_non_null(solve_expecting(b, 1e-10, RF_UNMET_UNKNOWNS));
    assert_message(b, "raise the budget");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(test_engines_agree_on_random_obstacles),
        TEST(test_engines_agree_on_the_fields_of_a_turned_channel),
        TEST(test_budgets_stop_with_a_readable_solution),
        TEST(test_matrix_past_the_memory_budget_is_refused_or_handed_over),
        TEST(test_automatic_choice_takes_the_engine_that_suits),
        TEST(test_outflow_inertia_and_body_force_are_refused),
        TEST(test_obstacle_outside_or_across_the_channel_is_an_error),
        TEST(test_automatic_choice_falls_to_the_other_engine),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
