/* Newton's method, damped by Deuflhard's natural monotonicity test. A factorisation costs as much
 * as several residuals, so it is kept while Anderson's acceleration (type I) converges well with
 * it. */
#include "spline/newton.h"

#include "algebra/lu.h"

#include <string.h>

enum { MAX_JACOBIANS = 12, MAX_CHORD_STEPS = 30 };

/* Steps that stop shrinking below this size, near a fresh Jacobian, have met rounding. */
static const double ROUNDING_ONSET = 1e-5;

/* Of one direct solve. A narrow gap can make it far larger, so a final answer is always checked. */
static const double USUAL_DIRECT_ERROR = 1e-7;

/* The most that a step in the strain counts, against that in the velocity. */
static const double STRAIN_PER_VELOCITY = 500;

/* Of a step, what may be left after it when the rate of convergence is not yet known. */
static const double UNSEEN_SHARE = 0.5;

/* How many more steps are worth taking to spare a factorisation. */
static const double STEPS_PER_JACOBIAN = 9;

/* Per unit of body force, in local units. A channel that it drives has a speed of 0.09. */
static const double LEAST_FORCED_SPEED = 1e-4;

typedef enum { CONVERGED, SLOW, DIVERGING } outcome;

rf_status rfi_newton_plan(rfi_newton *newton, const rf_basis *basis)
{
    return rfi_frontal_plan(newton->arena, basis, true, rfi_domain_form(basis->domain).inertia == 0,
                            &newton->frontal);
}

rf_status rfi_newton_init(rfi_newton *newton, const rf_assembler *assembler)
{
    rfi_arena *arena = newton->arena;
    RFI_NEW(arena, newton->last_loads, (size_t)assembler->basis->domain->body_count);
    RFI_NEW(arena, newton->last_streams, (size_t)assembler->basis->domain->body_count);
    RFI_TRY(rfi_system_init(arena, assembler, &newton->system));
    double **vectors[] = {&newton->coefficients, &newton->residual,  &newton->step,
                          &newton->base,         &newton->direction, &newton->fallback};
    for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++)
        RFI_NEW(arena, *vectors[k], (size_t)newton->system.size);
    rfi_run_lap(newton->run, RF_STATISTIC_SETUP_SECONDS);
    return RF_OK;
}

double rfi_newton_speed(const rfi_newton *newton)
{
    const rfi_domain *domain = newton->system.domain;
    return greater(domain->speed, sqrt(newton->system.norms.velocity / domain->loops->area));
}

/* Gravity leaves a fluid at rest, where no error is small against the flow itself. */
double rfi_newton_velocity_norm(const rfi_newton *newton)
{
    const rfi_system *system = &newton->system;
    const double least_speed = LEAST_FORCED_SPEED * system->assembler->largest_force;
    const double norm =
        greater(system->norms.velocity, square(least_speed) * system->domain->loops->area);
    return norm > 0 ? norm : 1;
}

double rfi_newton_speed_scale(const rfi_newton *newton)
{
    const rfi_domain *domain = newton->system.domain;
    return greater(domain->speed, sqrt(rfi_newton_velocity_norm(newton) / domain->loops->area));
}

static rf_status tick(const rfi_newton *newton)
{
    const rfi_domain *domain = newton->system.domain;
    const double share = domain->inertia > 0 ? newton->system.form.inertia / domain->inertia : 0;
    return rfi_run_tick(newton->run, (size_t)newton->system.size,
                        share * rfi_domain_reynolds(domain, rfi_newton_speed(newton)));
}

/* Multiply-adds of the sum-factorised matrices, as flops. */
static double matrix_flops(const rf_assembler *assembler, bool symmetric)
{
    double flops = 0;
    for (size_t e = 0; e < assembler->basis->cells.count; e++) {
        const rfi_element *element = &assembler->elements[e];
        const double n = element->points.n;
        flops += 2 * n * (double)element->real_count * (symmetric ? 25 + 13 * n : 36 + 17 * n) +
                 (symmetric ? n + 1 : 2 * n) * (double)element->line_count * n * n * (9 + 3 * n);
    }
    return flops;
}

rf_status rfi_newton_factor(rfi_newton *newton)
{
    rfi_run *run = newton->run;
    const bool symmetric = newton->system.form.inertia == 0;
    RFI_TRY(tick(newton));
    rfi_run_lap(run, RF_STATISTIC_ITERATION_SECONDS);
    RFI_TRY(rfi_frontal_factor(newton->arena, &newton->frontal, symmetric, rfi_system_matrix,
                               &newton->system));
    rfi_run_lap(run, RF_STATISTIC_FACTOR_SECONDS);
    const double matrix_seconds =
        rfi_frontal_matrix_seconds(&newton->frontal) / run->context->threads;
    run->statistics[RF_STATISTIC_MATRIX_SECONDS] += matrix_seconds;
    run->statistics[RF_STATISTIC_FACTOR_SECONDS] -= matrix_seconds;
    run->statistics[RF_STATISTIC_MATRIX_FLOPS] += matrix_flops(newton->system.assembler, symmetric);
    run->statistics[RF_STATISTIC_FACTOR_FLOPS] +=
        newton->frontal.fronts[newton->frontal.root].flops / (symmetric ? 2 : 1);
    run->statistics[RF_STATISTIC_FACTORIZATIONS]++;
    newton->secant_count = 0;
    newton->drift = 0;
    return RF_OK;
}

static void copy(const rfi_newton *newton, const double *from, double *to)
{
    memcpy(to, from, newton->system.size * sizeof *to);
}

static void add(const rfi_newton *newton, double factor, const double *restrict from,
                double *restrict to)
{
    for (int i = 0; i < newton->system.size; i++)
        to[i] += factor * from[i];
}

static double dot(const rfi_newton *newton, const double *a, const double *b)
{
    const int size = newton->system.size, whole = size / (2 * RFI_WIDEST) * 2 * RFI_WIDEST;
    double sum = RFI_DISPATCH(newton->run->context, rfi_field_dot)((size_t)whole, a, b);
    for (int i = whole; i < size; i++)
        sum += a[i] * b[i];
    return sum;
}

static double velocity_step(const rfi_newton *newton)
{
    return sqrt(newton->system.change.velocity / rfi_newton_velocity_norm(newton));
}

/* The last step as the goal sees it. Splines that barely reach the fluid go on changing the strain
 * long after the goal has settled. */
static double visible_step(rfi_newton *newton)
{
    const rfi_system *system = &newton->system;
    const rfi_domain *domain = system->domain;
    const double *constants = newton->coefficients + system->assembler->basis->spline_count;
    if (newton->goal != RF_GOAL_FORCES)
        return velocity_step(newton);
    const rfi_scales scales = rfi_load_scales(domain, system->loads, sqrt(system->norms.energy),
                                              rfi_newton_speed_scale(newton));
    const double level = domain->layout->extent == RFI_PLANE ? constants[0] : 0;
    double worst = 0;
    for (int body = 0; body < domain->body_count; body++) {
        const rfi_load *load = &system->loads[body], *before = &newton->last_loads[body];
        const double stream = constants[body] - level;
        worst = greater(worst, vec_distance(load->force, before->force) / scales.force);
        worst = greater(worst, fabs(load->torque - before->torque) / scales.torque);
        worst = greater(worst, fabs(stream - newton->last_streams[body]) /
                                   greater(scales.stream, fabs(stream)));
        newton->last_loads[body] = *load;
        newton->last_streams[body] = stream;
    }
    return worst;
}

static rf_status advance(rfi_newton *newton)
{
    const rfi_system *system = &newton->system;
    RFI_TRY(
        rfi_system_residual(&newton->system, newton->coefficients, RFI_ADVANCE, newton->residual));
    /* A rigid translation has no energy, so its speed counts too. */
    const double scale = system->norms.energy + 1e-4 * square(rfi_newton_speed_scale(newton));
    newton->last_step = system->change.energy == 0 ? 0 : sqrt(system->change.energy / scale);
    /* Strain in the slivers of tiny cells settles slowly, but moves too little fluid to matter. */
    if (newton->goal != RF_GOAL_AUTOMATIC && system->domain->layout->extent != RFI_PLANE)
        newton->last_step = lesser(newton->last_step, STRAIN_PER_VELOCITY * velocity_step(newton));
    newton->visible_step = visible_step(newton);
    newton->drift += system->form.nonlinear ? newton->last_step : 0;
    newton->run->statistics[RF_STATISTIC_ITERATIONS]++;
    return RF_OK;
}

/* The combination of secants that leaves the residual orthogonal to their steps. */
static bool mix_secants(const rfi_newton *newton, int count, double *weights)
{
    double matrix[RFI_SECANTS * RFI_SECANTS];
    lapack_int exchanges[RFI_SECANTS];
    for (int i = 0; i < count; i++) {
        for (int j = 0; j < count; j++)
            matrix[j * count + i] = dot(newton, newton->secants[0][i], newton->secants[1][j]);
        const double scale = 1 / sqrt(fabs(matrix[i * count + i]) + 1e-300);
        weights[i] = scale * dot(newton, newton->secants[0][i], newton->residual);
        for (int j = 0; j < count; j++)
            matrix[j * count + i] *= i == j ? scale * (1 + 1e-8) : scale;
    }
    if (!rfi_lapack_lu(count, matrix, exchanges) ||
        LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, 'N', count, 1, matrix, count, exchanges, weights,
                            count))
        return false;
    for (int i = 0; i < count; i++)
        if (!(fabs(weights[i]) < 10))
            return false;
    return true;
}

/* Leaves the step that it took in `step`. */
static rf_status take_step(rfi_newton *newton, bool record)
{
    const int size = newton->system.size, slot = newton->secant_count % RFI_SECANTS;
    int count = newton->secant_count < RFI_SECANTS ? newton->secant_count : RFI_SECANTS;
    double weights[RFI_SECANTS];
    for (int k = 0; k < 2 && !newton->secants[1][slot]; k++)
        RFI_NEW_RAW(newton->arena, newton->secants[k][slot], (size_t)size);
    if (count && !mix_secants(newton, count, weights))
        count = 0;
    for (int i = 0; i < size; i++)
        newton->step[i] = -newton->residual[i];
    for (int k = 0; k < count; k++)
        add(newton, weights[k], newton->secants[1][k], newton->step);
    rfi_frontal_solve(&newton->frontal, false, newton->step);
    for (int k = 0; k < count; k++)
        add(newton, -weights[k], newton->secants[0][k], newton->step);
    add(newton, 1, newton->step, newton->coefficients);
    copy(newton, newton->step, newton->secants[0][slot]);
    copy(newton, newton->residual, newton->secants[1][slot]);
    RFI_TRY(advance(newton));
    for (int i = 0; i < size; i++)
        newton->secants[1][slot][i] = newton->residual[i] - newton->secants[1][slot][i];
    newton->secant_count += record;
    return RF_OK;
}

static rf_status undo_step(rfi_newton *newton)
{
    add(newton, -1, newton->step, newton->coefficients);
    return advance(newton);
}

/* Steps with the present factorisation, the first of which is compared with `previous`. */
static rf_status chord(rfi_newton *newton, double tolerance, double previous, double contraction,
                       outcome *result)
{
    double slowest = 0;
    for (int k = 0, stalls = 0; k < MAX_CHORD_STEPS; k++) {
        RFI_TRY(tick(newton));
        RFI_TRY(take_step(newton, true));
        newton->checked = true;
        const double size = newton->last_step, ratio = size == 0 ? 0 : size / previous;
        const bool at_rounding = size < ROUNDING_ONSET && newton->drift < 0.02;
        slowest = greater(ratio, 0.7 * slowest);
        /* A single step may miss the goal by chance, so its energy counts too until that stalls. */
        const double share = newton->goal == RF_GOAL_AUTOMATIC ? 1
                             : at_rounding && slowest > 0.1    ? 0
                                                               : 0.3;
        /* The first ratio says nothing of the slowest part of a linear solve, nor after a step that
         * mostly mended another flow's misfit to these walls. */
        const bool linear = !newton->system.form.nonlinear;
        const double left = lesser(2, 3 * slowest),
                     doubt = k == 0 && newton->misfit ? UNSEEN_SHARE : 0;
        newton->error =
            greater(share * size * greater(left, doubt),
                    newton->visible_step * (k == 0 && linear ? 1 : greater(left, doubt)));
        stalls += at_rounding && ratio > 0.5;
        *result = CONVERGED;
        if (newton->error <= greater(tolerance, 1e-15) || stalls > 1)
            return RF_OK;
        *result = k == 0 && !(ratio < contraction) && !at_rounding ? DIVERGING : SLOW;
        if (!(ratio < 1) && !at_rounding)
            return undo_step(newton);
        const double steps_left = log(greater(tolerance, 1e-12) / size) / log(lesser(ratio, 0.99));
        if (*result == DIVERGING || (!at_rounding && newton->drift > 0.02 &&
                                     (ratio > 0.5 || (k > 1 && steps_left > STEPS_PER_JACOBIAN))))
            return RF_OK;
        previous = size;
    }
    return RF_OK;
}

/* Shortens the step from `base` until the correction that follows it is shorter than it. */
static rf_status damp(rfi_newton *newton, double full_step, bool *descends)
{
    *descends = false;
    for (int halvings = 1; halvings <= 2 && !*descends; halvings++) {
        const double share = ldexp(1, -halvings);
        copy(newton, newton->base, newton->coefficients);
        add(newton, share, newton->direction, newton->coefficients);
        RFI_TRY(advance(newton));
        newton->secant_count = 0;
        RFI_TRY(take_step(newton, false));
        *descends = sqrt(newton->system.change.energy) < (1 - share / 4) * full_step;
    }
    return *descends ? undo_step(newton) : RF_OK;
}

rf_status rfi_newton_iterate(rfi_newton *newton, double tolerance, bool from_state, bool *converged)
{
    const bool linear = !newton->system.form.nonlinear;
    *converged = false;
    for (int round = 0; round < MAX_JACOBIANS; round++) {
        const bool restart = from_state && round == 0;
        if (restart) {
            memset(newton->coefficients, 0, newton->system.size * sizeof *newton->coefficients);
            RFI_TRY(rfi_system_residual(&newton->system, NULL, RFI_LINEARIZE, newton->residual));
        }
        RFI_TRY(rfi_newton_factor(newton));
        copy(newton, newton->coefficients, newton->base);
        RFI_TRY(take_step(newton, false));
        copy(newton, newton->step, newton->direction);
        const double full_step = sqrt(newton->system.change.energy);
        if (restart)
            newton->correction = newton->system.change;
        if (!isfinite(full_step))
            return RF_OK;
        newton->error =
            linear ? USUAL_DIRECT_ERROR : greater(USUAL_DIRECT_ERROR, 3 * newton->last_step);
        newton->checked = false;
        newton->misfit = restart && newton->foreign_start;
        if (restart) /* the step was from zero, and only convection had a start */
            newton->last_step = linear ? 1 : greater(newton->last_step, ROUNDING_ONSET);
        outcome result = CONVERGED;
        if (newton->error > tolerance)
            RFI_TRY(chord(newton, tolerance, newton->last_step, 0.75, &result));
        /* With a goal, what a linear solve leaves undone goes into the estimate. */
        *converged = result == CONVERGED ||
                     (linear && (newton->goal != RF_GOAL_AUTOMATIC || newton->last_step < 1e-3));
        bool descends = true;
        if (result == DIVERGING && !linear && !restart)
            RFI_TRY(damp(newton, full_step, &descends));
        if (*converged || linear || !descends)
            return RF_OK;
    }
    return RF_OK;
}

rf_status rfi_newton_polish(rfi_newton *newton, double tolerance)
{
    outcome result = CONVERGED;
    bool converged = true;
    if (newton->error > tolerance || !newton->checked)
        RFI_TRY(chord(newton, tolerance, newton->last_step, 1, &result));
    if (result != CONVERGED && newton->system.form.nonlinear)
        RFI_TRY(rfi_newton_iterate(newton, tolerance, false, &converged));
    RFI_CHECK(
        newton->run->context, converged, RF_ERROR_DIVERGED,
        "Newton's method stalled with steps of relative size %g; the flow may be at a bifurcation",
        newton->last_step);
    return RF_OK;
}
