/* Refinement straight towards a target. The effect of a cut is predicted from the degree, or from
 * the exponent of a singular corner, and a threshold is lowered until the predicted sum is met. */
#include "spline/refine.h"

/* Cells at a corner shrink by no more than this in one level, and never below the second. */
static const double DEEPEST_STEP = 1e-5, SMALLEST_CELL = 2e-11;

/* Between two openings the structure does not fix psi. In a cell of size h, rounding then holds it
 * back with a stiffness of about 1e-13 / h^2, which must stay far under the flow's own. */
static const double SMALLEST_FREE_CELL = 1e-5;

/* A corner costs a ring of cells for each factor, so it gets several cells' allowance. */
static const double CORNER_ALLOWANCE = 4;

/* Halving a cell gains 4 for each degree only in the limit. A higher degree gains more than the
 * indicators' cautious decay says. */
static const double GAIN_PER_DEGREE = 3.2;
static const double DEGREE_BONUS = 0.3;

/* A second halving is seldom needed in both halves, so it takes an excess of this many halvings. */
static const double SECOND_HALVING = 1.6;

/* A corner's cell that shrinks at all is at least halved. */
static const double MILDEST_STEP = 0.5;

/* Thresholds are sought between the target and exp(-2 times this) of it, and these rounds of
 * bisection find them to within a few percent. */
static const double THRESHOLD_DEPTH = 5;
enum { THRESHOLD_ROUNDS = 8 };

/* A cell is slender if it is this many times as long as it is wide. */
static const double SLENDER = 1.5;

/* The error of a target lies in few cells, so it is cheap to lower and hard to predict. It is aimed
 * this much lower than the rest, which often spares a level. */
static const double TARGET_MARGIN = 0.7;

/* The rules may leave this share of the error that is aimed at. Where the data are rough, a halving
 * gains them only the second figure, whatever the degree. */
static const double RULES_SHARE = 0.5, ROUGH_GAIN = 3;

typedef struct {
    rfi_arena *arena;
    const rf_basis *basis;
    const rfi_cut_rule *rule;
    rfi_aim aim;
    rfi_grid *grid;
    double gain;          /* of one halving */
    int (*halvings)[2];   /* for each node */
    double *corner_sizes; /* for each wall; 0 leaves its corner alone */
} refinement;

static int halvings_for(const refinement *work, double share, double threshold)
{
    return (share > threshold) + (share > threshold * pow(work->gain, SECOND_HALVING));
}

static double shrinking_for(const rfi_candidate *cell, double threshold)
{
    const double share = cell->share[0] + cell->share[1], allowed = CORNER_ALLOWANCE * threshold;
    return share <= allowed
               ? 1
               : clamp(pow(allowed / share, 1 / cell->order), DEEPEST_STEP, MILDEST_STEP);
}

static double predicted_share(const refinement *work, const rfi_candidate *cell, double threshold)
{
    const double *now = cell->indicator->share;
    if (cell->corner >= 0)
        return lesser(cell->share[0] + cell->share[1], CORNER_ALLOWANCE * threshold);
    if (cell->held && greater(now[0], now[1]) <= threshold)
        return now[0] + now[1];
    double sum = 0;
    for (int axis = 0; axis < 2; axis++) {
        const int count = halvings_for(work, cell->share[axis], threshold);
        sum += count ? lesser(threshold, cell->share[axis] / pow(work->gain, count))
                     : cell->share[axis];
    }
    return sum;
}

static rfi_candidate describe(const refinement *work, const rfi_criterion *criterion, size_t e)
{
    const rfi_cell *own = &work->basis->cells.items[e];
    const rfi_indicator *indicator = &criterion->cells[e];
    rfi_candidate cell = {.indicator = indicator,
                          .corner = rfi_dominant_corner(work->basis, own, indicator),
                          .squared = criterion->squared,
                          .held = own->degree < work->basis->degree};
    /* The cell at the corner itself will have the least degree that it can. */
    const double rise = cell.corner >= 0 ? 0 : (work->aim.degree - own->degree) / 2.0;
    for (int axis = 0; axis < 2; axis++)
        cell.share[axis] =
            indicator->share[axis] * pow(DEGREE_BONUS * indicator->decay[axis], rise);
    if (cell.corner >= 0) {
        const rfi_wall *wall = &work->basis->domain->walls[cell.corner];
        cell.order = (criterion->squared ? 2 : 1) *
                     (lesser(wall->trace->exponent, 1) + lesser(rfi_adjoint_exponent(wall), 1));
    }
    return cell;
}

/* Bisects on the logarithm of every group's threshold at once. */
static rf_status find_thresholds(const refinement *work, int group_count, double target,
                                 rfi_candidate *cells)
{
    rfi_candidate *const end = cells + work->basis->cells.count;
    double *thresholds, *sums, factor = exp(-THRESHOLD_DEPTH);
    RFI_NEW(work->arena, thresholds, (size_t)group_count);
    RFI_NEW(work->arena, sums, (size_t)group_count);
    for (int g = 0; g < group_count; g++)
        thresholds[g] = target * factor;
    for (int round = 0; round < THRESHOLD_ROUNDS; round++) {
        factor = sqrt(factor);
        RFI_TRY(rfi_poll(work->arena->context));
        for (const rfi_candidate *cell = cells; cell < end; cell++)
            sums[cell->indicator->group] +=
                predicted_share(work, cell, thresholds[cell->indicator->group]);
        for (int g = 0; g < group_count; g++) {
            thresholds[g] *= sums[g] > target ? factor : 1 / factor;
            sums[g] = 0;
        }
    }
    /* The bracket's lower end, as by symmetry every cell's share may lie just under its middle. */
    for (rfi_candidate *cell = cells; cell < end; cell++)
        cell->threshold = factor * thresholds[cell->indicator->group];
    return RF_OK;
}

static double smallest_at(const rfi_domain *domain, int corner)
{
    const rfi_wall *wall = &domain->walls[corner];
    return domain->field == RFI_FIELD_PSI && !wall->corner_trace &&
                   wall->trace->order + domain->walls[wall->previous].trace->order == 0
               ? SMALLEST_FREE_CELL
               : SMALLEST_CELL;
}

static rf_status mark_cells(const refinement *work, const rfi_criterion *criterion, double target,
                            rfi_candidate *cells)
{
    RFI_TRY(find_thresholds(work, criterion->group_count,
                            criterion->squared ? square(target) : target, cells));
    for (size_t e = 0; e < work->basis->cells.count; e++) {
        const double threshold = cells[e].threshold;
        for (int axis = 0; axis < 2 && cells[e].corner < 0; axis++) {
            const int count = halvings_for(work, cells[e].share[axis], threshold);
            int *most = &work->halvings[work->basis->cells.items[e].node][axis];
            *most = count > *most ? count : *most;
        }
        if (cells[e].corner >= 0 && shrinking_for(&cells[e], threshold) < 1) {
            double *size = &work->corner_sizes[cells[e].corner];
            const double wanted =
                shrinking_for(&cells[e], threshold) *
                box_extent(rfi_cell_box(work->basis, &work->basis->cells.items[e]));
            *size = greater(smallest_at(work->basis->domain, cells[e].corner),
                            *size > 0 ? lesser(*size, wanted) : wanted);
        }
    }
    return RF_OK;
}

static rf_status mark(const refinement *work, const rfi_criterion *criterion, double target,
                      rfi_candidate *cells)
{
    for (size_t e = 0; e < work->basis->cells.count; e++)
        cells[e] = describe(work, criterion, e);
    return mark_cells(work, criterion, target, cells);
}

static rf_status mark_rough(const refinement *work, const rfi_criterion *criterion, double target)
{
    refinement rough = *work;
    rfi_candidate *cells;
    rough.gain = ROUGH_GAIN;
    RFI_NEW(work->arena, cells, work->basis->cells.count);
    for (size_t e = 0; e < work->basis->cells.count; e++) {
        const rfi_indicator *own = &criterion->cells[e];
        cells[e] = (rfi_candidate){own, {own->share[0], own->share[1]}, .corner = -1};
    }
    return mark_cells(&rough, criterion, target, cells);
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

/* A slender cell that is longer than its neighbours on both sides has a small indicator by chance,
 * and forces its coarseness on them. */
static bool lags_behind(const rfi_grid *grid, box2 box, int axis)
{
    const double length = vec_axis(box_size(box), axis);
    bool lags = length > SLENDER * vec_axis(box_size(box), !axis);
    for (int side = 0; side < 2 && lags; side++)
        lags = vec_axis(box_size(rfi_grid_neighbour(grid, box, axis, side)->box), axis) < length;
    return lags;
}

static rf_status halve_laggards(const refinement *work)
{
    for (size_t i = 0, count = work->grid->count; i < count; i++)
        for (int axis = 0; axis < 2; axis++)
            if (work->grid->items[i].axis < 0 &&
                lags_behind(work->grid, work->grid->items[i].box, axis))
                RFI_TRY(halve(work, (int)i, !axis, axis));
    return RF_OK;
}

/* Makes cells shrink geometrically to `size` at the corner. */
static rf_status grade(const refinement *work, int node, vec2 corner, double size)
{
    const box2 box = work->grid->items[node].box;
    if (box_extent(box) <= size + RFI_GROWTH * box_distance(box, corner))
        return RF_OK;
    if (work->grid->items[node].axis < 0) {
        const rfi_region *region = &work->basis->domain->region;
        if (!rfi_region_cuts(region, box) && !rfi_region_contains(region, box_center(box)))
            return RF_OK;
        const vec2 sides = box_size(box);
        const bool both = rfi_is_quartered(box, corner);
        RFI_TRY(halve(work, node, both || sides.x >= sides.y, both || sides.x < sides.y));
    }
    const int child = work->grid->items[node].child;
    RFI_TRY(grade(work, child, corner, size));
    return grade(work, child + 1, corner, size);
}

rf_status rfi_refine(rfi_arena *arena, const rf_basis *basis, const rfi_cut_rule *rule,
                     const rfi_estimate *estimate, rfi_aim aim, rfi_grid *grid)
{
    const size_t count = basis->cells.count;
    refinement work = {arena, basis, rule, aim, grid, pow(GAIN_PER_DEGREE, aim.degree - 1)};
    rfi_candidate *cells;
    RFI_NEW(arena, work.halvings, basis->grid.count);
    RFI_NEW(arena, work.corner_sizes, (size_t)basis->domain->wall_count);
    RFI_NEW_RAW(arena, cells, estimate->count * count);
    *grid = basis->grid;
    RFI_COPY(arena, grid->items, basis->grid.items, basis->grid.count);
    for (int k = 0; k < estimate->count; k++)
        RFI_TRY(mark(&work, &estimate->criteria[k],
                     (estimate->criteria[k].of_targets ? TARGET_MARGIN : 1) * aim.reduction *
                         estimate->error,
                     cells + k * count));
    if (estimate->of_rules.error > RULES_SHARE * aim.reduction * estimate->error)
        RFI_TRY(
            mark_rough(&work, &estimate->of_rules, RULES_SHARE * aim.reduction * estimate->error));
    RFI_FOR_EACH (cell, basis->cells)
        if (rfi_cell_rank(basis, cell) == 0)
            RFI_TRY(halve(&work, cell->node, work.halvings[cell->node][0],
                          work.halvings[cell->node][1]));
    RFI_TRY(halve_laggards(&work));
    for (int wall = 0; wall < basis->domain->wall_count; wall++)
        if (work.corner_sizes[wall] > 0)
            RFI_TRY(grade(&work, 0, basis->domain->arcs[wall].start, work.corner_sizes[wall]));
    return rfi_choose_degrees(arena, basis, estimate->count, cells, aim, grid);
}
