/* With the Legendre products ordered by their degree along one axis, the factorisation L L^T of a
 * cell's energy matrix gives what each degree adds to the best approximation on the cell's fluid.
 * Degrees count in pairs, so that parity does not matter. */
#include "spline/tails.h"

#include "spline/tail_factors.h"

#include <string.h>

enum { SQUARE = RFI_MAX_TERMS * RFI_MAX_TERMS, MOMENTS = 4 };

/* The factors of an uncut cell are used again while its weight stays this near to theirs. */
static const double WEIGHT_DRIFT = 0.06;

typedef struct {
    float *triangles;
    int node, degree;
    double scale;            /* of the triangles, whose entries may pass the range of a float */
    double weights[MOMENTS]; /* of an uncut cell, for which they were made; otherwise zero */
} kept_factor;

struct rfi_tail_factors {
    rfi_object object;
    size_t node_count, cell_count;
    int *first_cells; /* of each node, as in the grid */
    kept_factor *cells;
};

typedef struct {
    const rfi_system *system;
    const rf_assembler *assembler;
    rfi_form energy;
    const rfi_field_groups *groups;
    int field_count;
    const rfi_tail_factors *earlier;
    rfi_tail_factors *made;
    rfi_tail (*tails)[2];
    double *correlations; /* room for those of every tail */
} survey;

/* Of the flow, and of the adjoints from `first` to `end`. */
static rfi_tail summarize(int pair, int first, int end, double (*parts)[RFI_MAX_TAIL],
                          double *correlation)
{
    rfi_tail tail = {.correlation = correlation};
    double before[2] = {1e-300, 1e-300};
    for (int f = 0; f < end; f = f ? f + 1 : first)
        for (int i = 0; i < pair; i++) {
            before[f > 0] += square(parts[f][i]);
            tail.last[f > 0] += square(parts[f][pair + i]);
            if (f > 0)
                tail.correlation[f - first] += parts[0][pair + i] * parts[f][pair + i];
        }
    for (int k = 0; k < 2; k++)
        tail.ratio[k] = tail.last[k] / before[k];
    for (int f = first; f < end; f++)
        tail.correlation[f - first] /= sqrt(tail.last[0]) * sqrt(tail.last[1]) + 1e-300;
    return tail;
}

static rf_status factor_energy(const survey *work, rfi_arena *scratch, const rfi_element *element,
                               double *triangles)
{
    const rfi_system *system = work->system;
    const rfi_local_form form = {
        &work->energy, system->given ? system->given[element - work->assembler->elements] : NULL,
        .weight = system->bare ? NULL : element->weight, .legendre = true};
    rfi_local_matrix energy;
    double *room;
    RFI_TRY(rfi_integrate_form(scratch, element, form, &energy));
    if (system->bare) /* a constant may have no energy */
        energy.values[0] += energy.values[energy.leading + 1];
    RFI_NEW_RAW(scratch, room, 2 * energy.leading * energy.leading);
    RFI_CALL(scratch->context, rfi_factor_tails, scratch->context, element->points.n, energy.values,
             room, triangles);
    return RF_OK;
}

/* The integrals of W against the four bilinear functions of an uncut cell. */
static void weigh(const rfi_element *element, double weights[MOMENTS])
{
    const box2 box = element->cell->support;
    const vec2 rate = {1 / box_size(box).x, 1 / box_size(box).y};
    double sum = 0, by_x = 0, by_y = 0, by_both = 0;
    for (size_t i = 0; i < element->real_count && element->cell->whole; i++) {
        const double mass = element->measure[i] * element->weight[i],
                     x = (element->points.x[i] - box.low.x) * rate.x,
                     y = (element->points.y[i] - box.low.y) * rate.y;
        sum += mass;
        by_x += mass * x;
        by_y += mass * y;
        by_both += mass * x * y;
    }
    weights[0] = sum - by_x - by_y + by_both;
    weights[1] = by_x - by_both;
    weights[2] = by_y - by_both;
    weights[3] = by_both;
}

static const kept_factor *reusable(const survey *work, const rfi_element *element,
                                   const double weights[MOMENTS])
{
    const size_t node = (size_t)element->cell->node;
    const rfi_tail_factors *earlier = work->earlier;
    if (!earlier || node >= earlier->node_count || earlier->first_cells[node] < 0)
        return NULL;
    const int index =
        earlier->first_cells[node] + rfi_cell_rank(work->assembler->basis, element->cell);
    if ((size_t)index >= earlier->cell_count)
        return NULL;
    const kept_factor *kept = &earlier->cells[index];
    bool alike = true;
    for (int k = 0; k < MOMENTS; k++)
        alike &= fabs(weights[k] - kept->weights[k]) < WEIGHT_DRIFT * weights[k];
    return kept->node == element->cell->node && kept->degree == element->cell->degree &&
                   (alike || element->origin >= 0)
               ? kept
               : NULL;
}

static rf_status find_triangles(const survey *work, rfi_arena *scratch, const rfi_element *element,
                                double **found)
{
    const size_t size = 2 * rfi_triangle_size(element->points.n);
    kept_factor *own = &work->made->cells[element - work->assembler->elements];
    float *const stored = own->triangles;
    double *triangles;
    RFI_NEW_RAW(scratch, triangles, size);
    *found = triangles;
    weigh(element, own->weights);
    const kept_factor *kept = reusable(work, element, own->weights);
    if (kept) {
        *own = *kept;
        own->triangles = stored;
        for (size_t i = 0; i < size; i++)
            triangles[i] = kept->scale * (stored[i] = kept->triangles[i]);
        return RF_OK;
    }
    RFI_TRY(factor_energy(work, scratch, element, triangles));
    own->node = element->cell->node;
    own->degree = element->cell->degree;
    own->scale = triangles[0];
    const double inverse = 1 / own->scale;
    for (size_t i = 0; i < size; i++)
        stored[i] = (float)(inverse * triangles[i]);
    return RF_OK;
}

static rf_status survey_element(void *job, size_t e, const rfi_worker *worker)
{
    const survey *work = job;
    const rfi_element *element = &work->assembler->elements[e];
    const int n = element->points.n;
    const int flows = work->field_count;
    double legendre[SQUARE], (*parts)[RFI_MAX_TAIL], *triangles;
    RFI_NEW_RAW(worker->scratch, parts, 2 * (size_t)flows);
    RFI_TRY(find_triangles(work, worker->scratch, element, &triangles));
    for (int f = 0; f < flows; f++) {
        if (!work->groups->fields[f]) {
            memset(parts[f], 0, sizeof *parts);
            memset(parts[flows + f], 0, sizeof *parts);
            continue;
        }
        rfi_cell_gather(work->assembler->basis, element->cell, work->groups->fields[f], legendre);
        RFI_CALL(worker->scratch->context, rfi_project_tails, n, triangles, legendre, parts[f],
                 parts[flows + f]);
    }
    for (int g = 0, first = 1; g < work->groups->group_count; first = work->groups->ends[g++])
        for (int axis = 0; axis < 2; axis++)
            work->tails[g * work->assembler->basis->cells.count + e][axis] =
                summarize(2 * n, first, work->groups->ends[g], parts + axis * flows,
                          work->correlations + (2 * e + axis) * (flows - 1) + first - 1);
    return RF_OK;
}

rf_status rfi_measure_tails(rfi_arena *arena, const rfi_system *system, rfi_tail_factors **factors,
                            const rfi_field_groups *groups, rfi_tail (**tails)[2])
{
    const rf_basis *basis = system->assembler->basis;
    RFI_OWNED rfi_tail_factors *earlier = *factors;
    RFI_ASSIGN(*factors, rfi_object_create(arena->context, sizeof **factors, NULL));
    rfi_tail_factors *made = *factors;
    made->node_count = basis->grid.count;
    made->cell_count = basis->cells.count;
    RFI_NEW_RAW(&made->object.arena, made->first_cells, made->node_count);
    RFI_NEW(&made->object.arena, made->cells, made->cell_count);
    for (size_t node = 0; node < made->node_count; node++)
        made->first_cells[node] = basis->grid.items[node].cell;
    for (size_t c = 0; c < made->cell_count; c++)
        RFI_NEW_RAW(&made->object.arena, made->cells[c].triangles,
                    2 * rfi_triangle_size(basis->cells.items[c].degree + 1));
    RFI_NEW(arena, *tails, groups->group_count * basis->cells.count);
    const int count = groups->ends[groups->group_count - 1];
    const rfi_form energy = rfi_form_energy(system->form);
    survey work = {system, system->assembler, energy, groups, count, earlier, made, *tails};
    RFI_NEW(arena, work.correlations, 2 * basis->cells.count * (count - 1));
    return rfi_for_elements(system->assembler, survey_element, &work);
}

size_t rfi_tail_factors_bytes(const rfi_tail_factors *factors)
{
    return factors ? factors->object.arena.bytes : 0;
}
