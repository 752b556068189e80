/* The quadrature of the weak form: each cell's own rule, and one along its natural walls. */
#include "scalar/scalar.h"

#include <string.h>

/* Test functions vanish on no natural wall, and only to first order on others. So a cut cell needs
 * the rule of a higher degree than it does in viscous flow. */
enum { EXTRA_DEGREE = 5 };

typedef struct {
    vec2 point;
    double mass, load;
    int wall;
} wall_point;

typedef struct {
    rfi_arena *scratch;
    const rf_basis *basis;
    const rfi_cell *cell;
    RFI_LIST(wall_point) points;
} wall_rule;

static rf_status add_stretch(wall_rule *rule, int wall, double t0, double t1)
{
    const rfi_domain *domain = rule->basis->domain;
    const int count = 2 * rule->basis->degree + 4;
    const rfi_gauss_rule *gauss = &rule->scratch->context->gauss.rule[count];
    for (int i = 0; i < count; i++) {
        const double t = t0 + gauss->node[i] * (t1 - t0);
        vec2 p[2];
        rfi_curve_evaluate(&domain->arcs[wall].curve, t, 1, p);
        const double length = gauss->weight[i] * (t1 - t0) * vec_length(p[1]);
        RFI_PUSH(rule->scratch, rule->points,
                 (wall_point){p[0], length * domain->walls[wall].trace->transfer,
                              length * rfi_wall_datum(domain, wall, t), wall});
    }
    return RF_OK;
}

/* A wall along a cut lies in the boxes of two cells, and belongs to the one on its left. */
static bool owns(const wall_rule *rule, const rfi_span *span)
{
    const box2 box = rfi_cell_box(rule->basis, rule->cell);
    const vec2 middle = vec_scale(0.5, vec_add(span->start, span->end));
    const vec2 inward = vec_left(vec_sub(span->end, span->start));
    return span->curve->kind != RFI_CURVE_LINE ||
           box_holds(box,
                     vec_along(middle,
                               1e-4 * lesser(box_size(box).x, box_size(box).y) / vec_length(inward),
                               inward));
}

/* In stretches on which both the curve and the data are smooth. */
static rf_status add_span(wall_rule *rule, const rfi_span *span)
{
    const rfi_series *data = &rule->basis->domain->walls[span->arc].trace->profile;
    const rfi_curve *curve = span->curve;
    const double longest = 3 * (curve->t1 - curve->t0) / rfi_curve_steps(curve);
    size_t panel = 0;
    for (double from = span->t0; from < span->t1;) {
        double to = lesser(span->t1, from + longest);
        while (panel < data->panels.count && data->panels.items[panel].t1 <= from)
            panel++;
        if (panel < data->panels.count)
            to = lesser(to, data->panels.items[panel].t1);
        RFI_TRY(add_stretch(rule, span->arc, from, to));
        from = to;
    }
    return RF_OK;
}

static rf_status find_wall_points(wall_rule *rule)
{
    const rfi_domain *domain = rule->basis->domain;
    const box2 box = rfi_cell_box(rule->basis, rule->cell);
    RFI_FOR_EACH_MEETING (i, &domain->region.tree, box_padded(box, domain->slack)) {
        rfi_span span = domain->region.spans.items[i];
        /* Rounding may put a wall that runs along the box's side just outside it. */
        const vec2 extent = box_size(rfi_span_box(&span));
        const vec2 pad = {extent.x < domain->slack ? domain->slack : 0,
                          extent.y < domain->slack ? domain->slack : 0};
        if (domain->walls[span.arc].trace->order == 0 &&
            rfi_span_clip(&span, (box2){vec_sub(box.low, pad), vec_add(box.high, pad)}) &&
            span.t1 > span.t0 && owns(rule, &span))
            RFI_TRY(add_span(rule, &span));
    }
    return RF_OK;
}

static rf_status join_rules(rfi_arena *arena, const rfi_element *inside, const wall_rule *walls,
                            rfi_scalar_element *element)
{
    const size_t first = inside->points.count, count = rfi_padded(first + walls->points.count);
    double *x;
    rfi_line *lines;
    RFI_NEW(arena, x, 5 * count);
    RFI_NEW_RAW(arena, lines, inside->line_count + walls->points.count);
    RFI_NEW_RAW(arena, element->walls, count);
    RFI_NEW_RAW(arena, element->structure.omega, count);
    RFI_NEW_RAW(arena, element->structure.lift, count);
    double *y = x + count;
    element->rule = (rfi_element){.cell = inside->cell,
                                  .points = {inside->points.n, inside->points.support, count, x, y},
                                  .real_count = inside->real_count,
                                  .measure = x + 2 * count,
                                  .lines = lines,
                                  .line_count = inside->line_count + walls->points.count};
    element->mass = x + 3 * count;
    element->load = x + 4 * count;
    memcpy(element->rule.measure, inside->measure, first * sizeof *x);
    memcpy(lines, inside->lines, inside->line_count * sizeof *lines);
    for (size_t i = 0; i < count; i++) {
        x[i] = inside->points.x[i < first ? i : 0];
        y[i] = inside->points.y[i < first ? i : 0];
        element->walls[i] = -1;
    }
    for (size_t k = 0, i = first; k < walls->points.count; k++, i++) {
        const wall_point *point = &walls->points.items[k];
        x[i] = point->point.x;
        y[i] = point->point.y;
        element->mass[i] = point->mass;
        element->load[i] = point->load;
        element->walls[i] = point->wall;
        lines[inside->line_count + k] = (rfi_line){(int)i, 1, 0};
    }
    return RF_OK;
}

static rf_status add_source(rfi_arena *scratch, const rfi_domain *domain, size_t cells,
                            size_t total, rfi_scalar_element *elements)
{
    vec2 *points;
    double *source;
    RFI_NEW_RAW(scratch, points, total);
    RFI_NEW_RAW(scratch, source, total);
    for (size_t e = 0, k = 0; e < cells; e++)
        for (size_t i = 0; i < elements[e].rule.real_count; i++)
            points[k++] = (vec2){elements[e].rule.points.x[i], elements[e].rule.points.y[i]};
    RFI_TRY(rfi_sample_source(domain, total, points, source));
    for (size_t e = 0; e < cells; e++)
        for (size_t i = 0; i < elements[e].rule.real_count; i++)
            elements[e].load[i] = elements[e].rule.measure[i] * *source++;
    return RF_OK;
}

static rf_status place_points(rfi_arena *scratch, rfi_arena *arena, const rf_assembler *assembler,
                              rfi_scalar_element *elements)
{
    const rf_basis *basis = assembler->basis;

    size_t total = 0;

    for (size_t e = 0; e < basis->cells.count; e++) {
        wall_rule walls = {scratch, basis, &basis->cells.items[e]};
        rfi_element inside = assembler->elements[e];
        rfi_cell richer = *walls.cell;
        richer.degree += EXTRA_DEGREE;
        rfi_arena_clear(scratch);
        if (!walls.cell->whole)
            RFI_TRY(rfi_element_build(scratch, scratch, basis, &richer, assembler->tolerance, false,
                                      &inside));
        inside.cell = walls.cell;
        inside.points.n = basis->degree + 1;
        total += inside.real_count;
        RFI_TRY(find_wall_points(&walls));
        RFI_TRY(join_rules(arena, &inside, &walls, &elements[e]));
    }
    return add_source(scratch, basis->domain, basis->cells.count, total, elements);
}

typedef struct {
    const rfi_scalar *scalar;
    const rfi_scalar_element *elements;
} structure_job;

static rf_status structure_element(void *job, size_t e, const rfi_worker *worker)
{
    const structure_job *work = job;
    const rfi_scalar_element *element = &work->elements[e];
    return rfi_whole_structure(worker->scratch, work->scalar, element->rule.cell,
                               &element->rule.points, &element->structure);
}

rf_status rfi_scalar_elements(rfi_arena *arena, const rfi_scalar *scalar,
                              const rf_assembler *assembler, rfi_scalar_element **elements)
{
    rfi_arena scratch = {.context = arena->context};
    RFI_NEW(arena, *elements, assembler->basis->cells.count);
    const rf_status status = place_points(&scratch, arena, assembler, *elements);
    rfi_arena_free(&scratch);
    RFI_TRY(status);
    return rfi_for_elements(assembler, structure_element, &(structure_job){scalar, *elements});
}
