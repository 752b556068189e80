/* The blocks of memory that arenas are made of. Fresh pages from the system would take a fifth of a
 * solve's time, so large blocks are mapped in huge pages, and freed ones wait in a pool. */
#ifndef RFI_BLOCKS_H
#define RFI_BLOCKS_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

enum { RFI_HUGE_PAGE = 2 << 20 };

/* The header of `size` bytes, itself included. */
typedef struct rfi_block {
    struct rfi_block *next;
    size_t size;
    char *cursor; /* for its arena */
    bool mapped;
} rfi_block;

/* Starts as zeros. Threads may share it. */
typedef struct {
    atomic_bool locked;
    rfi_block *idle; /* the last to be freed comes first */
    size_t idle_bytes, most_used_bytes;
    atomic_size_t used_bytes;
} rfi_block_pool;

/* A block of at least `size` bytes, or NULL. */
rfi_block *rfi_block_take(rfi_block_pool *pool, size_t size);
void rfi_block_return(rfi_block_pool *pool, rfi_block *block);

void rfi_block_pool_free(rfi_block_pool *pool);

#endif
