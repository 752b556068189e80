/* How a long call is stopped. A thread's *watch* is asked now and then, from wherever the work is,
 * whether to go on. The context holds each thread's watch, so that no function need pass it on. */
#ifndef RFI_WATCH_H
#define RFI_WATCH_H

#include "core/context.h"

/* The thread's watch, or NULL. */
rfi_watch *rfi_watch_of(rf_context *context);

/* RF_OK, or the status to stop with. Only the watch's own thread asks it; the others learn the
 * answer, and a stop is final. It takes about as long as reading the clock, and `watch` may be
 * NULL. */
rf_status rfi_watch_poll(rf_context *context, rfi_watch *watch);

/* Call it in every loop that can last over a few milliseconds. */
static inline rf_status rfi_poll(rf_context *context)
{
    return rfi_watch_poll(context, rfi_watch_of(context));
}

/* A watch that is asked for the first time after one interval. */
rfi_watch rfi_watch_make(rf_status (*ask)(void *job), void *job);

typedef struct {
    rf_context *context;
    rfi_watch *before;
} rfi_watching;

rfi_watching rfi_watching_begin(rf_context *context, rfi_watch *watch);
void rfi_watching_end(const rfi_watching *watching);

/* Makes `watch` the thread's until the block is left. While a caller's own code runs, it is NULL.
 */
#define RFI_WATCH(context, watch) \
    __attribute__((cleanup(rfi_watching_end), unused)) const rfi_watching watching_ = \
        rfi_watching_begin(context, watch)

/* Seconds between two askings: a quarter of the 0.2 s within which a stop is promised. */
static const double RFI_WATCH_INTERVAL = 0.05;

#endif
