/* Hands a system to the sparse solver, which knows only cells and their unknowns. */
#include "assembly/system.h"

/* The first solves. The others take out the raised diagonal of cut cells, and rounding. */
enum { CORRECTIONS = 3 };

/* The grid's tree, in which a leaf with several cells is divided further. There is room for two
 * more divisions for each cell. Returns their number. */
static int divide(const rf_basis *basis, rfi_division *divisions)
{
    int count = (int)basis->grid.count;
    for (size_t i = 0; i < basis->grid.count; i++) {
        const rfi_grid_node *node = &basis->grid.items[i];
        rfi_division *rest = &divisions[i];
        for (int k = 1; k < node->cell_count; k++, count += 2) {
            *rest = (rfi_division){count, -1};
            divisions[count] = (rfi_division){-1, node->cell + k};
            rest = &divisions[count + 1];
        }
        *rest = (rfi_division){node->axis < 0 ? -1 : node->child, node->cell};
    }
    return count;
}

rf_status rfi_plan_elimination(rfi_arena *arena, const rf_basis *basis, bool with_constants,
                               bool symmetric, rfi_frontal *frontal)
{
    RFI_SCRATCH(scratch, arena->context);
    rfi_cell_unknowns *cells;
    rfi_division *divisions;
    RFI_NEW_RAW(scratch, cells, basis->cells.count);
    RFI_NEW_RAW(scratch, divisions, basis->grid.count + 2 * basis->cells.count);
    for (size_t c = 0; c < basis->cells.count; c++) {
        const rfi_cell *cell = &basis->cells.items[c];
        cells[c] = (rfi_cell_unknowns){cell->unknowns,
                                       cell->spline_count + with_constants * cell->constant_count,
                                       cell->spline_count};
    }
    const rfi_connectivity graph = {with_constants ? rfi_basis_size(basis) : basis->spline_count,
                                    basis->spline_count,
                                    (int)basis->cells.count,
                                    divide(basis, divisions),
                                    cells,
                                    divisions};
    return rfi_frontal_plan(arena, &graph, symmetric, frontal);
}

typedef struct {
    const rfi_system *system;
    bool with_constants;
} factoring;

static rf_status cell_matrix(const void *job, size_t cell, rfi_arena *scratch, const int *places,
                             size_t size, double *matrix)
{
    const factoring *work = job;
    rfi_local_matrix local;
    RFI_TRY(rfi_system_matrix(work->system, cell, scratch, &local));
    local.constants *= work->with_constants;
    return rfi_expand_matrix(scratch, work->system->assembler->elements[cell].cell, &local, places,
                             size, matrix);
}

rf_status rfi_system_factor(rfi_arena *arena, const rfi_system *system, rfi_frontal *frontal)
{
    const factoring work = {system, frontal->size > system->assembler->basis->spline_count};
    return rfi_frontal_factor(arena, frontal, system->form.symmetric, cell_matrix, &work);
}

rf_status rfi_solve_refined(rfi_system *system, const rfi_frontal *frontal, double *coefficients,
                            double *residual)
{
    for (int round = 0; round < CORRECTIONS; round++) {
        RFI_TRY(rfi_system_residual(system, coefficients, RFI_LINEARIZE, residual));
        RFI_TRY(rfi_frontal_solve(frontal, false, residual));
        for (int i = 0; i < frontal->size; i++)
            coefficients[i] -= residual[i];
    }
    return RF_OK;
}
