/* Kohr's formulation on constant elements, and the strip's Green functions. */
#include "elements.h"

static rf_solution *solve_on(bench *b, size_t elements, rf_wall_closure closure)
{
    rf_solution **solution = slot(b);
    assert_ok(b->s, rf_solver_solve_constant_elements(b->solver, b->s->problem, elements, closure,
                                                      solution));
    return *solution;
}

static double wall_slip(const rf_solution *solution)
{
    double largest = 0;
    for (int k = -12; k <= 12; k++)
        largest = fmax(largest, at(solution, RF_FIELD_SPEED, k / 3.0, k % 2 ? 4 : 0));
    return largest;
}

static void assert_second_order(double coarse, double fine, double exact)
{
    assert_near(log2((coarse - exact) / (fine - exact)), 2, 0.15);
}

static void test_loads_converge_to_the_references_at_second_order(void **state)
{
    bench *b = *state;
    pose_strip_disc(b->s, 2);
    load coarse = first_body(solve_on(b, 60, RF_WALL_CLOSURE_NO_SLIP)),
         fine = first_body(solve_on(b, 120, RF_WALL_CLOSURE_NO_SLIP));
    assert_second_order(coarse.x, fine.x, 352.95320256);
    assert_near(coarse.psi, 16.0 / 3, 1e-8);
    pose_strip_disc(b->s, 2.5);
    coarse = first_body(solve_on(b, 60, RF_WALL_CLOSURE_NO_SLIP));
    fine = first_body(solve_on(b, 120, RF_WALL_CLOSURE_NO_SLIP));
    assert_second_order(coarse.x, fine.x, 255.37990464);
    assert_second_order(coarse.torque, fine.torque, 37.92955375);
    assert_second_order(coarse.psi, fine.psi, 9.916192976);
}

static void test_repaired_walls_stop_slipping_and_published_ones_do_not(void **state)
{
    bench *b = *state;
    pose_strip_disc(b->s, 2);
    const double coarse = wall_slip(solve_on(b, 30, RF_WALL_CLOSURE_NO_SLIP));
    assert_small(wall_slip(solve_on(b, 60, RF_WALL_CLOSURE_NO_SLIP)), fmin(coarse / 3, 0.03));
    const rf_solution *published = solve_on(b, 120, RF_WALL_CLOSURE_PUBLISHED);
    assert_true(wall_slip(published) > 4 && first_body(published).x < 0.7 * 352.95320256);
    assert_true(isnan(rf_solution_error_estimate(published)));
}

static void test_moving_bodies_have_the_flow_of_the_high_order_elements(void **state)
{
    bench *b = *state;
    scene *s = b->s;
    rf_geometry *oval = ellipse(s, 0, 1.7, 0.8, 0.5, 0.5);
    pose_obstacle(s, either(s, oval, circle(s, 2.5, 2.6, 0.5)));
    assert_ok(s, rf_problem_set_poiseuille_stream(s->problem, -2));
    assert_ok(s, rf_problem_set_wall(s->problem, oval, 1, 2, 3));
    const rf_solution *exact = solve(b, 1e-8), *rough = solve_on(b, 80, RF_WALL_CLOSURE_NO_SLIP);
    const double xs[] = {-100, -3, 1.5, 5, 100};
    assert_small(force_error(s, rough, exact, 0.8), 3e-3);
    for (size_t k = 0; k < COUNT(xs); k++)
        for (rf_field field = RF_FIELD_STREAM; field <= RF_FIELD_PRESSURE; field++)
            assert_near(at(rough, field, xs[k], 1), at(exact, field, xs[k], 1),
                        field == RF_FIELD_PRESSURE ? 0.2 : 0.03);
    assert_true(isnan(at(rough, RF_FIELD_STREAM, 0, 1.7)));
}

static void test_drag_coefficient_is_that_of_the_paper_corrected(void **state)
{
    bench *b = *state;
    double coefficient;
    pose_strip_disc(b->s, 2);
    assert_ok(b->s, rf_problem_set_density(b->s->problem, 0.8));
    assert_ok(b->s,
              rf_solution_strip_drag_coefficient(solve(b, 1e-9), b->s->bodies[0], 1, &coefficient));
    assert_relative(coefficient, 352.95320256 / (0.4 * 256), 1e-9);
    pose_couette(b->s);
    assert_refused(
        b->s, rf_solution_strip_drag_coefficient(solve(b, 0.1), b->s->bodies[0], 1, &coefficient),
        RF_ERROR_PROBLEM, "Poiseuille");
}

/* F = -sum of sin (n pi y / l) sin (n pi eta / l) e^(-n pi |X| / l) / (n pi). */
static void test_green_functions_match_the_sine_series_however_far(void **state)
{
    const bench *b = *state;
    const double x[] = {1.5, -3, 800, 1e4, 1e300, 1, 2, 2}, y[] = {1, 3.9, 2, 2, 2, 2.5, 4, 4.1};
    double f[COUNT(x)], g[COUNT(x)];
    assert_ok(b->s, rf_strip_green(b->s->context, 4, 1, 2.5, COUNT(x), x, y, f, g));
    for (int i = 0; i < 4; i++) {
        double sum = 0;
        for (int n = 1; n < 200; n++)
            sum -= sin(n * M_PI * y[i] / 4) * sin(n * M_PI * 2.5 / 4) *
                   exp(-n * M_PI * fabs(x[i] - 1) / 4) / (n * M_PI);
        assert_relative(f[i], sum, 1e-12);
        assert_relative(g[i], sum * (pow(x[i] - 1, 2) + pow(y[i] - 2.5, 2)) / 4, 1e-12);
    }
    assert_true(f[4] == 0 && g[4] == 0 && f[5] == -INFINITY && g[5] == 0);
    assert_true(f[6] == 0 && g[6] == 0 && isnan(f[7]) && isnan(g[7]));
}

static void assert_not_solved(bench *b, size_t elements, rf_status status, const char *words)
{
    assert_refused(b->s,
                   rf_solver_solve_constant_elements(b->solver, b->s->problem, elements,
                                                     RF_WALL_CLOSURE_NO_SLIP, slot(b)),
                   status, words);
}

static void test_what_the_formulation_cannot_do_is_refused(void **state)
{
    bench *b = *state;
    pose_couette(b->s);
    assert_not_solved(b, 20, RF_ERROR_UNSUPPORTED, "infinite channel");
    pose_strip_disc(b->s, 0.5);
    assert_not_solved(b, 20, RF_ERROR_UNSUPPORTED, "clear of its walls");
    pose_regular_polygon(b->s, 6);
    assert_not_solved(b, 2, RF_ERROR_ARGUMENT, "at least 3");
    assert_not_solved(b, 5, RF_ERROR_ARGUMENT, "6 sides");
    assert_not_solved(b, 10000, RF_ERROR_LIMIT, "budgets");
    assert_not_solved(b, SIZE_MAX, RF_ERROR_LIMIT, "budgets");
    rf_geometry *block = rectangle(b->s, 0, 1, 1, 2);
    pose_obstacle(b->s, block);
    assert_ok(b->s, rf_problem_set_wall(b->s->problem, side(b->s, block, "top"), 1, 0, 0));
    assert_not_solved(b, 20, RF_ERROR_UNSUPPORTED, "rigid body");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(test_loads_converge_to_the_references_at_second_order),
        TEST(test_repaired_walls_stop_slipping_and_published_ones_do_not),
        TEST(test_moving_bodies_have_the_flow_of_the_high_order_elements),
        TEST(test_drag_coefficient_is_that_of_the_paper_corrected),
        TEST(test_green_functions_match_the_sine_series_however_far),
        TEST(test_what_the_formulation_cannot_do_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
