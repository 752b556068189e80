/* The pressure of a flow, from its momentum equation tested with v = m grad q:
 *
 *     m grad p . grad q + grad u : grad v + (acceleration - f) . v.
 *
 * The weight m vanishes to second order wherever the velocity is given. So no wall vorticity is
 * needed, and the first term stays finite at sharp corners, where grad p is not square-integrable.
 *
 * On an outflow, with s = du_n/dn, parts leave -s v . n; and its condition p = s sets the level, by
 * the term grip m (p - s) q. On a port they also leave -du_t/dn v_t, and p = 2 s + its pressure.
 * There both derivatives come from the flow's terms on the port, which stand in the rows of the
 * acceleration, as those converge faster than the gradient. On a slip wall m vanishes to first
 * order, which is enough. */
#include "forms/scalar.h"

RFI_INLINE jet outflow_flux(const site *at, rfi_flux_kind kind, jet u)
{
    const rfi_wall_point *walls = at->points->walls + (at->index - at->points->inside);
    const double *given = at->points->given;
    const lanes m = row_at(at, given, RFI_M), grip = row_at(at, given, RFI_GRIP);
    lanes n_x, n_y, port, datum;
    if (kind != RFI_FLUX_RESIDUAL)
        return (jet){.f = grip * m * u.f};
    for (int lane = 0; lane < LANES; lane++) {
        n_x[lane] = walls[lane].normal.x;
        n_y[lane] = walls[lane].normal.y;
        port[lane] = rfi_is_on_port(&walls[lane]);
        datum[lane] = walls[lane].datum;
    }
    const lanes rate_x = row_at(at, given, RFI_RATE_X), rate_y = row_at(at, given, RFI_RATE_Y),
                stretch =
                    n_x * (n_x * row_at(at, given, RFI_U_X) + n_y * row_at(at, given, RFI_U_Y)) +
                    n_y * (n_x * row_at(at, given, RFI_V_X) + n_y * row_at(at, given, RFI_V_Y));
    const lanes s = lanes_select(port > 0, n_x * rate_x + n_y * rate_y - datum, stretch),
                along = port * (n_y * rate_x - n_x * rate_y);
    return (jet){.f = grip * m * (u.f - s - port * s - datum),
                 .x = -s * m * n_x + along * m * n_y,
                 .y = -s * m * n_y - along * m * n_x};
}

RFI_INLINE jet flux_at(const site *at, rfi_flux_kind kind, jet u)
{
    const double *given = at->points->given;
    const lanes m = row_at(at, given, RFI_M);
    if (at->on_wall)
        return outflow_flux(at, kind, u);
    if (kind != RFI_FLUX_RESIDUAL)
        return (jet){.x = m * u.x, .y = m * u.y};
    const lanes m_x = row_at(at, given, RFI_M_X), m_y = row_at(at, given, RFI_M_Y),
                u_x = row_at(at, given, RFI_U_X), u_y = row_at(at, given, RFI_U_Y),
                v_x = row_at(at, given, RFI_V_X), v_y = row_at(at, given, RFI_V_Y);
    return (jet){.x = m * (u.x + row_at(at, given, RFI_RATE_X)) + u_x * m_x + u_y * m_y,
                 .y = m * (u.y + row_at(at, given, RFI_RATE_Y)) + v_x * m_x + v_y * m_y,
                 .xx = m * u_x,
                 .xy = m * (u_y + v_x),
                 .yy = m * v_y};
}

rfi_form RFI_KERNEL(rfi_pressure_form)(const rfi_domain *domain)
{
    (void)domain;
    return (rfi_form){RFI_POINTWISE, .linear = true, .symmetric = true, .has_wall_terms = true,
                      .ignores_level = true};
}
