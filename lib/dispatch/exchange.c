/* The dense system goes out to a caller's own solver, and its coefficients come back. */
#include <rflow/bem.h>

#include <string.h>

#include "bem/layer.h"
#include "papers/kohr/kohr.h"

static rf_status reassemble(rfi_arena *scratch, const rf_solution *solution, rfi_bem_system *system)
{
    const rfi_layer *layer = rfi_layer_of(solution);
    RFI_CHECK(scratch->context, layer, RF_ERROR_UNSUPPORTED,
              "the solution is not a Stokes flow on boundary elements; solve with RF_METHOD_BEM");
    return rfi_bem_assemble(scratch, layer->mesh, system);
}

rf_status rf_solution_bem_system(const rf_solution *solution, double *matrix, double *right_side)
{
    RFI_CONTEXT_OF(solution, context);
    const rfi_segments *segments = rfi_segments_of(solution);
    RFI_REQUIRE_POINTER(context, matrix);
    RFI_REQUIRE_POINTER(context, right_side);
    const size_t size = solution->unknowns;
    if (segments) {
        memset(matrix, 0, size * size * sizeof *matrix);
        memset(right_side, 0, size * sizeof *right_side);
        return rfi_constant_assemble(segments, matrix, right_side);
    }
    rfi_bem_system system;
    RFI_SCRATCH(scratch, context);
    RFI_TRY(reassemble(scratch, solution, &system));
    memcpy(matrix, system.matrix, size * size * sizeof *matrix);
    memcpy(right_side, system.right_side, size * sizeof *right_side);
    return RF_OK;
}

rf_status rf_solution_bem_with_coefficients(const rf_solution *solution, const double *coefficients,
                                            rf_solution **result)
{
    RFI_CREATE_FROM(solution, context, result);
    const rfi_segments *segments = rfi_segments_of(solution);
    RFI_REQUIRE_POINTER(context, coefficients);
    for (size_t i = 0; i < solution->unknowns; i++)
        RFI_REQUIRE_FINITE(context, coefficients[i]);
    if (segments)
        return rfi_constant_flow_create(segments, coefficients, result);
    rfi_bem_system system;
    RFI_SCRATCH(scratch, context);
    RFI_TRY(reassemble(scratch, solution, &system));
    return rfi_layer_create(&system, coefficients, result);
}
