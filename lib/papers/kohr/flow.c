/* The solution that densities on constant elements give. */
#include "bem/channel.h"
#include "bem/samples.h"
#include "papers/kohr/kohr.h"

#include <string.h>

/* The stress jumps across an element. Its limit is taken this far into the fluid, in its lengths.
 */
static const double LIFT = 1e-7;

/* In halves of an element's length, how near a point must be to take its stress from the element:
 * on a body, and on a wall. */
static const double BODY_REACH = 0.5, WALL_REACH = 1e-3;

typedef struct {
    rfi_bem_flow flow;
    rfi_segments segments;
    double *pressure_jumps; /* at the middle of each of the bodies' elements */
} constant_layer;

static void whole_flow(const constant_layer *layer, vec2 point, double values[RFI_QUANTITIES])
{
    const rfi_segments *segments = &layer->segments;
    memset(values, 0, RFI_QUANTITIES * sizeof *values);
    values[RFI_PRESSURE] = layer->flow.pressure_level;
    for (size_t j = 0; j < segments->list.count; j++) {
        const rfi_segment *source = &segments->list.items[j];
        const double *density = layer->flow.base.coefficients + rfi_segment_column(segments, j);
        const bool on_body = j < segments->on_bodies;
        const rfi_influence of = rfi_strip_influence(segments->domain->object.context, source,
                                                     vec_sub(point, source->middle));
        for (int k = 0; k < RFI_QUANTITIES; k++)
            values[k] += density[0] * of.value[k] + (on_body ? density[1] * of.flux[k] : 0);
        values[RFI_PRESSURE] += on_body ? layer->pressure_jumps[j] * of.pressure_jump : 0;
    }
    rfi_add_poiseuille(segments->domain, point, values);
}

static vec2 beside(const rfi_segment *segment)
{
    return vec_along(segment->middle, LIFT * segment->length, vec_left(segment->tangent));
}

/* The element, if any, so near to the point that the steps between elements would show in the
 * stress, or that the point might be on the wrong side of it. */
static const rfi_segment *element_at(const rfi_segments *segments, vec2 point)
{
    const rfi_segment *best = NULL;
    double least = INFINITY;
    for (size_t j = 0; j < segments->list.count; j++) {
        const rfi_segment *segment = &segments->list.items[j];
        const vec2 away = vec_sub(point, segment->middle);
        const double half = segment->length / 2,
                     along = clamp(vec_dot(away, segment->tangent), -half, half),
                     distance = vec_length(vec_along(away, -along, segment->tangent));
        if (distance < least &&
            distance < (j < segments->on_bodies ? BODY_REACH : WALL_REACH) * half) {
            least = distance;
            best = segment;
        }
    }
    return best;
}

static void sample(const rf_solution *solution, vec2 point, bool stress,
                   double values[RFI_QUANTITIES])
{
    const constant_layer *layer = (const constant_layer *)solution;
    const rfi_segment *element = stress ? element_at(&layer->segments, point) : NULL;
    double there[RFI_QUANTITIES];
    whole_flow(layer, point, values);
    if (element) {
        whole_flow(layer, beside(element), there);
        rfi_copy_stress(there, values);
    }
}

static rf_status partial_load(const rf_solution *solution, rfi_arena *scratch, const bool *marks,
                              rfi_load *load)
{
    const constant_layer *layer = (const constant_layer *)solution;
    (void)scratch;
    for (size_t j = 0; j < layer->segments.on_bodies; j++) {
        const rfi_segment *segment = &layer->segments.list.items[j];
        double at[RFI_QUANTITIES];
        if (!marks[segment->wall])
            continue;
        whole_flow(layer, beside(segment), at);
        rfi_add_stress_load(at, segment->middle,
                            vec_scale(segment->length, vec_left(segment->tangent)), load);
    }
    return RF_OK;
}

static const rfi_solution_methods methods = {rfi_bem_evaluate, .partial_load = partial_load};

/* The densities do the work  integral of (sigma d chi / dn - tau chi)  on a flow chi. The loads are
 * minus that for the rigid motions y, -x and -r^2 / 2 about the centroid. */
static void read_loads(constant_layer *layer)
{
    const rfi_segments *segments = &layer->segments;
    double jump = 0;
    for (size_t j = 0; j < segments->on_bodies; j++) {
        const rfi_segment *segment = &segments->list.items[j];
        const int body = rfi_segment_body(segments, j);
        const double sigma = segment->length * layer->flow.base.coefficients[2 * j],
                     tau = segment->length * layer->flow.base.coefficients[2 * j + 1];
        const vec2 arm = vec_sub(segment->middle, segments->domain->loops[body + 1].centroid);
        rfi_load *load = &layer->flow.base.loads[body];
        load->force =
            vec_along(vec_along(load->force, sigma, segment->tangent), -tau, vec_left(arm));
        load->torque += sigma * vec_cross(arm, segment->tangent) -
                        tau * (vec_dot(arm, arm) + square(segment->length) / 12) / 2;
        layer->pressure_jumps[j] = jump + tau / 2;
        jump += tau;
    }
}

static void level_pressure(constant_layer *layer)
{
    const rfi_domain *domain = layer->segments.domain;
    double ends[2];
    for (int end = 0; end < 2; end++) {
        const vec2 point = {box_corner(domain->region.box, end).x, 0.5};
        double at[RFI_QUANTITIES], undisturbed[RFI_QUANTITIES] = {0};
        whole_flow(layer, point, at);
        rfi_add_poiseuille(domain, point, undisturbed);
        ends[end] = at[RFI_PRESSURE] - undisturbed[RFI_PRESSURE];
    }
    rfi_level_channel_pressure(&layer->flow, ends);
}

rf_status rfi_constant_flow_create(const rfi_segments *segments, const double *coefficients,
                                   rf_solution **solution)
{
    const size_t count = segments->list.count;
    RFI_OWNED rf_solution *made = NULL;
    RFI_TRY(rfi_solution_create(segments->domain, &methods, RF_METHOD_BEM, sizeof(constant_layer),
                                rfi_constant_unknowns(segments), &made));
    constant_layer *layer = (constant_layer *)made;
    layer->flow.sample = sample;
    layer->segments = (rfi_segments){made->domain, {.count = count}, segments->on_bodies};
    RFI_COPY(&made->object.arena, layer->segments.list.items, segments->list.items, count);
    RFI_NEW(&made->object.arena, layer->pressure_jumps, segments->on_bodies);
    memcpy(made->coefficients, coefficients, made->unknowns * sizeof *coefficients);
    memcpy(made->constants, coefficients + rfi_segment_column(segments, count),
           (size_t)segments->domain->body_count * sizeof *coefficients);
    read_loads(layer);
    level_pressure(layer);
    return RFI_HAND_OVER(made, solution);
}

const rfi_segments *rfi_segments_of(const rf_solution *solution)
{
    return solution->methods == &methods ? &((const constant_layer *)solution)->segments : NULL;
}
