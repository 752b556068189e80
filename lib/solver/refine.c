/* Refinement straight towards a target. The effect of a cut is predicted from the degree, or from
 * the exponent of a singular corner, and a threshold is lowered until the predicted sum is met. */
#include "solver/estimate.h"

/* Cells at a corner shrink by no more than this in one level, and never below the second. */
static const double DEEPEST_STEP = 1e-5, SMALLEST_CELL = 2e-11;

/* Cell size per unit of distance from a singular corner. */
static const double CORNER_GROWTH = 2.5;

/* Halving a cell gains 4 for each degree only in the limit. A higher degree gains more than the
 * indicators' cautious decay says. */
static const double GAIN_PER_DEGREE = 3.2;
static const double DEGREE_BONUS = 0.3;

typedef struct {
    double share[2]; /* at the new degree */
    double order;    /* of the share in the size of a corner cell; 0 in other cells */
    int corner, group;
} candidate;

typedef struct {
    rfi_arena *arena;
    const rf_basis *basis;
    const rfi_cut_rule *rule;
    rfi_grid *grid;
    double gain;          /* of one halving */
    int (*halvings)[2];   /* for each cell */
    double *corner_sizes; /* for each wall; 0 leaves its corner alone */
} refinement;

/* A second halving is seldom needed in both halves, so it takes a clear excess. */
static int halvings_for(const refinement *work, double share, double threshold)
{
    return (share > threshold) + (share > threshold * pow(work->gain, 1.6));
}

/* A corner costs a ring of cells for each factor, so it gets several cells' allowance. */
static double shrinking_for(const candidate *cell, double threshold)
{
    const double share = cell->share[0] + cell->share[1], allowed = 4 * threshold;
    return share <= allowed ? 1 : clamp(pow(allowed / share, 1 / cell->order), DEEPEST_STEP, 0.5);
}

static double predicted_share(const refinement *work, const candidate *cell, double threshold)
{
    if (cell->corner >= 0)
        return lesser(cell->share[0] + cell->share[1], 4 * threshold);
    double sum = 0;
    for (int axis = 0; axis < 2; axis++) {
        const int count = halvings_for(work, cell->share[axis], threshold);
        sum += count ? lesser(threshold, cell->share[axis] / pow(work->gain, count))
                     : cell->share[axis];
    }
    return sum;
}

static rf_status list_candidates(const refinement *work, const rfi_criterion *criterion, int degree,
                                 candidate **cells)
{
    const rf_basis *basis = work->basis;
    RFI_NEW(work->arena, *cells, basis->cells.count);
    for (size_t e = 0; e < basis->cells.count; e++) {
        const rfi_indicator *indicator = &criterion->cells[e];
        candidate *cell = &(*cells)[e];
        cell->group = indicator->group;
        cell->corner = rfi_dominant_corner(basis, &basis->cells.items[e], indicator);
        for (int axis = 0; axis < 2; axis++)
            cell->share[axis] = indicator->share[axis] * pow(DEGREE_BONUS * indicator->decay[axis],
                                                             (degree - basis->degree) / 2.0);
        if (cell->corner < 0)
            continue;
        const rfi_wall *wall = &basis->domain->walls[cell->corner];
        const double flow = lesser(wall->exponent, 1),
                     adjoint = lesser(rfi_adjoint_exponent(wall), 1);
        cell->order = (criterion->squared ? 2 : 1) * (flow + adjoint);
    }
    return RF_OK;
}

/* Bisects on the logarithm of every group's threshold at once. */
static rf_status find_thresholds(const refinement *work, const rfi_criterion *criterion,
                                 const candidate *cells, double target, double **thresholds)
{
    double *sums, factor = exp(-5);
    RFI_NEW(work->arena, *thresholds, (size_t)criterion->group_count);
    RFI_NEW(work->arena, sums, (size_t)criterion->group_count);
    for (int g = 0; g < criterion->group_count; g++)
        (*thresholds)[g] = target * factor;
    for (int round = 0; round < 8; round++) {
        factor = sqrt(factor);
        for (size_t e = 0; e < work->basis->cells.count; e++)
            sums[cells[e].group] += predicted_share(work, &cells[e], (*thresholds)[cells[e].group]);
        for (int g = 0; g < criterion->group_count; g++) {
            (*thresholds)[g] *= sums[g] > target ? factor : 1 / factor;
            sums[g] = 0;
        }
    }
    return RF_OK;
}

static rf_status mark(const refinement *work, const rfi_criterion *criterion, int degree,
                      double target)
{
    candidate *cells;
    double *thresholds;
    RFI_TRY(list_candidates(work, criterion, degree, &cells));
    RFI_TRY(find_thresholds(work, criterion, cells, criterion->squared ? square(target) : target,
                            &thresholds));
    for (size_t e = 0; e < work->basis->cells.count; e++) {
        const double threshold = thresholds[cells[e].group];
        for (int axis = 0; axis < 2 && cells[e].corner < 0; axis++) {
            const int count = halvings_for(work, cells[e].share[axis], threshold);
            work->halvings[e][axis] =
                count > work->halvings[e][axis] ? count : work->halvings[e][axis];
        }
        if (cells[e].corner >= 0 && shrinking_for(&cells[e], threshold) < 1) {
            double *size = &work->corner_sizes[cells[e].corner];
            const double wanted =
                shrinking_for(&cells[e], threshold) *
                box_extent(rfi_cell_box(work->basis, &work->basis->cells.items[e]));
            *size = greater(SMALLEST_CELL, *size > 0 ? lesser(*size, wanted) : wanted);
        }
    }
    return RF_OK;
}

static rf_status halve(const refinement *work, int node, int along_x, int along_y)
{
    const vec2 size = box_size(work->grid->items[node].box);
    along_x = size.x > SMALLEST_CELL ? along_x : 0;
    along_y = size.y > SMALLEST_CELL ? along_y : 0;
    if (!along_x && !along_y)
        return RF_OK;
    const int axis = along_y > along_x || (along_y == along_x && size.y > size.x);
    RFI_TRY(rfi_grid_halve(work->arena, work->grid, work->rule, node, axis));
    const int child = work->grid->items[node].child;
    RFI_TRY(halve(work, child, along_x - !axis, along_y - axis));
    return halve(work, child + 1, along_x - !axis, along_y - axis);
}

/* Makes cells shrink geometrically to `size` at the corner. */
static rf_status grade(const refinement *work, int node, vec2 corner, double size)
{
    const box2 box = work->grid->items[node].box;
    if (box_extent(box) <= size + CORNER_GROWTH * box_distance(box, corner))
        return RF_OK;
    if (work->grid->items[node].axis < 0) {
        const rfi_region *region = &work->basis->domain->region;
        if (!rfi_region_cuts(region, box) && !rfi_region_contains(region, box_center(box)))
            return RF_OK;
        RFI_TRY(rfi_grid_halve(work->arena, work->grid, work->rule, node,
                               box_size(box).y > box_size(box).x));
    }
    const int child = work->grid->items[node].child;
    RFI_TRY(grade(work, child, corner, size));
    return grade(work, child + 1, corner, size);
}

rf_status rfi_refine(rfi_arena *arena, const rf_basis *basis, const rfi_cut_rule *rule,
                     const rfi_estimate *estimate, int degree, double reduction, rfi_grid *grid)
{
    refinement work = {arena, basis, rule, grid, pow(GAIN_PER_DEGREE, degree - 1), NULL, NULL};
    RFI_NEW(arena, work.halvings, basis->cells.count);
    RFI_NEW(arena, work.corner_sizes, (size_t)basis->domain->wall_count);
    *grid = basis->grid;
    RFI_COPY(arena, grid->items, basis->grid.items, basis->grid.count);
    for (int k = 0; k < estimate->count; k++)
        RFI_TRY(mark(&work, &estimate->criteria[k], degree, reduction * estimate->error));
    for (size_t e = 0; e < basis->cells.count; e++)
        RFI_TRY(halve(&work, basis->cells.items[e].node, work.halvings[e][0], work.halvings[e][1]));
    for (int wall = 0; wall < basis->domain->wall_count; wall++)
        if (work.corner_sizes[wall] > 0)
            RFI_TRY(grade(&work, 0, basis->domain->arcs[wall].start, work.corner_sizes[wall]));
    return RF_OK;
}
