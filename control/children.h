/* The processes of a step, as the initiator knows them: by task number. Only the initiator calls the functions that
 * start, kill and reap them. Its caller may have other children, which these leave alone. */
#pragma once

#include <stdbool.h>
#include <sys/types.h>

#include "shm/shm.h"

/* The control task's process has the number that no task has. */
enum { CONTROL_PROCESS = NO_TASK };

/* As fork. The child dies with its parent. */
pid_t child_fork(unsigned number);

bool child_exists(unsigned number); /* it has not been reaped */
void child_kill(unsigned number);   /* if it exists */

/* Neither waits. `status` is as from waitpid. */
bool child_reap(unsigned number, int *status);
bool child_reap_any(unsigned *number, int *status);

/* Kills and reaps them. */
void children_end(unsigned first, unsigned last);

/* CPU seconds since children_reset_time: of those that have been reaped, and of those that have not. */
void children_reset_time(void);
double children_reaped_seconds(void);
double children_living_seconds(void);

/* "was killed by signal 9 (Killed)" */
enum { DEATH_TEXT_SIZE = 80 };
const char *describe_death(int status, char text[DEATH_TEXT_SIZE]);
