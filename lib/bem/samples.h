/* What both formulations do with the quantities of the flow at one point. */
#ifndef RFI_BEM_SAMPLES_H
#define RFI_BEM_SAMPLES_H

#include "solution/solution.h"

static inline bool rfi_wants_stress(const rfi_samples *out)
{
    return out->rows[RFI_PSI_XX] || out->rows[RFI_PSI_XY] || out->rows[RFI_PSI_YY] ||
           out->rows[RFI_PRESSURE];
}

/* `values` is NULL outside the fluid. */
static inline void rfi_record_sample(const rfi_samples *out, size_t index, const double *values)
{
    for (int k = 0; k < RFI_QUANTITIES; k++)
        if (out->rows[k])
            out->rows[k][index] = values ? values[k] : NAN;
}

/* `normal` points into the fluid, and is as long as the stretch of wall that it stands for. */
static inline void rfi_add_stress_load(const double at[RFI_QUANTITIES], vec2 point, vec2 normal,
                                       rfi_load *load)
{
    const vec2 strain = {2 * at[RFI_PSI_XY], at[RFI_PSI_YY] - at[RFI_PSI_XX]};
    const vec2 force =
        vec_along(vec_times(strain, (vec2){normal.x, -normal.y}), -at[RFI_PRESSURE], normal);
    load->force = vec_add(load->force, force);
    load->torque += vec_cross(point, force);
}

#endif
