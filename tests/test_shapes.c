/* The sets that geometry trees describe: polygons, areas, and the bodies that they make. */
#include "check.h"

enum { MAX_CORNERS = 40 };

typedef struct {
    size_t count;
    double x[MAX_CORNERS], y[MAX_CORNERS];
} corners;

static double area_of(const scene *s, const rf_geometry *shape)
{
    double area;
    assert_ok(s, rf_geometry_area(shape, &area));
    return area;
}

static size_t bodies_in_box(scene *s, const rf_geometry *solid)
{
    size_t count;
    pose(s, without(s, rectangle(s, 0, 0, 10, 4), solid), RF_EQUATION_STOKES, 1);
    assert_ok(s, rf_problem_body_count(s->problem, &count));
    return count;
}

static bool left_of(const corners *p, size_t from, size_t to, double x, double y)
{
    return (p->x[to] - p->x[from]) * (y - p->y[from]) > (p->y[to] - p->y[from]) * (x - p->x[from]);
}

static bool straddles(const corners *p, size_t from, size_t to, size_t a, size_t b)
{
    return left_of(p, from, to, p->x[a], p->y[a]) != left_of(p, from, to, p->x[b], p->y[b]);
}

static void reverse(double *values, size_t first, size_t last)
{
    for (; first < last; first++, last--) {
        const double kept = values[first];
        values[first] = values[last];
        values[last] = kept;
    }
}

/* Uncrossing a random tour shortens it, so this ends, with a winding and deeply concave polygon. */
static corners random_polygon(uint64_t *seed)
{
    corners p = {.count = (size_t)random_between(seed, 4, MAX_CORNERS)};
    for (size_t i = 0; i < p.count; i++) {
        p.x[i] = random_between(seed, -1, 1);
        p.y[i] = random_between(seed, -1, 1);
    }
    for (bool crossed = true; crossed;) {
        crossed = false;
        for (size_t i = 0; i < p.count; i++)
            for (size_t j = i + 2; j < p.count - !i; j++)
                if (straddles(&p, i, i + 1, j, (j + 1) % p.count) &&
                    straddles(&p, j, (j + 1) % p.count, i, i + 1)) {
                    reverse(p.x, i + 1, j);
                    reverse(p.y, i + 1, j);
                    crossed = true;
                }
    }
    return p;
}

static bool ray_says_inside(const corners *p, double x, double y)
{
    bool inside = false;
    for (size_t i = 0, j = p->count - 1; i < p->count; j = i++)
        if ((p->y[i] > y) != (p->y[j] > y))
            inside ^= left_of(p, j, i, x, y) == (p->y[i] > y);
    return inside;
}

static void check_polygon(scene *s, const corners *p, uint64_t *seed)
{
    enum { POINTS = 400 };
    rf_geometry *shape = polygon(s, p->count, p->x, p->y);
    double x[POINTS], y[POINTS], values[POINTS], shoelace = 0;
    for (int i = 0; i < POINTS; i++) {
        x[i] = random_between(seed, -1.2, 1.2) * (i % 10 ? 1 : 20);
        y[i] = random_between(seed, -1.2, 1.2) * (i % 10 ? 1 : 20);
    }
    assert_ok(s, rf_geometry_evaluate(shape, POINTS, x, y, 0, values));
    for (int i = 0; i < POINTS; i++)
        assert_int_equal(values[i] > 0, ray_says_inside(p, x[i], y[i]));
    for (size_t i = 0, j = p->count - 1; i < p->count; j = i++)
        shoelace += (p->x[j] * p->y[i] - p->x[i] * p->y[j]) / 2;
    assert_near(area_of(s, shape), fabs(shoelace), 1e-13);
}

static void test_random_concave_polygons_agree_with_ray_casting_and_the_shoelace(void **state)
{
    uint64_t seed = 5;
    for (int trial = 0; trial < 500; trial++) {
        const corners p = random_polygon(&seed);
        check_polygon(*state, &p, &seed);
    }
}

/* Columns of random ends on a coarse lattice: many edges are parallel or in one line. */
static void test_random_rectilinear_polygons_agree_with_ray_casting(void **state)
{
    uint64_t seed = 6;
    for (int trial = 0; trial < 300; trial++) {
        corners p = {.count = MAX_CORNERS};
        const double angle = trial % 2 ? trial : 0;
        for (int column = 0; column < MAX_CORNERS / 2; column++) {
            const int side = column < MAX_CORNERS / 4 ? -1 : 1, place = column % (MAX_CORNERS / 4);
            const double y = side * floor(random_between(&seed, 1, 4)) / 4;
            for (int end = 0; end < 2; end++) {
                const double x = side * (5 - place - end) / 8.0;
                p.x[2 * column + end] = x * cos(angle) - y * sin(angle);
                p.y[2 * column + end] = x * sin(angle) + y * cos(angle);
            }
        }
        check_polygon(*state, &p, &seed);
    }
}

static void test_spiral_polygon_agrees_with_ray_casting(void **state)
{
    corners p = {.count = MAX_CORNERS};
    uint64_t seed = 7;
    for (int i = 0; i < MAX_CORNERS; i++) {
        const bool back = i >= MAX_CORNERS / 2;
        const int step = back ? MAX_CORNERS - 1 - i : i;
        const double radius = 0.1 + 0.05 * step + (back ? 0.1 : 0);
        p.x[i] = radius * cos(step * M_PI_2);
        p.y[i] = radius * sin(step * M_PI_2);
    }
    for (int round = 0; round < 10; round++)
        check_polygon(*state, &p, &seed);
}

static int unit_lemon(void *user, size_t count, const double *x, const double *y, int order,
                      double *values)
{
    (void)user;
    (void)order;
    for (size_t i = 0; i < count; i++)
        values[i] = 1 - x[i] * x[i] - pow(y[i] - x[i] * x[i], 2);
    return 0;
}

static void test_areas_match_closed_forms(void **state)
{
    scene *s = *state;
    rf_geometry *disc = circle(s, 0, 0, 1), *shifted = moved(s, disc, 1, 0);
    const double lens = 2 * M_PI / 3 - sqrt(3) / 2;
    assert_relative(area_of(s, ellipse(s, 5, 1, 3, 0.5, 1)), 1.5 * M_PI, 1e-13);
    assert_relative(area_of(s, both(s, disc, shifted)), lens, 1e-13);
    assert_relative(area_of(s, either(s, disc, shifted)), 2 * M_PI - lens, 1e-13);
    assert_relative(area_of(s, without(s, disc, shifted)), M_PI - lens, 1e-13);
    assert_relative(area_of(s, both(s, disc, half_plane(s, 0, 0, 1, 2))), M_PI / 2, 1e-13);
    assert_relative(area_of(s, scaled(s, turned(s, rectangle(s, 1, 1, 3, 2), 1), 3)), 18, 1e-13);
    assert_relative(area_of(s, both(s, strip(s, 0, 1), turned(s, strip(s, 0, 2), M_PI / 6))), 4,
                    1e-13);
    /* A shear of the unit disc. */
    assert_relative(area_of(s, implicit(s, -2, -2, 2, 2, unit_lemon)), M_PI, 1e-11);
    assert_true(isinf(area_of(s, outside(s, disc))) && isinf(area_of(s, strip(s, 0, 1))));
    const double exponents[] = {2.5, 3, 4, 8, 100};
    for (size_t i = 0; i < COUNT(exponents); i++)
        assert_relative(area_of(s, superellipse(s, 0, 0, 2, 1, exponents[i], 0.2)),
                        8 * pow(tgamma(1 + 1 / exponents[i]), 2) / tgamma(1 + 2 / exponents[i]),
                        1e-11);
}

static void test_coincident_and_tangent_boundaries_keep_their_areas(void **state)
{
    scene *s = *state;
    rf_geometry *disc = circle(s, 0, 0, 1), *square = rectangle(s, -1, -1, 1, 1);
    assert_relative(area_of(s, either(s, disc, turned(s, disc, 1))), M_PI, 1e-13);
    assert_small(area_of(s, without(s, disc, circle(s, 0, 0, 1))), 0);
    assert_relative(area_of(s, either(s, square, moved(s, square, 2, 1))), 8, 1e-13);
    assert_relative(area_of(s, without(s, square, rectangle(s, 0, 0, 1, 1))), 3, 1e-13);
    assert_relative(area_of(s, without(s, square, disc)), 4 - M_PI, 1e-13);
    assert_relative(area_of(s, without(s, disc, circle(s, 0.5, 0, 0.5))), 0.75 * M_PI, 1e-13);
}

/* On a lattice, tangent and coincident boundaries are common. */
static rf_geometry *random_leaf(scene *s, uint64_t *seed, bool lattice)
{
    double v[4];
    for (int k = 0; k < 4; k++)
        v[k] = lattice ? floor(random_between(seed, 1, 5)) / 4 : random_between(seed, 0.2, 1.2);
    const double angle = lattice ? 0 : random_between(seed, 0, 7);
    switch ((int)random_between(seed, 0, 4)) {
    case 0:
        return circle(s, v[0], v[1], v[2]);
    case 1:
        return ellipse(s, v[0], v[1], v[2], v[3], angle);
    case 2:
        return superellipse(s, v[0], v[1], v[2], v[3], 4, angle);
    default:
        return turned(s, rectangle(s, v[0] - v[2], v[1] - v[3], v[0] + v[2], v[1] + v[3]), angle);
    }
}

static void check_inclusion_and_exclusion(scene *s, uint64_t seed, bool lattice)
{
    for (int trial = 0; trial < 60; trial++) {
        rf_geometry *first = random_leaf(s, &seed, lattice),
                    *second = random_leaf(s, &seed, lattice);
        rf_geometry *a = trial % 2 ? either(s, first, second) : without(s, first, second);
        rf_geometry *b = random_leaf(s, &seed, lattice);
        const double common = area_of(s, both(s, a, b));
        assert_near(area_of(s, either(s, a, b)) + common, area_of(s, a) + area_of(s, b), 1e-10);
        assert_near(area_of(s, without(s, a, b)) + common, area_of(s, a), 1e-10);
    }
}

static void test_areas_of_random_shapes_obey_inclusion_and_exclusion(void **state)
{
    check_inclusion_and_exclusion(*state, 8, false);
}

static void test_areas_of_random_touching_shapes_obey_inclusion_and_exclusion(void **state)
{
    check_inclusion_and_exclusion(*state, 9, true);
}

static void test_centroid_of_a_half_disc(void **state)
{
    scene *s = *state;
    rf_geometry *half = both(s, circle(s, 2, 1, 3), half_plane(s, 2, 1, 0, 1));
    for (int complement = 0; complement < 2; complement++) {
        double x, y;
        assert_ok(s, rf_geometry_centroid(complement ? outside(s, half) : half, &x, &y));
        assert_near(x, 2, 1e-13);
        assert_near(y, 1 + 4 / M_PI, 1e-13);
    }
}

static void test_polyline_keeps_the_shape_to_its_left(void **state)
{
    scene *s = *state;
    rf_geometry *shape = without(s, rectangle(s, -2, -2, 2, 2), circle(s, 0, 0, 1));
    double x[2000], y[2000], area = 0;
    size_t count, loops = 0;
    assert_ok(s, rf_geometry_polyline(shape, COUNT(x), x, y, &count));
    assert_in_range(count, 20, COUNT(x));
    for (size_t i = 1; i < count; i++) {
        loops += isnan(x[i]) != 0;
        area += isnan(x[i] + x[i - 1]) ? 0 : (x[i - 1] * y[i] - x[i] * y[i - 1]) / 2;
    }
    assert_int_equal(loops, 2);
    assert_near(area, 16 - M_PI, 1e-2);
}

static void test_overlapping_and_touching_bodies_merge(void **state)
{
    scene *s = *state;
    rf_geometry *disc = circle(s, 3, 2, 1), *square = rectangle(s, 2, 1, 3, 2);
    assert_int_equal(bodies_in_box(s, either(s, disc, moved(s, disc, 2.001, 0))), 2);
    assert_int_equal(bodies_in_box(s, either(s, disc, moved(s, disc, 2, 0))), 1);
    assert_int_equal(bodies_in_box(s, either(s, disc, moved(s, disc, 1.6, 0.7))), 1);
    assert_int_equal(bodies_in_box(s, either(s, disc, circle(s, 3, 2, 0.5))), 1);
    assert_int_equal(bodies_in_box(s, either(s, square, moved(s, square, 1, 0))), 1);
    assert_int_equal(bodies_in_box(s, either(s, square, moved(s, square, 1, 1))), 1);
}

static void test_body_on_a_wall_is_part_of_the_wall(void **state)
{
    scene *s = *state;
    assert_int_equal(bodies_in_box(s, circle(s, 3, 1.001, 1)), 1);
    assert_int_equal(bodies_in_box(s, circle(s, 3, 1, 1)), 0);
    assert_int_equal(bodies_in_box(s, circle(s, 3, 0.5, 1)), 0);
    assert_int_equal(bodies_in_box(s, rectangle(s, 3, 0, 4, 1)), 0);
    assert_int_equal(bodies_in_box(s, circle(s, 30, 0, 1)), 0);
}

static void test_one_shape_can_make_several_bodies(void **state)
{
    scene *s = *state;
    size_t index;
    rf_geometry *halves = without(s, circle(s, 3, 2, 1), strip(s, 1.9, 2.1));
    assert_int_equal(bodies_in_box(s, halves), 2);
    assert_int_equal(rf_problem_body_index(s->problem, halves, &index), RF_ERROR_ARGUMENT);
}

/* Replaces `shape`, which the caller owns, by its union with `other`. */
static void unite(const scene *s, rf_geometry **shape, const rf_geometry *other)
{
    rf_geometry *old = *shape;
    assert_ok(s, rf_geometry_union(old, other, shape));
    rf_geometry_release(old);
}

static void test_union_of_ten_thousand_bodies_built_one_at_a_time(void **state)
{
    enum { SIDE = 100 };
    scene *s = *state;
    rf_geometry *all, *next;
    assert_ok(s, rf_geometry_circle(s->context, 0, 0, 0.25, &all));
    for (int k = 1; k < SIDE * SIDE; k++) {
        const div_t place = div(k, SIDE);
        assert_ok(s, rf_geometry_circle(s->context, place.quot, place.rem, 0.25, &next));
        unite(s, &all, next);
        rf_geometry_release(next);
    }
    double values[2];
    assert_ok(s, rf_geometry_evaluate(all, 2, (double[]){7.1, 7.5}, (double[]){9, 9}, 0, values));
    assert_true(values[0] > 0 && values[1] < 0);
    assert_relative(area_of(s, all), SIDE * SIDE * M_PI / 16, 1e-11);
    rf_geometry_release(all);
}

static void test_shared_subtrees_are_visited_once(void **state)
{
    scene *s = *state;
    rf_geometry *shape = circle(s, 3, 2, 1);
    for (int level = 0; level < 200; level++)
        shape = either(s, shape, shape);
    assert_relative(area_of(s, shape), M_PI, 1e-13);
    assert_int_equal(bodies_in_box(s, shape), 1);
}

static void test_copies_that_double_at_every_level_are_refused(void **state)
{
    scene *s = *state;
    rf_geometry *shape = circle(s, 0, 0, 0.25);
    double area;
    for (int level = 0; level < 60; level++)
        shape = either(s, shape, moved(s, shape, ldexp(1, level), 0));
    assert_refused(s, rf_geometry_area(shape, &area), RF_ERROR_LIMIT, "nodes");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scene_test(test_random_concave_polygons_agree_with_ray_casting_and_the_shoelace),
        scene_test(test_random_rectilinear_polygons_agree_with_ray_casting),
        scene_test(test_spiral_polygon_agrees_with_ray_casting),
        scene_test(test_areas_match_closed_forms),
        scene_test(test_coincident_and_tangent_boundaries_keep_their_areas),
        scene_test(test_areas_of_random_shapes_obey_inclusion_and_exclusion),
        scene_test(test_areas_of_random_touching_shapes_obey_inclusion_and_exclusion),
        scene_test(test_centroid_of_a_half_disc),
        scene_test(test_polyline_keeps_the_shape_to_its_left),
        scene_test(test_overlapping_and_touching_bodies_merge),
        scene_test(test_body_on_a_wall_is_part_of_the_wall),
        scene_test(test_one_shape_can_make_several_bodies),
        scene_test(test_union_of_ten_thousand_bodies_built_one_at_a_time),
        scene_test(test_shared_subtrees_are_visited_once),
        scene_test(test_copies_that_double_at_every_level_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
