/* The streamline picture, and the way in which files are written. */
#include "check.h"

#include <locale.h>
#include <signal.h>
#include <stdio.h>
#include <sys/resource.h>
#include <unistd.h>

typedef struct {
    char folder[32], path[48];
} place;

static place new_place(void)
{
    place made = {.folder = "pictures-XXXXXX"};
    assert_non_null(mkdtemp(made.folder));
    (void)snprintf(made.path, sizeof made.path, "%s/flow.svg", made.folder);
    return made;
}

/* Reads the picture and removes it. The folder must hold nothing else. */
static char *take_picture(const place *at)
{
    enum { ROOM = 1 << 20 };
    char *text = test_calloc(ROOM, 1);
    FILE *file = fopen(at->path, "rb");
    assert_non_null(file);
    assert_in_range(fread(text, 1, ROOM, file), 1, ROOM - 1);
    assert_int_equal(fclose(file) | unlink(at->path) | rmdir(at->folder), 0);
    assert_string_equal(text + strlen(text) - strlen("</svg>\n"), "</svg>\n");
    return text;
}

static char *picture_of(const scene *s, const rf_solution *solution, const char *title)
{
    const place at = new_place();
    assert_ok(s, rf_solution_write_svg(solution, at.path, title));
    return take_picture(&at);
}

static int count_in_group(const char *picture, const char *group, const char *words)
{
    const char *at = strstr(picture, group);
    assert_non_null(at);
    int count = 0;
    for (const char *end = strstr(at, "</g>"); (at = strstr(at + 1, words)) && at < end;)
        count++;
    return count;
}

static rf_solution *stirred_flow(scene *s)
{
    pose_stirred(s);
    return solution_on(s, uniform_basis(s, 2, 2, 2));
}

static void test_streamlines_of_a_stirred_disc_are_circles(void **state)
{
    char *picture = picture_of(*state, stirred_flow(*state), NULL);
    char *at = strstr(picture, "\"streamlines\"");
    const int lines = count_in_group(picture, "\"streamlines\"", "<path");
    assert_true(lines >= 10);
    assert_int_equal(count_in_group(picture, "\"streamlines\"", "Z"), lines);
    for (int line = 0; line < lines; line++) {
        double least = INFINITY, most = 0;
        for (at = strstr(at, "d=\"") + 3; *at != 'Z';) {
            const double x = strtod(at + 1, &at), radius = hypot(x - 400, strtod(at, &at) - 400);
            least = fmin(least, radius);
            most = fmax(most, radius);
        }
        assert_small(most - least, 0.1);
    }
    test_free(picture);
}

static void test_weak_corner_eddies_get_closed_rings(void **state)
{
    scene *s = *state;
    pose_cavity(s, 0);
    char *picture = picture_of(s, solution_on(s, graded_basis(s, 5, 0.01, 0.04, 1.4)), NULL);
    assert_true(count_in_group(picture, "\"eddies\"", "Z") >= 4);
    assert_true(count_in_group(picture, "\"dividing\"", "<path") >= 2);
    test_free(picture);
}

static void test_fluid_at_rest_has_walls_but_no_streamlines(void **state)
{
    scene *s = *state;
    pose(s, rectangle(s, 0, 0, 1e-6, 1e-9), RF_EQUATION_STOKES, 1);
    char *picture = picture_of(s, solution_on(s, uniform_basis(s, 2, 2, 2)), NULL);
    assert_int_equal(count_in_group(picture, "\"streamlines\"", "<path"), 0);
    assert_int_equal(count_in_group(picture, "\"walls\"", "<path"), 4);
    test_free(picture);
}

static void test_title_stays_text(void **state)
{
    char *picture =
        picture_of(*state, stirred_flow(*state), "<b>&%s \xCF\x88 \x01\xC0\xAF \xE2\x82");
    assert_non_null(strstr(
        picture, ">&#60;b&#62;&#38;%s \xCF\x88 &#xFFFD;&#xFFFD;&#xFFFD; &#xFFFD;&#xFFFD;</text>"));
    test_free(picture);
}

/* The build makes this locale where it can, and points LOCPATH at it. */
static void test_decimal_comma_locale_changes_nothing_and_is_kept(void **state)
{
    const rf_solution *solution = stirred_flow(*state);
    const locale_t german = newlocale(LC_NUMERIC_MASK, "de_DE", (locale_t)0);
    if (!german)
        skip();
    char *plain = picture_of(*state, solution, NULL), half[8];
    const locale_t before = uselocale(german);
    char *local = picture_of(*state, solution, NULL);
    (void)snprintf(half, sizeof half, "%g", 0.5);
    uselocale(before);
    freelocale(german);
    assert_string_equal(half, "0,5");
    assert_int_equal(strcmp(plain, local), 0);
    test_free(plain);
    test_free(local);
}

static void test_failed_write_leaves_the_old_file_whole(void **state)
{
    scene *s = *state;
    const rf_solution *solution = stirred_flow(s);
    const place at = new_place();
    struct rlimit usual;
    assert_ok(s, rf_solution_write_svg(solution, at.path, "first"));
    assert_int_equal(getrlimit(RLIMIT_FSIZE, &usual), 0);
    (void)signal(SIGXFSZ, SIG_IGN);
    assert_int_equal(setrlimit(RLIMIT_FSIZE, &(struct rlimit){1000, usual.rlim_max}), 0);
    const rf_status status = rf_solution_write_svg(solution, at.path, "second");
    assert_int_equal(setrlimit(RLIMIT_FSIZE, &usual), 0);
    assert_refused(s, status, RF_ERROR_FILE, at.path);
    assert_refused(s, rf_solution_write_svg(solution, at.folder, NULL), RF_ERROR_FILE, "folder");
    char *picture = take_picture(&at);
    assert_non_null(strstr(picture, ">first<"));
    assert_refused(s, rf_solution_write_svg(solution, at.path, NULL), RF_ERROR_FILE,
                   "cannot write");
    test_free(picture);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scene_test(test_streamlines_of_a_stirred_disc_are_circles),
        scene_test(test_weak_corner_eddies_get_closed_rings),
        scene_test(test_fluid_at_rest_has_walls_but_no_streamlines),
        scene_test(test_title_stays_text),
        scene_test(test_decimal_comma_locale_changes_nothing_and_is_kept),
        scene_test(test_failed_write_leaves_the_old_file_whole),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
