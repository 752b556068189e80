/* Outline files, with the quirks of those that people publish and save. */
#include "outline_files.h"

#include <locale.h>

static void test_headings_and_remarks_are_passed_over(void **state)
{
    const char *texts[] = {SELIG,
                           "NACA 2412\n" SELIG,
                           "2412\n" SELIG,
                           "SC(2)-0714 section\nfrom report 2890, table 3\nt/c = 0.14\n\n" SELIG,
                           "G\xd6TTINGEN 187\n" SELIG,
                           "grid\n -2.0 3.0 -2.5 3.5\n" SELIG,
                           "# x y\n% 1 2\n1 0.002 # tail\n\n// more\n" MIDDLE "1 -0.002",
                           SELIG "\nsomeone@example.org\n",
                           SELIG "Thinned by 0.5% in 2003.\nSee page 12\n\x1a"};
    for (size_t k = 0; k < COUNT(texts); k++)
        check_text(*state, texts[k]);
}

static void test_text_with_numbers_is_passed_over_if_it_can_be_no_point(void **state)
{
    const char *texts[] = {SELIG "\nhttp://example.org\n28/12/2005  1.0007 -->1.0\n",
                           SELIG "changed\n0.5 0.061 -> 0.5 0.06\n0.125 -0.031->03\n2005\n",
                           "2024-01-05 12:30\n" SELIG,
                           "(1) (2)\nwing\n" SELIG,
                           "63 412 modified\n" SELIG,
                           "63 412 modified\nfrom a report\n" SELIG,
                           SELIG "12 2003 by hand\n",
                           "1 0.002 upper trailing edge\n" MIDDLE "1.0 -0.002 lower\n"};
    for (size_t k = 0; k < COUNT(texts); k++)
        check_text(*state, texts[k]);
    check_refusal(*state, "1 0.002\n20 30 flap\n" MIDDLE, "line 2: \"20 30 flap\" may be a point");
}

static void test_lednicer_surfaces_are_joined(void **state)
{
    check_text(*state, "wing\n  4.  4.\n\n" UPPER "\n0 0\n" LOWER);
    check_text(*state, respelt("wing\n4.0 4.0\n" UPPER "\n0 0\n" LOWER, " ", ".", "\r\n"));
    check_text(*state, "wing\n4 3\n" UPPER LOWER);
    check_text(*state, UPPER "0 0\n" LOWER);
    check_text(*state, "Upper\nx y\n" UPPER "\nLower\nx y\n0 0\n" LOWER);
    check_refusal(*state, "wing\n5. 4.\n" UPPER "0 0\n" LOWER, "line 2: \"5. 4.\" looks like");
}

static void test_separators_and_decimal_marks(void **state)
{
    const char *spaces[] = {"\t", ";", " ; ", "   ", "\xc2\xa0", ", "},
               *ends[] = {"\n", "\r\n", "\r", ";\n"};
    for (size_t k = 0; k < COUNT(spaces); k++)
        for (size_t end = 0; end < 3 + (k < 5); end++) {
            check_text(*state, respelt("x y\n" SELIG, spaces[k], ".", ends[end]));
            if (k < 5)
                check_text(*state, respelt("x y\n" SELIG, spaces[k], ",", ends[end]));
        }
    check_text(*state, respelt("x y\n" SELIG, ",", ".", "\n"));
    check_text(*state, respelt("\"x y\n" SELIG "end\"", "\",\"", ",", "\"\n\""));
    check_text(*state, respelt(SELIG, " ", ".", " 0.0\n"));
    check_text(*state, "+1.E0 2D-3\n" MIDDLE "1 \xe2\x88\x92.2e-2\n");
    check_text(*state, "Y,X\n.002,1\n.06,.5\n.05,.125\n0,0\n-.03,.125\n-.04,.5\n-.002,1\n");
}

static void test_per_cent_of_chord_stays_as_written(void **state)
{
    const char text[] = "wing\n100 0.2\n50 6\n12.5 5\n0 0\n0 0\n12.5 -3\n50 -4\n100 -0.2\n";
    check_bytes(*state, text, strlen(text), 100);
}

static void test_unicode_encodings(void **state)
{
    check_text(*state, "\xef\xbb\xbf" SELIG);
    for (int form = 0; form < 8; form++) {
        const size_t width = form & 1 ? 4 : 2, marked = form >> 1 & 1;
        unsigned char bytes[4 * sizeof SELIG];
        size_t size = 0;
        for (size_t i = 0; i < strlen(SELIG) + marked; i++)
            for (size_t k = 0; k < width; k++)
                bytes[size++] = (i < marked ? 0xFEFFU : (unsigned)SELIG[i - marked]) >>
                                8 * (form & 4 ? width - 1 - k : k);
        check_bytes(*state, bytes, size, 1);
    }
}

static void test_the_hosts_locale_plays_no_part(void **state)
{
    if (!setlocale(LC_ALL, "de_DE")) // NOLINT(concurrency-mt-unsafe)
        skip();
    check_text(*state, SELIG);
    check_text(*state, respelt(SELIG, ";", ",", "\n"));
    assert_non_null(setlocale(LC_ALL, "C")); // NOLINT(concurrency-mt-unsafe)
}

static void test_a_spoilt_point_is_named_wherever_it_stands(void **state)
{
    const char *lines[] = {"1.0 ......",  "1.0 (0.002)", "1 nan",     "#N/A 0.002", "n/a,0.002",
                           "ca. 1;0,002", "1.0",         "1 0.002 7", "1 1e99",     "1,0.002-"};
    for (size_t k = 0; k < COUNT(lines); k++) {
        char text[300];
        (void)snprintf(text, sizeof text, "wing\n%s\n" MIDDLE "1 -0.002\n", lines[k]);
        check_refusal(*state, text, "line 2:");
        (void)snprintf(text, sizeof text, "wing\n1 0.002\n%s\n" MIDDLE, lines[k]);
        check_refusal(*state, text, "line 3:");
        (void)snprintf(text, sizeof text, "wing\n1 0.002\n" MIDDLE "%s\n", lines[k]);
        check_refusal(*state, text, "line 8:");
    }
}

static void test_what_is_ambiguous_is_refused(void **state)
{
    check_refusal(*state, respelt(SELIG, ",", ",", "\n"), "line 1:");
    check_refusal(*state, "1;0,002\n" MIDDLE, "line 2: \"0.5 0.06\" mixes decimal commas");
    check_refusal(*state, SELIG "flap\n" SELIG, "line 8: \"flap\" stands among the points");
    check_refusal(*state, SELIG "999. 999.\n" SELIG, "line 8: \"999. 999.\" parts two elements");
    check_refusal(*state, "", "0 lines of numbers");
    check_refusal(*state, "wing\n0 0\n1 1\n", "2 lines of numbers");
}

static void test_missing_and_oversized_files_are_refused(void **state)
{
    enum { SIZE = 4000001 };
    const scene *s = *state;
    rf_geometry *shape;
    char *text = test_malloc(SIZE);
    for (size_t i = 0; i < SIZE; i++)
        text[i] = "1 2\n"[i % 4];
    assert_refused(s, read_bytes(s, text, SIZE, &shape), RF_ERROR_LIMIT, "4 MB");
    assert_refused(s, read_bytes(s, text, SIZE - 1, &shape), RF_ERROR_LIMIT, "10000 points");
    test_free(text);
    assert_refused(s, rf_geometry_read_outline(s->context, "no-such.dat", &shape), RF_ERROR_FILE,
                   "cannot read no-such.dat");
    assert_refused(s, rf_geometry_read_outline(s->context, ".", &shape), RF_ERROR_FILE,
                   "cannot read");
}

static void test_mangled_files_are_read_or_refused(void **state)
{
    uint64_t seed = 1;
    for (int trial = 0; trial < 500; trial++) {
        char text[] = "wing\n4. 4.\n" UPPER "0 0\n" LOWER;
        rf_geometry *shape;
        for (int k = 0; k <= trial % 4; k++)
            text[(int)random_between(&seed, 0, sizeof text)] =
                "0189.,;-e \n\t\"#\xff\xe2"[(int)random_between(&seed, 0, 17)];
        const rf_status status = read_bytes(*state, text, sizeof text - 1, &shape);
        assert_true(status == RF_OK || status == RF_ERROR_FILE || status == RF_ERROR_GEOMETRY);
        rf_geometry_release(shape);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scene_test(test_headings_and_remarks_are_passed_over),
        scene_test(test_text_with_numbers_is_passed_over_if_it_can_be_no_point),
        scene_test(test_lednicer_surfaces_are_joined),
        scene_test(test_separators_and_decimal_marks),
        scene_test(test_per_cent_of_chord_stays_as_written),
        scene_test(test_unicode_encodings),
        scene_test(test_the_hosts_locale_plays_no_part),
        scene_test(test_a_spoilt_point_is_named_wherever_it_stands),
        scene_test(test_what_is_ambiguous_is_refused),
        scene_test(test_missing_and_oversized_files_are_refused),
        scene_test(test_mangled_files_are_read_or_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
