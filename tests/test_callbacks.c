/* Callbacks may fail, cancel or give NaN without harm, under every method. */
#include "coarse.h"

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
        u[i] = 1 - y[i];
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

static int saddle(void *user, size_t count, const double *x, const double *y, double *values)
{
    for (size_t i = 0; i < count; i++)
        values[i] = x[i] * y[i];
    return misbehave(user, count, values);
}

static int watch(void *user, int step, size_t unknowns, double reynolds, double estimate)
{
    (void)step, (void)unknowns, (void)reynolds, (void)estimate;
    return misbehave(user, 1, &estimate);
}

typedef enum {
    BODY_FORCE,
    INFLOW,
    STREAM_DATA,
    VALUE,
    FLUX,
    MIXED,
    SOURCE,
    PROGRESS,
    IMPLICIT,
    INTEGRAND
} role;

/* The automatic method stands for splines on a basis of the caller's. */
typedef struct {
    role role;
    rf_equation equation;
    rf_method method;
} usage;

static rf_status install(scene *s, role as, rf_solver *solver, saboteur *plan)
{
    const rf_geometry *body = s->bodies[0];
    switch (as) {
    case BODY_FORCE:
        return rf_problem_set_body_force(s->problem, rotation, plan, count_destruction);
    case INFLOW:
        return rf_problem_set_inflow(s->problem, s->outer, rotation, plan, count_destruction);
    case STREAM_DATA:
        return rf_problem_set_stream_data(s->problem, s->outer, shear_data, plan,
                                          count_destruction);
    case VALUE:
        return rf_problem_set_value_function(s->problem, body, saddle, plan, count_destruction);
    case FLUX:
        return rf_problem_set_flux_function(s->problem, body, saddle, plan, count_destruction);
    case MIXED:
        return rf_problem_set_mixed_function(s->problem, body, 1, saddle, plan, count_destruction);
    case SOURCE:
        return rf_problem_set_source_function(s->problem, saddle, plan, count_destruction);
    default:
        return rf_solver_set_progress(solver, watch, plan, count_destruction);
    }
}

static rf_status use_callback(scene *s, usage use, saboteur *plan)
{
    if (use.role == IMPLICIT)
        return rf_geometry_implicit(s->context, -2, -2, 2, 2, 0, 0, unit_disc, plan,
                                    count_destruction, &s->shapes[s->shape_count++]);
    s->outer = circle(s, 0, 0, 1);
    s->bodies[0] = circle(s, 0.1, 0, 0.4);
    if (use.role == INTEGRAND) {
        count_destruction(plan); /* it takes no hook */
        return rf_integrate(s->outer, saddle, plan, 0.1, &(double){0}, NULL);
    }
    rf_solver *solver = default_solver(s);
    rf_solution *solution;
    if (use.method == RF_METHOD_GALERKIN) {
        pose_plane(s, s->bodies[0], use.equation, 1);
        assert_ok(s, rf_solver_set_galerkin_terms(solver, 4, 3));
    } else {
        pose(s, without(s, s->outer, s->bodies[0]), use.equation, 1);
        if (use.role == PROGRESS)
            assert_ok(s, use.equation == RF_EQUATION_POISSON
                             ? rf_problem_set_source(s->problem, 1)
                             : rf_problem_set_wall(s->problem, s->outer, 1, 0, 0));
    }
    assert_ok(s, install(s, use.role, solver, plan));
    if (use.method == RF_METHOD_AUTOMATIC)
        return solve_coarsely(s);
    assert_ok(s, rf_solver_set_method(solver, use.method));
    assert_ok(s, rf_solver_set_fd_spacing(solver, 0.25));
    const rf_status status = rf_solver_solve(solver, s->problem, 0.1, &solution);
    assert_true((status == RF_OK) == (solution != NULL));
    rf_solution_release(solution);
    return status;
}

/* Returns the number of calls made. */
static int check_sabotage(usage use, saboteur plan)
{
    scene *s = scene_new();
    const rf_status status = use_callback(s, use, &plan);
    const bool cancels = plan.result == RF_ERROR_CANCELLED || use.role == PROGRESS;
    /* Progress is also reported by the clock, so a quicker run makes fewer calls. */
    if (plan.fail_at && (use.role != PROGRESS || plan.calls >= plan.fail_at))
        assert_refused(s, status, cancels ? RF_ERROR_CANCELLED : RF_ERROR_CALLBACK, "callback");
    else
        assert_ok(s, status);
    scene_free(s);
    assert_int_equal(plan.destroyed, 1);
    return plan.calls;
}

/* Later calls only repeat earlier ones cell by cell, and are sampled; the last is always tried. */
static void sabotage_each_call(usage use)
{
    const int results[] = {-1, RF_ERROR_CANCELLED, 0};
    const int calls = check_sabotage(use, (saboteur){0});
    assert_true(calls > 0);
    for (int next = 1, call = 0; call < calls; next += 1 + next / 4) {
        call = next < calls ? next : calls;
        for (size_t k = 0; k < COUNT(results) - (use.role == PROGRESS); k++) {
            const int made = check_sabotage(use, (saboteur){.fail_at = call, .result = results[k]});
            assert_true(made == call || (use.role == PROGRESS && made < call));
        }
    }
}

static void test_data_of_a_flow_may_fail_cancel_or_give_nan_at_each_call(void **state)
{
    (void)state;
    for (role as = BODY_FORCE; as <= STREAM_DATA; as++) {
        sabotage_each_call((usage){as, RF_EQUATION_NAVIER_STOKES, RF_METHOD_AUTOMATIC});
        sabotage_each_call((usage){as, RF_EQUATION_STOKES, RF_METHOD_SPLINE});
    }
    for (role as = INFLOW; as <= STREAM_DATA; as++) {
        sabotage_each_call((usage){as, RF_EQUATION_STOKES, RF_METHOD_BEM});
        sabotage_each_call((usage){as, RF_EQUATION_POTENTIAL, RF_METHOD_BEM});
        sabotage_each_call((usage){as, RF_EQUATION_POTENTIAL, RF_METHOD_FD});
    }
}

static void test_data_of_a_scalar_may_fail_cancel_or_give_nan_at_each_call(void **state)
{
    (void)state;
    for (role as = VALUE; as <= PROGRESS; as++) {
        sabotage_each_call((usage){as, RF_EQUATION_POISSON, RF_METHOD_SPLINE});
        sabotage_each_call((usage){as, RF_EQUATION_POISSON, RF_METHOD_FD});
    }
}

static void test_progress_may_cancel_at_each_step(void **state)
{
    (void)state;
    sabotage_each_call((usage){PROGRESS, RF_EQUATION_NAVIER_STOKES, RF_METHOD_SPLINE});
    sabotage_each_call((usage){PROGRESS, RF_EQUATION_STOKES, RF_METHOD_BEM});
    sabotage_each_call((usage){PROGRESS, RF_EQUATION_POTENTIAL, RF_METHOD_BEM});
    sabotage_each_call((usage){PROGRESS, RF_EQUATION_POTENTIAL, RF_METHOD_FD});
#ifdef WITH_CUBATURE
    sabotage_each_call((usage){PROGRESS, RF_EQUATION_NAVIER_STOKES, RF_METHOD_GALERKIN});
#endif
}

static void test_shapes_and_integrands_may_fail_cancel_or_give_nan_at_each_call(void **state)
{
    (void)state;
    sabotage_each_call((usage){.role = IMPLICIT});
#ifdef WITH_CUBATURE
    sabotage_each_call((usage){.role = INTEGRAND});
#endif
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
        cmocka_unit_test(test_data_of_a_flow_may_fail_cancel_or_give_nan_at_each_call),
        cmocka_unit_test(test_data_of_a_scalar_may_fail_cancel_or_give_nan_at_each_call),
        cmocka_unit_test(test_progress_may_cancel_at_each_step),
        cmocka_unit_test(test_shapes_and_integrands_may_fail_cancel_or_give_nan_at_each_call),
        scene_test(test_destroy_hook_runs_once_even_when_the_call_is_refused),
        scene_test(test_replaced_callback_lives_as_long_as_a_basis_needs_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
