#include "quadrature/cubature.h"

#include "core/watch.h"

#ifdef RFI_HAVE_CUBATURE
#include <cubature.h>

typedef struct {
    rfi_integrand integrand;
    rf_status status;
    rf_context *context;
} integration;

static int sample_batch(unsigned dimensions, size_t count, const double *square, void *data,
                        unsigned components, double *values)
{
    integration *run = data;
    (void)dimensions;
    if (run->status == RF_OK)
        run->status = rfi_poll(run->context);
    if (run->status == RF_OK)
        run->status = run->integrand.sample(run->integrand.job, count, square, values);
    /* Cubature leaks if an integrand fails. On zeros it soon ends by itself. */
    for (size_t i = 0; i < count * components && run->status != RF_OK; i++)
        values[i] = 0;
    return 0;
}
#endif

rf_status rfi_cubature(rf_context *context, rfi_integrand integrand, size_t budget,
                       double absolute_error, double relative_error, double *values, double *errors)
{
#ifdef RFI_HAVE_CUBATURE
    const double low[2] = {0, 0}, high[2] = {1, 1};
    integration run = {integrand, RF_OK, context};
    const int failed = (integrand.smooth ? pcubature_v : hcubature_v)(
        (unsigned)integrand.components, sample_batch, &run, 2, low, high, budget, absolute_error,
        relative_error, integrand.components > 1 ? ERROR_L2 : ERROR_INDIVIDUAL, values, errors);
    RFI_TRY(run.status);
    RFI_CHECK(context, !failed, RF_ERROR_MEMORY, "Cubature ran out of memory");
    return RF_OK;
#else
    (void)integrand, (void)budget, (void)absolute_error, (void)relative_error, (void)values,
        (void)errors;
    return RFI_FAIL(
        context, RF_ERROR_UNSUPPORTED,
        "this needs Cubature, and rflow was built without it; rebuild it with -Dcubature=enabled");
#endif
}
