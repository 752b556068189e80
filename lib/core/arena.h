/* Arenas own all of an object's memory, so that an error path only has to return. */
#ifndef RFI_ARENA_H
#define RFI_ARENA_H

#include "core/context.h"

typedef struct {
    rf_context *context;
    rfi_block *blocks, *spares;
    size_t bytes; /* in the blocks */
} rfi_arena;

/* Memory is aligned for the widest vectors. On failure these report it and return NULL. */
void *rfi_arena_raw(rfi_arena *arena, size_t count, size_t size);
void *rfi_arena_zeroed(rfi_arena *arena, size_t count, size_t size);
void *rfi_arena_copy(rfi_arena *arena, const void *source, size_t count, size_t size);
void *rfi_arena_grow(rfi_arena *arena, const void *items, size_t *capacity, size_t size);

/* Forgets the contents but keeps the room, for scratch that is used over and over. */
void rfi_arena_clear(rfi_arena *arena);
void rfi_arena_free(rfi_arena *arena);

#define RFI_ASSIGN(pointer, memory) \
    do { \
        if (!((pointer) = (memory))) \
            return RF_ERROR_MEMORY; \
    } while (0)

#define RFI_NEW(arena, pointer, count) \
    RFI_ASSIGN(pointer, rfi_arena_zeroed(arena, count, sizeof(__typeof__(*(pointer)))))
#define RFI_NEW_RAW(arena, pointer, count) \
    RFI_ASSIGN(pointer, rfi_arena_raw(arena, count, sizeof(__typeof__(*(pointer)))))
#define RFI_COPY(arena, pointer, source, count) \
    RFI_ASSIGN(pointer, rfi_arena_copy(arena, source, count, sizeof(__typeof__(*(pointer)))))

#define RFI_LIST(type) \
    struct { \
        __typeof__(type) *items; \
        size_t count, capacity; \
    }

#define RFI_PUSH(arena, list, ...) \
    do { \
        if ((list).count == (list).capacity) { \
            void *grown_ = rfi_arena_grow(arena, (list).items, &(list).capacity, \
                                          sizeof(__typeof__(*(list).items))); \
            if (!grown_) \
                return RF_ERROR_MEMORY; \
            (list).items = grown_; \
        } \
        (list).items[(list).count] = __VA_ARGS__; \
        (list).count++; \
    } while (0)

/* `item` points at each item in turn. The list must not grow meanwhile. */
#define RFI_FOR_EACH(item, list) \
    for (__typeof__(*(list).items) *item = (list).items; \
         item && item < (list).items + (list).count; item++)

typedef RFI_LIST(double) rfi_doubles;
typedef RFI_LIST(int) rfi_ints;

/* Declares an arena for temporary arrays, which is freed however its block is left. */
#define RFI_SCRATCH(name, owner) \
    __attribute__((cleanup(rfi_arena_free))) rfi_arena name##_ = {.context = (owner)}; \
    rfi_arena *const name = &name##_

/* The first member of every reference-counted object, named `object`. */
typedef struct rfi_object {
    atomic_size_t references;
    rf_context *context;
    rfi_arena arena;
    RFI_LIST(const void *) held; /* the addresses of its members that hold references */
    void (*finalize)(void *self);
} rfi_object;

/* A zeroed object of `size` bytes, or NULL. `finalize` frees whatever RFI_HOLD cannot; it may be
 * NULL, and must cope with an object that was only partly built. */
void *rfi_object_create(rf_context *context, size_t size, void (*finalize)(void *self));
void *rfi_retain(const void *object);
void rfi_release(const void *object);

/* Sets a member of `owner` to a new reference, or to NULL. Whatever it refers to when the owner is
 * destroyed is released then. */
#define RFI_HOLD(owner, member, value) \
    do { \
        RFI_PUSH(&((rfi_object *)(owner))->arena, ((rfi_object *)(owner))->held, &(member)); \
        (member) = rfi_retain(value); \
    } while (0)

/* The two halves of rfi_release: whether the last reference went, and the destruction. */
bool rfi_object_drop(const void *object);
void rfi_object_destroy(void *object);

static inline void rfi_release_variable(const void *variable)
{
    rfi_release(*(void *const *)variable);
}

/* Marks a variable whose reference is released however its block is left. It must start as NULL. */
#define RFI_OWNED __attribute__((cleanup(rfi_release_variable)))

/* Gives the caller a reference of its own, and is the status to return. */
#define RFI_HAND_OVER(object, result) (*(result) = rfi_retain(object), RF_OK)

/* For qsort and bsearch, of numbers or of structs that start with one. */
int rfi_compare_ints(const void *a, const void *b);
int rfi_compare_doubles(const void *a, const void *b);

void rfi_sort_doubles(double *values, size_t count);
/* How many of the ascending values are at most `value`. */
size_t rfi_count_up_to(const rfi_doubles *sorted, double value);
void rfi_sort_ints(int *values, size_t count);

#endif
