#include "io/file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { NAME_ATTEMPTS = 1000 };

static rf_status fail(rf_context *context, const char *path)
{
    char reason[128] = "unknown error";
    (void)strerror_r(errno, reason, sizeof reason);
    return RFI_FAIL(context, RF_ERROR_FILE,
                    "cannot write \"%.300s\": %s; choose a folder that exists and can be written",
                    path, reason);
}

/* Unlike mkstemp, this gives the permissions of any new file. Returns a descriptor, or -1. */
static int open_beside(const char *path, char temporary[PATH_MAX])
{
    const char *slash = strrchr(path, '/');
    const int folder = slash ? (int)(slash - path) + 1 : 0;
    for (int attempt = 0; attempt < NAME_ATTEMPTS; attempt++) {
        errno = ENAMETOOLONG;
        if (snprintf(temporary, PATH_MAX, "%.*s.rflow-%ld-%d", folder, path, (long)getpid(),
                     attempt) >= PATH_MAX)
            break;
        const int descriptor = open(temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (descriptor >= 0 || errno != EEXIST)
            return descriptor;
    }
    return -1;
}

/* uselocale changes the calling thread alone. */
static rf_status run_in_c_locale(rfi_arena *scratch, rfi_file_writer writer, const void *job,
                                 FILE *file)
{
    const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    RFI_CHECK(scratch->context, plain, RF_ERROR_MEMORY, "out of memory for the C locale");
    const locale_t host = uselocale(plain);
    const rf_status status = writer(scratch, job, file);
    uselocale(host);
    freelocale(plain);
    return status;
}

/* Closes the descriptor, whatever happens. */
static rf_status fill(rfi_arena *scratch, const char *path, int descriptor, rfi_file_writer writer,
                      const void *job)
{
    FILE *file = fdopen(descriptor, "wb");
    rf_status status =
        file ? run_in_c_locale(scratch, writer, job, file) : fail(scratch->context, path);
    if (status == RF_OK && (fflush(file) != 0 || ferror(file)))
        status = fail(scratch->context, path);
    if ((file ? fclose(file) : close(descriptor)) != 0 && status == RF_OK)
        status = fail(scratch->context, path);
    return status;
}

/* A symbolic link is followed, and a file that exists keeps its permissions. */
rf_status rfi_file_write(rf_context *context, const char *path, rfi_file_writer writer,
                         const void *job)
{
    RFI_REQUIRE(context, path && *path, "path is NULL or empty; give the path of a file");
    RFI_SCRATCH(scratch, context);
    char resolved[PATH_MAX], temporary[PATH_MAX];
    struct stat old;
    const bool exists = stat(path, &old) == 0;
    RFI_CHECK(context, !exists || S_ISREG(old.st_mode), RF_ERROR_FILE,
              "\"%.300s\" is a folder or a device; give the path of a file", path);
    const char *target = exists && realpath(path, resolved) ? resolved : path;
    const int descriptor = open_beside(target, temporary);
    if (descriptor < 0)
        return fail(context, path);
    if (exists)
        (void)fchmod(descriptor, old.st_mode & 0777);
    rf_status status = fill(scratch, path, descriptor, writer, job);
    if (status == RF_OK && rename(temporary, target) != 0)
        status = fail(context, path);
    if (status != RF_OK)
        (void)unlink(temporary);
    return status;
}

/* The length in bytes of the UTF-8 character at `text`, or 0 unless XML 1.0 allows it. */
static size_t xml_character_length(const unsigned char *text)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    if (*text < 0x80)
        return *text >= ' ' || *text == '\t' || *text == '\n' || *text == '\r';
    if (*text < 0xC0 || *text >= 0xF8)
        return 0;
    const size_t length = *text < 0xE0 ? 2 : *text < 0xF0 ? 3 : 4;
    uint32_t code = *text & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((text[i] & 0xC0) != 0x80)
            return 0;
        code = code << 6 | (text[i] & 0x3FU);
    }
    const bool excluded = (code >= 0xD800 && code <= 0xDFFF) || code == 0xFFFE || code == 0xFFFF;
    return code >= least[length] && code <= 0x10FFFF && !excluded ? length : 0;
}

void rfi_file_put_xml_text(FILE *file, const char *text)
{
    while (*text) {
        const size_t length = xml_character_length((const unsigned char *)text);
        if (!length)
            (void)fputs("&#xFFFD;", file);
        else if (strchr("<>&\"'", *text))
            (void)fprintf(file, "&#%d;", *text);
        else
            (void)fwrite(text, 1, length, file);
        text += length ? length : 1;
    }
}
