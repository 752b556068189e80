/* rf_geometry_read_outline. An input is the file. */
#include <math.h>
#include <unistd.h>

#include "cases.h"
#include "fuzz.h"

static void use(const rf_geometry *outline)
{
    size_t points, corners;
    double area, distance;
    PROMISE(rf_geometry_outline_points(outline, 0, NULL, NULL, &points) == RF_OK);
    PROMISE(rf_geometry_outline_corners(outline, 0, NULL, &corners) == RF_OK);
    PROMISE(points >= 3 && corners <= points);
    PROMISE(rf_geometry_evaluate(outline, 1, &(double){0.3}, &(double){0}, 0, &distance) == RF_OK);
    PROMISE(isfinite(distance));
    if (rf_geometry_area(outline, &area) == RF_OK)
        PROMISE(area >= 0 && isfinite(area));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char path[] = "/tmp/rflow-outline-XXXXXX";
    const int file = mkstemp(path);
    PROMISE(file >= 0 && write(file, data, size) == (ssize_t)size && close(file) == 0);
    scene *s = scene_new();
    rf_geometry *outline;
    const rf_status status = rf_geometry_read_outline(s->context, path, &outline);
    PROMISE(unlink(path) == 0);
    if (status == RF_OK)
        use(outline);
    else
        PROMISE(!outline && *rf_context_message(s->context));
    rf_geometry_release(outline);
    scene_free(s);
    return 0;
}
