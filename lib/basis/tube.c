/* Pieces for curves that have no convenient formula. The distance to a curve is smooth only until
 * its normals meet, so the curve is cut into stretches that turn little, and the weight of each
 * fades out within its own radius of curvature. */
#include "basis/structure.h"

static const double MAX_TURN = 0.7, SAFE_REACH = 0.8, ENDLESS = 1e30;

typedef struct {
    double t, step, spacing; /* step is the length that the sample stands for */
} sample;

/* Spaces the ends by the radius of curvature, graded so that neighbouring tubes are alike. */
static rf_status place_ends(rfi_arena *scratch, const rfi_curve *curve, rfi_doubles *ends)
{
    const int count = 4 * rfi_curve_steps(curve);
    const double dt = (curve->t1 - curve->t0) / count, length = rfi_curve_rough_length(curve);
    sample *samples;
    RFI_NEW(scratch, samples, (size_t)count);
    for (int i = 0; i < count; i++) {
        vec2 p[2];
        samples[i].t = curve->t0 + i * dt;
        rfi_curve_evaluate(curve, samples[i].t + dt / 2, 1, p);
        samples[i].step = dt * vec_length(p[1]);
        samples[i].spacing =
            MAX_TURN /
            greater(fabs(rfi_curve_curvature(curve, samples[i].t + dt / 2)), 2 * MAX_TURN / length);
    }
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
    const double tubes = greater(2, ceil(total - 1e-6));
    for (int i = 0; i < count; i++) {
        const double gain = samples[i].step / samples[i].spacing * tubes / total;
        while ((double)ends->count < lesser(passed + gain, tubes))
            RFI_PUSH(scratch, *ends, samples[i].t + dt * ((double)ends->count - passed) / gain);
        passed += gain;
    }
    RFI_PUSH(scratch, *ends, curve->t1);
    return RF_OK;
}

/* An end whose weight lives on the stretch from `before` to `after`. */
static rfi_tube_end make_end(const rfi_curve *curve, double before, double t, double after,
                             bool wraps)
{
    double sharpest = SAFE_REACH / ENDLESS;
    for (int i = 0; i <= 48; i++) {
        const double curvature = rfi_curve_curvature(curve, before + (after - before) * i / 48);
        sharpest = greater(sharpest, wraps ? fabs(curvature) : curvature);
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

/* Where the weight has faded out, past an end of the wall. */
static rfi_tube_end faded_end(const rfi_curve *curve, double t, double reach)
{
    return (rfi_tube_end){t,    rfi_curve_point(curve, t), rfi_curve_tangent(curve, t), 0, reach,
                          false};
}

rf_status rfi_add_tubes(rfi_arena *scratch, rfi_structure *structure, rfi_piece piece,
                        const double extension[2])
{
    const rfi_curve *curve = &structure->domain->arcs[piece.wall].curve;
    rfi_doubles at = {0};
    RFI_TRY(place_ends(scratch, curve, &at));
    const double *t = at.items;
    const size_t last = at.count - 1;
    double beyond[2] = {t[last] - t[last - 1], t[1] - t[0]};
    if (!curve->closed) {
        const double first_length = beyond[1], last_length = beyond[0];
        beyond[0] =
            extension[0] > 0 ? lesser(extension[0], 0.7 * first_length) : 0.7 * first_length;
        beyond[1] = extension[1] > 0 ? lesser(extension[1], 0.7 * last_length) : 0.7 * last_length;
    }
    const rfi_tube_end start = make_end(curve, t[0] - beyond[0], t[0], t[1], extension[0] == 0);
    rfi_tube_end previous = start;
    for (size_t i = 1; i <= last; i++) {
        rfi_tube_end next = make_end(curve, t[i - 1], t[i], i < last ? t[i + 1] : t[i] + beyond[1],
                                     i == last && extension[1] == 0);
        if (i == last &&
            curve->closed) { /* the same normal to the last bit, so that no point is missed */
            next = start;
            next.t = t[last];
        }
        RFI_TRY(add_tube(structure, piece, previous, next));
        previous = next;
    }
    if (curve->closed)
        return RF_OK;
    RFI_TRY(add_tube(structure, piece, faded_end(curve, t[0] - beyond[0], start.reach), start));
    return add_tube(structure, piece, previous,
                    faded_end(curve, t[last] + beyond[1], previous.reach));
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
    const double resolution = 1e-8 * (high - low);
    vec2 p[4];
    for (int step = 0; step < 50; step++) {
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
                                         : 1e-6 * speed * (ends[1].t - ends[0].t);
    return foot->distance < reach && foot->distance > -depth && curvature * foot->distance < 0.99;
}
