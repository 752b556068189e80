/* Simple polygons. The formula uses each edge's half-plane once (Dobkin, Guibas, Hershberger and
 * Snoeyink 1988): a chain of edges is split at a vertex of its convex hull, and the halves are
 * intersected if that vertex is convex and united if it is not. */
#include "geometry/figure.h"

/* Past FEW_EDGES, a search among the edges repays a tree of them. */
enum { MAX_VERTICES = 10000, FEW_EDGES = 32 };

/* Angles that are put down to rounding: between parallel directions, and at a vertex that is left
 * out of the formula. COORDINATE_ROUNDING is relative to the largest coordinate. */
static const double PARALLEL = 1e-12, STRAIGHT = 1e-13, COORDINATE_ROUNDING = 1e-15;

/* Of the vertices from first to last, one furthest in `direction`; among equals, near the middle,
 * which keeps the tree of a staircase shallow. */
static size_t extreme_vertex(const vec2 *vertex, size_t first, size_t last, vec2 direction)
{
    size_t best = first;
    for (size_t i = first + 1; i <= last; i++) {
        const vec2 gain = vec_sub(vertex[i], vertex[best]);
        const double advance = vec_dot(gain, direction), slack = PARALLEL * vec_length(gain);
        if (advance > slack || (advance >= -slack && 2 * i <= first + last + 1))
            best = i;
    }
    return best;
}

/* The region to the left of a chain of edges, whose end edges go on for ever. */
typedef struct {
    size_t first, split, last;
    rf_geometry *before; /* the formula up to the split, once it is known */
} chain;

static chain split_chain(const vec2 *v, size_t first, size_t last)
{
    const vec2 entry = vec_unit(vec_sub(v[first + 1], v[first])),
               leave = vec_unit(vec_sub(v[last], v[last - 1]));
    const vec2 bulge = vec_sub(entry, leave);
    const vec2 direction = vec_length(bulge) > RFI_TIE ? vec_unit(bulge) : vec_left(entry);
    return (chain){first, extreme_vertex(v, first + 1, last - 1, direction), last};
}

static rf_status edge_formula(rf_context *context, const vec2 *v, rf_geometry **formula)
{
    const vec2 along = vec_unit(vec_sub(v[1], v[0]));
    return rf_geometry_half_plane(context, v->x, v->y, -along.y, along.x, formula);
}

/* Takes over both halves. */
static rf_status join_halves(const vec2 *v, rf_geometry *before, rf_geometry *after,
                             rf_geometry **formula)
{
    const bool convex = vec_cross(vec_sub(v[0], v[-1]), vec_sub(v[1], v[0])) > 0;
    const rf_status status =
        (convex ? rf_geometry_intersection : rf_geometry_union)(before, after, formula);
    rf_geometry_release(before);
    rf_geometry_release(after);
    return status;
}

/* `open` has room for a chain an edge. It stands in for recursion, as a spiral nests that deep. */
static rf_status join_chains(rf_context *context, const vec2 *v, chain *open, rf_geometry **formula)
{
    rf_status status = RF_OK;
    size_t depth = 1;
    while (depth && status == RF_OK) {
        chain *top = &open[depth - 1];
        if (*formula && top->before) {
            status = join_halves(v + top->split, top->before, *formula, formula);
            depth--;
            continue;
        }
        if (*formula)
            top->before = *formula;
        *formula = NULL;
        const size_t first = top->before ? top->split : top->first,
                     last = top->before ? top->last : top->split;
        if (last == first + 1)
            status = edge_formula(context, v + first, formula);
        else
            open[depth++] = split_chain(v, first, last);
    }
    while (depth)
        rf_geometry_release(open[--depth].before);
    return status;
}

static rf_status build_formula(rf_geometry *leaf, bool clockwise)
{
    RFI_SCRATCH(scratch, leaf->object.context);
    const size_t edges = leaf->edges.count;
    vec2 *vertex; /* counter-clockwise, twice round, with no three in line */
    chain *open;
    size_t count = 0;
    RFI_NEW(scratch, vertex, 2 * edges);
    RFI_NEW(scratch, open, edges);
    for (size_t k = 0; k < edges; k++) {
        const size_t i = clockwise ? edges - 1 - k : k;
        const rfi_curve *before = &leaf->edges.items[(i + edges - 1) % edges].curve,
                        *after = &leaf->edges.items[i].curve;
        if (fabs(vec_angle(before->a, after->a)) > STRAIGHT)
            vertex[count++] = after->origin;
    }
    for (size_t i = 0; i < count; i++)
        vertex[count + i] = vertex[i];
    /* An odd direction, so that the two extremes are corners and not whole edges. */
    const vec2 direction = {0.9310562, 0.3648758};
    const size_t first = extreme_vertex(vertex, 0, count - 1, direction);
    const size_t split =
        extreme_vertex(vertex, first + 1, first + count - 1, vec_scale(-1, direction));
    *open = (chain){first, split, first + count};
    return join_chains(scratch->context, vertex, open, &leaf->a);
}

bool rfi_segments_meet(const rfi_curve *p, const rfi_curve *q, double slack)
{
    const vec2 p1 = vec_add(p->origin, p->a), q1 = vec_add(q->origin, q->a);
    if (!box_meets(box_padded(box_with((box2){p1, p1}, p->origin), slack),
                   box_with((box2){q1, q1}, q->origin)))
        return false;
    if ((vec_cross(p->a, vec_sub(q->origin, p->origin)) > 0) !=
            (vec_cross(p->a, vec_sub(q1, p->origin)) > 0) &&
        (vec_cross(q->a, vec_sub(p->origin, q->origin)) > 0) !=
            (vec_cross(q->a, vec_sub(p1, q->origin)) > 0) &&
        fabs(vec_cross(p->a, q->a)) > PARALLEL * vec_length(p->a) * vec_length(q->a))
        return true;
    return lesser(lesser(rfi_curve_distance(p, q->origin), rfi_curve_distance(p, q1)),
                  lesser(rfi_curve_distance(q, p->origin), rfi_curve_distance(q, p1))) <= slack;
}

static rf_status check_simple(const rf_geometry *leaf, double slack)
{
    const rfi_edge *edges = leaf->edges.items;
    const size_t count = leaf->edges.count;
    const rfi_box_tree *tree = leaf->figure ? &leaf->figure->region.tree : NULL;
    for (size_t i = 0; i < count; i++) {
        const rfi_edge *next = &edges[(i + 1) % count];
        RFI_CHECK(leaf->object.context,
                  fabs(vec_angle(edges[i].curve.a, next->curve.a)) < M_PI - PARALLEL,
                  RF_ERROR_GEOMETRY,
                  "the polygon crosses itself: it doubles back at vertex %zu; remove that vertex",
                  next->number);
        const box2 around = box_padded(rfi_curve_bounds(&edges[i].curve), 2 * slack);
        size_t met = count;
        int cursor = 0;
        for (size_t j = 0;
             (j = tree ? (size_t)rfi_box_tree_next(tree, around, &cursor) : j + 1) < count;)
            if (j > i + 1 && j < met && j + 1 < count + i &&
                rfi_segments_meet(&edges[i].curve, &edges[j].curve, slack))
                met = j;
        RFI_CHECK(leaf->object.context, met == count, RF_ERROR_GEOMETRY,
                  "the polygon crosses itself: edges %zu and %zu meet; list the vertices in order "
                  "round the outline",
                  edges[i].number, edges[met].number);
    }
    return RF_OK;
}

static rf_status index_edges(rf_geometry *leaf)
{
    const rfi_edge *edges = leaf->edges.items;
    rfi_arc *arcs;
    RFI_NEW_RAW(&leaf->object.arena, arcs, leaf->edges.count);
    for (size_t i = 0; i < leaf->edges.count; i++)
        arcs[i] = (rfi_arc){edges[i].curve, edges[i].curve.origin,
                            edges[(i + 1) % leaf->edges.count].curve.origin};
    return rfi_figure_index(leaf, arcs);
}

static rf_status build_polygon(rf_geometry *leaf, size_t count, const double *x, const double *y)
{
    rf_context *context = leaf->object.context;
    box2 box = box_empty();
    for (size_t i = 0; i < count; i++) {
        RFI_REQUIRE(context, fabs(x[i]) <= RFI_MAX_LENGTH && fabs(y[i]) <= RFI_MAX_LENGTH,
                    "vertex %zu is (%g, %g); it must be finite", i, x[i], y[i]);
        box = box_with(box, (vec2){x[i], y[i]});
    }
    const double slack = RFI_NOISE * box_extent(box) + COORDINATE_ROUNDING * box_magnitude(box);
    double twice_area = 0;
    for (size_t i = 0; i < count; i++) {
        const vec2 from = {x[i], y[i]}, to = {x[(i + 1) % count], y[(i + 1) % count]};
        twice_area += vec_cross(vec_sub(from, box.low), vec_sub(to, from));
        if (vec_distance(from, to) > slack)
            RFI_PUSH(&leaf->object.arena, leaf->edges,
                     (rfi_edge){rfi_curve_segment(from, to), i, RFI_NO_SIDE});
    }
    RFI_CHECK(context, leaf->edges.count >= 3, RF_ERROR_GEOMETRY,
              "the polygon has %zu distinct vertices; it needs at least 3", leaf->edges.count);
    RFI_REQUIRE_SIZE(context, box_extent(box));
    if (leaf->edges.count > FEW_EDGES)
        RFI_TRY(index_edges(leaf));
    RFI_TRY(check_simple(leaf, slack));
    leaf->hash = rfi_hash_doubles(rfi_hash_doubles(RFI_POLYGON, count, x), count, y);
    return build_formula(leaf, twice_area < 0);
}

rf_status rf_geometry_polygon(rf_context *context, size_t count, const double *x, const double *y,
                              rf_geometry **shape)
{
    RFI_BEGIN_CREATE(context, context, shape);
    RFI_CHECK(context, count <= MAX_VERTICES, RF_ERROR_LIMIT,
              "the polygon has %zu vertices; the limit is %d", count, MAX_VERTICES);
    RFI_REQUIRE(context, count >= 3, "the polygon has %zu vertices; it needs at least 3", count);
    RFI_REQUIRE_POINTER(context, x);
    RFI_REQUIRE_POINTER(context, y);
    RFI_OWNED rf_geometry *leaf = NULL;
    RFI_TRY(rfi_node_create(context, RFI_POLYGON, NULL, NULL, &leaf));
    RFI_TRY(build_polygon(leaf, count, x, y));
    return RFI_HAND_OVER(leaf, shape);
}

rf_status rf_geometry_rectangle(rf_context *context, double x0, double y0, double x1, double y1,
                                rf_geometry **shape)
{
    RFI_BEGIN_CREATE(context, context, shape);
    RFI_TRY(rfi_require_box(context, x0, y0, x1, y1));
    RFI_TRY(rf_geometry_polygon(context, 4, (double[]){x0, x1, x1, x0}, (double[]){y0, y0, y1, y1},
                                shape));
    for (size_t i = 0; i < 4; i++)
        (*shape)->edges.items[i].side = (rfi_side[]){RFI_BOTTOM, RFI_RIGHT, RFI_TOP, RFI_LEFT}[i];
    return RF_OK;
}
