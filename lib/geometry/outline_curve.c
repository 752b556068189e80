/* Chooses the curve through an outline's ring, and tells the user where it is in doubt. */
#include "geometry/outline.h"

/* A curve strays if it leaves its polygon by this share of the outline's width: a circle through
 * 10 points or fewer does. */
static const double STRAY = 0.05;

/* A list of points seems cut short if the gap that closes it is over the first share of the extent
 * and the second multiple of the intervals beside it, and runs along the body into its tip: in
 * radians, the outline turns by over the third figure at one end, and under the last at the other.
 * A blunt base turns alike at both. */
static const double WIDE_GAP = 0.03, GAP_RATIO = 2, TIP_TURN = 2.4, SIDE_TURN = 2;

/* A gap as long as an interval is in doubt too if it makes the only kink in a side, by under this
 * share of the tip's turn: it may be a slanting base, a side's last interval, or where points are
 * missing. */
static const double SLANTING_GAP = 1.0 / 5;

static rf_status tell_of_gap(rf_geometry *leaf, const rfi_ring *ring)
{
    const vec2 *first = ring->points + ring->count, *last = first - 1;
    const vec2 before = vec_sub(*last, last[-1]), gap = vec_sub(*first, *last),
               after = vec_sub(first[1], *first);
    const double leaving = fabs(vec_angle(before, gap)), arriving = fabs(vec_angle(gap, after));
    const bool wide = vec_length(gap) >= WIDE_GAP * ring->extent &&
                      vec_length(gap) >= GAP_RATIO * greater(vec_length(before), vec_length(after)),
               slants =
                   leaf->outline->ends_in_gap && leaf->outline->corners.count == 2 &&
                   GAP_RATIO * vec_length(gap) > lesser(vec_length(before), vec_length(after)) &&
                   lesser(leaving, arriving) < SLANTING_GAP * greater(leaving, arriving);
    if (!ring->open || !(wide || slants) || greater(leaving, arriving) < TIP_TURN ||
        lesser(leaving, arriving) > SIDE_TURN)
        return RF_OK;
    return rfi_add_notice(leaf,
                          "the outline's points end at (%g, %g), %.2g%% of its size short of the "
                          "first, and the gap was closed; if none are missing, repeat the first "
                          "point at the end",
                          last->x, last->y, 100 * vec_length(gap) / ring->extent);
}

static rf_status tell_of_stray(rf_geometry *leaf, const rfi_ring *ring, const rfi_survey *found)
{
    if (found->stray <= STRAY * ring->width)
        return RF_OK;
    return rfi_add_notice(
        leaf,
        "the outline's curve strays by %.3g, or %.2g%% of its size, from the line "
        "between points %zu and %zu; add points there, mark the corners, or use "
        "a polygon",
        found->stray, 100 * found->stray / ring->extent, ring->given[found->strays_at],
        ring->given[(found->strays_at + 1) % ring->count]);
}

static size_t count_straight(const rfi_ring *ring)
{
    size_t count = 0;
    for (size_t i = 0; i < ring->count; i++)
        count += ring->is_straight[i];
    return count;
}

static rf_status tell_of_crossing(rf_geometry *leaf, const rfi_ring *ring, vec2 crossing,
                                  size_t straightened)
{
    return rfi_add_notice(leaf,
                          "a smooth curve through the outline's points would cross itself near "
                          "(%g, %g), so %zu of its %zu intervals were made straight; add points "
                          "there to keep it smooth",
                          crossing.x, crossing.y, straightened, ring->count);
}

/* The cubic swings less than the quintic, so it may clear where that crosses. */
static rf_status draw_smoothly(rfi_arena *arena, const rfi_ring *ring, rfi_outline_pieces *pieces,
                               rfi_survey *found)
{
    for (int attempt = 0; attempt == 0 || (attempt == 1 && found->is_plain); attempt++) {
        rfi_arena_clear(arena);
        RFI_TRY(rfi_draw_pieces(arena, ring, attempt == 0, pieces));
        RFI_TRY(rfi_survey_pieces(arena->context, ring, pieces, NULL, found));
    }
    return RF_OK;
}

static rf_status keep_piece(rf_geometry *leaf, const rfi_ring *ring, const rfi_outline_piece *piece,
                            rfi_arc *arcs)
{
    rfi_arena *arena = &leaf->object.arena;
    rfi_curve curve = piece->curve;
    if (curve.series) {
        rfi_series *kept;
        RFI_COPY(arena, kept, curve.series, 1);
        RFI_COPY(arena, kept->panels.items, curve.series->panels.items, piece->intervals);
        kept->simple_loop = leaf;
        curve.series = kept;
    }
    const vec2 *points = ring->points + piece->first;
    arcs[leaf->edges.count] = (rfi_arc){curve, points[0], points[piece->intervals], 0};
    RFI_PUSH(arena, leaf->edges, (rfi_edge){curve, piece->edge, RFI_NO_SIDE});
    return RF_OK;
}

/* The first piece of each edge comes before all others. It then has the place in the list, and so
 * the key, that the whole edge has in the former curve, and a piece names the same on both. */
static rf_status keep_pieces(rf_geometry *leaf, const rfi_ring *ring,
                             const rfi_outline_pieces *pieces, bool clockwise)
{
    rfi_arc *arcs;
    RFI_NEW(&leaf->object.arena, arcs, pieces->count);
    for (int firsts = 1; firsts >= 0; firsts--)
        RFI_FOR_EACH (piece, *pieces)
            if ((piece == pieces->items || piece->edge != piece[-1].edge) == firsts)
                RFI_TRY(keep_piece(leaf, ring, piece, arcs));
    return rfi_figure_attach(leaf, arcs, clockwise);
}

/* Points whose polygon crosses itself may yet lie on a smooth curve that does not. */
static rf_status draw_without_lines(rfi_arena *arena, const rfi_ring *ring,
                                    rfi_outline_pieces *pieces, rfi_survey *found)
{
    for (size_t i = 0; i < ring->count; i++)
        ring->is_straight[i] = false;
    return draw_smoothly(arena, ring, pieces, found);
}

rf_status rfi_outline_draw(rf_geometry *leaf, const rfi_ring *ring, bool former)
{
    RFI_SCRATCH(scratch, leaf->object.context);
    rfi_outline_pieces pieces;
    rfi_survey found;
    if (!former)
        RFI_TRY(rfi_detect_lines(scratch, ring));
    RFI_TRY(draw_smoothly(scratch, ring, &pieces, &found));
    const vec2 crossing = found.crossing;
    const size_t lines = count_straight(ring);
    if (!former && !isnan(crossing.x))
        RFI_TRY(rfi_uncross(scratch, ring, &pieces, &found));
    const vec2 refusal = found.crossing;
    if (!former && !isnan(refusal.x))
        RFI_TRY(draw_without_lines(scratch, ring, &pieces, &found));
    RFI_CHECK(scratch->context, !found.is_plain, RF_ERROR_GEOMETRY,
              "the outline crosses or touches itself near (%g, %g); correct the points there, and "
              "list them in order round it",
              refusal.x, refusal.y);
    RFI_TRY(tell_of_gap(leaf, ring));
    if (count_straight(ring) > lines)
        RFI_TRY(tell_of_crossing(leaf, ring, crossing, count_straight(ring) - lines));
    RFI_TRY(tell_of_stray(leaf, ring, &found));
    return keep_pieces(leaf, ring, &pieces, found.clockwise);
}
