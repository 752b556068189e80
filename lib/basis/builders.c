/* The public builders: the choice of knots or of a local grid. */
#include "basis/bspline.h"

/* Graded knots are found by marching in steps of a part of a cell, as its size changes on the way.
 */
enum { MAX_TENSOR_CELLS = 4000000, STEPS_A_CELL = 4 };

/* The least degrees that give a continuous velocity. */
enum { LEAST_TENSOR_DEGREE = 2, LEAST_LOCAL_DEGREE = 3 };

/* What a builder of a tensor product was given; each uses its own members. */
typedef struct request {
    int degree;
    rf_status (*place_knots)(rfi_arena *scratch, const rfi_domain *domain,
                             const struct request *wanted, int axis, rfi_doubles *knots);
    rfi_domain_options options;
    size_t counts[2];
    const double *given[2];
    double finest, coarsest, growth;
} request;

static rf_status check_size(rf_context *context, double along, double across)
{
    RFI_CHECK(context, along * across <= MAX_TENSOR_CELLS, RF_ERROR_LIMIT,
              "the grid would have %.3g cells; the limit is %d", along * across, MAX_TENSOR_CELLS);
    return RF_OK;
}

static rf_status uniform_knots(rfi_arena *scratch, const rfi_domain *domain, const request *wanted,
                               int axis, rfi_doubles *knots)
{
    const double low = vec_axis(domain->region.box.low, axis),
                 high = vec_axis(domain->region.box.high, axis);
    for (size_t i = 0; i < wanted->counts[axis]; i++)
        RFI_PUSH(scratch, *knots, low + (high - low) * (double)i / (double)wanted->counts[axis]);
    RFI_PUSH(scratch, *knots, high);
    return RF_OK;
}

/* The distance along an axis to the nearest body, curved wall or singular corner. */
static double feature_distance(const rfi_domain *domain, int axis, double coordinate)
{
    double least = INFINITY;
    RFI_FOR_EACH (span, domain->region.spans) {
        const rfi_wall *wall = &domain->walls[span->arc];
        const bool whole = wall->loop > 0 || span->curve->kind != RFI_CURVE_LINE;
        const box2 box = whole ? rfi_span_box(span) : box_around(span->start, 0);
        if (whole || rfi_corner_is_singular(wall))
            least = lesser(least, greater(0, greater(vec_axis(box.low, axis) - coordinate,
                                                     coordinate - vec_axis(box.high, axis))));
    }
    return least;
}

/* Marches across in steps, then spreads a whole number of cells evenly over them. */
static rf_status graded_knots(rfi_arena *scratch, const rfi_domain *domain, const request *wanted,
                              int axis, rfi_doubles *knots)
{
    const double high = vec_axis(domain->region.box.high, axis);
    rfi_doubles marks = {0};
    double at = vec_axis(domain->region.box.low, axis), step = 0;
    while (at < high) {
        RFI_TRY(check_size(scratch->context, (double)marks.count, 1));
        RFI_PUSH(scratch, marks, at);
        const double distance = feature_distance(domain, axis, at) * domain->length;
        const double grown =
            isinf(distance) ? wanted->coarsest : wanted->finest + log(wanted->growth) * distance;
        step = lesser(grown, wanted->coarsest) / (STEPS_A_CELL * domain->length);
        at += step;
    }
    RFI_PUSH(scratch, marks, at);
    const double steps = (double)marks.count - 1 - (at - high) / step;
    const int cells = (int)greater(1, ceil(steps / STEPS_A_CELL - RFI_WHOLE));
    for (int i = 0; i < cells; i++) {
        const double place = steps * i / cells, *mark = marks.items + (size_t)place;
        RFI_PUSH(scratch, *knots, mark[0] + (place - floor(place)) * (mark[1] - mark[0]));
    }
    RFI_PUSH(scratch, *knots, high);
    return RF_OK;
}

static rf_status given_knots(rfi_arena *scratch, const rfi_domain *domain, const request *wanted,
                             int axis, rfi_doubles *knots)
{
    const double *given = wanted->given[axis], origin = vec_axis(domain->frame.shift, axis);
    const size_t count = wanted->counts[axis];
    const char name = axis ? 'y' : 'x';
    int repeats = 0;
    for (size_t i = 0; i < count; i++) {
        RFI_REQUIRE(scratch->context, isfinite(given[i]) && (i == 0 || given[i] >= given[i - 1]),
                    "knots_%c[%zu] is %g; knots must be finite and ascending", name, i, given[i]);
        const double local = (given[i] - origin) / domain->length;
        repeats = i && local == knots->items[knots->count - 1] ? repeats + 1 : 1;
        if (repeats > 1 && (given[i] == given[0] || given[i] == given[count - 1]))
            continue;
        RFI_REQUIRE(scratch->context, repeats < wanted->degree || repeats == 1,
                    "the knot %c = %g stands %d times; the velocity would jump there, so the most "
                    "is degree - 1",
                    name, given[i], repeats);
        RFI_PUSH(scratch, *knots, local);
    }
    const double low = vec_axis(domain->region.box.low, axis),
                 high = vec_axis(domain->region.box.high, axis);
    RFI_REQUIRE(scratch->context,
                knots->count > 1 && knots->items[0] <= low + domain->slack &&
                    knots->items[knots->count - 1] >= high - domain->slack,
                "knots_%c run from %g to %g; they must span the fluid, from %g to %g", name,
                given[0], given[count - 1], origin + low * domain->length,
                origin + high * domain->length);
    return RF_OK;
}

static rf_status create_tensor(const rf_problem *problem, const request *wanted, rf_basis **basis)
{
    rf_context *context = problem->object.context;
    RFI_OWNED rfi_structure *structure = NULL;
    RFI_SCRATCH(scratch, context);
    rfi_doubles knots[2] = {0};
    RFI_TRY(check_size(context, (double)wanted->counts[0], (double)wanted->counts[1]));
    RFI_TRY(rfi_basis_prepare(problem, wanted->degree, LEAST_TENSOR_DEGREE, wanted->options,
                              &structure));
    for (int axis = 0; axis < 2; axis++)
        RFI_TRY(wanted->place_knots(scratch, structure->domain, wanted, axis, &knots[axis]));
    RFI_TRY(check_size(context, (double)knots[0].count - 1, (double)knots[1].count - 1));
    return rfi_basis_create_bspline(structure, wanted->degree, knots, basis);
}

rf_status rf_basis_create_uniform(const rf_problem *problem, int degree, size_t cells_along,
                                  size_t cells_across, rf_basis **basis)
{
    RFI_CREATE_FROM(problem, context, basis);
    RFI_REQUIRE(context, cells_along && cells_across,
                "the grid is %zu by %zu; it needs a cell each way", cells_along, cells_across);
    const request wanted = {degree, uniform_knots, .counts = {cells_along, cells_across}};
    return create_tensor(problem, &wanted, basis);
}

rf_status rf_basis_create_graded(const rf_problem *problem, int degree, double finest,
                                 double coarsest, double growth, rf_basis **basis)
{
    RFI_CREATE_FROM(problem, context, basis);
    RFI_REQUIRE_POSITIVE(context, finest);
    RFI_REQUIRE(context, coarsest >= finest && isfinite(coarsest),
                "coarsest is %g; it must be finite, and at least finest", coarsest);
    RFI_REQUIRE(context, growth >= 1 && growth <= 4, "growth is %g; it must be from 1 to 4",
                growth);
    const request wanted = {degree, graded_knots, .finest = finest, .coarsest = coarsest,
                            .growth = growth};
    return create_tensor(problem, &wanted, basis);
}

rf_status rf_basis_create_knots(const rf_problem *problem, int degree, size_t count_x,
                                const double *knots_x, size_t count_y, const double *knots_y,
                                rf_basis **basis)
{
    RFI_CREATE_FROM(problem, context, basis);
    RFI_REQUIRE(context, count_x >= 2 && count_y >= 2,
                "there are %zu and %zu knots; each axis needs at least 2", count_x, count_y);
    RFI_REQUIRE_POINTER(context, knots_x);
    RFI_REQUIRE_POINTER(context, knots_y);
    const request wanted = {degree, given_knots, .options.user_axes = true,
                            .counts = {count_x, count_y}, .given = {knots_x, knots_y}};
    return create_tensor(problem, &wanted, basis);
}

static rf_status create_local(const rf_problem *problem, rfi_grading grading, double reach,
                              rf_basis **basis)
{
    rf_context *context = problem->object.context;
    RFI_REQUIRE(context, grading.resolution >= 0.1 && grading.resolution <= 1000,
                "resolution is %g; it must be from 0.1 to 1000", grading.resolution);
    RFI_REQUIRE(context, grading.corner_layers >= 0 && grading.corner_layers <= 20,
                "corner_layers is %d; it must be from 0 to 20", grading.corner_layers);
    const rfi_domain_options options = {.reach_upstream = reach, .reach_downstream = reach};
    RFI_OWNED rfi_structure *structure = NULL;
    RFI_SCRATCH(scratch, context);
    rfi_cut_rule rule;
    rfi_grid grid;
    RFI_TRY(rfi_basis_prepare(problem, grading.degree, LEAST_LOCAL_DEGREE, options, &structure));
    RFI_TRY(rfi_cut_rule_build(scratch, structure->domain, &rule));
    RFI_TRY(rfi_grid_from_geometry(scratch, structure->domain, &rule, grading, &grid));
    return rfi_basis_create_hermite(structure, &grid, basis);
}

rf_status rf_basis_create_local(const rf_problem *problem, int degree, double resolution,
                                int corner_layers, rf_basis **basis)
{
    RFI_BEGIN_CREATE(problem, problem->object.context, basis);
    return create_local(problem, (rfi_grading){degree, resolution, RFI_GROWTH, corner_layers}, 0,
                        basis);
}

rf_status rf_basis_create_hp(const rf_problem *problem, int degree, double resolution,
                             double growth, int corner_layers, double reach, rf_basis **basis)
{
    RFI_CREATE_FROM(problem, context, basis);
    const rfi_extent extent = problem->layout->extent;
    const double farthest = extent == RFI_PLANE ? 1e9 : 1e3;
    RFI_REQUIRE(context, growth >= 0.5 && growth <= 10, "growth is %g; it must be from 0.5 to 10",
                growth);
    RFI_REQUIRE(context, extent != RFI_BOUNDED || reach == 0,
                "reach is %g; it must be 0 in a bounded region", reach);
    RFI_REQUIRE(context, extent == RFI_BOUNDED || (reach >= 1 && reach <= farthest),
                "reach is %g; in this unbounded region it must be from 1 to %g", reach, farthest);
    return create_local(problem, (rfi_grading){degree, resolution, growth, corner_layers, true},
                        reach, basis);
}
