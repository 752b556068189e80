/* The mode of a well: a stream function with a unit flow out of it, that is constant on every wall.
 *
 * It is the structure's blend of one function for each wall, T = theta - E. Here theta is the angle
 * about the well in turns, and E has one value and agrees with theta to first order on the wall.
 * Beside a line or an oval, E is g theta', with the branch theta' whose cut is a ray that misses
 * the wall, and g = (1 + omega^2 / (c D^2))^-4 for the distance D to that ray. In a tube it is a
 * profile.
 */
#ifndef RFI_WELL_MODES_H
#define RFI_WELL_MODES_H

#include "basis/piece_values.h"

/* c, which of 1 to 40 took the fewest cells in round reservoirs. The power joins the branches with
 * seven derivatives. */
static const double RAY_REACH = 2.5;
enum { RAY_POWER = 4 };

RFI_INLINE jet turn_about(const rfi_domain *domain, vec2 center, lanes x, lanes y)
{
    const lanes dx = x - center.x, dy = y - center.y, inverse = 1 / (dx * dx + dy * dy),
                slope = inverse / (2 * M_PI), bend = slope * inverse;
    jet theta = {.x = -dy * slope,
                 .y = dx * slope,
                 .xx = 2 * dx * dy * bend,
                 .xy = (dy * dy - dx * dx) * bend,
                 .yy = -2 * dx * dy * bend};
    for (int lane = 0; lane < LANES; lane++)
        theta.f[lane] = rfi_turn_of(domain, center, (vec2){x[lane], y[lane]});
    return theta;
}

RFI_INLINE jet turn_beside(const rfi_piece *piece, const piece_values *values,
                           const rfi_bearing *bearing, vec2 center, jet theta, lanes x, lanes y)
{
    if (bearing->profile.panels.count)
        return jet_sub(theta, profile_data(&bearing->profile, values));
    lanes whole;
    for (int lane = 0; lane < LANES; lane++)
        whole[lane] = rint(theta.f[lane] - bearing->turn);
    const jet ray = jet_scale(RAY_REACH * square(piece->scale),
                              trimmed_square(coordinate(center, vec_left(bearing->away), x, y),
                                             coordinate(center, bearing->away, x, y)));
    /* 1 - g, from 1 - (1 - s)^4, which keeps its digits where it is small. */
    const jet s =
        jet_mul(values->square, jet_inverse(jet_shift(jet_add(ray, values->square), 1e-80)));
    const lanes rest = 1 - s.f;
    theta.f -= bearing->turn + whole;
    jet result = jet_mul(theta, jet_chain(s, s.f * (1 + rest * (1 + rest * (1 + rest))),
                                          RAY_POWER * rest * rest * rest,
                                          -RAY_POWER * (RAY_POWER - 1) * rest * rest));
    result.f += whole;
    return result;
}

#endif
