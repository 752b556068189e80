/* A disc rolls back from a corner along the wall before it, on the side where the angle is under
 * pi, until it clears the wall after it. There it touches both. A *flank* is one of those walls, as
 * far as the next sharp corner, so a fillet may use up arcs that join smoothly. */
#include "core/roots.h"
#include "drawing/fillet.h"

/* A flank is followed for at most so many arcs. */
enum { MAX_ARCS = 256 };

/* The disc's first step is this share of its radius, and each is GROWTH times the last. It touches
 * a flank, and does not hang on its end, if its radius there is within SQUARE of the normal. */
static const double FIRST_STEP = 1e-3, GROWTH = 1.5, SQUARE = 1e-6;

typedef struct {
    int count;
    rfi_curve curves[MAX_ARCS]; /* away from the corner, whichever way the loop runs */
    size_t arcs[MAX_ARCS];
} flank;

typedef struct {
    flank before, after;
    double radius, tolerance;
    double side; /* of the flank before, on which the disc is: 1 for its left */
    int on;      /* the curve of that flank on which the disc is */
} rolling;

typedef struct {
    int curve;
    double t, distance;
} contact;

/* Where a loop has one sharp corner, each flank gets half of it: `reach`. */
static void follow(size_t count, const rfi_arc *arcs, const rfi_corner *corners, size_t corner,
                   bool backward, double reach, flank *wall)
{
    size_t arc = backward ? (corner + count - 1) % count : corner;
    for (wall->count = 0; wall->count < MAX_ARCS && reach > 0;) {
        const rfi_curve curve = backward ? rfi_curve_reversed(arcs[arc].curve) : arcs[arc].curve;
        const double length = rfi_curve_rough_length(&curve);
        wall->curves[wall->count] =
            rfi_curve_part(curve, curve.t0, rfi_curve_at(&curve, lesser(1, reach / length)));
        wall->arcs[wall->count++] = arc;
        reach -= length;
        if (corners[backward ? arc : (arc + 1) % count].sharp)
            return;
        arc = (arc + (backward ? count - 1 : 1)) % count;
    }
}

static vec2 center_at(const rolling *disc, double t)
{
    const rfi_curve *curve = &disc->before.curves[disc->on];
    return vec_along(rfi_curve_point(curve, t), disc->side * disc->radius,
                     vec_left(rfi_curve_tangent(curve, t)));
}

static contact nearest_on(const flank *wall, vec2 point)
{
    contact best = {0, 0, INFINITY};
    for (int k = 0; k < wall->count; k++) {
        const double t = rfi_curve_nearest(&wall->curves[k], point),
                     distance = vec_distance(rfi_curve_point(&wall->curves[k], t), point);
        if (distance < best.distance)
            best = (contact){k, t, distance};
    }
    return best;
}

static double clearance(const void *job, double t)
{
    const rolling *disc = job;
    return nearest_on(&disc->after, center_at(disc, t)).distance - disc->radius;
}

/* The parameter, on the curve `disc->on`, at which the disc clears the other flank; or NaN. */
static double roll(rolling *disc)
{
    double step = FIRST_STEP * disc->radius;
    for (disc->on = 0; disc->on < disc->before.count; disc->on++) {
        const rfi_curve *curve = &disc->before.curves[disc->on];
        const double longest = (curve->t1 - curve->t0) / rfi_curve_steps(curve);
        double t = curve->t0, before = lesser(clearance(disc, t), 0);
        while (t < curve->t1) {
            const double next = lesser(t + lesser(step / rfi_curve_speed(curve, t), longest),
                                       curve->t1),
                         after = clearance(disc, next);
            if (after > 0)
                return before < 0 ? rfi_find_root(clearance, disc, t, before, next, after) : t;
            if (next == curve->t1 && after > -disc->tolerance)
                return next;
            t = next;
            before = after;
            step = lesser(GROWTH * step, RFI_MAX_LENGTH);
        }
    }
    return NAN;
}

static void shorten(const rfi_arc *arcs, const flank *wall, contact at, bool backward,
                    rfi_corner *corners)
{
    for (int k = 0; k <= at.curve; k++) {
        const rfi_curve *whole = &arcs[wall->arcs[k]].curve;
        rfi_corner *corner = &corners[wall->arcs[k]];
        if (backward)
            corner->to = k < at.curve ? whole->t0 : -at.t;
        else
            corner->from = k < at.curve ? whole->t1 : at.t;
    }
}

static bool round_corner(rolling *disc, const rfi_arc *arcs, rfi_corner *corners, size_t index)
{
    const double sense = copysign(1, corners[index].turn);
    disc->side = -sense;
    const double t = roll(disc);
    if (isnan(t))
        return false;
    const vec2 center = center_at(disc, t);
    const contact last = nearest_on(&disc->after, center);
    const rfi_curve *after = &disc->after.curves[last.curve];
    const vec2 from = rfi_curve_point(&disc->before.curves[disc->on], t),
               to = rfi_curve_point(after, last.t);
    const double turn = sense * vec_angle(vec_sub(from, center), vec_sub(to, center));
    corners[index].fillet =
        rfi_arc_about(center, from, to, sense * (turn > 0 ? turn : turn + 2 * M_PI));
    shorten(arcs, &disc->before, (contact){disc->on, t}, true, corners);
    shorten(arcs, &disc->after, last, false, corners);
    return fabs(vec_angle(vec_scale(sense, vec_left(rfi_curve_tangent(after, last.t))),
                          vec_sub(center, to))) <= SQUARE;
}

rf_status rfi_round_corners(rf_context *context, size_t count, const rfi_arc *arcs, double radius,
                            double tolerance, rfi_corner *corners)
{
    RFI_SCRATCH(scratch, context);
    rolling *disc;
    size_t sharp = 0;
    double length = 0;
    RFI_NEW_RAW(scratch, disc, 1);
    disc->radius = radius;
    disc->tolerance = tolerance;
    RFI_CHECK(context, radius > RFI_USED_UP * tolerance, RF_ERROR_GEOMETRY,
              "a radius of %g is lost in rounding; it must be over %.3g for this shape", radius,
              RFI_USED_UP * tolerance);
    for (size_t i = 0; i < count; i++) {
        sharp += corners[i].sharp;
        length += rfi_curve_rough_length(&arcs[i].curve);
    }
    for (size_t i = 0; i < count; i++) {
        if (!corners[i].rounded)
            continue;
        follow(count, arcs, corners, i, true, sharp == 1 ? length / 2 : INFINITY, &disc->before);
        follow(count, arcs, corners, i, false, sharp == 1 ? length / 2 : INFINITY, &disc->after);
        RFI_CHECK(context, round_corner(disc, arcs, corners, i), RF_ERROR_GEOMETRY,
                  "a fillet of radius %g does not fit the corner at (%.9g, %.9g), whose edges are "
                  "too short or too curved; use a smaller one, or choose the corners",
                  radius, arcs[i].start.x, arcs[i].start.y);
    }
    for (size_t i = 0; i < count; i++)
        RFI_CHECK(context, rfi_length_left(&arcs[i], &corners[i]) >= -RFI_USED_UP * tolerance,
                  RF_ERROR_GEOMETRY,
                  "fillets of radius %g do not fit on the edge from (%.9g, %.9g) to (%.9g, %.9g), "
                  "where two overlap; use a smaller one, or choose the corners",
                  radius, arcs[i].start.x, arcs[i].start.y, arcs[i].end.x, arcs[i].end.y);
    return RF_OK;
}
