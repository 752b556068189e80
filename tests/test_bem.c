/* High-order boundary elements. */
#include "elements.h"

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
                     angle = floor(k / 14.0) * M_PI / 6;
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

/* The pressure inside the triangle is free of that beyond the wall; left so, it swamps the rest. */
static void test_body_that_touches_a_wall_at_a_point_keeps_the_system_regular(void **state)
{
    bench *b = *state;
    pose_obstacle(b->s, polygon(b->s, 3, (double[]){0, 1, -1}, (double[]){0, 1, 1}));
    const rf_solution *solution = solve(b, 1e-4);
    double coefficients[2000];
    assert_true(rf_solution_unknowns(solution) <= COUNT(coefficients));
    assert_ok(b->s, rf_solution_coefficients(solution, coefficients));
    for (size_t i = 0; i < rf_solution_unknowns(solution); i++)
        assert_small(coefficients[i], 1e4);
    assert_near(at(solution, RF_FIELD_VELOCITY_Y, -2, 1), -at(solution, RF_FIELD_VELOCITY_Y, 2, 1),
                1e-4);
}

/* Its drag lies between those of the discs inside it and round it. */
static void test_polygon_of_many_sides_takes_low_orders(void **state)
{
    bench *b = *state;
    pose_regular_polygon(b->s, 48);
    const rf_solution *rough = solve(b, 1e-3);
    assert_true(rf_solution_unknowns(rough) < (size_t)48 * 24);
    pose_obstacle(b->s, circle(b->s, 0, 2.2, 1));
    assert_true(first_body(rough).x < first_body(solve(b, 1e-6)).x);
    pose_obstacle(b->s, circle(b->s, 0, 2.2, cos(M_PI / 48)));
    assert_true(first_body(rough).x > first_body(solve(b, 1e-6)).x);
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

static void test_caller_can_solve_the_dense_system(void **state)
{
    bench *b = *state;
    pose_shaken(b->s);
    const rf_solution *solution = solve(b, 1e-3);
    const size_t n = rf_solution_unknowns(solution);
    double *matrix = test_malloc((n + 2) * n * sizeof *matrix), *right_side = matrix + n * n,
           *values = right_side + n;
    assert_int_equal(rf_solution_bem_system(solution, matrix, right_side), RF_OK);
    assert_int_equal(rf_solution_coefficients(solution, values), RF_OK);
    for (size_t i = 0; i < n * n; i++)
        right_side[i / n] -= matrix[i] * values[i % n];
    for (size_t i = 0; i < n; i++) {
        assert_near(right_side[i], 0, 1e-12);
        values[i] *= 2;
    }
    rf_solution **doubled = slot(b);
    assert_int_equal(rf_solution_bem_with_coefficients(solution, values, doubled), RF_OK);
    assert_near(first_body(*doubled).x, 2 * first_body(solution).x, 1e-10);
    values[0] = NAN;
    assert_int_equal(rf_solution_bem_with_coefficients(solution, values, slot(b)),
                     RF_ERROR_ARGUMENT);
    test_free(matrix);
}

/* Faxen's series for a disc that is towed along the middle of a channel. */
static void test_towed_disc_has_faxens_drag(void **state)
{
    bench *b = *state;
    const double k = 0.01;
    pose_obstacle(b->s, circle(b->s, 1e3, 2, 2 * k));
    assert_ok(b->s, rf_problem_set_poiseuille_stream(b->s->problem, 0));
    assert_ok(b->s, rf_problem_set_wall(b->s->problem, b->s->bodies[0], -1, 0, 0));
    assert_relative(first_body(solve(b, 1e-8)).x, 4 * M_PI / (-log(k) - 0.9157 + 1.7244 * k * k),
                    2e-5);
}

/* The box has elements on its walls, and is so long that its ends are not felt. */
static void test_reflected_walls_give_the_flow_of_a_long_box(void **state)
{
    bench *b = *state;
    scene *s = b->s;
    rf_geometry *body = ellipse(s, 0, 1.7, 1, 0.5, 0.5), *box = rectangle(s, -28, 0, 28, 4);
    assert_ok(s, rf_solver_set_goal(b->solver, RF_GOAL_FIELD));
    pose_obstacle(s, body);
    assert_ok(s, rf_problem_set_wall(s->problem, body, 1, 2, 3));
    const rf_solution *endless = solve(b, 1e-10);
    pose(s, without(s, box, body), RF_EQUATION_STOKES, 1);
    assert_ok(s, rf_problem_set_parabolic_inflow(s->problem, side(s, box, "left"), 4));
    assert_ok(s, rf_problem_set_parabolic_inflow(s->problem, side(s, box, "right"), -4));
    assert_ok(s, rf_problem_set_wall(s->problem, body, 1, 2, 3));
    const rf_solution *boxed = solve(b, 1e-10);
    const double heights[] = {0, 1e-9, 0.01, 3, 4},
                 level = at(endless, RF_FIELD_PRESSURE, 5, 2) - at(boxed, RF_FIELD_PRESSURE, 5, 2);
    assert_true(rf_solution_unknowns(endless) < rf_solution_unknowns(boxed) / 3);
    for (int x = -9; x <= 9; x++)
        for (size_t k = 0; k < COUNT(heights); k++)
            for (rf_field field = RF_FIELD_STREAM; field <= RF_FIELD_PRESSURE; field++)
                assert_near(at(endless, field, x, heights[k]),
                            at(boxed, field, x, heights[k]) + (field == RF_FIELD_PRESSURE) * level,
                            field >= RF_FIELD_VORTICITY ? 1e-5 : 1e-8);
}

static void test_stored_solution_returns_to_its_own_problem_only(void **state)
{
    bench *b = *state;
    void (*const poses[])(scene *) = {pose_shaken, pose_couette};
    unsigned char bytes[8192];
    size_t size;
    for (int k = 0; k < 2; k++) {
        poses[k](b->s);
        const rf_solution *solution = solve(b, 1e-6);
        rf_solution **restored = slot(b);
        assert_ok(b->s, rf_solution_serialize(solution, sizeof bytes, bytes, &size));
        assert_ok(b->s, rf_solution_deserialize(b->s->problem, size, bytes, restored));
        assert_near(rf_solution_error_estimate(*restored), rf_solution_error_estimate(solution), 0);
        for (rf_field field = RF_FIELD_STREAM; field <= RF_FIELD_PRESSURE; field++)
            assert_near(at(*restored, field, 1.2, 0.4), at(solution, field, 1.2, 0.4), 0);
        poses[1 - k](b->s);
        assert_refused(b->s, rf_solution_deserialize(b->s->problem, size, bytes, slot(b)),
                       RF_ERROR_PROBLEM, "another problem");
    }
}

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
        TEST(test_body_that_touches_a_wall_at_a_point_keeps_the_system_regular),
        TEST(test_polygon_of_many_sides_takes_low_orders),
        TEST(test_traced_shape_matches_the_primitive),
        TEST(test_estimate_bounds_the_error_at_corners_bumps_and_cusps),
        TEST(test_threads_and_instructions_leave_the_result_alone),
        TEST(test_caller_can_solve_the_dense_system),
        TEST(test_towed_disc_has_faxens_drag),
        TEST(test_reflected_walls_give_the_flow_of_a_long_box),
        TEST(test_stored_solution_returns_to_its_own_problem_only),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
