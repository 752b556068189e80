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
    return jet_select(t.f > 0, jet_mul(f_squared, jet_inverse(sum)), sum);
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
