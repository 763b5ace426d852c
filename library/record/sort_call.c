/* PLISRTA-D and IHESRTA-D: the sort program, with PL/I procedures as its exits. */
#include <inttypes.h>
#include <string.h>

#include "base/codepage.h"
#include "base/memory.h"
#include "io/sort/sort.h"
#include "library/abi/entries.h"
#include "library/program/runtime.h"
#include "library/record/sort_call.h"
#include "library/record/statement.h"
#include "shm/getmain.h"
#include "shm/shm.h"

/* What the exits say by PLIRETC, and the sort by its return code. */
enum { ANSWER_NEXT = 4, ANSWER_NO_MORE = 8, ANSWER_INSERT = 12, SORT_FAILED = 16 };

enum { PREFIX_LENGTH = 4 }; /* of what takes the place of SORT in the ddnames */

/* A string is its address and its length, and an exit its entry value and how it declares its record. */
enum {
    ARGUMENT_SORT = 0,
    ARGUMENT_RECORD = 2,
    ARGUMENT_RETURN_CODE = 5,
    ARGUMENT_INPUT_EXIT = 6,
    ARGUMENT_OUTPUT_EXIT = 9,
    ARGUMENT_PREFIX = 12,
};

struct exit {
    struct entry_value entry;
    uint32_t length; /* as declared; 0 if it is not */
    bool varying;
};

struct sort_call {
    struct sort sort; /* first, for the exits */
    struct exit input, output;
    uint32_t locator; /* guest storage: a locator, then the string that it describes */
};

static unsigned sorts_in_progress;

bool sort_is_in_progress(void)
{
    return sorts_in_progress > 0;
}

/* Describes a string of this length to an exit, and returns its characters. */
static uint8_t *prepare_string(const struct sort_call *call, const struct exit *exit, uint32_t length)
{
    uint8_t *locator = guest_writable(call->locator, LOCATOR_SIZE + LENGTH_PREFIX + length);
    store32(locator + LOCATOR_ADDRESS, call->locator + LOCATOR_SIZE + (exit->varying ? 0 : LENGTH_PREFIX));
    store32(locator + LOCATOR_DESCRIPTOR, length << 16 | (exit->varying ? LOCATOR_VARYING : 0));
    return locator + LOCATOR_SIZE + LENGTH_PREFIX;
}

static enum io_status take_from_exit(struct sort *sort, struct record *record, struct problem *problem)
{
    const struct sort_call *call = (const struct sort_call *)sort;
    const struct exit *exit = &call->input;
    uint32_t length = exit->length ? exit->length : dcb_record_room(&sort->attributes);
    do {
        record->bytes = prepare_string(call, exit, length);
        guest_call(exit->entry, &call->locator, 1);
    } while (task_return_code() == ANSWER_NEXT);
    record->length = exit->varying ? MINIMUM(load16(record->bytes - LENGTH_PREFIX), length) : length;
    if (task_return_code() == ANSWER_INSERT || task_return_code() == ANSWER_NO_MORE)
        return task_return_code() == ANSWER_INSERT ? IO_OK : IO_END;
    return IO_PROBLEM(IO_FAILED, problem, "the input exit gave PLIRETC %d; 12 passes a record, and 8 ends the input",
                      task_return_code());
}

static enum io_status give_to_exit(struct sort *sort, const struct record *record, struct problem *problem)
{
    const struct sort_call *call = (const struct sort_call *)sort;
    const struct exit *exit = &call->output;
    uint32_t length = exit->length ? exit->length : record->length, passed = MINIMUM(length, record->length);
    uint8_t *characters = prepare_string(call, exit, length);
    store16(characters - LENGTH_PREFIX, (uint16_t)passed);
    memset(mempcpy(characters, record->bytes, passed), EBCDIC_BLANK, length - passed);
    task_set_return_code(ANSWER_NEXT);
    guest_call(exit->entry, &call->locator, 1);
    if (task_return_code() == SORT_FAILED)
        return IO_PROBLEM(IO_FAILED, problem, "the output exit gave PLIRETC 16");
    return task_return_code() == ANSWER_NO_MORE ? IO_END : IO_OK;
}

static struct exit exit_of(const uint32_t *argument)
{
    return (struct exit){ { argument[0], argument[1] },
                          MINIMUM(argument[2] & SORT_EXIT_LENGTH, STRING_LENGTH_LIMIT),
                          argument[2] & SORT_EXIT_VARYING };
}

static const char *take_string(struct sort *sort, const uint32_t *argument, uint32_t longest)
{
    uint32_t length = MINIMUM(argument[1], longest);
    const uint8_t *characters = guest_readable(argument[0], length);
    size_t size = UTF8_LONGEST * length + 1;
    return ebcdic_to_string(arena_allocate(&sort->control.arena, size), size, characters, length);
}

static bool take_statement(struct sort *sort, const uint32_t *argument, struct problem *problem)
{
    return sort_control_parse(&sort->control, take_string(sort, argument, STRING_LENGTH_LIMIT), problem);
}

/* The storage argument was sized for another age. The sort takes half of what the region has left, within reason. */
static bool prepare(struct sort_call *call, const uint32_t *argument, struct problem *problem)
{
    struct sort *sort = &call->sort;
    sort->prefix = take_string(sort, argument + ARGUMENT_PREFIX, PREFIX_LENGTH);
    sort->list = runtime.options.dds;
    sort->memory = MINIMUM((shm.region - MINIMUM(getmain_in_use(), shm.region)) / 2 + 1, SORT_MEMORY);
    sort->input_exit = call->input.entry.code ? take_from_exit : NULL;
    sort->output_exit = call->output.entry.code ? give_to_exit : NULL;
    return take_statement(sort, argument + ARGUMENT_SORT, problem) &&
           take_statement(sort, argument + ARGUMENT_RECORD, problem);
}

static void end_sort(void *data)
{
    struct sort_call *call = data;
    sort_release(&call->sort);
    sorts_in_progress--;
}

/* The answers of the exits do not outlast the sort as the task's return code. */
uint32_t entry_sort(const uint32_t *argument)
{
    struct problem problem;
    struct sort_call call = { .input = exit_of(argument + ARGUMENT_INPUT_EXIT),
                              .output = exit_of(argument + ARGUMENT_OUTPUT_EXIT) };
    uint32_t mark = scratch_mark();
    int32_t return_code = task_return_code();
    guest_writable(argument[ARGUMENT_RETURN_CODE], 4);
    if (call.input.entry.code || call.output.entry.code)
        call.locator = scratch_take(LOCATOR_SIZE + LENGTH_PREFIX + STRING_LENGTH_LIMIT);
    sorts_in_progress++;
    cleanup_push(end_sort, &call);
    task_set_return_code(0);
    bool sorted = prepare(&call, argument, &problem) && sort_run(&call.sort, &problem);
    cleanup_pop();
    end_sort(&call);
    scratch_release(mark);
    task_set_return_code(return_code);
    if (!sorted)
        runtime_message("the sort has failed: %s", problem.text);
    else if (call.sort.records_cut)
        runtime_message("the sort has cut %" PRIu64 " records to the length of its output's", call.sort.records_cut);
    guest_set_word(argument[ARGUMENT_RETURN_CODE], sorted ? 0 : SORT_FAILED);
    return 0;
}
