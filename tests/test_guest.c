/* What a host program may rely on, for every method: threads, forks and its own settings. */
#include <cblas.h>
#include <fenv.h>
#include <locale.h>
#include <pthread.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

#include "check.h"
#include "obstacles.h"

enum { GUESTS = 3, STACK_BYTES = 1 << 20, POINTS = 3, FIELDS = RF_FIELD_GRADIENT_Y + 1 };

static void pose_oseen_disc(scene *s)
{
    pose_plane(s, circle(s, 0, 0, 0.5), RF_EQUATION_OSEEN, 1);
}

static void pose_ideal_disc(scene *s)
{
    pose_plane(s, ellipse(s, 0, 0, 0.5, 0.2, 0.3), RF_EQUATION_POTENTIAL, 1);
}

static void pose_hot_pipe(scene *s)
{
    const rf_geometry *pipe = circle(s, 0, 0, 0.5);
    pose(s, without(s, rectangle(s, -2, -2, 2, 2), pipe), RF_EQUATION_POISSON, 1);
    scene_require(s, rf_problem_set_value(s->problem, pipe, 1));
}

static void pose_disc_in_strip(scene *s)
{
    pose_strip_disc(s, 2.5);
}

static const struct {
    void (*pose)(scene *s);
    rf_method method;
} jobs[] = {
    {pose_dfg, RF_METHOD_SPLINE},           {pose_disc_in_strip, RF_METHOD_BEM},
    {pose_ideal_disc, RF_METHOD_AUTOMATIC}, {pose_hot_pipe, RF_METHOD_SPLINE},
    {pose_oseen_disc, RF_METHOD_GALERKIN},  {pose_hot_pipe, RF_METHOD_FD},
    {pose_hot_pipe, RF_METHOD_FD},
};

/* What a method does not give stays zero. */
typedef struct {
    double fields[FIELDS][POINTS], load[4];
} reading;

typedef struct {
    scene *s;
    rf_solver *solver;
    rf_solution *shared;
    reading of_shared, of_own;
    bool has_own_message;
} visit;

static reading read_all(const rf_solution *solution)
{
    const double x[POINTS] = {1.2, 1.5, 1.9}, y[POINTS] = {0.1, 0.2, 0.3};
    reading got = {0};
    for (int field = 0; field < FIELDS; field++)
        (void)rf_solution_evaluate(solution, (rf_field)field, POINTS, x, y, got.fields[field]);
    (void)rf_solution_body(solution, 0, got.load, got.load + 1, got.load + 2, got.load + 3);
    return got;
}

static double difference(const reading *a, const reading *b)
{
    double sum = 0;
    for (int i = 0; i < FIELDS * POINTS; i++)
        sum += fabs(a->fields[i / POINTS][i % POINTS] - b->fields[i / POINTS][i % POINTS]);
    for (size_t i = 0; i < COUNT(a->load); i++)
        sum += fabs(a->load[i] - b->load[i]);
    return sum;
}

static void *solve_and_read(void *argument)
{
    visit *guest = argument;
    rf_solution *own;
    char words[32];
    guest->of_shared = read_all(guest->shared);
    scene_require(guest->s, rf_solver_solve(guest->solver, guest->s->problem, 1e-3, &own));
    guest->of_own = read_all(own);
    rf_solution_release(own);
    const int mark = -(int)((uintptr_t)guest % 1000000) - 1;
    (void)snprintf(words, sizeof words, "threads is %d;", mark);
    guest->has_own_message = rf_context_set_threads(guest->s->context, mark) != RF_OK &&
                             strstr(rf_context_message(guest->s->context), words);
    return NULL;
}

static bool agrees(const visit *guest)
{
    const reading want = read_all(guest->shared);
    return guest->has_own_message && difference(&want, &(reading){0}) > 0 &&
           difference(&guest->of_shared, &want) == 0 && difference(&guest->of_own, &want) == 0;
}

/* Runs `trial` for each method that this build has, with two threads of the library's own. */
static void for_each_method(scene *s, void (*trial)(visit *guest))
{
    assert_ok(s, rf_context_set_threads(s->context, 2));
    for (size_t k = 0; k < COUNT(jobs); k++) {
        visit guest = {.s = s};
        jobs[k].pose(s);
        assert_ok(s, rf_solver_create(s->context, &guest.solver));
        assert_ok(s, rf_solver_set_method(guest.solver, jobs[k].method));
        assert_ok(s, rf_solver_set_galerkin_terms(guest.solver, 6, 4));
        const rf_status status = rf_solver_solve(guest.solver, s->problem, 1e-3, &guest.shared);
        if (status == RF_OK)
            trial(&guest);
        else
            assert_refused(s, status, RF_ERROR_UNSUPPORTED, "Cubature");
        rf_solution_release(guest.shared);
        rf_solver_release(guest.solver);
    }
}

static void in_threads(visit *model)
{
    visit guests[GUESTS];
    pthread_t threads[GUESTS];
    pthread_attr_t small_stack;
    assert_int_equal(pthread_attr_init(&small_stack), 0);
    assert_int_equal(pthread_attr_setstacksize(&small_stack, STACK_BYTES), 0);
    for (int k = 0; k < GUESTS; k++) {
        guests[k] = *model;
        assert_int_equal(pthread_create(&threads[k], &small_stack, solve_and_read, &guests[k]), 0);
    }
    for (int k = 0; k < GUESTS; k++)
        pthread_join(threads[k], NULL);
    pthread_attr_destroy(&small_stack);
    for (int k = 0; k < GUESTS; k++)
        assert_true(agrees(&guests[k]));
}

static void test_host_threads_get_the_same_bits_and_their_own_messages(void **state)
{
    for_each_method(*state, in_threads);
}

/* OpenBLAS takes the most stack when it starts threads, which it does only for large matrices. */
static void test_a_large_dense_system_fits_a_small_stack(void **state)
{
    scene *s = *state;
    visit guest = {.s = s};
    pose_regular_polygon(s, 40);
    assert_ok(s, rf_solver_create(s->context, &guest.solver));
    assert_ok(s, rf_solver_set_method(guest.solver, RF_METHOD_BEM));
    assert_ok(s, rf_solver_solve(guest.solver, s->problem, 1e-3, &guest.shared));
    assert_true(rf_solution_unknowns(guest.shared) > 600);
    in_threads(&guest);
    rf_solution_release(guest.shared);
    rf_solver_release(guest.solver);
}

static void on_both_sides_of_a_fork(visit *guest)
{
    int status;
    const pid_t child = fork();
    assert_true(child >= 0);
    if (child == 0)
        alarm(200);
    solve_and_read(guest);
    if (child == 0)
        _exit(!agrees(guest));
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_true(agrees(guest) && WIFEXITED(status) && WEXITSTATUS(status) == 0);
}

static void test_parent_and_child_get_the_same_bits_after_a_fork(void **state)
{
    for_each_method(*state, on_both_sides_of_a_fork);
}

static void when_rounding_upwards(visit *guest)
{
    const int blas_threads = openblas_get_num_threads();
    const reading want = read_all(guest->shared);
    volatile double tiny = 1e-308;
    assert_int_equal(fesetround(FE_UPWARD), 0);
    solve_and_read(guest);
    const int rounding = fegetround();
    assert_int_equal(fesetround(FE_TONEAREST), 0);
    assert_int_equal(rounding, FE_UPWARD);
    assert_true(tiny / 1e4 > 0);
    assert_int_equal(openblas_get_num_threads(), blas_threads);
    assert_small(difference(&guest->of_own, &want), 1e-3 * difference(&want, &(reading){0}));
}

static void test_floating_point_mode_and_blas_threads_are_kept(void **state)
{
    for_each_method(*state, when_rounding_upwards);
}

/* The bytes of a CSV and a VTK file, one after the other. */
static size_t export_both(const visit *guest, char *bytes, size_t capacity)
{
    char path[] = "/tmp/rflow-guest-XXXXXX";
    size_t size = 0;
    assert_int_equal(close(mkstemp(path)), 0);
    for (int vtk = 0; vtk < 2; vtk++) {
        assert_ok(guest->s, vtk ? rf_solution_write_vtk(guest->shared, path, NULL, 50)
                                : rf_solution_write_csv(guest->shared, path, 1, &(double){1.5},
                                                        &(double){0.25}));
        FILE *file = fopen(path, "rb");
        assert_non_null(file);
        size += fread(bytes + size, 1, capacity - size, file);
        assert_int_equal(fclose(file), 0);
    }
    assert_int_equal(unlink(path), 0);
    return size;
}

static void with_a_decimal_comma(visit *guest)
{
    char plain[1 << 15] = "", local[sizeof plain], half[8];
    const size_t size = export_both(guest, plain, sizeof plain - 1);
    assert_non_null(setlocale(LC_NUMERIC, "de_DE")); /* NOLINT(concurrency-mt-unsafe) */
    assert_int_equal(export_both(guest, local, sizeof local - 1), size);
    (void)snprintf(half, sizeof half, "%g", 0.5);
    assert_non_null(setlocale(LC_NUMERIC, "C")); /* NOLINT(concurrency-mt-unsafe) */
    assert_string_equal(half, "0,5");
    assert_non_null(strstr(plain, "\n1.5,0.25,"));
    assert_memory_equal(plain, local, size);
}

static void test_exports_ignore_a_decimal_comma_and_leave_it_set(void **state)
{
    const locale_t german = newlocale(LC_NUMERIC_MASK, "de_DE", (locale_t)0);
    if (!german)
        skip();
    freelocale(german);
    for_each_method(*state, with_a_decimal_comma);
}

/* An argument is a pattern for the names of the tests to run. */
int main(int count, char **arguments)
{
    const struct CMUnitTest tests[] = {
        scene_test(test_host_threads_get_the_same_bits_and_their_own_messages),
        scene_test(test_a_large_dense_system_fits_a_small_stack),
        scene_test(test_parent_and_child_get_the_same_bits_after_a_fork),
        scene_test(test_floating_point_mode_and_blas_threads_are_kept),
        scene_test(test_exports_ignore_a_decimal_comma_and_leave_it_set),
    };
    if (count > 1)
        cmocka_set_test_filter(arguments[1]);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
