/* Runs a fuzz target on each file of a folder, with no need for libFuzzer. */
#include <glob.h>
#include <unistd.h>

#include "fuzz.h"

static void replay(const char *path)
{
    FILE *file = fopen(path, "rb");
    PROMISE(file && fseek(file, 0, SEEK_END) == 0);
    const long size = ftell(file);
    PROMISE(size > 0 && fseek(file, 0, SEEK_SET) == 0);
    uint8_t *data = malloc((size_t)size);
    PROMISE(data && fread(data, (size_t)size, 1, file) == 1 && fclose(file) == 0);
    (void)fprintf(stderr, "%s\n", path);
    LLVMFuzzerTestOneInput(data, (size_t)size);
    free(data);
}

int main(int count, char **arguments)
{
    glob_t found;
    PROMISE(count == 2 && chdir(arguments[1]) == 0);
    PROMISE(glob("*", 0, NULL, &found) == 0); /* NOLINT(concurrency-mt-unsafe) */
    for (size_t i = 0; i < found.gl_pathc; i++)
        replay(found.gl_pathv[i]);
    globfree(&found);
    return 0;
}
