/* A cell's rule along walls. */
#include "assembly/assembler.h"

/* A stretch of a curve has as many steps of those that see its bends, at most. */
enum { MOST_STEPS = 3 };

/* A stretch is halved no more often than this. A tail under the second figure is rounding. */
enum { MOST_HALVINGS = 8 };
static const double LEAST_TAIL = 1e-11;

/* A wall along a cut lies in the boxes of two cells, or by rounding in the wrong one. So a straight
 * wall belongs where it would lie if it were so many slacks further into the fluid. */
static const double SIDE_STEP = 2;

/* In slacks. A cut through a wall's end leaves a span of rounding's length, whose nodes would lie
 * on the corner, where W has no derivatives. */
static const double LEAST_SPAN = 1;

typedef struct {
    rfi_arena *arena;
    const rf_basis *basis;
    const rfi_cell *cell;
    double tolerance;
    rfi_wall_nodes *nodes;
} wall_rule;

/* Of the last two Legendre terms of a mix of W and its derivatives, relative to its mean. */
static double weight_tail(const wall_rule *rule, const rfi_curve *curve, double t0, double t1,
                          int count)
{
    enum { ROOM = RFI_MAX_GAUSS + RFI_WIDEST };
    const rfi_gauss_rule *gauss = &rule->arena->context->gauss.rule[count];
    const size_t stride = rfi_padded((size_t)count);
    const double size = box_breadth(rule->cell->support) / rule->cell->degree;
    double x[ROOM], y[ROOM], w[6 * ROOM], sums[3] = {0, 0, 1e-300};
    for (size_t i = 0; i < stride; i++)
        vec_store(rfi_curve_point(curve, t0 + gauss->node[i % count] * (t1 - t0)), x, y, i);
    RFI_CALL(rule->arena->context, rfi_structure_evaluate, rule->basis->structure,
             &rule->cell->pieces, stride, x, y, &(rfi_structure_fields){stride, w});
    for (int i = 0; i < count; i++) {
        const double value =
            gauss->weight[i] * (w[i] + size * (w[stride + i] + 0.7 * w[2 * stride + i]));
        sums[0] += gauss->tail[0][i] * value;
        sums[1] += gauss->tail[1][i] * value;
        sums[2] += gauss->weight[i] * (fabs(w[i]) + size * hypot(w[stride + i], w[2 * stride + i]));
    }
    return (fabs(sums[0]) + fabs(sums[1])) / sums[2];
}

/* Along a slanted line a product of two splines has four times their degree. Where a flow has terms
 * on the wall, the rule must resolve W too. */
static rf_status add_stretch(wall_rule *rule, int wall, double t0, double t1, int halvings)
{
    const rfi_domain *domain = rule->basis->domain;
    const int count = 2 * rule->basis->degree + 4;
    const rfi_gauss_rule *gauss = &rule->arena->context->gauss.rule[count];
    if (domain->walls[wall].trace->role != RFI_NO_ROLE && halvings < MOST_HALVINGS &&
        weight_tail(rule, &domain->arcs[wall].curve, t0, t1, count) >
            greater(rule->tolerance,
                    LEAST_TAIL + domain->slack / box_breadth(rule->cell->support))) {
        RFI_TRY(add_stretch(rule, wall, t0, (t0 + t1) / 2, halvings + 1));
        return add_stretch(rule, wall, (t0 + t1) / 2, t1, halvings + 1);
    }
    for (int i = 0; i < count; i++) {
        const double t = t0 + gauss->node[i] * (t1 - t0);
        vec2 p[2];
        rfi_curve_evaluate(&domain->arcs[wall].curve, t, 1, p);
        const rfi_wall_point data = {domain->walls[wall].trace->transfer,
                                     rfi_wall_datum(domain, wall, t), wall,
                                     vec_scale(-1, vec_left(vec_unit(p[1])))};
        RFI_PUSH(rule->arena, *rule->nodes,
                 (rfi_wall_node){p[0], gauss->weight[i] * (t1 - t0) * vec_length(p[1]), data, t});
    }
    return RF_OK;
}

/* Shortens the span to the part that is the cell's. In a leaf with several cells, it belongs to the
 * one that it bounds. */
static bool clip_to_cell(const wall_rule *rule, box2 box, rfi_span *span)
{
    const double step =
        span->curve->kind == RFI_CURVE_LINE ? SIDE_STEP * rule->basis->domain->slack : 0;
    const double shortest = LEAST_SPAN * rule->basis->domain->slack;
    const vec2 shift = vec_scale(step, vec_left(rfi_curve_tangent(span->curve, span->t0)));
    return rfi_span_clip(span, (box2){vec_sub(box.low, shift), vec_sub(box.high, shift)}) &&
           span->t1 > span->t0 && vec_distance(span->start, span->end) > shortest &&
           (rule->basis->grid.items[rule->cell->node].cell_count == 1 ||
            rfi_basis_locate(rule->basis, rfi_curve_point(span->curve, (span->t0 + span->t1) /
                                                                           2)) == rule->cell);
}

/* In stretches on which both the curve and the data are smooth. */
static rf_status add_span(wall_rule *rule, const rfi_span *span)
{
    const rfi_series *data = &rule->basis->domain->walls[span->arc].trace->profile;
    const rfi_curve *curve = span->curve;
    const double longest = MOST_STEPS * (curve->t1 - curve->t0) / rfi_curve_steps(curve);
    size_t panel = 0;
    for (double from = span->t0; from < span->t1;) {
        double to = lesser(span->t1, from + longest);
        while (panel < data->panels.count && data->panels.items[panel].t1 <= from)
            panel++;
        if (panel < data->panels.count)
            to = lesser(to, data->panels.items[panel].t1);
        RFI_TRY(add_stretch(rule, span->arc, from, to, 0));
        from = to;
    }
    return RF_OK;
}

rf_status rfi_find_wall_nodes(rfi_arena *arena, const rf_basis *basis, const rfi_cell *cell,
                              double tolerance, const bool *marks, rfi_wall_nodes *nodes)
{
    const rfi_domain *domain = basis->domain;
    const box2 box = rfi_cell_box(basis, cell);
    wall_rule rule = {arena, basis, cell, tolerance, nodes};
    RFI_FOR_EACH_MEETING (i, &domain->region.tree, box_padded(box, SIDE_STEP * domain->slack)) {
        rfi_span span = domain->region.spans.items[i];
        const rfi_trace *trace = domain->walls[span.arc].trace;
        if ((marks ? marks[span.arc] : trace->order == 0 || rfi_slips(trace)) &&
            clip_to_cell(&rule, box, &span))
            RFI_TRY(add_span(&rule, &span));
    }
    return RF_OK;
}
