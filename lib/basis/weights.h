/* Weights that are the integral of 1 / (2 r^3) along a wall. For a whole line that is 1 / f^2, at a
 * distance f; and it is smooth on the scale of the distance, whatever the wall. */
#ifndef RFI_WEIGHTS_H
#define RFI_WEIGHTS_H

#include "basis/structure.h"
#include "core/jet.h"

/* From an end of a wall, for a point that is t along it and f across. */
RFI_INLINE jet end_distance(jet t, jet f_squared)
{
    return jet_sqrt(jet_shift(jet_add(jet_square(t), f_squared), 1e-80));
}

/* rho - t, without cancellation. */
RFI_INLINE jet shortfall(jet rho, jet t, jet f_squared)
{
    const jet sum = jet_add(rho, jet_abs(t));
    return jet_select(t.f >= 0, jet_mul(f_squared, jet_inverse(sum)), sum);
}

/* The inverse weight of a half-line, 2 rho (rho - t): like f^2 where t > 0, and not zero where
 * t < 0. It is homogeneous about the end, so every scale of a graded grid sees the same function.
 */
RFI_INLINE jet trimmed_square(jet f, jet t)
{
    const jet f_squared = jet_square(f), rho = end_distance(t, f_squared);
    return jet_scale(2, jet_mul(rho, shortfall(rho, t, f_squared)));
}

/* The same of a segment, whose ends lie `after` behind the point and `before` ahead of it. */
RFI_INLINE jet segment_square(jet f, jet after, jet before, double length)
{
    const jet f_squared = jet_square(f), first = end_distance(after, f_squared),
              second = end_distance(before, f_squared);
    const jet detour =
        jet_add(shortfall(first, after, f_squared), shortfall(second, before, f_squared));
    return jet_mul(jet_mul(jet_mul(first, second), detour),
                   jet_shift(jet_inverse(jet_add(first, second)), 1 / length));
}

/* Behind a thin wall its weight would be nearly as large as in front, and leave in W a layer as
 * thin as the wall. So there it is multiplied by 1 - q^4, where q = cos^2(theta / 2) and theta is
 * the angle round the wall's end: 1 on the wall, and 0 along its continuation. That cancels the
 * pole, which is 1 / (1 - q), and joins the front with seven derivatives. `reduced` is omega^2 / (1
 * - q). */
RFI_INLINE jet square_behind(jet reduced, jet q)
{
    return jet_mul(reduced, jet_inverse(jet_mul(jet_shift(q, 1), jet_shift(jet_square(q), 1))));
}

/* `f` is positive on the fluid's side. */
RFI_INLINE jet half_line_square(const rfi_piece *piece, jet f, jet t)
{
    const jet front = trimmed_square(f, t);
    const lane_mask behind = f.f < -piece->back;
    if (piece->back == 0 || !lanes_any(behind))
        return front;
    const jet rho = end_distance(t, jet_square(f)),
              q = jet_scale(0.5, jet_shift(jet_mul(t, jet_inverse(rho)), 1));
    return jet_select(behind, square_behind(jet_scale(4, jet_square(rho)), q), front);
}

/* For a segment, theta is pi less the angle that it subtends. */
RFI_INLINE jet two_ended_square(const rfi_piece *piece, jet f, jet after, jet before, double length)
{
    const jet front = segment_square(f, after, before, length);
    const lane_mask behind = f.f < -piece->back;
    if (piece->back == 0 || !lanes_any(behind))
        return front;
    const jet f_squared = jet_square(f), first = end_distance(after, f_squared),
              second = end_distance(before, f_squared), product = jet_mul(first, second);
    const jet cosine = jet_mul(jet_sub(jet_mul(after, before), f_squared), jet_inverse(product)),
              reduced = jet_mul(jet_square(product), jet_inverse(jet_add(first, second)));
    return jet_select(
        behind, square_behind(jet_scale(4 / length, reduced), jet_scale(0.5, jet_shift(cosine, 1))),
        front);
}

RFI_INLINE jet halo_weight(const rfi_piece *halo, lanes x, lanes y)
{
    jet sum = jet_constant(0);
    for (size_t k = 0; k < halo->sources.count; k++) {
        const rfi_halo_source *source = &halo->sources.items[k];
        const lanes dx = x - source->point.x, dy = y - source->point.y,
                    inverse = 1 / (dx * dx + dy * dy + square(source->blur));
        const lanes f = source->length / 2 * inverse * lanes_sqrt(inverse),
                    slope = -3 * f * inverse, bend = -5 * slope * inverse;
        sum = jet_add(sum, (jet){f, slope * dx, slope * dy, slope + bend * dx * dx, bend * dx * dy,
                                 slope + bend * dy * dy});
    }
    return sum;
}

#endif
