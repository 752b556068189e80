#include "panels/dense.h"

rf_status rfi_bem_solve_dense(rfi_arena *arena, rfi_run *run, size_t size, double *matrix,
                              double *vector, rfi_lu *lu)
{
    rfi_run_lap(run, RF_STATISTIC_MATRIX_SECONDS);
    *lu = (rfi_lu){size, matrix, .by_rows = true};
    RFI_NEW_RAW(arena, lu->pivots, size);
    bool regular;
    RFI_TRY(rfi_lu_factor_watched(run->context, lu, &regular));
    RFI_CHECK(run->context, regular, RF_ERROR_GEOMETRY,
              "the matrix of the boundary elements is singular; check for walls that coincide");
    rfi_lu_solve(lu, false, 1, vector);
    rfi_run_lap(run, RF_STATISTIC_FACTOR_SECONDS);
    run->statistics[RF_STATISTIC_FACTORIZATIONS]++;
    run->statistics[RF_STATISTIC_FACTOR_FLOPS] += 2 * pow((double)size, 3) / 3;
    return RF_OK;
}
