/* The C side of python_overhead.py. For each line that it reads, it prints the CPU seconds of one
 * solve of dfg, and of the velocity at a million points. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "cases.h"

enum { SIDE = 1000, POINTS = SIDE * SIDE };

static double cpu_seconds(void)
{
    return (double)clock() / CLOCKS_PER_SEC;
}

static void measure(scene *s, const double *x, const double *y)
{
    rf_solution *solution;
    const double start = cpu_seconds();
    scene_require(s, rf_solve(s->problem, 1e-6, &solution));
    const double solved = cpu_seconds();
    double *u = malloc(2 * sizeof *u * POINTS);
    scene_require(s, rf_solution_velocity(solution, POINTS, x, y, u, u ? u + POINTS : NULL));
    printf("%g %g\n", solved - start, cpu_seconds() - solved);
    (void)fflush(stdout);
    free(u);
    rf_solution_release(solution);
}

int main(void)
{
    static double x[POINTS], y[POINTS];
    for (int row = 0; row < SIDE; row++)
        for (int column = 0; column < SIDE; column++) {
            x[row * SIDE + column] = 2.2 * column / (SIDE - 1);
            y[row * SIDE + column] = 0.41 * row / (SIDE - 1);
        }
    scene *s = scene_new();
    pose_dfg(s);
    while (getchar() == '\n')
        measure(s, x, y);
    scene_free(s);
    return 0;
}
