#include "assembly/weak_form.h"

#include "core/jet.h"

/* The state as the form sees it, times the inertia. */
typedef struct {
    lanes a_x, a_y;   /* the convecting velocity */
    lanes xx, xy, yy; /* the second derivatives of psi, if that velocity is the flow's own */
} convection;

RFI_INLINE convection convection_at(const rfi_element *element, const rfi_form *form,
                                    const double *state, size_t point)
{
    if (!form->nonlinear)
        return (convection){.a_x = lanes_of(form->inertia * form->stream.x),
                            .a_y = lanes_of(form->inertia * form->stream.y)};
    const jet s = jet_scale(form->inertia, jet_load(state + point, element->points.count));
    return (convection){s.y, -s.x, s.xx, s.xy, s.yy};
}

RFI_INLINE jet jacobian(const convection *c, jet psi)
{
    return (jet){.x = c->a_x * psi.xx + c->a_y * psi.xy + psi.y * c->xx - psi.x * c->xy,
                 .y = c->a_x * psi.xy + c->a_y * psi.yy + psi.y * c->xy - psi.x * c->yy,
                 .xx = psi.xx,
                 .xy = 2 * psi.xy,
                 .yy = psi.yy};
}

RFI_INLINE jet transposed(const convection *c, jet phi)
{
    return (jet){.x = -c->xy * phi.x - c->yy * phi.y,
                 .y = c->xx * phi.x + c->xy * phi.y,
                 .xx = phi.xx + c->a_x * phi.x,
                 .xy = 2 * phi.xy + c->a_x * phi.y + c->a_y * phi.x,
                 .yy = phi.yy + c->a_y * phi.y};
}

void RFI_KERNEL(rfi_flow_flux)(const rfi_element *element, const rfi_form *form, rfi_flux_kind kind,
                               const double *state, const double *field, double *flux)
{
    const size_t count = element->points.count;
    for (size_t point = 0; point < count; point += LANES) {
        const convection c = convection_at(element, form, state, point);
        const jet psi = jet_load(field + point, count);
        jet out = kind == RFI_FLUX_TRANSPOSED ? transposed(&c, psi) : jacobian(&c, psi);
        if (kind == RFI_FLUX_RESIDUAL &&
            form->nonlinear) { /* the Jacobian counts the state's convection twice */
            const jet s = jet_load(state + point, count);
            out.x -= c.a_x * s.xx + c.a_y * s.xy;
            out.y -= c.a_x * s.xy + c.a_y * s.yy;
        }
        if (kind == RFI_FLUX_RESIDUAL && element->force) {
            out.x += lanes_load(element->force + count + point);
            out.y -= lanes_load(element->force + point);
        }
        jet_store(flux + point, count, jet_times(lanes_load(element->measure + point), out));
    }
}

void RFI_KERNEL(rfi_flow_jacobian)(const rfi_element *element, const rfi_form *form,
                                   const double *state, double *rows)
{
    const size_t count = element->points.count;
    for (size_t point = 0; point < count; point += LANES) {
        const convection c = convection_at(element, form, state, point);
        const jet w = jet_load(element->weight + point, count),
                  measured = jet_times(lanes_load(element->measure + point), w);
        /* W Phi is the sum of these times the derivatives of Phi. */
        const jet trials[6] = {w,
                               {.x = w.f, .xx = 2 * w.x, .xy = w.y},
                               {.y = w.f, .xy = w.x, .yy = 2 * w.y},
                               {.xx = w.f},
                               {.xy = w.f},
                               {.yy = w.f}};
        RFI_UNROLL
        for (int k = 0; k < 6; k++)
            jet_store(rows + 6 * count * k + point, count,
                      jet_pull(jacobian(&c, trials[k]), measured));
    }
}

void RFI_KERNEL(rfi_flow_advance)(const rfi_element *element, const double *field, double *state,
                                  rfi_norms norms[2])
{
    const size_t count = element->points.count;
    lanes energy[2] = {0}, velocity[2] = {0};
    for (size_t point = 0; point < count; point += LANES) {
        const lanes measure = lanes_load(element->measure + point);
        const jet psi = jet_load(field + point, count),
                  both[2] = {psi, jet_sub(psi, jet_load(state + point, count))};
        for (int k = 0; k < 2; k++) {
            energy[k] += measure * (both[k].xx * both[k].xx + 2 * both[k].xy * both[k].xy +
                                    both[k].yy * both[k].yy);
            velocity[k] += measure * (both[k].x * both[k].x + both[k].y * both[k].y);
        }
        jet_store(state + point, count, psi);
    }
    for (int k = 0; k < 2; k++)
        norms[k] = (rfi_norms){lanes_sum(energy[k]), lanes_sum(velocity[k])};
}

void RFI_KERNEL(rfi_flow_moments)(const rfi_element *element, const double *flux,
                                  const double *field, vec2 about, double moments[4])
{
    const size_t count = element->points.count;
    lanes sums[4] = {0};
    for (size_t point = 0; point < count; point += LANES) {
        const jet f = jet_pull(jet_load(flux + point, count), jet_load(field + point, count));
        const lanes x = lanes_load(element->points.x + point) - about.x,
                    y = lanes_load(element->points.y + point) - about.y;
        sums[0] += f.f;
        sums[1] += f.f * y + f.y;
        sums[2] -= f.f * x + f.x;
        sums[3] -= f.f * (x * x + y * y) / 2 + f.x * x + f.y * y + f.xx + f.yy;
    }
    for (int k = 0; k < 4; k++)
        moments[k] = lanes_sum(sums[k]);
}

void RFI_KERNEL(rfi_flow_add_motion)(const rfi_element *element, const double *field, vec2 about,
                                     const double *restrict motion, double *restrict sum)
{
    const size_t count = element->points.count;
    for (size_t point = 0; point < count; point += LANES) {
        const lanes x = lanes_load(element->points.x + point) - about.x,
                    y = lanes_load(element->points.y + point) - about.y;
        const jet chi = jet_load(field + point, count);
        const lanes f = motion[0] + motion[1] * y - motion[2] * x - motion[3] / 2 * (x * x + y * y),
                    f_x = -motion[2] - motion[3] * x, f_y = motion[1] - motion[3] * y;
        jet out = jet_add(jet_load(sum + point, count), jet_times(f, chi));
        out.x += f_x * chi.f;
        out.y += f_y * chi.f;
        out.xx = out.xx + 2 * f_x * chi.x - motion[3] * chi.f;
        out.xy = out.xy + f_x * chi.y + f_y * chi.x;
        out.yy = out.yy + 2 * f_y * chi.y - motion[3] * chi.f;
        jet_store(sum + point, count, out);
    }
}

double RFI_KERNEL(rfi_field_dot)(size_t size, const double *a, const double *b)
{
    enum { CHAINS = 2 * RFI_WIDEST / LANES };
    lanes sums[CHAINS] = {0};
    for (size_t i = 0; i < size; i += (size_t)CHAINS * LANES)
        for (int k = 0; k < CHAINS; k++)
            sums[k] += lanes_load(a + i + k * LANES) * lanes_load(b + i + k * LANES);
    for (int k = 1; k < CHAINS; k++)
        sums[0] += sums[k];
    return lanes_sum(sums[0]);
}

void RFI_KERNEL(rfi_field_add)(size_t size, double factor, const double *field, double *sum)
{
    for (size_t i = 0; i < size; i += LANES)
        lanes_store(sum + i, lanes_load(sum + i) + factor * lanes_load(field + i));
}
