/* Near a target the panel is cut into pieces that grow fourfold from its nearest point, so that on
 * each the kernels are analytic in an ellipse of parameter 3, and 16 points reach rounding. */
#include "panels/rule.h"

#include "core/legendre.h"

#include <string.h>

enum { PIECE_POINTS = 16, GROWTH = 4, FLATTENING_POWER = 8 };

/* 31 pieces on each side reach from here to 1, and fit the room. */
static const double LEAST_CLEARANCE = 1e-18;

/* The share of the panel round a target on it that is left to the substitution s = u^8. */
static const double SINGULAR_SHARE = 1e-5;

/* Of a panel. Longer pieces would not resolve the series. */
static const double LONGEST_FIRST_PIECE = 0.5, LONGEST_PIECE = 0.6;

rfi_bem_weights rfi_bem_weigh_polynomials(const rf_context *context)
{
    const rfi_gauss_rule *gauss = &context->gauss.rule[RFI_BEM_FAR_POINTS];
    rfi_bem_weights weights;
    memcpy(weights.of[0], gauss->weight, sizeof weights.of[0]);
    for (int k = 1; k < RFI_BEM_MAX_ORDER; k++)
        for (int i = 0; i < RFI_BEM_FAR_POINTS; i++)
            weights.of[k][i] =
                RFI_LEGENDRE_STEP(2 - 1.0 / k, 1 - 1.0 / k, 2 * gauss->node[i] - 1,
                                  weights.of[k - 1][i], k > 1 ? weights.of[k - 2][i] : 0);
    return weights;
}

/* The first value is taken out, so that a constant leaves no rounding in the higher terms. */
void rfi_bem_analyse(const rfi_bem_weights *weights, const double *values, int order, double *terms)
{
    for (int k = 0; k < order; k++) {
        double sum = 0;
        for (int i = 0; i < RFI_BEM_FAR_POINTS; i++)
            sum += weights->of[k][i] * (values[i] - values[0]);
        terms[k] = k ? (2 * k + 1) * sum : values[0] + sum;
    }
}

static size_t add_piece(const rfi_gauss_rule *gauss, double from, double to, bool singular,
                        rfi_bem_room *room, size_t count)
{
    for (int i = 0; i < PIECE_POINTS; i++, count++) {
        const double u = gauss->node[i], squeeze = singular ? u * square(u * u * u) : 1;
        room->s[count] = from + (to - from) * u * squeeze;
        room->weight[count] =
            fabs(to - from) * gauss->weight[i] * (singular ? FLATTENING_POWER * squeeze : 1);
    }
    return count;
}

/* Covers the steps from 0 to `span`, which may be negative. */
static size_t add_side(const rfi_gauss_rule *gauss, double span, double first, bool singular,
                       rfi_bem_room *room, size_t count)
{
    double from = 0, to = first;
    while (from < fabs(span)) {
        to = lesser(to, fabs(span));
        count = add_piece(gauss, copysign(from, span), copysign(to, span), singular && from == 0,
                          room, count);
        from = to;
        to = lesser(GROWTH * to, to + LONGEST_PIECE);
    }
    return count;
}

void rfi_bem_near_rule(const rf_context *context, const rfi_bem_panel *panel,
                       const rfi_bem_target *target, rfi_bem_room *room, rfi_bem_rule *rule)
{
    const rfi_gauss_rule *gauss = &context->gauss.rule[PIECE_POINTS];
    *rule = (rfi_bem_rule){0, room->s, room->weight, room->x, room->y};
    const double center = rfi_bem_project(panel, target, &rule->target),
                 clearance = rfi_bem_clearance(panel, center, rule->target);
    const bool singular = clearance == 0;
    const double first =
        clamp(singular ? SINGULAR_SHARE * (panel->cut.power > 1 ? center : 1) : clearance,
              LEAST_CLEARANCE, LONGEST_FIRST_PIECE);
    rule->count = add_side(gauss, -center, first, singular, room, 0);
    rule->count = add_side(gauss, 1 - center, first, singular, room, rule->count);
    RFI_CALL(context, rfi_bem_place, panel, center, rule->count, room->s, room->x, room->y);
}

void rfi_bem_lump_panel(const rf_context *context, const rfi_bem_panel *panel, const double *terms,
                        rfi_bem_lumps *lumps)
{
    rfi_bem_rule rule;
    rfi_bem_far_rule(context, panel, &(rfi_bem_target){0}, &rule);
    RFI_CALL(context, rfi_bem_lump, &rule, panel->cut.order, terms, lumps->x, lumps->y);
}
