/* Splines against boundary elements. `engines agreement [first [count]]` compares them on seeded
 * random sets of obstacles, `engines speed` times `centred` against `dfg`, and `engines choice`
 * times both engines beside the automatic choice. The exit status is 1 if a target is missed. */
#include "obstacles.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* The least CPU time of several solves, or infinity if the tolerance is not met. */
static double time_solve(const scene *s, rf_method method, double tolerance, int repeats,
                         rf_method *used)
{
    rf_solver *solver;
    double least = INFINITY;
    scene_require(s, rf_solver_create(s->context, &solver));
    scene_require(s, rf_solver_set_method(solver, method));
    scene_require(s, rf_solver_set_max_seconds(solver, 10));
    for (int i = 0; i < repeats; i++) {
        rf_solution *solution;
        const clock_t started = clock();
        if (rf_solver_solve(solver, s->problem, tolerance, &solution) == RF_OK)
            least = fmin(least, (double)(clock() - started) / CLOCKS_PER_SEC);
        *used = rf_solution_method(solution);
        rf_solution_release(solution);
    }
    rf_solver_release(solver);
    return least;
}

static int agreement(unsigned first, unsigned count)
{
    double worst = 0;
    int missed = 0;
    for (unsigned seed = first; seed < first + count; seed++) {
        scene *s = scene_new();
        rf_solver *solver;
        double difference;
        pose_random_obstacles(s, seed);
        scene_require(s, rf_solver_create(s->context, &solver));
        const rf_status status =
            rf_solver_compare(solver, s->problem, 1e-8, &difference, NULL, NULL);
        printf("seed %2u: difference %.1e %s\n", seed, difference,
               status == RF_OK ? "" : rf_context_message(s->context));
        worst = fmax(worst, difference);
        missed += !(difference <= 1e-7);
        rf_solver_release(solver);
        scene_free(s);
    }
    printf("largest difference %.1e; %d of %u sets miss 1e-7\n", worst, missed, count);
    return missed > 0;
}

static int speed(void)
{
    scene *s = scene_new();
    rf_method used;
    pose_strip_disc(s, 2);
    printf("centred to 1e-8: %.4f s\n", time_solve(s, RF_METHOD_AUTOMATIC, 1e-8, 99, &used));
    const double centred = time_solve(s, RF_METHOD_AUTOMATIC, 1e-10, 99, &used);
    pose_dfg(s);
    const double dfg = time_solve(s, RF_METHOD_SPLINE, 1e-6, 9, &used);
    printf("centred to 1e-10: %.4f s; dfg to 1e-6: %.4f s; ratio %.2f\n", centred, dfg,
           centred / dfg);
    scene_free(s);
    return !(centred <= dfg && isfinite(dfg));
}

static void time_engines(const scene *s, const char *name)
{
    for (int digits = 4; digits <= 8; digits += 4) {
        const double tolerance = pow(10, -digits);
        rf_method used;
        const double splines = time_solve(s, RF_METHOD_SPLINE, tolerance, 2, &used),
                     elements = time_solve(s, RF_METHOD_BEM, tolerance, 2, &used),
                     automatic = time_solve(s, RF_METHOD_AUTOMATIC, tolerance, 2, &used);
        printf(
            "%-10s %.0e: splines %7.4f s, elements %7.4f s; chose %-8s at %.1f times the faster\n",
            name, tolerance, splines, elements, used == RF_METHOD_BEM ? "elements" : "splines",
            automatic / fmin(splines, elements));
    }
}

static int choice(void)
{
    scene *s = scene_new();
    pose_strip_disc(s, 2);
    time_engines(s, "centred");
    pose_shaken(s);
    time_engines(s, "shaken");
    pose_bearing(s, 1e-3);
    time_engines(s, "bearing");
    pose_cavity(s, 0);
    time_engines(s, "cavity");
    pose_regular_polygon(s, 3);
    time_engines(s, "triangle");
    pose_obstacle(s, ellipse(s, 0, 2, 1.5, 0.15, 0.4));
    time_engines(s, "1:10 oval");
    pose_strip_disc(s, 1.004);
    time_engines(s, "near wall");
    for (int per_side = 1; per_side <= 4; per_side += 3) {
        pose_pillars(s, per_side);
        scene_require(s,
                      rf_problem_set_parabolic_inflow(s->problem, side(s, s->outer, "right"), -1));
        time_engines(s, per_side == 1 ? "1 pillar" : "16 pillars");
    }
    scene_free(s);
    return 0;
}

int main(int count, char **words)
{
    const char *part = count > 1 ? words[1] : "";
    if (!strcmp(part, "agreement"))
        return agreement(count > 2 ? (unsigned)strtoul(words[2], NULL, 10) : 0,
                         count > 3 ? (unsigned)strtoul(words[3], NULL, 10) : 50);
    if (!strcmp(part, "speed"))
        return speed();
    if (!strcmp(part, "choice"))
        return choice();
    puts("usage: engines agreement [first [count]] | speed | choice");
    return 2;
}
