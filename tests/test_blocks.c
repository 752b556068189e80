/* The pool of freed memory. */
#include "check.h"
#include "core/blocks.h"

#include <pthread.h>

enum { MEGABYTE = 1 << 20 };

static void test_freed_block_is_used_again(void **state)
{
    rfi_block_pool pool = {0};
    (void)state;
    for (size_t size = 20000; size < (size_t)9 * MEGABYTE; size *= 3) {
        rfi_block *block = rfi_block_take(&pool, size);
        assert_true(block->size >= size);
        rfi_block_return(&pool, block);
        assert_ptr_equal(pool.idle, block);
        assert_ptr_equal(rfi_block_take(&pool, size), block);
        rfi_block_return(&pool, block);
    }
    rfi_block_pool_free(&pool);
}

static void test_pool_keeps_neither_more_than_was_used_nor_more_than_128_mb(void **state)
{
    rfi_block_pool pool = {0};
    rfi_block *blocks[5];
    (void)state;
    for (size_t size = 2; size <= 20; size += 2) {
        rfi_block_return(&pool, rfi_block_take(&pool, size * MEGABYTE));
        assert_true(pool.idle_bytes <= (size + 1) * MEGABYTE);
    }
    for (size_t k = 0; k < COUNT(blocks); k++)
        blocks[k] = rfi_block_take(&pool, (size_t)50 * MEGABYTE);
    for (size_t k = 0; k < COUNT(blocks); k++)
        rfi_block_return(&pool, blocks[k]);
    assert_in_range(pool.idle_bytes, 1, 128 * MEGABYTE);
    rfi_block_pool_free(&pool);
}

/* As after a fork by another thread. */
static void test_pool_that_stays_locked_still_gives_memory(void **state)
{
    rfi_block_pool pool = {.locked = true};
    (void)state;
    rfi_block *block = rfi_block_take(&pool, MEGABYTE);
    assert_non_null(block);
    rfi_block_return(&pool, block);
    assert_null(pool.idle);
}

/* Returns NULL unless another thread wrote into a block that this one held. */
static void *take_and_return(void *pool)
{
    bool alone = true;
    for (size_t round = 0; round < 20000; round++) {
        rfi_block *block = rfi_block_take(pool, 20000 << round % 3);
        char *volatile *owner = &block->cursor;
        *owner = (char *)&alone;
        for (int look = 0; look < 20; look++)
            alone &= *owner == (char *)&alone;
        rfi_block_return(pool, block);
    }
    return alone ? NULL : pool;
}

static void test_threads_never_hold_the_same_block(void **state)
{
    rfi_block_pool pool = {0};
    pthread_t threads[4];
    (void)state;
    for (size_t k = 0; k < COUNT(threads); k++)
        assert_int_equal(pthread_create(&threads[k], NULL, take_and_return, &pool), 0);
    for (size_t k = 0; k < COUNT(threads); k++) {
        void *clash;
        pthread_join(threads[k], &clash);
        assert_null(clash);
    }
    assert_int_equal(pool.used_bytes, 0);
    rfi_block_pool_free(&pool);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_freed_block_is_used_again),
        cmocka_unit_test(test_pool_keeps_neither_more_than_was_used_nor_more_than_128_mb),
        cmocka_unit_test(test_pool_that_stays_locked_still_gives_memory),
        cmocka_unit_test(test_threads_never_hold_the_same_block),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
