/* The body force or the source at an assembler's points. */
#include "assembly/survey.h"

#include <string.h>

static rf_status sample(rf_assembler *assembler)
{
    RFI_SCRATCH(scratch, assembler->object.context);
    rfi_element *const end = assembler->elements + assembler->basis->cells.count;
    const size_t rows = (size_t)rfi_source_rows(assembler->basis->domain);
    size_t count = 0;
    vec2 *points;
    double *values;
    RFI_NEW_RAW(scratch, points, assembler->point_count);
    for (const rfi_element *element = assembler->elements; element < end; element++)
        for (size_t i = 0; i < element->real_count && !element->source; i++)
            points[count++] = (vec2){element->points.x[i], element->points.y[i]};
    RFI_NEW_RAW(scratch, values, rows * count);
    RFI_TRY(rfi_sample_source(assembler->basis->domain, count, points, values));
    for (rfi_element *element = assembler->elements; element < end; element++) {
        if (element->source)
            continue;
        RFI_NEW(&assembler->object.arena, element->source, rows * element->points.count);
        for (size_t row = 0; row < rows; row++)
            memcpy(element->source + row * element->points.count, values + row * count,
                   element->real_count * sizeof *values);
        values += element->real_count;
    }
    return RF_OK;
}

static void average(rf_assembler *assembler)
{
    double sum = 0;
    assembler->area = 0;
    for (size_t e = 0; e < assembler->basis->cells.count; e++) {
        const rfi_element *element = &assembler->elements[e];
        for (size_t i = 0; i < element->real_count; i++) {
            assembler->area += element->measure[i];
            sum += element->measure[i] * vec_length(rfi_source_at(assembler, element, i));
        }
    }
    assembler->mean_source = sum / assembler->area;
}

rf_status rfi_fill_source(rf_assembler *assembler)
{
    RFI_TRY(sample(assembler));
    average(assembler);
    if (!rfi_source_callback(assembler->basis->domain))
        return RF_OK;
    RFI_TRY(rfi_survey_source(assembler));
    average(assembler);
    return RF_OK;
}
