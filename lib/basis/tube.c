/* The weight of a wall whose curve has no convenient formula. The distance to a curve is smooth
 * only until its normals meet, so the curve is cut into stretches that turn little.
 *
 * A tube is the strip of fluid between the normals at the ends of one stretch. Its weight follows
 * from the distance to the curve, and fades out at its reach, short of the centre of curvature.
 * The halo is a smooth weight from blurred point sources along the curve, which makes up for what
 * has faded. The overhang is the curve's continuation past an end of the wall, where the last tube
 * fades out lengthwise. */
#include "basis/structure.h"

/* A stretch turns by at most MAX_TURN radians. A reach is SAFE_REACH of the radius of curvature, or
 * ENDLESS where the normals never meet. */
static const double MAX_TURN = 0.7, SAFE_REACH = 0.8, ENDLESS = 1e30;

/* The most that a reach may be under a halo, in lengths of the wall. */
static const double HALO_REACH = 0.15;

/* The limits on how the reach changes: per unit of distance along the wall, and as a ratio between
 * the ends of a tube. Sudden changes would leave streaks for the splines to undo. */
static const double STEEPEST_CHANGE = 0.5, WIDEST_RATIO = 4;

/* An overhang starts at this share of the last stretch, and shrinks by this factor until the
 * continuation is tame. */
static const double OVERHANG_SHARE = 0.7, OVERHANG_SHRINK = 0.8;

/* Newton's method for the foot of a point converges quadratically, so after a step of FOOT_STEP of
 * the stretch only rounding is left. A point may lie FOOT_DEPTH of the stretch behind the wall, for
 * rounding, and up to FOCUS of the way to the centre of curvature, where the distance is singular.
 */
static const double FOOT_STEP = 1e-8, FOOT_DEPTH = 1e-6, FOCUS = 0.99;

/* The curvature is sampled FINENESS times in each of the curve's steps, and in each of at least
 * END_PARTS parts of the stretches beside an end. The limits on rounds are only guards. */
enum { FINENESS = 4, END_PARTS = 12, MAX_SHRINKS = 100, MAX_FOOT_STEPS = 50 };

typedef struct {
    double t, dt, step, spacing; /* step is the length that the sample stands for */
} sample;

typedef RFI_LIST(sample) samples_along;

/* A sample is halved if the curve bends far more tightly at one of its ends, as at the hook that a
 * short handle gives a Bezier curve. */
static rf_status add_samples(rfi_arena *scratch, const rfi_curve *curve, double t, double dt,
                             double longest, samples_along *samples)
{
    const double step = dt * rfi_curve_speed(curve, t + dt / 2),
                 sharpest = greater(fabs(rfi_curve_curvature(curve, t)),
                                    fabs(rfi_curve_curvature(curve, t + dt))),
                 own = greater(fabs(rfi_curve_curvature(curve, t + dt / 2)), MAX_TURN / longest);
    if (sharpest > WIDEST_RATIO * own && sharpest * step > MAX_TURN && step > RFI_TIE * longest) {
        RFI_TRY(add_samples(scratch, curve, t, dt / 2, longest, samples));
        return add_samples(scratch, curve, t + dt / 2, dt / 2, longest, samples);
    }
    RFI_PUSH(scratch, *samples, (sample){t, dt, step, MAX_TURN / own});
    return RF_OK;
}

/* Spaces the ends by the radius of curvature, graded so that neighbouring tubes are alike. */
static rf_status place_ends(rfi_arena *scratch, const rfi_curve *curve, rfi_doubles *ends)
{
    const int steps = FINENESS * rfi_curve_steps(curve);
    const double dt = (curve->t1 - curve->t0) / steps, length = rfi_curve_rough_length(curve);
    samples_along listed = {0};
    for (int i = 0; i < steps; i++)
        RFI_TRY(add_samples(scratch, curve, curve->t0 + i * dt, dt, length / 2, &listed));
    sample *samples = listed.items;
    const int count = (int)listed.count;
    for (int k = 1; k < (curve->closed ? 2 : 1) * count; k++) {
        sample *forward = &samples[k % count], *backward = &samples[count - 1 - k % count];
        forward->spacing =
            lesser(forward->spacing, samples[(k - 1) % count].spacing + forward->step);
        backward->spacing = lesser(backward->spacing,
                                   samples[count - 1 - (k - 1) % count].spacing + backward->step);
    }
    double total = 0, passed = 0;
    for (int i = 0; i < count; i++)
        total += samples[i].step / samples[i].spacing;
    const double tubes = greater(2, ceil(total - RFI_WHOLE));
    for (int i = 0; i < count; i++) {
        const double gain = samples[i].step / samples[i].spacing * tubes / total;
        while ((double)ends->count < lesser(passed + gain, tubes))
            RFI_PUSH(scratch, *ends,
                     samples[i].t + samples[i].dt * ((double)ends->count - passed) / gain);
        passed += gain;
    }
    RFI_PUSH(scratch, *ends, curve->t1);
    return RF_OK;
}

static rfi_tube_end end_at(const rfi_curve *curve, double t, double strength, double reach)
{
    return (rfi_tube_end){
        t, rfi_curve_point(curve, t), rfi_curve_tangent(curve, t), strength, reach, false};
}

/* An end whose weight lives on the stretch from `before` to `after`. */
static rfi_tube_end make_end(const rfi_curve *curve, double before, double t, double after,
                             bool wraps)
{
    double sharpest = SAFE_REACH / ENDLESS;
    const double longest = fabs(after - before) / END_PARTS, last = greater(before, after);
    for (double from = lesser(before, after), to; from < last; from = to) { // NOLINT(cert-flp30-c)
        to = lesser(lesser(rfi_curve_next_joint(curve, from), from + longest), last);
        for (int i = 0; i <= FINENESS; i++) {
            const double curvature = rfi_curve_curvature(curve, from + (to - from) * i / FINENESS);
            sharpest = greater(sharpest, wraps ? fabs(curvature) : curvature);
        }
    }
    return (rfi_tube_end){t, rfi_curve_point(curve, t), rfi_curve_tangent(curve, t),
                          1, SAFE_REACH / sharpest,     wraps};
}

static rf_status add_tube(rfi_structure *structure, rfi_piece tube, rfi_tube_end first,
                          rfi_tube_end second)
{
    const double reach =
        greater(first.reach, second.reach) + vec_distance(first.point, second.point);
    const box2 around = box_padded(box_with((box2){first.point, first.point}, second.point), reach);
    tube.kind = RFI_PIECE_TUBE;
    tube.ends[0] = first;
    tube.ends[1] = second;
    /* The wall lies after a wrapping end if that is its start, and before it otherwise. */
    const rfi_tube_end *wrapping = first.wraps ? &first : second.wraps ? &second : NULL;
    const bool at_start = wrapping && wrapping->t == structure->domain->arcs[tube.wall].curve.t0;
    tube.trim[0] = at_start ? wrapping->t : -INFINITY;
    tube.trim[1] = wrapping && !at_start ? wrapping->t : INFINITY;
    if (box_extent(around) < box_extent(tube.support))
        tube.support = around;
    RFI_PUSH(&structure->object.arena, structure->pieces, tube);
    return RF_OK;
}

/* How far past an end of the wall, in its parameter, the weight lasts. A spline's continuation may
 * curl, so it is followed no farther than the reach that it leaves. */
static double overhang(const rfi_curve *curve, double t, double inner, double extension, double cap)
{
    vec2 p[2];
    rfi_curve_evaluate(curve, t, 1, p);
    const double speed = vec_length(p[1]);
    double length = lesser(lesser(OVERHANG_SHARE * fabs(t - inner), cap / speed),
                           extension > 0 ? extension : INFINITY);
    for (int round = 0; round < MAX_SHRINKS; round++) {
        const double step = copysign(length, t - inner),
                     swerve = vec_distance(rfi_curve_point(curve, t + step),
                                           vec_along(p[0], step, p[1]));
        if (swerve < length * speed / 2 &&
            make_end(curve, t, t, t + step, extension == 0).reach > length * speed)
            break;
        length *= OVERHANG_SHRINK;
    }
    return length;
}

/* Limits the change of the reach, in two sweeps each way so that it also passes a closed seam. */
static void even_out(rfi_tube_end *ends, size_t last, bool closed, double cap)
{
    for (size_t i = 0; i <= last; i++)
        ends[i].reach = lesser(ends[i].reach, cap);
    for (int sweep = 0; sweep < 4; sweep++) {
        for (size_t k = 0; k < last; k++) {
            rfi_tube_end *from = &ends[sweep % 2 ? last - k : k], *to = from + (sweep % 2 ? -1 : 1);
            to->reach = lesser(to->reach, from->reach + STEEPEST_CHANGE *
                                                            vec_distance(from->point, to->point));
        }
        if (closed)
            ends[0].reach = ends[last].reach = lesser(ends[0].reach, ends[last].reach);
    }
}

/* Blurred over reach / sqrt(8), a line's weight is 1 / (d^2 + reach^2 / 8), which is nearly what
 * the fading takes from the tubes. Sources one blur apart pass for the integral. */
static rf_status add_sources(rfi_structure *structure, rfi_piece *halo, rfi_tube_end first,
                             rfi_tube_end second)
{
    const rfi_curve part =
        rfi_curve_part(structure->domain->arcs[halo->wall].curve, first.t, second.t);
    const double blur = 1 / sqrt(8);
    const int count =
        (int)ceil(rfi_curve_rough_length(&part) / (blur * lesser(first.reach, second.reach)));
    for (int k = 0; k < count; k++) {
        const double share = (k + 0.5) / count, t = rfi_curve_at(&part, share);
        RFI_PUSH(&structure->object.arena, halo->sources,
                 (rfi_halo_source){rfi_curve_point(&part, t),
                                   rfi_curve_speed(&part, t) * (part.t1 - part.t0) / count,
                                   blur * (first.reach + share * (second.reach - first.reach))});
    }
    return RF_OK;
}

/* Tubes and their part of the halo, with ends in between where the reaches are far apart. */
static rf_status add_graded(rfi_structure *structure, rfi_piece piece, rfi_piece *halo,
                            rfi_tube_end first, rfi_tube_end second)
{
    if (greater(first.reach, second.reach) <= WIDEST_RATIO * lesser(first.reach, second.reach)) {
        RFI_TRY(add_sources(structure, halo, first, second));
        return add_tube(structure, piece, first, second);
    }
    const double reach = sqrt(first.reach * second.reach),
                 t = first.t + (second.t - first.t) * first.reach / (first.reach + reach);
    const rfi_tube_end middle = end_at(&structure->domain->arcs[piece.wall].curve, t, 1, reach);
    RFI_TRY(add_graded(structure, piece, halo, first, middle));
    return add_graded(structure, piece, halo, middle, second);
}

rf_status rfi_add_tubes(rfi_arena *scratch, rfi_structure *structure, rfi_piece piece,
                        const double extension[2])
{
    const rfi_curve *curve = &structure->domain->arcs[piece.wall].curve;
    const double cap = HALO_REACH * rfi_curve_rough_length(curve);
    rfi_doubles at = {0};
    rfi_tube_end *ends;
    RFI_TRY(place_ends(scratch, curve, &at));
    RFI_NEW(scratch, ends, at.count);
    const double *t = at.items;
    const size_t last = at.count - 1;
    const double before = t[0] - (curve->closed ? t[last] - t[last - 1]
                                                : overhang(curve, t[0], t[1], extension[0], cap)),
                 after = t[last] + (curve->closed
                                        ? t[1] - t[0]
                                        : overhang(curve, t[last], t[last - 1], extension[1], cap));
    for (size_t i = 0; i <= last; i++)
        ends[i] = make_end(curve, i ? t[i - 1] : before, t[i], i < last ? t[i + 1] : after,
                           (i == 0 && extension[0] == 0) || (i == last && extension[1] == 0));
    if (curve->closed) { /* the same normal to the last bit, so that no point is missed */
        ends[last] = ends[0];
        ends[last].t = t[last];
    }
    /* The distance to a disc is smooth all the way out. Any other body may have a flat side, whose
     * distance marks W in a narrow beam without end. */
    if (curve->closed && rfi_curve_is_circle(curve) && curve->reversed) {
        for (size_t i = 0; i < last; i++)
            RFI_TRY(add_tube(structure, piece, ends[i], ends[i + 1]));
        return RF_OK;
    }
    rfi_piece halo = piece;
    halo.kind = RFI_PIECE_HALO;
    /* A weight that ended over a far shorter length than its reach would stand like a flap. */
    for (int k = 0; k < 2 && !curve->closed; k++) {
        rfi_tube_end *end = &ends[k ? last : 0];
        const double past = vec_distance(end->point, rfi_curve_point(curve, k ? after : before));
        end->reach = lesser(end->reach, WIDEST_RATIO * past);
    }
    even_out(ends, last, curve->closed, cap);
    for (size_t i = 0; i < last; i++)
        RFI_TRY(add_graded(structure, piece, &halo, ends[i], ends[i + 1]));
    RFI_PUSH(&structure->object.arena, structure->pieces, halo);
    if (curve->closed)
        return RF_OK;
    RFI_TRY(add_tube(structure, piece, end_at(curve, before, 0, ends[0].reach), ends[0]));
    return add_tube(structure, piece, ends[last], end_at(curve, after, 0, ends[last].reach));
}

bool rfi_tube_foot(const rfi_piece *tube, const rfi_curve *curve, vec2 point, rfi_foot *foot)
{
    const rfi_tube_end *ends = tube->ends;
    const double ahead = vec_dot(vec_sub(point, ends[0].point), ends[0].tangent);
    const double behind = -vec_dot(vec_sub(point, ends[1].point), ends[1].tangent);
    if (ahead < 0 || behind <= 0)
        return false;
    /* Newton's method on the tangential offset, kept inside a bracket. */
    double low = ends[0].t, high = ends[1].t, t = low + (high - low) * ahead / (ahead + behind);
    const double resolution = FOOT_STEP * (high - low);
    vec2 p[4];
    for (int step = 0; step < MAX_FOOT_STEPS; step++) {
        rfi_curve_evaluate(curve, t, 2, p);
        const vec2 offset = vec_sub(point, p[0]);
        const double pull = vec_dot(offset, p[1]),
                     stiffness = vec_dot(p[1], p[1]) - vec_dot(offset, p[2]);
        *(pull > 0 ? &low : &high) = t;
        const double change = stiffness > 0 ? pull / stiffness : INFINITY;
        const bool converged = fabs(change) < resolution;
        t = converged || (t + change > low && t + change < high) ? t + change : (low + high) / 2;
        if (converged)
            break;
    }
    rfi_curve_evaluate(curve, t, 3, p);
    const double speed = vec_length(p[1]);
    const vec2 tangent = vec_scale(1 / speed, p[1]);
    const double speed_rate = vec_dot(tangent, p[2]) / speed,
                 curvature = vec_cross(tangent, p[2]) / (speed * speed);
    *foot = (rfi_foot){t,
                       vec_cross(tangent, vec_sub(point, p[0])),
                       tangent,
                       speed,
                       speed_rate,
                       curvature,
                       (vec_cross(tangent, p[3]) / (speed * speed) - 3 * curvature * speed_rate) /
                           speed};
    const double reach = greater(ends[0].reach, ends[1].reach);
    const double depth = ends[0].wraps   ? ends[0].reach
                         : ends[1].wraps ? ends[1].reach
                                         : FOOT_DEPTH * speed * (ends[1].t - ends[0].t);
    return foot->distance < reach && foot->distance > -depth && curvature * foot->distance < FOCUS;
}
