/* The layout of guest storage, GETMAIN and FREEMAIN, the system area, and locks. */
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "shm/getmain.h"
#include "shm/lock.h"
#include "shm/shm.h"
#include "shm/system_area.h"
#include "tests/unit/runner.h"

enum { MEGABYTE = 1 << 20 };

static void make_storage(uint64_t region)
{
    struct problem problem;
    ck_assert(shm_create(region, &problem) && shm_lay_out(100, 100, &problem) && shm_seal(&problem));
}

static bool store_faults(uint32_t address)
{
    int status;
    if (fork() == 0) {
        signal(SIGSEGV, SIG_DFL);
        *(volatile uint8_t *)(shm.window + address) = 1;
        _exit(0);
    }
    wait(&status);
    return WIFSIGNALED(status);
}

START_TEST(only_writable_storage_can_be_stored_into)
{
    make_storage(MEGABYTE);
    ck_assert(store_faults(0) && store_faults(shm.read_only_end - 1) && store_faults(shm.end));
    ck_assert(store_faults(UINT32_MAX) && !store_faults(shm.read_only_end) && !store_faults(shm.end - 1));
    ck_assert_int_eq(shm.window[shm.end - 1], 1);
}

START_TEST(a_program_must_fit_the_region)
{
    struct problem problem;
    ck_assert(shm_create(MEGABYTE, &problem) && !shm_lay_out(100, MEGABYTE, &problem) && shm.region_too_small);
    ck_assert_str_eq(problem.text, "the program takes 1040K, and the region is only 1024K");
}

START_TEST(the_region_limits_all_tasks_together_and_an_end_frees_a_share)
{
    make_storage(8 * MEGABYTE);
    ck_assert(getmain(3 * MEGABYTE, GETMAIN_ANYWHERE) >= STORAGE_LINE);
    getmain_begin_task(2);
    uint32_t low = getmain(4 * MEGABYTE, GETMAIN_BELOW_LINE);
    ck_assert(low != 0 && low + 4 * MEGABYTE <= STORAGE_LINE);
    ck_assert(!getmain(MEGABYTE, GETMAIN_ANYWHERE) && !getmain(UINT32_MAX, GETMAIN_ANYWHERE));
    getmain_release_task(2);
    getmain_begin_task(3);
    ck_assert_uint_eq(getmain_length(low), 0);
    ck_assert(getmain(4 * MEGABYTE, GETMAIN_ANYWHERE) && !getmain(MEGABYTE, GETMAIN_ANYWHERE));
}

static long bytes_backed(void)
{
    struct stat status;
    ck_assert_int_eq(fstat(shm.descriptor, &status), 0);
    return status.st_blocks * 512;
}

START_TEST(untouched_and_freed_pages_cost_nothing)
{
    make_storage(1 << 30);
    uint32_t address = getmain(900 * MEGABYTE, GETMAIN_ANYWHERE);
    ck_assert(address && bytes_backed() == 0);
    memset(shm.window + address, 1, 8 * MEGABYTE);
    ck_assert(bytes_backed() >= 8 * MEGABYTE && freemain(address) && bytes_backed() == 0);
}

START_TEST(only_what_is_allocated_can_be_freed)
{
    make_storage(MEGABYTE);
    uint32_t small = getmain(40, GETMAIN_ANYWHERE), large = getmain(40000, GETMAIN_ANYWHERE);
    const uint32_t wrong[] = {
        0, shm.read_only_end, small + 16, small + 48, large + GETMAIN_BLOCK, shm.end, UINT32_MAX
    };
    for (size_t i = 0; i < sizeof wrong / sizeof wrong[0]; i++)
        ck_assert(!freemain(wrong[i]));
    ck_assert(freemain(small) && !freemain(small) && freemain(large) && !freemain(large));
}

static bool another_task_frees(const uint32_t *addresses, int count)
{
    int status;
    if (fork() == 0) {
        getmain_begin_task(2);
        for (int i = 0; i < count; i++)
            if (!freemain(addresses[i]) || freemain(addresses[i]))
                _exit(1);
        _exit(0);
    }
    wait(&status);
    return status == 0;
}

START_TEST(what_another_task_frees_is_used_again)
{
    make_storage(MEGABYTE);
    for (int round = 0; round < 5; round++) {
        uint32_t addresses[500];
        for (int i = 0; i < 500; i++)
            ck_assert((addresses[i] = getmain(i == 0 ? 300000 : 1000, GETMAIN_ANYWHERE)));
        ck_assert(another_task_frees(addresses, 500) && !freemain(addresses[7]));
    }
}

START_TEST(what_is_left_to_the_major_task_outlives_its_subtask_until_it_is_freed)
{
    make_storage(MEGABYTE);
    uint64_t in_use = getmain_in_use();
    getmain_begin_task(2);
    uint32_t small = getmain(40, GETMAIN_ANYWHERE), large = getmain(40000, GETMAIN_ANYWHERE);
    getmain_leave_to_major_task(small);
    getmain_leave_to_major_task(large);
    uint32_t later = getmain(40, GETMAIN_ANYWHERE);
    getmain_release_task(2);
    getmain_begin_task(MAJOR_TASK);
    ck_assert(getmain_length(small) >= 40 && getmain_length(large) >= 40000 && getmain_length(later) == 0);
    ck_assert_uint_eq(getmain_in_use(), in_use + 4 * GETMAIN_BLOCK);
    ck_assert(freemain(small) && freemain(large));
    ck_assert_uint_eq(getmain_in_use(), in_use);
}

START_TEST(allocations_never_overlap)
{
    enum { LIVE = 3000 };
    static struct {
        uint32_t address, length;
    } live[LIVE];
    unsigned short seed[3] = { 3, 6, 0 };
    make_storage(256 * MEGABYTE);
    for (int step = 0; step < 60000 + LIVE; step++) {
        int i = step < 60000 ? (int)(nrand48(seed) % LIVE) : step - 60000;
        const uint8_t *bytes = shm.window + live[i].address;
        if (live[i].address &&
            (bytes[0] != (uint8_t)i || memcmp(bytes, bytes + 1, live[i].length - 1) != 0 || !freemain(live[i].address)))
            ck_abort_msg("allocation %d was damaged by step %d", i, step);
        if (step < 60000) {
            live[i].length = 1 + (uint32_t)nrand48(seed) % (2U << nrand48(seed) % 15);
            live[i].address = getmain(live[i].length, step % 16 ? GETMAIN_ANYWHERE : GETMAIN_BELOW_LINE);
            memset(shm.window + live[i].address, i, live[i].length);
        }
    }
    ck_assert_uint_lt(getmain_in_use(), 64 * GETMAIN_BLOCK); /* at most a spare slab for each size and place */
}

START_TEST(system_blocks_are_zeroed_and_used_again)
{
    make_storage(MEGABYTE);
    for (size_t size = 1; size < 8 * MEGABYTE; size = 3 * size + 1) {
        char *block = memset(system_allocate(size), 0xFF, size), *neighbour = system_allocate(size);
        ck_assert(neighbour >= block + size || neighbour + size <= block);
        system_free(block);
        ck_assert_ptr_eq(system_allocate(size), block);
        ck_assert(block[0] == 0 && memcmp(block, block + 1, size - 1) == 0 && (uintptr_t)block % 64 == 0);
    }
    ck_assert(!system_allocate(SIZE_MAX) && !system_allocate((16ULL << 30) - 1));
}

START_TEST(a_lock_survives_its_holder)
{
    make_storage(MEGABYTE);
    struct shm_lock *lock = system_allocate(sizeof *lock);
    shm_lock_init(lock);
    if (fork() == 0) {
        shm_lock(lock);
        raise(SIGKILL);
    }
    wait(NULL);
    ck_assert_int_eq(shm_lock(lock), LOCK_HOLDER_DIED);
    shm_unlock(lock);
    ck_assert_int_eq(shm_lock(lock), LOCK_CLEAN);
}

Suite *test_suite(void)
{
    return SUITE_OF("storage", only_writable_storage_can_be_stored_into, a_program_must_fit_the_region,
                    the_region_limits_all_tasks_together_and_an_end_frees_a_share,
                    untouched_and_freed_pages_cost_nothing, only_what_is_allocated_can_be_freed,
                    what_another_task_frees_is_used_again,
                    what_is_left_to_the_major_task_outlives_its_subtask_until_it_is_freed, allocations_never_overlap,
                    system_blocks_are_zeroed_and_used_again, a_lock_survives_its_holder);
}
