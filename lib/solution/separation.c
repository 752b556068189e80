/* Where the flow leaves a wall, and how far it runs backwards behind a body. */
#include "core/roots.h"
#include "solution/solution.h"

/* A wall is searched for changes of sign between so many samples. A body's rear is found on a
 * polyline of this fineness. */
enum { WALL_SAMPLES = 400, BODY_FINENESS = 64 };

/* The shear's noise, relative to its upper quartile, is SHEAR_NOISE times the velocity's, as it is
 * a derivative, and at most MOST_NOISE. LEAST_SHEAR, per unit of speed, is rounding. */
static const double SHEAR_NOISE = 100, MOST_NOISE = 0.05, LEAST_SHEAR = 1e-11;

/* The wake is searched along WAKE_LINES lines across the body's width, and then in rounds that each
 * close in on the longest reversal by a factor of NARROWING. */
enum { WAKE_LINES = 33, WAKE_SAMPLES = 400, NARROWINGS = 6, NARROWING = 4 };

/* Samples on such a line are spaced geometrically, from a thousandth of the body's size to 300
 * sizes. The stream runs across a bounded region if the force that way is so many times the larger.
 */
static const double FIRST_SAMPLE = 1e-3, SAMPLE_RANGE = 3e5, CROSSWISE = 2;

/* A quantity along a curve: the shear on a wall, or the velocity along a straight line. */
typedef struct {
    const rf_solution *solution;
    rfi_curve curve;
    bool shear;
    rf_status *status; /* the first failure of a single evaluation */
} probe;

static rf_status sample_along(const probe *along, size_t count, const double *t, double *values)
{
    RFI_SCRATCH(scratch, along->solution->object.context);
    vec2 *points;
    rfi_samples at;
    RFI_NEW(scratch, points, count);
    for (size_t i = 0; i < count; i++)
        points[i] = rfi_curve_point(&along->curve, t[i]);
    RFI_TRY(rfi_solution_sample(along->solution, scratch, count, points, RFI_JET, &at));
    for (size_t i = 0; i < count; i++)
        values[i] = along->shear ? at.rows[RFI_PSI_XX][i] + at.rows[RFI_PSI_YY][i]
                                 : vec_cross(along->curve.a,
                                             (vec2){at.rows[RFI_PSI_X][i], at.rows[RFI_PSI_Y][i]});
    return RF_OK;
}

static double value_along(const void *job, double t)
{
    const probe *along = job;
    double value = 0;
    if (*along->status == RF_OK)
        *along->status = sample_along(along, 1, &t, &value);
    return value;
}

typedef struct {
    size_t capacity, *count;
    double *x, *y;
    int *separates;
} point_list;

/* A change of sign counts only between samples that stand clear of the solution's own error. */
static rf_status scan_wall(const probe *along, const point_list *out)
{
    const rfi_domain *domain = along->solution->domain;
    const rfi_curve *curve = &along->curve;
    double t[WALL_SAMPLES], shear[WALL_SAMPLES], sizes[WALL_SAMPLES];
    for (int i = 0; i < WALL_SAMPLES; i++) {
        const double fraction = (i + 0.5) / WALL_SAMPLES;
        t[i] = rfi_curve_at(curve, curve->closed ? fraction : square(sin(M_PI / 2 * fraction)));
    }
    RFI_TRY(sample_along(along, WALL_SAMPLES, t, shear));
    for (int i = 0; i < WALL_SAMPLES; i++)
        sizes[i] = isfinite(shear[i]) ? fabs(shear[i]) : 0;
    rfi_sort_doubles(sizes, WALL_SAMPLES);
    const double noise = lesser(MOST_NOISE, SHEAR_NOISE * rfi_solution_noise(along->solution)) *
                             sizes[WALL_SAMPLES * 3 / 4] +
                         LEAST_SHEAR * domain->speed;
    int first = -1, last = -1;
    for (int k = 0; k < WALL_SAMPLES || (curve->closed && k <= WALL_SAMPLES + first); k++) {
        const int i = k % WALL_SAMPLES;
        if (!(fabs(shear[i]) > noise))
            continue;
        if (last >= 0 && (shear[last] < 0) != (shear[i] < 0)) {
            const double end = t[i] + (k >= WALL_SAMPLES ? curve->t1 - curve->t0 : 0);
            const vec2 point = rfi_to_user(
                domain, rfi_curve_point(curve, rfi_find_root(value_along, along, t[last],
                                                             shear[last], end, shear[i])));
            if (*out->count < out->capacity) {
                vec_store(point, out->x, out->y, *out->count);
                out->separates[*out->count] = shear[last] > 0;
            }
            ++*out->count;
        }
        first = first < 0 ? i : first;
        last = i;
    }
    return *along->status;
}

static rf_status require_viscosity(const rf_solution *solution)
{
    RFI_CHECK(solution->object.context, rfi_is_viscous(solution->domain->equation),
              RF_ERROR_UNSUPPORTED, "only a viscous flow separates; solve one of those equations");
    return RF_OK;
}

rf_status rf_solution_separation_points(const rf_solution *solution, const rf_geometry *piece,
                                        size_t capacity, double *x, double *y, int *separates,
                                        size_t *count)
{
    RFI_CONTEXT_OF(solution, context);
    RFI_REQUIRE_ARRAY(context, x, capacity);
    RFI_REQUIRE_ARRAY(context, y, capacity);
    RFI_REQUIRE_ARRAY(context, separates, capacity);
    RFI_REQUIRE_POINTER(context, count);
    RFI_TRY(require_viscosity(solution));
    RFI_SCRATCH(scratch, context);
    const rfi_domain *domain = solution->domain;
    const point_list out = {capacity, count, x, y, separates};
    rf_status status = RF_OK;
    bool *marks = NULL;
    if (piece)
        RFI_TRY(rfi_domain_select(domain, scratch, piece, &marks));
    *count = 0;
    for (int wall = 0; wall < domain->wall_count; wall++) {
        const bool at_rest = rfi_wall_at_rest(&domain->walls[wall]);
        RFI_REQUIRE(context, at_rest || !marks || !marks[wall],
                    "the piece is not a wall at rest, so a zero of its shear is no separation; "
                    "name a wall at rest");
        if (marks ? marks[wall] : at_rest)
            RFI_TRY(scan_wall(&(probe){solution, domain->arcs[wall].curve, true, &status}, &out));
    }
    return RF_OK;
}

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
static rf_status reversal_end(const probe *along, double size, double *end)
{
    double t[WAKE_SAMPLES], velocity[WAKE_SAMPLES];
    for (int i = 0; i < WAKE_SAMPLES; i++)
        t[i] = FIRST_SAMPLE * size * pow(SAMPLE_RANGE, (double)i / WAKE_SAMPLES);
    RFI_TRY(sample_along(along, WAKE_SAMPLES, t, velocity));
    *end = 0;
    for (int i = 1; i < WAKE_SAMPLES && *end == 0 && !isnan(velocity[i - 1]); i++) {
        if (velocity[i - 1] < 0 && !(velocity[i] < 0))
            *end = isnan(velocity[i]) ? t[i - 1]
                                      : rfi_find_root(value_along, along, t[i - 1], velocity[i - 1],
                                                      t[i], velocity[i]);
        else if (velocity[i] > 0 && t[i] > size)
            break;
    }
    return *along->status;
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
    rf_status status = RF_OK;
    for (int round = 0, lines = WAKE_LINES / 2; round < NARROWINGS; round++, lines = NARROWING) {
        const double center = middle;
        for (int k = -lines; k <= lines; k++) {
            const vec2 start = vec_times(stream, (vec2){box.high.x, center + k * spacing});
            const probe line = {solution, rfi_curve_segment(start, vec_add(start, stream)), false,
                                &status};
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
    RFI_TRY(require_viscosity(solution));
    RFI_TRY(rfi_layout_body(solution->domain->layout, piece, &body));
    return find_bubble(solution, body, length);
}
