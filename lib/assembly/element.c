/* The quadrature rule of a cell. W is rational, with poles wherever two walls come near each other,
 * so each patch is checked: the decay of W's Legendre coefficients says how many points it needs.
 */
#include "assembly/assembler.h"

#include <string.h>

enum {
    /* A patch is halved no more often than this, nor once the cell has that many points. */
    MAX_DEPTH = 24,
    MAX_POINTS = 40000,
    MAX_SAMPLES = RFI_MAX_GAUSS * RFI_MAX_GAUSS,
    /* The most points along a patch. One that seems to need a few more is tried with these first,
     * as the need is judged from few points. */
    MOST_USED = 20,
    MOST_TRIED = 24,
    LEAST_MEAN_LINE = 5, /* shorter lines leave too many lanes idle */
    /* In a structure of first order, test functions vanish on some walls slowly and on others not
     * at all. So a cut cell needs the rule of a degree that is this much higher. */
    FIRST_ORDER_EXTRA = 5
};

/* These keep the noise in the lift of published wing sections under the tolerance. The noise is not
 * chased below the third. */
static const double ROUGH_MARGIN = 0.002, SMOOTH_MARGIN = 0.01, LEAST_NOISE = 1e-10;

/* Under this tolerance a rule gets a second spare point along each axis. */
static const double TIGHT = 1e-8;

/* A patch needs a point for each degree if it spans its cell, and this share of them if it is tiny.
 * Its sweep along the cell's other axis counts by the second figure. */
static const double LEAST_DEGREE_SHARE = 0.25, CROSS_SWEEP = 0.5;

/* Legendre coefficients under this share of the mean are rounding. Those over the second are not
 * yet falling, and are taken to be that large. */
static const double TAIL_ROUNDING = 1e-13, LARGEST_TAIL = 0.5;

/* The caller's data agree at a corner only to this, and the lift's second derivatives divide that
 * by the square of the distance, which a patch's area stands for. */
static const double LIFT_ROUNDING = 1e-12;

typedef struct {
    rfi_arena *scratch;
    const rf_basis *basis;
    const rfi_cell *cell;
    int degree;             /* of the polynomials to integrate */
    rfi_live_pieces pieces; /* of the weight to resolve */
    double tolerance, area;
    double rough_tolerance; /* for the tail itself; infinite where W is analytic */
    RFI_LIST(rfi_line) lines;
    rfi_doubles x, y, measure;
    double *sample[3];           /* of the patch being tried: x, y and measure */
    rfi_structure_fields fields; /* there: W, and the lift or a chi if that must be resolved too */
    RFI_LIST(rfi_ruled_patch) patches;
    bool gave_up;
    double error; /* of the patches so far, relative to the cell's integrals */
} rule_builder;

/* Enough for polynomials of twice the degree over the share of the cell that a patch sweeps. */
static void polynomial_counts(const rule_builder *rule, const rfi_patch *patch, int counts[2])
{
    const vec2 size = box_size(rule->cell->support);
    vec2 sweep[2];
    rfi_patch_sweep(patch, sweep);
    for (int axis = 0; axis < 2; axis++) {
        const double x = sweep[axis].x / size.x, y = sweep[axis].y / size.y;
        const double share = lesser(1, greater(x, y)) + CROSS_SWEEP * lesser(1, lesser(x, y));
        counts[axis] = (int)ceil(
            (rule->tolerance < TIGHT ? 2 : 1) +
            rule->degree * (LEAST_DEGREE_SHARE + (1 - LEAST_DEGREE_SHARE) * sqrt(share)) - 1e-6);
    }
}

/* A mix of the terms that W puts into the second derivatives of a basis function. The factors
 * are uneven, so that the terms do not cancel by symmetry. */
static void sample_integrand(const rule_builder *rule, const rfi_patch *patch, const int counts[2],
                             double (*values)[MAX_SAMPLES])
{
    const rf_basis *basis = rule->basis;
    const rfi_gauss_table *gauss = &basis->object.context->gauss;
    const size_t count = (size_t)counts[0] * counts[1], stride = rfi_padded(count);
    rfi_patch_points(patch, gauss, counts, rule->sample[0], rule->sample[1], rule->sample[2]);
    for (size_t i = count; i < stride; i++) {
        rule->sample[0][i] = rule->sample[0][0];
        rule->sample[1][i] = rule->sample[1][0];
    }
    rfi_structure_fields fields = rule->fields;
    fields.stride = stride;
    RFI_CALL(basis->object.context, rfi_structure_evaluate, basis->structure, &rule->pieces, stride,
             rule->sample[0], rule->sample[1], &fields);
    const vec2 size = box_size(rule->cell->support),
               rate = {rule->degree / size.x, rule->degree / size.y};
    const double *w = fields.weight, mix[6] = {vec_dot(rate, rate), rate.x, rate.y, 1, 0.7, 1.3};
    for (size_t i = 0; i < count; i++)
        values[0][i] =
            rule->sample[2][i] *
            (mix[0] * w[i] + mix[1] * w[stride + i] + mix[2] * w[2 * stride + i] +
             mix[3] * w[3 * stride + i] + mix[4] * w[4 * stride + i] + mix[5] * w[5 * stride + i]);
    /* The first term of each is a scale, against which a field that hardly varies counts for
     * nothing. */
    for (size_t i = 0; i < count && fields.chi; i++)
        values[1][i] =
            rule->sample[2][i] * (1 / box_extent(rule->cell->support) + fields.chi[stride + i] +
                                  mix[4] * fields.chi[2 * stride + i]);
    for (size_t i = 0; i < count && !fields.chi && fields.lift; i++)
        values[1][i] = rule->sample[2][i] * (basis->domain->speed + fields.lift[3 * stride + i] +
                                             mix[4] * fields.lift[4 * stride + i] +
                                             mix[5] * fields.lift[5 * stride + i]);
}

/* The size of the last Legendre coefficients along an axis, relative to the mean. The values carry
 * their Gauss weights. */
static double relative_tail(const rfi_gauss_rule *gauss, const int counts[2], int axis,
                            const double *values)
{
    const int step = axis ? 1 : counts[1], line_step = axis ? counts[1] : 1;
    double tail = 0, total = 1e-300;
    for (int line = 0; line < counts[!axis]; line++) {
        double last = 0, next_to_last = 0;
        for (int i = 0; i < counts[axis]; i++) {
            const double value = values[line * line_step + i * step];
            last += gauss->tail[0][i] * value;
            next_to_last += gauss->tail[1][i] * value;
            total += fabs(value);
        }
        tail += fabs(last) + fabs(next_to_last);
    }
    return tail / total;
}

/* Coefficients that fall as rho^k leave an error of about rho^(2 count - degree) against a test
 * function, and the polynomial count stands for that degree on this patch. */
static double needed_count(double tail, int count, int polynomial_count, double tolerance)
{
    if (tail <= greater(tolerance, TAIL_ROUNDING) || tolerance >= 1)
        return 0;
    /* The tail holds the degrees count - 1 and count - 2. */
    const double decay = log(lesser(tail, LARGEST_TAIL)) / (count - 1.5);
    return (log(tolerance) / decay + polynomial_count) / 2;
}

static rf_status keep_points(rule_builder *rule, const rfi_patch *patch, const int counts[2])
{
    const int axis = rfi_patch_line_axis(patch), per_line = axis < 0 ? 1 : counts[1];
    if (rfi_source_callback(rule->basis->domain))
        RFI_PUSH(rule->scratch, rule->patches,
                 (rfi_ruled_patch){*patch, {counts[0], counts[1]}, rule->x.count});
    for (int i = 0; i < counts[0] * counts[1]; i++) {
        if (i % per_line == 0)
            RFI_PUSH(rule->scratch, rule->lines,
                     (rfi_line){(int)rule->x.count, per_line, axis == 1});
        RFI_PUSH(rule->scratch, rule->x, rule->sample[0][i]);
        RFI_PUSH(rule->scratch, rule->y, rule->sample[1][i]);
        RFI_PUSH(rule->scratch, rule->measure, rule->sample[2][i]);
    }
    return RF_OK;
}

/* The inverse of needed_count. */
static double expected_error(double tail, int count, int polynomial_count)
{
    return tail <= TAIL_ROUNDING ? 0
                                 : pow(lesser(tail, LARGEST_TAIL),
                                       greater(1, (2 * count - polynomial_count) / (count - 1.5)));
}

/* Raises the counts until the patch is resolved. Returns the axis to halve it along, or -1. */
static int settle_counts(const rule_builder *rule, const rfi_patch *patch, int counts[2],
                         double *error)
{
    const rfi_gauss_table *gauss = &rule->basis->object.context->gauss;
    int least[2];
    polynomial_counts(rule, patch, least);
    memcpy(counts, least, sizeof least);
    for (;;) {
        double values[2][MAX_SAMPLES], needed[2], area = 0;
        sample_integrand(rule, patch, counts, values);
        for (int i = 0; i < counts[0] * counts[1]; i++)
            area += rule->sample[2][i];
        *error = 0;
        for (int axis = 0; axis < 2; axis++) {
            const double share = rule->area / (area + 1e-300);
            double tail = relative_tail(&gauss->rule[counts[axis]], counts, axis, values[0]);
            if (rule->fields.lift || rule->fields.chi) {
                const double other =
                    relative_tail(&gauss->rule[counts[axis]], counts, axis, values[1]);
                tail = greater(tail, rule->fields.chi || other > LIFT_ROUNDING / area ? other : 0);
            }
            *error = greater(*error, expected_error(tail, counts[axis], least[axis]) / share);
            needed[axis] =
                greater(needed_count(tail, counts[axis], least[axis], rule->tolerance * share),
                        counts[axis] * cbrt(tail / (rule->rough_tolerance * share)));
        }
        if (!(needed[0] > counts[0] || needed[1] > counts[1]))
            return -1;
        const int worse = needed[1] > needed[0];
        if (needed[worse] > MOST_TRIED || (needed[worse] > MOST_USED && counts[worse] >= MOST_USED))
            return worse;
        for (int axis = 0; axis < 2; axis++)
            if (needed[axis] > counts[axis])
                counts[axis] = (int)ceil(lesser(needed[axis], MOST_USED));
    }
}

static rf_status add_patch(rule_builder *rule, const rfi_patch *patch, int depth)
{
    int counts[2];
    double error = 0;
    RFI_TRY(rfi_poll(rule->scratch->context));
    const int axis = settle_counts(rule, patch, counts, &error);
    if (axis < 0 || depth == MAX_DEPTH || rule->x.count > MAX_POINTS) {
        rule->error = hypot(rule->error, error);
        rule->gave_up |= axis >= 0;
        return keep_points(rule, patch, counts);
    }
    rfi_patch lower = *patch, upper = *patch;
    *(axis ? &lower.range.high.y : &lower.range.high.x) = vec_axis(box_center(patch->range), axis);
    *(axis ? &upper.range.low.y : &upper.range.low.x) = vec_axis(box_center(patch->range), axis);
    RFI_TRY(add_patch(rule, &lower, depth + 1));
    return add_patch(rule, &upper, depth + 1);
}

/* Beside a spline through points W has kinks or ripples, and the error is about as large as the
 * tail. Such errors add as noise does, so a small cell may have more. */
static double rough_tolerance(const rule_builder *rule)
{
    const rfi_domain *domain = rule->basis->domain;
    double tolerance = INFINITY;
    if (rule->basis->structure->fading) /* to first order there are no second derivatives of W */
        return INFINITY;
    for (size_t k = 0; k < rule->pieces.count && rule->tolerance < 1; k++) {
        const rfi_piece *piece = &rule->basis->structure->pieces.items[rule->pieces.items[k].piece];
        const rfi_series *series = domain->arcs[piece->wall].curve.series;
        if (piece->kind == RFI_PIECE_TUBE && series && series->simple_loop)
            tolerance = lesser(tolerance,
                               (series->rough ? ROUGH_MARGIN : SMOOTH_MARGIN) * rule->tolerance *
                                   box_extent(domain->loop_boxes[domain->walls[piece->wall].loop]) /
                                   box_extent(rule->cell->support));
    }
    return greater(tolerance, LEAST_NOISE);
}

/* Other data have polynomials for their extensions, so the lift is as smooth as W. */
static rf_status choose_integrands(rule_builder *rule, const bool *marks)
{
    const rfi_domain *domain = rule->basis->domain;
    if (marks) {
        RFI_TRY(rfi_structure_select(rule->scratch, rule->basis->structure, rule->cell->support,
                                     domain->outflows_float, &rule->pieces));
        rule->fields.chi_count = rfi_mark_pieces(marks, &rule->pieces);
    }
    if (rule->fields.chi_count) {
        RFI_NEW_RAW(rule->scratch, rule->fields.chi, (size_t)6 * MAX_SAMPLES);
        RFI_NEW_RAW(rule->scratch, rule->fields.scratch, rfi_structure_scratch(&rule->pieces));
        return RF_OK;
    }
    RFI_FOR_EACH (live, rule->pieces)
        if (domain->options.parts_sides && !rule->fields.lift &&
            domain->walls[live->wall].trace->kind == RFI_DATA_PROFILE)
            RFI_NEW_RAW(rule->scratch, rule->fields.lift, (size_t)6 * MAX_SAMPLES);
    return RF_OK;
}

static rf_status build_rule(rule_builder *rule)
{
    const rfi_domain *domain = rule->basis->domain;
    const rfi_cell *cell = rule->cell;
    const box2 around = box_padded(cell->support, 1e-9 * box_extent(cell->support) + 1e-14);
    RFI_LIST(vec2) corners = {0};
    rfi_patches patches = {0};
    RFI_FOR_EACH_MEETING (i, &domain->region.tree, around) {
        const rfi_span *span = &domain->region.spans.items[i];
        if (domain->walls[span->arc].has_corner && span->t0 == span->curve->t0 &&
            box_holds(around, span->start))
            RFI_PUSH(rule->scratch, corners, span->start);
    }
    for (size_t i = 0; i < cell->parts.count; i++) {
        const rfi_section middle = rfi_trapezoid_section(&cell->parts.items[i], 0.5);
        rule->area += middle.dx_ds * fabs(middle.top - middle.bottom);
        RFI_TRY(rfi_cover(rule->scratch, &cell->parts.items[i], corners.count, corners.items,
                          &patches));
    }
    for (int k = 0; k < 3; k++)
        RFI_NEW_RAW(rule->scratch, rule->sample[k], MAX_SAMPLES);
    RFI_NEW_RAW(rule->scratch, rule->fields.weight, (size_t)6 * MAX_SAMPLES);
    for (size_t i = 0; i < patches.count; i++)
        RFI_TRY(add_patch(rule, &patches.items[i], 0));
    return RF_OK;
}

/* The measure, x and y, then W, G and each chi as jets. */
static size_t block_size(const rfi_element *element)
{
    return element->points.count * (3 + 6 * (2 + (size_t)element->cell->constant_count));
}

/* Points the element's rows into one block. */
static rf_status allocate_rows(rfi_arena *arena, rfi_element *element)
{
    const size_t count = element->points.count;
    double *x;
    RFI_NEW_RAW(arena, x, block_size(element));
    element->measure = x;
    element->points.x = x + count;
    element->points.y = x + 2 * count;
    element->weight = x + 3 * count;
    element->lift = x + 9 * count;
    element->chi = x + 15 * count;
    return RF_OK;
}

static rf_status keep_lines(rfi_arena *arena, const rfi_line *lines, rfi_element *element)
{
    bool vertical = !element->walls && element->real_count >= LEAST_MEAN_LINE * element->line_count;
    RFI_NEW(arena, element->lines, element->line_count + 1);
    for (size_t i = 0; i < element->line_count; i++) {
        element->lines[i] = lines[i];
        vertical &= lines[i].axis == 0;
    }
    element->points.verticals = vertical ? element->lines : NULL;
    return RF_OK;
}

rf_status rfi_element_copy(rfi_arena *arena, const rfi_element *from, const rfi_cell *cell,
                           size_t source_rows, rfi_element *element)
{
    *element = *from;
    element->cell = cell;
    element->patch_count = 0;
    if (from->source)
        RFI_COPY(arena, element->source, from->source, source_rows * from->points.count);
    if (from->walls)
        RFI_COPY(arena, element->walls, from->walls, from->points.count - from->inside);
    RFI_TRY(allocate_rows(arena, element));
    memcpy(element->measure, from->measure, block_size(element) * sizeof(double));
    return keep_lines(arena, from->lines, element);
}

/* The last point again, with no weight. */
static rf_status pad(rule_builder *rule)
{
    while (rule->x.count % RFI_WIDEST) {
        RFI_PUSH(rule->scratch, rule->x, rule->x.items[rule->x.count - 1]);
        RFI_PUSH(rule->scratch, rule->y, rule->y.items[rule->y.count - 1]);
        RFI_PUSH(rule->scratch, rule->measure, 0);
    }
    return RF_OK;
}

static rf_status add_wall_points(rfi_arena *arena, rule_builder *rule, rfi_element *element)
{
    rfi_wall_nodes nodes = {0};
    RFI_TRY(rfi_find_wall_nodes(rule->scratch, rule->basis, rule->cell, NULL, &nodes));
    if (nodes.count)
        RFI_NEW(arena, element->walls, rfi_padded(nodes.count));
    for (size_t k = 0; k < nodes.count; k++) {
        element->walls[k] = nodes.items[k].data;
        RFI_PUSH(rule->scratch, rule->lines, (rfi_line){(int)rule->x.count, 1, 0});
        RFI_PUSH(rule->scratch, rule->x, nodes.items[k].point.x);
        RFI_PUSH(rule->scratch, rule->y, nodes.items[k].point.y);
        RFI_PUSH(rule->scratch, rule->measure, nodes.items[k].length);
    }
    return pad(rule);
}

rf_status rfi_element_build(rfi_arena *arena, rfi_arena *scratch, const rf_basis *basis,
                            const rfi_cell *cell, double tolerance, const bool *marks,
                            rfi_element *element)
{
    const int extra = basis->structure->fading && !cell->whole ? FIRST_ORDER_EXTRA : 0;
    rule_builder rule = {scratch, basis, cell, cell->degree + extra, cell->pieces, tolerance};
    RFI_TRY(choose_integrands(&rule, marks));
    rule.rough_tolerance = rough_tolerance(&rule);
    RFI_TRY(build_rule(&rule));
    *element = (rfi_element){.cell = cell,
                             .real_count = rule.x.count,
                             .inside = rfi_padded(rule.x.count),
                             .tolerance = tolerance,
                             .rule_error = rule.error,
                             .rule_gave_up = rule.gave_up && rule.error > tolerance,
                             .origin = -1};
    element->patch_count = rule.patches.count;
    if (rule.patches.count)
        RFI_COPY(arena, element->patches, rule.patches.items, rule.patches.count);
    RFI_TRY(pad(&rule));
    if (basis->domain->has_outflow)
        RFI_TRY(add_wall_points(arena, &rule, element));
    const size_t count = rule.x.count;
    const double *const rows[] = {rule.measure.items, rule.x.items, rule.y.items};
    element->points = (rfi_tensor_points){cell->degree + 1, cell->support, count};
    element->line_count = rule.lines.count;
    RFI_TRY(allocate_rows(arena, element));
    for (size_t k = 0; k < 3 && count; k++)
        memcpy(element->measure + k * count, rows[k], count * sizeof(double));
    RFI_TRY(keep_lines(arena, rule.lines.items, element));
    rfi_structure_fields fields = {count, element->weight, element->lift, element->chi,
                                   cell->constant_count};
    RFI_NEW_RAW(scratch, fields.scratch, rfi_structure_scratch(&cell->pieces));
    rfi_structure_at(basis->structure, &cell->pieces, count, element->points.x, element->points.y,
                     &fields);
    return RF_OK;
}
