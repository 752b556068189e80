#include "io/outline_reader_text.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

enum { MAX_BYTES = 4000000, END_OF_FILE_MARK = 26 };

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

rf_status rfi_text_load(rfi_arena *arena, const char *path, rfi_text *file)
{
    unsigned char *bytes;
    RFI_NEW_RAW(arena, bytes, MAX_BYTES + 4);
    FILE *stream = fopen(path, "rb");
    if (!stream)
        return cannot_read(arena->context, path, errno);
    const size_t size = fread(bytes, 1, MAX_BYTES + 1, stream);
    const int error = ferror(stream) ? errno : 0;
    (void)fclose(stream);
    if (error)
        return cannot_read(arena->context, path, error);
    memset(bytes + size, 0, 3);
    *file = (rfi_text){.path = path, .bytes = bytes, .size = size};
    RFI_TRY(decode(arena, (decoder){.bytes = bytes, .size = size}, &file->text));
    RFI_TRY(rfi_refuse_other_format(arena->context, file));
    RFI_CHECK(arena->context, size <= MAX_BYTES, RF_ERROR_LIMIT,
              "%.200s is over the limit of 4 MB for an outline; thin its points out", path);
    return RF_OK;
}
