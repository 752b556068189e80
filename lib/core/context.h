/* The context's layout, and the macros by which every function reports failure. */
#ifndef RFI_CONTEXT_H
#define RFI_CONTEXT_H

#include <rflow/context.h>

#include <math.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

#include "core/blocks.h"
#include "core/gauss.h"

enum { RFI_MESSAGE_SIZE = 512, RFI_MAX_THREADS = 256 };

/* See core/watch.h. */
typedef struct {
    rf_status (*ask)(void *job);
    void *job;
    pthread_t owner;
    double due;
    atomic_int answer;
} rfi_watch;

typedef struct rfi_thread_state {
    struct rfi_thread_state *next;
    pthread_t thread;
    char message[RFI_MESSAGE_SIZE];
    _Atomic(rfi_watch *) watch;
    rfi_watch callers_watch;
    rf_interrupt_fn interrupt;
    void *user;
} rfi_thread_state;

struct rf_context {
    atomic_size_t references;
    atomic_int threads;
    atomic_int instructions;
    /* One for each thread that has failed or been watched. They are only ever added, so no lock is
     * needed and none can be left held across a fork. */
    _Atomic(rfi_thread_state *) states;
    rfi_block_pool pool;
    rfi_gauss_table gauss;
};

rf_context *rfi_context_retain(rf_context *context);

/* The calling thread's state, or NULL. The second makes it if need be, and if memory allows. */
rfi_thread_state *rfi_find_thread(const rf_context *context);
rfi_thread_state *rfi_own_thread(rf_context *context);

/* Records a message for the calling thread. */
void rfi_report(rf_context *context, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Seconds on a monotonic clock. */
double rfi_now(void);

static inline bool rfi_is_among(int value, size_t count, const int *values)
{
    while (count && values[count - 1] != value)
        count--;
    return count;
}

/* A set of an enumeration's values is spelled out, so that their order means nothing. */
#define RFI_IS_ONE_OF(value, ...) \
    rfi_is_among((int)(value), sizeof(int[]){__VA_ARGS__} / sizeof(int), (int[]){__VA_ARGS__})

#define RFI_FAIL(context, status, ...) (rfi_report(context, __VA_ARGS__), (status))

#define RFI_TRY(call) \
    do { \
        const rf_status tried_ = (call); \
        if (tried_ != RF_OK) \
            return tried_; \
    } while (0)

#define RFI_CHECK(context, condition, status, ...) \
    do { \
        if (!(condition)) \
            return RFI_FAIL(context, status, __VA_ARGS__); \
    } while (0)

#define RFI_REQUIRE(context, condition, ...) \
    RFI_CHECK(context, condition, RF_ERROR_ARGUMENT, __VA_ARGS__)

/* A NULL handle has no context to leave a message in. */
#define RFI_REQUIRE_HANDLE(handle) \
    do { \
        if (!(handle)) \
            return RF_ERROR_ARGUMENT; \
    } while (0)

/* The same, and then declares the handle's context under that name. */
#define RFI_CONTEXT_OF(handle, name) \
    RFI_REQUIRE_HANDLE(handle); \
    rf_context *const name = (handle)->object.context

#define RFI_REQUIRE_POINTER(context, pointer) \
    RFI_REQUIRE(context, (pointer) != NULL, "%s is NULL; pass a valid pointer", #pointer)

#define RFI_REQUIRE_FINITE(context, value) \
    RFI_REQUIRE(context, isfinite(value), "%s is %g; it must be finite", #value, value)

#define RFI_REQUIRE_POSITIVE(context, value) \
    RFI_REQUIRE(context, isfinite(value) && (value) > 0, \
                "%s is %g; it must be positive and finite", #value, value)

/* An array that may be NULL only when it is empty. No real array has 2^40 entries. */
#define RFI_REQUIRE_ARRAY(context, array, count) \
    do { \
        RFI_REQUIRE(context, (uint64_t)(count) < (UINT64_C(1) << 40), \
                    "%s is %zu, which is more than any array holds", #count, (size_t)(count)); \
        RFI_REQUIRE(context, (array) != NULL || (count) == 0, \
                    "%s is NULL; pass an array of %zu values", #array, (size_t)(count)); \
    } while (0)

/* The opening of a function that makes a handle, which is NULL unless the function succeeds. */
#define RFI_BEGIN_CREATE(source, context, result) \
    do { \
        if (result) \
            *(result) = NULL; \
        RFI_REQUIRE_HANDLE(source); \
        RFI_REQUIRE_POINTER(context, result); \
    } while (0)

/* The same from a handle, whose context it then declares under that name. */
#define RFI_CREATE_FROM(handle, name, result) \
    RFI_BEGIN_CREATE(handle, (handle)->object.context, result); \
    rf_context *const name = (handle)->object.context

#endif
