/* The functions of geometry trees: values, derivatives, bounds, systems and normalisation. */
#include "check.h"

enum { TERMS = 15, SHAPES = 16 };

static double value_at(const scene *s, const rf_geometry *shape, double x, double y)
{
    double value;
    assert_ok(s, rf_geometry_evaluate(shape, 1, &x, &y, 0, &value));
    return value;
}

static rf_geometry *combined(scene *s, const rf_geometry *a, const rf_geometry *b,
                             rf_operation operation, rf_system system, double parameter)
{
    assert_ok(s,
              rf_geometry_combine(a, b, operation, system, parameter, &s->shapes[s->shape_count]));
    return s->shapes[s->shape_count++];
}

static rf_geometry *normalized(scene *s, const rf_geometry *a, double length)
{
    assert_ok(s, rf_geometry_normalize(a, length, &s->shapes[s->shape_count]));
    return s->shapes[s->shape_count++];
}

/* cos x + cos y - 1.2, whose slope is under sqrt 2. */
static int bump(void *user, size_t count, const double *x, const double *y, int order,
                double *derivatives)
{
    (void)user;
    for (int degree = 0; degree <= order; degree++)
        for (int in_y = 0; in_y <= degree; in_y++)
            for (size_t i = 0; i < count; i++)
                *derivatives++ = (in_y == 0 ? cos(x[i] + degree * M_PI_2) : 0) +
                                 (in_y == degree ? cos(y[i] + degree * M_PI_2) : 0) -
                                 (degree ? 0 : 1.2);
    return 0;
}

static rf_geometry *bump_shape(scene *s)
{
    assert_ok(s, rf_geometry_implicit(s->context, -3, -3, 3, 3, 4, M_SQRT2, bump, NULL, NULL,
                                      &s->shapes[s->shape_count]));
    return s->shapes[s->shape_count++];
}

/* One of every kind of node. */
static void make_gallery(scene *s, rf_geometry *shapes[SHAPES])
{
    rf_geometry *disc = circle(s, 0.3, -0.2, 0.9), *oval = ellipse(s, -0.2, 0.1, 1.2, 0.6, 0.7);
    rf_geometry *const gallery[SHAPES] = {
        half_plane(s, 0.1, 0.2, 3, -4),
        strip(s, -0.5, 0.8),
        disc,
        oval,
        superellipse(s, 0.1, 0, 1.3, 0.9, 6, 0.3),
        superellipse(s, 0.1, 0, 1.3, 0.9, 5.5, -1),
        rectangle(s, -1, -0.5, 0.7, 0.9),
        polygon(s, 5, (double[]){-1, 1, 1, 0, -1}, (double[]){-1, -1, 1, 0, 1}),
        turned(s, scaled(s, bump_shape(s), 0.8), 0.4),
        outside(s, without(s, disc, oval)),
        combined(s, disc, oval, RF_OPERATION_UNION, RF_SYSTEM_ALPHA, 0.6),
        combined(s, disc, oval, RF_OPERATION_INTERSECTION, RF_SYSTEM_ZERO_M, 3),
        combined(s, disc, oval, RF_OPERATION_DIFFERENCE, RF_SYSTEM_P, 4),
        moved(s, scaled(s, turned(s, either(s, disc, oval), 2), 1.7), 0.3, 0.1),
        normalized(s, oval, 0.5),
        scaled(s, turned(s, normalized(s, normalized(s, both(s, disc, oval), 2), 1), 1), 2)};
    memcpy(shapes, gallery, sizeof gallery);
}

static void test_primitives_are_positive_inside_and_zero_on_the_boundary(void **state)
{
    scene *s = *state;
    const double corner = pow(0.5, 0.25);
    const struct {
        rf_geometry *shape;
        double inside[2], on[2], outside[2];
    } cases[] = {
        {half_plane(s, 1, 1, 1, 1), {2, 1}, {3, -1}, {0, 1}},
        {strip(s, 1, 3), {-50, 2}, {70, 3}, {0, 0.9}},
        {circle(s, 1, 2, 5), {4, 5.9}, {4, 6}, {4, 6.1}},
        {ellipse(s, 0, 0, 2, 1, M_PI_2), {0, 1.9}, {0, -2}, {1.1, 0}},
        {superellipse(s, 0, 0, 2, 1, 4, 0), {1.6, 0.8}, {2 * corner, corner}, {1.8, 0.9}},
        {rectangle(s, 0, 0, 2, 1), {1.99, 0.01}, {2, 0.3}, {3, 1}},
        {bump_shape(s), {0, 0}, {acos(0.2), 0}, {2, 2}},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        assert_true(value_at(s, cases[i].shape, cases[i].inside[0], cases[i].inside[1]) > 0);
        assert_small(value_at(s, cases[i].shape, cases[i].on[0], cases[i].on[1]), 1e-14);
        assert_true(value_at(s, cases[i].shape, cases[i].outside[0], cases[i].outside[1]) < 0);
    }
}

static void test_systems_match_their_formulas(void **state)
{
    scene *s = *state;
    rf_geometry *right = half_plane(s, 0, 0, 1, 0), *up = half_plane(s, 0, 0, 0, 1);
    uint64_t seed = 1;
    for (int trial = 0; trial < 90; trial++) {
        const rf_operation operation = (rf_operation)(trial % 3);
        const double a = random_between(&seed, -2, 2), y = random_between(&seed, -2, 2);
        const double b = operation == RF_OPERATION_DIFFERENCE ? -y : y;
        const double sign = operation == RF_OPERATION_UNION ? 1 : -1;
        const double alpha = random_between(&seed, -0.9, 1), m = trial % 5, p = 2 + 2 * (trial % 7);
        assert_near(value_at(s, combined(s, right, up, operation, RF_SYSTEM_ALPHA, alpha), a, y),
                    (a + b + sign * sqrt(a * a + b * b - 2 * alpha * a * b)) / (1 + alpha), 1e-13);
        assert_near(value_at(s, combined(s, right, up, operation, RF_SYSTEM_ALPHA, 1), a, y),
                    sign > 0 ? fmax(a, b) : fmin(a, b), 1e-14);
        assert_near(value_at(s, combined(s, right, up, operation, RF_SYSTEM_ZERO_M, m), a, y),
                    (a + b + sign * hypot(a, b)) * pow(hypot(a, b), m), 1e-12);
        assert_near(value_at(s, combined(s, right, up, operation, RF_SYSTEM_P, p), a, y),
                    a + b + sign * pow(pow(a, p) + pow(b, p), 1 / p), 1e-13);
    }
}

static void test_sign_survives_operands_of_very_different_size(void **state)
{
    scene *s = *state;
    rf_geometry *right = half_plane(s, 0, 0, 1, 0), *up = half_plane(s, 0, 0, 0, 1);
    const double parameters[] = {0, 2, 8};
    for (int system = 0; system < 3; system++) {
        rf_geometry *corner = combined(s, right, up, RF_OPERATION_INTERSECTION, (rf_system)system,
                                       parameters[system]);
        assert_true(value_at(s, corner, 1e-20, 1) > 0);
        assert_true(value_at(s, corner, -1e-20, 1) < 0);
        assert_small(value_at(s, corner, 0, 0), 0);
    }
}

static void test_steep_superellipse_does_not_swamp_a_distant_disc(void **state)
{
    scene *s = *state;
    for (int x = 10; x <= 100000; x *= 100) {
        rf_geometry *disc = circle(s, x, 0, 1);
        rf_geometry *pair = either(s, superellipse(s, 0, 0, 1, 1, 100, 0), disc);
        const double x0 = x, y0 = 0, x1 = x + 0.1, y1 = 0.1;
        double lower, upper;
        assert_near(value_at(s, pair, x, 0.5), value_at(s, disc, x, 0.5), 1e-15);
        assert_ok(s, rf_geometry_bounds(pair, 1, &x0, &y0, &x1, &y1, &lower, &upper));
        assert_true(lower > 0 && upper < 1);
    }
}

static void test_transforms_carry_the_function_along(void **state)
{
    scene *s = *state;
    rf_geometry *box = rectangle(s, 0, 0, 2, 1), **about = &s->shapes[s->shape_count];
    s->shape_count += 2;
    assert_ok(s, rf_geometry_turn(box, M_PI_2, 1, 1, &about[0]));
    assert_ok(s, rf_geometry_scale(box, 3, 1, 1, &about[1]));
    const double value = value_at(s, box, 0.5, 0.25);
    assert_near(value_at(s, moved(s, box, 3, -1), 3.5, -0.75), value, 1e-15);
    assert_near(value_at(s, about[0], 1.75, 0.5), value, 1e-15);
    assert_near(value_at(s, about[1], -0.5, -1.25), 3 * value, 1e-15);
    assert_near(value_at(s, outside(s, box), 0.5, 0.25), -value, 0);
}

/* Each derivative against a sixth-order difference of the one below it. */
static void check_derivatives(const scene *s, const rf_geometry *shape, double x, double y)
{
    const double h = 2e-4, weights[7] = {-1, 9, -45, 0, 45, -9, 1};
    for (int axis = 0; axis < 2; axis++) {
        double xs[7], ys[7], rows[TERMS][7];
        for (int k = 0; k < 7; k++) {
            xs[k] = x + (axis ? 0 : (k - 3) * h);
            ys[k] = y + (axis ? (k - 3) * h : 0);
        }
        assert_ok(s, rf_geometry_evaluate(shape, 7, xs, ys, 4, &rows[0][0]));
        for (int degree = 0, term = 0; degree < 4; degree++)
            for (int in_y = 0; in_y <= degree; in_y++, term++) {
                const double exact = rows[term + degree + 1 + axis][3];
                double difference = 0;
                for (int k = 0; k < 7; k++)
                    difference += weights[k] * rows[term][k] / (60 * h);
                assert_near(exact, difference, 1e-7 * (1 + fabs(exact) + fabs(rows[term][3])));
            }
    }
}

static void test_derivatives_to_fourth_order_match_differences(void **state)
{
    scene *s = *state;
    rf_geometry *shapes[SHAPES];
    uint64_t seed = 2;
    make_gallery(s, shapes);
    for (int k = 0; k < SHAPES; k++)
        for (int trial = 0; trial < 10; trial++) {
            const double x = random_between(&seed, -1.5, 1.5), y = random_between(&seed, -1.5, 1.5);
            check_derivatives(s, shapes[k], x, y);
        }
}

static void test_superellipse_has_its_derivatives_on_its_axes(void **state)
{
    scene *s = *state;
    check_derivatives(s, superellipse(s, 0, 0, 2, 1, 4, 0), 0, 0.5);
    check_derivatives(s, superellipse(s, 0, 0, 2, 1, 8, 0), 0, 0);
    check_derivatives(s, circle(s, 0, 0, 1), 0, 0);
}

static void test_derivatives_at_a_corner_are_not_finite(void **state)
{
    scene *s = *state;
    double rows[3];
    assert_ok(
        s, rf_geometry_evaluate(rectangle(s, 0, 0, 1, 1), 1, &(double){0}, &(double){0}, 1, rows));
    assert_small(rows[0], 0);
    assert_false(isfinite(rows[1]) || isfinite(rows[2]));
}

static void test_batches_and_instruction_sets_agree_with_single_portable_points(void **state)
{
    enum { POINTS = 301 };
    scene *s = *state;
    rf_geometry *shapes[SHAPES];
    double x[POINTS], y[POINTS], batch[TERMS][POINTS], single[TERMS];
    uint64_t seed = 3;
    make_gallery(s, shapes);
    for (int i = 0; i < POINTS; i++) {
        x[i] = random_between(&seed, -2, 2);
        y[i] = random_between(&seed, -2, 2);
    }
    for (int set = (int)rf_context_instructions(s->context); set >= 0; set--)
        for (int k = 0; k < SHAPES; k++) {
            assert_ok(s, rf_context_set_instructions(s->context, (rf_instructions)set));
            assert_ok(s, rf_geometry_evaluate(shapes[k], POINTS, x, y, 4, &batch[0][0]));
            assert_ok(s, rf_context_set_instructions(s->context, RF_INSTRUCTIONS_PORTABLE));
            for (int i = 0; i < POINTS; i += 10) {
                assert_ok(s, rf_geometry_evaluate(shapes[k], 1, &x[i], &y[i], 4, single));
                for (int term = 0; term < TERMS; term++)
                    assert_near(batch[term][i], single[term], 1e-9 * (1 + fabs(single[term])));
            }
        }
}

static void test_bounds_hold_every_value_in_the_box(void **state)
{
    scene *s = *state;
    rf_geometry *shapes[SHAPES];
    uint64_t seed = 4;
    make_gallery(s, shapes);
    for (int trial = 0; trial < 100 * SHAPES; trial++) {
        const rf_geometry *shape = shapes[trial % SHAPES];
        const double size = pow(10, random_between(&seed, -15, 0.5));
        const double x0 = random_between(&seed, -2, 1), y0 = random_between(&seed, -2, 1);
        const double x1 = x0 + size, y1 = y0 + size / 2;
        double lower, upper;
        assert_ok(s, rf_geometry_bounds(shape, 1, &x0, &y0, &x1, &y1, &lower, &upper));
        assert_true(isfinite(lower) && isfinite(upper));
        for (int k = 0; k < 12; k++) {
            const double x = k < 4 ? (k & 1 ? x1 : x0) : random_between(&seed, x0, x1);
            const double y = k < 4 ? (k & 2 ? y1 : y0) : random_between(&seed, y0, y1);
            const double value = value_at(s, shape, x, y);
            assert_true(lower <= value && value <= upper);
        }
    }
}

static void test_bounds_of_a_small_box_decide_the_sign(void **state)
{
    scene *s = *state;
    rf_geometry *shapes[SHAPES];
    make_gallery(s, shapes);
    for (int k = 0; k < SHAPES; k++) {
        const double x0 = 0.4, y0 = -0.3, x1 = x0 + 1e-6, y1 = y0 + 1e-6;
        double lower, upper;
        assert_ok(s, rf_geometry_bounds(shapes[k], 1, &x0, &y0, &x1, &y1, &lower, &upper));
        assert_true(value_at(s, shapes[k], x0, y0) > 0 ? lower >= 0 : upper <= 0);
    }
}

static void test_normalised_function_has_unit_slope_on_the_boundary_and_stays_capped(void **state)
{
    scene *s = *state;
    rf_geometry *shape = normalized(s, ellipse(s, 0, 0, 3, 0.5, 0), 0.2);
    for (int k = 0; k < 20; k++) {
        const double x = 3 * cos(k), y = 0.5 * sin(k);
        double rows[3];
        assert_ok(s, rf_geometry_evaluate(shape, 1, &x, &y, 1, rows));
        assert_near(hypot(rows[1], rows[2]), 1, 1e-13);
        assert_small(value_at(s, shape, k * x / 4, k * y / 4), 0.2 * (1 + 1e-15));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scene_test(test_primitives_are_positive_inside_and_zero_on_the_boundary),
        scene_test(test_systems_match_their_formulas),
        scene_test(test_sign_survives_operands_of_very_different_size),
        scene_test(test_steep_superellipse_does_not_swamp_a_distant_disc),
        scene_test(test_transforms_carry_the_function_along),
        scene_test(test_derivatives_to_fourth_order_match_differences),
        scene_test(test_superellipse_has_its_derivatives_on_its_axes),
        scene_test(test_derivatives_at_a_corner_are_not_finite),
        scene_test(test_batches_and_instruction_sets_agree_with_single_portable_points),
        scene_test(test_bounds_hold_every_value_in_the_box),
        scene_test(test_bounds_of_a_small_box_decide_the_sign),
        scene_test(test_normalised_function_has_unit_slope_on_the_boundary_and_stays_capped),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
