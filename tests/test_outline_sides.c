/* An outline keeps close to its points, or says that it does not. */
#include "check.h"
#include "sections.h"

static rf_geometry *through(scene *s, const section *points)
{
    return outline(s, points->count, points->x, points->y, 0, NULL);
}

static double area_of(const scene *s, const rf_geometry *shape)
{
    double area;
    assert_ok(s, rf_geometry_area(shape, &area));
    return area;
}

static void add(section *points, double complex z)
{
    points->x[points->count] = creal(z);
    points->y[points->count++] = cimag(z);
}

/* The centres of its fillets are a by b apart. It has no points along its sides. */
static section rounded_box(double a, double b, double radius, int per_fillet)
{
    section made = {0};
    for (int k = 0; k < 4; k++)
        for (int i = 0; i <= per_fillet; i++)
            add(&made, (k == 0 || k == 3 ? a : 0) + I * (k < 2 ? b : 0) +
                           radius * cexp(I * M_PI / 2 * (k + (double)i / per_fillet)));
    return made;
}

/* Turned, started at another point, perhaps reversed, and rounded to a multiple of `step`. */
static section restated(const section *points, int variant, double step)
{
    section made = {0};
    for (size_t i = 0; i < points->count; i++) {
        const size_t k = ((variant % 2 ? points->count - i : i) + (size_t)variant) % points->count;
        const double complex z = (points->x[k] + I * points->y[k]) * cexp(0.4 * I * variant) / step;
        add(&made, step * (round(creal(z)) + I * round(cimag(z))));
    }
    return made;
}

static void test_rounded_boxes_and_slots_have_their_areas(void **state)
{
    scene *s = *state;
    const double sizes[][3] = {{3.8, 0.8, 0.1}, {20, 0, 0.5}, {1, 1, 0.01}, {2, 1, 1}};
    for (size_t k = 0; k < COUNT(sizes); k++)
        for (int variant = 0; variant < 12; variant++) {
            const double a = sizes[k][0], b = sizes[k][1], r = sizes[k][2];
            const section box = rounded_box(a, b, r, 4 << variant % 3),
                          given = restated(&box, variant, variant < 6 ? 1e-15 : 1e-6);
            const rf_geometry *shape = through(s, &given);
            assert_relative(area_of(s, shape), a * b + 2 * r * (a + b) + M_PI * r * r,
                            variant < 6 ? 1e-12 : 1e-4);
            assert_string_equal(rf_geometry_notice(shape), "");
            scene_clear(s);
        }
}

static void test_chamfers_are_straight(void **state)
{
    const section box = rounded_box(3, 1, 0.1, 1);
    assert_relative(area_of(*state, through(*state, &box)), 3.2 * 1.2 - 0.02, 1e-14);
}

/* A chamber with kinks too gentle to be corners, and half a disc on its side from -i to i. */
static void test_sides_that_meet_an_arc_at_a_corner_are_straight(void **state)
{
    scene *s = *state;
    const double complex chambers[][5] = {{4 * I, -3 + 6 * I, -9 + 3 * I, -6 - 5 * I, -4 * I},
                                          {5 * I, -7 + 6 * I, -14, -7 - 6 * I, -5 * I}};
    for (size_t k = 0; k < COUNT(chambers); k++) {
        section points = {0};
        double area = M_PI / 2;
        for (int i = 0; i <= 24; i++)
            add(&points, cexp(I * M_PI * (i / 24.0 - 0.5)));
        for (int i = 0; i < 5; i++) {
            add(&points, chambers[k][i]);
            area += i ? cimag(conj(chambers[k][i - 1]) * chambers[k][i]) / 2 : 0;
        }
        for (int variant = 2; variant < 8; variant++) {
            const section given = restated(&points, variant, 1e-15);
            const rf_geometry *shape = through(s, &given);
            assert_relative(area_of(s, shape), area, 1e-8);
            assert_string_equal(rf_geometry_notice(shape), "");
        }
    }
}

static void test_an_edge_takes_in_its_lines_and_arcs(void **state)
{
    scene *s = *state;
    const section box = rounded_box(3, 1, 0.2, 6);
    rf_geometry *body = outline(s, box.count, box.x, box.y, 2, (size_t[]){0, 14});
    rf_solution *solution;
    double fx[2], fy[2];
    pose(s, without(s, circle(s, 1.5, 0.5, 3), body), RF_EQUATION_STOKES, 1);
    assert_ok(s, rf_problem_set_wall(s->problem, body, 1, 0, 0));
    assert_ok(s, rf_solve(s->problem, 1e-4, &solution));
    own_solution(s, solution);
    for (size_t k = 0; k < 2; k++)
        assert_ok(s, rf_solution_force(solution, edge(s, body, k), fx + k, fy + k));
    assert_relative(fx[0], fx[1], 1e-3); /* a half turn and a reversal swap the edges */
    assert_relative(fx[0] + fx[1], figures_of(s, solution, body).fx, 1e-3);
}

static void test_chance_gaps_in_a_smooth_curve_stay_curved(void **state)
{
    uint64_t seed = 1;
    for (int trial = 0; trial < 20; trial++) {
        section ellipse = {0};
        for (int i = 0; i < 200; i++) {
            const double t = 2 * M_PI * i / 200;
            if (trial ? random_between(&seed, 0, 1) < 0.6 : i < 20 || i > 27)
                add(&ellipse, 2 * cos(t) + I * sin(t));
        }
        add(&ellipse, ellipse.x[0] + I * ellipse.y[0]);
        assert_relative(area_of(*state, through(*state, &ellipse)), 2 * M_PI, 1e-5);
    }
}

/* A star is simple if no two neighbours are half a turn apart. */
static void test_a_simple_polygon_never_gives_a_crossing_curve(void **state)
{
    scene *s = *state;
    uint64_t seed = 2;
    for (int trial = 0; trial < 100; trial++) {
        const int count = 5 + trial / 2;
        section star = {0};
        double twice_area = 0;
        for (int i = 0; i < count; i++)
            add(&star, random_between(&seed, 0.05, 1) *
                           cexp(2 * M_PI * I * (i + random_between(&seed, 0, 0.95)) / count));
        for (int i = 0; i < count; i++)
            twice_area += star.x[i] * star.y[(i + 1) % count] - star.y[i] * star.x[(i + 1) % count];
        const rf_geometry *shape =
            outline(s, star.count, star.x, star.y, 0, trial % 2 ? NULL : (size_t[]){0});
        const double area = area_of(s, shape);
        assert_true(area > 0);
        if (!*rf_geometry_notice(shape))
            assert_relative(area, twice_area / 2, 0.05);
        scene_clear(s);
    }
}

static void test_a_tail_whose_spline_would_cross_is_straightened_and_told(void **state)
{
    scene *s = *state;
    section wing = naca(12, 0.12, 0.1036);
    rf_geometry *former;
    wing.y[23] = -(wing.y[1] = 1e-4);
    const rf_geometry *shape = through(s, &wing);
    assert_non_null(strstr(rf_geometry_notice(shape), "would cross itself"));
    assert_relative(area_of(s, shape), 0.0817, 0.01);
    assert_refused(s, rf_geometry_outline_former(shape, &former), RF_ERROR_GEOMETRY, "crosses");
}

static void test_a_curve_that_strays_is_told(void **state)
{
    const section hexagon = {6, {2, 1, -1, -2, -1, 1}, {0, 1.7, 1.7, 0, -1.7, -1.7}};
    assert_non_null(strstr(rf_geometry_notice(through(*state, &hexagon)), "strays by 0.2"));
}

static void test_points_that_are_cut_short_are_told_and_a_base_is_not(void **state)
{
    section wing = naca(30, 0.12, 0.1036);
    wing.count -= 7; /* the last is at x = (1 + cos 42 degrees) / 2 */
    assert_non_null(strstr(rf_geometry_notice(through(*state, &wing)), "13% of its size short"));
    wing = naca(30, 0.3, 0.07);
    assert_string_equal(rf_geometry_notice(through(*state, &wing)), "");
    wing = naca(30, 0.12, 0.1036);
    wing.count--;
    assert_string_equal(rf_geometry_notice(through(*state, &wing)), "");
}

static void test_the_former_curve_differs_only_where_there_are_lines(void **state)
{
    scene *s = *state;
    const section sections[] = {naca(30, 0.12, 0.1015), rounded_box(3.8, 0.8, 0.1, 8)};
    for (int k = 0; k < 2; k++) {
        rf_geometry *shape = through(s, sections + k), *former;
        assert_ok(s, rf_geometry_outline_former(shape, &former));
        assert_true(k ? area_of(s, former) > 1.02 * area_of(s, shape) : former == shape);
        rf_geometry_release(former);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scene_test(test_rounded_boxes_and_slots_have_their_areas),
        scene_test(test_chamfers_are_straight),
        scene_test(test_sides_that_meet_an_arc_at_a_corner_are_straight),
        scene_test(test_an_edge_takes_in_its_lines_and_arcs),
        scene_test(test_chance_gaps_in_a_smooth_curve_stay_curved),
        scene_test(test_a_simple_polygon_never_gives_a_crossing_curve),
        scene_test(test_a_tail_whose_spline_would_cross_is_straightened_and_told),
        scene_test(test_a_curve_that_strays_is_told),
        scene_test(test_points_that_are_cut_short_are_told_and_a_base_is_not),
        scene_test(test_the_former_curve_differs_only_where_there_are_lines),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
