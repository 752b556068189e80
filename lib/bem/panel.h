/* A boundary element: a polynomial curve z(tau), 0 <= tau <= 1, that carries a force per unit of s
 * as a Legendre series in s, where tau = s^power. A power above 1 grades the panel into a corner,
 * and makes the singular force there a smooth function of s (Elschner and Graham, 1995). */
#ifndef RFI_BEM_PANEL_H
#define RFI_BEM_PANEL_H

#include "problem/domain.h"

enum { RFI_BEM_LEAST_ORDER = 4, RFI_BEM_MAX_ORDER = 20, RFI_BEM_FAR_POINTS = RFI_MAX_GAUSS };

enum { RFI_BEM_CORNER_POWER = 4 };

/* What refinement chooses. t0 is the corner of a graded panel, and may then be the larger. */
typedef struct {
    int wall, power, order;
    double t0, t1;
} rfi_bem_cut;

typedef struct {
    rfi_bem_cut cut;
    size_t first; /* of its `order` nodes among all; each has two unknowns and two equations */
    int degree;
    vec2 shape[RFI_SERIES_NODES]; /* z in powers of 2 tau - 1 */
    vec2 ends[2];                 /* shared exactly with the neighbours */
    vec2 middle;
    double length, misfit; /* how far z may be from the wall */
    /* The points of the rule for distant targets, from ends[0]. */
    double x[RFI_BEM_FAR_POINTS], y[RFI_BEM_FAR_POINTS];
} rfi_bem_panel;

/* A panel's force, at the points of its far rule. */
typedef struct {
    double x[RFI_BEM_FAR_POINTS], y[RFI_BEM_FAR_POINTS];
} rfi_bem_lumps;

/* The point anchor + offset. The sum is never formed near a panel, so that distances far under the
 * rounding of a coordinate keep their digits. */
typedef struct {
    vec2 anchor, offset;
    const rfi_bem_panel *own; /* if not NULL, the point is `lift` away from this panel's point s */
    double s;
    vec2 lift;
} rfi_bem_target;

void rfi_bem_panel_fit(const rfi_domain *domain, rfi_bem_cut cut, rfi_bem_panel *panel);

/* The wall's own parameter. */
double rfi_bem_parameter(const rfi_bem_panel *panel, double s);

/* dz/ds turned to point into the fluid. */
vec2 rfi_bem_normal(const rfi_bem_panel *panel, double s);

/* The point s, moved into the fluid by `height` times |dz/ds|. */
rfi_bem_target rfi_bem_target_on(const rfi_bem_panel *panel, double s, double height);

static inline vec2 rfi_bem_position(const rfi_bem_target *target)
{
    return vec_add(target->anchor, target->offset);
}

static inline vec2 rfi_bem_seen_from(const rfi_bem_target *target, vec2 origin)
{
    return vec_add(vec_sub(target->anchor, origin), target->offset);
}

/* The s of the panel's point nearest to the target, and the vector from there to the target. */
double rfi_bem_project(const rfi_bem_panel *panel, const rfi_bem_target *target, vec2 *gap);

/* How far from s, in the complex plane of s, the kernels of a target at that gap are singular. */
double rfi_bem_clearance(const rfi_bem_panel *panel, double s, vec2 gap);

#endif
