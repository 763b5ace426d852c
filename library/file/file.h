/* Files as stream-oriented transmission and program management see them.
 *
 * A file that a task has open when it attaches a subtask is open in both, so its control block lies in the system
 * area. Each function here that transmits is atomic among tasks, holds no lock when it returns or raises a condition,
 * and leaves it to the caller to keep whole statements apart. A control block stays valid for a task that knows it,
 * even once the file is closed; then `is_open` is false, and transmission raises ERROR. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "io/asa.h"
#include "library/abi/file_constant.h"

enum { FILE_NAME_SIZE = 2 * FILE_NAME_LIMIT + 1 }; /* of a name in UTF-8, with its NUL */
enum { FILE_STREAM_STATE_SIZE = 512, LINE_LENGTH_LIMIT = 32767 };
enum { HALF_TRACK = 3440 }; /* the length of a record of a CALL/360 disk file */

/* The part of a file control block that is not private to data management. */
struct file {
    uint32_t value; /* its DCLCB; 0 for a SYSPRINT or SYSIN that no module names */
    char name[FILE_NAME_SIZE];
    unsigned attributes; /* enum file_attribute, complete */
    bool is_open;
    bool is_sysprint; /* it goes where the standard print file goes */
    bool terminal;
    bool may_block;      /* a terminal or a pipe */
    bool text;           /* lines of text, rather than a mainframe's records */
    bool internal;       /* CALL/360's: it holds values, not characters */
    bool graphic;        /* ENVIRONMENT(GRAPHIC): its character strings may be mixed */
    bool shared;         /* a subtask has inherited it */
    bool line_is_faulty; /* of STREAM INPUT: the latest line has raised TRANSMIT */
    uint32_t line_size;  /* of STREAM OUTPUT: the characters of a line, less the control character */
    uint32_t page_size;  /* of PRINT */

    /* For library/stream, which gets `stream_state` zeroed at open. `before_close` runs in the closing task, or for
     * a task that died, in the process that cleans up after it; it may write, and must not raise conditions itself. */
    void (*before_close)(struct file *file);
    _Alignas(16) unsigned char stream_state[FILE_STREAM_STATE_SIZE];
    uint8_t *line; /* of STREAM: room for LINE_LENGTH_LIMIT characters, in the system area */
};

/* The open file of a file value, which is opened if need be; `direction` is FILE_INPUT or FILE_OUTPUT. A value of 0
 * is SYSIN for input and SYSPRINT for output. Raises UNDEFINEDFILE, and ERROR if the file is still closed after that
 * or is not a stream file of that direction. */
struct file *file_for_stream(uint32_t value, enum file_attribute direction);

/* SYSPRINT for the library's own output. It raises nothing, and gives NULL if the file cannot be opened. */
struct file *file_sysprint(void);

struct file *file_if_open(uint32_t value); /* NULL if it is closed; a value of 0 is SYSPRINT */

bool file_is_sysin(const struct file *file);
int file_descriptor(const struct file *file); /* what to wait on for its input */

/* Closes an open file, and opens it again at its start. Raises ERROR if that fails. */
void file_reset(struct file *file);

/* Writes the name of a file constant, as ONFILE gives it, and returns its length. Raises ERROR for what is no file. */
size_t file_name(uint32_t value, uint8_t ebcdic[FILE_NAME_LIMIT]);

struct input_line {
    uint32_t length;   /* with the blanks that pad a card or a fixed-length record */
    uint32_t unpadded; /* the characters that were really there */
    bool continued;    /* a text line longer than LINE_LENGTH_LIMIT: the next read gives more of it */
};

/* Reads the next record into file->line, in EBCDIC. False at the end of the file, for which it raises nothing.
 * A damaged or unreadable data set raises TRANSMIT, and on return from that, counts as ended. Before it waits for a
 * terminal or a pipe, it flushes SYSPRINT. */
bool file_read_line(struct file *file, struct input_line *line);

enum carriage_control {
    CARRIAGE_NEXT_LINE = ASA_NEXT_LINE,
    CARRIAGE_TWO_LINES = ASA_TWO_LINES,
    CARRIAGE_THREE_LINES = ASA_THREE_LINES,
    CARRIAGE_SAME_LINE = ASA_SAME_LINE,
    CARRIAGE_NEW_PAGE = ASA_NEW_PAGE,
    /* The page break that ENDPAGE takes by default: a new page in a record, but only a new line in text. */
    CARRIAGE_OVERFLOW = 0x100 | ASA_NEW_PAGE,
};

/* Writes a record of at most line_size EBCDIC characters; `control` counts only for PRINT. A failure raises TRANSMIT.
 * In text, CARRIAGE_SAME_LINE overprints: it fills the blanks of the previous line where that loses nothing, and
 * otherwise follows a carriage return. */
void file_write_line(struct file *file, enum carriage_control control, const uint8_t *characters, uint32_t length);

/* Shows the start of a line that is not yet complete, as a prompt. The next file_write_line or file_show_line must be
 * of the same line, and adds only what is new. It does nothing unless the file is text on a terminal or a pipe. */
void file_show_line(struct file *file, enum carriage_control control, const uint8_t *characters, uint32_t length);

/* Hands complete lines to the host; a terminal gets them without being asked. A failure raises TRANSMIT. */
void file_flush(struct file *file);

/* Program management. */

/* In the control task, once the system area exists and before any task does. `sysin` and `sysprint` are the file
 * values of those names in the loaded program, or 0. */
void files_begin_step(uint32_t sysin, uint32_t sysprint);

/* What a subtask inherits. The attaching task writes files_inheritance_size() bytes, aligned for a pointer, and the
 * subtask starts from them; the major task starts from NULL. If the attach fails, the bequest is revoked. */
size_t files_inheritance_size(void);
void files_bequeath(void *inheritance);
void files_revoke(const void *inheritance);
void files_begin_task(const void *inheritance);

/* Closes what this task opened. It raises no condition: a failure is reported, and the result is false. As stream
 * files, SYSIN and SYSPRINT are each one file for the whole step, whichever task opens them, and are closed with the
 * major task. */
bool files_end_task(void);

/* These close the files of tasks that died: of the one whose number this process has, or when no task is left, of all.
 * What was written is kept, but a data set that was being replaced keeps its earlier contents. False if something
 * could not be written. */
bool files_recover_task(void);
bool files_salvage(void);

/* Calls `visit` for each file that this task has open, for dumps and checkpoints. */
void files_visit(void (*visit)(struct file *file, void *data), void *data);
