#include "core/context.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static rf_instructions widest_instructions(void)
{
#if defined(RFI_EMULATE_AVX512)
    return RF_INSTRUCTIONS_AVX512;
#elif defined(__x86_64__)
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512vl"))
        return RF_INSTRUCTIONS_AVX512;
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return RF_INSTRUCTIONS_AVX2;
#endif
    return RF_INSTRUCTIONS_PORTABLE;
}

rfi_thread_state *rfi_find_thread(const rf_context *context)
{
    rfi_thread_state *state = atomic_load(&((rf_context *)context)->states);
    while (state && !pthread_equal(state->thread, pthread_self()))
        state = state->next;
    return state;
}

rfi_thread_state *rfi_own_thread(rf_context *context)
{
    rfi_thread_state *state = rfi_find_thread(context);
    if (state)
        return state;
    state = calloc(1, sizeof *state);
    if (!state)
        return NULL;
    state->thread = pthread_self();
    state->next = atomic_load(&context->states);
    while (!atomic_compare_exchange_weak(&context->states, &state->next, state))
        continue;
    return state;
}

rf_status rf_context_create(rf_context **context)
{
    RFI_REQUIRE_HANDLE(context);
    *context = NULL;
    rf_context *made = calloc(1, sizeof *made);
    /* The creating thread gets its entry now, so that it can still be told that memory ran out. */
    if (!made || !rfi_own_thread(made)) {
        free(made);
        return RF_ERROR_MEMORY;
    }
    atomic_init(&made->references, 1);
    atomic_init(&made->threads, 1);
    atomic_init(&made->instructions, widest_instructions());
    rfi_gauss_tabulate(&made->gauss);
    *context = made;
    return RF_OK;
}

rf_context *rfi_context_retain(rf_context *context)
{
    atomic_fetch_add(&context->references, 1);
    return context;
}

void rf_context_release(rf_context *context)
{
    if (!context || atomic_fetch_sub(&context->references, 1) != 1)
        return;
    for (rfi_thread_state *state = context->states, *next; state; state = next) {
        next = state->next;
        free(state);
    }
    rfi_block_pool_free(&context->pool);
    free(context);
}

void rfi_report(rf_context *context, const char *format, ...)
{
    rfi_thread_state *state = rfi_own_thread(context);
    if (!state)
        return;
    /* The arguments may include the previous message. */
    char text[RFI_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    (void)snprintf(state->message, sizeof state->message, "%s", text);
}

const char *rf_context_message(const rf_context *context)
{
    const rfi_thread_state *state = context ? rfi_find_thread(context) : NULL;
    return state ? state->message : "";
}

rf_status rf_context_set_threads(rf_context *context, int threads)
{
    RFI_REQUIRE_HANDLE(context);
    RFI_REQUIRE(context, threads >= 1 && threads <= RFI_MAX_THREADS,
                "threads is %d; it must be from 1 to %d", threads, RFI_MAX_THREADS);
    atomic_store(&context->threads, threads);
    return RF_OK;
}

int rf_context_threads(const rf_context *context)
{
    return context ? context->threads : 0;
}

rf_status rf_context_set_instructions(rf_context *context, rf_instructions instructions)
{
    RFI_REQUIRE_HANDLE(context);
    RFI_REQUIRE(context,
                RFI_IS_ONE_OF(instructions, RF_INSTRUCTIONS_PORTABLE, RF_INSTRUCTIONS_AVX2,
                              RF_INSTRUCTIONS_AVX512),
                "instructions is %d, which is no rf_instructions value", (int)instructions);
    RFI_CHECK(context,
              widest_instructions() == RF_INSTRUCTIONS_AVX512 ||
                  RFI_IS_ONE_OF(instructions, RF_INSTRUCTIONS_PORTABLE, widest_instructions()),
              RF_ERROR_UNSUPPORTED,
              "this processor lacks those vector instructions; choose narrower ones");
    atomic_store(&context->instructions, instructions);
    return RF_OK;
}

rf_instructions rf_context_instructions(const rf_context *context)
{
    return context ? (rf_instructions)context->instructions : RF_INSTRUCTIONS_PORTABLE;
}

double rfi_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
