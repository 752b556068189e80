/* Finite differences against series, closed forms, and the default methods. */
#include "solving.h"

typedef struct {
    double tolerance, spacing, relaxation;
    rf_stencil stencil;
    rf_goal goal;
    size_t max_unknowns, max_sweeps;
} settings;

static rf_status try_fd(const scene *s, settings given, rf_solution **solution)
{
    rf_solver *solver;
    assert_ok(s, rf_solver_create(s->context, &solver));
    assert_ok(s, rf_solver_set_method(solver, RF_METHOD_FD));
    assert_ok(s, rf_solver_set_goal(solver, given.goal));
    assert_ok(s, rf_solver_set_fd_stencil(solver, given.stencil));
    assert_ok(s, rf_solver_set_fd_spacing(solver, given.spacing));
    assert_ok(s, rf_solver_set_fd_relaxation(solver, given.relaxation));
    if (given.max_unknowns)
        assert_ok(s, rf_solver_set_max_unknowns(solver, given.max_unknowns));
    if (given.max_sweeps)
        assert_ok(s, rf_solver_set_fd_max_sweeps(solver, given.max_sweeps));
    const rf_status status =
        rf_solver_solve(solver, s->problem, given.tolerance ? given.tolerance : 1e-8, solution);
    rf_solver_release(solver);
    return status;
}

static rf_solution *by_fd(const scene *s, settings given)
{
    rf_solution *solution;
    assert_ok(s, try_fd(s, given, &solution));
    assert_int_equal(rf_solution_method(solution), RF_METHOD_FD);
    assert_true(given.spacing > 0 || rf_solution_error_estimate(solution) <= given.tolerance);
    return solution;
}

/* The true error, which the estimate must cover. */
static double error_of(const scene *s, settings given, double (*exact)(double, double))
{
    rf_solution *solution = by_fd(s, given);
    const double error = scattered_error(s, solution, exact);
    assert_small(error, rf_solution_error_estimate(solution));
    rf_solution_release(solution);
    return error;
}

static double order_of(const scene *s, rf_stencil stencil, double spacing,
                       double (*exact)(double, double))
{
    return log2(error_of(s, (settings){.stencil = stencil, .spacing = spacing}, exact) /
                error_of(s, (settings){.stencil = stencil, .spacing = spacing / 2}, exact));
}

static size_t iterations(const scene *s, const rf_solution *solution)
{
    size_t count;
    assert_ok(s, rf_solution_fd_residuals(solution, 0, NULL, &count));
    return count;
}

static double ripple(double x, double y)
{
    return exp(4 * x) * sin(4 * y + 1);
}

static void pose_ripple(scene *s, rf_geometry *region)
{
    static formula value = {ripple};
    pose(s, region, RF_EQUATION_POISSON, 1);
    assert_ok(s, rf_problem_set_value_function(s->problem, region, call_formula, &value, NULL));
}

static void pose_hot_square(scene *s)
{
    pose(s, rectangle(s, 0, 0, 1, 1), RF_EQUATION_POISSON, 1);
    assert_ok(s, rf_problem_set_value(s->problem, side(s, s->fluid, "right"), 1));
}

static void test_each_stencil_has_its_order_with_straight_and_curved_walls(void **state)
{
    scene *s = *state;
    rf_geometry *regions[] = {rectangle(s, 0, 0, 1, 1), ellipse(s, 0, 0, 0.7, 0.5, 0.3)};
    for (size_t k = 0; k < COUNT(regions); k++) {
        pose_ripple(s, regions[k]);
        assert_near(order_of(s, RF_STENCIL_FIVE_POINT, 1 / 32.0, ripple), 2, 0.2);
        assert_near(order_of(s, RF_STENCIL_EIGHT_MEAN, 1 / 32.0, ripple), 2, 0.2);
        assert_near(order_of(s, RF_STENCIL_NINE_POINT, 1 / 32.0, ripple), 6, 0.4);
    }
}

static void test_source_and_every_kind_of_condition_keep_the_order(void **state)
{
    scene *s = *state;
    pose_wave(s);
    assert_near(order_of(s, RF_STENCIL_FIVE_POINT, 1 / 40.0, wave), 2, 0.2);
    assert_true(order_of(s, RF_STENCIL_NINE_POINT, 1 / 40.0, wave) > 3.5);
}

static void test_square_with_one_hot_side_matches_fourier_series(void **state)
{
    scene *s = *state;
    double through_left = 0;
    pose_hot_square(s);
    error_of(s, (settings){.tolerance = 1e-3, .stencil = RF_STENCIL_FIVE_POINT}, hot_side_series);
    error_of(s, (settings){.tolerance = 1e-8}, hot_side_series);
    for (int n = 1; n < 20; n += 2)
        through_left -= 8 / (n * M_PI * sinh(n * M_PI));
    rf_solution *solution = by_fd(s, (settings){.spacing = 1 / 32.0});
    assert_near(flux(solution, side(s, s->fluid, "left")), through_left, 1e-6);
    assert_small(flux(solution, s->fluid), 1e-6);
    assert_near(field_at(s, solution, RF_FIELD_SCALAR, 1, 0.001), 1, 0);
    rf_solution_release(solution);
}

/* The nine equations of the five-point rule, solved by hand. */
static void test_coarse_square_has_the_textbook_values(void **state)
{
    scene *s = *state;
    const double inner[2][3] = {{1 / 14.0, 3 / 16.0, 3 / 7.0}, {11 / 112.0, 1 / 4.0, 59 / 112.0}};
    double x[25], y[25], values[25];
    pose_hot_square(s);
    rf_solution *solution = by_fd(s, (settings){.spacing = 0.25, .stencil = RF_STENCIL_FIVE_POINT});
    assert_int_equal(rf_solution_unknowns(solution), 25);
    assert_true(isnan(rf_solution_error_estimate(solution)));
    assert_ok(s, rf_solution_fd_nodes(solution, x, y));
    assert_ok(s, rf_solution_coefficients(solution, values));
    for (int j = 1; j <= 3; j++)
        for (int i = 1; i <= 3; i++) {
            assert_small(hypot(x[5 * j + i] - i / 4.0, y[5 * j + i] - j / 4.0), 1e-15);
            assert_near(values[5 * j + i], inner[j == 2][i - 1], 1e-14);
            assert_near(field_at(s, solution, RF_FIELD_SCALAR, i / 4.0, j / 4.0),
                        inner[j == 2][i - 1], 1e-12);
        }
    rf_solution_release(solution);
}

/* By Young's theory, Gauss-Seidel gains cos^2(pi h) a sweep, and the best factor far more. */
static void test_relaxation_converges_at_the_rate_of_theory(void **state)
{
    scene *s = *state;
    const double h = 1 / 32.0;
    double history[501];
    size_t count;
    settings given = {.spacing = h, .relaxation = 1, .stencil = RF_STENCIL_FIVE_POINT};
    pose_hot_square(s);
    rf_solution *plain = by_fd(s, given), *cut_short;
    given.relaxation = 2 / (1 + sin(M_PI * h));
    rf_solution *fast = by_fd(s, given);
    assert_ok(s, rf_solution_fd_residuals(plain, COUNT(history), history, &count));
    assert_near(history[500] / history[499], pow(cos(M_PI * h), 2), 1e-5);
    assert_true(10 * iterations(s, fast) < count);
    assert_near(field_at(s, plain, RF_FIELD_SCALAR, 0.5, 0.5), 0.25, 1e-8);
    assert_near(field_at(s, fast, RF_FIELD_SCALAR, 0.5, 0.5), 0.25, 1e-8);
    given = (settings){.spacing = h, .relaxation = 1, .max_sweeps = 20};
    assert_refused(s, try_fd(s, given, &cut_short), RF_UNMET_ITERATIONS, "budget");
    assert_int_equal(iterations(s, cut_short), 20);
    assert_small(scattered_error(s, cut_short, hot_side_series),
                 rf_solution_error_estimate(cut_short));
    rf_solution_release(plain);
    rf_solution_release(fast);
    rf_solution_release(cut_short);
}

static void test_multigrid_takes_no_more_cycles_on_a_finer_grid(void **state)
{
    scene *s = *state;
    pose_wave(s);
    rf_solution *coarse = by_fd(s, (settings){.spacing = 1 / 25.0}),
                *fine = by_fd(s, (settings){.spacing = 1 / 200.0});
    assert_in_range(iterations(s, fine), 1, iterations(s, coarse) + 3);
    rf_solution_release(coarse);
    rf_solution_release(fine);
}

static void test_no_stencil_reaches_through_a_thin_blade(void **state)
{
    scene *s = *state;
    pose_blade(s, true);
    assert_small(error_of(s, (settings){.spacing = 1 / 50.0}, blade_potential), 0.01);
    pose_blade(s, false);
    assert_small(error_of(s, (settings){.spacing = 1 / 50.0}, blade_stream), 0.01);
}

static void test_reentrant_corner_is_unmet_with_an_honest_estimate(void **state)
{
    scene *s = *state;
    rf_solution *solution;
    pose_corner_mode(s);
    assert_refused(s, try_fd(s, (settings){.tolerance = 1e-6, .max_unknowns = 20000}, &solution),
                   RF_UNMET_UNKNOWNS, "budget");
    const double estimate = rf_solution_error_estimate(solution);
    assert_near(log10(estimate / scattered_error(s, solution, corner_mode)), 0.5, 0.5);
    rf_solution_release(solution);
}

static void test_flux_at_a_corner_converges_with_twice_its_exponent(void **state)
{
    scene *s = *state;
    double errors[2];
    pose_corner_mode(s);
    for (int k = 0; k < 2; k++) {
        rf_solution *solution = by_fd(s, (settings){.spacing = k ? 1 / 32.0 : 1 / 16.0});
        errors[k] = flux(solution, edge(s, s->fluid, 0)) + 1;
        rf_solution_release(solution);
    }
    assert_near(log2(errors[0] / errors[1]), 2 / 3.0, 0.1);
}

static void test_fluxes_alone_give_zero_mean_and_must_balance(void **state)
{
    scene *s = *state;
    rf_solution *solution;
    pose(s, circle(s, 0, 0, 1), RF_EQUATION_POISSON, 1);
    assert_ok(s, rf_problem_set_source(s->problem, 4));
    assert_ok(s, rf_problem_set_flux(s->problem, s->fluid, -2));
    error_of(s, (settings){.tolerance = 1e-8}, bowl);
    assert_ok(s, rf_problem_set_flux(s->problem, s->fluid, -2.001));
    assert_refused(s, try_fd(s, (settings){.tolerance = 1e-6}, &solution), RF_ERROR_PROBLEM,
                   "balance");
}

static int magnus_velocity(void *context, size_t count, const double *x, const double *y, double *u,
                           double *v)
{
    return (int)rf_disc_flow(context, 0, 0, 0.7, 1, 3, count, x, y, NULL, u, v);
}

static void test_rotating_cylinder_matches_closed_form_in_field_and_force(void **state)
{
    scene *s = *state;
    rf_geometry *box = rectangle(s, -2, -1.8, 2.3, 2), *disc = circle(s, 0, 0, 0.7);
    pose(s, without(s, box, disc), RF_EQUATION_POTENTIAL, 1);
    assert_ok(s, rf_problem_set_density(s->problem, 1.2));
    assert_ok(s, rf_problem_set_inflow(s->problem, box, magnus_velocity, s->context, NULL));
    assert_ok(s, rf_problem_set_circulation(s->problem, disc, 3));
    rf_solution *solution = by_fd(s, (settings){.tolerance = 1e-6, .goal = RF_GOAL_FIELD});
    assert_small(cabs(force(solution, disc) + 3.6 * I), 1e-6);
    assert_small(figures_of(s, solution, disc).torque, 1e-6);
    for (int k = 0; k < 100; k++) {
        const double complex z = 0.7 * (1 + k % 10 * 0.15) * cexp(0.77 * I * k),
                             q = 1 - 0.49 / (z * z) - 1.5 * I / (M_PI * z);
        assert_near(field_at(s, solution, RF_FIELD_VELOCITY_X, creal(z), cimag(z)), creal(q), 2e-5);
        assert_near(field_at(s, solution, RF_FIELD_VELOCITY_Y, creal(z), cimag(z)), -cimag(q),
                    2e-5);
    }
    rf_solution_release(solution);
}

static void assert_agrees_with_panels(const scene *s, double tolerance, const rf_geometry *wall)
{
    rf_solution *grid = by_fd(s, (settings){.tolerance = tolerance}),
                *panels = solved(s, RF_GOAL_FORCES, 1e-6);
    const rf_geometry *body = s->bodies[0];
    const double size = cabs(force(panels, body));
    assert_small(cabs(force(grid, body) - force(panels, body)), tolerance * size);
    assert_relative(circulation(grid, body), circulation(panels, body), tolerance);
    assert_relative(figures_of(s, grid, body).psi, figures_of(s, panels, body).psi, tolerance);
    assert_small(cabs(force(grid, wall) - force(panels, wall)), tolerance * size);
    rf_solution_release(grid);
    rf_solution_release(panels);
}

static void pose_duct(scene *s, rf_geometry *box, rf_geometry *bodies)
{
    pose(s, without(s, box, bodies), RF_EQUATION_POTENTIAL, 1);
    assert_ok(s, rf_problem_set_uniform_inflow(s->problem, side(s, box, "left"), 1, 0));
    assert_ok(s, rf_problem_set_outflow(s->problem, side(s, box, "right")));
}

static void test_two_bodies_and_two_outflows_agree_with_panels(void **state)
{
    scene *s = *state;
    rf_geometry *box = rectangle(s, 0, 0, 3, 2), *vent = rectangle(s, 2, 1, 3, 3);
    rf_geometry *region = either(s, box, vent), *second = circle(s, 2, 0.7, 0.3);
    s->bodies[0] = ellipse(s, 0.9, 1.1, 0.4, 0.3, 0.5);
    pose(s, without(s, region, either(s, s->bodies[0], second)), RF_EQUATION_POTENTIAL, 1);
    assert_ok(s, rf_problem_set_uniform_inflow(s->problem, side(s, box, "left"), 1, 0));
    assert_ok(s, rf_problem_set_outflow(s->problem, side(s, box, "bottom")));
    assert_ok(s, rf_problem_set_outflow(s->problem, side(s, vent, "top")));
    assert_ok(s, rf_problem_set_circulation(s->problem, s->bodies[0], -2));
    assert_agrees_with_panels(s, 1e-2, side(s, box, "left"));
}

static void test_kutta_condition_agrees_with_panels(void **state)
{
    scene *s = *state;
    rf_geometry *box = rectangle(s, -2, -1, 2, 1), *nose = circle(s, 0, 0, 0.3);
    s->bodies[0] = nose;
    pose_duct(s, box, nose);
    assert_ok(s, rf_problem_set_kutta_at(s->problem, nose, 1, -0.4));
    assert_agrees_with_panels(s, 1e-3, side(s, box, "top"));
    rf_geometry *tail =
        polygon(s, 3, (double[]){0.1, 0.9, 0.1}, (double[]){-sqrt(0.08), 0, sqrt(0.08)});
    s->bodies[0] = turned(s, either(s, nose, tail), -0.3);
    pose_duct(s, box, s->bodies[0]);
    assert_ok(s, rf_problem_set_kutta(s->problem, s->bodies[0]));
    assert_agrees_with_panels(s, 0.1, side(s, box, "top"));
}

static void test_what_a_grid_cannot_do_is_refused(void **state)
{
    scene *s = *state;
    rf_geometry *box = rectangle(s, 0, 0, 1, 1);
    rf_solution *solution;
    double spacing;
    pose_poiseuille(s);
    assert_refused(s, try_fd(s, (settings){0}, &solution), RF_ERROR_UNSUPPORTED, "only potential");
    pose_plane(s, box, RF_EQUATION_POTENTIAL, 1);
    assert_refused(s, try_fd(s, (settings){0}, &solution), RF_ERROR_UNSUPPORTED, "bounded");
    pose_ripple(s, without(s, box, circle(s, 0.5, 0.2001, 0.2)));
    assert_refused(s, try_fd(s, (settings){.spacing = 0.01}, &solution), RF_ERROR_ARGUMENT,
                   "near (0.5");
    assert_refused(s, try_fd(s, (settings){0}, &solution), RF_ERROR_LIMIT, "0.0001");
    pose_ripple(s, box);
    assert_refused(s, try_fd(s, (settings){.spacing = 1e-300}, &solution), RF_ERROR_LIMIT,
                   "memory");
    solution = solved(s, RF_GOAL_AUTOMATIC, 1e-2);
    assert_refused(s, rf_solution_fd_spacing(solution, &spacing), RF_ERROR_UNSUPPORTED, "grid");
    rf_solution_release(solution);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scene_test(test_each_stencil_has_its_order_with_straight_and_curved_walls),
        scene_test(test_source_and_every_kind_of_condition_keep_the_order),
        scene_test(test_square_with_one_hot_side_matches_fourier_series),
        scene_test(test_coarse_square_has_the_textbook_values),
        scene_test(test_relaxation_converges_at_the_rate_of_theory),
        scene_test(test_multigrid_takes_no_more_cycles_on_a_finer_grid),
        scene_test(test_no_stencil_reaches_through_a_thin_blade),
        scene_test(test_reentrant_corner_is_unmet_with_an_honest_estimate),
        scene_test(test_flux_at_a_corner_converges_with_twice_its_exponent),
        scene_test(test_fluxes_alone_give_zero_mean_and_must_balance),
        scene_test(test_rotating_cylinder_matches_closed_form_in_field_and_force),
        scene_test(test_two_bodies_and_two_outflows_agree_with_panels),
        scene_test(test_kutta_condition_agrees_with_panels),
        scene_test(test_what_a_grid_cannot_do_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
