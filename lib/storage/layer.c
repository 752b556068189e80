/* The record of a solution on high-order boundary elements: a head, the panels' cuts and the
 * coefficients. A replay is exact if they still satisfy the problem's equations. */
#include "bem/layer.h"
#include "bem/channel.h"
#include "bem/plan.h"
#include "core/legendre.h"
#include "storage/record.h"

enum {
    LAYER_FORMAT,
    LAYER_GOAL,
    LAYER_ESTIMATE,
    LAYER_REMNANT,
    LAYER_REFLECTED,
    LAYER_PANELS,
    LAYER_VISCOSITY,
    LAYER_FRAME,
    LAYER_WORDS = LAYER_FRAME + 4
};

enum { CUT_WALL, CUT_POWER, CUT_ORDER, CUT_T0, CUT_T1, CUT_WORDS };

/* Of a power or an order, in any release; this one's own limits only decide if it can replay. */
enum { MOST_IN_A_CUT = 100 };

rf_status rfi_layer_write(rfi_arena *arena, const rf_solution *solution, rfi_doubles *words)
{
    const rfi_bem_mesh *mesh = rfi_layer_of(solution)->mesh;
    const similarity map = mesh->domain->frame;
    RFI_APPEND(arena, words, FORMAT_LAYER, solution->goal, solution->error_estimate, mesh->remnant,
               mesh->reflected, (double)mesh->panels.count, mesh->domain->viscosity, map.factor.x,
               map.factor.y, map.shift.x, map.shift.y);
    for (size_t i = 0; i < mesh->panels.count; i++) {
        const rfi_bem_cut cut = mesh->panels.items[i].cut;
        RFI_APPEND(arena, words, cut.wall, cut.power, cut.order, cut.t0, cut.t1);
    }
    return rfi_append_words(arena, words, solution->unknowns, solution->coefficients);
}

static bool has_units(const rfi_domain *domain, const double *head)
{
    const double *frame = head + LAYER_FRAME;
    const double shift = greater(vec_distance(domain->frame.factor, (vec2){frame[0], frame[1]}),
                                 vec_distance(domain->frame.shift, (vec2){frame[2], frame[3]}));
    return domain->viscosity == head[LAYER_VISCOSITY] &&
           shift <= (1e-13 + domain->slack) * domain->length;
}

static rf_status read_cut(const rfi_domain *domain, const double *words, bool reflected,
                          rfi_bem_cut *cut)
{
    rf_context *context = domain->object.context;
    RFI_TRY(require_intact(context, is_index(words[CUT_POWER] - 1, MOST_IN_A_CUT) &&
                                        is_index(words[CUT_ORDER] - 1, MOST_IN_A_CUT) &&
                                        words[CUT_T0] != words[CUT_T1]));
    RFI_TRY(require_match(context, is_index(words[CUT_WALL], domain->wall_count)));
    *cut = (rfi_bem_cut){(int)words[CUT_WALL], (int)words[CUT_POWER], (int)words[CUT_ORDER],
                         words[CUT_T0], words[CUT_T1]};
    const rfi_curve *curve = &domain->arcs[cut->wall].curve;
    const double middle = rfi_curve_at(curve, 0.5), half = 0.500001 * (curve->t1 - curve->t0);
    return require_match(context, fabs(cut->t0 - middle) <= half &&
                                      fabs(cut->t1 - middle) <= half &&
                                      (domain->walls[cut->wall].loop || !reflected));
}

static bool is_solved_by(const rfi_bem_system *system, const double *coefficients)
{
    double worst = 0, largest = 0;
    for (size_t i = 0; i < system->size; i++) {
        double sum = -system->right_side[i], size = fabs(sum);
        for (size_t j = 0; j < system->size; j++) {
            const double term = system->matrix[i * system->size + j] * coefficients[j];
            sum += term;
            size += fabs(term);
        }
        if (!isfinite(size))
            return false;
        worst = greater(worst, fabs(sum));
        largest = greater(largest, size);
    }
    return worst <= 1e-11 * largest;
}

static rf_status replay(rfi_arena *scratch, rfi_bem_mesh *mesh, const rfi_bem_cut *cuts,
                        rfi_record *record)
{
    const double *coefficients = record->words + record->count - record->unknowns;
    rfi_bem_system system;
    for (const rfi_bem_cut *cut = cuts; cut < cuts + (size_t)record->words[LAYER_PANELS]; cut++) {
        if (cut->power > RFI_BEM_CORNER_POWER || cut->order < RFI_BEM_LEAST_ORDER ||
            cut->order > RFI_BEM_MAX_ORDER)
            return RF_OK;
        RFI_TRY(rfi_bem_mesh_add(mesh, *cut));
    }
    rfi_bem_mesh_number(mesh);
    if (rfi_bem_unknowns(mesh) != record->unknowns ||
        (mesh->reflected && !rfi_bem_can_reflect(mesh)))
        return RF_OK;
    RFI_TRY(rfi_bem_assemble(scratch, mesh, &system));
    if (!is_solved_by(&system, coefficients))
        return RF_OK;
    record->replay = RFI_REPLAY_EXACT;
    return rfi_layer_create(&system, coefficients, &record->solution);
}

/* As the releases that stored bare records meant it, whatever panels have become: a panel's pairs
 * of terms are a Legendre series in s, from 0 to 1, for minus the load per unit of s. */
static void add_panel_load(const rfi_domain *domain, rfi_bem_cut cut, const double *terms,
                           double load[LOAD_WORDS])
{
    const rfi_gauss_rule *gauss = &domain->object.context->gauss.rule[RFI_MAX_GAUSS];
    load[0] -= terms[0];
    load[1] -= terms[1];
    for (int i = 0; i < RFI_MAX_GAUSS; i++) {
        const double s = gauss->node[i], t = cut.t0 + pow(s, cut.power) * (cut.t1 - cut.t0);
        const vec2 arm = vec_sub(rfi_curve_point(&domain->arcs[cut.wall].curve, t),
                                 domain->loops[domain->walls[cut.wall].loop].centroid);
        double legendre[MOST_IN_A_CUT];
        rfi_legendre_values(cut.order, 2 * s - 1, legendre);
        for (int k = 0; k < cut.order; k++)
            load[2] -= gauss->weight[i] * legendre[k] *
                       vec_cross(arm, (vec2){terms[2 * k], terms[2 * k + 1]});
    }
}

/* A bare record has no words for the loads. */
static rf_status sum_loads(rfi_arena *scratch, const rfi_bem_cut *cuts, rfi_record *record)
{
    const rfi_domain *domain = record->domain;
    const double *end = record->words + record->count, *terms = end - record->unknowns;
    double(*loads)[LOAD_WORDS];
    RFI_NEW(scratch, loads, (size_t)domain->body_count + 1);
    for (size_t i = 0; i < (size_t)record->words[LAYER_PANELS]; terms += 2 * cuts[i++].order) {
        RFI_TRY(require_intact(scratch->context, end - terms >= 2 * cuts[i].order));
        add_panel_load(domain, cuts[i], terms, loads[domain->walls[cuts[i].wall].loop]);
    }
    record->loads = loads[0] + LOAD_WORDS;
    return RF_OK;
}

static rf_status decode(rf_context *context, rfi_record *record)
{
    const double *head = record->words, room = (double)record->count - LAYER_WORDS;
    RFI_TRY(require_intact(context, room > 0 &&
                                        is_index(head[LAYER_PANELS] - 1, room / CUT_WORDS - 1) &&
                                        are_moderate(head + LAYER_REMNANT, head + record->count) &&
                                        head[LAYER_REMNANT] > 1e-20 && head[LAYER_REMNANT] < 1));
    record->method = RF_METHOD_BEM;
    record->goal = head[LAYER_GOAL];
    record->estimate = head[LAYER_ESTIMATE];
    record->unknowns = (size_t)(room - CUT_WORDS * head[LAYER_PANELS]);
    return RF_OK;
}

rf_status rfi_layer_read(rfi_arena *scratch, const rf_problem *problem, rfi_record *record)
{
    const double *head = record->words;
    rfi_bem_cut *cuts;
    RFI_OWNED rfi_bem_mesh *mesh = NULL;
    RFI_TRY(decode(scratch->context, record));
    const rf_status status = rfi_bem_domain(problem, head[LAYER_REMNANT], &record->domain);
    RFI_TRY(require_match(scratch->context, status != RF_ERROR_UNSUPPORTED));
    RFI_TRY(status);
    RFI_TRY(require_match(scratch->context, has_units(record->domain, head)));
    const bool reflected = head[LAYER_REFLECTED] != 0;
    RFI_NEW(scratch, cuts, (size_t)head[LAYER_PANELS]);
    for (size_t i = 0; i < (size_t)head[LAYER_PANELS]; i++)
        RFI_TRY(read_cut(record->domain, head + LAYER_WORDS + CUT_WORDS * i, reflected, &cuts[i]));
    RFI_TRY(rfi_bem_mesh_start(record->domain, head[LAYER_REMNANT], reflected, &mesh));
    RFI_TRY(replay(scratch, mesh, cuts, record));
    return record->solution || record->enveloped ? RF_OK : sum_loads(scratch, cuts, record);
}
