#include "basis/bspline.h"

#include <string.h>

typedef struct {
    rfi_doubles knots;  /* with the ends repeated degree + 1 times */
    rfi_doubles breaks; /* distinct */
} knot_axis;

static rf_status prepare_axis(rfi_arena *scratch, int degree, const rfi_doubles *given,
                              knot_axis *axis)
{
    for (size_t i = 0; i < given->count; i++) {
        for (int copy = i == 0 || i + 1 == given->count ? degree : 0; copy >= 0; copy--)
            RFI_PUSH(scratch, axis->knots, given->items[i]);
        if (i == 0 || given->items[i] > given->items[i - 1])
            RFI_PUSH(scratch, axis->breaks, given->items[i]);
    }
    return RF_OK;
}

/* Halves the axis that has more cells, which makes the tree a nested dissection. */
static rf_status dissect(rfi_arena *scratch, const knot_axis axes[2], rfi_grid *grid, int node,
                         const size_t first[2], const size_t last[2])
{
    const int axis = last[1] - first[1] > last[0] - first[0];
    if (last[axis] - first[axis] == 1)
        return RF_OK;
    size_t lower_last[2] = {last[0], last[1]}, upper_first[2] = {first[0], first[1]};
    lower_last[axis] = upper_first[axis] = (first[axis] + last[axis]) / 2;
    RFI_TRY(rfi_grid_split(scratch, grid, node, axis, axes[axis].breaks.items[lower_last[axis]]));
    const int child = grid->items[node].child;
    RFI_TRY(dissect(scratch, axes, grid, child, first, lower_last));
    return dissect(scratch, axes, grid, child + 1, upper_first, last);
}

/* The Cox-de Boor recurrence on polynomials over [low, high], so that a spline that barely reaches
 * the fluid keeps its relative accuracy. */
static void span_shapes(int degree, const double *knot, double low, double high, double *shapes)
{
    const int n = degree + 1;
    const double center = (low + high) / 2, half = (high - low) / 2;
    shapes[0] = 1;
    for (int d = 1; d <= degree; d++) {
        double next[RFI_MAX_TERMS * RFI_MAX_TERMS] = {0};
        for (int i = 0; i < d; i++) {
            const double left = knot[i + 1 - d], right = knot[i + 1], width = right - left;
            rfi_legendre_add_times_linear(d + 1, (right - center) / width, -half / width,
                                          shapes + i * n, next + i * n);
            rfi_legendre_add_times_linear(d + 1, (center - left) / width, half / width,
                                          shapes + i * n, next + (i + 1) * n);
        }
        memcpy(shapes, next, sizeof *next * n * n);
    }
}

/* Sets the cell's shapes, and lists its splines by their place in the whole tensor product. */
static void cell_splines(const rf_basis *basis, const knot_axis axes[2], const rfi_cell *cell,
                         bool set_shapes, int *splines)
{
    const int n = basis->degree + 1;
    size_t span[2];
    for (int axis = 0; axis < 2; axis++) {
        const double low = vec_axis(rfi_cell_box(basis, cell).low, axis);
        span[axis] = rfi_count_up_to(&axes[axis].knots, low) - 1;
        if (set_shapes)
            span_shapes(basis->degree, axes[axis].knots.items + span[axis],
                        vec_axis(cell->support.low, axis), vec_axis(cell->support.high, axis),
                        cell->shapes[axis]);
    }
    for (int k = 0; k < n * n; k++)
        splines[k] = (int)((span[0] - basis->degree + k % n) * axes[1].knots.count + span[1] -
                           basis->degree + k / n);
}

static rf_status number_splines(rfi_arena *scratch, rf_basis *basis, const knot_axis axes[2])
{
    const int local_count = (basis->degree + 1) * (basis->degree + 1);
    const size_t total = axes[0].knots.count * axes[1].knots.count;
    int splines[RFI_MAX_TERMS * RFI_MAX_TERMS], *number;
    rfi_term *terms;
    RFI_NEW(scratch, number, total);
    RFI_NEW(&basis->object.arena, terms, (size_t)local_count);
    for (int k = 0; k < local_count; k++)
        terms[k] = (rfi_term){k, k, 1};
    RFI_FOR_EACH (cell, basis->cells) {
        cell_splines(basis, axes, cell, true, splines);
        for (int k = 0; k < local_count; k++)
            number[splines[k]] = 1;
    }
    for (size_t i = 0; i < total; i++)
        number[i] = number[i] ? basis->spline_count++ : -1;
    RFI_FOR_EACH (cell, basis->cells) {
        cell_splines(basis, axes, cell, false, splines);
        for (int k = 0; k < local_count; k++)
            splines[k] = number[splines[k]];
        cell->term_count = local_count;
        cell->terms = terms;
        RFI_TRY(rfi_cell_set_unknowns(basis, cell, local_count, splines));
    }
    return RF_OK;
}

rf_status rfi_basis_create_bspline(const rfi_structure *structure, int degree,
                                   const rfi_doubles knots[2], rf_basis **basis)
{
    RFI_SCRATCH(scratch, structure->object.context);
    knot_axis axes[2] = {0};
    rfi_grid grid;
    RFI_OWNED rf_basis *made = NULL;
    RFI_TRY(prepare_axis(scratch, degree, &knots[0], &axes[0]));
    RFI_TRY(prepare_axis(scratch, degree, &knots[1], &axes[1]));
    const size_t first[2] = {0, 0}, last[2] = {axes[0].breaks.count - 1, axes[1].breaks.count - 1};
    const box2 box = {{knots[0].items[0], knots[1].items[0]},
                      {axes[0].breaks.items[last[0]], axes[1].breaks.items[last[1]]}};
    RFI_TRY(rfi_grid_start(scratch, box, &grid));
    RFI_TRY(dissect(scratch, axes, &grid, 0, first, last));
    rfi_grid_set_degree(&grid, degree);
    RFI_TRY(rfi_basis_create(structure, &grid, &made));
    RFI_TRY(number_splines(scratch, made, axes));
    return RFI_HAND_OVER(made, basis);
}
