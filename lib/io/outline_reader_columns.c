/* Finds the two coordinates among a table's columns of numbers. The others must be constant, as the
 * third coordinate of a plane curve is, or count the rows, unless the heading names the two. */
#include "io/outline_reader_table.h"

#include <string.h>

/* A column is constant if it varies by less than this share of the widest, which allows for a
 * drawing that was turned into its plane in single precision. */
static const double FLAT = 1e-6;

/* MSES parts the elements of a section by a row of two 999s, which can be no point if the first x
 * is under MSES_RANGE in size. */
enum { MSES_MARK = 999, MSES_RANGE = 200 };

/* Columns are counted among the cells that are numbers, as tabs may pad the rows unevenly. */
static int cell_of(const rfi_line *line, size_t column)
{
    uint32_t cells = line->numeric;
    while (column--)
        cells &= cells - 1;
    return __builtin_ctz(cells);
}

static double value_at(const rfi_row *at, size_t column)
{
    return at->line.values[cell_of(&at->line, column)];
}

/* Between commas or semicolons, a number in another cell is in another column, if there is one. */
static bool is_like_others(const rfi_point_table *table, const rfi_line *line)
{
    const rfi_line *model = &table->model;
    const size_t columns = rfi_line_columns(model);
    if (table->named && (line->numeric == table->named || model->numeric != table->named))
        return line->numeric == table->named;
    return columns >= 2 && rfi_line_columns(line) == columns &&
           (line->numeric == model->numeric || line->separator == ' ' || line->separator == '\t' ||
            (columns == 2 && table->names.cells <= 2));
}

static rf_status check_rows(const rfi_point_table *table)
{
    bool points = false, commas = false;
    for (const rfi_row *at = table->rows; at < table->rows + table->count; at++) {
        if (!is_like_others(table, &at->line))
            return rfi_refuse_row(
                table, at,
                rfi_line_columns(&table->model) > 2
                    ? "differs from the other rows in its numbers; fill it in, or "
                      "part them with a semicolon if they have decimal commas"
                    : "is not two numbers; give x and y alone, and part them with "
                      "a semicolon if they have decimal commas");
        points |= at->line.decimal_point && at->line.numbers == rfi_line_columns(&at->line);
        commas |= at->line.decimal_comma && at->line.numbers == rfi_line_columns(&at->line);
        if (points && commas)
            return rfi_refuse_row(table, at,
                                  "mixes decimal commas with points in one file; use one kind");
    }
    return RF_OK;
}

typedef struct {
    double range;
    bool counts;             /* by ones, up or down; it may start again for a second surface */
    bool is_whole;           /* no row has a decimal mark in it */
    bool could_be_thousands; /* of the next column */
    bool dropped;
} column;

static column survey(const rfi_point_table *table, size_t k)
{
    const double first = value_at(table->rows, k), step = value_at(table->rows + 1, k) - first;
    column found = {.is_whole = true, .could_be_thousands = first != 0};
    double low = first, high = first;
    size_t jumps = 0;
    for (const rfi_row *at = table->rows; at < table->rows + table->count; at++) {
        const double value = value_at(at, k);
        const int cell = cell_of(&at->line, k);
        low = lesser(low, value);
        high = greater(high, value);
        if (at > table->rows && value != value_at(at - 1, k) + step)
            jumps += value == first ? 1 : 2;
        found.is_whole &= at->line.wholes >> cell & 1;
        found.could_be_thousands &= (at->line.triples >> cell & 2) != 0;
    }
    found.range = high - low;
    found.could_be_thousands &= found.is_whole;
    found.counts = fabs(step) == 1 && first == floor(first) &&
                   jumps <= (table->count > RFI_FEW_ROWS) &&
                   !(table->names.cells >= table->model.cells &&
                     table->names.axes[cell_of(&table->rows->line, k)]);
    return found;
}

/* Returns how many are left. */
static size_t drop_columns(column *columns, size_t count)
{
    size_t left = count;
    double widest = 0;
    for (size_t k = 0; k < count; k++)
        widest = greater(widest, columns[k].counts ? 0 : columns[k].range);
    for (size_t k = count; k-- && left > 2;)
        left -= columns[k].dropped = columns[k].range <= FLAT * widest;
    for (size_t k = 0; k < count && left > 2; k++)
        if (columns[k].counts && !columns[k].dropped) {
            columns[k].dropped = true;
            left--;
        }
    return left;
}

/* "0,5,0,06" and "1,250.5,20.5" are each two numbers to some people, and more to others. */
static bool could_be_split_numbers(const rfi_point_table *table, const column *columns,
                                   size_t count)
{
    bool thousands = false, fractions = false;
    for (size_t k = 0; k < count; k++) {
        fractions |= !columns[k].is_whole;
        thousands |= columns[k].dropped && !columns[k].counts && columns[k].could_be_thousands;
    }
    return !table->named &&
           (thousands || (table->model.separator == ',' && count >= 4 && !fractions));
}

/* Two columns may be left because a coordinate is missing or spoilt in every row. Two plain columns
 * without names are x and y, whatever they hold. */
static bool lacks_coordinate(const rfi_point_table *table, bool first_counts)
{
    const rfi_line *names = &table->names, *model = &table->model;
    const char *x = memchr(names->axes, 'x', RFI_LINE_CELLS),
               *y = memchr(names->axes, 'y', RFI_LINE_CELLS);
    if (table->named)
        return false;
    if (x && y && rfi_has_words(model) && names->cells == model->cells)
        return !(model->numeric >> (x - names->axes) & model->numeric >> (y - names->axes) & 1);
    return first_counts && table->count > RFI_FEW_ROWS && (x || rfi_has_words(model));
}

static rf_status choose(const rfi_point_table *table, size_t chosen[2])
{
    const size_t count = rfi_line_columns(&table->rows->line);
    column columns[RFI_LINE_CELLS] = {{0}};
    for (size_t k = 0; k < count; k++)
        columns[k] = survey(table, k);
    const size_t left = drop_columns(columns, count);
    if (could_be_split_numbers(table, columns, count))
        return rfi_refuse_row(table, table->rows,
                              "may have decimal commas or thousands in groups; write plain numbers "
                              "and part them with a semicolon, or name the columns in a heading");
    if (left > 2)
        return rfi_refuse_row(table, table->rows,
                              table->named
                                  ? "starts a curve along which x, y and z all vary; turn it into "
                                    "the plane of two of them, or leave one out"
                                  : "starts more than two columns that could be coordinates; name "
                                    "one x and one y in a heading, or leave the others out");
    for (size_t k = 0, found = table->y_first; k < count; k++)
        if (!columns[k].dropped)
            chosen[found++ % 2] = k;
    if (lacks_coordinate(table, columns[chosen[0]].counts))
        return rfi_refuse_row(
            table, table->rows,
            "lacks a coordinate; give x and y as plain numbers, each under its name");
    return RF_OK;
}

rf_status rfi_read_columns(const rfi_point_table *table)
{
    size_t chosen[2] = {0, 1};
    RFI_TRY(check_rows(table));
    RFI_TRY(choose(table, chosen));
    for (rfi_row *at = table->rows; at < table->rows + table->count; at++) {
        const vec2 point = at->point = (vec2){value_at(at, chosen[0]), value_at(at, chosen[1])};
        if (!(fabs(point.x) <= RFI_MAX_LENGTH && fabs(point.y) <= RFI_MAX_LENGTH))
            return rfi_refuse_row(table, at,
                                  "is out of range; coordinates are at most 1e50 in size");
        if (point.x == MSES_MARK && point.y == MSES_MARK && fabs(table->rows->point.x) < MSES_RANGE)
            return rfi_refuse_row(table, at, "parts two elements; put each in a file of its own");
    }
    return RF_OK;
}
