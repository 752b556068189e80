/* How far the flow runs backwards behind a body. */
#include "solution/along.h"

/* A body's rear is found on a polyline of this fineness. */
enum { BODY_FINENESS = 64 };

/* The wake is searched along WAKE_LINES lines across the body's width, and then in rounds that each
 * close in on the longest reversal by a factor of NARROWING. */
enum { WAKE_LINES = 33, WAKE_SAMPLES = 400, NARROWINGS = 6, NARROWING = 4 };

/* Samples on such a line are spaced geometrically, from a thousandth of the body's size to 300
 * sizes. The stream runs across a bounded region if the force that way is so many times the larger.
 */
static const double FIRST_SAMPLE = 1e-3, SAMPLE_RANGE = 3e5, CROSSWISE = 2;

/* In axes along the stream. */
static box2 body_box(const rfi_domain *domain, size_t body, vec2 stream)
{
    const rfi_loop *loop = &domain->loops[body + 1];
    box2 box = box_empty();
    for (const rfi_arc *arc = domain->arcs + loop->first;
         arc < domain->arcs + loop->first + loop->count; arc++) {
        const rfi_curve turned =
            rfi_curve_mapped(arc->curve, (similarity){{stream.x, -stream.y}, {0, 0}});
        const int steps = rfi_curve_chords(&turned, BODY_FINENESS);
        for (int k = 0; k < steps; k++)
            box = box_with(box, rfi_curve_point_at(&turned, (double)k / steps));
    }
    return box;
}

/* Where the first stretch of reversed flow ends, on a line that starts level with the body's rear.
 */
static rf_status reversal_end(const rfi_along *along, double size, double *end)
{
    double t[WAKE_SAMPLES], velocity[WAKE_SAMPLES];
    for (int i = 0; i < WAKE_SAMPLES; i++)
        t[i] = FIRST_SAMPLE * size * pow(SAMPLE_RANGE, (double)i / WAKE_SAMPLES);
    RFI_TRY(rfi_sample_along(along, WAKE_SAMPLES, t, velocity));
    *end = 0;
    for (int i = 1; i < WAKE_SAMPLES && *end == 0 && !isnan(velocity[i - 1]); i++) {
        if (velocity[i - 1] < 0 && isnan(velocity[i]))
            *end = t[i - 1];
        else if (velocity[i - 1] < 0 && velocity[i] >= 0)
            RFI_TRY(rfi_zero_along(along, (vec2){t[i - 1], velocity[i - 1]},
                                   (vec2){t[i], velocity[i]}, end));
        else if (velocity[i] > 0 && t[i] > size)
            break;
    }
    return RF_OK;
}

/* The stream is the given one, or else the direction of the drag along the region's main axis. */
static rf_status find_bubble(const rf_solution *solution, size_t body, double *length)
{
    const rfi_domain *domain = solution->domain;
    const vec2 force = solution->loads[body].force;
    const bool across =
        domain->layout->extent == RFI_BOUNDED && fabs(force.y) > CROSSWISE * fabs(force.x);
    const vec2 stream =
        across ? (vec2){0, copysign(1, force.y)}
               : (vec2){domain->layout->extent == RFI_PLANE ? 1 : copysign(1, force.x), 0};
    const box2 box = body_box(domain, body, stream);
    double middle = box_center(box).y, spacing = box_size(box).y / (WAKE_LINES - 1), longest = 0;
    for (int round = 0, lines = WAKE_LINES / 2; round < NARROWINGS; round++, lines = NARROWING) {
        const double center = middle;
        for (int k = -lines; k <= lines; k++) {
            const vec2 start = vec_times(stream, (vec2){box.high.x, center + k * spacing});
            const rfi_along line = {solution, rfi_curve_segment(start, vec_add(start, stream)),
                                    false};
            double end;
            RFI_TRY(reversal_end(&line, box_extent(box), &end));
            middle = end > longest ? center + k * spacing : middle;
            longest = greater(longest, end);
        }
        spacing /= NARROWING;
    }
    *length = longest * domain->length;
    return RF_OK;
}

rf_status rf_solution_bubble_length(const rf_solution *solution, const rf_geometry *piece,
                                    double *length)
{
    RFI_CONTEXT_OF(solution, context);
    RFI_REQUIRE_POINTER(context, length);
    size_t body;
    RFI_TRY(rfi_require_viscosity(solution));
    RFI_TRY(rfi_layout_body(solution->domain->layout, piece, &body));
    return find_bubble(solution, body, length);
}
