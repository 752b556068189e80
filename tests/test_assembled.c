/* Solving on a given basis: superposition, continuation, warm starts and cancelling. */
#include "check.h"

static double statistic(const scene *s, const rf_solution *solution, rf_statistic which)
{
    double value;
    assert_ok(s, rf_solution_statistic(solution, which, &value));
    return value;
}

static rf_solution *superposed(scene *s, const rf_basis *basis)
{
    rf_solution *solution;
    assert_ok(s, rf_solver_superpose(default_solver(s), assembler_on(s, basis), &solution));
    return own_solution(s, solution);
}

static void test_superposition_equals_the_coupled_solve_from_one_factorisation(void **state)
{
    scene *s = *state;
    pose_two_discs(s);
    for (int equation = RF_EQUATION_STOKES; equation <= RF_EQUATION_OSEEN; equation++) {
        pose(s, s->fluid, (rf_equation)equation, 0.3);
        assert_ok(s, rf_problem_set_wall(s->problem, s->bodies[0], 1, 0.5, 2));
        if (equation == RF_EQUATION_OSEEN)
            assert_ok(s, rf_problem_set_uniform_stream(s->problem, 1, 0));
        const rf_basis *basis = uniform_basis(s, 4, 24, 12);
        const rf_solution *solution = superposed(s, basis);
        assert_small(force_error(s, solution, solution_on(s, basis), 0.3), 1e-10);
        assert_near(statistic(s, solution, RF_STATISTIC_FACTORIZATIONS), 1, 0);
    }
}

static void test_components_are_one_on_their_own_body_and_sum_to_the_flow(void **state)
{
    scene *s = *state;
    pose_two_discs(s);
    const rf_solution *whole = superposed(s, uniform_basis(s, 4, 24, 12));
    double sums[RF_FIELD_PRESSURE + 1] = {0};
    for (size_t k = 0; k < 3; k++) {
        rf_solution *component;
        double alpha, psi;
        assert_ok(s, rf_solution_component(whole, k, &alpha, &component));
        own_solution(s, component);
        for (size_t body = 0; body < 2; body++) {
            assert_ok(s, rf_solution_body(component, body, NULL, NULL, NULL, &psi));
            assert_near(psi, k == body + 1, 1e-14);
        }
        assert_near(field_at(s, component, RF_FIELD_STREAM, 2, 2), k ? 0 : 2, 1e-14);
        for (int field = 0; field <= RF_FIELD_PRESSURE; field++)
            sums[field] += alpha * field_at(s, component, (rf_field)field, 1.8, 0.5);
    }
    for (int field = 0; field <= RF_FIELD_PRESSURE; field++)
        if (field != RF_FIELD_SPEED)
            assert_relative(sums[field], field_at(s, whole, (rf_field)field, 1.8, 0.5), 1e-9);
}

static void test_superposition_without_bodies_is_the_flow_itself(void **state)
{
    scene *s = *state;
    pose_stirred(s);
    assert_small(field_error(s, superposed(s, uniform_basis(s, 4, 3, 3)), stirred_velocity, NULL),
                 1e-9);
}

typedef struct {
    int calls, cancel_at, destroyed;
    double highest_reynolds;
} watcher;

static int watch(void *user, int step, size_t unknowns, double reynolds, double estimate)
{
    watcher *seen = user;
    (void)step;
    (void)estimate;
    assert_true(unknowns > 0);
    seen->highest_reynolds = fmax(seen->highest_reynolds, reynolds);
    return ++seen->calls == seen->cancel_at;
}

static void forget(void *user)
{
    ((watcher *)user)->destroyed++;
}

static void test_continuation_reaches_the_cavity_at_reynolds_1000(void **state)
{
    scene *s = *state;
    watcher seen = {0};
    rf_solver *solver = default_solver(s);
    rf_solution *solution;
    pose_cavity(s, 1000);
    assert_ok(s, rf_solver_set_progress(solver, watch, &seen, NULL));
    assert_ok(s, rf_solver_solve_assembled(solver,
                                           assembler_on(s, graded_basis(s, 5, 0.01, 0.04, 1.4)),
                                           1e-8, &solution));
    /* Botella and Peyret's value. */
    assert_relative(field_at(s, own_solution(s, solution), RF_FIELD_STREAM, 0.5308, 0.5652),
                    -0.1189366, 1e-4);
    assert_relative(seen.highest_reynolds, 1000, 1e-9);
}

static void test_warm_start_from_another_basis_saves_iterations(void **state)
{
    scene *s = *state;
    rf_solver *solver = default_solver(s);
    rf_solution *warm;
    pose_cavity(s, 380);
    assert_ok(s, rf_solver_set_start(solver, solution_on(s, uniform_basis(s, 4, 14, 14))));
    pose_cavity(s, 400);
    const rf_basis *basis = uniform_basis(s, 3, 20, 20);
    const rf_solution *cold = solution_on(s, basis);
    assert_ok(s, rf_solver_solve_assembled(solver, assembler_on(s, basis), 0, &warm));
    assert_small(field_error(s, own_solution(s, warm), NULL, cold), 1e-10);
    assert_true(statistic(s, warm, RF_STATISTIC_FACTORIZATIONS) <
                statistic(s, cold, RF_STATISTIC_FACTORIZATIONS));
}

static void test_progress_callback_can_cancel_at_every_step(void **state)
{
    scene *s = *state;
    rf_solver *solver = default_solver(s);
    rf_solution *solution;
    watcher seen = {0};
    pose_cavity(s, 200);
    const rf_assembler *assembler = assembler_on(s, uniform_basis(s, 3, 8, 8));
    assert_ok(s, rf_solver_set_progress(solver, watch, &seen, forget));
    assert_ok(s, rf_solver_solve_assembled(solver, assembler, 0, &solution));
    own_solution(s, solution);
    assert_true(seen.calls > 3);
    for (int step = seen.calls; step > 0; step--) {
        seen = (watcher){.cancel_at = step};
        assert_refused(s, rf_solver_solve_assembled(solver, assembler, 0, &solution),
                       RF_ERROR_CANCELLED, "cancel");
        assert_null(solution);
        assert_int_equal(seen.calls, step);
    }
    assert_ok(s, rf_solver_set_progress(solver, NULL, NULL, NULL));
    assert_int_equal(seen.destroyed, 1);
}

static void test_newton_failure_gives_the_last_reynolds_number_reached(void **state)
{
    scene *s = *state;
    rf_solution *solution;
    pose_channel(s, 4, 2, circle(s, 1, 0.9, 0.4), RF_EQUATION_NAVIER_STOKES, 1e-5, 1);
    assert_refused(s,
                   rf_solver_solve_assembled(
                       default_solver(s), assembler_on(s, uniform_basis(s, 3, 8, 4)), 0, &solution),
                   RF_ERROR_DIVERGED, "last Reynolds number reached was ");
    assert_null(solution);
    const double reached = strtod(strstr(rf_context_message(s->context), " was ") + 5, NULL);
    assert_true(reached > 1 && reached < 8e4);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scene_test(test_superposition_equals_the_coupled_solve_from_one_factorisation),
        scene_test(test_components_are_one_on_their_own_body_and_sum_to_the_flow),
        scene_test(test_superposition_without_bodies_is_the_flow_itself),
        scene_test(test_continuation_reaches_the_cavity_at_reynolds_1000),
        scene_test(test_warm_start_from_another_basis_saves_iterations),
        scene_test(test_progress_callback_can_cancel_at_every_step),
        scene_test(test_newton_failure_gives_the_last_reynolds_number_reached),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
