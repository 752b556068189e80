#include "basis/grid.h"

/* A cut snaps to a corner that is within this share of the interval from its middle, so the smaller
 * part keeps an eighth. It is no round number, so that a corner of a round geometry is not on the
 * limit. */
static const double SNAP_REACH = 0.3712;

/* Round bodies in the plane, whose size is 1, an interval that reaches past FAR is halved in
 * asinh(x / CORE), which is logarithmic far from them. */
static const double FAR = 2, CORE = 0.5;

rf_status rfi_grid_start(rfi_arena *arena, box2 box, rfi_grid *grid)
{
    *grid = (rfi_grid){0};
    RFI_PUSH(arena, *grid, (rfi_grid_node){.box = box, .axis = -1, .cell = -1});
    return RF_OK;
}

rf_status rfi_grid_split(rfi_arena *arena, rfi_grid *grid, int node, int axis, double at)
{
    rfi_grid_node lower = grid->items[node];
    lower.cell = -1;
    lower.cell_count = 0;
    rfi_grid_node upper = lower;
    *(axis ? &lower.box.high.y : &lower.box.high.x) = at;
    *(axis ? &upper.box.low.y : &upper.box.low.x) = at;
    RFI_PUSH(arena, *grid, lower);
    RFI_PUSH(arena, *grid, upper);
    grid->items[node] =
        (rfi_grid_node){grid->items[node].box, at, axis, (int)grid->count - 2, -1, 0};
    return RF_OK;
}

void rfi_grid_set_degree(rfi_grid *grid, int degree)
{
    for (size_t i = 0; i < grid->count; i++)
        grid->items[i].degree = degree;
}

rf_status rfi_cut_rule_build(rfi_arena *arena, const rfi_domain *domain, rfi_cut_rule *rule)
{
    *rule = (rfi_cut_rule){.unbounded = domain->layout->extent == RFI_PLANE};
    for (int axis = 0; axis < 2; axis++) {
        for (int i = 0; i < domain->wall_count; i++) {
            const double coordinate = vec_axis(domain->arcs[i].start, axis);
            if (domain->walls[i].has_corner)
                RFI_PUSH(arena, rule->marks[axis], coordinate);
            if (rfi_corner_is_singular(&domain->walls[i]))
                RFI_PUSH(arena, rule->poles[axis], coordinate);
        }
        rfi_sort_doubles(rule->marks[axis].items, rule->marks[axis].count);
        rfi_sort_doubles(rule->poles[axis].items, rule->poles[axis].count);
    }
    return RF_OK;
}

/* Of two that are equally near but for rounding, the lower; infinite if there is none. */
static double nearest_value(const rfi_doubles *sorted, double value)
{
    const size_t low = rfi_count_up_to(sorted, value);
    const double below = low ? sorted->items[low - 1] : -INFINITY,
                 above = low < sorted->count ? sorted->items[low] : INFINITY;
    return value - below <= (above - value) * (1 + RFI_TIE) ? below : above;
}

static bool is_pole(const rfi_cut_rule *rule, int axis, double value, double length)
{
    return fabs(nearest_value(&rule->poles[axis], value) - value) <= RFI_TIE * length + RFI_NOISE;
}

static double cut_position(const rfi_cut_rule *rule, box2 box, int axis)
{
    const double low = vec_axis(box.low, axis), high = vec_axis(box.high, axis);
    const double length = high - low, middle = (low + high) / 2;

    if (rule->unbounded && greater(-low, high) > FAR)
        return CORE * sinh((asinh(low / CORE) + asinh(high / CORE)) / 2);
    const double mark = nearest_value(&rule->marks[axis], middle);
    if (fabs(mark - middle) < SNAP_REACH * length)
        return mark;
    const int towards = is_pole(rule, axis, high, length) - is_pole(rule, axis, low, length);
    return middle + towards * (0.5 - RFI_RING_RATIO) * length;
}

rf_status rfi_grid_halve(rfi_arena *arena, rfi_grid *grid, const rfi_cut_rule *rule, int node,
                         int axis)
{
    return rfi_grid_split(arena, grid, node, axis, cut_position(rule, grid->items[node].box, axis));
}

int rfi_worst_corner(const rfi_domain *domain, box2 box)
{
    const box2 around = box_padded(box, RFI_TIE * box_breadth(box) + RFI_NOISE);
    int worst = -1;
    RFI_FOR_EACH_MEETING (i, &domain->region.tree, around) {
        const int wall = domain->region.spans.items[i].arc;
        if (domain->walls[wall].has_corner && box_holds(around, domain->arcs[wall].start) &&
            (worst < 0 ||
             domain->walls[wall].trace->exponent < domain->walls[worst].trace->exponent))
            worst = wall;
    }
    return worst;
}
