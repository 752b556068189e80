/* Functionals and timeouts from C, in Poiseuille flow. */
#include "check.h"

typedef struct {
    rf_geometry *inlet, *outlet;
} openings;

/* A channel 3 long and 1 wide with a peak speed of 1, so the pressure is 8 (3 - x). */
static openings pose_pipe(scene *s)
{
    rf_geometry *box;
    openings ends;
    assert_ok(s, rf_geometry_rectangle(s->context, 0, 0, 3, 1, &box));
    assert_ok(s, rf_geometry_side(box, "left", &ends.inlet));
    assert_ok(s, rf_geometry_side(box, "right", &ends.outlet));
    assert_ok(s, rf_problem_create(box, RF_EQUATION_STOKES, &s->problem));
    assert_ok(s, rf_problem_set_parabolic_inflow(s->problem, ends.inlet, 1));
    assert_ok(s, rf_problem_set_outflow(s->problem, ends.outlet));
    rf_geometry_release(box);
    return ends;
}

static void release_openings(openings ends)
{
    rf_geometry_release(ends.inlet);
    rf_geometry_release(ends.outlet);
}

static void test_a_callers_functional_has_a_value_and_an_error(void **state)
{
    scene *s = *state;
    const openings ends = pose_pipe(s);
    const double x[] = {1, 2}, y[] = {0.3, 0}, weights[] = {2, -1};
    rf_functional *sum, *port, *goal;
    rf_solver *solver;
    rf_solution *solution;
    assert_ok(s, rf_functional_sum(s->context, RF_FIELD_PRESSURE, 2, x, y, weights, &sum));
    assert_ok(s, rf_functional_port_pressure(ends.inlet, &port));
    assert_ok(s, rf_functional_combine(sum, 1, port, 0.5, &goal));
    rf_functional_release(sum);
    assert_ok(s, rf_solver_create(s->context, &solver));
    assert_ok(s, rf_solver_add_functional(solver, goal));
    assert_ok(s, rf_solver_solve(solver, s->problem, 1e-7, &solution));
    rf_solver_release(solver);
    own_solution(s, solution);

    double value, error;
    assert_int_equal(rf_functional_size(goal), 1);
    assert_ok(s, rf_solution_value(solution, goal, &value));
    assert_ok(s, rf_solution_error(solution, goal, &error));
    assert_relative(value, 2 * 16 - 8 + 0.5 * 24, 1e-7);
    assert_small(error, 1e-7 * value);
    assert_refused(s, rf_solution_error(solution, port, &error), RF_ERROR_UNSUPPORTED, "goal");
    assert_ok(s, rf_solution_flux(solution, ends.outlet, &value));
    assert_relative(value, 2.0 / 3, 1e-12);
    rf_functional_release(port);
    rf_functional_release(goal);
    release_openings(ends);
}

static void test_a_timeout_leaves_no_solution_and_a_usable_solver(void **state)
{
    scene *s = *state;
    release_openings(pose_pipe(s));
    rf_solver *solver;
    rf_solution *solution = NULL;
    assert_ok(s, rf_solver_create(s->context, &solver));
    assert_ok(s, rf_solver_set_timeout(solver, 1e-9));
    assert_refused(s, rf_solver_solve(solver, s->problem, 1e-6, &solution), RF_ERROR_TIMEOUT,
                   "timeout");
    assert_null(solution);
    assert_ok(s, rf_solver_set_timeout(solver, INFINITY));
    assert_ok(s, rf_solver_solve(solver, s->problem, 1e-6, &solution));
    assert_relative(field_at(s, own_solution(s, solution), RF_FIELD_PRESSURE, 1, 0.5), 16, 1e-6);
    rf_solver_release(solver);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scene_test(test_a_callers_functional_has_a_value_and_an_error),
        scene_test(test_a_timeout_leaves_no_solution_and_a_usable_solver),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
