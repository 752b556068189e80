/* Each allocation of the geometry and the splines fails in turn: an error comes back, nothing
 * leaks, and the handles still work. */
#include "failing_heap.h"

#include <unistd.h>

static int unit_disc(void *user, size_t count, const double *x, const double *y, int order,
                     double *values)
{
    (void)user;
    (void)order;
    for (size_t i = 0; i < count; i++)
        values[i] = 1 - x[i] * x[i] - y[i] * y[i];
    return 0;
}

static rf_status make_shape(const scene *s, const void *kind)
{
    const double x[] = {0, 2, 1, 0}, y[] = {0, 0, 0.5, 2};
    switch (*(const int *)kind) {
    case 0:
        RETURN_RELEASED(rf_geometry, rf_geometry_polygon(s->context, 4, x, y, &made));
    case 1:
        RETURN_RELEASED(rf_geometry, rf_geometry_superellipse(s->context, 0, 0, 1, 2, 4, 0, &made));
    case 2:
        RETURN_RELEASED(rf_geometry, rf_geometry_implicit(s->context, -2, -2, 2, 2, 0, 0, unit_disc,
                                                          NULL, NULL, &made));
    case 3:
        RETURN_RELEASED(rf_geometry,
                        rf_geometry_outline(s->context, 4, x, y, 1, &(size_t){0}, &made));
    default:
        RETURN_RELEASED(rf_geometry, rf_geometry_difference(s->outer, s->bodies[0], &made));
    }
}

static rf_status measure_shape(const scene *s, const void *shape)
{
    double at = 0.5, values[15];
    rf_status status = rf_geometry_evaluate(shape, 1, &at, &at, 4, values);
    (void)s;
    if (status == RF_OK)
        status = rf_geometry_bounds(shape, 1, &at, &at, &at, &at, &values[0], &values[1]);
    return status == RF_OK ? rf_geometry_area(shape, values) : status;
}

static rf_status make_problem(const scene *s, const void *piece)
{
    rf_problem *problem;
    rf_status status = rf_problem_create(s->fluid, RF_EQUATION_STOKES, &problem);
    if (status == RF_OK)
        status = rf_problem_set_wall(problem, piece, 1, 0, 0);
    rf_problem_release(problem);
    return status;
}

static void pose_small(scene *s, rf_equation equation)
{
    pose_channel(s, 2.5, 2, circle(s, 1.2, 0.9, 0.6), equation, 1, 1);
}

static void test_geometry_and_problems_survive_failed_allocations(void **state)
{
    scene *s = *state;
    pose_small(s, RF_EQUATION_STOKES);
    for (int kind = 0; kind < 5; kind++)
        fail_in_turn(s, make_shape, &kind);
    fail_in_turn(s, measure_shape, s->fluid);
    fail_in_turn(s, make_problem, s->bodies[0]);
}

/* Loose walls with a gap round a widened curve, or one contour. */
static rf_status draw_and_finish(rf_drawing *drawing, bool contour)
{
    const double x[] = {4, 4, 0, 0}, y[] = {0, 3, 3, 1e-4};
    rf_status drawn = rf_drawing_move_to(drawing, 0, 0);
    drawn = drawn ? drawn : rf_drawing_lines_to(drawing, 3, x, y);
    drawn = drawn ? drawn : rf_drawing_arc_to(drawing, 0, 1e-4, 0, 1.50005, 0);
    if (drawn || contour)
        RETURN_RELEASED(rf_geometry, drawn ? drawn : rf_geometry_contour(drawing, &made));
    drawn = rf_drawing_begin(drawing, RF_FILL_NONE, 0);
    drawn = drawn ? drawn : rf_drawing_move_to(drawing, 1, 1);
    drawn =
        drawn ? drawn : rf_drawing_curve_to(drawing, 2, (double[]){2, 3}, (double[]){2, 1}, NULL);
    drawn = drawn ? drawn : rf_drawing_widen(drawing, 0.2, RF_CAP_ROUND, RF_JOIN_ROUND);
    RETURN_RELEASED(rf_geometry, drawn ? drawn : rf_geometry_from_drawing(drawing, 0, &made));
}

static rf_status make_drawn_shape(const scene *s, const void *kind)
{
    const double x[] = {0, 2, 2}, y[] = {0, 0, 2}, pixels[] = {1, 1, 0, 1, 0, 1, 1, 1, 1};
    const rf_geometry *kept = s->bodies[0];
    rf_drawing *drawing;
    switch (*(const int *)kind) {
    case 0:
        RETURN_RELEASED(rf_geometry, rf_geometry_channel(s->context, 3, x, y, 0.2, 1, &made));
    case 1:
        RETURN_RELEASED(rf_geometry, rf_geometry_fillet(s->fluid, 0.1, 3, x, y, 1, &kept, &made));
    case 2:
        RETURN_RELEASED(rf_geometry,
                        rf_geometry_from_image(s->context, 3, 3, pixels, NAN, 1, &made));
    case 3:
        RETURN_RELEASED(rf_geometry, rf_geometry_loop_at(s->fluid, 1, 1, &made));
    default:
        break;
    }
    rf_status status = rf_drawing_create(s->context, &drawing);
    status = status ? status : draw_and_finish(drawing, *(const int *)kind == 4);
    rf_drawing_release(drawing);
    return status;
}

static void test_drawings_survive_failed_allocations(void **state)
{
    scene *s = *state;
    pose_small(s, RF_EQUATION_STOKES);
    for (int kind = 0; kind < 6; kind++)
        fail_in_turn(s, make_drawn_shape, &kind);
}

static rf_status make_basis(const scene *s, const void *local)
{
    if (local)
        RETURN_RELEASED(rf_basis, rf_basis_create_local(s->problem, 3, 1, 0, &made));
    RETURN_RELEASED(rf_basis, rf_basis_create_graded(s->problem, 2, 0.7, 1, 2, &made));
}

static rf_status make_assembler(const scene *s, const void *basis)
{
    (void)s;
    RETURN_RELEASED(rf_assembler, rf_assembler_create(basis, 0, &made));
}

static rf_status export_matrix(const scene *s, const void *assembler)
{
    double values[2000], right_side[100];
    (void)s;
    return rf_assembler_matrix(assembler, values, right_side);
}

static void test_bases_and_assemblers_survive_failed_allocations(void **state)
{
    scene *s = *state;
    pose_small(s, RF_EQUATION_STOKES);
    const rf_basis *basis = uniform_basis(s, 2, 2, 2);
    fail_in_turn(s, make_basis, NULL);
    fail_in_turn(s, make_basis, "local");
    fail_in_turn(s, make_assembler, basis);
    fail_in_turn(s, export_matrix, assembler_on(s, basis));
}

typedef struct {
    rf_solver *solver;
    rf_assembler *assembler;
} setting;

static rf_status solve_assembled(const scene *s, const void *input)
{
    const setting *with = input;
    (void)s;
    RETURN_RELEASED(rf_solution,
                    rf_solver_solve_assembled(with->solver, with->assembler, 1e-3, &made));
}

static rf_status superpose(const scene *s, const void *input)
{
    const setting *with = input;
    (void)s;
    RETURN_RELEASED(rf_solution, rf_solver_superpose(with->solver, with->assembler, &made));
}

static rf_status solve_adaptively(const scene *s, const void *solver)
{
    RETURN_RELEASED(rf_solution, rf_solver_solve(solver, s->problem, 0.1, &made));
}

static void test_solvers_survive_failed_allocations(void **state)
{
    scene *s = *state;
    pose_small(s, RF_EQUATION_STOKES);
    const rf_basis *basis = uniform_basis(s, 2, 2, 2);
    setting with = {default_solver(s), assembler_on(s, basis)};
    fail_in_turn(s, superpose, &with);
    pose_small(s, RF_EQUATION_NAVIER_STOKES);
    with.assembler = assembler_on(s, uniform_basis(s, 2, 2, 2));
    fail_in_turn(s, solve_assembled, &with);
    fail_in_turn(s, solve_adaptively, with.solver);
    assert_ok(s, rf_solver_set_start(with.solver, solution_on(s, basis)));
    fail_in_turn(s, solve_assembled, &with);
}

/* On a new solution each time, as one keeps its pressure. */
static rf_status read_solution(const scene *s, const void *input)
{
    const setting *with = input;
    rf_solution *solution;
    double values[2];
    const long until_failure = heap.until_failure;
    heap.until_failure = 0;
    assert_ok(s, rf_solver_solve_assembled(with->solver, with->assembler, 0, &solution));
    heap.until_failure = until_failure;
    rf_status status =
        rf_solution_traction(solution, s->bodies[0], 2, NULL, NULL, NULL, values, NULL);
    if (status == RF_OK)
        status = rf_solution_force(solution, s->outer, &values[0], &values[1]);
    if (status == RF_OK)
        status = rf_solution_stream_value(solution, s->bodies[0], values);
    else
        assert_true(isfinite(field_at(s, solution, RF_FIELD_PRESSURE, 0.2, 1)));
    rf_solution_release(solution);
    return status;
}

static rf_status draw(const scene *s, const void *solution)
{
    const rf_status status = rf_solution_write_svg(solution, "allocation.svg", NULL);
    (void)s;
    assert_int_equal(unlink("allocation.svg") == 0, status == RF_OK);
    return status;
}

static void test_readers_survive_failed_allocations(void **state)
{
    scene *s = *state;
    pose_small(s, RF_EQUATION_STOKES);
    const rf_basis *basis = uniform_basis(s, 2, 2, 2);
    fail_in_turn(s, read_solution, &(setting){default_solver(s), assembler_on(s, basis)});
    fail_in_turn(s, draw, solution_on(s, basis));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scene_test(test_geometry_and_problems_survive_failed_allocations),
        scene_test(test_drawings_survive_failed_allocations),
        scene_test(test_bases_and_assemblers_survive_failed_allocations),
        scene_test(test_solvers_survive_failed_allocations),
        scene_test(test_readers_survive_failed_allocations),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
