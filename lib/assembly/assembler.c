#include "assembly/assembler.h"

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
    const bool *marks;
} building;

/* Further than its own size from them, a cell sees chi as no sharper than the weight. */
static bool is_near_an_end(const building *work, const rfi_cell *cell)
{
    const rfi_domain *domain = work->assembler->basis->domain;
    const box2 around = box_padded(cell->support, box_extent(cell->support));
    RFI_FOR_EACH_MEETING (i, &domain->region.tree, around) {
        const int wall = domain->region.spans.items[i].arc;
        if (work->marks[wall] != work->marks[domain->walls[wall].previous] &&
            box_holds(around, domain->arcs[wall].start))
            return true;
    }
    return false;
}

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
    const int origin = !work->marks                 ? reusable_element(work, cell)
                       : is_near_an_end(work, cell) ? -1
                                                    : (int)item;
    if (origin < 0)
        return rfi_element_build(arena, worker->scratch, assembler->basis, cell,
                                 assembler->tolerance, work->marks, element);
    RFI_TRY(rfi_element_copy(arena, assembler->basis->domain, &work->coarser->elements[origin],
                             cell, element));
    element->origin = origin;
    return RF_OK;
}

static rf_status build(building work, const rf_basis *basis, double tolerance,
                       rf_assembler **assembler)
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
    work.assembler = made;
    RFI_TRY(rfi_parallel_for(context, threads, 1 + count, build_element, &work));
    for (size_t e = 0; e < count; e++)
        made->point_count += made->elements[e].real_count;
    RFI_FOR_EACH (spike, *(work.coarser ? &work.coarser->spikes : &basis->domain->spikes))
        RFI_PUSH(&made->object.arena, made->spikes, *spike);
    for (rfi_coefficient which = 0; which < RFI_COEFFICIENTS; which++)
        if (rfi_coefficient_rows(basis->domain, which))
            RFI_TRY(rfi_fill_coefficient(made, which));
    if (basis->domain->needs_friction && made->means[RFI_FRICTION] == 0)
        return rfi_refuse_unresisted(context);
    return RFI_HAND_OVER(made, assembler);
}

rf_status rfi_assembler_build(const rf_assembler *coarser, const rf_basis *basis, double tolerance,
                              rfi_errand errand, rf_assembler **assembler)
{
    return build((building){.coarser = coarser, .errand = errand}, basis, tolerance, assembler);
}

rf_status rfi_assembler_for_piece(const rf_assembler *assembler, const bool *marks,
                                  rf_assembler **finer)
{
    return build((building){.coarser = assembler, .marks = marks}, assembler->basis,
                 assembler->tolerance, finer);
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
