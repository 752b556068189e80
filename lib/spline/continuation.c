/* Where Newton's method starts: from a nearby flow, or from a linear one by continuation in the
 * Reynolds number. */
#include "spline/newton.h"
#include "spline/solution.h"

#include <string.h>

/* Only to stop a search that is going nowhere. */
enum { MAX_STAGES = 40 };

/* Newton's method usually gets this far from a linear flow in one stage. */
static const double FIRST_REYNOLDS = 150;

/* Stages on the way need only be good starts for the next. */
static const double STAGE_TOLERANCE = 2e-3;

/* A stride grows by the first after a stage that converges, and shrinks by the second after one
 * that does not. It stretches by up to the third to reach the end, and so spare a stage. */
static const double STRIDE_GROWTH = 1.7, STRIDE_CUT = 0.4, LAST_STRETCH = 1.2;

/* Continuation gives up at a stride under this share of the Reynolds number that was reached, or at
 * the start, of the second figure: the branch probably turns there. */
static const double LEAST_STRIDE = 0.02, LEAST_REYNOLDS = 20;

/* A start's Phi is used on a cell that reaches this many times as far as its own, for data whose
 * speed is within this share of its own. */
static const double MOST_EXTRAPOLATION = 1.1, MOST_SPEED_CHANGE = 0.02;

typedef struct {
    const rfi_system *system;
    const rf_solution *start;
} transfer;

/* The state keeps the lift wherever the start has no fluid. psi itself does not enter the form. */
static rf_status transfer_any(void *job, size_t e, const rfi_worker *worker)
{
    const transfer *work = job;
    const rfi_domain *own = work->system->domain, *other = work->start->domain;
    const rfi_tensor_points *points = &work->system->assembler->elements[e].points;
    const size_t count = points->count;
    double *x, *y, *state = work->system->state[e];
    rfi_samples at = {0};
    RFI_NEW_RAW(worker->scratch, x, count);
    RFI_NEW_RAW(worker->scratch, y, count);
    for (int k = RFI_PSI_X; k <= RFI_PSI_YY; k++)
        RFI_NEW_RAW(worker->scratch, at.rows[k], count);
    for (size_t i = 0; i < count; i++)
        vec_store(rfi_to_local(other, rfi_to_user(own, (vec2){points->x[i], points->y[i]})), x, y,
                  i);
    RFI_TRY(work->start->methods->evaluate(work->start, worker->scratch, count, x, y, &at));
    const vec2 turn = rfi_vector_to_local(own, other->axis);
    const double stretch = own->length / other->length;
    for (size_t i = 0; i < count; i++) {
        const double xx = at.rows[RFI_PSI_XX][i], xy = at.rows[RFI_PSI_XY][i],
                     yy = at.rows[RFI_PSI_YY][i];
        if (!isfinite(xx + xy + yy))
            continue;
        /* The traceless part of the Hessian turns by twice the angle. */
        const vec2 gradient = vec_times(turn, (vec2){at.rows[RFI_PSI_X][i], at.rows[RFI_PSI_Y][i]});
        const vec2 traceless = vec_times(vec_times(turn, turn), (vec2){(xx - yy) / 2, xy});
        state[RFI_PSI_X * count + i] = gradient.x;
        state[RFI_PSI_Y * count + i] = gradient.y;
        state[RFI_PSI_XX * count + i] = stretch * ((xx + yy) / 2 + traceless.x);
        state[RFI_PSI_XY * count + i] = stretch * traceless.y;
        state[RFI_PSI_YY * count + i] = stretch * ((xx + yy) / 2 - traceless.x);
    }
    return RF_OK;
}

/* On the start's grid its Phi is put into the present structure, which is quick, and fits a wall
 * that has moved. But a polynomial is of no use far beyond its fluid, nor with other data. */
static rf_status transfer_nested(void *job, size_t e, const rfi_worker *worker)
{
    const transfer *work = job;
    const rfi_spline_solution *start = (const rfi_spline_solution *)work->start;
    const rf_assembler *assembler = work->system->assembler;
    const box2 box = assembler->elements[e].cell->support;
    if (start->basis->structure != assembler->basis->structure) {
        const double speeds[2] = {start->base.domain->speed, work->system->domain->speed};
        const rfi_cell *cell = rfi_basis_enclosing(start->basis, assembler->elements[e].cell);
        if (!cell || fabs(speeds[0] - speeds[1]) > MOST_SPEED_CHANGE * speeds[0])
            return transfer_any(job, e, worker);
        const box2 old = cell->support;
        const vec2 size = box_size(old), joint = box_size(box_join(old, box));
        if (greater(joint.x / size.x, joint.y / size.y) > MOST_EXTRAPOLATION)
            return transfer_any(job, e, worker);
    }
    rfi_spline_fill(start, assembler->basis, &assembler->elements[e], work->system->state[e]);
    return RF_OK;
}

static rf_status solve_linear(rfi_newton *newton, rfi_form form, double tolerance)
{
    bool converged;
    newton->system.form = form;
    RFI_TRY(rfi_newton_iterate(newton, tolerance, true, &converged));
    RFI_CHECK(newton->run->context, converged, RF_ERROR_DIVERGED,
              "the linear system could not be solved in floating point; use a lower degree, or "
              "check the scale of the data");
    return RF_OK;
}

static rf_status continue_in_reynolds(rfi_newton *newton, double tolerance)
{
    rfi_system *system = &newton->system;
    const rfi_domain *domain = system->domain;
    const size_t bytes = system->size * sizeof *newton->coefficients;
    const double least_reynolds = rfi_domain_reynolds(domain, domain->speed);
    /* The plane has no Stokes flow; there, start from Oseen's. */
    const double first_share =
        domain->layout->extent == RFI_PLANE ? lesser(1, FIRST_REYNOLDS / least_reynolds) : 0;
    RFI_TRY(solve_linear(newton, rfi_form_eased(newton->form, first_share, true), STAGE_TOLERANCE));
    const double reynolds = rfi_domain_reynolds(domain, rfi_newton_speed(newton));
    double reached = 0, stride = lesser(1, FIRST_REYNOLDS / (reynolds + 1e-300));
    memcpy(newton->fallback, newton->coefficients, bytes);
    for (int stage = 0;
         stage < MAX_STAGES &&
         stride * reynolds >
             LEAST_STRIDE * greater(reached * reynolds, lesser(reynolds, LEAST_REYNOLDS)) - 1e-300;
         stage++) {
        const double share = reached + LAST_STRETCH * stride >= 1 ? 1 : reached + stride;
        bool converged;
        system->form = rfi_form_eased(newton->form, share, false);
        memcpy(newton->coefficients, newton->fallback, bytes);
        RFI_TRY(rfi_system_residual(system, newton->coefficients, RFI_ADVANCE, newton->residual));
        RFI_TRY(
            rfi_newton_iterate(newton, share < 1 ? STAGE_TOLERANCE : tolerance, false, &converged));
        if (converged && share == 1)
            return RF_OK;
        stride = (share - reached) * (converged ? STRIDE_GROWTH : STRIDE_CUT);
        if (converged) {
            reached = share;
            memcpy(newton->fallback, newton->coefficients, bytes);
        }
    }

    return RFI_FAIL(
        newton->run->context, RF_ERROR_DIVERGED,
        "Newton's method failed on the way to Reynolds number %g; the last Reynolds number reached "
        "was %g. Use a finer basis, or a higher viscosity: there may be no steady flow",
        reynolds, reached * reynolds);
}

rf_status rfi_newton_solve(rfi_newton *newton, const rf_solution *start, bool nested,
                           double tolerance)
{
    const rfi_form form = newton->form;
    transfer work = {&newton->system, start};
    bool converged = false;
    /* A linear solve needs the level before only to measure how much the field has changed. */
    if (start && (!form.linear || (nested && newton->goal->whole_field)))
        RFI_TRY(rfi_for_elements(newton->system.assembler, nested ? transfer_nested : transfer_any,
                                 &work));
    if (form.linear)
        return solve_linear(newton, form, tolerance);
    newton->foreign_start = start && start->domain != newton->system.domain;
    if (start)
        RFI_TRY(rfi_newton_iterate(newton, tolerance, true, &converged));
    newton->foreign_start = false;
    return converged ? RF_OK : continue_in_reynolds(newton, tolerance);
}
