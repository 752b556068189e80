/* An arc of the boundary on its way to becoming a wall. */
#ifndef RFI_STRETCH_H
#define RFI_STRETCH_H

#include "problem/domain.h"

typedef struct {
    rfi_arc arc;
    int loop, arc_count;
    const rfi_condition *conditions[RFI_FIELD_COUNT]; /* NULL where the user set none */
    rfi_trace traces[RFI_FIELD_COUNT];
} rfi_stretch;

static inline bool rfi_stretch_is_far(const rfi_stretch *part)
{
    return part->arc.source < 0;
}

/* The field's trace, all but its profile. */
rf_status rfi_trace_condition(const rfi_domain *domain, rfi_field field, rfi_stretch *part);

/* The profile, if the trace has one, once the stretch has its final ends. */
rf_status rfi_fit_profile(rfi_domain *domain, rfi_field field, rfi_stretch *part);

#endif
