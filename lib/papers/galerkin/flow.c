/* The Galerkin method's solution. */
#include "papers/galerkin/galerkin.h"

/* The method has no far walls, so only points within this of the body's box are tested. */
static const double NEAR_BODY = 0.5;

static bool in_fluid(const rfi_domain *domain, vec2 point)
{
    return box_holds(box_padded(domain->loop_boxes[1], NEAR_BODY), point)
               ? rfi_domain_holds(domain, point)
               : isfinite(point.x) && isfinite(point.y);
}

static void local_values(const rfi_galerkin_flow *flow, const rfi_factors *at,
                         double values[RFI_JET_ROWS])
{
    const germ psi = rfi_galerkin_stream(flow, at);
    const double speed = flow->base.domain->stream.x, mean = germ_laplacian(&psi) / 2;
    /* At a corner of the body omega has no slope, but the fluid is at rest. */
    const bool corner = !isfinite(germ_laplacian(&at->of[0]));
    values[RFI_PSI] = corner ? 0 : speed * flow->unit * germ_value(&psi);
    values[RFI_PSI_X] = corner ? 0 : speed * germ_gradient(&psi).x;
    values[RFI_PSI_Y] = corner ? 0 : speed * germ_gradient(&psi).y;
    values[RFI_PSI_XX] = speed / flow->unit * (mean + germ_deviator(&psi).x);
    values[RFI_PSI_XY] = speed / flow->unit * germ_deviator(&psi).y;
    values[RFI_PSI_YY] = speed / flow->unit * (mean - germ_deviator(&psi).x);
}

static rf_status evaluate(const rf_solution *solution, rfi_arena *scratch, size_t count,
                          const double *x, const double *y, const rfi_samples *out)
{
    const rfi_galerkin_flow *flow = (const rfi_galerkin_flow *)solution;
    double *own_x, *own_y;
    rfi_factors *factors;
    RFI_NEW_RAW(scratch, own_x, count);
    RFI_NEW_RAW(scratch, own_y, count);
    for (size_t i = 0; i < count; i++) {
        own_x[i] = (x[i] - flow->center.x) / flow->unit;
        own_y[i] = (y[i] - flow->center.y) / flow->unit;
    }
    RFI_TRY(rfi_galerkin_factors(flow, scratch, count, own_x, own_y, &factors));
    for (size_t i = 0; i < count; i++) {
        double values[RFI_JET_ROWS] = {NAN, NAN, NAN, NAN, NAN, NAN};
        if (in_fluid(solution->domain, (vec2){x[i], y[i]}))
            local_values(flow, &factors[i], values);
        for (int k = 0; k < RFI_JET_ROWS; k++)
            if (out->rows[k])
                out->rows[k][i] = values[k];
    }
    return RF_OK;
}

static rf_status refuse_pressure(const rf_solution *solution)
{
    return RFI_FAIL(solution->object.context, RF_ERROR_UNSUPPORTED,
                    "the Galerkin method's flow is too far from balancing momentum to define a "
                    "pressure, a traction or the load on part of a body; use the default method");
}

static rf_status refuse_partial_load(const rf_solution *solution, rfi_arena *scratch,
                                     const bool *marks, rfi_load *load)
{
    (void)scratch;
    (void)marks;
    (void)load;
    return refuse_pressure(solution);
}

rf_status rfi_galerkin_flow_create(const rfi_domain *domain, const rf_solver *solver,
                                   rfi_galerkin_flow **flow)
{
    static const rfi_solution_methods methods = {evaluate, refuse_pressure, refuse_partial_load};
    const rfi_galerkin_settings *settings = &solver->galerkin;
    RFI_OWNED rf_solution *base = NULL;
    RFI_TRY(rfi_solution_create(domain, &methods, RF_METHOD_GALERKIN, sizeof **flow,
                                settings->exterior + settings->interior, &base));
    rfi_galerkin_flow *made = (rfi_galerkin_flow *)base;
    made->center = domain->loops[1].centroid;
    made->unit = box_extent(domain->loop_boxes[1]) / 2;
    made->reynolds = domain->inertia * domain->stream.x * made->unit;
    made->cutoff = settings->cutoff;
    made->exterior = settings->exterior;
    made->interior = settings->interior;
    RFI_HOLD(made, made->omega, NULL);
    RFI_TRY(rfi_ring_build(made));
    return RFI_HAND_OVER(made, flow);
}
