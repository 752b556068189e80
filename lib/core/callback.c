#include "core/callback.h"

#include "core/watch.h"

static void finalize(void *self)
{
    const rfi_callback *callback = self;
    if (callback->destroy)
        callback->destroy(callback->user);
}

rf_status rfi_callback_create(rf_context *context, rfi_any_fn function, void *user,
                              rf_destroy_fn destroy, rfi_callback **callback)
{
    *callback = context ? rfi_object_create(context, sizeof **callback, finalize) : NULL;
    if (!*callback) {
        if (destroy)
            destroy(user);
        return context ? RF_ERROR_MEMORY : RF_ERROR_ARGUMENT;
    }
    (*callback)->function = function;
    (*callback)->user = user;
    (*callback)->destroy = destroy;
    return RF_OK;
}

rf_status rfi_callback_status(rf_context *context, const char *role, int returned)
{
    RFI_CHECK(context, returned != RF_ERROR_CANCELLED, RF_ERROR_CANCELLED,
              "the %s callback cancelled the call", role);
    RFI_CHECK(context, returned == 0, RF_ERROR_CALLBACK,
              "the %s callback returned %d; it returns 0 when it succeeds", role, returned);
    return RF_OK;
}

rf_status rfi_callback_values(rf_context *context, const char *role, size_t count, const double *x,
                              const double *y, const double *values)
{
    for (size_t i = 0; i < count; i++)
        RFI_CHECK(context, isfinite(values[i]), RF_ERROR_CALLBACK,
                  "the %s callback gave %g at (%g, %g); its values must be finite", role, values[i],
                  x[i], y[i]);
    return RF_OK;
}

rf_status rfi_callback_vectors(const rfi_callback *callback, const char *role, size_t count,
                               const double *x, const double *y, double *value_x, double *value_y)
{
    rf_context *context = callback->object.context;
    const rf_vector_fn function = (rf_vector_fn)callback->function;
    RFI_TRY(rfi_poll(context));
    RFI_WATCH(context, NULL);
    for (size_t i = 0; i < count; i++)
        value_x[i] = value_y[i] = NAN;
    RFI_TRY(rfi_callback_status(context, role,
                                function(callback->user, count, x, y, value_x, value_y)));
    RFI_TRY(rfi_callback_values(context, role, count, x, y, value_x));
    return rfi_callback_values(context, role, count, x, y, value_y);
}
