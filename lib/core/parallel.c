#include "core/parallel.h"

#include <stdio.h>

typedef struct {
    rf_context *context;
    rfi_task task;
    void *job;
    size_t count;
    atomic_size_t next_item;
    atomic_int next_worker, status;
    char message[RFI_MESSAGE_SIZE];
} loop;

static void *work(void *argument)
{
    loop *shared = argument;
    RFI_SCRATCH(scratch, shared->context);
    const rfi_worker worker = {atomic_fetch_add(&shared->next_worker, 1), scratch};
    while (shared->status == RF_OK) {
        const size_t item = atomic_fetch_add(&shared->next_item, 1);
        if (item >= shared->count)
            break;
        rfi_arena_clear(scratch);
        const rf_status status = shared->task(shared->job, item, &worker);
        int none = RF_OK;
        if (status != RF_OK && atomic_compare_exchange_strong(&shared->status, &none, status))
            (void)snprintf(shared->message, sizeof shared->message, "%s",
                           rf_context_message(shared->context));
    }
    return NULL;
}

rf_status rfi_parallel_for(rf_context *context, int threads, size_t count, rfi_task task, void *job)
{
    loop shared = {.context = context, .task = task, .job = job, .count = count};
    pthread_t helpers[RFI_MAX_THREADS];
    int started = 0;
    /* A thread that cannot be started only leaves more items to the others. */
    while (started + 1 < threads && (size_t)started + 1 < count &&
           pthread_create(&helpers[started], NULL, work, &shared) == 0)
        started++;
    work(&shared);
    for (int i = 0; i < started; i++)
        pthread_join(helpers[i], NULL);
    RFI_CHECK(context, shared.status == RF_OK, (rf_status)shared.status, "%s", shared.message);
    return RF_OK;
}
