/* A short cut to the control task: the same messages, through shared memory, in a tenth of the time that nng takes. It
 * is used under a conductor, where every switch is a request, and on the quick path while the control task is busy.
 *
 * Only the task writes a request, and only the control task a reply. Neither ever waits for the other to finish
 * writing, so a task may die at any instant. A task writes its request, raises its flag, and rings the bell; the
 * control task silences the bell before it looks at the flags, so it misses none. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

#include "proto/message.h"
#include "shm/shm.h"

struct mailbox {
    _Alignas(64) _Atomic uint32_t replies;
    size_t length; /* of the request, and then of its reply */
};

/* It lies in the system area, and has a box for each task number. */
struct mail {
    int bell;    /* an eventfd, on which the control task sleeps */
    char *bytes; /* MESSAGE_SIZE_LIMIT for each box; untouched pages cost nothing */
    _Atomic uint64_t flags[TASK_NUMBER_WORDS];
    struct mailbox boxes[TASK_NUMBER_LIMIT];
};

/* The reply's strings last until the next exchange. It fails if the request is refused. */
bool mailbox_exchange(struct mail *mail, unsigned number, const struct message *request, struct message *reply,
                      struct problem *problem);

/* ---- For the control task ---- */

/* Waits for the bell, then calls `take` for each box that holds a request, in the order of their numbers. */
void mail_collect(struct mail *mail, void (*take)(unsigned number));

/* The request's strings last until it is answered. */
bool mailbox_read(const struct mail *mail, unsigned number, struct message *request, struct problem *problem);
void mailbox_reply(struct mail *mail, unsigned number, const struct message *reply);

/* Drops what a dead process left. */
void mailbox_empty(struct mail *mail, unsigned number);
