#include "core/parallel.h"

#include <stdio.h>
#include <time.h>

typedef struct {
    rf_context *context;
    rfi_task task;
    void *job;
    size_t count;
    atomic_size_t next_item;
    atomic_int next_worker, status;
    char message[RFI_MESSAGE_SIZE];
    rfi_watch *watch;
    pthread_mutex_t lock;
    pthread_cond_t change;
    int finished; /* helpers */
} loop;

static void note(loop *shared, rf_status status)
{
    int none = RF_OK;
    if (status != RF_OK && atomic_compare_exchange_strong(&shared->status, &none, status))
        (void)snprintf(shared->message, sizeof shared->message, "%s",
                       rf_context_message(shared->context));
}

static void work(loop *shared)
{
    RFI_SCRATCH(scratch, shared->context);
    const rfi_worker worker = {atomic_fetch_add(&shared->next_worker, 1), scratch};
    while (shared->status == RF_OK) {
        const size_t item = atomic_fetch_add(&shared->next_item, 1);
        if (item >= shared->count)
            break;
        rfi_arena_clear(scratch);
        const rf_status stop = rfi_watch_poll(shared->context, shared->watch);
        note(shared, stop == RF_OK ? shared->task(shared->job, item, &worker) : stop);
    }
}

static void *help(void *argument)
{
    loop *shared = argument;
    RFI_WATCH(shared->context, shared->watch);
    work(shared);
    pthread_mutex_lock(&shared->lock);
    shared->finished++;
    pthread_cond_signal(&shared->change);
    pthread_mutex_unlock(&shared->lock);
    return NULL;
}

/* Whether the helpers finished within half an interval of the watch. */
static bool await_helpers(loop *shared, int started)
{
    enum { BILLION = 1000000000 };
    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    until.tv_nsec += (long)(RFI_WATCH_INTERVAL / 2 * BILLION);
    until.tv_sec += until.tv_nsec / BILLION;
    until.tv_nsec %= BILLION;
    pthread_mutex_lock(&shared->lock);
    while (shared->finished < started &&
           pthread_cond_timedwait(&shared->change, &shared->lock, &until) == 0)
        continue;
    const bool done = shared->finished == started;
    pthread_mutex_unlock(&shared->lock);
    return done;
}

rf_status rfi_parallel_for(rf_context *context, int threads, size_t count, rfi_task task, void *job)
{
    loop shared = {.context = context,
                   .task = task,
                   .job = job,
                   .count = count,
                   .watch = rfi_watch_of(context),
                   .lock = PTHREAD_MUTEX_INITIALIZER,
                   .change = PTHREAD_COND_INITIALIZER};
    pthread_t helpers[RFI_MAX_THREADS];
    int started = 0;
    /* A thread that cannot be started only leaves more items to the others. */
    while (started + 1 < threads && (size_t)started + 1 < count &&
           pthread_create(&helpers[started], NULL, help, &shared) == 0)
        started++;
    work(&shared);
    /* Only this thread may ask the watch, and a helper's item may be a whole subtree. */
    while (started && shared.watch && !await_helpers(&shared, started))
        note(&shared, rfi_watch_poll(context, shared.watch));
    for (int i = 0; i < started; i++)
        pthread_join(helpers[i], NULL);
    RFI_CHECK(context, shared.status == RF_OK, (rf_status)shared.status, "%s", shared.message);
    return RF_OK;
}
