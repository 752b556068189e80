/* The benchmark of Schaefer and Turek (2D-1): steady flow past a disc in a channel, at a Reynolds
 * number of 20. Prints the results beside the published ones, and draws the streamlines.
 *
 * Usage: dfg [picture.svg] */
#include <math.h>
#include <stdio.h>

#include <rflow/rflow.h>

#define TRY(call) \
    do { \
        const rf_status status = (call); \
        if (status != RF_OK) \
            return status; \
    } while (0)

typedef struct {
    rf_context *context;
    rf_geometry *channel, *disc, *fluid, *inlet, *outlet;
    rf_problem *problem;
    rf_solution *solution;
} benchmark;

static rf_status pose(benchmark *b)
{
    TRY(rf_context_create(&b->context));
    TRY(rf_geometry_rectangle(b->context, 0, 0, 2.2, 0.41, &b->channel));
    TRY(rf_geometry_circle(b->context, 0.2, 0.2, 0.05, &b->disc));
    TRY(rf_geometry_difference(b->channel, b->disc, &b->fluid));
    TRY(rf_geometry_side(b->channel, "left", &b->inlet));
    TRY(rf_geometry_side(b->channel, "right", &b->outlet));
    TRY(rf_problem_create(b->fluid, RF_EQUATION_NAVIER_STOKES, &b->problem));
    TRY(rf_problem_set_viscosity(b->problem, 1e-3));
    TRY(rf_problem_set_parabolic_inflow(b->problem, b->inlet, 0.3));
    return rf_problem_set_outflow(b->problem, b->outlet);
}

static void compare(const char *name, double value, double published)
{
    printf("%s = %-#16.12g published %-15.12g relative difference %.1e\n", name, value, published,
           fabs(value / published - 1));
}

static rf_status report(const benchmark *b)
{
    const double mean_speed = 0.2, diameter = 0.1, x[] = {0.15, 0.25}, y[] = {0.2, 0.2};
    const double reference_force = 0.5 * mean_speed * mean_speed * diameter;
    double drag, lift, pressure[2];
    TRY(rf_solution_force(b->solution, b->disc, &drag, &lift));
    TRY(rf_solution_evaluate(b->solution, RF_FIELD_PRESSURE, 2, x, y, pressure));
    printf("Flow past a disc in a channel at Re 20: %zu unknowns, error estimate %.1e\n",
           rf_solution_unknowns(b->solution), rf_solution_error_estimate(b->solution));
    compare("Cd", drag / reference_force, 5.57953523384);
    compare("Cl", lift / reference_force, 0.010618948146);
    compare("dp", pressure[0] - pressure[1], 0.11752016697);
    return RF_OK;
}

static rf_status run(benchmark *b, const char *picture)
{
    TRY(pose(b));
    TRY(rf_solve(b->problem, 1e-9, &b->solution));
    TRY(report(b));
    TRY(rf_solution_write_svg(b->solution, picture, "Flow past a disc in a channel, Re = 20"));
    printf("Streamlines are in %s\n", picture);
    return RF_OK;
}

int main(int argc, char **argv)
{
    benchmark b = {0};
    const rf_status status = run(&b, argc > 1 ? argv[1] : "dfg.svg");
    if (status != RF_OK)
        (void)fprintf(stderr, "%s: %s\n", rf_status_string(status), rf_context_message(b.context));
    rf_solution_release(b.solution);
    rf_problem_release(b.problem);
    rf_geometry_release(b.outlet);
    rf_geometry_release(b.inlet);
    rf_geometry_release(b.fluid);
    rf_geometry_release(b.disc);
    rf_geometry_release(b.channel);
    rf_context_release(b.context);
    return status != RF_OK;
}
