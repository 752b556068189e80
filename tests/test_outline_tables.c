/* Tables with more columns than x and y, and files that are no tables. */
#include "outline_files.h"

/* In `row`, X and Y stand for the coordinates, I for an index from 0, and J for one from 1. The
 * text lasts until the next call. */
static const char *table_of(const char *heading, const char *row)
{
    static char made[2000];
    size_t length = (size_t)snprintf(made, sizeof made, "%s", heading);
    for (size_t i = 0; i < COUNT(X); i++)
        for (const char *c = row; *c; c++) {
            const double values[] = {X[i], Y[i], (double)i, (double)i + 1};
            const char *letters = "XYIJ", *letter = strchr(letters, *c);
            if (letter)
                length += (size_t)snprintf(made + length, sizeof made - length, "%g",
                                           values[letter - letters]);
            else
                made[length++] = *c;
        }
    made[length] = 0;
    return made;
}

static void check_tables(const scene *s, size_t count, const char *const (*tables)[2])
{
    for (size_t k = 0; k < count; k++)
        check_text(s, table_of(tables[k][0], tables[k][1]));
}

static void test_an_index_column_is_left_out(void **state)
{
    static const char *const tables[][2] = {{",x,y\n", "I,X,Y\n"},
                                            {"\"\",\"x\",\"y\"\n", "\"J\",X,Y\n"},
                                            {"\"x\" \"y\"\n", "\"J\" X Y\n"},
                                            {"y x\n", "J Y X\n"},
                                            {"", "J\tX\tY\n"},
                                            {"", "X;Y;I\n"},
                                            {"", "1 J X Y 0\n"},
                                            {"node,x,y\n", "J70,X,Y\n"}};
    check_tables(*state, COUNT(tables), tables);
}

static void test_a_text_column_is_left_out(void **state)
{
    static const char *const tables[][2] = {{"", "X,Y,top\n"},
                                            {"wing\n", "PJ X Y\n"},
                                            {"", "point J,X,Y\n"},
                                            {"", "upper side X Y\n"},
                                            {"", "J\tthe skin\tX\tY\n"},
                                            {"name,x,y\n", "\"a, 1.5; b\",X,Y\n"},
                                            {"made,4,12\nname,x,y\n", "\xe7\x82\xb9J,X,Y\n"},
                                            {"", "2024-01-0J 12:30,X,Y\n"}};
    check_tables(*state, COUNT(tables), tables);
    check_text(*state, respelt(table_of("Nr Seite x y\n", "J oben X Y\n"), ";", ",", "\r\n"));
    check_text(*state, respelt("1 0.002 tail\n" MIDDLE "1 -0.002 tail\n", ",", ".", "\n"));
}

static void test_a_curve_may_lie_in_any_plane_of_the_axes(void **state)
{
    static const char *const tables[][2] = {{"", "X\t0\tY\n"},       {"", "2.5 X Y\n"},
                                            {"x,y,z\n", "X,-1,Y\n"}, {"z,y,x\n", "Y,0,X\n"},
                                            {"", "J,X,Ie-17,Y\n"},   {"x,z\n", "X,Y\n"}};
    check_tables(*state, COUNT(tables), tables);
}

static void test_a_heading_picks_its_columns(void **state)
{
    static const char *const tables[][2] = {{"cp,x/c,y/c\n", "0.J,X,Y\n"},
                                            {"Y [mm];s;X [mm]\n", "Y;I.5;X\n"},
                                            {"# s x y\n", "I.5 X Y\n"},
                                            {"s (m) x (m) y (m)\n", "I.5 X Y\n"},
                                            {"pos_x,pos_y,dy/dx\nmm,mm,-\n", "X,Y,0.J\n"}};
    check_tables(*state, COUNT(tables), tables);
    check_text(*state, respelt("x y cp\n1 0.002 0.3\n" MIDDLE "1 -0.002 nan\n", ",", ".", "\n"));
}

static void test_columns_in_doubt_are_refused(void **state)
{
    static const char *const tables[][3] = {{"", "X Y 0.J\n", "more than two columns"},
                                            {"x,upper,lower\n", "I,X,Y\n", "more than two columns"},
                                            {"x,y,z\n", "X,Y,0.J\n", "x, y and z all vary"},
                                            {"", "0,J,0,0J\n", "decimal commas"},
                                            {"", "1,J00.5,Y\n", "thousands"},
                                            {"", "1 J00,5;0,J\n", "thousands"},
                                            {"x,y,cp\n", "J mm,Y,0.J\n", "lacks a coordinate"},
                                            {"", "J,0.Jmm,Y\n", "line 1:"}};
    for (size_t k = 0; k < COUNT(tables); k++)
        check_refusal(*state, table_of(tables[k][0], tables[k][1]), tables[k][2]);
    check_refusal(*state, ",x\n0,4\n1,3\n2,2\n3,1\n4,0\n5,1\n6,2\n7,3\n8,4\n",
                  "lacks a coordinate");
}

static void test_a_spoilt_row_of_a_table_is_named_at_either_end(void **state)
{
    const char *rows[] = {"a,,0.002\n", "a,nan,0.002\n", "a,1.0\n", "a,1.0 mm,0.002\n",
                          "a,b,1,0.002\n"};
    for (size_t k = 0; k < COUNT(rows); k++) {
        char text[400];
        (void)snprintf(text, sizeof text, "name,x,y\n%s", rows[k]);
        check_refusal(*state, table_of(text, "a,X,Y\n"), "line 2:");
        (void)snprintf(text, sizeof text, "%s%s", table_of("name,x,y\n", "a,X,Y\n"), rows[k]);
        check_refusal(*state, text, "line 9:");
    }
    check_refusal(*state, table_of(",x,y\n0,,0.002\n", "J,X,Y\n"), "line 2:");
    check_refusal(*state, table_of("name,x,y\nsum,30,2\n", "a,X,Y\na,X,Y\n"), "line 2:");
}

#define BYTES(text) text, sizeof(text) - 1

static void test_other_formats_are_named(void **state)
{
    static const struct {
        const char *bytes;
        size_t size;
        const char *words;
    } files[] = {
        {BYTES("999\r\nby hand\r\n  0\r\nSECTION\r\n  2\r\nENTITIES\r\n"), "is a DXF drawing"},
        {BYTES("AutoCAD Binary DXF\r\n\x1a\0"), "rflow.read_layout"},
        {BYTES("\xef\xbb\xbf<svg><polygon points='\n" SELIG "'/></svg>"), "is an SVG drawing"},
        {BYTES("\0\6\0\2\2\x58"), "is a GDSII layout"},
        {BYTES("\x89PNG\r\n\x1a\n\0\0\0\rIHDR"), "Shape.from_image"},
        {BYTES("solid wing\n facet normal 0 0 1\n"), "is an STL model"},
        {BYTES("ISO-10303-21;\nHEADER;\n"), "is a STEP model"},
        {BYTES("%!PS\n0 0 moveto\n1 0 lineto\n1 1 lineto\n0 1 lineto\n"), "is a PostScript"},
        {BYTES("{\"x\": [0, 1, 0], \"y\": [0, 0, 1]}\n"), "is JSON"},
        {BYTES("<!DOCTYPE html>\n<html>\n" SELIG), "is a web page"},
        {BYTES("ab\1\2\3\4 0 1"), "a binary file"}};
    const scene *s = *state;
    rf_geometry *shape;
    unsigned char stl[84 + 50] = {[80] = 1};
    for (size_t k = 0; k < COUNT(files); k++)
        assert_refused(s, read_bytes(s, files[k].bytes, files[k].size, &shape), RF_ERROR_FILE,
                       files[k].words);
    assert_refused(s, read_bytes(s, stl, sizeof stl, &shape), RF_ERROR_FILE, "is an STL model");
}

static void test_a_title_may_start_as_another_format_does(void **state)
{
    const char *texts[] = {"solid wing\n" SELIG, "AC1012\n" SELIG,  "GIF89\n" SELIG,
                           "[wing]\n" SELIG,     "[\n" SELIG "]\n", "<wing>\n" SELIG};
    for (size_t k = 0; k < COUNT(texts); k++)
        check_text(*state, texts[k]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scene_test(test_an_index_column_is_left_out),
        scene_test(test_a_text_column_is_left_out),
        scene_test(test_a_curve_may_lie_in_any_plane_of_the_axes),
        scene_test(test_a_heading_picks_its_columns),
        scene_test(test_columns_in_doubt_are_refused),
        scene_test(test_a_spoilt_row_of_a_table_is_named_at_either_end),
        scene_test(test_other_formats_are_named),
        scene_test(test_a_title_may_start_as_another_format_does),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
