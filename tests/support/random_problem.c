#include "random_problem.h"

#include <math.h>
#include <stdint.h>

/* Star-shaped about its centre, so it is simple, and often concave. */
static rf_geometry *random_polygon(scene *s, uint64_t *state, double x, double y, double radius)
{
    const int count = (int)random_between(state, 3, 6);
    const double phase = random_between(state, 0, 2 * M_PI);
    double xs[5], ys[5];
    for (int i = 0; i < count; i++) {
        const double angle = phase + 2 * M_PI * (i + random_between(state, -0.2, 0.2)) / count;
        const double reach = radius * random_between(state, 0.45, 1);
        xs[i] = x + reach * cos(angle);
        ys[i] = y + reach * sin(angle);
    }
    return polygon(s, (size_t)count, xs, ys);
}

double pose_random(scene *s, unsigned seed)
{
    uint64_t state = random_state(seed);
    const int count = (int)(1 + 2.4 * pow(random_between(&state, 0, 1), 2));
    rf_geometry *bodies[3], *all = NULL;
    double spins[3] = {0}, largest = 0;
    for (int i = 0; i < count; i++) {
        const double radius = random_between(&state, 0.15, 0.45),
                     kind = random_between(&state, 0, 1);
        const double x = 1 + i + random_between(&state, -0.04, 0.04),
                     y = random_between(&state, radius + 0.03, 1.97 - radius);
        const double minor = radius * random_between(&state, 0.2, 1),
                     angle = random_between(&state, 0, M_PI);
        bodies[i] = kind < 0.3 ? random_polygon(s, &state, x, y, radius)
                               : ellipse(s, x, y, radius, kind < 0.7 ? minor : radius, angle);
        spins[i] = kind > 0.6 ? random_between(&state, -1, 1) / radius : 0;
        all = all ? either(s, all, bodies[i]) : bodies[i];
        largest = fmax(largest, radius);
    }
    const double reynolds = pow(100, random_between(&state, -0.4, 1)),
                 length = count + random_between(&state, 1, 3);
    const rf_equation equation = reynolds < 1 ? RF_EQUATION_STOKES : RF_EQUATION_NAVIER_STOKES;
    if (random_between(&state, 0, 1) < 0.8) {
        pose_channel(s, length, 2, all, equation, 2 * largest / reynolds, 1);
    } else {
        s->outer = rectangle(s, 0, 0, length, 2);
        pose(s, without(s, s->outer, all), equation, 2 / reynolds);
        scene_require(s, rf_problem_set_wall(s->problem, side(s, s->outer, "top"), 1, 0, 0));
    }
    for (int i = 0; i < count; i++)
        scene_require(s, rf_problem_set_wall(s->problem, bodies[i], 0, 0, spins[i]));
    return largest;
}

trial run_random_trial(unsigned seed, double tolerance)
{
    scene *s = scene_new();
    const double radius = pose_random(s, seed);
    trial result = {.goal = seed % 4 == 3 ? RF_GOAL_FIELD : RF_GOAL_FORCES, .error = INFINITY};
    rf_solver *solver;
    rf_solution *solution, *reference = NULL;
    scene_require(s, rf_solver_create(s->context, &solver));
    scene_require(s, rf_solver_set_goal(solver, result.goal));
    scene_require(s, rf_solver_set_method(solver, RF_METHOD_SPLINE));
    result.status = rf_solver_solve(solver, s->problem, tolerance, &solution);
    if (result.status == RF_OK)
        result.status = rf_solver_solve(solver, s->problem, tolerance / 100, &reference);
    if (reference) {
        result.unknowns = rf_solution_unknowns(solution);
        result.estimate = rf_solution_error_estimate(solution);
        result.error = result.goal == RF_GOAL_FIELD ? field_error(s, solution, NULL, reference)
                                                    : force_error(s, solution, reference, radius);
    }
    rf_solution_release(reference);
    rf_solution_release(solution);
    rf_solver_release(solver);
    scene_free(s);
    return result;
}
