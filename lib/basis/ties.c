#include "basis/ties.h"

#include "core/sets.h"

typedef struct {
    int member, master;
} hanging;

typedef RFI_LIST(hanging) hangings;

typedef struct {
    rfi_arena *arena;
    const rf_basis *basis;
    int *vertices, *edges; /* as sets */
    hangings hanging_vertices, hanging_edges;
} tying;

static int end_of(int edge, int end)
{
    const int cell = edge / 4, side = edge % 2;
    return edge / 2 % 2 ? rfi_vertex_index(cell, side, end) : rfi_vertex_index(cell, end, side);
}

static bool join_edges(const tying *work, int a, int b)
{
    for (int end = 0; end < 2; end++)
        rfi_sets_join(work->vertices, end_of(a, end), end_of(b, end));
    return rfi_sets_join(work->edges, a, b);
}

static box2 box_of(const tying *work, int cell)
{
    return rfi_cell_box(work->basis, &work->basis->cells.items[cell]);
}

/* The second edge is as long as the first, or longer. */
static rf_status tie(tying *work, int edge, int other)
{
    const int axis = edge / 2 % 2;
    const box2 own = box_of(work, edge / 4), large = box_of(work, other / 4);
    const bool shared[2] = {vec_axis(own.low, axis) == vec_axis(large.low, axis),
                            vec_axis(own.high, axis) == vec_axis(large.high, axis)};
    for (int end = 0; end < 2; end++)
        if (shared[end])
            rfi_sets_join(work->vertices, end_of(edge, end), end_of(other, end));
        else
            RFI_PUSH(work->arena, work->hanging_vertices, (hanging){end_of(edge, end), other});
    if (shared[0] && shared[1])
        rfi_sets_join(work->edges, edge, other);
    else
        RFI_PUSH(work->arena, work->hanging_edges, (hanging){edge, other});
    return RF_OK;
}

static bool is_in_stout_body(const rfi_domain *domain, vec2 point)
{
    return rfi_is_stout(domain, rfi_region_nearest(&domain->region, point).arc);
}

static rf_status tie_side(tying *work, int cell, int axis, int side)
{
    const rf_basis *basis = work->basis;
    const rfi_cell *own = &basis->cells.items[cell];
    const box2 box = box_of(work, cell);
    const rfi_grid_node *leaf = rfi_grid_neighbour(&basis->grid, box, axis, side);
    if (leaf == &basis->grid.items[own->node] ||
        vec_axis(box_size(leaf->box), axis) < vec_axis(box_size(box), axis))
        return RF_OK;
    const bool alone = leaf->cell_count == 1 && basis->grid.items[own->node].cell_count == 1;
    const double level = vec_axis(side ? box.high : box.low, !axis);
    const vec2 middle = axis ? (vec2){level, box_center(box).y} : (vec2){box_center(box).x, level};
    for (int index = leaf->cell; index < leaf->cell + leaf->cell_count; index++) {
        const rfi_cell *other = &basis->cells.items[index];
        if (!basis->domain->options.parts_sides || (own->whole && other->whole) ||
            rfi_pockets_touch(side ? &own->parts : &other->parts,
                              side ? &other->parts : &own->parts, !axis, level,
                              rfi_pinch(basis->domain)) ||
            (alone && is_in_stout_body(basis->domain, middle)))
            RFI_TRY(
                tie(work, rfi_edge_index(cell, axis, side), rfi_edge_index(index, axis, !side)));
    }
    return RF_OK;
}

/* Splines that span walls also join cells that meet only at a vertex. */
static void tie_diagonals(const tying *work, int cell)
{
    const box2 own = box_of(work, cell);
    for (int side_x = 0; side_x < 2; side_x++) {
        const vec2 vertex = {side_x ? own.high.x : own.low.x, own.high.y};
        const rfi_grid_node *leaf = rfi_grid_locate(&work->basis->grid, vertex, !side_x, false);
        if (leaf->cell >= 0 && leaf->box.low.y == vertex.y &&
            (side_x ? leaf->box.low.x : leaf->box.high.x) == vertex.x)
            rfi_sets_join(work->vertices, rfi_vertex_index(cell, side_x, 1),
                          rfi_vertex_index(leaf->cell, !side_x, 0));
    }
}

/* What hangs on two pockets of one leaf, as at the tip of a wall, makes their edges one. Returns
 * whether any were joined. */
static bool choose_masters(const tying *work, const hangings *list, int *sets, int *masters)
{
    bool joined = false;
    for (size_t i = 0; i < 4 * work->basis->cells.count; i++)
        masters[i] = -1;
    RFI_FOR_EACH (each, *list) {
        int *master = &masters[rfi_set_of(sets, each->member)];
        if (*master < 0)
            *master = each->master;
        joined |= join_edges(work, *master, each->master);
    }
    return joined;
}

static void flatten(size_t count, const rfi_tie_list *list)
{
    for (int i = 0; i < (int)count; i++) {
        list->firsts[i] = rfi_set_of(list->firsts, i);
        list->masters[i] = list->masters[list->firsts[i]];
    }
}

static void count_shapes(const rf_basis *basis, const rfi_ties *ties)
{
    const size_t count = 4 * basis->cells.count;
    int *shapes = ties->edge_shapes;
    for (size_t edge = 0; edge < count; edge++)
        shapes[edge] = basis->cells.items[edge / 4].degree + 1;
    for (size_t edge = 0; edge < count; edge++) {
        const int master = ties->edges.masters[edge];
        int *fewest = &shapes[ties->edges.firsts[master < 0 ? (int)edge : master]];
        *fewest = shapes[edge] < *fewest ? shapes[edge] : *fewest;
    }
    for (size_t edge = 0; edge < count; edge++)
        shapes[edge] = shapes[ties->edges.firsts[edge]];
}

rf_status rfi_find_ties(rfi_arena *arena, const rf_basis *basis, rfi_ties *ties)
{
    const size_t count = 4 * basis->cells.count;
    tying work = {arena, basis};
    RFI_TRY(rfi_sets_create(arena, count, &work.vertices));
    RFI_TRY(rfi_sets_create(arena, count, &work.edges));
    *ties = (rfi_ties){{work.vertices}, {work.edges}};
    RFI_NEW_RAW(arena, ties->vertices.masters, count);
    RFI_NEW_RAW(arena, ties->edges.masters, count);
    RFI_NEW_RAW(arena, ties->edge_shapes, count);
    for (int cell = 0; cell < (int)basis->cells.count; cell++) {
        RFI_TRY(rfi_poll(arena->context));
        for (int k = 0; k < 4; k++)
            RFI_TRY(tie_side(&work, cell, k / 2, k % 2));
        if (!basis->domain->options.parts_sides)
            tie_diagonals(&work, cell);
    }
    choose_masters(&work, &work.hanging_edges, work.edges, ties->edges.masters);
    while (choose_masters(&work, &work.hanging_vertices, work.vertices, ties->vertices.masters))
        continue;
    flatten(count, &ties->vertices);
    flatten(count, &ties->edges);
    count_shapes(basis, ties);
    return RF_OK;
}
