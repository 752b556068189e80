/* Outline files: any heading, one block of points, and any closing remarks. Selig's files go once
 * round the section. Lednicer's give two counts, and then each surface from the nose. */
#include "io/outline_reader_table.h"

/* A line with words among plain rows is a point if it lies within so many median intervals of the
 * row beside it. Cosine spacing has none over 1.5 medians, and old tables none over 3. */
static const double NOTED_POINT_REACH = 4;

static void drop_first(rfi_point_table *table)
{
    table->rows++;
    table->count--;
}

static rf_status median_interval(rfi_arena *scratch, const rfi_point_table *table, double *median)
{
    double *lengths;
    RFI_NEW_RAW(scratch, lengths, table->count - 1);
    for (size_t i = 0; i + 1 < table->count; i++)
        lengths[i] = vec_distance(table->rows[i].point, table->rows[i + 1].point);
    rfi_sort_doubles(lengths, table->count - 1);
    *median = lengths[(table->count - 1) / 2];
    return RF_OK;
}

/* Whether the first or last row is farther from all the others than they are across. */
static bool is_far_out(const rfi_point_table *table, size_t i)
{
    box2 rest = box_empty();
    if (table->count <= RFI_FEW_ROWS || (i > 0 && i + 1 < table->count))
        return false;
    for (size_t k = 1; k + 1 < table->count; k++)
        rest = box_with(rest, table->rows[k].point);
    return box_extent(box_with(rest, table->rows[i].point)) > 2 * box_extent(rest);
}

static bool is_beside_next(const rfi_point_table *table, size_t i, double reach)
{
    const rfi_row *rows = table->rows;
    const size_t count = table->count;
    return lesser(vec_distance(rows[i].point, rows[(i + 1) % count].point),
                  vec_distance(rows[i].point, rows[(i + count - 1) % count].point)) <= reach;
}

/* A title such as "63 412 modified" has the form of a point with a note. Its place tells. */
static rf_status check_noted_rows(rfi_arena *scratch, rfi_point_table *table)
{
    double median;
    bool titles[2] = {false, false};
    RFI_TRY(median_interval(scratch, table, &median));
    for (size_t i = 0; i < table->count; i++) {
        const rfi_line *line = &table->rows[i].line;
        const bool in_column = rfi_has_words(&table->model) || line->separator != ' ';
        if (!rfi_has_words(line) ||
            (in_column ? !is_far_out(table, i)
                       : is_beside_next(table, i, NOTED_POINT_REACH * median)))
            continue;
        if (in_column || (i > 0 && i + 1 < table->count))
            return rfi_refuse_row(table, table->rows + i,
                                  "may be a point or a remark; correct it, or put # before it");
        titles[i > 0] = true;
    }
    table->count -= titles[1];
    if (titles[0])
        drop_first(table);
    return RF_OK;
}

/* Whether the rows before `split` and those from it on both run from the nose to the tail: the
 * second starts within a quarter of the chord of the first, and ends within half. */
static bool are_two_surfaces(const rfi_row *rows, size_t split, size_t count)
{
    if (split < 2 || split + 2 > count)
        return false;
    const vec2 nose = rows->point, tail = rows[split - 1].point;
    return tail.x > nose.x && vec_distance(rows[split].point, nose) < (tail.x - nose.x) / 4 &&
           vec_distance(rows[count - 1].point, tail) < (tail.x - nose.x) / 2;
}

static bool could_be_counts(vec2 pair)
{
    return pair.x >= 2 && pair.y >= 2 && pair.x == floor(pair.x) && pair.y == floor(pair.y);
}

/* The number of points on a first surface that must be reversed, or 0. */
static rf_status find_split(rfi_point_table *table, size_t *split)
{
    const vec2 first = table->rows->point;
    box2 rest = box_empty();
    *split = 0;
    if (could_be_counts(first) && first.x + first.y == (double)(table->count - 1) &&
        are_two_surfaces(table->rows + 1, (size_t)first.x, table->count - 1)) {
        *split = (size_t)first.x;
        drop_first(table);
        return RF_OK;
    }
    for (size_t i = 1; i < table->count; i++) {
        const vec2 point = table->rows[i].point;
        rest = box_with(rest, point);
        if (point.x == first.x && point.y == first.y && i > 2 &&
            are_two_surfaces(table->rows, i, table->count))
            *split = i;
    }
    if (could_be_counts(first) && table->count > RFI_FEW_ROWS &&
        first.y - rest.high.y > box_size(rest).y / 2)
        return rfi_refuse_row(table, table->rows,
                              "looks like Lednicer's counts, but two surfaces of those lengths do "
                              "not follow; correct the counts");
    return RF_OK;
}

static rf_status read_table(rfi_arena *scratch, const rfi_text *file, rf_geometry **shape)
{
    rfi_point_table table;
    double *x, *y;
    size_t split;
    RFI_TRY(rfi_collect_rows(scratch, file, &table));
    RFI_TRY(rfi_read_columns(&table));
    RFI_TRY(check_noted_rows(scratch, &table));
    RFI_CHECK(table.context, table.count >= 3, RF_ERROR_FILE,
              "%.200s has fewer than 3 points, which an outline needs", table.path);
    RFI_TRY(find_split(&table, &split));
    if (table.subtitle.text && (!split || table.rows[split].text != table.after_subtitle))
        return rfi_refuse_remark(&table, &table.subtitle);
    RFI_NEW(scratch, x, table.count);
    RFI_NEW(scratch, y, table.count);
    for (size_t i = 0; i < table.count; i++)
        vec_store(table.rows[i < split ? split - 1 - i : i].point, x, y, i);
    return rf_geometry_outline(table.context, table.count, x, y, 0, NULL, shape);
}

rf_status rf_geometry_read_outline(rf_context *context, const char *path, rf_geometry **shape)
{
    RFI_BEGIN_CREATE(context, context, shape);
    RFI_REQUIRE_POINTER(context, path);
    RFI_SCRATCH(scratch, context);
    rfi_text file;
    RFI_TRY(rfi_text_load(scratch, path, &file));
    const rf_status status = read_table(scratch, &file, shape);
    if (status == RF_ERROR_FILE)
        RFI_TRY(rfi_refuse_likely_format(scratch->context, &file));
    return status;
}
