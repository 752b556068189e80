/* The two biharmonic families. Each function is Re(factor z^p conj(z)^q). */
#ifndef RFI_FAMILIES_H
#define RFI_FAMILIES_H

#include <rflow/galerkin.h>

#include "core/plane.h"

enum { RFI_MAX_FAMILY = 120, RFI_MAX_POWER = RFI_MAX_FAMILY / 4 + 6 };

typedef struct {
    vec2 factor;
    int p, q;
} rfi_monomial;

rfi_monomial rfi_family_member(rf_biharmonic_family family, size_t index);

/* z^k stands at RFI_MAX_POWER + k. */
typedef struct {
    vec2 of[2 * RFI_MAX_POWER + 1];
} rfi_powers;

/* Enough for four derivatives of the first `size` members of either family. */
void rfi_powers_tabulate(vec2 z, size_t size, rfi_powers *powers);

/* factor z^p conj(z)^q, differentiated a times by z and b times by conj(z). */
static inline vec2 rfi_monomial_derivative(rfi_monomial term, const rfi_powers *z, int a, int b)
{
    double scale = 1;
    for (int k = 0; k < a; k++)
        scale *= term.p - k;
    for (int k = 0; k < b; k++)
        scale *= term.q - k;
    if (scale == 0)
        return (vec2){0, 0};
    const vec2 second = z->of[RFI_MAX_POWER + term.q - b];
    return vec_times(vec_scale(scale, term.factor),
                     vec_times(z->of[RFI_MAX_POWER + term.p - a], (vec2){second.x, -second.y}));
}

#endif
