/* C1 splines on a locally refined grid: B-splines with every knot repeated degree - 1 times, in a
 * form that makes cells of different sizes easy to join.
 *
 * Along an axis, shapes 0 to 3 are Hermite's cubics for the value and slope at the lower and upper
 * end. The others vanish there with their slopes, and have Legendre polynomials as second
 * derivatives. So a local function belongs to a vertex, an edge or the interior. One that hangs
 * takes its coefficient from the larger cell's edge. An edge has the lowest degree of the cells
 * along it. */
#include "basis/ties.h"

#include <string.h>

enum { HERMITE = RFI_HERMITE_SHAPES, SQUARE = RFI_MAX_TERMS * RFI_MAX_TERMS };

/* A local function's coefficient, as terms whose index is the unknown itself. */
typedef struct {
    int first, count;
} combination;

/* Edges are indexed by the axis that they run along, and then by their side. */
typedef struct {
    int n;
    combination *rows; /* n^2 of them; a vertex's are empty until it is resolved */
    bool edge_resolved[2][2];
} joined_cell;

typedef struct {
    rfi_arena *scratch;
    rf_basis *basis;
    double unit_shapes[RFI_MAX_TERMS + 1][SQUARE]; /* by their number */
    joined_cell *cells;
    rfi_ties ties;
    RFI_LIST(rfi_term) terms;
    rfi_ints latest_terms; /* of each unknown */
} joining;

static void tabulate_unit_shapes(int n, double *shapes)
{
    static const double cubics[HERMITE][HERMITE] = {{0.5, -0.6, 0, 0.1},
                                                    {1.0 / 6, -0.1, -1.0 / 6, 0.1},
                                                    {0.5, 0.6, 0, -0.1},
                                                    {-1.0 / 6, -0.1, 1.0 / 6, 0.1}};
    for (int k = 0; k < HERMITE; k++)
        memcpy(shapes + k * n, cubics[k], sizeof cubics[k]);
    for (int k = HERMITE; k < n; k++) {
        const double upper = 1 / (2.0 * k - 1), lower = 1 / (2.0 * k - 5);
        shapes[k * n + k] = upper;
        shapes[k * n + k - 2] = -upper - lower;
        shapes[k * n + k - 4] = lower;
    }
}

/* The shapes of the interval [low, high], in Legendre polynomials over [from, to]. */
static void restrict_shapes(const joining *join, int n, double low, double high, double from,
                            double to, double *shapes)
{
    double restriction[SQUARE];
    rfi_legendre_restriction(n, ((from - low) + (to - high)) / (high - low),
                             (to - from) / (high - low), restriction);
    rfi_small_product(n, join->unit_shapes[n], restriction, shapes);
    for (int m = 0; m < n; m++) {
        shapes[n + m] *= (high - low) / 2;
        shapes[3 * n + m] *= (high - low) / 2;
    }
}

/* Rewrites a polynomial p over an interval of the given length in that interval's shapes. */
static void to_shapes(const joining *join, int n, double length, double *p)
{
    for (int k = n - 1; k >= HERMITE; k--) {
        const double *shape = join->unit_shapes[n] + k * n;
        p[k] /= shape[k];
        p[k - 2] -= p[k] * shape[k - 2];
        p[k - 4] -= p[k] * shape[k - 4];
    }
    const double even = p[0] + p[2], odd = p[1] + p[3], even_slope = 6 * p[2] / length,
                 odd_slope = (2 * p[1] + 12 * p[3]) / length;
    p[0] = even - odd;
    p[1] = odd_slope - even_slope;
    p[2] = even + odd;
    p[3] = odd_slope + even_slope;
}

static combination *row_at(const joining *join, int cell, int axis, int along, int across)
{
    const joined_cell *own = &join->cells[cell];
    return &own->rows[axis ? along * own->n + across : across * own->n + along];
}

static rf_status new_unknown(joining *join, combination *row)
{
    RFI_CHECK(join->scratch->context, join->basis->spline_count < RFI_MAX_UNKNOWNS, RF_ERROR_LIMIT,
              "the basis has over %d unknowns; make it coarser", RFI_MAX_UNKNOWNS);
    *row = (combination){(int)join->terms.count, 1};
    RFI_PUSH(join->scratch, join->latest_terms, row->first);
    RFI_PUSH(join->scratch, join->terms, (rfi_term){0, join->basis->spline_count++, 1});
    return RF_OK;
}

/* Adds a multiple of `source` to `row`, which is the last in the list of terms. */
static rf_status accumulate(joining *join, combination *row, combination source, double factor)
{
    for (int k = 0; k < source.count && factor != 0; k++) {
        const rfi_term term = join->terms.items[source.first + k];
        int *place = &join->latest_terms.items[term.index];
        if (*place >= row->first) {
            join->terms.items[*place].weight += factor * term.weight;
            continue;
        }
        *place = row->first + row->count++;
        RFI_PUSH(join->scratch, join->terms, (rfi_term){0, term.index, factor * term.weight});
    }
    return RF_OK;
}

static rf_status resolve_vertex(joining *join, int cell, int side_x, int side_y);
static rf_status resolve_edge(joining *join, int cell, int axis, int side);

static box2 box_of(const joining *join, int cell)
{
    return rfi_cell_box(join->basis, &join->basis->cells.items[cell]);
}

/* Takes shapes `first` to `last` along `axis`, on one side of the cell, from a larger edge. */
static rf_status follow_master(joining *join, int cell, int axis, int side, int first, int last,
                               int edge)
{
    const int master = edge / 4, master_side = edge % 2, n = join->ties.edge_shapes[edge];
    for (int end = 0; end < 2; end++)
        RFI_TRY(resolve_vertex(join, master, axis ? master_side : end, axis ? end : master_side));
    RFI_TRY(resolve_edge(join, master, axis, master_side));
    const box2 large = box_of(join, master), small = box_of(join, cell);
    const double from = vec_axis(small.low, axis), to = vec_axis(small.high, axis);
    double weights[SQUARE];
    restrict_shapes(join, n, vec_axis(large.low, axis), vec_axis(large.high, axis), from, to,
                    weights);
    for (int k = 0; k < n; k++)
        to_shapes(join, n, to - from, weights + k * n);
    for (int slope = 0; slope < 2; slope++)
        for (int shape = first; shape <= last && shape < n; shape++) {
            combination row = {(int)join->terms.count, 0};
            for (int k = 0; k < n; k++)
                RFI_TRY(accumulate(join, &row,
                                   *row_at(join, master, axis, k, 2 * master_side + slope),
                                   weights[k * n + shape]));
            *row_at(join, cell, axis, shape, 2 * side + slope) = row;
        }
    return RF_OK;
}

static combination *vertex_row(const joining *join, int vertex, int derivative)
{
    return row_at(join, vertex / 4, 0, (vertex & 2) + derivative / 2,
                  2 * (vertex & 1) + derivative % 2);
}

static rf_status resolve_vertex(joining *join, int cell, int side_x, int side_y)
{
    const int vertex = rfi_vertex_index(cell, side_x, side_y),
              master = join->ties.vertices.masters[vertex];
    if (vertex_row(join, vertex, 0)->count)
        return RF_OK;
    if (master >= 0) {
        const int axis = master / 2 % 2, first = 2 * (axis ? side_y : side_x);
        return follow_master(join, cell, axis, axis ? side_x : side_y, first, first + 1, master);
    }
    for (int derivative = 0; derivative < 4; derivative++) {
        combination *shared = vertex_row(join, join->ties.vertices.firsts[vertex], derivative);
        if (!shared->count)
            RFI_TRY(new_unknown(join, shared));
        *vertex_row(join, vertex, derivative) = *shared;
    }
    return RF_OK;
}

/* The edge that runs along `axis`. */
static rf_status resolve_edge(joining *join, int cell, int axis, int side)
{
    joined_cell *own = &join->cells[cell];
    const int edge = rfi_edge_index(cell, axis, side), first = join->ties.edges.firsts[edge],
              master = join->ties.edges.masters[edge], shapes = join->ties.edge_shapes[edge];
    if (own->edge_resolved[axis][side] || shapes == HERMITE)
        return RF_OK;
    own->edge_resolved[axis][side] = true;
    if (master >= 0)
        return follow_master(join, cell, axis, side, HERMITE, own->n - 1, master);
    for (int shape = HERMITE; shape < shapes; shape++)
        for (int slope = 0; slope < 2; slope++) {
            combination *shared = row_at(join, first / 4, axis, shape, 2 * (first % 2) + slope);
            if (!shared->count)
                RFI_TRY(new_unknown(join, shared));
            *row_at(join, cell, axis, shape, 2 * side + slope) = *shared;
        }
    return RF_OK;
}

static rf_status resolve_cell(joining *join, int cell)
{
    RFI_TRY(rfi_poll(join->scratch->context));
    for (int k = 0; k < 4; k++) {
        RFI_TRY(resolve_vertex(join, cell, k / 2, k % 2));
        RFI_TRY(resolve_edge(join, cell, k / 2, k % 2));
    }
    for (int i = HERMITE; i < join->cells[cell].n; i++)
        for (int j = HERMITE; j < join->cells[cell].n; j++)
            RFI_TRY(new_unknown(join, row_at(join, cell, 0, i, j)));
    return RF_OK;
}

/* `place` is zero for every unknown, before and after. */
static rf_status store_cell(joining *join, int index, int *place, int *listed)
{
    rf_basis *basis = join->basis;
    rfi_cell *cell = &basis->cells.items[index];
    const combination *rows = row_at(join, index, 0, 0, 0);
    const int n = cell->degree + 1, local_count = n * n;
    const box2 box = box_of(join, index);
    int count = 0;
    size_t term_count = 0;
    RFI_TRY(rfi_poll(join->scratch->context));
    for (int k = 0; k < local_count; k++)
        term_count += (size_t)rows[k].count;
    RFI_NEW_RAW(&basis->object.arena, cell->terms, term_count);
    for (int k = 0; k < local_count; k++)
        for (int m = 0; m < rows[k].count; m++) {
            const rfi_term term = join->terms.items[rows[k].first + m];
            if (!place[term.index]) {
                listed[count++] = term.index;
                place[term.index] = count;
            }
            cell->terms[cell->term_count++] = (rfi_term){k, place[term.index] - 1, term.weight};
        }
    for (int k = 0; k < count; k++)
        place[listed[k]] = 0;
    for (int axis = 0; axis < 2; axis++)
        restrict_shapes(join, n, vec_axis(box.low, axis), vec_axis(box.high, axis),
                        vec_axis(cell->support.low, axis), vec_axis(cell->support.high, axis),
                        cell->shapes[axis]);
    return rfi_cell_set_unknowns(basis, cell, count, listed);
}

static rf_status prepare_cells(joining *join)
{
    const rf_basis *basis = join->basis;
    RFI_NEW(join->scratch, join->cells, basis->cells.count);
    for (int cell = 0; cell < (int)basis->cells.count; cell++) {
        joined_cell *own = &join->cells[cell];
        own->n = basis->cells.items[cell].degree + 1;
        RFI_NEW(join->scratch, own->rows, (size_t)own->n * own->n);
    }
    return rfi_find_ties(join->scratch, basis, &join->ties);
}

rf_status rfi_basis_create_hermite(const rfi_structure *structure, const rfi_grid *grid,
                                   rf_basis **basis)
{
    RFI_OWNED rf_basis *made = NULL;
    RFI_TRY(rfi_basis_create(structure, grid, &made));
    RFI_SCRATCH(scratch, made->object.context);
    joining join = {.scratch = scratch, .basis = made};
    int *place, *listed;
    made->is_hermite = true;
    made->constant_shapes = 1U << 0 | 1U << 2; /* the values at the ends */
    for (int n = HERMITE; n <= made->degree + 1; n++)
        tabulate_unit_shapes(n, join.unit_shapes[n]);
    RFI_TRY(prepare_cells(&join));
    for (int cell = 0; cell < (int)made->cells.count; cell++)
        RFI_TRY(resolve_cell(&join, cell));
    RFI_NEW(scratch, place, (size_t)made->spline_count);
    RFI_NEW_RAW(scratch, listed, (size_t)made->spline_count);
    for (int cell = 0; cell < (int)made->cells.count; cell++)
        RFI_TRY(store_cell(&join, cell, place, listed));
    return RFI_HAND_OVER(made, basis);
}
