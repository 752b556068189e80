/* Vortices and separation. The cavity's figures are from Botella and Peyret (1998). */
#include "adaptive.h"

typedef struct {
    double x[16], y[16], psi[16];
    int separates[16];
    size_t count;
} points;

static points vortices_of(const scene *s, const rf_solution *solution)
{
    points found = {0};
    assert_ok(s, rf_solution_vortices(solution, 16, found.x, found.y, found.psi, &found.count));
    return found;
}

static points separations_on(const scene *s, const rf_solution *solution, const rf_geometry *piece)
{
    points found = {0};
    assert_ok(s, rf_solution_separation_points(solution, piece, 16, found.x, found.y,
                                               found.separates, &found.count));
    return found;
}

static void test_stokes_cavity_has_its_corner_eddies_in_any_order_of_sides(void **state)
{
    static const char *const orders[2][4] = {{"left", "top", "right", "bottom"},
                                             {"bottom", "right", "left", "top"}};
    scene *s = *state;
    for (int order = 0; order < 2; order++) {
        pose(s, rectangle(s, 0, 0, 1, 1), RF_EQUATION_STOKES, 1);
        for (int k = 0; k < 4; k++)
            assert_ok(s, rf_problem_set_wall(s->problem, side(s, s->fluid, orders[order][k]),
                                             strcmp(orders[order][k], "top") == 0, 0, 0));
        const points found = vortices_of(s, solved(s, RF_GOAL_AUTOMATIC, 1e-8));
        assert_true(found.count >= 3);
        assert_near(found.psi[0], -0.10007627, 1e-8);
        assert_near(found.psi[1], 2.2276e-6, 1e-10);
        assert_near(found.psi[2], 2.2276e-6, 1e-10);
        assert_near(found.x[1] + found.x[2], 1, 1e-5);
    }
}

static void test_cavity_at_reynolds_1000_matches_published_digits(void **state)
{
    scene *s = *state;
    pose_cavity(s, 1000);
    const rf_solution *solution = solved(s, RF_GOAL_AUTOMATIC, 1e-7);
    const points found = vortices_of(s, solution);
    assert_near(found.psi[0], -0.1189366, 1e-7);
    assert_near(found.x[0], 0.5308, 1e-4);
    assert_near(found.y[0], 0.5652, 1e-4);
    /* The vorticity changes by 4e-6 within the rounding of the published position. */
    assert_near(field_at(s, solution, RF_FIELD_VORTICITY, 0.5308, 0.5652), -2.067753, 4e-6);
    assert_near(field_at(s, solution, RF_FIELD_VELOCITY_X, 0.5, 0.5), -0.0620561, 1e-7);
    assert_near(field_at(s, solution, RF_FIELD_VELOCITY_Y, 0.5, 0.5), 0.0257995, 1e-7);
}

/* Its walls cut the tiny cells at the lid's ends into slivers. */
static void test_triangular_cavity_converges(void **state)
{
    scene *s = *state;
    pose(s, polygon(s, 3, (double[]){0, 0.5, 1}, (double[]){0, -1.5, 0}), RF_EQUATION_NAVIER_STOKES,
         0.01);
    assert_ok(s, rf_problem_set_wall(s->problem, edge(s, s->fluid, 2), 1, 0, 0));
    assert_small(
        field_error(s, solved(s, RF_GOAL_FIELD, 1e-5), NULL, solved(s, RF_GOAL_FIELD, 1e-7)), 1e-5);
}

static void test_force_on_a_lid_is_reported_as_infinite(void **state)
{
    scene *s = *state;
    double fx, fy;
    pose_cavity(s, 0);
    const rf_solution *solution = solved(s, RF_GOAL_AUTOMATIC, 1e-6);
    assert_refused(s, rf_solution_force(solution, side(s, s->outer, "top"), &fx, &fy),
                   RF_ERROR_INFINITE, "infinite");
    assert_true(isinf(fx));
    /* The pressure is odd about the centre line, so the bottom feels no normal force. */
    assert_ok(s, rf_solution_force(solution, side(s, s->outer, "bottom"), &fx, &fy));
    assert_small(fy, 1e-5);
    assert_near(field_at(s, solution, RF_FIELD_PRESSURE, 0.2, 0.7),
                -field_at(s, solution, RF_FIELD_PRESSURE, 0.8, 0.7), 1e-5);
}

static void test_step_flow_reattaches_where_a_finer_solve_says(void **state)
{
    scene *s = *state;
    double reattachment[2];
    pose_channel(s, 12, 2, rectangle(s, -1, -1, 2, 1), RF_EQUATION_NAVIER_STOKES, 0.01, 1);
    for (int k = 0; k < 2; k++) {
        const rf_solution *solution = solved(s, RF_GOAL_AUTOMATIC, k ? 1e-6 : 1e-5);
        const points found = separations_on(s, solution, side(s, s->outer, "bottom"));
        assert_true(found.count >= 1);
        assert_false(found.separates[found.count - 1]);
        reattachment[k] = found.x[found.count - 1];
        assert_true(field_at(s, solution, RF_FIELD_VELOCITY_X, reattachment[k] - 0.05, 1e-4) < 0);
        assert_true(field_at(s, solution, RF_FIELD_VELOCITY_X, reattachment[k] + 0.05, 1e-4) > 0);
    }
    assert_near(reattachment[0], reattachment[1], 1e-3);
}

/* Schaefer and Turek's bounds for the recirculation zone are 0.0842 and 0.0852. */
static void test_dfg_has_its_bubble(void **state)
{
    scene *s = *state;
    double length;
    pose_dfg(s);
    const rf_solution *solution = solved(s, RF_GOAL_AUTOMATIC, 1e-7);
    assert_ok(s, rf_solution_bubble_length(solution, s->bodies[0], &length));
    assert_near(length, 0.0847, 5e-4);
    assert_int_equal(vortices_of(s, solution).count, 2);
    const points found = separations_on(s, solution, s->bodies[0]);
    assert_int_equal(found.count, 4);
    assert_int_equal(
        found.separates[0] + found.separates[1] + found.separates[2] + found.separates[3], 2);
}

static void test_poiseuille_flow_has_no_eddy(void **state)
{
    scene *s = *state;
    pose_poiseuille(s);
    const rf_solution *solution = solved(s, RF_GOAL_AUTOMATIC, 1e-4);
    assert_int_equal(vortices_of(s, solution).count, 0);
    assert_int_equal(separations_on(s, solution, NULL).count, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scene_test(test_stokes_cavity_has_its_corner_eddies_in_any_order_of_sides),
        scene_test(test_cavity_at_reynolds_1000_matches_published_digits),
        scene_test(test_force_on_a_lid_is_reported_as_infinite),
        scene_test(test_step_flow_reattaches_where_a_finer_solve_says),
        scene_test(test_dfg_has_its_bubble),
        scene_test(test_triangular_cavity_converges),
        scene_test(test_poiseuille_flow_has_no_eddy),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
