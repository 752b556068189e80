/* With the Legendre products ordered by their degree along one axis, the factorisation L D L^T of a
 * cell's energy matrix gives what each degree adds to the best approximation on the cell's fluid.
 * Degrees count in pairs, so that parity does not matter. */
#include "solver/tails.h"

#include "algebra/dense.h"
#include "assembly/weak_form.h"

enum {
    SQUARE = RFI_MAX_TERMS * RFI_MAX_TERMS,
    TAIL_DEGREES = 4,
    MAX_TAIL = TAIL_DEGREES * RFI_MAX_TERMS
};

typedef struct {
    const rf_assembler *assembler;
    double *const *flows;
    int flow_count;
    int orders[2][SQUARE];
    double **factors;
    rfi_tail (*tails)[2];
} survey;

/* The products that are low along both axes come first; the rest follow by degree along `axis`. */
static void list_products(int n, int axis, int *order)
{
    const int low = n - TAIL_DEGREES;
    for (int k = 0; k < low * low; k++)
        *order++ = k / low * n + k % low;
    for (int i = 0; i < n; i++)
        for (int j = i < low ? low : 0; j < n; j++)
            *order++ = axis ? j * n + i : i * n + j;
}

/* The lower triangle of a symmetric matrix, of which only that is given, in another order. */
static void pick(int count, const int *order, int size, const double *from, double *to)
{
    for (int j = 0; j < count; j++)
        for (int i = j; i < count; i++)
            to[j * count + i] = order[i] > order[j] ? from[order[j] * size + order[i]]
                                                    : from[order[i] * size + order[j]];
}

static void eliminate(rf_context *context, int size, int pivots, double *matrix)
{
    RFI_DISPATCH(context, rfi_eliminate)
    (&(rfi_elimination){context, 1, size, pivots, matrix, NULL, NULL, true});
}

static size_t triangle_size(int n)
{
    return (size_t)TAIL_DEGREES * n * (TAIL_DEGREES * n + 1) / 2;
}

/* The last `count` rows of D^(1/2) L^T, packed. */
static void pack_triangle(int size, int count, const double *factors, double *triangle)
{
    for (int j = size - count; j < size; j++) {
        const double *column = factors + j * size, root = sqrt(fabs(column[j]));
        *triangle++ = root;
        for (int i = j + 1; i < size; i++)
            *triangle++ = root * column[i];
    }
}

static void project(int count, const double *triangle, const int *order, const double *legendre,
                    double *parts)
{
    double ordered[MAX_TAIL];
    for (int i = 0; i < count; i++)
        ordered[i] = legendre[order[i]];
    for (int j = 0; j < count; j++) {
        double sum = 0;
        for (int i = j; i < count; i++)
            sum += *triangle++ * ordered[i];
        parts[j] = sum;
    }
}

static rfi_tail summarize(int pair, int flow_count, double (*parts)[MAX_TAIL])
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

/* The products that are low along both axes are eliminated once, for both triangles. */
static rf_status factor_energy(rfi_arena *scratch, const rfi_element *element,
                               const int (*orders)[SQUARE], double *triangles)
{
    const int n = element->points.n, size = n * n, low = (n - TAIL_DEGREES) * (n - TAIL_DEGREES),
              high = size - low;
    double *rows, *energy, *reduced;
    int place[SQUARE], rest[SQUARE];
    RFI_NEW_RAW(scratch, rows, 6 * rfi_field_size(element));
    RFI_NEW_RAW(scratch, reduced, (size_t)size * size);
    RFI_DISPATCH(scratch->context, rfi_flow_jacobian)(element, &(rfi_form){0}, NULL, rows);
    RFI_TRY(rfi_local_matrix(scratch, element, rows, true, 0, &energy));
    pick(size, orders[0], size, energy, reduced);
    for (int k = 0; k < size; k++) {
        reduced[k * size + k] *= 1 + 1e-13;
        place[orders[0][k]] = k;
    }
    eliminate(scratch->context, size, low, reduced);
    for (int axis = 0; axis < 2; axis++) {
        for (int k = 0; k < high; k++)
            rest[k] = place[orders[axis][low + k]];
        pick(high, rest, size, reduced, energy);
        eliminate(scratch->context, high, high, energy);
        pack_triangle(high, TAIL_DEGREES * n, energy, triangles + axis * triangle_size(n));
    }
    return RF_OK;
}

static rf_status survey_element(void *job, size_t e, const rfi_worker *worker)
{
    const survey *work = job;
    const rfi_element *element = &work->assembler->elements[e];
    const int n = element->points.n, count = TAIL_DEGREES * n;
    double legendre[SQUARE], parts[2][1 + RFI_MAX_ADJOINTS][MAX_TAIL];
    if (element->origin < 0)
        RFI_TRY(factor_energy(worker->scratch, element, work->orders, work->factors[e]));
    for (int f = 0; f < work->flow_count; f++) {
        rfi_cell_gather(work->assembler->basis, element->cell, work->flows[f], legendre);
        for (int axis = 0; axis < 2; axis++)
            project(count, work->factors[e] + axis * triangle_size(n),
                    work->orders[axis] + n * n - count, legendre, parts[axis][f]);
    }
    for (int axis = 0; axis < 2; axis++)
        work->tails[e][axis] = summarize(2 * n, work->flow_count, parts[axis]);
    return RF_OK;
}

rf_status rfi_measure_tails(rfi_arena *arena, const rf_assembler *assembler, rfi_tail_factors *kept,
                            int flow_count, double *const *flows, rfi_tail (**tails)[2])
{
    const size_t count = assembler->basis->cells.count;
    const int n = assembler->basis->degree + 1;
    survey work = {.assembler = assembler, .flows = flows, .flow_count = flow_count};
    RFI_NEW(arena, work.tails, count);
    RFI_NEW_RAW(&kept->arena, work.factors, count);
    for (size_t e = 0; e < count; e++)
        if (assembler->elements[e].origin >= 0)
            work.factors[e] = kept->factors[assembler->elements[e].origin];
        else
            RFI_NEW_RAW(&kept->arena, work.factors[e], 2 * triangle_size(n));
    for (int axis = 0; axis < 2; axis++)
        list_products(n, axis, work.orders[axis]);
    kept->factors = work.factors;
    *tails = work.tails;
    return rfi_for_elements(assembler, survey_element, &work);
}
