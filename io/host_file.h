/* A file of the host, open in every process of a job step that uses it. The structure lies in shared memory, and each
 * process gets a descriptor of its own when it first asks.
 *
 * A file with earlier contents is replaced by way of a successor, `.NAME.new` beside it, which takes its place when it
 * is committed. */
#pragma once

#include <limits.h>
#include <sys/types.h>

#include "io/dd.h"
#include "io/sharing.h"

struct host_file {
    uint64_t serial;     /* 0 while it is closed */
    char name[512];      /* for messages */
    char path[PATH_MAX]; /* absolute, with no links in it */
    dev_t device;
    ino_t inode;
    int flags;
    pid_t opener;
    int opener_descriptor;

    bool inherited; /* every process has it as `opener_descriptor`, and none closes it */
    bool streaming; /* it has no offsets: a pipe, a terminal, a spool that several files add to */
    bool unqueued;  /* it is not for the ring */
    bool terminal;
    bool may_block;    /* a terminal, pipe or socket */
    bool replacing;    /* the open file is the successor of `path` */
    bool checkpointed; /* a restart needs the successor, so it stays even if it is not committed */
    bool temporary;
    uint64_t size; /* when it was opened */
    off_t rewound; /* where a close leaves inherited input, so that it can be read again; else -1 */
};

struct host_request {
    const struct dd *dd;
    bool confined;
    bool writing, creating;
    enum claim claim;
};

enum io_status host_file_open(struct host_file *file, const struct host_request *request, struct problem *problem);

/* Turns a file that is open for writing into its own, empty, successor; or, given an inode, into the one of the two
 * that has it, if either does. */
enum io_status host_file_start_over(struct host_file *file, ino_t resumed, struct problem *problem);

/* Opens an empty successor beside a file that stays open. */
enum io_status host_file_open_successor(struct host_file *successor, const struct host_file *file,
                                        struct problem *problem);

/* Opens an empty file with no name in the temporary directory. */
enum io_status host_file_open_scratch(struct host_file *file, struct problem *problem);

/* Makes a file in the temporary directory. Returns its descriptor, or -1. */
int host_make_temporary(char path[PATH_MAX]);

/* Whether the path now leads to another file; and opening that one. */
bool host_file_is_superseded(const struct host_file *file);
enum io_status host_file_open_again(struct host_file *next, const struct host_file *file, enum claim claim,
                                    struct problem *problem);

int host_file_descriptor(const struct host_file *file); /* -1, with errno, if the file can no longer be reached */

/* Describes a transfer, for ring.h. */
struct transfer host_file_transfer(const struct host_file *file, bool writing, uint8_t *bytes, size_t length,
                                   uint64_t offset);

/* The file's contents and name reach stable storage, and a successor takes the place of what it replaces. */
bool host_file_commit(struct host_file *file, struct problem *problem);

/* The same, except that a file written in place may wait until host_files_end_task. */
bool host_file_commit_later(struct host_file *file, struct problem *problem);

/* Gives a successor a name of its own: that of the file, and a suffix. */
bool host_file_set_aside(struct host_file *file, const char *suffix, struct problem *problem);

void host_file_close(struct host_file *file); /* a successor that was not committed is removed */

/* Commits what was left for later, and closes this process's descriptors. */
bool host_files_end_task(struct problem *problem);

/* The path of a hidden file beside `path`: `.NAME.suffix`. False if that is too long. */
bool host_path_beside(const char *path, const char *suffix, char beside[PATH_MAX]);

/* "NAME: what: the text of errno". Returns IO_FAILED, or IO_BROKEN_PIPE. */
enum io_status host_file_failure(const struct host_file *file, const char *what, struct problem *problem);
enum io_status host_file_damage(const struct host_file *file, uint64_t offset, struct problem *problem,
                                const char *format, ...) __attribute__((format(printf, 4, 5)));
