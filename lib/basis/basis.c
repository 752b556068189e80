#include "basis/basis.h"

#include "core/parallel.h"

#include <string.h>

/* Enough cells to gather that they repay starting a thread. */
enum { CELLS_PER_THREAD = 256 };

/* Fluid that spans less than this share of a cell is rounding, and no cell is made for it. */
static const double SLIVER = 1e-11;

/* The greatest ratio of a stout body's axes. */
static const double STOUT = 2.5;

static rf_status add_cell(rfi_arena *scratch, rf_basis *basis, int node, rfi_trapezoids parts)
{
    rfi_arena *arena = &basis->object.arena;
    const box2 box = basis->grid.items[node].box;
    const int degree = basis->grid.items[node].degree;
    const size_t terms = (size_t)(degree + 1) * (degree + 1);
    rfi_live_pieces pieces;
    rfi_cell cell = {
        .node = node, .degree = degree, .support = box_empty(), .parts.count = parts.count};
    for (size_t i = 0; i < parts.count; i++)
        cell.support = box_join(cell.support, rfi_trapezoid_box(&parts.items[i]));
    if (!(box_size(cell.support).x > SLIVER * box_size(box).x &&
          box_size(cell.support).y > SLIVER * box_size(box).y))
        return RF_OK;
    cell.whole =
        parts.count == 1 && rfi_trapezoid_is_rectangle(parts.items) &&
        vec_distance(cell.support.low, box.low) + vec_distance(cell.support.high, box.high) == 0;
    RFI_TRY(rfi_structure_select(scratch, basis->structure,
                                 box_padded(cell.support, basis->domain->slack), false, &pieces));
    cell.pieces.count = pieces.count;
    RFI_COPY(arena, cell.pieces.items, pieces.items, pieces.count);
    RFI_COPY(arena, cell.parts.items, parts.items, parts.count);
    RFI_NEW(arena, cell.shapes[0], 2 * terms + RFI_WIDEST);
    cell.shapes[1] = cell.shapes[0] + terms;
    if (!basis->grid.items[node].cell_count++)
        basis->grid.items[node].cell = (int)basis->cells.count;
    basis->degree = degree > basis->degree ? degree : basis->degree;
    RFI_PUSH(arena, basis->cells, cell);
    return RF_OK;
}

bool rfi_is_stout(const rfi_domain *domain, int wall)
{
    const rfi_curve *curve = &domain->arcs[wall].curve;
    const double a = vec_length(curve->a), b = vec_length(curve->b);
    return curve->closed && curve->kind == RFI_CURVE_ELLIPSE && domain->walls[wall].loop > 0 &&
           greater(a, b) < STOUT * lesser(a, b);
}

static bool may_hold_thin_wall(const rfi_domain *domain, box2 box)
{
    RFI_FOR_EACH_MEETING (i, &domain->region.tree, box)
        if (!rfi_is_stout(domain, domain->region.spans.items[i].arc))
            return true;
    return false;
}

static rf_status add_leaf(rfi_arena *scratch, rf_basis *basis, int node)
{
    const rfi_domain *domain = basis->domain;
    rfi_trapezoids parts = {0};
    rfi_pockets pockets = {&parts, 1};
    RFI_TRY(rfi_poll(scratch->context));
    RFI_TRY(rfi_cut_box(scratch, &domain->region, basis->grid.items[node].box, &parts));
    if (parts.count > 1 && domain->options.parts_sides &&
        may_hold_thin_wall(domain, basis->grid.items[node].box))
        RFI_TRY(rfi_find_pockets(scratch, &parts, rfi_pinch(domain), &pockets));
    RFI_FOR_EACH (pocket, pockets)
        RFI_TRY(add_cell(scratch, basis, node, *pocket));
    return RF_OK;
}

/* Depth first, so that cells that are near in the list are near in space. */
static rf_status add_cells(rfi_arena *scratch, rf_basis *basis, int node)
{
    rfi_grid_node *at = &basis->grid.items[node];
    at->cell = -1;
    at->cell_count = 0;
    if (at->axis < 0) {
        rfi_arena_clear(scratch);
        return add_leaf(scratch, basis, node);
    }
    RFI_TRY(add_cells(scratch, basis, at->child));
    return add_cells(scratch, basis, at->child + 1);
}

rf_status rfi_basis_create(const rfi_structure *structure, const rfi_grid *grid, rf_basis **basis)
{
    RFI_OWNED rf_basis *made = NULL;
    RFI_SCRATCH(scratch, structure->object.context);
    RFI_ASSIGN(made, rfi_object_create(structure->object.context, sizeof *made, NULL));
    RFI_HOLD(made, made->structure, structure);
    made->domain = structure->domain;
    made->constant_shapes = ~0U;
    made->grid.count = made->grid.capacity = grid->count;
    RFI_COPY(&made->object.arena, made->grid.items, grid->items, grid->count);
    RFI_TRY(add_cells(scratch, made, 0));
    return RFI_HAND_OVER(made, basis);
}

rf_status rfi_cell_set_unknowns(rf_basis *basis, rfi_cell *cell, int count, const int *splines)
{
    RFI_NEW_RAW(&basis->object.arena, cell->unknowns,
                (size_t)count + cell->pieces.count + basis->domain->free_wells);
    memcpy(cell->unknowns, splines, count * sizeof *splines);
    cell->spline_count = count;
    int *constants = cell->unknowns + count;
    RFI_FOR_EACH (live, cell->pieces) {
        const int constant =
            rfi_piece_trace(basis->domain, &basis->structure->pieces.items[live->piece])->constant;
        if (constant < 0)
            continue;
        live->slot = 0;
        while (live->slot < cell->constant_count &&
               constants[live->slot] != basis->spline_count + constant)
            live->slot++;
        if (live->slot == cell->constant_count)
            constants[cell->constant_count++] = basis->spline_count + constant;
    }
    for (int well = 0; well < basis->domain->free_wells; well++)
        constants[cell->constant_count++] =
            basis->spline_count + rfi_well_constant(basis->domain, well);
    return RF_OK;
}

void rfi_cell_gather(const rf_basis *basis, const rfi_cell *cell, const double *coefficients,
                     double *legendre)
{
    const int n = cell->degree + 1;
    double local[RFI_MAX_TERMS * RFI_MAX_TERMS];
    memset(local, 0, sizeof *local * n * n);
    for (const rfi_term *term = cell->terms, *end = term + cell->term_count; term < end;) {
        const int own = term->local;
        double sum = 0;
        for (; term < end && term->local == own; term++)
            sum += term->weight * coefficients[cell->unknowns[term->index]];
        local[own] = sum;
    }
    RFI_CALL(basis->object.context, rfi_shapes_to_legendre, n, cell->shapes[0], cell->shapes[1],
             local, legendre);
}

typedef struct {
    const rf_basis *basis;
    const double *coefficients;
    double *legendre;
} gathering;

static rf_status gather_cell(void *job, size_t c, const rfi_worker *worker)
{
    const gathering *work = job;
    const rf_basis *basis = work->basis;
    (void)worker;
    rfi_cell_gather(basis, &basis->cells.items[c], work->coefficients,
                    work->legendre + rfi_legendre_offset(basis, c));
    return RF_OK;
}

rf_status rfi_basis_gather(const rf_basis *basis, const double *coefficients, double *legendre)
{
    rf_context *context = basis->object.context;
    const int worthwhile = 1 + (int)(basis->cells.count / CELLS_PER_THREAD);
    return rfi_parallel_for(context, (int)lesser(context->threads, worthwhile), basis->cells.count,
                            gather_cell, &(gathering){basis, coefficients, legendre});
}

void rfi_cell_spread(const rfi_cell *cell, const double *local, double *splines)
{
    memset(splines, 0, cell->spline_count * sizeof *splines);

    for (const rfi_term *term = cell->terms; term < cell->terms + cell->term_count; term++)
        splines[term->index] += term->weight * local[term->local];
}

typedef struct {
    const rfi_cell *cell;
    double distance;
} choice;

static void choose_in_leaf(const rf_basis *basis, const rfi_grid_node *leaf, box2 around,
                           vec2 point, choice *best)
{
    for (int k = 0; k < leaf->cell_count && best->distance > 0; k++) {
        const rfi_cell *cell = &basis->cells.items[leaf->cell + k];
        const double distance =
            box_meets(cell->support, around) ? rfi_pocket_distance(&cell->parts, point) : INFINITY;
        if (distance < best->distance)
            *best = (choice){cell, distance};
    }
}

const rfi_cell *rfi_basis_locate(const rf_basis *basis, vec2 point)
{
    const rfi_grid_node *leaf = rfi_grid_locate(&basis->grid, point, false, false);
    if (leaf->cell_count == 1 && basis->cells.items[leaf->cell].whole &&
        box_holds(leaf->box, point))
        return &basis->cells.items[leaf->cell];
    /* A point of the boundary may fall just into a leaf on the wall's other side. */
    const box2 around =
        box_around(point, 2 * basis->domain->slack + 2 * SLIVER * box_extent(leaf->box));
    const bool inside = box_holds(leaf->box, around.low) && box_holds(leaf->box, around.high);
    if (inside && leaf->cell_count == 1)
        return box_meets(basis->cells.items[leaf->cell].support, around)
                   ? &basis->cells.items[leaf->cell]
                   : NULL;
    choice best = {NULL, INFINITY};
    choose_in_leaf(basis, leaf, around, point, &best);
    for (int k = 0; k < 4 && !inside; k++)
        choose_in_leaf(basis, rfi_grid_locate(&basis->grid, box_corner(around, k), false, false),
                       around, point, &best);
    return best.cell;
}

const rfi_cell *rfi_basis_enclosing(const rf_basis *basis, const rfi_cell *cell)
{
    const rfi_grid_node *leaf =
        rfi_grid_locate(&basis->grid, box_center(cell->support), false, false);
    if (leaf->cell_count == 1)
        return &basis->cells.items[leaf->cell];
    choice best = {NULL, INFINITY};
    choose_in_leaf(basis, leaf, leaf->box, rfi_pocket_point(&cell->parts), &best);
    return best.cell;
}

rf_status rfi_basis_prepare(const rf_problem *problem, int degree, int least_degree,
                            rfi_domain_options options, rfi_structure **structure)
{
    rf_context *context = problem->object.context;
    RFI_REQUIRE(context, degree >= least_degree && degree <= RFI_MAX_DEGREE,
                "degree is %d; it must be from %d to %d", degree, least_degree, RFI_MAX_DEGREE);
    RFI_CHECK(
        context, problem->layout->extent == RFI_BOUNDED || options.reach_upstream > 0,
        RF_ERROR_UNSUPPORTED,
        "this kind of basis needs a bounded region; use an hp basis, or solve to a tolerance");
    RFI_OWNED rfi_domain *domain = NULL;
    RFI_TRY(rfi_domain_create(problem, options, &domain));
    return rfi_structure_create(domain, structure);
}

void rf_basis_release(rf_basis *basis)
{
    rfi_release(basis);
}

size_t rf_basis_size(const rf_basis *basis)
{
    return basis ? (size_t)rfi_basis_size(basis) : 0;
}

size_t rf_basis_constant_count(const rf_basis *basis)
{
    return basis ? (size_t)basis->domain->constant_count : 0;
}

int rf_basis_degree(const rf_basis *basis)
{
    return basis ? basis->degree : 0;
}

size_t rf_basis_cell_count(const rf_basis *basis)
{
    return basis ? basis->cells.count : 0;
}

rf_status rf_basis_cells(const rf_basis *basis, double *x, double *y)
{
    RFI_CONTEXT_OF(basis, context);
    RFI_REQUIRE_POINTER(context, x);
    RFI_REQUIRE_POINTER(context, y);
    for (size_t i = 0; i < 4 * basis->cells.count; i++)
        vec_store(
            rfi_to_user(basis->domain,
                        box_corner(rfi_cell_box(basis, &basis->cells.items[i / 4]), (int)(i % 4))),
            x, y, i);
    return RF_OK;
}
