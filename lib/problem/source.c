/* The user's functions of position, at local points. */
#include "problem/domain.h"

/* Points in one call: enough to hide its overhead, and few enough to stay in the cache. */
enum { BATCH = 16384 };

/* Each costs some hundred cells. */
enum { MAX_SPIKES = 10000 };

rf_status rf_problem_add_spike(rf_problem *problem, double x, double y, double width)
{
    RFI_CONTEXT_OF(problem, context);
    RFI_REQUIRE_COORDINATE(context, x);
    RFI_REQUIRE_COORDINATE(context, y);
    RFI_REQUIRE_POSITIVE(context, width);
    RFI_CHECK(context, problem->spikes.count < MAX_SPIKES, RF_ERROR_LIMIT,
              "a problem has at most %d spikes; smooth the data", MAX_SPIKES);
    RFI_PUSH(&problem->object.arena, problem->spikes, (rfi_spike){{x, y}, width});
    return RF_OK;
}

/* The values of an rf_scalar_fn are not yet checked. */
static rf_status call_batch(const rfi_callback *callback, const char *role, size_t count,
                            const double *x, const double *y, double *first, double *second)
{
    rf_context *context = callback->object.context;
    if (second)
        return rfi_callback_vectors(callback, role, count, x, y, first, second);
    RFI_TRY(rfi_poll(context));
    RFI_WATCH(context, NULL);
    return rfi_callback_status(
        context, role, ((rf_scalar_fn)callback->function)(callback->user, count, x, y, first));
}

static rf_status check_permeability(const rfi_domain *domain, size_t count, const double *x,
                                    const double *y, const double *values)
{
    const double least = square(domain->length) / RFI_MOST_FRICTION;
    for (size_t i = 0; i < count; i++)
        RFI_CHECK(domain->object.context, values[i] >= least, RF_ERROR_CALLBACK,
                  "the permeability callback gave %g at (%g, %g); it must be positive, and in this "
                  "region at least %.2g. Take a solid out of the fluid instead",
                  values[i], x[i], y[i], least);
    return RF_OK;
}

rf_status rfi_sample_function(const rfi_domain *domain, const rfi_callback *callback,
                              const char *role, size_t count, const vec2 *points, double *first,
                              double *second)
{
    RFI_SCRATCH(scratch, domain->object.context);
    const size_t room = count < BATCH ? count : BATCH;
    double *x, *y;
    RFI_NEW_RAW(scratch, x, room);
    RFI_NEW_RAW(scratch, y, room);
    for (size_t done = 0; done < count; done += BATCH) {
        const size_t size = count - done < BATCH ? count - done : BATCH;
        for (size_t i = 0; i < size; i++) {
            const vec2 at = rfi_to_user(domain, points[done + i]);
            vec_store(at, x, y, i);
            first[done + i] = NAN;
        }
        RFI_TRY(
            call_batch(callback, role, size, x, y, first + done, second ? second + done : NULL));
        if (callback == domain->permeability)
            RFI_TRY(check_permeability(domain, size, x, y, first + done));
        else if (!second)
            RFI_TRY(rfi_callback_values(scratch->context, role, size, x, y, first + done));
    }
    return RF_OK;
}

static rf_status sample_body_force(const rfi_domain *domain, size_t count, const vec2 *points,
                                   double *x, double *y)
{
    if (domain->body_force)
        RFI_TRY(rfi_sample_function(domain, domain->body_force, "body force", count, points, x, y));
    for (size_t i = 0; i < count; i++) {
        const vec2 force = domain->body_force ? (vec2){x[i], y[i]} : domain->uniform_force;
        vec_store(vec_scale(square(domain->length) / domain->viscosity,
                            rfi_vector_to_local(domain, force)),
                  x, y, i);
    }
    return RF_OK;
}

static rf_status sample_friction(const rfi_domain *domain, size_t count, const vec2 *points,
                                 double *values)
{
    RFI_TRY(rfi_sample_function(domain, domain->permeability, "permeability", count, points, values,
                                NULL));
    for (size_t i = 0; i < count; i++)
        values[i] = square(domain->length) / values[i];
    return RF_OK;
}

rf_status rfi_sample_coefficient(const rfi_domain *domain, rfi_coefficient which, size_t count,
                                 const vec2 *points, double *values)
{
    if (which == RFI_FRICTION)
        return sample_friction(domain, count, points, values);
    if (domain->forced)
        return sample_body_force(domain, count, points, values, values + count);
    if (domain->source_function)
        RFI_TRY(rfi_sample_function(domain, domain->source_function, "source", count, points,
                                    values, NULL));
    for (size_t i = 0; i < count; i++)
        values[i] = (domain->source_function ? values[i] : domain->source) * square(domain->length);
    return RF_OK;
}
