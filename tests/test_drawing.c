/* Drawings from C: the pen's contract, fills, names and notices. */
#include "check.h"

static rf_drawing *new_drawing(const scene *s)
{
    rf_drawing *drawing;
    assert_ok(s, rf_drawing_create(s->context, &drawing));
    return drawing;
}

static void draw_square(const scene *s, rf_drawing *drawing, double low, double high)
{
    assert_ok(s, rf_drawing_move_to(drawing, low, low));
    assert_ok(s, rf_drawing_lines_to(drawing, 3, (double[]){high, high, low},
                                     (double[]){low, high, high}));
    assert_ok(s, rf_drawing_close(drawing));
}

/* Releases the drawing first, as a shape does not need it. */
static double area_shown(const scene *s, rf_drawing *drawing, const char *notice)
{
    rf_geometry *shape;
    double area;
    assert_ok(s, rf_geometry_from_drawing(drawing, 0, &shape));
    rf_drawing_release(drawing);
    assert_ok(s, rf_geometry_area(shape, &area));
    assert_true(*notice ? strstr(rf_geometry_notice(shape), notice) != NULL
                        : !*rf_geometry_notice(shape));
    rf_geometry_release(shape);
    return area;
}

static void test_nested_squares_follow_the_fill_rule(void **state)
{
    const scene *s = *state;
    const double areas[] = {[RF_FILL_NONE] = 24, [RF_FILL_NONZERO] = 36, [RF_FILL_EVEN_ODD] = 24};
    for (rf_fill fill = RF_FILL_NONE; fill <= RF_FILL_EVEN_ODD; fill++) {
        rf_drawing *drawing = new_drawing(s);
        assert_ok(s, rf_drawing_begin(drawing, fill, 0));
        for (int k = 0; k < 3; k++)
            draw_square(s, drawing, k, 6 - k);
        assert_near(area_shown(s, drawing, ""), areas[fill], 1e-12);
    }
}

static void test_an_object_erases_only_what_came_before(void **state)
{
    const scene *s = *state;
    rf_drawing *drawing = new_drawing(s);
    const double lows[] = {0, 1, 2, 2, 1}, highs[] = {6, 5, 4, 4, 3};
    for (int k = 0; k < 5; k++) {
        assert_ok(s, rf_drawing_begin(drawing, RF_FILL_NONZERO, k == 1));
        draw_square(s, drawing, lows[k], highs[k]);
    }
    assert_near(area_shown(s, drawing, ""), 20 + 7, 1e-12);
}

static void test_outlines_that_cross_are_united_with_a_notice(void **state)
{
    const scene *s = *state;
    rf_drawing *drawing = new_drawing(s);
    draw_square(s, drawing, 0, 2);
    draw_square(s, drawing, 1, 3);
    assert_near(area_shown(s, drawing, "overlap"), 7, 1e-12);
}

static void test_a_skewed_sweep_is_an_ellipse(void **state)
{
    const scene *s = *state;
    rf_drawing *drawing = new_drawing(s);
    assert_ok(s, rf_drawing_sweep(drawing, 5, 5, 2, 1, 3, -1, 1, 1 + M_PI));
    assert_ok(s, rf_drawing_close(drawing));
    assert_near(area_shown(s, drawing, ""), 5 * M_PI / 2, 1e-12);
}

static void test_a_call_that_fails_leaves_the_drawing_as_it_was(void **state)
{
    const scene *s = *state;
    rf_drawing *drawing = new_drawing(s);
    const double x[] = {9, 7, NAN}, y[] = {9, 8, 0};
    assert_refused(s, rf_drawing_line_to(drawing, 1, 0), RF_ERROR_ARGUMENT, "move to its start");
    assert_ok(s, rf_drawing_move_to(drawing, 0, 0));
    for (int k = 0; k < 2; k++) {
        assert_refused(s, rf_drawing_lines_to(drawing, 3, x, y), RF_ERROR_ARGUMENT, "nan");
        assert_ok(s, rf_drawing_line_to(drawing, 2, k));
    }
    assert_ok(s, rf_drawing_close(drawing));
    assert_near(area_shown(s, drawing, ""), 1, 1e-14);
}

static void test_a_slanting_channel_carries_poiseuilles_flow(void **state)
{
    scene *s = *state;
    rf_geometry *channel;
    rf_solution *solution;
    double flux;
    assert_ok(s, rf_geometry_channel(s->context, 3, (double[]){0, 0.6, 3}, (double[]){0, 0.8, 4}, 1,
                                     2, &channel));
    pose(s, channel, RF_EQUATION_STOKES, 1);
    assert_ok(s, rf_problem_set_pressure(s->problem, side(s, channel, "start"), 60));
    assert_ok(s, rf_problem_set_pressure(s->problem, side(s, channel, "end"), 0));
    assert_ok(s, rf_solve(s->problem, 1e-8, &solution));
    assert_ok(s, rf_solution_flux(solution, side(s, channel, "end"), &flux));
    assert_near(flux, 1, 1e-8);
    rf_solution_release(solution);
    rf_geometry_release(channel);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scene_test(test_nested_squares_follow_the_fill_rule),
        scene_test(test_an_object_erases_only_what_came_before),
        scene_test(test_outlines_that_cross_are_united_with_a_notice),
        scene_test(test_a_skewed_sweep_is_an_ellipse),
        scene_test(test_a_call_that_fails_leaves_the_drawing_as_it_was),
        scene_test(test_a_slanting_channel_carries_poiseuilles_flow),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
