/* A text file of numbers, in whatever encoding it was saved. */
#ifndef RFI_OUTLINE_READER_TEXT_H
#define RFI_OUTLINE_READER_TEXT_H

#include "core/arena.h"

typedef struct {
    const char *path;
    const unsigned char *bytes;
    size_t size;
    /* One string, in which every line ends in '\n'. Of what is not ASCII, spaces and minus signs
     * become their plain kin, and the rest '?'. */
    char *text;
} rfi_text;

rf_status rfi_text_load(rfi_arena *arena, const char *path, rfi_text *file);

/* RF_ERROR_FILE, with its name, if the file is in a format that can be no table. */
rf_status rfi_refuse_other_format(rf_context *context, const rfi_text *file);

/* The same on slighter signs, such as its suffix, for a file that has failed to read as a table. */
rf_status rfi_refuse_likely_format(rf_context *context, const rfi_text *file);

#endif
