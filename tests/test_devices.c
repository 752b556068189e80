/* Ports, depth and the conductance from C, in a straight channel between two plates. */
#include "check.h"

static const double LENGTH = 3, DEPTH = 0.2;

/* The flow for a unit of pressure, at a viscosity of 1. */
static double conductance(void)
{
    const double rate = sqrt(12) / DEPTH;
    return DEPTH / (LENGTH * rate * rate) * (1 - 2 / rate * tanh(rate / 2));
}

static void pose_plates(scene *s, const rf_geometry *ends[2])
{
    pose(s, rectangle(s, 0, 0, LENGTH, 1), RF_EQUATION_STOKES, 1);
    ends[0] = side(s, s->fluid, "left");
    ends[1] = side(s, s->fluid, "right");
    assert_ok(s, rf_problem_set_depth(s->problem, DEPTH));
}

static void test_a_pump_builds_the_pressure_that_its_flow_needs(void **state)
{
    scene *s = *state;
    const rf_geometry *ends[2];
    rf_solution *solution;
    double value;
    pose_plates(s, ends);
    assert_ok(s, rf_problem_set_flow_rate(s->problem, ends[0], 2));
    assert_ok(s, rf_problem_set_pressure(s->problem, ends[1], 50));
    assert_ok(s, rf_solve(s->problem, 1e-8, &solution));
    own_solution(s, solution);
    assert_ok(s, rf_solution_port_pressure(solution, ends[0], &value));
    assert_relative(value, 50 + 2 / conductance(), 1e-8);
    assert_ok(s, rf_solution_flux(solution, ends[1], &value));
    assert_relative(value, 2, 1e-14);
}

static void test_an_unmet_conductance_comes_with_its_matrix(void **state)
{
    scene *s = *state;
    const rf_geometry *ends[2];
    rf_solver *solver = default_solver(s);
    double matrix[4], estimate;
    pose_plates(s, ends);
    assert_ok(s, rf_solver_conductance(solver, s->problem, 2, ends, 1e-9, matrix, NULL));
    for (int k = 0; k < 4; k++)
        assert_relative(matrix[k], k % 3 ? -conductance() : conductance(), 1e-9);
    assert_ok(s, rf_solver_set_max_unknowns(solver, 10));
    assert_refused(s, rf_solver_conductance(solver, s->problem, 2, ends, 1e-9, matrix, &estimate),
                   RF_UNMET_UNKNOWNS, "budget");
    assert_true(estimate > 1e-9 && estimate < 0.1);
    assert_relative(matrix[0], conductance(), estimate);
    ends[1] = NULL;
    assert_refused(s, rf_solver_conductance(solver, s->problem, 2, ends, 0.1, matrix, NULL),
                   RF_ERROR_ARGUMENT, "NULL");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scene_test(test_a_pump_builds_the_pressure_that_its_flow_needs),
        scene_test(test_an_unmet_conductance_comes_with_its_matrix),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
