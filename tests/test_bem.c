/* High-order boundary elements, and the choice between the two engines. */
#include "obstacles.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#define assert_near(got, want, tolerance) \
    do { \
        const double got_ = (got), want_ = (want); \
        if (!(fabs(got_ - want_) <= (tolerance))) \
            fail_msg("%s is %.15g, not %.15g", #got, got_, want_); \
    } while (0)

enum { MOST_SOLUTIONS = 64 };

/* A scene, a solver that is set to boundary elements, and the solutions made so far. */
typedef struct {
    scene *s;
    rf_solver *solver;
    rf_solution *solutions[MOST_SOLUTIONS];
    int count;
} bench;

static int set_up(void **state)
{
    bench *b = *state = calloc(1, sizeof *b);
    if (!b)
        return 1;
    b->s = scene_new();
    return rf_solver_create(b->s->context, &b->solver) ||
           rf_solver_set_method(b->solver, RF_METHOD_BEM);
}

static int tear_down(void **state)
{
    bench *b = *state;
    while (b->count)
        rf_solution_release(b->solutions[--b->count]);
    rf_solver_release(b->solver);
    scene_free(b->s);
    free(b);
    return 0;
}

static rf_solution **slot(bench *b)
{
    assert_true(b->count < MOST_SOLUTIONS);
    return &b->solutions[b->count++];
}

static rf_solution *solve_expecting(bench *b, double tolerance, rf_status expected)
{
    rf_solution **solution = slot(b);
    assert_int_equal(rf_solver_solve(b->solver, b->s->problem, tolerance, solution), expected);
    return *solution;
}

static rf_solution *solve(bench *b, double tolerance)
{
    rf_solution *solution = solve_expecting(b, tolerance, RF_OK);
    assert_true(rf_solution_error_estimate(solution) <= tolerance);
    return solution;
}

static void assert_message(const bench *b, const char *words)
{
    assert_non_null(strstr(rf_context_message(b->s->context), words));
}

static double at(const rf_solution *solution, rf_field field, double x, double y)
{
    double value;
    assert_int_equal(rf_solution_evaluate(solution, field, 1, &x, &y, &value), RF_OK);
    return value;
}

typedef struct {
    double x, y, torque, psi;
} load;

static load first_body(const rf_solution *solution)
{
    load got;
    assert_int_equal(rf_solution_body(solution, 0, &got.x, &got.y, &got.torque, &got.psi), RF_OK);
    return got;
}

static void test_centred_disc_has_every_digit_of_the_reference(void **state)
{
    bench *b = *state;
    pose_strip_disc(b->s, 2);
    const load got = first_body(solve(b, 1e-10));
    assert_near(got.x, 352.95320256, 2e-8);
    assert_near(got.y, 0, 2e-8);
    assert_near(got.torque, 0, 2e-9);
    assert_near(got.psi, 16.0 / 3, 5e-10);
}

static void test_offset_disc_has_every_digit_of_the_reference(void **state)
{
    bench *b = *state;
    pose_strip_disc(b->s, 2.5);
    const load got = first_body(solve(b, 1e-10));
    assert_near(got.x, 255.37990464, 2e-8);
    assert_near(got.y, 0, 2e-8);
    assert_near(got.torque, 37.92955375, 2e-8);
    assert_near(got.psi, 9.916192976, 2e-9);
}

static void test_annulus_loads_match_closed_forms(void **state)
{
    bench *b = *state;
    pose_couette(b->s);
    const load spun = first_body(solve(b, 1e-12));
    assert_near(spun.torque, -16 * M_PI / 3, 2e-11);
    assert_near(spun.psi, (4 * log(2) - 1.5) / 3, 1e-12);
    pose_shaken(b->s);
    assert_near(first_body(solve(b, 1e-12)).x, -4 * M_PI / (log(2) - 0.6), 2e-10);
}

/* Angles that are multiples of a quarter turn fall where panels meet. */
static void test_fields_keep_their_accuracy_up_to_the_wall(void **state)
{
    bench *b = *state;
    pose_shaken(b->s);
    const rf_solution *solution = solve(b, 1e-10);
    const double heights[] = {0.3, 1e-2, 1e-5, 1e-9, 1e-11, 1e-14, 0};
    const double strength = 1 / (log(2) - 0.6);
    for (int k = 0; k < 2 * 7 * 12; k++) {
        const double r = k % 2 ? 1 + heights[k / 2 % 7] : 2 - heights[k / 2 % 7],
                     angle = k / 14 * M_PI / 6;
        const double x = r * cos(angle), y = r * sin(angle);
        double u, v;
        shaken_velocity(x, y, &u, &v);
        assert_near(at(solution, RF_FIELD_VELOCITY_X, x, y), u, 1e-10);
        assert_near(at(solution, RF_FIELD_VELOCITY_Y, x, y), v, 1e-10);
        assert_near(at(solution, RF_FIELD_PRESSURE, x, y), strength * x * (2 / (r * r) + 0.8),
                    1e-7);
        assert_near(at(solution, RF_FIELD_VORTICITY, x, y), strength * y * (2 / (r * r) - 0.8),
                    1e-7);
    }
    assert_true(isnan(at(solution, RF_FIELD_STREAM, 1 - 1e-9, 0)));
    assert_true(isnan(at(solution, RF_FIELD_PRESSURE, 3, 0)));
}

static void test_velocity_beside_several_moving_bodies_is_theirs(void **state)
{
    bench *b = *state;
    rf_geometry *disc = circle(b->s, 0, 1.2, 1), *block = rectangle(b->s, 1.2, 1.5, 2, 3);
    pose_obstacle(b->s, either(b->s, disc, block));
    assert_int_equal(rf_problem_set_wall(b->s->problem, disc, 0.5, -0.25, 2), RF_OK);
    const rf_solution *solution = solve(b, 1e-9);
    /* The velocity across a wall grows only with the square of the height. */
    for (int k = 0; k < 40; k++) {
        const double c = cos(k), s = sin(k), x = (1 + 1e-9) * c, y = 1.2 + (1 + 1e-9) * s;
        assert_near(c * at(solution, RF_FIELD_VELOCITY_X, x, y) +
                        s * at(solution, RF_FIELD_VELOCITY_Y, x, y),
                    0.5 * c - 0.25 * s, 1e-8);
        assert_near(at(solution, RF_FIELD_VELOCITY_X, 1.2 - 1e-9, 1.6 + k / 30.0), 0, 1e-8);
        assert_near(at(solution, RF_FIELD_VELOCITY_Y, k / 10.0 - 1, 1e-9), 0, 1e-8);
    }
}

/* The single layer alone is singular on a circle of radius e^(1/2). */
static void test_no_size_makes_the_system_singular(void **state)
{
    bench *b = *state;
    const double radii[] = {1e-6, exp(-0.5), 1, exp(0.5), M_E, 1e6},
                 ratios[] = {1.1, exp(0.5), M_E, 1e4};
    for (int i = 0; i < 6; i++)
        for (int k = 0; k < 4; k++) {
            const double squared = ratios[k] * ratios[k];
            rf_geometry *inner = circle(b->s, 0, 0, radii[i]);
            pose(b->s, without(b->s, circle(b->s, 0, 0, ratios[k] * radii[i]), inner),
                 RF_EQUATION_STOKES, 1);
            assert_int_equal(rf_problem_set_wall(b->s->problem, inner, 1, 0, 0), RF_OK);
            const double drag = 4 * M_PI / (log(ratios[k]) - (squared - 1) / (squared + 1));
            assert_near(first_body(solve(b, 1e-8)).x, -drag, 1e-8 * drag);
        }
}

/* The closed form for the force on a journal, in the bipolar coordinates of the two circles. */
static void test_narrow_bearing_matches_closed_form(void **state)
{
    bench *b = *state;
    const double gap = 1e-3, e = 1 - gap;
    const double inner = acosh((3 - e * e) / (2 * e)), outer = acosh((3 + e * e) / (4 * e)),
                 span = inner - outer;
    const double s1 = sinh(inner), s2 = sinh(outer);
    const double force =
        4 * M_PI * s2 * sinh(span) / (span * (s1 * s1 + s2 * s2) - 2 * s1 * s2 * sinh(span));
    pose_bearing(b->s, gap);
    assert_near(fabs(first_body(solve(b, 1e-7)).y), force, 1e-7 * force);
}

static void test_cavity_has_the_published_vortex(void **state)
{
    bench *b = *state;
    double x, y, psi;
    size_t count;
    pose_cavity(b->s, 0);
    assert_int_equal(rf_solution_vortices(solve(b, 1e-5), 1, &x, &y, &psi, &count), RF_OK);
    assert_near(psi, -0.10007627, 1e-6);
}

static void test_duct_has_poiseuille_pressure_of_zero_mean_and_wall_loads(void **state)
{
    bench *b = *state;
    double fx, fy, torque;
    pose_poiseuille(b->s);
    pose(b->s, b->s->outer, RF_EQUATION_STOKES, 1);
    assert_int_equal(
        rf_problem_set_parabolic_inflow(b->s->problem, side(b->s, b->s->outer, "left"), 1), RF_OK);
    assert_int_equal(
        rf_problem_set_parabolic_inflow(b->s->problem, side(b->s, b->s->outer, "right"), -1),
        RF_OK);
    const rf_solution *solution = solve(b, 1e-8);
    const rf_geometry *bottom = side(b->s, b->s->outer, "bottom");
    assert_near(at(solution, RF_FIELD_PRESSURE, 0.5, 0.3), 12, 1e-6);
    assert_near(at(solution, RF_FIELD_STREAM, 1, 0.5), 1.0 / 3, 1e-8);
    assert_int_equal(rf_solution_force(solution, bottom, &fx, &fy), RF_OK);
    assert_int_equal(rf_solution_torque(solution, bottom, 0, 0, &torque), RF_OK);
    assert_near(fx, 16, 1e-4);
    assert_near(fy, 0, 1e-4);
    assert_near(torque, 128.0 / 3, 4e-4);
}

static void test_channel_pressure_is_poiseuilles_upstream_and_odd_about_the_disc(void **state)
{
    bench *b = *state;
    pose_strip_disc(b->s, 2.5);
    const rf_solution *solution = solve(b, 1e-9);
    const double middle = at(solution, RF_FIELD_PRESSURE, 0, 0.5);
    assert_near(at(solution, RF_FIELD_PRESSURE, -22, 1), 44, 1e-6);
    assert_near(at(solution, RF_FIELD_PRESSURE, -1e6, 3), 2e6, 1e-6);
    assert_true(middle < -10);
    for (int k = 1; k < 12; k++)
        assert_near(at(solution, RF_FIELD_PRESSURE, -ldexp(1, k), 1) +
                        at(solution, RF_FIELD_PRESSURE, ldexp(1, k), 1),
                    2 * middle, 1e-6);
    assert_near(at(solution, RF_FIELD_VELOCITY_X, 1e9, 1), 3, 1e-12);
    assert_true(isnan(at(solution, RF_FIELD_STREAM, 1e9, 4.1)));
}

static int squashed_disc(void *user, size_t count, const double *x, const double *y, int order,
                         double *values)
{
    (void)user, (void)order;
    for (size_t i = 0; i < count; i++)
        values[i] = 1 - x[i] * x[i] - 4 * (y[i] - 1.5) * (y[i] - 1.5);
    return 0;
}

static void test_traced_shape_matches_the_primitive(void **state)
{
    bench *b = *state;
    pose_obstacle(b->s, ellipse(b->s, 0, 1.5, 1, 0.5, 0));
    const rf_solution *exact = solve(b, 1e-9);
    pose_obstacle(b->s, implicit(b->s, -2, 0.5, 2, 3, squashed_disc));
    assert_near(force_error(b->s, solve(b, 1e-9), exact, 1), 0, 2e-9);
}

static void test_estimate_bounds_the_error_at_corners_bumps_and_cusps(void **state)
{
    bench *b = *state;
    rf_geometry *disc = circle(b->s, 2, 2.5, 0.5);
    rf_geometry *shapes[] = {turned(b->s, rectangle(b->s, -1, 1.99, 1, 2.01), 0.2),
                             either(b->s, circle(b->s, 0, 0, 1), disc),
                             either(b->s, circle(b->s, 0, 1, 1), disc),
                             superellipse(b->s, 0, 1.8, 1, 0.6, 2.5, 0.3)};
    for (int k = 0; k < 4; k++) {
        pose_obstacle(b->s, shapes[k]);
        const rf_solution *fine = solve(b, 1e-7);
        for (int digits = 1; digits <= 5; digits += 2) {
            const rf_solution *coarse = solve(b, pow(10, -digits));
            assert_near(force_error(b->s, coarse, fine, 1), 0, rf_solution_error_estimate(coarse));
        }
    }
}

static void test_engines_agree_on_random_obstacles(void **state)
{
    bench *b = *state;
    for (unsigned seed = 0; seed < 2; seed++) {
        rf_solution **splines = slot(b), **elements = slot(b);
        double difference;
        pose_random_obstacles(b->s, seed);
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

static void test_threads_and_instructions_leave_the_result_alone(void **state)
{
    bench *b = *state;
    pose_regular_polygon(b->s, 3);
    const rf_solution *first = solve(b, 1e-5);
    assert_int_equal(rf_context_set_threads(b->s->context, 3), RF_OK);
    for (rf_instructions set = RF_INSTRUCTIONS_PORTABLE; set <= RF_INSTRUCTIONS_AVX512; set++)
        if (rf_context_set_instructions(b->s->context, set) == RF_OK)
            assert_near(force_error(b->s, solve(b, 1e-5), first, 1), 0, 1e-10);
}

static void test_budgets_stop_with_a_readable_solution(void **state)
{
    bench *b = *state;
    pose_strip_disc(b->s, 2);
    rf_solver_set_max_unknowns(b->solver, 300);
    const rf_solution *best = solve_expecting(b, 1e-10, RF_UNMET_UNKNOWNS);
    assert_true(rf_solution_unknowns(best) <= 300);
    assert_near(first_body(best).x / 352.95320256, 1, rf_solution_error_estimate(best));
    rf_solver_set_max_unknowns(b->solver, 100000);
    rf_solver_set_max_memory(b->solver, 1000000);
    assert_true(rf_solution_unknowns(solve_expecting(b, 1e-10, RF_UNMET_MEMORY)) <= 353);
    rf_solver_set_max_memory(b->solver, 1000000000);
    rf_solver_set_max_seconds(b->solver, 1e-9);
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

static void test_caller_can_solve_the_dense_system(void **state)
{
    bench *b = *state;
    pose_shaken(b->s);
    const rf_solution *solution = solve(b, 1e-3);
    const size_t n = rf_solution_unknowns(solution);
    double *matrix = test_malloc((n + 2) * n * sizeof *matrix), *right_side = matrix + n * n,
           *values = right_side + n;
    assert_int_equal(rf_bem_system(solution, matrix, right_side), RF_OK);
    assert_int_equal(rf_solution_coefficients(solution, values), RF_OK);
    for (size_t i = 0; i < n * n; i++)
        right_side[i / n] -= matrix[i] * values[i % n];
    for (size_t i = 0; i < n; i++) {
        assert_near(right_side[i], 0, 1e-12);
        values[i] *= 2;
    }
    rf_solution **doubled = slot(b);
    assert_int_equal(rf_bem_solution(solution, values, doubled), RF_OK);
    assert_near(first_body(*doubled).x, 2 * first_body(solution).x, 1e-10);
    values[0] = NAN;
    assert_int_equal(rf_bem_solution(solution, values, slot(b)), RF_ERROR_ARGUMENT);
    test_free(matrix);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(test_centred_disc_has_every_digit_of_the_reference),
        TEST(test_offset_disc_has_every_digit_of_the_reference),
        TEST(test_annulus_loads_match_closed_forms),
        TEST(test_fields_keep_their_accuracy_up_to_the_wall),
        TEST(test_velocity_beside_several_moving_bodies_is_theirs),
        TEST(test_no_size_makes_the_system_singular),
        TEST(test_narrow_bearing_matches_closed_form),
        TEST(test_cavity_has_the_published_vortex),
        TEST(test_duct_has_poiseuille_pressure_of_zero_mean_and_wall_loads),
        TEST(test_channel_pressure_is_poiseuilles_upstream_and_odd_about_the_disc),
        TEST(test_traced_shape_matches_the_primitive),
        TEST(test_estimate_bounds_the_error_at_corners_bumps_and_cusps),
        TEST(test_engines_agree_on_random_obstacles),
        TEST(test_engines_agree_on_the_fields_of_a_turned_channel),
        TEST(test_threads_and_instructions_leave_the_result_alone),
        TEST(test_budgets_stop_with_a_readable_solution),
        TEST(test_matrix_past_the_memory_budget_is_refused_or_handed_over),
        TEST(test_automatic_choice_takes_the_engine_that_suits),
        TEST(test_outflow_inertia_and_body_force_are_refused),
        TEST(test_obstacle_outside_or_across_the_channel_is_an_error),
        TEST(test_caller_can_solve_the_dense_system),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
