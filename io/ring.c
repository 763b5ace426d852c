#include "io/ring.h"

#include <errno.h>
#include <fcntl.h>
#include <liburing.h>
#include <poll.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { RING_ENTRIES = 64 };

static struct {
    enum { RING_UNTRIED, RING_READY, RING_ABSENT } state;
    struct io_uring ring;
    pid_t process;
    unsigned queued;
} own;

/* A child would otherwise share its parent's queues. */
static void forget_ring(void)
{
    if (own.state == RING_READY)
        io_uring_queue_exit(&own.ring);
    own.state = RING_UNTRIED;
    own.queued = 0;
}

/* A seccomp profile may allow the set-up and forbid the rest. */
static bool ring_answers(void)
{
    struct io_uring_cqe *completion;
    io_uring_prep_nop(io_uring_get_sqe(&own.ring));
    if (!(own.ring.features & IORING_FEAT_RW_CUR_POS) || io_uring_submit(&own.ring) != 1 ||
        io_uring_wait_cqe(&own.ring, &completion) != 0)
        return false;
    io_uring_cqe_seen(&own.ring, completion);
    return true;
}

static void set_up(void)
{
    static bool watching_forks;
    if (!watching_forks)
        watching_forks = pthread_atfork(NULL, NULL, forget_ring) == 0;
    const char *mode = getenv("PLI360_IO");
    own.state = RING_ABSENT;
    own.process = getpid();
    if (!watching_forks || (mode && strcmp(mode, "plain") == 0) || io_uring_queue_init(RING_ENTRIES, &own.ring, 0) != 0)
        return;
    if (ring_answers())
        own.state = RING_READY;
    else
        io_uring_queue_exit(&own.ring);
}

bool ring_is_used(void)
{
    if (own.state == RING_UNTRIED)
        set_up();
    return own.state == RING_READY;
}

static bool moves_bytes(const struct transfer *transfer)
{
    return transfer->kind == TRANSFER_READ || transfer->kind == TRANSFER_WRITE;
}

static bool is_complete(const struct transfer *transfer)
{
    return transfer->error || transfer->ended || (moves_bytes(transfer) && transfer->done == transfer->length);
}

/* Somebody else may have made a pipe or terminal non-blocking. */
static void await_descriptor(const struct transfer *transfer)
{
    struct pollfd wanted = { transfer->descriptor, transfer->kind == TRANSFER_READ ? POLLIN : POLLOUT, 0 };
    poll(&wanted, 1, -1);
}

/* `result` is a count, or a negated errno. */
static void take_result(struct transfer *transfer, ssize_t result)
{
    if (result == -EAGAIN)
        await_descriptor(transfer);
    if (result == -EINTR || result == -EAGAIN)
        return;
    if (result < 0)
        transfer->error = (int)-result;
    else if (result == 0 && transfer->kind == TRANSFER_WRITE)
        transfer->error = ENOSPC;
    else
        transfer->done += (size_t)result;
    if (result == 0 || (transfer->kind == TRANSFER_READ && transfer->offset == AT_CURRENT_POSITION))
        transfer->ended = true;
}

static int64_t next_offset(const struct transfer *transfer)
{
    return transfer->offset == AT_CURRENT_POSITION ? AT_CURRENT_POSITION : transfer->offset + (int64_t)transfer->done;
}

static size_t next_length(const struct transfer *transfer)
{
    size_t left = transfer->length - transfer->done;
    return transfer->piece && transfer->piece < left ? transfer->piece : left;
}

static ssize_t call_directly(const struct transfer *transfer)
{
    int descriptor = transfer->descriptor;
    size_t left = next_length(transfer);
    int64_t offset = next_offset(transfer);
    if (transfer->kind == TRANSFER_SYNC)
        return fdatasync(descriptor);
    if (transfer->kind == TRANSFER_START_SYNC)
        return sync_file_range(descriptor, offset, (off_t)left, SYNC_FILE_RANGE_WRITE);
    uint8_t *bytes = transfer->bytes + transfer->done;
    if (transfer->kind == TRANSFER_READ)
        return offset < 0 ? read(descriptor, bytes, left) : pread(descriptor, bytes, left, offset);
    return offset < 0 ? write(descriptor, bytes, left) : pwrite(descriptor, bytes, left, offset);
}

static void reap(struct io_uring_cqe *completion)
{
    struct transfer *transfer = io_uring_cqe_get_data(completion);
    take_result(transfer, completion->res);
    transfer->ring_of = 0;
    io_uring_cqe_seen(&own.ring, completion);
    own.queued--;
}

/* Entering a ring that has worked fails only for a signal or a passing lack of memory, so it is tried until it works.
 */
static void await_completion(void)
{
    struct io_uring_cqe *completion;
    if (io_uring_peek_cqe(&own.ring, &completion) == 0)
        reap(completion);
    else /* What the kernel has in its cache arrives during the submission, and asking to wait would cost a tenth more.
          */
        io_uring_submit_and_wait(&own.ring, io_uring_sq_ready(&own.ring) > 0 ? 0 : 1);
}

static void enqueue(struct transfer *transfer)
{
    while (own.queued == RING_ENTRIES)
        await_completion();
    struct io_uring_sqe *entry = io_uring_get_sqe(&own.ring);
    unsigned left = (unsigned)next_length(transfer);
    uint64_t offset = (uint64_t)next_offset(transfer);
    if (transfer->kind == TRANSFER_READ)
        io_uring_prep_read(entry, transfer->descriptor, transfer->bytes + transfer->done, left, offset);
    else if (transfer->kind == TRANSFER_WRITE)
        io_uring_prep_write(entry, transfer->descriptor, transfer->bytes + transfer->done, left, offset);
    else if (transfer->kind == TRANSFER_SYNC)
        io_uring_prep_fsync(entry, transfer->descriptor, IORING_FSYNC_DATASYNC);
    else
        io_uring_prep_sync_file_range(entry, transfer->descriptor, left, offset, SYNC_FILE_RANGE_WRITE);
    io_uring_sqe_set_data(entry, transfer);
    transfer->ring_of = own.process;
    own.queued++;
}

static bool is_on_own_ring(const struct transfer *transfer)
{
    return own.state == RING_READY && transfer->ring_of == own.process;
}

void transfer_start(struct transfer *transfer)
{
    if (transfer->unqueued || !ring_is_used()) {
        transfer_finish(transfer);
    } else {
        enqueue(transfer);
        io_uring_submit(&own.ring);
    }
}

bool transfer_is_ready(struct transfer *transfer)
{
    struct io_uring_cqe *completion;
    while (is_on_own_ring(transfer) && io_uring_peek_cqe(&own.ring, &completion) == 0)
        reap(completion);
    return !is_on_own_ring(transfer);
}

bool transfer_finish(struct transfer *transfer)
{
    for (;;) {
        while (is_on_own_ring(transfer))
            await_completion();
        transfer->ring_of = 0;
        if (is_complete(transfer))
            break;
        if (!transfer->unqueued && ring_is_used()) {
            enqueue(transfer);
        } else {
            ssize_t result = call_directly(transfer);
            take_result(transfer, result < 0 ? -errno : result);
        }
    }
    errno = transfer->error;
    return !transfer->error;
}

ssize_t ring_read(int descriptor, void *bytes, size_t length, uint64_t offset)
{
    struct transfer transfer = {
        .kind = TRANSFER_READ, .descriptor = descriptor, .bytes = bytes, .length = length, .offset = (int64_t)offset
    };
    return transfer_finish(&transfer) ? (ssize_t)transfer.done : -1;
}

bool ring_write(int descriptor, const void *bytes, size_t length, uint64_t offset)
{
    struct transfer transfer = { .kind = TRANSFER_WRITE,
                                 .descriptor = descriptor,
                                 .bytes = (uint8_t *)bytes,
                                 .length = length,
                                 .offset = (int64_t)offset };
    return transfer_finish(&transfer);
}

bool ring_sync(int descriptor)
{
    struct transfer transfer = { .kind = TRANSFER_SYNC, .descriptor = descriptor };
    return transfer_finish(&transfer);
}
