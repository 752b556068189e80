/* A solution on high-order boundary elements as a list of words: a head, the panels' cuts and the
 * coefficients. It is restored only if the coefficients still satisfy the problem's equations. */
#include "bem/layer.h"
#include "bem/channel.h"
#include "bem/plan.h"
#include "storage/format.h"

#include <string.h>

/* The units are the viscosity and the map from local coordinates. */
enum { UNIT_WORDS = 5, CUT_WORDS = 5 };

enum {
    LAYER_FORMAT,
    LAYER_GOAL,
    LAYER_ESTIMATE,
    LAYER_REMNANT,
    LAYER_REFLECTED,
    LAYER_PANELS,
    LAYER_UNITS,
    LAYER_WORDS = LAYER_UNITS + UNIT_WORDS
};

static void write_units(const rfi_domain *domain, double *units)
{
    const similarity map = domain->frame;
    memcpy(units,
           (double[]){domain->viscosity, map.factor.x, map.factor.y, map.shift.x, map.shift.y},
           sizeof(double[UNIT_WORDS]));
}

size_t rfi_layer_word_count(const rf_solution *solution)
{
    const rfi_layer *layer = rfi_layer_of(solution);
    return layer ? LAYER_WORDS + CUT_WORDS * layer->mesh->panels.count + solution->unknowns : 0;
}

void rfi_layer_store(const rf_solution *solution, double *words)
{
    const rfi_bem_mesh *mesh = rfi_layer_of(solution)->mesh;
    const double head[LAYER_UNITS] = {RFI_LAYER_FORMAT,         solution->goal,
                                      solution->error_estimate, mesh->remnant,
                                      mesh->reflected,          (double)mesh->panels.count};
    memcpy(words, head, sizeof head);
    write_units(mesh->domain, words + LAYER_UNITS);
    words += LAYER_WORDS;
    for (size_t i = 0; i < mesh->panels.count; i++, words += CUT_WORDS) {
        const rfi_bem_cut cut = mesh->panels.items[i].cut;
        memcpy(words, (double[]){cut.wall, cut.power, cut.order, cut.t0, cut.t1},
               sizeof(double[CUT_WORDS]));
    }
    memcpy(words, solution->coefficients, solution->unknowns * sizeof *words);
}

static bool has_units(const rfi_domain *domain, const double *stored)
{
    double units[UNIT_WORDS];
    write_units(domain, units);
    bool same = units[0] == stored[0];
    for (int k = 1; k < UNIT_WORDS; k++)
        same &= fabs(units[k] - stored[k]) <= (1e-13 + domain->slack) * domain->length;
    return same;
}

static rf_status read_panel(rfi_bem_mesh *mesh, const double *words)
{
    rf_context *context = mesh->object.context;
    RFI_TRY(require_intact(context, is_index(words[1] - 1, RFI_BEM_CORNER_POWER) &&
                                        is_index(words[2] - RFI_BEM_LEAST_ORDER,
                                                 RFI_BEM_MAX_ORDER - RFI_BEM_LEAST_ORDER + 1) &&
                                        words[3] != words[4]));
    RFI_TRY(require_match(context, is_index(words[0], mesh->domain->wall_count)));
    const rfi_bem_cut cut = {(int)words[0], (int)words[1], (int)words[2], words[3], words[4]};
    const rfi_curve *curve = &mesh->domain->arcs[cut.wall].curve;
    const double middle = rfi_curve_at(curve, 0.5), half = 0.500001 * (curve->t1 - curve->t0);
    RFI_TRY(require_match(context, fabs(cut.t0 - middle) <= half && fabs(cut.t1 - middle) <= half &&
                                       (mesh->domain->walls[cut.wall].loop || !mesh->reflected)));
    return rfi_bem_mesh_add(mesh, cut);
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

static rf_status rebuild(rfi_arena *scratch, rfi_bem_mesh *mesh, size_t count, const double *head,
                         rf_solution **solution)
{
    const double *words = head + LAYER_WORDS;
    rfi_bem_system system;
    RFI_TRY(require_match(scratch->context, has_units(mesh->domain, head + LAYER_UNITS)));
    for (size_t i = 0; i < (size_t)head[LAYER_PANELS]; i++, words += CUT_WORDS)
        RFI_TRY(read_panel(mesh, words));
    rfi_bem_mesh_number(mesh);
    RFI_TRY(
        require_match(scratch->context, rfi_bem_unknowns(mesh) == (size_t)(head + count - words) &&
                                            (!mesh->reflected || rfi_bem_can_reflect(mesh))));
    RFI_TRY(rfi_bem_assemble(scratch, mesh, &system));
    RFI_TRY(require_match(scratch->context, is_solved_by(&system, words)));
    RFI_TRY(rfi_layer_create(&system, words, solution));
    (*solution)->goal = (rf_goal)head[LAYER_GOAL];
    (*solution)->error_estimate = head[LAYER_ESTIMATE];
    return RF_OK;
}

rf_status rfi_layer_restore(rfi_arena *scratch, const rf_problem *problem, size_t count,
                            const double *words, rf_solution **solution)
{
    rfi_domain *domain;
    rfi_bem_mesh *mesh = NULL;
    RFI_TRY(require_intact(
        scratch->context,
        count > LAYER_WORDS && is_index(words[LAYER_GOAL], RF_GOAL_FIELD + 1) &&
            is_index(words[LAYER_PANELS] - 1, (double)(count - LAYER_WORDS) / CUT_WORDS - 1) &&
            words[LAYER_ESTIMATE] >= 0 && words[LAYER_REMNANT] > 1e-20 &&
            words[LAYER_REMNANT] < 1));
    rf_status status = rfi_bem_domain(problem, words[LAYER_REMNANT], &domain);
    RFI_TRY(require_match(scratch->context, status != RF_ERROR_UNSUPPORTED));
    RFI_TRY(status);
    status = rfi_bem_mesh_start(domain, words[LAYER_REMNANT], words[LAYER_REFLECTED] != 0, &mesh);
    if (status == RF_OK)
        status = rebuild(scratch, mesh, count, words, solution);
    rfi_release(mesh);
    rfi_release(domain);
    return status;
}
