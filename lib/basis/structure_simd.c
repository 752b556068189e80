/* The structure at points. Close to a wall, pieces are folded in one at a time with the
 * denominators cleared, so that the result holds on the boundary too: with theta = W g / (W g +
 * omega^2),
 *
 *     W <- W (1 - theta),    G <- G + theta (psi_j - G).
 *
 * At a distance r from a corner theta bends as 1 / r^2, and would magnify the rounding of G and chi
 * by as much. So each is carried as its small difference from the value on the nearest wall. */
#include "basis/slip_weight.h"
#include "basis/weight_sums.h"
#include "basis/well_modes.h"

/* The pieces are evaluated again for each group of WELL_GROUP wells. */
enum { STORED = 6 * LANES, BATCH = 128, WELL_GROUP = 8 };

/* Where W is over the first, the plain sums are accurate. W itself loses nothing until the second,
 * where its derivatives may overflow. */
static const double CLEAR_OF_WALLS = 1e-6, CLEAR_OF_OVERFLOW = 1e-30;

/* Where W is under this, a point may be near a corner. */
static const double NEAR_WALL = 1e-7;

/* A chi over this is the largest, as they sum to at most 1; rounding cannot put two over it. */
static const double DOMINANT = 0.6;

typedef struct {
    jet base, deviation;
} lift_parts;

RFI_INLINE void fold_data(lift_parts *lift, jet theta, jet rest, jet data)
{
    const lane_mask takes_over = theta.f > 0.5;
    const jet step =
        jet_mul(jet_select(takes_over, jet_scale(-1, rest), theta), jet_sub(data, lift->base));
    lift->deviation = jet_add(jet_mul(rest, lift->deviation), step);
    lift->base = jet_select(takes_over, data, lift->base);
}

static inline double *chi_at(const rfi_structure_fields *fields, int slot, size_t point)
{
    return fields->chi + 6 * fields->stride * slot + point;
}

/* The chi that is nearly 1 becomes 1 less all the other shares. */
static void complement_largest(const rfi_structure_fields *fields, size_t point, jet others)
{
    for (int slot = 0; slot < fields->chi_count; slot++) {
        const jet chi = jet_load(chi_at(fields, slot, point), fields->stride);
        others = jet_add(others, jet_select(chi.f > DOMINANT, jet_constant(0), chi));
    }
    for (int slot = 0; slot < fields->chi_count; slot++) {
        const jet chi = jet_load(chi_at(fields, slot, point), fields->stride);
        jet_store(chi_at(fields, slot, point), fields->stride,
                  jet_select(chi.f > DOMINANT, jet_shift(jet_scale(-1, others), 1), chi));
    }
}

/* A piece's share is its theta times the 1 - theta of every later piece. */
static void share_out(const rfi_live_pieces *live, const rfi_structure_fields *fields, size_t point,
                      bool near_wall)
{
    jet remaining = jet_constant(1), unowned = jet_constant(0);
    for (int slot = 0; slot < fields->chi_count; slot++)
        jet_store(chi_at(fields, slot, point), fields->stride, jet_constant(0));
    for (size_t k = live->count; k-- > 0;) {
        const double *stored = fields->scratch + 2 * k * STORED;
        if (lanes_sum(lanes_load(stored)) == 0)
            continue;
        const jet share = jet_mul(remaining, jet_load(stored, LANES));
        remaining = jet_mul(remaining, jet_load(stored + STORED, LANES));
        if (live->items[k].slot < 0) {
            unowned = jet_add(unowned, share);
            continue;
        }
        double *chi = chi_at(fields, live->items[k].slot, point);
        jet_store(chi, fields->stride, jet_add(jet_load(chi, fields->stride), share));
    }
    if (near_wall)
        complement_largest(fields, point, jet_add(unowned, remaining));
}

RFI_INLINE jet background_stream(const rfi_domain *domain, lanes y)
{
    const double speed = domain->layout->extent == RFI_PLANE ? domain->stream.x : 0;
    return jet_linear(speed * y, 0, speed);
}

RFI_INLINE double wall_level(const rfi_trace *trace, const rfi_structure_fields *fields)
{
    return trace->offset +
           (fields->constants && trace->constant >= 0 ? fields->constants[trace->constant] : 0);
}

RFI_INLINE const rfi_trace *trace_of(const rfi_domain *domain, const rfi_piece *piece,
                                     const rfi_structure_fields *fields)
{
    return fields->traces ? &fields->traces[piece->wall] : rfi_piece_trace(domain, piece);
}

typedef struct {
    jet theta, rest; /* the piece's share, and what it leaves of the earlier ones' */
} folding;

RFI_INLINE folding fold_weight(const piece_values *values, jet *weight)
{
    const jet faded = values->fades ? jet_mul(*weight, values->factor) : *weight;
    const jet inverse = jet_inverse(jet_shift(jet_add(faded, values->square), 1e-80));
    const jet rest = jet_mul(jet_shift(values->square, 1e-80), inverse);
    *weight = jet_mul(*weight, rest);
    return (folding){jet_mul(faded, inverse), rest};
}

static void fold_pieces(const rfi_structure *structure, const rfi_live_pieces *live, size_t point,
                        const double *x, const double *y, const rfi_structure_fields *fields)
{
    const rfi_domain *domain = structure->domain;
    const lanes px = lanes_load(x + point), py = lanes_load(y + point);
    jet weight = jet_constant(structure->background);
    lift_parts lift = {background_stream(domain, py), jet_constant(0)};
    for (size_t k = 0; k < live->count; k++) {
        const rfi_piece *piece = &structure->pieces.items[live->items[k].piece];
        const rfi_trace *trace = trace_of(domain, piece, fields);
        const rfi_curve *curve = &domain->arcs[piece->wall].curve;
        piece_values values;
        if (!evaluate_piece(piece, curve, px, py, &values)) {
            if (fields->chi_count)
                lanes_store(fields->scratch + 2 * k * STORED, lanes_of(0));
            continue;
        }
        const folding step = fold_weight(&values, &weight);
        if (fields->lift)
            fold_data(
                &lift, step.theta, step.rest,
                jet_shift(wall_data(trace, curve, &values, px, py), wall_level(trace, fields)));
        if (fields->chi_count) {
            jet_store(fields->scratch + 2 * k * STORED, LANES, step.theta);
            jet_store(fields->scratch + (2 * k + 1) * STORED, LANES, step.rest);
        }
    }
    jet_store(fields->weight + point, fields->stride, weight);
    if (fields->lift)
        jet_store(fields->lift + point, fields->stride, jet_add(lift.base, lift.deviation));
    if (fields->chi_count)
        share_out(live, fields, point, lanes_sum(lanes_max(NEAR_WALL - weight.f, lanes_of(0))) > 0);
}

static void sum_pieces(const rfi_structure *structure, const rfi_live_pieces *live, summation to,
                       const rfi_structure_fields *fields)
{
    const rfi_domain *domain = structure->domain;
    const double background = 1 / structure->background;
    for (size_t point = to.first; point < to.last; point += LANES) {
        jet_store(to.weights + point, to.stride, jet_constant(background));
        if (to.data)
            jet_store(to.data + point, to.stride,
                      jet_scale(background, background_stream(domain, lanes_load(to.y + point))));
        for (int slot = 0; slot < fields->chi_count; slot++)
            jet_store(chi_at(fields, slot, point), to.stride, jet_constant(0));
    }
    for (const rfi_live_piece *own = live->items; own < live->items + live->count; own++) {
        to.piece = &structure->pieces.items[own->piece];
        to.trace = trace_of(domain, to.piece, fields);
        to.curve = &domain->arcs[to.piece->wall].curve;
        to.shares = fields->chi_count && own->slot >= 0 ? chi_at(fields, own->slot, 0) : NULL;
        to.level = wall_level(to.trace, fields);
        sum_piece(&to);
    }
}

RFI_INLINE void multiply_in_place(double *field, size_t stride, jet factor)
{
    jet_store(field, stride, jet_mul(factor, jet_load(field, stride)));
}

static void evaluate_walls(const rfi_structure *structure, const rfi_live_pieces *live,
                           size_t count, const double *x, const double *y,
                           const rfi_structure_fields *fields)
{
    const size_t stride = fields->stride;
    for (size_t first = 0; first < count; first += BATCH) {
        const size_t last = first + BATCH < count ? first + BATCH : count;
        sum_pieces(structure, live,
                   (summation){.x = x,
                               .y = y,
                               .first = first,
                               .last = last,
                               .stride = stride,
                               .weights = fields->weight,
                               .data = fields->lift},
                   fields);
        const double least = fields->lift || fields->chi_count ? CLEAR_OF_WALLS : CLEAR_OF_OVERFLOW;
        for (size_t point = first; point < last; point += LANES) {
            const jet weight = jet_inverse(jet_load(fields->weight + point, stride));
            if (lanes_any(~(weight.f > least))) {
                fold_pieces(structure, live, point, x, y, fields);
                continue;
            }
            jet_store(fields->weight + point, stride, weight);
            if (fields->lift)
                multiply_in_place(fields->lift + point, stride, weight);
            for (int slot = 0; slot < fields->chi_count; slot++)
                multiply_in_place(chi_at(fields, slot, point), stride, weight);
        }
    }
}

static void add_well_mode(const rfi_domain *domain, size_t well, jet mode, size_t point,
                          const rfi_structure_fields *fields)
{
    if (fields->lift)
        accumulate(fields->lift + point, fields->stride,
                   jet_scale(fields->flows ? fields->flows[well]
                                           : rfi_well_flow(domain, fields->constants, well),
                             mode));
    for (int k = 0; k < domain->free_wells && fields->with_wells; k++)
        if (rfi_well_share(domain, well, k))
            accumulate(chi_at(fields, fields->chi_count - domain->free_wells + k, point),
                       fields->stride, jet_scale(rfi_well_share(domain, well, k), mode));
}

static void fold_wells(const rfi_structure *structure, const rfi_live_pieces *live, size_t first,
                       size_t point, lanes x, lanes y, const rfi_structure_fields *fields)
{
    const rfi_domain *domain = structure->domain;
    const rfi_well *wells = domain->wells.items + first;
    const size_t left = domain->wells.count - first, count = left < WELL_GROUP ? left : WELL_GROUP;
    jet weight = jet_constant(structure->background), angles[WELL_GROUP];
    lift_parts modes[WELL_GROUP];
    for (size_t k = 0; k < count; k++) {
        angles[k] = turn_about(domain, wells[k].center, x, y);
        modes[k] = (lift_parts){angles[k], jet_constant(0)};
    }
    RFI_FOR_EACH (own, *live) {
        const rfi_piece *piece = &structure->pieces.items[own->piece];
        const rfi_bearing *bearings =
            structure->bearings + piece->wall * domain->wells.count + first;
        piece_values values;
        if (!evaluate_piece(piece, &domain->arcs[piece->wall].curve, x, y, &values))
            continue;
        const folding step = fold_weight(&values, &weight);
        for (size_t k = 0; k < count; k++)
            fold_data(&modes[k], step.theta, step.rest,
                      turn_beside(piece, &values, &bearings[k], wells[k].center, angles[k], x, y));
    }
    for (size_t k = 0; k < count; k++)
        add_well_mode(domain, first + k, jet_add(modes[k].base, modes[k].deviation), point, fields);
}

void RFI_KERNEL(rfi_structure_evaluate)(const rfi_structure *structure, const rfi_live_pieces *live,
                                        size_t count, const double *x, const double *y,
                                        const rfi_structure_fields *fields)
{
    const rfi_domain *domain = structure->domain;
    const size_t wells = fields->lift || fields->with_wells ? domain->wells.count : 0;
    if (!domain->has_slip || fields->lift || fields->chi_count)
        evaluate_walls(structure, live, count, x, y, fields);
    for (size_t point = 0; point < count && (domain->has_slip || wells); point += LANES) {
        const lanes px = lanes_load(x + point), py = lanes_load(y + point);
        if (domain->has_slip)
            jet_store(fields->weight + point, fields->stride, slip_weight(structure, live, px, py));
        for (size_t first = 0; first < wells; first += WELL_GROUP)
            fold_wells(structure, live, first, point, px, py, fields);
    }
}
