#include "control/trace.h"

#include <errno.h>
#include <fcntl.h>
#include <jansson.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/clock.h"
#include "task/board.h"
#include "task/names.h"

#define OPERATION_ROW(kind, name, lasts) { name, lasts },
static const struct {
    const char *name; /* NULL for what polling loops would flood the file with */
    bool lasts;
} operations[] = { OPERATIONS(OPERATION_ROW) };

static const char *const ending_names[] = {
    [TASK_RETURNED] = "END", [TASK_EXITED] = "EXIT",       [TASK_STOPPED] = "STOP",
    [TASK_FAILED] = "ERROR", [TASK_DETACHED] = "detached", [TASK_ABENDED] = "abend",
};

/* The processes share it, so that a lane is closed properly by whoever recovers a dead task. It outlasts their step. */
struct trace {
    const char *path;
    int descriptor;
    _Atomic int error;
    int runs;

    /* Of the run that is being recorded. */
    int64_t (*clock)(void); /* NULL if none is */
    int64_t start;
    off_t first_byte;
    unsigned open_slices[TASK_NUMBER_LIMIT];
};

static struct trace *trace;

static bool is_recording(void)
{
    return trace && trace->clock;
}

static void append(const char *text)
{
    ssize_t length = (ssize_t)strlen(text), written = write(trace->descriptor, text, (size_t)length);
    if (written != length)
        trace->error = written < 0 ? errno : ENOSPC;
}

/* ---- The file ---- */

static bool fail(struct problem *problem, const char *path, int error)
{
    return problem_set(problem, "cannot write the trace to %s: %s", path, strerror(error));
}

static void forget_trace(void)
{
    munmap(trace, sizeof *trace);
    trace = NULL;
}

/* Every later event starts with a comma, so the list begins with one that says nothing of any run. */
bool trace_open(const char *path, struct problem *problem)
{
    void *memory = mmap(NULL, sizeof *trace, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED)
        return fail(problem, path, errno);
    trace = memory;
    trace->path = path;
    trace->descriptor = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_APPEND | O_CLOEXEC, 0666);
    if (trace->descriptor < 0) {
        fail(problem, path, errno);
        forget_trace();
        return false;
    }
    append("{\"traceEvents\": [\n"
           "{\"ph\": \"M\", \"pid\": 1, \"name\": \"process_sort_index\", \"args\": {\"sort_index\": 0}}");
    return true;
}

bool trace_close(struct problem *problem)
{
    append("\n]}\n");
    if (close(trace->descriptor) != 0)
        trace->error = errno;
    bool is_whole = trace->error == 0 || fail(problem, trace->path, trace->error);
    forget_trace();
    return is_whole;
}

/* Takes the reference to `event`. */
static void append_event(json_t *event)
{
    char *json = json_dumps(event, JSON_REAL_PRECISION(15));
    struct text line = { 0 };
    text_format(&line, ",\n%s", json ? json : "{}");
    append(line.bytes);
    text_release(&line);
    free(json);
    json_decref(event);
}

void trace_begin_run(const char *title, int64_t (*clock)(void))
{
    if (!trace)
        return;
    trace->clock = clock;
    trace->start = clock();
    trace->first_byte = lseek(trace->descriptor, 0, SEEK_END);
    memset(trace->open_slices, 0, sizeof trace->open_slices);
    append_event(
        json_pack("{ss si ss s{ss}}", "ph", "M", "pid", ++trace->runs, "name", "process_name", "args", "name", title));
}

void trace_end_run(bool is_kept)
{
    if (!is_recording())
        return;
    trace->clock = NULL;
    if (!is_kept && trace->first_byte >= 0 && ftruncate(trace->descriptor, trace->first_byte) == 0)
        trace->runs--;
}

/* ---- In the tasks ---- */

/* Takes the reference to `arguments`, which may be NULL. */
static void add_event(const char *phase, const char *category, const char *name, json_t *arguments)
{
    double microseconds = (double)(trace->clock() - trace->start) / MICROSECOND;
    append_event(json_pack("{ss si sI sf ss* so* so*}", "ph", phase, "pid", trace->runs, "tid",
                           (json_int_t)task_serial(), "ts", microseconds, "cat", category, "name", json_string(name),
                           "args", arguments));
}

static void describe_subject(const struct operation *operation, struct text *text)
{
    struct resource_name name;
    switch (operation->kind) {
    case OPERATION_RUN: text_format(text, " %s", task_name()); break;
    case OPERATION_ATTACH: text_format(text, " %s", operation->attach->name); break;
    case OPERATION_POST: text_format(text, " X'%08X'", operation->ecb); break;
    case OPERATION_CHAP:
    case OPERATION_DELAY: text_format(text, "(%lld)", (long long)operation->value); break;
    case OPERATION_SEND:
    case OPERATION_RECEIVE: text_format(text, " %s", operation->queue); break;
    case OPERATION_WAIT:
        for (uint32_t i = 0; i < operation->count && i < EVENTS_NAMED; i++) {
            text_add_string(text, i > 0 ? ", " : " ");
            describe_awaited(&operation->events[i], text);
        }
        text_add_string(text, operation->count > EVENTS_NAMED ? "..." : "");
        break;
    case OPERATION_ENQ:
    case OPERATION_DEQ:
        resource_name_of(operation->resource, &name);
        text_add_byte(text, ' ');
        resource_describe(&name, operation->resource->what, text);
        break;
    default: break;
    }
}

static json_t *arguments_of(const struct operation *operation)
{
    char place[TASK_PLACE_SIZE] = "";
    if (operation->kind == OPERATION_RUN)
        return NULL;
    board->settings.program->describe_place(place);
    json_t *arguments = json_pack("{so*}", "place", json_string(place));
    if (operation->kind == OPERATION_WAIT && operation->count > 0)
        json_object_set_new(arguments, "first event", json_sprintf("X'%08X'", operation->events[0].ecb));
    return arguments;
}

static void before(const struct operation *operation)
{
    const char *category = operations[operation->kind].name;
    if (!category || !is_recording())
        return;
    if (operation->kind == OPERATION_RUN)
        add_event("M", NULL, "thread_name", json_pack("{so*}", "name", json_string(task_name())));
    struct text name = { 0 };
    text_add_string(&name, category);
    describe_subject(operation, &name);
    add_event(operations[operation->kind].lasts ? "B" : "i", category, name.bytes, arguments_of(operation));
    trace->open_slices[task_number()] += operations[operation->kind].lasts;
    text_release(&name);
}

/* A task that was ended within an operation has left that open. */
static void after(const struct operation *operation)
{
    if (!is_recording())
        return;
    unsigned *open = &trace->open_slices[task_number()];
    if (operation->kind == OPERATION_RUN) {
        for (; *open > 0; --*open)
            add_event("E", NULL, NULL, json_pack("{ss}", "ended by", ending_names[operation->result]));
    } else if (operations[operation->kind].lasts) {
        add_event("E", NULL, NULL, NULL);
        --*open;
    }
}

const struct task_observer trace_observer = { before, after };
