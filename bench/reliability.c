/* The true error against the tolerance and the estimate, as Markdown tables.
 *
 *     reliability sweep
 *     reliability random [count]
 */
#include "random_problem.h"
#include "references.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_TRIALS = 2000, DECADES = 5 };

static int sweep(void)
{
    int misses = 0;
    printf("| case | 1e-3 | 1e-4 | 1e-5 | 1e-6 | 1e-7 | 1e-8 | 1e-9 |\n| --- | --- | --- | --- | "
           "--- | --- | --- | --- |\n");
    for (const reference_case *each = reference_cases;
         each < reference_cases + reference_case_count; each++) {
        scene *s = scene_new();
        each->pose(s);
        printf("| %s |", each->name);
        for (int digits = 3; digits <= 9; digits++) {
            const double tolerance = pow(10, -digits);
            rf_solution *solution;
            if (tolerance < each->resolution / 10) {
                printf(" |");
                continue;
            }
            scene_require(s, solve_to(s, each->goal, tolerance, &solution));
            const double error = each->error(s, solution);
            misses += !(error <= tolerance + each->resolution);
            if (error < each->resolution)
                printf(" all digits |");
            else
                printf(" %.0e |", error);
            rf_solution_release(solution);
        }
        printf("\n");
        (void)fflush(stdout);
        scene_free(s);
    }
    return misses > 0;
}

static int ascending(const void *a, const void *b)
{
    const double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

/* Forces are asked for to 1e-3 ... 1e-7, and the field, which costs more, to 1e-3 ... 1e-5. */
static double tolerance_of(unsigned seed)
{
    return pow(10, -3 - (seed % 4 == 3 ? 0.5 : 1) * (seed % DECADES));
}

static void print_row(const char *goal, const char *tolerance, const trial *trials, unsigned count,
                      rf_goal which, int decade)
{
    double ratios[MOST_TRIALS], worst = 0;
    int used = 0, within = 0;
    for (unsigned seed = 0; seed < count; seed++) {
        if ((which && trials[seed].goal != which) ||
            (decade >= 0 && (int)(seed % DECADES) != decade))
            continue;
        ratios[used++] = trials[seed].estimate / trials[seed].error;
        within += trials[seed].status == RF_OK && trials[seed].error <= tolerance_of(seed);
        worst = fmax(worst, trials[seed].error / tolerance_of(seed));
    }
    qsort(ratios, (size_t)used, sizeof *ratios, ascending);
    if (used)
        printf("| %s | %s | %d of %d | %.2f | %.1f | %.1f |\n", goal, tolerance, within, used,
               worst, ratios[0], ratios[used / 2]);
}

static int random_trials(unsigned count)
{
    static trial trials[MOST_TRIALS];
    for (unsigned seed = 0; seed < count; seed++) {
        trials[seed] = run_random_trial(seed, tolerance_of(seed));
        (void)fprintf(stderr, "seed %u: %s, tolerance %.0e, estimate %.1e, error %.1e\n", seed,
                      rf_status_string(trials[seed].status), tolerance_of(seed),
                      trials[seed].estimate, trials[seed].error);
    }
    printf("| goal | tolerance | within it | worst error / tolerance | least estimate / error | "
           "median |\n| --- | --- | --- | --- | --- | --- |\n");
    for (int decade = 0; decade < DECADES; decade++) {
        char tolerance[16];
        (void)snprintf(tolerance, sizeof tolerance, "1e-%d", 3 + decade);
        print_row("forces", tolerance, trials, count, RF_GOAL_FORCES, decade);
    }
    print_row("field", "1e-3 to 1e-5", trials, count, RF_GOAL_FIELD, -1);
    print_row("all", "", trials, count, RF_GOAL_AUTOMATIC, -1);
    return 0;
}

int main(int argc, char **argv)
{
    const long count = argc > 2 ? strtol(argv[2], NULL, 10) : 200;
    if (argc == 2 && strcmp(argv[1], "sweep") == 0)
        return sweep();
    if (argc >= 2 && strcmp(argv[1], "random") == 0 && count > 0 && count <= MOST_TRIALS)
        return random_trials((unsigned)count);
    (void)fprintf(stderr, "usage: reliability sweep | reliability random [count]\n");
    return 2;
}
