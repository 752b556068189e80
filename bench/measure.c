/* Times one case from geometry to force, and prints the result as a line of JSON.
 *
 *     measure CASE auto TOLERANCE [THREADS]
 *     measure CASE local|hp TOLERANCE QUADRATURE DEGREE RESOLUTION LAYERS GROWTH REACH
 *                           START_DEGREE START_RESOLUTION     (0 for a cold start)
 *     measure CASE portable|avx2 TOLERANCE     (auto, with no wider instructions)
 *     measure CASE once TOLERANCE      (auto, not repeated, for counting instructions)
 *     measure CASE warm TOLERANCE      (dfg, after the disc moves by 1% of its diameter)
 *     measure CASE points TOLERANCE    (a million scattered velocities)
 */
#include "cases.h"

#include <cblas.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { MOST_REPEATS = 7, ENOUGH_SECONDS = 4, POINTS = 1000000, PRODUCT_SIZE = 512 };

enum { QUADRATURE, DEGREE, RESOLUTION, LAYERS, GROWTH, REACH, START_DEGREE, START_RESOLUTION };

typedef struct {
    const char *name, *mode;
    double tolerance, settings[START_RESOLUTION + 1];
    rf_solution *start;
} request;

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static void pose_case(scene *s, const request *wanted)
{
    const char *name = wanted->name;
    if (wanted->start)
        pose_channel(s, 2.2, 0.41, circle(s, 0.2, 0.201, 0.05), RF_EQUATION_NAVIER_STOKES, 1e-3,
                     0.3);
    else if (strcmp(name, "dfg") == 0)
        pose_dfg(s);
    else if (strcmp(name, "two-discs") == 0)
        pose_two_discs(s);
    else if (strcmp(name, "centred") == 0)
        pose_strip_disc(s, 2);
    else if (strcmp(name, "wedge") == 0)
        pose_wedge(s);
    else if (strcmp(name, "cavity") == 0)
        pose_cavity(s, 1000);
    else if (strcmp(name, "disc") == 0)
        pose_plane(s, circle(s, 0, 0, 0.5), RF_EQUATION_NAVIER_STOKES, 1.0 / 40);
    else if (strncmp(name, "pillars-", 8) == 0)
        pose_pillars(s, (int)lround(sqrt(strtod(name + 8, NULL))));
    else
        scene_require(s, RF_ERROR_ARGUMENT);
}

static rf_solution *solve_on(const scene *s, const rf_solver *solver, const request *wanted)
{
    const double *settings = wanted->settings;
    const int degree = (int)settings[DEGREE], layers = (int)settings[LAYERS];
    rf_basis *basis;
    rf_assembler *assembler;
    rf_solution *solution;
    scene_require(
        s, strcmp(wanted->mode, "hp") == 0
               ? rf_basis_create_hp(s->problem, degree, settings[RESOLUTION], settings[GROWTH],
                                    layers, settings[REACH], &basis)
               : rf_basis_create_local(s->problem, degree, settings[RESOLUTION], layers, &basis));
    scene_require(s, rf_assembler_create(basis, settings[QUADRATURE], &assembler));
    scene_require(s, rf_solver_solve_assembled(solver, assembler, wanted->tolerance, &solution));
    rf_assembler_release(assembler);
    rf_basis_release(basis);
    return solution;
}

/* Like the peers, a hand-picked solve of a nonlinear flow may start from a low order. */
static void start_roughly(const scene *s, rf_solver *solver, request rough)
{
    rough.tolerance = 0.05;
    rough.settings[QUADRATURE] = 1e-2;
    rough.settings[DEGREE] = rough.settings[START_DEGREE];
    rough.settings[RESOLUTION] = rough.settings[START_RESOLUTION];
    rough.settings[LAYERS] = 0;
    rf_solution *start = solve_on(s, solver, &rough);
    scene_require(s, rf_solver_set_start(solver, start));
    rf_solution_release(start);
}

static rf_solution *solve_case(scene *s, const request *wanted)
{
    rf_solver *solver;
    rf_solution *solution;
    pose_case(s, wanted);
    scene_require(s, rf_solver_create(s->context, &solver));
    if (wanted->settings[DEGREE] == 0) {
        scene_require(s, rf_context_set_threads(s->context, (int)fmax(1, wanted->settings[0])));
        scene_require(s, rf_solver_set_start(solver, wanted->start));
        scene_require(s, rf_solver_solve(solver, s->problem, wanted->tolerance, &solution));
    } else {
        if (wanted->settings[START_DEGREE] > 0)
            start_roughly(s, solver, *wanted);
        solution = solve_on(s, solver, wanted);
    }
    rf_solver_release(solver);
    return solution;
}

/* What the peers report: each body's force, the pillars' total drag, or the cavity's least psi. */
static int read_values(const scene *s, const rf_solution *solution, double values[4])
{
    const size_t bodies = rf_solution_body_count(solution);
    values[0] = 0;
    if (!bodies)
        scene_require(s, rf_solution_evaluate(solution, RF_FIELD_STREAM, 1, &(double){0.5308},
                                              &(double){0.5652}, values));
    for (size_t body = 0; body < bodies; body++) {
        double fx, fy;
        scene_require(s, rf_solution_body(solution, body, &fx, &fy, NULL, NULL));
        values[bodies > 2 ? 0 : 2 * body] = bodies > 2 ? values[0] + fx : fx;
        values[bodies > 2 ? 1 : 2 * body + 1] = fy;
    }
    return bodies == 1 || bodies == 2 ? 2 * (int)bodies : 1;
}

static double time_points(const scene *s, const rf_solution *solution)
{
    double *x = malloc(4 * sizeof *x * POINTS), best = INFINITY;
    if (!x)
        abort();
    double *y = x + POINTS, *u = y + POINTS, *v = u + POINTS, box[4];
    scene_require(s, rf_solution_extent(solution, &box[0], &box[1], &box[2], &box[3]));
    for (int i = 0; i < POINTS; i++) {
        x[i] = box[0] + (box[2] - box[0]) * fmod(i * 0.7548776662466927, 1);
        y[i] = box[1] + (box[3] - box[1]) * fmod(i * 0.5698402909980532, 1);
    }
    for (int round = 0; round < 3; round++) {
        const double start = now();
        scene_require(s, rf_solution_velocity(solution, POINTS, x, y, u, v));
        best = fmin(best, now() - start);
    }
    free(x);
    return best;
}

static double product_rate(void)
{
    enum { N = PRODUCT_SIZE };
    double *a = calloc(3 * (size_t)N * N, sizeof *a), best = INFINITY;
    for (int round = 0; a && round < 10; round++) {
        const double start = now();
        cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, N, N, N, 1, a, N, a + (size_t)N * N,
                    N, 0, a + 2 * (size_t)N * N, N);
        best = fmin(best, now() - start);
    }
    free(a);
    return 2 * pow(N, 3) / best;
}

/* getrusage would count the memory of the process that started this one. */
static double peak_megabytes(void)
{
    FILE *status = fopen("/proc/self/status", "r");
    char line[256];
    double kilobytes = NAN;
    while (status && fgets(line, sizeof line, status))
        if (strncmp(line, "VmHWM:", 6) == 0)
            kilobytes = strtod(line + 6, NULL);
    if (status)
        (void)fclose(status);
    return kilobytes / 1024;
}

static void report(const scene *s, const rf_solution *solution, double seconds)
{
    double values[4], statistic;
    printf("{\"seconds\": %g, \"unknowns\": %zu, \"peak_megabytes\": %g, \"values\": [", seconds,
           rf_solution_unknowns(solution), peak_megabytes());
    for (int k = 0, count = read_values(s, solution, values); k < count; k++)
        printf("%s%.15g", k ? ", " : "", values[k]);
    printf("], \"statistics\": [");
    for (int k = 0; rf_solution_statistic(solution, (rf_statistic)k, &statistic) == RF_OK; k++)
        printf("%s%g", k ? ", " : "", statistic);
    printf("]}\n");
}

int main(int argc, char **argv)
{
    if (argc == 2 && strcmp(argv[1], "dgemm") == 0)
        return printf("%g\n", product_rate()) < 0;
    if (argc < 4 || argc > 5 + START_RESOLUTION) {
        (void)fprintf(stderr, "usage: measure dgemm | measure CASE MODE TOLERANCE [SETTINGS]\n"
                              "modes: auto, local, hp, portable, avx2, once, warm, points\n");
        return 2;
    }
    request wanted = {argv[1], argv[2], strtod(argv[3], NULL), {0}, NULL};
    for (int k = 4; k < argc; k++)
        wanted.settings[k - 4] = strtod(argv[k], NULL);
    scene *s = scene_new();
    rf_solution *solution = NULL;
    double best = INFINITY, total = 0;
    if (strcmp(wanted.mode, "portable") == 0)
        scene_require(s, rf_context_set_instructions(s->context, RF_INSTRUCTIONS_PORTABLE));
    if (strcmp(wanted.mode, "avx2") == 0 &&
        rf_context_instructions(s->context) > RF_INSTRUCTIONS_AVX2)
        scene_require(s, rf_context_set_instructions(s->context, RF_INSTRUCTIONS_AVX2));
    if (strcmp(wanted.mode, "warm") == 0)
        wanted.start = solve_case(s, &wanted);
    const int repeats = strcmp(wanted.mode, "once") == 0 ? 1 : MOST_REPEATS;
    for (int round = 0; round < repeats && total < ENOUGH_SECONDS; round++) {
        double values[4];
        rf_solution_release(solution);
        scene_clear(s);
        const double start = now();
        solution = solve_case(s, &wanted);
        read_values(s, solution, values);
        best = fmin(best, now() - start);
        total += now() - start;
    }
    report(s, solution, strcmp(wanted.mode, "points") == 0 ? time_points(s, solution) : best);
    rf_solution_release(wanted.start);
    rf_solution_release(solution);
    scene_free(s);
    return 0;
}
