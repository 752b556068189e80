/* The pressure of a flow, from its momentum equation tested with v = m grad q:
 *
 *     m grad p . grad q + grad u : grad v + (acceleration - f) . v.
 *
 * The weight m vanishes to second order on the whole boundary. So no wall vorticity is needed, and
 * the first term stays finite at sharp corners, where grad p is not square-integrable.
 *
 * It is given the rows of the momentum, and then those of m and its gradient. */
#include "forms/scalar.h"

RFI_INLINE jet flux_at(const site *at, rfi_flux_kind kind, jet u)
{
    const double *given = at->points->given;
    const lanes m = row_at(at, given, RFI_MOMENTUM_ROWS);
    if (kind != RFI_FLUX_RESIDUAL)
        return (jet){.x = m * u.x, .y = m * u.y};
    const lanes m_x = row_at(at, given, RFI_MOMENTUM_ROWS + 1),
                m_y = row_at(at, given, RFI_MOMENTUM_ROWS + 2), u_x = row_at(at, given, RFI_U_X),
                u_y = row_at(at, given, RFI_U_Y), v_x = row_at(at, given, RFI_V_X),
                v_y = row_at(at, given, RFI_V_Y);
    return (jet){.x = m * (u.x + row_at(at, given, RFI_RATE_X)) + u_x * m_x + u_y * m_y,
                 .y = m * (u.y + row_at(at, given, RFI_RATE_Y)) + v_x * m_x + v_y * m_y,
                 .xx = m * u_x,
                 .xy = m * (u_y + v_x),
                 .yy = m * v_y};
}

rfi_form RFI_KERNEL(rfi_pressure_form)(const rfi_domain *domain)
{
    (void)domain;
    return (rfi_form){RFI_POINTWISE, .linear = true, .symmetric = true, .ignores_level = true};
}
