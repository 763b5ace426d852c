/* A GET or PUT statement in progress. */
#pragma once

#include "base/vector.h"
#include "library/computation/assign.h"
#include "library/stream/format_list.h"
#include "library/stream/stream.h"

struct data_element {
    const uint8_t *name;
    int64_t offset; /* from the first element */
};

/* A variable that GET DATA may assign. */
struct data_name {
    struct characters name;
    uint32_t item[4]; /* as the arguments of an entry, for the first element */
    bool was_assigned;
    uint32_t dimension_count;
    struct data_dimension {
        int32_t multiplier, lower, upper;
    } dimensions[DIMENSION_LIMIT];
};

struct stream_statement {
    struct stream_statement *outer;
    struct stream *stream;
    bool output;
    bool locked;          /* it took the file's lock; a statement nested in another on the same file does not */
    bool abandoned;       /* after ENDFILE */
    bool wrote_data;      /* a semicolon is due */
    uint32_t outer_count; /* COUNT comes back to a statement that this one has interrupted */
    struct stream string;
    uint8_t *length_prefix; /* of the VARYING target of PUT STRING */
    struct format_cursor format;
    VECTOR(struct data_name) names;
    VECTOR(struct data_element) elements; /* that GET DATA has assigned */
    size_t sorted_elements;

    /* An on-unit may be entered, and start another statement, while these are in use. */
    uint8_t source[STRING_LENGTH_LIMIT]; /* of GET STRING */
    uint8_t field[STRING_LENGTH_LIMIT];
    uint8_t work[STRING_LENGTH_LIMIT];
};

/* The innermost statement. Raises ERROR unless there is one and it transmits in that direction. */
struct stream_statement *current_put(void);
struct stream_statement *current_get(void);

/* Is this task within a PUT for SYSPRINT, however many blocks and statements it has entered since? */
bool statement_is_putting_sysprint(void);

void statement_count_item(struct stream_statement *statement);

/* Raises ENDFILE, and returns 1 for compiled code. */
uint32_t statement_meets_end(struct stream_statement *statement);

/* List-directed values, which data-directed transmission uses too. */

/* Writes an item after the characters of `prefix`, which has none for PUT LIST. */
void put_value(struct stream_statement *statement, struct characters prefix, const struct item *item);
void put_separator(struct stream *stream);

/* Passes blanks, over line ends too. Returns the next character without taking it, or END_OF_STREAM. */
enum { END_OF_STREAM = -1 };
int peek_nonblank(struct stream *stream);

bool is_at_gap(struct stream *stream); /* a blank comes next, or an end that counts as one */

bool is_quote(int character);

/* Takes a value as it is written, quotes and all, into the statement's field from `start` on. Returns its end. */
uint32_t scan_value(struct stream_statement *statement, uint32_t start, bool ends_at_semicolon);
void assign_value(struct stream_statement *statement, const struct item *target, uint8_t *written, uint32_t length);

/* Spells each digit of `bits_per_digit` bits as that many characters 0 and 1. Returns how many it wrote; a character
 * that is no such digit is copied, for the conversion to object to. */
uint32_t expand_digits(uint8_t *bits, const uint8_t *digits, uint32_t length, int bits_per_digit);
