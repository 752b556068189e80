/* With the Legendre products ordered by their degree along one axis, the factorisation L L^T of a
 * cell's energy matrix gives what each degree adds to the best approximation on the cell's fluid.
 * Degrees count in pairs, so that parity does not matter. */
#include "solver/tails.h"

#include "assembly/weak_form.h"
#include "solver/tail_factors.h"

#include <string.h>

enum { SQUARE = RFI_MAX_TERMS * RFI_MAX_TERMS };

typedef struct {
    const rf_assembler *assembler;
    double *const *flows;
    int flow_count;
    double *const *old_factors, **factors; /* the second is NULL if none are to be kept */
    rfi_tail (*tails)[2];
} survey;

static rfi_tail summarize(int pair, int flow_count, double (*parts)[RFI_MAX_TAIL])
{
    rfi_tail tail = {0};
    double before[2] = {1e-300, 1e-300};
    for (int f = 0; f < flow_count; f++)
        for (int i = 0; i < pair; i++) {
            before[f > 0] += square(parts[f][i]);
            tail.last[f > 0] += square(parts[f][pair + i]);
            if (f > 0)
                tail.correlation[f - 1] += parts[0][pair + i] * parts[f][pair + i];
        }
    for (int k = 0; k < 2; k++)
        tail.ratio[k] = tail.last[k] / before[k];
    for (int f = 1; f < flow_count; f++)
        tail.correlation[f - 1] /= sqrt(tail.last[0]) * sqrt(tail.last[1]) + 1e-300;
    return tail;
}

static rf_status factor_energy(rfi_arena *scratch, const rfi_element *element, double *triangles)
{
    rfi_local_form form = {.symmetric = true, .legendre = true};
    rfi_local_matrix energy;
    double *room;
    RFI_NEW_RAW(scratch, form.rows, rfi_form_size(element));
    RFI_DISPATCH(scratch->context, rfi_flow_jacobian)(element, &(rfi_form){0}, NULL, form.rows);
    RFI_TRY(rfi_integrate_form(scratch, element, form, &energy));
    RFI_NEW_RAW(scratch, room, 2 * energy.leading * energy.leading);
    RFI_DISPATCH(scratch->context, rfi_factor_tails)
    (scratch->context, element->points.n, energy.values, room, triangles);
    return RF_OK;
}

static rf_status survey_element(void *job, size_t e, const rfi_worker *worker)
{
    const survey *work = job;
    const rfi_element *element = &work->assembler->elements[e];
    const int n = element->points.n;
    double legendre[SQUARE], parts[2][1 + RFI_MAX_ADJOINTS][RFI_MAX_TAIL];
    const size_t size = 2 * rfi_triangle_size(n);
    double *triangles = work->factors ? work->factors[e] : NULL;
    if (!triangles)
        RFI_NEW_RAW(worker->scratch, triangles, size);
    if (work->old_factors && element->origin >= 0)
        memcpy(triangles, work->old_factors[element->origin], size * sizeof *triangles);
    else
        RFI_TRY(factor_energy(worker->scratch, element, triangles));
    for (int f = 0; f < work->flow_count; f++) {
        rfi_cell_gather(work->assembler->basis, element->cell, work->flows[f], legendre);
        RFI_DISPATCH(worker->scratch->context, rfi_project_tails)
        (n, triangles, legendre, parts[0][f], parts[1][f]);
    }
    for (int axis = 0; axis < 2; axis++)
        work->tails[e][axis] = summarize(2 * n, work->flow_count, parts[axis]);
    return RF_OK;
}

static rf_status allocate_factors(const rf_assembler *assembler, rfi_tail_factors *kept)
{
    RFI_NEW_RAW(&kept->arena, kept->factors, assembler->basis->cells.count);
    for (size_t e = 0; e < assembler->basis->cells.count; e++)
        RFI_NEW_RAW(&kept->arena, kept->factors[e],
                    2 * rfi_triangle_size(assembler->elements[e].points.n));
    return RF_OK;
}

rf_status rfi_measure_tails(rfi_arena *arena, const rf_assembler *assembler, rfi_tail_factors *kept,
                            int flow_count, double *const *flows, rfi_tail (**tails)[2])
{
    RFI_NEW(arena, *tails, assembler->basis->cells.count);
    rfi_tail_factors old = *kept;
    *kept = (rfi_tail_factors){.arena.context = arena->context};
    rf_status status = old.wanted ? allocate_factors(assembler, kept) : RF_OK;
    if (status == RF_OK)
        status = rfi_for_elements(
            assembler, survey_element,
            &(survey){assembler, flows, flow_count, old.factors, kept->factors, *tails});
    rfi_arena_free(&old.arena);
    return status;
}
