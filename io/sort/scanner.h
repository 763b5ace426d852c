/* Reading the operands of a control statement: capitals outside quotes, and no blanks. A function that can fail gives
 * false, with the problem. */
#pragma once

#include "base/arena.h"
#include "base/problem.h"
#include "io/sort/field.h"

struct scanner {
    const char *at;
    struct arena *arena;
    struct problem *problem;
    enum sort_format common_format; /* of the statement's FORMAT operand */
    unsigned depth;                 /* of parentheses */
};

/* C'characters' or X'digits', in EBCDIC. */
struct sort_string {
    const uint8_t *bytes;
    uint32_t length;
    bool hexadecimal;
};

bool scan_accept(struct scanner *scanner, const char *token); /* a word is not the start of a longer one */
bool scan_expect(struct scanner *scanner, const char *token);
bool scan_expected(const struct scanner *scanner, const char *what); /* always false */

/* An opening parenthesis, and its partner. */
bool scan_open(struct scanner *scanner);
bool scan_close(struct scanner *scanner);

bool scan_is_at_digit(const struct scanner *scanner);
bool scan_number(struct scanner *scanner, uint32_t *value);
bool scan_length(struct scanner *scanner, uint32_t limit, uint32_t *value); /* from 1 */
bool scan_signed_number(struct scanner *scanner, sort_number *value);

bool scan_is_at_string(const struct scanner *scanner);
bool scan_string(struct scanner *scanner, struct sort_string *string);

enum sort_format scan_format(struct scanner *scanner); /* SORT_UNSTATED if none is next */

/* place: position , length     field: place [, format] */
bool scan_place(struct scanner *scanner, struct sort_field *field);
bool scan_optional_format(struct scanner *scanner, struct sort_field *field); /* whether a comma and one were next */
bool scan_field(struct scanner *scanner, struct sort_field *field);
bool scan_control_field(struct scanner *scanner, struct sort_field *field); /* BI may be placed as bytes.bits */
bool scan_check_number(const struct scanner *scanner, const struct sort_field *field);

void scan_skip_operand(struct scanner *scanner);
