/* One attempt to open a file. */
#pragma once

#include "library/file/fcb.h"

struct opening {
    struct declaration declaration;
    unsigned attributes; /* of the statement, with its OPEN_HAS_ bits */
    char title[TITLE_SIZE];
    int32_t line_size, page_size;
    enum standard_file standard;
    const struct data_set_position *resume; /* or NULL */
    struct mishap mishap;
};

/* Makes and registers the file's control block. It raises nothing: a failure is left in the mishap. */
bool opening_complete(struct opening *opening);
