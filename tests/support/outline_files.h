/* A section of seven points, and files that should give it. */
#ifndef OUTLINE_FILES_H
#define OUTLINE_FILES_H

#include "check.h"

#include <stdio.h>
#include <unistd.h>

static const double X[] = {1, 0.5, 0.125, 0, 0.125, 0.5, 1},
                    Y[] = {0.002, 0.06, 0.05, 0, -0.03, -0.04, -0.002};

#define MIDDLE "0.5 0.06\n0.125 0.05\n0 0\n0.125 -0.03\n0.5 -0.04\n"
#define SELIG "1 0.002\n" MIDDLE "1 -0.002\n"
#define UPPER "0 0\n0.125 0.05\n0.5 0.06\n1 0.002\n"
#define LOWER "0.125 -0.03\n0.5 -0.04\n1 -0.002\n"

static inline rf_status read_bytes(const scene *s, const void *bytes, size_t size,
                                   rf_geometry **shape)
{
    char path[] = "outline-XXXXXX";
    const int file = mkstemp(path);
    assert_int_equal(write(file, bytes, size), size);
    assert_int_equal(close(file), 0);
    const rf_status status = rf_geometry_read_outline(s->context, path, shape);
    assert_int_equal(unlink(path), 0);
    return status;
}

/* They hold X and Y times `unit`, perhaps with repeats. */
static inline void check_bytes(const scene *s, const void *bytes, size_t size, double unit)
{
    rf_geometry *shape;
    double x[16], y[16];
    size_t count, next = 0;
    assert_ok(s, read_bytes(s, bytes, size, &shape));
    assert_ok(s, rf_geometry_outline_points(shape, COUNT(x), x, y, &count));
    rf_geometry_release(shape);
    for (size_t i = 0; i < count; i++) {
        next += i && (x[i] != x[i - 1] || y[i] != y[i - 1]);
        assert_in_range(next, 0, COUNT(X) - 1);
        assert_relative(x[i], unit * X[next], 2e-16);
        assert_relative(y[i], unit * Y[next], 2e-16);
    }
    assert_int_equal(next, COUNT(X) - 1);
}

static inline void check_text(const scene *s, const char *text)
{
    check_bytes(s, text, strlen(text), 1);
}

static inline void check_refusal(const scene *s, const char *text, const char *words)
{
    rf_geometry *shape;
    assert_refused(s, read_bytes(s, text, strlen(text), &shape), RF_ERROR_FILE, words);
    assert_null(shape);
}

/* The text with other spaces, decimal marks and ends of lines. It lasts until the next call. */
static inline const char *respelt(const char *text, const char *space, const char *mark,
                                  const char *end)
{
    static char made[1000];
    for (size_t length = 0; *text; text++)
        length += (size_t)snprintf(made + length, sizeof made - length, "%s",
                                   *text == ' '    ? space
                                   : *text == '.'  ? mark
                                   : *text == '\n' ? end
                                                   : (char[]){*text, 0});
    return made;
}

#endif
