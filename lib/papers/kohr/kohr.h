/* Kohr's formulation on constant elements. The disturbance phi and its Laplacian omega are
 *
 *     phi = integral of (sigma dG/dn - tau G),    omega = integral of (sigma dF/dn - tau F),
 *
 * where sigma and tau are the jumps in omega and d omega / dn from the rigid motion inside a body
 * to the fluid. On a wall F and G vanish, which leaves sigma = omega alone.
 *
 * At the middle of each of a body's elements, phi and omega take the rigid motion's values, with
 * one constant b that is set by a single-valued pressure: the integral of tau is zero. On a wall,
 * omega must be the Laplacian of phi. That implies no slip; asking d phi / dn = 0 directly would
 * have a smooth kernel, and be ill-posed. */
#ifndef RFI_KOHR_H
#define RFI_KOHR_H

#include "papers/kohr/green.h"

typedef struct {
    const rfi_domain *domain;
    RFI_LIST(rfi_segment) list; /* round each body in turn, and then any along the walls */
    size_t on_bodies;
} rfi_segments;

/* The unknowns are sigma and tau for each element of a body, sigma for each of a wall, and b. */
static inline size_t rfi_segment_column(const rfi_segments *segments, size_t index)
{
    return index + (index < segments->on_bodies ? index : segments->on_bodies);
}

static inline size_t rfi_constant_unknowns(const rfi_segments *segments)
{
    return segments->on_bodies + segments->list.count + (size_t)segments->domain->body_count;
}

/* -1 on a wall. */
static inline int rfi_segment_body(const rfi_segments *segments, size_t index)
{
    return segments->domain->walls[segments->list.items[index].wall].loop - 1;
}

/* Makes the list in the arena. RF_ERROR_LIMIT if there would be more than `limit` unknowns. */
rf_status rfi_segments_place(rfi_arena *arena, const rfi_domain *domain, size_t per_body,
                             bool on_walls, size_t limit, rfi_segments *segments);

/* The matrix is by rows. Both must be zero beforehand. */
rf_status rfi_constant_assemble(const rfi_segments *segments, double *matrix, double *right_side);

/* The solution keeps a copy of the segments. */
rf_status rfi_constant_flow_create(const rfi_segments *segments, const double *coefficients,
                                   rf_solution **solution);

/* NULL for a solution of any other kind. */
const rfi_segments *rfi_segments_of(const rf_solution *solution);

#endif
