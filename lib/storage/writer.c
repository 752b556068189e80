/* Writes a stored solution. */
#include "storage/format.h"

#include <string.h>

static void write_head(const rfi_spline_solution *solution, double *head)
{
    const rfi_domain *domain = solution->base.domain;
    const rfi_grid *grid = &solution->basis->grid;
    const size_t splits = grid->count / 2;
    const double words[HEAD_WORDS] = {FORMAT,
                                      solution->basis->degree,
                                      domain->options.user_axes,
                                      domain->options.reach_upstream,
                                      domain->options.reach_downstream,
                                      solution->quadrature_tolerance,
                                      solution->base.goal,
                                      solution->base.error_estimate,
                                      domain->viscosity,
                                      domain->inertia,
                                      grid->items->box.low.x,
                                      grid->items->box.low.y,
                                      grid->items->box.high.x,
                                      grid->items->box.high.y,
                                      (double)splits,
                                      (double)solution->base.unknowns,
                                      domain->body_count};
    memcpy(head, words, sizeof words);
}

static int leaf_degree(const rfi_grid *grid, int node)
{
    return grid->items[node].axis < 0 ? grid->items[node].degree : 0;
}

/* In the order in which they were made, so that making them again numbers the nodes alike. */
static void write_splits(const rfi_grid *grid, double *splits)
{
    for (size_t i = 0; i < grid->count; i++) {
        const rfi_grid_node *node = &grid->items[i];
        if (node->axis >= 0)
            memcpy(splits + SPLIT_WORDS * (size_t)(node->child / 2),
                   (double[]){(double)i, node->axis, node->at,
                              10 * leaf_degree(grid, node->child) +
                                  leaf_degree(grid, node->child + 1)},
                   sizeof(double[SPLIT_WORDS]));
    }
}

/* Rows of x, y, u and v, at a point in each of a spread of cells. */
static rf_status write_probes(const rfi_spline_solution *solution, double rows[][PROBES])
{
    const rf_basis *basis = solution->basis;
    for (size_t i = 0; i < PROBES; i++) {
        const box2 box = basis->cells.items[i * basis->cells.count / PROBES].support;
        const double share = fmod(0.618034 * (double)(i + 1), 1);
        const vec2 point = rfi_to_user(basis->domain, vec_along(box.low, share, box_size(box)));
        rows[0][i] = point.x;
        rows[1][i] = point.y;
    }
    return rf_solution_velocity(&solution->base, PROBES, rows[0], rows[1], rows[2], rows[3]);
}

static rf_status write_spline(const rfi_spline_solution *solution, double *words)
{
    const rf_solution *base = &solution->base;
    write_head(solution, words);
    const record parts = lay_out(words);
    write_splits(&solution->basis->grid, parts.splits);
    memcpy(parts.coefficients, base->coefficients, base->unknowns * sizeof *words);
    for (size_t i = 0; i < (size_t)base->domain->body_count; i++)
        memcpy(parts.loads + LOAD_WORDS * i,
               (double[]){base->loads[i].force.x, base->loads[i].force.y, base->loads[i].torque},
               sizeof(double[LOAD_WORDS]));
    return write_probes(solution, (double(*)[PROBES])parts.probes);
}

static rf_status encode(rfi_arena *scratch, const rf_solution *solution, size_t count,
                        unsigned char *bytes)
{
    double *words;
    RFI_NEW(scratch, words, count);
    if (rfi_layer_word_count(solution))
        rfi_layer_store(solution, words);
    else
        RFI_TRY(write_spline((const rfi_spline_solution *)solution, words));
    for (size_t i = 0; i < count; i++) {
        uint64_t bits;
        memcpy(&bits, words + i, WORD);
        put_word(bytes + WORD * i, bits);
    }
    put_word(bytes + WORD * count, hash(WORD * count, bytes));
    return RF_OK;
}

rf_status rf_solution_serialize(const rf_solution *solution, size_t capacity, unsigned char *bytes,
                                size_t *size)
{
    RFI_REQUIRE_HANDLE(solution);
    rf_context *context = solution->object.context;
    const rfi_spline_solution *spline = rfi_as_spline_solution(solution);
    RFI_REQUIRE_POINTER(context, size);
    RFI_REQUIRE_ARRAY(context, bytes, capacity);
    const size_t count = spline
                             ? word_count(FORMAT, spline->basis->grid.count / 2, solution->unknowns,
                                          (size_t)solution->domain->body_count)
                             : rfi_layer_word_count(solution);
    RFI_CHECK(context, count && !isnan(solution->error_estimate), RF_ERROR_UNSUPPORTED,
              "only a viscous flow solved to a tolerance by splines or boundary elements can be "
              "stored; keep the problem and settings of any other, and solve it again");
    *size = WORD * (count + 1);
    if (capacity < *size)
        return RF_OK;
    RFI_RETURN_WITH_SCRATCH(context, encode(scratch, solution, count, bytes));
}
