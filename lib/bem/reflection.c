#include "bem/reflection.h"

#include <cblas.h>
#include <string.h>

enum { FLOWS = sizeof(rfi_bem_waves) / sizeof(double), POINTS = RFI_BEM_FAR_POINTS };

/* The integrand has poles at k = 2.25 + 4.21 i and beyond, which bound the first band's width, and
 * that of a later one in multiples of the k at which it begins. */
static const double FIRST_WIDTH = 11, LATER_WIDTH = 6;

/* Under the logarithm of the remnant, for the powers of k that go with each exponential. */
static const double SPARE_DECAY = 4;

static double needed_decay(const rfi_bem_mesh *mesh)
{
    return SPARE_DECAY - log(mesh->remnant);
}

static double from_walls(vec2 point)
{
    return lesser(point.y, 1 - point.y);
}

/* The end of the band that begins at k, or 0 if none is needed. A rule of n points misses the
 * integral of e^(i w t) over [-1, 1] by about (e w / 4 n)^(2 n). */
static double band_end(const rfi_bem_mesh *mesh, bool anywhere, double k)
{
    const box2 bodies = mesh->domain->features, all = anywhere ? mesh->domain->region.box : bodies;
    const double depth = (anywhere ? 1 : 2) * mesh->wall_gap,
                 span = greater(all.high.x - bodies.low.x, bodies.high.x - all.low.x),
                 left = needed_decay(mesh) - k * depth;
    if (left <= 0)
        return 0;
    const double phase = 4 * RFI_BEM_WAVES / M_E * exp(-left / (2 * RFI_BEM_WAVES));
    return k + lesser(lesser(2 * phase / span, greater(FIRST_WIDTH, LATER_WIDTH * k)),
                      left / depth + 1);
}

size_t rfi_bem_count_bands(const rfi_bem_mesh *mesh, bool anywhere)
{
    size_t count = 0;
    double k = band_end(mesh, anywhere, 0);
    for (; k > 0 && count < RFI_BEM_MOST_BANDS; count++)
        k = band_end(mesh, anywhere, k);
    return count;
}

/* On 1 / k, the first band's rule acts like an exact integral from some least k. Cut off there,
 * the Stokeslet's own integral has log (k r) + Euler's constant in place of log r. */
static vec2 drift_of(const rfi_bem_band *first, double width)
{
    double level = log(width) + 0.57721566490153286;
    for (int i = 0; i < RFI_BEM_WAVES; i++)
        level -= first->weight[i] / first->k[i];
    return vec_scale(-0.25 / M_PI, (vec2){1 + level, level});
}

static rf_status make_spectrum(rfi_arena *arena, const rfi_bem_mesh *mesh, bool anywhere,
                               rfi_bem_spectrum *spectrum)
{
    const rfi_gauss_rule *gauss = &arena->context->gauss.rule[RFI_BEM_WAVES];
    double from = 0, to = band_end(mesh, anywhere, 0);
    *spectrum = (rfi_bem_spectrum){0};
    while (to > 0) {
        rfi_bem_band band;
        for (int i = 0; i < RFI_BEM_WAVES; i++) {
            band.k[i] = from + (to - from) * gauss->node[i];
            band.weight[i] = (to - from) * gauss->weight[i];
        }
        RFI_CALL(arena->context, rfi_bem_tune, &band);
        RFI_PUSH(arena, spectrum->bands, band);
        if (from == 0)
            spectrum->drift = drift_of(&band, to);
        from = to;
        to = band_end(mesh, anywhere, from);
    }
    return RF_OK;
}

/* The rows of u and v at a point, in terms of a band's flows. */
static void gather_velocity(const rf_context *context, const rfi_bem_band *band, vec2 point,
                            rfi_bem_waves rows[2])
{
    memset(rows, 0, 2 * sizeof *rows);
    RFI_CALL(context, rfi_bem_gather, band, point, 0, (vec2){1, 0}, &rows[0]);
    RFI_CALL(context, rfi_bem_gather, band, point, 0, (vec2){0, 1}, &rows[1]);
}

typedef struct {
    const rfi_bem_mesh *mesh;
    rfi_bem_weights weights;
    rfi_bem_waves samples[POINTS][2];
    rfi_bem_waves *sources, *targets; /* for each unknown; for each equation, and then each gauge */
} factoring;

static void factor_panel(factoring *job, const rfi_bem_band *band, const rfi_bem_panel *panel)
{
    const rf_context *context = job->mesh->object.context;
    const size_t order = (size_t)panel->cut.order;
    rfi_bem_waves *sources = job->sources + 2 * panel->first,
                  *targets = job->targets + 2 * panel->first;
    for (int i = 0; i < POINTS; i++)
        gather_velocity(context, band, rfi_bem_far_point(panel, i), job->samples[i]);
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, (int)order, 2 * FLOWS, POINTS, 1,
                job->weights.of[0], POINTS, (const double *)job->samples, 2 * FLOWS, 0,
                (double *)sources, 2 * FLOWS);
    for (size_t k = 0; k < order; k++) {
        const vec2 node = rfi_bem_point(panel, context->gauss.rule[order].node[k]);
        gather_velocity(context, band, node, targets + 2 * k);
    }
    for (size_t k = 0; k < 2 * order; k++)
        RFI_CALL(context, rfi_bem_respond, band, sources + k);
}

/* Adds to `count` rows, `stride` apart, their targets' products with every source. */
static void add_products(const factoring *job, size_t count, const rfi_bem_waves *targets,
                         double *rows, size_t stride)
{
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, (int)count, 2 * (int)job->mesh->nodes,
                FLOWS, 1, (const double *)targets, FLOWS, (const double *)job->sources, FLOWS, 1,
                rows, (int)stride);
}

/* The first term of a panel's series is its whole force. */
static void add_drift(const rfi_bem_system *system, vec2 drift)
{
    for (size_t row = 0; row < 2 * system->mesh->nodes; row++)
        RFI_FOR_EACH (panel, system->mesh->panels)
            system->matrix[row * system->size + 2 * panel->first + row % 2] +=
                vec_axis(drift, (int)(row % 2));
}

static void add_drift_stream(const factoring *job, vec2 drift, vec2 gauge, double *row)
{
    RFI_FOR_EACH (panel, job->mesh->panels)
        for (size_t k = 0; k < (size_t)panel->cut.order; k++)
            for (int i = 0; i < POINTS; i++) {
                const vec2 arm =
                    vec_scale(job->weights.of[k][i], vec_sub(gauge, rfi_bem_far_point(panel, i)));
                row[2 * (panel->first + k)] += drift.x * arm.y;
                row[2 * (panel->first + k) + 1] -= drift.y * arm.x;
            }
}

rf_status rfi_bem_reflect_rows(const rfi_bem_system *system)
{
    const rfi_bem_mesh *mesh = system->mesh;
    rf_context *context = mesh->object.context;
    RFI_SCRATCH(scratch, context);
    const size_t count = 2 * mesh->nodes, bodies = (size_t)mesh->domain->body_count;
    rfi_bem_spectrum spectrum;
    factoring *job;
    vec2 *gauges;
    RFI_TRY(make_spectrum(scratch, mesh, false, &spectrum));
    RFI_NEW_RAW(scratch, job, 1);
    RFI_NEW_RAW(scratch, job->sources, count);
    RFI_NEW_RAW(scratch, job->targets, count + bodies);
    RFI_NEW_RAW(scratch, gauges, bodies);
    job->mesh = mesh;
    job->weights = rfi_bem_weigh_polynomials(context);
    add_drift(system, spectrum.drift);
    for (size_t body = 0; body < bodies; body++) {
        const rfi_bem_target gauge = rfi_bem_gauge(mesh, (int)body + 1);
        gauges[body] = rfi_bem_position(&gauge);
        add_drift_stream(job, spectrum.drift, gauges[body],
                         rfi_bem_output_row(system, (int)body, RFI_OF_CONSTANT));
    }
    RFI_FOR_EACH (band, spectrum.bands) {
        RFI_FOR_EACH (panel, mesh->panels)
            factor_panel(job, band, panel);
        memset(job->targets + count, 0, bodies * sizeof *job->targets);
        for (size_t body = 0; body < bodies; body++)
            RFI_CALL(context, rfi_bem_gather, band, gauges[body], 1, (vec2){0, 0},
                     job->targets + count + body);
        add_products(job, count, job->targets, system->matrix, system->size);
        add_products(job, bodies, job->targets + count,
                     rfi_bem_output_row(system, 0, RFI_OF_CONSTANT),
                     RFI_BEM_OUTPUTS * system->size);
    }
    return RF_OK;
}

/* The bands that have not died out over a depth. */
static size_t bands_reaching(const rfi_bem_spectrum *spectrum, double decay, double depth)
{
    size_t count = 0;
    while (count < spectrum->bands.count && spectrum->bands.items[count].k[0] * depth < decay)
        count++;
    return count;
}

rf_status rfi_bem_reflect(rfi_arena *arena, const rfi_bem_mesh *mesh, const rfi_bem_lumps *lumps,
                          rfi_bem_reflection *reflection)
{
    const rfi_bem_spectrum *spectrum = &reflection->spectrum;
    const double decay = needed_decay(mesh);
    *reflection = (rfi_bem_reflection){0};
    RFI_TRY(make_spectrum(arena, mesh, true, &reflection->spectrum));
    RFI_NEW(arena, reflection->amplitudes, spectrum->bands.count);
    for (size_t p = 0; p < mesh->panels.count; p++)
        for (int i = 0; i < POINTS; i++) {
            const vec2 point = rfi_bem_far_point(&mesh->panels.items[p], i),
                       force = {lumps[p].x[i], lumps[p].y[i]},
                       drift = {spectrum->drift.x * force.x, spectrum->drift.y * force.y};
            const size_t bands = bands_reaching(spectrum, decay, from_walls(point));
            for (size_t b = 0; b < bands; b++)
                RFI_CALL(arena->context, rfi_bem_gather, &spectrum->bands.items[b], point, 0, force,
                         &reflection->amplitudes[b]);
            reflection->velocity = vec_add(reflection->velocity, drift);
            reflection->stream_level -= vec_cross(drift, point);
        }
    for (size_t b = 0; b < spectrum->bands.count; b++)
        RFI_CALL(arena->context, rfi_bem_respond, &spectrum->bands.items[b],
                 &reflection->amplitudes[b]);
    return RF_OK;
}

void rfi_bem_add_reflection(const rfi_bem_mesh *mesh, const rfi_bem_reflection *reflection,
                            vec2 point, bool stress, rfi_bem_sums *sums)
{
    const size_t bands = bands_reaching(&reflection->spectrum, needed_decay(mesh),
                                        mesh->wall_gap + from_walls(point));
    for (size_t b = 0; b < bands; b++)
        RFI_CALL(mesh->object.context, rfi_bem_add_waves, &reflection->spectrum.bands.items[b],
                 &reflection->amplitudes[b], point, stress, sums);
    sums->of[RFI_PSI][0] += reflection->stream_level + vec_cross(reflection->velocity, point);
    sums->of[RFI_PSI_X][0] -= reflection->velocity.y;
    sums->of[RFI_PSI_Y][0] += reflection->velocity.x;
}
