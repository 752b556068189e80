/* Solves to a tolerance inside a test. */
#ifndef ADAPTIVE_H
#define ADAPTIVE_H

#include "check.h"
#include "references.h"

/* The scene owns the solution. */
static inline rf_solution *solved(scene *s, rf_goal goal, double tolerance)
{
    rf_solution *solution;
    assert_ok(s, solve_to(s, goal, tolerance, &solution));
    assert_small(rf_solution_error_estimate(solution), tolerance);
    return own_solution(s, solution);
}

#endif
