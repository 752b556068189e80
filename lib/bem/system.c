#include "bem/system.h"

#include "bem/channel.h"
#include "bem/reflection.h"
#include "core/parallel.h"
#include "panels/dense.h"

#include <string.h>

/* The row of u and the row of v after it, or else the row of psi. */
static void write_rows(const rfi_bem_system *system, const rfi_bem_target *target, bool stream,
                       double *rows)
{
    rfi_bem_room room;
    const rfi_bem_mesh *mesh = system->mesh;
    const rf_context *context = mesh->object.context;
    RFI_FOR_EACH (panel, mesh->panels) {
        rfi_bem_rule rule;
        rfi_bem_moments moments;
        if (rfi_bem_is_far(panel, target))
            rfi_bem_far_rule(context, panel, target, &rule);
        else
            rfi_bem_near_rule(context, panel, target, &room, &rule);
        RFI_CALL(context, rfi_bem_integrate, &rule, panel->cut.order, stream, &moments);
        for (size_t row = 0; row < (stream ? 1 : 2); row++) {
            double *entry = rows + row * system->size + 2 * panel->first;
            for (int k = 0; k < panel->cut.order; k++) {
                *entry++ = moments.of[row][k];
                *entry++ = moments.of[row + 1][k];
            }
        }
    }
}

static rf_status collocate_panel(void *job, size_t index, const rfi_worker *worker)
{
    const rfi_bem_system *system = job;
    const rfi_bem_mesh *mesh = system->mesh;
    const rfi_bem_panel *panel = &mesh->panels.items[index];
    const double *nodes = mesh->object.context->gauss.rule[panel->cut.order].node;
    const size_t uniform = 2 * mesh->nodes;
    (void)worker;
    for (int k = 0; k < panel->cut.order; k++) {
        const size_t first = 2 * (panel->first + (size_t)k);
        const rfi_bem_target target = rfi_bem_target_on(panel, nodes[k], 0);
        const vec2 normal = vec_unit(rfi_bem_normal(panel, nodes[k])),
                   velocity = rfi_disturbance_on_wall(mesh->domain, panel->cut.wall,
                                                      rfi_bem_parameter(panel, nodes[k]));
        write_rows(system, &target, false, system->matrix + first * system->size);
        for (int axis = 0; axis < 2; axis++) {
            double *border = system->matrix + (first + axis) * system->size + uniform;
            memset(border, 0, (system->size - uniform) * sizeof *border);
            if (!mesh->reflected)
                border[axis] = 1;
            border[rfi_bem_multiplier_of(mesh, panel) - uniform] = vec_axis(normal, axis);
            system->right_side[first + axis] = vec_axis(velocity, axis);
        }
    }
    return RF_OK;
}

/* The first term of a panel's series is its whole force. */
static void write_conditions(const rfi_bem_system *system)
{
    const rfi_bem_mesh *mesh = system->mesh;
    const size_t size = system->size;
    double *rows = system->matrix + 2 * mesh->nodes * size;
    memset(rows, 0, (size - 2 * mesh->nodes) * size * sizeof *rows);
    RFI_FOR_EACH (panel, mesh->panels) {
        const vec2 normal = vec_unit(rfi_bem_normal(panel, 0.5));
        for (int axis = 0; axis < 2; axis++) {
            double *column = rows + 2 * panel->first + axis;
            if (!mesh->reflected)
                column[axis * size] = 1;
            column[(rfi_bem_multiplier_of(mesh, panel) - 2 * mesh->nodes) * size] =
                vec_axis(normal, axis);
        }
    }
}

/* The flow inside a body bears no net load, so the fluid's load is minus the layer's. */
static void write_loads(const rfi_bem_system *system, const rfi_bem_panel *panel,
                        const rfi_bem_weights *weights)
{
    const int loop = rfi_bem_loop_of(system->mesh, panel);
    const vec2 arm = vec_sub(panel->ends[0], system->mesh->domain->loops[loop].centroid);
    double *torque = rfi_bem_output_row(system, loop - 1, RFI_OF_TORQUE) + 2 * panel->first;
    rfi_bem_output_row(system, loop - 1, RFI_OF_FORCE_X)[2 * panel->first] = -1;
    rfi_bem_output_row(system, loop - 1, RFI_OF_FORCE_Y)[2 * panel->first + 1] = -1;
    for (size_t k = 0; k < (size_t)panel->cut.order; k++)
        for (int i = 0; i < RFI_BEM_FAR_POINTS; i++) {
            torque[2 * k] += weights->of[k][i] * (arm.y + panel->y[i]);
            torque[2 * k + 1] -= weights->of[k][i] * (arm.x + panel->x[i]);
        }
}

static void write_stream(const rfi_bem_system *system, int loop, double *row)
{
    const rfi_bem_target gauge = rfi_bem_gauge(system->mesh, loop);
    write_rows(system, &gauge, true, row);
    if (system->mesh->reflected)
        return;
    row[2 * system->mesh->nodes] = rfi_bem_position(&gauge).y;
    row[2 * system->mesh->nodes + 1] = -rfi_bem_position(&gauge).x;
}

static rf_status write_outputs(rfi_arena *arena, rfi_bem_system *system)
{
    const rfi_bem_mesh *mesh = system->mesh;
    const size_t size = system->size, bodies = (size_t)mesh->domain->body_count;
    double *outer;
    const rfi_bem_weights weights = rfi_bem_weigh_polynomials(arena->context);
    RFI_NEW(arena, outer, size);
    RFI_NEW(arena, system->outputs, RFI_BEM_OUTPUTS * bodies * size);
    RFI_FOR_EACH (panel, mesh->panels)
        if (rfi_bem_loop_of(mesh, panel))
            write_loads(system, panel, &weights);
    if (!mesh->reflected)
        write_stream(system, 0, outer);
    for (size_t body = 0; body < bodies; body++) {
        double *row = rfi_bem_output_row(system, (int)body, RFI_OF_CONSTANT);
        write_stream(system, (int)body + 1, row);
        for (size_t j = 0; j < size; j++)
            row[j] -= outer[j];
    }
    return RF_OK;
}

/* The pressure is the divergence of the forces' logarithmic potential, so its integral is a flux
 * through the boundary. Up to a constant, that potential's kernel is minus the velocity's trace. */
static void write_mean_pressure(const rfi_bem_system *system)
{
    const rfi_bem_mesh *mesh = system->mesh;
    double area = 0;
    for (int loop = 0; loop <= mesh->domain->body_count; loop++)
        area += mesh->domain->loops[loop].area;
    RFI_FOR_EACH (panel, mesh->panels) {
        const rfi_gauss_rule *gauss = &mesh->object.context->gauss.rule[panel->cut.order];
        for (int k = 0; k < panel->cut.order; k++) {
            const vec2 inward =
                vec_scale(gauss->weight[k] / area, rfi_bem_normal(panel, gauss->node[k]));
            const double *u = system->matrix + 2 * (panel->first + k) * system->size,
                         *v = u + system->size;
            for (size_t j = 0; j < 2 * mesh->nodes; j += 2) {
                system->mean_pressure[j] += (u[j] + v[j + 1]) * inward.x;
                system->mean_pressure[j + 1] += (u[j] + v[j + 1]) * inward.y;
            }
        }
    }
}

rf_status rfi_bem_assemble(rfi_arena *arena, const rfi_bem_mesh *mesh, rfi_bem_system *system)
{
    rf_context *context = mesh->object.context;
    *system = (rfi_bem_system){mesh, rfi_bem_unknowns(mesh)};
    RFI_NEW_RAW(arena, system->matrix, system->size * system->size);
    RFI_NEW(arena, system->right_side, system->size);
    RFI_NEW(arena, system->mean_pressure, system->size);
    RFI_TRY(rfi_parallel_for(context, rfi_threads_for(context, system->size), mesh->panels.count,
                             collocate_panel, system));
    write_conditions(system);
    if (mesh->domain->layout->extent == RFI_BOUNDED)
        write_mean_pressure(system);
    RFI_TRY(write_outputs(arena, system));
    return mesh->reflected ? rfi_bem_reflect_rows(system) : RF_OK;
}
