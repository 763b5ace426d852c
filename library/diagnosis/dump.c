/* PLIDUMP, of which IHEDUMC, IHEDUMJ, IHEDUMP and IHEDUMT are special cases. */
#include <ctype.h>
#include <string.h>

#include "base/codepage.h"
#include "base/memory.h"
#include "library/abi/entries.h"
#include "library/condition/message.h"
#include "library/diagnosis/report.h"
#include "library/diagnosis/trace.h"
#include "library/diagnosis/variables.h"
#include "library/diagnosis/waiting_tasks.h"
#include "library/file/fcb.h"
#include "library/program/ending.h"
#include "library/program/place.h"
#include "library/program/program.h"
#include "library/stream/stream.h"
#include "shm/getmain.h"
#include "task/board.h"

enum { TITLE_LIMIT = 90, FRAME_LIMIT = 200, SHOWN_BUFFER = 120 };

struct dump {
    struct text report;
    bool trace, variables, files, blocks, hexadecimal, all_tasks;
    enum task_ending ending; /* TASK_RETURNED to continue */
};

/* N negates the letter after it. Any other letter is skipped, and of two that conflict the later wins. */
static void read_options(struct dump *dump, const uint8_t *options, uint32_t length)
{
    for (uint32_t i = 0; i < length; i++) {
        bool on = i == 0 || toupper(latin1_from_ebcdic[options[i - 1]]) != 'N';
        switch (toupper(latin1_from_ebcdic[options[i]])) {
        case 'T': dump->trace = on; break;
        case 'V': dump->variables = on; break;
        case 'F': dump->files = on; break;
        case 'B': dump->blocks = on; break;
        case 'H': dump->hexadecimal = on; break;
        case 'A': dump->all_tasks = true; break;
        case 'O': dump->all_tasks = false; break;
        case 'C': dump->ending = TASK_RETURNED; break;
        case 'E': dump->ending = TASK_EXITED; break;
        case 'S': dump->ending = TASK_STOPPED; break;
        default: break;
        }
    }
}

static void add_storage(struct dump *dump, const char *what, uint32_t address, uint32_t length)
{
    const uint8_t *bytes = storage_if_there(address, length);
    if (!bytes || length == 0)
        return;
    text_format(&dump->report, "%s AT %08X\n", what, address);
    report_add_storage(&dump->report, bytes, address, length);
}

/* ---- The calling trace ---- */

static void add_call(struct dump *dump, const char *verb, uint32_t address)
{
    char described[TASK_PLACE_SIZE];
    struct place place;
    text_format(&dump->report, "%s ", verb);
    if (place_find(address, &place))
        text_format(&dump->report, "STATEMENT %u AT OFFSET +%06X IN ", place.statement, address - place.module);
    text_format(&dump->report, "%s\n", place_describe(address, described, sizeof described));
}

/* A frame stands for the procedures that were inlined into it as well. */
static void add_frame(struct dump *dump, struct frame frame, const char *verb)
{
    uint32_t addresses[FRAME_LIMIT];
    size_t count = place_call_chain(frame.address, 0, addresses, FRAME_LIMIT);
    for (size_t i = 0; i < count; i++)
        add_call(dump, i == 0 ? verb : "WHICH WAS CALLED FROM", addresses[i]);
    if (dump->blocks || dump->hexadecimal)
        text_format(&dump->report, "   DSA AT %08X\n", frame.dsa);
    struct frame_block block = frame_block(frame);
    if (dump->variables && block.index != SYMBOL_NO_BLOCK && frame.address != prologue_without_dsa)
        variables_add(&dump->report, &block.table, block.index, frame.dsa);
}

static void add_cause(struct dump *dump, const struct on_context *context)
{
    bool led_to_error = context->is_error && context->occurrence.condition != CONDITION_ERROR;
    text_format(&dump->report, "   IN AN ON-UNIT, %s ", led_to_error ? "FOR THE ERROR THAT FOLLOWED" : "FOR");
    message_describe(&dump->report, context);
    text_add_byte(&dump->report, '\n');
}

/* `context` lists the conditions that the task is handling, if it is the running one. */
static void add_frames(struct dump *dump, const char *verb, struct frame frame, const struct on_context *context)
{
    for (int count = 0; frame.address && count < FRAME_LIMIT; count++, frame = frame_of_caller(frame)) {
        add_frame(dump, frame, verb);
        verb = "WHICH WAS CALLED FROM";
        for (; context && context->address == frame.cause; context = context->outer) {
            add_cause(dump, context);
            verb = "WHICH WAS ENTERED FROM";
        }
    }
    if (frame.address)
        text_add_string(&dump->report, "OLDER BLOCKS ARE NOT SHOWN\n");
}

static void add_task(struct dump *dump, unsigned number)
{
    const struct task_block *task = &board->blocks[number];
    text_format(&dump->report, "TASK %.*s, PRIORITY %d\n", TASK_NAME_SIZE, task->name, task->priority);
}

static void add_trace(struct dump *dump)
{
    report_add_heading(&dump->report, "CALLING TRACE");
    if (shm_is_multitasking())
        add_task(dump, task_number());
    add_frames(dump, "PLIDUMP WAS CALLED FROM", frame_innermost(), on_context_current());
    trace_add_flow(&dump->report);
}

static void add_other_tasks(struct dump *dump)
{
    report_add_heading(&dump->report, "OTHER TASKS");
    for (unsigned number = MAJOR_TASK; number <= board->highest_number; number++) {
        if (number == task_number() || (number != MAJOR_TASK && !board->blocks[number].start))
            continue;
        struct frame frame = waiting_task_frame(number);
        add_task(dump, number);
        if (frame.address)
            add_frames(dump, "IS WAITING IN", frame, NULL);
        else
            text_add_string(&dump->report, "IS ACTIVE\n");
    }
}

static void add_static_variables(struct dump *dump)
{
    report_add_heading(&dump->report, "STATIC AND CONTROLLED VARIABLES");
    VECTOR_EACH (section, &loaded_program.module.sections) {
        struct symbol_table table = symbol_table_of(section);
        if (!table.is_current)
            continue;
        text_format(&dump->report, "OF %s\n", section->origin);
        variables_add(&dump->report, &table, SYMBOL_NO_BLOCK, 0);
    }
}

/* ---- Files ---- */

static void add_buffer(struct dump *dump, const uint8_t *bytes, uint32_t address, uint32_t length)
{
    if (!bytes || length == 0)
        return;
    text_add_string(&dump->report, "   BUFFER '");
    report_add_characters(&dump->report, bytes, MINIMUM(length, SHOWN_BUFFER));
    text_add_string(&dump->report, length > SHOWN_BUFFER ? "...'\n" : "'\n");
    if (dump->blocks || dump->hexadecimal)
        report_add_storage(&dump->report, bytes, address, length);
}

static void add_stream(struct dump *dump, const struct stream *stream)
{
    if (stream_is_print(stream))
        text_format(&dump->report, "   PAGE %u, LINE %u\n", stream->page_number, stream->line_number);
    text_format(&dump->report, "   COLUMN %u\n", stream->column + 1);
    add_buffer(dump, stream->text, 0, stream->file->attributes & FILE_OUTPUT ? stream->column : stream->line.unpadded);
}

static void add_file(struct file *file, void *data)
{
#define ATTRIBUTE_NAME(name, ...) #name,
    static const char *const attribute_names[] = { FILE_ATTRIBUTES(ATTRIBUTE_NAME) };
    struct dump *dump = data;
    const struct fcb *fcb = (const struct fcb *)file;
    text_format(&dump->report, "%s  TITLE('%s')", file->name, fcb->reopening.title);
    for (unsigned i = 0; i < FILE_ATTRIBUTE_COUNT; i++)
        if (file->attributes & 1U << i)
            text_format(&dump->report, " %s", attribute_names[i]);
    text_add_byte(&dump->report, '\n');
    const struct record_file *records = &fcb->records;
    uint32_t length = records->located ? records->located_length : records->was_set ? records->current_length : 0;
    if (file->attributes & FILE_STREAM)
        add_stream(dump, stream_of(file));
    else
        add_buffer(dump, storage_if_there(records->buffer, length), records->buffer, length);
    if (dump->blocks)
        add_storage(dump, "DCLCB", file->value, DCLCB_SETTINGS);
}

/* ---- Storage ---- */

static void add_control_blocks(struct dump *dump)
{
    report_add_heading(&dump->report, "CONTROL BLOCKS");
    for (int i = 0; i < 16; i++)
        text_format(&dump->report, "R%-2d %08X%s", i, runtime.cpu->gpr[i], i % 8 == 7 ? "\n" : "  ");
    add_storage(dump, "TCA", runtime.tca, TCA_SIZE);
    add_storage(dump, "PRV", runtime.tca + TCA_SIZE, loaded_program.module.prv_length);
    struct frame frame = frame_innermost();
    for (int count = 0; frame.address && count < FRAME_LIMIT; count++, frame = frame_of_caller(frame))
        add_storage(dump, "DSA", frame.dsa, frame_block(frame).dsa_size);
}

static void add_region(struct dump *dump)
{
    report_add_heading(&dump->report, "STORAGE");
    VECTOR_EACH (section, &loaded_program.module.sections)
        if (!section->read_only)
            add_storage(dump, section->name[0] ? section->name : "STATIC STORAGE", section->address, section->length);
    for (struct getmain_slab slab = { 0 }; getmain_next_slab(&slab);)
        add_storage(dump, "DYNAMIC STORAGE", slab.address, slab.length);
}

/* ---- The dump ---- */

static void add_parts(struct dump *dump)
{
    if (dump->trace)
        add_trace(dump);
    if (dump->trace && dump->all_tasks && shm_is_multitasking())
        add_other_tasks(dump);
    if (dump->trace && dump->variables)
        add_static_variables(dump);
    if (dump->files) {
        report_add_heading(&dump->report, "OPEN FILES");
        files_visit(add_file, dump);
    }
    if (dump->blocks)
        add_control_blocks(dump);
    if (dump->hexadecimal)
        add_region(dump);
}

uint32_t entry_dump(const uint32_t *argument)
{
    struct dump dump = { .trace = true, .variables = true, .files = true, .all_tasks = true };
    read_options(&dump, guest_readable(argument[0], argument[1]), argument[1]);
    uint32_t title_length = MINIMUM(argument[3], TITLE_LIMIT);
    const uint8_t *title = guest_readable(argument[2], title_length);
    text_add_string(&dump.report, "* * * PL/I DUMP * * *\n");
    if (title_length) {
        text_add_string(&dump.report, "USER IDENTIFIER: ");
        report_add_characters(&dump.report, title, title_length);
        text_add_byte(&dump.report, '\n');
    }
    add_parts(&dump);
    report_add_heading(&dump.report, "END OF PL/I DUMP");
    report_write(&dump.report);
    if (dump.ending == TASK_RETURNED)
        return 0;
    /* A dump that ends a task in ERROR must not make that a normal end. */
    bool is_failing = on_context_is_error() && (runtime.major || dump.ending == TASK_EXITED);
    task_end(is_failing ? TASK_FAILED : dump.ending);
}
