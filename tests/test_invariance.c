/* What must not change an answer: grid lines, axes, units, R-function systems, and how it is run.
 */
#include "check.h"

#include <fenv.h>
#include <pthread.h>
#include <sys/wait.h>
#include <unistd.h>

static void assert_same_figures(body_figures got, body_figures want, double tolerance)
{
    assert_near(got.fx, want.fx, tolerance * fabs(want.fx));
    assert_near(got.fy, want.fy, tolerance * fabs(want.fx));
    assert_near(got.torque, want.torque, tolerance * fabs(want.fx));
    assert_near(got.psi, want.psi, tolerance);
}

/* The disc's four extreme points lie on grid lines, so each shift makes or removes slivers. */
static void test_shifting_a_body_across_a_grid_line_changes_nothing(void **state)
{
    const double shifts[] = {0, 1e-12, -1e-12};
    scene *s = *state;
    body_figures got[COUNT(shifts)];
    for (size_t k = 0; k < COUNT(shifts); k++) {
        pose_channel(s, 3, 2, circle(s, 1.5 + shifts[k], 0.875 + shifts[k], 0.5),
                     RF_EQUATION_STOKES, 1, 1);
        got[k] = figures_of(s, solution_on(s, uniform_basis(s, 7, 48, 32)), s->bodies[0]);
        assert_same_figures(got[k], got[0], 1e-9);
    }
}

/* A Navier-Stokes flow, turned, scaled and moved. Its figures come back in the original frame. */
static body_figures placed_flow(scene *s, double angle, double scale, double offset)
{
    rf_geometry *box = rectangle(s, 0, 0, 4, 2), *body = ellipse(s, 1.3, 0.9, 0.45, 0.3, 0.5);
    pose(s, moved(s, scaled(s, turned(s, without(s, box, body), angle), scale), offset, -offset),
         RF_EQUATION_NAVIER_STOKES, 0.1 * scale);
    assert_ok(s, rf_problem_set_parabolic_inflow(s->problem, side(s, box, "left"), 1));
    assert_ok(s, rf_problem_set_outflow(s->problem, side(s, box, "right")));
    assert_ok(s, rf_problem_set_wall(s->problem, body, 0, 0, 0.5 / scale));
    const rf_solution *solution = solution_on(s, uniform_basis(s, 4, 22, 11));
    const body_figures got = figures_of(s, solution, body);
    double wall;
    assert_ok(s, rf_solution_stream_value(solution, side(s, box, "bottom"), &wall));
    return (body_figures){(cos(angle) * got.fx + sin(angle) * got.fy) / scale,
                          (cos(angle) * got.fy - sin(angle) * got.fx) / scale,
                          got.torque / (scale * scale), (got.psi - wall) / scale};
}

static void test_turning_the_whole_problem_changes_nothing(void **state)
{
    const double angles[] = {1e-9, 0.3, M_PI_4, M_PI_2, 2.5, M_PI, -1};
    const body_figures want = placed_flow(*state, 0, 1, 0);
    for (size_t k = 0; k < COUNT(angles); k++)
        assert_same_figures(placed_flow(*state, angles[k], 1, 0), want, 1e-9);
}

static void test_scaling_lengths_changes_nothing(void **state)
{
    const body_figures want = placed_flow(*state, 0, 1, 0);
    assert_same_figures(placed_flow(*state, 0, 1e-9, 0), want, 1e-9);
    assert_same_figures(placed_flow(*state, 0, 1e6, 0), want, 1e-9);
}

static void test_moving_far_from_the_origin_changes_nothing(void **state)
{
    assert_same_figures(placed_flow(*state, 0.7, 1, 1e4), placed_flow(*state, 0, 1, 0), 1e-9);
}

static void test_the_system_of_r_functions_does_not_change_the_flow(void **state)
{
    const double parameters[] = {0.5, 2, 4};
    scene *s = *state;
    body_figures got[COUNT(parameters)];
    for (size_t k = 0; k < COUNT(parameters); k++) {
        rf_geometry *box = rectangle(s, 0, 0, 3, 2), *disc = circle(s, 1, 0.9, 0.4);
        rf_geometry **fluid = &s->shapes[s->shape_count++];
        assert_ok(s, rf_geometry_combine(box, disc, RF_OPERATION_DIFFERENCE, (rf_system)k,
                                         parameters[k], fluid));
        pose(s, *fluid, RF_EQUATION_STOKES, 1);
        assert_ok(s, rf_problem_set_wall(s->problem, disc, 1, 0, 0));
        got[k] = figures_of(s, solution_on(s, uniform_basis(s, 3, 12, 8)), disc);
        assert_same_figures(got[k], got[0], 1e-13);
    }
}

static void test_every_instruction_set_agrees_with_the_portable_one(void **state)
{
    scene *s = *state;
    const int widest = (int)rf_context_instructions(s->context);
    pose_channel(s, 3, 2, circle(s, 1.2, 0.9, 0.6), RF_EQUATION_NAVIER_STOKES, 0.2, 1);
    for (int degree = 2; degree <= 9; degree++) {
        const rf_solution *solutions[RF_INSTRUCTIONS_AVX512 + 1];
        for (int set = 0; set <= widest; set++) {
            assert_ok(s, rf_context_set_instructions(s->context, (rf_instructions)set));
            solutions[set] = solution_on(s, uniform_basis(s, degree, 9, 6));
            assert_same_figures(figures_of(s, solutions[set], s->bodies[0]),
                                figures_of(s, solutions[0], s->bodies[0]), 1e-9);
            for (int field = RF_FIELD_STREAM; field <= RF_FIELD_PRESSURE; field++)
                assert_near(field_at(s, solutions[set], (rf_field)field, 2.3, 1.4),
                            field_at(s, solutions[0], (rf_field)field, 2.3, 1.4), 1e-8);
        }
    }
}

/* This takes in the kernels of the estimate, and cells of several degrees and sizes. */
static void test_every_instruction_set_meets_a_tolerance_alike(void **state)
{
    scene *s = *state;
    const int widest = (int)rf_context_instructions(s->context);
    rf_solution *solutions[RF_INSTRUCTIONS_AVX512 + 1];
    pose_wedge(s);
    for (int set = 0; set <= widest; set++) {
        assert_ok(s, rf_context_set_instructions(s->context, (rf_instructions)set));
        assert_ok(s, rf_solver_solve(default_solver(s), s->problem, 1e-4, &solutions[set]));
        assert_same_figures(figures_of(s, own_solution(s, solutions[set]), s->bodies[0]),
                            figures_of(s, solutions[0], s->bodies[0]), 1e-7);
        assert_relative(rf_solution_error_estimate(solutions[set]),
                        rf_solution_error_estimate(solutions[0]), 1e-2);
    }
}

static bool same_bits(const rf_solution *a, const rf_solution *b)
{
    const size_t count = rf_solution_unknowns(a);
    double *values = malloc(2 * count * sizeof *values);
    const bool same = values && count == rf_solution_unknowns(b) &&
                      rf_solution_coefficients(a, values) == RF_OK &&
                      rf_solution_coefficients(b, values + count) == RF_OK &&
                      memcmp((char *)values, (char *)(values + count), count * sizeof *values) == 0;
    free(values);
    return same;
}

static void test_threads_give_the_same_answer_and_repeat_bit_for_bit(void **state)
{
    scene *s = *state;
    pose_dfg(s);
    const body_figures want = figures_of(s, solution_on(s, local_basis(s, 4, 1, 0)), s->bodies[0]);
    for (int threads = 2; threads <= 5; threads += 3) {
        assert_ok(s, rf_context_set_threads(s->context, threads));
        const rf_solution *solution = solution_on(s, local_basis(s, 4, 1, 0));
        assert_same_figures(figures_of(s, solution, s->bodies[0]), want, 1e-11);
        assert_true(same_bits(solution, solution_on(s, local_basis(s, 4, 1, 0))));
    }
}

typedef struct {
    const rf_solver *solver;
    const rf_basis *basis;
    const rf_solution *shared;
    double pressure;
    bool same;
} visitor;

static void *solve_and_read(void *argument)
{
    visitor *guest = argument;
    rf_assembler *assembler = NULL;
    rf_solution *own = NULL;
    guest->same = rf_solution_evaluate(guest->shared, RF_FIELD_PRESSURE, 1, &(double){0.5},
                                       &(double){1}, &guest->pressure) == RF_OK &&
                  rf_assembler_create(guest->basis, 0, &assembler) == RF_OK &&
                  rf_solver_solve_assembled(guest->solver, assembler, 0, &own) == RF_OK &&
                  same_bits(own, guest->shared);
    rf_solution_release(own);
    rf_assembler_release(assembler);
    return NULL;
}

static visitor visitor_of_two_discs(scene *s)
{
    pose_two_discs(s);
    const rf_basis *basis = uniform_basis(s, 4, 20, 10);
    return (visitor){.solver = default_solver(s), .basis = basis, .shared = solution_on(s, basis)};
}

static void test_host_threads_may_solve_and_read_at_once(void **state)
{
    enum { GUESTS = 4 };
    const visitor model = visitor_of_two_discs(*state);
    visitor guests[GUESTS];
    pthread_t threads[GUESTS];
    for (int k = 0; k < GUESTS; k++) {
        guests[k] = model;
        assert_int_equal(pthread_create(&threads[k], NULL, solve_and_read, &guests[k]), 0);
    }
    for (int k = 0; k < GUESTS; k++)
        pthread_join(threads[k], NULL);
    for (int k = 0; k < GUESTS; k++) {
        assert_true(guests[k].same);
        assert_near(guests[k].pressure, field_at(*state, model.shared, RF_FIELD_PRESSURE, 0.5, 1),
                    0);
    }
}

static void test_parent_and_child_both_solve_after_a_fork(void **state)
{
    scene *s = *state;
    assert_ok(s, rf_context_set_threads(s->context, 3));
    visitor guest = visitor_of_two_discs(s);
    const pid_t child = fork();
    assert_true(child >= 0);
    if (child == 0)
        alarm(120);
    solve_and_read(&guest);
    if (child == 0)
        _exit(!guest.same);
    int status;
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_true(guest.same && WIFEXITED(status) && WEXITSTATUS(status) == 0);
}

static void test_subnormal_numbers_and_the_rounding_mode_survive_a_solve(void **state)
{
    volatile double tiny = 1e-308;
    assert_true(rf_solution_unknowns(visitor_of_two_discs(*state).shared) > 0);
    assert_int_equal(fegetround(), FE_TONEAREST);
    assert_true(tiny / 1e4 > 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scene_test(test_shifting_a_body_across_a_grid_line_changes_nothing),
        scene_test(test_turning_the_whole_problem_changes_nothing),
        scene_test(test_scaling_lengths_changes_nothing),
        scene_test(test_moving_far_from_the_origin_changes_nothing),
        scene_test(test_the_system_of_r_functions_does_not_change_the_flow),
        scene_test(test_every_instruction_set_agrees_with_the_portable_one),
        scene_test(test_every_instruction_set_meets_a_tolerance_alike),
        scene_test(test_threads_give_the_same_answer_and_repeat_bit_for_bit),
        scene_test(test_host_threads_may_solve_and_read_at_once),
        scene_test(test_parent_and_child_both_solve_after_a_fork),
        scene_test(test_subnormal_numbers_and_the_rounding_mode_survive_a_solve),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
