#include "io/table.h"

static const struct {
    rf_field field;
    const char *name, *vector;
} FIELDS[] = {
    {RF_FIELD_STREAM, "stream"},         {RF_FIELD_VELOCITY_X, "u", "velocity"},
    {RF_FIELD_VELOCITY_Y, "v"},          {RF_FIELD_VORTICITY, "vorticity"},
    {RF_FIELD_PRESSURE, "pressure"},     {RF_FIELD_PRESSURE_COEFFICIENT, "pressure_coefficient"},
    {RF_FIELD_SCALAR, "scalar"},         {RF_FIELD_GRADIENT_X, "gradient_x", "gradient"},
    {RF_FIELD_GRADIENT_Y, "gradient_y"},
};

rf_status rfi_table_sample(rfi_arena *arena, const rf_solution *solution, size_t count,
                           const double *x, const double *y, rfi_table *table)
{
    *table = (rfi_table){0};
    for (size_t k = 0; k < sizeof FIELDS / sizeof *FIELDS; k++) {
        rfi_column column = {FIELDS[k].name, FIELDS[k].vector};
        RFI_NEW_RAW(arena, column.values, count);
        const rf_status status =
            rf_solution_evaluate(solution, FIELDS[k].field, count, x, y, column.values);
        if (status == RF_ERROR_UNSUPPORTED)
            continue;
        RFI_TRY(status);
        RFI_PUSH(arena, *table, column);
    }
    return RF_OK;
}
