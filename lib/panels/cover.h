/* Lists of panels that cover walls, and the one way in which panels are split. */
#ifndef RFI_PANELS_COVER_H
#define RFI_PANELS_COVER_H

#include "panels/panel.h"

typedef RFI_LIST(rfi_bem_panel) rfi_bem_panels;

/* The share of a panel that stays at a corner when it is split towards one. */
static const double RFI_BEM_CORNER_SHARE = 0.25;

/* The two sides of the wall's parameter t. Only the first stays graded. */
static inline void rfi_bem_split(rfi_bem_cut whole, double t, rfi_bem_cut parts[2])
{
    parts[0] = parts[1] = whole;
    parts[0].t1 = parts[1].t0 = t;
    parts[1].power = 1;
}

/* An engine's criteria. It sets `split` to the wall's parameter at which to split the panel, or
 * leaves it NaN to keep the panel, whose order it may set. */
typedef rf_status rfi_bem_judge(void *job, rfi_bem_panel *panel, double *split);

/* Appends the panels of a cut, from t0 to t1. With no judge it is one panel. */
rf_status rfi_bem_cover(rfi_arena *arena, const rfi_domain *domain, rfi_bem_cut cut,
                        rfi_bem_judge *judge, void *job, rfi_bem_panels *panels);

/* The rules for near targets need a panel that turns little, at an even speed. */
bool rfi_bem_is_even(const rfi_domain *domain, rfi_bem_cut cut);

/* The panel that holds the wall's parameter t, and its tau there. That is infinite if the wall has
 * no panels. */
const rfi_bem_panel *rfi_bem_panel_at(const rfi_bem_panels *panels, int wall, double t,
                                      double *tau);

/* The length that errors on a wall are measured against. */
static inline double rfi_wall_scale(const rfi_domain *domain, int wall)
{
    return lesser(1, box_extent(domain->loop_boxes[domain->walls[wall].loop]));
}

#endif
