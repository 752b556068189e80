#include "quadrature/patch.h"

enum { MAX_MARKS = 8 };

/* Past this ratio of its sides, the part at a corner is cut square: over a slender triangle, the
 * direction from the corner changes too unevenly for Duffy's map. */
static const double SLENDER = 2.5;

/* Corners of the boundary on the trapezoid's vertical sides, in its own square. */
typedef struct {
    rfi_arena *arena;
    const rfi_trapezoid *part;
    vec2 marks[MAX_MARKS];
    int mark_count;
    rfi_patches *patches;
} covering;

static rf_status add_patch(const covering *cover, rfi_patch_kind kind, vec2 origin, vec2 sides)
{
    if (sides.x != 0 && sides.y != 0)
        RFI_PUSH(cover->arena, *cover->patches,
                 (rfi_patch){cover->part, kind, origin, sides, {{0, 0}, {1, 1}}});
    return RF_OK;
}

static vec2 part_point(const rfi_trapezoid *part, vec2 at)
{
    const rfi_section line = rfi_trapezoid_section(part, at.x);
    return (vec2){line.x, line.bottom + at.y * (line.top - line.bottom)};
}

/* Two triangles over a roughly square part at the corner, and plain patches over the rest. */
static rf_status cover_corner(const covering *cover, vec2 corner, vec2 sides)
{
    const vec2 apex = part_point(cover->part, corner);
    const double width =
        vec_distance(apex, part_point(cover->part, (vec2){corner.x + sides.x, corner.y}));
    const double height =
        vec_distance(apex, part_point(cover->part, (vec2){corner.x, corner.y + sides.y}));
    const vec2 near = {sides.x * (width > SLENDER * height ? height / width : 1),
                       sides.y * (height > SLENDER * width ? width / height : 1)};
    RFI_TRY(add_patch(cover, RFI_PATCH_DUFFY_S, corner, near));
    RFI_TRY(add_patch(cover, RFI_PATCH_DUFFY_T, corner, near));
    RFI_TRY(add_patch(cover, RFI_PATCH_PLAIN, (vec2){corner.x + near.x, corner.y},
                      (vec2){sides.x - near.x, sides.y}));
    return add_patch(cover, RFI_PATCH_PLAIN, (vec2){corner.x, corner.y + near.y},
                     (vec2){sides.x, sides.y - near.y});
}

static rf_status cover_box(const covering *cover, box2 box)
{
    const vec2 *found = NULL;
    for (const vec2 *mark = cover->marks; mark < cover->marks + cover->mark_count; mark++) {
        if (!box_holds(box, *mark))
            continue;
        box2 first = box, second = box;
        if (mark->y > box.low.y && mark->y < box.high.y)
            first.high.y = second.low.y = mark->y;
        else if (found && found->x != mark->x)
            first.high.x = second.low.x = box_center(box).x;
        else if (found && found->y != mark->y)
            first.high.y = second.low.y = box_center(box).y;
        else {
            found = mark;
            continue;
        }
        RFI_TRY(cover_box(cover, first));
        return cover_box(cover, second);
    }
    if (!found)
        return add_patch(cover, RFI_PATCH_PLAIN, box.low, box_size(box));
    return cover_corner(cover, *found, vec_scale(2, vec_sub(box_center(box), *found)));
}

rf_status rfi_cover(rfi_arena *arena, const rfi_trapezoid *part, size_t corner_count,
                    const vec2 *corners, rfi_patches *patches)
{
    covering cover = {.arena = arena, .part = part, .patches = patches};
    const double slack = RFI_TIE * box_extent(rfi_trapezoid_box(part)) + RFI_NOISE;
    for (size_t i = 0; i < corner_count; i++)
        for (int side = 0; side < 2 && cover.mark_count < MAX_MARKS; side++) {
            const double bottom = part->bound[0].y[side], top = part->bound[1].y[side],
                         y = corners[i].y;
            /* A side of no height is collapsed already. */
            if (fabs(corners[i].x - part->x[side]) > slack || y < bottom - slack ||
                y > top + slack || top - bottom <= 2 * slack)
                continue;
            cover.marks[cover.mark_count++] =
                (vec2){side, y < bottom + slack ? 0
                             : y > top - slack  ? 1
                                                : (y - bottom) / (top - bottom)};
        }
    return cover_box(&cover, (box2){{0, 0}, {1, 1}});
}

int rfi_patch_line_axis(const rfi_patch *patch)
{
    if (patch->kind != RFI_PATCH_DUFFY_T)
        return 0;
    return rfi_trapezoid_is_rectangle(patch->part) ? 1 : -1;
}

static vec2 square_point(const rfi_patch *patch, double u, double v)
{
    const double s = patch->kind == RFI_PATCH_DUFFY_T ? u * v : u;
    const double t = patch->kind == RFI_PATCH_DUFFY_T   ? u
                     : patch->kind == RFI_PATCH_DUFFY_S ? u * v
                                                        : v;
    return (vec2){patch->origin.x + s * patch->sides.x, patch->origin.y + t * patch->sides.y};
}

void rfi_patch_corners(const rfi_patch *patch, vec2 corners[4])
{
    for (int k = 0; k < 4; k++) {
        const vec2 at = box_corner(patch->range, k);
        corners[k] = part_point(patch->part, square_point(patch, at.x, at.y));
    }
}

void rfi_patch_sweep(const rfi_patch *patch, vec2 sweep[2])
{
    vec2 corners[4];
    rfi_patch_corners(patch, corners);
    for (int axis = 0; axis < 2; axis++) {
        const vec2 one = vec_sub(corners[axis + 1], corners[axis]),
                   other = vec_sub(corners[(axis + 3) % 4], corners[axis + 2]);
        sweep[axis] =
            (vec2){greater(fabs(one.x), fabs(other.x)), greater(fabs(one.y), fabs(other.y))};
    }
}

void rfi_patch_points(const rfi_patch *patch, const rfi_gauss_table *gauss, const int counts[2],
                      double *x, double *y, double *weights)
{
    const rfi_gauss_rule *across = &gauss->rule[counts[0]], *along = &gauss->rule[counts[1]];
    const vec2 size = box_size(patch->range);
    const double scale = fabs(patch->sides.x * patch->sides.y) * size.x * size.y;
    for (int i = 0, point = 0; i < counts[0]; i++) {
        const double u = patch->range.low.x + size.x * across->node[i];
        const double line_weight =
            scale * across->weight[i] * (patch->kind == RFI_PATCH_PLAIN ? 1 : u);
        rfi_section line = {0};
        for (int j = 0; j < counts[1]; j++, point++) {
            const vec2 at = square_point(patch, u, patch->range.low.y + size.y * along->node[j]);
            if (j == 0 || patch->kind == RFI_PATCH_DUFFY_T)
                line = rfi_trapezoid_section(patch->part, at.x);
            x[point] = line.x;
            y[point] = line.bottom + at.y * (line.top - line.bottom);
            weights[point] =
                line_weight * along->weight[j] * line.dx_ds * greater(line.top - line.bottom, 0);
        }
    }
}
