/* Finds where an outline's curve crosses itself, and mends that. With every interval straight the
 * curve is the polygon of the points, so if that is simple, straightening always succeeds. */
#include "geometry/outline.h"

#include <float.h>

/* So many rounds straighten only the intervals that cross. Each later one reaches twice as far
 * along the ring, so that the rounds are few however the crossings spread. */
enum { NARROW_ROUNDS = 6 };

/* Two stretches of curve that come close are halved so many times in all, to see if they cross. */
enum { HALVINGS = 16 };

/* A stretch keeps within this multiple of its middle's distance from its chord. */
static const double SAG_MARGIN = 2;

/* A short part of a piece. */
typedef struct {
    const rfi_curve *curve;
    double t0, t1;
    vec2 from, to, middle;
    double sag;
    size_t interval;
} stretch;

typedef RFI_LIST(stretch) polyline;

static stretch measured(stretch part)
{
    const vec2 chord = vec_sub(part.to, part.from);
    part.middle = rfi_curve_point(part.curve, (part.t0 + part.t1) / 2);
    part.sag = SAG_MARGIN * fabs(vec_cross(chord, vec_sub(part.middle, part.from))) /
               greater(vec_length(chord), DBL_MIN);
    return part;
}

static stretch half_of(stretch part, bool second)
{
    *(second ? &part.t0 : &part.t1) = (part.t0 + part.t1) / 2;
    *(second ? &part.from : &part.to) = part.middle;
    return measured(part);
}

static bool chords_meet(const stretch *a, const stretch *b, double slack)
{
    const rfi_curve p = rfi_curve_segment(a->from, a->to), q = rfi_curve_segment(b->from, b->to);
    return rfi_segments_meet(&p, &q, slack);
}

static bool curves_meet(stretch a, stretch b, double slack, int halvings)
{
    if (!chords_meet(&a, &b, a.sag + b.sag + slack))
        return false;
    if (!halvings || a.sag + b.sag <= slack)
        return chords_meet(&a, &b, slack);
    const stretch bent = a.sag > b.sag ? a : b, other = a.sag > b.sag ? b : a;
    return curves_meet(half_of(bent, false), other, slack, halvings - 1) ||
           curves_meet(half_of(bent, true), other, slack, halvings - 1);
}

static double parameter_at(const rfi_ring *ring, const rfi_outline_piece *piece, size_t k)
{
    const rfi_curve *curve = &piece->curve;
    if (k == 0 || k == piece->intervals)
        return k ? curve->t1 : curve->t0;
    return curve->series ? curve->series->panels.items[k].t0
                         : rfi_curve_nearest(curve, ring->points[piece->first + k]);
}

/* Each stretch's end is left for the next one to give. */
static rf_status start_stretch(rfi_arena *scratch, const rfi_curve *curve, double t,
                               size_t interval, polyline *line)
{
    RFI_PUSH(scratch, *line,
             (stretch){curve, t, .from = rfi_curve_point(curve, t), .interval = interval});
    return RF_OK;
}

/* It is finer towards the ends, where the sides of a cusp may just cross. */
static rf_status flatten(rfi_arena *scratch, const rfi_ring *ring, const rfi_outline_piece *piece,
                         polyline *line)
{
    static const double fractions[] = {0,   1.0 / 256, 1.0 / 16,  0.25,
                                       0.5, 0.75,      15.0 / 16, 255.0 / 256};
    const rfi_curve *curve = &piece->curve;
    if (curve->kind == RFI_CURVE_LINE) {
        RFI_TRY(start_stretch(scratch, curve, 0, piece->first, line));
        return start_stretch(scratch, curve, 0.5, piece->first, line);
    }
    for (size_t i = 0; i < piece->intervals; i++) {
        const double t0 = parameter_at(ring, piece, i), t1 = parameter_at(ring, piece, i + 1);
        for (int k = 0; k < 8; k++)
            if ((i == 0 || (k != 1 && k != 2)) && (i + 1 == piece->intervals || k < 6))
                RFI_TRY(start_stretch(scratch, curve, t0 + fractions[k] * (t1 - t0),
                                      (piece->first + i) % ring->count, line));
    }
    return RF_OK;
}

static void finish_stretches(const polyline *line)
{
    for (size_t i = 0; i < line->count; i++) {
        stretch *part = &line->items[i];
        const stretch *next = &line->items[(i + 1) % line->count];
        part->t1 = i + 1 < line->count && next->curve == part->curve ? next->t0 : part->curve->t1;
        part->to = next->from;
        *part = measured(*part);
    }
}

static void measure_shape(const rfi_ring *ring, const polyline *line, rfi_survey *found)
{
    double twice_area = 0;
    RFI_FOR_EACH (part, *line) {
        const vec2 *ends = ring->points + part->interval;
        const rfi_curve chord = rfi_curve_segment(ends[0], ends[1]);
        const double stray =
            part->curve->kind == RFI_CURVE_LINE ? 0 : rfi_curve_distance(&chord, part->from);
        found->strays_at = stray > found->stray ? part->interval : found->strays_at;
        found->stray = greater(found->stray, stray);
        twice_area +=
            vec_cross(vec_sub(part->from, ring->points[0]), vec_sub(part->to, part->from));
    }
    found->clockwise = twice_area < 0;
}

static void compare(const stretch *a, const stretch *b, double slack, bool *crossed,
                    rfi_survey *found)
{
    const bool plain = chords_meet(a, b, slack);
    if (!plain && !curves_meet(*a, *b, slack, HALVINGS))
        return;
    if (!found->is_plain)
        found->crossing =
            vec_distance(a->from, a->to) < vec_distance(b->from, b->to) ? a->from : b->from;
    found->is_plain |= plain;
    if (crossed)
        crossed[a->interval] = crossed[b->interval] = true;
}

static rf_status find_crossings(rfi_arena *scratch, const polyline *line, double slack,
                                bool *crossed, rfi_survey *found)
{
    const stretch *parts = line->items;
    box2 *boxes;
    rfi_box_tree tree;
    RFI_NEW_RAW(scratch, boxes, line->count);
    for (size_t i = 0; i < line->count; i++)
        boxes[i] =
            box_padded(box_with(box_around(parts[i].from, slack), parts[i].to), parts[i].sag);
    RFI_TRY(rfi_box_tree_build(scratch, line->count, boxes, &tree));
    for (size_t i = 0; i < line->count && (crossed || !found->is_plain); i++)
        RFI_FOR_EACH_MEETING (j, &tree, boxes[i])
            if ((size_t)j > i + 1 && (size_t)j + 1 < line->count + i)
                compare(&parts[i], &parts[j], slack, crossed, found);
    return RF_OK;
}

rf_status rfi_survey_pieces(rf_context *context, const rfi_ring *ring,
                            const rfi_outline_pieces *pieces, bool *crossed, rfi_survey *found)
{
    RFI_SCRATCH(scratch, context);
    polyline line = {0};
    *found = (rfi_survey){.crossing = {NAN, NAN}};
    RFI_FOR_EACH (piece, *pieces)
        RFI_TRY(flatten(scratch, ring, piece, &line));
    finish_stretches(&line);
    measure_shape(ring, &line, found);
    return find_crossings(scratch, &line, ring->slack, crossed, found);
}

static rf_status survey_polygon(rfi_arena *scratch, rfi_ring polygon, rfi_survey *found)
{
    rfi_outline_pieces sides;
    RFI_NEW_RAW(scratch, polygon.is_straight, polygon.count);
    for (size_t i = 0; i < polygon.count; i++)
        polygon.is_straight[i] = true;
    RFI_TRY(rfi_draw_pieces(scratch, &polygon, false, &sides));
    return rfi_survey_pieces(scratch->context, &polygon, &sides, NULL, found);
}

/* Every interval within `reach` of a crossed one: once round in each direction, and on to where the
 * last one's reach ends. */
static void straighten_near(const rfi_ring *ring, const bool *crossed, size_t reach)
{
    const size_t count = ring->count;
    for (int backwards = 0; backwards < 2; backwards++)
        for (size_t k = 0, left = 0; k < 2 * count; k++) {
            const size_t i = backwards ? count - 1 - k % count : k % count;
            left = crossed[i] ? reach + 1 : left - (left > 0);
            ring->is_straight[i] |= left > 0;
        }
}

rf_status rfi_uncross(rfi_arena *arena, const rfi_ring *ring, rfi_outline_pieces *pieces,
                      rfi_survey *found)
{
    RFI_SCRATCH(scratch, arena->context);
    bool *crossed;
    RFI_TRY(survey_polygon(scratch, *ring, found));
    if (!isnan(found->crossing.x))
        return RF_OK;
    RFI_NEW(scratch, crossed, ring->count);
    RFI_TRY(rfi_survey_pieces(arena->context, ring, pieces, crossed, found));
    for (size_t round = 0, reach = 0; !isnan(found->crossing.x) && reach <= ring->count; round++) {
        reach = round < NARROW_ROUNDS ? 0 : 2 * reach + 1;
        straighten_near(ring, crossed, reach);
        rfi_arena_clear(arena);
        RFI_TRY(rfi_draw_pieces(arena, ring, true, pieces));
        RFI_TRY(rfi_survey_pieces(arena->context, ring, pieces, crossed, found));
    }
    return RF_OK;
}
