/* A smooth curve of few panels that keeps close to a noisy polyline. */
#ifndef RFI_SMOOTHING_H
#define RFI_SMOOTHING_H

#include "core/series.h"

typedef struct {
    size_t count; /* of segments; a closed line repeats its first point */
    const vec2 *points;
    double *leeway; /* how far the curve may be from each segment */
    bool closed;
    int across[2]; /* or else each end is on a border, along which this coordinate is fixed */
} rfi_noisy_line;

/* The segments are about 1 long, and there are at least three.
 */
rf_status rfi_smooth(rfi_arena *arena, const rfi_noisy_line *line, rfi_series *series);

#endif
