/* Bad input is refused with its cause. */
#include "coarse.h"

static void test_sizes_that_are_not_positive_and_finite_are_named(void **state)
{
    const double bad[] = {NAN, -1, 0, INFINITY};
    scene *s = *state;
    pose_poiseuille(s);
    for (size_t k = 0; k < COUNT(bad); k++) {
        rf_geometry *shape = s->outer;
        rf_basis *basis;
        assert_refused(s, rf_geometry_circle(s->context, 0, 0, bad[k], &shape), RF_ERROR_ARGUMENT,
                       "radius is");
        assert_null(shape);
        assert_refused(s, rf_geometry_ellipse(s->context, 0, 0, 1, bad[k], 0, &shape),
                       RF_ERROR_ARGUMENT, "b is");
        assert_refused(s, rf_geometry_superellipse(s->context, 0, 0, 1, 1, bad[k], 0, &shape),
                       RF_ERROR_ARGUMENT, "exponent is");
        assert_refused(s, rf_geometry_rectangle(s->context, 0, 0, bad[k], 1, &shape),
                       RF_ERROR_ARGUMENT, "x1 - x0 is");
        assert_refused(s, rf_geometry_strip(s->context, 0, bad[k], &shape), RF_ERROR_ARGUMENT,
                       "y1 - y0 is");
        assert_refused(s, rf_geometry_scale(s->outer, bad[k], 0, 0, &shape), RF_ERROR_ARGUMENT,
                       "factor is");
        assert_refused(s, rf_problem_set_viscosity(s->problem, bad[k]), RF_ERROR_ARGUMENT,
                       "viscosity is");
        assert_refused(s, rf_problem_set_density(s->problem, bad[k]), RF_ERROR_ARGUMENT,
                       "density is");
        assert_refused(s, rf_basis_create_graded(s->problem, 3, bad[k], 1, 2, &basis),
                       RF_ERROR_ARGUMENT, "finest");
    }
}

static void test_fluid_must_be_one_region_that_is_not_empty(void **state)
{
    scene *s = *state;
    rf_geometry *box = rectangle(s, 0, 0, 4, 1);
    const struct {
        rf_geometry *fluid;
        const char *words;
    } cases[] = {{without(s, box, circle(s, 2, 0, 9)), "empty"},
                 {without(s, box, box), "empty"},
                 {without(s, circle(s, 2, 0.5, 0.2), box), "empty"},
                 {either(s, box, outside(s, box)), "whole plane"}};
    for (size_t k = 0; k < COUNT(cases); k++)
        assert_refused(s, rf_problem_create(cases[k].fluid, RF_EQUATION_STOKES, &s->problem),
                       RF_ERROR_GEOMETRY, cases[k].words);
    assert_refused(s, rf_problem_create(half_plane(s, 0, 0, 0, 1), RF_EQUATION_STOKES, &s->problem),
                   RF_ERROR_UNSUPPORTED, "unbounded");
    for (int k = 0; k < 2; k++) {
        pose(s, without(s, box, circle(s, 2, 0.5, k ? 0.5 : 0.6)), RF_EQUATION_STOKES, 1);
        assert_refused(s, solve_coarsely(s), RF_ERROR_GEOMETRY, "2 separate regions");
    }
}

static void test_polygon_that_crosses_or_touches_itself_is_refused(void **state)
{
    scene *s = *state;
    rf_geometry *shape;
    assert_refused(
        s,
        rf_geometry_polygon(s->context, 4, (double[]){0, 1, 0, 1}, (double[]){0, 0, 1, 1}, &shape),
        RF_ERROR_GEOMETRY, "edges 1 and 3");
    assert_refused(s,
                   rf_geometry_polygon(s->context, 5, (double[]){0, 2, 2, 1, 0},
                                       (double[]){0, 0, 1, 0, 1}, &shape),
                   RF_ERROR_GEOMETRY, "crosses itself");
    assert_refused(
        s, rf_geometry_polygon(s->context, 3, (double[]){0, 1, 2}, (double[]){0, 1, 2}, &shape),
        RF_ERROR_GEOMETRY, "doubles back");
    assert_refused(
        s, rf_geometry_polygon(s->context, 3, (double[]){0, 1, NAN}, (double[]){0, 0, 1}, &shape),
        RF_ERROR_ARGUMENT, "vertex 2");
}

static void test_unbalanced_inflow_quotes_the_imbalance(void **state)
{
    scene *s = *state;
    pose(s, rectangle(s, 0, 0, 8, 3), RF_EQUATION_STOKES, 1);
    assert_ok(s, rf_problem_set_parabolic_inflow(s->problem, side(s, s->fluid, "left"), 1));
    assert_ok(s, rf_problem_set_parabolic_inflow(s->problem, side(s, s->fluid, "right"), -0.75));
    assert_refused(s, solve_coarsely(s), RF_ERROR_PROBLEM, "net flux of 0.5 enters");
    assert_ok(s, rf_problem_set_parabolic_inflow(s->problem, side(s, s->fluid, "right"), -1));
    assert_ok(s, solve_coarsely(s));
}

static void test_net_flux_out_of_a_body_needs_a_bounded_region(void **state)
{
    scene *s = *state;
    pose_plane(s, rectangle(s, 1, 0.5, 2, 1.25), RF_EQUATION_OSEEN, 1);
    assert_ok(s, rf_problem_set_parabolic_inflow(s->problem, side(s, s->bodies[0], "right"), 3));
    assert_refused(s, rf_solve(s->problem, 0.1, &(rf_solution *){0}), RF_ERROR_UNSUPPORTED,
                   "net flow through a hole");
    assert_refused(s, rf_problem_set_outflow(s->problem, s->bodies[0]), RF_ERROR_PROBLEM,
                   "outflow on a body");
}

static void test_condition_on_a_piece_off_the_boundary_is_refused(void **state)
{
    scene *s = *state;
    rf_geometry *hidden = circle(s, 1, 1, 0.1), *beyond = circle(s, 9, 9, 1);
    pose_channel(s, 4, 2, either(s, either(s, hidden, beyond), circle(s, 1, 1, 0.5)),
                 RF_EQUATION_STOKES, 1, 1);
    rf_geometry *const pieces[] = {hidden, beyond, circle(s, 3, 1, 0.2)};
    for (size_t k = 0; k < COUNT(pieces); k++)
        assert_refused(s, rf_problem_set_wall(s->problem, pieces[k], 1, 0, 0), RF_ERROR_GEOMETRY,
                       "not on the boundary");
}

static void test_bases_refuse_bad_degrees_knots_and_sizes(void **state)
{
    const double unit[] = {0, 1};
    scene *s = *state;
    rf_basis *basis;
    pose_cavity(s, 0);
    assert_refused(s, rf_basis_create_uniform(s->problem, 1, 4, 4, &basis), RF_ERROR_ARGUMENT,
                   "degree is 1");
    assert_refused(s, rf_basis_create_uniform(s->problem, 10, 4, 4, &basis), RF_ERROR_ARGUMENT,
                   "degree is 10");
    assert_refused(s, rf_basis_create_uniform(s->problem, 3, 100000, 100000, &basis),
                   RF_ERROR_LIMIT, "limit");
    assert_refused(s, rf_basis_create_knots(s->problem, 3, 2, (double[]){0, 0.9}, 2, unit, &basis),
                   RF_ERROR_ARGUMENT, "knots");
    assert_refused(
        s, rf_basis_create_knots(s->problem, 3, 4, (double[]){0, 0.6, 0.5, 1}, 2, unit, &basis),
        RF_ERROR_ARGUMENT, "knot");
    assert_refused(
        s, rf_basis_create_knots(s->problem, 2, 4, (double[]){0, 0.5, 0.5, 1}, 2, unit, &basis),
        RF_ERROR_ARGUMENT, "knot");
}

static void test_force_on_a_sliding_lid_is_infinite(void **state)
{
    scene *s = *state;
    double fx, fy;
    pose_cavity(s, 0);
    assert_refused(s,
                   rf_solution_force(solution_on(s, uniform_basis(s, 3, 4, 4)),
                                     side(s, s->outer, "top"), &fx, &fy),
                   RF_ERROR_INFINITE, "velocity jumps");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scene_test(test_sizes_that_are_not_positive_and_finite_are_named),
        scene_test(test_fluid_must_be_one_region_that_is_not_empty),
        scene_test(test_polygon_that_crosses_or_touches_itself_is_refused),
        scene_test(test_unbalanced_inflow_quotes_the_imbalance),
        scene_test(test_net_flux_out_of_a_body_needs_a_bounded_region),
        scene_test(test_condition_on_a_piece_off_the_boundary_is_refused),
        scene_test(test_bases_refuse_bad_degrees_knots_and_sizes),
        scene_test(test_force_on_a_sliding_lid_is_infinite),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
