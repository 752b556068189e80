/* W for a flow with slip walls, on which it must vanish to first order only.
 *
 * G and chi treat a slip wall like any other. With S_1 for the sum of the slip walls' weights at a
 * slope of 1, and Omega = 1 / sqrt(S_1 + b), which is about the distance to them, W is the usual
 * one divided by Omega. So the exact Phi is Omega times the usual one, which has a simple pole on
 * those walls.
 *
 * In a corner that holds the fluid this would vanish only as r, and its second derivatives would
 * have infinite energy. So pins raise the weights of both walls there, though not in Omega. */
#ifndef RFI_SLIP_WEIGHT_H
#define RFI_SLIP_WEIGHT_H

#include "basis/piece_values.h"

/* Keeps 0 / 0 in a corner finite, and the cube of its inverse within range. */
static const double TINY_SQUARE = 1e-60;

/* b, among fading bodies. Of 0.04 to 27, this took the fewest cells in an array of discs. */
static const double LEVEL_PER_BACKGROUND = 2.5;

/* omega over its scale, with a sign. The root of its square would lose the second derivatives near
 * the wall. */
RFI_INLINE jet piece_root(const rfi_piece *piece, const piece_values *values, double depth)
{
    const jet f = values->across, f_squared = jet_square(f);
    const int ends = !isinf(piece->trim[0]) + !isinf(piece->trim[1]);
    if (!ends)
        return f;
    const jet after = values->after, first = end_distance(after, f_squared),
              closeness = jet_inverse(jet_add(first, jet_abs(after)));
    lane_mask beside = (after.f > 0) & (f.f > -depth);
    jet stretch = jet_scale(2, jet_mul(first, closeness));
    if (ends == 2 && piece->kind == RFI_PIECE_LINE) {
        const jet before = values->before, second = end_distance(before, f_squared);
        beside &= before.f > 0;
        stretch = jet_mul(
            jet_mul(jet_mul(first, second),
                    jet_add(closeness, jet_inverse(jet_add(second, jet_abs(before))))),
            jet_add(jet_inverse(jet_add(first, second)), jet_inverse(jet_add(after, before))));
    }
    return jet_select(beside, jet_mul(f, jet_sqrt(stretch)),
                      jet_sqrt(jet_shift(values->square, TINY_SQUARE)));
}

/* With `held` for the W of the other walls alone, and `pinned` for Omega^2 times the slip walls'
 * weights, W = Omega held / (Omega^2 + pinned held). */
static inline jet slip_weight(const rfi_structure *structure, const rfi_live_pieces *live, lanes x,
                              lanes y)
{
    const rfi_domain *domain = structure->domain;
    /* Far from the bodies in the plane, Omega levels off as W does. */
    const double level =
        LEVEL_PER_BACKGROUND / structure->background + (domain->layout->extent == RFI_PLANE);
    jet held = jet_constant(structure->background), omega = jet_constant(1 / sqrt(level)),
        pinned = jet_constant(0);
    RFI_FOR_EACH (own, *live) {
        const rfi_piece *piece = &structure->pieces.items[own->piece];
        piece_values values;
        if (!evaluate_unpinned(piece, &domain->arcs[piece->wall].curve, x, y, &values))
            continue;
        const bool slips = rfi_slips(domain->walls[piece->wall].trace);
        const double gain = 1 / square(piece->scale);
        values.square = jet_scale(gain, values.square);
        const jet pin = rfi_is_pinned(piece) ? jet_scale(gain, pin_factor(piece, x, y))
                                             : jet_constant(gain),
                  earlier = jet_mul(values.factor, slips ? jet_square(omega) : jet_mul(pin, held)),
                  share = jet_inverse(jet_shift(jet_add(values.square, earlier), TINY_SQUARE));
        if (!slips) {
            held = jet_mul(jet_mul(held, values.square), share);
            continue;
        }
        pinned = jet_mul(share, jet_add(jet_mul(pinned, values.square), jet_mul(pin, earlier)));
        omega = jet_mul(jet_mul(omega, jet_sqrt(share)),
                        piece->kind == RFI_PIECE_HALO
                            ? jet_constant(1)
                            : piece_root(piece, &values, RFI_BACK_DEPTH * domain->slack));
    }
    const jet below = jet_add(jet_square(omega), jet_mul(pinned, held));
    return jet_mul(jet_mul(omega, held), jet_inverse(jet_shift(below, TINY_SQUARE)));
}

#endif
