/* What the forms of scalars share. Such a form defines only flux_at. */
#ifndef RFI_FORMS_SCALAR_H
#define RFI_FORMS_SCALAR_H

#include "forms/pointwise.h"

RFI_INLINE lanes energy(jet a, jet b)
{
    return a.x * b.x + a.y * b.y;
}

RFI_INLINE lanes mass(jet a, jet b)
{
    return a.f * b.f;
}

/* The terms of du/dn + transfer u = datum, for a scalar that diffuses at a unit rate. */
RFI_INLINE jet mixed_condition(const site *at, rfi_flux_kind kind, jet u)
{
    const rfi_wall_point *walls = at->points->walls + (at->index - at->points->inside);
    jet flux = jet_constant(0);
    for (int lane = 0; lane < LANES; lane++)
        flux.f[lane] =
            walls[lane].transfer * u.f[lane] - (kind == RFI_FLUX_RESIDUAL ? walls[lane].datum : 0);
    return flux;
}

#endif
