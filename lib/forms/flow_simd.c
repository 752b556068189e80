/* Viscous flow for the stream function psi, tested with that of v:
 *
 *     grad u : grad v + inertia ((a . grad) u) . v + friction u . v - f . v,    u = curl psi.
 *
 * The convecting velocity a is u itself, or a uniform stream where the form is linear. An outflow
 * is the natural condition, and has no term.
 *
 * On a port and on a slip wall, the velocity w along the wall and relative to it has w + l S = 0,
 * with the slip length l and the shear stress S; a port has l = 0. Nitsche's method imposes that as
 *
 *     drag w v_t - share (S(u) v_t + S(v) w) - give S(u) S(v),
 *
 * where drag = 1 / max(l, 1 / penalty), share = 1 - l drag and give = l share (Juntunen and
 * Stenberg, Mathematics of Computation 78, 2009). The true stress also has the transpose of grad u.
 * On a slip wall that adds -(curvature w + spin) v_t, and on a port -curvature u_n v_n to its
 * pressure's work.
 */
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

/* The factors on the test function's v_t, v_n, S and derivative of v_n along the wall. */
typedef struct {
    double along, across, shear, turning;
} wall_factors;

/* `u` holds the same four of the field. A load's test function moves a slip wall with the fluid, so
 * it has no w; and its work at the transpose in the stress is u_t times its turning. */
RFI_INLINE wall_factors wall_law(const site *at, const rfi_wall_point *wall, rfi_flux_kind kind,
                                 wall_factors u)
{
    const double data = kind == RFI_FLUX_RESIDUAL, w = u.along - data * wall->speed,
                 shear = -wall->share * w - wall->give * u.shear;
    if (at->form->as_energy)
        return (wall_factors){wall->drag * w};
    if (at->points->of_loads && wall->slips)
        return kind == RFI_FLUX_TRANSPOSED
                   ? (wall_factors){u.turning - wall->share * u.shear, 0, -wall->give * u.shear}
                   : (wall_factors){0, 0, shear, u.along};
    return (wall_factors){(wall->drag - wall->slips * wall->curvature) * w - wall->share * u.shear -
                              data * wall->spin,
                          data * wall->datum - !wall->slips * wall->curvature * u.across, shear};
}

/* On a port S has only du_t/dn. `transfer` holds the level of psi, at one point. */
static jet wall_flux(const site *at, rfi_flux_kind kind, jet u)
{
    const rfi_wall_point *wall = at->points->walls + (at->index - at->points->inside);
    jet flux;
    for (int i = 0; i < LANES; i++, wall++) {
        const vec2 n = wall->normal, slope = {u.x[i], u.y[i]};
        const double xx = n.x * n.x, xy = 2 * n.x * n.y, yy = n.y * n.y,
                     nn = xx * u.xx[i] + xy * u.xy[i] + yy * u.yy[i],
                     tt = yy * u.xx[i] - xy * u.xy[i] + xx * u.yy[i];
        const wall_factors on = wall_law(
            at, wall, kind,
            (wall_factors){-vec_dot(n, slope), vec_cross(n, slope), wall->slips * tt - nn, tt});
        const double on_tt = on.turning + wall->slips * on.shear;
        flux.f[i] = wall->transfer * u.f[i];
        flux.x[i] = -on.along * n.x - on.across * n.y;
        flux.y[i] = on.across * n.x - on.along * n.y;
        flux.xx[i] = on_tt * yy - on.shear * xx;
        flux.xy[i] = -(on_tt + on.shear) * xy;
        flux.yy[i] = on_tt * xx - on.shear * yy;
    }
    return flux;
}

RFI_INLINE lanes friction_at(const site *at)
{
    const lanes varying = at->points->friction ? row_at(at, at->points->friction, 0) : lanes_of(0);
    return at->form->friction + (at->form->as_energy ? lanes_abs(varying) : varying);
}

RFI_INLINE jet flux_at(const site *at, rfi_flux_kind kind, jet u)
{
    if (at->on_wall && at->form->has_wall_terms)
        return wall_flux(at, kind, u);
    const carrier c = carrier_of(at->form, at->state);
    const lanes friction = friction_at(at);
    jet flux = kind == RFI_FLUX_TRANSPOSED ? transposed(&c, u) : jacobian(&c, u);
    flux.x += friction * u.x;
    flux.y += friction * u.y;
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
                      .has_wall_terms = rfi_has_wall_laws(domain),
                      .ignores_level = true,
                      .strength = domain->inertia,
                      .stream = domain->stream,
                      .friction = domain->friction};
}
