/* Near a target the panel is cut into pieces that grow fourfold from its nearest point, so that on
 * each the kernels are analytic in an ellipse of parameter 3, and 16 points reach rounding. */
#include "bem/rule.h"

#include "core/legendre.h"

enum { PIECE_POINTS = 16, GROWTH = 4, FLATTENING_POWER = 8 };

/* 31 pieces on each side reach from here to 1, and fit the room. */
static const double LEAST_CLEARANCE = 1e-18;

/* The share of the panel round a target on it that is left to the substitution s = u^8. */
static const double SINGULAR_SHARE = 1e-5;

rfi_bem_rule rfi_bem_far_rule(const rf_context *context, const rfi_bem_panel *panel)
{
    const rfi_gauss_rule *gauss = &context->gauss.rule[RFI_BEM_FAR_POINTS];
    return (rfi_bem_rule){RFI_BEM_FAR_POINTS, gauss->node, gauss->weight, panel->x, panel->y};
}

void rfi_bem_weigh_polynomials(const rf_context *context,
                               double weights[RFI_BEM_MAX_ORDER][RFI_BEM_FAR_POINTS])
{
    const rfi_gauss_rule *gauss = &context->gauss.rule[RFI_BEM_FAR_POINTS];
    for (int i = 0; i < RFI_BEM_FAR_POINTS; i++)
        weights[0][i] = gauss->weight[i];
    for (int k = 1; k < RFI_BEM_MAX_ORDER; k++)
        for (int i = 0; i < RFI_BEM_FAR_POINTS; i++)
            weights[k][i] = RFI_LEGENDRE_STEP(2 - 1.0 / k, 1 - 1.0 / k, 2 * gauss->node[i] - 1,
                                              weights[k - 1][i], k > 1 ? weights[k - 2][i] : 0);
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
        to = lesser(GROWTH * to, to + 0.6); /* longer pieces would not resolve the series */
    }
    return count;
}

rfi_bem_rule rfi_bem_rule_for(const rf_context *context, const rfi_bem_panel *panel,
                              const rfi_bem_target *target, rfi_bem_room *room)
{
    const vec2 away = rfi_bem_seen_from(target, panel->middle);
    if (vec_dot(away, away) > square((panel->cut.power > 1 ? 1.5 : 1) * panel->length)) {
        rfi_bem_rule rule = rfi_bem_far_rule(context, panel);
        rule.target = rfi_bem_seen_from(target, panel->ends[0]);
        return rule;
    }
    const rfi_gauss_rule *gauss = &context->gauss.rule[PIECE_POINTS];
    rfi_bem_rule rule = {0, room->s, room->weight, room->x, room->y};
    const double center = rfi_bem_project(panel, target, &rule.target),
                 clearance = rfi_bem_clearance(panel, center, rule.target);
    const bool singular = clearance == 0;
    const double first =
        clamp(singular ? SINGULAR_SHARE * (panel->cut.power > 1 ? center : 1) : clearance,
              LEAST_CLEARANCE, 0.5);
    rule.count = add_side(gauss, -center, first, singular, room, 0);
    rule.count = add_side(gauss, 1 - center, first, singular, room, rule.count);
    RFI_DISPATCH(context, rfi_bem_place)(panel, center, rule.count, room->s, room->x, room->y);
    return rule;
}
