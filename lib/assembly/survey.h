/* A second look at a source that a callback gives, on far more points than the elements have. Where
 * a patch's own points misjudge it, as at a spike or a step, it is integrated adaptively, and its
 * values are replaced by those of the polynomial with the same moments. So the rule then integrates
 * the source against any smooth function, and no cell need be cut for its sake. */
#ifndef RFI_SURVEY_H
#define RFI_SURVEY_H

#include "assembly/assembler.h"

/* A scalar's second component is zero. */
static inline vec2 rfi_source_at(const rf_assembler *assembler, const rfi_element *element,
                                 size_t i)
{
    const bool pair = rfi_source_rows(assembler->basis->domain) > 1;
    return (vec2){element->source[i], pair ? element->source[element->points.count + i] : 0};
}

/* Of the elements that have patches. */
rf_status rfi_survey_source(rf_assembler *assembler);

#endif
