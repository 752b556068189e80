/* A context holds error messages and execution settings for the handles made from it. It may be
 * used from several threads at once. It keeps up to 128 MB that its handles have freed, to make the
 * next solve quicker, until it and they are all released. */
#ifndef RFLOW_CONTEXT_H
#define RFLOW_CONTEXT_H

#include <rflow/types.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum rf_instructions {
    RF_INSTRUCTIONS_PORTABLE = 0,
    RF_INSTRUCTIONS_AVX2 = 1,
    RF_INSTRUCTIONS_AVX512 = 2
} rf_instructions;

/* Starts with one thread and the widest vector instructions that the processor has. */
RF_API rf_status rf_context_create(rf_context **context);
RF_API void rf_context_release(rf_context *context);

/* The message of the calling thread's last failure in this context, or "". It is valid until that
 * thread's next call into the library. */
RF_API const char *rf_context_message(const rf_context *context);

/* From 1 to 256. The threads live only during a call; OpenBLAS's own setting is never touched. */
RF_API rf_status rf_context_set_threads(rf_context *context, int threads);
RF_API int rf_context_threads(const rf_context *context);

/* Return 0 to go on. */
typedef int (*rf_interrupt_fn)(void *user);

/* From now on the calling thread's long calls in this context, such as a first use of the pressure,
 * ask `interrupt` about 20 times a second. Once it returns anything but 0, they end with
 * RF_ERROR_CANCELLED, until it is set again. Set it to NULL before the thread ends. */
RF_API rf_status rf_context_set_interrupt(rf_context *context, rf_interrupt_fn interrupt,
                                          void *user);

/* RF_ERROR_UNSUPPORTED if the processor lacks them. */
RF_API rf_status rf_context_set_instructions(rf_context *context, rf_instructions instructions);
RF_API rf_instructions rf_context_instructions(const rf_context *context);

#ifdef __cplusplus
}
#endif
#endif
