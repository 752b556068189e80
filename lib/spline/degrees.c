/* Each ring of cells round a corner errs less than the one outside it, so the inner ones can do
 * with a lower degree. All other cells take the new degree, however small their shares: an
 * indicator can be small by chance, and only a change of the basis would show that. */
#include "spline/refine.h"

/* A ring's cell of degree 5 errs by the first times as much as a corner's cell of its size, and two
 * more degrees bring the second factor. Means over random problems, of forces and of the field. */
static const double RING_SHARE[2] = {0.016, 0.005}, RING_DECAY[2] = {0.022, 0.002};

/* The multiples of the threshold at which a ring's cell needs a higher degree, and at which its
 * edges need that of its neighbours too. */
static const double RING_ALLOWANCE = 2, EDGE_ALLOWANCE = 10;

enum { RING_DEGREE = 5 }; /* at which those shares were measured */

typedef struct {
    const rf_basis *basis;
    rfi_aim aim;
    rfi_grid *grid;
    int (*needs)[2]; /* the degree that each node's edges along each axis must keep */
} choosing;

static void raise_to(int *degree, int least)
{
    *degree = least > *degree ? least : *degree;
}

static int ring_degree(const choosing *work, const rfi_cell *parent, const rfi_candidate *cell,
                       box2 box, double allowance)
{
    const double scale = box_extent(box) / box_extent(rfi_cell_box(work->basis, parent));
    double share = (cell->indicator->share[0] + cell->indicator->share[1]) *
                   RING_SHARE[cell->squared] *
                   pow(scale * square((double)parent->degree / RING_DEGREE), cell->order);
    int degree = work->aim.least_degree;
    for (; degree < work->aim.degree && share > allowance * cell->threshold; degree += 2)
        share *= RING_DECAY[cell->squared];
    return degree;
}

/* In the leaves that a cell has become. */
static void raise_leaves(const choosing *work, const rfi_cell *parent, const rfi_candidate *cell,
                         int index)
{
    rfi_grid_node *node = &work->grid->items[index];
    if (node->axis >= 0) {
        raise_leaves(work, parent, cell, node->child);
        raise_leaves(work, parent, cell, node->child + 1);
        return;
    }
    int *needs = work->needs[index];
    for (int axis = 0; axis < 2; axis++) {
        if (cell->corner >= 0)
            raise_to(&needs[axis], ring_degree(work, parent, cell, node->box, EDGE_ALLOWANCE));
        else
            raise_to(&needs[axis], cell->held && cell->indicator->share[axis] <= cell->threshold
                                       ? parent->degree
                                       : work->aim.degree);
        raise_to(&node->degree, needs[axis]);
    }
    if (cell->corner >= 0)
        raise_to(&node->degree, index == parent->node
                                    ? parent->degree
                                    : ring_degree(work, parent, cell, node->box, RING_ALLOWANCE));
}

/* An edge has the lowest degree along it, so a cell must keep up with what its equal or larger
 * neighbours need there. */
static void support_neighbours(const choosing *work, rfi_grid_node *leaf)
{
    for (int k = 0; k < 4; k++) {
        const int axis = k / 2;
        const rfi_grid_node *other = rfi_grid_neighbour(work->grid, leaf->box, axis, k % 2);
        if (vec_axis(box_size(other->box), axis) >= vec_axis(box_size(leaf->box), axis))
            raise_to(&leaf->degree, work->needs[other - work->grid->items][axis]);
    }
}

rf_status rfi_choose_degrees(rfi_arena *arena, const rf_basis *basis, int criterion_count,
                             const rfi_candidate *cells, rfi_aim aim, rfi_grid *grid)
{
    choosing work = {basis, aim, grid};
    RFI_NEW(arena, work.needs, grid->count);
    rfi_grid_set_degree(grid, aim.least_degree);
    for (int k = 0; k < criterion_count; k++)
        RFI_FOR_EACH (cell, basis->cells)
            raise_leaves(&work, cell, cells++, cell->node);
    for (size_t i = 0; i < grid->count; i++)
        if (grid->items[i].axis < 0 && grid->items[i].degree < aim.degree)
            support_neighbours(&work, &grid->items[i]);
    return RF_OK;
}
