/* Newton's method, damped by Deuflhard's natural monotonicity test. A factorisation costs as much
 * as several residuals, so it is kept while Anderson's acceleration (type I) converges well with
 * it. */
#include "spline/newton.h"

#include "algebra/lu.h"
#include "algebra/vectors.h"

#include <string.h>

/* A chord step is one with a factorisation that was made at an earlier state. These limits only
 * stop an iteration that is going nowhere; so does a third halving of a step, as continuation does
 * better.
 */
enum { MAX_JACOBIANS = 12, MAX_CHORD_STEPS = 30, MAX_HALVINGS = 2 };

/* A Jacobian is fresh while the flow has moved by less than this share since it was made. */
static const double FRESH_DRIFT = 0.02;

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

/* A rigid translation has no energy, so this share of its squared speed counts as some. */
static const double SPEED_IN_ENERGY = 1e-4;

/* Steps that shrink by a ratio r leave r / (1 - r) of the last. The first figure times r covers
 * that up to r = 2/3, and no more than the second is counted. The slowest ratio so far is used, but
 * it fades by the third at each step. */
static const double LEFT_PER_RATIO = 3, MOST_LEFT = 2, RATIO_MEMORY = 0.7;

/* A step may miss the goal by chance, so this share of its energy counts too. At rounding, that
 * stops once steps shrink more slowly than by the second figure. */
static const double ENERGY_SHARE = 0.3, STALLED_ENERGY_RATIO = 0.1;

/* Ratios of successive steps. After a full Newton step, one over the first means that the step was
 * too long (Deuflhard's bound, 1 - 1/4). One over the second is too slow to go on with. The third
 * keeps a count of the steps that are left finite. */
static const double NEWTON_CONTRACTION = 0.75, SLOW_RATIO = 0.5, SLOWEST_RATIO = 0.99;

/* No error under the first can be measured, and steps are not counted on to go under the second. */
static const double LEAST_ERROR = 1e-15, LEAST_PLANNED_STEP = 1e-12;

/* A linear solve whose corrections stay over this share of the flow has failed. */
static const double FAILED_CORRECTION = 1e-3;

/* Secants that are nearly dependent give wild weights. So their diagonal is raised by the first,
 * and a mix with a weight over the second is not used. */
static const double SECANT_SHIFT = 1e-8, MOST_SECANT_WEIGHT = 10;

/* An adjoint comes from factors that may be of an earlier state, and is not refined. */
static const double ADJOINT_MARGIN = 2;

typedef enum { CONVERGED, SLOW, DIVERGING } outcome;

rf_status rfi_newton_plan(void *newton)
{
    rfi_newton *own = newton;
    return rfi_plan_elimination(own->arena, own->basis, true, own->form.symmetric, &own->frontal);
}

rf_status rfi_newton_init(rfi_newton *newton, const rf_assembler *assembler)
{
    rfi_arena *arena = newton->arena;
    for (int k = 0; k < 2 && newton->goal; k++)
        RFI_NEW(arena, newton->outputs[k], newton->goal->output_count);
    newton->system = (rfi_system){assembler, newton->form, .tracked = true};
    RFI_TRY(rfi_system_init(arena, &newton->system));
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
    return greater(domain->speed, sqrt(newton->system.norms.mass / domain->loops->area));
}

/* Gravity leaves a fluid at rest, where no error is small against the flow itself. */
double rfi_newton_field_norm(const rfi_newton *newton)
{
    const rfi_system *system = &newton->system;
    const double least_speed = rfi_least_speed(system->assembler);
    const double norm =
        greater(system->norms.mass, square(least_speed) * system->domain->loops->area);
    return norm > 0 ? norm : 1;
}

double rfi_newton_speed_scale(const rfi_newton *newton)
{
    const rfi_domain *domain = newton->system.domain;
    return greater(domain->speed, sqrt(rfi_newton_field_norm(newton) / domain->loops->area));
}

static rf_status tick(const rfi_newton *newton)
{
    const rfi_domain *domain = newton->system.domain;
    const double share = domain->inertia > 0 ? newton->system.form.strength / domain->inertia : 0;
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
    const bool symmetric = newton->system.form.symmetric;
    RFI_TRY(tick(newton));
    rfi_run_lap(run, RF_STATISTIC_ITERATION_SECONDS);
    RFI_TRY(rfi_system_factor(newton->arena, &newton->system, &newton->frontal));
    rfi_run_lap(run, RF_STATISTIC_FACTOR_SECONDS);
    const rfi_front *root = &newton->frontal.fronts[newton->frontal.root];
    const double matrix_seconds = root->matrix_seconds / run->context->threads;
    run->statistics[RF_STATISTIC_MATRIX_SECONDS] += matrix_seconds;
    run->statistics[RF_STATISTIC_FACTOR_SECONDS] -= matrix_seconds;
    run->statistics[RF_STATISTIC_MATRIX_FLOPS] += matrix_flops(newton->system.assembler, symmetric);
    run->statistics[RF_STATISTIC_FACTOR_FLOPS] += root->flops / (symmetric ? 2 : 1);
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
    const int size = newton->system.size, whole = size - size % RFI_DOT_STEP;
    double sum = RFI_CALL(newton->run->context, rfi_wide_dot, (size_t)whole, a, b);
    for (int i = whole; i < size; i++)
        sum += a[i] * b[i];
    return sum;
}

double rfi_newton_error(const rfi_newton *newton, double by_steps)
{
    const rfi_goal *goal = newton->goal;
    double error =
        newton->adjoint_count && !goal->whole_field && !goal->output_count ? 0 : by_steps;
    for (int k = 0; k < newton->adjoint_count; k++)
        error = greater(error,
                        ADJOINT_MARGIN * fabs(dot(newton, newton->adjoints[k], newton->residual)));
    return error;
}

static double field_step(const rfi_newton *newton)
{
    return sqrt(newton->system.change.mass / rfi_newton_field_norm(newton));
}

/* The last step as the goal sees it. Splines that barely reach the fluid go on changing the strain
 * long after the goal has settled. */
static double visible_step(rfi_newton *newton)
{
    const rfi_system *system = &newton->system;
    const rfi_goal *goal = newton->goal;
    if (!goal || goal->whole_field || !goal->output_count)
        return field_step(newton);
    const rfi_results results = {system->domain,
                                 system->loads,
                                 newton->coefficients + newton->basis->spline_count,
                                 NAN,
                                 sqrt(system->norms.energy),
                                 rfi_newton_speed_scale(newton)};
    rfi_output *now = newton->outputs[1];
    newton->outputs[1] = newton->outputs[0];
    newton->outputs[0] = now;
    goal->read(&results, system->domain, now);
    return rfi_outputs_change(goal, now, newton->outputs[1]);
}

static rf_status advance(rfi_newton *newton)
{
    const rfi_system *system = &newton->system;
    RFI_TRY(
        rfi_system_residual(&newton->system, newton->coefficients, RFI_ADVANCE, newton->residual));
    const double scale =
        system->norms.energy + SPEED_IN_ENERGY * square(rfi_newton_speed_scale(newton));
    newton->last_step = system->change.energy == 0 ? 0 : sqrt(system->change.energy / scale);
    /* Strain in the slivers of tiny cells settles slowly, but moves too little fluid to matter. */
    if (newton->goal && system->domain->layout->extent != RFI_PLANE)
        newton->last_step = lesser(newton->last_step, STRAIN_PER_VELOCITY * field_step(newton));
    newton->visible_step = visible_step(newton);
    newton->drift += system->form.linear ? 0 : newton->last_step;
    newton->run->statistics[RF_STATISTIC_ITERATIONS]++;
    return RF_OK;
}

/* The combination of secants that leaves the residual orthogonal to their steps. */
static bool mix_secants(const rfi_newton *newton, int count, double *weights)
{
    double matrix[RFI_SECANTS * RFI_SECANTS];
    rfi_pivot exchanges[RFI_SECANTS];
    for (int i = 0; i < count; i++) {
        for (int j = 0; j < count; j++)
            matrix[j * count + i] = dot(newton, newton->secants[0][i], newton->secants[1][j]);
        const double scale = 1 / sqrt(fabs(matrix[i * count + i]) + 1e-300);
        weights[i] = scale * dot(newton, newton->secants[0][i], newton->residual);
        for (int j = 0; j < count; j++)
            matrix[j * count + i] *= i == j ? scale * (1 + SECANT_SHIFT) : scale;
    }
    if (!rfi_lu_solve_once(&(rfi_lu){(size_t)count, matrix, exchanges}, weights))
        return false;
    for (int i = 0; i < count; i++)
        if (!(fabs(weights[i]) < MOST_SECANT_WEIGHT))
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
    RFI_TRY(rfi_frontal_solve(&newton->frontal, false, newton->step));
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

/* What is left in the goal after a chord step, if steps go on shrinking by the ratio `slowest`. */
static double remaining_error(const rfi_newton *newton, bool first, bool at_rounding,
                              double slowest)
{
    const double share = !newton->goal                                   ? 1
                         : at_rounding && slowest > STALLED_ENERGY_RATIO ? 0
                                                                         : ENERGY_SHARE;
    /* The first ratio says nothing of the slowest part of a linear solve, nor after a step that
     * mostly mended another flow's misfit to these walls. */
    const double left = greater(lesser(MOST_LEFT, LEFT_PER_RATIO * slowest),
                                first && newton->misfit ? UNSEEN_SHARE : 0);
    return greater(share * newton->last_step * left,
                   newton->visible_step * (first && newton->system.form.linear ? 1 : left));
}

/* Whether a new Jacobian would be quicker than more steps, after `taken` with this one. Two are too
 * few to show the rate that the acceleration brings. */
static bool wants_jacobian(const rfi_newton *newton, double tolerance, double ratio, int taken)
{
    const double steps_left = log(greater(tolerance, LEAST_PLANNED_STEP) / newton->last_step) /
                              log(lesser(ratio, SLOWEST_RATIO));
    return newton->drift > FRESH_DRIFT &&
           (ratio > SLOW_RATIO || (taken > 2 && steps_left > STEPS_PER_JACOBIAN));
}

/* Steps with the present factorisation, the first of which must be under `contraction` times
 * `previous`. A second slow step at rounding ends them. */
static rf_status chord(rfi_newton *newton, double tolerance, double previous, double contraction,
                       outcome *result)
{
    double slowest = 0;
    for (int taken = 1, stalls = 0; taken <= MAX_CHORD_STEPS; taken++) {
        RFI_TRY(tick(newton));
        RFI_TRY(take_step(newton, true));
        if (!newton->checked && newton->system.form.linear) /* it mends the first one's rounding */
            newton->correction.mass = square(
                greater(0, sqrt(newton->correction.mass) - sqrt(newton->system.change.mass)));
        newton->checked = true;
        const double size = newton->last_step, ratio = size == 0 ? 0 : size / previous;
        /* A sliver's rule can be outwitted, by steps with much energy that the goal does not see.
         */
        const bool unseen = newton->goal && newton->system.form.linear &&
                            newton->visible_step < tolerance / MOST_LEFT,
                   at_rounding = unseen || (size < ROUNDING_ONSET && newton->drift < FRESH_DRIFT);
        slowest = greater(ratio, RATIO_MEMORY * slowest);
        newton->error =
            rfi_newton_error(newton, remaining_error(newton, taken == 1, at_rounding, slowest));
        stalls += at_rounding && ratio > SLOW_RATIO;
        *result = CONVERGED;
        if (newton->error <= greater(tolerance, LEAST_ERROR) || stalls > 1)
            return RF_OK;
        *result = taken == 1 && !(ratio < contraction) && !at_rounding ? DIVERGING : SLOW;
        if (!(ratio < 1) && !at_rounding)
            return undo_step(newton);
        if (*result == DIVERGING || wants_jacobian(newton, tolerance, ratio, taken))
            return RF_OK;
        previous = size;
    }
    return RF_OK;
}

/* Shortens the step from `base` until the correction that follows it is shorter than it. */
static rf_status damp(rfi_newton *newton, double full_step, bool *descends)
{
    *descends = false;
    for (int halvings = 1; halvings <= MAX_HALVINGS && !*descends; halvings++) {
        const double share = ldexp(1, -halvings);
        copy(newton, newton->base, newton->coefficients);
        add(newton, share, newton->direction, newton->coefficients);
        RFI_TRY(advance(newton));
        newton->secant_count = 0;
        RFI_TRY(take_step(newton, false));
        *descends =
            sqrt(newton->system.change.energy) < (1 - share * (1 - NEWTON_CONTRACTION)) * full_step;
    }
    return *descends ? undo_step(newton) : RF_OK;
}

rf_status rfi_newton_iterate(rfi_newton *newton, double tolerance, bool from_state, bool *converged)
{
    const bool linear = newton->system.form.linear;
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
        newton->error = linear ? USUAL_DIRECT_ERROR
                               : greater(USUAL_DIRECT_ERROR, LEFT_PER_RATIO * newton->last_step);
        newton->checked = false;
        newton->misfit = restart && newton->foreign_start;
        if (restart) /* the step was from zero, and only convection had a start */
            newton->last_step = linear ? 1 : greater(newton->last_step, ROUNDING_ONSET);
        outcome result = CONVERGED;
        if (newton->error > tolerance)
            RFI_TRY(chord(newton, tolerance, newton->last_step, NEWTON_CONTRACTION, &result));
        /* With a goal, what a linear solve leaves undone goes into the estimate. */
        *converged = result == CONVERGED ||
                     (linear && (newton->goal || newton->last_step < FAILED_CORRECTION));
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
    if (result != CONVERGED && !newton->system.form.linear)
        RFI_TRY(rfi_newton_iterate(newton, tolerance, false, &converged));
    RFI_CHECK(
        newton->run->context, converged, RF_ERROR_DIVERGED,
        "Newton's method stalled with steps of relative size %g; the flow may be at a bifurcation",
        newton->last_step);
    return RF_OK;
}
