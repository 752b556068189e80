/* Conditions on the boundary, and the fields, loads and tractions that a solution gives. */
#include "check.h"

enum { SAMPLES = 200 };

typedef struct {
    double distance[SAMPLES], x[SAMPLES], y[SAMPLES], fx[SAMPLES], fy[SAMPLES];
} along_piece;

static along_piece traction_on(const scene *s, const rf_solution *solution,
                               const rf_geometry *piece)
{
    along_piece at;
    assert_ok(
        s, rf_solution_traction(solution, piece, SAMPLES, at.distance, at.x, at.y, at.fx, at.fy));
    return at;
}

static void assert_velocity(const scene *s, const rf_solution *solution, double x, double y,
                            double want_u, double want_v, double tolerance)
{
    double u, v;
    assert_ok(s, rf_solution_velocity(solution, 1, &x, &y, &u, &v));
    assert_near(u, want_u, tolerance);
    assert_near(v, want_v, tolerance);
}

static void test_wall_velocity_is_exact_at_every_resolution(void **state)
{
    scene *s = *state;
    rf_geometry *oval = ellipse(s, 1.2, 1, 0.5, 0.3, 0), *belt = circle(s, 2.3, 0.7, 0.3);
    rf_geometry *wedge = polygon(s, 3, (double[]){3, 3.5, 3}, (double[]){1, 1.25, 1.5});
    pose_channel(s, 4, 2, either(s, either(s, oval, belt), wedge), RF_EQUATION_STOKES, 1, 1.5);
    assert_ok(s, rf_problem_set_wall(s->problem, oval, 0.3, -0.2, 2));
    assert_ok(s, rf_problem_set_sliding_wall(s->problem, belt, 0.7));
    for (int level = 0; level < 5; level++) {
        const rf_solution *solution =
            solution_on(s, level == 4 ? local_basis(s, 3, 1, 1)
                                      : uniform_basis(s, 2 + level, 4U << level, 2U << level));
        for (int k = 0; k <= 20; k++) {
            const double c = cos(k), n = sin(k), t = k / 20.0;
            assert_velocity(s, solution, 1.2 + 0.5 * c, 1 + 0.3 * n, 0.3 - 0.6 * n, c - 0.2, 1e-12);
            assert_velocity(s, solution, 2.3 + 0.3 * c, 0.7 + 0.3 * n, -0.7 * n, 0.7 * c, 1e-12);
            assert_velocity(s, solution, 3 + 0.5 * t, 1 + 0.25 * t, 0, 0, 1e-12);
            assert_velocity(s, solution, 0, 2 * t, 6 * t * (1 - t), 0, 1e-12);
            assert_velocity(s, solution, 4 * t, 2, 0, 0, 1e-12);
        }
    }
}

static void test_points_outside_the_fluid_get_nan(void **state)
{
    const double points[][2] = {{0, 0},     {1 - 1e-9, 0}, {0, 2 + 1e-9},
                                {1e300, 0}, {NAN, 1.5},    {1.5, INFINITY}};
    scene *s = *state;
    pose_couette(s);
    const rf_solution *solution = solution_on(s, uniform_basis(s, 3, 8, 8));
    for (int field = RF_FIELD_STREAM; field <= RF_FIELD_PRESSURE; field++) {
        assert_true(isfinite(field_at(s, solution, (rf_field)field, 1, 0)));
        for (size_t k = 0; k < COUNT(points); k++)
            assert_true(isnan(field_at(s, solution, (rf_field)field, points[k][0], points[k][1])));
    }
}

static void test_uniform_inflow_all_round_gives_uniform_flow(void **state)
{
    scene *s = *state;
    pose(s, ellipse(s, 0, 0, 2, 1, 0), RF_EQUATION_NAVIER_STOKES, 0.1);
    assert_ok(s, rf_problem_set_uniform_inflow(s->problem, s->fluid, 3, -4));
    const rf_solution *solution = solution_on(s, uniform_basis(s, 4, 4, 4));
    assert_velocity(s, solution, 0.3, 0.4, 3, -4, 1e-10);
    assert_near(field_at(s, solution, RF_FIELD_SPEED, -1, 0.2), 5, 1e-10);
    assert_small(field_at(s, solution, RF_FIELD_STREAM, 0, -1), 1e-12);
}

/* psi = x^3 y, which is biharmonic. */
static int cubic_stream(void *user, size_t count, const double *x, const double *y,
                        const double *normal_x, const double *normal_y, double *psi,
                        double *normal_derivative)
{
    (void)user;
    for (size_t i = 0; i < count; i++) {
        psi[i] = pow(x[i], 3) * y[i];
        normal_derivative[i] = x[i] * x[i] * (3 * y[i] * normal_x[i] + x[i] * normal_y[i]);
    }
    return 0;
}

static void test_general_stream_data_reproduces_a_biharmonic_function(void **state)
{
    scene *s = *state;
    pose(s, without(s, rectangle(s, -1, -1, 1, 1), circle(s, 0.1, 0, 0.5)), RF_EQUATION_STOKES, 2);
    assert_ok(s, rf_problem_set_stream_data(s->problem, s->fluid, cubic_stream, NULL, NULL));
    const rf_solution *solution = solution_on(s, uniform_basis(s, 7, 24, 24));
    assert_velocity(s, solution, 0.7, 0.5, 0.343, -0.735, 1e-7);
    assert_near(field_at(s, solution, RF_FIELD_STREAM, 0.7, 0.5), 0.343 * 0.5 - 1, 1e-8);
    assert_near(field_at(s, solution, RF_FIELD_PRESSURE, 0.9, 0.5) -
                    field_at(s, solution, RF_FIELD_PRESSURE, 0, 0.8),
                6 * (0.81 - 0.25 + 0.64), 1e-5);
}

/* Shear between porous walls: with suction 1 and viscosity 1/2, u = exp(2 y) and v = 0. */
static int exponential_shear(void *user, size_t count, const double *x, const double *y, double *u,
                             double *v)
{
    (void)user;
    (void)x;
    for (size_t i = 0; i < count; i++) {
        u[i] = exp(2 * y[i]);
        v[i] = 0;
    }
    return 0;
}

static void test_oseen_flow_matches_an_exponential_shear(void **state)
{
    scene *s = *state;
    pose(s, rectangle(s, 0, 0, 1, 1.2), RF_EQUATION_OSEEN, 1.5);
    assert_ok(s, rf_problem_set_density(s->problem, 3));
    assert_ok(s, rf_problem_set_uniform_stream(s->problem, 0.4, 1));
    assert_ok(s, rf_problem_set_inflow(s->problem, s->fluid, exponential_shear, NULL, NULL));
    const rf_solution *solution = solution_on(s, uniform_basis(s, 7, 6, 6));
    assert_velocity(s, solution, 0.3, 0.5, M_E, 0, 1e-8);
    assert_small(field_at(s, solution, RF_FIELD_PRESSURE, 0.2, 0.9), 1e-6);
}

static void test_traction_on_a_spinning_cylinder_is_the_exact_shear(void **state)
{
    scene *s = *state;
    pose_couette(s);
    const along_piece at =
        traction_on(s, solution_on(s, uniform_basis(s, 8, 24, 24)), s->bodies[0]);
    for (int i = 0; i < SAMPLES; i++) {
        assert_near(at.distance[i], (i + 0.5) * 2 * M_PI / SAMPLES, 1e-10);
        assert_near(hypot(at.x[i], at.y[i]), 1, 1e-14);
        assert_near(at.fx[i], 8 * at.y[i] / 3, 1e-5);
        assert_near(at.fy[i], -8 * at.x[i] / 3, 1e-5);
    }
}

static void test_traction_sums_to_the_force_and_torque(void **state)
{
    scene *s = *state;
    pose_channel(s, 3, 2, ellipse(s, 1.3, 0.9, 0.5, 0.4, 1), RF_EQUATION_NAVIER_STOKES, 0.3, 1);
    assert_ok(s, rf_problem_set_wall(s->problem, s->bodies[0], 0.2, 0.1, 1));
    const rf_solution *solution = solution_on(s, uniform_basis(s, 6, 36, 24));
    const along_piece at = traction_on(s, solution, s->bodies[0]);
    double sums[3] = {0}, want[3];
    for (int i = 0; i < SAMPLES; i++) {
        sums[0] += at.fx[i];
        sums[1] += at.fy[i];
        sums[2] += (at.x[i] - 2) * at.fy[i] - (at.y[i] + 1) * at.fx[i];
    }
    assert_ok(s, rf_solution_force(solution, s->bodies[0], &want[0], &want[1]));
    assert_ok(s, rf_solution_torque(solution, s->bodies[0], 2, -1, &want[2]));
    for (int k = 0; k < 3; k++)
        assert_near(sums[k] * 2 * at.distance[0], want[k], 1e-4 * fabs(want[0]));
}

static void test_loads_on_a_channel_wall_match_poiseuille_flow(void **state)
{
    scene *s = *state;
    pose_poiseuille(s);
    const rf_solution *solution = solution_on(s, uniform_basis(s, 7, 8, 3));
    const rf_geometry *bottom = side(s, s->outer, "bottom");
    const along_piece at = traction_on(s, solution, bottom);
    double fx, fy, torque, psi;
    for (int i = 0; i < SAMPLES; i++) {
        assert_near(at.x[i], at.distance[i], 1e-12);
        assert_near(at.fx[i], 4, 1e-7);
        assert_near(at.fy[i], -8 * (4 - at.x[i]), 1e-7);
    }
    assert_ok(s, rf_solution_force(solution, bottom, &fx, &fy));
    assert_ok(s, rf_solution_torque(solution, bottom, 0, 0, &torque));
    assert_ok(s, rf_solution_stream_value(solution, side(s, s->outer, "top"), &psi));
    assert_relative(fx, 16, 1e-8);
    assert_relative(fy, -64, 1e-8);
    assert_relative(torque, -256.0 / 3, 1e-8);
    assert_relative(psi, 2.0 / 3, 1e-13);
}

static void test_stokes_forces_are_reciprocal(void **state)
{
    scene *s = *state;
    double felt[2];
    pose_two_discs(s);
    for (int mover = 0; mover < 2; mover++) {
        pose(s, s->fluid, RF_EQUATION_STOKES, 1);
        assert_ok(s, rf_problem_set_wall(s->problem, s->bodies[mover], !mover, 0, mover));
        const body_figures other =
            figures_of(s, solution_on(s, uniform_basis(s, 5, 32, 16)), s->bodies[!mover]);
        felt[mover] = mover ? other.fx : other.torque;
    }
    assert_relative(felt[0], felt[1], 1e-8);
}

/* By symmetry, the upper half of a channel's flow round a centred body mirrors the lower. */
static void test_merged_and_wall_mounted_bodies_keep_a_symmetric_flow_symmetric(void **state)
{
    scene *s = *state;
    rf_geometry *pair = either(s, circle(s, 1, 0.85, 0.25), circle(s, 1, 1.15, 0.25));
    rf_geometry *bumps = either(s, circle(s, 2.5, 0, 0.4), circle(s, 2.5, 2, 0.4));
    pose_channel(s, 4, 2, either(s, pair, bumps), RF_EQUATION_STOKES, 1, 1.5);
    const rf_solution *solution = solution_on(s, local_basis(s, 4, 1, 2));
    const body_figures got = figures_of(s, solution, pair);
    double psi;
    assert_int_equal(rf_solution_body_count(solution), 1);
    assert_small(got.fy / got.fx, 1e-4);
    assert_near(got.psi, 1, 1e-4);
    assert_ok(s, rf_solution_stream_value(solution, circle(s, 2.5, 2, 0.4), &psi));
    assert_near(psi, 2, 1e-13);
    assert_velocity(s, solution, 2.5, 0.4, 0, 0, 1e-12);
}

static int implicit_disc(void *user, size_t count, const double *x, const double *y, int order,
                         double *values)
{
    (void)user;
    (void)order;
    for (size_t i = 0; i < count; i++)
        values[i] = exp(1 - x[i] * x[i] - y[i] * y[i]) - 1;
    return 0;
}

static void test_implicit_body_gives_the_flow_of_the_circle_that_it_is(void **state)
{
    scene *s = *state;
    rf_geometry *inner = implicit(s, -1.5, -1.5, 1.5, 1.5, implicit_disc);
    pose(s, without(s, circle(s, 0, 0, 2), inner), RF_EQUATION_STOKES, 1);
    assert_ok(s, rf_problem_set_wall(s->problem, inner, 0, 0, 1));
    assert_relative(figures_of(s, solution_on(s, uniform_basis(s, 7, 24, 24)), inner).torque,
                    -16 * M_PI / 3, 1e-9);
}

static void test_field_callbacks_outlive_every_handle(void **state)
{
    scene *source = scene_new();
    rf_scalar_fn stream;
    rf_vector_fn velocity;
    void *users[2];
    rf_destroy_fn destroy[2];
    pose_stirred(source);
    const rf_solution *solution = solution_on(source, uniform_basis(source, 4, 3, 3));
    assert_ok(source, rf_solution_field_callback(solution, RF_FIELD_STREAM, &stream, &users[0],
                                                 &destroy[0]));
    assert_ok(source, rf_solution_velocity_callback(solution, &velocity, &users[1], &destroy[1]));
    scene_free(source);
    double psi, u, v;
    assert_int_equal(stream(users[0], 1, &(double){0}, &(double){0}, &psi), 0);
    assert_relative(psi, 1.0 / 64, 1e-9);
    destroy[0](users[0]);

    scene *s = *state;
    pose(s, circle(s, 0.1, 0, 0.5), RF_EQUATION_STOKES, 1);
    assert_ok(s, rf_problem_set_inflow(s->problem, s->fluid, velocity, users[1], destroy[1]));
    stirred_velocity(0.4, 0.4, &u, &v);
    assert_velocity(s, solution_on(s, uniform_basis(s, 4, 4, 4)), 0.4, 0.4, u, v, 1e-9);
}

static void test_solution_is_a_snapshot_of_its_problem(void **state)
{
    scene *s = *state;
    pose_couette(s);
    const rf_basis *basis = uniform_basis(s, 5, 16, 16);
    assert_ok(s, rf_problem_set_viscosity(s->problem, 7));
    assert_ok(s, rf_problem_set_wall(s->problem, s->bodies[0], 0, 0, -1));
    assert_relative(figures_of(s, solution_on(s, basis), s->bodies[0]).torque, -16 * M_PI / 3,
                    1e-6);
    assert_relative(figures_of(s, solution_on(s, uniform_basis(s, 5, 16, 16)), s->bodies[0]).torque,
                    7 * 16 * M_PI / 3, 1e-6);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scene_test(test_wall_velocity_is_exact_at_every_resolution),
        scene_test(test_points_outside_the_fluid_get_nan),
        scene_test(test_uniform_inflow_all_round_gives_uniform_flow),
        scene_test(test_general_stream_data_reproduces_a_biharmonic_function),
        scene_test(test_oseen_flow_matches_an_exponential_shear),
        scene_test(test_traction_on_a_spinning_cylinder_is_the_exact_shear),
        scene_test(test_traction_sums_to_the_force_and_torque),
        scene_test(test_loads_on_a_channel_wall_match_poiseuille_flow),
        scene_test(test_stokes_forces_are_reciprocal),
        scene_test(test_merged_and_wall_mounted_bodies_keep_a_symmetric_flow_symmetric),
        scene_test(test_implicit_body_gives_the_flow_of_the_circle_that_it_is),
        scene_test(test_field_callbacks_outlive_every_handle),
        scene_test(test_solution_is_a_snapshot_of_its_problem),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
