/* The equations in compressed rows, for a caller's own solver. */
#include "assembly/system.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    size_t *starts;
    rfi_ints columns;
} pattern;

static rf_status find_pattern(rfi_arena *scratch, const rf_assembler *assembler, pattern *found)
{
    const int size = rfi_basis_size(assembler->basis);
    rfi_ints *cells_of;
    int *seen_in_row;
    *found = (pattern){0};
    RFI_NEW(scratch, cells_of, (size_t)size);
    RFI_NEW(scratch, seen_in_row, (size_t)size);
    RFI_NEW(scratch, found->starts, (size_t)size + 1);
    for (int e = 0; e < (int)assembler->basis->cells.count; e++)
        for (int k = 0; k < rfi_element_size(&assembler->elements[e]); k++)
            RFI_PUSH(scratch, cells_of[assembler->elements[e].cell->unknowns[k]], e);
    for (int row = 0; row < size; row++) {
        for (size_t i = 0; i < cells_of[row].count; i++) {
            const rfi_element *element = &assembler->elements[cells_of[row].items[i]];
            for (const int *column = element->cell->unknowns;
                 column < element->cell->unknowns + rfi_element_size(element); column++)
                if (seen_in_row[*column] <= row) {
                    seen_in_row[*column] = row + 1;
                    RFI_PUSH(scratch, found->columns, *column);
                }
        }
        found->starts[row + 1] = found->columns.count;
        rfi_sort_ints(found->columns.items + found->starts[row],
                      found->starts[row + 1] - found->starts[row]);
    }
    return RF_OK;
}

static size_t find_entry(const pattern *rows, int row, int column)
{
    const int *first = rows->columns.items + rows->starts[row];
    const size_t count = rows->starts[row + 1] - rows->starts[row];
    return (const int *)bsearch(&column, first, count, sizeof column, rfi_compare_ints) -
           rows->columns.items;
}

static rf_status fill_matrix(rfi_arena *arena, const rfi_system *system, double *values)
{
    pattern rows;
    RFI_TRY(find_pattern(arena, system->assembler, &rows));
    RFI_SCRATCH(scratch, arena->context);
    memset(values, 0, rows.columns.count * sizeof *values);
    for (size_t e = 0; e < system->assembler->basis->cells.count; e++) {
        const rfi_element *element = &system->assembler->elements[e];
        const int size = rfi_element_size(element), *unknowns = element->cell->unknowns;
        const size_t leading = rfi_padded((size_t)size);
        rfi_local_matrix local;
        double *matrix;
        rfi_arena_clear(scratch);
        RFI_TRY(rfi_system_matrix(system, e, scratch, &local));
        RFI_NEW_RAW(scratch, matrix, leading * leading);
        RFI_TRY(rfi_expand_matrix(scratch, element->cell, &local, NULL, leading, matrix));
        for (int i = 0; i < size; i++)
            for (int j = 0; j < size; j++)
                values[find_entry(&rows, unknowns[i], unknowns[j])] += matrix[i * leading + j];
    }
    return RF_OK;
}

rf_status rf_assembler_nonzero_count(const rf_assembler *assembler, size_t *count)
{
    RFI_CONTEXT_OF(assembler, context);
    RFI_REQUIRE_POINTER(context, count);
    RFI_SCRATCH(scratch, context);
    pattern rows;
    RFI_TRY(find_pattern(scratch, assembler, &rows));
    *count = rows.columns.count;
    return RF_OK;
}

rf_status rf_assembler_pattern(const rf_assembler *assembler, size_t *row_starts, size_t *columns)
{
    RFI_CONTEXT_OF(assembler, context);
    RFI_REQUIRE_POINTER(context, row_starts);
    RFI_REQUIRE_POINTER(context, columns);
    RFI_SCRATCH(scratch, context);
    pattern rows;
    RFI_TRY(find_pattern(scratch, assembler, &rows));
    memcpy(row_starts, rows.starts, (rf_assembler_size(assembler) + 1) * sizeof *row_starts);
    for (size_t i = 0; i < rows.columns.count; i++)
        columns[i] = (size_t)rows.columns.items[i];
    return RF_OK;
}

rf_status rf_assembler_matrix(const rf_assembler *assembler, double *values, double *right_side)
{
    RFI_CONTEXT_OF(assembler, context);
    RFI_REQUIRE_POINTER(context, values);
    RFI_SCRATCH(scratch, context);
    const rfi_form form = rfi_domain_form(assembler->basis->domain);
    rfi_system system = {assembler, form.linear ? form : rfi_form_eased(form, 0, true)};
    RFI_TRY(rfi_system_init(scratch, &system));
    RFI_TRY(fill_matrix(scratch, &system, values));
    if (!right_side)
        return RF_OK;
    RFI_TRY(rfi_system_residual(&system, NULL, RFI_ADVANCE, right_side));
    for (int i = 0; i < system.size; i++)
        right_side[i] = -right_side[i];
    return RF_OK;
}

static rf_status equations_at(const rf_assembler *assembler, const double *coefficients,
                              double *residual, double *jacobian)
{
    RFI_SCRATCH(scratch, assembler->object.context);
    rfi_system system;
    double *values;
    RFI_TRY(rfi_system_at(scratch, assembler, coefficients, &system, &values));
    if (!residual)
        return fill_matrix(scratch, &system, jacobian);
    memcpy(residual, values, system.size * sizeof *values);
    return RF_OK;
}

rf_status rf_assembler_residual(const rf_assembler *assembler, const double *coefficients,
                                double *residual)
{
    RFI_CONTEXT_OF(assembler, context);
    RFI_REQUIRE_POINTER(context, residual);
    return equations_at(assembler, coefficients, residual, NULL);
}

rf_status rf_assembler_jacobian(const rf_assembler *assembler, const double *coefficients,
                                double *values)
{
    RFI_CONTEXT_OF(assembler, context);
    RFI_REQUIRE_POINTER(context, values);
    return equations_at(assembler, coefficients, NULL, values);
}
