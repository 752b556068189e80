#include <rflow/output.h>

#include "io/file.h"
#include "io/table.h"

typedef struct {
    const rf_solution *solution;
    size_t count;
    const double *x, *y;
} request;

/* printf may give NaN a sign, which not every reader accepts. */
static void put_number(FILE *file, const char *before, double value)
{
    (void)fprintf(file, "%s%.17g", before, isnan(value) ? NAN : value);
}

static rf_status write_rows(rfi_arena *scratch, const void *job, FILE *file)
{
    const request *wanted = job;
    rfi_table table;
    RFI_TRY(
        rfi_table_sample(scratch, wanted->solution, wanted->count, wanted->x, wanted->y, &table));
    (void)fputs("x,y", file);
    for (size_t k = 0; k < table.count; k++)
        (void)fprintf(file, ",%s", table.items[k].name);
    for (size_t i = 0; i < wanted->count; i++) {
        put_number(file, "\n", wanted->x[i]);
        put_number(file, ",", wanted->y[i]);
        for (size_t k = 0; k < table.count; k++)
            put_number(file, ",", table.items[k].values[i]);
    }
    (void)fputc('\n', file);
    return RF_OK;
}

rf_status rf_solution_write_csv(const rf_solution *solution, const char *path, size_t count,
                                const double *x, const double *y)
{
    RFI_CONTEXT_OF(solution, context);
    RFI_REQUIRE_ARRAY(context, x, count);
    RFI_REQUIRE_ARRAY(context, y, count);
    return rfi_file_write(context, path, write_rows, &(request){solution, count, x, y});
}
