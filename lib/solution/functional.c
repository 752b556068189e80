/* Makes functionals. */
#include "solution/functional.h"

/* Each point costs a look at the structure on every level. */
enum { MAX_SUMMANDS = 1000000 };

static rf_status check_count(rf_context *context, size_t count)
{
    RFI_CHECK(context, count <= MAX_SUMMANDS, RF_ERROR_LIMIT,
              "the functional has %zu terms, and the limit is %d; use a coarser rule", count,
              MAX_SUMMANDS);
    return RF_OK;
}

static rf_status create(rf_context *context, rfi_summands summands, rf_functional **functional)
{
    RFI_OWNED rf_functional *made = NULL;
    RFI_ASSIGN(made, rfi_object_create(context, sizeof *made, NULL));
    made->summands = summands;
    RFI_COPY(&made->object.arena, made->summands.items, summands.items, summands.count);
    for (size_t i = 0; i < summands.count; i++) {
        RFI_REQUIRE(context, isfinite(summands.items[i].weight),
                    "a weight is %g; it must be finite", summands.items[i].weight);
        const double x = summands.items[i].point.x, y = summands.items[i].point.y;
        RFI_REQUIRE_COORDINATE(context, x);
        RFI_REQUIRE_COORDINATE(context, y);
        if (summands.items[i].piece)
            RFI_HOLD(made, made->summands.items[i].piece, summands.items[i].piece);
    }
    return RFI_HAND_OVER(made, functional);
}

/* The second row of a pair is the next component. */
static rf_status create_plain(rf_context *context, int size, rfi_summand summand,
                              rf_functional **functional)
{
    RFI_BEGIN_CREATE(context, context, functional);
    summand.weight = 1;
    rfi_summand rows[2] = {summand, summand};
    rows[1].row = 1;
    rows[1].component++;
    return create(context, (rfi_summands){size, (size_t)size, rows}, functional);
}

static rf_status on_piece(const rf_geometry *piece, rfi_summand_kind kind, vec2 about,
                          rf_functional **functional)
{
    RFI_CREATE_FROM(piece, context, functional);
    return create_plain(context, kind == RFI_SUM_FORCE ? 2 : 1,
                        (rfi_summand){kind, .point = about, .piece = (rf_geometry *)piece},
                        functional);
}

rf_status rf_functional_force(const rf_geometry *piece, rf_functional **functional)
{
    return on_piece(piece, RFI_SUM_FORCE, (vec2){0, 0}, functional);
}

rf_status rf_functional_torque(const rf_geometry *piece, double about_x, double about_y,
                               rf_functional **functional)
{
    return on_piece(piece, RFI_SUM_TORQUE, (vec2){about_x, about_y}, functional);
}

rf_status rf_functional_flux(const rf_geometry *piece, rf_functional **functional)
{
    return on_piece(piece, RFI_SUM_FLUX, (vec2){0, 0}, functional);
}

rf_status rf_functional_port_pressure(const rf_geometry *piece, rf_functional **functional)
{
    return on_piece(piece, RFI_SUM_PORT_PRESSURE, (vec2){0, 0}, functional);
}

rf_status rf_functional_pressure(rf_context *context, double x, double y,
                                 rf_functional **functional)
{
    return rf_functional_sum(context, RF_FIELD_PRESSURE, 1, &x, &y, &(double){1}, functional);
}

rf_status rf_functional_velocity(rf_context *context, double x, double y,
                                 rf_functional **functional)
{
    return create_plain(
        context, 2, (rfi_summand){RFI_SUM_FIELD, .component = RF_FIELD_VELOCITY_X, .point = {x, y}},
        functional);
}

rf_status rf_functional_shear(rf_context *context, double x, double y, rf_functional **functional)
{
    return create_plain(context, 1, (rfi_summand){RFI_SUM_SHEAR, .point = {x, y}}, functional);
}

rf_status rf_functional_sum(rf_context *context, rf_field field, size_t count, const double *x,
                            const double *y, const double *weights, rf_functional **functional)
{
    RFI_BEGIN_CREATE(context, context, functional);
    RFI_REQUIRE(context,
                RFI_IS_ONE_OF(field, RF_FIELD_STREAM, RF_FIELD_VELOCITY_X, RF_FIELD_VELOCITY_Y,
                              RF_FIELD_VORTICITY, RF_FIELD_PRESSURE, RF_FIELD_SCALAR,
                              RF_FIELD_GRADIENT_X, RF_FIELD_GRADIENT_Y),
                "field is %d, which is no linear field; use the velocity's components in place of "
                "the speed or the pressure coefficient",
                (int)field);
    RFI_REQUIRE(context, count > 0, "count is 0; a sum needs at least one point");
    RFI_REQUIRE_ARRAY(context, x, count);
    RFI_REQUIRE_ARRAY(context, y, count);
    RFI_REQUIRE_ARRAY(context, weights, count);
    RFI_TRY(check_count(context, count));
    RFI_SCRATCH(scratch, context);
    rfi_summands sum = {1, count};
    RFI_NEW_RAW(scratch, sum.items, count);
    for (size_t i = 0; i < count; i++)
        sum.items[i] = (rfi_summand){RFI_SUM_FIELD, 0, (int)field, weights[i], {x[i], y[i]}};
    return create(context, sum, functional);
}

/* Appends the summands of one row, or with -1 of all. */
static void append(const rfi_summands *from, int row, double weight, rfi_summands *to)
{
    RFI_FOR_EACH (summand, *from)
        if (row < 0 || summand->row == row) {
            rfi_summand *added = &to->items[to->count++];
            *added = *summand;
            added->weight *= weight;
            added->row = row < 0 ? summand->row : 0;
        }
}

rf_status rf_functional_combine(const rf_functional *first, double first_weight,
                                const rf_functional *second, double second_weight,
                                rf_functional **functional)
{
    RFI_CREATE_FROM(first, context, functional);
    RFI_REQUIRE(context, !second || second->summands.size == first->summands.size,
                "a pair and a number cannot be added; take a component of the pair");
    RFI_SCRATCH(scratch, context);
    const size_t count = first->summands.count + (second ? second->summands.count : 0);
    rfi_summands sum = {first->summands.size};
    RFI_TRY(check_count(context, count));
    RFI_NEW_RAW(scratch, sum.items, count);
    append(&first->summands, -1, first_weight, &sum);
    if (second)
        append(&second->summands, -1, second_weight, &sum);
    return create(context, sum, functional);
}

rf_status rf_functional_component(const rf_functional *pair, size_t index,
                                  rf_functional **functional)
{
    RFI_CREATE_FROM(pair, context, functional);
    RFI_REQUIRE(context, pair->summands.size == 2, "a number has no components; only a pair has");
    RFI_REQUIRE(context, index < 2, "index is %zu; a pair has the components 0 and 1", index);
    RFI_SCRATCH(scratch, context);
    rfi_summands row = {1};
    RFI_NEW_RAW(scratch, row.items, pair->summands.count);
    append(&pair->summands, (int)index, 1, &row);
    return create(context, row, functional);
}

size_t rf_functional_size(const rf_functional *functional)
{
    return functional ? (size_t)functional->summands.size : 0;
}

void rf_functional_release(rf_functional *functional)
{
    rfi_release(functional);
}
