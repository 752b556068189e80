#include "basis/grid.h"

/* The share of an interval that a cut takes off towards a pole. */
static const double GRADING = 0.3;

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
    size_t low = 0, high = sorted->count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (sorted->items[middle] < value)
            low = middle + 1;
        else
            high = middle;
    }
    const double below = low ? sorted->items[low - 1] : -INFINITY,
                 above = low < sorted->count ? sorted->items[low] : INFINITY;
    return value - below <= (above - value) * (1 + 1e-9) ? below : above;
}

static bool is_pole(const rfi_cut_rule *rule, int axis, double value, double length)
{
    return fabs(nearest_value(&rule->poles[axis], value) - value) <= 1e-9 * length + 1e-14;
}

double rfi_cut_position(const rfi_cut_rule *rule, int axis, double low, double high)
{
    const double length = high - low, middle = (low + high) / 2;
    /* Halfway in a coordinate that is logarithmic far from the bodies. */
    if (rule->unbounded && greater(-low, high) > 2)
        return sinh((asinh(2 * low) + asinh(2 * high)) / 2) / 2;
    const double mark = nearest_value(&rule->marks[axis], middle);
    if (fabs(mark - middle) < 0.3712 * length)
        return mark;
    const int towards = is_pole(rule, axis, high, length) - is_pole(rule, axis, low, length);
    return middle + towards * (0.5 - GRADING) * length;
}

rf_status rfi_grid_halve(rfi_arena *arena, rfi_grid *grid, const rfi_cut_rule *rule, int node,
                         int axis)
{
    const box2 box = grid->items[node].box;
    return rfi_grid_split(
        arena, grid, node, axis,
        rfi_cut_position(rule, axis, vec_axis(box.low, axis), vec_axis(box.high, axis)));
}

int rfi_worst_corner(const rfi_domain *domain, box2 box)
{
    const box2 around = box_padded(box, 1e-9 * lesser(box_size(box).x, box_size(box).y) + 1e-14);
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
