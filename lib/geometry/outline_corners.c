/* Along a smooth curve a point shares an interval with each neighbour, so however uneven the
 * spacing, it turns little more than one of them does. A corner turns far more than both. */
#include "geometry/outline.h"

static const double DEGREE = M_PI / 180;

/* The rounded nose of a thin section in an old table turns by up to 115 degrees, and seven times
 * as much as its neighbours. */
static const double ALWAYS_SHARP = 120, SHARP_IN_PAIRS = 65, LEAST_TURN = 10, CONTRAST = 8;

/* An opening so much wider than the intervals beside it was left on purpose. */
static const double GAP_RATIO = 4;

static bool stands_out(double turn, double neighbour)
{
    return turn > LEAST_TURN && turn > CONTRAST * neighbour;
}

/* `turn` points at a point's own, amid its neighbours'. A neighbour that is a corner too, as across
 * a blunt trailing edge, tells nothing about smoothness. */
static bool is_sharp(const double *turn)
{
    if (turn[0] > ALWAYS_SHARP || lesser(turn[0], greater(turn[-1], turn[1])) > SHARP_IN_PAIRS)
        return true;
    const bool before = stands_out(turn[0], turn[-1]), after = stands_out(turn[0], turn[1]);
    return (before && (after || stands_out(turn[1], turn[2]))) ||
           (after && stands_out(turn[-1], turn[-2]));
}

rf_status rfi_detect_corners(rfi_arena *scratch, const rfi_ring *ring)
{
    const size_t count = ring->count;
    const vec2 *points = ring->points;
    bool *is_corner = ring->is_corner;
    double *turns;
    RFI_NEW(scratch, turns, count + 4);
    for (size_t k = 0; k < count + 4; k++) {
        const vec2 before = points[(k + count - 3) % count], at = points[(k + count - 2) % count],
                   after = points[(k + count - 1) % count];
        turns[k] = fabs(vec_angle(vec_sub(at, before), vec_sub(after, at))) / DEGREE;
    }
    for (size_t i = 0; i < count; i++)
        is_corner[i] = is_sharp(turns + i + 2);
    const size_t last = count - 1;
    if (ring->open && vec_distance(points[0], points[last]) >
                          GAP_RATIO * greater(vec_distance(points[0], points[1]),
                                              vec_distance(points[last], points[last - 1])))
        is_corner[0] = is_corner[last] = true;
    return RF_OK;
}
