/* Bad input is refused with its cause, and callbacks may fail without harm. */
#include "check.h"

static rf_status solve_coarsely(scene *s)
{
    rf_basis *basis = NULL;
    rf_assembler *assembler = NULL;
    rf_solution *solution = NULL;
    double pressure;
    rf_status status = rf_basis_create_uniform(s->problem, 2, 3, 3, &basis);
    if (status == RF_OK)
        status = rf_assembler_create(basis, 0, &assembler);
    if (status == RF_OK)
        status = rf_solver_solve_assembled(default_solver(s), assembler, 0, &solution);
    if (status == RF_OK)
        status = rf_solution_evaluate(solution, RF_FIELD_PRESSURE, 1, &(double){0.9},
                                      &(double){0.1}, &pressure);
    rf_solution_release(solution);
    rf_assembler_release(assembler);
    rf_basis_release(basis);
    return status;
}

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
                 {without(s, box, circle(s, 2, 0.5, 0.6)), "2 separate regions"},
                 {without(s, box, circle(s, 2, 0.5, 0.5)), "2 separate regions"},
                 {either(s, box, outside(s, box)), "whole plane"}};
    for (size_t k = 0; k < COUNT(cases); k++)
        assert_refused(s, rf_problem_create(cases[k].fluid, RF_EQUATION_STOKES, &s->problem),
                       RF_ERROR_GEOMETRY, cases[k].words);
    assert_refused(s, rf_problem_create(half_plane(s, 0, 0, 0, 1), RF_EQUATION_STOKES, &s->problem),
                   RF_ERROR_UNSUPPORTED, "unbounded");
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

static void test_net_flux_out_of_a_body_is_refused(void **state)
{
    scene *s = *state;
    pose_channel(s, 4, 2, rectangle(s, 1, 0.5, 2, 1.25), RF_EQUATION_STOKES, 1, 1);
    assert_ok(s, rf_problem_set_parabolic_inflow(s->problem, side(s, s->bodies[0], "right"), 3));
    assert_refused(s, solve_coarsely(s), RF_ERROR_PROBLEM, "net flux of 1.5 out of the body");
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

/* Callbacks that misbehave at one call: by returning `result`, or if that is 0 by writing NaN. */
typedef struct {
    int calls, fail_at, result, destroyed;
} saboteur;

static int misbehave(saboteur *plan, size_t count, double *values)
{
    if (++plan->calls != plan->fail_at)
        return 0;
    values[count - 1] = plan->result ? 0 : NAN;
    return plan->result;
}

static void count_destruction(void *user)
{
    ((saboteur *)user)->destroyed++;
}

static int rotation(void *user, size_t count, const double *x, const double *y, double *u,
                    double *v)
{
    for (size_t i = 0; i < count; i++) {
        u[i] = -y[i];
        v[i] = x[i];
    }
    return misbehave(user, count, v);
}

static int shear_data(void *user, size_t count, const double *x, const double *y,
                      const double *normal_x, const double *normal_y, double *psi,
                      double *normal_derivative)
{
    for (size_t i = 0; i < count; i++) {
        psi[i] = x[i] * y[i];
        normal_derivative[i] = y[i] * normal_x[i] + x[i] * normal_y[i];
    }
    return misbehave(user, count, normal_derivative);
}

static int unit_disc(void *user, size_t count, const double *x, const double *y, int order,
                     double *values)
{
    (void)order;
    for (size_t i = 0; i < count; i++)
        values[i] = 1 - x[i] * x[i] - y[i] * y[i];
    return misbehave(user, count, values);
}

enum { BODY_FORCE, INFLOW, STREAM_DATA, IMPLICIT, ROLES };

static rf_status use_callback(scene *s, int role, saboteur *plan)
{
    if (role == IMPLICIT)
        return rf_geometry_implicit(s->context, -2, -2, 2, 2, 0, 0, unit_disc, plan,
                                    count_destruction, &s->shapes[s->shape_count++]);
    pose(s, circle(s, 0, 0, 1), RF_EQUATION_NAVIER_STOKES, 1);
    if (role == BODY_FORCE)
        assert_ok(s, rf_problem_set_body_force(s->problem, rotation, plan, count_destruction));
    else if (role == INFLOW)
        assert_ok(s,
                  rf_problem_set_inflow(s->problem, s->fluid, rotation, plan, count_destruction));
    else
        assert_ok(s, rf_problem_set_stream_data(s->problem, s->fluid, shear_data, plan,
                                                count_destruction));
    return solve_coarsely(s);
}

/* Returns the number of calls made. */
static int check_sabotage(int role, saboteur plan)
{
    scene *s = scene_new();
    const rf_status status = use_callback(s, role, &plan);
    if (plan.fail_at)
        assert_refused(s, status,
                       plan.result == RF_ERROR_CANCELLED ? RF_ERROR_CANCELLED : RF_ERROR_CALLBACK,
                       "callback");
    else
        assert_ok(s, status);
    scene_free(s);
    assert_int_equal(plan.destroyed, 1);
    return plan.calls;
}

static void test_callbacks_may_fail_cancel_or_give_nan_at_each_call(void **state)
{
    const int results[] = {-1, RF_ERROR_CANCELLED, 0};
    (void)state;
    for (int role = 0; role < ROLES; role++) {
        const int calls = check_sabotage(role, (saboteur){0});
        assert_true(calls > 0);
        for (int call = 1; call <= calls; call += 1 + call / 16)
            for (size_t k = 0; k < COUNT(results); k++)
                assert_int_equal(
                    check_sabotage(role, (saboteur){.fail_at = call, .result = results[k]}), call);
    }
}

static void test_destroy_hook_runs_once_even_when_the_call_is_refused(void **state)
{
    scene *s = *state;
    saboteur plan = {0};
    rf_geometry *shape;
    pose_cavity(s, 0);
    const rf_status statuses[] = {
        rf_problem_set_inflow(NULL, s->fluid, rotation, &plan, count_destruction),
        rf_problem_set_inflow(s->problem, NULL, rotation, &plan, count_destruction),
        rf_problem_set_inflow(s->problem, s->fluid, NULL, &plan, count_destruction),
        rf_problem_set_stream_data(s->problem, circle(s, 5, 5, 1), shear_data, &plan,
                                   count_destruction),
        rf_problem_set_body_force(NULL, rotation, &plan, count_destruction),
        rf_solver_set_progress(NULL, NULL, &plan, count_destruction),
        rf_geometry_implicit(NULL, 0, 0, 1, 1, 0, 0, unit_disc, &plan, count_destruction, &shape),
        rf_geometry_implicit(s->context, 0, 0, NAN, 1, 0, 0, unit_disc, &plan, count_destruction,
                             &shape),
        rf_geometry_implicit(s->context, 0, 0, 1, 1, 0, 0, unit_disc, &plan, count_destruction,
                             NULL)};
    for (size_t k = 0; k < COUNT(statuses); k++)
        assert_int_not_equal(statuses[k], RF_OK);
    assert_int_equal(plan.destroyed, COUNT(statuses));
}

static void test_replaced_callback_lives_as_long_as_a_basis_needs_it(void **state)
{
    scene *s = *state;
    saboteur plan = {0};
    rf_basis *basis;
    pose_cavity(s, 0);
    assert_ok(s, rf_problem_set_body_force(s->problem, rotation, &plan, count_destruction));
    assert_ok(s, rf_basis_create_uniform(s->problem, 2, 2, 2, &basis));
    assert_ok(s, rf_problem_set_body_force(s->problem, NULL, NULL, NULL));
    assert_int_equal(plan.destroyed, 0);
    rf_basis_release(basis);
    assert_int_equal(plan.destroyed, 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scene_test(test_sizes_that_are_not_positive_and_finite_are_named),
        scene_test(test_fluid_must_be_one_region_that_is_not_empty),
        scene_test(test_polygon_that_crosses_or_touches_itself_is_refused),
        scene_test(test_unbalanced_inflow_quotes_the_imbalance),
        scene_test(test_net_flux_out_of_a_body_is_refused),
        scene_test(test_condition_on_a_piece_off_the_boundary_is_refused),
        scene_test(test_bases_refuse_bad_degrees_knots_and_sizes),
        scene_test(test_force_on_a_sliding_lid_is_infinite),
        scene_test(test_callbacks_may_fail_cancel_or_give_nan_at_each_call),
        scene_test(test_destroy_hook_runs_once_even_when_the_call_is_refused),
        scene_test(test_replaced_callback_lives_as_long_as_a_basis_needs_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
