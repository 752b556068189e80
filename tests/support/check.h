/* cmocka, with assertions about numbers and statuses, and a fresh scene for each test. */
#ifndef CHECK_H
#define CHECK_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "cases.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* NaN fails all three. */
#define assert_near(got, want, tolerance) check_near(got, want, tolerance, #got, __FILE__, __LINE__)
#define assert_relative(got, want, tolerance) \
    assert_near(got, want, (tolerance)*fabs((double)(want)))
#define assert_small(got, tolerance) assert_near(got, 0, tolerance)

#define assert_ok(s, call) check_status(s, call, RF_OK, "", __FILE__, __LINE__)

/* The call fails with that status, and its message holds the words. */
#define assert_refused(s, call, status, words) \
    check_status(s, call, status, words, __FILE__, __LINE__)

/* The test's state is a scene. */
#define scene_test(test) cmocka_unit_test_setup_teardown(test, open_scene, close_scene)

static inline void check_near(double got, double want, double tolerance, const char *what,
                              const char *file, int line)
{
    if (fabs(got - want) <= tolerance)
        return;
    print_error("%s is %.15g, not %.15g: off by %.2g, against %.2g allowed\n", what, got, want,
                fabs(got - want), tolerance);
    _fail(file, line);
}

static inline void check_status(const scene *s, rf_status got, rf_status want, const char *words,
                                const char *file, int line)
{
    if (got == want && strstr(rf_context_message(s->context), words))
        return;
    print_error("expected \"%s\" with \"%s\", but got \"%s\": %s\n", rf_status_string(want), words,
                rf_status_string(got), rf_context_message(s->context));
    _fail(file, line);
}

static inline int open_scene(void **state)
{
    *state = scene_new();
    return 0;
}

static inline int close_scene(void **state)
{
    scene_free(*state);
    return 0;
}

static inline double field_at(const scene *s, const rf_solution *solution, rf_field field, double x,
                              double y)
{
    double value;
    assert_ok(s, rf_solution_evaluate(solution, field, 1, &x, &y, &value));
    return value;
}

typedef struct {
    double fx, fy, torque, psi;
} body_figures;

static inline body_figures figures_of(const scene *s, const rf_solution *solution,
                                      const rf_geometry *body)
{
    body_figures got;
    size_t index;
    assert_ok(s, rf_problem_body_index(s->problem, body, &index));
    assert_ok(s, rf_solution_body(solution, index, &got.fx, &got.fy, &got.torque, &got.psi));
    return got;
}

#endif
