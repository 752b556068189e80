/* A second look at a coefficient that a callback gives, on far more points than the elements have.
 * Where a patch's own points misjudge it, as at a spike or a step, it is integrated adaptively, and
 * its values are replaced by those of the polynomial with the same moments. So the rule then
 * integrates the coefficient against any smooth function, and no cell need be cut for its sake. */
#ifndef RFI_SURVEY_H
#define RFI_SURVEY_H

#include "assembly/assembler.h"

/* With one row, its second component is zero. */
static inline vec2 rfi_coefficient_at(const rf_assembler *assembler, rfi_coefficient which,
                                      const rfi_element *element, size_t i)
{
    const double *rows = element->coefficients[which];
    const bool pair = rfi_coefficient_rows(assembler->basis->domain, which) > 1;
    return (vec2){rows[i], pair ? rows[element->points.count + i] : 0};
}

/* Of the elements that have patches. */
rf_status rfi_survey_coefficient(rf_assembler *assembler, rfi_coefficient which);

#endif
