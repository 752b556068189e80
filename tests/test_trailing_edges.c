/* Where the Kutta condition holds, if no point is named. */
#include "check.h"
#include "sections.h"

static const double ANGLE = 0.07;

static rf_geometry *through(scene *s, const section *points)
{
    return outline(s, points->count, points->x, points->y, 0, NULL);
}

static void pose_at(scene *s, rf_geometry *body, double angle)
{
    pose_plane(s, body, RF_EQUATION_POTENTIAL, 1);
    assert_ok(s, rf_problem_set_uniform_stream(s->problem, cos(angle), sin(angle)));
    assert_ok(s, rf_problem_set_kutta(s->problem, body));
}

static double solved_lift(scene *s, const rf_geometry *body, double angle)
{
    rf_solution *solution;
    assert_ok(s, rf_solve(s->problem, 1e-5, &solution));
    const body_figures load = figures_of(s, own_solution(s, solution), body);
    return load.fy * cos(angle) - load.fx * sin(angle);
}

static double lift_of(scene *s, rf_geometry *body, double angle)
{
    pose_at(s, body, angle);
    return solved_lift(s, body, angle);
}

static double lift_leaving_at(scene *s, rf_geometry *body, double x, double y)
{
    pose_at(s, body, ANGLE);
    assert_ok(s, rf_problem_set_kutta_at(s->problem, body, x, y));
    return solved_lift(s, body, ANGLE);
}

static void test_a_kink_beside_the_tip_is_no_base(void **state)
{
    scene *s = *state;
    for (int side = -1; side <= 1; side += 2) {
        rf_geometry *plate = polygon(s, 5, (double[]){1, 0.95, 0.3, 0, 0.3},
                                     (double[]){0, 0.03 * side, 0.05 * side, 0, -0.03 * side});
        assert_relative(lift_of(s, plate, ANGLE), lift_leaving_at(s, plate, 1, 0), 1e-9);
        section wing = naca(20, 0.12, 0.1036);
        wing.y[side > 0 ? 1 : 39] += side * 0.002;
        rf_geometry *kinked = outline(s, 41, wing.x, wing.y, 2, (size_t[]){0, side > 0 ? 1 : 39});
        assert_relative(lift_of(s, kinked, ANGLE), lift_leaving_at(s, kinked, 1.001, 0), 1e-9);
    }
}

/* If the flow leaves at the end of its axis, an ellipse lifts 2 pi (a + b) sin(angle). */
static void test_a_slender_ellipse_is_left_at_its_downstream_end(void **state)
{
    scene *s = *state;
    for (int k = 0; k < 4; k++)
        assert_relative(lift_of(s, ellipse(s, 1, 2, 1, 0.1, 1.7 * k), 1.7 * k + ANGLE + M_PI * k),
                        2 * M_PI * 1.1 * sin(ANGLE), 1e-4);
}

/* The image under z + 1 / z of a circle that passes just outside z = 1. */
static void test_a_rounded_joukowski_section_has_the_lift_of_the_conformal_map(void **state)
{
    for (int k = 0; k < 2; k++) {
        const double complex center = -0.1 + 0.08 * I * k, radius = 1.03 * (1 - center);
        section wing = {.count = 399};
        for (size_t i = 0; i < wing.count; i++) {
            const double complex z = center + radius * cexp(2 * M_PI * I * ((double)i + 100) / 399);
            wing.x[i] = creal(z + 1 / z);
            wing.y[i] = cimag(z + 1 / z);
        }
        assert_relative(
            lift_of(*state, outline(*state, 399, wing.x, wing.y, 0, (size_t[]){0}), ANGLE),
            4 * M_PI * cabs(radius) * sin(ANGLE - carg(radius)), k ? 1e-2 : 1e-4);
    }
}

static void test_a_round_body_has_no_trailing_edge(void **state)
{
    scene *s = *state;
    rf_solution *solution;
    pose_at(s, ellipse(s, 0, 0, 1, 0.3, 0), ANGLE);
    assert_refused(s, rf_solve(s->problem, 1e-3, &solution), RF_ERROR_PROBLEM,
                   "no sharp trailing edge");
}

/* The gap is so narrow that the lift is that of the closed section. Its ends are no corners, and
 * a spline through it would bulge. */
static void test_a_hairline_gap_leaves_the_sides_smooth(void **state)
{
    scene *s = *state;
    section closed = naca(12, 0.12, 0.1036);
    for (size_t i = 0; i < closed.count; i++)
        closed.y[i] += 0.3 * closed.x[i] * (1 - closed.x[i]);
    section open = closed;
    open.y[0] += 1e-6;
    open.y[24] -= 1e-6;
    rf_geometry *body = outline(s, 25, open.x, open.y, 0, (size_t[]){0});
    assert_relative(lift_of(s, body, ANGLE), lift_of(s, through(s, &closed), ANGLE), 2e-3);
}

static void test_a_rounded_tail_that_is_left_open_is_a_base(void **state)
{
    scene *s = *state;
    section wing = naca(28, 0.12, 0.094);
    wing.y[0] = 0.003;
    wing.y[56] = -0.004;
    size_t corners;
    rf_geometry *body = through(s, &wing);
    assert_ok(s, rf_geometry_outline_corners(body, 0, NULL, &corners));
    assert_int_equal(corners, 0);
    assert_relative(lift_of(s, body, ANGLE),
                    lift_of(s, outline(s, 57, wing.x, wing.y, 2, (size_t[]){0, 56}), ANGLE), 1e-6);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scene_test(test_a_kink_beside_the_tip_is_no_base),
        scene_test(test_a_slender_ellipse_is_left_at_its_downstream_end),
        scene_test(test_a_rounded_joukowski_section_has_the_lift_of_the_conformal_map),
        scene_test(test_a_round_body_has_no_trailing_edge),
        scene_test(test_a_hairline_gap_leaves_the_sides_smooth),
        scene_test(test_a_rounded_tail_that_is_left_open_is_a_base),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
