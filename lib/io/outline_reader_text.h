/* The lines of a text file of numbers, in whatever encoding and dialect it was saved. */
#ifndef RFI_OUTLINE_READER_TEXT_H
#define RFI_OUTLINE_READER_TEXT_H

#include "core/arena.h"

/* The file as one string, in which every line ends in '\n'. Of what is not ASCII, spaces and minus
 * signs become their plain kin, and the rest '?'. */
rf_status rfi_text_load(rfi_arena *arena, const char *path, char **text);

typedef enum {
    RFI_LINE_BLANK, /* or a comment */
    RFI_LINE_NUMBERS,
    RFI_LINE_PROSE,
    RFI_LINE_DAMAGED /* it looks meant for numbers, but holds something else */
} rfi_line_kind;

enum { RFI_LINE_VALUES = 3 };

typedef struct {
    rfi_line_kind kind;
    size_t fields, numbers;
    bool has_cells;                 /* a comma, semicolon or tab parts it */
    double values[RFI_LINE_VALUES]; /* of the first fields */
    char initials[2];               /* of the first fields, in lower case */
    bool decimal_point, decimal_comma;
} rfi_line;

/* Of the text up to the next '\n'. */
rfi_line rfi_line_parse(const char *text);

#endif
