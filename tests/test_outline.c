/* Curves through points, and flow past them. */
#include "check.h"
#include "sections.h"

static rf_geometry *through(scene *s, section points)
{
    return outline(s, points.count, points.x, points.y, 0, NULL);
}

/* r = 1 + depth cos(lobes t), whose area is pi (1 + depth^2 / 2). */
static section flower(size_t count, double depth, int lobes, double direction)
{
    section made = {.count = count};
    for (size_t i = 0; i < count; i++) {
        const double t = direction * 2 * M_PI * (double)i / (double)count;
        made.x[i] = (1 + depth * cos(lobes * t)) * cos(t);
        made.y[i] = (1 + depth * cos(lobes * t)) * sin(t);
    }
    return made;
}

static double area_of(const scene *s, const rf_geometry *shape)
{
    double area;
    assert_ok(s, rf_geometry_area(shape, &area));
    return area;
}

static void check_corners(const scene *s, const rf_geometry *shape, size_t count,
                          const size_t *expected)
{
    size_t corners[8], found;
    assert_ok(s, rf_geometry_outline_corners(shape, COUNT(corners), corners, &found));
    assert_int_equal(found, count);
    for (size_t k = 0; k < count; k++)
        assert_int_equal(corners[k], expected[k]);
}

static body_figures solved_load(scene *s, double tolerance)
{
    rf_solution *solution;
    assert_ok(s, rf_solve(s->problem, tolerance, &solution));
    return figures_of(s, own_solution(s, solution), s->bodies[0]);
}

static double kutta_lift(scene *s, rf_geometry *body, double angle)
{
    pose_plane(s, s->bodies[0] = turned(s, body, -angle), RF_EQUATION_POTENTIAL, 1);
    assert_ok(s, rf_problem_set_kutta(s->problem, body));
    return solved_load(s, 1e-5).fy;
}

static void test_concave_curve_has_its_area_either_way_round(void **state)
{
    scene *s = *state;
    for (int direction = -1; direction <= 1; direction += 2) {
        const rf_geometry *shape = through(s, flower(200, 0.3, 5, direction));
        check_corners(s, shape, 0, NULL);
        assert_relative(area_of(s, shape), M_PI * 1.045, 1e-6);
    }
}

static void test_function_is_the_signed_distance(void **state)
{
    scene *s = *state;
    for (int direction = -1; direction <= 1; direction += 2) {
        const rf_geometry *disc = through(s, flower(100, 0, 0, direction));
        for (int k = 1; k < 6; k++) {
            const double r = 0.35 * k, x = r * cos(k), y = r * sin(k), cube = r * r * r;
            const double exact[] = {1 - r,         -x / r,       -y / r,
                                    -y * y / cube, x * y / cube, -x * x / cube};
            double d[15];
            assert_ok(s, rf_geometry_evaluate(disc, 1, &x, &y, 2, d));
            for (size_t row = 0; row < COUNT(exact); row++)
                assert_near(d[row], exact[row], 1e-6);
            assert_refused(s, rf_geometry_evaluate(disc, 1, &x, &y, 3, d), RF_ERROR_UNSUPPORTED,
                           "an outline or a drawn shape has them up to order 2");
        }
    }
}

static void test_trailing_edges_are_corners_and_noses_are_not(void **state)
{
    scene *s = *state;
    for (size_t per_side = 12; per_side < 200; per_side *= 4) {
        section closed = naca(per_side, 0.12, 0.1036);
        check_corners(s, through(s, naca(per_side, 0.12, 0.1015)), 2, (size_t[]){0, 2 * per_side});
        check_corners(s, through(s, closed), 1, (size_t[]){0});
        closed.count--;
        check_corners(s, through(s, closed), 1, (size_t[]){0});
    }
    check_corners(s, through(s, joukowski(200, -0.1 + 0.1 * I)), 1, (size_t[]){0});
}

static void test_polygons_keep_their_straight_edges(void **state)
{
    scene *s = *state;
    const section ell = {6, {0, 2, 2, 1, 1, 0}, {0, 0, 1, 1, 2, 2}};
    section dotted = {.count = 30};
    for (size_t i = 0; i < dotted.count; i++) {
        const size_t from = i / 5, to = (from + 1) % 6;
        dotted.x[i] = ell.x[from] + (ell.x[to] - ell.x[from]) * (double)(i % 5) / 5;
        dotted.y[i] = ell.y[from] + (ell.y[to] - ell.y[from]) * (double)(i % 5) / 5;
    }
    check_corners(s, through(s, dotted), 6, (size_t[]){0, 5, 10, 15, 20, 25});
    assert_relative(area_of(s, through(s, dotted)), 3, 1e-14);
    assert_relative(area_of(s, through(s, ell)), 3, 1e-14);
}

static void test_marked_corners_replace_detection(void **state)
{
    scene *s = *state;
    const section ring = flower(8, 0, 0, 1);
    const size_t all[] = {7, 6, 5, 4, 3, 2, 1, 0};
    assert_relative(area_of(s, outline(s, 8, ring.x, ring.y, 8, all)), 2 * sqrt(2), 1e-14);
    assert_relative(area_of(s, through(s, ring)), M_PI, 1e-4);
    const section square = flower(4, 0, 0, 1);
    /* A periodic cubic: four Bezier arcs with arms of 1/2. */
    assert_relative(area_of(s, outline(s, 4, square.x, square.y, 0, all)), 3.05, 1e-13);
}

static void test_repeated_points_change_nothing(void **state)
{
    scene *s = *state;
    const section plain = naca(20, 0.12, 0.1015);
    section doubled = {.count = 2 * plain.count};
    for (size_t i = 0; i < doubled.count; i++) {
        doubled.x[i] = plain.x[i / 2];
        doubled.y[i] = plain.y[i / 2];
    }
    check_corners(s, through(s, doubled), 2, (size_t[]){0, 80});
    assert_near(area_of(s, through(s, doubled)), area_of(s, through(s, plain)), 0);
}

static void test_unit_chord_undoes_any_unit(void **state)
{
    scene *s = *state;
    const double area = 1.2 * (0.2969 * 2 / 3 - 0.126 / 2 - 0.3516 / 3 + 0.2843 / 4 - 0.1015 / 5);
    for (int power = -9; power <= 9; power += 9) {
        section points = naca(60, 0.12, 0.1015);
        rf_geometry *unit;
        for (size_t i = 0; i < points.count; i++) {
            points.x[i] = (points.x[i] + 3) * pow(10, power);
            points.y[i] *= pow(10, power);
        }
        assert_ok(s, rf_geometry_outline_unit_chord(through(s, points), &unit));
        assert_relative(area_of(s, unit), area, 1e-6);
        assert_ok(s, rf_geometry_outline_points(unit, 61, points.x, points.y, &points.count));
        assert_true(points.count == 121 && points.x[0] == 1 && points.x[60] == 0);
        rf_geometry_release(unit);
    }
}

static void test_outlines_combine_with_other_shapes(void **state)
{
    scene *s = *state;
    const rf_geometry *disc = through(s, flower(100, 0, 0, -1));
    assert_relative(area_of(s, both(s, disc, moved(s, disc, 1, 0))), 2 * M_PI / 3 - sqrt(0.75),
                    1e-9);
    assert_relative(area_of(s, without(s, disc, half_plane(s, 0, 0, 1, 2))), M_PI / 2, 1e-9);
}

static void test_the_most_points_may_be_rounded(void **state)
{
    enum { MOST = 10000 };
    scene *s = *state;
    double *x = test_malloc(MOST * sizeof *x), *y = test_malloc(MOST * sizeof *y);
    for (int i = 0; i < MOST; i++) {
        x[i] = round(1e6 * cos(2 * M_PI * i / MOST)) / 1e6;
        y[i] = round(1e6 * sin(2 * M_PI * i / MOST)) / 1e6;
    }
    const rf_geometry *disc = outline(s, MOST, x, y, 0, NULL);
    assert_relative(area_of(s, disc), M_PI, 1e-7);
    assert_relative(area_of(s, both(s, disc, moved(s, disc, 1, 0))), 2 * M_PI / 3 - sqrt(0.75),
                    1e-7);
    test_free(x);
    test_free(y);
}

static void test_bad_points_are_refused(void **state)
{
    scene *s = *state;
    rf_context *c = s->context;
    rf_geometry *shape;
    const double x[] = {0, 1, 0, 1}, y[] = {0, 1, 1, 0}, zeros[4] = {0}, line[] = {0, 1, 2, 3};
    assert_refused(s, rf_geometry_outline(c, 2, x, y, 0, NULL, &shape), RF_ERROR_ARGUMENT,
                   "at least 3");
    assert_refused(s, rf_geometry_outline(c, 10001, x, y, 0, NULL, &shape), RF_ERROR_LIMIT,
                   "the limit is 10000");
    assert_refused(s, rf_geometry_outline(c, 4, x, y, 0, NULL, &shape), RF_ERROR_GEOMETRY,
                   "crosses or touches itself");
    assert_refused(s, rf_geometry_outline(c, 4, line, zeros, 0, NULL, &shape), RF_ERROR_GEOMETRY,
                   "crosses or touches itself");
    assert_refused(s, rf_geometry_outline(c, 4, zeros, zeros, 0, NULL, &shape), RF_ERROR_GEOMETRY,
                   "1 distinct");
    assert_refused(s, rf_geometry_outline(c, 3, x, (double[]){0, NAN, 1}, 0, NULL, &shape),
                   RF_ERROR_ARGUMENT, "point 1");
    assert_refused(s, rf_geometry_outline(c, 3, x, y, 1, &(size_t){3}, &shape), RF_ERROR_ARGUMENT,
                   "there are 3 points");
    assert_refused(s, rf_geometry_outline_unit_chord(circle(s, 0, 0, 1), &shape), RF_ERROR_ARGUMENT,
                   "not an outline");
}

static void test_joukowski_lift_matches_the_conformal_map(void **state)
{
    const double complex centers[] = {-0.1, -0.1 + 0.1 * I, -0.04 + 0.2 * I, -0.25 - 0.05 * I};
    for (size_t k = 0; k < COUNT(centers); k++)
        assert_relative(kutta_lift(*state, through(*state, joukowski(200, centers[k])), 0.1),
                        4 * M_PI * cabs(1 - centers[k]) * sin(0.1 - carg(1 - centers[k])), 1e-4);
}

/* With the flow leaving at its rear, a disc lifts 4 pi sin(angle). This one lacks a sliver there.
 */
static void test_a_base_between_gentle_corners_is_a_trailing_edge(void **state)
{
    scene *s = *state;
    section ring = flower(400, 0, 0, 1);
    rf_geometry *cut = outline(s, 395, ring.x + 3, ring.y + 3, 0, NULL);
    check_corners(s, cut, 2, (size_t[]){0, 394});
    assert_relative(kutta_lift(s, cut, 0.1), 4 * M_PI * sin(0.1), 1e-2);
}

static void test_lift_at_a_thin_base_meets_the_tolerance_cheaply(void **state)
{
    scene *s = *state;
    for (int k = 0; k < 4; k++) {
        section wing = naca(30, 0.06 + 0.02 * k, 0.1026);
        rf_solution *solution;
        for (size_t i = 0; i < wing.count; i++)
            wing.y[i] += 0.05 * k * wing.x[i] * (1 - wing.x[i]);
        const double lift = kutta_lift(s, through(s, wing), 0.07);
        assert_ok(s, rf_solve(s->problem, 1e-7, &solution));
        const double converged = figures_of(s, own_solution(s, solution), s->bodies[0]).fy;
        assert_relative(lift, converged, 1e-5);
        assert_in_range(rf_solution_unknowns(solution), 1, 1500);
    }
}

static void test_disc_of_points_has_the_drag_of_schaefer_and_turek(void **state)
{
    scene *s = *state;
    s->bodies[0] = moved(s, scaled(s, through(s, flower(64, 0, 0, 1)), 0.05), 0.2, 0.2);
    pose_channel(s, 2.2, 0.41, s->bodies[0], RF_EQUATION_NAVIER_STOKES, 1e-3, 0.3);
    assert_relative(500 * solved_load(s, 1e-6).fx, 5.57953523384, 1e-6);
}

/* Stokes flow in a closed channel, where boundary elements are an independent check. */
static void check_against_boundary_elements(scene *s, const rf_geometry *body, size_t most_unknowns)
{
    rf_solver *solver = default_solver(s);
    const rf_geometry *box = rectangle(s, -1, -1, 2, 1);
    double difference;
    pose(s, without(s, box, body), RF_EQUATION_STOKES, 1);
    assert_ok(s, rf_problem_set_parabolic_inflow(s->problem, side(s, box, "left"), 1));
    assert_ok(s, rf_problem_set_parabolic_inflow(s->problem, side(s, box, "right"), -1));
    assert_ok(s, rf_solver_set_max_unknowns(solver, most_unknowns));
    assert_ok(s, rf_solver_compare(solver, s->problem, 1e-4, &difference, NULL, NULL));
    assert_small(difference, 1e-4);
}

static void test_splines_solve_round_a_cusp_and_a_rough_blunt_section(void **state)
{
    scene *s = *state;
    section rough = naca(25, 0.08, 0.1015);
    for (size_t i = 0; i < rough.count; i++)
        rough.y[i] = round(1e4 * (rough.y[i] + 0.2 * rough.x[i] * (1 - rough.x[i]))) / 1e4;
    check_against_boundary_elements(s, turned(s, through(s, rough), -0.1), 25000);
    check_against_boundary_elements(s, scaled(s, through(s, joukowski(80, -0.1 + 0.1 * I)), 0.25),
                                    25000);
}

/* A mirror image has the opposite lift. */
static void test_section_in_a_channel_at_reynolds_100_mirrors_its_lift(void **state)
{
    scene *s = *state;
    const rf_geometry *wing = through(s, naca(30, 0.12, 0.1036));
    body_figures loads[2];
    for (int k = 0; k < 2; k++) {
        s->bodies[0] = moved(s, turned(s, wing, k ? 0.07 : -0.07), 1, 1);
        pose_channel(s, 5, 2, s->bodies[0], RF_EQUATION_NAVIER_STOKES, 0.01, 1);
        loads[k] = solved_load(s, 1e-4);
    }
    assert_true(loads[0].fy > 0.1);
    assert_small(hypot(loads[0].fx - loads[1].fx, loads[0].fy + loads[1].fy), 1e-4 * loads[0].fx);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scene_test(test_concave_curve_has_its_area_either_way_round),
        scene_test(test_function_is_the_signed_distance),
        scene_test(test_trailing_edges_are_corners_and_noses_are_not),
        scene_test(test_polygons_keep_their_straight_edges),
        scene_test(test_marked_corners_replace_detection),
        scene_test(test_repeated_points_change_nothing),
        scene_test(test_unit_chord_undoes_any_unit),
        scene_test(test_outlines_combine_with_other_shapes),
        scene_test(test_the_most_points_may_be_rounded),
        scene_test(test_bad_points_are_refused),
        scene_test(test_joukowski_lift_matches_the_conformal_map),
        scene_test(test_a_base_between_gentle_corners_is_a_trailing_edge),
        scene_test(test_lift_at_a_thin_base_meets_the_tolerance_cheaply),
        scene_test(test_disc_of_points_has_the_drag_of_schaefer_and_turek),
        scene_test(test_splines_solve_round_a_cusp_and_a_rough_blunt_section),
        scene_test(test_section_in_a_channel_at_reynolds_100_mirrors_its_lift),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
