#include "assembly/local_matrix.h"

#include <string.h>

/* A thousand roundings: enough to outweigh those of a cell's integrals. */
static const double DIAGONAL_SHIFT = 3e-13;

rf_status rfi_integrate_form(rfi_arena *scratch, const rfi_element *element, rfi_local_form form,
                             rfi_local_matrix *matrix)
{
    const int n = element->points.n;
    const size_t functions = (size_t)n * n, leading = rfi_padded(functions + form.constants);
    const rfi_points points = rfi_form_points(element, form.given);
    double *rows; /* rfi_tensor_matrix reads a little past their end */
    RFI_NEW_RAW(scratch, rows, 36 * points.count + RFI_WIDEST);
    form.form->jacobian(form.form, &points, form.state, form.weight, rows);
    rfi_tensor_form tensor = {.lines = element->lines,
                              .line_count = element->line_count,
                              .form = rows,
                              .symmetric = form.form->symmetric,
                              .leading = leading};
    for (int axis = 0; axis < 2 && !form.legendre; axis++)
        tensor.shapes[axis] = element->cell->shapes[axis];
    RFI_NEW_RAW(scratch, tensor.matrix, leading * leading);
    RFI_NEW_RAW(scratch, tensor.scratch, rfi_tensor_scratch(n, element->points.count));
    RFI_CALL(scratch->context, rfi_tensor_matrix, &element->points, &tensor);
    memset(tensor.matrix + functions * leading, 0,
           (leading - functions) * leading * sizeof(double));
    *matrix = (rfi_local_matrix){tensor.matrix, leading, form.constants, !element->cell->whole};
    return RF_OK;
}

/* With c for the constant and D for the diagonal, the raise is in proportion to
 * D - (D c)(D c)^T / (c^T D c). */
void rfi_raise_sparing_constant(rfi_local_matrix *matrix, int n, unsigned shapes, bool pinned)
{
    const double shift = matrix->raised ? DIAGONAL_SHIFT : 0;
    double pulls[RFI_MAX_TERMS * RFI_MAX_TERMS], total = 0;
    for (int k = 0; k < n * n; k++) {
        double *diagonal = matrix->values + k * (matrix->leading + 1);
        total += pulls[k] = (shapes >> k / n & shapes >> k % n & 1) * fabs(*diagonal);
        *diagonal += shift * fabs(*diagonal);
    }
    for (int j = 0; j < n * n; j++)
        for (int k = 0; k < n * n && pulls[j] > 0; k++)
            matrix->values[j * matrix->leading + k] +=
                (pinned - shift) * pulls[j] * pulls[k] / total;
    matrix->raised = false;
}

rf_status rfi_expand_matrix(rfi_arena *scratch, const rfi_cell *cell, const rfi_local_matrix *local,
                            const int *places, size_t size, double *matrix)
{
    const int functions = (cell->degree + 1) * (cell->degree + 1),
              count = cell->term_count + local->constants;
    rfi_term *terms;
    RFI_NEW_RAW(scratch, terms, (size_t)count);
    for (int k = 0; k < count; k++) {
        const int slot = k - cell->term_count;
        terms[k] =
            slot < 0 ? cell->terms[k] : (rfi_term){functions + slot, cell->spline_count + slot, 1};
        terms[k].index = places ? places[terms[k].index] : terms[k].index;
    }
    for (int k = 0; k < functions && local->raised; k++) {
        double *diagonal = local->values + k * (local->leading + 1);
        *diagonal += DIAGONAL_SHIFT * fabs(*diagonal);
    }
    rfi_placed_terms expansion = {terms, terms + count, size, NULL};
    RFI_NEW_RAW(scratch, expansion.scratch, 2 * size * RFI_WIDEST);
    RFI_CALL(scratch->context, rfi_expand_terms, &expansion, local, matrix);
    return RF_OK;
}
