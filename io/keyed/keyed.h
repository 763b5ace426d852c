/* The access method of every keyed organization. What tells them apart is where a record goes and how it is found. */
#pragma once

#include "io/access_method.h"
#include "io/keyed/fullness.h"
#include "io/keyed/store.h"

struct keyed {
    struct data_set set;
    const struct addressing *addressing;
    const struct addressing *base; /* of the cluster: the same, unless the data set is a path */
    unsigned index;                /* which gives the order of sequential access */
    uint32_t prefix_length;        /* a recorded key that is stored before the data */
    bool created;                  /* the file, by an open that has not yet succeeded */
    struct store store;

    struct fullness *fullness; /* of REGIONAL(2) and (3): what its searches for space have learned */
    uint64_t vacancies;        /* of the guard, when that was last known to be true */

    bool positioned, has_current;
    bool lost;                 /* the last key that was asked for has no place among the records */
    struct index_key position; /* of the last record read, in `index` */
    struct index_key current;  /* its prime key */
    uint8_t
        data[KEY_LENGTH_LIMIT + RECORD_LENGTH_LIMIT]; /* the record that was last read or written, as it is stored */
};

/* A request in progress, with the guard held. */
struct request {
    struct keyed *keyed;
    struct view *view;
    struct problem *problem;
};

struct addressing {
    /* The record that a key stands for. A location of 0 is a dummy record. */
    enum io_status (*find)(const struct request *request, const struct key *key, struct place *found);
    /* The prime key for a new record. `record` is NULL when only the key is to be judged. */
    enum io_status (*allot)(const struct request *request, const struct key *key, const struct record *record,
                            struct index_key *slot);
    /* The next record of sequential access, if that is not simply the next in the index. */
    enum io_status (*next)(const struct request *request, struct place *found);
    /* If set, it is told that the record with a prime key is about to be removed or made shorter. */
    void (*vacate)(struct keyed *keyed, const struct index_key *slot);
    bool numbered; /* a prime key starts with 4 bytes of record or region number */
};

extern const struct addressing key_sequenced, through_path, entry_sequenced, relative_record, regional_1,
    regional_keyed;
extern const struct access_method keyed_method;

enum { TRACK_CAPACITY = 13165, RECORD_OVERHEAD = 135, KEYED_RECORD_OVERHEAD = 191 }; /* of a 3330 */
enum { NUMBER_SIZE = 4 };

enum io_status request_seek(const struct request *request, const struct index_key *key, enum seek seek,
                            struct place *found);

/* Each cuts or pads a source key to the length of the recorded keys; but a generic key that is wanted is not padded. */
void recorded_key(const struct keyed *keyed, const struct key *key, unsigned index, struct index_key *recorded);
void wanted_key(const struct keyed *keyed, const struct key *key, struct index_key *wanted);
void number_key(uint32_t number, struct index_key *key);

enum io_status next_in_index(const struct request *request, struct place *found);
enum io_status next_with_same_key(const struct request *request, struct place *found); /* of a path; or IO_NOT_FOUND */

/* IO_NOT_FOUND for a record that is marked as deleted, under OPTCD=L. */
enum io_status request_visible(const struct request *request, const struct place *place);

/* Sequential output, whose keys must ascend. */
static inline bool is_loading(const struct keyed *keyed)
{
    return keyed->set.access == ACCESS_OUTPUT && !keyed->set.direct;
}

/* Makes the outcome of a search for a key that of an attempt to add it. */
static inline enum io_status vacant_if_not_found(enum io_status status)
{
    return status == IO_OK ? IO_DUPLICATE : status == IO_NOT_FOUND ? IO_OK : status;
}

static inline uint32_t region_count(const struct keyed *keyed)
{
    return keyed->set.dcb.regions ? keyed->set.dcb.regions : REGION_LIMIT + 1;
}
