/* The weak form at an element's points, as fluxes that pair with the jet of a test function phi:
 *
 *     grad u : grad v + inertia ((a . grad) u) . v - f . v,    u = curl psi,  v = curl phi.
 *
 * The convecting velocity a is a uniform stream, or u itself. Fluxes include the quadrature
 * weights. */
#ifndef RFI_WEAK_FORM_H
#define RFI_WEAK_FORM_H

#include "assembly/local_matrix.h"

typedef struct {
    double inertia;
    bool nonlinear;
    vec2 stream;
} rfi_form;

static inline rfi_form rfi_domain_form(const rfi_domain *domain)
{
    return (rfi_form){domain->inertia, domain->equation == RF_EQUATION_NAVIER_STOKES,
                      domain->stream};
}

typedef enum {
    RFI_FLUX_RESIDUAL,  /* of the field, with convection linearised about the state */
    RFI_FLUX_JACOBIAN,  /* the Jacobian at the state, applied to the field */
    RFI_FLUX_TRANSPOSED /* its transpose */
} rfi_flux_kind;

/* `state` is read only if the form is nonlinear. `flux` may be `field`. */
RFI_DECLARE_KERNEL(void, rfi_flow_flux,
                   (const rfi_element *element, const rfi_form *form, rfi_flux_kind kind,
                    const double *state, const double *field, double *flux));

/* The Jacobian between functions W Phi, as the 36 rows that rfi_tensor_matrix takes. */
RFI_DECLARE_KERNEL(void, rfi_flow_jacobian,
                   (const rfi_element *element, const rfi_form *form, const double *state,
                    double *rows));

/* Integrals of |grad u|^2 and of |u|^2. */
typedef struct {
    double energy, velocity;
} rfi_norms;

/* Of the field, and of its difference from the state, which it then replaces. */
RFI_DECLARE_KERNEL(void, rfi_flow_advance,
                   (const rfi_element *element, const double *field, double *state,
                    rfi_norms norms[2]));

/* The flux paired with the field times 1, y, -x and -r^2 / 2 about a point: for a body's chi, the
 * last three are the test functions of its rigid motions. */
RFI_DECLARE_KERNEL(void, rfi_flow_moments,
                   (const rfi_element *element, const double *flux, const double *field, vec2 about,
                    double moments[4]));

/* sum += the field times that combination of the same four polynomials. */
RFI_DECLARE_KERNEL(void, rfi_flow_add_motion,
                   (const rfi_element *element, const double *field, vec2 about,
                    const double *motion, double *sum));

RFI_DECLARE_KERNEL(double, rfi_field_dot, (size_t size, const double *a, const double *b));
RFI_DECLARE_KERNEL(void, rfi_field_add,
                   (size_t size, double factor, const double *field, double *sum));

#endif
