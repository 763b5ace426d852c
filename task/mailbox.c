#include "task/mailbox.h"

#include <assert.h>
#include <string.h>
#include <sys/eventfd.h>

#include "shm/futex.h"

static char *bytes_of(const struct mail *mail, unsigned number)
{
    return mail->bytes + (size_t)number * MESSAGE_SIZE_LIMIT;
}

static uint64_t flag_of(unsigned number)
{
    return 1ULL << number % 64;
}

static void put(struct mail *mail, unsigned number, const struct message *message)
{
    static struct text wire;
    message_encode(message, &wire);
    assert(wire.length <= MESSAGE_SIZE_LIMIT);
    memcpy(bytes_of(mail, number), wire.bytes, wire.length);
    mail->boxes[number].length = wire.length;
}

bool mailbox_exchange(struct mail *mail, unsigned number, const struct message *request, struct message *reply,
                      struct problem *problem)
{
    struct mailbox *box = &mail->boxes[number];
    uint32_t replies = box->replies;
    put(mail, number, request);
    mail->flags[number / 64] |= flag_of(number);
    eventfd_write(mail->bell, 1);
    while (box->replies == replies)
        futex_sleep(&box->replies, replies, FOR_EVER);
    return reply_decode(bytes_of(mail, number), box->length, reply, problem);
}

void mail_collect(struct mail *mail, void (*take)(unsigned number))
{
    eventfd_t rings;
    eventfd_read(mail->bell, &rings);
    for (unsigned word = 0; word < TASK_NUMBER_WORDS; word++)
        for (uint64_t flags = mail->flags[word] ? atomic_exchange(&mail->flags[word], 0) : 0; flags; flags &= flags - 1)
            take(word * 64 + (unsigned)__builtin_ctzll(flags));
}

bool mailbox_read(const struct mail *mail, unsigned number, struct message *request, struct problem *problem)
{
    return message_decode(bytes_of(mail, number), mail->boxes[number].length, request, problem);
}

void mailbox_reply(struct mail *mail, unsigned number, const struct message *reply)
{
    put(mail, number, reply);
    futex_advance(&mail->boxes[number].replies, 1);
}

void mailbox_empty(struct mail *mail, unsigned number)
{
    mail->flags[number / 64] &= ~flag_of(number);
}
