/* Poisson's equation: grad u . grad v - f v, and (transfer u - datum) v on walls. */
#include "forms/scalar.h"

RFI_INLINE jet flux_at(const site *at, rfi_flux_kind kind, jet u)
{
    if (at->on_wall)
        return mixed_condition(at, kind, u);
    const lanes f = kind == RFI_FLUX_RESIDUAL ? row_at(at, at->points->source, 0) : lanes_of(0);
    return (jet){.f = -f, .x = u.x, .y = u.y};
}

rfi_form RFI_KERNEL(rfi_poisson_form)(const rfi_domain *domain)
{
    (void)domain;
    return (rfi_form){RFI_POINTWISE, .linear = true, .symmetric = true, .has_wall_terms = true,
                      .ignores_level = true};
}
