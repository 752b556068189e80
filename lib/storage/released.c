/* A bare record has no fingerprint. If its replay just misses, either the problem or the method has
 * changed a little, and its words cannot tell which. So the method is asked: if it gives one coarse
 * flow as 0.2.0 did, it is the problem. Once neither method does, this file can go. */
#include <rflow/outline.h>

#include "storage/record.h"

/* The drag that 0.2.0 gave, in local units. Never update them. */
static const double SPLINE_DRAG = 406.2132191022, LAYER_DRAG = 405.8101386656;

/* Instruction sets differ by 3e-13. */
static const double SAME_DRAG = 1e-10;

/* Enough for weights to fade. */
enum { BODIES = 9 };

/* A thin wedge, an outline with a corner, and then ellipses and superellipses in turn. */
static rf_status make_body(rf_context *context, int k, rf_geometry **body)
{
    const double x[] = {k - 0.3, k + 0.3, k + 0.29, k - 0.1}, y[] = {0.4, 0.5, 0.56, 0.7};
    if (k == 0)
        return rf_geometry_polygon(context, 3, x, y, body);
    if (k == 1) {
        RFI_OWNED rf_geometry *outline = NULL;
        RFI_TRY(rf_geometry_outline(context, 4, x, y, 1, (size_t[]){0}, &outline));
        return rf_geometry_outline_former(outline, body);
    }
    return rf_geometry_superellipse(context, k, 0.55, 0.2, 0.05 * (k % 3 + 2), k % 2 ? 2 : 4, k,
                                    body);
}

static rf_status make_problem(rf_context *context, rf_problem **problem)
{
    rf_geometry *shapes[2 * BODIES + 1] = {0}, **fluid = shapes;
    rf_status status = rf_geometry_strip(context, 0, 1, fluid);
    for (int k = 0; k < BODIES && status == RF_OK; k++, fluid += 2)
        if ((status = make_body(context, k, &fluid[1])) == RF_OK)
            status = rf_geometry_difference(fluid[0], fluid[1], &fluid[2]);
    if (status == RF_OK)
        status = rf_problem_create(*fluid, RF_EQUATION_STOKES, problem);
    for (int i = 0; i <= 2 * BODIES; i++)
        rf_geometry_release(shapes[i]);
    return status == RF_OK ? rf_problem_set_poiseuille_stream(*problem, 1) : status;
}

rf_status rfi_is_as_released(rf_context *context, rf_method method, bool *same)
{
    const double released = method == RF_METHOD_BEM ? LAYER_DRAG : SPLINE_DRAG;
    RFI_OWNED rf_problem *problem = NULL;
    RFI_OWNED rf_solution *solution = NULL;
    double drag = 0;
    rf_status status = make_problem(context, &problem);
    if (status == RF_OK)
        status = rfi_solve_within(problem, method, RF_GOAL_FORCES, 0.5, 1, true, &solution);
    for (int body = 0; solution && body < BODIES; body++)
        drag += solution->loads[body].force.x;
    *same = fabs(drag - released) <= SAME_DRAG * released;
    /* Any other failure is a change of the method too. */
    return status == RF_ERROR_MEMORY ? status : RF_OK;
}
