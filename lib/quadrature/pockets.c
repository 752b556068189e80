#include "quadrature/pockets.h"

#include "core/sets.h"

/* The stretch of the line on which a trapezoid's lower (0) or upper (1) side lies, as its two ends.
 * It is empty if the side is elsewhere. */
static vec2 side_on(const rfi_trapezoid *part, int axis, int side, double level)
{
    const rfi_bound *bound = part->bound;
    if (axis == 0 && part->x[side] == level)
        return (vec2){bound[0].y[side], bound[1].y[side]};
    if (axis == 1 && !bound[side].span && bound[side].y[0] == level && bound[side].y[1] == level)
        return (vec2){part->x[0], part->x[1]};
    return (vec2){INFINITY, -INFINITY};
}

static double overlap(vec2 a, vec2 b)
{
    return lesser(a.y, b.y) - greater(a.x, b.x);
}

bool rfi_pockets_touch(const rfi_trapezoids *lower, const rfi_trapezoids *upper, int axis,
                       double level, double pinch)
{
    RFI_FOR_EACH (below, *lower) {
        const vec2 stretch = side_on(below, axis, 1, level);
        for (size_t k = 0; k < upper->count && stretch.x < stretch.y; k++)
            if (overlap(stretch, side_on(&upper->items[k], axis, 0, level)) > pinch)
                return true;
    }
    return false;
}

rf_status rfi_find_pockets(rfi_arena *arena, const rfi_trapezoids *parts, double pinch,
                           rfi_pockets *pockets)
{
    int *sets, *places;
    RFI_TRY(rfi_sets_create(arena, parts->count, &sets));
    RFI_NEW(arena, places, parts->count);
    for (int i = 0; i < (int)parts->count; i++) {
        const double x = parts->items[i].x[1];
        const vec2 right = side_on(&parts->items[i], 0, 1, x);
        for (int j = 0; j < (int)parts->count; j++)
            if (overlap(right, side_on(&parts->items[j], 0, 0, x)) > pinch)
                rfi_sets_join(sets, i, j);
    }
    *pockets = (rfi_pockets){0};
    for (int i = 0; i < (int)parts->count; i++) {
        const int first = rfi_set_of(sets, i);
        if (first == i) {
            places[i] = (int)pockets->count;
            RFI_PUSH(arena, *pockets, (rfi_trapezoids){0});
        }
        RFI_PUSH(arena, pockets->items[places[first]], parts->items[i]);
    }
    return RF_OK;
}

double rfi_pocket_distance(const rfi_trapezoids *pocket, vec2 point)
{
    double least = INFINITY;
    RFI_FOR_EACH (part, *pocket) {
        const double x = clamp(point.x, part->x[0], part->x[1]), across = fabs(point.x - x);
        if (across < least)
            least = lesser(
                least, across + greater(0, greater(rfi_trapezoid_height(part, 0, x) - point.y,
                                                   point.y - rfi_trapezoid_height(part, 1, x))));
    }
    return least;
}

vec2 rfi_pocket_point(const rfi_trapezoids *pocket)
{
    vec2 best = {NAN, NAN};
    double largest = -1;
    RFI_FOR_EACH (part, *pocket) {
        const rfi_section middle = rfi_trapezoid_section(part, 0.5);
        const double area = middle.dx_ds * fabs(middle.top - middle.bottom);
        if (area > largest) {
            largest = area;
            best = (vec2){middle.x, (middle.bottom + middle.top) / 2};
        }
    }
    return best;
}
