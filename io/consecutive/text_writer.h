/* Records as lines of a host text file.
 *
 * Carriage control is shown by layout: empty lines, a form feed before every page but the first, and no blanks at the
 * end of a line. A line that is printed over another fills its blanks; if that would hide a character, it follows a
 * carriage return. So a line is held back until the next one shows that nothing will be printed over it. */
#pragma once

#include "io/data_set.h"
#include "io/encoding.h"
#include "io/sink.h"

struct text_writer {
    struct encoding encoding;
    enum { CONTROL_NONE, CONTROL_ASA, CONTROL_MACHINE } control;
    enum line_end { LINE_END_LF, LINE_END_CR_LF, LINE_END_CR } line_end;
    bool trims;           /* blanks at the end of a line are dropped */
    bool allows_line_end; /* a record may hold one: nobody expects to read it back */
    bool at_once;         /* nothing is held back */

    bool started;         /* a line has been written, so a new page takes a form feed */
    uint8_t next_control; /* what a machine code asked for after its line, as an ASA character */
    uint32_t shown;       /* one more than the characters of the current line that a prompt has shown; else 0 */
    bool echoed;          /* the user's typing has ended that line */

    bool holding;
    uint8_t held_control;
    uint32_t held_length;
    uint8_t held[RECORD_LENGTH_LIMIT];
};

bool text_writer_open(struct text_writer *writer, const struct data_set *set, struct problem *problem);
enum io_status text_writer_write(struct text_writer *writer, struct sink *sink, const struct record *record,
                                 struct problem *problem);
enum io_status text_writer_show(struct text_writer *writer, struct sink *sink, const struct record *record,
                                struct problem *problem);
enum io_status text_writer_let_go(struct text_writer *writer, struct sink *sink, struct problem *problem);

/* The start of the next line is out already, on a line of its own. */
void text_writer_skip_seen(struct text_writer *writer, uint32_t characters);

/* These add the characters of a record alone, with no control character; and a line end alone. */
enum io_status text_writer_add(const struct text_writer *writer, struct sink *sink, const struct record *record,
                               struct problem *problem);
enum io_status text_writer_end_line(const struct text_writer *writer, struct sink *sink, struct problem *problem);
