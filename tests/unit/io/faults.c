/* Fails each I/O call of a piece of work in turn: once, from there on, and by a short transfer. The calls are defined
 * here in place of the C library's, so LMDB's are among them; and each request on the ring counts as one. Whatever
 * happens, a success must be true, a failure must say something, and nothing that was there before may be lost. */
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <liburing.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <sys/xattr.h>
#include <unistd.h>

#include "base/memory.h"
#include "io/housekeeping.h"
#include "io/ring.h"
#include "io/sort/sort.h"
#include "tests/unit/io/support.h"

enum manner { FAIL_ONCE, FAIL_FOR_GOOD, COME_SHORT };

static struct {
    enum manner manner;
    int nth, calls; /* 0 is off */
    bool sync_failed;
    bool unsynchronized[256]; /* by inode */
    int renamed_unsynchronized;
} fault;

static int failures_on_ring;

static bool is_due(void)
{
    return fault.nth && (++fault.calls == fault.nth || (fault.calls > fault.nth && fault.manner == FAIL_FOR_GOOD));
}

static bool fails(void)
{
    bool failing = is_due() && fault.manner != COME_SHORT;
    if (failing)
        errno = fault.manner == FAIL_ONCE ? EIO : ENOSPC;
    return failing;
}

/* It may shorten the transfer instead. */
static bool transfer_fails(size_t *length)
{
    if (fault.manner == COME_SHORT && is_due())
        *length = (*length + 1) / 2;
    return fault.manner != COME_SHORT && fails();
}

static bool *unsynchronized(const struct stat *status)
{
    return &fault.unsynchronized[status->st_ino % COUNT_OF(fault.unsynchronized)];
}

static void note_writing(int descriptor)
{
    struct stat status;
    if (fstat(descriptor, &status) == 0)
        *unsynchronized(&status) = true;
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the C library's names are reserved ones */

ssize_t pread(int descriptor, void *bytes, size_t length, off_t offset)
{
    return transfer_fails(&length) ? -1 : syscall(SYS_pread64, descriptor, bytes, length, offset);
}

ssize_t pwrite(int descriptor, const void *bytes, size_t length, off_t offset)
{
    note_writing(descriptor);
    return transfer_fails(&length) ? -1 : syscall(SYS_pwrite64, descriptor, bytes, length, offset);
}

ssize_t writev(int descriptor, const struct iovec *parts, int count)
{
    return fails() ? -1 : syscall(SYS_writev, descriptor, parts, count);
}

int fdatasync(int descriptor)
{
    struct stat status;
    if (fails()) {
        fault.sync_failed = true;
        return -1;
    }
    if (fstat(descriptor, &status) == 0)
        *unsynchronized(&status) = false;
    return 0;
}

int rename(const char *from, const char *to)
{
    struct stat status;
    if (!strstr(from, "index") && stat(from, &status) == 0)
        fault.renamed_unsynchronized += *unsynchronized(&status);
    return fails() ? -1 : renameat(AT_FDCWD, from, AT_FDCWD, to);
}

int open(const char *path, int flags, ...)
{
    va_list arguments;
    va_start(arguments, flags);
    unsigned mode = flags & O_CREAT ? va_arg(arguments, unsigned) : 0;
    va_end(arguments);
    return fails() ? -1 : openat(AT_FDCWD, path, flags, mode);
}

int posix_fallocate(int descriptor, off_t offset, off_t length)
{
    return fails() || syscall(SYS_fallocate, descriptor, 0, offset, length) != 0 ? errno : 0;
}

int fsetxattr(int descriptor, const char *name, const void *value, size_t length, int flags)
{
    return fails() ? -1 : (int)syscall(SYS_fsetxattr, descriptor, name, value, length, flags);
}

/* The kernel itself fails a request that has been given no descriptor, so the failure comes back as any would: later,
 * in a completion. */
static void tamper_with(struct io_uring_sqe *request)
{
    size_t length = request->len;
    bool failing = false;
    if (request->opcode == IORING_OP_WRITE)
        note_writing(request->fd);
    if (request->opcode == IORING_OP_READ || request->opcode == IORING_OP_WRITE)
        failing = transfer_fails(&length);
    if (request->opcode == IORING_OP_FSYNC)
        failing = fdatasync(request->fd) != 0;
    request->len = (uint32_t)length;
    if (failing)
        request->fd = -1;
    else if (request->opcode == IORING_OP_FSYNC) /* noting it is enough, and much quicker */
        *request = (struct io_uring_sqe){ .opcode = IORING_OP_NOP, .user_data = request->user_data };
    failures_on_ring += failing;
}

int io_uring_submit_and_wait(struct io_uring *ring, unsigned awaited)
{
    static int (*submit)(struct io_uring *, unsigned);
    if (!submit)
        *(void **)&submit = dlsym(RTLD_NEXT, "io_uring_submit_and_wait");
    for (unsigned i = ring->sq.sqe_head; i != ring->sq.sqe_tail; i++)
        tamper_with(&ring->sq.sqes[i & (ring->sq.ring_entries - 1)]);
    return submit(ring, awaited);
}

int io_uring_submit(struct io_uring *ring)
{
    return io_uring_submit_and_wait(ring, 0);
}

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */

/* ---- The work: records of one letter each, which is first their key and then their contents ---- */

enum { LENGTH = 30000, RECORDS = 12 };

static struct record record_for(int key, int letter)
{
    static uint8_t bytes[LENGTH];
    memset(bytes, 0xC1 + letter, LENGTH);
    bytes[0] = (uint8_t)(0x41 + key);
    return (struct record){ .bytes = bytes, .length = LENGTH, .key = { bytes, 1, (uint32_t)key, false } };
}

/* How many records have been reported as written or rewritten. */
static int acknowledged;

static bool finish(struct data_set *set, enum io_status status)
{
    struct problem closing = problem;
    if (status != IO_OK && set)
        data_set_abandon(set, &closing);
    bool closed = status == IO_OK && data_set_close(set, &problem) == IO_OK;
    return data_sets_end_task(closed ? &problem : &closing) && closed;
}

static bool write_all(const char *description, int letter)
{
    struct data_set *set;
    enum io_status status = try_open(description, (struct open_request){ .access = ACCESS_OUTPUT }, &set);
    for (int key = 0; status == IO_OK && key < RECORDS; key++) {
        struct record record = record_for(key, letter);
        status = data_set_write(set, &record.key, &record, &problem);
    }
    return finish(set, status);
}

static bool replace(const char *description)
{
    return write_all(description, 1);
}

/* Twice over, so that a keyed data set is compacted at the close. */
static bool update(const char *description)
{
    struct data_set *set;
    struct record record;
    enum io_status status = try_open(description, (struct open_request){ .access = ACCESS_UPDATE }, &set);
    for (int key = 0; status == IO_OK && key < RECORDS; key++) {
        status = data_set_read(set, NULL, &record, &problem);
        record = record_for(key, 1);
        for (int again = 0; status == IO_OK && again < 2; again++)
            status = data_set_rewrite(set, NULL, &record, &problem);
        acknowledged += status == IO_OK && set->dcb.organization != ORGANIZATION_CONSECUTIVE;
    }
    return finish(set, status);
}

static bool sort_in_place(const char *description)
{
    struct dd_list dds = sort_dds(description, description);
    struct sort sort = { .list = &dds, .memory = 1 };
    REQUIRE(sort_control_parse(&sort.control, "SORT FIELDS=(1,1,CH,A)", &problem));
    struct problem ending;
    bool sorted = sort_run(&sort, &problem);
    return data_sets_end_task(sorted ? &problem : &ending) && sorted;
}

/* The number of records that have the new contents; they come first. -1 if the reading fails. */
static int count_new(const char *description)
{
    struct data_set *set;
    struct record record;
    int count = 0, key = 0;
    enum io_status status = try_open(description, (struct open_request){ .access = ACCESS_INPUT }, &set);
    for (; status == IO_OK && (status = data_set_read(set, NULL, &record, &problem)) == IO_OK; key++) {
        int letter = count == key && record.bytes[1] == 0xC2;
        count += letter;
        REQUIRE(record.length == LENGTH && memcmp(record.bytes, record_for(key, letter).bytes, LENGTH) == 0);
    }
    if (set)
        close_well(set);
    REQUIRE(status != IO_END || key == RECORDS);
    return status == IO_END ? count : -1;
}

static bool read_all(const char *description)
{
    return count_new(description) == 0;
}

static const struct work {
    const char *dd;
    bool (*run)(const char *description);
    int changes;
    bool all_or_none;
} works[] = {
    { "d,lrecl=30000", replace, RECORDS, true },
    { "d,lrecl=30000,format=text", replace, RECORDS, true },
    { "d,lrecl=30000,dsorg=indexed,keylen=1", replace, RECORDS, true },
    { "d,lrecl=30000", update, RECORDS, false },
    { "d,lrecl=30000,format=text", update, RECORDS, true },
    { "d,lrecl=30000,dsorg=ksds,keylen=1", update, RECORDS, false },
    { "d,lrecl=30000", read_all, 0, true },
    { "d,lrecl=30000,dsorg=regional2,keylen=1", read_all, 0, true },
    { "d,lrecl=30000", sort_in_place, 0, true },
};

/* False once the work has fewer calls than that. */
static bool try_with_fault(const struct work *work, enum manner manner, int nth)
{
    struct stat status;
    REQUIRE(data_set_copy("original", "d", &problem));
    memset(&fault, 0, sizeof fault);
    acknowledged = 0;
    problem.text[0] = '\0';
    fault.manner = manner;
    fault.nth = nth;
    bool succeeded = work->run(work->dd), fired = fault.calls >= nth;
    fault.nth = 0;
    REQUIRE(succeeded ? !fault.sync_failed : fired && problem.text[0]);
    REQUIRE(!succeeded || (stat("d", &status) == 0 && !*unsynchronized(&status)));
    REQUIRE(fault.renamed_unsynchronized == 0);
    int changed = count_new(work->dd);
    REQUIRE(succeeded ? changed == work->changes : changed >= acknowledged);
    REQUIRE(!work->all_or_none || changed == 0 || changed == work->changes);
    return fired;
}

IO_TEST(no_failed_call_goes_unnoticed_or_loses_data)
{
    for (const struct work *work = works; work < works + COUNT_OF(works); work++) {
        REQUIRE(data_set_remove("d", &problem) && write_all(work->dd, 0) && data_set_copy("d", "original", &problem));
        for (enum manner manner = FAIL_ONCE; manner <= COME_SHORT; manner++) {
            int nth = 1;
            while (try_with_fault(work, manner, nth))
                nth++;
            REQUIRE(nth > 3);
        }
        REQUIRE((failures_on_ring > 0) == ring_is_used());
        failures_on_ring = 0;
    }
}

Suite *test_suite(void)
{
    return SUITE_OF("faults", BOTH(no_failed_call_goes_unnoticed_or_loses_data));
}
