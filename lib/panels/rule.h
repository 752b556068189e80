/* Quadrature on a panel for a target at any distance from it, or on it. It serves any kernel that
 * is at worst logarithmic on the panel, and any that is singular only at the target off it. */
#ifndef RFI_PANELS_RULE_H
#define RFI_PANELS_RULE_H

#include "core/dispatch.h"
#include "panels/panel.h"

enum { RFI_BEM_MAX_POINTS = 1024 };

/* A rule on a panel, for one target. The count is a multiple of RFI_WIDEST. */
typedef struct {
    size_t count;
    const double *s, *weight, *x, *y;
    vec2 target;            /* from the same origin as x and y */
    const double *lumps[2]; /* only from rfi_bem_lumped_rule */
} rfi_bem_rule;

/* Room for the rule of a near target: 48 kB, which callers keep on the stack. */
typedef struct {
    _Alignas(sizeof(double[RFI_WIDEST])) double s[RFI_BEM_MAX_POINTS];
    double weight[RFI_BEM_MAX_POINTS], x[RFI_BEM_MAX_POINTS], y[RFI_BEM_MAX_POINTS];
    double lumps[2][RFI_BEM_MAX_POINTS];
} rfi_bem_room;

/* The far rule serves beyond this distance from a panel's middle, in its lengths. On a graded panel
 * the rule's points are fewer at the open end, so it must keep farther off. */
static inline bool rfi_bem_is_far(const rfi_bem_panel *panel, const rfi_bem_target *target)
{
    const double plain_reach = 1, graded_reach = 1.5;
    const vec2 away = rfi_bem_seen_from(target, panel->middle);
    return vec_dot(away, away) >
           square((panel->cut.power > 1 ? graded_reach : plain_reach) * panel->length);
}

/* A rule is filled in place. To return one has the processor read in pairs what it has just written
 * singly, and that stall costs over half as much as the far rule's sum. */
static inline void rfi_bem_far_rule(const rf_context *context, const rfi_bem_panel *panel,
                                    const rfi_bem_target *target, rfi_bem_rule *rule)
{
    const rfi_gauss_rule *gauss = &context->gauss.rule[RFI_BEM_FAR_POINTS];
    *rule = (rfi_bem_rule){RFI_BEM_FAR_POINTS, gauss->node, gauss->weight, panel->x, panel->y};
    rule->target = rfi_bem_seen_from(target, panel->ends[0]);
}

void rfi_bem_near_rule(const rf_context *context, const rfi_bem_panel *panel,
                       const rfi_bem_target *target, rfi_bem_room *room, rfi_bem_rule *rule);

/* A density has two components, whose terms alternate in its series. A lump is its value at a point
 * of a rule, times the weight. These are the far rule's. */
typedef struct {
    double x[RFI_BEM_FAR_POINTS], y[RFI_BEM_FAR_POINTS];
} rfi_bem_lumps;

void rfi_bem_lump_panel(const rf_context *context, const rfi_bem_panel *panel, const double *terms,
                        rfi_bem_lumps *lumps);

/* The far rule's weights times each Legendre polynomial. */
typedef struct {
    double of[RFI_BEM_MAX_ORDER][RFI_BEM_FAR_POINTS];
} rfi_bem_weights;

rfi_bem_weights rfi_bem_weigh_polynomials(const rf_context *context);

/* The first terms of the series of a function, from its values at the far rule's points. */
void rfi_bem_analyse(const rfi_bem_weights *weights, const double *values, int order,
                     double *terms);

/* Integrals of up to three kernels against each Legendre polynomial; see moments.h. */
typedef struct {
    double of[3][RFI_BEM_MAX_ORDER];
} rfi_bem_moments;

/* Turns steps from `center` into values of s, and writes z(s) - z(center). */
RFI_DECLARE_KERNEL(void, rfi_bem_place,
                   (const rfi_bem_panel *panel, double center, size_t count, double *s, double *x,
                    double *y));

RFI_DECLARE_KERNEL(void, rfi_bem_lump,
                   (const rfi_bem_rule *rule, int order, const double *terms, double *lumps_x,
                    double *lumps_y));

/* The rule that a target needs, with the lumps of a series. `far` is from rfi_bem_lump_panel. */
static inline void rfi_bem_lumped_rule(const rf_context *context, const rfi_bem_panel *panel,
                                       const double *terms, const rfi_bem_lumps *far,
                                       const rfi_bem_target *target, rfi_bem_room *room,
                                       rfi_bem_rule *rule)
{
    const bool is_far = rfi_bem_is_far(panel, target);
    if (is_far) {
        rfi_bem_far_rule(context, panel, target, rule);
    } else {
        rfi_bem_near_rule(context, panel, target, room, rule);
        RFI_CALL(context, rfi_bem_lump, rule, panel->cut.order, terms, room->lumps[0],
                 room->lumps[1]);
    }
    rule->lumps[0] = is_far ? far->x : room->lumps[0];
    rule->lumps[1] = is_far ? far->y : room->lumps[1];
}

#endif
