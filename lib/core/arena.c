#include "core/arena.h"

#include <stdlib.h>
#include <string.h>

enum { ALIGNMENT = 64, FIRST_BLOCK = 2048, MIDDLE_BLOCK = 512 << 10 };

static char *aligned(char *address)
{
    return address + (-(uintptr_t)address & (ALIGNMENT - 1));
}

static size_t block_size(const rfi_arena *arena, size_t needed)
{
    const size_t least = sizeof(rfi_block) + ALIGNMENT + needed;
#ifdef RFI_EXACT_BLOCKS /* lets a sanitizer see each array's end, and a test fail each one */
    (void)arena;
    return least;
#else
    /* Blocks double at first. Later, what is left of the last should be a small share. */
    const size_t usual = arena->bytes < MIDDLE_BLOCK                ? arena->bytes + FIRST_BLOCK
                         : arena->bytes < (size_t)4 * RFI_HUGE_PAGE ? MIDDLE_BLOCK
                                                                    : RFI_HUGE_PAGE;
    return least > usual ? least : usual;
#endif
}

static bool has_room(const rfi_block *block, char *cursor, size_t bytes)
{
    return (const char *)block + block->size - aligned(cursor) >= (ptrdiff_t)bytes;
}

static bool add_block(rfi_arena *arena, size_t needed)
{
    rfi_block **link = &arena->spares;
    while (*link && !has_room(*link, (char *)(*link + 1), needed))
        link = &(*link)->next;
    rfi_block *block = *link;
    if (block)
        *link = block->next;
    else
        block = rfi_block_take(&arena->context->pool, block_size(arena, needed));
    if (!block)
        return false;
    block->next = arena->blocks;
    block->cursor = (char *)(block + 1);
#ifdef RFI_EXACT_BLOCKS
    block->size = (size_t)(aligned(block->cursor) - (char *)block) + needed;
#endif
    arena->blocks = block;
    arena->bytes += block->size;
    return true;
}

void *rfi_arena_raw(rfi_arena *arena, size_t count, size_t size)
{
    size_t bytes;
    const bool absurd = __builtin_mul_overflow(count, size, &bytes) || bytes > SIZE_MAX / 4;
    const rfi_block *block = arena->blocks;
    const bool fits = !absurd && block && has_room(block, block->cursor, bytes);
    if (!fits && (absurd || !add_block(arena, bytes))) {
        rfi_report(arena->context, "out of memory for %zu items of %zu bytes", count, size);
        return NULL;
    }
    char *memory = aligned(arena->blocks->cursor);
    arena->blocks->cursor = memory + bytes;
    return memory;
}

void *rfi_arena_zeroed(rfi_arena *arena, size_t count, size_t size)
{
    void *memory = rfi_arena_raw(arena, count, size);
    return memory ? memset(memory, 0, count * size) : NULL;
}

void *rfi_arena_copy(rfi_arena *arena, const void *source, size_t count, size_t size)
{
    void *memory = rfi_arena_raw(arena, count, size);
    return memory && count ? memcpy(memory, source, count * size) : memory;
}

void *rfi_arena_grow(rfi_arena *arena, const void *items, size_t *capacity, size_t size)
{
    const size_t larger = *capacity ? 2 * *capacity : 8;
    void *memory = rfi_arena_raw(arena, larger, size);
    if (!memory)
        return NULL;
    if (*capacity)
        memcpy(memory, items, *capacity * size);
    *capacity = larger;
    return memory;
}

static void free_blocks(const rfi_arena *arena, rfi_block *block)
{
    for (rfi_block *next; block; block = next) {
        next = block->next;
        rfi_block_return(&arena->context->pool, block);
    }
}

/* The newest block, which is the largest, is the first to be used again. */
void rfi_arena_clear(rfi_arena *arena)
{
#ifdef RFI_EXACT_BLOCKS
    rfi_arena_free(arena);
#else
    rfi_block **end = &arena->blocks;
    while (*end)
        end = &(*end)->next;
    *end = arena->spares;
    *arena = (rfi_arena){.context = arena->context, .spares = arena->blocks};
#endif
}

void rfi_arena_free(rfi_arena *arena)
{
    free_blocks(arena, arena->blocks);
    free_blocks(arena, arena->spares);
    *arena = (rfi_arena){.context = arena->context};
}

void *rfi_object_create(rf_context *context, size_t size, void (*finalize)(void *self))
{
    rfi_object *object = calloc(1, size);
    if (!object) {
        rfi_report(context, "out of memory for an object of %zu bytes", size);
        return NULL;
    }
    atomic_init(&object->references, 1);
    object->context = object->arena.context = rfi_context_retain(context);
    object->finalize = finalize;
    return object;
}

void *rfi_retain(const void *object)
{
    if (object)
        atomic_fetch_add(&((rfi_object *)object)->references, 1);
    return (void *)object;
}

bool rfi_object_drop(const void *object)
{
    return object && atomic_fetch_sub(&((rfi_object *)object)->references, 1) == 1;
}

void rfi_object_destroy(void *object)
{
    rfi_object *header = object;
    if (header->finalize)
        header->finalize(object);
    RFI_FOR_EACH (member, header->held)
        rfi_release_variable(*member);
    rfi_arena_free(&header->arena);
    rf_context_release(header->context);
    free(object);
}

void rfi_release(const void *object)
{
    if (rfi_object_drop(object))
        rfi_object_destroy((void *)object);
}

int rfi_compare_doubles(const void *a, const void *b)
{
    const double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

int rfi_compare_ints(const void *a, const void *b)
{
    const int x = *(const int *)a, y = *(const int *)b;
    return (x > y) - (x < y);
}

void rfi_sort_doubles(double *values, size_t count)
{
    if (count > 1)
        qsort(values, count, sizeof *values, rfi_compare_doubles);
}

void rfi_sort_ints(int *values, size_t count)
{
    if (count > 1)
        qsort(values, count, sizeof *values, rfi_compare_ints);
}

size_t rfi_count_up_to(const rfi_doubles *sorted, double value)
{
    size_t low = 0, high = sorted->count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (sorted->items[middle] <= value)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}
