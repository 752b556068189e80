/* A closed curve through points: one spline, or a straight edge, from each corner to the next. */
#include "geometry/outline.h"

/* Points are one within this share of the outline's size, plus so many slacks. */
static const double SAME_SHARE = 1e-8, SAME_SLACKS = 100;

typedef struct {
    rf_geometry *leaf;
    size_t count;  /* of distinct points */
    vec2 *points;  /* twice round, and one more */
    size_t *given; /* the first index of each among the points as given */
    bool *is_corner;
    double slack; /* of rounding */
} chain;

static rf_status measure(rf_context *context, const rfi_outline *outline, box2 *box)
{
    *box = box_empty();
    for (size_t i = 0; i < outline->count; i++) {
        RFI_REQUIRE(context,
                    fabs(outline->x[i]) <= RFI_MAX_LENGTH && fabs(outline->y[i]) <= RFI_MAX_LENGTH,
                    "point %zu is (%g, %g); it must be finite, and at most 1e50 in size", i,
                    outline->x[i], outline->y[i]);
        *box = box_with(*box, (vec2){outline->x[i], outline->y[i]});
    }
    return RF_OK;
}

/* `marks` flags the corners among the points as given, or is NULL. */
static rf_status list_distinct(rfi_arena *scratch, const bool *marks, chain *ring)
{
    const rfi_outline *outline = ring->leaf->outline;
    box2 box;
    RFI_TRY(measure(scratch->context, outline, &box));
    ring->slack = RFI_NOISE * box_extent(box) + RFI_ROUNDOFF / 4 * box_magnitude(box);
    const double same = SAME_SHARE * box_extent(box) + SAME_SLACKS * ring->slack;
    RFI_NEW(scratch, ring->points, 2 * outline->count + 1);
    RFI_NEW(scratch, ring->given, outline->count);
    RFI_NEW(scratch, ring->is_corner, outline->count);
    for (size_t i = 0; i < outline->count; i++) {
        const vec2 point = {outline->x[i], outline->y[i]};
        if (i == 0 || vec_distance(point, ring->points[ring->count - 1]) > same) {
            ring->given[ring->count] = i;
            ring->points[ring->count++] = point;
        }
        ring->is_corner[ring->count - 1] |= marks && marks[i];
    }
    const bool open = vec_distance(ring->points[0], ring->points[ring->count - 1]) > same;
    if (!open && ring->count > 1)
        ring->is_corner[0] |= ring->is_corner[--ring->count];
    RFI_CHECK(scratch->context, ring->count >= 3, RF_ERROR_GEOMETRY,
              "the outline has %zu distinct points; it needs at least 3", ring->count);
    RFI_REQUIRE_SIZE(scratch->context, box_extent(box));
    for (size_t i = 0; i <= ring->count; i++)
        ring->points[ring->count + i] = ring->points[i];
    return marks ? RF_OK
                 : rfi_detect_corners(scratch, ring->count, ring->points, open, ring->is_corner);
}

static bool is_straight(const vec2 *points, size_t count, double slack)
{
    const vec2 chord = vec_sub(points[count - 1], points[0]);
    for (size_t i = 1; i < count; i++)
        if (fabs(vec_cross(chord, vec_sub(points[i], points[0]))) > slack * vec_length(chord) ||
            vec_dot(chord, vec_sub(points[i], points[i - 1])) <= 0)
            return false;
    return true;
}

/* The most that the two splines may differ by between two points, as a share of their distance. */
static const double USABLE_QUINTIC = 0.005, SMOOTH_QUINTIC = 5e-4;

/* Where the points resolve the curve, the quintic is close to the cubic and better. Where they are
 * sparse or rough, it swings wider. */
static bool agree(const rfi_series *cubic, const rfi_series *quintic, const vec2 *points,
                  double share)
{
    for (size_t i = 0; i < cubic->panels.count; i++) {
        const rfi_panel *a = &cubic->panels.items[i], *b = &quintic->panels.items[i];
        const vec2 chord = vec_sub(points[i + 1], points[i]);
        const vec2 p = rfi_panel_point(a, (a->t0 + a->t1) / 2);
        const vec2 q = rfi_panel_point(b, (b->t0 + b->t1) / 2);
        if (!(fabs(vec_cross(chord, vec_sub(p, q))) <= share * vec_dot(chord, chord)))
            return false;
    }
    return true;
}

static rf_status add_edge(rfi_arena *scratch, const chain *ring, size_t first, size_t count,
                          bool try_quintic)
{
    rf_geometry *leaf = ring->leaf;
    const vec2 *points = ring->points + first;
    const bool periodic = !leaf->outline->corners.count;
    rfi_curve curve = rfi_curve_segment(points[0], points[count - 1]);
    if (!is_straight(points, count, ring->slack)) {
        rfi_series cubic, quintic, *kept;
        RFI_TRY(rfi_interpolate(scratch, (int)count, points, 3, periodic, &cubic));
        if (try_quintic)
            RFI_TRY(rfi_interpolate(scratch, (int)count, points, 5, periodic, &quintic));
        const rfi_series *best =
            try_quintic && agree(&cubic, &quintic, points, USABLE_QUINTIC) ? &quintic : &cubic;
        RFI_COPY(&leaf->object.arena, kept, best, 1);
        RFI_COPY(&leaf->object.arena, kept->panels.items, best->panels.items, count - 1);
        kept->simple_loop = leaf;
        kept->rough = best == &cubic || !agree(&cubic, &quintic, points, SMOOTH_QUINTIC);
        curve = rfi_curve_of_series(kept);
    }
    leaf->outline->arcs[leaf->edges.count] = (rfi_arc){curve, points[0], points[count - 1], 0};
    RFI_PUSH(&leaf->object.arena, leaf->edges, (rfi_edge){curve, leaf->edges.count, RFI_NO_SIDE});
    return RF_OK;
}

static rf_status add_edges(rfi_arena *scratch, const chain *ring, bool try_quintic)
{
    ring->leaf->edges.count = 0;
    if (!ring->leaf->outline->corners.count)
        return add_edge(scratch, ring, 0, ring->count + 1, try_quintic);
    for (size_t first = 0; first < ring->count; first++) {
        if (!ring->is_corner[first])
            continue;
        size_t last = first + 1;
        while (!ring->is_corner[last < ring->count ? last : last - ring->count])
            last++;
        RFI_TRY(add_edge(scratch, ring, first, last - first + 1, try_quintic));
    }
    return RF_OK;
}

typedef RFI_LIST(vec2) polyline;

/* Without the end point. It is finer towards the ends, where the sides of a cusp may just cross. */
static rf_status flatten(rfi_arena *scratch, const rfi_curve *curve, polyline *line)
{
    static const double fractions[] = {0,   1.0 / 256, 1.0 / 16,  0.25,
                                       0.5, 0.75,      15.0 / 16, 255.0 / 256};
    if (curve->kind == RFI_CURVE_LINE) {
        RFI_PUSH(scratch, *line, curve->origin);
        RFI_PUSH(scratch, *line, rfi_curve_point(curve, 0.5));
        return RF_OK;
    }
    for (size_t i = 0; i < curve->series->panels.count; i++) {
        const rfi_panel *panel = &curve->series->panels.items[i];
        for (int k = 0; k < 8; k++)
            if ((i == 0 || (k != 1 && k != 2)) && (i + 1 == curve->series->panels.count || k < 6))
                RFI_PUSH(
                    scratch, *line,
                    rfi_curve_point(curve, panel->t0 + fractions[k] * (panel->t1 - panel->t0)));
    }
    return RF_OK;
}

/* Finds the orientation, and a point where the curve meets itself, or else NaN. */
static rf_status survey(rfi_arena *scratch, const chain *ring, vec2 *crossing)
{
    polyline line = {0};
    rfi_curve *segments;
    box2 *boxes;
    rfi_box_tree tree;
    double twice_area = 0;
    for (size_t i = 0; i < ring->leaf->edges.count; i++)
        RFI_TRY(flatten(scratch, &ring->leaf->edges.items[i].curve, &line));
    RFI_NEW_RAW(scratch, segments, line.count);
    RFI_NEW_RAW(scratch, boxes, line.count);
    for (size_t i = 0; i < line.count; i++) {
        const vec2 from = line.items[i], to = line.items[(i + 1) % line.count];
        segments[i] = rfi_curve_segment(from, to);
        boxes[i] = box_with(box_around(from, ring->slack), to);
        twice_area += vec_cross(vec_sub(from, line.items[0]), segments[i].a);
    }
    ring->leaf->outline->clockwise = twice_area < 0;
    RFI_TRY(rfi_box_tree_build(scratch, line.count, boxes, &tree));
    *crossing = (vec2){NAN, NAN};
    for (size_t i = 0; i < line.count && isnan(crossing->x); i++)
        RFI_FOR_EACH_MEETING (j, &tree, boxes[i])
            if ((size_t)j > i + 1 && (size_t)j + 1 < line.count + i &&
                rfi_segments_meet(&segments[i], &segments[j], ring->slack))
                *crossing = vec_length(segments[i].a) < vec_length(segments[j].a) ? line.items[i]
                                                                                  : line.items[j];
    return RF_OK;
}

static rf_status build_curve(rfi_arena *scratch, const chain *ring)
{
    vec2 crossing = {0, 0};
    for (int attempt = 0; attempt < 2 && !isnan(crossing.x); attempt++) {
        RFI_TRY(add_edges(scratch, ring, attempt == 0));
        RFI_TRY(survey(scratch, ring, &crossing));
    }
    RFI_CHECK(scratch->context, isnan(crossing.x), RF_ERROR_GEOMETRY,
              "the outline crosses or touches itself near (%g, %g); list the points in order round "
              "it, and where they are sparse, add more or mark the corners",
              crossing.x, crossing.y);
    return RF_OK;
}

static rf_status build(rfi_arena *scratch, rf_geometry *leaf, size_t count, const double *x,
                       const double *y, const bool *marks)
{
    rfi_arena *arena = &leaf->object.arena;
    rfi_outline *outline;
    chain ring = {.leaf = leaf};
    RFI_NEW(arena, outline, 1);
    leaf->outline = outline;
    outline->count = count;
    RFI_COPY(arena, outline->x, x, count);
    RFI_COPY(arena, outline->y, y, count);
    RFI_TRY(list_distinct(scratch, marks, &ring));
    leaf->hash = rfi_hash_doubles(rfi_hash_doubles(leaf->hash, count, x), count, y);
    for (size_t i = 0; i < ring.count; i++)
        if (ring.is_corner[i]) {
            RFI_PUSH(arena, outline->corners, ring.given[i]);
            leaf->hash = rfi_hash_mix(leaf->hash, i);
        }
    RFI_NEW(arena, outline->arcs, outline->corners.count + 1);
    RFI_TRY(build_curve(scratch, &ring));
    return rfi_figure_attach(leaf, outline->arcs, outline->clockwise);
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
    RFI_OWNED rf_geometry *leaf = NULL;
    RFI_TRY(rfi_node_create(context, RFI_IMPLICIT, NULL, NULL, &leaf));
    RFI_TRY(build(scratch, leaf, count, x, y, marks));
    return RFI_HAND_OVER(leaf, shape);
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
    RFI_TRY(measure(scratch->context, given, &box));
    RFI_NEW(scratch, x, given->count);
    RFI_NEW(scratch, y, given->count);
    for (size_t i = 0; i < given->count; i++) {
        x[i] = (given->x[i] - box.low.x) / box_size(box).x;
        y[i] = given->y[i] / box_size(box).x;
    }
    return rf_geometry_outline(scratch->context, given->count, x, y, given->corners.count,
                               given->corners.count ? given->corners.items : &none, shape);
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
