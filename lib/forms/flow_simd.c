/* Viscous flow for the stream function psi, tested with that of v:
 *
 *     grad u : grad v + inertia ((a . grad) u) . v - f . v,    u = curl psi.
 *
 * The convecting velocity a is u itself, or a uniform stream where the form is linear. An outflow
 * is the natural condition, and has no term. */
#include "algebra/vectors.h"
#include "forms/pointwise.h"

/* The state as the form sees it, times the inertia. */
typedef struct {
    lanes a_x, a_y;   /* the convecting velocity */
    lanes xx, xy, yy; /* the second derivatives of psi, if that velocity is the flow's own */
} carrier;

RFI_INLINE carrier carrier_of(const rfi_form *form, jet state)
{
    if (form->linear)
        return (carrier){.a_x = lanes_of(form->strength * form->stream.x),
                         .a_y = lanes_of(form->strength * form->stream.y)};
    const jet s = jet_scale(form->strength, state);
    return (carrier){s.y, -s.x, s.xx, s.xy, s.yy};
}

RFI_INLINE jet jacobian(const carrier *c, jet psi)
{
    return (jet){.x = c->a_x * psi.xx + c->a_y * psi.xy + psi.y * c->xx - psi.x * c->xy,
                 .y = c->a_x * psi.xy + c->a_y * psi.yy + psi.y * c->xy - psi.x * c->yy,
                 .xx = psi.xx,
                 .xy = 2 * psi.xy,
                 .yy = psi.yy};
}

RFI_INLINE jet transposed(const carrier *c, jet phi)
{
    return (jet){.x = -c->xy * phi.x - c->yy * phi.y,
                 .y = c->xx * phi.x + c->xy * phi.y,
                 .xx = phi.xx + c->a_x * phi.x,
                 .xy = 2 * phi.xy + c->a_x * phi.y + c->a_y * phi.x,
                 .yy = phi.yy + c->a_y * phi.y};
}

RFI_INLINE jet flux_at(const site *at, rfi_flux_kind kind, jet u)
{
    const carrier c = carrier_of(at->form, at->state);
    jet flux = kind == RFI_FLUX_TRANSPOSED ? transposed(&c, u) : jacobian(&c, u);
    if (kind == RFI_FLUX_RESIDUAL && !at->form->linear) { /* the Jacobian counts convection twice */
        flux.x -= c.a_x * at->state.xx + c.a_y * at->state.xy;
        flux.y -= c.a_x * at->state.xy + c.a_y * at->state.yy;
    }
    if (kind == RFI_FLUX_RESIDUAL && at->points->source) {
        flux.x += row_at(at, at->points->source, 1);
        flux.y -= row_at(at, at->points->source, 0);
    }
    return flux;
}

RFI_INLINE lanes energy(jet a, jet b)
{
    return a.xx * b.xx + 2 * a.xy * b.xy + a.yy * b.yy;
}

RFI_INLINE lanes mass(jet a, jet b)
{
    return a.x * b.x + a.y * b.y;
}

/* The residual pairs the acceleration less the force with v = (phi_y, -phi_x). */
static void momentum(const rfi_form *form, const rfi_points *points, const double *field,
                     double *rows)
{
    for (size_t i = 0; i < points->count; i += LANES) {
        const site at = site_at(form, points, field, i);
        const jet psi = jet_load(field + i, points->count),
                  flux = flux_at(&at, RFI_FLUX_RESIDUAL, psi);
        const lanes values[RFI_MOMENTUM_ROWS] = {
            [RFI_U_X] = psi.xy,  [RFI_U_Y] = psi.yy,    [RFI_V_X] = -psi.xx,
            [RFI_V_Y] = -psi.xy, [RFI_RATE_X] = flux.y, [RFI_RATE_Y] = -flux.x};
        for (int row = 0; row < RFI_MOMENTUM_ROWS; row++)
            lanes_store(rows + row * points->count + i, values[row]);
    }
}

/* A rough mean will do, so it leaves out the points that the quick product cannot take. */
static double convection(const rfi_form *form, const rfi_points *points, const double *state,
                         int axis)
{
    if (form->linear)
        return form->strength * fabs(vec_axis(form->stream, axis));
    const double *velocity = state + (axis ? 1 : 2) * points->count;
    const size_t count = points->count - points->count % RFI_DOT_STEP;
    return form->strength *
           sqrt(RFI_KERNEL(rfi_wide_dot)(count, velocity, velocity) / (double)points->count);
}

rfi_form RFI_KERNEL(rfi_flow_form)(const rfi_domain *domain)
{
    return (rfi_form){RFI_POINTWISE,
                      momentum,
                      convection,
                      .linear = domain->equation != RF_EQUATION_NAVIER_STOKES,
                      .symmetric = domain->inertia == 0,
                      .ignores_level = true,
                      .strength = domain->inertia,
                      .stream = domain->stream};
}
