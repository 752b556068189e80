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

static void raise_diagonal(const rfi_local_matrix *matrix, int functions)
{
    for (int k = 0; k < functions; k++) {
        double *diagonal = matrix->values + k * (matrix->leading + 1);
        *diagonal += DIAGONAL_SHIFT * fabs(*diagonal);
    }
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

enum { AT_VERTICES = RFI_HERMITE_SHAPES * RFI_HERMITE_SHAPES, QUADRATICS = 6 };

/* The values and slopes of 1, x and x^2 at a cell's ends. x counts from the end that is nearer the
 * fluid, as in a sliver the far end's shapes are tiny, and must not come from a difference. */
static void sample_powers(const rf_basis *basis, const rfi_cell *cell, int axis,
                          double powers[3][RFI_HERMITE_SHAPES])
{
    const box2 box = rfi_cell_box(basis, cell);
    const double length = vec_axis(box_size(box), axis);
    const bool from_high =
        vec_axis(box_center(cell->support), axis) > vec_axis(box_center(box), axis);
    for (int end = 0; end < 2; end++) {
        const double x = end - from_high;
        const double rows[3][2] = {{1, 0}, {x, 1 / length}, {x * x, 2 * x / length}};
        for (int power = 0; power < 3; power++)
            memcpy(powers[power] + 2 * end, rows[power], sizeof rows[power]);
    }
}

/* Twice, as the diagonal spans many orders of magnitude. */
static void orthonormalize(double vectors[][AT_VERTICES], int last)
{
    double *own = vectors[last];
    for (int k = 0; k < 2 * last; k++) {
        const double overlap = rfi_dot(AT_VERTICES, own, vectors[k % last]);
        for (int i = 0; i < AT_VERTICES; i++)
            own[i] -= overlap * vectors[k % last][i];
    }
    const double length = sqrt(rfi_dot(AT_VERTICES, own, own));
    for (int i = 0; i < AT_VERTICES && length > 0; i++)
        own[i] /= length;
}

void rfi_raise_sparing_quadratics(rfi_local_matrix *matrix, const rf_basis *basis,
                                  const rfi_cell *cell)
{
    const int n = cell->degree + 1;
    double powers[2][3][RFI_HERMITE_SHAPES], roots[AT_VERTICES], spared[QUADRATICS][AT_VERTICES];
    size_t places[AT_VERTICES];
    for (int axis = 0; axis < 2; axis++)
        sample_powers(basis, cell, axis, powers[axis]);
    for (int k = 0; k < AT_VERTICES; k++) {
        places[k] = k / RFI_HERMITE_SHAPES * n + k % RFI_HERMITE_SHAPES;
        roots[k] = sqrt(DIAGONAL_SHIFT * fabs(matrix->values[places[k] * (matrix->leading + 1)]));
    }
    for (int degree = 0, count = 0; degree < 3; degree++)
        for (int in_y = 0; in_y <= degree; in_y++, count++) {
            for (int k = 0; k < AT_VERTICES; k++)
                spared[count][k] = roots[k] * powers[0][degree - in_y][k % RFI_HERMITE_SHAPES] *
                                   powers[1][in_y][k / RFI_HERMITE_SHAPES];
            orthonormalize(spared, count);
        }
    raise_diagonal(matrix, n * n);
    for (int j = 0; j < AT_VERTICES; j++)
        for (int k = 0; k < AT_VERTICES; k++) {
            double share = 0;
            for (int q = 0; q < QUADRATICS; q++)
                share += spared[q][j] * spared[q][k];
            matrix->values[places[j] * matrix->leading + places[k]] -= roots[j] * share * roots[k];
        }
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
    if (local->raised)
        raise_diagonal(local, functions);
    rfi_placed_terms expansion = {terms, terms + count, size, NULL};
    RFI_NEW_RAW(scratch, expansion.scratch, 2 * size * RFI_WIDEST);
    RFI_CALL(scratch->context, rfi_expand_terms, &expansion, local, matrix);
    return RF_OK;
}
