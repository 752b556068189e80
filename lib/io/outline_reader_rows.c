/* Tells the rows of a table from the text round it. A row is a line of numbers, or a line with
 * words whose numbers stand in the same cells as those of most lines do. */
#include "io/outline_reader_table.h"

#include <string.h>

/* Room for a line of counts and a heading of numbers. */
enum { MAX_ROWS = RFI_MAX_OUTLINE_POINTS + 3, LEAST_ROWS = 3 };

/* A message quotes so many characters of a line at most, to leave room for the advice. */
enum { QUOTED = 60 };

rf_status rfi_refuse_row(const rfi_point_table *table, const rfi_row *at, const char *reason)
{
    const char *text = at->text + strspn(at->text, " \t");
    const size_t length = strcspn(text, "\n");
    return RFI_FAIL(table->context, RF_ERROR_FILE, "%.200s, line %zu: \"%.*s\" %s", table->path,
                    at->number, (int)(length < QUOTED ? length : QUOTED), text, reason);
}

rf_status rfi_refuse_remark(const rfi_point_table *table, const rfi_row *at)
{
    return rfi_refuse_row(
        table, at,
        "stands among the points; correct it, or put # before it. A file holds one outline");
}

/* Lines with equally many numbers, of which `line` wins Boyer and Moore's vote on the cells. */
typedef struct {
    rfi_line line;
    size_t total, votes;
    bool last_varies;
} tally;

static double last_number(const rfi_line *line)
{
    return line->values[RFI_LINE_CELLS - 1 - __builtin_clz(line->numeric)];
}

static void vote(tally *among, const rfi_line *line)
{
    among->last_varies |= among->total++ && last_number(line) != last_number(&among->line);
    if (!among->votes)
        among->line = *line;
    among->votes = among->line.numeric == line->numeric ? among->votes + 1 : among->votes - 1;
}

/* A report may have more lines of prose with numbers in them than points, so lines with words count
 * only if there are no others. */
static rf_status find_model(rfi_arena *scratch, const char *text, rfi_point_table *table)
{
    tally(*tallies)[RFI_LINE_CELLS + 1];
    RFI_NEW(scratch, tallies, 2);
    for (; *text; text = strchr(text, '\n') + 1) {
        const rfi_line line = rfi_line_parse(text, 0);
        if (rfi_line_columns(&line) >= 2 && !line.spoilt)
            vote(&tallies[rfi_has_words(&line)][rfi_line_columns(&line)], &line);
    }
    const tally *best = tallies[0];
    for (int words = 0; words < 2 && best->total < LEAST_ROWS; words++)
        for (size_t k = 2; k <= RFI_LINE_CELLS; k++)
            best = tallies[words][k].total > best->total ? &tallies[words][k] : best;
    const rfi_line *model = &best->line;
    table->model = *model;
    table->is_wide =
        model->fields > model->numbers || model->fields > (best->last_varies ? 2U : 3U);
    return RF_OK;
}

/* The text in a wide table's cells may hold the other separators. */
static char separator_for(const rfi_point_table *table)
{
    return table->is_wide && table->model.separator != ' ' ? table->model.separator : '\0';
}

/* The cells named x, y or z, if at least two are, once each, and the numbers stand under them. */
static uint32_t named_cells(const rfi_point_table *table, const rfi_line *names)
{
    const rfi_line *model = &table->model;
    char seen[4] = "";
    uint32_t cells = 0;
    for (size_t k = 0; k < RFI_LINE_CELLS; k++) {
        if (!names->axes[k])
            continue;
        if (strchr(seen, names->axes[k]))
            return 0;
        seen[strlen(seen)] = names->axes[k];
        cells |= UINT32_C(1) << k;
    }
    const bool aligned = names->separator == ' ' || model->separator == ' '
                             ? names->cells == model->cells
                             : names->cells >= model->cells;
    const bool covered =
        table->is_wide ? (model->numeric & cells) == cells : model->numeric == cells;
    return seen[1] && aligned && covered ? cells : 0;
}

/* Returns whether the line names the columns. */
static bool read_heading(rfi_point_table *table, const rfi_line *line)
{
    const char *x = memchr(line->axes, 'x', RFI_LINE_CELLS),
               *y = memchr(line->axes, 'y', RFI_LINE_CELLS);
    const bool lettered = !line->numbers && !memcmp(line->initials, "xy", 2),
               reversed = !line->numbers && line->fields == 2 && !memcmp(line->initials, "yx", 2);
    const uint32_t named = named_cells(table, line);
    if (!lettered && !reversed && !named &&
        !(x && line->cells >= table->model.cells && !line->numbers &&
          (line->has_cells || line->cells == table->model.cells)))
        return false;
    table->names = *line;
    table->named = named;
    table->y_first = reversed || (named && x && y && y < x);
    table->has_names |= lettered || reversed || named;
    return lettered || reversed || named;
}

/* NumPy writes the heading as a comment. A plain table needs none. */
static void read_commented_heading(rfi_point_table *table, const char *text)
{
    if (!table->is_wide || !strspn(text, "#%"))
        return;
    const rfi_line line = rfi_line_parse(text + strspn(text, "#%"), 0);
    (void)read_heading(table, &line);
}

/* Under a heading that names the coordinates, the other cells may hold anything. */
static bool fits_heading(const rfi_point_table *table, const rfi_line *line)
{
    return table->named && (line->numeric & table->named) == table->named &&
           line->separator == table->model.separator &&
           (line->separator == ' ' ? line->cells == table->names.cells
                                   : line->cells <= table->names.cells);
}

static bool is_row(const rfi_point_table *table, const rfi_line *line)
{
    return line->kind == RFI_LINE_NUMBERS || fits_heading(table, line) ||
           (line->numeric && line->numeric == table->model.numeric &&
            line->separator == table->model.separator && !line->spoilt);
}

/* Prose that touches the block of points may be its first or last point, with a spoilt cell. */
static bool could_be_point(const rfi_point_table *table, const rfi_line *line)
{
    const rfi_line *model = &table->model;
    const bool alike = table->is_wide && model->separator == ' '
                           ? line->fields <= model->fields + 1
                           : line->has_cells && (line->fields <= 3 || table->is_wide);
    return line->kind == RFI_LINE_PROSE && alike && line->numbers &&
           (table->has_names || line->decimal_point || line->decimal_comma);
}

typedef struct {
    rfi_point_table *table;
    RFI_LIST(rfi_row) rows;
    rfi_row before;  /* the last line */
    rfi_row damaged; /* the first such line since the last prose, before any row */
    rfi_row remark;  /* the first prose after a row */
    rfi_row spoilt;  /* the first line with a spoilt cell */
    bool follows_row;
} collector;

static rf_status refuse_spoilt(const rfi_point_table *table, const rfi_row *at)
{
    return rfi_refuse_row(table, at,
                          "is not a pair of numbers; give x and y as in the other rows, without "
                          "units or brackets, or put # before it");
}

/* A few lines with numbers belong to the heading if more of it follows, unless they are points. */
static bool has_only_heading(const collector *job, bool before_names)
{
    const rfi_line *model = &job->table->model;
    bool alike = false;
    RFI_FOR_EACH (each, job->rows)
        alike |= rfi_has_words(&each->line) ? rfi_has_words(model) && !before_names
                                            : rfi_line_columns(&each->line) > 1;
    return !alike;
}

/* A damaged line is a title if prose follows it, but not under the names of the columns. */
static void take_heading(collector *job, const rfi_row *at)
{
    rfi_point_table *table = job->table;
    const bool prose = at->line.kind == RFI_LINE_PROSE, doubtful = could_be_point(table, &at->line),
               under_names = table->named && table->is_wide;
    if ((prose && read_heading(table, &at->line)) || (prose && !doubtful && !under_names))
        job->damaged.text = NULL;
    else if (!job->damaged.text && (!prose || (doubtful && under_names)))
        job->damaged = *at;
}

static rf_status take_text(collector *job, const rfi_row *at)
{
    rfi_point_table *table = job->table;
    const bool damaged = at->line.kind == RFI_LINE_DAMAGED;
    if (at->line.spoilt && !job->spoilt.text)
        job->spoilt = *at;
    if (!damaged && job->rows.count < LEAST_ROWS &&
        has_only_heading(job, named_cells(table, &at->line)))
        job->rows.count = 0;
    if (!job->rows.count) {
        take_heading(job, at);
        return RF_OK;
    }
    if (job->remark.text)
        return RF_OK;
    job->remark = *at;
    return damaged || (job->follows_row && could_be_point(table, &at->line))
               ? refuse_spoilt(table, at)
               : RF_OK;
}

/* One remark may be the title of the second surface. */
static rf_status pass_remark(collector *job, const rfi_row *at)
{
    rfi_point_table *table = job->table;
    if (table->subtitle.text || job->remark.line.numbers || job->before.line.numbers)
        return rfi_refuse_remark(table, table->subtitle.text ? &table->subtitle : &job->remark);
    table->subtitle = job->remark;
    table->after_subtitle = at->text;
    job->remark.text = NULL;
    return RF_OK;
}

static rf_status take_row(rfi_arena *scratch, collector *job, rfi_row at)
{
    const rfi_point_table *table = job->table;
    if (job->damaged.text)
        return refuse_spoilt(table, &job->damaged);
    if (job->remark.text)
        RFI_TRY(pass_remark(job, &at));
    if (!job->follows_row && could_be_point(table, &job->before.line))
        return refuse_spoilt(table, &job->before);
    RFI_CHECK(table->context, job->rows.count < MAX_ROWS, RF_ERROR_LIMIT,
              "%.200s has over %d points, which is the limit; thin them out", table->path,
              RFI_MAX_OUTLINE_POINTS);
    if (fits_heading(table, &at.line))
        at.line.numeric = table->named;
    RFI_PUSH(scratch, job->rows, at);
    return RF_OK;
}

/* Once the remarks have begun, only a line like the rows can be a point that they cut off. */
static bool is_part_of_remark(const collector *job, const rfi_line *line)
{
    return job->remark.text &&
           (line->fields == 1 || (rfi_has_words(line) && !rfi_has_words(&job->table->model)));
}

/* A whole number alone is a name or a count, and four numbers are the box of an MSES grid. */
static bool is_numeric_heading(const rfi_row *first)
{
    const rfi_line *line = &first->line;
    const double lone = line->numeric ? line->values[__builtin_ctz(line->numeric)] : 0;
    return (line->fields == 1 && lone >= 3 && lone == floor(lone)) ||
           (line->fields == 4 && line->numbers == 4 && line->decimal_point &&
            first[1].line.fields == 2);
}

rf_status rfi_collect_rows(rfi_arena *scratch, const rfi_text *file, rfi_point_table *table)
{
    *table = (rfi_point_table){scratch->context, file->path};
    collector job = {table};
    size_t number = 1;
    RFI_TRY(find_model(scratch, file->text, table));
    for (const char *text = file->text; *text; text = strchr(text, '\n') + 1) {
        const rfi_row at = {rfi_line_parse(text, separator_for(table)), number++, text};
        const bool row = is_row(table, &at.line) && !is_part_of_remark(&job, &at.line);
        if (row)
            RFI_TRY(take_row(scratch, &job, at));
        else if (at.line.kind != RFI_LINE_BLANK)
            RFI_TRY(take_text(&job, &at));
        else if (!job.rows.count)
            read_commented_heading(table, text);
        job.before = at;
        job.follows_row = row;
    }
    if (job.damaged.text || (!job.rows.count && job.spoilt.text))
        return refuse_spoilt(table, job.damaged.text ? &job.damaged : &job.spoilt);
    RFI_CHECK(table->context, job.rows.count >= LEAST_ROWS, RF_ERROR_FILE,
              "%.200s has %zu lines of numbers; an outline needs at least 3, each with x and y",
              table->path, job.rows.count);
    const size_t skipped = is_numeric_heading(job.rows.items);
    table->rows = job.rows.items + skipped;
    table->count = job.rows.count - skipped;
    return RF_OK;
}
