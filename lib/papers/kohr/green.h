/* Kohr's Green functions of the strip 0 < y < 1, integrated over a straight element:
 *
 *     F = Re f,    2 pi f = log sinh (pi (z - q) / 2) - log sinh (pi (z - conj q) / 2),
 *     G = |z - q|^2 F / 4. */
#ifndef RFI_KOHR_GREEN_H
#define RFI_KOHR_GREEN_H

#include "solution/solution.h"

/* The fluid is to its left, and the normal n points out of the fluid. */
typedef struct {
    vec2 middle, tangent;
    double length;
    int wall;
} rfi_segment;

/* After the quantities of the flow comes the Laplacian of psi as F represents it. */
enum { RFI_HARMONIC = RFI_QUANTITIES, RFI_INFLUENCES };

/* What unit densities on a segment add at a point. For `value`, psi is the integral of dG/dn, and
 * for `flux` that of -G. The flux is the rate at which the jump in pressure changes along a body,
 * so the pressure also has a part from that jump's value at the middle. */
typedef struct {
    double value[RFI_INFLUENCES], flux[RFI_INFLUENCES], pressure_jump;
} rfi_influence;

/* `offset` leads from the segment's middle to the point. At 0 the integrals are principal values.
 */
rfi_influence rfi_strip_influence(const rf_context *context, const rfi_segment *segment,
                                  vec2 offset);

/* Adds the part from `from` to `to` along the segment, by a rule of RFI_WIDEST points. */
RFI_DECLARE_KERNEL(void, rfi_strip_integrate,
                   (const rfi_gauss_rule *gauss, const rfi_segment *segment, vec2 offset,
                    double from, double to, rfi_influence *sum));

#endif
