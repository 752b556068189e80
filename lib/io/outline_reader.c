/* Outline files: any heading, one block of points, and any closing remarks. Selig's files go once
 * round the section. Lednicer's give two counts, and then each surface from the nose. */
#include "geometry/outline.h"
#include "io/outline_reader_text.h"

#include <string.h>

/* Room for a line of counts and a heading of numbers. */
enum { MAX_ROWS = RFI_MAX_OUTLINE_POINTS + 3 };

/* MSES parts the elements of a section by a row of two 999s, which can be no point if the first x
 * is under MSES_RANGE in size. Lednicer's counts are suspected only in a file of over FEW_ROWS. */
enum { MSES_MARK = 999, MSES_RANGE = 200, FEW_ROWS = 8 };

/* A message quotes so many characters of a line at most, to leave room for the advice. */
enum { QUOTED = 60 };

typedef struct {
    rfi_line line;
    size_t number;
    const char *text;
} row;

typedef struct {
    rf_context *context;
    const char *path;
    row *rows;
    size_t count;
    bool has_column_names, y_first;
} table;

static rf_status refuse(const table *file, const row *at, const char *reason)
{
    const char *text = at->text + strspn(at->text, " \t");
    const size_t length = strcspn(text, "\n");
    return RFI_FAIL(file->context, RF_ERROR_FILE, "%.200s, line %zu: \"%.*s\" %s", file->path,
                    at->number, (int)(length < QUOTED ? length : QUOTED), text, reason);
}

static vec2 point_of(const row *at)
{
    return (vec2){at->line.values[0], at->line.values[1]};
}

/* Prose that touches the block of points may be its first or last point, with a spoilt cell. */
static bool could_be_point(const table *file, const rfi_line *line)
{
    return line->kind == RFI_LINE_PROSE && line->has_cells && line->fields <= 3 && line->numbers &&
           (file->has_column_names || line->decimal_point || line->decimal_comma);
}

static rf_status check_line(const table *file, const row *before, const row *at)
{
    const row *spoilt = NULL;
    if (at->line.kind == RFI_LINE_DAMAGED ||
        (before->line.kind == RFI_LINE_NUMBERS && could_be_point(file, &at->line)))
        spoilt = at;
    else if (could_be_point(file, &before->line) &&
             (at->line.kind == RFI_LINE_NUMBERS ||
              (before->line.numbers == 2 && at->line.numbers == 2)))
        spoilt = before;
    return spoilt ? refuse(file, spoilt,
                           "is not a pair of numbers; give x and y alone, or put # before it")
                  : RF_OK;
}

static void read_heading(table *file, const rfi_line *line)
{
    file->y_first = line->fields == 2 && !memcmp(line->initials, "yx", 2);
    file->has_column_names |= !line->numbers && (file->y_first || !memcmp(line->initials, "xy", 2));
}

static rf_status collect_rows(rfi_arena *scratch, const char *text, table *file)
{
    RFI_LIST(row) rows = {0};
    row remark = {0}, before = {0};
    for (size_t number = 1; *text; text = strchr(text, '\n') + 1, number++) {
        const row at = {rfi_line_parse(text), number, text};
        RFI_TRY(check_line(file, &before, &at));
        before = at;
        if (at.line.kind == RFI_LINE_PROSE) {
            /* A lone number before prose belongs to the heading. */
            if (rows.count == 1 && rows.items->line.fields == 1)
                rows.count = 0;
            if (!rows.count)
                read_heading(file, &at.line);
            else if (!remark.text)
                remark = at;
        }
        if (at.line.kind != RFI_LINE_NUMBERS)
            continue;
        if (remark.text)
            return refuse(file, &remark,
                          "stands among the points; correct it, or put # before it. A file holds "
                          "one outline");
        RFI_CHECK(file->context, rows.count < MAX_ROWS, RF_ERROR_LIMIT,
                  "%.200s has over %d points, which is the limit; thin them out", file->path,
                  RFI_MAX_OUTLINE_POINTS);
        RFI_PUSH(scratch, rows, at);
    }
    file->rows = rows.items;
    file->count = rows.count;
    RFI_CHECK(file->context, rows.count >= 3, RF_ERROR_FILE,
              "%.200s has %zu lines of numbers; an outline needs at least 3, each with x and y",
              file->path, rows.count);
    return RF_OK;
}

static void drop_first(table *file)
{
    file->rows++;
    file->count--;
}

/* A whole number alone is a name or a count, and four numbers are the box of an MSES grid. */
static void drop_numeric_heading(table *file)
{
    const rfi_line *line = &file->rows->line;
    const bool lone =
        line->fields == 1 && line->values[0] >= 3 && line->values[0] == floor(line->values[0]);
    const bool box = line->fields == 4 && line->decimal_point && file->rows[1].line.fields == 2;
    if (lone || box)
        drop_first(file);
}

/* A third column is a plane's z, if it never changes. */
static rf_status check_columns(const table *file)
{
    const rfi_line *model = &file->rows[file->count / 2].line;
    bool points = false, commas = false;
    for (const row *at = file->rows; at < file->rows + file->count; at++) {
        const rfi_line *line = &at->line;
        const bool planar = line->fields == 3 && line->values[2] == model->values[2];
        if (line->fields != 2 && !(planar && model->fields == 3))
            return refuse(file, at,
                          "is not two numbers; give x and y alone, and part them with a semicolon "
                          "if they have decimal commas");
        if (!(fabs(line->values[0]) <= RFI_MAX_LENGTH && fabs(line->values[1]) <= RFI_MAX_LENGTH))
            return refuse(file, at, "is out of range; coordinates are at most 1e50 in size");
        if (line->values[0] == MSES_MARK && line->values[1] == MSES_MARK &&
            fabs(point_of(file->rows).x) < MSES_RANGE)
            return refuse(file, at, "parts two elements; put each in a file of its own");
        points |= line->decimal_point;
        commas |= line->decimal_comma;
        if (points && commas)
            return refuse(file, at, "mixes decimal commas with points in one file; use one kind");
    }
    return RF_OK;
}

/* Whether the rows before `split` and those from it on both run from the nose to the tail: the
 * second starts within a quarter of the chord of the first, and ends within half. */
static bool are_two_surfaces(const row *rows, size_t split, size_t count)
{
    if (split < 2 || split + 2 > count)
        return false;
    const vec2 nose = point_of(rows), tail = point_of(rows + split - 1);
    return tail.x > nose.x && vec_distance(point_of(rows + split), nose) < (tail.x - nose.x) / 4 &&
           vec_distance(point_of(rows + count - 1), tail) < (tail.x - nose.x) / 2;
}

static bool could_be_counts(vec2 pair)
{
    return pair.x >= 2 && pair.y >= 2 && pair.x == floor(pair.x) && pair.y == floor(pair.y);
}

/* The number of points on a first surface that must be reversed, or 0. */
static rf_status find_split(table *file, size_t *split)
{
    const vec2 first = point_of(file->rows);
    box2 rest = box_empty();
    *split = 0;
    if (could_be_counts(first) && first.x + first.y == (double)(file->count - 1) &&
        are_two_surfaces(file->rows + 1, (size_t)first.x, file->count - 1)) {
        *split = (size_t)first.x;
        drop_first(file);
        return RF_OK;
    }
    for (size_t i = 1; i < file->count; i++) {
        rest = box_with(rest, point_of(file->rows + i));
        if (point_of(file->rows + i).x == first.x && are_two_surfaces(file->rows, i, file->count) &&
            point_of(file->rows + i).y == first.y && i > 2)
            *split = i;
    }
    if (could_be_counts(first) && file->count > FEW_ROWS &&
        first.y - rest.high.y > box_size(rest).y / 2)
        return refuse(file, file->rows,
                      "looks like Lednicer's counts, but two surfaces of those lengths do not "
                      "follow; correct the counts");
    return RF_OK;
}

rf_status rf_geometry_read_outline(rf_context *context, const char *path, rf_geometry **shape)
{
    RFI_BEGIN_CREATE(context, context, shape);
    RFI_REQUIRE_POINTER(context, path);
    RFI_SCRATCH(scratch, context);
    table file = {.context = scratch->context, .path = path};
    char *text;
    double *x, *y;
    size_t split;
    RFI_TRY(rfi_text_load(scratch, path, &text));
    RFI_TRY(collect_rows(scratch, text, &file));
    drop_numeric_heading(&file);
    RFI_TRY(check_columns(&file));
    RFI_TRY(find_split(&file, &split));
    RFI_NEW(scratch, x, file.count);
    RFI_NEW(scratch, y, file.count);
    for (size_t i = 0; i < file.count; i++) {
        const double *values = file.rows[i < split ? split - 1 - i : i].line.values;
        x[i] = values[file.y_first];
        y[i] = values[!file.y_first];
    }
    return rf_geometry_outline(file.context, file.count, x, y, 0, NULL, shape);
}
