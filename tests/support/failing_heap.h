/* Makes each allocation fail in turn. A program that includes this links the static library with
 * --wrap, and an arena that allocates every array alone. */
#ifndef FAILING_HEAP_H
#define FAILING_HEAP_H

#include "check.h"

#include <execinfo.h>
#include <limits.h>

enum { FRAMES = 5, MOST_PLACES = 4096 };

static struct {
    long live, until_failure; /* 0: none will fail */
    bool surveying;
    long calls;
    size_t place_count;
    struct {
        void *frames[FRAMES];
        long first_call;
    } places[MOST_PLACES];
} heap;

/* Lists the first allocation from each place in the code, which its last callers tell apart. */
static void note_place(void)
{
    void *frames[FRAMES] = {0};
    heap.calls++;
    backtrace(frames, FRAMES);
    for (size_t i = heap.place_count; i-- > 0;)
        if (!memcmp(heap.places[i].frames, frames, sizeof frames))
            return;
    assert_true(heap.place_count < MOST_PLACES);
    memcpy(heap.places[heap.place_count].frames, frames, sizeof frames);
    heap.places[heap.place_count++].first_call = heap.calls;
}

void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void __real_free(void *memory);

static bool must_fail(void)
{
    const bool fails = heap.until_failure && --heap.until_failure == 0;
    if (heap.surveying && heap.until_failure)
        note_place();
    heap.live += !fails;
    return fails;
}

void *__wrap_malloc(size_t size)
{
    return must_fail() ? NULL : __real_malloc(size);
}

void *__wrap_calloc(size_t count, size_t size)
{
    return must_fail() ? NULL : __real_calloc(count, size);
}

void __wrap_free(void *memory)
{
    heap.live -= memory != NULL;
    __real_free(memory);
}

/* Releases whatever it makes. */
typedef rf_status (*operation)(const scene *s, const void *input);

#define RETURN_RELEASED(type, call) \
    do { \
        type *made = NULL; \
        const rf_status status = (call); \
        assert_true((status == RF_OK || rf_status_is_unmet(status)) == (made != NULL)); \
        type##_release(made); \
        return status; \
    } while (0)

static void fail_at(const scene *s, operation run, const void *input, long turn)
{
    const long live = heap.live;
    heap.until_failure = turn;
    const rf_status status = run(s, input);
    assert_int_equal(heap.until_failure, 0);
    assert_refused(s, status, RF_ERROR_MEMORY, "memory");
    assert_int_equal(heap.live, live);
}

/* A long operation repeats itself cell by cell, so there each place in the code fails once. */
static void fail_in_turn(const scene *s, operation run, const void *input)
{
    enum { SHORT = 200 };
    heap.calls = 0;
    heap.place_count = 0;
    heap.until_failure = LONG_MAX;
    heap.surveying = true;
    const rf_status status = run(s, input);
    heap.surveying = false;
    heap.until_failure = 0;
    assert_ok(s, status);
    print_message("%ld allocations at %zu places\n", heap.calls, heap.place_count);
    assert_true(heap.calls > 0);
    for (long turn = 1; turn <= heap.calls && heap.calls <= SHORT; turn++)
        fail_at(s, run, input, turn);
    for (size_t i = 0; i < heap.place_count && heap.calls > SHORT; i++)
        fail_at(s, run, input, heap.places[i].first_call);
    fail_at(s, run, input, heap.calls);
    assert_ok(s, run(s, input));
}

#endif
