/* The error, from what the highest degrees of Phi add in each cell. That of a force is the product
 * of the flow's with that of the force's adjoint flow (Becker and Rannacher, Acta Numerica 10,
 * 2001). The constants are fitted to true errors on problems like the random ones of bench/. */
#include "spline/estimate.h"

static const double FORCE_SAFETY = 0.55;
static const double FIELD_SAFETY = 2;

/* Cells that are cut, or that hold a singular corner, err by this much more than they show. */
static const double ROUGH_CELL_GAIN = 2;

/* A spline through sparse or noisy points has ripples that are too fine for any degree to show. */
static const double ROUGH_WALL_GAIN = 5;

/* Products of the flow and an adjoint cancel between cells, but this share of them is kept. */
static const double UNCANCELLED = 0.12;

/* Bounds on the ratio of successive pairs of degrees: a faster decay is luck, and a slower one is
 * not resolved at all. */
static const double FASTEST_DECAY = 1e-3, SLOWEST_DECAY = 0.7;

/* The ratio that is seen is raised to a power under 1, as decay slows when the faster parts of a
 * flow die out. Joining the cells smoothly costs more still, so the error keeps little of it. */
static const double DECAY_TEMPER = 0.7, ERROR_TEMPER = 0.2;

enum { LOAD_KINDS = 3 };

typedef struct {
    const rfi_system *system;
    double *flows[1 + RFI_MAX_ADJOINTS];
    int flow_count;
    rfi_tail (*tails)[2];
} survey;

static double decay_of(const rfi_tail *tail, int flow, double temper)
{
    return clamp(pow(tail->ratio[flow], temper), FASTEST_DECAY, SLOWEST_DECAY);
}

/* The geometric series of the pairs that the basis lacks. */
static double missing_energy(const rfi_tail *tail, int flow, double temper)
{
    const double decay = decay_of(tail, flow, temper);
    return tail->last[flow] * decay / (1 - decay);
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
    const int bodies = domain->body_count;
    rfi_load *weights;
    RFI_NEW(arena, weights, (size_t)LOAD_KINDS * bodies);
    for (int output = 0; output < RFI_MAX_ADJOINTS - (plane && bodies == 1); output++)
        RFI_NEW(arena, work->flows[work->flow_count++], (size_t)newton->system.size);
    for (int body = 0; body < bodies; body++) {
        weights[body].force.x = body_sign(body, 0) / scales.force;
        weights[bodies + body].force.y = body_sign(body, 1) / scales.force;
        weights[2 * bodies + body].torque = body_sign(body, 2) / scales.torque;
        if (work->flow_count == 1 + LOAD_KINDS)
            continue;
        double *constants =
            work->flows[1 + LOAD_KINDS] + newton->system.assembler->basis->spline_count;
        constants[body] += body_sign(body, LOAD_KINDS) / scales.stream;
        constants[0] -= plane ? body_sign(body, LOAD_KINDS) / scales.stream : 0;
    }
    RFI_TRY(
        rfi_system_load_gradients(arena, &newton->system, LOAD_KINDS, weights, work->flows + 1));
    rfi_frontal_solve_each(&newton->frontal, true, work->flow_count - 1, work->flows + 1);
    return RF_OK;
}

double rfi_adjoint_exponent(const rfi_wall *wall)
{
    return wall->trace->jumps ? clamp(pow(M_PI / greater(wall->angle, 0.1), 1.45), 0.5, 2)
                              : wall->trace->exponent;
}

int rfi_dominant_corner(const rf_basis *basis, const rfi_cell *cell, const rfi_indicator *indicator)
{
    const int wall = rfi_worst_corner(basis->domain, rfi_cell_box(basis, cell));
    if (wall < 0 || basis->domain->walls[wall].far ||
        basis->domain->walls[wall].trace->exponent > 1.5)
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
    return system->form.inertia * speed * vec_axis(size, axis) / (6 * degree * degree) *
           square(lesser(1, vec_axis(size, !axis) / vec_axis(size, axis)));
}

static double roughness(const rf_basis *basis, const rfi_cell *cell)
{
    const int corner = rfi_worst_corner(basis->domain, rfi_cell_box(basis, cell));
    return (cell->whole ? 1 : ROUGH_CELL_GAIN) *
           (corner >= 0 && rfi_corner_is_singular(&basis->domain->walls[corner]) ? ROUGH_CELL_GAIN
                                                                                 : 1);
}

typedef struct {
    double plain, signed_sums[RFI_MAX_ADJOINTS];
} products;

static double cancellation(const products *sums)
{
    double length = 0;
    for (int k = 0; k < RFI_MAX_ADJOINTS; k++)
        length = hypot(length, sums->signed_sums[k]);
    return UNCANCELLED + (1 - UNCANCELLED) * length / (sums->plain + 1e-300);
}

/* Each cell counts towards the nearest body, whose force also feels the errors round its
 * neighbours. */
static rf_status force_criterion(rfi_arena *arena, const survey *work, rfi_criterion *criterion)
{
    const rf_basis *basis = work->system->assembler->basis;
    const rfi_domain *domain = basis->domain;
    const double safety = FORCE_SAFETY * lesser(pow(domain->body_count, 0.25), 2) *
                          (rfi_domain_is_rough(domain) ? ROUGH_WALL_GAIN : 1);
    rfi_box_tree bodies;
    products *sums;
    RFI_TRY(rfi_box_tree_build(arena, (size_t)domain->body_count, domain->loop_boxes + 1, &bodies));
    RFI_NEW(arena, sums, (size_t)domain->body_count);
    criterion->group_count = domain->body_count;
    for (size_t e = 0; e < basis->cells.count; e++) {
        rfi_indicator *cell = &criterion->cells[e];
        const double gain = safety * roughness(basis, &basis->cells.items[e]);
        cell->group = rfi_box_tree_nearby(&bodies, box_center(basis->cells.items[e].support));
        for (int axis = 0; axis < 2; axis++) {
            const rfi_tail *tail = &work->tails[e][axis];
            cell->share[axis] = gain * sqrt(missing_energy(tail, 0, ERROR_TEMPER) *
                                            missing_energy(tail, 1, ERROR_TEMPER));
            cell->decay[axis] =
                sqrt(decay_of(tail, 0, DECAY_TEMPER) * decay_of(tail, 1, DECAY_TEMPER));
            sums[cell->group].plain += cell->share[axis];
            for (int k = 0; k < RFI_MAX_ADJOINTS; k++)
                sums[cell->group].signed_sums[k] += cell->share[axis] * tail->correlation[k];
        }
    }
    for (size_t e = 0; e < basis->cells.count; e++)
        for (int axis = 0; axis < 2; axis++)
            criterion->cells[e].share[axis] *= cancellation(&sums[criterion->cells[e].group]) +
                                               convective_gain(work->system, e, axis);
    return RF_OK;
}

/* Where a bump meets its wall, the force on either part feels the error of the stress itself. */
static bool ends_a_piece(const rf_basis *basis, const rfi_cell *cell)
{
    const rfi_domain *domain = basis->domain;
    const int corner = rfi_worst_corner(domain, rfi_cell_box(basis, cell));
    return corner >= 0 && domain->walls[corner].loop == 0 &&
           domain->walls[corner].trace->exponent > 1.5 &&
           rfi_wall_at_rest(&domain->walls[corner]) &&
           rfi_wall_at_rest(&domain->walls[domain->walls[corner].previous]);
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
        for (int axis = 0; axis < 2; axis++)
            indicator->decay[axis] = decay_of(&work->tails[e][axis], 0, DECAY_TEMPER);
        const int corner = rfi_dominant_corner(basis, cell, indicator);
        const double least_length = ends_a_piece(basis, cell) ? 0.1 * sqrt(domain->loops->area) : 0;
        for (int axis = 0;
             axis < 2 && (domain->layout->extent != RFI_PLANE || box_meets(cell->support, view));
             axis++) {
            double length = vec_axis(box_size(cell->support), axis) / (2 * cell->degree);
            if (corner >= 0) {
                const double side =
                    rfi_curve_rough_length(&domain->arcs[corner].curve) +
                    rfi_curve_rough_length(&domain->arcs[domain->walls[corner].previous].curve);
                length *= pow(greater(1, lesser(side, 2) / length),
                              1 - lesser(1, rfi_adjoint_exponent(&domain->walls[corner])));
            }
            indicator->share[axis] = square(FIELD_SAFETY * greater(length, least_length)) *
                                     missing_energy(&work->tails[e][axis], 0, DECAY_TEMPER) /
                                     estimate->velocity_norm;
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
                             rfi_tail_factors **factors, rfi_estimate *estimate)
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
    RFI_TRY(rfi_measure_tails(arena, system->assembler, factors, work.flow_count, work.flows,
                              &work.tails));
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
