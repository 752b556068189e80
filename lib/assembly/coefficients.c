/* The coefficients at an assembler's points: a body force or a source, and a friction. */
#include "assembly/survey.h"

#include <string.h>

static rf_status sample(rf_assembler *assembler, rfi_coefficient which)
{
    RFI_SCRATCH(scratch, assembler->object.context);
    rfi_element *const end = assembler->elements + assembler->basis->cells.count;
    const size_t rows = rfi_coefficient_rows(assembler->basis->domain, which);
    size_t count = 0;
    vec2 *points;
    double *values;
    RFI_NEW_RAW(scratch, points, assembler->point_count);
    for (const rfi_element *element = assembler->elements; element < end; element++)
        for (size_t i = 0; i < element->real_count && !element->coefficients[which]; i++)
            points[count++] = (vec2){element->points.x[i], element->points.y[i]};
    RFI_NEW_RAW(scratch, values, rows * count);
    RFI_TRY(rfi_sample_coefficient(assembler->basis->domain, which, count, points, values));
    for (rfi_element *element = assembler->elements; element < end; element++) {
        if (element->coefficients[which])
            continue;
        RFI_NEW(&assembler->object.arena, element->coefficients[which],
                rows * element->points.count);
        for (size_t row = 0; row < rows; row++)
            memcpy(element->coefficients[which] + row * element->points.count, values + row * count,
                   element->real_count * sizeof *values);
        values += element->real_count;
        if (element->real_count)
            element->marks[which] =
                rfi_coefficient_at(assembler, which, element, rfi_marked_point(element));
    }
    return RF_OK;
}

static void average(rf_assembler *assembler, rfi_coefficient which)
{
    double sum = 0;
    assembler->area = 0;
    for (size_t e = 0; e < assembler->basis->cells.count; e++) {
        const rfi_element *element = &assembler->elements[e];
        for (size_t i = 0; i < element->real_count; i++) {
            assembler->area += element->measure[i];
            sum +=
                element->measure[i] * vec_length(rfi_coefficient_at(assembler, which, element, i));
        }
    }
    assembler->means[which] = sum / assembler->area;
}

rf_status rfi_fill_coefficient(rf_assembler *assembler, rfi_coefficient which)
{
    RFI_TRY(sample(assembler, which));
    average(assembler, which);
    if (!rfi_coefficient_callback(assembler->basis->domain, which))
        return RF_OK;
    RFI_TRY(rfi_survey_coefficient(assembler, which));
    average(assembler, which);
    return RF_OK;
}
