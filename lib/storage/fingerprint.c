/* A fingerprint is a list of *marks*: numbers that tell a problem from any other, whatever method
 * or release solves it. It is no hash, as machines differ in their last bits; each mark is compared
 * to within rounding of its own scale. Changing a mark needs a new format. */
#include "spline/solution.h"
#include "storage/record.h"

/* Fits of curves and of callbacks' data are good to about 1e-13; slack and misfit say if worse. */
static const double SAME_MARK = 1e-11;

/* A callback's coefficient is marked by samples, each a point and its rows there, in local units.
 */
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

/* Only a device has marks of its ports, slip and friction. */
static bool is_device(const rfi_domain *domain)
{
    return rfi_has_wall_laws(domain) || domain->friction > 0 || domain->permeability ||
           (domain->forced && !domain->body_force);
}

/* Integrals of what ports and slip walls are given, and of their sizes. */
enum { LAW_WORDS = 6 };

static void add_law(const rfi_domain *domain, int wall, const rfi_curve_node *node, double weight,
                    vec2 sums[LAW_WORDS])
{
    const rfi_trace *trace = domain->walls[wall].trace;
    const vec2 motion = rfi_rigid_velocity(trace, node->point);
    const double words[LAW_WORDS] = {
        trace->role, rfi_is_port(trace) ? rfi_wall_datum(domain, wall, node->t) : 0,
        trace->rate, 1 / (1 + trace->slip_length),
        motion.x,    motion.y};
    for (int k = 0; k < LAW_WORDS; k++)
        sums[k] =
            vec_along(sums[k], weight, (vec2){words[k], k < 4 ? fabs(words[k]) : domain->speed});
}

/* Integrals round a loop, of its length, outflows, velocity and any psi that the user gave. The
 * walls that far walls cut off are at rest, and are fixed by the frame and the other walls. */
static rf_status mark_loop(rfi_arena *arena, const rfi_domain *domain, int loop, marks *list)
{
    const box2 box = loop ? domain->loop_boxes[loop] : box_padded(domain->features, 0.5);
    vec2 shape = {0, 0}, velocity = {0, 0}, stream = {0, 0}, laws[LAW_WORDS] = {0};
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
            add_law(domain, i, node, weight, laws);
            if (wall->trace->given_stream && loop == 0)
                stream.x += weight * rfi_wall_datum(domain, i, node->t);
        }
    }
    const double size = greater(shape.x, box_extent(domain->features));
    RFI_TRY(add_mark(arena, list, box_center(box), size));
    RFI_TRY(add_mark(arena, list, shape, size));
    RFI_TRY(add_mark(arena, list, velocity, size * domain->speed));
    for (int k = 0; k < LAW_WORDS && is_device(domain); k++)
        RFI_TRY(add_mark(arena, list, (vec2){laws[k].x, 0}, laws[k].y));
    return add_mark(arena, list, stream, size * size * domain->speed);
}

static rf_status mark_domain(rfi_arena *arena, const rfi_domain *domain, marks *list)
{
    const int features =
        (domain->body_force != NULL) + 2 * is_device(domain) + 4 * (domain->permeability != NULL);
    const vec2 device[] = {
        {domain->friction}, {domain->depth}, {domain->pressure_level}, domain->uniform_force};
    RFI_TRY(add_mark(arena, list, (vec2){domain->equation, features}, 0));
    RFI_TRY(add_mark(arena, list, (vec2){domain->viscosity, 0}, domain->viscosity));
    RFI_TRY(add_mark(arena, list, (vec2){domain->inertia, 0}, domain->inertia));
    RFI_TRY(add_mark(arena, list, domain->frame.factor, domain->length));
    RFI_TRY(add_mark(arena, list, domain->frame.shift, domain->length));
    RFI_TRY(add_mark(arena, list, domain->stream, vec_length(domain->stream)));
    RFI_TRY(add_mark(arena, list, (vec2){domain->poiseuille_peak, 0}, domain->speed));
    for (size_t k = 0; k < sizeof device / sizeof *device && is_device(domain); k++)
        RFI_TRY(add_mark(arena, list, device[k], vec_length(device[k])));
    for (int loop = 0; loop <= domain->body_count; loop++)
        RFI_TRY(mark_loop(arena, domain, loop, list));
    return RF_OK;
}

/* A coefficient is sampled in each cell, from what the solve saw: the callback's data may have
 * changed since, as in a sweep. */
rf_status rfi_fingerprint_write(rfi_arena *arena, const rf_solution *solution, rfi_doubles *words)
{
    const rfi_spline_solution *spline = rfi_as_spline_solution(solution);
    marks list = {0};
    RFI_TRY(mark_domain(arena, solution->domain, &list));
    RFI_TRY(rfi_append_words(arena, words, list.values.count, list.values.items));
    for (rfi_coefficient which = 0; which < RFI_COEFFICIENTS; which++)
        for (size_t e = 0;
             rfi_coefficient_callback(solution->domain, which) && e < spline->basis->cells.count;
             e++) {
            const rfi_element *element = &spline->assembler->elements[e];
            const size_t i = rfi_marked_point(element);
            if (element->real_count)
                RFI_APPEND(arena, words, element->points.x[i], element->points.y[i],
                           element->marks[which].x, element->marks[which].y);
        }
    return RF_OK;
}

static rf_status check_samples(rfi_arena *scratch, const rfi_domain *domain, rfi_coefficient which,
                               size_t count, const double samples[][SAMPLE_WORDS])
{
    vec2 *points;
    double *rows, worst = 0, largest = 0;
    RFI_NEW(scratch, points, count);
    RFI_NEW(scratch, rows, 2 * count);
    for (size_t i = 0; i < count; i++)
        points[i] = (vec2){samples[i][0], samples[i][1]};
    RFI_TRY(rfi_sample_coefficient(domain, which, count, points, rows));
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
    RFI_TRY(require_match(scratch->context, same));
    const size_t callbacks = (domain->body_force != NULL) + (domain->permeability != NULL),
                 each = callbacks ? (count - own.values.count) / SAMPLE_WORDS / callbacks : 0;
    words += own.values.count;
    for (rfi_coefficient which = 0; which < RFI_COEFFICIENTS; which++)
        if (rfi_coefficient_callback(domain, which)) {
            RFI_TRY(
                check_samples(scratch, domain, which, each, (const double(*)[SAMPLE_WORDS])words));
            words += each * SAMPLE_WORDS;
        }
    return RF_OK;
}
