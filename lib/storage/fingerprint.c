/* A fingerprint is a list of *marks*: numbers that tell a problem from any other, whatever method
 * or release solves it. It is no hash, as machines differ in their last bits; each mark is compared
 * to within rounding of its own scale. Changing a mark needs a new format. */
#include "spline/solution.h"
#include "storage/record.h"

/* Fits of curves and of callbacks' data are good to about 1e-13; slack and misfit say if worse. */
static const double SAME_MARK = 1e-11;

/* A body force is marked by samples, each a point and the force there, in local units. */
enum { SAMPLE_WORDS = 4 };

typedef struct {
    rfi_doubles values, scales;
} marks;

static rf_status add_mark(rfi_arena *arena, marks *list, vec2 value, double scale)
{
    RFI_APPEND(arena, &list->values, value.x, value.y);
    RFI_APPEND(arena, &list->scales, scale, scale);
    return RF_OK;
}

/* Of a point in a box of about unit size. It has no symmetry, and harmonics of high order, so any
 * change of a shape or its data changes an integral that it weighs. */
static double ripple(vec2 point)
{
    return 2 + sin(1 + 7 * point.x + 3 * point.y) + sin(2 + 2 * point.x - 5 * point.y);
}

/* Integrals round a loop, of its length, outflows, velocity and any psi that the user gave. The
 * walls that far walls cut off are at rest, and are fixed by the frame and the other walls. */
static rf_status mark_loop(rfi_arena *arena, const rfi_domain *domain, int loop, marks *list)
{
    const box2 box = loop ? domain->loop_boxes[loop] : box_padded(domain->features, 0.5);
    vec2 shape = {0, 0}, velocity = {0, 0}, stream = {0, 0};
    for (int k = 0; k < domain->loops[loop].count; k++) {
        const int i = domain->loops[loop].first + k;
        const rfi_wall *wall = &domain->walls[i];
        rfi_curve_nodes nodes = {0};
        if (!wall->far && !domain->walls[wall->previous].far && !domain->walls[wall->next].far)
            RFI_TRY(rfi_curve_quadrature(arena, &domain->arcs[i].curve, &nodes));
        RFI_FOR_EACH (node, nodes) {
            const double weight =
                vec_length(node->step) *
                ripple(vec_scale(1 / box_extent(box), vec_sub(node->point, box_center(box))));
            shape = vec_along(shape, weight, (vec2){1, wall->trace->order == 0});
            if (wall->trace->order > 0)
                velocity = vec_along(velocity, weight, rfi_wall_velocity(domain, i, node->t));
            if (wall->trace->given_stream && loop == 0)
                stream.x += weight * rfi_wall_datum(domain, i, node->t);
        }
    }
    const double size = greater(shape.x, box_extent(domain->features));
    RFI_TRY(add_mark(arena, list, box_center(box), size));
    RFI_TRY(add_mark(arena, list, shape, size));
    RFI_TRY(add_mark(arena, list, velocity, size * domain->speed));
    return add_mark(arena, list, stream, size * size * domain->speed);
}

static rf_status mark_domain(rfi_arena *arena, const rfi_domain *domain, marks *list)
{
    RFI_TRY(add_mark(arena, list, (vec2){domain->equation, domain->body_force != NULL}, 0));
    RFI_TRY(add_mark(arena, list, (vec2){domain->viscosity, 0}, domain->viscosity));
    RFI_TRY(add_mark(arena, list, (vec2){domain->inertia, 0}, domain->inertia));
    RFI_TRY(add_mark(arena, list, domain->frame.factor, domain->length));
    RFI_TRY(add_mark(arena, list, domain->frame.shift, domain->length));
    RFI_TRY(add_mark(arena, list, domain->stream, vec_length(domain->stream)));
    RFI_TRY(add_mark(arena, list, (vec2){domain->poiseuille_peak, 0}, domain->speed));
    for (int loop = 0; loop <= domain->body_count; loop++)
        RFI_TRY(mark_loop(arena, domain, loop, list));
    return RF_OK;
}

/* The force is sampled in each cell, from what the solve saw: the callback's data may have changed
 * since, as in a sweep. */
rf_status rfi_fingerprint_write(rfi_arena *arena, const rf_solution *solution, rfi_doubles *words)
{
    const rfi_spline_solution *spline = rfi_as_spline_solution(solution);
    marks list = {0};
    RFI_TRY(mark_domain(arena, solution->domain, &list));
    RFI_TRY(rfi_append_words(arena, words, list.values.count, list.values.items));
    for (size_t e = 0; solution->domain->body_force && e < spline->basis->cells.count; e++) {
        const rfi_element *element = &spline->assembler->elements[e];
        const size_t i = element->real_count / 3; /* away from the cell's edges and middle */
        if (element->real_count)
            RFI_APPEND(arena, words, element->points.x[i], element->points.y[i], element->source[i],
                       element->source[element->points.count + i]);
    }
    return RF_OK;
}

static rf_status check_force(rfi_arena *scratch, const rfi_domain *domain, size_t count,
                             const double samples[][SAMPLE_WORDS])
{
    vec2 *points;
    double *rows, worst = 0, largest = 0;
    RFI_NEW(scratch, points, count);
    RFI_NEW(scratch, rows, 2 * count);
    for (size_t i = 0; i < count; i++)
        points[i] = (vec2){samples[i][0], samples[i][1]};
    RFI_TRY(rfi_sample_source(domain, count, points, rows));
    for (size_t i = 0; i < count; i++) {
        worst = greater(worst, hypot(rows[i] - samples[i][2], rows[count + i] - samples[i][3]));
        largest = greater(largest, hypot(rows[i], rows[count + i]));
    }
    return require_match(scratch->context, worst <= (SAME_MARK + domain->slack) * largest);
}

rf_status rfi_fingerprint_check(rfi_arena *scratch, const rfi_domain *domain, size_t count,
                                const double *words)
{
    const double allowed = SAME_MARK + domain->slack + domain->misfit;
    marks own = {0};
    RFI_TRY(mark_domain(scratch, domain, &own));
    bool same = own.values.count <= count;
    for (size_t i = 0; same && i < own.values.count; i++)
        same = fabs(own.values.items[i] - words[i]) <= allowed * own.scales.items[i];
    if (!same || !domain->body_force)
        return require_match(scratch->context, same);
    return check_force(scratch, domain, (count - own.values.count) / SAMPLE_WORDS,
                       (const double(*)[SAMPLE_WORDS])(words + own.values.count));
}
