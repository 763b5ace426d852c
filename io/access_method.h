/* What an access method provides to data_set.c, and what they all have in common. */
#pragma once

#include "io/data_set.h"

/* data_set.h describes the requests. One that a method leaves out is refused, or has nothing to do. */
struct access_method {
    bool (*awaits_loading)(struct data_set *set);
    enum io_status (*read)(struct data_set *set, const struct key *key, struct record *record, struct problem *problem);
    enum io_status (*write)(struct data_set *set, const struct key *key, struct record *record,
                            struct problem *problem);
    enum io_status (*admits)(struct data_set *set, const struct key *key, struct problem *problem);
    enum io_status (*rewrite)(struct data_set *set, const struct key *key, const struct record *record,
                              struct problem *problem);
    enum io_status (*delete)(struct data_set *set, const struct key *key, struct problem *problem);
    enum io_status (*show)(struct data_set *set, const struct record *record, struct problem *problem);
    void (*line_was_ended)(struct data_set *set);
    enum io_status (*flush)(struct data_set *set, struct problem *problem);
    void (*start)(struct data_set *set, const struct key *key);
    bool (*is_ready)(struct data_set *set);
    int (*descriptor)(struct data_set *set);
    void (*share)(struct data_set *set);
    enum io_status (*checkpoint)(struct data_set *set, struct data_set_position *position, struct problem *problem);
    double (*progress)(struct data_set *set);
    enum io_status (*verify)(struct data_set *set, struct problem *problem);
    /* Releases all but the data set's own block. */
    enum io_status (*close)(struct data_set *set, bool abandoning, struct problem *problem);
};

/* Allocates `size` bytes that start with a struct data_set. */
void *data_set_create(size_t size, const struct access_method *method, const struct open_request *request);

/* Gives a data set its merged attributes, once they are found complete and consistent. */
enum io_status data_set_take_attributes(struct data_set *set, const struct dcb *dcb, const char *name,
                                        struct problem *problem);

/* `stated` is what the program and the DD say together. */
enum io_status qsam_open_input(const struct open_request *request, const struct dcb *stated, struct data_set **opened,
                               struct problem *problem);
enum io_status qsam_open_output(const struct open_request *request, const struct dcb *stated, struct data_set **opened,
                                struct problem *problem);
enum io_status keyed_open(const struct open_request *request, const struct dcb *stated, struct data_set **opened,
                          struct problem *problem);

/* Takes over a CONSECUTIVE data set that is open for input, and gives its records from the last to the first. */
enum io_status backwards_open(const struct open_request *request, struct data_set **set, struct problem *problem);

void keyed_end_task(void);
