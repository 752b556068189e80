#include "assembly/cell_rule.h"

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

/* Enough for polynomials of twice the degree over the share of the cell that a patch sweeps. */
static void polynomial_counts(const rfi_cell_rule *rule, const rfi_patch *patch, int counts[2])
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
static void sample_integrand(const rfi_cell_rule *rule, const rfi_patch *patch, const int counts[2],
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

static rf_status keep_points(rfi_cell_rule *rule, const rfi_patch *patch, const int counts[2])
{
    const int axis = rfi_patch_line_axis(patch), per_line = axis < 0 ? 1 : counts[1];
    if (rfi_has_coefficient_callback(rule->basis->domain))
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
static int settle_counts(const rfi_cell_rule *rule, const rfi_patch *patch, int counts[2],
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

static rf_status add_patch(rfi_cell_rule *rule, const rfi_patch *patch, int depth)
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
static double rough_tolerance(const rfi_cell_rule *rule)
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

/* Their modes, in a mix that does not cancel. It must not change what leaves a closed outer loop.
 */
static rf_status include_wells(rfi_cell_rule *rule)
{
    const rfi_domain *domain = rule->basis->domain;
    const double scale = !domain->has_open_wall ? 0 : domain->speed > 0 ? domain->speed : 1;
    double *flows;
    RFI_NEW(rule->scratch, flows, domain->wells.count);
    for (size_t well = 0; well < domain->wells.count; well++) {
        const double added = scale * (1 + fmod((double)well * 0.618034, 1));
        flows[well] += domain->wells.items[well].flow + added;
        if (domain->has_drain)
            flows[domain->free_wells] -= added;
    }
    rule->fields.flows = flows;
    if (!rule->fields.lift)
        RFI_NEW_RAW(rule->scratch, rule->fields.lift, (size_t)6 * MAX_SAMPLES);
    return RF_OK;
}

/* Other data have polynomials for their extensions, so the lift is as smooth as W. */
static rf_status choose_integrands(rfi_cell_rule *rule, const bool *marks)
{
    const rfi_domain *domain = rule->basis->domain;
    if (marks) {
        RFI_TRY(rfi_structure_select(rule->scratch, rule->basis->structure, rule->cell->support,
                                     rfi_chi_spares_openings(domain), &rule->pieces));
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
    return domain->wells.count && !marks ? include_wells(rule) : RF_OK;
}

static rf_status cover_cell(rfi_cell_rule *rule)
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

rf_status rfi_cell_rule_build(rfi_cell_rule *rule, const bool *marks)
{
    const rfi_cell *cell = rule->cell;
    rule->degree =
        cell->degree + (rule->basis->structure->fading && !cell->whole ? FIRST_ORDER_EXTRA : 0);
    rule->pieces = cell->pieces;
    RFI_TRY(choose_integrands(rule, marks));
    rule->rough_tolerance = rough_tolerance(rule);
    return cover_cell(rule);
}
