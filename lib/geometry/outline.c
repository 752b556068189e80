/* The calls that make an outline and read it back, and the ring of its distinct points. */
#include "geometry/outline.h"

/* Points are one within this share of the outline's size, plus so many slacks. */
static const double SAME_SHARE = 1e-8, SAME_SLACKS = 100;

/* An outline narrower than the first share of its extent counts as up to the second figure times
 * wider, or the nose and the camber of a thin airfoil would pass for bulges. */
static const double SLENDER = 0.15, MOST_WIDENING = 4;

/* Twice the area over the perimeter, which is a disc's radius and a slab's thickness. */
static double width_of(const rfi_ring *ring)
{
    double twice_area = 0, perimeter = 0;
    for (const vec2 *p = ring->points; p < ring->points + ring->count; p++) {
        twice_area += vec_cross(vec_sub(*p, ring->points[0]), vec_sub(p[1], *p));
        perimeter += vec_distance(*p, p[1]);
    }
    const double width = fabs(twice_area) / perimeter;
    return clamp(SLENDER * ring->extent, width, MOST_WIDENING * width);
}

/* `marks` flags the corners among the points as given, or is NULL. */
static rf_status list_distinct(rfi_arena *scratch, const rfi_outline *outline, const bool *marks,
                               rfi_ring *ring)
{
    box2 box;
    RFI_TRY(rfi_bound_points(scratch->context, outline->count, outline->x, outline->y, &box));
    ring->slack = RFI_NOISE * box_extent(box) + RFI_ROUNDOFF / 4 * box_magnitude(box);
    const double same = SAME_SHARE * box_extent(box) + SAME_SLACKS * ring->slack;
    RFI_NEW(scratch, ring->points, 2 * outline->count + 1);
    RFI_NEW(scratch, ring->given, outline->count);
    RFI_NEW(scratch, ring->is_corner, outline->count);
    RFI_NEW(scratch, ring->is_straight, outline->count);
    for (size_t i = 0; i < outline->count; i++) {
        const vec2 point = {outline->x[i], outline->y[i]};
        if (i == 0 || vec_distance(point, ring->points[ring->count - 1]) > same) {
            ring->given[ring->count] = i;
            ring->points[ring->count++] = point;
        }
        ring->is_corner[ring->count - 1] |= marks && marks[i];
    }
    ring->open = vec_distance(ring->points[0], ring->points[ring->count - 1]) > same;
    if (!ring->open && ring->count > 1)
        ring->is_corner[0] |= ring->is_corner[--ring->count];
    RFI_CHECK(scratch->context, ring->count >= 3, RF_ERROR_GEOMETRY,
              "the outline has %zu distinct points; it needs at least 3", ring->count);
    RFI_REQUIRE_SIZE(scratch->context, box_extent(box));
    for (size_t i = 0; i <= ring->count; i++)
        ring->points[ring->count + i] = ring->points[i];
    ring->extent = box_extent(box);
    ring->width = width_of(ring);
    return marks ? RF_OK : rfi_detect_corners(scratch, ring);
}

static rf_status build(rfi_arena *scratch, size_t count, const double *x, const double *y,
                       const bool *marks, bool former, rf_geometry **shape)
{
    RFI_OWNED rf_geometry *leaf = NULL;
    RFI_TRY(rfi_node_create(scratch->context, RFI_IMPLICIT, NULL, NULL, &leaf));
    rfi_arena *arena = &leaf->object.arena;
    rfi_outline *outline;
    rfi_ring ring = {0};
    RFI_NEW(arena, outline, 1);
    leaf->outline = outline;
    outline->count = count;
    RFI_COPY(arena, outline->x, x, count);
    RFI_COPY(arena, outline->y, y, count);
    RFI_TRY(list_distinct(scratch, outline, marks, &ring));
    leaf->hash = rfi_hash_doubles(rfi_hash_doubles(leaf->hash, count, x), count, y);
    for (size_t i = 0; i < ring.count; i++)
        if (ring.is_corner[i]) {
            RFI_PUSH(arena, outline->corners, ring.given[i]);
            leaf->hash = rfi_hash_mix(leaf->hash, i);
        }
    outline->ends_in_gap = ring.open && ring.is_corner[0] && ring.is_corner[ring.count - 1];
    RFI_TRY(rfi_outline_draw(leaf, &ring, former));
    return RFI_HAND_OVER(leaf, shape);
}

rf_status rf_geometry_outline(rf_context *context, size_t count, const double *x, const double *y,
                              size_t corner_count, const size_t *corners, rf_geometry **shape)
{
    RFI_BEGIN_CREATE(context, context, shape);
    RFI_CHECK(context, count <= RFI_MAX_OUTLINE_POINTS, RF_ERROR_LIMIT,
              "the outline has %zu points; the limit is %d", count, RFI_MAX_OUTLINE_POINTS);
    RFI_REQUIRE(context, count >= 3, "the outline has %zu points; it needs at least 3", count);
    RFI_REQUIRE_POINTER(context, x);
    RFI_REQUIRE_POINTER(context, y);
    RFI_REQUIRE_ARRAY(context, corners, corner_count);
    RFI_SCRATCH(scratch, context);
    bool *marks = NULL;
    if (corners)
        RFI_NEW(scratch, marks, count);
    for (size_t k = 0; corners && k < corner_count; k++) {
        RFI_REQUIRE(context, corners[k] < count,
                    "corner %zu is point %zu; there are %zu points, which count from 0", k,
                    corners[k], count);
        marks[corners[k]] = true;
    }
    return build(scratch, count, x, y, marks, false, shape);
}

static rf_status require_outline(const rf_geometry *shape)
{
    RFI_CONTEXT_OF(shape, context);
    RFI_REQUIRE(
        context, shape->outline,
        "the shape is not an outline; pass the outline itself, before it is moved or combined");
    return RF_OK;
}

rf_status rf_geometry_outline_unit_chord(const rf_geometry *outline, rf_geometry **shape)
{
    RFI_CREATE_FROM(outline, context, shape);
    RFI_TRY(require_outline(outline));
    RFI_SCRATCH(scratch, context);
    const rfi_outline *given = outline->outline;
    static const size_t none = 0;
    box2 box;
    double *x, *y;
    RFI_TRY(rfi_bound_points(scratch->context, given->count, given->x, given->y, &box));
    RFI_NEW(scratch, x, given->count);
    RFI_NEW(scratch, y, given->count);
    for (size_t i = 0; i < given->count; i++) {
        x[i] = (given->x[i] - box.low.x) / box_size(box).x;
        y[i] = given->y[i] / box_size(box).x;
    }
    return rf_geometry_outline(scratch->context, given->count, x, y, given->corners.count,
                               given->corners.count ? given->corners.items : &none, shape);
}

rf_status rf_geometry_outline_former(const rf_geometry *outline, rf_geometry **shape)
{
    RFI_CREATE_FROM(outline, context, shape);
    RFI_TRY(require_outline(outline));
    if (!rfi_is_redrawn(outline))
        return RFI_HAND_OVER(outline, shape);
    RFI_SCRATCH(scratch, context);
    const rfi_outline *given = outline->outline;
    bool *marks;
    RFI_NEW(scratch, marks, given->count);
    RFI_FOR_EACH (corner, given->corners)
        marks[*corner] = true;
    return build(scratch, given->count, given->x, given->y, marks, true, shape);
}

rf_status rf_geometry_outline_points(const rf_geometry *outline, size_t capacity, double *x,
                                     double *y, size_t *count)
{
    RFI_TRY(require_outline(outline));
    RFI_REQUIRE_POINTER(outline->object.context, count);
    RFI_REQUIRE_ARRAY(outline->object.context, x, capacity);
    RFI_REQUIRE_ARRAY(outline->object.context, y, capacity);
    *count = outline->outline->count;
    for (size_t i = 0; i < capacity && i < *count; i++)
        vec_store((vec2){outline->outline->x[i], outline->outline->y[i]}, x, y, i);
    return RF_OK;
}

rf_status rf_geometry_outline_corners(const rf_geometry *outline, size_t capacity, size_t *corners,
                                      size_t *count)
{
    RFI_TRY(require_outline(outline));
    RFI_REQUIRE_POINTER(outline->object.context, count);
    RFI_REQUIRE_ARRAY(outline->object.context, corners, capacity);
    *count = outline->outline->corners.count;
    for (size_t i = 0; i < capacity && i < *count; i++)
        corners[i] = outline->outline->corners.items[i];
    return RF_OK;
}
