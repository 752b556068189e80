/* The first grid. Each feature of the geometry asks for a cell size at a point, and the size
 * allowed grows in proportion to the distance from it. */
#include "basis/grid.h"
#include "basis/layers.h"
#include "basis/streaks.h"
#include "geometry/crossings.h"

enum { MAX_NODES = 4000000 };

/* The sizes that features ask for. A curve asks for CURVE_SIZE radii of curvature, so that a disc
 * fits in one cell, and a smooth corner for as many lengths of its shorter side. In a gap a curve
 * asks for GAP_SIZE times sqrt(gap radius), the length over which the gap changes. The outermost
 * ring of a corner is SIDE_SHARE of its shorter side, and at the usual growth that share of a
 * bounded region or channel is the largest cell. No feature asks for less than LEAST_SIZE, which
 * keeps cells clear of rounding. */
static const double CURVE_SIZE = 2.3, GAP_SIZE = 4, SIDE_SHARE = 0.71, LEAST_SIZE = 1e-11;

/* In the plane, in sizes of the bodies: from FAR_DISTANCE on little accuracy is needed, so the
 * degree falls, and cells are wider in proportion to the distance, by up to MOST_RELAXATION. */
static const double FAR_DISTANCE = 5, MOST_RELAXATION = 3;

/* A cell in the wake may be WAKE_WIDTHS diffusion lengths wide, on top of the bodies' size. They
 * are taken at its upstream side, but at no less than WAKE_STATION of the way to its other side. */
static const double WAKE_WIDTHS = 4, WAKE_STATION = 0.125;

/* A side is too long, or longer than the other, only past this ratio, so that rounding decides no
 * cut. */
static const double CLEARLY_MORE = 1.0001;

/* Sizes need little precision, so a disc is fitted into a gap in few rounds. A circle is the same
 * all round, so one in CIRCLE_STRIDE of its steps gives a feature. */
enum { DISC_ROUNDS = 4, CIRCLE_STRIDE = 4 };

/* The degree rises by the first with each ring round a corner, and falls by the second with each
 * tenfold distance from bodies in the plane. */
static const double DEGREE_PER_LAYER = 0.85, DEGREE_PER_DECADE = 0.45;
/* C1 splines need degree 3. The cell at a corner is CORNER_DEGREES_SPARED under the full degree. */
enum { LEAST_DEGREE = 3, CORNER_DEGREES_SPARED = 2 };

/* A gap g binds psi on its two sides with a stiffness of 1 / g^2 or more. Under this width that
 * drowns, in rounding, the terms that set their common value. */
static const double LEAST_GAP = 5e-7;

/* A spike that the caller points at asks for this many widths, at which a cell's points see it. */
static const double SPIKE_SIZE = 4;

/* At the mouth of a slit, a corner's flow reaches this many widths, however long its walls are. */
static const double MOUTH_WIDTHS = 4;

typedef struct {
    vec2 point;
    double size;
    bool ringed; /* a corner of an hp grid, inside rings of ever smaller cells */
} feature;

typedef struct {
    rfi_arena *arena, *scratch;
    const rfi_domain *domain;
    const rfi_cut_rule *rule;
    rfi_grading grading;
    RFI_LIST(feature) features;
    rfi_box_tree tree;
    rfi_streaks streaks;
    rfi_grid *grid;
} planning;

/* The width of the fluid along a wall's normal, up to `limit`, as the largest disc that fits. */
static double gap_at(const rfi_domain *domain, vec2 point, vec2 normal, double limit)
{
    return 2 * rfi_fit_disc(&domain->region, domain->arcs, point, normal, limit / 2, DISC_ROUNDS)
                   .radius;
}

/* Only closed curves look for gaps, as one that closes at a corner holds no flow. */
static rf_status add_curve_features(planning *plan, int wall)
{
    const rfi_arc *arc = &plan->domain->arcs[wall];
    const int stride = rfi_curve_is_circle(&arc->curve) ? CIRCLE_STRIDE : 1,
              steps = (rfi_curve_steps(&arc->curve) + stride - 1) / stride;
    const double length = rfi_curve_rough_length(&arc->curve);
    for (int i = 0; i < steps; i++) {
        const double t = rfi_curve_at(&arc->curve, (i + 0.5) / steps);
        const vec2 point = rfi_curve_point(&arc->curve, t),
                   normal = vec_left(rfi_curve_tangent(&arc->curve, t));
        const double radius = 1 / greater(fabs(rfi_curve_curvature(&arc->curve, t)), 1 / length);
        double size = CURVE_SIZE * radius;
        if (arc->curve.closed)
            size = lesser(size, GAP_SIZE *
                                    sqrt(radius * gap_at(plan->domain, point, normal, radius / 2)));
        RFI_PUSH(plan->scratch, plan->features, (feature){point, size});
    }
    return RF_OK;
}

/* The shorter of the walls at the corner where this one starts, or less at a narrow mouth. */
static double corner_reach(const rfi_domain *domain, int wall)
{
    const int before = domain->walls[wall].previous;
    const vec2 corner = domain->arcs[wall].start;
    double reach = lesser(rfi_curve_rough_length(&domain->arcs[wall].curve),
                          rfi_curve_rough_length(&domain->arcs[before].curve));
    if (!domain->options.parts_sides || !rfi_corner_is_singular(&domain->walls[wall]))
        return reach;
    RFI_FOR_EACH_MEETING (i, &domain->region.tree, box_around(corner, reach / MOUTH_WIDTHS)) {
        const rfi_span *span = &domain->region.spans.items[i];
        const rfi_curve part = rfi_curve_part(*span->curve, span->t0, span->t1);
        const double t = rfi_curve_nearest(&part, corner);
        const vec2 chord = vec_sub(corner, rfi_curve_point(&part, t));
        if (span->arc != wall && span->arc != before &&
            vec_cross(rfi_curve_tangent(&part, t), chord) > domain->slack)
            reach = lesser(reach, MOUTH_WIDTHS * vec_length(chord));
    }
    return reach;
}

static rf_status find_features(planning *plan)
{
    const int corner_layers = plan->grading.corner_layers;
    const rfi_domain *domain = plan->domain;
    for (int i = 0; i < domain->wall_count; i++) {
        const rfi_wall *wall = &domain->walls[i];
        RFI_TRY(rfi_poll(plan->arena->context));
        if (domain->arcs[i].curve.kind != RFI_CURVE_LINE)
            RFI_TRY(add_curve_features(plan, i));
        if (!wall->has_corner || ((wall->far || domain->walls[wall->previous].far) &&
                                  domain->layout->extent == RFI_PLANE))
            continue;
        const double side = corner_reach(domain, i);
        /* A corner that is not singular still limits the smoothness. It gets half the rings, or
         * none if it is mild. */
        const int layers = rfi_corner_is_singular(wall) ? corner_layers
                           : wall->far || wall->trace->exponent > RFI_MILD_EXPONENT
                               ? 0
                               : corner_layers / 2;
        const double size =
            layers || rfi_corner_is_singular(wall)
                ? greater(SIDE_SHARE * side * pow(RFI_RING_RATIO, layers), LEAST_SIZE)
                : CURVE_SIZE * side;
        RFI_PUSH(plan->scratch, plan->features,
                 (feature){domain->arcs[i].start, size, plan->grading.hp && layers});
    }
    RFI_FOR_EACH (spike, domain->spikes)
        RFI_PUSH(plan->scratch, plan->features,
                 (feature){spike->point, greater(SPIKE_SIZE * spike->width, LEAST_SIZE)});
    box2 *boxes;
    RFI_NEW(plan->scratch, boxes, plan->features.count);
    for (size_t i = 0; i < plan->features.count; i++)
        boxes[i] = box_around(plan->features.items[i].point, 0);
    return rfi_box_tree_build(plan->scratch, plan->features.count, boxes, &plan->tree);
}

/* The distance from the bodies in the plane, in units of FAR_DISTANCE and at least 1. */
static double remoteness(const rfi_domain *domain, box2 box)
{
    const bool plane = domain->layout->extent == RFI_PLANE;
    return plane ? greater(box_distance(box, (vec2){0, 0}) / FAR_DISTANCE, 1) : 1;
}

/* The wake of a body in the plane widens as the root of the distance. */
static double wake_width(const rfi_domain *domain, box2 box, double growth)
{
    if (domain->layout->extent != RFI_PLANE || box.high.x <= 0)
        return INFINITY;
    const double off_axis = greater(0, greater(box.low.y, -box.high.y));
    return 1 +
           WAKE_WIDTHS * growth / RFI_GROWTH *
               sqrt(greater(box.low.x, WAKE_STATION * box.high.x) /
                    (domain->inertia * domain->stream.x)) +
           growth * lesser(remoteness(domain, box), MOST_RELAXATION) * off_axis;
}

static vec2 allowed_size(const planning *plan, box2 box)
{
    const double resolution = plan->grading.resolution, growth = plan->grading.growth,
                 ring_growth = plan->grading.hp ? RFI_GROWTH * resolution : growth;
    double size = plan->domain->layout->extent == RFI_PLANE
                      ? INFINITY
                      : SIDE_SHARE * (growth / RFI_GROWTH) * box_extent(plan->domain->region.box);
    const double range = lesser(size, box_extent(box) * resolution) / lesser(growth, ring_growth);
    RFI_FOR_EACH_MEETING (i, &plan->tree, box_padded(box, range)) {
        const feature *near = &plan->features.items[i];
        size = lesser(size, near->size + (near->ringed ? ring_growth : growth) *
                                             box_distance(box, near->point));
    }
    size *= lesser(remoteness(plan->domain, box), MOST_RELAXATION);
    return vec_scale(1 / resolution,
                     (vec2){size, lesser(size, wake_width(plan->domain, box, growth))});
}

static bool needs_quartering(const planning *plan, box2 box)
{
    if (!plan->grading.hp)
        return false;
    RFI_FOR_EACH_MEETING (i, &plan->tree, box_padded(box, RFI_TOUCHING * box_extent(box)))
        if (plan->features.items[i].ringed && rfi_is_quartered(box, plan->features.items[i].point))
            return true;
    return false;
}

static int axis_across_data(const planning *plan, box2 box)
{
    const int axis = rfi_axis_across_streaks(&plan->streaks, box);
    return axis < 0 && plan->grading.follows_data ? rfi_axis_across_layers(plan->domain, box)
                                                  : axis;
}

static rf_status refine(planning *plan, int node);

static rf_status cut(planning *plan, int node, int axis, bool both_ways)
{
    RFI_TRY(rfi_grid_halve(plan->arena, plan->grid, plan->rule, node, axis));
    const int first = plan->grid->items[node].child;
    for (int child = first; child < first + 2; child++)
        RFI_TRY(both_ways ? cut(plan, child, !axis, false) : refine(plan, child));
    return RF_OK;
}

static rf_status refine(planning *plan, int node)
{
    const box2 box = plan->grid->items[node].box;
    const vec2 allowed = allowed_size(plan, box),
               excess = {box_size(box).x / allowed.x, box_size(box).y / allowed.y};
    const rfi_region *region = &plan->domain->region;
    const bool small_enough = greater(excess.x, excess.y) <= CLEARLY_MORE;
    const int across = small_enough ? axis_across_data(plan, box) : -1;
    if ((small_enough && across < 0) ||
        (!rfi_region_cuts(region, box) && !rfi_region_contains(region, box_center(box))))
        return RF_OK;
    RFI_CHECK(plan->arena->context, plan->grid->count < MAX_NODES, RF_ERROR_LIMIT,
              "the first grid needs over %d cells; simplify the geometry, or lower the resolution",
              MAX_NODES / 2);
    RFI_TRY(rfi_poll(plan->arena->context));
    if (across >= 0)
        return cut(plan, node, across, false);
    /* The longer side first, unless it is short enough already. */
    const int axis = excess.x <= CLEARLY_MORE ||
                     (excess.y > CLEARLY_MORE && box_size(box).y > CLEARLY_MORE * box_size(box).x);
    return cut(plan, node, axis, needs_quartering(plan, box));
}

static void lower_degree(rfi_grid_node *node, double degree)
{
    node->degree = (int)clamp(degree + RFI_TIE, LEAST_DEGREE, node->degree);
}

static void taper_towards(const planning *plan, const feature *corner, int index)
{
    rfi_grid_node *node = &plan->grid->items[index];
    const double reach = box_distance(node->box, corner->point) +
                         (node->axis < 0) * box_extent(node->box),
                 layers = log(greater(1, reach * plan->grading.resolution / corner->size)) /
                          -log(RFI_RING_RATIO),
                 spared = CORNER_DEGREES_SPARED - DEGREE_PER_LAYER * layers;
    if (node->axis < 0)
        lower_degree(node, plan->grading.degree - spared);
    for (int k = 0; k < 2 && node->axis >= 0 && spared > 0; k++)
        taper_towards(plan, corner, node->child + k);
}

static void taper_degrees(const planning *plan)
{
    RFI_FOR_EACH (corner, plan->features)
        if (corner->ringed)
            taper_towards(plan, corner, 0);
    for (size_t i = 0; i < plan->grid->count && plan->domain->layout->extent == RFI_PLANE; i++) {
        rfi_grid_node *node = &plan->grid->items[i];
        const double decades = log10(remoteness(plan->domain, node->box));
        if (node->axis < 0)
            lower_degree(node, plan->grading.degree + 0.5 - DEGREE_PER_DECADE * decades);
    }
}

static rf_status check_gap(rfi_arena *scratch, const rfi_domain *domain, const rfi_span *a,
                           const rfi_span *b)
{
    const rfi_curve pair[2] = {rfi_curve_part(*a->curve, a->t0, a->t1),
                               rfi_curve_part(*b->curve, b->t0, b->t1)};
    rfi_crossings found;
    RFI_TRY(rfi_find_crossings(scratch, 2, pair, NULL, LEAST_GAP, &found));
    RFI_FOR_EACH (cut, found.cuts) {
        const double gap = rfi_curve_distance(&pair[!cut->curve], cut->point);
        const vec2 at = rfi_to_user(domain, cut->point);
        RFI_CHECK(scratch->context, gap > LEAST_GAP, RF_ERROR_GEOMETRY,
                  "two bodies are only %.2g apart at (%g, %g), too near for splines; make them "
                  "touch or overlap, or part them clearly",
                  gap * domain->length, at.x, at.y);
    }
    return RF_OK;
}

static rf_status check_gaps(rfi_arena *scratch, const rfi_domain *domain)
{
    const rfi_span *spans = domain->region.spans.items;
    for (int i = 0; i < (int)domain->region.spans.count; i++) {
        const rfi_wall *wall = &domain->walls[spans[i].arc];
        if (wall->trace->constant < 0)
            continue;
        RFI_FOR_EACH_MEETING (j, &domain->region.tree,
                              box_padded(rfi_span_box(&spans[i]), LEAST_GAP))
            if (domain->walls[spans[j].arc].trace->constant > wall->trace->constant)
                RFI_TRY(check_gap(scratch, domain, &spans[i], &spans[j]));
    }
    return RF_OK;
}

rf_status rfi_grid_from_geometry(rfi_arena *arena, const rfi_domain *domain,
                                 const rfi_cut_rule *rule, rfi_grading grading, rfi_grid *grid)
{
    RFI_SCRATCH(scratch, arena->context);
    planning plan = {arena, scratch, domain, rule, grading, .grid = grid};
    if (rfi_is_viscous(domain->equation))
        RFI_TRY(check_gaps(scratch, domain));
    RFI_TRY(find_features(&plan));
    if (grading.follows_data)
        RFI_TRY(rfi_find_streaks(scratch, domain, &plan.streaks));
    RFI_TRY(rfi_grid_start(arena, domain->region.box, grid));
    RFI_TRY(refine(&plan, 0));
    rfi_grid_set_degree(grid, grading.degree);
    if (grading.hp)
        taper_degrees(&plan);
    return RF_OK;
}
