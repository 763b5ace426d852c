/* How a request to a data set ends. */
#pragma once

#include "base/problem.h"

enum io_status {
    IO_OK,
    IO_END,         /* there is no next record */
    IO_WOULD_BLOCK, /* a terminal or pipe has no whole record yet; only if the data set was opened not to block */

    /* Keys. Nothing was changed. */
    IO_NOT_FOUND,
    IO_DUPLICATE,
    IO_OUT_OF_SEQUENCE,
    IO_KEY_CHANGED, /* the embedded key of a rewritten record */
    IO_OUT_OF_RANGE,
    IO_NO_SPACE,
    IO_NO_POSITION, /* a read without a key, after one whose key has no place among the records */

    /* Records. Nothing was changed. */
    IO_NO_CURRENT_RECORD, /* a rewrite or delete with neither a key nor a read before it */
    IO_LENGTH_CHANGED,    /* of a record that has to keep its length */
    IO_TOO_SHORT,         /* the record does not reach the end of its key */

    /* From here on, the problem says what happened. */
    IO_FAILED,       /* the host failed, or the data set is damaged */
    IO_UNTRANSLATED, /* a line was read, but has SUB for a character that could not be decoded */
    IO_BROKEN_PIPE,

    /* Opening. */
    IO_MISSING,
    IO_UNSUITABLE,  /* the data set or its device does not allow this kind of access */
    IO_INCOMPLETE,  /* an attribute that is needed is stated nowhere */
    IO_CONFLICTING, /* attributes disagree */
    IO_BUSY,        /* somebody else has the data set */
};

/* Sets the problem and yields the status. */
#define IO_PROBLEM(status, problem, ...) (problem_set(problem, __VA_ARGS__), (enum io_status)(status))
