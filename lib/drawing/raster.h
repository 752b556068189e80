/* The level lines of an image, in pixels from its lower left corner. */
#ifndef RFI_RASTER_H
#define RFI_RASTER_H

#include "drawing/smoothing.h"

typedef struct {
    RFI_LIST(rfi_noisy_line) lines; /* with the higher values on their left */
    bool corner_is_inside;
} rfi_level_lines;

/* The arguments are those of rf_geometry_from_image. Open lines end on the image's border. */
rf_status rfi_trace_levels(rfi_arena *arena, size_t rows, size_t columns, const double *values,
                           double level, rfi_level_lines *found);

#endif
