/* Fields at the user's points, in the user's units. */
#include "solution/solution.h"

/* Points go to the threads in chunks of this many, which bounds the scratch memory. */
enum { CHUNK = 16384 };

typedef struct {
    const rf_solution *solution;
    rf_field field;
    size_t count;
    const double *x, *y;
    double *values, *second_values; /* the second takes v when the first takes u */
} request;

enum { SLOPES = 1 << RFI_PSI_X | 1 << RFI_PSI_Y };

/* The set of quantities that each field is made from. */
static const unsigned QUANTITIES[] = {[RF_FIELD_STREAM] = 1 << RFI_PSI,
                                      [RF_FIELD_VELOCITY_X] = SLOPES,
                                      [RF_FIELD_VELOCITY_Y] = SLOPES,
                                      [RF_FIELD_SPEED] = SLOPES,
                                      [RF_FIELD_VORTICITY] = 1 << RFI_PSI_XX | 1 << RFI_PSI_YY,
                                      [RF_FIELD_PRESSURE] = 1 << RFI_PRESSURE,
                                      [RF_FIELD_PRESSURE_COEFFICIENT] = SLOPES,
                                      [RF_FIELD_SCALAR] = 1 << RFI_PSI,
                                      [RF_FIELD_GRADIENT_X] = SLOPES,
                                      [RF_FIELD_GRADIENT_Y] = SLOPES};

static vec2 velocity_at(const rfi_domain *domain, const rfi_samples *samples, size_t i)
{
    return rfi_vector_to_user(domain,
                              (vec2){samples->rows[RFI_PSI_Y][i], -samples->rows[RFI_PSI_X][i]});
}

static double field_at(const rfi_domain *domain, double stream_shift, rf_field field,
                       const rfi_samples *samples, size_t i)
{
    switch (field) {
    case RF_FIELD_STREAM:
        return (samples->rows[RFI_PSI][i] + stream_shift) * domain->length;
    case RF_FIELD_VELOCITY_X:
        return velocity_at(domain, samples, i).x;
    case RF_FIELD_VELOCITY_Y:
        return velocity_at(domain, samples, i).y;
    case RF_FIELD_SPEED:
        return vec_length(velocity_at(domain, samples, i));
    case RF_FIELD_PRESSURE_COEFFICIENT:
        return 1 - square(vec_length(velocity_at(domain, samples, i)) / domain->reference_speed);
    case RF_FIELD_SCALAR:
        return samples->rows[RFI_PSI][i];
    case RF_FIELD_GRADIENT_X:
        return -velocity_at(domain, samples, i).y / domain->length;
    case RF_FIELD_GRADIENT_Y:
        return velocity_at(domain, samples, i).x / domain->length;
    case RF_FIELD_VORTICITY:
        return -(samples->rows[RFI_PSI_XX][i] + samples->rows[RFI_PSI_YY][i]) / domain->length;
    default:
        return samples->rows[RFI_PRESSURE][i] * domain->viscosity / domain->length;
    }
}

static rf_status evaluate_chunk(void *job, size_t chunk, const rfi_worker *worker)
{
    const request *wanted = job;
    const rf_solution *solution = wanted->solution;
    const size_t first = chunk * CHUNK,
                 count = wanted->count - first < CHUNK ? wanted->count - first : CHUNK;
    rfi_samples samples = {0};
    double *x, *y;
    RFI_NEW_RAW(worker->scratch, x, count);
    RFI_NEW_RAW(worker->scratch, y, count);
    for (int k = 0; k < RFI_QUANTITIES; k++)
        if (QUANTITIES[wanted->field] >> k & 1)
            RFI_NEW_RAW(worker->scratch, samples.rows[k], count);
    const vec2 back = similarity_undo_vector(solution->domain->frame, (vec2){1, 0});
    for (size_t i = 0; i < count; i++) {
        const vec2 point = {wanted->x[first + i], wanted->y[first + i]};
        vec_store(vec_times(back, vec_sub(point, solution->domain->frame.shift)), x, y, i);
    }
    RFI_TRY(solution->methods->evaluate(solution, worker->scratch, count, x, y, &samples));
    for (size_t i = 0; i < count; i++)
        wanted->values[first + i] =
            field_at(solution->domain, solution->stream_shift, wanted->field, &samples, i);
    for (size_t i = 0; i < count && wanted->second_values; i++)
        wanted->second_values[first + i] = velocity_at(solution->domain, &samples, i).y;
    return RF_OK;
}

static rf_status check_field(const rfi_domain *domain, rf_field field)
{
    RFI_REQUIRE(domain->object.context,
                (unsigned)field < sizeof QUANTITIES / sizeof *QUANTITIES && QUANTITIES[field],
                "field is %d, which is no rf_field value", (int)field);
    const bool scalar =
        RFI_IS_ONE_OF(field, RF_FIELD_SCALAR, RF_FIELD_GRADIENT_X, RF_FIELD_GRADIENT_Y);
    if (!scalar)
        RFI_TRY(rfi_domain_require_flow(domain));
    RFI_CHECK(domain->object.context, !scalar || domain->equation == RF_EQUATION_POISSON,
              RF_ERROR_UNSUPPORTED,
              "a flow has no scalar or gradient; ask for psi, the velocity or the pressure");
    RFI_CHECK(domain->object.context,
              field != RF_FIELD_PRESSURE_COEFFICIENT || domain->reference_speed > 0,
              RF_ERROR_UNSUPPORTED,
              "the pressure coefficient needs potential flow with a stream or an inflow; ask for "
              "the pressure");
    return RF_OK;
}

rf_status rfi_field_weights(const rfi_domain *domain, rf_field field,
                            double weights[RFI_QUANTITIES])
{
    double units[RFI_QUANTITIES][RFI_QUANTITIES] = {0};
    rfi_samples samples;
    RFI_TRY(check_field(domain, field));
    for (int k = 0; k < RFI_QUANTITIES; k++) {
        units[k][k] = 1;
        samples.rows[k] = units[k];
    }
    for (size_t k = 0; k < RFI_QUANTITIES; k++)
        weights[k] = field_at(domain, 0, field, &samples, k);
    return RF_OK;
}

static rf_status evaluate(const rf_solution *solution, rf_field field, size_t count,
                          const double *x, const double *y, double *values, double *second_values)
{
    rf_context *context = solution->object.context;
    request wanted = {solution, field, count, x, y, values, second_values};
    RFI_TRY(check_field(solution->domain, field));
    RFI_REQUIRE_ARRAY(context, x, count);
    RFI_REQUIRE_ARRAY(context, y, count);
    RFI_REQUIRE_ARRAY(context, values, count);
    if (field == RF_FIELD_PRESSURE && solution->methods->prepare_pressure)
        RFI_TRY(solution->methods->prepare_pressure(solution));
    return rfi_parallel_for(context, context->threads, (count + CHUNK - 1) / CHUNK, evaluate_chunk,
                            &wanted);
}

rf_status rf_solution_evaluate(const rf_solution *solution, rf_field field, size_t count,
                               const double *x, const double *y, double *values)
{
    RFI_REQUIRE_HANDLE(solution);
    return evaluate(solution, field, count, x, y, values, NULL);
}

rf_status rf_solution_velocity(const rf_solution *solution, size_t count, const double *x,
                               const double *y, double *u, double *v)
{
    RFI_CONTEXT_OF(solution, context);
    RFI_REQUIRE_ARRAY(context, u, count);
    RFI_REQUIRE_ARRAY(context, v, count);
    return evaluate(solution, RF_FIELD_VELOCITY_X, count, x, y, u, v);
}

typedef struct {
    rfi_object object;
    rf_solution *solution;
    rf_field field;
} field_closure;

static void release_user(void *user)
{
    rfi_release(user);
}

static int call_field(void *user, size_t count, const double *x, const double *y, double *value)
{
    const field_closure *closure = user;
    return closure
               ? (int)rf_solution_evaluate(closure->solution, closure->field, count, x, y, value)
               : RF_ERROR_ARGUMENT;
}

static int call_velocity(void *user, size_t count, const double *x, const double *y, double *u,
                         double *v)
{
    return (int)rf_solution_velocity(user, count, x, y, u, v);
}

rf_status rf_solution_field_callback(const rf_solution *solution, rf_field field,
                                     rf_scalar_fn *function, void **user, rf_destroy_fn *destroy)
{
    RFI_CREATE_FROM(solution, context, user);
    RFI_REQUIRE_POINTER(context, function);
    RFI_REQUIRE_POINTER(context, destroy);
    RFI_TRY(check_field(solution->domain, field));
    RFI_OWNED field_closure *closure = NULL;
    RFI_ASSIGN(closure, rfi_object_create(context, sizeof *closure, NULL));
    RFI_HOLD(closure, closure->solution, solution);
    closure->field = field;
    *function = call_field;
    *user = rfi_retain(closure);
    *destroy = release_user;
    return RF_OK;
}

rf_status rf_solution_velocity_callback(const rf_solution *solution, rf_vector_fn *function,
                                        void **user, rf_destroy_fn *destroy)
{
    RFI_CREATE_FROM(solution, context, user);
    RFI_REQUIRE_POINTER(context, function);
    RFI_REQUIRE_POINTER(context, destroy);
    *function = call_velocity;
    *user = rfi_retain(solution);
    *destroy = release_user;
    return RF_OK;
}
