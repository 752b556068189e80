/* Reads a stored solution. */
#include "storage/format.h"

#include <stdlib.h>
#include <string.h>

/* Walks over the grid recurse. The solver's own grids are far shallower than this. */
enum { MAX_DEPTH = 400 };

/* The hash stops accidents only, so no word is trusted. Probes outside the fluid are NaN. */
static bool is_plausible(const record *parts)
{
    const double *head = parts->head;
    for (const double *word = head; word < parts->probes; word++)
        if (!(fabs(*word) <= 1e250) && word != head + HEAD_ESTIMATE)
            return false;
    return head[HEAD_ESTIMATE] >= 0 && head[HEAD_QUADRATURE] >= 1e-14 &&
           head[HEAD_QUADRATURE] <= 1e-2;
}

static bool is_degree(double word)
{
    return is_index(word - 3, RFI_MAX_DEGREE - 2);
}

static rf_status decode(rf_context *context, size_t count, double *head, record *parts)
{
    RFI_CHECK(context, is_index(head[HEAD_FORMAT] - 1, FORMAT), RF_ERROR_UNSUPPORTED,
              "the solution was stored in format %g, which this release does not read; upgrade it",
              head[HEAD_FORMAT]);
    for (int k = HEAD_SPLITS; k <= HEAD_BODIES; k++)
        RFI_TRY(require_intact(context, is_index(head[k], (double)count)));
    RFI_TRY(require_intact(
        context, count == word_count(head[HEAD_FORMAT], (size_t)head[HEAD_SPLITS],
                                     (size_t)head[HEAD_UNKNOWNS], (size_t)head[HEAD_BODIES]) &&
                     is_degree(head[HEAD_DEGREE]) && is_index(head[HEAD_GOAL], RF_GOAL_FIELD + 1)));
    *parts = lay_out(head);
    return require_intact(context, is_plausible(parts));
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

static rf_status read_grid(rfi_arena *scratch, const record *parts, rfi_grid *grid)
{
    const double *head = parts->head;
    int *depths;
    RFI_NEW(scratch, depths, 2 * (size_t)head[HEAD_SPLITS] + 1);
    RFI_TRY(rfi_grid_start(
        scratch, (box2){{head[HEAD_X0], head[HEAD_Y0]}, {head[HEAD_X1], head[HEAD_Y1]}}, grid));
    rfi_grid_set_degree(grid, (int)head[HEAD_DEGREE]);
    const size_t words = split_words(head[HEAD_FORMAT]);
    for (const double *split = parts->splits; split < parts->coefficients; split += words) {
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

static rf_status check_probes(const rf_solution *solution, const double rows[][PROBES])
{
    double u[PROBES], v[PROBES], largest = 0;
    RFI_TRY(rf_solution_velocity(solution, PROBES, rows[0], rows[1], u, v));
    for (int i = 0; i < PROBES; i++)
        largest = fmax(largest, hypot(rows[2][i], rows[3][i]));
    for (int i = 0; i < PROBES; i++)
        RFI_TRY(require_match(solution->object.context,
                              (isnan(u[i]) && isnan(rows[2][i])) ||
                                  hypot(u[i] - rows[2][i], v[i] - rows[3][i]) <= 1e-10 * largest));
    return RF_OK;
}

/* Whatever has been built, for the caller to release. */
typedef struct {
    rfi_domain *domain;
    rfi_structure *structure;
    rf_basis *basis;
    rf_assembler *assembler;
    rf_solution *solution;
} stages;

static bool covers_exactly(const rfi_domain *domain, const rfi_grid *grid)
{
    const box2 own = domain->region.box, stored = grid->items->box;
    return vec_distance(own.low, stored.low) + vec_distance(own.high, stored.high) <=
           1e-9 * box_extent(own);
}

static rf_status read_domain(const rf_problem *problem, const double *head, rfi_domain **domain)
{
    const rfi_domain_options options = {.user_axes = head[HEAD_USER_AXES] != 0,
                                        .reach_upstream = head[HEAD_UPSTREAM],
                                        .reach_downstream = head[HEAD_DOWNSTREAM]};
    rf_context *context = problem->object.context;
    RFI_TRY(require_match(context,
                          problem->layout->extent == RFI_BOUNDED ||
                              (lesser(options.reach_upstream, options.reach_downstream) >= 1 &&
                               greater(options.reach_upstream, options.reach_downstream) <= 1e30)));
    RFI_TRY(rfi_domain_create(problem, options, domain));
    return require_match(context, (*domain)->viscosity == head[HEAD_VISCOSITY] &&
                                      (*domain)->body_count == head[HEAD_BODIES] &&
                                      fabs((*domain)->inertia - head[HEAD_INERTIA]) <=
                                          1e-12 * head[HEAD_INERTIA]);
}

static rf_status rebuild(rfi_arena *scratch, const rf_problem *problem, size_t count, double *words,
                         stages *built)
{
    record parts;
    rfi_grid grid;
    RFI_TRY(decode(scratch->context, count, words, &parts));
    const double *head = parts.head;
    RFI_TRY(read_grid(scratch, &parts, &grid));
    RFI_TRY(read_domain(problem, head, &built->domain));
    RFI_TRY(require_match(scratch->context, covers_exactly(built->domain, &grid)));
    RFI_TRY(rfi_structure_create(built->domain, &built->structure));
    RFI_TRY(rfi_basis_create_hermite(built->structure, &grid, &built->basis));
    RFI_TRY(
        require_match(scratch->context, built->basis->cells.count &&
                                            rfi_basis_size(built->basis) == head[HEAD_UNKNOWNS]));
    RFI_TRY(rfi_assembler_create(built->basis, head[HEAD_QUADRATURE], &built->assembler));
    RFI_TRY(rf_assembler_solution(built->assembler, parts.coefficients, &built->solution));
    rf_solution *solution = built->solution;
    solution->goal = (rf_goal)head[HEAD_GOAL];
    solution->error_estimate = head[HEAD_ESTIMATE];
    for (size_t i = 0; i < (size_t)built->domain->body_count; i++) {
        const double *load = parts.loads + LOAD_WORDS * i;
        solution->loads[i] = (rfi_load){.force = {load[0], load[1]}, .torque = load[2]};
    }
    return check_probes(solution, (const double(*)[PROBES])parts.probes);
}

static rf_status read_words(rfi_arena *scratch, const rf_problem *problem, size_t size,
                            const unsigned char *bytes, stages *built)
{
    RFI_TRY(require_intact(scratch->context,
                           size % WORD == 0 && size > (size_t)WORD * HEAD_WORDS &&
                               get_word(bytes + size - WORD) == hash(size - WORD, bytes)));
    const size_t count = size / WORD - 1;
    double *words;
    RFI_NEW(scratch, words, count);
    for (size_t i = 0; i < count; i++)
        memcpy(words + i, &(uint64_t){get_word(bytes + WORD * i)}, WORD);
    if (words[HEAD_FORMAT] == RFI_LAYER_FORMAT)
        return rfi_layer_restore(scratch, problem, count, words, &built->solution);
    return rebuild(scratch, problem, count, words, built);
}

rf_status rf_solution_deserialize(const rf_problem *problem, size_t size,
                                  const unsigned char *bytes, rf_solution **solution)
{
    RFI_BEGIN_CREATE(problem, problem->object.context, solution);
    RFI_REQUIRE_ARRAY(problem->object.context, bytes, size);
    rfi_arena scratch = {.context = problem->object.context};
    stages built = {0};
    const rf_status status = read_words(&scratch, problem, size, bytes, &built);
    rfi_arena_free(&scratch);
    rfi_release(built.assembler);
    rfi_release(built.basis);
    rfi_release(built.structure);
    rfi_release(built.domain);
    RFI_RETURN_BUILT(built.solution, solution, status);
}
