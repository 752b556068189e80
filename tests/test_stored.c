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

/* The pressure is not stored. A release may recover another from the same flow, if it is about as
 * true: its error at so few points varies by a tenth with the method. */
static void check_pressure_is_as_true(const scene *s, const rf_solution *solution,
                                      const point_reading *points)
{
    rf_solution *truth;
    double own_error = 0, stored_error = 0;
    assert_ok(s, rf_solve(s->problem, 1e-8, &truth));
    for (const point_reading *p = points; p < points + STORED_POINTS; p++) {
        const double pressure = field_at(s, truth, RF_FIELD_PRESSURE, p->x, p->y);
        own_error =
            hypot(own_error, field_at(s, solution, RF_FIELD_PRESSURE, p->x, p->y) - pressure);
        stored_error = hypot(stored_error, p->pressure - pressure);
    }
    rf_solution_release(truth);
    assert_small(own_error, 1.1 * stored_error);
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
    if (!(pressure_error / pressure <= pressure_tolerance))
        check_pressure_is_as_true(s, solution, points);
}

/* Exact, unless it took a solve. Then splines' loads are still exact, the goal is within the
 * estimate, and what converges half as fast is within the estimate's root. The pressure is not
 * stored, but recovered by the release in use. */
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
    check_bodies(s, solution, (const body_reading *)bodies,
                 problem_of(path)->method == RF_METHOD_SPLINE ? UNCHANGED : full, full);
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

static void store(const scene *s, const rf_solution *solution, stored *data)
{
    assert_ok(s, rf_solution_serialize(solution, MOST_BYTES, data->bytes, &data->size));
    assert_true(data->size <= MOST_BYTES);
}

static void check_migrates(scene *s, const char *path, stored *data)
{
    const rf_solution *migrated = opened(s, data);
    assert_true(took_a_solve(migrated));
    check_readings(s, migrated, path);
    store(s, migrated, data);
    const rf_solution *again = opened(s, data);
    assert_false(took_a_solve(again));
    assert_near(rf_solution_error_estimate(again), rf_solution_error_estimate(migrated), 0);
    assert_near(field_at(s, again, RF_FIELD_SPEED, 1.4, 0.3),
                field_at(s, migrated, RF_FIELD_SPEED, 1.4, 0.3), 0);
    body_reading got[2] = {{0}};
    for (int k = 0; k < 2 && rf_solution_body_count(again); k++)
        assert_ok(s, rf_solution_body(k ? again : migrated, 0, &got[k].fx, &got[k].fy,
                                      &got[k].torque, &got[k].psi));
    assert_memory_equal(&got[0], &got[1], sizeof *got);
}

static void test_files_of_other_weights_and_panels_migrate_and_can_be_stored_again(void **state)
{
    for_each_file(*state, STORED_FOLDER "other_weights/*.bin", check_migrates);
}

/* The bytes are of the curve that was bent, and the problem has the straight one. */
static void check_keeps_its_curve(scene *s, const char *path, stored *data)
{
    rf_solution *fresh;
    store(s, opened(s, data), data);
    const rf_solution *again = opened(s, data);
    assert_false(took_a_solve(again));
    check_readings(s, again, path);
    assert_ok(s, rf_solve(s->problem, 1e-2, &fresh));
    store(s, own_solution(s, fresh), data);
    /* Just outside a long side. */
    assert_true(isnan(field_at(s, again, RF_FIELD_SPEED, -0.06, 0.895)));
    assert_true(isfinite(field_at(s, opened(s, data), RF_FIELD_SPEED, -0.06, 0.895)));
}

static void test_outlines_that_were_stored_bent_can_be_stored_again(void **state)
{
    for_each_file(*state, STORED_FOLDER "0.2.0/slots_*.bin", check_keeps_its_curve);
}

/* Words of formats 1 and 2, from docs/storing.md. */
enum { WORD = 8, ESTIMATE = 7, SPLITS = 14, UNKNOWNS = 15, HEAD = 17 };

static double word_at(const stored *data, size_t index)
{
    uint64_t bits = 0;
    double word;
    for (int k = 0; k < WORD; k++)
        bits |= (uint64_t)data->bytes[WORD * index + k] << 8 * k;
    memcpy(&word, &bits, WORD);
    return word;
}

static void set_bits(stored *data, size_t index, uint64_t bits)
{
    for (int k = 0; k < WORD; k++)
        data->bytes[WORD * index + k] = (unsigned char)(bits >> 8 * k);
}

static void set_word(stored *data, size_t index, double word)
{
    uint64_t bits;
    memcpy(&bits, &word, WORD);
    set_bits(data, index, bits);
}

/* As if the weights had been twice as large. */
static void halve_coefficients(stored *data)
{
    const size_t first = HEAD + (word_at(data, 0) == 1 ? 3 : 4) * (size_t)word_at(data, SPLITS);
    uint64_t hash = UINT64_C(0xCBF29CE484222325);
    for (size_t i = first; i < first + (size_t)word_at(data, UNKNOWNS); i++)
        set_word(data, i, word_at(data, i) / 2);
    for (size_t i = 0; i < data->size - WORD; i++)
        hash = (hash ^ data->bytes[i]) * UINT64_C(0x100000001B3);
    set_bits(data, data->size / WORD - 1, hash);
}

static void check_migrates_halved(scene *s, const char *path, stored *data)
{
    halve_coefficients(data);
    check_migrates(s, path, data);
}

static void test_formats_without_a_fingerprint_migrate(void **state)
{
    for_each_file(*state, STORED_FOLDER "0.[12].0/outflow_splines.bin", check_migrates_halved);
}

/* An estimate that asks for every digit, on a flow whose corners make digits dear. */
static void check_gives_up(scene *s, const char *path, stored *data)
{
    rf_solution *solution;
    (void)path;
    set_word(data, ESTIMATE, 0);
    halve_coefficients(data);
    assert_refused(s, rf_solution_deserialize(s->problem, data->size, data->bytes, &solution),
                   RF_ERROR_PROBLEM, "another problem");
}

static void test_forged_estimate_is_refused(void **state)
{
    for_each_file(*state, STORED_FOLDER "0.2.0/lid_splines.bin", check_gives_up);
}

static void set_force(scene *s, double swirl, double weight)
{
    static vertical_force given;
    given = (vertical_force){swirl, weight};
    assert_ok(s, rf_problem_set_body_force(s->problem, call_vertical_force, &given, NULL));
}

/* Each of these changes a stored problem, by the share `by`. */
static void change_weight(scene *s, double by)
{
    set_force(s, 1, 10 * (1 + by));
}

static void add_weight(scene *s, double by)
{
    set_force(s, 0, 10 * by);
}

static void change_swirl(scene *s, double by)
{
    set_force(s, 1 + by, 10);
}

static void drop_force(scene *s, double by)
{
    (void)by;
    assert_ok(s, rf_problem_set_body_force(s->problem, NULL, NULL, NULL));
}

static void turn_stream(scene *s, double by)
{
    assert_ok(s, rf_problem_set_uniform_stream(s->problem, 1, 0.5 + by));
}

static void change_density(scene *s, double by)
{
    assert_ok(s, rf_problem_set_density(s->problem, 2 * (1 + by)));
}

static void change_viscosity(scene *s, double by)
{
    assert_ok(s, rf_problem_set_viscosity(s->problem, 0.7 * (1 + by)));
}

static void change_peak(scene *s, double by)
{
    assert_ok(s, rf_problem_set_poiseuille_stream(s->problem, 4 * (1 + by)));
}

static void linearize(scene *s, double by)
{
    (void)by;
    pose_plane(s, circle(s, 0, 0, 0.5), RF_EQUATION_OSEEN, 0.5);
}

static void pose_drum(scene *s, double scale, double shift, double body_shift, double spin)
{
    rf_geometry *body = circle(s, scale * 0.4 + shift + body_shift, scale * 0.2, scale * 0.8);
    pose(s, without(s, circle(s, shift, 0, scale * 2), body), RF_EQUATION_STOKES, 0.7);
    assert_ok(s, rf_problem_set_wall(s->problem, body, 0.3, -0.2, spin / scale));
}

static void scale_all(scene *s, double by)
{
    pose_drum(s, 1 + by, 0, 0, 1);
}

static void move_all(scene *s, double by)
{
    pose_drum(s, 1, by, 0, 1);
}

static void change_spin(scene *s, double by)
{
    pose_drum(s, 1, 0, 0, 1 + by);
}

static void move_body(scene *s, double by)
{
    pose_strip_disc(s, 1.7 + by);
}

/* `least_told` is a change that a file without a fingerprint must show, whatever the weights are; 0
 * if it shows none. */
static const struct {
    const char *name;
    void (*change)(scene *s, double by);
    double least_told;
} CHANGES[] = {
    {"/forced_body_splines", change_weight, 1e-3}, {"/forced_box_splines", change_weight, 0},
    {"/circle_splines", add_weight, 1e-4},         {"/circle_elements", add_weight, 1e-9},
    {"/forced_box_splines", change_swirl, 1e-2},   {"/forced_box_splines", drop_force, 1},
    {"/oseen_drum_splines", turn_stream, 0.1},     {"/unbounded_splines", linearize, 1},
    {"/outflow_splines", change_density, 1e-9},    {"/circle_splines", change_viscosity, 1e-9},
    {"/circle_elements", change_viscosity, 1e-9},  {"/circle_splines", scale_all, 1e-2},
    {"/circle_elements", scale_all, 1e-9},         {"/circle_splines", move_all, 1e-2},
    {"/circle_elements", move_all, 1e-9},          {"/circle_splines", change_spin, 1e-2},
    {"/circle_elements", change_spin, 1e-4},       {"/strip_splines", move_body, 0.1},
    {"/strip_elements", move_body, 0.1},           {"/strip_elements", change_peak, 0.1}};

static void load_released(scene *s, const char *name, stored *data)
{
    char path[4096];
    print_message("%s\n", name);
    (void)snprintf(path, sizeof path, STORED_FOLDER "0.2.0%s.bin", name);
    load(path, data);
    scene_clear(s);
    problem_of(name)->pose(s);
}

static void assert_foreign(const scene *s, const stored *data)
{
    rf_solution *solution;
    assert_refused(s, rf_solution_deserialize(s->problem, data->size, data->bytes, &solution),
                   RF_ERROR_PROBLEM, "another problem");
}

static void test_least_change_of_the_problem_is_refused(void **state)
{
    static stored data;
    scene *s = *state;
    for (size_t i = 0; i < COUNT(CHANGES); i++) {
        load_released(s, CHANGES[i].name, &data);
        store(s, opened(s, &data), &data);
        CHANGES[i].change(s, 1e-8);
        assert_foreign(s, &data);
    }
}

static void test_file_without_a_fingerprint_refuses_what_its_words_show(void **state)
{
    static stored data;
    scene *s = *state;
    for (size_t i = 0; i < COUNT(CHANGES); i++) {
        if (CHANGES[i].least_told == 0)
            continue;
        load_released(s, CHANGES[i].name, &data);
        CHANGES[i].change(s, CHANGES[i].least_told);
        assert_foreign(s, &data);
    }
}

static bool any_migrated;

static void note_migration(scene *s, const char *path, stored *data)
{
    (void)path;
    any_migrated = any_migrated || took_a_solve(opened(s, data));
}

/* This holds only while lib/storage/released.c finds both methods as they were in 0.2.0. */
static void test_file_that_replays_refuses_a_change_under_its_estimate(void **state)
{
    static stored data;
    scene *s = *state;
    for_each_file(s, STORED_FOLDER "0.2.0/*.bin", note_migration);
    if (any_migrated)
        skip();
    for (int k = 0; k < 2; k++) {
        load_released(s, k ? "/strip_elements" : "/strip_splines", &data);
        move_body(s, 1e-7);
        assert_foreign(s, &data);
    }
}

static void test_last_bits_of_a_problem_and_the_instruction_set_do_not_count(void **state)
{
    static stored data;
    scene *s = *state;
    for (int k = 0; k < 2; k++) {
        load_released(s, k ? "/circle_elements" : "/circle_splines", &data);
        store(s, opened(s, &data), &data);
        pose_drum(s, 1 + 0x1p-52, 0x1p-52, 0x1p-52, 1 + 0x1p-52);
        const rf_instructions own = rf_context_instructions(s->context);
        assert_ok(s, rf_context_set_instructions(s->context, RF_INSTRUCTIONS_PORTABLE));
        assert_false(took_a_solve(opened(s, &data)));
        assert_ok(s, rf_context_set_instructions(s->context, own));
    }
}

static void test_solution_is_stored_with_the_force_that_it_was_solved_under(void **state)
{
    static stored data;
    scene *s = *state;
    load_released(s, "/forced_box_splines", &data);
    change_weight(s, 0);
    const rf_solution *solution = opened(s, &data);
    change_weight(s, 1);
    store(s, solution, &data);
    assert_foreign(s, &data);
    change_weight(s, 0);
    assert_false(took_a_solve(opened(s, &data)));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scene_test(test_files_of_every_release_open_with_their_loads_and_fields),
        scene_test(test_files_of_other_weights_and_panels_migrate_and_can_be_stored_again),
        scene_test(test_outlines_that_were_stored_bent_can_be_stored_again),
        scene_test(test_formats_without_a_fingerprint_migrate),
        scene_test(test_forged_estimate_is_refused),
        scene_test(test_least_change_of_the_problem_is_refused),
        scene_test(test_file_without_a_fingerprint_refuses_what_its_words_show),
        scene_test(test_file_that_replays_refuses_a_change_under_its_estimate),
        scene_test(test_last_bits_of_a_problem_and_the_instruction_set_do_not_count),
        scene_test(test_solution_is_stored_with_the_force_that_it_was_solved_under),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
