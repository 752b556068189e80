/* Prints a line for each of some hundreds of solves, by every engine: status, method, levels,
 * unknowns, a hash of the coefficients, the estimate, and a pressure or a scalar's true error.
 * scripts/compare_revision.sh sets two builds' lines side by side.
 *
 *     record [GROUP...]     of: references random elements budgets composed potential scalars
 */
#include "obstacles.h"
#include "random_problem.h"
#include "references.h"
#include "sections.h"
#include "solving.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

typedef double (*exact_scalar)(double x, double y);

/* Fowler, Noll and Vo's hash 1a. */
static uint64_t hash_of(const rf_solution *solution)
{
    const size_t count = rf_solution_unknowns(solution);
    double *coefficients = calloc(count + 1, sizeof *coefficients);
    uint64_t hash = UINT64_C(0xCBF29CE484222325);
    if (!coefficients || rf_solution_coefficients(solution, coefficients) != RF_OK)
        abort();
    for (size_t i = 0; i < count * sizeof *coefficients; i++)
        hash = (hash ^ ((const unsigned char *)coefficients)[i]) * UINT64_C(0x100000001B3);
    free(coefficients);
    return hash;
}

static double mean_square_pressure(const rf_solution *solution)
{
    enum { POINTS = 50 };
    double box[4], x[POINTS], y[POINTS], pressures[POINTS], sum = 0;
    (void)rf_solution_extent(solution, &box[0], &box[1], &box[2], &box[3]);
    for (int k = 0; k < POINTS; k++) {
        x[k] = box[0] + (box[2] - box[0]) * fmod(k * 0.7548776662466927, 1);
        y[k] = box[1] + (box[3] - box[1]) * fmod(k * 0.5698402909980532, 1);
    }
    if (rf_solution_evaluate(solution, RF_FIELD_PRESSURE, POINTS, x, y, pressures) != RF_OK)
        return NAN;
    for (int k = 0; k < POINTS; k++)
        sum += isnan(pressures[k]) ? 0 : pressures[k] * pressures[k] / POINTS;
    return sum;
}

static void print_line(const scene *s, const char *name, double setting, rf_status status,
                       const rf_solution *solution, exact_scalar exact)
{
    double levels;
    printf("%s %g: status %d", name, setting, (int)status);
    if (solution && rf_solution_statistic(solution, RF_STATISTIC_LEVELS, &levels) == RF_OK)
        printf(" method %d levels %g unknowns %zu hash %016" PRIx64 " estimate %.6g %s %.*g",
               (int)rf_solution_method(solution), levels, rf_solution_unknowns(solution),
               hash_of(solution), rf_solution_error_estimate(solution),
               exact ? "error" : "pressure", exact ? 3 : 7,
               exact ? scattered_error(s, solution, exact) : mean_square_pressure(solution));
    printf("\n");
}

static rf_solver *solver_for(scene *s, rf_method method, rf_goal goal)
{
    rf_solver *solver = default_solver(s);
    scene_require(s, rf_solver_set_method(solver, method));
    scene_require(s, rf_solver_set_goal(solver, goal));
    return solver;
}

static rf_solution *record(scene *s, const char *name, const rf_solver *solver, double tolerance,
                           exact_scalar exact)
{
    rf_solution *solution;
    const rf_status status = rf_solver_solve(solver, s->problem, tolerance, &solution);
    print_line(s, name, tolerance, status, solution, exact);
    return own_solution(s, solution);
}

/* At tolerances from 10^-first to 10^-last, for both goals. */
static void sweep(scene *s, const char *name, rf_method method, int first, int last)
{
    char label[80];
    for (int field = 0; field < 2; field++) {
        (void)snprintf(label, sizeof label, "%s, %s", name, field ? "field" : "forces");
        const rf_solver *solver = solver_for(s, method, field ? RF_GOAL_FIELD : RF_GOAL_FORCES);
        for (int digits = first; digits <= last; digits += 2)
            record(s, label, solver, pow(10, -digits), NULL);
    }
}

static void record_references(scene *s)
{
    for (size_t k = 0; k < reference_case_count; k++, scene_clear(s)) {
        const reference_case *known = &reference_cases[k];
        known->pose(s);
        for (int digits = 2; digits <= 8; digits += 2)
            record(s, known->name, solver_for(s, RF_METHOD_SPLINE, known->goal), pow(10, -digits),
                   NULL);
    }
    pose_couette(s);
    sweep(s, "couette", RF_METHOD_SPLINE, 12, 12);
    pose_strip_disc(s, 2.5);
    sweep(s, "strip", RF_METHOD_SPLINE, 3, 7);
    pose_plane(s, circle(s, 0, 0, 0.5), RF_EQUATION_NAVIER_STOKES, 1.0 / 40);
    sweep(s, "plane", RF_METHOD_SPLINE, 3, 5);
    pose_plane(s, either(s, circle(s, 0, 0, 0.5), circle(s, 1, 2, 0.3)), RF_EQUATION_OSEEN, 1);
    sweep(s, "oseen pair", RF_METHOD_SPLINE, 3, 5);
    pose_pillars(s, 4);
    sweep(s, "pillars", RF_METHOD_SPLINE, 2, 4);
    const section wing = naca(30, 0.2, 0.1036);
    pose_channel(s, 4, 2, moved(s, outline(s, 60, wing.x, wing.y, 1, &(size_t){0}), 1, 0.8),
                 RF_EQUATION_NAVIER_STOKES, 0.1, 1);
    sweep(s, "wing", RF_METHOD_SPLINE, 3, 3);
}

/* Each is solved, and then again more tightly from that start. */
static void record_random(scene *s)
{
    char label[40];
    for (unsigned seed = 0; seed < 60; seed++, scene_clear(s)) {
        (void)snprintf(label, sizeof label, "random %u", seed);
        pose_random(s, seed);
        rf_solver *solver =
            solver_for(s, RF_METHOD_SPLINE, seed % 4 == 3 ? RF_GOAL_FIELD : RF_GOAL_FORCES);
        const double tolerance = pow(10, -2.0 - seed % 3);
        scene_require(s, rf_solver_set_start(solver, record(s, label, solver, tolerance, NULL)));
        record(s, label, solver, tolerance / 10, NULL);
    }
}

static void record_elements(scene *s)
{
    char label[40];
    for (unsigned seed = 0; seed < 16; seed++, scene_clear(s)) {
        (void)snprintf(label, sizeof label, "obstacles %u", seed);
        pose_random_obstacles(s, seed);
        sweep(s, label, RF_METHOD_BEM, 3, 5);
        record(s, label, default_solver(s), 1e-4, NULL);
    }
    pose_strip_disc(s, 2.5);
    sweep(s, "strip elements", RF_METHOD_BEM, 2, 14);
    pose_couette(s);
    sweep(s, "couette elements", RF_METHOD_BEM, 2, 14);
    pose_cavity(s, 0);
    sweep(s, "cavity elements", RF_METHOD_BEM, 3, 3);
}

static void record_within_budgets(scene *s, const char *name, rf_method method, exact_scalar exact)
{
    for (size_t budget = 300; budget < 10000; budget *= 4) {
        rf_solver *few = solver_for(s, method, RF_GOAL_FIELD),
                  *small = solver_for(s, method, RF_GOAL_FIELD);
        scene_require(s, rf_solver_set_max_unknowns(few, budget));
        scene_require(s, rf_solver_set_max_memory(small, 8000 * budget));
        record(s, name, few, 1e-10, exact);
        record(s, name, small, 1e-10, exact);
    }
}

static void pose_potential_wedge(scene *s)
{
    pose_channel(s, 6, 2, polygon(s, 3, (double[]){1.5, 2.2, 1.5}, (double[]){0.6, 0.9, 1.2}),
                 RF_EQUATION_POTENTIAL, 1, 1);
}

static void record_budgets(scene *s)
{
    pose_wedge(s);
    record_within_budgets(s, "budget of splines", RF_METHOD_SPLINE, NULL);
    pose_regular_polygon(s, 5);
    record_within_budgets(s, "budget of elements", RF_METHOD_BEM, NULL);
    pose_potential_wedge(s);
    record_within_budgets(s, "budget of potential", RF_METHOD_BEM, NULL);
    pose_corner_mode(s);
    record_within_budgets(s, "budget of scalar", RF_METHOD_SPLINE, corner_mode);
    record_within_budgets(s, "budget of differences", RF_METHOD_FD, corner_mode);
}

/* Chosen bases, every instruction set, and the methods of the papers. */
static void record_composed(scene *s)
{
    const rf_instructions widest = rf_context_instructions(s->context);
    const rf_instructions sets[] = {RF_INSTRUCTIONS_PORTABLE, RF_INSTRUCTIONS_AVX2, widest};
    rf_solution *solution;
    for (size_t k = 0; k < COUNT(sets); k++) {
        if (rf_context_set_instructions(s->context, sets[k]) != RF_OK)
            continue;
        pose_dfg(s);
        sweep(s, "instructions", RF_METHOD_SPLINE, 4, 4);
        print_line(s, "local", 5, RF_OK, solution_on(s, local_basis(s, 5, 2, 0)), NULL);
        pose_stirred(s);
        print_line(s, "uniform", 4, RF_OK, solution_on(s, uniform_basis(s, 4, 6, 6)), NULL);
    }
    pose_two_discs(s);
    rf_status status = rf_solver_superpose(default_solver(s),
                                           assembler_on(s, uniform_basis(s, 5, 16, 8)), &solution);
    print_line(s, "superposition", 5, status, own_solution(s, solution), NULL);
    pose_strip_disc(s, 2.5);
    status = rf_solver_solve_constant_elements(default_solver(s), s->problem, 40,
                                               RF_WALL_CLOSURE_NO_SLIP, &solution);
    print_line(s, "constant elements", 40, status, own_solution(s, solution), NULL);
    pose_plane(s, circle(s, 0, 0, 1), RF_EQUATION_NAVIER_STOKES, 0.2);
    record(s, "galerkin", solver_for(s, RF_METHOD_GALERKIN, RF_GOAL_FORCES), 1e-4, NULL);
}

static void record_potential(scene *s)
{
    const section wing = joukowski(101, -0.1 + 0.1 * I);
    rf_geometry *body = outline(s, 100, wing.x, wing.y, 1, &(size_t){0});
    pose_plane(s, body, RF_EQUATION_POTENTIAL, 1);
    scene_require(s, rf_problem_set_kutta(s->problem, body));
    sweep(s, "potential wing", RF_METHOD_BEM, 2, 8);
    body = ellipse(s, 0, 0, 1, 0.2, 0.3);
    pose_plane(s, body, RF_EQUATION_POTENTIAL, 1);
    scene_require(s, rf_problem_set_circulation(s->problem, body, 2));
    sweep(s, "potential ellipse", RF_METHOD_BEM, 2, 14);
    pose(s, without(s, strip(s, -2, 1.5), body), RF_EQUATION_POTENTIAL, 1);
    scene_require(s, rf_problem_set_uniform_stream(s->problem, 1, 0));
    sweep(s, "potential strip", RF_METHOD_BEM, 2, 10);
    pose_potential_wedge(s);
    sweep(s, "potential wedge", RF_METHOD_BEM, 2, 8);
    pose_channel(s, 4, 2, circle(s, 1.5, 0.8, 0.4), RF_EQUATION_POTENTIAL, 1, 1);
    sweep(s, "potential differences", RF_METHOD_FD, 2, 4);
}

static void record_scalar(scene *s, const char *name, exact_scalar exact, int most_digits)
{
    for (int digits = 2; digits <= most_digits; digits++)
        record(s, name, default_solver(s), pow(10, -digits), exact);
    rf_solver *solver = solver_for(s, RF_METHOD_FD, RF_GOAL_FIELD);
    scene_require(s, rf_solver_set_max_unknowns(solver, 100000));
    record(s, name, solver, 1e-3, exact);
    scene_require(s, rf_solver_set_fd_spacing(solver, 1.0 / 128));
    record(s, name, solver, 1e-3, exact);
    scene_clear(s);
}

static void record_scalars(scene *s)
{
    pose_wave(s);
    record_scalar(s, "wave", wave, 10);
    pose_corner_mode(s);
    record_scalar(s, "corner", corner_mode, 7);
    pose_blade(s, true);
    record_scalar(s, "insulated blade", blade_potential, 4);
    pose_blade(s, false);
    record_scalar(s, "cold blade", blade_stream, 4);
    pose(s, rectangle(s, 0, 0, 1, 1), RF_EQUATION_POISSON, 1);
    scene_require(s, rf_problem_set_value(s->problem, side(s, s->fluid, "right"), 1));
    record_scalar(s, "hot side", hot_side_series, 9);
    pose(s, circle(s, 0, 0, 1), RF_EQUATION_POISSON, 1);
    scene_require(s, rf_problem_set_source(s->problem, 4));
    scene_require(s, rf_problem_set_flux(s->problem, s->fluid, -2));
    record_scalar(s, "bowl", bowl, 12);
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        void (*run)(scene *s);
    } groups[] = {{"references", record_references}, {"random", record_random},
                  {"elements", record_elements},     {"budgets", record_budgets},
                  {"composed", record_composed},     {"potential", record_potential},
                  {"scalars", record_scalars}};
    for (size_t k = 0; k < COUNT(groups); k++) {
        bool wanted = argc == 1;
        for (int i = 1; i < argc; i++)
            wanted |= strcmp(argv[i], groups[k].name) == 0;
        scene *s = scene_new();
        if (wanted)
            groups[k].run(s);
        scene_free(s);
    }
    return 0;
}
