/* Usage: write_stored [NAME...]
 * Solves the named problems, or all, and stores them in the current folder. */
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "problems.h"

static void require(bool succeeded)
{
    if (succeeded)
        return;
    perror("write_stored");
    abort();
}

/* It must be new: what a release wrote is never written again. */
static FILE *create(const char *name, const char *extension)
{
    char path[256];
    (void)snprintf(path, sizeof path, "%s.%s", name, extension);
    FILE *file = fopen(path, "wbx");
    require(file);
    return file;
}

static void write_bytes(const scene *s, const rf_solution *solution, FILE *file)
{
    size_t size;
    scene_require(s, rf_solution_serialize(solution, 0, NULL, &size));
    unsigned char *bytes = malloc(size);
    require(bytes);
    scene_require(s, rf_solution_serialize(solution, size, bytes, &size));
    require(fwrite(bytes, size, 1, file) == 1 && fclose(file) == 0);
    free(bytes);
}

static bool write_point(const scene *s, const rf_solution *solution, double x, double y, FILE *file)
{
    double u, v, psi, pressure;
    scene_require(s, rf_solution_velocity(solution, 1, &x, &y, &u, &v));
    scene_require(s, rf_solution_evaluate(solution, RF_FIELD_STREAM, 1, &x, &y, &psi));
    scene_require(s, rf_solution_evaluate(solution, RF_FIELD_PRESSURE, 1, &x, &y, &pressure));
    if (isnan(u))
        return false;
    require(fprintf(file, "%g %g %.13g %.13g %.13g %.13g\n", x, y, u, v, psi, pressure) > 0);
    return true;
}

/* To three decimals, which print exactly. */
static double random_coordinate(uint64_t *seed, double low, double high)
{
    return round(1000 * random_between(seed, low, high)) / 1000;
}

static void write_readings(const scene *s, const rf_solution *solution, FILE *file)
{
    double x0, y0, x1, y1, fx, fy, torque, psi;
    uint64_t seed = 1;
    require(fprintf(file, "%.17g\n", rf_solution_error_estimate(solution)) > 0);
    for (size_t body = 0; body < rf_solution_body_count(solution); body++) {
        scene_require(s, rf_solution_body(solution, body, &fx, &fy, &torque, &psi));
        require(fprintf(file, "%.17g %.17g %.17g %.17g\n", fx, fy, torque, psi) > 0);
    }
    scene_require(s, rf_solution_extent(solution, &x0, &y0, &x1, &y1));
    for (int written = 0; written < STORED_POINTS;) {
        const double x = random_coordinate(&seed, x0, x1), y = random_coordinate(&seed, y0, y1);
        written += write_point(s, solution, x, y, file);
    }
    require(fclose(file) == 0);
}

static void store(const stored_problem *problem)
{
    scene *s = scene_new();
    rf_solver *solver = default_solver(s);
    rf_solution *solution;
    problem->pose(s);
    scene_require(s, rf_solver_set_method(solver, problem->method));
    scene_require(s, rf_solver_set_goal(solver, problem->goal));
    scene_require(s, rf_solver_solve(solver, s->problem, problem->tolerance, &solution));
    write_bytes(s, own_solution(s, solution), create(problem->name, "bin"));
    write_readings(s, solution, create(problem->name, "txt"));
    scene_free(s);
}

int main(int count, char **arguments)
{
    for (const stored_problem *problem = STORED_PROBLEMS; problem->name; problem++) {
        bool wanted = count == 1;
        for (int i = 1; i < count; i++)
            wanted |= strcmp(arguments[i], problem->name) == 0;
        if (wanted)
            store(problem);
    }
    return 0;
}
