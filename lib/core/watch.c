#include "core/watch.h"

rfi_watch *rfi_watch_of(rf_context *context)
{
    const rfi_thread_state *state = rfi_find_thread(context);
    return state ? state->watch : NULL;
}

rfi_watch rfi_watch_make(rf_status (*ask)(void *job), void *job)
{
    return (rfi_watch){ask, job, pthread_self(), rfi_now() + RFI_WATCH_INTERVAL};
}

/* A thread that cannot have a state, for lack of memory, goes unwatched. */
rfi_watching rfi_watching_begin(rf_context *context, rfi_watch *watch)
{
    rfi_thread_state *state = watch ? rfi_own_thread(context) : rfi_find_thread(context);
    return (rfi_watching){context, state ? atomic_exchange(&state->watch, watch) : NULL};
}

void rfi_watching_end(const rfi_watching *watching)
{
    (void)rfi_watching_begin(watching->context, watching->before);
}

rf_status rfi_watch_poll(rf_context *context, rfi_watch *watch)
{
    if (!watch)
        return RF_OK;
    if (pthread_equal(watch->owner, pthread_self()) && watch->answer == RF_OK &&
        rfi_now() > watch->due) {
        RFI_WATCH(context, NULL);
        watch->answer = watch->ask(watch->job);
        watch->due = rfi_now() + RFI_WATCH_INTERVAL;
    }
    const rf_status answer = (rf_status)watch->answer;
    RFI_CHECK(context, answer != RF_ERROR_TIMEOUT, answer,
              "the timeout passed before even the coarsest solve was done; raise it, or simplify "
              "the problem");
    RFI_CHECK(context, answer != RF_ERROR_CANCELLED, answer, "a callback cancelled the call");
    RFI_CHECK(context, answer == RF_OK, answer, "%s", rf_status_string(answer));
    return RF_OK;
}

static rf_status ask_caller(void *job)
{
    const rfi_thread_state *state = job;
    return state->interrupt && state->interrupt(state->user) ? RF_ERROR_CANCELLED : RF_OK;
}

rf_status rf_context_set_interrupt(rf_context *context, rf_interrupt_fn interrupt, void *user)
{
    RFI_REQUIRE_HANDLE(context);
    rfi_thread_state *state = rfi_own_thread(context);
    if (!state)
        return RF_ERROR_MEMORY;
    state->interrupt = interrupt;
    state->user = user;
    state->callers_watch = rfi_watch_make(ask_caller, state);
    state->watch = interrupt ? &state->callers_watch : NULL;
    return RF_OK;
}
