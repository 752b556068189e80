/* A form is an equation: all that the spline engine knows of the physics.
 *
 * It turns the jet of a field at a point (the value, and the first and second derivatives) into a
 * flux, which holds a factor for each derivative of a test function. The weak form is the integral
 * of that pairing, and is zero for every test function. Fields and fluxes over a batch of points
 * are six rows of values. forms/pointwise.h makes the batch functions from one that takes a point.
 */
#ifndef RFI_FORM_H
#define RFI_FORM_H

#include "core/dispatch.h"
#include "problem/domain.h"

/* On a wall whose condition is left to the form, wholly or in part. */
typedef struct {
    double transfer, datum;
    int wall;
    vec2 normal; /* out of the fluid */
    /* For a flow's port or slip wall; forms/flow_simd.c says what they mean. */
    double drag, share, give, curvature, speed, spin;
    bool slips;
} rfi_wall_point;

static inline bool rfi_is_on_port(const rfi_wall_point *at)
{
    return !at->slips && at->drag > 0;
}

/* Points inside the fluid, and then points on walls. Both counts are padded. */
typedef struct {
    size_t count, inside;
    const double *x, *y;
    const double *measure; /* the quadrature weights: areas, and then lengths */
    const rfi_wall_point *walls;
    const double *source;   /* the rows of the domain's source, or NULL if it has none */
    const double *given;    /* rows that are the form's own, such as another field */
    const double *friction; /* a row to add to the form's, or NULL */
    bool of_loads;          /* the test functions move the slip walls */
} rfi_points;

typedef enum {
    /* Of the field. A nonlinear form is linearised about the state, which changes nothing where the
     * state is that field. */
    RFI_FLUX_RESIDUAL,
    RFI_FLUX_JACOBIAN,  /* the derivative at the state, applied to the field */
    RFI_FLUX_TRANSPOSED /* its transpose */
} rfi_flux_kind;

/* The integrals of a field's energy and mass with itself: for a flow, of |grad u|^2 and |u|^2. */
typedef struct {
    double energy, mass;
} rfi_norms;

/* The rows that a flow gives of its momentum: the velocity's gradient, and the acceleration less
 * the body force. */
enum { RFI_U_X, RFI_U_Y, RFI_V_X, RFI_V_Y, RFI_RATE_X, RFI_RATE_Y, RFI_MOMENTUM_ROWS };

/* The pressure's form is given these too: its weight m with the gradient, and on openings its
 * grip. */
enum { RFI_M = RFI_MOMENTUM_ROWS, RFI_M_X, RFI_M_Y, RFI_GRIP, RFI_PRESSURE_ROWS };

typedef struct rfi_form rfi_form;

/* `state` is read only if the form is not linear. */
struct rfi_form {
    /* Times the measure. `flux` may be `field`, and both may be `state`. */
    void (*flux)(const rfi_form *form, const rfi_points *points, rfi_flux_kind kind,
                 const double *state, const double *field, double *flux);
    /* The Jacobian between functions `weight` times Phi, as a flux for each of the six derivatives
     * of Phi. A weight that is NULL is 1. */
    void (*jacobian)(const rfi_form *form, const rfi_points *points, const double *state,
                     const double *weight, double *rows);
    /* The norms of the field, and of its difference from the state, which it then replaces. */
    void (*advance)(const rfi_points *points, const double *field, double *state,
                    rfi_norms norms[2]);

    /* Flows have these two as well. The second is the typical rate of convection along an axis,
     * against that of diffusion over a unit of length. */
    void (*momentum)(const rfi_form *form, const rfi_points *points, const double *field,
                     double *rows);
    double (*convection)(const rfi_form *form, const rfi_points *points, const double *state,
                         int axis);

    bool linear, symmetric;
    bool has_wall_terms;
    bool ignores_level; /* a constant has no flux inside the fluid */
    /* The factor on its terms of lower order, such as a flow's inertia. Continuation raises it from
     * 0, where the form must be symmetric, and the estimate by tails takes that form as the energy.
     */
    double strength;
    vec2 stream; /* that convects a linear form */
    double friction;
    bool as_energy; /* it leaves out the terms that may be negative on a cell */
};

typedef rfi_form rfi_form_maker(const rfi_domain *domain);

/* The form of the domain's own equation. */
rfi_form_maker rfi_domain_form;

/* An easier form on the way to this one. */
static inline rfi_form rfi_form_eased(rfi_form form, double share, bool linear)
{
    form.strength *= share;
    form.linear = linear;
    form.symmetric |= share == 0;
    return form;
}

/* The form that measures errors on each cell. */
static inline rfi_form rfi_form_energy(rfi_form form)
{
    form.as_energy = true;
    return rfi_form_eased(form, 0, true);
}

/* Fills in a port's or a slip wall's terms, for a cell on which the square of a shear stress along
 * the wall is at most `penalty` times the energy. */
void rfi_describe_wall_law(const rfi_domain *domain, double t, double penalty, rfi_wall_point *at);

/* The library's forms, each in a file of this folder. tests/test_forms.c checks all that are here.
 */
#define RFI_FORMS(each) each(rfi_flow_form) each(rfi_poisson_form) each(rfi_pressure_form)

#define RFI_DECLARE_FORM(name) RFI_DECLARE_KERNEL(rfi_form, name, (const rfi_domain *domain));
RFI_FORMS(RFI_DECLARE_FORM)

#endif
