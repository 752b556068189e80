/* What the tests of potential flow, scalars and finite differences share. */
#ifndef SOLVING_H
#define SOLVING_H

#include "cases.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>

#include <cmocka.h>

#define assert_near(value, expected, allowed) check_near(value, expected, allowed, __LINE__)

static inline void check_near(double value, double expected, double allowed, int line)
{
    if (!(fabs(value - expected) <= allowed))
        fail_msg("line %d: %.15g is %.2g from %.15g", line, value, value - expected, expected);
}

static inline rf_solution *solved(const scene *s, rf_goal goal, double tolerance)
{
    rf_solver *solver;
    rf_solution *solution;
    scene_require(s, rf_solver_create(s->context, &solver));
    scene_require(s, rf_solver_set_goal(solver, goal));
    scene_require(s, rf_solver_solve(solver, s->problem, tolerance, &solution));
    rf_solver_release(solver);
    assert_true(rf_solution_error_estimate(solution) <= tolerance);
    return solution;
}

static inline double field(const rf_solution *solution, rf_field which, double x, double y)
{
    double value;
    assert_int_equal(rf_solution_evaluate(solution, which, 1, &x, &y, &value), RF_OK);
    return value;
}

static inline int open_scene(void **state)
{
    *state = scene_new();
    return 0;
}

static inline int close_scene(void **state)
{
    scene_free(*state);
    return 0;
}

#define SCENE_TEST(name) cmocka_unit_test_setup_teardown(name, open_scene, close_scene)

/* An rf_scalar_fn for a plain function, which `user` holds. */
typedef struct {
    double (*at)(double x, double y);
} formula;

static inline int call_formula(void *user, size_t count, const double *x, const double *y,
                               double *value)
{
    for (size_t i = 0; i < count; i++)
        value[i] = ((const formula *)user)->at(x[i], y[i]);
    return 0;
}

/* The relative root-mean-square error over evenly scattered points of the region. */
static inline double scattered_error(const rf_solution *solution, rf_field which,
                                     double (*exact)(double x, double y))
{
    double x0, y0, x1, y1, error = 0, norm = 0;
    assert_int_equal(rf_solution_extent(solution, &x0, &y0, &x1, &y1), RF_OK);
    for (int k = 1; k <= 1500; k++) {
        const double x = x0 + (x1 - x0) * fmod(k * 0.7548776662466927, 1),
                     y = y0 + (y1 - y0) * fmod(k * 0.5698402909980532, 1);
        const double value = field(solution, which, x, y);
        error += isnan(value) ? 0 : pow(value - exact(x, y), 2);
        norm += isnan(value) ? 0 : pow(value, 2);
    }
    return sqrt(error / norm);
}

/* Fourier's series for the unit square whose right side is at 1 and the others at 0. */
static inline double hot_side_series(double x, double y)
{
    double sum = 0;
    for (int n = 1; n * M_PI * (1 - x) < 36; n += 2)
        sum += 4 / (n * M_PI) * sin(n * M_PI * y) * exp(n * M_PI * (x - 1)) *
               expm1(-2 * n * M_PI * x) / expm1(-2 * n * M_PI);
    return sum;
}

#endif
