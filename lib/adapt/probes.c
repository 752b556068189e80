#include "adapt/probes.h"

enum { POINTS_ACROSS = 6 };

typedef struct {
    rfi_doubles x, y, areas;
} gathering;

/* The line meets the boundary an even number of times, and is in the fluid between each pair. */
static rf_status add_line(rfi_arena *arena, const rfi_domain *domain, double x, double width,
                          gathering *points)
{
    const rfi_region *region = &domain->region;
    const rfi_gauss_rule *gauss = &arena->context->gauss.rule[POINTS_ACROSS];
    const box2 line = {{x, -INFINITY}, {x, INFINITY}};
    rfi_doubles levels = {0};
    RFI_FOR_EACH_MEETING (i, &region->tree, line) {
        const rfi_span *span = &region->spans.items[i];
        if ((span->start.x <= x) != (span->end.x <= x))
            RFI_PUSH(arena, levels, rfi_curve_point(span->curve, rfi_span_solve(span, 0, x)).y);
    }
    rfi_sort_doubles(levels.items, levels.count);
    for (size_t i = 0; i + 1 < levels.count; i += 2)
        for (int k = 0; k < POINTS_ACROSS; k++) {
            const double height = levels.items[i + 1] - levels.items[i];
            const vec2 point =
                rfi_to_user(domain, (vec2){x, levels.items[i] + gauss->node[k] * height});
            RFI_PUSH(arena, points->x, point.x);
            RFI_PUSH(arena, points->y, point.y);
            RFI_PUSH(arena, points->areas, gauss->weight[k] * height * width);
        }
    return RF_OK;
}

rf_status rfi_probes_spread(rfi_arena *arena, const rfi_domain *domain, int lines,
                            rfi_probes *probes)
{
    const box2 view = rfi_solution_view(domain);
    const double width = box_size(view).x / lines;
    gathering points = {0};
    for (int i = 0; i < lines; i++)
        RFI_TRY(add_line(arena, domain, view.low.x + (i + 0.5) * width, width, &points));
    *probes = (rfi_probes){points.x.count, points.x.items, points.y.items, points.areas.items};
    return RF_OK;
}

rf_status rfi_probes_measure(rfi_arena *scratch, const rfi_probes *probes,
                             const rf_solution *solution, const rf_solution *other, double *norm,
                             double *difference)
{
    const size_t count = probes->count;
    double *first, *second;
    RFI_NEW(scratch, first, 2 * count);
    RFI_NEW(scratch, second, 2 * count);
    RFI_TRY(rf_solution_velocity(solution, count, probes->x, probes->y, first, first + count));
    if (other)
        RFI_TRY(rf_solution_velocity(other, count, probes->x, probes->y, second, second + count));
    *norm = 1e-300;
    *difference = 0;
    for (size_t i = 0; i < 2 * count; i++) {
        if (isnan(first[i] + second[i])) /* rounded out of a sliver of fluid */
            continue;
        *norm += probes->areas[i % count] * square(first[i]);
        *difference += probes->areas[i % count] * square(first[i] - second[i]);
    }
    return RF_OK;
}
