/* Each allocation fails in turn in every method's solve, in what reads the solution, and in files.
 */
#include "failing_heap.h"

#include <stdio.h>
#include <unistd.h>

static const char PATH[] = "allocation_methods.out";

static rf_status solve(const scene *s, const void *solver)
{
    RETURN_RELEASED(rf_solution, rf_solver_solve(solver, s->problem, 0.1, &made));
}

/* Where a method lacks a quantity, it says so before or after it allocates; either will do. */
#define TRY_READING(call) \
    do { \
        if ((call) == RF_ERROR_MEMORY) \
            return RF_ERROR_MEMORY; \
    } while (0)

static rf_status read_numbers(const scene *s, const void *solution)
{
    const rf_geometry *body = s->bodies[0];
    double a[4], b[4], c[4];
    size_t count;
    for (rf_field field = RF_FIELD_STREAM; field <= RF_FIELD_GRADIENT_Y; field++)
        TRY_READING(rf_solution_evaluate(solution, field, 1, &(double){1.6}, &(double){1.7}, a));
    TRY_READING(rf_solution_force(solution, body, a, b));
    TRY_READING(rf_solution_torque(solution, body, 0, 0, a));
    TRY_READING(rf_solution_stream_value(solution, body, a));
    TRY_READING(rf_solution_circulation(solution, body, a));
    TRY_READING(rf_solution_flux(solution, body, a));
    TRY_READING(rf_solution_traction(solution, body, 4, NULL, NULL, NULL, a, b));
    TRY_READING(rf_solution_separation_points(solution, body, 4, a, b, (int[4]){0}, &count));
    TRY_READING(rf_solution_bubble_length(solution, body, c));
    return RF_OK;
}

/* Returns the solution, which the scene owns. */
static rf_solution *check_method(scene *s, rf_solver *solver, rf_method method)
{
    rf_solution *solution;
    assert_ok(s, rf_solver_set_method(solver, method));
    fail_in_turn(s, solve, solver);
    assert_ok(s, rf_solver_solve(solver, s->problem, 0.1, &solution));
    assert_ok(s, read_numbers(s, solution)); /* what a solution keeps is no leak */
    fail_in_turn(s, read_numbers, solution);
    return own_solution(s, solution);
}

static rf_status solve_on_constant_elements(const scene *s, const void *solver)
{
    RETURN_RELEASED(rf_solution, rf_solver_solve_constant_elements(solver, s->problem, 6,
                                                                   RF_WALL_CLOSURE_NO_SLIP, &made));
}

static rf_status compare(const scene *s, const void *solver)
{
    return rf_solver_compare(solver, s->problem, 0.1, &(double){0}, NULL, NULL);
}

static void pose_ring(scene *s, rf_equation equation)
{
    s->outer = circle(s, 0, 0, 3);
    s->bodies[0] = circle(s, 0.3, 0, 1.2);
    pose(s, without(s, s->outer, s->bodies[0]), equation, 1);
    assert_ok(s, equation == RF_EQUATION_POISSON
                     ? rf_problem_set_mixed(s->problem, s->bodies[0], 1, 1)
                     : rf_problem_set_wall(s->problem, s->outer, 1, 0, 0));
}

static void test_boundary_elements_survive_failed_allocations(void **state)
{
    scene *s = *state;
    rf_solver *solver = default_solver(s);
    pose_strip_disc(s, 2);
    check_method(s, solver, RF_METHOD_AUTOMATIC);
    fail_in_turn(s, solve_on_constant_elements, solver);
    pose_ring(s, RF_EQUATION_STOKES);
    assert_ok(s, rf_solver_set_goal(solver, RF_GOAL_FIELD));
    check_method(s, solver, RF_METHOD_BEM);
    fail_in_turn(s, compare, solver);
}

static void test_potential_flow_survives_failed_allocations(void **state)
{
    scene *s = *state;
    pose_plane(s, polygon(s, 3, (double[]){0, 1, 0}, (double[]){-0.1, -0.1, 0.2}),
               RF_EQUATION_POTENTIAL, 1);
    assert_ok(s, rf_problem_set_kutta(s->problem, s->bodies[0]));
    check_method(s, default_solver(s), RF_METHOD_BEM);
    pose_ring(s, RF_EQUATION_POTENTIAL);
    rf_solver *solver = default_solver(s);
    assert_ok(s, rf_solver_set_fd_spacing(solver, 0.5));
    check_method(s, solver, RF_METHOD_FD);
}

static void test_scalars_survive_failed_allocations(void **state)
{
    scene *s = *state;
    rf_solver *solver = default_solver(s);
    pose_ring(s, RF_EQUATION_POISSON);
    assert_ok(s, rf_problem_set_source(s->problem, 1));
    check_method(s, solver, RF_METHOD_SPLINE);
    check_method(s, solver, RF_METHOD_FD);
    assert_ok(s, rf_solver_set_fd_relaxation(solver, 1.7));
    assert_ok(s, rf_solver_set_fd_spacing(solver, 0.5));
    check_method(s, solver, RF_METHOD_FD);
}

#ifdef WITH_CUBATURE
static int one(void *user, size_t count, const double *x, const double *y, double *values)
{
    (void)user, (void)x, (void)y;
    for (size_t i = 0; i < count; i++)
        values[i] = 1;
    return 0;
}

static rf_status integrate(const scene *s, const void *region)
{
    (void)s;
    return rf_integrate(region, one, NULL, 0.1, &(double){0}, NULL);
}

static void test_galerkin_and_integrals_survive_failed_allocations(void **state)
{
    scene *s = *state;
    rf_solver *solver = default_solver(s);
    pose_plane(s, circle(s, 0, 0, 1), RF_EQUATION_NAVIER_STOKES, 1);
    assert_ok(s, rf_solver_set_galerkin_terms(solver, 4, 3));
    check_method(s, solver, RF_METHOD_GALERKIN);
    fail_in_turn(s, integrate, s->bodies[0]);
}
#endif

static rf_status keep_region(const scene *s, const void *shape)
{
    (void)s;
    RETURN_RELEASED(rf_geometry, rf_geometry_connected_to(shape, -2.5, 0, &made));
}

static rf_status name_edge(const scene *s, const void *shape)
{
    (void)s;
    RETURN_RELEASED(rf_geometry, rf_geometry_edge_at(shape, 0, 0, &made));
}

static rf_status conduct(const scene *s, const void *solver)
{
    const rf_geometry *ports[] = {s->bodies[0]};
    return rf_solver_conductance(solver, s->problem, 1, ports, 0.5, &(double){0}, NULL);
}

static rf_status draw_streamlines(const scene *s, const void *solution)
{
    (void)s;
    RETURN_RELEASED(rf_paths, rf_solution_streamlines(solution, 2, &made));
}

static void test_devices_survive_failed_allocations(void **state)
{
    scene *s = *state;
    rf_solver *solver = default_solver(s);
    s->outer = rectangle(s, -3, -2, 3, 2);
    s->bodies[0] = circle(s, 0, 0, 1);
    pose(s, either(s, without(s, s->outer, s->bodies[0]), circle(s, 9, 0, 1)), RF_EQUATION_STOKES,
         1);
    assert_ok(s, rf_problem_set_flow_rate(s->problem, s->bodies[0], 1));
    assert_ok(s, rf_problem_set_pressure(s->problem, side(s, s->outer, "right"), 1));
    assert_ok(s, rf_problem_set_slip(s->problem, side(s, s->outer, "top"), 1, 1, 0, 0));
    fail_in_turn(s, keep_region, s->fluid);
    fail_in_turn(s, name_edge, s->fluid);
    fail_in_turn(s, conduct, solver);
    fail_in_turn(s, draw_streamlines, check_method(s, solver, RF_METHOD_SPLINE));
}

static rf_status read_outline(const scene *s, const void *path)
{
    RETURN_RELEASED(rf_geometry, rf_geometry_read_outline(s->context, path, &made));
}

static rf_status to_unit_chord(const scene *s, const void *shape)
{
    (void)s;
    RETURN_RELEASED(rf_geometry, rf_geometry_outline_unit_chord(shape, &made));
}

static void test_outline_files_survive_failed_allocations(void **state)
{
    scene *s = *state;
    const char *const texts[] = {
        "Selig\n1 0\n0.8 0.3\n0.2 0.3\n0 0\n0.2 -0.3\n0.8 -0.3\n1 0\n",
        "Lednicer\n4. 4.\n\n0 0\n0.2 0.3\n0.8 0.3\n1 0\n\n0 0\n0.2 -0.3\n0.8 -0.3\n1 0\n",
        "x,y\n0,0\n2,0\n2,1\n0,1\n",
        "side,x,y\na,0,0\na,9,0\nb,9.4,0.5\nb,9,1\nc,0,1\nc,-0.4,0.5\n",
        "crossing\n1 0\n0.8 0.0001\n0.5 0.1\n0 0\n0.5 -0.1\n0.8 -0.0001\n1 0\n"};
    for (size_t i = 0; i < COUNT(texts); i++) {
        FILE *file = fopen(PATH, "w");
        assert_true(file && fputs(texts[i], file) >= 0 && fclose(file) == 0);
        fail_in_turn(s, read_outline, PATH);
    }
    assert_int_equal(unlink(PATH), 0);
    fail_in_turn(s, to_unit_chord,
                 outline(s, 4, (double[]){0, 2, 3, 1}, (double[]){0, 0, 1, 1}, 0, NULL));
}

static rf_status store_and_restore(const scene *s, const void *solution)
{
    static unsigned char bytes[200000];
    size_t size;
    const rf_status written = rf_solution_serialize(solution, sizeof bytes, bytes, &size);
    if (written != RF_OK)
        return written;
    assert_true(size <= sizeof bytes);
    RETURN_RELEASED(rf_solution, rf_solution_deserialize(s->problem, size, bytes, &made));
}

static rf_status leaves_file_or_none(rf_status status)
{
    assert_int_equal(unlink(PATH) == 0, status == RF_OK);
    return status;
}

static rf_status write_vtk(const scene *s, const void *solution)
{
    (void)s;
    return leaves_file_or_none(rf_solution_write_vtk(solution, PATH, NULL, 50));
}

static rf_status write_csv(const scene *s, const void *solution)
{
    (void)s;
    return leaves_file_or_none(
        rf_solution_write_csv(solution, PATH, 1, &(double){2}, &(double){1}));
}

static rf_status trace(const scene *s, const void *solution)
{
    (void)s;
    RETURN_RELEASED(rf_paths,
                    rf_solution_trace(solution, 1, &(double){2}, &(double){1}, 1, 1e-3, &made));
}

static rf_status find_vortices(const scene *s, const void *solution)
{
    (void)s;
    return rf_solution_vortices(solution, 0, NULL, NULL, NULL, &(size_t){0});
}

static void test_storage_and_exports_survive_failed_allocations(void **state)
{
    scene *s = *state;
    const operation operations[] = {store_and_restore, write_vtk, write_csv, trace, find_vortices};
    pose_ring(s, RF_EQUATION_STOKES);
    for (rf_method method = RF_METHOD_SPLINE; method <= RF_METHOD_BEM; method++) {
        const rf_solution *solution = check_method(s, default_solver(s), method);
        for (size_t i = 0; i < COUNT(operations); i++)
            fail_in_turn(s, operations[i], solution);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scene_test(test_boundary_elements_survive_failed_allocations),
        scene_test(test_potential_flow_survives_failed_allocations),
        scene_test(test_scalars_survive_failed_allocations),
#ifdef WITH_CUBATURE
        scene_test(test_galerkin_and_integrals_survive_failed_allocations),
#endif
        scene_test(test_devices_survive_failed_allocations),
        scene_test(test_outline_files_survive_failed_allocations),
        scene_test(test_storage_and_exports_survive_failed_allocations),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
