#include "control/stress/transcript.h"

#include <stdio.h>
#include <string.h>

#include "base/map.h"
#include "base/memory.h"
#include "control/stress/sandbox.h"
#include "control/stress/scheduler.h"
#include "control/stress/story.h"
#include "library/program/place.h"
#include "library/program/program.h"

enum { LONGEST_QUOTED_LINE = 160 };

static bool compares_output;
static struct text expected_output, captured;

void expect_same_output(bool expected)
{
    compares_output = expected;
    if (expected) {
        sandbox_read(CAPTURE_OUTPUT, &expected_output);
    } else {
        text_release(&expected_output);
        text_release(&captured);
    }
}

/* A message is a line, and the indented lines after it. */
static const char *end_of_message(const char *message)
{
    const char *end = strchrnul(message, '\n');
    while (end[0] && end[1] == ' ')
        end = strchrnul(end + 1, '\n');
    return end;
}

static void add_last_message(enum capture capture, const char *word, struct text *text)
{
    static const char prefix[] = "pli360: ";
    const char *found = NULL;
    sandbox_read(capture, &captured);
    for (const char *message = text_string(&captured), *end; *message; message = end + (*end != 0)) {
        end = end_of_message(message);
        if (memmem(message, (size_t)(end - message), word, strlen(word)))
            found = message;
    }
    if (found && strncmp(found, prefix, strlen(prefix)) == 0)
        found += strlen(prefix);
    if (found)
        text_add(text, found, (size_t)(end_of_message(found) - found));
}

/* The library's last word about the major task, or else the supervisor's. */
static void add_complaint(struct text *text)
{
    char word[TASK_NAME_SIZE + 16];
    size_t length = text->length;
    snprintf(word, sizeof word, "IN TASK %s", library_task_program.major_task_name());
    add_last_message(CAPTURE_CONSOLE, word, text);
    if (text->length == length)
        add_last_message(CAPTURE_CONSOLE, "task ", text);
    if (text->length == length)
        add_last_message(CAPTURE_SUPERVISOR, "abended", text);
}

static void describe_failure(const struct step_result *result, struct text *message)
{
    if (result->ending == STEP_RETURNED || result->ending == STEP_STOPPED) {
        text_format(message, "the program ended with return code %d", result->return_code);
        return;
    }
    text_add_string(message,
                    result->ending == STEP_FAILED ? "the major task ended in ERROR\n  " : "the step abended\n  ");
    add_complaint(message);
}

static void describe_endless_run(const struct step_result *result, struct text *message)
{
    char place[TASK_PLACE_SIZE];
    if (result->ending == STEP_OUT_OF_TIME) {
        add_last_message(CAPTURE_SUPERVISOR, "abended", message);
        return;
    }
    const struct lane *lane = &course->at_step_limit;
    text_format(message, "the run had not ended at the step limit, when task %u %s was in %s", lane->task,
                story->task_names[lane_index(lane_of_task(lane->task))],
                place_describe(lane->address, place, sizeof place));
    text_add_string(message, "\n  if it is only long, raise --max-steps");
}

static void add_quoted_line(const char *line, struct text *message)
{
    if (*line)
        text_format(message, "'%.*s'", (int)MINIMUM(strcspn(line, "\n"), (size_t)LONGEST_QUOTED_LINE), line);
    else
        text_add_string(message, "missing");
}

static void describe_difference(struct text *message)
{
    sandbox_read(CAPTURE_OUTPUT, &captured);
    const char *expected = text_string(&expected_output), *found = text_string(&captured);
    size_t start = 0, line = 1;
    for (size_t i = 0; expected[i] && expected[i] == found[i]; i++) {
        if (expected[i] == '\n') {
            start = i + 1;
            line++;
        }
    }
    text_format(message, "the output depends on the schedule: line %zu is ", line);
    add_quoted_line(found + start, message);
    text_add_string(message, " here, and in the first run ");
    add_quoted_line(expected + start, message);
}

void describe_symptom(const struct step_result *result, enum finding_kind kind, struct text *message)
{
    if (kind == FINDING_DEADLOCK)
        add_last_message(CAPTURE_SUPERVISOR, "deadlock: ", message);
    else if (kind == FINDING_ERROR)
        describe_failure(result, message);
    else if (kind == FINDING_STEP_LIMIT)
        describe_endless_run(result, message);
    else
        describe_difference(message);
}

/* The last line of a run-time message says where; the lines before may quote data. */
uint64_t key_of_failure(const struct step_result *result)
{
    struct text message = { 0 };
    describe_failure(result, &message);
    const char *last_line = strrchr(message.bytes, '\n');
    uint64_t key = last_line ? hash_bytes(last_line, strlen(last_line)) : 0;
    text_release(&message);
    return key;
}

bool output_is_unexpected(void)
{
    if (!compares_output)
        return false;
    sandbox_read(CAPTURE_OUTPUT, &captured);
    return captured.length != expected_output.length ||
           memcmp(text_string(&captured), text_string(&expected_output), captured.length) != 0;
}
