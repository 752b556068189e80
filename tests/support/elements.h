/* The fixture of the tests of boundary elements. */
#ifndef ELEMENTS_H
#define ELEMENTS_H

#include "check.h"
#include "obstacles.h"

enum { MOST_SOLUTIONS = 64 };

/* A scene, a solver that is set to boundary elements, and the solutions made so far. */
typedef struct {
    scene *s;
    rf_solver *solver;
    rf_solution *solutions[MOST_SOLUTIONS];
    int count;
} bench;

static inline int set_up(void **state)
{
    bench *b = *state = calloc(1, sizeof *b);
    if (!b)
        return 1;
    b->s = scene_new();
    return rf_solver_create(b->s->context, &b->solver) ||
           rf_solver_set_method(b->solver, RF_METHOD_BEM);
}

static inline int tear_down(void **state)
{
    bench *b = *state;
    while (b->count)
        rf_solution_release(b->solutions[--b->count]);
    rf_solver_release(b->solver);
    scene_free(b->s);
    free(b);
    return 0;
}

static inline rf_solution **slot(bench *b)
{
    assert_true(b->count < MOST_SOLUTIONS);
    return &b->solutions[b->count++];
}

static inline rf_solution *solve_expecting(bench *b, double tolerance, rf_status expected)
{
    rf_solution **solution = slot(b);
    assert_int_equal(rf_solver_solve(b->solver, b->s->problem, tolerance, solution), expected);
    return *solution;
}

static inline rf_solution *solve(bench *b, double tolerance)
{
    rf_solution *solution = solve_expecting(b, tolerance, RF_OK);
    assert_true(rf_solution_error_estimate(solution) <= tolerance);
    return solution;
}

static inline void assert_message(const bench *b, const char *words)
{
    assert_non_null(strstr(rf_context_message(b->s->context), words));
}

static inline double at(const rf_solution *solution, rf_field field, double x, double y)
{
    double value;
    assert_int_equal(rf_solution_evaluate(solution, field, 1, &x, &y, &value), RF_OK);
    return value;
}

typedef struct {
    double x, y, torque, psi;
} load;

static inline load first_body(const rf_solution *solution)
{
    load got;
    assert_int_equal(rf_solution_body(solution, 0, &got.x, &got.y, &got.torque, &got.psi), RF_OK);
    return got;
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

#endif
