/* Data sets, and the requests that every access method answers.
 *
 * An open data set lies in the system area if there is one, and any process of the job step may then use it, one at a
 * time: the caller keeps them apart, and calls data_set_share before a second process first does, and after one has
 * died in a write. A batch utility needs no step: it opens, reads, writes and closes, then calls
 * data_sets_end_task. */
#pragma once

#include "io/dd.h"
#include "io/status.h"

struct key {
    const uint8_t *bytes; /* the recorded key; one of another length is cut, or padded with blanks */
    uint32_t length;
    uint32_t number; /* the region, the relative record number, or the relative byte address */
    bool generic;    /* reading: the first key that starts with these bytes */
};

/* What a read gives is valid until the next request to the data set. */
struct record {
    const uint8_t *bytes;
    uint32_t length;
    struct key key;
    uint32_t padding; /* how many blanks at the end were added to a line of text */
    uint32_t line;    /* the number of that line, from 1; else 0 */
    bool continued;   /* a line longer than RECORD_LENGTH_LIMIT goes on in the next record */
    bool same_key;    /* another record follows with this alternate key */
};

enum access { ACCESS_INPUT, ACCESS_OUTPUT, ACCESS_UPDATE };

/* Where a data set stood, for a checkpoint. Plain data. */
struct data_set_position {
    uint64_t inode, offset;
    uint64_t edition, updater; /* of a keyed data set */
    uint32_t member;           /* of a concatenation */
    union {
        struct {
            uint32_t left_in_block, lines, within_line;
        } input;
        struct {
            uint32_t started, next_control;
            uint32_t unfinished; /* the characters of a line that the program had begun */
        } output;
        uint32_t current_key_length; /* of the prime key of a keyed data set's current record; 0 if there is none */
    };
    uint32_t line_is_seen; /* of output: the unfinished line was written after the checkpoint, in this run */
    uint32_t key_length;   /* of the key that sequential access has reached */
    uint8_t key[2 * KEY_LENGTH_LIMIT];
};

struct open_request {
    const struct dd *dd;
    bool confined;              /* as in the list of DDs */
    const struct dd_list *list; /* that the DD came from, or NULL: its substitute applies to the cluster of a path */
    enum access access;
    bool direct, backwards;
    bool keyed;        /* it must be a data set with keys */
    bool vsam;         /* it must be a VSAM data set of some kind */
    bool reuse;        /* VSAM output starts afresh */
    bool characters;   /* the records hold nothing else, so a new data set is text */
    bool cards;        /* as in a DD */
    bool never_blocks; /* see IO_WOULD_BLOCK */
    uint32_t keyloc;   /* where the key of a new keyed data set starts in the data, from 1; or 0, to go by RKP */
    /* The attributes come from the program, then the DD, then the data set, and last from the defaults. */
    struct dcb program, defaults;
    const struct data_set_position *resume;
};

struct data_set {
    const struct access_method *method;
    struct dcb dcb;
    enum access access;
    bool direct, backwards;
    uint32_t record_room; /* the most data that a record can be given */
    bool fixed_length;    /* a shorter record is padded with blanks */
    /* The LRECL of blocked F records with separate keys counts the key, but not every program knows; so a record of
     * this length is kept as it is. Else 0. */
    uint32_t room_less_key;
    uint32_t key_offset; /* of an embedded key, in the data */
    bool key_is_embedded;
    uint64_t identity; /* the same for all files that reach one keyed data set by the same keys */
    bool terminal, may_block;
    bool replacing; /* until it is closed, its name stands for its earlier contents */
};

enum io_status data_set_open(const struct open_request *request, struct data_set **opened, struct problem *problem);

/* The organization of the keyed data set at `path`; ORGANIZATION_UNSTATED for anything else. */
enum organization keyed_organization_of(const char *path);
bool data_set_is_keyed(const struct dd *dd); /* is there a keyed data set at its path now? */

/* Whether it is a VSAM cluster, or a path to one, that has had no record since it was made or reused. */
bool data_set_awaits_loading(struct data_set *set);

/* With a key, reads that record; without, the next. The record becomes the current one. */
enum io_status data_set_read(struct data_set *set, const struct key *key, struct record *record,
                             struct problem *problem);

/* Adds a record of at most `record_room` bytes. An ESDS takes no key, and an RRDS need not; then record->key.number
 * is set to where the record went. A key that is embedded is taken from the record. */
enum io_status data_set_write(struct data_set *set, const struct key *key, struct record *record,
                              struct problem *problem);

/* What a sequential write with this key would say to the key. */
enum io_status data_set_admits(struct data_set *set, const struct key *key, struct problem *problem);

/* These act on the record with the key, or without one, on the current record. A binary CONSECUTIVE record is cut or
 * padded to the length that it had; an ESDS record must have that length. */
enum io_status data_set_rewrite(struct data_set *set, const struct key *key, const struct record *record,
                                struct problem *problem);
enum io_status data_set_delete(struct data_set *set, const struct key *key, struct problem *problem);

/* Shows the start of a line on a terminal or a pipe. The next record that is written or shown must start the same. */
enum io_status data_set_show(struct data_set *set, const struct record *record, struct problem *problem);
void data_set_line_was_ended(struct data_set *set); /* by the echo of what the user typed */

enum io_status data_set_flush(struct data_set *set, struct problem *problem);

/* Overlap. data_set_start puts on the ring what the last write, or the next read with this key, has to transfer. */
void data_set_start(struct data_set *set, const struct key *key);
bool data_set_is_ready(struct data_set *set);

int data_set_descriptor(struct data_set *set); /* what to wait on after IO_WOULD_BLOCK */
void data_set_share(struct data_set *set);

/* What has been written reaches stable storage, and an open with `resume` will go on from here. That takes back
 * what was written afterwards, unless a CONSECUTIVE data set was updated in place. */
enum io_status data_set_checkpoint(struct data_set *set, struct data_set_position *position, struct problem *problem);

/* How much of an input data set has been read, from 0 to 1; negative if that is not known. */
double data_set_progress(struct data_set *set);

/* Checks what reading the records does not: in a keyed data set, those that have been rewritten or deleted. */
enum io_status data_set_verify(struct data_set *set, struct problem *problem);

/* Each frees the data set, whatever the outcome. One that is abandoned keeps what was written to it in place, but does
 * not replace its earlier contents, nor does one whose close fails. Abandoned text that was to replace a file is kept
 * beside it, with this suffix. */
#define INCOMPLETE_SUFFIX ".incomplete"
enum io_status data_set_close(struct data_set *set, struct problem *problem);
enum io_status data_set_abandon(struct data_set *set, struct problem *problem);

/* What this process has closed reaches stable storage, and it lets go of whatever else it has used. */
bool data_sets_end_task(struct problem *problem);
