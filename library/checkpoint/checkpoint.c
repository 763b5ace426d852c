#include "library/checkpoint/checkpoint.h"

#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/codepage.h"
#include "base/memory.h"
#include "io/host_file.h"
#include "io/protection.h"
#include "library/abi/entries.h"
#include "library/checkpoint/parts.h"
#include "library/computation/random.h"
#include "library/condition/on_context.h"
#include "library/condition/on_unit.h"
#include "library/program/activation.h"
#include "library/program/ending.h"
#include "library/program/foreign_caller.h"
#include "library/program/program.h"
#include "library/program/stack.h"
#include "library/record/sort_call.h"
#include "library/stream/console.h"
#include "task/board.h"

enum checkpoint_code {
    CHECKPOINT_TAKEN = 0,
    CHECKPOINT_RESTARTED = 4,
    CHECKPOINT_MISPLACED = 8,
    CHECKPOINT_FAILED = 12,
    CHECKPOINT_WITHOUT_ENQS = 16,
};

/* No operator is asked whether to restart, so a limit keeps PLIREST from going round for ever. */
enum { RESTART_LIMIT = 10, NAME_SIZE = 64, NUMBER_LENGTH = 4, MEMBER_NAME_LIMIT = 8 };

/* What comes first in a checkpoint, after the command. */
struct label {
    uint64_t program; /* a hash of its code and constants */
    uint32_t number;  /* of the checkpoint in its step, from 1 */
    char ddname[NAME_SIZE], identifier[NAME_SIZE];
};

static struct {
    struct label latest;
    char path[PATH_MAX]; /* that PLIREST restarts from; empty if there is none, or after PLICANC */
    bool is_due;
    unsigned restarts; /* since the latest checkpoint was taken */
} state;

static uint64_t program_hash(void)
{
    return hash_bytes(shm.window + shm.read_only_start, shm.read_only_end - shm.read_only_start) + shm.dynamic_start;
}

static void transfer_task(struct image *image)
{
    int32_t return_code = task_return_code(), priority = board->blocks[MAJOR_TASK].priority;
    IMAGE_TRANSFER(image, return_code);
    IMAGE_TRANSFER(image, priority);
    IMAGE_TRANSFER(image, runtime.tca);
    IMAGE_TRANSFER(image, *random_seed());
    storage_transfer(image);
    stack_transfer(image);
    activation_transfer(image);
    on_units_transfer(image);
    on_context_transfer(image);
    if (!image->failed)
        files_transfer(image);
    if (image->restoring && !image->failed) {
        task_set_return_code(return_code);
        task_set_priority(0, priority - board->blocks[MAJOR_TASK].priority);
    }
}

/* ---- Taking one ---- */

static enum checkpoint_code refuse(enum checkpoint_code code, const char *reason)
{
    runtime_message("no checkpoint was taken (code %d): %s", code, reason);
    return code;
}

static const char *fault_of_place(void)
{
    if (sort_is_in_progress())
        return "PLICKPT is called in a sort exit";
    if (foreign_caller_is_waiting())
        return "a program in another language has called the procedure";
    return activation_is_plain() ? NULL : "PLICKPT is called in an on-unit, or in the course of a GET or PUT";
}

static const char *fault_of_moment(void)
{
    if (!runtime.major || task_has_subtasks())
        return "a subtask is active";
    return *task_anchor() ? "an operation with the EVENT option has not been waited for" : NULL;
}

/* With no `path`, only the step's own copy is written. */
static bool write_checkpoint(struct label *label, const char *path, struct problem *problem)
{
    struct image image;
    struct stat status;
    const char *own = runtime.options.own_checkpoint;
    if (path && lstat(path, &status) == 0 && !S_ISREG(status.st_mode))
        return problem_set(problem, "%s is not a regular file", path);
    if (path && !file_may_be_written(path, problem))
        return false;
    image_begin(&image);
    image_transfer_text(&image, &runtime.options.command);
    IMAGE_TRANSFER(&image, *label);
    transfer_task(&image);
    if (image.failed)
        *problem = image.problem;
    bool written =
        !image.failed && (!path || image_write(&image, path, problem)) && (!own || image_write(&image, own, problem));
    text_release(&image.bytes);
    if (written) {
        state.latest = *label;
        state.restarts = 0;
        snprintf(state.path, sizeof state.path, "%s", own ? own : path);
    }
    return written;
}

/* A library gets a member for each identifier. */
static bool write_data_set(struct label *label, const struct dd *dd, struct arena *arena, struct problem *problem)
{
    struct stat status;
    if (dd->kind == DD_DUMMY)
        return !runtime.options.own_checkpoint || write_checkpoint(label, NULL, problem);
    if (dd->kind != DD_DATA_SET)
        return problem_set(problem, "%s is not a data set", label->ddname);
    if (lstat(dd->path, &status) != 0 || !S_ISDIR(status.st_mode))
        return write_checkpoint(label, dd->path, problem);
    const char *member = label->identifier;
    if (member[strspn(member, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789@#$")] || strlen(member) > MEMBER_NAME_LIMIT)
        return problem_set(problem, "%s is a library, and '%s' cannot name a member", label->ddname, member);
    return write_checkpoint(label, arena_format(arena, "%s/%s", dd->path, member), problem);
}

/* A step that was restarted goes on writing the file that it started from, unless a DD says otherwise. */
static bool take(struct label *label, struct problem *problem)
{
    struct arena arena = { 0 };
    const struct dd *dd = dd_resolve(runtime.options.dds, label->ddname, &arena, problem);
    const char *earlier = strcmp(label->ddname, state.latest.ddname) == 0 ? runtime.options.restart : NULL;
    bool taken = dd ? write_data_set(label, dd, &arena, problem) : earlier && write_checkpoint(label, earlier, problem);
    arena_release(&arena);
    return taken;
}

static void read_name(char name[NAME_SIZE], const uint32_t *characters, const char *otherwise)
{
    if (!*ebcdic_to_string(name, NAME_SIZE, guest_readable(characters[0], characters[1]), characters[1]))
        snprintf(name, NAME_SIZE, "%s", otherwise);
}

static void give_number(uint32_t address, uint32_t number)
{
    char digits[NUMBER_LENGTH + 1];
    snprintf(digits, sizeof digits, "%04u", number % 10000);
    if (address)
        ebcdic_fill(guest_writable(address, NUMBER_LENGTH), NUMBER_LENGTH, digits);
}

/* RESTART needs the identifier, so the operator is told one that the program did not choose. */
static void announce(const struct label *label)
{
    char line[2 * NAME_SIZE];
    console_write(line, (size_t)snprintf(line, sizeof line, "checkpoint %s taken\n", label->identifier));
}

uint32_t entry_checkpoint(const uint32_t *argument)
{
    struct label label = { program_hash(), .number = state.latest.number + 1 };
    char medium[NAME_SIZE], supplied[NAME_SIZE];
    bool names_device = runtime.options.dialect->names_devices;
    snprintf(supplied, sizeof supplied, "C%07u", label.number);
    read_name(medium, argument + 4, names_device ? "SYS001" : "PS");
    medium[strcspn(medium, " ,")] = '\0';
    read_name(label.ddname, argument, !names_device ? "SYSCHK" : medium[0] ? medium : "SYS001");
    read_name(label.identifier, argument + 2, supplied);
    if (!names_device && strcmp(medium, "PS") != 0 && strcmp(medium, "PO") != 0)
        return refuse(CHECKPOINT_MISPLACED, "the organization must be PS or PO");
    if (fault_of_moment())
        return refuse(runtime.options.dialect->checkpoint_blames_caller ? CHECKPOINT_MISPLACED : CHECKPOINT_FAILED,
                      fault_of_moment());
    if (fault_of_place())
        return refuse(CHECKPOINT_MISPLACED, fault_of_place());
    give_number(argument[6], label.number);
    struct problem problem;
    if (!take(&label, &problem))
        return refuse(CHECKPOINT_FAILED, problem.text);
    if (runtime.options.under_jcl && strcmp(label.identifier, supplied) == 0)
        announce(&label);
    return task_holds_resources() ? CHECKPOINT_WITHOUT_ENQS : CHECKPOINT_TAKEN;
}

/* ---- Restarting ---- */

/* Leaves the image at the task's state. */
static bool open_checkpoint(struct image *image, const char *path, struct text *command, struct label *label,
                            struct problem *problem)
{
    if (!image_read(image, path, problem))
        return false;
    image_transfer_text(image, command);
    IMAGE_TRANSFER(image, *label);
    label->ddname[NAME_SIZE - 1] = label->identifier[NAME_SIZE - 1] = '\0';
    return !image->failed || problem_set(problem, "%s: %s", path, image->problem.text);
}

static bool open_for_program(struct image *image, const char *path, struct problem *problem)
{
    struct text command = { 0 };
    bool opened = open_checkpoint(image, path, &command, &state.latest, problem);
    text_release(&command);
    return opened &&
           (state.latest.program == program_hash() ||
            problem_set(problem, "%s is a checkpoint of another program, or of one compiled otherwise", path));
}

bool checkpoint_inspect(const char *path, struct text *command, struct problem *problem)
{
    struct image image;
    struct label label;
    bool opened = open_checkpoint(&image, path, command, &label, problem);
    text_release(&image.bytes);
    return opened;
}

bool checkpoint_begin_step(struct problem *problem)
{
    const char *path = runtime.options.restart;
    memset(&state, 0, sizeof state);
    if (!path)
        return true;
    struct image image;
    state.is_due = open_for_program(&image, path, problem);
    text_release(&image.bytes);
    snprintf(state.path, sizeof state.path, "%s", path);
    const char *wanted = runtime.options.restart_identifier;
    return state.is_due &&
           (!wanted || strcmp(wanted, state.latest.identifier) == 0 ||
            problem_set(problem, "%s holds the checkpoint %s, not %s", path, state.latest.identifier, wanted));
}

bool checkpoint_restart_is_due(void)
{
    return runtime.major && state.is_due;
}

bool checkpoint_restart_is_by_program(void)
{
    return state.restarts > 0;
}

bool checkpoint_restore(struct problem *problem)
{
    struct image image;
    state.is_due = false;
    bool restored = open_for_program(&image, state.path, problem);
    if (restored)
        transfer_task(&image);
    if (restored && image.failed)
        restored = problem_set(problem, "%s", image.problem.text);
    text_release(&image.bytes);
    runtime.cpu->gpr[REGISTER_ENTRY] = CHECKPOINT_RESTARTED;
    return restored;
}

uint32_t entry_restart(const uint32_t *argument)
{
    (void)argument;
    if (!runtime.major)
        task_abend("PLIREST is called in a subtask");
    if (!state.path[0])
        task_abend("PLIREST has no checkpoint to restart from: none was taken, or PLICANC has cancelled it");
    if (state.restarts++ == RESTART_LIMIT)
        task_abend("PLIREST has restarted from this checkpoint too often");
    runtime_message("the step restarts from checkpoint %s", state.latest.identifier);
    state.is_due = true;
    task_end(TASK_ABENDED);
}

uint32_t entry_cancel_restart(const uint32_t *argument)
{
    (void)argument;
    if (runtime.options.own_checkpoint)
        unlink(runtime.options.own_checkpoint);
    state.path[0] = '\0';
    return 0;
}
