/* One line of a table, in whatever dialect. A *field* is a run of characters with no blank,
 * separator or quote in it. A *cell* is a number, a text of one or more fields, or empty. */
#ifndef RFI_OUTLINE_READER_LINE_H
#define RFI_OUTLINE_READER_LINE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum {
    RFI_LINE_BLANK, /* or a comment */
    RFI_LINE_NUMBERS,
    RFI_LINE_PROSE,
    RFI_LINE_DAMAGED /* it looks meant for numbers, but holds something else */
} rfi_line_kind;

/* Later cells are counted, and no more. */
enum { RFI_LINE_CELLS = 32 };

typedef struct {
    rfi_line_kind kind;
    size_t fields, numbers; /* all fields, and those that are numbers */
    size_t cells;           /* up to the last that is not empty */
    char separator;         /* of the cells: a blank, tab, comma, semicolon or bar */
    bool has_cells;         /* it holds a comma, semicolon or tab */
    bool spoilt;            /* a cell starts as a fraction, and is none */
    bool decimal_point, decimal_comma;
    /* A bit for each cell: it is a number; it has no decimal mark; it starts with three digits. */
    uint32_t numeric, wholes, triples;
    double values[RFI_LINE_CELLS];
    char axes[RFI_LINE_CELLS]; /* 'x', 'y' or 'z', of a cell that names one */
    char initials[2];          /* of the first fields, in lower case */
} rfi_line;

/* Of the text up to the next '\n'. If `separator` is 0, the line itself tells it. */
rfi_line rfi_line_parse(const char *text, char separator);

/* The number of cells that are numbers. */
static inline size_t rfi_line_columns(const rfi_line *line)
{
    return (size_t)__builtin_popcount(line->numeric);
}

#endif
