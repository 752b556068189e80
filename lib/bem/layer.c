#include "bem/layer.h"

#include "bem/channel.h"

#include <cblas.h>
#include <string.h>

/* The stress jumps across the layer. Its limit is taken this far into the fluid, in panel lengths.
 */
static const double LIFT = 1e-15;

void rfi_layer_disturbance(const rfi_layer *layer, const rfi_bem_target *target, bool stress,
                           double values[RFI_QUANTITIES])
{
    const rfi_bem_mesh *mesh = layer->mesh;
    const rf_context *context = mesh->object.context;
    const double *terms = layer->flow.base.coefficients;
    rfi_bem_sums sums = {0};
    rfi_bem_room room;
    for (size_t i = 0; i < mesh->panels.count; i++) {
        const rfi_bem_panel *panel = &mesh->panels.items[i];
        rfi_bem_rule rule;
        rfi_bem_lumped_rule(context, panel, terms + 2 * panel->first, &layer->lumps[i], target,
                            &room, &rule);
        RFI_CALL(context, rfi_bem_add_flow, &rule, stress, &sums);
    }
    vec2 uniform = {0, 0};
    if (mesh->reflected)
        rfi_bem_add_reflection(mesh, &layer->reflection, rfi_bem_position(target), stress, &sums);
    else
        uniform = (vec2){terms[2 * mesh->nodes], terms[2 * mesh->nodes + 1]};
    const double smooth[RFI_QUANTITIES] = {[RFI_PSI] = layer->stream_level +
                                                       vec_cross(uniform, rfi_bem_position(target)),
                                           [RFI_PSI_X] = -uniform.y,
                                           [RFI_PSI_Y] = uniform.x,
                                           [RFI_PRESSURE] = layer->flow.pressure_level};
    for (int k = 0; k < RFI_QUANTITIES; k++) {
        values[k] = smooth[k];
        for (int lane = 0; lane < RFI_WIDEST; lane++)
            values[k] += sums.of[k][lane];
    }
}

static void whole_flow(const rfi_layer *layer, rfi_bem_target target, bool stress,
                       double values[RFI_QUANTITIES])
{
    rfi_layer_disturbance(layer, &target, stress, values);
    rfi_add_poiseuille(layer->mesh->domain, rfi_bem_position(&target), values);
}

/* Just inside the fluid. In a corner itself the stress has no value, and the first node's serves.
 */
static rfi_bem_target beside_wall(const rfi_bem_mesh *mesh, rfi_nearest nearest)
{
    double tau;
    const rfi_bem_panel *best = rfi_bem_panel_at(&mesh->panels, nearest.arc, nearest.t, &tau);
    const double least =
        best->cut.power > 1 ? mesh->object.context->gauss.rule[best->cut.order].node[0] : 0;
    return rfi_bem_target_on(best, greater(least, pow(clamp(tau, 0, 1), 1.0 / best->cut.power)),
                             LIFT);
}

/* So near a wall, the point might be on the wrong side of the panels that stand for it. */
static void flow_at_wall(const rfi_layer *layer, vec2 point, bool stress,
                         double values[RFI_QUANTITIES])
{
    const rfi_domain *domain = layer->mesh->domain;
    const rfi_nearest nearest = rfi_region_nearest(&domain->region, point);
    const vec2 velocity = rfi_wall_velocity(domain, nearest.arc, nearest.t);
    values[RFI_PSI] = rfi_wall_value(&layer->flow.base, nearest.arc, nearest.t);
    values[RFI_PSI_X] = -velocity.y;
    values[RFI_PSI_Y] = velocity.x;
    if (nearest.distance > domain->slack)
        whole_flow(layer, (rfi_bem_target){.anchor = point}, false, values);
    if (!stress)
        return;
    const bool has_panel = !layer->mesh->reflected || domain->walls[nearest.arc].loop;
    double there[RFI_QUANTITIES];
    whole_flow(layer,
               has_panel ? beside_wall(layer->mesh, nearest) : (rfi_bem_target){.anchor = point},
               true, there);
    rfi_copy_stress(there, values);
}

static void sample(const rf_solution *solution, vec2 point, bool stress,
                   double values[RFI_QUANTITIES])
{
    const rfi_layer *layer = (const rfi_layer *)solution;
    const double skin = rfi_bem_skin(solution->domain, layer->mesh->misfit);
    if (rfi_region_cuts(&solution->domain->region, box_around(point, skin)))
        flow_at_wall(layer, point, stress, values);
    else
        whole_flow(layer, (rfi_bem_target){.anchor = point}, stress, values);
}

/* The panels' own rules integrate the stress, as they are graded like it. */
static rf_status partial_load(const rf_solution *solution, rfi_arena *scratch, const bool *marks,
                              rfi_load *load)
{
    const rfi_layer *layer = (const rfi_layer *)solution;
    RFI_FOR_EACH (panel, layer->mesh->panels) {
        const rfi_gauss_rule *gauss = &scratch->context->gauss.rule[panel->cut.order];
        for (int k = 0; k < panel->cut.order && marks[panel->cut.wall]; k++) {
            const rfi_bem_target target = rfi_bem_target_on(panel, gauss->node[k], LIFT);
            const vec2 normal = vec_scale(gauss->weight[k], rfi_bem_normal(panel, gauss->node[k]));
            double at[RFI_QUANTITIES];
            whole_flow(layer, target, true, at);
            rfi_add_stress_load(at, rfi_bem_position(&target), normal, load);
        }
    }
    return RF_OK;
}

static const rfi_solution_methods layer_methods = {rfi_bem_evaluate, NULL, partial_load};

/* By how much psi passes the wall's data at a loop's gauge. */
static double stream_excess(const rfi_layer *layer, int loop)
{
    const rfi_bem_target gauge = rfi_bem_gauge(layer->mesh, loop);
    double values[RFI_QUANTITIES];
    whole_flow(layer, gauge, false, values);
    return values[RFI_PSI] - rfi_wall_datum(layer->mesh->domain, gauge.own->cut.wall,
                                            rfi_bem_parameter(gauge.own, gauge.s));
}

static void level_channel_pressure(rfi_layer *layer)
{
    const box2 box = rfi_disturbed_box(layer->mesh->domain);
    double at[2][RFI_QUANTITIES];
    for (int end = 0; end < 2; end++)
        rfi_layer_disturbance(layer, &(rfi_bem_target){.anchor = {box_corner(box, end).x, 0.5}},
                              true, at[end]);
    rfi_level_channel_pressure(&layer->flow, (double[]){at[0][RFI_PRESSURE], at[1][RFI_PRESSURE]});
}

static double apply_row(const double *row, const rf_solution *solution)
{
    return cblas_ddot((int)solution->unknowns, row, 1, solution->coefficients, 1);
}

static void read_off(rfi_layer *layer, const rfi_bem_system *system)
{
    rf_solution *base = &layer->flow.base;
    if (!layer->mesh->reflected)
        layer->stream_level = -stream_excess(layer, 0);
    for (int body = 0; body < base->domain->body_count; body++) {
        base->loads[body] =
            (rfi_load){{apply_row(rfi_bem_output_row(system, body, RFI_OF_FORCE_X), base),
                        apply_row(rfi_bem_output_row(system, body, RFI_OF_FORCE_Y), base)},
                       apply_row(rfi_bem_output_row(system, body, RFI_OF_TORQUE), base)};
        base->constants[body] = stream_excess(layer, body + 1);
    }
    if (base->domain->layout->extent == RFI_CHANNEL)
        level_channel_pressure(layer);
    else
        layer->flow.pressure_level = -apply_row(system->mean_pressure, base);
}

rf_status rfi_layer_create(const rfi_bem_system *system, const double *coefficients,
                           rf_solution **solution)
{
    const rfi_bem_mesh *mesh = system->mesh;
    RFI_OWNED rf_solution *made = NULL;
    RFI_TRY(rfi_solution_create(mesh->domain, &layer_methods, RF_METHOD_BEM, sizeof(rfi_layer),
                                system->size, &made));
    rfi_layer *layer = (rfi_layer *)made;
    layer->flow.sample = sample;
    RFI_HOLD(layer, layer->mesh, mesh);
    memcpy(made->coefficients, coefficients, system->size * sizeof *coefficients);
    RFI_NEW_RAW(&made->object.arena, layer->lumps, mesh->panels.count);
    for (size_t i = 0; i < mesh->panels.count; i++) {
        const rfi_bem_panel *panel = &mesh->panels.items[i];
        rfi_bem_lump_panel(made->object.context, panel, coefficients + 2 * panel->first,
                           &layer->lumps[i]);
    }
    if (mesh->reflected)
        RFI_TRY(rfi_bem_reflect(&made->object.arena, mesh, layer->lumps, &layer->reflection));
    read_off(layer, system);
    return RFI_HAND_OVER(made, solution);
}

const rfi_layer *rfi_layer_of(const rf_solution *solution)
{
    return solution->methods == &layer_methods ? (const rfi_layer *)solution : NULL;
}
