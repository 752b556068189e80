/* A user's program, which is both C99 and C++. It succeeds if the torque in Couette flow is right.
 */
#include <rflow/rflow.h>

int main(void)
{
    rf_context *context = NULL;
    rf_geometry *outer = NULL, *inner = NULL, *fluid = NULL;
    rf_problem *problem = NULL;
    rf_solution *solution = NULL;
    double torque = 0;
    /* A failure leaves a NULL handle, which every later call refuses. */
    rf_context_create(&context);
    rf_geometry_circle(context, 0, 0, 2, &outer);
    rf_geometry_circle(context, 0, 0, 1, &inner);
    rf_geometry_difference(outer, inner, &fluid);
    rf_problem_create(fluid, RF_EQUATION_STOKES, &problem);
    rf_problem_set_wall(problem, inner, 0, 0, 1);
    rf_solve(problem, 1e-4, &solution);
    rf_solution_torque(solution, inner, 0, 0, &torque);
    rf_solution_release(solution);
    rf_problem_release(problem);
    rf_geometry_release(fluid);
    rf_geometry_release(inner);
    rf_geometry_release(outer);
    rf_context_release(context);
    const double error = torque / (-16 * 3.141592653589793 / 3) - 1;
    return error > -1e-4 && error < 1e-4 ? 0 : 1;
}
