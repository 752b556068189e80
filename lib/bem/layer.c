#include "bem/layer.h"

#include "bem/channel.h"
#include "bem/samples.h"

#include <cblas.h>
#include <string.h>

/* The stress jumps across the layer. Its limit is taken this far into the fluid, in panel lengths.
 */
static const double LIFT = 1e-15;

void rfi_layer_disturbance(const rfi_layer *layer, const rfi_bem_target *target, bool stress,
                           rfi_layer_room *room, double values[RFI_QUANTITIES])
{
    const rfi_bem_mesh *mesh = layer->mesh;
    const rf_context *context = mesh->object.context;
    const double *terms = layer->base.coefficients;
    rfi_bem_sums sums = {0};
    for (size_t i = 0; i < mesh->panels.count; i++) {
        const rfi_bem_panel *panel = &mesh->panels.items[i];
        const rfi_bem_rule rule = rfi_bem_rule_for(context, panel, target, &room->rule);
        const bool far = rule.x == panel->x;
        if (!far)
            RFI_DISPATCH(context, rfi_bem_lump)
        (&rule, panel->cut.order, terms + 2 * panel->first, room->force_x, room->force_y);
        RFI_DISPATCH(context, rfi_bem_add_flow)
        (&rule, far ? layer->lumps[i].x : room->force_x, far ? layer->lumps[i].y : room->force_y,
         stress, &sums);
    }
    vec2 uniform = {0, 0};
    if (mesh->reflected)
        rfi_bem_add_reflection(mesh, &layer->reflection, rfi_bem_position(target), stress, &sums);
    else
        uniform = (vec2){terms[2 * mesh->nodes], terms[2 * mesh->nodes + 1]};
    const double smooth[RFI_QUANTITIES] = {
        layer->stream_level + vec_cross(uniform, rfi_bem_position(target)), -uniform.y,
        uniform.x, [RFI_PRESSURE] = layer->pressure_level};
    for (int k = 0; k < RFI_QUANTITIES; k++) {
        values[k] = smooth[k];
        for (int lane = 0; lane < RFI_WIDEST; lane++)
            values[k] += sums.of[k][lane];
    }
}

static void whole_flow(const rfi_layer *layer, rfi_bem_target target, bool stress,
                       rfi_layer_room *room, double values[RFI_QUANTITIES])
{
    rfi_layer_disturbance(layer, &target, stress, room, values);
    rfi_add_poiseuille(layer->base.domain, rfi_bem_position(&target), values);
}

/* Just inside the fluid. In a corner itself the stress has no value, and the first node's serves.
 */
static rfi_bem_target beside_wall(const rfi_bem_mesh *mesh, rfi_nearest nearest)
{
    const rfi_bem_panel *best = mesh->panels.items;
    double tau = INFINITY;
    for (const rfi_bem_panel *panel = best; panel < mesh->panels.items + mesh->panels.count;
         panel++) {
        const double share = (nearest.t - panel->cut.t0) / (panel->cut.t1 - panel->cut.t0);
        if (panel->cut.wall == nearest.arc && fabs(share - 0.5) < fabs(tau - 0.5)) {
            best = panel;
            tau = share;
        }
    }
    const double least =
        best->cut.power > 1 ? mesh->object.context->gauss.rule[best->cut.order].node[0] : 0;
    return rfi_bem_target_on(best, greater(least, pow(clamp(tau, 0, 1), 1.0 / best->cut.power)),
                             LIFT);
}

/* So near a wall, the point might be on the wrong side of the panels that stand for it. */
static void flow_at_wall(const rfi_layer *layer, vec2 point, bool stress, rfi_layer_room *room,
                         double values[RFI_QUANTITIES])
{
    const rfi_domain *domain = layer->base.domain;
    const rfi_nearest nearest = rfi_region_nearest(&domain->region, point);
    const int constant = domain->walls[nearest.arc].trace->constant;
    const vec2 velocity = rfi_wall_velocity(domain, nearest.arc, nearest.t);
    double smooth[RFI_QUANTITIES] = {rfi_wall_stream(domain, nearest.arc, nearest.t) +
                                         (constant < 0 ? 0 : layer->base.constants[constant]),
                                     -velocity.y, velocity.x};
    if (nearest.distance > domain->slack)
        whole_flow(layer, (rfi_bem_target){.anchor = point}, false, room, smooth);
    if (stress)
        whole_flow(layer,
                   layer->mesh->reflected && domain->walls[nearest.arc].loop == 0
                       ? (rfi_bem_target){.anchor = point}
                       : beside_wall(layer->mesh, nearest),
                   true, room, values);
    memcpy(values, smooth, RFI_PSI_XX * sizeof *values);
}

static bool flow_at(const rfi_layer *layer, vec2 point, bool stress, rfi_layer_room *room,
                    double values[RFI_QUANTITIES])
{
    const rfi_domain *domain = layer->base.domain;
    if (rfi_is_far_along(domain, point)) {
        values[RFI_PRESSURE] = layer->end_pressures[point.x > 0];
        rfi_add_poiseuille(domain, point, values);
    } else if (!rfi_domain_holds(domain, point)) {
        return false;
    } else if (rfi_region_cuts(&domain->region,
                               box_around(point, domain->slack + 4 * layer->mesh->misfit))) {
        flow_at_wall(layer, point, stress, room, values);
    } else {
        whole_flow(layer, (rfi_bem_target){.anchor = point}, stress, room, values);
    }
    return true;
}

static rf_status evaluate(const rf_solution *solution, rfi_arena *scratch, size_t count,
                          const double *x, const double *y, const rfi_samples *out)
{
    const bool stress = rfi_wants_stress(out);
    rfi_layer_room *room;
    RFI_NEW_RAW(scratch, room, 1);
    for (size_t i = 0; i < count; i++) {
        double values[RFI_QUANTITIES] = {0};
        const bool inside =
            flow_at((const rfi_layer *)solution, (vec2){x[i], y[i]}, stress, room, values);
        rfi_record_sample(out, i, inside ? values : NULL);
    }
    return RF_OK;
}

/* The panels' own rules integrate the stress, as they are graded like it. */
static rf_status partial_load(const rf_solution *solution, rfi_arena *scratch, const bool *marks,
                              rfi_load *load)
{
    const rfi_layer *layer = (const rfi_layer *)solution;
    rfi_layer_room *room;
    RFI_NEW_RAW(scratch, room, 1);
    for (size_t i = 0; i < layer->mesh->panels.count; i++) {
        const rfi_bem_panel *panel = &layer->mesh->panels.items[i];
        const rfi_gauss_rule *gauss = &scratch->context->gauss.rule[panel->cut.order];
        for (int k = 0; k < panel->cut.order && marks[panel->cut.wall]; k++) {
            const rfi_bem_target target = rfi_bem_target_on(panel, gauss->node[k], LIFT);
            const vec2 normal = vec_scale(gauss->weight[k], rfi_bem_normal(panel, gauss->node[k]));
            double at[RFI_QUANTITIES];
            whole_flow(layer, target, true, room, at);
            rfi_add_stress_load(at, rfi_bem_position(&target), normal, load);
        }
    }
    return RF_OK;
}

static void finalize(rf_solution *solution)
{
    rfi_release(((rfi_layer *)solution)->mesh);
}

static const rfi_solution_methods layer_methods = {evaluate, NULL, partial_load, finalize};

/* By how much psi passes the wall's data at a loop's gauge. */
static double stream_excess(const rfi_layer *layer, int loop, rfi_layer_room *room)
{
    const rfi_bem_target gauge = rfi_bem_gauge(layer->mesh, loop);
    double values[RFI_QUANTITIES];
    whole_flow(layer, gauge, false, room, values);
    return values[RFI_PSI] - rfi_wall_stream(layer->base.domain, gauge.own->cut.wall,
                                             rfi_bem_parameter(gauge.own, gauge.s));
}

static void level_channel_pressure(rfi_layer *layer, rfi_layer_room *room)
{
    const rfi_domain *domain = layer->base.domain;
    const box2 box = rfi_disturbed_box(domain);
    double at[2][RFI_QUANTITIES];
    for (int end = 0; end < 2; end++)
        rfi_layer_disturbance(layer, &(rfi_bem_target){.anchor = {box_corner(box, end).x, 0.5}},
                              true, room, at[end]);
    layer->pressure_level = -at[domain->poiseuille_peak < 0][RFI_PRESSURE];
    for (int end = 0; end < 2; end++)
        layer->end_pressures[end] = at[end][RFI_PRESSURE] + layer->pressure_level;
}

static rf_status read_off(rfi_arena *scratch, rfi_layer *layer, const rfi_bem_system *system)
{
    rf_solution *base = &layer->base;
    const int size = (int)system->size;
    rfi_layer_room *room;
    RFI_NEW_RAW(scratch, room, 1);
    if (!layer->mesh->reflected)
        layer->stream_level = -stream_excess(layer, 0, room);
    for (int body = 0; body < base->domain->body_count; body++) {
        double load[RFI_BEM_STREAM];
        for (int k = 0; k < RFI_BEM_STREAM; k++)
            load[k] =
                cblas_ddot(size, system->outputs + ((size_t)body * RFI_BEM_OUTPUTS + k) * size, 1,
                           base->coefficients, 1);
        base->loads[body] =
            (rfi_load){{load[RFI_BEM_FORCE_X], load[RFI_BEM_FORCE_Y]}, load[RFI_BEM_TORQUE]};
        base->constants[body] = stream_excess(layer, body + 1, room);
    }
    if (base->domain->layout->extent == RFI_CHANNEL)
        level_channel_pressure(layer, room);
    else
        layer->pressure_level = -cblas_ddot(size, system->mean_pressure, 1, base->coefficients, 1);
    return RF_OK;
}

static rf_status fill(rfi_layer *layer, const rfi_bem_system *system, const double *coefficients)
{
    const rfi_bem_mesh *mesh = layer->mesh = rfi_retain(system->mesh);
    rf_context *context = mesh->object.context;
    memcpy(layer->base.coefficients, coefficients, system->size * sizeof *coefficients);
    RFI_NEW_RAW(&layer->base.object.arena, layer->lumps, mesh->panels.count);
    for (size_t i = 0; i < mesh->panels.count; i++) {
        const rfi_bem_panel *panel = &mesh->panels.items[i];
        const rfi_bem_rule rule = rfi_bem_far_rule(context, panel);
        RFI_DISPATCH(context, rfi_bem_lump)
        (&rule, panel->cut.order, coefficients + 2 * panel->first, layer->lumps[i].x,
         layer->lumps[i].y);
    }
    if (mesh->reflected)
        RFI_TRY(rfi_bem_reflect(&layer->base.object.arena, mesh, layer->lumps, &layer->reflection));
    RFI_RETURN_WITH_SCRATCH(context, read_off(scratch, layer, system));
}

rf_status rfi_layer_create(const rfi_bem_system *system, const double *coefficients,
                           rf_solution **solution)
{
    rf_solution *made;
    RFI_TRY(rfi_solution_create(system->mesh->domain, &layer_methods, RF_METHOD_BEM,
                                sizeof(rfi_layer), system->size, &made));
    RFI_RETURN_BUILT(made, solution, fill((rfi_layer *)made, system, coefficients));
}

const rfi_layer *rfi_layer_of(const rf_solution *solution)
{
    return solution->methods == &layer_methods ? (const rfi_layer *)solution : NULL;
}
