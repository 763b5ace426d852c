/* When files are opened and closed: by the statements, by transmission, and for the library's own use. */
#include "library/file/open.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/codepage.h"
#include "base/memory.h"
#include "library/abi/entries.h"
#include "library/file/oncodes.h"
#include "library/file/opening.h"
#include "library/program/runtime.h"
#include "library/stream/layout.h"
#include "task/task.h"

static const char *const standard_names[] = { [STANDARD_SYSIN] = "SYSIN", [STANDARD_SYSPRINT] = "SYSPRINT" };

/* The file's name; but unless that has a DD, a standard file goes by the ddname that its dialect gives it. */
static const char *default_title(const struct opening *opening)
{
    const struct dialect *dialect = runtime.options.dialect;
    if (opening->standard == NOT_STANDARD || dd_find(runtime.options.dds, opening->declaration.name))
        return opening->declaration.name;
    return opening->standard == STANDARD_SYSIN ? dialect->standard_input : dialect->standard_output;
}

/* A failure is left in the opening. Another task may have opened a standard file meanwhile. */
static bool try_to_open(struct opening *opening)
{
    if (!opening->title[0])
        snprintf(opening->title, sizeof opening->title, "%s", default_title(opening));
    if (opening->standard == NOT_STANDARD)
        return opening_complete(opening);
    print_layout(); /* reading it may raise a condition, so that comes before the lock */
    fcb_begin_standard_open();
    bool opened = fcb_find_standard(opening->standard) || opening_complete(opening);
    fcb_end_standard_open();
    return opened;
}

static void begin_opening(struct opening *opening, uint32_t value, unsigned attributes)
{
    *opening = (struct opening){ .attributes = attributes };
    declaration_read(value, &opening->declaration);
    while (opening->standard < STANDARD_FILE_COUNT && standard_file_value(opening->standard) != value)
        opening->standard++;
}

static void open_or_raise(struct opening *opening)
{
    if (!try_to_open(opening))
        mishap_raise(&opening->mishap, opening->declaration.value, opening->declaration.name, NULL, 0);
}

/* ---- Implicit opening ---- */

/* READ and WRITE imply a direction only where UPDATE is not declared. LOCATE, which implies BUFFERED, always does. */
static struct fcb *open_closed_file(uint32_t value, unsigned implied)
{
    struct opening opening;
    begin_opening(&opening, value, implied);
    if (opening.declaration.attributes & FILE_UPDATE && implied & FILE_RECORD && !(implied & FILE_BUFFERED))
        opening.attributes &= ~(unsigned)(FILE_INPUT | FILE_OUTPUT);
    open_or_raise(&opening);
    struct fcb *fcb = fcb_find(value);
    if (!fcb)
        raise_error(ONCODE_STILL_CLOSED, "file %s is still not open after the UNDEFINEDFILE on-unit",
                    opening.declaration.name);
    return fcb;
}

struct fcb *open_implicitly(uint32_t value, unsigned implied)
{
    struct fcb *fcb = fcb_find(value);
    return fcb ? fcb : open_closed_file(value, implied);
}

/* The library's own use of a standard file does not depend on how the program declares it, if that is as RECORD. */
static struct fcb *open_standard_file(enum standard_file which, struct opening *opening)
{
    uint32_t value = standard_file_value(which);
    unsigned attributes = FILE_STREAM | (which == STANDARD_SYSPRINT ? FILE_OUTPUT : FILE_INPUT);
    if (value)
        begin_opening(opening, value, attributes);
    if (!value || file_attributes_implied(opening->declaration.attributes) & FILE_RECORD) {
        *opening = (struct opening){ .attributes = attributes, .standard = which };
        strcpy(opening->declaration.name, standard_names[which]);
    }
    return try_to_open(opening) ? fcb_find_standard(which) : NULL;
}

struct fcb *open_again(const struct reopening *how, const struct data_set_position *resume, struct problem *problem)
{
    struct opening opening = { .attributes = how->attributes,
                               .line_size = how->line_size,
                               .page_size = how->page_size,
                               .standard = MINIMUM(how->standard, NOT_STANDARD),
                               .resume = resume };
    memcpy(opening.title, how->title, sizeof opening.title - 1);
    if (how->value)
        declaration_read(how->value, &opening.declaration);
    else
        strcpy(opening.declaration.name, standard_names[how->standard == STANDARD_SYSPRINT]);
    if (try_to_open(&opening))
        return how->value ? fcb_find(how->value) : fcb_find_standard(opening.standard);
    problem_set(problem, "file %s cannot be opened again: %s", opening.declaration.name, opening.mishap.detail.text);
    return NULL;
}

struct file *file_sysprint(void)
{
    struct opening opening;
    struct fcb *fcb = fcb_find_standard(STANDARD_SYSPRINT);
    if (!fcb)
        fcb = open_standard_file(STANDARD_SYSPRINT, &opening);
    return fcb ? &fcb->file : NULL;
}

static struct fcb *standard_file_or_error(enum standard_file which)
{
    struct opening opening;
    struct fcb *fcb = fcb_find_standard(which);
    if (!fcb && !(fcb = open_standard_file(which, &opening)))
        raise_error(ONCODE_STILL_CLOSED, "file %s cannot be opened: %s", opening.declaration.name,
                    opening.mishap.detail.text);
    return fcb;
}

struct file *file_for_stream(uint32_t value, enum file_attribute direction)
{
    unsigned wanted = FILE_STREAM | direction;
    struct fcb *fcb = value ? open_implicitly(value, wanted)
                            : standard_file_or_error(direction == FILE_OUTPUT ? STANDARD_SYSPRINT : STANDARD_SYSIN);
    bool names_direction = runtime.options.dialect->has_f_oncodes && fcb->file.attributes & FILE_STREAM;
    if ((fcb->file.attributes & wanted) != wanted)
        raise_error(!names_direction          ? ONCODE_STATEMENT_CONFLICTS
                    : direction == FILE_INPUT ? ONCODE_READING_OUTPUT_FILE
                                              : ONCODE_WRITING_INPUT_FILE,
                    "file %s is not open as STREAM %s", fcb->file.name, direction == FILE_OUTPUT ? "OUTPUT" : "INPUT");
    return &fcb->file;
}

/* ---- The statements ---- */

/* The files of an OPEN statement that could not be opened. UNDEFINEDFILE is raised once all have been tried. */
static struct refusal {
    uint32_t value;
    char name[FILE_NAME_SIZE];
    struct mishap mishap;
} * refusals;
static size_t refusal_count;

static void note_refusal(const struct opening *opening)
{
    refusals = memory_resize(refusals, ++refusal_count * sizeof *refusals);
    struct refusal *refusal = &refusals[refusal_count - 1];
    *refusal = (struct refusal){ .value = opening->declaration.value, .mishap = opening->mishap };
    memcpy(refusal->name, opening->declaration.name, sizeof refusal->name);
}

/* The last task in this process may have ended between two files of an OPEN statement. */
void open_begin_task(void)
{
    refusal_count = 0;
}

/* An on-unit may open files itself, or not return. */
static void raise_refusals(void)
{
    struct refusal *own = refusals;
    size_t count = refusal_count;
    refusals = NULL;
    refusal_count = 0;
    cleanup_push(free, own);
    for (size_t i = 0; i < count; i++)
        mishap_raise(&own[i].mishap, own[i].value, own[i].name, NULL, 0);
    cleanup_pop();
    free(own);
}

enum {
    ARGUMENT_FILE,
    ARGUMENT_ATTRIBUTES,
    ARGUMENT_TITLE,
    ARGUMENT_TITLE_LENGTH,
    ARGUMENT_LINESIZE,
    ARGUMENT_PAGESIZE
};

static void open_explicitly(const uint32_t *argument)
{
    struct opening opening;
    uint32_t title_length = argument[ARGUMENT_TITLE_LENGTH];
    begin_opening(&opening, argument[ARGUMENT_FILE], argument[ARGUMENT_ATTRIBUTES]);
    if (argument[ARGUMENT_ATTRIBUTES] & OPEN_HAS_TITLE)
        ebcdic_to_string(opening.title, sizeof opening.title, guest_readable(argument[ARGUMENT_TITLE], title_length),
                         title_length);
    opening.line_size = (int32_t)argument[ARGUMENT_LINESIZE];
    opening.page_size = (int32_t)argument[ARGUMENT_PAGESIZE];
    if (!try_to_open(&opening))
        note_refusal(&opening);
}

uint32_t entry_open(const uint32_t *argument)
{
    enum { REFUSAL_LIMIT = 256 };
    struct fcb *fcb = fcb_find(argument[ARGUMENT_FILE]);
    bool is_open = fcb && fcb->file.is_open;
    if (fcb && !is_open)
        fcb_forget(fcb);
    if (!is_open)
        open_explicitly(argument);
    if (refusal_count >= (argument[ARGUMENT_ATTRIBUTES] & OPEN_HAS_MORE_FILES ? REFUSAL_LIMIT : 1))
        raise_refusals();
    return 0;
}

uint32_t entry_close(const uint32_t *argument)
{
    uint8_t spelled[FILE_NAME_LIMIT];
    char name[FILE_NAME_SIZE];
    ebcdic_to_string(name, sizeof name, spelled, file_name(argument[ARGUMENT_FILE], spelled));
    task_use_file("closes", name);
    struct fcb *fcb = fcb_find(argument[ARGUMENT_FILE]);
    if (!fcb || !fcb->file.is_open || (fcb->step_wide && !runtime.major))
        return 0;
    if (!fcb->step_wide && fcb->opener != task_number())
        raise_error(ONCODE_NOT_THE_OPENER, "file %s was opened by another task, and only that can close it", name);
    if (!record_file_may_close(fcb))
        return 0;
    struct mishap mishap = { .oncode = ONCODE_OUTPUT_FAILED, .condition = CONDITION_TRANSMIT };
    if (!fcb_close(fcb, false, &mishap.detail))
        mishap_raise(&mishap, argument[ARGUMENT_FILE], name, NULL, 0);
    return 0;
}

uint32_t entry_is_open(const uint32_t *argument)
{
    return argument[ARGUMENT_FILE] && file_if_open(argument[ARGUMENT_FILE]);
}

void file_reset(struct file *file)
{
    struct reopening how = ((struct fcb *)file)->reopening;
    struct problem problem;
    entry_close(&how.value);
    if (!file_if_open(how.value) && !open_again(&how, NULL, &problem))
        raise_error(ONCODE_OPEN_FAILED, "%s", problem.text);
}
