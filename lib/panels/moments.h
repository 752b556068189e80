/* A moment is the integral of a kernel against one of a panel's Legendre polynomials, and so an
 * entry of the matrix. For the *_simd.c files, each of which brings its own kernels. */
#ifndef RFI_PANELS_MOMENTS_H
#define RFI_PANELS_MOMENTS_H

#include "core/elementary.h"
#include "core/legendre.h"
#include "panels/rule.h"

#define RATIOS(k) \
    (k) / ((k) + 1.0), ((k) + 1) / ((k) + 2.0), ((k) + 2) / ((k) + 3.0), ((k) + 3) / ((k) + 4.0)

/* P_(k+1) from P_k and P_(k-1), which move up by one. The table saves a division. */
RFI_INLINE void advance_legendre(int k, lanes x, lanes *current, lanes *before)
{
    static const double ratio[RFI_BEM_MAX_ORDER] = {RATIOS(0), RATIOS(4), RATIOS(8), RATIOS(12),
                                                    RATIOS(16)};
    const lanes next = RFI_LEGENDRE_STEP(1 + ratio[k], ratio[k], x, *current, *before);
    *before = *current;
    *current = next;
}

/* Some points of a rule. */
typedef struct {
    lanes x, y;          /* from there to the target */
    lanes weight, place; /* the second is 2 s - 1 */
} rule_points;

RFI_INLINE rule_points points_of(const rfi_bem_rule *rule, size_t i)
{
    return (rule_points){rule->target.x - lanes_load(rule->x + i),
                         rule->target.y - lanes_load(rule->y + i), lanes_load(rule->weight + i),
                         2 * lanes_load(rule->s + i) - 1};
}

/* Writes each kernel times the weight. */
typedef void kernels_at(const void *job, const rule_points *at, lanes *kernels);

RFI_INLINE void integrate_moments(const rfi_bem_rule *rule, int order, int parts,
                                  kernels_at *evaluate, const void *job, rfi_bem_moments *moments)
{
    lanes sums[RFI_BEM_MAX_ORDER][3];
    for (int k = 0; k < order; k++)
        for (int part = 0; part < parts; part++)
            sums[k][part] = lanes_of(0);
    for (size_t i = 0; i < rule->count; i += LANES) {
        const rule_points at = points_of(rule, i);
        lanes kernels[3], current = lanes_of(1), before = {0};
        evaluate(job, &at, kernels);
        for (int k = 0; k < order; k++) {
            RFI_UNROLL
            for (int part = 0; part < parts; part++)
                sums[k][part] += kernels[part] * current;
            advance_legendre(k, at.place, &current, &before);
        }
    }
    for (int k = 0; k < order; k++)
        for (int part = 0; part < parts; part++)
            moments->of[part][k] = lanes_sum(sums[k][part]);
}

#endif
