/* The tolerance contract in bounded regions. */
#include "adaptive.h"
#include "obstacles.h"
#include "random_problem.h"

static void test_reference_cases_are_within_their_tolerance(void **state)
{
    for (const reference_case *each = reference_cases;
         each < reference_cases + reference_case_count; each++)
        for (int digits = 3; digits <= 7; digits += 4) {
            const double tolerance = pow(10, -digits);
            each->pose(*state);
            const double error = each->error(*state, solved(*state, each->goal, tolerance));
            check_near(error, 0, tolerance + each->resolution, each->name, __FILE__, __LINE__);
        }
}

static void test_random_problems_are_within_their_tolerance(void **state)
{
    (void)state;
    for (unsigned seed = 1000; seed < 1008; seed++) {
        const double tolerance = seed % 2 ? 1e-3 : 1e-4;
        const trial result = run_random_trial(seed, tolerance);
        assert_int_equal(result.status, RF_OK);
        assert_small(result.error, tolerance);
    }
}

/* A slender cell in this wake has a small indicator by chance. */
static void test_cell_that_lags_behind_its_neighbours_is_cut(void **state)
{
    scene *s = *state;
    pose_random(s, 1183);
    assert_small(
        field_error(s, solved(s, RF_GOAL_FIELD, 5.66e-6), NULL, solved(s, RF_GOAL_FIELD, 3e-7)),
        5.66e-6);
}

static int elliptic_function(void *user, size_t count, const double *x, const double *y, int order,
                             double *values)
{
    (void)user;
    (void)order;
    for (size_t i = 0; i < count; i++)
        values[i] = 1 - pow((x[i] - 1.5) / 0.5, 2) - pow((y[i] - 0.9) / 0.2, 2);
    return 0;
}

static void test_traced_ellipse_matches_the_primitive(void **state)
{
    scene *s = *state;
    pose_channel(s, 4, 2, ellipse(s, 1.5, 0.9, 0.5, 0.2, 0), RF_EQUATION_STOKES, 1, 1);
    const rf_solution *reference = solved(s, RF_GOAL_FORCES, 1e-8);
    pose_channel(s, 4, 2, implicit(s, 0.8, 0.2, 2.2, 1.6, elliptic_function), RF_EQUATION_STOKES, 1,
                 1);
    assert_small(force_error(s, solved(s, RF_GOAL_FORCES, 1e-6), reference, 0.5), 1e-6);
}

/* Of Stokes flow past a body in a channel, against a solve to a finer tolerance. */
static double channel_error(scene *s, rf_geometry *body, double radius, double tolerance,
                            double finer)
{
    pose_channel(s, 4, 2, body, RF_EQUATION_STOKES, 1, 1);
    return force_error(s, solved(s, RF_GOAL_FORCES, tolerance), solved(s, RF_GOAL_FORCES, finer),
                       radius);
}

static void test_awkward_bodies_are_within_their_tolerance(void **state)
{
    scene *s = *state;
    rf_geometry *const bodies[] = {
        either(s, circle(s, 1.5, 0.9, 0.3), circle(s, 1.9, 1.1, 0.25)),
        either(s, circle(s, 1.5, 0.9, 0.3), circle(s, 2, 0.9, 0.2)),
        either(s, ellipse(s, 1.5, 0.9, 0.5, 0.2, 0.3), ellipse(s, 1.6, 1, 0.5, 0.2, 1.7)),
        either(s, rectangle(s, 1, 0.7, 2, 1.1),
               either(s, circle(s, 1, 0.9, 0.2), circle(s, 2, 0.9, 0.2))),
        without(s, circle(s, 1.5, 0.9, 0.4), circle(s, 1.9, 1, 0.3)),
        superellipse(s, 1.5, 0.9, 0.4, 0.3, 3, 0.2),
        circle(s, 1.5, 0.5005, 0.5),
    };
    for (size_t i = 0; i < COUNT(bodies); i++)
        assert_small(channel_error(s, bodies[i], 0.5, 1e-3, 1e-5), 1e-3);
}

/* The flux through a narrow gap is stiff, and one direct solve gets it wrong in the fifth digit. */
static void test_narrow_gaps_agree_from_tolerance_to_tolerance(void **state)
{
    scene *s = *state;
    rf_geometry *const bodies[] = {either(s, circle(s, 1.5, 0.7, 0.3), circle(s, 1.5, 1.3003, 0.3)),
                                   circle(s, 2, 1, 0.999)};
    for (size_t i = 0; i < COUNT(bodies); i++)
        assert_small(channel_error(s, bodies[i], 0.3, 1e-6, 1e-7), 1e-6);
}

/* Three more layers take the cells from 1e-9 to the least size, and gain under 1e-8. */
static void test_rounding_in_the_smallest_cells_does_not_reach_the_forces(void **state)
{
    scene *s = *state;
    const double radius = pose_random(s, 89);
    assert_small(force_error(s, solution_on(s, local_basis(s, 5, 1, 20)),
                             solution_on(s, local_basis(s, 5, 1, 17)), radius),
                 1e-8);
}

static void test_flat_sided_body_agrees_with_boundary_elements(void **state)
{
    scene *s = *state;
    double difference;
    pose_random_obstacles(s, 38);
    assert_ok(s, rf_solver_compare(default_solver(s), s->problem, 1e-8, &difference, NULL, NULL));
    assert_small(difference, 1e-8);
}

static void test_slender_bodies_need_few_unknowns(void **state)
{
    scene *s = *state;
    rf_geometry *const bodies[] = {ellipse(s, 1.5, 1, 0.5, 0.01, 0.5),
                                   superellipse(s, 1.5, 1, 0.5, 0.03, 4, 0.5)};
    for (size_t i = 0; i < COUNT(bodies); i++) {
        pose_channel(s, 4, 2, bodies[i], RF_EQUATION_STOKES, 1, 1);
        assert_true(rf_solution_unknowns(solved(s, RF_GOAL_FORCES, 1e-4)) < 15000);
    }
}

/* Sixteen bodies have fading weights. The array is its own mirror image in the centre line. */
static void test_pillar_array_keeps_its_symmetry(void **state)
{
    scene *s = *state;
    pose_pillars(s, 4);
    const rf_solution *solution = solved(s, RF_GOAL_FORCES, 1e-5);
    for (int k = 0; k < 8; k++) {
        const int column = k / 2, row = k % 2;
        const body_figures low = figures_of(s, solution, circle(s, column + 1.5, row + 0.5, 0.25));
        const body_figures high = figures_of(s, solution, circle(s, column + 1.5, 3.5 - row, 0.25));
        assert_relative(low.fx, high.fx, 2e-5);
        assert_near(low.psi + high.psi, 8.0 / 3, 5e-5);
    }
}

/* Noise from too loose a rule in a few cut cells would cost level after level of the whole grid. */
static void test_large_array_needs_few_levels(void **state)
{
    scene *s = *state;
    double levels;
    pose_pillars(s, 14);
    assert_ok(s,
              rf_solution_statistic(solved(s, RF_GOAL_FORCES, 1e-4), RF_STATISTIC_LEVELS, &levels));
    assert_in_range((int)levels, 1, 3);
}

static void test_t_junction_divides_its_flux_as_the_arms_resist(void **state)
{
    scene *s = *state;
    rf_geometry *stem = rectangle(s, 0, 0, 3, 1);
    double fluxes[2];
    for (int k = 0; k < 2; k++) {
        rf_geometry *arms = rectangle(s, 2, -4, 3, 5 + 4 * k);
        pose(s, either(s, stem, arms), RF_EQUATION_STOKES, 1);
        assert_ok(s, rf_problem_set_parabolic_inflow(s->problem, side(s, stem, "left"), 1.5));
        assert_ok(s, rf_problem_set_outflow(
                         s->problem, either(s, side(s, arms, "top"), side(s, arms, "bottom"))));
        const rf_solution *solution = solved(s, RF_GOAL_FIELD, 1e-5);
        fluxes[k] = field_at(s, solution, RF_FIELD_STREAM, 3, 0.5) -
                    field_at(s, solution, RF_FIELD_STREAM, 2, -3);
        /* In each arm, Poiseuille's pressure falls at 12 times the flux to zero at the outlet. */
        assert_relative(field_at(s, solution, RF_FIELD_PRESSURE, 2.5, -3), 12 * fluxes[k], 1e-4);
        assert_relative(field_at(s, solution, RF_FIELD_PRESSURE, 2.5, 4 + 4 * k),
                        12 * (1 - fluxes[k]), 1e-4);
    }
    assert_near(fluxes[0], 0.5, 1e-5);
    assert_true(fluxes[1] > 0.6);
}

static void test_forces_on_a_bump_and_the_walls_balance(void **state)
{
    scene *s = *state;
    pose_channel(s, 4, 2, circle(s, 1.5, 0.1, 0.5), RF_EQUATION_STOKES, 1, 1);
    const rf_solution *coarse = solved(s, RF_GOAL_AUTOMATIC, 1e-5),
                      *fine = solved(s, RF_GOAL_AUTOMATIC, 1e-7);
    double bump[2], rough[2], rest[2];
    assert_ok(s, rf_solution_force(fine, s->bodies[0], &bump[0], &bump[1]));
    assert_ok(s, rf_solution_force(coarse, s->bodies[0], &rough[0], &rough[1]));
    assert_ok(s, rf_solution_force(fine, s->outer, &rest[0], &rest[1]));
    for (int k = 0; k < 2; k++) {
        assert_near(rough[k], bump[k], 1e-5 * hypot(bump[0], bump[1]));
        assert_near(rest[k], -bump[k], 1e-7 * hypot(bump[0], bump[1]));
    }
}

static void test_warm_start_lends_its_grid_and_keeps_the_tolerance(void **state)
{
    scene *s = *state;
    rf_solver *solver = default_solver(s);
    rf_solution *warm;
    double levels;
    pose_channel(s, 2.2, 0.41, circle(s, 0.2, 0.201, 0.05), RF_EQUATION_NAVIER_STOKES, 1e-3, 0.3);
    assert_ok(s, rf_solver_set_start(solver, solved(s, RF_GOAL_AUTOMATIC, 1e-6)));
    pose_dfg(s);
    assert_ok(s, rf_solver_solve(solver, s->problem, 1e-6, &warm));
    assert_ok(s, rf_solution_statistic(own_solution(s, warm), RF_STATISTIC_LEVELS, &levels));
    assert_near(levels, 1, 0);
    assert_relative(500 * figures_of(s, warm, s->bodies[0]).fx, 5.57953523384, 1e-6);
}

static void assert_unmet(scene *s, rf_solver *solver, double tolerance, rf_status want,
                         const char *words)
{
    rf_solution *solution;
    assert_ok(s, rf_solver_set_method(solver, RF_METHOD_SPLINE));
    assert_refused(s, rf_solver_solve(solver, s->problem, tolerance, &solution), want, words);
    assert_non_null(own_solution(s, solution));
    const double estimate = rf_solution_error_estimate(solution);
    assert_true(estimate > tolerance);
    assert_relative(figures_of(s, solution, s->bodies[0]).torque, -16 * M_PI / 3, estimate);
}

static void test_each_budget_has_its_status_and_keeps_the_best_solution(void **state)
{
    scene *s = *state;
    rf_solver *solvers[4] = {default_solver(s), default_solver(s), default_solver(s),
                             default_solver(s)};
    pose_couette(s);
    assert_ok(s, rf_solver_set_max_unknowns(solvers[0], 1000));
    assert_ok(s, rf_solver_set_max_memory(solvers[1], 3000000));
    assert_ok(s, rf_solver_set_max_seconds(solvers[2], 1e-9));
    assert_unmet(s, solvers[0], 1e-12, RF_UNMET_UNKNOWNS, "unknowns");
    assert_unmet(s, solvers[1], 1e-12, RF_UNMET_MEMORY, "memory");
    assert_unmet(s, solvers[2], 1e-12, RF_UNMET_TIME, "time");
    assert_unmet(s, solvers[3], 1e-14, RF_UNMET_ROUNDING, "rounding");
}

static void test_fluid_at_rest_meets_any_tolerance(void **state)
{
    scene *s = *state;
    pose_channel(s, 4, 2, circle(s, 1.5, 0.9, 0.3), RF_EQUATION_NAVIER_STOKES, 1, 0);
    assert_small(figures_of(s, solved(s, RF_GOAL_FORCES, 1e-9), s->bodies[0]).fx, 0);
    assert_small(field_at(s, solved(s, RF_GOAL_FIELD, 1e-9), RF_FIELD_SPEED, 3, 1), 0);
}

static void test_gravity_alone_gives_buoyancy_and_no_flow(void **state)
{
    static vertical_force gravity = {.weight = 10};
    scene *s = *state;
    rf_geometry *body = ellipse(s, 1.5, 0.9, 0.4, 0.2, 0.3);
    pose(s, without(s, rectangle(s, 0, 0, 4, 2), body), RF_EQUATION_NAVIER_STOKES, 1);
    assert_ok(s, rf_problem_set_body_force(s->problem, call_vertical_force, &gravity, NULL));
    assert_relative(figures_of(s, solved(s, RF_GOAL_FORCES, 1e-6), body).fy, 10 * M_PI * 0.4 * 0.2,
                    1e-6);
    assert_small(field_at(s, solved(s, RF_GOAL_FIELD, 1e-6), RF_FIELD_SPEED, 3, 1), 1e-8);
}

static void test_rigid_translation_has_forces_that_all_vanish(void **state)
{
    scene *s = *state;
    pose_couette(s);
    assert_ok(s, rf_problem_set_wall(s->problem, s->fluid, 1, 0.5, 0));
    const body_figures got = figures_of(s, solved(s, RF_GOAL_FORCES, 1e-6), s->bodies[0]);
    assert_small(hypot(got.fx, got.fy) + fabs(got.torque), 1e-8);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scene_test(test_reference_cases_are_within_their_tolerance),
        scene_test(test_random_problems_are_within_their_tolerance),
        scene_test(test_traced_ellipse_matches_the_primitive),
        scene_test(test_awkward_bodies_are_within_their_tolerance),
        scene_test(test_narrow_gaps_agree_from_tolerance_to_tolerance),
        scene_test(test_cell_that_lags_behind_its_neighbours_is_cut),
        scene_test(test_slender_bodies_need_few_unknowns),
        scene_test(test_rounding_in_the_smallest_cells_does_not_reach_the_forces),
        scene_test(test_flat_sided_body_agrees_with_boundary_elements),
        scene_test(test_pillar_array_keeps_its_symmetry),
        scene_test(test_large_array_needs_few_levels),
        scene_test(test_t_junction_divides_its_flux_as_the_arms_resist),
        scene_test(test_forces_on_a_bump_and_the_walls_balance),
        scene_test(test_each_budget_has_its_status_and_keeps_the_best_solution),
        scene_test(test_warm_start_lends_its_grid_and_keeps_the_tolerance),
        scene_test(test_fluid_at_rest_meets_any_tolerance),
        scene_test(test_gravity_alone_gives_buoyancy_and_no_flow),
        scene_test(test_rigid_translation_has_forces_that_all_vanish),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
