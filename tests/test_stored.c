/* Stored solutions: those of past releases in stored/, and those written now. */
#include <glob.h>
#include <stdio.h>

#include "check.h"
#include "stored/problems.h"

/* The readings have 13 digits, and instruction sets differ in the last few. */
static const double UNCHANGED = 1e-9;

enum { MOST_BYTES = 1 << 20, MOST_READINGS = 256 };

typedef struct {
    size_t size;
    unsigned char bytes[MOST_BYTES];
} stored;

typedef struct {
    double fx, fy, torque, psi;
} body_reading;

typedef struct {
    double x, y, u, v, psi, pressure;
} point_reading;

static const stored_problem *problem_of(const char *path)
{
    const char *name = strrchr(path, '/') + 1;
    const stored_problem *problem = STORED_PROBLEMS;
    while (problem->name && strncmp(name, problem->name, strlen(problem->name)) != 0)
        problem++;
    assert_non_null(problem->name);
    return problem;
}

static void load(const char *path, stored *data)
{
    FILE *file = fopen(path, "rb");
    assert_non_null(file);
    data->size = fread(data->bytes, 1, MOST_BYTES - 1, file);
    data->bytes[data->size] = 0;
    assert_true(feof(file) && fclose(file) == 0);
}

static void load_readings(const char *path_of_bytes, double readings[MOST_READINGS])
{
    static stored text;
    char path[4096], *next = (char *)text.bytes;
    (void)snprintf(path, sizeof path, "%.*s.txt", (int)strlen(path_of_bytes) - 4, path_of_bytes);
    load(path, &text);
    for (int i = 0; i < MOST_READINGS; i++)
        readings[i] = strtod(next, &next);
}

static rf_solution *opened(scene *s, const stored *data)
{
    rf_solution *solution;
    assert_ok(s, rf_solution_deserialize(s->problem, data->size, data->bytes, &solution));
    return own_solution(s, solution);
}

static bool took_a_solve(const rf_solution *solution)
{
    double levels;
    assert_int_equal(rf_solution_statistic(solution, RF_STATISTIC_LEVELS, &levels), RF_OK);
    return levels > 0;
}

/* Every body here has a radius near 1, so forces and torques share a scale, and speeds are near 1.
 */
static void check_bodies(const scene *s, const rf_solution *solution, const body_reading *bodies,
                         double load_tolerance, double psi_tolerance)
{
    double load = 0, psi = 0.5;
    for (size_t i = 0; i < rf_solution_body_count(solution); i++) {
        load = fmax(load, fmax(hypot(bodies[i].fx, bodies[i].fy), fabs(bodies[i].torque)));
        psi = fmax(psi, fabs(bodies[i].psi));
    }
    for (size_t i = 0; i < rf_solution_body_count(solution); i++) {
        body_reading got;
        assert_ok(s, rf_solution_body(solution, i, &got.fx, &got.fy, &got.torque, &got.psi));
        assert_near(got.fx, bodies[i].fx, load_tolerance * load);
        assert_near(got.fy, bodies[i].fy, load_tolerance * load);
        assert_near(got.torque, bodies[i].torque, load_tolerance * load);
        assert_near(got.psi, bodies[i].psi, psi_tolerance * psi);
    }
}

/* In the root mean square. A fluid at rest is measured against a trace of its pressure. */
static void check_fields(const scene *s, const rf_solution *solution, const point_reading *points,
                         double flow_tolerance, double pressure_tolerance)
{
    double speed = 0, psi = 0, pressure = 0, speed_error = 0, psi_error = 0, pressure_error = 0;
    for (const point_reading *p = points; p < points + STORED_POINTS; p++) {
        double u, v;
        assert_ok(s, rf_solution_velocity(solution, 1, &p->x, &p->y, &u, &v));
        speed = hypot(speed, hypot(p->u, p->v));
        psi = hypot(psi, p->psi);
        pressure = hypot(pressure, p->pressure);
        speed_error = hypot(speed_error, hypot(u - p->u, v - p->v));
        psi_error = hypot(psi_error, field_at(s, solution, RF_FIELD_STREAM, p->x, p->y) - p->psi);
        pressure_error = hypot(pressure_error,
                               field_at(s, solution, RF_FIELD_PRESSURE, p->x, p->y) - p->pressure);
    }
    assert_small(speed_error / fmax(speed, 1e-4 * pressure), flow_tolerance);
    assert_small(psi_error / fmax(psi, 1e-4 * pressure), flow_tolerance);
    assert_small(pressure_error / pressure, pressure_tolerance);
}

/* Exact, unless it took a solve. Then the loads are still exact, the goal is within the estimate,
 * and what converges half as fast is within the estimate's root. The pressure is not stored, but
 * recovered by the release in use. */
static void check_readings(const scene *s, const rf_solution *solution, const char *path)
{
    double readings[MOST_READINGS];
    load_readings(path, readings);
    const double estimate = readings[0], *bodies = readings + 1,
                 *points = bodies + 4 * rf_solution_body_count(solution);
    const double full = took_a_solve(solution) ? estimate : UNCHANGED,
                 half = took_a_solve(solution) ? sqrt(estimate) : UNCHANGED;
    assert_near(rf_solution_error_estimate(solution), estimate, 0);
    assert_int_equal(rf_solution_method(solution), problem_of(path)->method);
    check_bodies(s, solution, (const body_reading *)bodies, UNCHANGED, full);
    check_fields(s, solution, (const point_reading *)points,
                 problem_of(path)->goal == RF_GOAL_FIELD ? full : half, fmax(half, estimate));
}

/* Poses each file's problem and loads its bytes. */
static void for_each_file(scene *s, const char *pattern,
                          void (*check)(scene *s, const char *path, stored *data))
{
    static stored data;
    glob_t found;
    assert_int_equal(glob(pattern, 0, NULL, &found), 0); /* NOLINT(concurrency-mt-unsafe) */
    for (size_t i = 0; i < found.gl_pathc; i++) {
        print_message("%s\n", found.gl_pathv[i] + strlen(STORED_FOLDER));
        scene_clear(s);
        problem_of(found.gl_pathv[i])->pose(s);
        load(found.gl_pathv[i], &data);
        check(s, found.gl_pathv[i], &data);
    }
    globfree(&found);
}

static void check_opens(scene *s, const char *path, stored *data)
{
    check_readings(s, opened(s, data), path);
}

static void test_files_of_every_release_open_with_their_loads_and_fields(void **state)
{
    for_each_file(*state, STORED_FOLDER "[0-9]*/*.bin", check_opens);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scene_test(test_files_of_every_release_open_with_their_loads_and_fields),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
