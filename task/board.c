#include "task/board.h"

#include <assert.h>
#include <stdarg.h>
#include <stdio.h>

#include "base/arena.h"
#include "shm/ecb.h"
#include "shm/futex.h"
#include "shm/system_area.h"

struct board *board;

void board_create(const struct step_settings *settings)
{
    board = system_allocate(sizeof *board);
    assert(board); /* the system area is all but empty */
    board->mail.bytes = system_allocate((size_t)TASK_NUMBER_LIMIT * MESSAGE_SIZE_LIMIT);
    assert(board->mail.bytes);
    board->settings = *settings;
    board->highest_number = MAJOR_TASK;
    snprintf(board->blocks[MAJOR_TASK].name, TASK_NAME_SIZE, "%s", settings->program->major_task_name());
    board_begin_run();
}

void board_begin_run(void)
{
    struct task_block *major = &board->blocks[MAJOR_TASK];
    board->last_serial = major->serial = 1;
    major->priority = HIGHEST_PRIORITY;
    major->attention = 0;
    board->stop_return_code = 0;
    board->deadlock_signature = 0;
    board->finished = *shm.multitasking = false;
}

static void wake_if_sleeping_for(unsigned number, uint64_t signature)
{
    struct task_block *block = &board->blocks[number];
    if (block->sleeps_for & signature)
        futex_advance(&block->wakeups, 1);
}

void board_wake_sleeper(unsigned sleeper, uint32_t ecb)
{
    if (sleeper == SEVERAL_SLEEPERS) {
        for (unsigned number = MAJOR_TASK, highest = board->highest_number; number <= highest; number++)
            wake_if_sleeping_for(number, ecb_signature(ecb));
    } else if (sleeper != NO_TASK) {
        wake_if_sleeping_for(sleeper, ecb_signature(ecb));
    }
}

void board_call_task(unsigned number)
{
    if (!atomic_exchange(&board->blocks[number].attention, 1))
        wake_if_sleeping_for(number, UINT64_MAX);
}

void board_message(const char *format, ...)
{
    struct arena arena = { 0 };
    va_list arguments;
    va_start(arguments, format);
    dprintf(board->settings.message_descriptor, "pli360: %s\n", arena_vformat(&arena, format, arguments));
    va_end(arguments);
    arena_release(&arena);
}
