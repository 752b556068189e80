/* The traction along a piece, at points equally spaced in arc length. */
#include "solution/solution.h"

/* The arc length only spaces the points, so the speed is fitted no more closely than this. */
static const double SPEED_NOISE = 1e-10;

enum { DISTANCE, X, Y, TRACTION_X, TRACTION_Y, SHEAR, NORMAL, OUTPUTS };

typedef struct {
    rfi_curve curve;
    rfi_series lengths; /* from the start of the curve */
    double length;
} stretch;

typedef RFI_LIST(stretch) stretches;

static rf_status sample_speed(void *job, const double t[RFI_SERIES_NODES],
                              vec2 values[RFI_SERIES_NODES])
{
    for (int i = 0; i < RFI_SERIES_NODES; i++)
        values[i] = (vec2){rfi_curve_speed(job, t[i]), 0};
    return RF_OK;
}

/* The walls of an infinite channel count as far as they are in view. */
static rf_status add_stretch(rfi_arena *scratch, const rfi_domain *domain, int wall,
                             stretches *parts)
{
    const rfi_arc *arc = &domain->arcs[wall];
    stretch part = {.curve = arc->curve};
    rfi_span span = {&arc->curve, wall, arc->curve.t0, arc->curve.t1, arc->start, arc->end};
    const box2 view = rfi_solution_view(domain);
    if (arc->curve.kind == RFI_CURVE_LINE &&
        rfi_span_clip(&span, (box2){{view.low.x - domain->slack, -INFINITY},
                                    {view.high.x + domain->slack, INFINITY}}))
        part.curve = rfi_curve_part(arc->curve, span.t0, span.t1);
    RFI_TRY(rfi_series_fit(scratch, sample_speed, &part.curve, part.curve.t0, part.curve.t1,
                           (vec2){1, 0}, SPEED_NOISE, &part.lengths));
    RFI_FOR_EACH (panel, part.lengths.panels)
        part.length = rfi_panel_integrate_x(panel, part.length);
    RFI_PUSH(scratch, *parts, part);
    return RF_OK;
}

/* Loop by loop, each from the start of a run of marked walls. */
static rf_status list_stretches(rfi_arena *scratch, const rfi_domain *domain, const bool *marks,
                                stretches *parts)
{
    for (const rfi_loop *loop = domain->loops; loop <= domain->loops + domain->body_count; loop++) {
        int start = 0;
        while (start < loop->count && marks[domain->walls[loop->first + start].previous])
            start++;
        for (int i = 0; i < loop->count; i++)
            if (marks[loop->first + (start + i) % loop->count])
                RFI_TRY(
                    add_stretch(scratch, domain, loop->first + (start + i) % loop->count, parts));
    }
    return RF_OK;
}

static rf_status find_traction(const rf_solution *solution, const rf_geometry *piece, size_t count,
                               double *const outputs[OUTPUTS])
{
    RFI_TRY(rfi_require_flow(solution));
    RFI_REQUIRE(solution->object.context, count >= 1 && count <= 10000000,
                "count is %zu; it must be from 1 to 10,000,000", count);
    RFI_SCRATCH(scratch, solution->object.context);
    const rfi_domain *domain = solution->domain;
    stretches parts = {0};
    bool *marks;
    double total = 0, passed = 0;
    vec2 *points, *normals;
    RFI_TRY(rfi_domain_select(domain, scratch, piece, &marks));
    RFI_TRY(list_stretches(scratch, domain, marks, &parts));
    RFI_NEW(scratch, points, count);
    RFI_NEW(scratch, normals, count);
    for (size_t k = 0; k < parts.count; k++)
        total += parts.items[k].length;
    const double spacing = total / (double)count;
    for (size_t k = 0, i = 0; k < parts.count; k++) {
        const stretch *part = &parts.items[k];
        for (double along;
             i < count && (along = ((double)i + 0.5) * spacing - passed) <= part->length; i++) {
            const double t = rfi_series_invert(&part->lengths, part->length, along);
            points[i] = rfi_curve_point(&part->curve, t);
            normals[i] = vec_left(rfi_curve_tangent(&part->curve, t));
        }
        passed += part->length;
    }
    rfi_samples at;
    RFI_TRY(
        rfi_solution_sample(solution, scratch, count, points, RFI_JET | 1U << RFI_PRESSURE, &at));
    for (size_t i = 0; i < count; i++) {
        const vec2 n = normals[i], point = rfi_to_user(domain, points[i]);
        const double stretching = 2 * at.rows[RFI_PSI_XY][i],
                     shear = at.rows[RFI_PSI_YY][i] - at.rows[RFI_PSI_XX][i];
        const vec2 local =
            vec_along((vec2){stretching * n.x + shear * n.y, shear * n.x - stretching * n.y},
                      -at.rows[RFI_PRESSURE][i], n);
        const double unit = domain->viscosity / domain->length;
        const vec2 traction = vec_scale(unit, rfi_vector_to_user(domain, local));
        const double values[OUTPUTS] = {((double)i + 0.5) * spacing * domain->length,
                                        point.x,
                                        point.y,
                                        traction.x,
                                        traction.y,
                                        unit * vec_cross(local, n),
                                        unit * vec_dot(local, n)};
        for (int k = 0; k < OUTPUTS; k++)
            if (outputs[k])
                outputs[k][i] = values[k];
    }
    return RF_OK;
}

rf_status rf_solution_traction(const rf_solution *solution, const rf_geometry *piece, size_t count,
                               double *distance, double *x, double *y, double *traction_x,
                               double *traction_y)
{
    RFI_REQUIRE_HANDLE(solution);
    return find_traction(solution, piece, count,
                         (double *[OUTPUTS]){distance, x, y, traction_x, traction_y});
}

rf_status rf_solution_wall_stress(const rf_solution *solution, const rf_geometry *piece,
                                  size_t count, double *shear, double *normal)
{
    RFI_REQUIRE_HANDLE(solution);
    return find_traction(solution, piece, count,
                         (double *[OUTPUTS]){[SHEAR] = shear, [NORMAL] = normal});
}
