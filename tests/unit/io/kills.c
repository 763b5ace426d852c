/* A process makes a fixed series of updates, counting those that have completed, and is killed at a random instant.
 * The data set must then hold the state after that many, or one more. */
#include <signal.h>
#include <stdatomic.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "base/big_endian.h"
#include "base/memory.h"
#include "io/housekeeping.h"
#include "io/sharing.h"
#include "shm/shm.h"
#include "tests/unit/io/support.h"

enum { KEYS = 24, LENGTH = 2000, UPDATES_PER_OPEN = 61, LONGEST_PAUSE_NS = 1000000 };

static const char *const subjects[] = {
    "d,dsorg=indexed,lrecl=2000,keylen=4",
    "d,dsorg=ksds,lrecl=2000,keylen=4",
    "d,dsorg=rrds,lrecl=2000",
    "d,dsorg=regional1,lrecl=2000,space=25",
    "d,dsorg=regional3,lrecl=2000,keylen=4,space=25",
};

static _Atomic uint32_t *completed;

/* Update n gives a key the stamp n + 1, or deletes it. */
static uint32_t key_of_update(uint32_t update, uint32_t *stamp)
{
    uint64_t seed = update;
    *stamp = random_below(&seed, 5) == 0 ? 0 : update + 1;
    return random_below(&seed, KEYS);
}

static struct record record_for(uint32_t number, uint32_t stamp)
{
    static uint8_t bytes[LENGTH];
    memset(bytes, (uint8_t)stamp, LENGTH);
    store32(bytes, number);
    store32(bytes + LENGTH - 4, stamp);
    return (struct record){ .bytes = bytes, .length = LENGTH, .key = { bytes, 4, number + 1, false } };
}

static bool update(struct data_set *set, uint32_t which)
{
    uint32_t stamp, number = key_of_update(which, &stamp);
    struct record record = record_for(number, stamp);
    struct key key = record.key;
    enum io_status status =
        stamp ? data_set_rewrite(set, &key, &record, &problem) : data_set_delete(set, &key, &problem);
    return status == IO_OK ||
           (status == IO_NOT_FOUND && (!stamp || data_set_write(set, &key, &record, &problem) == IO_OK));
}

static uint32_t stamp_in(struct data_set *set, uint32_t number)
{
    struct record record, expected = record_for(number, 0);
    enum io_status status = data_set_read(set, &expected.key, &record, &problem);
    REQUIRE(status == IO_OK || status == IO_NOT_FOUND);
    if (status == IO_NOT_FOUND || record.bytes[0] == 0xFF)
        return 0;
    uint32_t stamp = load32(record.bytes + LENGTH - 4);
    REQUIRE(record.length == LENGTH && memcmp(record.bytes, record_for(number, stamp).bytes, LENGTH) == 0);
    return stamp;
}

/* Brings `stamps` from the state after `*known` updates to that after those completed, and compares. */
static void check(struct data_set *set, uint32_t stamps[KEYS], uint32_t *known)
{
    uint32_t stamp;
    for (; *known < *completed; ++*known) {
        uint32_t number = key_of_update(*known, &stamp);
        stamps[number] = stamp;
    }
    uint32_t in_doubt = key_of_update(*known, &stamp);
    for (uint32_t number = 0; number < KEYS; number++) {
        uint32_t found = stamp_in(set, number);
        REQUIRE(found == stamps[number] || (number == in_doubt && found == stamp));
    }
}

static struct data_set *open_quickly(enum access access)
{
    struct data_set *set;
    struct dd dd = { .path = "d", .temporary = true }; /* a kill tells nothing about synchronization */
    return data_set_open(&(struct open_request){ .dd = &dd, .access = access, .direct = true }, &set, &problem) == IO_OK
               ? set
               : NULL;
}

static void update_as_a_job(void *unused)
{
    (void)unused;
    sharing_begin_job();
    for (struct data_set *set; (set = open_quickly(ACCESS_UPDATE));) {
        do
            if (!update(set, *completed))
                return;
        while (++*completed % UPDATES_PER_OPEN != 0);
        if (data_set_close(set, &problem) != IO_OK)
            return;
    }
}

static void update_as_a_task(void *set)
{
    data_sets_end_task(&problem); /* a task's process inherits no descriptors */
    while (update(set, *completed))
        ++*completed;
}

/* The victim first gets a random way into its work, however loaded the machine is. */
static void run_and_kill(void (*victim)(void *data), void *data, uint32_t most_progress, uint64_t *seed)
{
    int status;
    uint32_t goal = *completed + random_below(seed, most_progress + 1);
    pid_t child = fork();
    if (child == 0) {
        victim(data);
        _exit(1);
    }
    do
        nanosleep(&(struct timespec){ .tv_nsec = random_below(seed, LONGEST_PAUSE_NS) }, NULL);
    while (*completed < goal && waitpid(child, &status, WNOHANG) == 0);
    REQUIRE(kill(child, SIGKILL) == 0 && waitpid(child, &status, 0) == child && WIFSIGNALED(status) &&
            WTERMSIG(status) == SIGKILL);
}

static void start_counting(void)
{
    completed = mmap(NULL, sizeof *completed, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
}

static void kill_updaters(const char *description, int kills, bool sharing)
{
    uint32_t stamps[KEYS] = { 0 }, known = 0;
    uint64_t seed = (uint64_t)kills;
    start_counting();
    create(description, "");
    struct data_set *shared = sharing ? open_quickly(ACCESS_UPDATE) : NULL;
    for (int i = 0; i < kills; i++) {
        run_and_kill(sharing ? update_as_a_task : update_as_a_job, shared, sharing ? 1000 : UPDATES_PER_OPEN, &seed);
        struct data_set *set = sharing ? shared : open_quickly(i % 2 ? ACCESS_INPUT : ACCESS_UPDATE);
        REQUIRE(set);
        check(set, stamps, &known);
        if (!sharing)
            close_well(set);
    }
    if (sharing)
        close_well(shared);
    REQUIRE(data_set_remove("d", &problem));
}

IO_TEST(a_killed_job_loses_no_completed_update)
{
    for (size_t i = 0; i < COUNT_OF(subjects); i++)
        kill_updaters(subjects[i], 50, false);
}

IO_TEST(a_killed_task_leaves_a_shared_data_set_whole)
{
    REQUIRE(shm_create(1 << 20, &problem));
    for (size_t i = 0; i < COUNT_OF(subjects); i++)
        kill_updaters(subjects[i], 6, true);
}

static void replace_for_ever(void *description)
{
    sharing_begin_job();
    for (;; ++*completed)
        create(description, "C|D|E|");
}

IO_TEST(a_killed_replacement_leaves_the_old_or_the_new)
{
    static char *const kinds[] = { "f,lrecl=1", "t,format=text", "k,dsorg=ksds,lrecl=1,keylen=1,disp=new" };
    uint64_t seed = 1;
    start_counting();
    for (size_t i = 0; i < 10 * COUNT_OF(kinds); i++) {
        char *description = kinds[i % COUNT_OF(kinds)];
        create(description, "A|B|");
        run_and_kill(replace_for_ever, description, 1, &seed);
        const char *records = records_in(description);
        REQUIRE(!strcmp(records, "A|B|") || !strcmp(records, "C|D|E|"));
    }
}

Suite *test_suite(void)
{
    return SUITE_OF("kills", BOTH(a_killed_job_loses_no_completed_update),
                    BOTH(a_killed_task_leaves_a_shared_data_set_whole),
                    BOTH(a_killed_replacement_leaves_the_old_or_the_new));
}
