/* A parallel loop on threads that live only as long as it does, which keeps fork safe. */
#ifndef RFI_PARALLEL_H
#define RFI_PARALLEL_H

#include "core/arena.h"
#include "core/watch.h"

typedef struct {
    int index;          /* under the loop's number of threads */
    rfi_arena *scratch; /* cleared before each item */
} rfi_worker;

typedef rf_status (*rfi_task)(void *job, size_t item, const rfi_worker *worker);

/* An errand is serial work that may run beside a loop, as one more of its items. */
typedef struct {
    rf_status (*run)(void *job);
    void *job;
} rfi_errand;

/* Items go to threads as they come free, so a task's result must not depend on its worker. The
 * calling thread's watch is polled before each. */
rf_status rfi_parallel_for(rf_context *context, int threads, size_t count, rfi_task task,
                           void *job);

#endif
