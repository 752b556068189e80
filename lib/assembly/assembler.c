#include "assembly/assembler.h"

#include <string.h>

/* Times the tolerance asked for; a rule usually does much better than it promises. */
static const double LOOSEST_REUSED = 3;

/* Starting a thread costs about as much as a pass over this many points. */
enum { POINTS_PER_THREAD = 8000 };

static void finalize(void *self)
{
    const rf_assembler *assembler = self;
    for (int i = 0; i < assembler->arena_count; i++)
        rfi_arena_free(&assembler->arenas[i]);
}

typedef struct {
    const rf_assembler *assembler, *coarser;
    rfi_errand errand;
} building;

/* Refinement only appends nodes, so a cell that was not cut has the same node in both grids. */
static int reusable_element(const building *work, const rfi_cell *cell)
{
    const rf_assembler *coarser = work->coarser;
    if (!coarser || (size_t)cell->node >= coarser->basis->grid.count)
        return -1;
    const int first = coarser->basis->grid.items[cell->node].cell,
              origin = first + rfi_cell_rank(work->assembler->basis, cell);
    const double loosest = LOOSEST_REUSED * work->assembler->tolerance;
    return first >= 0 && coarser->elements[origin].cell->degree == cell->degree &&
                   coarser->elements[origin].tolerance <= loosest
               ? origin
               : -1;
}

/* The first item is the errand. */
static rf_status build_element(void *job, size_t item, const rfi_worker *worker)
{
    const building *work = job;
    if (item-- == 0)
        return work->errand.run ? work->errand.run(work->errand.job) : RF_OK;
    const rf_assembler *assembler = work->assembler;
    const rfi_cell *cell = &assembler->basis->cells.items[item];
    rfi_arena *arena = &assembler->arenas[worker->index];
    rfi_element *element = &assembler->elements[item];
    const int origin = reusable_element(work, cell);
    if (origin < 0)
        return rfi_element_build(arena, worker->scratch, assembler->basis, cell, assembler->tolerance,
                                 element);
    RFI_TRY(rfi_element_copy(arena, &work->coarser->elements[origin], cell, element));
    element->origin = origin;
    return RF_OK;
}

/* All at once and on the caller's thread, as it may call the user back. */
static rf_status sample_source(rf_assembler *assembler)
{
    RFI_SCRATCH(scratch, assembler->object.context);
    const rfi_element *const end = assembler->elements + assembler->basis->cells.count;
    const size_t count = assembler->point_count,
                 rows = (size_t)rfi_source_rows(assembler->basis->domain);
    vec2 *points;
    double *values;
    RFI_NEW_RAW(scratch, points, count);
    RFI_NEW_RAW(scratch, values, rows * count);
    for (const rfi_element *element = assembler->elements; element < end; element++)
        for (size_t i = 0; i < element->real_count; i++)
            *points++ = (vec2){element->points.x[i], element->points.y[i]};
    RFI_TRY(rfi_sample_source(assembler->basis->domain, count, points - count, values));
    for (size_t i = 0; i < count; i++)
        assembler->largest_source =
            greater(assembler->largest_source,
                    vec_length((vec2){values[i], rows > 1 ? values[count + i] : 0}));
    for (rfi_element *element = assembler->elements; element < end;
         values += element++->real_count) {
        RFI_NEW(&assembler->object.arena, element->source, rows * element->points.count);
        for (size_t row = 0; row < rows; row++)
            memcpy(element->source + row * element->points.count, values + row * count,
                   element->real_count * sizeof *values);
    }
    return RF_OK;
}

rf_status rfi_assembler_build(const rf_assembler *coarser, const rf_basis *basis,
                              double tolerance, rfi_errand errand, rf_assembler **assembler)
{
    RFI_OWNED rf_assembler *made = NULL;
    RFI_ASSIGN(made, rfi_object_create(basis->object.context, sizeof *made, finalize));
    RFI_HOLD(made, made->basis, basis);
    made->tolerance = tolerance;
    rf_context *context = made->object.context;
    const size_t count = basis->cells.count;
    const int threads = context->threads;
    RFI_NEW(&made->object.arena, made->elements, count);
    RFI_NEW(&made->object.arena, made->arenas, (size_t)threads);
    for (; made->arena_count < threads; made->arena_count++)
        made->arenas[made->arena_count].context = context;
    RFI_TRY(rfi_parallel_for(context, threads, 1 + count, build_element,
                             &(building){made, coarser, errand}));
    for (size_t e = 0; e < count; e++)
        made->point_count += made->elements[e].real_count;
    if (rfi_source_rows(basis->domain))
        RFI_TRY(sample_source(made));
    return RFI_HAND_OVER(made, assembler);
}

rf_status rfi_assembler_create(const rf_basis *basis, double tolerance, rf_assembler **assembler)
{
    return rfi_assembler_build(NULL, basis, tolerance, (rfi_errand){0}, assembler);
}

rf_status rf_assembler_create(const rf_basis *basis, double quadrature_tolerance,
                              rf_assembler **assembler)
{
    RFI_CREATE_FROM(basis, context, assembler);
    RFI_REQUIRE(context,
                quadrature_tolerance == 0 ||
                    (quadrature_tolerance >= 1e-14 && quadrature_tolerance <= 1e-2),
                "quadrature_tolerance is %g; it must be from 1e-14 to 1e-2, or 0",
                quadrature_tolerance);
    return rfi_assembler_create(
        basis, quadrature_tolerance > 0 ? quadrature_tolerance : pow(10, -3 - basis->degree),
        assembler);
}

size_t rfi_assembler_bytes(const rf_assembler *assembler)
{
    size_t bytes = assembler->object.arena.bytes + assembler->basis->object.arena.bytes;
    for (int i = 0; i < assembler->arena_count; i++)
        bytes += assembler->arenas[i].bytes;
    return bytes;
}

rf_status rfi_for_elements(const rf_assembler *assembler, rfi_task task, void *job)
{
    rf_context *context = assembler->object.context;
    const size_t worthwhile = 1 + assembler->point_count / POINTS_PER_THREAD;
    const int threads = context->threads;
    return rfi_parallel_for(context, (size_t)threads < worthwhile ? threads : (int)worthwhile,
                            assembler->basis->cells.count, task, job);
}

void rf_assembler_release(rf_assembler *assembler)
{
    rfi_release(assembler);
}

size_t rf_assembler_size(const rf_assembler *assembler)
{
    return assembler ? rf_basis_size(assembler->basis) : 0;
}

double rf_assembler_length_unit(const rf_assembler *assembler)
{
    return assembler ? assembler->basis->domain->length : NAN;
}

size_t rf_assembler_point_count(const rf_assembler *assembler)
{
    return assembler ? assembler->point_count : 0;
}

rf_status rf_assembler_points(const rf_assembler *assembler, double *x, double *y, double *weights)
{
    RFI_CONTEXT_OF(assembler, context);
    RFI_REQUIRE_POINTER(context, x);
    RFI_REQUIRE_POINTER(context, y);
    RFI_REQUIRE_POINTER(context, weights);
    const rfi_domain *domain = assembler->basis->domain;
    for (size_t e = 0, point = 0; e < assembler->basis->cells.count; e++) {
        const rfi_element *element = &assembler->elements[e];
        for (size_t i = 0; i < element->real_count; i++, point++) {
            const vec2 at = rfi_to_user(domain, (vec2){element->points.x[i], element->points.y[i]});
            vec_store(at, x, y, point);
            weights[point] = element->measure[i] * square(domain->length);
        }
    }
    return RF_OK;
}
