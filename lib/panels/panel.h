/* A panel is a boundary element: a polynomial curve z(tau), 0 <= tau <= 1, that stands for a
 * stretch of wall. It carries a density per unit of s as a Legendre series in s, where tau =
 * s^power. A power above 1 grades the panel into a corner, and makes the singular density there a
 * smooth function of s (Elschner and Graham, 1995). The equations hold at its nodes, the Gauss
 * points of its order. */
#ifndef RFI_PANELS_PANEL_H
#define RFI_PANELS_PANEL_H

#include "problem/domain.h"

/* The order is the number of terms in a series. The far rule is the Gauss rule that serves every
 * target that is not near the panel. */
enum { RFI_BEM_MAX_ORDER = 20, RFI_BEM_FAR_POINTS = RFI_MAX_GAUSS };

/* The power of a graded panel, and the highest. */
enum { RFI_BEM_CORNER_POWER = 4 };

/* A cut is the part of a wall that a panel covers. t0 is the corner of a graded panel, and may then
 * be the larger. */
typedef struct {
    int wall, power, order;
    double t0, t1;
} rfi_bem_cut;

typedef struct {
    rfi_bem_cut cut;
    size_t first; /* of its `order` nodes among all */
    int degree;
    vec2 shape[RFI_SERIES_NODES]; /* z in powers of 2 tau - 1 */
    vec2 ends[2];                 /* shared exactly with the neighbours */
    vec2 middle;
    double length, misfit; /* how far z may be from the wall */
    /* The points of the far rule, from ends[0]. */
    double x[RFI_BEM_FAR_POINTS], y[RFI_BEM_FAR_POINTS];
} rfi_bem_panel;

/* A target is a point at which a flow is wanted: anchor + offset. The sum is never formed near a
 * panel, so that distances far under the rounding of a coordinate keep their digits. */
typedef struct {
    vec2 anchor, offset;
    const rfi_bem_panel *own; /* if not NULL, the point is `lift` away from this panel's point s */
    double s;
    vec2 lift;
} rfi_bem_target;

void rfi_bem_panel_fit(const rfi_domain *domain, rfi_bem_cut cut, rfi_bem_panel *panel);

/* The skin is the distance from a wall within which a point may lie behind its panel. A misfit is
 * only read off the last terms of a fit, so it is taken several times. */
static inline double rfi_bem_skin(const rfi_domain *domain, double misfit)
{
    enum { MISFITS = 4 };
    return domain->slack + MISFITS * misfit;
}

/* The wall's parameter at a share of the cut, and the other way round. */
static inline double rfi_bem_along(rfi_bem_cut cut, double share)
{
    return cut.t0 + share * (cut.t1 - cut.t0);
}

static inline double rfi_bem_share(rfi_bem_cut cut, double t)
{
    return (t - cut.t0) / (cut.t1 - cut.t0);
}

/* The wall's parameter at the panel's point s. */
double rfi_bem_parameter(const rfi_bem_panel *panel, double s);

/* dz/ds turned to point into the fluid. */
vec2 rfi_bem_normal(const rfi_bem_panel *panel, double s);

/* The point s, moved into the fluid by `height` times |dz/ds|. */
rfi_bem_target rfi_bem_target_on(const rfi_bem_panel *panel, double s, double height);

static inline vec2 rfi_bem_position(const rfi_bem_target *target)
{
    return vec_add(target->anchor, target->offset);
}

static inline vec2 rfi_bem_point(const rfi_bem_panel *panel, double s)
{
    const rfi_bem_target target = rfi_bem_target_on(panel, s, 0);
    return rfi_bem_position(&target);
}

static inline vec2 rfi_bem_seen_from(const rfi_bem_target *target, vec2 origin)
{
    return vec_add(vec_sub(target->anchor, origin), target->offset);
}

static inline vec2 rfi_bem_far_point(const rfi_bem_panel *panel, int i)
{
    return vec_add(panel->ends[0], (vec2){panel->x[i], panel->y[i]});
}

/* The s of the panel's point nearest to the target, and the vector from there to the target. */
double rfi_bem_project(const rfi_bem_panel *panel, const rfi_bem_target *target, vec2 *gap);

/* How far from s, in the complex plane of s, the kernels of a target at that gap are singular. */
double rfi_bem_clearance(const rfi_bem_panel *panel, double s, vec2 gap);

#endif
