/* A wall holds a condition for each field. No public call sets both yet, so the problem's equation
 * is changed between the setters. */
#include "problem/domain.h"
#include "solving.h"

/* Poiseuille flow in a channel whose inlet is at 1 and whose outlet is cooled. */
static void pose_both(scene *s)
{
    pose_poiseuille(s);
    s->problem->equation = RF_EQUATION_POISSON;
    assert_ok(s, rf_problem_set_flux(s->problem, s->outer, 0));
    assert_ok(s, rf_problem_set_value(s->problem, side(s, s->outer, "left"), 1));
    assert_ok(s, rf_problem_set_mixed(s->problem, side(s, s->outer, "right"), 0.25, 0));
}

static double cooled_bar(double x, double y)
{
    (void)y;
    return 1 - x / 8;
}

static void test_each_field_is_solved_with_its_own_conditions(void **state)
{
    scene *s = *state;
    pose_both(s);
    assert_small(scattered_error(s, own_solution(s, solved(s, RF_GOAL_FIELD, 1e-7)), cooled_bar),
                 1e-7);
    s->problem->equation = RF_EQUATION_STOKES;
    assert_small(
        field_error(s, own_solution(s, solved(s, RF_GOAL_FIELD, 1e-7)), poiseuille_velocity, NULL),
        1e-7);
}

static void test_setting_a_piece_again_replaces_only_that_field(void **state)
{
    scene *s = *state;
    rf_geometry *disc = circle(s, 0, 0, 1);
    rfi_domain *domain;
    pose(s, disc, RF_EQUATION_POISSON, 1);
    assert_ok(s, rf_problem_set_value(s->problem, disc, 7));
    s->problem->equation = RF_EQUATION_STOKES;
    assert_ok(s, rf_problem_set_outflow(s->problem, disc));
    assert_ok(s, rf_problem_set_wall(s->problem, disc, 0, 0, 1));
    assert_ok(s, rfi_domain_create(s->problem, (rfi_domain_options){0}, &domain));
    const rfi_trace *traces = domain->walls->traces;
    assert_int_equal(traces[RFI_FIELD_PSI].order, 2);
    assert_near(traces[RFI_FIELD_PSI].spin, domain->length, 0);
    assert_int_equal(traces[RFI_FIELD_SCALAR].order, 1);
    assert_near(traces[RFI_FIELD_SCALAR].offset, 7, 0);
    rfi_release(domain);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scene_test(test_each_field_is_solved_with_its_own_conditions),
        scene_test(test_setting_a_piece_again_replaces_only_that_field),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
