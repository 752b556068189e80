/* The plane and the infinite channel by splines. Oseen drags are from the Bessel series, and the
 * others from curved finite elements out to 1e8 radii. */
#include "adaptive.h"

static double bubble_of(const scene *s, const rf_solution *solution)
{
    double length;
    assert_ok(s, rf_solution_bubble_length(solution, s->bodies[0], &length));
    return length;
}

static void test_oseen_drag_matches_the_series(void **state)
{
    static const double cases[][2] = {
        {10, 58.3120752}, {1, 11.8569266}, {0.2, 5.3300897}, {0.05, 3.4657570}};
    scene *s = *state;
    for (size_t i = 0; i < COUNT(cases); i++) {
        pose_plane(s, circle(s, 0, 0, 0.5), RF_EQUATION_OSEEN, cases[i][0]);
        assert_relative(2 * figures_of(s, solved(s, RF_GOAL_FORCES, 1e-6), s->bodies[0]).fx,
                        cases[i][1], 1e-6);
    }
}

static void test_disc_has_its_drag_and_bubble(void **state)
{
    static const double cases[][3] = {{20, 1.998884, 0.904574}, {40, 1.497235, 2.239566}};
    scene *s = *state;
    for (size_t i = 0; i < COUNT(cases); i++) {
        pose_plane(s, circle(s, 0, 0, 0.5), RF_EQUATION_NAVIER_STOKES, 1 / cases[i][0]);
        const rf_solution *solution = solved(s, RF_GOAL_FORCES, 1e-6);
        assert_relative(2 * figures_of(s, solution, s->bodies[0]).fx, cases[i][1], 1e-5);
        assert_relative(bubble_of(s, solution), cases[i][2], 1e-4);
    }
}

static void test_squircle_has_its_drag_and_bubble(void **state)
{
    static const double cases[][3] = {
        {5, 2.932467, 1.997472}, {10, 2.126088, 3.333124}, {20, 1.586070, 6.120293}};
    scene *s = *state;
    for (size_t i = 0; i < COUNT(cases); i++) {
        pose_plane(s, superellipse(s, 0, 0, 1, 1, 8, 0), RF_EQUATION_NAVIER_STOKES,
                   1 / cases[i][0]);
        const rf_solution *solution = solved(s, RF_GOAL_FORCES, 1e-5);
        assert_relative(figures_of(s, solution, s->bodies[0]).fx, cases[i][1], 1e-5);
        assert_relative(bubble_of(s, solution), cases[i][2] - 1, 1e-4);
    }
}

/* Fornberg's 1.058 is good to a few in the last place. */
static void test_disc_converges_at_reynolds_100_from_nothing(void **state)
{
    scene *s = *state;
    pose_plane(s, circle(s, 0, 0, 0.5), RF_EQUATION_NAVIER_STOKES, 0.01);
    assert_near(2 * figures_of(s, solved(s, RF_GOAL_FORCES, 1e-4), s->bodies[0]).fx, 1.058, 5e-3);
}

/* Rounding can tip the choice to cut a cell, which moves the answer by less than its error. */
static void test_turning_stream_and_bodies_together_changes_nothing(void **state)
{
    scene *s = *state;
    body_figures got[2];
    const double angle = 2.2;
    for (int k = 0; k < 2; k++) {
        rf_geometry *wing = turned(s, ellipse(s, 3, 1, 1, 0.3, -0.3), k * angle),
                    *rotor = turned(s, circle(s, 5, 2, 0.4), k * angle);
        pose(s, outside(s, either(s, wing, rotor)), RF_EQUATION_NAVIER_STOKES, 0.1);
        assert_ok(s, rf_problem_set_uniform_stream(s->problem, cos(k * angle), sin(k * angle)));
        assert_ok(s, rf_problem_set_wall(s->problem, rotor, 0, 0, 2));
        got[k] = figures_of(s, solved(s, RF_GOAL_FORCES, 1e-4), rotor);
    }
    assert_true(got[0].fy < 0);
    assert_near(got[1].fx, got[0].fx * cos(angle) - got[0].fy * sin(angle), 1e-5);
    assert_near(got[1].fy, got[0].fx * sin(angle) + got[0].fy * cos(angle), 1e-5);
    assert_near(got[1].torque, got[0].torque, 1e-5);
    assert_near(got[1].psi, got[0].psi, 1e-5);
}

/* Far away the drag shows as a Gaussian wake and a source, and the lift as a vortex. */
static void test_far_field_follows_from_the_force_at_any_distance(void **state)
{
    scene *s = *state;
    const double viscosity = 0.1;
    pose_plane(s, circle(s, 0, 0, 0.5), RF_EQUATION_NAVIER_STOKES, viscosity);
    assert_ok(s, rf_problem_set_wall(s->problem, s->bodies[0], 0, 0, 1));
    const rf_solution *solution = solved(s, RF_GOAL_FIELD, 1e-5);
    const body_figures load = figures_of(s, solution, s->bodies[0]);
    for (int decade = 3; decade <= 11; decade += 2) {
        const double r = pow(10, decade), source = load.fx / (2 * M_PI * r),
                     swirl = load.fy / (2 * M_PI * r);
        assert_relative(1 - field_at(s, solution, RF_FIELD_VELOCITY_X, r, 0),
                        load.fx / sqrt(4 * M_PI * viscosity * r), 0.05);
        assert_relative(1 - field_at(s, solution, RF_FIELD_VELOCITY_X, -r, 0), source, 0.05);
        assert_relative(field_at(s, solution, RF_FIELD_VELOCITY_Y, -r, 0), swirl, 0.05);
        assert_relative(field_at(s, solution, RF_FIELD_PRESSURE, -r, 0), source, 0.05);
    }
    /* Upstream the flow has no vorticity, so Bernoulli's constant is that of infinity. */
    assert_near(field_at(s, solution, RF_FIELD_PRESSURE, -4, 1) +
                    pow(field_at(s, solution, RF_FIELD_SPEED, -4, 1), 2) / 2,
                0.5, 1e-5);
    assert_small(field_at(s, solution, RF_FIELD_STREAM, 0, 0.5), 1e-12);
    assert_true(isnan(field_at(s, solution, RF_FIELD_STREAM, 0, 0)));
}

static void test_stokes_flow_in_the_plane_points_to_oseen(void **state)
{
    scene *s = *state;
    rf_solution *solution;
    pose_plane(s, circle(s, 0, 0, 0.5), RF_EQUATION_STOKES, 1);
    assert_refused(s, rf_solve(s->problem, 1e-3, &solution), RF_ERROR_PROBLEM, "Oseen");
    assert_null(solution);
}

static void test_strip_matches_finite_elements(void **state)
{
    scene *s = *state;
    pose_strip_disc(s, 2.5);
    const rf_solution *solution = solved(s, RF_GOAL_FORCES, 1e-9);
    const body_figures got = figures_of(s, solution, s->bodies[0]);
    assert_relative(got.fx, 255.37990464, 1e-9);
    assert_relative(got.torque, 37.92955375, 1e-9);
    assert_relative(got.psi, 9.916192976, 1e-9);
    assert_near(field_at(s, solution, RF_FIELD_VELOCITY_X, 1e6, 1), 3, 1e-12);
    assert_near(field_at(s, solution, RF_FIELD_PRESSURE, -1000, 1), 2000, 1e-6);
    assert_true(isnan(field_at(s, solution, RF_FIELD_SPEED, 1e6, 5)));
}

static void test_navier_stokes_in_a_strip_matches_a_long_channel(void **state)
{
    scene *s = *state;
    rf_geometry *disc = circle(s, 8, 0.4, 0.15);
    pose_channel(s, 30, 1, disc, RF_EQUATION_NAVIER_STOKES, 0.02, 1);
    const rf_solution *reference = solved(s, RF_GOAL_FORCES, 1e-7);
    pose(s, without(s, strip(s, 0, 1), disc), RF_EQUATION_NAVIER_STOKES, 0.02);
    assert_ok(s, rf_problem_set_poiseuille_stream(s->problem, 1));
    assert_small(force_error(s, solved(s, RF_GOAL_FORCES, 1e-6), reference, 0.15), 1e-6);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scene_test(test_oseen_drag_matches_the_series),
        scene_test(test_disc_has_its_drag_and_bubble),
        scene_test(test_squircle_has_its_drag_and_bubble),
        scene_test(test_disc_converges_at_reynolds_100_from_nothing),
        scene_test(test_turning_stream_and_bodies_together_changes_nothing),
        scene_test(test_far_field_follows_from_the_force_at_any_distance),
        scene_test(test_stokes_flow_in_the_plane_points_to_oseen),
        scene_test(test_strip_matches_finite_elements),
        scene_test(test_navier_stokes_in_a_strip_matches_a_long_channel),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
