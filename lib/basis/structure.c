#include "basis/structure.h"

#include <stdlib.h>

/* Up to this many bodies, every weight is global. Beyond, they fade, to keep the cost linear. */
enum { MAX_GLOBAL_BODIES = 8 };

/* The slopes of omega on bodies. A steep one keeps a body's mark on W near the body, where the
 * cells are small anyway; that matters most for tubes, which are not analytic where they fade. */
static const double BODY_SLOPE = 5, TUBE_BODY_SLOPE = 32;

/* A curve's extension is tried first at this share of the shorter wall at the corner, and then in
 * steps that grow by a share of its opening, which is its clearance over the distance walked. */
static const double FIRST_STEP = 0.05, LEAST_GROWTH = 0.1, GROWTH_PER_OPENING = 0.7;

/* It has come back to the fluid once the opening is under the first, or the second share of what it
 * was at the start. */
static const double LEAST_OPENING = 0.02, CLOSING = 0.3;

/* In radii of a body. Neighbours are sought out to the first gap, and its weight reaches at least
 * the second beyond it. It fades in the third figure times the gap to the third nearest. */
static const double WIDEST_GAP = 3, SHORTEST_FADING = 1.6, FADING_PER_GAP = 2;

/* Between fading bodies, omega levels off at this share of the mean distance over which they fade.
 */
static const double BACKGROUND_SHARE = 0.5;

/* A wall is thin where another lies behind it, within this share of the way to its nearer end. In a
 * blunter wedge the other wall's weight changes no faster than the flow does. */
static const double THIN_WEDGE = 0.3;

/* At a right angle between a slip wall and one without slip, psi is x y^2, and a pin of r^2 leaves
 * Phi smooth. In a wider corner than this, psi falls more slowly, and r suits it better. */
static const double WIDEST_SQUARED_PIN = 0.6 * M_PI;

/* The curve's period, or for an open curve a range that passes the whole region. */
static double full_range(const rfi_domain *domain, const rfi_curve *curve)
{
    if (curve->kind == RFI_CURVE_LINE)
        return 8 * box_extent(domain->region.box) / vec_length(curve->a);
    if (curve->kind == RFI_CURVE_ELLIPSE)
        return 2 * M_PI;
    return curve->series->periodic ? rfi_series_end(curve->series) - rfi_series_start(curve->series)
                                   : 3 * (curve->t1 - curve->t0);
}

/* How far past an end (0 or 1) a wall's curve stays clear of the fluid, in its parameter: 0 if it
 * runs straight into it, and infinite if it never does. It walks on along the curve while
 * the clearance keeps growing with the distance walked. */
static double clear_extension(const rfi_domain *domain, int wall, int end)
{
    const rfi_curve *curve = &domain->arcs[wall].curve;
    const rfi_wall *data = &domain->walls[wall];
    const int neighbour = end ? data->next : data->previous;
    const double limit = (full_range(domain, curve) - (curve->t1 - curve->t0)) / 2;
    if (curve->closed || data->far ||
        (domain->walls[neighbour].far && domain->layout->extent == RFI_CHANNEL) ||
        limit < 1e-9 * (curve->t1 - curve->t0))
        return INFINITY;
    if (domain->walls[end ? neighbour : wall].angle > M_PI - RFI_NEARLY_STRAIGHT)
        return 0;
    const vec2 corner = end ? domain->arcs[wall].end : domain->arcs[wall].start;
    const double shorter = lesser(1, rfi_curve_rough_length(&domain->arcs[neighbour].curve) /
                                         rfi_curve_rough_length(curve));
    double best = 0, widest = 0, first_opening = 0,
           step = lesser(FIRST_STEP * shorter * (curve->t1 - curve->t0), limit / 8);
    while (step < limit) {
        const vec2 point = rfi_curve_point(curve, end ? curve->t1 + step : curve->t0 - step);
        const double clearance = rfi_region_nearest(&domain->region, point).distance;
        const double opening = clearance / vec_distance(point, corner);
        if (opening < greater(LEAST_OPENING, CLOSING * first_opening) ||
            rfi_region_contains(&domain->region, point))
            return best;
        if (first_opening == 0)
            first_opening = opening;
        if (clearance > widest) {
            widest = clearance;
            best = step;
        }
        step *= 1 + greater(LEAST_GROWTH, GROWTH_PER_OPENING * opening);
    }
    return INFINITY;
}

/* Of the curves with a formula, only an ellipse has an omega that behaves all round its outside. No
 * ray from a well misses a wall that surrounds it. */
static bool needs_tubes(const rfi_domain *domain, int wall, bool trimmed)
{
    const rfi_curve *curve = &domain->arcs[wall].curve;
    const rfi_trace *trace = domain->walls[wall].trace;
    return curve->kind != RFI_CURVE_LINE &&
           (curve->exponent == 0 || (curve->exponent != 2 && curve->reversed) ||
            (trace->order > 0 && trace->kind == RFI_DATA_PROFILE) ||
            (trimmed && !rfi_curve_is_circle(curve)) ||
            (trace->order > 0 && domain->wells.count && curve->closed && !curve->reversed));
}

/* All the walls of a loop share a slope, so that W is smooth where they join smoothly. */
static double loop_slope(const rfi_domain *domain, int loop)
{
    const rfi_loop *walls = &domain->loops[loop];
    for (int wall = walls->first; loop > 0 && wall < walls->first + walls->count; wall++)
        if (needs_tubes(domain, wall, walls->count > 1))
            return TUBE_BODY_SLOPE;
    return loop > 0 ? BODY_SLOPE : 1;
}

static bool lies_close_behind(const rfi_domain *domain, const rfi_arc *arc, vec2 point)
{
    const double t = rfi_curve_nearest(&arc->curve, point);
    const vec2 foot = rfi_curve_point(&arc->curve, t);
    const double to_end = lesser(vec_distance(foot, arc->start), vec_distance(foot, arc->end));
    return vec_distance(point, foot) < THIN_WEDGE * to_end &&
           vec_cross(vec_sub(point, foot), rfi_curve_tangent(&arc->curve, t)) >
               RFI_BACK_DEPTH * domain->slack;
}

static bool is_thin(const rfi_domain *domain, int wall)
{
    const rfi_arc *arc = &domain->arcs[wall];
    const vec2 middle = rfi_curve_point_at(&arc->curve, 0.5);
    const box2 around = box_padded(rfi_curve_bounds(&arc->curve),
                                   THIN_WEDGE * rfi_curve_rough_length(&arc->curve) / 2);
    RFI_FOR_EACH_MEETING (i, &domain->region.tree, around) {
        const rfi_span *span = &domain->region.spans.items[i];
        const rfi_curve part = rfi_curve_part(*span->curve, span->t0, span->t1);
        if (span->arc != wall &&
            (lies_close_behind(domain, arc, span->start) ||
             lies_close_behind(domain, arc, rfi_curve_point_at(&part, 0.5)) ||
             lies_close_behind(domain, arc,
                               rfi_curve_point(&part, rfi_curve_nearest(&part, middle)))))
            return true;
    }
    return false;
}

static rf_status add_pieces(rfi_arena *scratch, rfi_structure *structure, rfi_piece piece)
{
    const rfi_domain *domain = structure->domain;
    const rfi_curve *curve = &domain->arcs[piece.wall].curve;
    const double extension[2] = {clear_extension(domain, piece.wall, 0),
                                 clear_extension(domain, piece.wall, 1)};
    const bool trimmed = isfinite(extension[0]) || isfinite(extension[1]);
    RFI_TRY(rfi_poll(scratch->context));
    if (trimmed && domain->options.parts_sides && is_thin(domain, piece.wall))
        piece.back = RFI_BACK_DEPTH * domain->slack;
    if (needs_tubes(domain, piece.wall, trimmed)) {
        /* Past the gap lies the wall itself, with other data. */
        const double gap = full_range(domain, curve) - (curve->t1 - curve->t0),
                     most = domain->options.arcs_overlap || !(gap > 0) ? INFINITY : gap;
        return rfi_add_tubes(scratch, structure, piece,
                             (double[]){lesser(extension[0], most), lesser(extension[1], most)});
    }
    piece.kind = curve->kind == RFI_CURVE_LINE ? RFI_PIECE_LINE : RFI_PIECE_OVAL;
    const double most = trimmed && piece.kind == RFI_PIECE_OVAL
                            ? (2 * M_PI - (curve->t1 - curve->t0)) / 3
                            : INFINITY;
    piece.trim[0] = curve->t0 - lesser(extension[0], most);
    piece.trim[1] = curve->t1 + lesser(extension[1], most);
    /* Far from the bodies W levels off at about 1, and Phi is the disturbance of the stream. */
    if (domain->walls[piece.wall].far && domain->layout->extent == RFI_PLANE)
        piece.scale = 2 / fabs(vec_cross(vec_unit(curve->a), curve->origin));
    RFI_PUSH(&structure->object.arena, structure->pieces, piece);
    return RF_OK;
}

/* At the start (0) or the end (1) of the smooth run of walls that holds this one. They all share
 * it, so that W stays smooth where they join. */
static rfi_pin find_pin(const rfi_domain *domain, int wall, int end)
{
    const rfi_wall *walls = domain->walls;
    int corner = end ? walls[wall].next : wall;
    for (int k = 0; k < domain->loops[walls[wall].loop].count && !walls[corner].holds_fluid &&
                    rfi_is_smooth_joint(&walls[corner]);
         k++)
        corner = end ? walls[corner].next : walls[corner].previous;
    const int before = walls[corner].previous;
    if (!walls[corner].holds_fluid)
        return (rfi_pin){0};
    return (rfi_pin){domain->arcs[corner].start,
                     lesser(1, lesser(rfi_curve_rough_length(&domain->arcs[corner].curve),
                                      rfi_curve_rough_length(&domain->arcs[before].curve))),
                     walls[corner].trace->order + walls[before].trace->order == 3 &&
                         walls[corner].angle < WIDEST_SQUARED_PIN};
}

static rf_status add_point(rfi_structure *structure, rfi_piece point)
{
    point.kind = RFI_PIECE_POINT;
    point.trim[0] = -INFINITY;
    point.trim[1] = INFINITY;
    RFI_PUSH(&structure->object.arena, structure->pieces, point);
    return RF_OK;
}

static double body_radius(const rfi_domain *domain, int loop)
{
    const vec2 size = box_size(domain->loop_boxes[loop]);
    const bool round = domain->loops[loop].count == 1 &&
                       rfi_curve_is_circle(&domain->arcs[domain->loops[loop].first].curve);
    return (round ? size.x : vec_length(size)) / 2;
}

/* Past a body's third nearest neighbour, so that the fading weights overlap smoothly. */
static double fading_distance(const rfi_domain *domain, const rfi_box_tree *bodies, int loop)
{
    const double radius = body_radius(domain, loop);
    const vec2 center = box_center(domain->loop_boxes[loop]);
    double gaps[4] = {WIDEST_GAP * radius, WIDEST_GAP * radius, WIDEST_GAP * radius};
    RFI_FOR_EACH_MEETING (other, bodies, box_around(center, (1 + WIDEST_GAP) * radius)) {
        gaps[3] = other + 1 == loop ? INFINITY
                                    : box_distance(domain->loop_boxes[other + 1], center) - radius;
        rfi_sort_doubles(gaps, 4);
    }
    return greater(SHORTEST_FADING * radius, FADING_PER_GAP * gaps[2]);
}

static rf_status index_pieces(rfi_arena *scratch, rfi_structure *structure)
{
    rfi_piece *pieces = structure->pieces.items;
    bool covered = false;
    for (size_t i = 0; i < structure->pieces.count; i++)
        if (pieces[i].kind != RFI_PIECE_TUBE && pieces[i].radius == 0) {
            const rfi_piece global = pieces[i];
            covered |= structure->domain->walls[global.wall].trace->order > 0;
            pieces[i] = pieces[structure->global_count];
            pieces[structure->global_count++] = global;
        }
    const size_t count = structure->pieces.count - structure->global_count;
    box2 *boxes;
    RFI_NEW(scratch, boxes, count);
    for (size_t i = 0; i < count; i++) {
        const rfi_piece *piece = &pieces[structure->global_count + i];
        boxes[i] = piece->support;
        structure->tube_count += piece->kind == RFI_PIECE_TUBE;
        /* Where tubes fade out, something must take over at about their own weight. */
        if (piece->kind == RFI_PIECE_TUBE && !covered)
            structure->background =
                lesser(structure->background, square(lesser(piece->ends[0].reach, 1) / 2));
    }
    return rfi_box_tree_build(&structure->object.arena, count, boxes, &structure->tree);
}

static rf_status build(rfi_structure *structure)
{
    RFI_SCRATCH(scratch, structure->object.context);
    const rfi_domain *domain = structure->domain;
    structure->bodies_fade = domain->body_count > MAX_GLOBAL_BODIES;
    rfi_box_tree bodies;
    double log_distance = 0;
    RFI_TRY(
        rfi_box_tree_build(scratch, (size_t)domain->body_count, domain->loop_boxes + 1, &bodies));
    for (int loop = 0; loop <= domain->body_count; loop++) {
        rfi_piece piece = {.scale = loop_slope(domain, loop), .support = domain->region.box};
        if (structure->bodies_fade && loop > 0) {
            const double distance = fading_distance(domain, &bodies, loop);
            log_distance += log(distance) / domain->body_count;
            piece.center = box_center(domain->loop_boxes[loop]);
            piece.radius = body_radius(domain, loop) + distance;
            piece.support = box_around(piece.center, piece.radius);
        }
        for (int i = 0; i < domain->loops[loop].count; i++) {
            piece.wall = domain->loops[loop].first + i;
            for (int end = 0; end < 2 && domain->has_slip; end++)
                piece.pins[end] = find_pin(domain, piece.wall, end);
            RFI_TRY(add_pieces(scratch, structure, piece));
            if (domain->walls[piece.wall].corner_trace)
                RFI_TRY(add_point(structure, piece));
        }
    }
    structure->background = structure->bodies_fade ? square(BACKGROUND_SHARE * exp(log_distance))
                            : domain->level_floats ? 1
                                                   : RFI_NO_BACKGROUND;
    RFI_TRY(index_pieces(scratch, structure));
    if (domain->wells.count)
        RFI_TRY(rfi_take_bearings(structure));
    return rfi_is_viscous(domain->equation) ? RF_OK : rfi_find_fading(structure);
}

rf_status rfi_structure_create(const rfi_domain *domain, rfi_structure **structure)
{
    RFI_OWNED rfi_structure *made = NULL;
    RFI_ASSIGN(made, rfi_object_create(domain->object.context, sizeof *made, NULL));
    RFI_HOLD(made, made->domain, domain);
    RFI_TRY(build(made));
    return RFI_HAND_OVER(made, structure);
}

/* Whether some corner of the box lies between the normals at a tube's ends, or could. */
static bool may_meet_tube(const rfi_piece *tube, box2 box)
{
    bool after_start = false, before_end = false;
    for (int k = 0; k < 4; k++) {
        after_start |=
            vec_dot(vec_sub(box_corner(box, k), tube->ends[0].point), tube->ends[0].tangent) >= 0;
        before_end |=
            vec_dot(vec_sub(box_corner(box, k), tube->ends[1].point), tube->ends[1].tangent) <= 0;
    }
    return after_start && before_end;
}

static rf_status add_if_alive(rfi_arena *arena, const rfi_structure *structure, size_t index,
                              box2 box, bool with_outflows, rfi_live_pieces *live)
{
    const rfi_piece *piece = &structure->pieces.items[index];
    if ((with_outflows || rfi_piece_trace(structure->domain, piece)->order > 0) &&
        (piece->radius == 0 || box_distance(box, piece->center) < piece->radius) &&
        (piece->kind != RFI_PIECE_TUBE || may_meet_tube(piece, box)))
        RFI_PUSH(arena, *live, (rfi_live_piece){piece->wall, (int)index, -1});
    return RF_OK;
}

rf_status rfi_structure_select(rfi_arena *arena, const rfi_structure *structure, box2 box,
                               bool with_outflows, rfi_live_pieces *live)
{
    *live = (rfi_live_pieces){0};
    for (size_t i = 0; i < structure->global_count; i++)
        RFI_TRY(add_if_alive(arena, structure, i, box, with_outflows, live));
    RFI_FOR_EACH_MEETING (i, &structure->tree, box)
        RFI_TRY(add_if_alive(arena, structure, structure->global_count + (size_t)i, box,
                             with_outflows, live));
    if (structure->fading && live->count) /* by wall */
        qsort(live->items, live->count, sizeof *live->items, rfi_compare_ints);
    return RF_OK;
}

bool rfi_mark_pieces(const bool *marks, const rfi_live_pieces *live)
{
    bool any = false;
    RFI_FOR_EACH (piece, *live) {
        piece->slot = marks[piece->wall] ? 0 : -1;
        any |= marks[piece->wall];
    }
    return any;
}
