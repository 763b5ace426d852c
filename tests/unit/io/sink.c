/* A writer is killed while it flushes a sink that has no offsets, and another process finishes for it. */
#include "io/sink.h"

#include <fcntl.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/memory.h"
#include "tests/unit/io/support.h"

enum { LENGTH = 6 * 4096, PIPE_SIZE = 4 * 4096 };

static uint8_t written[LENGTH];
static struct host_file file;
static struct sink *sink;

static int fatal_descriptor = -1;
static size_t fatal_length;

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name) */
ssize_t write(int descriptor, const void *bytes, size_t length)
{
    ssize_t done = syscall(SYS_write, descriptor, bytes, descriptor == fatal_descriptor ? fatal_length : length);
    if (descriptor == fatal_descriptor)
        raise(SIGKILL);
    return done;
}

static void fill_sink_of(int descriptor)
{
    char path[32];
    snprintf(path, sizeof path, "/dev/fd/%d", descriptor);
    REQUIRE_OK(host_file_open(&file, &(struct host_request){ .dd = dd_of(path), .writing = true }, &problem));
    sink = mmap(NULL, sizeof *sink, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    sink_open(sink, &file, 0);
    sink_share(sink);
    fill_with_stamp(written, LENGTH, 1);
    REQUIRE_OK(sink_write(sink, written, LENGTH, &problem));
}

static pid_t flush_in_child(int dying_at)
{
    pid_t child = fork();
    if (child == 0) {
        fatal_descriptor = dying_at;
        _exit(sink_flush(sink, &problem) != IO_OK);
    }
    return child;
}

static void await_death(pid_t child)
{
    int status;
    REQUIRE(waitpid(child, &status, 0) == child && WIFSIGNALED(status));
}

static void finish_sink(void)
{
    REQUIRE_OK(sink_flush(sink, &problem));
    sink_close(sink);
    host_file_close(&file);
}

static void die_within_write(int flags, size_t landing, const char *message)
{
    size_t gap = strlen(message);
    int descriptor = open("out", O_WRONLY | O_CREAT | O_TRUNC | flags, 0600);
    REQUIRE(write(descriptor, "<", 1) == 1);
    fill_sink_of(descriptor);
    fatal_length = landing;
    await_death(flush_in_child(descriptor));
    REQUIRE(write(descriptor, message, gap) == (ssize_t)gap);
    finish_sink();
    close(descriptor);
    const struct text *out = file_bytes("out");
    ck_assert_uint_eq(out->length, 1 + LENGTH + gap);
    ck_assert_mem_eq(out->bytes + 1, written, landing);
    ck_assert_mem_eq(out->bytes + 1 + landing + gap, written + landing, LENGTH - landing);
}

IO_TEST(a_file_gets_each_byte_once)
{
    static const size_t landings[] = { 0, 5000, LENGTH };
    for (size_t i = 0; i < COUNT_OF(landings); i++) {
        die_within_write(0, landings[i], "");
        die_within_write(O_APPEND, landings[i], "");
        die_within_write(0, landings[i], "a message");
    }
}

IO_TEST(a_full_pipe_gets_each_byte_once)
{
    static uint8_t got[2 * LENGTH];
    int ends[2];
    REQUIRE(pipe(ends) == 0 && fcntl(ends[1], F_SETPIPE_SZ, PIPE_SIZE) == PIPE_SIZE);
    fill_sink_of(ends[1]);
    pid_t child = flush_in_child(-1);
    while (__atomic_load_n(&sink->behind.done, __ATOMIC_RELAXED) < PIPE_SIZE)
        sched_yield();
    kill(child, SIGKILL);
    await_death(child);
    ck_assert_int_eq(read(ends[0], got, sizeof got), PIPE_SIZE);
    finish_sink();
    ck_assert_int_eq(read(ends[0], got + PIPE_SIZE, LENGTH), LENGTH - PIPE_SIZE);
    ck_assert_mem_eq(got, written, LENGTH);
}

Suite *test_suite(void)
{
    return SUITE_OF("sink", BOTH(a_file_gets_each_byte_once), BOTH(a_full_pipe_gets_each_byte_once));
}
