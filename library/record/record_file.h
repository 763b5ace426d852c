/* The part of a file control block that belongs to record-oriented transmission, and its share in opening and closing.
 * Each function may be called for a stream file too. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "io/dcb.h"

struct fcb;

enum { TERMINAL_NAME_LENGTH = 8, QUEUE_NAME_SIZE = 2 * TERMINAL_NAME_LENGTH + 1 };

/* The value of a KEY or KEYFROM option. Of a longer one, only the start and the region number at its end count. */
enum { REGION_DIGITS = 8, SOURCE_KEY_LIMIT = KEY_LENGTH_LIMIT + REGION_DIGITS };

struct source_key {
    uint32_t length;
    uint8_t characters[SOURCE_KEY_LIMIT];
};

/* Plain data, which a checkpoint saves. */
struct record_file {
    /* Of the data set, for use without entering the file. */
    enum organization organization;
    uint32_t room; /* the longest record */
    bool fixed_length;
    uint32_t room_less_key; /* the other length that a record may have, where LRECL may count its key; else 0 */
    uint32_t key_length, ncp;
    uint64_t identity;

    uint32_t buffer, buffer_size; /* guest storage, for SET and LOCATE */
    uint32_t allowed_form;        /* the last statement and options that were found to suit the file */
    char queue[QUEUE_NAME_SIZE];  /* of a TRANSIENT file */

    /* The last READ */
    bool has_current, was_set, same_key;
    uint32_t current_length;

    /* A record that LOCATE has allocated is written by the next statement. */
    bool located;
    uint32_t located_length;
    bool located_has_key;
    struct source_key located_key;
};

bool record_file_open(struct fcb *fcb, const char *title); /* false if there is no storage */
void record_file_share(struct fcb *fcb);

/* For CLOSE: raises ERROR if a subtask has records locked, and writes what LOCATE has left, which may raise a
 * condition. False if the file is then not to be closed. */
bool record_file_may_close(struct fcb *fcb);

void record_file_close(struct fcb *fcb, bool abandoning); /* a file with a data set has been entered */
void record_file_forget(struct fcb *fcb);                 /* this task has done with it */
