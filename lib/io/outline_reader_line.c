/* The text is ASCII, which ctype.h classifies alike in every locale. */
#include "io/outline_reader_line.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_DIGITS = 400 };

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

/* Whether the comma at `c` can be no decimal mark. */
static bool is_loose(const char *from, const char *c)
{
    return !isdigit(c[1]) || (c > from && (c[-1] == ' ' || isalpha(c[-1])));
}

/* Commas part the fields, unless something else does and each could be a decimal mark. */
static bool commas_separate(const char *from, const char *to)
{
    bool other = false, loose = false, quoted = false, marked = false;
    for (const char *c = from; c < to; c++) {
        quoted ^= *c == '"';
        if (quoted)
            continue;
        if (*c == ';' || *c == '|')
            return false;
        other |= isblank(*c);
        loose |= (*c == '.' && !(c > from && isalpha(c[-1]))) ||
                 (*c == ',' && (marked || is_loose(from, c)));
        marked = *c == ',' || (marked && isdigit(*c));
    }
    return loose || !other;
}

/* Tabs part cells only where nothing else does, and not if they just indent the line. */
static char separator_of(const char *from, const char *to, bool commas)
{
    char found = ' ';
    bool quoted = false;
    for (const char *c = from; c < to; c++) {
        quoted ^= *c == '"';
        if (!quoted && (*c == ';' || *c == '|' || (*c == ',' && commas)))
            return *c;
        if (!quoted && *c == '\t')
            found = *c;
    }
    return found;
}

static const char *field_end(const char *from, const char *to, bool commas)
{
    while (from < to && !isblank(*from) && !strchr(";|\"'", *from) && !(*from == ',' && commas))
        from++;
    return from;
}

static bool is_date_or_time(const char *from, const char *to)
{
    char marks[4] = "";
    for (size_t k = 0; k < sizeof marks - 1 && isdigit(*from); k++) {
        from += strspn(from, "0123456789");
        if (from >= to)
            return !strcmp(marks, "//") || !strcmp(marks, "--") || *marks == ':';
        marks[k] = *from++;
    }
    return false;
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
    return (letters && !is_spreadsheet_error(from)) || is_date_or_time(from, to);
}

/* As 0.5mm and (0.002) do, but not the date 28.12.2005. */
static bool opens_as_fraction(const char *from)
{
    from += strspn(from, "([+-");
    from += strspn(from, "0123456789");
    const size_t decimals = *from == '.' || *from == ',' ? strspn(from + 1, "0123456789") : 0;
    return decimals > 2 || (decimals && from[decimals + 1] != '.');
}

/* A letter that stands alone, as in "x", "Y [mm]", "z/c" or "pos_x". */
static char axis_named(const char *from, const char *to)
{
    for (const char *c = from; c < to; c++)
        if (strchr("xyzXYZ", *c) && (c == from || !(isalpha(c[-1]) || c[-1] == '/')) &&
            !isalpha(c[1]))
            return (char)(*c | 32);
    return 0;
}

typedef struct {
    rfi_line line;
    size_t next;  /* the cell that comes next */
    size_t group; /* the first cell since the last separator */
    bool group_is_text, opens_with_fraction;
    size_t words;
} parser;

static uint32_t bit(size_t cell)
{
    return cell < RFI_LINE_CELLS ? UINT32_C(1) << cell : 0;
}

static void add_number(parser *in, const char *from, double value, char mark)
{
    rfi_line *line = &in->line;
    line->numbers++;
    in->opens_with_fraction |= !line->fields && mark;
    line->decimal_point |= mark == '.';
    line->decimal_comma |= mark == ',';
    if (in->group_is_text)
        return;
    if (in->next < RFI_LINE_CELLS)
        line->values[in->next] = value;
    line->wholes |= mark ? 0 : bit(in->next);
    line->triples |= strspn(from, "0123456789") == 3 ? bit(in->next) : 0;
    line->numeric |= bit(in->next++);
}

/* Between separators or quotes, a word makes all else text. Between blanks, words in a row are one
 * cell once the line has a number; a unit in brackets always goes with the name before it. */
static void add_text(parser *in, const char *from, const char *to, bool grouped)
{
    rfi_line *line = &in->line;
    const bool follows_text = in->next && !(line->numeric & bit(in->next - 1));
    in->words += is_word(from, to);
    line->spoilt |= !in->group_is_text && opens_as_fraction(from);
    line->spoilt |= grouped && line->numeric & ~line->wholes & bit(in->group); /* as in "0.5 mm" */
    if (grouped) {
        line->numeric &= bit(in->group) - 1;
        in->next = in->group + 1;
        in->group_is_text = true;
    } else if (!follows_text || !(line->numbers || strchr("([", *from))) {
        in->next++;
    }
    if (in->next <= RFI_LINE_CELLS && !line->axes[in->next - 1])
        line->axes[in->next - 1] = axis_named(from, to);
}

static void add_field(parser *in, const char *from, const char *to, bool grouped)
{
    rfi_line *line = &in->line;
    double value;
    char mark;
    if (!parse_number(from, to, &value, &mark)) {
        add_text(in, from, to, grouped);
    } else {
        /* However many words a label has, it is the first cell. */
        if (line->separator == ' ' && !line->numbers && in->next)
            in->next = 1;
        add_number(in, from, value, mark);
    }
    if (line->fields < 2)
        line->initials[line->fields] = (char)(*from | 32);
    line->fields++;
    line->cells = in->next;
}

static void add_mark(parser *in, char mark, bool *quoted)
{
    const char separator = in->line.separator;
    *quoted ^= mark == '"';
    if (separator == ' ' ? mark != '"' : mark != separator || *quoted)
        return;
    in->next += separator != ' ' && in->next == in->group;
    in->group = in->next;
    in->group_is_text = false;
}

static rfi_line_kind kind_of(const parser *in, bool has_digits)
{
    const rfi_line *line = &in->line;
    if (line->numbers == line->fields)
        return line->fields ? RFI_LINE_NUMBERS : RFI_LINE_BLANK;
    return (has_digits && !in->words && line->fields > 1) ||
                   (in->opens_with_fraction && line->fields == 2)
               ? RFI_LINE_DAMAGED
               : RFI_LINE_PROSE;
}

rfi_line rfi_line_parse(const char *text, char separator)
{
    const char *to = content_end(text), *first = text + strspn(text, " \t");
    const bool commas = separator ? separator == ',' : commas_separate(first, to);
    parser in = {.line.separator = separator_of(first, to, commas)};
    if (separator)
        in.line.separator = separator;
    bool quoted = false;
    for (const char *from = text, *end; from < to; from = end) {
        end = field_end(from, to, commas && !quoted);
        if (end == from)
            add_mark(&in, *end++, &quoted);
        else
            add_field(&in, from, end, quoted || in.line.separator != ' ');
    }
    in.line.has_cells = first + strcspn(first, ",;\t\n") < to;
    in.line.kind = kind_of(&in, first + strcspn(first, "0123456789\n") < to);
    return in.line;
}
