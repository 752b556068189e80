/* A spline solution as bytes: a list of little-endian doubles, and a hash of them.
 *
 * The grid itself is stored, so no change in how grids are refined touches a stored solution. What
 * the coefficients mean does depend on the structure and the numbering of the splines. So values of
 * the flow at some points are stored too, and a solution that does not give them again is refused.
 * The format's number must go up whenever the order of the words changes. */
#include <rflow/output.h>

#include <string.h>

#include "solution/spline.h"

enum { FORMAT = 1, WORD = 8, PROBES = 64, PROBE_WORDS = 4, SPLIT_WORDS = 3, LOAD_WORDS = 3 };

/* The words of the head. The splits, coefficients, loads and probes follow in that order. */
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

/* Fowler, Noll and Vo's hash 1a. */
static uint64_t hash(size_t size, const unsigned char *bytes)
{
    uint64_t value = UINT64_C(0xCBF29CE484222325);
    for (size_t i = 0; i < size; i++)
        value = (value ^ bytes[i]) * UINT64_C(0x100000001B3);
    return value;
}

static void put_word(unsigned char *bytes, uint64_t bits)
{
    for (int k = 0; k < WORD; k++)
        bytes[k] = (unsigned char)(bits >> 8 * k);
}

static uint64_t get_word(const unsigned char *bytes)
{
    uint64_t bits = 0;
    for (int k = 0; k < WORD; k++)
        bits |= (uint64_t)bytes[k] << 8 * k;
    return bits;
}

typedef struct {
    double *head, *splits, *coefficients, *loads, *probes;
} record;

static size_t word_count(size_t splits, size_t unknowns, size_t bodies)
{
    return HEAD_WORDS + SPLIT_WORDS * splits + unknowns + LOAD_WORDS * bodies +
           (size_t)PROBE_WORDS * PROBES;
}

static record lay_out(double *head)
{
    record parts = {head, head + HEAD_WORDS};
    parts.coefficients = parts.splits + SPLIT_WORDS * (size_t)head[HEAD_SPLITS];
    parts.loads = parts.coefficients + (size_t)head[HEAD_UNKNOWNS];
    parts.probes = parts.loads + LOAD_WORDS * (size_t)head[HEAD_BODIES];
    return parts;
}

static void write_head(const rfi_spline_solution *solution, double *head)
{
    const rfi_domain *domain = solution->base.domain;
    const rfi_grid *grid = &solution->basis->grid;
    const size_t splits = grid->count / 2;
    const double words[HEAD_WORDS] = {FORMAT,
                                      solution->basis->degree,
                                      domain->options.user_axes,
                                      domain->options.reach_upstream,
                                      domain->options.reach_downstream,
                                      solution->quadrature_tolerance,
                                      solution->base.goal,
                                      solution->base.error_estimate,
                                      domain->viscosity,
                                      domain->inertia,
                                      grid->items->box.low.x,
                                      grid->items->box.low.y,
                                      grid->items->box.high.x,
                                      grid->items->box.high.y,
                                      (double)splits,
                                      (double)solution->base.unknowns,
                                      domain->body_count};
    memcpy(head, words, sizeof words);
}

/* In the order in which they were made, so that making them again numbers the nodes alike. */
static void write_splits(const rfi_grid *grid, double *splits)
{
    for (size_t i = 0; i < grid->count; i++) {
        const rfi_grid_node *node = &grid->items[i];
        if (node->axis >= 0)
            memcpy(splits + SPLIT_WORDS * (size_t)(node->child / 2),
                   (double[]){(double)i, node->axis, node->at}, sizeof(double[SPLIT_WORDS]));
    }
}

/* Rows of x, y, u and v, at a point in each of a spread of cells. */
static rf_status write_probes(const rfi_spline_solution *solution, double rows[][PROBES])
{
    const rf_basis *basis = solution->basis;
    for (size_t i = 0; i < PROBES; i++) {
        const box2 box = basis->cells.items[i * basis->cells.count / PROBES].support;
        const double share = fmod(0.618034 * (double)(i + 1), 1);
        const vec2 point = rfi_to_user(basis->domain, vec_along(box.low, share, box_size(box)));
        rows[0][i] = point.x;
        rows[1][i] = point.y;
    }
    return rf_solution_velocity(&solution->base, PROBES, rows[0], rows[1], rows[2], rows[3]);
}

static rf_status encode(rfi_arena *scratch, const rfi_spline_solution *solution, size_t count,
                        unsigned char *bytes)
{
    const rf_solution *base = &solution->base;
    double *words;
    RFI_NEW(scratch, words, count);
    write_head(solution, words);
    const record parts = lay_out(words);
    write_splits(&solution->basis->grid, parts.splits);
    memcpy(parts.coefficients, base->coefficients, base->unknowns * sizeof *words);
    for (size_t i = 0; i < (size_t)base->domain->body_count; i++)
        memcpy(parts.loads + LOAD_WORDS * i,
               (double[]){base->loads[i].force.x, base->loads[i].force.y, base->loads[i].torque},
               sizeof(double[LOAD_WORDS]));
    RFI_TRY(write_probes(solution, (double(*)[PROBES])parts.probes));
    for (size_t i = 0; i < count; i++) {
        uint64_t bits;
        memcpy(&bits, words + i, WORD);
        put_word(bytes + WORD * i, bits);
    }
    put_word(bytes + WORD * count, hash(WORD * count, bytes));
    return RF_OK;
}

rf_status rf_solution_serialize(const rf_solution *solution, size_t capacity, unsigned char *bytes,
                                size_t *size)
{
    RFI_REQUIRE_HANDLE(solution);
    rf_context *context = solution->object.context;
    const rfi_spline_solution *spline = (const rfi_spline_solution *)solution;
    RFI_REQUIRE_POINTER(context, size);
    RFI_REQUIRE_ARRAY(context, bytes, capacity);
    RFI_CHECK(context,
              solution->methods->prepare_pressure == rfi_spline_prepare_pressure &&
                  !isnan(solution->error_estimate),
              RF_ERROR_UNSUPPORTED,
              "only a viscous flow solved to a tolerance by splines can be stored; keep the "
              "problem and settings of any other, and solve it again");
    const size_t count = word_count(spline->basis->grid.count / 2, solution->unknowns,
                                    (size_t)solution->domain->body_count);
    *size = WORD * (count + 1);
    if (capacity < *size)
        return RF_OK;
    RFI_RETURN_WITH_SCRATCH(context, encode(scratch, spline, count, bytes));
}

static bool is_index(double word, double count)
{
    return word >= 0 && word < count && word == floor(word);
}

static rf_status require_intact(rf_context *context, bool intact)
{
    RFI_CHECK(context, intact, RF_ERROR_FILE,
              "the bytes are damaged or cut short; pass all that rf_solution_serialize wrote");
    return RF_OK;
}

static rf_status require_match(rf_context *context, bool matches)
{
    RFI_CHECK(context, matches, RF_ERROR_PROBLEM,
              "the stored solution belongs to another problem, or to a release that built its "
              "splines differently; solve the problem again");
    return RF_OK;
}

static rf_status decode(rfi_arena *scratch, size_t size, const unsigned char *bytes, record *parts)
{
    rf_context *context = scratch->context;
    RFI_TRY(require_intact(context, size % WORD == 0 && size > (size_t)WORD * HEAD_WORDS &&
                                        get_word(bytes + size - WORD) == hash(size - WORD, bytes)));
    const size_t count = size / WORD - 1;
    double *head;
    RFI_NEW(scratch, head, count);
    for (size_t i = 0; i < count; i++)
        memcpy(head + i, &(uint64_t){get_word(bytes + WORD * i)}, WORD);
    RFI_CHECK(context, head[HEAD_FORMAT] == FORMAT, RF_ERROR_UNSUPPORTED,
              "the solution was stored in format %g, and this release reads format %d; upgrade it",
              head[HEAD_FORMAT], FORMAT);
    for (int k = HEAD_SPLITS; k <= HEAD_BODIES; k++)
        RFI_TRY(require_intact(context, is_index(head[k], (double)count)));
    RFI_TRY(require_intact(context, count == word_count((size_t)head[HEAD_SPLITS],
                                                        (size_t)head[HEAD_UNKNOWNS],
                                                        (size_t)head[HEAD_BODIES]) &&
                                        is_index(head[HEAD_DEGREE] - 3, RFI_MAX_DEGREE - 2) &&
                                        is_index(head[HEAD_GOAL], RF_GOAL_FIELD + 1)));
    *parts = lay_out(head);
    return RF_OK;
}

static rf_status read_grid(rfi_arena *scratch, const record *parts, rfi_grid *grid)
{
    const double *head = parts->head;
    RFI_TRY(rfi_grid_start(
        scratch, (box2){{head[HEAD_X0], head[HEAD_Y0]}, {head[HEAD_X1], head[HEAD_Y1]}}, grid));
    for (const double *split = parts->splits; split < parts->coefficients; split += SPLIT_WORDS) {
        RFI_TRY(require_intact(scratch->context,
                               is_index(split[0], (double)grid->count) && is_index(split[1], 2)));
        const int node = (int)split[0], axis = (int)split[1];
        const rfi_grid_node leaf = grid->items[node];
        RFI_TRY(require_intact(scratch->context, leaf.axis < 0 &&
                                                     split[2] > vec_axis(leaf.box.low, axis) &&
                                                     split[2] < vec_axis(leaf.box.high, axis)));
        RFI_TRY(rfi_grid_split(scratch, grid, node, axis, split[2]));
    }
    return RF_OK;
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

static rf_status read_domain(const rf_problem *problem, const double *head, rfi_domain **domain)
{
    const rfi_domain_options options = {.user_axes = head[HEAD_USER_AXES] != 0,
                                        .reach_upstream = head[HEAD_UPSTREAM],
                                        .reach_downstream = head[HEAD_DOWNSTREAM]};
    rf_context *context = problem->object.context;
    RFI_TRY(
        require_match(context, problem->layout->extent == RFI_BOUNDED ||
                                   (options.reach_upstream > 0 && options.reach_downstream > 0)));
    RFI_TRY(rfi_domain_create(problem, options, domain));
    return require_match(context, (*domain)->viscosity == head[HEAD_VISCOSITY] &&
                                      (*domain)->body_count == head[HEAD_BODIES] &&
                                      fabs((*domain)->inertia - head[HEAD_INERTIA]) <=
                                          1e-12 * head[HEAD_INERTIA]);
}

static rf_status rebuild(rfi_arena *scratch, const rf_problem *problem, size_t size,
                         const unsigned char *bytes, stages *built)
{
    record parts;
    rfi_grid grid;
    RFI_TRY(decode(scratch, size, bytes, &parts));
    const double *head = parts.head;
    RFI_TRY(read_grid(scratch, &parts, &grid));
    RFI_TRY(read_domain(problem, head, &built->domain));
    RFI_TRY(rfi_structure_create(built->domain, &built->structure));
    RFI_TRY(
        rfi_basis_create_hermite(built->structure, (int)head[HEAD_DEGREE], &grid, &built->basis));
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

rf_status rf_solution_deserialize(const rf_problem *problem, size_t size,
                                  const unsigned char *bytes, rf_solution **solution)
{
    RFI_BEGIN_CREATE(problem, problem->object.context, solution);
    RFI_REQUIRE_ARRAY(problem->object.context, bytes, size);
    rfi_arena scratch = {.context = problem->object.context};
    stages built = {0};
    const rf_status status = rebuild(&scratch, problem, size, bytes, &built);
    rfi_arena_free(&scratch);
    rfi_release(built.assembler);
    rfi_release(built.basis);
    rfi_release(built.structure);
    rfi_release(built.domain);
    RFI_RETURN_BUILT(built.solution, solution, status);
}
