/* The block of rows in a file of points, between any heading and any closing remarks. */
#ifndef RFI_OUTLINE_READER_TABLE_H
#define RFI_OUTLINE_READER_TABLE_H

#include "geometry/outline.h"
#include "io/outline_reader_line.h"
#include "io/outline_reader_text.h"

/* Among so few rows, none can be told from the rest by where its point lies. */
enum { RFI_FEW_ROWS = 8 };

typedef struct {
    rfi_line line;
    size_t number;
    const char *text;
    vec2 point;
} rfi_row;

typedef struct {
    rf_context *context;
    const char *path;
    rfi_row *rows;
    size_t count;
    rfi_line model; /* a line of the commonest form */
    bool is_wide;   /* it has more than x, y and perhaps a constant z */
    rfi_line names; /* the heading of the columns, or a blank line */
    uint32_t named; /* the cells that it calls x, y or z, if that tells which to read */
    bool has_names; /* that line is surely a heading, and no title with an x in it */
    bool y_first;
    rfi_row subtitle;           /* words among the rows, which may part two surfaces */
    const char *after_subtitle; /* the text of the next row */
} rfi_point_table;

/* RF_ERROR_FILE, with a message that quotes the row and goes on with `reason`. */
rf_status rfi_refuse_row(const rfi_point_table *table, const rfi_row *at, const char *reason);

/* Words that stand among the rows and cannot be passed over. */
rf_status rfi_refuse_remark(const rfi_point_table *table, const rfi_row *at);

/* Fills in all but the rows' points. */
rf_status rfi_collect_rows(rfi_arena *scratch, const rfi_text *file, rfi_point_table *table);

/* Finds which two columns are the coordinates, and gives each row its point. */
rf_status rfi_read_columns(const rfi_point_table *table);

static inline bool rfi_has_words(const rfi_line *line)
{
    return line->kind != RFI_LINE_NUMBERS;
}

#endif
