/* Which blocks of a record file the cache keeps. */
#include "io/keyed/cache.h"

#include <string.h>

#include "tests/unit/io/support.h"

enum { FILE_SIZE = 4 << 20, CACHE_SIZE = 1 << 20, RECORD = 100, FAR_APART = 64 * 1024 };

static uint8_t contents[FILE_SIZE];
static struct host_file file;
static struct cache cache;

static void open_cache(void)
{
    fill_with_stamp(contents, FILE_SIZE, 1);
    put_file("r", contents, FILE_SIZE);
    REQUIRE_OK(host_file_open(&file, &(struct host_request){ .dd = dd_of("r"), .claim = CLAIM_READ }, &problem));
    cache_open(&cache, &file, 0, CACHE_SIZE);
}

static void close_cache(void)
{
    cache_close(&cache);
    host_file_close(&file);
}

/* Reads a record, and tells whether its block is in the cache now. */
static bool is_kept(uint64_t offset)
{
    const uint8_t *bytes = cache_read(&cache, offset, RECORD, FILE_SIZE, &problem);
    REQUIRE(bytes && memcmp(bytes, contents + offset, RECORD) == 0);
    return bytes != cache.joined;
}

static void fill_cache_in_order(void)
{
    for (uint64_t offset = 0; offset < CACHE_SIZE; offset += 4096)
        REQUIRE(is_kept(offset));
}

IO_TEST(a_block_that_is_asked_for_often_displaces_an_idle_one)
{
    open_cache();
    fill_cache_in_order();
    const uint64_t busy = 2 * CACHE_SIZE + FAR_APART;
    ck_assert(!is_kept(busy));
    for (int i = 0; i < 4; i++) {
        is_kept(0);
        is_kept(busy);
    }
    ck_assert(is_kept(0) && is_kept(busy));
    ck_assert(!is_kept(FAR_APART));
    close_cache();
}

IO_TEST(a_block_that_is_in_use_is_not_displaced)
{
    open_cache();
    fill_cache_in_order();
    for (int i = 0; i < 10; i++)
        ck_assert(!is_kept(2 * CACHE_SIZE + FAR_APART) && is_kept(FAR_APART));
    close_cache();
}

Suite *test_suite(void)
{
    return SUITE_OF("cache", BOTH(a_block_that_is_asked_for_often_displaces_an_idle_one),
                    BOTH(a_block_that_is_in_use_is_not_displaced));
}
