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

/* The far rule if it will do, and otherwise one in `room`. */
rfi_bem_rule rfi_bem_rule_for(const rf_context *context, const rfi_bem_panel *panel,
                              const rfi_bem_target *target, rfi_bem_room *room);

/* A density has two components, whose terms alternate in its series. A lump is its value at a point
 * of a rule, times the weight. These are the far rule's. */
typedef struct {
    double x[RFI_BEM_FAR_POINTS], y[RFI_BEM_FAR_POINTS];
} rfi_bem_lumps;

void rfi_bem_lump_panel(const rf_context *context, const rfi_bem_panel *panel, const double *terms,
                        rfi_bem_lumps *lumps);

/* As rfi_bem_rule_for, with the lumps of a series. `far` has those that rfi_bem_lump_panel gave. */
rfi_bem_rule rfi_bem_lumped_rule(const rf_context *context, const rfi_bem_panel *panel,
                                 const double *terms, const rfi_bem_lumps *far,
                                 const rfi_bem_target *target, rfi_bem_room *room);

/* The far rule's weights times each Legendre polynomial. */
typedef struct {
    double of[RFI_BEM_MAX_ORDER][RFI_BEM_FAR_POINTS];
} rfi_bem_weights;

rfi_bem_weights rfi_bem_weigh_polynomials(const rf_context *context);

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

#endif
