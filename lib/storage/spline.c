/* The record of a spline solution. The grid itself is stored, so no change in how grids are refined
 * touches it. What the coefficients mean does depend on the weights and on the numbering of the
 * splines, so it has *probes* too: velocities at points, which a replay must give again. */
#include "spline/solution.h"
#include "storage/record.h"

#include <stdlib.h>
#include <string.h>

/* The splits, coefficients, loads and probes follow in that order. */
enum {
    HEAD_FORMAT,
    HEAD_DEGREE,
    HEAD_USER_AXES,
    HEAD_UPSTREAM,
    HEAD_DOWNSTREAM,
    HEAD_QUADRATURE,
    HEAD_GOAL,
    HEAD_ESTIMATE,
    HEAD_VISCOSITY,
    HEAD_INERTIA,
    HEAD_X0,
    HEAD_Y0,
    HEAD_X1,
    HEAD_Y1,
    HEAD_SPLITS,
    HEAD_UNKNOWNS,
    HEAD_BODIES,
    HEAD_WORDS
};

/* The degrees are those of the two halves, as the digits of one number; 0 for one that is cut
 * again. FORMAT_ONE_DEGREE lacks that word. */
enum { SPLIT_NODE, SPLIT_AXIS, SPLIT_AT, SPLIT_DEGREES, SPLIT_WORDS };

/* A bare record has this many. One in an envelope has one in each cell, if that is more, so that a
 * change to the weight of one body among many cannot pass unseen. */
enum { LEAST_PROBES = 64 };

/* Walks over the grid recurse. The solver's own grids are far shallower than this. */
enum { MAX_DEPTH = 400 };

/* Instruction sets differ by about 1e-14 in a velocity. */
static const double SAME_PROBE = 1e-10;

/* The residual of a replay, relative to that of zero coefficients, as a multiple of the estimate.
 * Newton's method and another quadrature rule left at most 0.85 on 110 problems.
 */
static const double MOST_RESIDUAL = 2;

static size_t split_words(const double *head)
{
    return head[HEAD_FORMAT] == FORMAT_ONE_DEGREE ? SPLIT_DEGREES : SPLIT_WORDS;
}

static const double *coefficients_of(const double *head)
{
    return head + HEAD_WORDS + split_words(head) * (size_t)head[HEAD_SPLITS];
}

static int leaf_degree(const rfi_grid *grid, int node)
{
    return grid->items[node].axis < 0 ? grid->items[node].degree : 0;
}

/* In the order in which they were made, so that making them again numbers the nodes alike. */
static rf_status write_splits(rfi_arena *arena, const rfi_grid *grid, rfi_doubles *words)
{
    int *parents;
    RFI_NEW(arena, parents, grid->count);
    for (size_t i = 0; i < grid->count; i++)
        if (grid->items[i].axis >= 0)
            parents[grid->items[i].child] = (int)i;
    for (int child = 1; child < (int)grid->count; child += 2) {
        const rfi_grid_node *node = &grid->items[parents[child]];
        RFI_APPEND(arena, words, parents[child], node->axis, node->at,
                   10 * leaf_degree(grid, child) + leaf_degree(grid, child + 1));
    }
    return RF_OK;
}

static rf_status write_probes(rfi_arena *arena, const rf_solution *solution, const rf_basis *basis,
                              rfi_doubles *words)
{
    const size_t count = basis->cells.count > LEAST_PROBES ? basis->cells.count : LEAST_PROBES;
    double *x;
    RFI_NEW(arena, x, PROBE_WORDS * count);
    double *y = x + count, *u = y + count, *v = u + count;
    for (size_t i = 0; i < count; i++) {
        const box2 box = basis->cells.items[i % basis->cells.count].support;
        const double share = fmod(0.618034 * (double)(i + 1), 1);
        vec_store(rfi_to_user(basis->domain, vec_along(box.low, share, box_size(box))), x, y, i);
    }
    RFI_TRY(rf_solution_velocity(solution, count, x, y, u, v));
    return rfi_append_words(arena, words, PROBE_WORDS * count, x);
}

rf_status rfi_spline_write(rfi_arena *arena, const rf_solution *solution, rfi_doubles *words)
{
    const rfi_spline_solution *spline = rfi_as_spline_solution(solution);
    const rfi_domain *domain = solution->domain;
    const rfi_grid *grid = &spline->basis->grid;
    const box2 box = grid->items->box;
    const size_t splits = grid->count / 2;
    RFI_APPEND(arena, words, domain->options.parts_sides ? FORMAT_PARTED_SPLINE : FORMAT_SPLINE,
               spline->basis->degree, domain->options.user_axes, domain->options.reach_upstream,
               domain->options.reach_downstream, spline->quadrature_tolerance, solution->goal,
               solution->error_estimate, domain->viscosity, domain->inertia, box.low.x, box.low.y,
               box.high.x, box.high.y, (double)splits, (double)solution->unknowns,
               0); /* the loads are in the envelope */
    RFI_TRY(write_splits(arena, grid, words));
    RFI_TRY(rfi_append_words(arena, words, solution->unknowns, solution->coefficients));
    return write_probes(arena, solution, spline->basis, words);
}

static bool is_degree(double word)
{
    return is_index(word - 3, RFI_MAX_DEGREE - 2);
}

static rf_status decode(rf_context *context, rfi_record *record)
{
    const double *head = record->words, count = (double)record->count;
    RFI_TRY(require_intact(context, count > HEAD_WORDS));
    for (int k = HEAD_SPLITS; k <= HEAD_BODIES; k++)
        RFI_TRY(require_intact(context, is_index(head[k], count)));
    const double probes = (count - HEAD_WORDS - (double)split_words(head) * head[HEAD_SPLITS] -
                           head[HEAD_UNKNOWNS] - LOAD_WORDS * head[HEAD_BODIES]) /
                          PROBE_WORDS;
    RFI_TRY(require_intact(context, is_index(probes - LEAST_PROBES, count)));
    record->method = RF_METHOD_SPLINE;
    record->goal = head[HEAD_GOAL];
    record->estimate = head[HEAD_ESTIMATE];
    record->unknowns = (size_t)head[HEAD_UNKNOWNS];
    record->loads = record->enveloped ? record->loads : coefficients_of(head) + record->unknowns;
    record->probe_count = (size_t)probes;
    record->probes = head + record->count - PROBE_WORDS * record->probe_count;
    return require_intact(context, are_moderate(head, head + HEAD_ESTIMATE) &&
                                       are_moderate(head + HEAD_ESTIMATE + 1, record->probes) &&
                                       is_degree(head[HEAD_DEGREE]) &&
                                       head[HEAD_QUADRATURE] >= 1e-14 &&
                                       head[HEAD_QUADRATURE] <= 1e-2);
}

static int compare_intervals(const void *a, const void *b)
{
    return memcmp(a, b, sizeof(double[3]));
}

/* Joining cells would never end if two intervals of an axis overlapped without being nested. None
 * do if each interval is always cut at the same place. */
static rf_status check_nesting(rfi_arena *scratch, const rfi_grid *grid)
{
    double(*cuts)[4];
    size_t count = 0;
    RFI_NEW(scratch, cuts, grid->count);
    for (const rfi_grid_node *node = grid->items; node < grid->items + grid->count; node++)
        if (node->axis >= 0)
            memcpy(cuts[count++],
                   (double[]){node->axis, vec_axis(node->box.low, node->axis) + 0.0,
                              vec_axis(node->box.high, node->axis) + 0.0, node->at},
                   sizeof *cuts);
    qsort(cuts, count, sizeof *cuts, compare_intervals);
    for (size_t i = 1; i < count; i++)
        RFI_TRY(require_intact(scratch->context, compare_intervals(cuts[i - 1], cuts[i]) != 0 ||
                                                     cuts[i - 1][3] == cuts[i][3]));
    return RF_OK;
}

static rf_status read_grid(rfi_arena *scratch, const double *head, rfi_grid *grid)
{
    int *depths;
    RFI_NEW(scratch, depths, 2 * (size_t)head[HEAD_SPLITS] + 1);
    RFI_TRY(rfi_grid_start(
        scratch, (box2){{head[HEAD_X0], head[HEAD_Y0]}, {head[HEAD_X1], head[HEAD_Y1]}}, grid));
    rfi_grid_set_degree(grid, (int)head[HEAD_DEGREE]);
    const size_t words = split_words(head);
    for (const double *split = head + HEAD_WORDS; split < coefficients_of(head); split += words) {
        RFI_TRY(require_intact(scratch->context, is_index(split[SPLIT_NODE], (double)grid->count) &&
                                                     is_index(split[SPLIT_AXIS], 2)));
        const int node = (int)split[SPLIT_NODE], axis = (int)split[SPLIT_AXIS];
        const rfi_grid_node leaf = grid->items[node];
        RFI_TRY(
            require_intact(scratch->context, leaf.axis < 0 && depths[node] < MAX_DEPTH &&
                                                 split[SPLIT_AT] > vec_axis(leaf.box.low, axis) &&
                                                 split[SPLIT_AT] < vec_axis(leaf.box.high, axis)));
        depths[grid->count] = depths[grid->count + 1] = depths[node] + 1;
        RFI_TRY(rfi_grid_split(scratch, grid, node, axis, split[SPLIT_AT]));
        if (words == SPLIT_WORDS) {
            RFI_TRY(require_intact(scratch->context, is_index(split[SPLIT_DEGREES], 100)));
            grid->items[grid->count - 2].degree = (int)split[SPLIT_DEGREES] / 10;
            grid->items[grid->count - 1].degree = (int)split[SPLIT_DEGREES] % 10;
        }
    }
    for (const rfi_grid_node *node = grid->items; node < grid->items + grid->count; node++)
        RFI_TRY(require_intact(scratch->context, node->axis >= 0 || is_degree(node->degree)));
    return check_nesting(scratch, grid);
}

static bool covers_exactly(const rfi_domain *domain, const rfi_grid *grid)
{
    const box2 own = domain->region.box, stored = grid->items->box;
    return vec_distance(own.low, stored.low) + vec_distance(own.high, stored.high) <=
           1e-9 * box_extent(own);
}

static rf_status read_domain(const rf_problem *problem, const double *head, rfi_domain **domain)
{
    const bool parted = head[HEAD_FORMAT] == FORMAT_PARTED_SPLINE;
    const rfi_domain_options options = {.user_axes = head[HEAD_USER_AXES] != 0,
                                        .reach_upstream = head[HEAD_UPSTREAM],
                                        .reach_downstream = head[HEAD_DOWNSTREAM],
                                        .parts_sides = parted,
                                        .arcs_overlap = !parted};
    rf_context *context = problem->object.context;
    RFI_TRY(require_match(context,
                          problem->layout->extent == RFI_BOUNDED ||
                              (lesser(options.reach_upstream, options.reach_downstream) >= 1 &&
                               greater(options.reach_upstream, options.reach_downstream) <= 1e30)));
    RFI_TRY(rfi_domain_create(problem, options, domain));
    return require_match(context, (*domain)->viscosity == head[HEAD_VISCOSITY] &&
                                      fabs((*domain)->inertia - head[HEAD_INERTIA]) <=
                                          1e-12 * head[HEAD_INERTIA]);
}

/* A body force or a stream can change without a trace in the probes. */
static rf_status check_equations(rfi_arena *scratch, const rf_assembler *assembler,
                                 rfi_record *record)
{
    double *zeros, left = 0, whole = 0;
    RFI_NEW(scratch, zeros, 3 * record->unknowns);
    double *residual = zeros + record->unknowns, *load = residual + record->unknowns;
    RFI_TRY(rf_assembler_residual(assembler, coefficients_of(record->words), residual));
    RFI_TRY(rf_assembler_residual(assembler, zeros, load));
    for (size_t i = 0; i < record->unknowns; i++) {
        left += square(residual[i]);
        whole += square(load[i]);
    }
    if (!(left <= square(MOST_RESIDUAL * record->estimate) * whole))
        record->replay = RFI_REPLAY_IN_DOUBT;
    return RF_OK;
}

static rf_status judge_replay(rfi_arena *scratch, const rf_assembler *assembler, rfi_record *record)
{
    rfi_deviation found;
    RFI_TRY(rfi_record_compare(scratch, record, &found));
    if (found.worst_probe > SAME_PROBE) {
        /* No problem that could pass for the stored one is as far off, short of moving a wall over
         * a probe. */
        if (found.worst_probe > sqrt(record->estimate) && isfinite(found.worst_probe))
            record->replay = RFI_REPLAY_IN_DOUBT;
        return RF_OK;
    }
    /* A fingerprint only samples a body force or a permeability, and covers all else. */
    const bool known = record->enveloped && !rfi_has_coefficient_callback(record->domain);
    record->replay =
        known || rfi_record_allows(record, found) ? RFI_REPLAY_EXACT : RFI_REPLAY_IN_DOUBT;
    return known ? RF_OK : check_equations(scratch, assembler, record);
}

static rf_status replay(rfi_arena *scratch, const rfi_grid *grid, rfi_record *record)
{
    RFI_OWNED rfi_structure *structure = NULL;
    RFI_OWNED rf_basis *basis = NULL;
    RFI_OWNED rf_assembler *assembler = NULL;
    RFI_TRY(rfi_structure_create(record->domain, &structure));
    RFI_TRY(rfi_basis_create_hermite(structure, grid, &basis));
    if (!basis->cells.count || rf_basis_size(basis) != record->unknowns)
        return RF_OK;
    RFI_TRY(rfi_assembler_create(basis, record->words[HEAD_QUADRATURE], &assembler));
    RFI_TRY(rf_assembler_solution(assembler, coefficients_of(record->words), &record->solution));
    return judge_replay(scratch, assembler, record);
}

rf_status rfi_spline_read(rfi_arena *scratch, const rf_problem *problem, rfi_record *record)
{
    const double *head = record->words;
    rfi_grid grid;
    RFI_TRY(decode(scratch->context, record));
    RFI_TRY(read_grid(scratch, head, &grid));
    RFI_TRY(read_domain(problem, head, &record->domain));
    RFI_TRY(require_match(scratch->context, covers_exactly(record->domain, &grid) &&
                                                (record->enveloped ||
                                                 record->domain->body_count == head[HEAD_BODIES])));
    return replay(scratch, &grid, record);
}
