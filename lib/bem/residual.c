#include "bem/residual.h"

#include "bem/channel.h"
#include "core/parallel.h"
#include "panels/dense.h"

/* The noise in a slip, in roundings of the largest speed and of each panel's force. */
static const double SPEED_NOISE = 8, FORCE_NOISE = 0.25;

/* The share of that noise which is taken to keep its sign, and so not to cancel. */
static const double STEADY_NOISE = 1.0 / 16;

/* A slip within this factor of the leak is not the panel's own, and refining it gains nothing. */
static const double LEAK_MARGIN = 1.5;

/* Up to this order no slip is taken to cancel; see rfi_bem_output_error. */
static const double UNCANCELLED_ORDER = 4;

typedef struct {
    const rfi_layer *layer;
    rfi_bem_residual *residuals;
    double noise;
} sampling;

/* A panel that strays from the wall slips by that distance times the shear. */
static double slip_from_misfit(const rfi_layer *layer, const rfi_bem_panel *panel)
{
    const double *force = layer->flow.base.coefficients + 2 * panel->first;
    const vec2 chord = vec_unit(vec_sub(panel->ends[1], panel->ends[0]));
    return panel->misfit * (fabs(vec_dot((vec2){force[0], force[1]}, chord)) / panel->length);
}

static rf_status sample_panel(void *argument, size_t index, const rfi_worker *worker)
{
    const sampling *job = argument;
    const rfi_bem_mesh *mesh = job->layer->mesh;
    const rfi_bem_panel *panel = &mesh->panels.items[index];
    const double *points = mesh->object.context->gauss.rule[panel->cut.order + 1].node;
    rfi_bem_residual *residual = &job->residuals[index];
    (void)worker;
    /* The multiplier is a leak: a uniform slip that makes up for a flux lost elsewhere on the loop.
     */
    const double leak =
                     fabs(job->layer->flow.base.coefficients[rfi_bem_multiplier_of(mesh, panel)]),
                 stray = slip_from_misfit(job->layer, panel);
    residual->steady = STEADY_NOISE * job->noise + leak + stray;
    residual->is_noise = residual->at_rounding = true;
    for (int k = 0; k <= panel->cut.order; k++) {
        const rfi_bem_target target = rfi_bem_target_on(panel, points[k], 0);
        const vec2 wanted = rfi_disturbance_on_wall(mesh->domain, panel->cut.wall,
                                                    rfi_bem_parameter(panel, points[k]));
        double values[RFI_QUANTITIES];
        rfi_layer_disturbance(job->layer, &target, false, values);
        const vec2 velocity = {values[RFI_PSI_Y], -values[RFI_PSI_X]};
        residual->slip[k] = vec_distance(wanted, velocity) + stray;
        residual->is_noise &= residual->slip[k] <= job->noise;
        residual->at_rounding &= residual->slip[k] <= job->noise + LEAK_MARGIN * leak;
    }
    return RF_OK;
}

rf_status rfi_bem_residuals(rfi_arena *arena, const rfi_layer *layer, rfi_bem_residual **residuals)
{
    const rfi_bem_mesh *mesh = layer->mesh;
    RFI_NEW(arena, *residuals, mesh->panels.count);
    sampling job = {layer, *residuals, SPEED_NOISE * DBL_EPSILON * mesh->domain->speed};
    RFI_FOR_EACH (panel, mesh->panels) {
        const double *force = layer->flow.base.coefficients + 2 * panel->first;
        job.noise += FORCE_NOISE * DBL_EPSILON * hypot(force[0], force[1]);
    }
    return rfi_parallel_for(arena->context, rfi_threads_for(arena->context, rfi_bem_unknowns(mesh)),
                            mesh->panels.count, sample_panel, &job);
}

double rfi_bem_output_error(const rfi_bem_panel *panel, const rfi_bem_residual *residual,
                            const double *adjoint)
{
    const double *force = adjoint + 2 * panel->first;
    const double uncancelled = lesser(1, square(UNCANCELLED_ORDER / panel->cut.order));
    double work = 0;
    for (int k = 0; k < panel->cut.order; k++, force += 2) {
        const double slip = (residual->slip[k] + residual->slip[k + 1]) / 2,
                     steady = lesser(slip, residual->steady);
        work += vec_length((vec2){force[0], force[1]}) * (steady + uncancelled * (slip - steady));
    }
    return work;
}

double rfi_bem_field_error(const rf_context *context, const rfi_bem_panel *panel,
                           const rfi_bem_residual *residual)
{
    const rfi_gauss_rule *gauss = &context->gauss.rule[panel->cut.order + 1];
    double sum = 0;
    for (int k = 0; k <= panel->cut.order; k++)
        sum += gauss->weight[k] *
               square(residual->slip[k] * vec_length(rfi_bem_normal(panel, gauss->node[k])));
    return sum;
}
