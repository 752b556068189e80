/* Finds the straight sides among an outline's points. A drawing that is flattened has many points
 * on its arcs and none on its lines, and a spline would carry an arc's bend on into the line.
 *
 * A *rise* is a point at which the intervals become much longer. A long interval between two rises
 * may also be a chance gap in a smooth curve; there the curvature goes on across each rise. */
#include "geometry/outline.h"

/* The ratio of the intervals at a rise. The stations of old airfoil tables grow by up to 2.5. Where
 * an arc of a circle runs into its tangent, the second figure is enough. */
static const double RISE = 3, RISE_FROM_ARC = 1.5;

/* The curvature goes on if it changes by less than this factor. Into a line it falls by RISE + 1 at
 * least. Across an inflection of a smooth curve it falls by 3 at most, at one of the two ends. */
static const double SAME_CURVATURE = 3.3;

/* Curvatures along an arc, and its direction at its end, agree to this share. */
static const double ARC_NOISE = 0.02;

/* In radians. Intervals are in line within the first, which allows for rounded coordinates. One
 * short interval between long ones is a chamfer if they turn into it by the second. */
static const double IN_LINE = 1e-3, KINK = 0.6;

/* In radians: the turn at which a single point is always a corner. */
static const double HAIRPIN = 2 * M_PI / 3;

/* An open tip rises by the first ratio from both sides, spans under the second share of the extent,
 * and has turns of the third figure, in radians, which a curve that its points resolve has not. */
static const double RISE_INTO_GAP = 1.5, WIDEST_OPEN_TIP = 0.02, OPEN_TIP_TURN = 0.5;

/* Of the bulge that a spline would have, in the outline's widths. Under the first it is left, so
 * that noise does not break a curve up. Over the second it goes even if the curvature goes on. */
static const double SLIGHT_BULGE = 1e-4, GROSS_BULGE = 0.025;

/* Long intervals with more bends between them are a curve with sparse points. Its curvature changes
 * by less than the factor from one to the next. */
enum { MOST_BENDS = 2 };
static const double SAME_BEND = 2;

/* Two intervals are even within the first factor. Where points fall at random, or on the lines of a
 * grid, a third of them are neither even nor rises; in a drawing or a table, few are. The points
 * are *scattered* if over the second share, and the third number, are such. Then rises are chance,
 * and a line must be the last figure times the median interval, which few chance gaps reach. */
static const double EVEN = 1.3, SCATTERED_SHARE = 0.2, SCATTERED_POINTS = 6,
                    LEAST_AMID_SCATTER = 12;

/* In a contour that was traced on a grid, most intervals are about a cell long and none is over
 * 1.5, so a rise only follows a clipped corner of a cell. Among more than FEW_POINTS, the first
 * line must be longer than that, in median intervals, or have points along it. */
static const double LEAST_FIRST_LINE = 1.7;
enum { FEW_POINTS = 12 };

/* A spline still feels a turn that is so many points away. */
enum { FELT_POINTS = 4 };

/* The ring as seen from one point, in one direction. Interval k follows point k. */
typedef struct {
    const rfi_ring *ring;
    long start, step;
} view;

static size_t index_of(view from, long k)
{
    const long count = (long)from.ring->count, index = (from.start + from.step * k) % count;
    return (size_t)(index < 0 ? index + count : index);
}

static view looking_back(view from, long k)
{
    return (view){from.ring, (long)index_of(from, k), -from.step};
}

static bool is_corner(view from, long k)
{
    return from.ring->is_corner[index_of(from, k)];
}

static vec2 chord(view from, long k)
{
    return vec_sub(from.ring->points[index_of(from, k + 1)], from.ring->points[index_of(from, k)]);
}

static double length(view from, long k)
{
    return vec_length(chord(from, k));
}

static double turn(view from, long k)
{
    return vec_angle(chord(from, k - 1), chord(from, k));
}

static double curvature(view from, long k)
{
    return 2 * turn(from, k) / (length(from, k - 1) + length(from, k));
}

static bool rises(view from, double ratio)
{
    return !is_corner(from, 0) && length(from, 0) > ratio * length(from, -1);
}

static bool is_within(double ratio, double factor)
{
    return ratio > 1 / factor && ratio < factor;
}

/* One short interval alone shows no curvature of its own. */
static bool curvature_breaks(view from)
{
    if (is_corner(from, 0) || fabs(turn(from, 0)) < IN_LINE)
        return true;
    return (is_corner(from, -1) || length(from, 0) > RISE * length(from, -2)) &&
           !is_within(curvature(from, 0) / curvature(from, -1), SAME_CURVATURE);
}

/* The sharpest turn from here back to a corner, of those that a spline would carry on. */
static double felt_turn(view from)
{
    double most = 0;
    for (long k = 0; k < FELT_POINTS && !is_corner(from, -k); k++)
        most = greater(most, ldexp(fabs(turn(from, -k)), (int)-k));
    return most;
}

/* Of a parabola that leaves the first interval at that angle. */
static double bulge(view from, double angle)
{
    return length(from, 0) * angle / 4 / from.ring->width;
}

static bool is_tangent_to_arc(view from)
{
    const double bend = curvature(from, -1), tangent = bend * length(from, -1) / 2;
    return !is_corner(from, 0) && !is_corner(from, -1) && !is_corner(from, -2) &&
           fabs(curvature(from, -2) - bend) < ARC_NOISE * fabs(bend) &&
           fabs(turn(from, 0) - tangent) < ARC_NOISE * fabs(tangent);
}

static bool follows_one_short_interval(view from)
{
    return rises(looking_back(from, -1), RISE);
}

/* The number of intervals that are in line with the first. */
static long line_from(view from)
{
    long count = 1;
    while (!is_corner(from, count) && fabs(vec_angle(chord(from, 0), chord(from, count))) < IN_LINE)
        count++;
    return count;
}

/* The number of long intervals from a rise to a corner or to the opposite rise, or 0. In a known
 * drawing a bend counts only if it is like the last, as those along a curve are. */
static long long_run_from(view from, bool in_drawing)
{
    long line = 0;
    for (long k = 1, bends = 0; k < (long)from.ring->count; k++) {
        if (is_corner(from, k) || rises(looking_back(from, k), RISE))
            return k;
        if (fabs(vec_angle(chord(from, line), chord(from, k))) < IN_LINE)
            continue;
        bends += !in_drawing || is_within(curvature(from, k) / curvature(from, k - 1), SAME_BEND);
        if (bends > MOST_BENDS || length(from, k) <= RISE * length(from, -1))
            break;
        line = k;
    }
    return 0;
}

static bool ends_a_line(view from, bool in_drawing)
{
    return curvature_breaks(from) || (in_drawing && follows_one_short_interval(from));
}

/* The number of intervals from here that are sides of a polygon, or 0. */
static long sides_from(view from, bool in_drawing)
{
    const long count = rises(from, RISE) ? long_run_from(from, in_drawing) : 0;
    if (!count)
        return 0;
    const view back = looking_back(from, count);
    const double most = greater(bulge(from, felt_turn(from)), bulge(back, felt_turn(back)));
    const bool chamfer = fabs(turn(from, 0)) > KINK && follows_one_short_interval(from),
               parted = ends_a_line(from, in_drawing) && ends_a_line(back, in_drawing);
    return most > GROSS_BULGE || chamfer || (most > SLIGHT_BULGE && parted) ? count : 0;
}

/* The number of intervals along a tangent from an arc, or 0. Rounded tables have such tangents by
 * chance, so one that is not much longer than the arc's intervals must also end as a line does. */
static long tangent_from(view from)
{
    if (!rises(from, RISE_FROM_ARC) || !is_tangent_to_arc(from) ||
        bulge(from, felt_turn(from)) <= SLIGHT_BULGE)
        return 0;
    const long count = line_from(from);
    const view back = looking_back(from, count);
    return rises(from, RISE) || is_corner(back, 0) || is_tangent_to_arc(back) ? count : 0;
}

static bool is_scattered(const rfi_ring *ring)
{
    const view all = {ring, 0, 1};
    double uneven = 0;
    for (long k = 0; k < (long)ring->count; k++) {
        const double ratio = length(all, k) / length(all, k - 1);
        uneven += !is_corner(all, k) && is_within(ratio, RISE) && !is_within(ratio, EVEN);
    }
    return uneven > greater(SCATTERED_SHARE * (double)ring->count, SCATTERED_POINTS);
}

typedef struct {
    double median; /* of the intervals */
    bool scattered, in_drawing;
} evidence;

static bool is_long_enough(view from, evidence known)
{
    if (known.scattered)
        return length(from, 0) > LEAST_AMID_SCATTER * known.median;
    return known.in_drawing || from.ring->count <= FEW_POINTS ||
           length(from, 0) > LEAST_FIRST_LINE * known.median ||
           greater(fabs(turn(from, 1)), fabs(turn(from, 2))) < IN_LINE;
}

/* Returns whether it found any. */
static bool mark_lines(const rfi_ring *ring, evidence known)
{
    bool found = false;
    for (long start = 0; start < (long)ring->count; start++)
        for (long step = -1; step <= 1; step += 2) {
            const view from = {ring, start, step};
            const long sides = is_long_enough(from, known) ? sides_from(from, known.in_drawing) : 0,
                       count = sides ? sides : tangent_from(from);
            for (long k = 0; k < count; k++)
                ring->is_straight[index_of(from, k + (step < 0))] = found = true;
        }
    return found;
}

/* The smooth curve ends here, seen from what follows. */
static bool starts_afresh(view from)
{
    return is_corner(from, 0) || from.ring->is_straight[index_of(from, -1 + (from.step < 0))];
}

/* The number of intervals over `least` from here that are sides of a polygon, or 0. They have
 * corners or lines at both ends, or else a kink, which a chance gap has not. Gentle bends that are
 * alike still make a curve. */
static long sparse_sides_from(view from, double least)
{
    double sharpest = 0;
    for (long k = 1, bends = 0; k < (long)from.ring->count && length(from, k - 1) > least; k++) {
        const view back = looking_back(from, k);
        if (starts_afresh(back) || length(from, k) <= least) {
            const bool parted = starts_afresh(from) && starts_afresh(back),
                       abrupt = starts_afresh(back) || rises(back, RISE);
            const bool sides = sharpest > KINK || (parted && bends <= MOST_BENDS);
            return abrupt && sides && bulge(from, sharpest) > SLIGHT_BULGE ? k : 0;
        }
        sharpest = greater(sharpest, fabs(turn(from, k)));
        bends += k == 1 || is_within(curvature(from, k) / curvature(from, k - 1), SAME_BEND);
    }
    return 0;
}

/* Sides that meet an arc at a corner, as a chamber's meet a round port, have no rise to show them.
 * They are far longer than most intervals instead. */
static void mark_sparse_sides(const rfi_ring *ring, evidence known)
{
    const double least = (known.scattered ? LEAST_AMID_SCATTER : RISE) * known.median;
    for (long start = 0; start < (long)ring->count; start++) {
        const view from = {ring, start, 1};
        const bool starts =
            !ring->is_straight[start] &&
            (starts_afresh(from) || (rises(from, RISE) && length(from, -1) <= least));
        for (long k = starts ? sparse_sides_from(from, least) : 0; k > 0; k--)
            ring->is_straight[index_of(from, k - 1)] = true;
    }
}

/* A spline that had to turn back within one short interval would swing wide on both sides of it. */
static void mark_hairpins(const rfi_ring *ring)
{
    for (long start = 0; start < (long)ring->count; start++) {
        const view from = {ring, start, 1};
        ring->is_straight[start] |=
            !is_corner(from, 0) && !is_corner(from, 1) &&
            lesser(length(from, -1), length(from, 1)) > RISE * length(from, 0) &&
            fabs(turn(from, 0) + turn(from, 1)) > HAIRPIN;
    }
}

/* Points crowd where a curve turns, so a tip that has its longest interval between the last point
 * and the first was left open on purpose. */
static void mark_open_tip(const rfi_ring *ring)
{
    const view gap = {ring, -1, 1};
    ring->is_straight[ring->count - 1] |=
        ring->open && rises(gap, RISE_INTO_GAP) && rises(looking_back(gap, 1), RISE_INTO_GAP) &&
        length(gap, 0) < WIDEST_OPEN_TIP * ring->extent &&
        lesser(fabs(turn(gap, 0)), fabs(turn(gap, 1))) > OPEN_TIP_TURN;
}

/* One sure line shows that the points come from a drawing, and then less evidence is enough. */
rf_status rfi_detect_lines(rfi_arena *scratch, const rfi_ring *ring)
{
    double *lengths;
    RFI_NEW_RAW(scratch, lengths, ring->count);
    for (size_t i = 0; i < ring->count; i++)
        lengths[i] = vec_distance(ring->points[i], ring->points[i + 1]);
    rfi_sort_doubles(lengths, ring->count);
    evidence known = {lengths[(ring->count - 1) / 2], is_scattered(ring)};
    known.in_drawing = mark_lines(ring, known);
    if (known.in_drawing)
        (void)mark_lines(ring, known);
    mark_sparse_sides(ring, known);
    mark_hairpins(ring);
    mark_open_tip(ring);
    return RF_OK;
}
