#define _DEFAULT_SOURCE
#include "core/blocks.h"

#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

enum { MOST_IDLE_BYTES = 128 << 20, LOCK_TRIES = 2000 };

#ifdef RFI_EXACT_BLOCKS
static const size_t LEAST_POOLED = SIZE_MAX;
#else
static const size_t LEAST_POOLED = 16 << 10;
#endif

static size_t small_page(void)
{
    return (size_t)sysconf(_SC_PAGESIZE);
}

/* The header gets a small page of its own, so that the huge ones are cleared by the threads that
 * first use them, and not all by the one that allocates. */
static void *map_huge_pages(size_t size)
{
#ifdef MADV_HUGEPAGE
    const size_t length = small_page() + size;
    char *mapped = mmap(NULL, length + RFI_HUGE_PAGE, PROT_READ | PROT_WRITE,
                        MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapped == MAP_FAILED)
        return NULL;
    const size_t before = -((uintptr_t)mapped + small_page()) & (RFI_HUGE_PAGE - 1);
    if (before)
        (void)munmap(mapped, before);
    (void)munmap(mapped + before + length, RFI_HUGE_PAGE - before);
    (void)madvise(mapped + before + small_page(), size, MADV_HUGEPAGE); /* small pages will do */
    return mapped + before;
#else
    (void)size;
    return NULL;
#endif
}

static rfi_block *allocate(size_t size)
{
    rfi_block *pages = size >= LEAST_POOLED && size >= RFI_HUGE_PAGE ? map_huge_pages(size) : NULL,
              *block = pages ? pages : malloc(size);
    if (block)
        *block = (rfi_block){.size = size, .mapped = pages != NULL};
    return block;
}

static void release_all(rfi_block *block)
{
    for (rfi_block *next; block; block = next) {
        next = block->next;
        if (block->mapped)
            (void)munmap(block, small_page() + block->size);
        else
            free(block);
    }
}

/* Few sizes make for many matches: powers of two, and then whole huge pages. */
static size_t pooled_size(size_t size)
{
    size_t rounded = LEAST_POOLED;
    while (rounded < size && rounded < RFI_HUGE_PAGE)
        rounded *= 2;
    return (size + rounded - 1) / rounded * rounded;
}

/* A caller that fails does without the pool, so a lock that a fork left held does no harm. */
static bool try_lock(rfi_block_pool *pool)
{
    for (int k = 0; k < LOCK_TRIES; k++)
        if (!pool->locked && !atomic_exchange(&pool->locked, true))
            return true;
    return false;
}

static rfi_block *unlink_idle(rfi_block_pool *pool, rfi_block **link, rfi_block *next)
{
    rfi_block *block = *link;
    *link = block->next;
    block->next = next;
    pool->idle_bytes -= block->size;
    return block;
}

/* Takes out the blocks that keep the pool over `kept` bytes, the longest idle first. */
static rfi_block *trim(rfi_block_pool *pool, size_t kept)
{
    rfi_block *surplus = NULL;
    for (rfi_block **link = &pool->idle; *link;)
        if ((*link)->size > kept) {
            surplus = unlink_idle(pool, link, surplus);
        } else {
            kept -= (*link)->size;
            link = &(*link)->next;
        }
    return surplus;
}

/* Idle blocks of other sizes give way to a new one, so that they add at most 1/32 to the peak. */
static rfi_block *take_idle(rfi_block_pool *pool, size_t size, size_t used)
{
    if (!try_lock(pool))
        return NULL;
    rfi_block **link = &pool->idle;
    while (*link && (*link)->size != size)
        link = &(*link)->next;
    if (used > pool->most_used_bytes)
        pool->most_used_bytes = used;
    rfi_block *block = *link ? unlink_idle(pool, link, NULL) : NULL,
              *surplus = block ? NULL : trim(pool, pool->most_used_bytes / 32 * 33 + 32 - used);
    pool->locked = false;
    release_all(surplus);
    return block;
}

rfi_block *rfi_block_take(rfi_block_pool *pool, size_t size)
{
    if (size < LEAST_POOLED)
        return allocate(size);
    size = pooled_size(size);
    rfi_block *block = take_idle(pool, size, atomic_fetch_add(&pool->used_bytes, size) + size);
    if (!block)
        block = allocate(size);
    if (!block)
        pool->used_bytes -= size;
    return block;
}

void rfi_block_return(rfi_block_pool *pool, rfi_block *block)
{
    block->next = NULL;
    if (block->size >= LEAST_POOLED)
        pool->used_bytes -= block->size;
    if (block->size >= LEAST_POOLED && try_lock(pool)) {
        block->next = pool->idle;
        pool->idle = block;
        pool->idle_bytes += block->size;
        block = pool->idle_bytes > MOST_IDLE_BYTES ? trim(pool, MOST_IDLE_BYTES) : NULL;
        pool->locked = false;
    }
    release_all(block);
}

void rfi_block_pool_free(rfi_block_pool *pool)
{
    release_all(pool->idle);
}
