/* The adaptive driver's decisions, on an engine that only reads its errors from a list. */
#include "adapt/driver.h"
#include "check.h"

typedef struct {
    rfi_adaptation base;
    const double *errors;
    rfi_verdict first_verdict;
    double far_error, reduction;
    size_t solved;
} script;

/* Level k has 100 (k + 1) unknowns, and a kilobyte for each. */
static rfi_cost predict(const rfi_adaptation *base)
{
    const size_t unknowns = 100 * (((const script *)base)->solved + 1);
    return (rfi_cost){unknowns, 1000 * (double)unknowns, 0};
}

static rf_status open_script(rfi_adaptation *base, const rf_problem *problem)
{
    base->floor = ((const script *)base)->far_error;
    return rfi_domain_create(problem, (rfi_domain_options){0}, &base->domain);
}

static rf_status solve(rfi_adaptation *base, rfi_arena *scratch, rfi_level *level)
{
    static const rfi_solution_methods none = {0};
    script *job = (script *)base;
    const size_t unknowns = predict(base).unknowns;
    (void)scratch;
    level->verdict = job->solved ? RFI_LEVEL_PLAIN : job->first_verdict;
    level->error = job->errors[job->solved++];
    return rfi_solution_create(base->domain, &none, RF_METHOD_SPLINE, sizeof(rf_solution), unknowns,
                               &level->solution);
}

static rf_status refine(rfi_adaptation *base, rfi_arena *scratch, const rfi_level *level,
                        double reduction)
{
    (void)scratch, (void)level;
    ((script *)base)->reduction = reduction;
    return RF_OK;
}

/* The tolerance is 1e-6. Returns the script as it ended. */
static script expect(scene *s, const rf_solver *solver, script job, rf_status status,
                     size_t best_level)
{
    static const rfi_engine engine = {open_script,      solve,
                                      refine,           predict,
                                      .margin = 0.5,    .boldest_reduction = 1e-3,
                                      .most_stalls = 2, .stalls_count_under = 1e-3};
    rf_solver settings = *solver; /* these levels have no ports to read */
    settings.aims.goals = 1U << RF_GOAL_FIELD;
    rfi_run run = rfi_run_begin(&settings, s->context);
    rf_solution *solution = NULL;
    job.base = (rfi_adaptation){.run = &run, .tolerance = 1e-6};
    pose_poiseuille(s);
    assert_int_equal(rfi_adapt(&engine, &job.base, s->problem, &solution), status);
    assert_int_equal(rf_solution_unknowns(own_solution(s, solution)), 100 * (best_level + 1));
    assert_near(rf_solution_error_estimate(solution), job.errors[best_level] + job.far_error,
                1e-13);
    return job;
}

static void test_levels_aim_under_the_tolerance_and_stop_there(void **state)
{
    scene *s = *state;
    const script job =
        expect(s, default_solver(s), (script){.errors = (double[]){1e-1, 1e-4, 9e-7}}, RF_OK, 2);
    assert_relative(job.reduction, 0.5e-6 / 1e-4, 1e-6);
}

static void test_unconfirmed_level_is_not_believed(void **state)
{
    scene *s = *state;
    expect(s, default_solver(s), (script){.errors = (double[]){1e-8, 5e-7}, RFI_LEVEL_UNCONFIRMED},
           RF_OK, 1);
}

static void test_stalls_count_only_at_small_errors_and_leave_the_best_level(void **state)
{
    scene *s = *state;
    const script job =
        expect(s, default_solver(s),
               (script){.errors = (double[]){0.1, 0.09, 0.08, 0.07, 1e-4, 3e-4, 2e-4}},
               RF_UNMET_ROUNDING, 4);
    assert_int_equal(job.solved, 7);
}

static void test_floor_ends_refinement_and_counts_in_the_estimate(void **state)
{
    scene *s = *state;
    expect(s, default_solver(s), (script){.errors = (double[]){1e-2, 1e-6}, .far_error = 1e-5},
           RF_UNMET_ROUNDING, 1);
}

static void test_each_budget_stops_before_the_level_that_would_pass_it(void **state)
{
    scene *s = *state;
    const script job = {.errors = (double[]){1e-1, 1e-2, 1e-3, 1e-4}};
    rf_solver *few = default_solver(s), *small = default_solver(s), *hasty = default_solver(s);
    assert_ok(s, rf_solver_set_max_unknowns(few, 250));
    assert_ok(s, rf_solver_set_max_memory(small, 350000));
    assert_ok(s, rf_solver_set_max_seconds(hasty, 1e-12));
    expect(s, few, job, RF_UNMET_UNKNOWNS, 1);
    expect(s, small, job, RF_UNMET_MEMORY, 2);
    expect(s, hasty, job, RF_UNMET_TIME, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scene_test(test_levels_aim_under_the_tolerance_and_stop_there),
        scene_test(test_unconfirmed_level_is_not_believed),
        scene_test(test_stalls_count_only_at_small_errors_and_leave_the_best_level),
        scene_test(test_floor_ends_refinement_and_counts_in_the_estimate),
        scene_test(test_each_budget_stops_before_the_level_that_would_pass_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
