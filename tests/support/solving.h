/* What the tests of potential flow, scalars and finite differences share. */
#ifndef SOLVING_H
#define SOLVING_H

#include "check.h"

#include <complex.h>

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

/* A scalar's relative root-mean-square error over evenly scattered points of the region. */
static inline double scattered_error(const scene *s, const rf_solution *solution,
                                     double (*exact)(double x, double y))
{
    double x0, y0, x1, y1, error = 0, norm = 0;
    assert_int_equal(rf_solution_extent(solution, &x0, &y0, &x1, &y1), RF_OK);
    for (int k = 1; k <= 1500; k++) {
        const double x = x0 + (x1 - x0) * fmod(k * 0.7548776662466927, 1),
                     y = y0 + (y1 - y0) * fmod(k * 0.5698402909980532, 1);
        const double value = field_at(s, solution, RF_FIELD_SCALAR, x, y);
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

static inline double flux(const rf_solution *solution, const rf_geometry *piece)
{
    double value;
    assert_int_equal(rf_solution_flux(solution, piece, &value), RF_OK);
    return value;
}

static inline double wave(double x, double y)
{
    return sin(2 * x) * cos(y) + x * y;
}
static inline double wave_source(double x, double y)
{
    return 5 * sin(2 * x) * cos(y);
}
static inline double wave_through_top(double x, double y)
{
    return -sin(2 * x) * sin(y) + x + 2 * wave(x, y);
}
static inline double wave_through_hole(double x, double y)
{
    return -((x - 1.5) * (2 * cos(2 * x) * cos(y) + y) + (y - 0.5) * (x - sin(2 * x) * sin(y))) /
           0.2;
}

/* `wave` with a source, two holes and every kind of condition. */
static inline void pose_wave(scene *s)
{
    static formula value = {wave}, source = {wave_source}, top = {wave_through_top},
                   hole = {wave_through_hole};
    rf_geometry *box = rectangle(s, 0, 0, 2, 1), *disc = circle(s, 1.5, 0.5, 0.2),
                *oval = ellipse(s, 0.6, 0.5, 0.3, 0.2, 0.4);
    rf_geometry *region = without(s, box, either(s, disc, oval));
    pose(s, region, RF_EQUATION_POISSON, 1);
    scene_require(s, rf_problem_set_source_function(s->problem, call_formula, &source, NULL));
    scene_require(s, rf_problem_set_value_function(s->problem, region, call_formula, &value, NULL));
    scene_require(s, rf_problem_set_flux_function(s->problem, disc, call_formula, &hole, NULL));
    scene_require(s, rf_problem_set_mixed_function(s->problem, side(s, box, "top"), 2, call_formula,
                                                   &top, NULL));
}

/* Zero along the positive x axis, and without flux across the negative y axis. */
static inline double corner_mode(double x, double y)
{
    const double angle = atan2(y, x);
    return cbrt(hypot(x, y)) * sin((angle < -1e-9 ? angle + 2 * M_PI : angle) / 3);
}

/* The flux through edge 0 of the fluid is -1. */
static inline void pose_corner_mode(scene *s)
{
    static formula value = {corner_mode};
    rf_geometry *ell =
        polygon(s, 6, (double[]){0, 1, 1, -1, -1, 0}, (double[]){0, 0, 1, 1, -1, -1});
    pose(s, ell, RF_EQUATION_POISSON, 1);
    for (size_t k = 1; k < 5; k++)
        scene_require(s, rf_problem_set_value_function(s->problem, edge(s, ell, k), call_formula,
                                                       &value, NULL));
    scene_require(s, rf_problem_set_flux(s->problem, edge(s, ell, 5), 0));
}

/* Flow across an ellipse of half-axes 0.4 and 0.008, turned by 0.6: its potential has no flux
 * through the ellipse, and its psi is zero there. Both differ between the two sides. */
static inline double complex blade_flow(double x, double y)
{
    const double a = 0.4, b = 0.008, focus = sqrt(a * a - b * b);
    const double complex z = (x + I * y) * cexp(-0.6 * I),
                         circle = (z + csqrt(z - focus) * csqrt(z + focus)) / (a + b);
    return -I * (circle - 1 / circle) + I * log(cabs(circle));
}
static inline double blade_potential(double x, double y)
{
    return creal(blade_flow(x, y));
}
static inline double blade_stream(double x, double y)
{
    return cimag(blade_flow(x, y));
}

static inline void pose_blade(scene *s, bool insulated)
{
    static formula values[] = {{blade_stream}, {blade_potential}};
    rf_geometry *box = rectangle(s, -0.6, -0.6, 0.6, 0.6),
                *blade = ellipse(s, 0, 0, 0.4, 0.008, 0.6);
    pose(s, without(s, box, blade), RF_EQUATION_POISSON, 1);
    assert_ok(
        s, rf_problem_set_value_function(s->problem, box, call_formula, &values[insulated], NULL));
    if (insulated)
        assert_ok(s, rf_problem_set_flux(s->problem, blade, 0));
}

static inline double bowl(double x, double y)
{
    return 0.5 - x * x - y * y;
}

static inline double complex force(const rf_solution *solution, const rf_geometry *piece)
{
    double x, y;
    assert_int_equal(rf_solution_force(solution, piece, &x, &y), RF_OK);
    return x + I * y;
}

static inline double circulation(const rf_solution *solution, const rf_geometry *piece)
{
    double value;
    assert_int_equal(rf_solution_circulation(solution, piece, &value), RF_OK);
    return value;
}

#endif
