#include "solution/along.h"

#include "core/roots.h"

rf_status rfi_sample_along(const rfi_along *along, size_t count, const double *t, double *values)
{
    RFI_SCRATCH(scratch, along->solution->object.context);
    vec2 *points;
    rfi_samples at;
    RFI_NEW(scratch, points, count);
    for (size_t i = 0; i < count; i++)
        points[i] = rfi_curve_point(&along->curve, t[i]);
    RFI_TRY(rfi_solution_sample(along->solution, scratch, count, points, RFI_JET, &at));
    for (size_t i = 0; i < count; i++)
        values[i] = along->shear ? at.rows[RFI_PSI_XX][i] + at.rows[RFI_PSI_YY][i]
                                 : vec_cross(along->curve.a,
                                             (vec2){at.rows[RFI_PSI_X][i], at.rows[RFI_PSI_Y][i]});
    return RF_OK;
}

typedef struct {
    const rfi_along *along;
    rf_status *status; /* the first failure */
} search;

static double value_at(const void *job, double t)
{
    const search *work = job;
    double value = 0;
    if (*work->status == RF_OK)
        *work->status = rfi_sample_along(work->along, 1, &t, &value);
    return value;
}

rf_status rfi_zero_along(const rfi_along *along, vec2 from, vec2 to, double *t)
{
    rf_status status = RF_OK;
    *t = rfi_find_root(value_at, &(search){along, &status}, from.x, from.y, to.x, to.y);
    return status;
}

rf_status rfi_require_viscosity(const rf_solution *solution)
{
    RFI_CHECK(solution->object.context, rfi_is_viscous(solution->domain->equation),
              RF_ERROR_UNSUPPORTED, "only a viscous flow separates; solve one of those equations");
    return RF_OK;
}
