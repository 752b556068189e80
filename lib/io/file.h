/* Files that are replaced whole or not at all, and whose numbers ignore the host's locale. */
#ifndef RFI_FILE_H
#define RFI_FILE_H

#include <stdio.h>

#include "core/arena.h"

/* Writes with stdio, and need not check for failed writes. It runs in the C locale. */
typedef rf_status (*rfi_file_writer)(rfi_arena *scratch, const void *job, FILE *file);

/* Runs `writer` on a temporary file beside `path`, which takes its place if all went well. */
rf_status rfi_file_write(rf_context *context, const char *path, rfi_file_writer writer,
                         const void *job);

/* For XML content or a quoted attribute. What XML cannot hold, such as a control character or a
 * byte that is not UTF-8, becomes U+FFFD. */
void rfi_file_put_xml_text(FILE *file, const char *text);

#endif
