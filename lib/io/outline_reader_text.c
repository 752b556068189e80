#include "io/outline_reader_text.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_BYTES = 4000000, MAX_DIGITS = 400, END_OF_FILE_MARK = 26 };

typedef struct {
    const unsigned char *bytes;
    size_t size, next;
    size_t width; /* of a code unit */
    bool big_endian;
} decoder;

/* By a byte-order mark, or else by the zero bytes of a first character that is ASCII. */
static void detect_encoding(decoder *in)
{
    const unsigned char *b = in->bytes;
    in->big_endian = b[0] == 0 || (b[0] == 0xFE && b[1] == 0xFF);
    in->width = 1;
    if (in->size >= 2 && (in->big_endian || b[1] == 0 || (b[0] == 0xFF && b[1] == 0xFE)))
        in->width = in->size >= 4 && (in->big_endian ? !b[0] && !b[1] : !b[2] && !b[3]) ? 4 : 2;
}

/* A byte that starts no UTF-8 sequence stands for itself, as in Latin-1. */
static uint32_t next_character(decoder *in)
{
    const unsigned char *b = in->bytes + in->next;
    uint32_t code = 0;
    in->next += in->width;
    for (size_t k = 0; k < in->width; k++)
        code = code << 8 | b[in->big_endian ? k : in->width - 1 - k];
    if (in->width > 1 || code < 0xC2 || code > 0xEF || (b[1] & 0xC0) != 0x80)
        return code;
    if (code < 0xE0) {
        in->next++;
        return (code & 0x1F) << 6 | (b[1] & 0x3FU);
    }
    if ((b[2] & 0xC0) != 0x80)
        return code;
    in->next += 2;
    return (code & 0x0F) << 12 | (b[1] & 0x3FU) << 6 | (b[2] & 0x3FU);
}

static char plain(uint32_t code)
{
    if (code == '\r')
        return '\n';
    if (code == 0xA0 || code == 0xFEFF || code == 0x202F || code == 0x3000 || code == '\f' ||
        code == END_OF_FILE_MARK || (code >= 0x2000 && code <= 0x200B))
        return ' ';
    if (code == 0x2212 || code == 0x2013)
        return '-';
    return (char)(code == '\n' || code == '\t' || (code >= ' ' && code < 127) ? code : '?');
}

static rf_status decode(rfi_arena *arena, decoder in, char **text)
{
    size_t length = 0;
    RFI_NEW(arena, *text, in.size + 2);
    detect_encoding(&in);
    for (uint32_t last = 0; in.next + in.width <= in.size;) {
        const uint32_t code = next_character(&in);
        if (code != '\n' || last != '\r')
            (*text)[length++] = plain(code);
        last = code;
    }
    (*text)[length] = '\n';
    return RF_OK;
}

static rf_status cannot_read(rf_context *context, const char *path, int error)
{
    char reason[128] = "";
    (void)strerror_r(error, reason, sizeof reason);
    return RFI_FAIL(context, RF_ERROR_FILE, "cannot read %.200s: %s; check the path", path, reason);
}

rf_status rfi_text_load(rfi_arena *arena, const char *path, char **text)
{
    unsigned char *bytes;
    RFI_NEW_RAW(arena, bytes, MAX_BYTES + 4);
    FILE *file = fopen(path, "rb");
    if (!file)
        return cannot_read(arena->context, path, errno);
    const size_t size = fread(bytes, 1, MAX_BYTES + 1, file);
    const int error = ferror(file) ? errno : 0;
    (void)fclose(file);
    if (error)
        return cannot_read(arena->context, path, error);
    RFI_CHECK(arena->context, size <= MAX_BYTES, RF_ERROR_LIMIT,
              "%.200s is over the limit of 4 MB for an outline; thin its points out", path);
    memset(bytes + size, 0, 3);
    return decode(arena, (decoder){.bytes = bytes, .size = size}, text);
}

/* From here on the text is ASCII, which ctype.h classifies alike in every locale. */

/* strtod is given the digits and an exponent with no decimal mark, which all locales read alike. */
static bool parse_number(const char *from, const char *to, double *value, char *mark)
{
    char digits[MAX_DIGITS + 32];
    size_t length = 0;
    long exponent = 0;
    *mark = 0;
    if (to - from > MAX_DIGITS)
        return false;
    if (*from == '-' || *from == '+')
        digits[length++] = *from++;
    const size_t signs = length;
    for (; from < to && (isdigit(*from) || (!*mark && (*from == '.' || *from == ','))); from++) {
        if (!isdigit(*from)) {
            *mark = *from;
            continue;
        }
        digits[length++] = *from;
        exponent -= *mark != 0;
    }
    if (to - from >= 2 && to - from <= 6 && strchr("eEdD", *from)) {
        char *end;
        exponent += strtol(from + 1, &end, 10);
        from = end;
    }
    (void)snprintf(digits + length, sizeof digits - length, "e%ld", exponent);
    *value = strtod(digits, NULL);
    return length > signs && from == to;
}

static bool is_spreadsheet_error(const char *text)
{
    static const char *const errors[] = {"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?"};
    bool found = false;
    for (size_t k = 0; k < sizeof errors / sizeof *errors; k++)
        found |= !strncmp(text, errors[k], strlen(errors[k]));
    return found;
}

/* Where the comment starts, or else the line ends. */
static const char *content_end(const char *text)
{
    const char *end = text;
    for (; *end != '\n'; end++)
        if ((end == text || isblank(end[-1]) || (*end == '#' && isdigit(end[-1]))) &&
            (strchr("#%!", *end) || (end[0] == '/' && end[1] == '/')) && !is_spreadsheet_error(end))
            break;
    while (end > text && isblank(end[-1]))
        end--;
    return end;
}

/* Commas part the fields, unless something else does and each comma runs into a digit. */
static bool commas_separate(const char *from, const char *to)
{
    bool other = false, loose = false, quoted = false;
    for (const char *c = from; c < to; c++) {
        if (*c == ';' || *c == '|')
            return false;
        quoted ^= *c == '"';
        other |= !quoted && isblank(*c);
        loose |=
            !quoted && (*c == '.' || (*c == ',' && (!isdigit(c[1]) || (c > from && c[-1] == ' '))));
    }
    return loose || !other;
}

static const char *field_end(const char *from, const char *to, bool commas, bool quoted)
{
    while (from < to && !isblank(*from) && !strchr(";|\"'", *from) &&
           !(*from == ',' && commas && !quoted))
        from++;
    return from;
}

static bool is_word(const char *from, const char *to)
{
    static const char *const missing[] = {"nan", "inf", "infinity", "na", "null", "none"};
    char lower[10] = "";
    bool letters = false;
    for (const char *c = from; c < to; c++) {
        letters |= isalpha(*c) && (c == from || isalpha(c[-1]));
        if (c - from < 9)
            lower[c - from] = (char)(*c | 32);
    }
    for (size_t k = 0; k < sizeof missing / sizeof *missing; k++)
        letters &= strcmp(lower + (*lower == '-'), missing[k]) != 0;
    return letters && !is_spreadsheet_error(from);
}

rfi_line rfi_line_parse(const char *text)
{
    const char *to = content_end(text);
    while (text < to && isblank(*text))
        text++;
    const bool commas = commas_separate(text, to);
    rfi_line line = {.kind = RFI_LINE_BLANK};
    size_t words = 0;
    bool quoted = false, opens_with_fraction = false;
    for (const char *from = text, *end; from < to; from = end) {
        end = field_end(from, to, commas, quoted);
        if (end == from) {
            quoted ^= *end++ == '"';
            continue;
        }
        double value = NAN;
        char mark;
        if (parse_number(from, end, &value, &mark)) {
            line.numbers++;
            opens_with_fraction |= !line.fields && mark;
            line.decimal_point |= mark == '.';
            line.decimal_comma |= mark == ',';
        } else {
            words += is_word(from, end);
        }
        if (line.fields < RFI_LINE_VALUES)
            line.values[line.fields] = value;
        if (line.fields < 2)
            line.initials[line.fields] = (char)(*from | 32);
        line.fields++;
    }
    const bool digits = text + strcspn(text, "0123456789\n") < to;
    line.has_cells = text + strcspn(text, ",;\t\n") < to;
    if (line.fields)
        line.kind =
            line.numbers == line.fields ? RFI_LINE_NUMBERS
            : (digits && !words && line.fields > 1) || (opens_with_fraction && line.fields == 2)
                ? RFI_LINE_DAMAGED
                : RFI_LINE_PROSE;
    return line;
}
