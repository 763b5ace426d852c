/* The messages between a task and the control task. A task sends a request and waits for its one reply.
 *
 * On the wire a message is a msgpack array: PROTOCOL_VERSION, the kind, then the kind's fields in the order of
 * MESSAGE_NUMBERS and MESSAGE_STRINGS. Kinds and fields are numbered by their place in these tables, so any change to
 * them but a new last kind takes a new version. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/problem.h"
#include "base/text.h"

enum { PROTOCOL_VERSION = 1, MESSAGE_SIZE_LIMIT = 1024 * 1024 };

/* clang-format off */
/*    field          lowest     highest */
#define MESSAGE_NUMBERS(X)                  \
    X(arguments,     0,         INT32_MAX)  \
    X(block,         0,         UINT32_MAX) \
    X(code,          INT32_MIN, INT32_MAX)  \
    X(ending,        0,         5)          \
    X(event,         0,         INT32_MAX)  \
    X(has_priority,  0,         1)          \
    X(hold,          0,         UINT8_MAX)  \
    X(may_end,       0,         1)          \
    X(may_wait,      0,         1)          \
    X(milliseconds,  0,         UINT32_MAX) \
    X(needed,        1,         UINT16_MAX) \
    X(priority,      INT32_MIN, INT32_MAX)  \
    X(shared,        0,         1)          \
    X(task_variable, 0,         INT32_MAX)

/*    field  longest */
#define MESSAGE_STRINGS(X)       \
    X(data,  MESSAGE_SIZE_LIMIT) \
    X(name,  512)                \
    X(place, 256)                \
    X(what,  256)

#define MESSAGE_KINDS(X)                                                                                               \
    /* Requests. The first two are answered by START, REVOKE or RECOVER, and the others by DONE or END. */             \
    X(READY,    0)                                                                                                     \
    X(ENDED,    HAS(ending) | HAS(code))                                                                               \
    X(CHECK_IN, HAS(may_end))                                                                                          \
    X(ATTACH,   HAS(name) | HAS(arguments) | HAS(block) | HAS(task_variable) | HAS(event) | HAS(has_priority) |        \
                HAS(priority))                                                                                         \
    X(DETACH,   HAS(block) | HAS(place))                                                                               \
    X(CHAP,     HAS(task_variable) | HAS(priority))                                                                    \
    X(WAIT,     HAS(data) | HAS(needed) | HAS(place))                                                                  \
    X(POST,     HAS(event))                                                                                            \
    X(ENQ,      HAS(name) | HAS(shared) | HAS(may_wait) | HAS(hold) | HAS(what) | HAS(place))                          \
    X(DEQ,      HAS(name))                                                                                             \
    X(DELAY,    HAS(milliseconds))                                                                                     \
    X(SEND,     HAS(name) | HAS(data))                                                                                 \
    X(RECEIVE,  HAS(name) | HAS(may_wait) | HAS(place))                                                                \
    /* Replies. */                                                                                                     \
    X(START,    0)                                                                                                     \
    X(REVOKE,   0)                                                                                                     \
    X(RECOVER,  0)                                                                                                     \
    X(DONE,     HAS(code) | HAS(data))                                                                                 \
    X(END,      HAS(ending))                                                                                           \
    X(REFUSED,  HAS(what))                                                                                             \
    /* A request, answered by DONE or END. */                                                                          \
    X(ENDING,   HAS(ending))
/* clang-format on */

#define MESSAGE_ENUMERATOR(kind, fields) MESSAGE_##kind,
enum message_kind { MESSAGE_KINDS(MESSAGE_ENUMERATOR) MESSAGE_KIND_COUNT };

/* The data of a WAIT has a row of big-endian words for each event. */
enum { WAIT_ROW_ECB = 0, WAIT_ROW_POSTS = 4, WAIT_ROW_NAME = 8, WAIT_ROW_SIZE = 12 };

/* Not followed by a NUL. In a decoded message it points into the bytes that were decoded. */
struct message_string {
    const void *bytes;
    size_t length;
};

#define MESSAGE_NUMBER_MEMBER(field, lowest, highest) int64_t field;
#define MESSAGE_STRING_MEMBER(field, longest) struct message_string field;

struct message {
    enum message_kind kind;
    MESSAGE_NUMBERS(MESSAGE_NUMBER_MEMBER)
    MESSAGE_STRINGS(MESSAGE_STRING_MEMBER)
};

struct message_string message_string_of(const char *string);                       /* NULL gives an empty one */
void message_string_copy(char *buffer, size_t size, struct message_string string); /* cuts to fit, and adds a NUL */

void message_encode(const struct message *message, struct text *wire); /* replaces what `wire` held */
bool message_decode(const void *wire, size_t length, struct message *message, struct problem *problem);

/* The same, but REFUSED is a problem too. */
bool reply_decode(const void *wire, size_t length, struct message *reply, struct problem *problem);
