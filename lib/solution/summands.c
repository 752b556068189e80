/* What a functional's summands come to on a domain, and on a solution. */
#include "solution/functional.h"

#include <string.h>

/* In the domain's unit: a point of a wall that was typed to three or four digits is still on it. */
static const double SHEAR_REACH = 1e-3;

rf_status rfi_summand_marks(rfi_arena *arena, const rfi_domain *domain, const rfi_summand *summand,
                            bool **marks)
{
    return summand->piece ? rfi_domain_select(domain, arena, summand->piece, marks)
                          : rfi_opening_marks(arena, domain, summand->opening, marks);
}

rfi_load rfi_summand_motion(const rfi_domain *domain, const rfi_summand *summand)
{
    const double factor = summand->weight * rfi_force_unit(domain);
    if (summand->kind == RFI_SUM_FORCE)
        return (rfi_load){
            rfi_vector_to_local(domain, summand->component ? (vec2){0, factor} : (vec2){factor, 0}),
            0};
    const double spin = factor * domain->length;
    return (rfi_load){vec_scale(-spin, vec_left(rfi_to_local(domain, summand->point))), spin};
}

static rf_status shear_term(const rfi_domain *domain, vec2 user, rfi_point_term *term)
{
    const rfi_nearest nearest = rfi_region_nearest(&domain->region, term->point);
    const rfi_curve *curve = &domain->arcs[nearest.arc].curve;
    RFI_CHECK(domain->object.context, rfi_is_viscous(domain->equation), RF_ERROR_UNSUPPORTED,
              "only a viscous flow has a shear stress; solve one of those equations");
    RFI_REQUIRE(
        domain->object.context, nearest.distance <= SHEAR_REACH,
        "the shear is asked at (%g, %g), which is %g from the nearest wall; name a point on "
        "a wall",
        user.x, user.y, nearest.distance * domain->length);
    const vec2 tangent = rfi_curve_tangent(curve, nearest.t);
    const double unit = domain->viscosity / domain->length;
    term->point = rfi_curve_point(curve, nearest.t);
    rfi_add_gradient_weights(unit, tangent, vec_left(tangent), term);
    rfi_add_gradient_weights(unit, vec_left(tangent), tangent, term);
    return RF_OK;
}

/* Beyond the far walls of an unbounded region there are still values. */
static rf_status field_term(const rfi_domain *domain, const rfi_summand *summand,
                            rfi_point_term *term)
{
    RFI_REQUIRE(
        domain->object.context,
        rfi_domain_holds(domain, term->point) ||
            (domain->layout->extent != RFI_BOUNDED && !box_holds(domain->region.box, term->point)),
        "the point (%g, %g) is outside the fluid; move it in, or onto a wall", summand->point.x,
        summand->point.y);
    return rfi_field_weights(domain, (rf_field)summand->component, term->weights);
}

static rf_status check_bounded(const rfi_domain *domain, const rfi_point_term *term, vec2 user)
{
    const bool stress = rfi_is_viscous(domain->equation) && rfi_term_has_stress(term);
    const box2 around = box_around(term->point, RFI_VERTEX_REACH * domain->slack);
    RFI_FOR_EACH_MEETING (i, &domain->region.tree, around) {
        const int wall = domain->region.spans.items[i].arc;
        RFI_CHECK(domain->object.context,
                  !stress || !rfi_corner_is_singular(&domain->walls[wall]) ||
                      !box_holds(around, domain->arcs[wall].start),
                  RF_ERROR_INFINITE,
                  "the stress is infinite in the corner at (%g, %g); name a point beside it",
                  user.x, user.y);
    }
    return RF_OK;
}

rf_status rfi_summand_points(rfi_arena *arena, const rfi_domain *domain,
                             const rfi_summands *summands, int row, rfi_point_terms *terms)
{
    double streams = 0;
    RFI_FOR_EACH (summand, *summands) {
        if (summand->row != row || !rfi_is_at_point(summand))
            continue;
        rfi_point_term term = {rfi_to_local(domain, summand->point)};
        RFI_TRY(rfi_poll(arena->context));
        RFI_TRY(summand->kind == RFI_SUM_SHEAR ? shear_term(domain, summand->point, &term)
                                               : field_term(domain, summand, &term));
        RFI_TRY(check_bounded(domain, &term, summand->point));
        for (int k = 0; k < RFI_QUANTITIES; k++)
            term.weights[k] *= summand->weight;
        streams += term.weights[RFI_PSI];
        RFI_PUSH(arena, *terms, term);
    }
    if (streams != 0 && domain->shift_stream)
        RFI_PUSH(arena, *terms, (rfi_point_term){domain->stream_origin, {[RFI_PSI] = -streams}});
    return RF_OK;
}

/* The load that was found last. A force's two components follow one another, and share it. */
typedef struct {
    const rfi_summand *summand;
    rfi_load load;
} found_load;

static bool shares_load(const rfi_summand *summand, const rfi_summand *other)
{
    return other && summand->piece == other->piece &&
           vec_distance(summand->point, other->point) == 0;
}

static rf_status wall_value(const rf_solution *solution, const rfi_summand *summand,
                            found_load *last, double *value)
{
    RFI_SCRATCH(scratch, solution->object.context);
    bool *marks;
    RFI_TRY(rfi_summand_marks(scratch, solution->domain, summand, &marks));
    if (summand->kind == RFI_SUM_FLUX)
        return rfi_flux_through(solution, marks, value);
    if (summand->kind == RFI_SUM_PORT_PRESSURE)
        return rfi_port_pressure(solution, marks, value);
    if (!shares_load(summand, last->summand))
        RFI_TRY(rfi_load_on(solution, marks, summand->point, &last->load));
    last->summand = summand;
    *value = summand->kind == RFI_SUM_TORQUE ? last->load.torque
                                             : vec_axis(last->load.force, summand->component);
    return RF_OK;
}

rf_status rfi_summands_value(const rf_solution *solution, const rfi_summands *summands, vec2 *value)
{
    RFI_SCRATCH(scratch, solution->object.context);
    double rows[2] = {0, 0};
    found_load last = {0};
    for (int row = 0; row < summands->size; row++) {
        rfi_point_terms terms = {0};
        RFI_TRY(rfi_summand_points(scratch, solution->domain, summands, row, &terms));
        RFI_TRY(rfi_add_point_terms(solution, &terms, &rows[row]));
    }
    RFI_FOR_EACH (summand, *summands) {
        double part = 0;
        if (!rfi_is_at_point(summand))
            RFI_TRY(wall_value(solution, summand, &last, &part));
        rows[summand->row] += summand->weight * part;
    }
    *value = (vec2){rows[0], rows[1]};
    RFI_REQUIRE(scratch->context, isfinite(rows[0] + rows[1]),
                "the goal has no finite value; check that its points are in the fluid");
    return RF_OK;
}

/* Stored solutions hold keys, so this must never change. It is the finaliser of SplitMix64. */
static uint64_t mix(uint64_t hash, double word)
{
    uint64_t bits;
    memcpy(&bits, &(double){word + 0.0}, sizeof bits);
    hash = (hash ^ bits) + UINT64_C(0x9E3779B97F4A7C15);
    hash = (hash ^ hash >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    hash = (hash ^ hash >> 27) * UINT64_C(0x94D049BB133111EB);
    return hash ^ hash >> 31;
}

rf_status rfi_summands_key(const rfi_domain *domain, const rfi_summands *summands, double *key)
{
    RFI_SCRATCH(scratch, domain->object.context);
    uint64_t sum = 0;
    RFI_FOR_EACH (summand, *summands) {
        const double words[] = {summand->kind,   summand->row,     summand->component,
                                summand->weight, summand->point.x, summand->point.y};
        uint64_t hash = 0;
        bool *marks = NULL;
        for (size_t k = 0; k < sizeof words / sizeof *words; k++)
            hash = mix(hash, words[k]);
        rfi_arena_clear(scratch);
        if (!rfi_is_at_point(summand))
            RFI_TRY(rfi_summand_marks(scratch, domain, summand, &marks));
        for (int wall = 0; marks && wall < domain->wall_count; wall++)
            hash = marks[wall] ? mix(hash, wall) : hash;
        sum += hash;
    }
    *key = (double)(sum >> (64 - DBL_MANT_DIG));
    return RF_OK;
}

rf_status rfi_find_reading(const rf_solution *solution, const rfi_summands *summands,
                           const rfi_reading **reading)
{
    double key;
    *reading = NULL;
    RFI_TRY(rfi_summands_key(solution->domain, summands, &key));
    RFI_FOR_EACH (each, solution->readings)
        if (each->key == key && (!*reading || each->error < (*reading)->error))
            *reading = each;
    return RF_OK;
}

static rf_status read_value(const rf_solution *solution, const rfi_summands *summands,
                            double *values)
{
    const rfi_reading *reading;
    vec2 value;
    values[0] = values[summands->size - 1] = NAN;
    RFI_TRY(rfi_find_reading(solution, summands, &reading));
    if (reading)
        value = reading->value;
    else
        RFI_TRY(rfi_summands_value(solution, summands, &value));
    for (int row = 0; row < summands->size; row++)
        values[row] = vec_axis(value, row);
    return RF_OK;
}

rf_status rf_solution_value(const rf_solution *solution, const rf_functional *functional,
                            double *values)
{
    RFI_CONTEXT_OF(solution, context);
    RFI_REQUIRE_POINTER(context, functional);
    RFI_REQUIRE_POINTER(context, values);
    return read_value(solution, &functional->summands, values);
}

static rf_status read_piece(const rf_solution *solution, rfi_summand_kind kind,
                            const rf_geometry *piece, double *value)
{
    RFI_REQUIRE_POINTER(solution->object.context, piece);
    rfi_summand summand = {kind, .weight = 1, .piece = (rf_geometry *)piece};
    return read_value(solution, &(rfi_summands){1, 1, &summand}, value);
}

rf_status rf_solution_flux(const rf_solution *solution, const rf_geometry *piece, double *flux)
{
    RFI_CONTEXT_OF(solution, context);
    RFI_REQUIRE_POINTER(context, flux);
    return read_piece(solution, RFI_SUM_FLUX, piece, flux);
}

rf_status rf_solution_port_pressure(const rf_solution *solution, const rf_geometry *piece,
                                    double *pressure)
{
    RFI_CONTEXT_OF(solution, context);
    RFI_REQUIRE_POINTER(context, pressure);
    return read_piece(solution, RFI_SUM_PORT_PRESSURE, piece, pressure);
}
