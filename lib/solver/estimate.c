/* The error from the decay of Phi's expansion in each cell.
 *
 * With the Legendre products ordered by their degree along one axis, the factorisation L D L^T of
 * the cell's energy matrix gives what each degree adds to the best approximation on the cell's
 * fluid. The last four, in pairs so that parity does not matter, are extrapolated to the degrees
 * that are missing. The error of a force is the product of that for the flow and that for the
 * force's adjoint flow (Becker and Rannacher, Acta Numerica 10, 2001). */
#include "solver/estimate.h"

#include "algebra/dense.h"

#include <string.h>

enum { SQUARE = RFI_MAX_TERMS * RFI_MAX_TERMS, MAX_ADJOINTS = 4 };

/* Set so that the true error stays under the estimate on the random problems of bench/. */
static const double FORCE_SAFETY = 1.2, FIELD_SAFETY = 2;

/* Bounds on the ratio of successive pairs of degrees: a faster decay is luck, and a slower one is
 * not resolved at all. */
static const double FASTEST_DECAY = 1e-3;
static const double SLOWEST_DECAY = 0.7;

/* Decay slows as the faster parts of a flow die out, so the ratio seen is raised to this power. */
static const double DECAY_TEMPER = 0.7;

/* A body's force feels the errors of about this many bodies round it. */
static const double NEIGHBOURHOOD = 3;

typedef struct {
    double energy[2], decay[2];
} tail;

typedef struct {
    const rfi_system *system;
    const double *flows[1 + MAX_ADJOINTS];
    int flow_count;
    tail (*tails)[2]; /* of the flow, and of the adjoints together */
} survey;

/* What each of the last two pairs of degrees adds, from the rows of U = D L^T. */
static void add_pairs(int n, const double *factors, const double *coefficients, double pairs[2])
{
    const int size = n * n, first = (n - 4) * n;
    double projected[4 * RFI_MAX_TERMS] = {0};
    for (int j = first; j < size; j++)
        for (int i = first; i <= j; i++)
            projected[i - first] += factors[j * size + i] * coefficients[j];
    for (int i = first; i < size; i++)
        pairs[i - first >= 2 * n] += square(projected[i - first]) / fabs(factors[i * size + i]);
}

static void reorder(int n, int axis, const double *from, double *to)
{
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            to[i * n + j] = from[axis ? j * n + i : i * n + j];
}

static rf_status survey_element(void *job, size_t e, const rfi_worker *worker)
{
    const survey *work = job;
    const rf_basis *basis = work->system->assembler->basis;
    const rfi_element *element = &work->system->assembler->elements[e];
    rf_context *context = basis->object.context;
    const int n = element->points.n, size = n * n;
    double *rows, *energy, *factors, legendre[1 + MAX_ADJOINTS][SQUARE], ordered[SQUARE];
    RFI_NEW_RAW(worker->scratch, rows, 6 * rfi_field_size(element));
    RFI_NEW_RAW(worker->scratch, factors, (size_t)size * size);
    RFI_DISPATCH(context, rfi_flow_jacobian)(element, &(rfi_form){0}, NULL, rows);
    RFI_TRY(rfi_local_matrix(worker->scratch, element, rows, true, 0, &energy));
    for (int f = 0; f < work->flow_count; f++)
        rfi_cell_gather(basis, element->cell, work->flows[f], legendre[f]);
    for (int axis = 0; axis < 2; axis++) {
        double pairs[2][2] = {0};
        for (int k = 0; k < size; k++) {
            reorder(n, axis, energy + (size_t)size * (axis ? k % n * n + k / n : k),
                    factors + (size_t)size * k);
            factors[k * size + k] *= 1 + 1e-13;
        }
        RFI_DISPATCH(context, rfi_eliminate)
        (&(rfi_elimination){context, 1, size, size, factors, NULL, NULL, true});
        for (int f = 0; f < work->flow_count; f++) {
            reorder(n, axis, legendre[f], ordered);
            add_pairs(n, factors, ordered, pairs[f > 0]);
        }
        for (int k = 0; k < 2; k++) {
            const double decay = clamp(pow(pairs[k][1] / (pairs[k][0] + 1e-300), DECAY_TEMPER),
                                       FASTEST_DECAY, SLOWEST_DECAY);
            work->tails[e][k].decay[axis] = decay;
            work->tails[e][k].energy[axis] = pairs[k][1] * decay / (1 - decay);
        }
    }
    return RF_OK;
}

/* Signs that keep the bodies' adjoints from cancelling; the same in every run. */
static double body_sign(int body, int output)
{
    return rfi_hash_mix((uint64_t)body, (uint64_t)output) >> 20 & 1 ? 1 : -1;
}

/* One adjoint flow for each kind of output, summed over the bodies. In the plane psi counts from
 * the first body. */
static rf_status solve_adjoints(rfi_arena *arena, rfi_newton *newton, rfi_scales scales,
                                survey *work)
{
    const rfi_domain *domain = newton->system.domain;
    const bool plane = domain->layout->extent == RFI_PLANE;
    rfi_load *weights;
    RFI_NEW(arena, weights, (size_t)domain->body_count);
    for (int output = 0; output < MAX_ADJOINTS - (plane && domain->body_count == 1); output++) {
        double *adjoint;
        RFI_NEW(arena, adjoint, (size_t)newton->system.size);
        double *constants = adjoint + newton->system.assembler->basis->spline_count;
        for (int body = 0; body < domain->body_count; body++) {
            const double sign = body_sign(body, output);
            weights[body] = (rfi_load){
                {(output == 0) * sign / scales.force, (output == 1) * sign / scales.force},
                (output == 2) * sign / scales.torque};
            constants[body] += sign / scales.stream;
            constants[0] -= plane ? sign / scales.stream : 0;
        }
        if (output < 3)
            RFI_TRY(rfi_system_load_gradient(&newton->system, weights, adjoint));
        rfi_frontal_solve(&newton->frontal, true, adjoint);
        work->flows[work->flow_count++] = adjoint;
    }
    return RF_OK;
}

double rfi_adjoint_exponent(const rfi_wall *wall)
{
    return wall->velocity_jumps ? clamp(pow(M_PI / greater(wall->angle, 0.1), 1.45), 0.5, 2)
                                : wall->exponent;
}

int rfi_dominant_corner(const rf_basis *basis, const rfi_cell *cell, const rfi_indicator *indicator)
{
    const int wall = rfi_worst_corner(basis->domain, rfi_cell_box(basis, cell));
    if (wall < 0 || basis->domain->walls[wall].far || basis->domain->walls[wall].exponent > 1.5)
        return -1;
    return rfi_corner_is_singular(&basis->domain->walls[wall]) ||
                   greater(indicator->decay[0], indicator->decay[1]) > 0.05
               ? wall
               : -1;
}

/* Where convection across a cell outweighs viscosity, it also carries more of the error. */
static double convective_gain(const rfi_system *system, size_t e, int axis)
{
    const rfi_element *element = &system->assembler->elements[e];
    const size_t count = element->points.count;
    const vec2 size = box_size(element->cell->support);
    const double degree = element->points.n - 1;
    double speed = fabs(vec_axis(system->form.stream, axis));
    if (system->form.nonlinear) {
        const double *velocity = system->state[e] + (axis ? RFI_PSI_X : RFI_PSI_Y) * count;
        speed = sqrt(RFI_DISPATCH(system->domain->object.context,
                                  rfi_field_dot)(count / 16 * 16, velocity, velocity) /
                     (double)count);
    }
    return 1 + system->form.inertia * speed * vec_axis(size, axis) / (2 * degree * degree) *
                   square(lesser(1, vec_axis(size, !axis) / vec_axis(size, axis)));
}

static rf_status force_criterion(rfi_arena *arena, const survey *work, rfi_criterion *criterion)
{
    const rf_basis *basis = work->system->assembler->basis;
    const rfi_domain *domain = basis->domain;
    rfi_box_tree bodies;
    RFI_TRY(rfi_box_tree_build(arena, (size_t)domain->body_count, domain->loop_boxes + 1, &bodies));
    criterion->group_count = domain->body_count;
    const double safety = FORCE_SAFETY * lesser(sqrt(domain->body_count), NEIGHBOURHOOD);
    for (size_t e = 0; e < basis->cells.count; e++) {
        const tail *tails = work->tails[e];
        rfi_indicator *cell = &criterion->cells[e];
        cell->group = rfi_box_tree_nearby(&bodies, box_center(basis->cells.items[e].support));
        for (int axis = 0; axis < 2; axis++) {
            cell->share[axis] = safety * convective_gain(work->system, e, axis) *
                                sqrt(tails[0].energy[axis] * tails[1].energy[axis]);
            cell->decay[axis] = sqrt(tails[0].decay[axis] * tails[1].decay[axis]);
        }
    }
    return RF_OK;
}

/* Where a bump meets its wall, the force on either part feels the error of the stress itself. */
static bool ends_a_piece(const rf_basis *basis, const rfi_cell *cell)
{
    const rfi_domain *domain = basis->domain;
    const int corner = rfi_worst_corner(domain, rfi_cell_box(basis, cell));
    return corner >= 0 && domain->walls[corner].loop == 0 && domain->walls[corner].exponent > 1.5 &&
           rfi_wall_at_rest(&domain->walls[corner]) && rfi_wall_at_rest(&domain->walls[domain->walls[corner].previous]);
}

/* The velocity's error is the strain's times the length over which it oscillates. That of a
 * singular corner spreads further, as far as the adjoint singularity reaches. */
static void field_criterion(const survey *work, rfi_estimate *estimate, rfi_criterion *criterion)
{
    const rf_basis *basis = work->system->assembler->basis;
    const rfi_domain *domain = basis->domain;
    const box2 view = rfi_solution_view(domain);
    criterion->group_count = 1;
    criterion->squared = true;
    if (domain->layout->extent == RFI_PLANE)
        estimate->velocity_norm = square(domain->speed) * box_size(view).x * box_size(view).y;
    for (size_t e = 0; e < basis->cells.count; e++) {
        const rfi_cell *cell = &basis->cells.items[e];
        rfi_indicator *indicator = &criterion->cells[e];
        memcpy(indicator->decay, work->tails[e][0].decay, sizeof indicator->decay);
        const int corner = rfi_dominant_corner(basis, cell, indicator);
        for (int axis = 0;
             axis < 2 && (domain->layout->extent != RFI_PLANE || box_meets(cell->support, view));
             axis++) {
            double length = vec_axis(box_size(cell->support), axis) / (2 * basis->degree);
            if (corner >= 0) {
                const double side =
                    rfi_curve_rough_length(&domain->arcs[corner].curve) +
                    rfi_curve_rough_length(&domain->arcs[domain->walls[corner].previous].curve);
                length *= pow(greater(1, lesser(side, 2) / length),
                              1 - lesser(1, rfi_adjoint_exponent(&domain->walls[corner])));
            }
            if (ends_a_piece(basis, cell))
  length = greater(length, 0.1 * sqrt(domain->loops->area));
 indicator->share[axis] = square(FIELD_SAFETY * length) *
                                     work->tails[e][0].energy[axis] / estimate->velocity_norm;
        }
    }
}

static rf_status total(rfi_arena *arena, size_t cell_count, rfi_criterion *criterion)
{
    double *sums, largest = 0;
    RFI_NEW(arena, sums, (size_t)criterion->group_count);
    for (const rfi_indicator *cell = criterion->cells; cell < criterion->cells + cell_count;
         cell++) {
        sums[cell->group] += cell->share[0] + cell->share[1];
        RFI_CHECK(arena->context, isfinite(sums[cell->group]), RF_ERROR_DIVERGED,
                  "the error estimate overflowed; check the scale of the data");
        largest = greater(largest, sums[cell->group]);
    }
    criterion->error = criterion->squared ? sqrt(largest) : largest;
    return RF_OK;
}

rf_status rfi_estimate_error(rfi_arena *arena, rfi_newton *newton, const rf_solution *solution,
                             rfi_estimate *estimate)
{
    const rfi_system *system = &newton->system;
    const size_t cell_count = system->assembler->basis->cells.count;
    /* In the plane the forces set the far field, so the goal `field` needs them too. */
    const bool field = solution->goal == RF_GOAL_FIELD,
               forces = !field || system->domain->layout->extent == RFI_PLANE;
    survey work = {.system = system, .flows = {newton->coefficients}, .flow_count = 1};
    *estimate =
        (rfi_estimate){.count = forces + field, .velocity_norm = rfi_newton_velocity_norm(newton)};
    if (forces) {
        estimate->scales =
            rfi_force_scales(solution, sqrt(system->norms.energy), rfi_newton_speed_scale(newton));
        RFI_TRY(solve_adjoints(arena, newton, estimate->scales, &work));
    }
    RFI_NEW(arena, work.tails, cell_count);
    RFI_TRY(rfi_for_elements(system->assembler, survey_element, &work));
    for (int k = 0; k < estimate->count; k++) {
        rfi_criterion *criterion = &estimate->criteria[k];
        RFI_NEW(arena, criterion->cells, cell_count);
        if (k == 0 && forces)
            RFI_TRY(force_criterion(arena, &work, criterion));
        else
            field_criterion(&work, estimate, criterion);
        RFI_TRY(total(arena, cell_count, criterion));
        estimate->error = greater(estimate->error, criterion->error);
    }
    return RF_OK;
}
