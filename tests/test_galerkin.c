/* The method of Lamtyugova and Sidorov. */
#include "cases.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#define assert_near(value, expected, slack) assert_true(fabs((value) - (expected)) <= (slack))

static rf_solver *galerkin(const scene *s, double cutoff, size_t exterior, size_t interior)
{
    rf_solver *solver;
    scene_require(s, rf_solver_create(s->context, &solver));
    scene_require(s, rf_solver_set_method(solver, RF_METHOD_GALERKIN));
    scene_require(s, rf_solver_set_galerkin_cutoff(solver, cutoff));
    scene_require(s, rf_solver_set_galerkin_terms(solver, exterior, interior));
    return solver;
}

static rf_solution *solve(const scene *s, double cutoff, size_t exterior, size_t interior,
                          double tolerance)
{
    rf_solver *solver = galerkin(s, cutoff, exterior, interior);
    rf_solution *solution;
    scene_require(s, rf_solver_solve(solver, s->problem, tolerance, &solution));
    rf_solver_release(solver);
    return solution;
}

static double field(const rf_solution *solution, rf_field which, double x, double y)
{
    double value;
    assert_int_equal(rf_solution_evaluate(solution, which, 1, &x, &y, &value), RF_OK);
    return value;
}

static double drag(const rf_solution *solution)
{
    double force;
    assert_int_equal(rf_solution_body(solution, 0, &force, NULL, NULL, NULL), RF_OK);
    return force;
}

static double member(rf_biharmonic_family family, int index, double x, double y)
{
    const int pair = index / 2,
              n = family == RF_BIHARMONIC_EXTERIOR ? pair / 2 + 1 : (pair + 1) / 2;
    const int power = family == RF_BIHARMONIC_EXTERIOR ? -n : n && pair % 2 == 0 ? n + 2 : n;
    const int waves = family == RF_BIHARMONIC_EXTERIOR ? n + 2 * (pair % 2) : n ? n : 2;
    return pow(hypot(x, y), power) * (index % 2 ? sin : cos)(waves * atan2(y, x));
}

static void test_families_are_the_papers_and_biharmonic(void **state)
{
    const double x = 0.8, y = -0.7, h = 1e-6;
    double d[120][15];
    for (rf_biharmonic_family family = 0; family <= RF_BIHARMONIC_INTERIOR; family++) {
        assert_int_equal(
            rf_biharmonic_basis(((scene *)*state)->context, family, 120, 1, &x, &y, 4, d[0]),
            RF_OK);
        for (int k = 0; k < 120; k++) {
            assert_near(d[k][0], member(family, k, x, y), 1e-12);
            assert_near(d[k][2],
                        (member(family, k, x, y + h) - member(family, k, x, y - h)) / (2 * h),
                        1e-6);
            assert_near(d[k][10] + 2 * d[k][12] + d[k][14], 0, 1e-6);
        }
    }
}

/* Round the unit circle omega is r - 1. */
static double omega_m(double x, double y, double cutoff)
{
    const double omega = hypot(x, y) - 1;
    return omega < cutoff ? 1 - exp(cutoff * omega / (omega - cutoff)) : 1;
}

static double trial(int k, double x, double y)
{
    const double w = omega_m(x, y, 4);
    return k < 8 ? w * w * member(RF_BIHARMONIC_EXTERIOR, k, x, y)
                 : w * w * (1 - w) * member(RF_BIHARMONIC_INTERIOR, k - 8, x, y);
}

static void test_stream_function_is_the_structure_with_the_coefficients(void **state)
{
    scene *s = *state;
    double c[18];
    pose_plane(s, circle(s, 0, 0, 1), RF_EQUATION_OSEEN, 0.5);
    rf_solution *solution = solve(s, 4, 8, 10, 1e-3);
    assert_int_equal(rf_solution_unknowns(solution), 18);
    assert_int_equal(rf_solution_method(solution), RF_METHOD_GALERKIN);
    assert_true(isnan(rf_solution_error_estimate(solution)));
    assert_int_equal(rf_solution_coefficients(solution, c), RF_OK);
    for (int i = 0; i < 12; i++) {
        const double r = 1 + 0.05 * i * i, x = r * cos(i), y = r * sin(i);
        double psi = pow(omega_m(x, y, 4), 2) * y * (1 - 1 / (r * r));
        for (int k = 0; k < 18; k++)
            psi += c[k] * trial(k, x, y);
        assert_near(field(solution, RF_FIELD_STREAM, x, y), psi, 1e-11);
    }
    assert_near(field(solution, RF_FIELD_VELOCITY_X, 1e80, 1e79), 1, 1e-14);
    assert_true(isnan(field(solution, RF_FIELD_STREAM, 0.5, 0)));
    rf_solution_release(solution);
}

/* The vorticity equation by differences of the public fields, and the midpoint rule. */
static void check_orthogonality(scene *s, rf_equation equation)
{
    enum { RINGS = 300, RAYS = 32 };
    const double h = 1e-3, reynolds = 3;
    double products[18] = {0}, sizes[18] = {0};
    pose_plane(s, circle(s, 0, 0, 1), equation, 1 / reynolds);
    rf_solution *solution = solve(s, 4, 8, 10, 1e-5);
    for (int i = 0; i < RINGS; i++)
        for (int j = 0; j < RAYS; j++) {
            const double r = 1 + 4 * (i + 0.5) / RINGS, x = r * cos(2 * M_PI * j / RAYS),
                         y = r * sin(2 * M_PI * j / RAYS);
            double z[5], u = 1, v = 0;
            scene_require(s, rf_solution_evaluate(solution, RF_FIELD_VORTICITY, 5,
                                                  (double[]){x, x + h, x - h, x, x},
                                                  (double[]){y, y, y, y + h, y - h}, z));
            if (equation == RF_EQUATION_NAVIER_STOKES)
                scene_require(s, rf_solution_velocity(solution, 1, &x, &y, &u, &v));
            const double residual = (z[1] + z[2] + z[3] + z[4] - 4 * z[0]) / (h * h) -
                                    reynolds * (u * (z[1] - z[2]) + v * (z[3] - z[4])) / (2 * h);
            for (int k = 0; k < 18; k++) {
                products[k] += r * residual * trial(k, x, y);
                sizes[k] += r * fabs(residual * trial(k, x, y));
            }
        }
    for (int k = 0; k < 18; k++)
        assert_near(products[k] / sizes[k], 0, 1e-4);
    rf_solution_release(solution);
}

static void test_residual_is_orthogonal_to_the_trial_functions(void **state)
{
    check_orthogonality(*state, RF_EQUATION_OSEEN);
    check_orthogonality(*state, RF_EQUATION_NAVIER_STOKES);
}

/* The method has an error of its own, which the manual tabulates. */
static void test_papers_squircle_has_no_slip_and_nearly_the_true_drag(void **state)
{
    scene *s = *state;
    pose_plane(s, superellipse(s, 0, 0, 1, 1, 8, 0), RF_EQUATION_NAVIER_STOKES, 0.1);
    rf_solution *solution = solve(s, 10, 48, 35, 1e-2);
    assert_near(drag(solution) / 2.126088, 1, 0.02);
    for (int i = 0; i < 10; i++) {
        const double x = -0.95 + 0.21 * i;
        assert_near(field(solution, RF_FIELD_SPEED, x, pow(1 - pow(x, 8), 0.125)), 0, 1e-10);
    }
    assert_true(field(solution, RF_FIELD_VELOCITY_X, 1.5, 0) < 0);
    rf_solution_release(solution);
}

static void test_moving_turning_and_scaling_change_only_the_units(void **state)
{
    scene *s = *state;
    const double angle = 2.1;
    double a[3], b[3];
    rf_geometry *body = ellipse(s, 0, 0, 1, 0.6, 0.5);
    pose_plane(s, body, RF_EQUATION_NAVIER_STOKES, 0.25);
    rf_solution *plain = solve(s, 5, 16, 14, 1e-5);
    pose_plane(s, moved(s, turned(s, scaled(s, body, 1e-3), angle), 0.02, -0.01),
               RF_EQUATION_NAVIER_STOKES, 0.25 * 3e-3);
    scene_require(s, rf_problem_set_uniform_stream(s->problem, 3 * cos(angle), 3 * sin(angle)));
    rf_solution *placed = solve(s, 5, 16, 14, 1e-5);
    scene_require(s, rf_solution_body(plain, 0, &a[0], &a[1], &a[2], NULL));
    scene_require(s, rf_solution_body(placed, 0, &b[0], &b[1], &b[2], NULL));
    assert_true(a[1] < 0 && a[2] > 0); /* nose down, it lifts downwards and turns broadside */
    assert_near(b[0] / 9e-3, a[0] * cos(angle) - a[1] * sin(angle), 1e-6);
    assert_near(b[1] / 9e-3, a[0] * sin(angle) + a[1] * cos(angle), 1e-6);
    assert_near(b[2] / 9e-6, a[2], 1e-6);
    rf_solution_release(plain);
    rf_solution_release(placed);
}

static void test_square_has_no_slip_up_to_its_corners(void **state)
{
    scene *s = *state;
    pose_plane(s, rectangle(s, -1, -1, 1, 1), RF_EQUATION_OSEEN, 0.2);
    rf_solution *solution = solve(s, 10, 12, 10, 1e-2);
    for (int i = 0; i <= 4; i++)
        assert_near(field(solution, RF_FIELD_SPEED, 1, -1 + i / 2.0), 0, 1e-10);
    assert_near(field(solution, RF_FIELD_VELOCITY_X, 0, 1e6), 1, 1e-5);
    rf_solution_release(solution);
}

static void test_a_start_saves_steps_and_leads_to_the_same_flow(void **state)
{
    scene *s = *state;
    rf_geometry *disc = circle(s, 0, 0, 1);
    double cold_steps, warm_steps;
    pose_plane(s, disc, RF_EQUATION_NAVIER_STOKES, 1 / 9.9);
    rf_solution *lower = solve(s, 10, 16, 14, 1e-5), *warm;
    pose_plane(s, disc, RF_EQUATION_NAVIER_STOKES, 0.1);
    rf_solution *cold = solve(s, 10, 16, 14, 1e-5);
    rf_solver *solver = galerkin(s, 10, 16, 14);
    scene_require(s, rf_solver_set_start(solver, lower));
    scene_require(s, rf_solver_solve(solver, s->problem, 1e-5, &warm));
    scene_require(s, rf_solution_statistic(cold, RF_STATISTIC_FACTORIZATIONS, &cold_steps));
    scene_require(s, rf_solution_statistic(warm, RF_STATISTIC_FACTORIZATIONS, &warm_steps));
    assert_true(warm_steps < cold_steps);
    assert_near(drag(warm), drag(cold), 1e-6);
    rf_solver_release(solver);
    rf_solution_release(lower);
    rf_solution_release(cold);
    rf_solution_release(warm);
}

static void check_refused(const scene *s, const rf_solver *solver, const char *words)
{
    rf_solution *solution;
    assert_int_equal(rf_solver_solve(solver, s->problem, 1e-3, &solution), RF_ERROR_UNSUPPORTED);
    assert_null(solution);
    assert_non_null(strstr(rf_context_message(s->context), words));
}

static void test_what_the_method_cannot_do_is_refused(void **state)
{
    scene *s = *state;
    rf_solver *solver = galerkin(s, 10, 4, 4);
    rf_geometry *disc = circle(s, 0, 0, 1);
    double x = 2, pressure;
    assert_int_equal(rf_solver_set_galerkin_cutoff(solver, NAN), RF_ERROR_ARGUMENT);
    assert_int_equal(rf_solver_set_galerkin_terms(solver, 0, 0), RF_ERROR_ARGUMENT);
    assert_int_equal(rf_solver_set_galerkin_terms(solver, 121, 1), RF_ERROR_ARGUMENT);
    pose_dfg(s);
    check_refused(s, solver, "unbounded plane");
    pose_plane(s, either(s, disc, circle(s, 3, 0, 1)), RF_EQUATION_OSEEN, 1);
    check_refused(s, solver, "one body");
    pose_plane(s, without(s, disc, circle(s, 0.4, 0, 0.8)), RF_EQUATION_OSEEN, 1);
    check_refused(s, solver, "star-shaped");
    pose_plane(s, disc, RF_EQUATION_OSEEN, 1);
    rf_solution *solution = solve(s, 10, 4, 4, 1e-3);
    assert_int_equal(rf_solution_evaluate(solution, RF_FIELD_PRESSURE, 1, &x, &x, &pressure),
                     RF_ERROR_UNSUPPORTED);
    scene_require(s, rf_problem_set_wall(s->problem, disc, 0, 0, 1));
    check_refused(s, solver, "at rest");
    rf_solution_release(solution);
    rf_solver_release(solver);
}

static int set_up(void **state)
{
    *state = scene_new();
    return 0;
}

static int tear_down(void **state)
{
    scene_free(*state);
    return 0;
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_families_are_the_papers_and_biharmonic),
        cmocka_unit_test(test_stream_function_is_the_structure_with_the_coefficients),
        cmocka_unit_test(test_residual_is_orthogonal_to_the_trial_functions),
        cmocka_unit_test(test_papers_squircle_has_no_slip_and_nearly_the_true_drag),
        cmocka_unit_test(test_moving_turning_and_scaling_change_only_the_units),
        cmocka_unit_test(test_square_has_no_slip_up_to_its_corners),
        cmocka_unit_test(test_a_start_saves_steps_and_leads_to_the_same_flow),
        cmocka_unit_test(test_what_the_method_cannot_do_is_refused),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
