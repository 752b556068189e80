/* VTK's legacy format, in binary, which unlike its text form can hold NaN and infinities. */
#include <rflow/output.h>

#include <string.h>

#include "io/file.h"
#include "io/table.h"
#include "io/triangles.h"

enum { VTK_TRIANGLE = 5, DEFAULT_POINTS = 100000, MAX_POINTS = 20000000 };

typedef struct {
    const rf_solution *solution;
    rfi_grid_values grid;
} request;

static void put_big_endian(FILE *file, uint64_t bits, int bytes)
{
    while (bytes--)
        (void)fputc((int)(bits >> 8 * bytes & 0xFF), file);
}

static void put_double(FILE *file, double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    put_big_endian(file, bits, 8);
}

static void put_vectors(FILE *file, size_t count, const double *x, const double *y)
{
    for (size_t i = 0; i < count; i++) {
        put_double(file, x[i]);
        put_double(file, y[i]);
        put_double(file, 0);
    }
}

static void put_cells(FILE *file, const rfi_ints *corners)
{
    const size_t count = corners->count / 3;
    (void)fprintf(file, "\nCELLS %zu %zu\n", count, 4 * count);
    for (size_t i = 0; i < corners->count; i++) {
        if (i % 3 == 0)
            put_big_endian(file, 3, 4);
        put_big_endian(file, (uint64_t)corners->items[i], 4);
    }
    (void)fprintf(file, "\nCELL_TYPES %zu\n", count);
    for (size_t i = 0; i < count; i++)
        put_big_endian(file, VTK_TRIANGLE, 4);
}

/* As field data, since a reader by default skips all scalars but the first. */
static void put_fields(FILE *file, size_t count, const rfi_table *table)
{
    size_t arrays = table->count;
    for (size_t k = 0; k < table->count; k++)
        arrays -= table->items[k].vector != NULL;
    (void)fprintf(file, "\nPOINT_DATA %zu\nFIELD fields %zu\n", count, arrays);
    for (const rfi_column *column = table->items; column < table->items + table->count; column++) {
        if (column->vector) {
            (void)fprintf(file, "%s 3 %zu double\n", column->vector, count);
            put_vectors(file, count, column[0].values, column[1].values);
            column++;
        } else {
            (void)fprintf(file, "%s 1 %zu double\n", column->name, count);
            for (size_t i = 0; i < count; i++)
                put_double(file, column->values[i]);
        }
        (void)fputc('\n', file);
    }
}

static rf_status write_grid(rfi_arena *scratch, const void *job, FILE *file)
{
    const request *wanted = job;
    rfi_triangles mesh;
    rfi_table table;
    RFI_TRY(rfi_triangles_cover(scratch, wanted->solution, &wanted->grid, &mesh));
    const size_t count = mesh.x.count;
    RFI_TRY(rfi_table_sample(scratch, wanted->solution, count, mesh.x.items, mesh.y.items, &table));
    (void)fprintf(file,
                  "# vtk DataFile Version 4.2\nrflow\nBINARY\nDATASET UNSTRUCTURED_GRID\n"
                  "POINTS %zu double\n",
                  count);
    put_vectors(file, count, mesh.x.items, mesh.y.items);
    put_cells(file, &mesh.corners);
    put_fields(file, count, &table);
    return RF_OK;
}

static rf_status choose_grid(const rf_solution *solution, const double *box, size_t points,
                             rfi_grid_values *grid)
{
    rf_context *context = solution->object.context;
    grid->box =
        box ? (box2){{box[0], box[1]}, {box[2], box[3]}} : rfi_solution_extent(solution->domain);
    const vec2 size = box_size(grid->box);
    RFI_REQUIRE(context, size.x > 0 && size.y > 0 && isfinite(size.x + size.y),
                "the box is %g by %g; give finite x0, y0, x1, y1 with x0 < x1 and y0 < y1", size.x,
                size.y);
    RFI_CHECK(context, points <= MAX_POINTS, RF_ERROR_LIMIT,
              "points is %zu; ask for up to %d, over a smaller box if need be", points, MAX_POINTS);
    const double wanted = points ? greater(4, (double)points) : DEFAULT_POINTS;
    grid->columns = (size_t)round(clamp(sqrt(wanted * size.x / size.y), 2, wanted / 2));
    grid->rows = (size_t)round(wanted / (double)grid->columns);
    return RF_OK;
}

rf_status rf_solution_write_vtk(const rf_solution *solution, const char *path, const double *box,
                                size_t points)
{
    RFI_CONTEXT_OF(solution, context);
    request wanted = {solution};
    const char *ending = path ? strrchr(path, '.') : NULL;
    RFI_REQUIRE(
        context,
        !ending || strlen(ending) != 4 || strncmp(ending, ".vt", 3) != 0 || ending[3] == 'k',
        "viewers take \"%s\" for one of VTK's XML formats; end the name in \".vtk\"", ending);
    RFI_TRY(choose_grid(solution, box, points, &wanted.grid));
    return rfi_file_write(context, path, write_grid, &wanted);
}
