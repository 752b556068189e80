/* The error, from what the highest degrees of Phi add in each cell. That of a force is the product
 * of the flow's with that of the force's adjoint flow (Becker and Rannacher, Acta Numerica 10,
 * 2001). The constants are fitted to true errors on problems like the random ones of bench/. */
#include "spline/estimate.h"

/* The fitted factors from what the tails show to the error. */
static const double FORCE_SAFETY = 0.55, FIELD_SAFETY = 2;

/* Cells that are cut, or that hold a singular corner, err by this much more than they show. */
static const double ROUGH_CELL_GAIN = 2;

/* The tails show the error of a corner down to this exponent, which is that of a slit in an
 * outflow. */
static const double SHOWN_EXPONENT = 0.25;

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

/* Each body also feels the errors round its neighbours. That is counted as this power of their
 * number, up to the second figure. */
static const double CROWD_POWER = 0.25, MOST_CROWD_GAIN = 2;

/* Convection adds to a cell's error by its Peclet number over this times the degree squared. */
static const double PECLET_PER_GAIN = 6;

/* A corner that is not singular still dominates a cell whose degrees gain less than this. */
static const double SLOW_CORNER_DECAY = 0.05;

/* An adjoint is taken to be no smoother than this at a jump, whatever the angle. */
static const double SMOOTHEST_AT_JUMP = 2;

/* Where a piece of the outer wall may end, errors count as if they spread over this share of the
 * region's size. Those of a corner spread along its two walls, but no further than the second. */
static const double PIECE_END_REACH = 0.1, FARTHEST_SPREAD = 2;

typedef struct {
    const rfi_system *system;
    int adjoint_count;
    rfi_tail (*tails)[2], (*pressure_tails)[2]; /* of one group; the second may be NULL */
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

double rfi_adjoint_exponent(const rfi_wall *wall)
{
    return wall->trace->jumps ? lesser(rfi_wedge_exponent(wall->angle, false), SMOOTHEST_AT_JUMP)
                              : wall->trace->exponent;
}

int rfi_dominant_corner(const rf_basis *basis, const rfi_cell *cell, const rfi_indicator *indicator)
{
    const int wall = rfi_worst_corner(basis->domain, rfi_cell_box(basis, cell));
    if (wall < 0 || basis->domain->walls[wall].far ||
        basis->domain->walls[wall].trace->exponent > RFI_MILD_EXPONENT)
        return -1;
    return rfi_corner_is_singular(&basis->domain->walls[wall]) ||
                   greater(indicator->decay[0], indicator->decay[1]) > SLOW_CORNER_DECAY
               ? wall
               : -1;
}

/* Where convection across a cell outweighs viscosity, it also carries more of the error. */
static double convective_gain(const rfi_system *system, size_t e, int axis)
{
    const rfi_element *element = &system->assembler->elements[e];
    const rfi_points points = rfi_form_points(element, NULL);
    const vec2 size = box_size(element->cell->support);
    const double degree = element->points.n - 1;
    return system->form.convection(&system->form, &points, system->state[e], axis) *
           vec_axis(size, axis) / (PECLET_PER_GAIN * degree * degree) *
           square(lesser(1, vec_axis(size, !axis) / vec_axis(size, axis)));
}

/* Of the corner at the wall's start. Where the velocity goes as r^e and the splines need not stop
 * it, the energy that they lack lies at 1 / e scales, and the tails show only the first. */
static double corner_gain(const rfi_wall *wall)
{
    const bool unheld = !wall->holds_fluid && !wall->corner_trace && wall->trace->exponent > 0;
    return rfi_corner_is_singular(wall)
               ? ROUGH_CELL_GAIN * greater(1, unheld ? SHOWN_EXPONENT / wall->trace->exponent : 1)
               : 1;
}

static double roughness(const rf_basis *basis, const rfi_cell *cell)
{
    const int corner = rfi_worst_corner(basis->domain, rfi_cell_box(basis, cell));
    return (cell->whole ? 1 : ROUGH_CELL_GAIN) *
           (corner >= 0 ? corner_gain(&basis->domain->walls[corner]) : 1);
}

/* `sums` has the plain sum of a group's shares, and then their sum with each adjoint's signs. */
static double cancellation(int families, const double *sums)
{
    double length = 0;
    for (int k = 1; k <= families; k++)
        length = hypot(length, sums[k]);
    return UNCANCELLED + (1 - UNCANCELLED) * length / (sums[0] + 1e-300);
}

static double missing_product(const rfi_tail *tail)
{
    return sqrt(missing_energy(tail, 0, ERROR_TEMPER) * missing_energy(tail, 1, ERROR_TEMPER));
}

/* Each cell counts towards the nearest of the places. */
static rf_status output_criterion(rfi_arena *arena, const survey *work, int place_count,
                                  const box2 *boxes, rfi_criterion *criterion)
{
    const rf_basis *basis = work->system->assembler->basis;
    const int families = work->adjoint_count;
    const double safety = FORCE_SAFETY * lesser(pow(place_count, CROWD_POWER), MOST_CROWD_GAIN) *
                          (rfi_domain_is_rough(basis->domain) ? ROUGH_WALL_GAIN : 1);
    rfi_box_tree places;
    double *all_sums;
    RFI_TRY(rfi_box_tree_build(arena, (size_t)place_count, boxes, &places));
    RFI_NEW(arena, all_sums, (size_t)place_count * (1 + families));
    criterion->group_count = place_count;
    for (size_t e = 0; e < basis->cells.count; e++) {
        rfi_indicator *cell = &criterion->cells[e];
        const double gain = safety * roughness(basis, &basis->cells.items[e]);
        cell->group = rfi_box_tree_nearby(&places, box_center(basis->cells.items[e].support));
        double *sums = all_sums + cell->group * (1 + families);
        for (int axis = 0; axis < 2; axis++) {
            const rfi_tail *tail = &work->tails[e][axis];
            cell->share[axis] = gain * missing_product(tail);
            cell->decay[axis] =
                sqrt(decay_of(tail, 0, DECAY_TEMPER) * decay_of(tail, 1, DECAY_TEMPER));
            sums[0] += cell->share[axis];
            for (int k = 0; k < families; k++)
                sums[1 + k] += cell->share[axis] * tail->correlation[k];
        }
    }
    for (size_t e = 0; e < basis->cells.count; e++)
        for (int axis = 0; axis < 2; axis++)
            criterion->cells[e].share[axis] *=
                cancellation(families, all_sums + criterion->cells[e].group * (1 + families)) +
                convective_gain(work->system, e, axis);
    for (size_t e = 0; e < basis->cells.count && work->pressure_tails; e++)
        for (int axis = 0; axis < 2; axis++)
            criterion->cells[e].share[axis] += safety * roughness(basis, &basis->cells.items[e]) *
                                               missing_product(&work->pressure_tails[e][axis]);
    return RF_OK;
}

/* Where a bump meets its wall, the force on either part feels the error of the stress itself. */
static bool ends_a_piece(const rf_basis *basis, const rfi_cell *cell)
{
    const rfi_domain *domain = basis->domain;
    const int corner = rfi_worst_corner(domain, rfi_cell_box(basis, cell));
    return corner >= 0 && domain->walls[corner].loop == 0 &&
           domain->walls[corner].trace->exponent > RFI_MILD_EXPONENT &&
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
        estimate->field_norm = square(domain->speed) * box_size(view).x * box_size(view).y;
    for (size_t e = 0; e < basis->cells.count; e++) {
        const rfi_cell *cell = &basis->cells.items[e];
        rfi_indicator *indicator = &criterion->cells[e];
        for (int axis = 0; axis < 2; axis++)
            indicator->decay[axis] = decay_of(&work->tails[e][axis], 0, DECAY_TEMPER);
        const int corner = rfi_dominant_corner(basis, cell, indicator);
        const double least_length =
            ends_a_piece(basis, cell) ? PIECE_END_REACH * sqrt(domain->loops->area) : 0;
        for (int axis = 0;
             axis < 2 && (domain->layout->extent != RFI_PLANE || box_meets(cell->support, view));
             axis++) {
            double length = vec_axis(box_size(cell->support), axis) / (2 * cell->degree);
            if (corner >= 0) {
                const double side =
                    rfi_curve_rough_length(&domain->arcs[corner].curve) +
                    rfi_curve_rough_length(&domain->arcs[domain->walls[corner].previous].curve);
                length *= pow(greater(1, lesser(side, FARTHEST_SPREAD) / length),
                              1 - lesser(1, rfi_adjoint_exponent(&domain->walls[corner])));
            }
            length = greater(length, least_length);
            length /= sqrt(1 + domain->friction * square(length)); /* the energy has friction u^2 */
            indicator->share[axis] = square(FIELD_SAFETY * length) *
                                     missing_energy(&work->tails[e][axis], 0, DECAY_TEMPER) /
                                     estimate->field_norm;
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

void rfi_scale_criterion(rfi_criterion *criterion, size_t cell_count, double gain)
{
    for (size_t k = 0; k < 2 * cell_count && gain != 1; k++)
        criterion->cells[k / 2].share[k % 2] *= criterion->squared ? square(gain) : gain;
    criterion->error *= gain;
}

static rf_status fill_criteria(rfi_arena *arena, const rfi_goal *goal, survey work,
                               rfi_estimate *estimate)
{
    const rf_basis *basis = work.system->assembler->basis;
    const rfi_field_groups *groups = &estimate->adjoints.flows;
    rfi_criterion *next = estimate->criteria;
    rfi_tail(*const pressure_tails)[2] = work.pressure_tails;
    work.adjoint_count = goal->family_count;
    work.pressure_tails = NULL;
    if (goal->output_count)
        RFI_TRY(output_criterion(arena, &work, goal->place_count, goal->places, next++));
    if (goal->whole_field)
        field_criterion(&work, estimate, next++);
    for (int g = 1; g < groups->group_count; g++) {
        work.adjoint_count = groups->ends[g] - groups->ends[g - 1];
        work.tails += basis->cells.count;
        work.pressure_tails = pressure_tails ? pressure_tails + g * basis->cells.count : NULL;
        next->of_targets = true;
        RFI_TRY(rfi_poll(arena->context));
        RFI_TRY(output_criterion(arena, &work, 1, &basis->domain->region.box, next++));
    }
    return RF_OK;
}

rf_status rfi_estimate_error(rfi_newton *newton, rfi_recovery *recovery,
                             const rf_solution *solution, rfi_tail_factors **factors,
                             rfi_estimate *estimate)
{
    rfi_arena *arena = newton->arena;
    const rfi_system *system = &newton->system;
    const size_t cell_count = system->assembler->basis->cells.count;
    const rfi_goal *goal = newton->goal;
    const rfi_adjoints *adjoints = &estimate->adjoints;
    RFI_OWNED rfi_tail_factors *pressure_factors = NULL;
    survey work = {system};
    *estimate = (rfi_estimate){.results = rfi_results_of(solution, sqrt(system->norms.energy),
                                                         rfi_newton_speed_scale(newton)),
                               .field_norm = rfi_newton_field_norm(newton)};
    RFI_TRY(rfi_solve_adjoints(newton, recovery, solution, estimate->results, &estimate->adjoints));
    RFI_TRY(rfi_measure_tails(arena, system, factors, &adjoints->flows, &work.tails));
    if (recovery)
        RFI_TRY(rfi_measure_tails(arena, &recovery->system, &pressure_factors, &adjoints->pressures,
                                  &work.pressure_tails));
    estimate->count =
        (goal->output_count > 0) + goal->whole_field + adjoints->flows.group_count - 1;
    RFI_NEW(arena, estimate->criteria, (size_t)estimate->count);
    for (int k = 0; k < estimate->count; k++)
        RFI_NEW(arena, estimate->criteria[k].cells, cell_count);
    RFI_TRY(fill_criteria(arena, goal, work, estimate));
    for (int k = 0; k < estimate->count; k++) {
        RFI_TRY(total(arena, cell_count, &estimate->criteria[k]));
        estimate->error = greater(estimate->error, estimate->criteria[k].error);
    }
    return RF_OK;
}

/* Each flow is its own adjoint. */
static void mirror_tail(rfi_tail *tail)
{
    tail->last[0] = tail->last[1];
    tail->ratio[0] = tail->ratio[1];
    tail->correlation[0] = 1;
}

rf_status rfi_estimate_energies(rfi_arena *arena, const rfi_system *system, int count,
                                double **fields, rfi_tail_factors **factors, rfi_estimate *estimate)
{
    const size_t cell_count = system->assembler->basis->cells.count;
    rfi_field_groups groups = {fields, count < RFI_MOST_GROUPS ? count : RFI_MOST_GROUPS};
    survey work = {system, 1};
    RFI_NEW(arena, groups.ends, (size_t)groups.group_count);
    for (int g = 0; g < groups.group_count; g++)
        groups.ends[g] = 1 + (g + 1) * count / groups.group_count;
    RFI_TRY(rfi_measure_tails(arena, system, factors, &groups, &work.tails));
    *estimate = (rfi_estimate){.count = groups.group_count};
    RFI_NEW(arena, estimate->criteria, (size_t)estimate->count);
    for (int g = 0; g < groups.group_count; g++, work.tails += cell_count) {
        rfi_criterion *criterion = &estimate->criteria[g];
        RFI_NEW(arena, criterion->cells, cell_count);
        for (size_t k = 0; k < 2 * cell_count; k++)
            mirror_tail(&work.tails[k / 2][k % 2]);
        RFI_TRY(output_criterion(arena, &work, 1, &system->domain->region.box, criterion));
        RFI_TRY(total(arena, cell_count, criterion));
        estimate->error = greater(estimate->error, criterion->error);
    }
    return RF_OK;
}
